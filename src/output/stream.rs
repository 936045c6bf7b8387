//! A renderer's bands, through an encoder, to their places in the output.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Encoder, Sink};
use crate::render::{BAND_PIXELS, CountRange, Renderer, Source, Spread};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;

/// The first row and the piece of each of some bands.
type Bands = Vec<(u32, Vec<u8>)>;

/// Draws every band of `renderer`, and feeds them through `encoder` into `out`.
pub(crate) fn stream(
    renderer: &Renderer<impl Source>,
    encoder: &dyn Encoder,
    out: &mut dyn Sink,
    spread: &dyn Spread,
    control: &Control,
) -> Result<CountRange> {
    /// Bands differ much in cost, and a slow one should not leave the other threads waiting.
    const AHEAD: usize = 12;
    /// A band's samples, its field, its colours and its encoded bytes, with room for those that wait.
    const BYTES_A_PIXEL: u64 = 160;
    let plans = renderer.plans();
    let rows = plans.iter().map(|plan| plan.rows.len() as u64).max().unwrap_or(0);
    let band_pixels = rows * u64::from(renderer.scene.width());
    // Bands of the usual size were allowed for when the threads were started.
    if band_pixels > u64::from(BAND_PIXELS) {
        let threads = rayon::current_num_threads().min(plans.len()) as u64;
        let what = format!("drawing rows this wide on {threads} threads");
        memory::ensure(threads * band_pixels * BYTES_A_PIXEL, &what, "lower --threads")?;
    }
    // A thread of the pool gets its bands in rounds, so then each is reported as it is finished.
    let is_in_rounds = rayon::current_thread_index().is_some();
    let finished = AtomicUsize::new(0);
    let report = |done: usize| control.progress("rendering", done as f64 / plans.len() as f64);
    let work = |index: usize| {
        let (mut payload, counts) = renderer.draw(&plans[index], control, |band| encoder.encode(band))?;
        payload.push(counts.to_bytes());
        if is_in_rounds {
            report(finished.fetch_add(1, Ordering::Relaxed) + 1)?;
        }
        Ok(payload)
    };
    let mut counts = CountRange::EMPTY;
    // Calls `take` with each plan's bands, and the row above which all have now come.
    let mut bands = |take: &mut dyn FnMut(Bands, u32) -> Result<()>| {
        spread.run(plans.len(), AHEAD, &work, &mut |index, mut payload| {
            counts = counts.join(CountRange::from_bytes(&payload.pop().unwrap_or_default()));
            let complete = plans.get(index + 1).map_or(u32::MAX, |plan| plan.rows.start);
            take(plans[index].starts().zip(payload).collect(), complete)?;
            report(finished.load(Ordering::Relaxed).max(index + 1))
        })
    };
    if !spread.leads() {
        bands(&mut |_, _| Ok(()))?;
    } else if let Some(row_len) = encoder.row_len() {
        encoder.assemble(out, &mut |_| Ok(()))?;
        match out.reserve(row_len * u64::from(renderer.scene.height()))? {
            Some(start) => bands(&mut |bands, _| {
                bands.iter().try_for_each(|(row, piece)| Ok(out.write_at(start + u64::from(*row) * row_len, piece)?))
            })?,
            None => bands(&mut in_order(&mut |piece| Ok(out.write_all(piece)?)))?,
        }
    } else {
        encoder.assemble(out, &mut |take| bands(&mut in_order(take)))?;
    }
    Ok(counts)
}

/// Holds back the mirror images, which come early, until it is their turn.
fn in_order(take: &mut dyn FnMut(&[u8]) -> Result<()>) -> impl FnMut(Bands, u32) -> Result<()> {
    let mut waiting = BTreeMap::new();
    move |bands, complete| {
        waiting.extend(bands);
        while let Some(entry) = waiting.first_entry().filter(|entry| *entry.key() < complete) {
            take(&entry.remove())?;
        }
        Ok(())
    }
}
