//! A reference orbit in a [store](crate::system::store).

use std::io;

use super::Reference;
use super::history::Approach;
use super::seed::Seed;
use super::wide_step::WideStep;
use crate::number::{Wide, WideComplex};
use crate::system::simd::Isa;
use crate::system::store::{Reader, Storable, Writer};

/// Raise it when the same seed would give other values, or they would be written otherwise.
const VERSION: u32 = 4;

/// All that decides the values. How far they go is no part of it, since any orbit can be continued.
pub(super) fn key(seed: &Seed) -> String {
    let Seed { formula, phase, point, julia, bailout, from_critical_point, depth, .. } = *seed;
    let julia = julia.map_or("none".into(), ToString::to_string);
    let fused = Isa::preferred().has_fused_multiply_add();
    format!(
        "reference {VERSION}\nformula {formula:?}\nphase {phase}\npoint {point}\njulia {julia}\nbailout² {}\ncritical {from_critical_point}\n\
         depth {depth}\nfused {fused}",
        bailout.squared
    )
}

impl Storable for Reference {
    fn stored_len(&self) -> u64 {
        self.history.values.bytes_for(self.history.values.len())
            + size_of_val(&self.history.folds.parts[..]) as u64
            + (size_of_val(&self.history.wide_steps[..]) + size_of_val(&self.history.approaches[..])) as u64
            + self.head.most_bits() as u64
    }

    fn write(&self, writer: &mut Writer) -> io::Result<()> {
        self.history.values.save(writer)?;
        writer.words(&self.history.folds.parts, |part| [part.mantissa.to_bits(), part.exponent as u64])?;
        writer.words(&self.history.wide_steps, |&WideStep { index, z, margin }| {
            let [re, im, exponent] = z.to_words();
            let Wide { mantissa, exponent: margin_exponent } =
                margin.unwrap_or(Wide { mantissa: f64::NAN, exponent: 0 });
            [index as u64, re, im, exponent, mantissa.to_bits(), margin_exponent as u64]
        })?;
        writer.words(&self.history.approaches, |approach| [approach.index as u64, approach.log2_ratio as u64])?;
        writer.words(self.history.last.as_slice(), |&last| [last as u64])?;
        self.head.save(writer)
    }
}

impl Reference {
    /// This orbit, which has no steps yet, with those that the store has.
    pub(super) fn loaded(&self) -> Option<Self> {
        let slot = self.slot.as_ref()?;
        let mut loaded = Self { is_from_cache: true, ..self.clone() };
        slot.load(&mut |reader| loaded.read(reader)).then_some(loaded)
    }

    fn read(&mut self, reader: &mut Reader) -> io::Result<()> {
        self.history.values.load(reader)?;
        self.history.folds.parts = reader
            .words(|[mantissa, exponent]| Wide { mantissa: f64::from_bits(mantissa), exponent: exponent as i64 })?;
        self.history.wide_steps = reader.words(|[index, re, im, exponent, margin, margin_exponent]| {
            let margin = Wide { mantissa: f64::from_bits(margin), exponent: margin_exponent as i64 };
            let z = WideComplex::from_words([re, im, exponent]);
            WideStep { index: index as usize, z, margin: (!margin.mantissa.is_nan()).then_some(margin) }
        })?;
        self.history.approaches =
            reader.words(|[index, ratio]| Approach { index: index as usize, log2_ratio: ratio as i64 })?;
        self.history.last = reader.words(|[last]| last as usize)?.pop();
        self.head.load(reader)
    }
}
