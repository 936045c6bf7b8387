//! Patches, in deep pictures that are large enough to have them.

use super::*;
use crate::shade::Precision;

const SEAHORSE: &str = "-0.743643887037158704752191506114774,0.131825904205311970493132056385139";
// From FractalAlex's locations.
const SHIP: &str = "-1.83251575003315655711292977466427,-0.00198965838082481855976093694635";

/// The formula, the Julia constant, the centre and the zoom.
const VIEWS: [[&str; 4]; 6] = [
    ["mandelbrot", "none", SEAHORSE, "1e15"],
    ["mandelbrot", "none", "0,1", "1e400"],
    ["mandelbrot", "-0.8,0.156", "1.5275031186435346107897,-0.075912178352287867071", "1e16"],
    ["burning-ship", "none", SHIP, "2e25"],
    // A fold runs through it.
    ["burning-ship", "none", "-1.9,1e-31", "1e30"],
    ["z^2+c; (1+1e-40i)*z^2+c", "none", SEAHORSE, "1e15"],
];

fn scene_of([formula, julia, center, zoom]: [&str; 4], more: &[(Key, &str)]) -> Scene {
    let place = [(Key::Formula, formula), (Key::Julia, julia), (Key::Center, center), (Key::Zoom, zoom)];
    scene(&[&place[..], &[(Key::Size, "150x100"), (Key::Iter, "8000")], more].concat())
}

#[test]
fn patches_keep_the_promise_in_any_shape() {
    for view in VIEWS {
        hold_to_the_promise(Just(scene_of(view, &[])), 1);
        hold_to_the_promise(Just(scene_of(view, &[(Key::Rotate, "33"), (Key::Flip, "true"), (Key::Stretch, "3")])), 1);
    }
}

/// The distance and the texture of each pixel that escapes.
fn values(scene: &Scene, skips: bool) -> Vec<Option<(Complex, f64)>> {
    let control = &Control::default();
    let shortcuts = Shortcuts { skips, ..Shortcuts::ALL };
    let order = Order { channels: Some(Channels::DISTANCE), shortcuts, ..Order::colors(scene, Precision::Eight) };
    let of_band = |Band { field, .. }: &Band| {
        let [re, im] = field.distance();
        let at = |at: usize| (field.count[at] >= 0.0).then(|| (Complex::new(re[at], im[at]), field.textures[0].1[at]));
        (0..field.len()).map(at).collect()
    };
    order.prepare(control).unwrap().gather(control, of_band).unwrap()
}

#[test]
fn patches_and_skips_change_no_distance_or_texture_that_is_stable() {
    for view @ [formula, .., zoom] in VIEWS.into_iter().filter(|view| !view[2].starts_with("-1.9")) {
        for coloring in ["stripes", "trap"] {
            let scene = scene_of(view, &[(Key::Coloring, coloring)]);
            let [usual, plain] = [true, false].map(|skips| values(&scene, skips));
            let escaped = usual.into_iter().zip(plain).filter_map(|(usual, plain)| usual.zip(plain));
            let stable: Vec<_> = escaped.filter(|(_, (distance, _))| distance.norm() > 0.1).collect();
            let is_changed =
                |&&((distance, texture), (plain_distance, plain_texture)): &&((Complex, f64), (Complex, f64))| {
                    (distance / plain_distance - 1.0).norm() > 0.02 || (texture - plain_texture).abs() > 0.01
                };
            let changed = stable.iter().filter(is_changed).count();
            assert!(
                stable.len() > 1000 && changed <= stable.len() / 200,
                "{coloring} of {formula} at {zoom}: {changed} of {}",
                stable.len()
            );
        }
    }
}
