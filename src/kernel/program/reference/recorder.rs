//! The orbit in big numbers, and what is written down of each step.

use super::ViewContext;
use super::linear::{LARGEST_RADIUS, Linear};
use super::majorant::{ChangeBound, Majorant, share};
use super::segment::{RecordedStep, ReferenceEnd, Segment};
use crate::formula::graph::{Evaluation, Node};
use crate::formula::program::Ending;
use crate::kernel::program::compile::StepShape;
use crate::number::{BigComplex, Complex, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;

/// A step loses up to so many of its bits to rounding.
const LOST_BITS: i64 = 16;
/// A step gets a Taylor polynomial if its differences cancel to under this share.
const CANCELLING: f64 = 1.0 / 256.0;
/// With more variables, it would have too many terms.
const MOST_TAYLOR_VARIABLES: usize = 3;

/// Where an orbit has got to.
#[derive(Clone)]
pub(super) struct OrbitState {
    /// The number of the next step.
    pub step: u64,
    pub state: Vec<BigComplex>,
    pub saved: Option<SavedState>,
}

/// An earlier state, to which a cycle returns.
#[derive(Clone, Default)]
pub(super) struct SavedState {
    pub state: Vec<BigComplex>,
    /// The place of the segment that it came before, and the number of that segment's first step.
    pub segment: usize,
    pub step: u64,
}

pub(super) struct Recorder {
    pub progress: OrbitState,
    point: BigComplex,
    /// It is for one sample, which is at its point.
    is_own: bool,
    /// It begins with the program's start, and not at a critical state.
    has_the_start: bool,
    /// By routine: for what is kept and the derivatives, and for the Taylor polynomial.
    evaluations: Vec<[Option<Evaluation<BigComplex>>; 2]>,
}

fn rounded(evaluation: &Evaluation<BigComplex>, node: Node) -> WideComplex {
    evaluation.get(node).map_or(Complex::new(f64::NAN, f64::NAN).into(), BigComplex::to_wide)
}

impl Recorder {
    pub fn new(context: &ViewContext, point: BigComplex, progress: OrbitState, is_own: bool) -> Self {
        Self {
            has_the_start: progress.step == 0,
            progress,
            point,
            is_own,
            evaluations: context.compiler.program.routines().map(|_| [None, None]).collect(),
        }
    }

    pub fn bits(&self) -> usize {
        self.point.bits()
    }

    /// Up to `len` more steps, as the segment with this `place`. If it is interrupted, nothing has changed.
    pub fn record(&mut self, context: &ViewContext, place: usize, len: usize, control: &Control) -> Result<Segment> {
        let mut progress = self.progress.clone();
        // Brent's method: the state is saved again whenever the orbit has doubled its length.
        if progress.step > 0 && progress.saved.as_ref().is_none_or(|saved| progress.step >= 2 * saved.step) {
            progress.saved = Some(SavedState { state: progress.state.clone(), segment: place, step: progress.step });
        }
        let mut segment = Segment { first: progress.step, steps: vec![], values: vec![], spans: vec![], end: None };
        let mut linear = vec![];
        while segment.steps.len() < len && segment.end.is_none() {
            control.check()?;
            linear.extend(self.step(context, &mut progress, &mut segment));
        }
        segment.add_skips(&linear, context.compiler.layout, context.extent);
        segment.values.shrink_to_fit();
        self.progress = progress;
        Ok(segment)
    }

    /// All that is kept of a step of `routine` from `state`, with or without the coefficients of its Taylor polynomial.
    fn evaluate(
        &mut self,
        context: &ViewContext,
        routine: usize,
        has_taylor: bool,
        state: &[BigComplex],
    ) -> &Evaluation<BigComplex> {
        let evaluation = self.evaluations[routine][usize::from(has_taylor)].get_or_insert_with(|| {
            let compiler = &context.compiler;
            let differences =
                if has_taylor { &compiler.taylor(routine).differences } else { compiler.differences(routine) };
            let slopes = differences.jacobian.iter().flatten().flat_map(|slope| [slope.plain, slope.mirrored]);
            let wanted: Vec<_> =
                differences.kept.iter().copied().chain(differences.routine.results()).chain(slopes).collect();
            let mut evaluation = Evaluation::new(&differences.graph, &wanted, self.point.bits());
            evaluation.set_point(&self.point);
            evaluation
        });
        evaluation.set_variables(state);
        evaluation
    }

    /// Takes a step, and adds it to the `segment`. Returns its linear part, or `None` at a pole.
    fn step(&mut self, context: &ViewContext, progress: &mut OrbitState, segment: &mut Segment) -> Option<Linear> {
        let program = &context.compiler.program;
        let routine = program.routine_for(progress.step);
        let differences = context.compiler.differences(routine);
        let majorant = context.majorant(routine);
        let bits = self.point.bits() as i64;
        let evaluation = self.evaluate(context, routine, false, &progress.state);
        let Some(next) = evaluation.all(&differences.routine.next) else {
            segment.end = Some(ReferenceEnd::Undefined);
            return None;
        };
        let first = segment.values.len();
        segment.values.extend(differences.kept.iter().map(|&node| rounded(evaluation, node)));
        let is_zero = |node: Node| evaluation.get(node).is_some_and(BigComplex::is_zero);
        let zeros =
            differences.singular.iter().take(64).rev().fold(0, |zeros, &node| zeros << 1 | u64::from(is_zero(node)));
        let mut gauges = [Wide::ONE; 2];
        for (test, &margin) in differences.routine.tests.iter().zip(&differences.margins) {
            let size = rounded(evaluation, test.subject).abs();
            let margin = rounded(evaluation, margin).mantissa.re;
            gauges[test.ending as usize] = size * size;
            let has_fired = match test.ending {
                Ending::Escapes => margin > 0.0 || margin.is_nan(),
                Ending::Converges => margin < 0.0,
            };
            if has_fired {
                segment.end = Some(ReferenceEnd::Stopped);
            }
        }
        if differences.routine.halt.is_some_and(|halt| !is_zero(halt)) {
            segment.end = Some(ReferenceEnd::Stopped);
        }
        let slopes = differences.jacobian.iter().flatten();
        let entries = slopes.map(|slope| [slope.plain, slope.mirrored].map(|part| rounded(evaluation, part)));
        let mut linear = Linear::step(entries.collect(), next.len());

        // On the step from the start of the parameter plane, δ is no larger than ε, and what cancels does not matter.
        let is_first =
            progress.step == 0 || progress.step == 1 && self.has_the_start && program.is_of_the_parameter_plane();
        let radius = (!is_first && next.len() <= MOST_TAYLOR_VARIABLES)
            .then(|| taylor_radius(majorant, &segment.values[first..], &linear))
            .flatten();
        let has_taylor = radius.is_some();
        if let Some((radius, bounds)) = radius {
            let evaluation = self.evaluate(context, routine, true, &progress.state);
            let coefficients = &context.compiler.taylor(routine).differences.kept[differences.kept.len()..];
            segment.values.extend(coefficients.iter().map(|&node| rounded(evaluation, node)));
            segment.values.extend([Wide::ONE / radius].into_iter().chain(bounds).map(WideComplex::from));
        }
        if !self.is_own
            && context.has_skips
            && progress.step > 0
            && segment.end.is_none()
            && Wide::from(LARGEST_RADIUS).exceeds(context.extent)
        {
            linear.find_radius(majorant, &segment.values[first..], context.extent);
            linear.tallies = context.tallies_of(next[0].to_wide());
        }

        let magnitude = next.iter().chain(&progress.state).map(BigComplex::magnitude).fold(0, i64::max);
        let lost = magnitude + LOST_BITS - bits;
        segment.steps.push(RecordedStep {
            shape: StepShape { has_taylor, zeros },
            values: first..segment.values.len(),
            floor: Wide::new(1.0, lost),
            gauges,
        });
        progress.state = next;
        progress.step += 1;
        if let (Some(saved), None) = (&progress.saved, segment.end)
            && (progress.step - saved.step).is_multiple_of(program.steps.len() as u64)
            && saved.state.iter().zip(&progress.state).all(|(saved, now)| (saved - now).magnitude() < lost)
        {
            segment.end = Some(ReferenceEnd::Loops(saved.segment));
        }
        Some(linear)
    }
}

/// If the step's differences cancel: a radius within which it has no singularity, and how far each variable moves within that.
fn taylor_radius(majorant: &Majorant, values: &[WideComplex], linear: &Linear) -> Option<(Wide, Vec<Wide>)> {
    const LARGEST: f64 = 0.25;
    /// The radius may go this share of the way to a singularity.
    const MOST_OF_THE_WAY: f64 = 0.6;
    /// What a bound may be, in its linear parts. A high power would make it useless.
    const MOST_CURVED: f64 = 64.0;
    const MOST_TRIALS: usize = 16;
    let variables = linear.gains().count();
    // Beside the smallest of its values, any step is linear.
    let least = values.iter().filter(|value| !value.is_zero()).map(|value| value.exponent).fold(0, i64::min);
    let tiny = Wide::new(1.0, least - 64);
    let of_the_terms = majorant.reach(values, &vec![tiny; variables], Wide::ZERO);
    let cancels = |(spread, gain): (&ChangeBound, Wide)| {
        share(spread.change + -spread.curved, tiny).abs().exceeds(gain / CANCELLING)
            && spread.change.exceeds(spread.curved * 2.0)
    };
    if !of_the_terms.next.iter().zip(linear.gains()).any(cancels) {
        return None;
    }
    let mut radius = Wide::from(LARGEST);
    for _ in 0..MOST_TRIALS {
        let reach = majorant.reach(values, &vec![radius; variables], radius);
        let is_useless = |((near, far), gain): ((&ChangeBound, &ChangeBound), Wide)| {
            cancels((near, gain)) && far.change.exceeds(near.change / tiny * radius * MOST_CURVED)
        };
        if !Wide::from(MOST_OF_THE_WAY).exceeds(reach.to_singularity) {
            radius = radius / (reach.to_singularity * 2.0).min(Wide::new(1.0, 16));
        } else if of_the_terms.next.iter().zip(&reach.next).zip(linear.gains()).any(is_useless) {
            radius = radius * 0.25;
        } else {
            return Some((radius, reach.next.iter().map(|spread| spread.change).collect()));
        }
    }
    None
}
