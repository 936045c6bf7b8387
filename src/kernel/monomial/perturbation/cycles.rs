//! The [cycles](crate::kernel::channels::cycle) of inside samples. An orbit starts a wave at each near pass to zero, so the heads of
//! its waves are where it is watched.

use fearless_simd::Simd;

use super::columns::{self, DELTA, DERIVATIVE, EARLIER_STEPS, SAMPLE};
use crate::kernel::channels::Channel;
use crate::kernel::channels::cycle::{Cycle, Sighting, Verdict, Watch};
use crate::kernel::lanes::table::{Table, untag};
use crate::kernel::monomial::batch::Batch;
use crate::kernel::monomial::mode::Mode;
use crate::number::{Complex, Wide, WideComplex};

/// At an anchor the derivative is set to 2 to this power. What each step adds to it is then lost in rounding, so it is the
/// derivative by the anchor.
const SWAMPING_EXPONENT: i64 = 1 << 36;
/// A limit of a few periods is enough for a picture, but not for its cycles to settle. They get so many times the limit;
/// or the fewer, once they have had enough waves for a multiplier within a hundredth of 1.
const MOST_LIMITS: f64 = 64.0;
const FEWEST_LIMITS: f64 = 4.0;
const MANY_WAVES: u64 = 2048;

#[derive(Clone, Copy)]
pub(super) struct Watched {
    watch: Watch,
    anchor: WideComplex,
    /// The step of the anchor, once there is one.
    step: Option<u64>,
}

impl Watched {
    pub const NEW: Self =
        Self { watch: Watch::NEW, anchor: WideComplex { mantissa: Complex::ONE, exponent: 0 }, step: None };
}

/// Before wave `number`, takes the samples whose cycles are known out of `live`, and writes those.
pub(super) fn watch<S: Simd, M: Mode>(simd: S, number: u64, live: &mut Table, all: &mut [Watched], batch: &mut Batch) {
    let mut len = live.len;
    let most_steps = batch.rules.limit * if number < MANY_WAVES { MOST_LIMITS } else { FEWEST_LIMITS };
    let mut rows = live.rows(simd);
    for row in (0..len).rev() {
        let sample = untag(rows.get(SAMPLE, row));
        let Watched { watch, anchor, step } = &mut all[sample - batch.range.start];
        let z = DELTA.get(&rows, row);
        let now = rows.get(EARLIER_STEPS, row) as u64;
        let steps = now - step.unwrap_or(0);
        let size = anchor.abs().max(Wide::new(1.0, -SWAMPING_EXPONENT));
        let relative_squared = |value: WideComplex| (value.abs() / size).to_f64().powi(2);
        let is_same_phase = step.is_some() && batch.rules.formula.phase_of(steps) == 0;
        let derivative = DERIVATIVE.get(&rows, row).abs();
        let sighting = Sighting {
            steps,
            size_squared: relative_squared(z),
            gap_squared: if is_same_phase { relative_squared(z + *anchor * -Complex::ONE) } else { f64::INFINITY },
            slope_squared: (derivative * Wide::new(1.0, -SWAMPING_EXPONENT)).to_f64().powi(2),
        };
        let cycle = match watch.see(sighting) {
            Verdict::Found(cycle) => cycle,
            _ if now as f64 >= most_steps => Cycle::UNKNOWN,
            Verdict::GoOn => continue,
            Verdict::Anchor => {
                *anchor = z;
                *step = Some(now);
                DERIVATIVE.set(&mut rows, row, WideComplex { mantissa: Complex::ONE, exponent: SWAMPING_EXPONENT });
                continue;
            }
        };
        batch.field[Channel::Cycle][sample] = cycle.packed();
        len -= 1;
        rows.copy_row(len, row, columns::in_use::<M>());
    }
    live.len = len;
}
