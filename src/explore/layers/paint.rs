//! From kept samples to a PNG. Antialiasing is the renderer's own, so the window shows what `--aa 2` draws.

use std::ops::Range;

use rayon::prelude::*;

use super::grid::{Grid, Need};
use super::{Explored, Pass};
use crate::explore::routes::WINDOW_AA;
use crate::kernel::Field;
use crate::output::{Format, Options, Subject};
use crate::render::antialias::{self, Source};
use crate::render::{self, BandPlan, Workspace, with_workspace};
use crate::scene::{Scene, Tone};
use crate::shade::{self, PixelScale, Shader, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

struct Kept<'a> {
    explored: &'a Explored,
    need: Need,
}

fn emptied(field: &mut Field) -> &mut Field {
    field.columns_mut().into_iter().for_each(Vec::clear);
    field
}

impl Kept<'_> {
    /// These `rows` of a grid, without a `margin` on every side.
    fn read(&self, grid: &Grid, rows: Range<u32>, margin: usize, field: &mut Field) {
        let field = emptied(field);
        rows.for_each(|row| grid.append(row as usize + margin, margin..grid.width - margin, self.need, field));
    }
}

impl Source for Kept<'_> {
    fn width(&self) -> usize {
        self.explored.view.width as usize
    }

    fn centers(&self, rows: Range<u32>, workspace: &mut Workspace, _: &Control) -> Result<()> {
        self.read(&self.explored.centers, rows.start..rows.end + 2, 0, &mut workspace.band.field);
        Ok(())
    }

    fn cells(&self, cells: &[(u32, u32)], _: u32, workspace: &mut Workspace, _: &Control) -> Result<()> {
        let field = emptied(&mut workspace.extra.field);
        for &(column, row) in cells {
            self.explored.quarters.append(row as usize, column as usize..column as usize + 1, self.need, field);
        }
        Ok(())
    }
}

/// `scene` has been fitted to `survey`, and `explored` has what `pass` needs for it.
pub(super) fn png(
    explored: &Explored,
    pass: Pass,
    scene: &Scene,
    survey: &Survey,
    control: &Control,
) -> Result<Vec<u8>> {
    let look = &scene.look;
    let kept = Kept { explored, need: Need::of(look) };
    let shader = Shader::new(look, Tone::new(look, survey), PixelScale::still(scene.height()), false);
    let coarse = explored.coarse.get().filter(|_| pass == Pass::Coarse);
    let mut painted = scene.clone();
    if let Some(coarse) = coarse {
        painted.view.width = coarse.width as u32;
        painted.view.height = coarse.height() as u32;
    }
    let options = Options::new(Format::Png);
    let encoder = options.encoder(Subject { scene: &painted, survey, embedded: false });
    let is_antialiased = pass >= Pass::Antialiased;
    let paint = |job: &BandPlan, workspace: &mut Workspace| {
        workspace.band.rows = job.rows.clone();
        workspace.band.alpha.clear();
        if is_antialiased {
            antialias::fill(&kept, &shader, WINDOW_AA, look.is_transparent, workspace, control)?;
        }
        let band = &mut workspace.band;
        if !is_antialiased {
            kept.read(
                coarse.unwrap_or(&explored.centers),
                job.rows.clone(),
                usize::from(coarse.is_none()),
                &mut band.field,
            );
            shader.shade(&band.field, &mut band.pixels);
            if look.is_transparent {
                band.add_alpha();
            }
        }
        let mut pieces = vec![(band.rows.start, encoder.encode(band))];
        if let Some(mirror) = &job.mirror {
            mirror.reflect_colors(band, painted.width() as usize);
            pieces.push((band.rows.start, encoder.encode(band)));
        }
        Ok(pieces)
    };
    let jobs = render::jobs(&painted.view, is_antialiased, coarse.is_none() && shade::is_symmetric(look));
    let pieces = jobs.par_iter().with_max_len(1).map(|job| with_workspace(|workspace| paint(job, workspace)));
    let mut pieces = pieces.collect::<Result<Vec<_>>>()?.concat();
    pieces.sort_by_key(|&(row, _)| row);
    let mut png = vec![];
    encoder.assemble(&mut png, &mut |take| pieces.iter().try_for_each(|(_, piece)| take(piece)))?;
    Ok(png)
}
