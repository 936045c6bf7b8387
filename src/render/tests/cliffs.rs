//! The shortcuts for views that would take far longer than their neighbours. None may change a count, and each must be taken.

use super::*;

fn raw_counts(scene: &Scene) -> Vec<f64> {
    let control = &Control::default();
    let renderer = Order::field(scene, Channels::COUNTS).prepare(control).unwrap();
    renderer.gather(control, |band| band.field.count.clone()).unwrap()
}

/// Constants at the necks and cusps of periods 1 to 4 and of powers 2 and 3, from outside and from inside.
#[test]
fn jumps_through_a_gate_keep_the_promise() {
    let gates = [
        ("2", "-0.75,0.0004"),
        ("2", "0.2500001,0"),
        ("2", "0.2499999,0"),
        ("2", "-1.25,0.0003"),
        ("2", "-0.7501,0"),
        ("2", "-0.1255,0.64952"),
        ("2", "-1.7499999,0"),
        ("3", "0.3849003,0"),
    ];
    for (power, julia) in gates {
        let whole = scene(&[(Key::Power, power), (Key::Julia, julia), (Key::Size, "40x24"), (Key::Iter, "30000")]);
        hold_to_the_promise(Just(whole), 1);
    }
}

/// Step by step, these would take hours.
#[test]
fn a_gate_of_a_billion_steps_has_the_length_that_theory_gives() {
    // An orbit takes π/√ε steps at c = ¼ + ε.
    let view = [(Key::Center, "0.1,0.2"), (Key::Zoom, "100"), (Key::Size, "32x32"), (Key::Iter, "4e9")];
    let scene = scene(&[&view[..], &[(Key::Julia, "0.250000000000000001,0")]].concat());
    for count in raw_counts(&scene) {
        assert!((count - std::f64::consts::PI * 1e9).abs() < 100.0, "{count}");
    }
}

#[test]
fn the_inside_of_any_power_is_proved_early_and_never_wrongly() {
    for (formula, center, zoom) in [
        ("z^3+c", "0.3849,0", "1e4"),
        ("z^3+c", "0.384900179459750509673,0", "1e8"),
        ("z^5+c", "0.535,0", "300"),
        ("z^4+c", "-1.1,0", "30"),
        ("tricorn", "0.25,0", "1e4"),
    ] {
        let place = [(Key::Formula, formula), (Key::Center, center), (Key::Zoom, zoom), (Key::Size, "32x18")];
        let view = |limit| scene(&[&place[..], &[(Key::Iter, limit)]].concat());
        let early = raw_counts(&view("5000"));
        let (plain, _) = counts(&view("500000"), Shortcuts { cycles: false, ..Shortcuts::ALL });
        let proved: Vec<_> = (0..early.len()).filter(|&index| early[index] == INSIDE).collect();
        let inside = plain.iter().filter(|&&count| count < 0).count();
        assert!(proved.iter().all(|&index| plain[index] < 0), "{formula} at {zoom}");
        assert!(2 * proved.len() > inside, "{formula} at {zoom}: {} of {inside}", proved.len());
    }
}

#[test]
fn a_julia_set_of_a_high_power_with_an_inside_keeps_the_promise() {
    let center = "-0.94969030729076,-0.34543495149572";
    let set = [(Key::Power, "64"), (Key::Julia, "0.9,0.3"), (Key::Center, center)];
    let view = [(Key::Zoom, "1e9"), (Key::Size, "24x16"), (Key::Iter, "300")];
    hold_to_the_promise(Just(scene(&[&set[..], &view[..]].concat())), 1);
}
