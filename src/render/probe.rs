//! A coarse look at the whole view, which settles the iteration limit and surveys the counts.
//!
//! It has the same samples at any resolution, so a preview and a poster of one view look alike.

use rayon::prelude::*;

use super::with_workspace;
use crate::control::Control;
use crate::error::Result;
use crate::kernel::{Detail, Field, Kernel, Samples, UNDECIDED};
use crate::number::Complex;
use crate::scene::View;
use crate::shade::Survey;

const SAMPLES: f64 = 3000.0;
/// Each round after the first takes at most this many of the samples that are left, to stand for them all.
const FOLLOWED: usize = 400;
/// A share of the picture that nobody would miss.
const INVISIBLE: f64 = 1.0 / 2000.0;
const LEAST_LIMIT: u64 = 2000;
/// Without a given limit, a reference orbit stops here, at about 3 GiB.
const MOST_SHARED_STEPS: u64 = 50_000_000;

/// A kernel for `view`, prepared as far as [`run`] needs it to start.
pub(crate) fn kernel(view: &View, detail: Detail, deeper: Option<&Kernel>, control: &Control) -> Result<Kernel> {
    let problem = super::problem(view, detail);
    if let Some(limit) = view.iter.value() {
        return Kernel::new(problem, limit, deeper, control);
    }
    // A Julia set's critical orbit may never end by itself, so there the limit creeps up.
    let mut limit = if view.julia.is_some() { 1 << 16 } else { MOST_SHARED_STEPS };
    let mut kernel = Kernel::new(problem, limit, deeper, control)?;
    while kernel.shared_steps().is_none() && limit < MOST_SHARED_STEPS {
        limit = MOST_SHARED_STEPS.min(8 * limit);
        kernel.extend(limit, control)?;
    }
    Ok(kernel)
}

/// The limit of `view`: its own, or else the one that a render would find.
pub(crate) fn limit(view: &View, control: &Control) -> Result<u64> {
    let mut probed = view.clone();
    if view.iter.value().is_none() {
        run(&mut kernel(view, Detail::Counts, None, control)?, &mut probed, control)?;
    }
    Ok(probed.iter.value().unwrap_or(LEAST_LIMIT))
}

fn grid(view: &View) -> Vec<Complex> {
    let viewport = View { flip: false, ..view.clone() }.viewport();
    let (width, height) = (f64::from(view.width), f64::from(view.height));
    // Even numbers keep the samples off the axes, where counts are not typical.
    let even = |count: f64| 2.0 * (count / 2.0).round().clamp(1.0, SAMPLES / 4.0);
    let columns = even((SAMPLES * width / height).sqrt());
    let rows = even(SAMPLES / columns);
    let cells =
        (0..rows as u32).flat_map(|row| (0..columns as u32).map(move |column| (f64::from(column), f64::from(row))));
    cells.map(|(column, row)| viewport.offset((column + 0.5) * width / columns, (row + 0.5) * height / rows)).collect()
}

fn evaluate(kernel: &Kernel, offsets: &[Complex], limit: u64, control: &Control) -> Result<Vec<Field>> {
    let part = |offsets: &[Complex]| {
        let (mut samples, mut field) = (Samples::default(), Field::default());
        offsets.iter().for_each(|&offset| samples.push(offset));
        with_workspace(|workspace| kernel.evaluate(&samples, limit, &mut field, &mut workspace.scratch, control))?;
        Ok(field)
    };
    offsets.par_chunks(offsets.len().div_ceil(2 * rayon::current_num_threads()).max(48)).map(part).collect()
}

/// Surveys `view`, settles its limit if that is open, and leaves `kernel` prepared for the limit.
///
/// The limit is raised fourfold a round for the samples that have neither escaped nor closed a cycle, until too few
/// are left to see, or raising it has stopped freeing any.
pub(crate) fn run(kernel: &mut Kernel, view: &mut View, control: &Control) -> Result<Survey> {
    let shared = kernel.shared_steps();
    let most =
        view.iter.value().unwrap_or(if shared.is_some() { crate::scene::value::MAX_ITER } else { MOST_SHARED_STEPS });
    let mut limit = shared.map_or(most, |shared| most.min(LEAST_LIMIT + 2 * shared));
    // With nothing in sight, the search goes this far.
    let patience = limit.saturating_mul(1 << 12);
    let mut left = grid(view);
    let total = left.len() as f64;
    let (mut smooth, mut stripes, mut highest) = (vec![], vec![], 0f64);
    let (mut weight, mut idle_rounds) = (1, 0);
    loop {
        control.progress("probing", 1.0 - (left.len() * weight) as f64 / total)?;
        kernel.extend(limit, control)?;
        let (found_before, mut offsets) = (smooth.len(), std::mem::take(&mut left).into_iter());
        for field in evaluate(kernel, offsets.as_slice(), limit, control)? {
            for (index, (&count, offset)) in field.count.iter().zip(&mut offsets).enumerate() {
                if count >= 0.0 {
                    highest = highest.max(count);
                    smooth.extend(std::iter::repeat_n(field.smooth[index], weight));
                    stripes.extend(
                        field.stripe.get(index).into_iter().flat_map(|&stripe| std::iter::repeat_n(stripe, weight)),
                    );
                } else if count == UNDECIDED {
                    left.push(offset);
                }
            }
        }
        let (freed, undecided) = ((smooth.len() - found_before) as f64 / total, (left.len() * weight) as f64 / total);
        idle_rounds = if freed < INVISIBLE && !smooth.is_empty() { idle_rounds + 1 } else { 0 };
        // A large undecided area may be a slow region that all escapes at once, so it gets longer.
        let stalled = idle_rounds >= if undecided > 0.02 { 3 } else { 1 };
        if undecided < INVISIBLE || stalled || limit >= most || smooth.is_empty() && limit >= patience {
            break;
        }
        let thinning = left.len().div_ceil(FOLLOWED >> (2 * idle_rounds.max(u32::from(smooth.is_empty()))));
        (left, weight) = (left.into_iter().step_by(thinning).collect(), weight * thinning);
        limit = most.min(4 * limit);
    }
    let limit = view.iter.settle(|| {
        let wanted = LEAST_LIMIT.max(2 * highest as u64).max(shared.unwrap_or(most).saturating_mul(2));
        wanted.next_multiple_of(10u64.pow(wanted.ilog10() - 1)).min(most)
    });
    kernel.extend(limit, control)?;
    Ok(Survey::new(smooth, stripes))
}
