//! The window's picture in passes. All that is computed for the latest view of each tab is kept, so a new look iterates nothing, and a pass
//! that was cancelled goes on where it stopped.

mod columns;
mod explored;
mod grid;
mod paint;
mod pass;

use std::sync::{Arc, Mutex};

pub(super) use self::explored::Explored;
use self::explored::Lender;
pub(super) use self::grid::WINDOW_AA;
pub(super) use self::pass::Pass;
use super::jobs::in_the_background;
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel::locked;

/// A pixel that is kept takes about 250 bytes. Beside the view that is asked for, those of other tabs are kept up to so many in all.
const MOST_OTHER_PIXELS: u64 = 2_700_000;
const MOST_TABS: usize = 16;

#[derive(Default)]
pub(super) struct KeptViews {
    /// By the name of the tab, with the one that was used last at the end.
    latest: Mutex<Vec<(String, Arc<Explored>)>>,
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
    /// What its figure lacks.
    pub remarks: Vec<String>,
}

impl KeptViews {
    /// Any tab's view will do, if it is the same.
    fn kept(&self, scene: &Scene) -> Option<Arc<Explored>> {
        let suits = |explored: &&Arc<Explored>| explored.view == scene.view && explored.has_room_for(&scene.look);
        locked(&self.latest).iter().rev().map(|(_, explored)| explored).find(suits).cloned()
    }

    /// The view of `scene`, which becomes the latest of this `tab`.
    pub fn explored(&self, tab: &str, scene: &Scene, control: &Control) -> Result<Arc<Explored>> {
        let explored = match self.kept(scene) {
            Some(kept) => kept,
            None => Arc::new(Explored::new(scene, self.lender.clone(), control)?),
        };
        control.check()?;
        let mut latest = locked(&self.latest);
        let mut dropped: Vec<_> = latest.extract_if(.., |(name, _)| name == tab).collect();
        let pixels = |(_, other): &(String, Arc<Explored>)| other.view.pixels();
        while latest.len() >= MOST_TABS || latest.iter().map(pixels).sum::<u64>() > MOST_OTHER_PIXELS {
            dropped.push(latest.remove(0));
        }
        latest.push((tab.into(), explored.clone()));
        // Giving back their memory takes longer than a coarse picture.
        if dropped.iter().any(|(_, other)| !Arc::ptr_eq(other, &explored)) {
            _ = std::thread::Builder::new().spawn(move || drop(dropped));
        }
        Ok(explored)
    }

    /// `scene`, with the values that are found for it in the window. With no `tab`, that is only if it is known to be in one.
    pub fn as_shown(&self, tab: Option<&str>, scene: &Scene, control: &Control) -> Result<Scene> {
        let explored = tab.map(|tab| self.explored(tab, scene, control)).transpose()?;
        let Some(explored) = explored.or_else(|| self.kept(scene)) else { return Ok(scene.clone()) };
        Ok(Scene { figure: scene.figure.clone(), ..explored.fitted(&scene.look, control)?.0 })
    }

    /// A coarse picture has so many of the window's pixels across one `pixel` of its own.
    pub fn draw(&self, tab: &str, scene: &Scene, pass: Pass, pixel: u32, control: &Control) -> Result<Drawn> {
        let explored = self.explored(tab, scene, control)?;
        let figure = &scene.figure;
        let (scene, survey) = explored.fitted(&scene.look, control)?;
        let wanted = &explored.wanted_by(&scene);
        let iterated = match pass {
            _ if explored.best_pass(wanted) >= Some(pass) => 0,
            Pass::Fine => in_the_background(|| explored.compute_everything(wanted, control))?,
            _ => explored.compute(pass, pixel, wanted, control)?,
        };
        let pass = explored.best_pass(wanted).unwrap_or(pass);
        // A coarse picture must come at once, and has too few pixels for a figure.
        let drawing = if pass == Pass::Coarse { Arc::default() } else { explored.drawing(figure, control)? };
        let png = paint::png(&explored, pass, (&scene, &survey), &drawing, &control.silent())?;
        Ok(Drawn { png, pass, scene, iterated, is_borrowed: explored.is_borrowed, remarks: drawing.remarks.clone() })
    }
}
