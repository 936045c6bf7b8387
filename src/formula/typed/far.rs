//! The bailout that suits a formula, from what a turn of its steps does far out.

use std::f64::consts::TAU;

use super::sketch::{Sketch, TYPICAL};
use crate::formula::graph::Evaluation;
use crate::number::{BigComplex, Complex};

/// Where growth depends on the direction, as that of exp and sin does. Beyond it the next step may be e⁵⁰.
const TRANSCENDENTAL: f64 = 50.0;
/// The least for growth like a power of z. It is far enough for a smooth count.
const POLYNOMIAL: f64 = 100.0;
/// Where z only grows by a factor.
const LINEAR: f64 = 1000.0;
const DIRECTIONS: u8 = 12;

struct Far<'a> {
    sketch: &'a Sketch<'a>,
    /// In big numbers, for their range.
    steps: Vec<Evaluation<BigComplex>>,
}

impl Far<'_> {
    /// log₂ of the least and the greatest |z| after a turn from the circle of this `radius`.
    fn sizes(&mut self, radius: f64) -> [f64; 2] {
        let mut sizes = [f64::INFINITY, f64::NEG_INFINITY];
        for direction in 0..DIRECTIONS {
            let angle = (f64::from(direction) + 0.37) * TAU / f64::from(DIRECTIONS);
            let size = self.after_a_turn(Complex::from_polar(radius, angle)).unwrap_or(f64::INFINITY);
            sizes = [sizes[0].min(size), sizes[1].max(size)];
        }
        sizes
    }

    fn after_a_turn(&mut self, z: Complex) -> Option<f64> {
        let mut state = [z, Complex::ZERO].map(|value| BigComplex::from_wide(value.into(), 64));
        for (evaluation, &node) in self.steps.iter_mut().zip(&self.sketch.steps) {
            evaluation.set_variables(&state);
            state = [evaluation.get(node)?.clone(), state[0].clone()];
        }
        Some(state[0].to_wide().abs().log2())
    }
}

/// It is infinite if orbits come back from far out.
pub(super) fn radius(sketch: &Sketch) -> f64 {
    /// log₂ of two circles that are beyond every feature.
    const FAR: [f64; 2] = [40.0, 50.0];
    let steps = sketch.steps.iter().map(|&step| Evaluation::new(&sketch.graph, &[step], 64)).collect();
    let mut far = Far { sketch, steps };
    let set_c = |far: &mut Far, c: Complex| {
        far.steps.iter_mut().for_each(|step| step.set_point(&BigComplex::from_wide(c.into(), 64)));
    };
    set_c(&mut far, TYPICAL[0]);
    let [inner, outer] = FAR.map(|size| far.sizes(size.exp2()));
    let [least_degree, greatest_degree] = [0, 1].map(|end| (outer[end] - inner[end]) / (FAR[1] - FAR[0]));
    if outer[1] == f64::INFINITY || greatest_degree > least_degree.max(1.0) + 0.5 {
        return TRANSCENDENTAL;
    }
    if least_degree > 1.01 {
        // From a tenth of it on, each turn doubles z at least.
        let mut radii = (0..10).map(|digits| POLYNOMIAL * 10f64.powi(digits));
        return radii.find(|radius| far.sizes(radius / 10.0)[0] > (radius / 5.0).log2()).unwrap_or(1e12);
    }
    // The factor may be c, or depend on it.
    let grows = |c: Complex| {
        set_c(&mut far, c);
        far.sizes(FAR[1].exp2())[1] > FAR[1] + 0.01
    };
    if [TYPICAL[0], 4.0 * TYPICAL[1]].into_iter().any(grows) { LINEAR } else { f64::INFINITY }
}
