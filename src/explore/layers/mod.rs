//! The window's picture in passes. All that is computed for the latest view is kept, so a new look iterates nothing, and a pass
//! that was cancelled goes on where it stopped.

mod explored;
mod grid;
mod paint;
mod pass;
mod wanted;

use std::sync::{Arc, Mutex};

pub(super) use self::explored::Explored;
use self::explored::Lender;
pub(super) use self::grid::WINDOW_AA;
pub(super) use self::pass::Pass;
use super::jobs::{in_the_background, locked};
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;

#[derive(Default)]
pub(super) struct Layers {
    latest: Mutex<Option<Arc<Explored>>>,
    lender: Lender,
}

pub(super) struct Drawn {
    pub png: Vec<u8>,
    /// Perhaps a better one than was asked for.
    pub pass: Pass,
    /// With its `auto` values found.
    pub scene: Scene,
    /// How many samples had to be computed.
    pub iterated: usize,
    /// Whether the view started on the reference orbit of an earlier one.
    pub is_borrowed: bool,
}

impl Layers {
    fn kept(&self, scene: &Scene) -> Option<Arc<Explored>> {
        locked(&self.latest)
            .clone()
            .filter(|explored| explored.view == scene.view && explored.has_room_for(&scene.look))
    }

    /// The view of `scene`, which becomes the latest.
    pub fn explored(&self, scene: &Scene, control: &Control) -> Result<Arc<Explored>> {
        if let Some(kept) = self.kept(scene) {
            return Ok(kept);
        }
        let explored = Arc::new(Explored::new(scene, self.lender.clone(), control)?);
        control.check()?;
        let earlier = locked(&self.latest).replace(explored.clone());
        // Giving back its memory takes longer than a coarse picture.
        _ = std::thread::Builder::new().spawn(move || drop(earlier));
        Ok(explored)
    }

    /// `scene`, with the values that were found for it if it is in the window.
    pub fn as_shown(&self, scene: &Scene, control: &Control) -> Result<Scene> {
        self.kept(scene).map_or(Ok(scene.clone()), |explored| {
            Ok(Scene { figure: scene.figure.clone(), ..explored.fitted(&scene.look, control)?.0 })
        })
    }

    /// A coarse picture has so many of the window's pixels across one `pixel` of its own.
    pub fn draw(&self, scene: &Scene, pass: Pass, pixel: u32, control: &Control) -> Result<Drawn> {
        let explored = self.explored(scene, control)?;
        let (scene, survey) = explored.fitted(&scene.look, control)?;
        let wanted = &explored.wanted_by(&scene);
        let iterated = match pass {
            _ if explored.best_pass(wanted) >= Some(pass) => 0,
            Pass::Fine => in_the_background(|| explored.compute_everything(wanted, control))?,
            _ => explored.compute(pass, pixel, wanted, control)?,
        };
        let pass = explored.best_pass(wanted).unwrap_or(pass);
        let png = paint::png(&explored, pass, &scene, &survey, &control.silent())?;
        Ok(Drawn { png, pass, scene, iterated, is_borrowed: explored.is_borrowed })
    }
}
