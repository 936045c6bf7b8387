//! The engine for any formula, as a [`Program`](crate::formula::program::Program).
//!
//! No bound on the error can be known beforehand for a formula that nobody has seen. So each sample carries an estimate of its own
//! error, beside its derivative by the pixel, and one whose count that could have changed is done again with more care:
//!
//! | Try | In |
//! |---|---|
//! | 1 | A [`series`] for the first steps, then [`perturbed`] differences while f64 cannot tell pixels apart, then [`plain`] numbers; again with unlimited exponents if f64 overflows |
//! | 2 | Differences from the centre's reference, to the end |
//! | 3 | Double-doubles, which have twice the digits, unless the view is too deep for those |
//! | 4 | Differences from the reference of a cell around the sample, in ever smaller cells |
//! | 5 | The sample's own orbit in big numbers, with ever more bits |
//!
//! All of that is code for one [`machine`], which [`compile`] derives from the formula's graph.
//!
//! # Words
//!
//! | Word | Meaning |
//! |---|---|
//! | *routine* | One kind of step: the start, or one phase of a hybrid |
//! | *footprint* | How far apart the orbits of neighbouring pixels are now |
//! | *gauge* | The square of what a test measures, such as \|z\|² |
//! | *fate* | Why a sample leaves the steps that it is taking |
//! | *doubted* | The sample's error may have changed its count, so it is done again |
//! | *released* | Its footprint has grown until plain numbers resolve it, so it leaves its reference |
//! | *segment* | A run of a reference's steps, which is recorded in one go |
//! | *tag* | A sample's place in the field |

mod compile;
mod engine;
pub(super) mod exact_orbit;
mod finish;
mod machine;
pub(super) mod nucleus;
mod outline;
mod perturbed;
mod plain;
mod reference;
mod runner;
mod series;
#[cfg(test)]
mod tests;

pub(super) use self::engine::ProgramEngine;
pub(super) use self::outline::outline;
