//! How fast orbits run off, which is what makes a count continuous.
//!
//! Far out, c no longer matters, and a step takes log |z| to degree·log |z| + log gain. With an offset for each phase,
//! the *height* h = log₂ |z|² + offset is simply multiplied by the degree. So h/D, with D the product of all degrees so
//! far, is the same wherever along the orbit it is read, and the smooth count is its logarithm:
//!
//! ```text
//! smooth = 1 + (log₂ D − log₂ h + log₂ log₂ R²) / (the mean of log₂ degree)
//! ```
//!
//! For z² + c at step m, that is m + 1 − log₂(ln |z| / ln R).

use super::Monomial;

/// An orbit is far out once log₂ |f(z)|² is above this. Leaving out c then moves a smooth count by under 10⁻⁴.
const FAR_BITS: f64 = 32.0;
/// No step is taken in f64 that could bring log₂ |f(z)|² above this.
const MOST_BITS: f64 = 800.0;

/// What is needed to finish an orbit that is at one phase.
#[derive(Clone, Copy, Default)]
pub(crate) struct PhaseEnding {
    /// The |z|² above which it is far out. That is beyond the bailout circle, unless f64 could not get there.
    pub far: f64,
    pub height_offset: f64,
    /// At step m, log₂ D is m + this, times the mean of log₂ degree.
    pub count_offset: f64,
    /// log₂ of the greatest height at which it can first be far out at this phase.
    pub log_top: f64,
    /// 1 over how far log₂ of the least such height is below that.
    pub per_log_height: f64,
}

pub(crate) struct Potential {
    /// By phase.
    pub endings: Vec<PhaseEnding>,
    /// 1 over the mean of log₂ degree.
    pub steps_a_doubling: f64,
    /// log₂ log₂ R², with R at least 2.
    pub log_bailout_height: f64,
    /// The |z|² up to which every step can be taken in f64.
    pub safe: f64,
}

impl Monomial {
    pub fn potential(&self, bailout_squared: f64) -> Potential {
        let steps = self.steps();
        let phases = self.phases();
        let degree = |phase: usize| f64::from(steps[phase].degree);
        let gain_bits = |phase: usize| 2.0 * steps[phase].gain.log2();
        let safe_bits = |phase: usize| (MOST_BITS - gain_bits(phase).max(0.0)) / degree(phase);
        let mut endings = vec![PhaseEnding::default(); phases];
        // Each offset follows from the next, with at most half of that one's error.
        for phase in (0..phases).rev().cycle().take(phases + f64::MANTISSA_DIGITS as usize) {
            let next = endings[self.phase_after(phase)].height_offset;
            endings[phase].height_offset = (next + gain_bits(phase)) / degree(phase);
        }
        let mean = (0..phases).map(|phase| degree(phase).log2()).sum::<f64>() / phases as f64;
        for (phase, ending) in endings.iter_mut().enumerate() {
            let beyond_c = (FAR_BITS - gain_bits(phase)) / degree(phase);
            let high = FAR_BITS / degree(phase) - ending.height_offset;
            ending.far = beyond_c.max(high).exp2().max(bailout_squared).min(safe_bits(phase).exp2());
            ending.count_offset = (0..phase).map(|earlier| degree(earlier).log2() / mean - 1.0).sum();
        }
        let log_height = |ending: PhaseEnding| (ending.far.log2() + ending.height_offset).log2();
        for before in 0..phases {
            let log_top = log_height(endings[before]) + degree(before).log2();
            let ending = &mut endings[self.phase_after(before)];
            ending.log_top = log_top;
            ending.per_log_height = 1.0 / (log_top - log_height(*ending)).max(f64::EPSILON);
        }
        let safe = (0..phases).map(safe_bits).fold(f64::INFINITY, f64::min).exp2();
        let log_bailout_height = bailout_squared.max(4.0).log2().log2();
        Potential { endings, steps_a_doubling: 1.0 / mean, log_bailout_height, safe }
    }
}
