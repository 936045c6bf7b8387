//! The attracting cycle that an inside sample falls into: its period, and the size of its multiplier λ.
//!
//! The orbit is compared with an *anchor*, an earlier point of it that is about as near to zero as any. If it returns
//! there to a relative distance g, the anchor is about g/(1 − |λ|) from the cycle. Once that is small, the first near
//! return gives the period. A first return alone would not do: an orbit that spirals in comes nearest after several periods.

/// How near the anchor must be to the cycle, relative to its size. f64 has that much for the smallest minis that it draws.
const SETTLED: f64 = 1.0 / 2048.0;
/// Two points that are each that near to one of the cycle's are nearer than this to one another.
const RETURNED: f64 = 4.0 * SETTLED;
/// 1 − |λ| is taken to be at least this, since for a product with a mirrored factor there is only a bound on |λ|.
const LEAST_ATTRACTION: f64 = 1e-4;

/// A place from 0 to 1 for a whole `number`, such as a period, that is as far as can be from those of the numbers before it.
#[inline(always)]
pub(crate) fn spread_out(number: f64) -> f64 {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    (number * GOLDEN_RATIO).fract()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cycle {
    /// Zero if none was found.
    pub period: f64,
    /// From 0 at a nucleus to 1 at the edge of its component.
    pub multiplier: f64,
}

impl Cycle {
    pub const UNKNOWN: Self = Self { period: 0.0, multiplier: 1.0 };

    /// As one number, for a field: the multiplier is in the fraction.
    pub fn packed(self) -> f64 {
        self.period + self.multiplier / 2.0
    }

    #[inline(always)]
    pub fn unpacked(number: f64) -> Self {
        Self { period: number.floor(), multiplier: 2.0 * (number - number.floor()) }
    }
}

/// A point of an orbit, beside the anchor.
pub(crate) struct Sighting {
    pub steps: u64,
    /// |z|² and |z − anchor|², over |anchor|². The second is infinite at another phase of a hybrid.
    pub size_squared: f64,
    pub gap_squared: f64,
    /// The square of the derivative by the anchor.
    pub slope_squared: f64,
}

pub(crate) enum Verdict {
    GoOn,
    /// This point becomes the anchor.
    Anchor,
    Found(Cycle),
}

#[derive(Clone, Copy)]
pub(crate) struct Watch {
    first_return: Option<Cycle>,
    /// The anchor is renewed once in each window of sightings, and each is twice as long as the last.
    window: u64,
    left: u64,
    /// The least size in this window, and the size that will do for the next anchor.
    least: f64,
    wanted: f64,
}

impl Watch {
    /// It anchors at its first sighting.
    pub const NEW: Self = Self { first_return: None, window: 2, left: 2, least: f64::INFINITY, wanted: f64::INFINITY };

    #[inline(always)]
    pub fn see(&mut self, Sighting { steps, size_squared, gap_squared, slope_squared }: Sighting) -> Verdict {
        if gap_squared < RETURNED * RETURNED {
            let multiplier = slope_squared.sqrt().min(1.0);
            let first = *self.first_return.get_or_insert(Cycle { period: steps as f64, multiplier });
            if gap_squared.sqrt() < SETTLED * (1.0 - multiplier).max(LEAST_ATTRACTION) {
                return Verdict::Found(first);
            }
        }
        if size_squared <= self.wanted.max(0.25) {
            *self = Self { first_return: None, left: self.window, least: f64::INFINITY, wanted: 0.0, ..*self };
            return Verdict::Anchor;
        }
        self.least = self.least.min(size_squared);
        self.left -= 1;
        if self.left == 0 {
            let window = self.window.saturating_mul(2);
            *self = Self { window, left: window, least: f64::INFINITY, wanted: 4.0 * self.least, ..*self };
        }
        Verdict::GoOn
    }
}
