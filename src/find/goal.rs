//! What a user can ask to have found, and the scene that shows it.

use super::dive::dive;
use super::frame::part_of_the_way;
use super::lowest::{Sought, minibrot};
use super::misiurewicz::{self, Required};
use super::preperiodic::{Preperiodic, Repetition};
use super::ray::{self, Landing};
use crate::kernel::Nucleus;
use crate::number::{Angle, Point};
use crate::scene::{Scene, View};
use crate::system::control::Control;
use crate::system::error::{Error, Result, quoted, refuse};

/// `way` is the share of the way to a minibrot's frame at which the scene stops.
pub(crate) enum Goal {
    Minibrot {
        sought: Sought,
        way: f64,
    },
    /// The minibrot in plain sight or under the pointer; or from the frame of one, a smaller one.
    Dive {
        way: f64,
    },
    Misiurewicz(Required),
    /// Where the external ray at this angle lands.
    Landing(Angle),
}

/// The view that is searched, and the position in it that the user has pointed at.
pub(crate) struct Pointed {
    pub view: View,
    pub pointer: Option<(f64, f64)>,
}

impl Pointed {
    /// At the middle of the pixel that has this position.
    pub fn at(view: View, x: f64, y: f64) -> Result<Self> {
        let View { width, height, .. } = view;
        if !(0.0..f64::from(width)).contains(&x) || !(0.0..f64::from(height)).contains(&y) {
            refuse!("'{x},{y}' is outside the picture, which is {width}x{height}");
        }
        Ok(Self { view, pointer: Some((x.floor() + 0.5, y.floor() + 0.5)) })
    }
}

pub(crate) enum Discovery {
    Nucleus(Nucleus),
    Misiurewicz(Preperiodic),
    /// With the ray's angle, and how that repeats as it is doubled.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Landing(Landing, Angle, Repetition),
}

fn centered_on(point: &Point, scene: &Scene) -> Scene {
    let mut moved = scene.clone();
    moved.view.center = point.clone();
    moved.reopen();
    moved
}

fn follow_a_ray(view: &View, angle: &Angle, control: &Control) -> Result<(Landing, Repetition)> {
    if !view.formula.is_quadratic() {
        refuse!("--angle: external rays are those of z^2+c, and the formula is {}", quoted(view.formula.text()));
    }
    let Some(repetition) = ray::repetition(angle) else {
        refuse!("--angle: it takes more than the limit of {} doublings to come to an angle again", ray::MOST_DOUBLINGS)
    };
    let Some(landing) = ray::landing(view, angle, control)? else {
        return Err(Error::failure(
            "the ray could not be followed to its end; in a Julia set that is not connected, it may have none",
        ));
    };
    Ok((landing, repetition))
}

impl Goal {
    /// The minibrot of this `period`, if one is given. Otherwise a `way` or a pointer asks for a dive, and neither for the lowest period.
    pub fn for_a_minibrot(period: Option<u64>, way: Option<f64>, has_a_pointer: bool) -> Self {
        let is_a_dive = way.is_some() || has_a_pointer;
        let way = way.unwrap_or(1.0);
        match period {
            Some(period) => Self::Minibrot { sought: Sought::Period(period), way },
            None if is_a_dive => Self::Dive { way },
            None => Self::Minibrot { sought: Sought::Lowest, way },
        }
    }

    /// What is found, and `scene` moved to show it.
    pub fn reach(self, scene: &Scene, pointed: &Pointed, control: &Control) -> Result<(Discovery, Scene)> {
        scene.view.require_flat("find")?;
        let Pointed { view, pointer } = pointed;
        let toward = |nucleus: Nucleus, way: f64| {
            let shown = part_of_the_way(scene, &nucleus, way)?;
            Ok((Discovery::Nucleus(nucleus), shown))
        };
        match self {
            Self::Minibrot { sought, way } => toward(minibrot(view, sought, control)?, way),
            Self::Dive { way } => toward(dive(view, *pointer, control)?, way),
            Self::Misiurewicz(required) => {
                let found = misiurewicz::find(view, required, *pointer, control)?;
                let shown = centered_on(&found.point, scene);
                Ok((Discovery::Misiurewicz(found), shown))
            }
            Self::Landing(angle) => {
                let (landing, repetition) = follow_a_ray(view, &angle, control)?;
                let shown = centered_on(&landing.point, scene);
                Ok((Discovery::Landing(landing, angle, repetition), shown))
            }
        }
    }
}
