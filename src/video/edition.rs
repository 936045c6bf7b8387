//! What each version of an unfinished video's state means.

use crate::render::probe::Judging;
use crate::scene::{Creases, Outline, Scene};

/// The way of making a video that its state's version stands for. Add one when the same settings would give other
/// frames or other parts: a video is finished as it was begun.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Edition {
    /// The `auto` values come from the census alone, and no checksums were recorded.
    First = 1,
    /// The default look has no outline.
    Second = 2,
    /// A dive of few frames is probed at few views, and at its own size, and has one limit throughout.
    Third = 3,
    /// A dive has the stretch and the skew of its end all the way.
    Fourth = 4,
    /// A keyframe has its samples evenly and is resampled sharply, a fast dive shares none, and a draft is
    /// encoded as slowly as any film. Creases are sharp, the need for an outline is judged for the whole picture, and that of
    /// the last view may come in one doubling.
    Fifth = 5,
    Current = 6,
}

impl Edition {
    pub fn of_version(version: u64) -> Self {
        [Self::First, Self::Second, Self::Third, Self::Fourth, Self::Fifth]
            .into_iter()
            .find(|&edition| edition as u64 == version)
            .unwrap_or(Self::Current)
    }

    /// `scene`, with the default look of this edition.
    pub(super) fn defaults_for(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        if matches!(self, Self::First | Self::Second) && scene.look.outline == Outline::WhereNeeded {
            scene.look.outline = Outline::OFF;
        }
        if self <= Self::Fifth {
            scene.look.creases = Creases::Sharp;
        }
        scene
    }

    pub(super) fn judging(self) -> Judging {
        if self > Self::Fifth { Judging::ByRegion } else { Judging::TheWhole }
    }

    /// With fewer frames a doubling, each has keyframes of its own.
    pub(super) fn fewest_frames_a_shared_key(self) -> f64 {
        if self > Self::Fifth { 1.2 } else { 2.0 }
    }

    /// How many views on the way are probed at most, for a film of so many frames.
    pub(super) fn most_stations(self, frames: u64) -> u64 {
        if self >= Self::Fourth { u64::MAX } else { frames / 4 + 1 }
    }
}
