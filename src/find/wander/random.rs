//! Random numbers that depend on no order of work.

use fastrand::Rng;

/// Those for the use of `seed` that has this `number`.
pub(super) fn random_numbers(seed: u64, number: u64) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(number).u64(..))
}
