//! The choice of z(0) in the parameter plane.
//!
//! Every attracting cycle draws in a critical point or an asymptotic value. So the orbit of one that is *free* shows the
//! minibrots in their true shape, and that of any other point shows them bitten off. One that is held by a pole or a root has the
//! same fate for every c, and shows nothing.

use std::collections::BTreeSet;

use super::critical::CriticalPoint;
use super::guess;
use super::sketch::{Sketch, TYPICAL};
use crate::formula::graph::{Derivative, Evaluation, Node};
use crate::number::{BigComplex, Complex};
use crate::system::error::{Result, quoted, refuse};

/// What is tried where no critical point is free.
const FALLBACKS: [&str; 5] = ["0", "c", "i*c", "1", "0.5"];

/// The start, and whether it is only a guess. Without a c, nothing starts there, and any critical point will do.
pub(super) fn choose(sketch: &Sketch, roots: &[CriticalPoint], radius: f64, has_c: bool) -> (String, bool) {
    let mut sketch = sketch.clone();
    let mut tried = BTreeSet::new();
    let mut best: Option<(Rank, String)> = None;
    for root in roots.iter().filter(|root| !root.is_held || !has_c) {
        let is_new_and_critical = |text: &String| tried.contains(text) || is_critical(&mut sketch, text);
        let Some(text) = guess::of(root, roots).into_iter().find(is_new_and_critical) else { continue };
        if !has_c {
            return (text, false);
        }
        if tried.insert(text.clone())
            && let Some(rank) = rank(&mut sketch, &text, radius)
            && best.as_ref().is_none_or(|(least, _)| rank < *least)
        {
            best = Some((rank, text));
        }
    }
    if let Some((_, text)) = best {
        return (text, false);
    }
    let free: Vec<_> = FALLBACKS.into_iter().filter(|text| rank(&mut sketch, text, radius).is_some()).collect();
    if let Some(asymptotic) = free.iter().find(|text| is_asymptotic(&mut sketch, text)) {
        return (asymptotic.to_string(), false);
    }
    let defined = || FALLBACKS.into_iter().find(|text| pole_of(&mut sketch, text).is_ok_and(|pole| pole.is_none()));
    (free.first().copied().or_else(defined).unwrap_or(FALLBACKS[0]).into(), has_c)
}

/// Refuses a `start` that is no expression in c, or whose orbit meets a pole for every c.
pub(super) fn check(sketch: &Sketch, start: &str, has_c: bool) -> Result<()> {
    match pole_of(&mut sketch.clone(), start)? {
        Some(step) if has_c => {
            refuse!("from the start {}, z({step}) is at a pole for every c; give another with --start", quoted(start))
        }
        _ => Ok(()),
    }
}

/// The step at which the orbit of `start` has no value, if that comes at once and is the same for typical values of c.
fn pole_of(sketch: &mut Sketch, start: &str) -> Result<Option<usize>> {
    const STEPS: usize = 4;
    /// An orbit that has got so far has overflowed, rather than met a pole.
    const FAR: f64 = 4.0;
    let start = sketch.start(start)?;
    let mut orbits = sketch.orbits(start);
    let [one, other] = TYPICAL.map(|c| {
        let orbit: Vec<_> = orbits.of(c).take(STEPS).collect();
        let is_at_a_pole = |last: &Complex| last.norm() < 1e-9 || orbit.len() == 1 && last.norm() < FAR;
        (orbit.len() < STEPS && orbit.last().is_none_or(is_at_a_pole)).then_some(orbit.len())
    });
    Ok(one.filter(|_| one == other))
}

/// Whether both derivatives of the first step vanish there, to far more digits than a guess could have by chance.
fn is_critical(sketch: &mut Sketch, text: &str) -> bool {
    const BITS: usize = 256;
    const VANISHING: i64 = -160;
    let Ok(start) = sketch.start(text) else { return false };
    let slope = Derivative::by(sketch.graph.variable(0)).of(&mut sketch.graph, sketch.steps[0]);
    let wanted = [slope.plain, slope.mirrored];
    let mut evaluation = Evaluation::new(&sketch.graph, &[start, slope.plain, slope.mirrored, sketch.steps[0]], BITS);
    evaluation.set_point(&BigComplex::from_wide(TYPICAL[0].into(), BITS));
    let Some(z) = evaluation.get(start).cloned() else { return false };
    evaluation.set_variables(&[z, BigComplex::whole(0, BITS)]);
    let is_defined = evaluation.get(sketch.steps[0]).is_some();
    is_defined && evaluation.all(&wanted).is_some_and(|slopes| slopes.iter().all(|slope| slope.magnitude() < VANISHING))
}

/// Whether the first step tends to it in some direction, as c·e^z does to 0, and 1/z² + c to c.
fn is_asymptotic(sketch: &mut Sketch, text: &str) -> bool {
    let Ok(start) = sketch.start(text) else { return false };
    let step: Node = sketch.steps[0];
    let mut evaluation = Evaluation::<Complex>::new(&sketch.graph, &[start, step], 0);
    evaluation.set_point(&TYPICAL[0]);
    let far =
        [25.0, 300.0, 1e15].into_iter().flat_map(|size| (0..4).map(move |quarter| Complex::I.powi(quarter) * size));
    far.into_iter().any(|z| {
        evaluation.set_variables(&[z, Complex::ZERO]);
        evaluation.get(step).zip(evaluation.get(start)).is_some_and(|(next, start)| (next - start).norm() < 1e-6)
    })
}

/// The lower the better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    all_end_soon: bool,
    text_len: usize,
}

/// `None` unless it is free, which shows in orbits that end after many different numbers of steps.
fn rank(sketch: &mut Sketch, text: &str, radius: f64) -> Option<Rank> {
    const POINTS: u8 = 96;
    const STEPS: usize = 40;
    const LEAST_FATES: usize = 4;
    const GOLDEN_ANGLE: f64 = 2.4;
    let start = sketch.start(text).ok()?;
    let mut orbits = sketch.orbits(start);
    let mut fates = BTreeSet::new();
    // A spiral from 0.01 to 30.
    for k in (0..POINTS).map(f64::from) {
        let c = Complex::from_polar(0.01 * 3000f64.powf(k / f64::from(POINTS)), GOLDEN_ANGLE * k);
        let mut previous = Complex::new(f64::MAX, 0.0);
        let goes_on = |&z: &Complex| {
            z.norm_sqr() <= radius * radius && (z - std::mem::replace(&mut previous, z)).norm_sqr() > 1e-12
        };
        fates.insert(orbits.of(c).take(STEPS).take_while(goes_on).count());
    }
    (fates.len() >= LEAST_FATES).then(|| Rank { all_end_soon: !fates.contains(&STEPS), text_len: text.len() })
}
