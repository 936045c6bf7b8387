//! What an engine can be asked for beside the counts. Each channel is a column of a field, and any can be had together.
//!
//! A channel that is *gathered* gets a value from every step of an orbit. It is one file here, and a line in the list below.

pub(super) mod angle;
pub(crate) mod basin;
pub(super) mod cycle;
pub(super) mod distance;
pub(super) mod gatherer;
mod stripes;
mod sums;
mod trap;
mod triangle;

use std::ops::BitOr;

use fearless_simd::Simd;

use self::gatherer::{Fold, Gatherer, LastStep, Visit};
use super::lanes::{Mask, Reals, splat};
use crate::number::Matrix;

macro_rules! channels {
    ($($module:ident::$gatherer:ident,)*) => {
        /// One number of each sample. Those that are gathered come first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Channel {
            $($gatherer,)*
            /// See [`angle`].
            Angle,
            /// The two parts of the [`distance`].
            DistanceX,
            DistanceY,
            /// See [`basin`].
            Basin,
            /// The packed [`Cycle`](cycle::Cycle) of a sample that is inside. The others are of those that escape.
            Cycle,
            /// From here on they are the [readings](Self::is_a_reading). z at the step that ends the orbit.
            LastX,
            LastY,
            /// z at the limit, of a sample that is inside.
            RestX,
            RestY,
            /// The least |z|² after any step that has not ended the orbit, and the number of that step.
            Closest,
            ClosestStep,
            /// |z|² after the first step.
            First,
            /// The latest |z|² of such a step that is under the proximity, as a share of it; or 0.
            Near,
            /// The length of those steps.
            Path,
            /// Which axis z first came within the proximity of: 1 for the imaginary one, 2 for the real one, or 0.
            Crossing,
            /// How many steps after the first z had its slope again, or 0.
            Trail,
        }

        impl Channel {
            pub const GATHERED: &[Self] = &[$(Self::$gatherer),*];
            pub const ALL: &[Self] = &[
                $(Self::$gatherer,)* Self::Angle, Self::DistanceX, Self::DistanceY, Self::Basin, Self::Cycle, Self::LastX, Self::LastY,
                Self::RestX, Self::RestY, Self::Closest, Self::ClosestStep, Self::First, Self::Near, Self::Path,
                Self::Crossing, Self::Trail,
            ];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$gatherer => $module::$gatherer::NAME,)*
                    Self::Angle => "angle",
                    Self::DistanceX => "distance-x",
                    Self::DistanceY => "distance-y",
                    Self::Basin => "basin",
                    Self::Cycle => "cycle",
                    Self::LastX => "last-x",
                    Self::LastY => "last-y",
                    Self::RestX => "rest-x",
                    Self::RestY => "rest-y",
                    Self::Closest => "closest",
                    Self::ClosestStep => "closest-step",
                    Self::First => "first",
                    Self::Near => "near",
                    Self::Path => "path",
                    Self::Crossing => "crossing",
                    Self::Trail => "trail",
                }
            }

            /// As [`Gatherer::SKIPPED_SHARE`], and infinite for one that is not gathered.
            pub fn skipped_share(self) -> f64 {
                match self {
                    $(Self::$gatherer => $module::$gatherer::SKIPPED_SHARE,)*
                    _ => f64::INFINITY,
                }
            }

            /// Whether it is a mean over the whole orbit. At depth, that varies only in its last digits.
            pub fn is_a_mean(self) -> bool {
                false $(|| self == Self::$gatherer && $module::$gatherer::FOLD == Fold::Mean)*
            }
        }

        /// Those that have been asked for. Which they are is looked up at each step, since a loop for each combination would
        /// multiply the time of a build.
        #[derive(Clone, Copy, Default)]
        pub(crate) struct Gatherers {
            $($module: Option<$module::$gatherer>,)*
        }

        impl Gatherers {
            /// `heights` are the offsets of one picture's height to the right and up.
            pub fn new(channels: Channels, heights: Matrix) -> Self {
                Self { $($module: channels.has(Channel::$gatherer).then(|| Gatherer::new(heights)),)* }
            }

            /// Calls `work` with these. Where there is only one, that is known to the compiler, and a loop in `work` is a tenth
            /// quicker. It is compiled again for each.
            #[inline(always)]
            pub fn specialized(self, mut work: impl FnMut(Self)) {
                let count = 0 $(+ usize::from(self.$module.is_some()))*;
                $(if let (Some(gatherer), 1) = (self.$module, count) {
                    return work(Self { $module: Some(gatherer), ..Self::default() });
                })*
                work(self)
            }

            /// Takes a step into the `tallies`, in the lanes that are `going`, or else in all.
            #[inline(always)]
            pub fn gather<S: Simd>(&self, tallies: &mut Tallies<S>, visit: &Visit<S>, going: Option<Mask<S>>) {
                $(if let Some(gatherer) = &self.$module {
                    gatherer.gather(&mut tallies[Channel::$gatherer as usize], visit, going);
                })*
            }

            /// Turns the `tallies` of orbits that have escaped into the channels' values.
            #[inline(always)]
            pub fn finish<S: Simd>(&self, tallies: &mut Tallies<S>, last: &LastStep<S>) {
                $(if let Some(gatherer) = &self.$module {
                    gatherer.finish(&mut tallies[Channel::$gatherer as usize], last);
                })*
            }
        }
    };
}

channels! {
    stripes::Stripes,
    trap::Trap,
    triangle::Triangle,
}

pub(crate) const TALLIES: usize = Channel::GATHERED.len();
/// So many channels, from the first, are filled by every engine.
pub(crate) const COMMON: usize = Channel::Cycle as usize + 1;

impl Channel {
    /// Whether it is one that Fractint's colours take of an orbit. Only the engine for any formula fills those, and it does so for
    /// the inside too.
    pub fn is_a_reading(self) -> bool {
        self as usize >= COMMON
    }
}

/// What a vector of orbits has gathered so far, by channel.
pub(crate) type Tallies<S> = [Reals<S>; TALLIES];

#[inline(always)]
pub(crate) fn empty_tallies<S: Simd>(simd: S) -> Tallies<S> {
    [splat(simd, 0.0); TALLIES]
}

/// What to compute: the counts, and a set of channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Channels(u32);

impl Channels {
    /// The counts and the smooth counts alone.
    pub const COUNTS: Self = Self(0);
    pub const DISTANCE: Self = Self::COUNTS.with(Channel::DistanceX).with(Channel::DistanceY);
    /// All but the readings.
    pub const COMMON: Self = Self((1 << COMMON) - 1);
    pub const LAST: Self = Self::COUNTS.with(Channel::LastX).with(Channel::LastY);
    pub const REST: Self = Self::COUNTS.with(Channel::RestX).with(Channel::RestY);

    pub const fn with(self, channel: Channel) -> Self {
        Self(self.0 | 1 << channel as u32)
    }

    pub const fn without(self, channel: Channel) -> Self {
        Self(self.0 & !(1 << channel as u32))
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

    /// Those of them that are gathered.
    pub const fn gathered(self) -> Self {
        Self(self.0 & ((1 << TALLIES) - 1))
    }

    pub const fn readings(self) -> Self {
        Self(self.0 & !Self::COMMON.0)
    }

    pub fn need_every_step(self) -> bool {
        self.gathered() != Self::COUNTS
    }

    /// Whether a sample that escapes has nothing but its counts. Those are the same in a mirror.
    pub fn are_counts_outside(self) -> bool {
        self.without(Channel::Cycle) == Self::COUNTS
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
