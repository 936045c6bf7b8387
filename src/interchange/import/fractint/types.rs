//! Those of Fractint's types that are in our family.

use std::ops::RangeInclusive;

use crate::formula::{DEGREES, USUAL_POWER};
use crate::number::Decimal;

pub(super) struct Type {
    /// In our spelling.
    pub step: &'static str,
    /// Its one power, or those that its third parameter may give.
    powers: RangeInclusive<u32>,
    /// For a Julia set, the constant and the view that it has unless the file gives others.
    pub julia: Option<&'static str>,
    pub corners: &'static str,
    /// By how much its counts are below ours. In the parameter plane it starts from z(1) = c, and `julia` counts likewise.
    pub lag: u8,
}

pub(super) fn named(name: &str) -> Option<Type> {
    let mandel = Type { step: "mandelbrot", powers: 2..=2, julia: None, corners: "-2/2/-1.5/1.5", lag: 1 };
    Some(match name.to_lowercase().as_str() {
        "mandel" | "mandelfp" => Type { corners: "-2.5/1.5/-1.5/1.5", ..mandel },
        "julia" | "juliafp" => Type { julia: Some("0.3,0.6"), ..mandel },
        "mandel4" => Type { powers: 4..=4, ..mandel },
        "julia4" => Type { powers: 4..=4, julia: Some("0.6,0.55"), lag: 0, ..mandel },
        "manzpower" => Type { powers: DEGREES, ..mandel },
        "julzpower" => Type { powers: DEGREES, julia: Some("0.3,0.6"), lag: 0, ..mandel },
        // It is mirrored, so that its masts are up.
        "burning-ship" => Type { step: "conj(abs(z))^p + c", powers: 2..=5, corners: "-2.5/1.5/-1.2/1.8", ..mandel },
        _ => return None,
    })
}

impl Type {
    /// `None` if the `parameters` give one that is complex, fractional or out of range.
    pub fn power(&self, parameters: &[Decimal]) -> Option<u32> {
        if self.powers.start() == self.powers.end() {
            return Some(*self.powers.start());
        }
        let power = parameters.get(2).map_or(Some(USUAL_POWER), |power| power.to_u64()?.try_into().ok())?;
        let is_real = parameters.get(3).is_none_or(|imaginary| *imaginary == Decimal::default());
        (is_real && self.powers.contains(&power)).then_some(power)
    }
}
