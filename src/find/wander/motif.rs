//! What a walk may go toward.

use std::str::FromStr;

use crate::scene::value;
use crate::system::error::Error;

/// What a view from [`Job::wander`](crate::Job::wander) shows.
///
/// ```
/// assert_eq!("spiral".parse::<mandel::Motif>()?, mandel::Motif::Spiral);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motif {
    /// A spiral, seen from its middle.
    Spiral,
    /// An embedded Julia set, which lies between one minibrot and another in its filaments.
    Embedded,
    /// A small copy of the whole set.
    Minibrot,
    /// A shape that is doubled on the way to a minibrot.
    Folded,
    /// Any stretch of the set's edge.
    Detail,
    /// A whole Julia set, whose constant is in the view.
    Julia,
}

impl Motif {
    pub(crate) const NAMES: [(&str, Self); 6] = [
        ("spiral", Self::Spiral),
        ("embedded", Self::Embedded),
        ("minibrot", Self::Minibrot),
        ("folded", Self::Folded),
        ("detail", Self::Detail),
        ("julia", Self::Julia),
    ];

    /// As `mandel wander --kind` takes it.
    ///
    /// ```
    /// assert_eq!(mandel::Motif::Folded.name(), "folded");
    /// ```
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub(super) fn needs_minibrots(self) -> bool {
        matches!(self, Self::Embedded | Self::Minibrot | Self::Folded)
    }
}

impl FromStr for Motif {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        value::choice(name.trim(), &Self::NAMES)
    }
}
