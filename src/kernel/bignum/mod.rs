//! One orbit in big numbers: of z² + c in [`square`], and of any formula in [`fixed`].

pub(super) mod fixed;
pub(super) mod square;
