//! Finding places: minibrots and their frames, dives, Misiurewicz points, the ends of rays, and good views at random.

#[cfg(feature = "cli")]
mod dive;
mod frame;
mod lowest;
#[cfg(feature = "cli")]
pub(crate) mod misiurewicz;
#[cfg(feature = "cli")]
mod onward;
mod preperiodic;
pub(crate) mod ray;
mod search;
#[cfg(feature = "cli")]
mod sight;
#[cfg(feature = "cli")]
mod unskew;
#[cfg(feature = "cli")]
pub(crate) mod wander;

#[cfg(feature = "cli")]
pub(crate) use self::dive::dive;
#[cfg(feature = "explore")]
pub(crate) use self::dive::target;
pub(crate) use self::frame::framed;
#[cfg(feature = "cli")]
pub(crate) use self::frame::part_of_the_way;
pub(crate) use self::lowest::{Sought, minibrot};
#[cfg(feature = "cli")]
pub(crate) use self::preperiodic::Repetition;
#[cfg(feature = "explore")]
pub(crate) use self::unskew::unskewed;
