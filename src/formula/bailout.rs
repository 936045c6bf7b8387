//! When an orbit has escaped.

use crate::number::{Decimal, Point, Wide};

/// The circle beyond which an orbit has escaped.
#[derive(Clone)]
pub(crate) struct Bailout {
    /// R, rounded.
    pub radius: f64,
    /// R², exactly: a deep view can lie across the circle.
    pub squared: Decimal,
}

impl Bailout {
    /// The radius is the shortest decimal that rounds to `radius`, which is the one that was typed. An infinite one is no
    /// bailout at all: only an overflow of f64 is beyond it.
    pub fn new(radius: f64) -> Self {
        let exact =
            Decimal::from_wide(if radius.is_finite() { radius.into() } else { Wide::new(1.0, f64::MAX_EXP.into()) });
        Self { radius, squared: &exact * &exact }
    }

    /// R = max(2, |c|), for every formula. For z² + c that is the least circle from beyond which every orbit runs off.
    pub fn usual(julia: Option<&Point>) -> Self {
        let two = Self::new(2.0);
        // Most constants are well within that circle, and their digits need not be squared.
        let Some(c) = julia.filter(|c| c.to_complex().norm() > 1.999) else { return two };
        let squared = &(&c.re * &c.re) + &(&c.im * &c.im);
        if (&squared - &two.squared).is_positive() { Self { radius: c.to_complex().norm(), squared } } else { two }
    }
}
