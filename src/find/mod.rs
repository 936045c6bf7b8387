//! Finding places: minibrots and their frames, dives, Misiurewicz points, the ends of rays, and good views at random.

mod dive;
mod frame;
mod goal;
mod lowest;
mod misiurewicz;
mod onward;
mod preperiodic;
pub(crate) mod ray;
mod search;
mod sight;
mod unskew;
pub(crate) mod wander;

#[cfg(feature = "explore")]
pub(crate) use self::dive::target;
pub(crate) use self::frame::framed;
#[cfg(feature = "explore")]
pub(crate) use self::frame::part_of_the_way;
pub(crate) use self::goal::{Discovery, Goal, Pointed};
pub(crate) use self::lowest::{Sought, minibrot};
pub(crate) use self::misiurewicz::Required;
#[cfg(feature = "cli")]
pub(crate) use self::preperiodic::Repetition;
#[cfg(feature = "explore")]
pub(crate) use self::unskew::unskewed;
