//! The kinds of sight that walks go toward.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Spiral,
    Embedded,
    Minibrot,
    Folded,
    /// Any stretch of the set's edge.
    Detail,
    /// A whole Julia set, whose constant is in the view.
    Julia,
}

impl Kind {
    pub const NAMES: [(&str, Self); 6] = [
        ("spiral", Self::Spiral),
        ("embedded", Self::Embedded),
        ("minibrot", Self::Minibrot),
        ("folded", Self::Folded),
        ("detail", Self::Detail),
        ("julia", Self::Julia),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub(super) fn needs_minibrots(self) -> bool {
        matches!(self, Self::Embedded | Self::Minibrot | Self::Folded)
    }
}
