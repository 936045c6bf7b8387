//! Reference orbits: one orbit in big numbers, whose neighbours are followed as differences from it.
//!
//! A reference is recorded in stretches, each when a sample first needs it. So its memory follows the work, and it is the same
//! whatever the limit.

mod linear;
pub(super) mod majorant;
mod recorder;
mod stored;
pub(super) mod stretch;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use self::majorant::Majorant;
use self::recorder::{Progress, Recorder};
use self::stored::Snapshot;
use self::stretch::Stretch;
use super::compile::Compiler;
use crate::formula::graph::Evaluation;
use crate::kernel::channels::TALLIES;
use crate::kernel::channels::means::Means;
use crate::number::{BigComplex, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;
use crate::system::store::Slot;

/// The steps of the first stretch after the start, and the most of any. Each is twice as long as the last.
const SHORTEST_STRETCH: usize = 16;
const LONGEST_STRETCH: usize = 8192;

/// What all the references of a view have in common.
pub(super) struct Setting {
    pub compiler: Compiler,
    /// No sample is further than this from the point of its reference.
    pub extent: Wide,
    pub has_skips: bool,
    /// Skipped steps add the reference's values to them.
    pub means: Option<Means>,
    /// By routine.
    pub majorants: Vec<OnceLock<Majorant>>,
}

impl Setting {
    pub fn majorant(&self, routine: usize) -> &Majorant {
        self.majorants[routine].get_or_init(|| Majorant::new(self.compiler.differences(routine)))
    }

    fn tallies_of(&self, z: WideComplex) -> [f64; TALLIES] {
        self.means.as_ref().map_or([0.0; TALLIES], |means| means.sum_over(&[z]))
    }
}

pub(super) struct Reference {
    stretches: RwLock<Vec<Arc<Stretch>>>,
    recorder: Mutex<Recorder>,
    slot: Option<Arc<dyn Slot>>,
    used_cache: AtomicBool,
}

impl Reference {
    fn new(recorder: Recorder, slot: Option<Arc<dyn Slot>>) -> Self {
        Self { stretches: RwLock::default(), recorder: Mutex::new(recorder), slot, used_cache: AtomicBool::new(false) }
    }

    fn recorded(&self, place: usize) -> Option<Arc<Stretch>> {
        self.stretches.read().unwrap_or_else(PoisonError::into_inner).get(place).cloned()
    }

    /// The one before it must not have been the last.
    pub fn stretch(&self, setting: &Setting, place: usize, control: &Control) -> Result<Arc<Stretch>> {
        loop {
            if let Some(stretch) = self.recorded(place) {
                return Ok(stretch);
            }
            let mut recorder = self.recorder.lock().unwrap_or_else(PoisonError::into_inner);
            if self.recorded(place).is_none() {
                self.grow(setting, &mut recorder, control)?;
            }
        }
    }

    fn grow(&self, setting: &Setting, recorder: &mut Recorder, control: &Control) -> Result<()> {
        let mut stretches = self.stretches.read().unwrap_or_else(PoisonError::into_inner).clone();
        if let (Some(slot), true) = (&self.slot, stretches.is_empty())
            && let Some(kept) = stored::load(&**slot, setting, recorder.bits())
        {
            self.used_cache.store(true, Ordering::Relaxed);
            (stretches, recorder.progress) = kept;
        } else {
            // A step of the first stretch shows what a step takes, and the next is twice as long.
            let bytes = stretches.last().map_or(0, |last| 4 * last.bytes()) as u64;
            memory::ensure(bytes, "the reference orbit", "lower --iter")?;
            let len = match recorder.progress.step {
                0 => 1,
                steps => (steps as usize).next_power_of_two().clamp(2 * SHORTEST_STRETCH, 2 * LONGEST_STRETCH) / 2,
            };
            let mut outcome = None;
            let mut record = || outcome = Some(recorder.record(setting, stretches.len(), len, control));
            match &self.slot {
                Some(slot) => slot.work(&mut record),
                None => record(),
            }
            stretches.extend(outcome.transpose()?.map(Arc::new));
            self.slot.iter().for_each(|slot| slot.offer(&Snapshot(&stretches, &recorder.progress), false));
        }
        *self.stretches.write().unwrap_or_else(PoisonError::into_inner) = stretches;
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.stretches.read().unwrap_or_else(PoisonError::into_inner).iter().map(|stretch| stretch.bytes()).sum()
    }
}

impl Drop for Reference {
    fn drop(&mut self) {
        if let (Some(slot), Ok(stretches), Ok(recorder)) =
            (&self.slot, self.stretches.get_mut(), self.recorder.get_mut())
        {
            slot.offer(&Snapshot(stretches, &recorder.progress), true);
        }
    }
}

/// The references for the samples around one point: its own orbit, and for each phase the orbit of the critical state.
pub(super) struct Orbits {
    point: BigComplex,
    pub main: Reference,
    critical: Vec<OnceLock<Option<Reference>>>,
    /// The key of each in the store starts with it, if they are worth keeping.
    key: Option<String>,
}

impl Orbits {
    /// They have as many bits as the `point`. If it `is_own`, it is that of their only sample.
    pub fn new(setting: &Setting, point: BigComplex, is_own: bool, key: Option<String>, control: &Control) -> Self {
        let progress = Progress { step: 0, state: vec![], saved: None };
        let slot = key.as_ref().and_then(|key| control.slot(|| format!("{} {key} main", stored::VERSION)));
        Self {
            main: Reference::new(Recorder::new(setting, point.clone(), progress, is_own), slot),
            critical: setting.compiler.program.steps.iter().map(|_| OnceLock::new()).collect(),
            point,
            key,
        }
    }

    /// Its first state counts as that of the step `phase`. `None` if the critical state has no value at this point.
    pub fn critical(&self, setting: &Setting, phase: usize, control: &Control) -> Option<&Reference> {
        let reference = || {
            let program = &setting.compiler.program;
            let mut evaluation = Evaluation::new(&program.graph, &program.critical, self.point.bits());
            evaluation.set_point(&self.point);
            let progress = Progress { step: phase as u64 + 1, state: evaluation.all(&program.critical)?, saved: None };
            let slot = self.key.as_ref().and_then(|key| control.slot(|| format!("{} {key} {phase}", stored::VERSION)));
            Some(Reference::new(Recorder::new(setting, self.point.clone(), progress, false), slot))
        };
        self.critical[phase].get_or_init(reference).as_ref()
    }

    fn all(&self) -> impl Iterator<Item = &Reference> {
        self.critical.iter().filter_map(|reference| reference.get()?.as_ref()).chain([&self.main])
    }

    pub fn bytes(&self) -> usize {
        self.all().map(Reference::bytes).sum()
    }

    pub fn used_cache(&self) -> bool {
        self.all().any(|reference| reference.used_cache.load(Ordering::Relaxed))
    }
}
