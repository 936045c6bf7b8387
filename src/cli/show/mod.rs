//! `--show`: a picture in the terminal, by the best means that the terminal has.

#[cfg(unix)]
mod attributes;
mod protocols;
mod terminal;

use self::terminal::Terminal;
use super::console;
use crate::output::{Depth, Format, Options, Prepared, Report};
use crate::palette::{LinearLight, to_light, to_pixel};
use crate::render::{Band, Threads};
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;

/// The size at which a picture of this size fits `terminal`.
fn fitted(terminal: &Terminal, scene: &Scene) -> (u32, u32) {
    let width = f64::from(scene.width());
    let height = f64::from(scene.height());
    let (across, down) = terminal.room();
    let scale = (f64::from(across) / width).min(f64::from(down) / height).min(1.0);
    (((width * scale) as u32).max(1), ((height * scale) as u32).max(1))
}

/// Renders `scene` at the size of the terminal, and draws it. `lender` is the same picture at another size.
pub(super) fn scene(scene: &Scene, lender: Option<&Prepared>, control: &Control) -> Result<Report> {
    let terminal = Terminal::detect();
    let mut small = scene.clone();
    let mut rgb = vec![];
    (small.view.width, small.view.height) = fitted(&terminal, scene);
    small.look.aa = small.look.aa.max(3);
    small.look.is_transparent = false;
    let report =
        Prepared::new(&small, &Options::new(Format::Raw), lender, control)?.write(&mut rgb, &Threads, control)?;
    console::print(protocols::draw(&terminal, &rgb, &report.scene)?)?;
    Ok(report)
}

/// Shrinks a picture to the size of the terminal as its bands go by.
pub(super) struct Thumbnail {
    terminal: Terminal,
    full: (usize, usize),
    small: Scene,
    sums: Vec<(LinearLight, f32)>,
}

impl Thumbnail {
    pub fn new(scene: &Scene) -> Self {
        let terminal = Terminal::detect();
        let mut small = scene.clone();
        (small.view.width, small.view.height) = fitted(&terminal, scene);
        small.look.is_transparent = false;
        let sums = vec![Default::default(); small.view.pixels() as usize];
        Self { terminal, full: (scene.width() as usize, scene.height() as usize), small, sums }
    }

    pub fn add(&mut self, band: &Band) {
        let width = self.small.width() as usize;
        let height = self.small.height() as usize;
        for (pixels, row) in band.pixels.chunks(self.full.0).zip(band.rows.clone()) {
            for (column, &pixel) in pixels.iter().enumerate() {
                let (sum, count) =
                    &mut self.sums[row as usize * height / self.full.1 * width + column * width / self.full.0];
                sum.iter_mut().zip(to_light(pixel)).for_each(|(sum, light)| *sum += light);
                *count += 1.0;
            }
        }
    }

    pub fn draw(self) -> Result<()> {
        let pixels = self.sums.iter().map(|(sum, count)| to_pixel(sum.map(|sum| sum / count))).collect();
        let band = Band { rows: 0..self.small.height(), pixels, ..Band::default() };
        console::print(protocols::draw(
            &self.terminal,
            &Depth::new(&self.small, 8).bytes(&band, u16::to_be_bytes),
            &self.small,
        )?)
    }
}
