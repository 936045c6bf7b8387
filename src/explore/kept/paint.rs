//! From kept samples to a PNG, by the renderer. So the window shows what `--aa 2` draws.

use std::ops::Range;

use super::columns::KeptColumns;
use super::explored::Explored;
use super::grid::{Grid, WINDOW_AA};
use super::pass::Pass;
use crate::kernel::{Channels, Field, Texture};
use crate::output::{self, Format, Options, Subject};
use crate::overlay::{self, Drawing};
use crate::render::{Renderer, Source, Threads, Workspace};
use crate::scene::Scene;
use crate::shade::{Precision, Shader, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

/// The samples of a pass.
struct Kept<'a> {
    centers: &'a Grid,
    quarters: &'a Grid,
    /// The rows and columns of `centers` that are beyond each edge.
    margin: usize,
    wanted: &'a KeptColumns,
    textures: &'a [Texture],
}

impl Kept<'_> {
    fn emptied<'a>(&self, field: &'a mut Field) -> &'a mut Field {
        field.resize(0, self.wanted.channels, self.textures);
        field
    }
}

impl Source for Kept<'_> {
    fn width(&self) -> usize {
        self.centers.width - 2 * self.margin
    }

    fn channels(&self) -> Channels {
        self.wanted.channels
    }

    /// A coarse picture, which has no margin, has not quite the shape of its view.
    fn may_be_mirrored(&self) -> bool {
        self.margin > 0
    }

    fn centers(&self, rows: Range<i64>, margin: i32, workspace: &mut Workspace, _: &Control) -> Result<()> {
        let field = self.emptied(&mut workspace.band.field);
        let left_out = self.margin - margin as usize;
        for row in rows.map(|row| (row + self.margin as i64) as usize) {
            self.centers.append(row, left_out..self.centers.width - left_out, self.wanted, field);
        }
        Ok(())
    }

    fn cells(&self, cells: &[(u32, u32)], _: u32, workspace: &mut Workspace, _: &Control) -> Result<()> {
        let field = self.emptied(&mut workspace.extra.field);
        for &(column, row) in cells {
            self.quarters.append(row as usize, column as usize..column as usize + 1, self.wanted, field);
        }
        Ok(())
    }
}

/// `scene` has been fitted to `survey`, and `explored` has what `pass` needs for it.
pub(super) fn png(
    explored: &Explored,
    pass: Pass,
    (scene, survey): (&Scene, &Survey),
    drawing: &Drawing,
    control: &Control,
) -> Result<Vec<u8>> {
    let wanted = &explored.wanted_by(scene);
    let textures = &wanted.all_textures();
    let mut kept = Kept { centers: &explored.centers, quarters: &explored.quarters, margin: 1, wanted, textures };
    let mut painted = scene.clone();
    painted.look.aa = if pass >= Pass::Antialiased { WINDOW_AA } else { 1 };
    if let Some(coarse) = explored.coarse.get().filter(|_| pass == Pass::Coarse) {
        kept = Kept { centers: coarse, margin: 0, ..kept };
        painted.view.width = coarse.width as u32;
        painted.view.height = coarse.height() as u32;
    }
    let shader = Shader::for_still(&scene.look, survey, scene.height(), Precision::Eight);
    let mut renderer = Renderer::new(painted, kept, Some(shader));
    overlay::paint(drawing, &mut renderer);
    let options = Options::new(Format::Png);
    let encoder = options.encoder(Subject::new(&renderer.scene, survey, false));
    let mut png = vec![];
    output::stream(&renderer, &*encoder, &mut png, &Threads, control)?;
    Ok(png)
}
