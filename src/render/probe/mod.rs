//! A coarse look at the whole view, which settles the iteration limit and tells the colourings what counts there are.
//!
//! It has the same samples at any resolution, so a preview and a poster of one view look alike.

pub(crate) mod census;
mod limit;
mod lines;
mod search;

use rayon::prelude::*;

use super::with_workspace;
use crate::kernel::{Detail, Field, Kernel, Problem, Samples};
use crate::number::Complex;
use crate::scene::{Look, Outline, View};
use crate::shade::{self, Summary, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

const SAMPLES: usize = 3000;
/// A share of the picture that nobody would miss.
const INVISIBLE: f64 = 1.0 / 2000.0;
const LEAST_LIMIT: u64 = 2000;

/// Which parts of a [`Survey`] to take.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub summary: bool,
    /// The quantiles and the stripes.
    pub census: bool,
    /// The lines, if this outline is open.
    pub outline: Outline,
}

impl Wanted {
    pub const NOTHING: Self = Self { summary: false, census: false, outline: Outline::OFF };
    pub const EVERYTHING: Self = Self { summary: true, census: true, outline: Outline::Auto };

    pub fn for_look(look: &Look) -> Self {
        Self {
            summary: look.cycle.value().is_none()
                || look.curve.value().is_none()
                || look.outline == Outline::WhereNeeded,
            outline: look.outline,
            census: shade::needs_survey(look),
        }
    }
}

/// A kernel for `problem`, which is that of `view`, prepared as far as [`run`] needs it to start.
pub(crate) fn kernel(problem: Problem, view: &View, deeper: Option<&Kernel>, control: &Control) -> Result<Kernel> {
    match view.iter.value() {
        Some(limit) => Kernel::new(problem, limit, deeper, control),
        None => Kernel::unlimited(problem, deeper, control),
    }
}

/// The limit of `view`: its own, or else the one that a render would find.
pub(crate) fn limit(view: &View, control: &Control) -> Result<u64> {
    let mut probed = view.clone();
    if view.iter.value().is_none() {
        let mut kernel = kernel(super::problem(view, Detail::Counts), view, None, control)?;
        run(&mut kernel, &mut probed, Wanted::NOTHING, control)?;
    }
    Ok(probed.iter.value().unwrap_or(LEAST_LIMIT))
}

/// Settles the limit of `view` if that is open, leaves `kernel` prepared for the limit, and surveys the view.
pub(crate) fn run(kernel: &mut Kernel, view: &mut View, wanted: Wanted, control: &Control) -> Result<Survey> {
    let mut summary = None;
    if wanted.summary || view.iter.value().is_none() {
        let mut findings = search::run(kernel, view, control)?;
        if view.iter.value().is_none() {
            let limit = limit::choose(&findings, kernel, control)?;
            kernel.prepare_for(view.iter.settle(|| limit), control)?;
            // Skips that end at another limit round differently, and a field stores every digit of the summary.
            if wanted.summary && wanted.census && kernel.grows_with_the_limit() {
                findings = search::run(kernel, view, control)?;
            }
        }
        // The search may have looked beyond the limit, at what the picture will show as inside.
        let limit = view.iter.value().unwrap_or(LEAST_LIMIT) as f64;
        let shown = findings.counts.iter().zip(findings.smooth).filter(|&(&count, _)| count <= limit);
        summary = Summary::new(shown.map(|(_, smooth)| smooth).collect());
    }
    let survey = if wanted.census { census::take(kernel, view, control)? } else { Survey::default() };
    let wants_lines = match wanted.outline {
        Outline::Auto => true,
        Outline::WhereNeeded => lines::may_be_needed(view, summary),
        _ => false,
    };
    let lines = wants_lines.then(|| lines::take(kernel, view, summary, control)).transpose()?;
    Ok(Survey { summary, lines, ..survey })
}

/// The results of the samples at `offsets`, in their order, in several fields.
fn evaluate(kernel: &Kernel, offsets: &[Complex], limit: u64, control: &Control) -> Result<Vec<Field>> {
    /// Fewer would leave vectors empty.
    const LEAST_PART: usize = 48;
    let part = |offsets: &[Complex]| {
        let mut samples = Samples::default();
        let mut field = Field::default();
        offsets.iter().for_each(|&offset| samples.push(offset));
        with_workspace(|workspace| kernel.evaluate(&samples, limit, &mut field, &mut workspace.scratch, control))?;
        Ok(field)
    };
    offsets.par_chunks(offsets.len().div_ceil(2 * rayon::current_num_threads()).max(LEAST_PART)).map(part).collect()
}

/// `limit`, rounded up to two significant digits.
fn rounded_up(limit: u64) -> u64 {
    limit.next_multiple_of(10u64.pow(limit.ilog10() - 1))
}
