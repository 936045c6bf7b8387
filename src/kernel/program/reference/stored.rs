//! A reference in the store, with all that it takes to go on from where it was.

use std::io;
use std::sync::Arc;

use super::Setting;
use super::recorder::Progress;
use super::stretch::{End, Span, Step, Stretch};
use crate::kernel::program::compile::Shape;
use crate::number::{BigComplex, BigReal, Wide, WideComplex};
use crate::system::store::{Reader, Slot, Storable, Writer};

/// It is a part of every key. Raise it when what is kept of a step changes.
pub(super) const VERSION: &str = concat!("program 1 ", env!("CARGO_PKG_VERSION"));

pub(super) struct Snapshot<'a>(pub &'a [Arc<Stretch>], pub &'a Progress);

impl Storable for Snapshot<'_> {
    fn stored_len(&self) -> u64 {
        self.0.iter().map(|stretch| stretch.bytes() as u64).sum()
    }

    fn write(&self, writer: &mut Writer) -> io::Result<()> {
        let Self(stretches, progress) = self;
        let heading = |stretch: &Arc<Stretch>| match stretch.end {
            None => [stretch.first, 0],
            Some(End::Stopped) => [stretch.first, 1],
            Some(End::Undefined) => [stretch.first, 2],
            Some(End::Loops(place)) => [stretch.first, 3 + place as u64],
        };
        writer.words(stretches, heading)?;
        for stretch in *stretches {
            writer.words(&stretch.steps, step_to_words)?;
            writer.words(&stretch.values, |value| value.to_words())?;
            let span =
                |Span { steps, values, second }: &Span| [steps.start, steps.end, values.start, values.end, *second];
            writer.words(&stretch.spans, |own| span(own).map(|index| index as u64))?;
        }
        let (saved, place, step) = progress.saved.clone().unwrap_or_default();
        writer
            .words(&[progress.step, progress.state.len() as u64, saved.len() as u64, place as u64, step], |&word| {
                [word]
            })?;
        let parts = progress.state.iter().chain(&saved).flat_map(|value| [&value.re, &value.im]);
        parts.into_iter().try_for_each(|part| writer.list(&part.to_bytes(), |&byte| [byte]))
    }
}

fn step_to_words(Step { shape, values, floor, gauges }: &Step) -> [u64; 9] {
    let [one, other] = gauges.map(|gauge| [gauge.mantissa.to_bits(), gauge.exponent as u64]);
    let [start, end] = [values.start as u64, values.end as u64];
    [shape.has_taylor.into(), shape.zeros, start, end, floor.exponent as u64, one[0], one[1], other[0], other[1]]
}

fn step_from_words([has_taylor, zeros, start, end, floor, gauges @ ..]: [u64; 9]) -> Step {
    Step {
        shape: Shape { has_taylor: has_taylor != 0, zeros },
        values: start as usize..end as usize,
        floor: Wide::new(1.0, floor as i64),
        gauges: [0, 2].map(|at| Wide { mantissa: f64::from_bits(gauges[at]), exponent: gauges[at + 1] as i64 }),
    }
}

/// `None` unless the slot has a sound reference of so many `bits`.
pub(super) fn load(slot: &dyn Slot, setting: &Setting, bits: usize) -> Option<(Vec<Arc<Stretch>>, Progress)> {
    let mut kept = None;
    let is_sound = slot.load(&mut |reader| read(reader, bits).map(|read| kept = Some(read)));
    let variables = setting.compiler.layout.variables;
    kept.filter(|(stretches, progress)| is_sound && !stretches.is_empty() && progress.state.len() == variables)
}

fn read(reader: &mut Reader, bits: usize) -> io::Result<(Vec<Arc<Stretch>>, Progress)> {
    let mut stretches = vec![];
    for [first, end] in reader.words(|heading: [u64; 2]| heading)? {
        let span = |words: [u64; 5]| {
            let [first_step, end_step, first_value, end_value, second] = words.map(|word| word as usize);
            Span { steps: first_step..end_step, values: first_value..end_value, second }
        };
        stretches.push(Arc::new(Stretch {
            first,
            steps: reader.words(step_from_words)?,
            values: reader.words(WideComplex::from_words)?,
            spans: reader.words(span)?,
            end: match end {
                0 => None,
                1 => Some(End::Stopped),
                2 => Some(End::Undefined),
                _ => Some(End::Loops(end as usize - 3)),
            },
        }));
    }
    let [step, variables, saved, place, saved_step] = reader.words(|[word]| word)?[..] else {
        return Err(io::ErrorKind::InvalidData.into());
    };
    let mut part =
        || BigReal::from_bytes(&reader.list(|[byte]| byte)?, bits).ok_or(io::Error::from(io::ErrorKind::InvalidData));
    let mut state =
        |len: u64| (0..len).map(|_| Ok(BigComplex { re: part()?, im: part()? })).collect::<io::Result<Vec<_>>>();
    let (state, saved) = (state(variables)?, state(saved)?);
    Ok((stretches, Progress { step, state, saved: (!saved.is_empty()).then_some((saved, place as usize, saved_step)) }))
}
