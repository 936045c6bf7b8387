//! What an engine can be asked for beside the counts. Each channel is a column of a field, and any can be had together.
//!
//! A *texture* is a column too. It is *gathered*: it gets a value from every step of an orbit. Each of its patterns is one file here.

pub(super) mod angle;
pub(crate) mod basin;
mod curvature;
pub(super) mod cycle;
pub(super) mod distance;
mod gatherer;
mod gatherers;
pub(super) mod means;
pub(super) mod picture;
mod slope;
mod stripes;
pub(super) mod texture;
mod trap;
mod triangle;
pub(super) mod visit;
mod written_out;

use std::ops::BitOr;

pub(crate) use self::gatherers::{Gatherers, LookedUp, has_a_memory};
pub(crate) use self::visit::{TALLIES, Tallies, empty_tallies};
pub(crate) use self::written_out::{Gather, GatheringLoop};

macro_rules! channels {
    ($($(#[$attribute:meta])* $channel:ident $name:literal,)*) => {
        /// One number of each sample.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Channel {
            $($(#[$attribute])* $channel,)*
        }

        impl Channel {
            pub const ALL: &[Self] = &[$(Self::$channel),*];

            /// A stored field has the channel by this name, so it must not change.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

channels! {
    /// See [`angle`].
    Angle "angle",
    /// The two parts of the [`distance`].
    DistanceX "distance-x",
    DistanceY "distance-y",
    /// See [`basin`].
    Basin "basin",
    /// The packed [`Cycle`](cycle::Cycle) of a sample that is inside. The others so far are of those that escape.
    Cycle "cycle",
    /// From here to the trail they are the [readings](Self::is_a_reading). z at the step that ends the orbit.
    LastX "last-x",
    LastY "last-y",
    /// z at the limit, of a sample that is inside.
    RestX "rest-x",
    RestY "rest-y",
    /// The least |z|² after any step that has not ended the orbit, and the number of that step.
    Closest "closest",
    ClosestStep "closest-step",
    /// |z|² after the first step.
    First "first",
    /// The latest |z|² of such a step that is under the proximity, as a share of it; or 0.
    Near "near",
    /// The length of those steps.
    Path "path",
    /// Which axis z first came within the proximity of: 1 for the imaginary one, 2 for the real one, or 0.
    Crossing "crossing",
    /// How many steps after the first z had its slope again, or 0.
    Trail "trail",
    /// How the orbit of a sample that is inside [falls](super::composite::fall) into its cycle. Where on that it lands, from 0 to 1,
    /// or −1 if that is not known; and how many rings away from it the sample is.
    Lobe "lobe",
    Ring "ring",
    /// The direction away from the set, with the creases of folds rounded off. No engine has it, since it comes from the whole picture.
    DownhillX "downhill-x",
    DownhillY "downhill-y",
}

/// What stands for the last z of an orbit that meets a pole or overflows: 2⁶⁴, which can still be coloured.
pub(crate) const LAST_Z_BEYOND: f64 = (1u128 << 64) as f64;

/// So many channels, from the first, are filled by every engine.
pub(crate) const COMMON: usize = Channel::Cycle as usize + 1;

impl Channel {
    /// Whether it is one that Fractint's colours take of an orbit. Only the engine for any formula fills those, and it does so for
    /// the inside too.
    pub fn is_a_reading(self) -> bool {
        Channels::READINGS.has(self)
    }
}

/// What to compute: the counts, a set of channels, and perhaps the textures that the engine was prepared for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Channels(u32);

impl Channels {
    /// The counts and the smooth counts alone.
    pub const COUNTS: Self = Self(0);
    pub const DISTANCE: Self = Self::COUNTS.with(Channel::DistanceX).with(Channel::DistanceY);
    pub const TEXTURES: Self = Self(1 << Channel::ALL.len());
    /// Those that every engine has, with the textures.
    #[cfg(any(test, feature = "explore"))]
    pub const COMMON: Self = Self(((1 << COMMON) - 1) | Self::TEXTURES.0);
    const READINGS: Self = Self((2 << Channel::Trail as u32) - (1 << COMMON));
    pub const LAST: Self = Self::COUNTS.with(Channel::LastX).with(Channel::LastY);
    pub const REST: Self = Self::COUNTS.with(Channel::RestX).with(Channel::RestY);
    pub const FALL: Self = Self::COUNTS.with(Channel::Lobe).with(Channel::Ring);
    pub const DOWNHILL: Self = Self::COUNTS.with(Channel::DownhillX).with(Channel::DownhillY);

    pub const fn with(self, channel: Channel) -> Self {
        Self(self.0 | 1 << channel as u32)
    }

    pub const fn without(self, channel: Channel) -> Self {
        Self(self.0 & !(1 << channel as u32))
    }

    pub const fn less(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub const fn has(self, channel: Channel) -> bool {
        self.0 >> channel as u32 & 1 == 1
    }

    pub const fn covers(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Channel> {
        Channel::ALL.iter().copied().filter(move |&channel| self.has(channel))
    }

    pub const fn readings(self) -> Self {
        Self(self.0 & Self::READINGS.0)
    }

    pub fn need_every_step(self) -> bool {
        self.covers(Self::TEXTURES)
    }

    /// Those of them that a sample has if it escapes.
    pub fn outside(self) -> Self {
        self.without(Channel::Cycle).less(Self::FALL)
    }

    /// Whether a sample that escapes has nothing but its counts. Those are the same in a mirror.
    pub fn are_counts_outside(self) -> bool {
        self.outside() == Self::COUNTS
    }
}

impl BitOr for Channels {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Channel> for Channels {
    fn from_iter<I: IntoIterator<Item = Channel>>(channels: I) -> Self {
        channels.into_iter().fold(Self::COUNTS, Self::with)
    }
}
