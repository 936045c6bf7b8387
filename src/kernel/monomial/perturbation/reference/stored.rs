//! A reference orbit in the [cache](crate::system::cache).

use std::io;

use super::{Approach, Reference, Seed, WideStep};
use crate::number::{Wide, WideComplex};
use crate::system::cache::{Cache, Reader, Writer};
use crate::system::simd::Isa;

/// Raise it when the same seed would give other values, or they would be written otherwise.
const VERSION: u32 = 3;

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

impl Reference {
    /// `fresh` has the seed of the orbit, and no steps.
    pub(super) fn load(fresh: &Self, cache: &Cache) -> Option<Self> {
        cache.load(fresh.key.as_ref()?, |reader| Self::read(fresh.clone(), reader))
    }

    pub(super) fn save(&self, cache: &Cache) {
        let len = self.values.bytes_for(self.values.len())
            + size_of_val(&self.folds.parts[..]) as u64
            + (size_of_val(&self.wide_steps[..]) + size_of_val(&self.approaches[..])) as u64
            + self.head.most_bits() as u64;
        if let Some(key) = &self.key {
            cache.store(key, len, |writer| self.write(writer));
        }
    }

    fn write(&self, writer: &mut Writer) -> io::Result<()> {
        self.values.save(writer)?;
        writer.words(&self.folds.parts, |part| [part.mantissa.to_bits(), part.exponent as u64])?;
        writer.words(&self.wide_steps, |&WideStep { index, z, margin }| {
            let [re, im, exponent] = z.to_words();
            let Wide { mantissa, exponent: margin_exponent } =
                margin.unwrap_or(Wide { mantissa: f64::NAN, exponent: 0 });
            [index as u64, re, im, exponent, mantissa.to_bits(), margin_exponent as u64]
        })?;
        writer.words(&self.approaches, |approach| [approach.index as u64, approach.log2_ratio as u64])?;
        writer.words(self.last.as_slice(), |&last| [last as u64])?;
        self.head.save(writer)
    }

    fn read(mut self, reader: &mut Reader) -> io::Result<Self> {
        self.values.load(reader)?;
        self.folds.parts = reader
            .words(|[mantissa, exponent]| Wide { mantissa: f64::from_bits(mantissa), exponent: exponent as i64 })?;
        self.wide_steps = reader.words(|[index, re, im, exponent, margin, margin_exponent]| {
            let margin = Wide { mantissa: f64::from_bits(margin), exponent: margin_exponent as i64 };
            let z = WideComplex::from_words([re, im, exponent]);
            WideStep { index: index as usize, z, margin: (!margin.mantissa.is_nan()).then_some(margin) }
        })?;
        self.approaches =
            reader.words(|[index, ratio]| Approach { index: index as usize, log2_ratio: ratio as i64 })?;
        self.last = reader.words(|[last]| last as usize)?.pop();
        self.head.load(reader)?;
        self.is_from_cache = true;
        Ok(self)
    }
}
