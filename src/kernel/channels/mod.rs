//! What can be computed of an orbit beside its count, one file each.

pub(super) mod cycle;
pub(super) mod trap;
