//! What only the tests and the fuzzer use.

#[cfg(feature = "explore")]
pub mod fuzzing;
#[cfg(test)]
mod layout;
#[cfg(test)]
mod support;

#[cfg(test)]
pub(crate) use self::support::*;
