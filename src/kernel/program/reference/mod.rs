//! Reference orbits: one orbit in big numbers, whose neighbours are followed as differences from it.
//!
//! A reference is recorded in segments, each when a sample first needs it. So its memory follows the work, and it is the same
//! whatever the limit.

mod linear;
pub(super) mod majorant;
mod recorder;
pub(super) mod segment;
mod stored;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use self::majorant::Majorant;
use self::recorder::{OrbitState, Recorder};
use self::segment::Segment;
use self::stored::Snapshot;
use super::compile::Compiler;
use crate::formula::graph::Evaluation;
use crate::kernel::channels::TALLIES;
use crate::kernel::channels::means::Means;
use crate::number::{BigComplex, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;
use crate::system::parallel::locked;
use crate::system::store::Slot;

/// The steps of the first segment after the start, and the most of any. Each is twice as long as the last.
const SHORTEST_SEGMENT: usize = 16;
const LONGEST_SEGMENT: usize = 8192;

/// What all the references of a view have in common.
pub(super) struct ViewContext {
    pub compiler: Compiler,
    /// No sample is further than this from the point of its reference.
    pub extent: Wide,
    pub has_skips: bool,
    /// Skipped steps add the reference's values to them.
    pub means: Option<Means>,
    /// By routine.
    pub majorants: Vec<OnceLock<Majorant>>,
}

impl ViewContext {
    pub fn majorant(&self, routine: usize) -> &Majorant {
        self.majorants[routine].get_or_init(|| Majorant::new(self.compiler.differences(routine)))
    }

    fn tallies_of(&self, z: WideComplex) -> [f64; TALLIES] {
        self.means.as_ref().map_or([0.0; TALLIES], |means| means.sum_over(&[z]))
    }
}

pub(super) struct ProgramReference {
    segments: RwLock<Vec<Arc<Segment>>>,
    recorder: Mutex<Recorder>,
    slot: Option<Arc<dyn Slot>>,
    used_cache: AtomicBool,
}

impl ProgramReference {
    fn new(recorder: Recorder, slot: Option<Arc<dyn Slot>>) -> Self {
        Self { segments: RwLock::default(), recorder: Mutex::new(recorder), slot, used_cache: AtomicBool::new(false) }
    }

    fn recorded(&self, place: usize) -> Option<Arc<Segment>> {
        self.segments.read().unwrap_or_else(PoisonError::into_inner).get(place).cloned()
    }

    /// The one before it must not have been the last.
    pub fn segment(&self, context: &ViewContext, place: usize, control: &Control) -> Result<Arc<Segment>> {
        loop {
            if let Some(segment) = self.recorded(place) {
                return Ok(segment);
            }
            let mut recorder = locked(&self.recorder);
            if self.recorded(place).is_none() {
                self.grow(context, &mut recorder, control)?;
            }
        }
    }

    fn grow(&self, context: &ViewContext, recorder: &mut Recorder, control: &Control) -> Result<()> {
        let mut segments = self.segments.read().unwrap_or_else(PoisonError::into_inner).clone();
        if let (Some(slot), true) = (&self.slot, segments.is_empty())
            && let Some(kept) = stored::load(&**slot, context, recorder.bits())
        {
            self.used_cache.store(true, Ordering::Relaxed);
            (segments, recorder.progress) = kept;
        } else {
            // A step of the first segment shows what a step takes, and the next is twice as long.
            let bytes = segments.last().map_or(0, |last| 4 * last.bytes()) as u64;
            memory::ensure(bytes, "the reference orbit", "lower --iter")?;
            let len = match recorder.progress.step {
                0 => 1,
                steps => (steps as usize).next_power_of_two().clamp(2 * SHORTEST_SEGMENT, 2 * LONGEST_SEGMENT) / 2,
            };
            let mut outcome = None;
            let mut record = || outcome = Some(recorder.record(context, segments.len(), len, control));
            match &self.slot {
                Some(slot) => slot.work(&mut record),
                None => record(),
            }
            segments.extend(outcome.transpose()?.map(Arc::new));
            self.slot.iter().for_each(|slot| slot.offer(&Snapshot(&segments, &recorder.progress), false));
        }
        *self.segments.write().unwrap_or_else(PoisonError::into_inner) = segments;
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.segments.read().unwrap_or_else(PoisonError::into_inner).iter().map(|segment| segment.bytes()).sum()
    }
}

impl Drop for ProgramReference {
    fn drop(&mut self) {
        if let (Some(slot), Ok(segments), Ok(recorder)) = (&self.slot, self.segments.get_mut(), self.recorder.get_mut())
        {
            slot.offer(&Snapshot(segments, &recorder.progress), true);
        }
    }
}

/// The references for the samples around one point: its own orbit, and for each phase the orbit of the critical state.
pub(super) struct References {
    point: BigComplex,
    pub main: ProgramReference,
    critical: Vec<OnceLock<Option<ProgramReference>>>,
    /// The key of each in the store starts with it, if they are worth keeping.
    key: Option<String>,
}

impl References {
    /// They have as many bits as the `point`. If it `is_own`, it is that of their only sample.
    pub fn new(context: &ViewContext, point: BigComplex, is_own: bool, key: Option<String>, control: &Control) -> Self {
        let progress = OrbitState { step: 0, state: vec![], saved: None };
        let slot = key.as_ref().and_then(|key| control.slot(|| format!("{} {key} main", stored::VERSION)));
        Self {
            main: ProgramReference::new(Recorder::new(context, point.clone(), progress, is_own), slot),
            critical: context.compiler.program.steps.iter().map(|_| OnceLock::new()).collect(),
            point,
            key,
        }
    }

    /// Its first state counts as that of the step `phase`. `None` if the critical state has no value at this point.
    pub fn critical(&self, context: &ViewContext, phase: usize, control: &Control) -> Option<&ProgramReference> {
        let reference = || {
            let program = &context.compiler.program;
            let mut evaluation = Evaluation::new(&program.graph, &program.critical, self.point.bits());
            evaluation.set_point(&self.point);
            let progress =
                OrbitState { step: phase as u64 + 1, state: evaluation.all(&program.critical)?, saved: None };
            let slot = self.key.as_ref().and_then(|key| control.slot(|| format!("{} {key} {phase}", stored::VERSION)));
            Some(ProgramReference::new(Recorder::new(context, self.point.clone(), progress, false), slot))
        };
        self.critical[phase].get_or_init(reference).as_ref()
    }

    fn all(&self) -> impl Iterator<Item = &ProgramReference> {
        self.critical.iter().filter_map(|reference| reference.get()?.as_ref()).chain([&self.main])
    }

    pub fn bytes(&self) -> usize {
        self.all().map(ProgramReference::bytes).sum()
    }

    pub fn used_cache(&self) -> bool {
        self.all().any(|reference| reference.used_cache.load(Ordering::Relaxed))
    }
}
