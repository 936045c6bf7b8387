//! The polynomials for the first steps, in pictures that are large enough to have tiles or patches.

use super::*;
use crate::kernel::{Channels, Shortcuts};
use crate::scene::Scene;
use crate::system::control::Control;

const DENSE: &str = "-0.7436438870371587,0.131825904205312";

/// A view toward high counts, as far as the series approximation reaches, with a limit that may be among its tiles' steps.
fn view_with_tiles() -> impl Strategy<Value = Scene> {
    let set = select(
        &[
            ("mandelbrot", "none"),
            ("mandelbrot", "none"),
            ("mandelbrot", "-0.8,0.156"),
            ("z^3+c", "none"),
            ("z^7+c", "none"),
            ("z^2+c; -z^3+c; (0.9+0.3i)*z^2+c", "none"),
        ][..],
    );
    let dive = prop::collection::vec(0..6usize, 4..27);
    (set, dive, shape(), 0.0..1.5).prop_map(|((formula, julia), dive, shape, share_within_the_limit)| {
        let small = [(Key::Formula, formula), (Key::Julia, julia), (Key::Size, "16x16"), (Key::Iter, "1500")];
        let scene = toward_high_counts(scene(&small), &dive);
        let mut counts = counts(&scene, Shortcuts::ALL).0;
        counts.retain(|&count| count > 0);
        counts.sort_unstable();
        let limit = counts.get((share_within_the_limit * counts.len() as f64) as usize).map_or(3000, |&count| count);
        shape.over(Settings::default().set(Key::Size, "203x131").set(Key::Iter, limit)).apply(Some(&scene)).unwrap()
    })
}

/// Where a pixel differs from plain iteration, big numbers judge both counts.
#[test]
fn no_tile_changes_a_render() {
    hold_to_the_promise(view_with_tiles(), 60);
}

#[derive(Debug)]
struct Values {
    count: f64,
    smooth: f64,
    distance: Complex,
}

fn values(scene: &Scene, shortcuts: Shortcuts) -> Vec<Values> {
    let control = &Control::default();
    let renderer = Order { shortcuts, ..Order::field(scene, Channels::DISTANCE) }.prepare(control).unwrap();
    let of_band = |Band { field, .. }: &Band| {
        let [re, im] = field.distance();
        let at =
            |at| Values { count: field.count[at], smooth: field.smooth[at], distance: Complex::new(re[at], im[at]) };
        (0..field.len()).map(at).collect()
    };
    renderer.gather(control, of_band).unwrap()
}

#[test]
fn the_series_changes_no_value_that_is_stable() {
    // Direct and deep, for the Mandelbrot set; a Julia set beside its critical point; and other formulas.
    for (formula, center, julia, zoom) in [
        ("mandelbrot", DENSE, "none", "1e9"),
        ("mandelbrot", DENSE, "none", "2e11"),
        ("mandelbrot", "0.01,0.02", "-0.8,0.156", "1e4"),
        ("z^3 + c", "-0.596528407589397,-0.644772268886371", "none", "1e8"),
        ("z^2+c; (1+1e-20i)*z^2+c", DENSE, "none", "1e9"),
    ] {
        for size in ["40x30", "160x120"] {
            let place = [(Key::Formula, formula), (Key::Center, center), (Key::Julia, julia), (Key::Zoom, zoom)];
            let scene = scene(&[&place[..], &[(Key::Size, size), (Key::Iter, "9000")]].concat());
            let [usual, plain] = [true, false].map(|skips| values(&scene, Shortcuts { skips, ..Shortcuts::ALL }));
            let stable: Vec<_> = usual.iter().zip(&plain).filter(|(_, plain)| plain.distance.norm() > 0.01).collect();
            let escaped = stable.iter().filter(|(_, plain)| plain.count >= 0.0).count();
            assert!(escaped > usual.len() / 4, "{zoom}: {escaped}");
            // A sample may lie just between two counts.
            assert!(stable.iter().filter(|(usual, plain)| usual.count != plain.count).count() <= usual.len() / 5000);
            // One that escapes just beyond the limit may have a distance too, and only its count is compared.
            for (usual, plain) in stable.into_iter().filter(|(_, plain)| plain.count >= 0.0) {
                assert!((usual.smooth - plain.smooth).abs() < 0.01, "{zoom}: {usual:?} {plain:?}");
                assert!((usual.distance / plain.distance - 1.0).norm() < 0.01, "{zoom}: {usual:?} {plain:?}");
            }
        }
    }
}
