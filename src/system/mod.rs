//! What every layer stands on: errors, progress, memory, the cache, threads, the processor's instructions, and text as it is saved.

pub(crate) mod binary;
#[cfg(any(test, feature = "cli"))]
pub(crate) mod cache;
pub(crate) mod control;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod parallel;
pub(crate) mod simd;
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line has a store"))]
pub(crate) mod store;
pub(crate) mod text;
