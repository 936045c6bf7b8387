//! Whole renders, with the mirror, the bands and the probe, against plain iteration and against themselves.
//!
//! The views are drawn toward the edges of what the kernels do: just off an axis, at each change of number type,
//! past the range of f64, turned, flipped and stretched, and across the bailout circle.

mod cache;
mod cliffs;
mod formulas;
mod orbits;
mod patches;
mod promise;
mod series;
mod textures;

use proptest::prelude::*;
use proptest::sample::select;

use self::promise::hold_to_the_promise;
use super::*;
use crate::interchange::export;
use crate::kernel::{Channels, INSIDE, Shortcuts};
use crate::number::{Complex, Decimal, Point, Wide};
use crate::scene::{Auto, Key, Scene, Settings, View};
use crate::system::control::Control;
use crate::testing::{count_in_big_numbers, seeded};

/// A point around which there is something to see at any depth, and the Julia constant of its set.
#[derive(Clone, Copy, Debug)]
struct Place {
    center: &'static str,
    julia: &'static str,
}

const PLACES: [Place; 10] = [
    Place { center: "-2,0", julia: "none" },
    Place { center: "-2,0", julia: "none" },
    Place { center: "0,1", julia: "none" },
    Place { center: "2,0", julia: "-2,0" },
    Place { center: "0,0", julia: "-2,0" },
    Place { center: "0,0", julia: "0,1" },
    Place { center: "0,-1", julia: "0,1" },
    // A repelling fixed point, on the real axis of a set that has an inside.
    Place { center: "1.5,0", julia: "-0.75,0" },
    // Zero goes straight onto the bailout circle, whose radius is √5.
    Place { center: "0,0", julia: "1,2" },
    Place { center: "0.6,0.8", julia: "0,0" },
];

/// −log₂ of the spacing: around the end of f64 for Julia sets and for the Mandelbrot set, around the ends of the
/// lanes' powers of two, of squares in f64 and of f64 itself, and anywhere.
fn depth() -> impl Strategy<Value = f64> {
    let edge = (select(&[21.0, 39.0, 53.0, 225.0, 450.0, 511.0, 1022.0, 1074.0][..]), -2.0..2.0);
    prop_oneof![3 => edge.prop_map(|(edge, beside)| edge + beside), 1 => 4.0..60.0, 2 => 60.0..1400.0]
}

/// How far the centre is from the place along one axis, in pixels: not at all, by a hair, by whole half pixels, which
/// keep a mirror, or anyhow.
fn shift() -> impl Strategy<Value = f64> {
    let halves = (-8..8).prop_map(|halves: i32| f64::from(halves) / 2.0);
    prop_oneof![3 => Just(0.0), 1 => select(&[1e-9, -1e-3, 0.03][..]), 2 => halves, 2 => -6.0..6.0]
}

/// Settings of the size and the shape.
fn shape() -> impl Strategy<Value = Settings> {
    let rotate = prop_oneof![4 => Just(0.0), 1 => select(&[90.0, 180.0][..]), 2 => 0.0..360.0];
    let stretch = prop_oneof![3 => Just(1.0), 1 => select(&[1e-4, 0.3, 7.0, 1e3][..])];
    let skew = prop_oneof![5 => Just(0.0), 1 => -3.0..3.0];
    // The second size has several bands.
    let size = select(&["16x10", "70x64", "15x11", "33x8"][..]);
    (size, rotate, any::<bool>(), stretch, skew).prop_map(|(size, rotate, flip, stretch, skew)| {
        let mut settings = Settings::default();
        settings.set(Key::Size, size).set(Key::Rotate, rotate).set(Key::Flip, flip);
        settings.set(Key::Stretch, stretch).set(Key::Skew, skew);
        settings
    })
}

/// A view near one of `PLACES`.
fn view_at_an_edge() -> impl Strategy<Value = Scene> {
    (select(&PLACES[..]), depth(), [shift(), shift()], shape()).prop_map(|(place, depth, shifts, mut settings)| {
        // Counts here grow by at most one for each doubling of the zoom, or two beside the critical point.
        settings.set(Key::Julia, place.julia).set(Key::Iter, 300 + 2 * depth as u64);
        let mut scene = settings.set(Key::Zoom, 1).apply(None).unwrap();
        let view = &mut scene.view;
        view.zoom = Decimal::from_wide(view.viewport().spacing * Wide::from_log2(depth)).significant(3);
        let pixel = Wide::from(4.0) / view.zoom.to_wide() / f64::from(view.height);
        let [right, up] = shifts.map(|pixels| Decimal::from_wide(pixel * pixels));
        let center: Point = place.center.parse().unwrap();
        view.center = Point { re: &center.re + &right, im: &center.im + &up };
        scene
    })
}

/// Zooms in sixfold for each of the `choices`, on the pixel that has so many higher counts above it.
fn toward_high_counts(mut scene: Scene, choices: &[usize]) -> Scene {
    for &choice in choices {
        let mut pixels: Vec<_> = counts(&scene, Shortcuts::ALL).0.into_iter().zip(0..).collect();
        pixels.sort_unstable_by(|a, b| b.cmp(a));
        let Some(&(0.., index)) = pixels.get(choice) else { break };
        scene.view.center = pixel_center(&scene.view, index, 0.0, 0.0);
        scene.view.zoom = &scene.view.zoom * &Decimal::new(6, 0);
    }
    scene
}

/// A view found by zooming toward high counts, where there are spirals and minibrots.
fn view_down_a_dive() -> impl Strategy<Value = Scene> {
    const HIGHEST_FOLLOWED: i64 = 1500;
    /// Big numbers take too long beyond this.
    const MOST_CHECKED: u64 = 20_000;
    let julia = select(&["none", "none", "none", "-0.8,0.156", "-0.123,0.745", "0.2501,0", "-1.7548776,0.001"][..]);
    (julia, prop::collection::vec(0..6usize, 2..30), shape(), any::<bool>()).prop_map(
        |(julia, choices, shape, is_automatic)| {
            let mut settings = Settings::default();
            settings.set(Key::Julia, julia).set(Key::Size, "16x16").set(Key::Iter, HIGHEST_FOLLOWED);
            let scene = toward_high_counts(settings.apply(None).unwrap(), &choices);
            let limit = if is_automatic { "auto" } else { "4000" };
            let mut scene = shape.over(Settings::default().set(Key::Iter, limit)).apply(Some(&scene)).unwrap();
            if probe::limit(&scene.view, &Control::default()).unwrap() > MOST_CHECKED {
                scene.view.iter = Auto::Given(MOST_CHECKED);
            }
            scene
        },
    )
}

fn any_view() -> impl Strategy<Value = Scene> {
    prop_oneof![3 => view_at_an_edge(), 1 => view_down_a_dive()]
}

/// The counts of a whole render, and its scene with the limit that it had.
fn counts(scene: &Scene, shortcuts: Shortcuts) -> (Vec<i64>, Scene) {
    let control = &Control::default();
    let renderer = Order { shortcuts, ..Order::field(scene, Channels::COUNTS) }.prepare(control).unwrap();
    let whole = |band: &Band| band.field.count.iter().map(|&count| (count as i64).max(-1)).collect();
    (renderer.gather(control, whole).unwrap(), renderer.scene)
}

/// The point this many pixels to the right of and below the centre of pixel `index`.
fn pixel_center(view: &View, index: usize, right: f64, down: f64) -> Point {
    let column = (index % view.width as usize) as f64;
    let row = (index / view.width as usize) as f64;
    view.point_at(column + 0.5 + right, row + 0.5 + down, 1e6)
}

fn true_count(view: &View, point: &Point) -> i64 {
    count_in_big_numbers(&problem(view, Channels::COUNTS), point, view.iter.value().unwrap())
}

#[test]
fn whole_renders_match_big_numbers_with_and_without_each_shortcut() {
    hold_to_the_promise(any_view(), 300);
}

fn scene(settings: &[(Key, &str)]) -> Scene {
    let mut all = Settings::default();
    for (key, text) in settings {
        all.set(*key, text);
    }
    all.apply(None).unwrap()
}

#[test]
fn a_centre_just_off_the_axis_is_not_mirrored() {
    for (center, julia) in [("-2,1e-400", "none"), ("2,1e-400", "-2,0")] {
        let scene = scene(&[(Key::Center, center), (Key::Julia, julia), (Key::Zoom, "1e400"), (Key::Size, "12x8")]);
        let (counts, Scene { view, .. }) = counts(&scene, Shortcuts::ALL);
        let exact = (0..counts.len()).map(|index| true_count(&view, &pixel_center(&view, index, 0.0, 0.0)));
        assert_eq!(counts, exact.collect::<Vec<_>>(), "{center}");
    }
}

#[test]
fn a_gate_of_any_length_is_counted_exactly() {
    // Beyond the cusp, and inside the cardioid just beside it.
    for (julia, limit) in [("0.250000000001,0", "4e6"), ("0.250000000001,0", "auto"), ("0.25000000001,6.4e-17", "4e6")]
    {
        let view = [(Key::Center, "0.1,0.2"), (Key::Zoom, "100"), (Key::Size, "1x1")];
        let scene = scene(&[&view[..], &[(Key::Julia, julia), (Key::Iter, limit)]].concat());
        let (counts, Scene { view, .. }) = counts(&scene, Shortcuts::ALL);
        assert_eq!(counts, [true_count(&view, &view.center)], "{julia}");
        assert!(counts[0] > 900_000 || !julia.ends_with(",0"));
    }
}

#[test]
fn the_inside_of_a_minibrot_is_proved_early_and_never_wrongly() {
    const CENTER: &str = "-0.049470029063104093751692226727,-0.674787575844675364011392053131";
    let view = |limit| scene(&[(Key::Center, CENTER), (Key::Zoom, "1e11"), (Key::Size, "48x27"), (Key::Iter, limit)]);
    let control = &Control::default();
    // Far too few steps for these cycles to close.
    let renderer = Order::field(&view("5000"), Channels::COUNTS).prepare(control).unwrap();
    let early: Vec<f64> = renderer.gather(control, |band| band.field.count.clone()).unwrap();
    let (plain, _) = counts(&view("1000000"), Shortcuts { cycles: false, ..Shortcuts::ALL });
    let proved: Vec<_> = (0..early.len()).filter(|&index| early[index] == INSIDE).collect();
    let inside = plain.iter().filter(|&&count| count < 0).count();
    assert!(proved.iter().all(|&index| plain[index] < 0));
    assert!(inside < plain.len() && 2 * proved.len() > inside, "{} of {inside}", proved.len());
}
