//! What a count is bent by before it is divided by the cycle.

use std::fmt::{self, Display};

use super::logmap::FractintCurve;
use super::value::{list, show, within};
use crate::system::error::{Result, quoted, refuse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Linear,
    /// n → knee·ln(1 + (n − start)/knee) above `start`, and n − start below it.
    Log {
        start: f64,
        knee: f64,
    },
    /// n → the number of its colour in Fractint.
    Fractint(FractintCurve),
}

impl Curve {
    /// The first version of the scene's format that can hold it.
    pub(super) fn since(self) -> u64 {
        match self {
            Self::Linear | Self::Log { .. } => 1,
            Self::Fractint(FractintCurve { lag: 0, logmap: Some(_) }) => 2,
            Self::Fractint(_) => 6,
        }
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("linear") {
            return Ok(Self::Linear);
        }
        if let Some(curve) = FractintCurve::parse(text)? {
            return Ok(Self::Fractint(curve));
        }
        let [start, knee] = list(text, "START,KNEE", |text| within(text, -1e16..=1e16))?;
        if knee < 1e-30 {
            refuse!("the knee in {} must be above zero", quoted(text));
        }
        Ok(Self::Log { start, knee })
    }
}

impl Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Linear => f.write_str("linear"),
            Self::Log { start, knee } => write!(f, "{},{}", show(start), show(knee)),
            Self::Fractint(map) => map.fmt(f),
        }
    }
}
