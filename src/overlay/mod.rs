//! What is drawn over a picture once it is shaded.

pub(crate) mod lettering;
pub(crate) mod trail;
