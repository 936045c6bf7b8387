//! A reference in the store, with all that it takes to go on from where it was.

use std::io;
use std::sync::Arc;

use super::ViewContext;
use super::recorder::{OrbitState, SavedState};
use super::segment::{RecordedStep, ReferenceEnd, Segment, Span};
use crate::kernel::program::compile::StepShape;
use crate::number::{BigComplex, BigReal, Wide, WideComplex};
use crate::system::store::{Reader, Slot, Storable, Writer};

/// It is a part of every key. Raise it when what is kept of a step changes.
pub(super) const VERSION: &str = concat!("program 1 ", env!("CARGO_PKG_VERSION"));

pub(super) struct Snapshot<'a>(pub &'a [Arc<Segment>], pub &'a OrbitState);

impl Storable for Snapshot<'_> {
    fn stored_len(&self) -> u64 {
        self.0.iter().map(|segment| segment.bytes() as u64).sum()
    }

    fn write(&self, writer: &mut Writer) -> io::Result<()> {
        let Self(segments, progress) = self;
        let heading = |segment: &Arc<Segment>| match segment.end {
            None => [segment.first, 0],
            Some(ReferenceEnd::Stopped) => [segment.first, 1],
            Some(ReferenceEnd::Undefined) => [segment.first, 2],
            Some(ReferenceEnd::Loops(place)) => [segment.first, 3 + place as u64],
        };
        writer.words(segments, heading)?;
        for segment in *segments {
            writer.words(&segment.steps, step_to_words)?;
            writer.words(&segment.values, |value| value.to_words())?;
            let span =
                |Span { steps, values, second }: &Span| [steps.start, steps.end, values.start, values.end, *second];
            writer.words(&segment.spans, |own| span(own).map(|index| index as u64))?;
        }
        let SavedState { state: saved, segment: place, step } = progress.saved.clone().unwrap_or_default();
        writer
            .words(&[progress.step, progress.state.len() as u64, saved.len() as u64, place as u64, step], |&word| {
                [word]
            })?;
        let parts = progress.state.iter().chain(&saved).flat_map(|value| [&value.re, &value.im]);
        parts.into_iter().try_for_each(|part| writer.list(&part.to_bytes(), |&byte| [byte]))
    }
}

fn step_to_words(RecordedStep { shape, values, floor, gauges }: &RecordedStep) -> [u64; 9] {
    let [one, other] = gauges.map(|gauge| [gauge.mantissa.to_bits(), gauge.exponent as u64]);
    let [start, end] = [values.start as u64, values.end as u64];
    [shape.has_taylor.into(), shape.zeros, start, end, floor.exponent as u64, one[0], one[1], other[0], other[1]]
}

fn step_from_words([has_taylor, zeros, start, end, floor, gauges @ ..]: [u64; 9]) -> RecordedStep {
    RecordedStep {
        shape: StepShape { has_taylor: has_taylor != 0, zeros },
        values: start as usize..end as usize,
        floor: Wide::new(1.0, floor as i64),
        gauges: [0, 2].map(|at| Wide { mantissa: f64::from_bits(gauges[at]), exponent: gauges[at + 1] as i64 }),
    }
}

/// `None` unless the slot has a sound reference of so many `bits`.
pub(super) fn load(slot: &dyn Slot, context: &ViewContext, bits: usize) -> Option<(Vec<Arc<Segment>>, OrbitState)> {
    let mut kept = None;
    let is_sound = slot.load(&mut |reader| read(reader, bits).map(|read| kept = Some(read)));
    let variables = context.compiler.layout.variables;
    kept.filter(|(segments, progress)| is_sound && !segments.is_empty() && progress.state.len() == variables)
}

fn read(reader: &mut Reader, bits: usize) -> io::Result<(Vec<Arc<Segment>>, OrbitState)> {
    let mut segments = vec![];
    for [first, end] in reader.words(|heading: [u64; 2]| heading)? {
        let span = |words: [u64; 5]| {
            let [first_step, end_step, first_value, end_value, second] = words.map(|word| word as usize);
            Span { steps: first_step..end_step, values: first_value..end_value, second }
        };
        segments.push(Arc::new(Segment {
            first,
            steps: reader.words(step_from_words)?,
            values: reader.words(WideComplex::from_words)?,
            spans: reader.words(span)?,
            end: match end {
                0 => None,
                1 => Some(ReferenceEnd::Stopped),
                2 => Some(ReferenceEnd::Undefined),
                _ => Some(ReferenceEnd::Loops(end as usize - 3)),
            },
        }));
    }
    let [step, variables, saved, place, saved_step] = reader.words(|[word]| word)?[..] else {
        return Err(io::ErrorKind::InvalidData.into());
    };
    let mut part =
        || BigReal::from_bytes(&reader.list(|[byte]| byte)?, bits).ok_or(io::Error::from(io::ErrorKind::InvalidData));
    let mut read_state =
        |len: u64| (0..len).map(|_| Ok(BigComplex { re: part()?, im: part()? })).collect::<io::Result<Vec<_>>>();
    let state = read_state(variables)?;
    let saved = SavedState { state: read_state(saved)?, segment: place as usize, step: saved_step };
    Ok((segments, OrbitState { step, state, saved: (!saved.state.is_empty()).then_some(saved) }))
}
