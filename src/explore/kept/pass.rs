//! The stages in which a picture sharpens.

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(in crate::explore) enum Pass {
    Coarse,
    Full,
    Antialiased,
    /// The same picture, with the data of every other look.
    Fine,
}

impl Pass {
    pub const NAMES: [(&str, Self); 4] =
        [("coarse", Self::Coarse), ("full", Self::Full), ("antialiased", Self::Antialiased), ("fine", Self::Fine)];
}
