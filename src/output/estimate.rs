//! `--estimate` for a picture: it is prepared, and bands from all over it are drawn and encoded for a moment.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::{Encoder, Options, Prepared, Subject};
use crate::render::{BandPlan, Renderer};
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;

/// How long bands are drawn for, and about how long one of them may take.
const SAMPLING: Duration = Duration::from_secs(2);
const LONGEST_SAMPLE: Duration = Duration::from_millis(150);
/// However slow they are.
const FEWEST_SAMPLES: usize = 8;
/// What a disk takes in a second.
const BYTES_A_SECOND: f64 = 1e9;

/// What some work is expected to take.
pub(crate) struct Estimate {
    pub seconds: f64,
    /// In bytes, at its peak.
    pub memory: u64,
    pub file_bytes: u64,
}

/// Some rows of a plan, which stand for all of its rows and for their mirror images.
struct Sample {
    /// Those that were drawn, and those that they stand for.
    drawn_rows: usize,
    rows: usize,
    /// What all of those would take.
    seconds: f64,
    bytes: f64,
    /// That of the rows that were drawn. It is kept only where it has yet to be packed.
    piece: Vec<u8>,
}

fn sample(renderer: &Renderer, encoder: &dyn Encoder, plan: &BandPlan, control: &Control) -> Result<Sample> {
    /// JPEG has blocks of so many rows. One that held rows from two places would take far more bytes.
    const ROWS_A_BLOCK: usize = 8;
    let height = renderer.scene.height();
    let first_rows = |count: u32| {
        let start = plan.rows.start.min(height - count);
        BandPlan { rows: start..start + count, mirror: None }
    };
    // One row shows how many there is time for. It also prepares its tiles, which in a whole picture serve many bands.
    let start = Instant::now();
    renderer.draw(&first_rows(1), control, |_| ())?;
    let mut drawn_rows = (LONGEST_SAMPLE.div_duration_f64(start.elapsed()) as usize).clamp(1, plan.rows.len());
    if encoder.packs_its_pieces() {
        drawn_rows = drawn_rows.next_multiple_of(ROWS_A_BLOCK).min(height as usize);
    }

    let start = Instant::now();
    let (mut encoded, _) =
        renderer.draw(&first_rows(drawn_rows as u32), control, |band| (start.elapsed(), encoder.encode(band)))?;
    let (drawing, piece) = encoded.remove(0);
    let encoding = start.elapsed() - drawing;
    let rows = plan.rows.len() * plan.starts().count();
    Ok(Sample {
        drawn_rows,
        rows,
        seconds: (drawing * plan.rows.len() as u32 + encoding * rows as u32).as_secs_f64() / drawn_rows as f64,
        bytes: (piece.len() * rows) as f64 / drawn_rows as f64,
        piece: if encoder.packs_its_pieces() { piece } else { vec![] },
    })
}

/// Samples the `plans` on every thread, in an order that is spread evenly wherever it stops.
fn samples(renderer: &Renderer, encoder: &dyn Encoder, plans: &[BandPlan], control: &Control) -> Result<Vec<Sample>> {
    /// Of those whose pieces are kept.
    const MOST_TO_PACK: usize = 64;
    // By the bits of their numbers, read backwards.
    let mut order: Vec<_> = (0..plans.len()).collect();
    order.sort_by_key(|index| (index + 1).reverse_bits());
    let start = Instant::now();
    let next = AtomicUsize::new(0);
    let on_each_thread = rayon::broadcast(|_| {
        let mut taken = vec![];
        loop {
            let turn = next.fetch_add(1, Ordering::Relaxed);
            let has_time = turn < FEWEST_SAMPLES || start.elapsed() < SAMPLING;
            let Some(&index) = order.get(turn).filter(|_| has_time) else { return Ok(taken) };
            control.progress("estimating", start.elapsed().div_duration_f64(SAMPLING))?;
            let sample = sample(renderer, encoder, &plans[index], control)?;
            taken.push(if turn < MOST_TO_PACK { sample } else { Sample { piece: vec![], ..sample } });
        }
    });
    Ok(on_each_thread.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// The seconds and the bytes for the whole picture, from packing the pieces of the `samples` as one of their own.
fn packing(Prepared { renderer, options, .. }: &Prepared, samples: &[Sample]) -> Result<(f64, f64)> {
    let kept = || samples.iter().filter(|sample| !sample.piece.is_empty());
    let mut scene = renderer.scene.clone();
    scene.view.height = kept().map(|sample| sample.drawn_rows as u32).sum();
    let encoder = options.encoder(Subject::new(&scene, &renderer.survey, false));
    let start = Instant::now();
    let mut file = vec![];
    encoder.assemble(&mut file, &mut |take| kept().try_for_each(|sample| take(&sample.piece)))?;
    let times = f64::from(renderer.scene.height()) / f64::from(scene.height());
    Ok((start.elapsed().as_secs_f64() * times, file.len() as f64 * times))
}

impl Estimate {
    /// `options` have been checked against `scene`.
    pub fn of_a_picture(scene: &Scene, options: &Options, control: &Control) -> Result<Self> {
        let mut prepared = Prepared::new(scene, options, None, control)?;
        // The render will find a costly reference orbit in the store, where it has just been left.
        if prepared.took > LONGEST_SAMPLE && control.has_a_store() && !prepared.renderer.engine().used_cache() {
            drop(prepared);
            prepared = Prepared::new(scene, options, None, control)?;
        }
        let renderer = &prepared.renderer;
        let subject = prepared.subject();
        let encoder = options.encoder(subject);
        let mut seconds = prepared.took.as_secs_f64();
        if options.format.is_text() {
            let mut file = vec![];
            encoder.assemble(&mut file, &mut |_| Ok(()))?;
            return Ok(Self { seconds, memory: memory::peak(), file_bytes: file.len() as u64 });
        }
        let plans = renderer.plans();
        let samples = samples(renderer, &*encoder, &plans, control)?;
        let kept_bytes: usize = samples.iter().map(|sample| sample.piece.len()).sum();
        let drawing_memory = memory::peak().saturating_sub(kept_bytes as u64);
        let height = f64::from(scene.height());
        let times = height / samples.iter().map(|sample| sample.rows).sum::<usize>() as f64;
        let threads = rayon::current_num_threads().min(plans.len());
        seconds += samples.iter().map(|sample| sample.seconds).sum::<f64>() * times / threads as f64;
        let bytes_of_pieces = samples.iter().map(|sample| sample.bytes).sum::<f64>() * times;
        let (packing_seconds, bytes) =
            if encoder.packs_its_pieces() { packing(&prepared, &samples)? } else { (0.0, bytes_of_pieces) };
        // Mirror images wait for their turn, unless they can be written to their places.
        let mirrored_rows: usize = plans.iter().filter(|plan| plan.mirror.is_some()).map(|plan| plan.rows.len()).sum();
        let waiting = if encoder.row_len().is_some() { 0.0 } else { bytes_of_pieces * mirrored_rows as f64 / height };
        let held = bytes * options.format.abilities().copies_held as f64;
        Ok(Self {
            seconds: seconds + packing_seconds + bytes / BYTES_A_SECOND,
            memory: drawing_memory + (waiting + held) as u64,
            file_bytes: bytes as u64 + subject.scene_text().map_or(0, |text| text.len() as u64),
        })
    }
}
