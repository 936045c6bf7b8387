//! The cycles of the inside, the trap and the angle, against what is known of them.

use super::*;
use crate::kernel::{Channel, Channels, Cycle};
use crate::scene::Scene;
use crate::shade::Precision;
use crate::system::control::Control;

/// The count, the packed cycle and the texture of each pixel, in this look.
fn values(scene: &Scene) -> Vec<(f64, f64, f64)> {
    let control = &Control::default();
    let renderer = Order { channels: Some(Channels::DISTANCE), ..Order::colors(scene, Precision::Eight) }
        .prepare(control)
        .unwrap();
    let values = |Band { field, .. }: &Band| {
        let texture = field.textures.first().map_or(&[][..], |(_, column)| column);
        let value = |column: &[f64], at| column.get(at).copied().unwrap_or(0.0);
        let own = if texture.is_empty() { &field[Channel::Angle] } else { texture };
        (0..field.len()).map(|at| (field.count[at], value(&field[Channel::Cycle], at), value(own, at))).collect()
    };
    renderer.gather(control, values).unwrap()
}

/// Those of the pixels that are inside, with their indices.
fn cycles(scene: &Scene) -> Vec<(usize, Cycle)> {
    let scene = Settings::default().set(Key::InsideColoring, "period").apply(Some(scene)).unwrap();
    let inside = values(&scene).into_iter().enumerate().filter(|&(_, (count, ..))| count < 0.0);
    inside.map(|(index, (_, cycle, _))| (index, Cycle::unpacked(cycle))).collect()
}

/// The cardioid has λ = 1 − √(1 − 4c), and the first bulb λ = 4(c + 1).
fn known_cycle(c: Complex) -> Option<Cycle> {
    let both = [(1.0, (1.0 - (1.0 - 4.0 * c).sqrt()).norm()), (2.0, 4.0 * (c + 1.0).norm())];
    both.into_iter().find(|&(_, multiplier)| multiplier < 0.97).map(|(period, multiplier)| Cycle { period, multiplier })
}

#[test]
fn the_whole_set_and_a_deep_copy_of_it_have_the_known_cycles() {
    let control = &Control::default();
    let seed = "-1.99999999999999999999,0".parse().unwrap();
    let mini = crate::kernel::Nuclei::Monomial(Default::default())
        .converge(&seed, 35, 1e-20.into(), control)
        .unwrap()
        .unwrap();
    // The second view is of a bulb of period 7 and the edge of the cardioid, and does not hold the nucleus.
    for (center, height) in [(Complex::new(-0.5, 0.0), 2.0), (Complex::new(0.12, 0.59), 0.1)] {
        for (nucleus, scale, period) in [(&Point::default(), Wide::ONE.into(), 1.0), (&mini.point, mini.scale, 35.0)] {
            let mut scene = scene(&[(Key::Size, "48x40"), (Key::Iter, "40000")]);
            scene.view.center = nucleus.moved(scale * center, 60);
            scene.view.zoom = Decimal::from_wide(Wide::from(4.0 / height) / scale.abs());
            let mut checked = 0;
            for (index, found) in cycles(&scene) {
                let offset = nucleus.toward(&pixel_center(&scene.view, index, 0.0, 0.0)) / scale.abs();
                let Some(known) = known_cycle(offset.to_complex() / (scale / scale.abs()).to_complex()) else {
                    continue;
                };
                assert_eq!(found.period, period * known.period, "{center}: {known:?}");
                assert!((found.multiplier - known.multiplier).abs() < 0.01, "{found:?} is not {known:?}");
                checked += 1;
            }
            assert!(checked > 100, "{center}: {checked}");
        }
    }
}

#[test]
fn other_sets_have_their_periods() {
    for (formula, julia, center, zoom, period) in [
        ("mandelbrot", "-0.123,0.745", "0,0", "20", 3.0),
        ("mandelbrot", "-0.123,0.745", "0,0", "1e30", 3.0),
        ("burning-ship", "none", "-1.7549,0", "1e4", 3.0),
        ("burning-ship", "none", "-1.7549,0", "1e30", 3.0),
        ("z^2+c; z^3+c", "none", "0.01,0", "1e3", 2.0),
    ] {
        let view = [
            (Key::Formula, formula),
            (Key::Julia, julia),
            (Key::Center, center),
            (Key::Zoom, zoom),
            (Key::Size, "4x4"),
        ];
        let periods: Vec<_> = cycles(&scene(&view)).iter().map(|(_, cycle)| cycle.period).collect();
        assert_eq!(periods, [period; 16], "{formula} at {zoom}");
    }
}

/// The view of i repeats every 2²⁰, so the steps that all its pixels share must count for nothing.
#[test]
fn a_trap_and_an_angle_are_the_same_at_every_depth_of_a_view_that_repeats() {
    for (coloring, formula) in [("trap", "mandelbrot"), ("angle", "mandelbrot"), ("trap", "z^2+c; (1+1e-999i)*z^2+c")] {
        let at = |doublings: i64| {
            let mut scene = scene(&[
                (Key::Center, "0,1"),
                (Key::Size, "40x30"),
                (Key::Coloring, coloring),
                (Key::Formula, formula),
            ]);
            scene.view.zoom = Decimal::from_wide(Wide::new(1.0, doublings));
            values(&scene).into_iter().map(|(.., texture)| texture).collect::<Vec<_>>()
        };
        let shallow = at(25);
        assert!(shallow.iter().any(|&value| value < 0.2) && shallow.iter().any(|&value| value > 0.8));
        for doublings in [65, 2025] {
            let alike = shallow.iter().zip(at(doublings)).filter(|&(one, other)| (one - other).abs() < 0.02).count();
            assert!(alike > 1150, "{coloring} of {formula} at 2^{doublings}: {alike}");
        }
    }
}
