//! Textures against their definitions, and against themselves without skips.

use std::f64::consts::PI;

use super::*;
use crate::shade::Precision;

/// The values of each pixel's textures. They are empty for one that is inside, or too near the set to be stable.
fn textures(scene: &Scene, shortcuts: Shortcuts) -> Vec<Vec<f64>> {
    let control = &Control::default();
    let order = Order { shortcuts, channels: Some(Channels::DISTANCE), ..Order::colors(scene, Precision::Eight) };
    let of_band = |Band { field, .. }: &Band| {
        let [xs, ys] = field.distance();
        let is_stable = |at: usize| field.count[at] >= 0.0 && xs[at].hypot(ys[at]) > 0.01;
        let own = |at: usize| field.textures.iter().filter(|_| is_stable(at)).map(|(_, column)| column[at]).collect();
        (0..field.len()).map(own).collect()
    };
    order.prepare(control).unwrap().gather(control, of_band).unwrap()
}

/// z(0) counts as zero. An orbit's last point fades in, so the mean is between that with it and that without.
#[test]
fn stripes_of_any_density_and_the_curvature_are_means_over_the_orbit() {
    let sine = |density: f64, z: Complex| (density * z.arg()).sin();
    let turning = |[z0, z1, z2]: [Complex; 3]| ((z2 - z1) / (z1 - z0)).arg().abs() / PI - 0.5;
    let place = [(Key::Center, "-0.7453,0.1127"), (Key::Zoom, "3000"), (Key::Size, "12x8"), (Key::Iter, "3000")];
    for (key, text) in [(Key::Stripes, "1"), (Key::Stripes, "4"), (Key::Stripes, "11.25"), (Key::Coloring, "curvature")]
    {
        let scene = scene(&[&place[..], &[(key, text)]].concat());
        let mut checked = 0;
        for (index, found) in textures(&scene, Shortcuts::ALL).iter().enumerate().filter(|(_, found)| !found.is_empty())
        {
            let c = pixel_center(&scene.view, index, 0.0, 0.0).to_complex();
            let next = |z: Complex| z * z + c;
            let value = |z: Complex| match text.parse::<f64>() {
                Ok(density) => {
                    sine(density.floor(), z) * (1.0 - density.fract()) + sine(density.ceil(), z) * density.fract()
                }
                Err(_) => turning([z, next(z), next(next(z))]) / (1.0 + next(next(z)).norm_sqr() / 4096.0),
            };
            let orbit: Vec<_> = std::iter::successors(Some(c), |&z| (z.norm() < 256.0).then(|| next(z))).collect();
            let [without, with] = [orbit.len() - 1, orbit.len()]
                .map(|len| orbit[..len].iter().map(|&z| value(z)).sum::<f64>() / (len + 1) as f64);
            let slack = 1e-4;
            assert!(
                (without.min(with) - slack..without.max(with) + slack).contains(&found[0]),
                "{text}: {found:?}, {without}, {with}"
            );
            checked += 1;
        }
        assert!(checked > 30);
    }
}

#[test]
fn skips_hardly_change_a_texture() {
    const DEEP: &str = "-0.743643887037158704752191506114774,0.131825904205311970493132056385139";
    for (formula, center, zoom) in
        [("mandelbrot", DEEP, "1e18"), ("mandelbrot", "0,1", "1e400"), ("z^2+c; (1+1e-99i)*z^2+c", "0,1", "1e60")]
    {
        for layer in [
            "stripes=13",
            "coloring=curvature",
            "trap=ring",
            "trap=point trap-center=1,1",
            "stripes=3 relief-from=stripes",
            "relief-from=triangle",
        ] {
            let place = [(Key::Formula, formula), (Key::Center, center), (Key::Zoom, zoom), (Key::Iter, "20000")];
            let scene = scene(&[&place[..], &[(Key::Size, "72x54"), (Key::Layer, layer)]].concat());
            let [usual, plain] = [true, false].map(|skips| textures(&scene, Shortcuts { skips, ..Shortcuts::ALL }));
            let pairs: Vec<_> =
                usual.iter().zip(&plain).filter(|(usual, plain)| !usual.is_empty() && !plain.is_empty()).collect();
            assert!(pairs.len() > usual.len() / 4);
            for number in 0..pairs[0].0.len() {
                let mean = |of: &dyn Fn(f64, f64) -> f64| {
                    pairs.iter().map(|(usual, plain)| of(usual[number], plain[number])).sum::<f64>()
                        / pairs.len() as f64
                };
                let middle = mean(&|_, plain| plain);
                let spread = mean(&|_, plain| (plain - middle).abs());
                let error = mean(&|usual, plain| (usual - plain).abs());
                assert!(error < 0.03 * spread, "{layer} at {zoom}: {error} of {spread}");
            }
        }
    }
}
