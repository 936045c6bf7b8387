//! Where a sheet goes, and the drawing of its pictures.

use std::path::PathBuf;

use serde_json::json;

use crate::cli::console::Console;
use crate::cli::flags::PictureEncoding;
use crate::cli::report;
use crate::cli::running::Run;
use crate::output::sheet::{Sheet, SheetGrid, on_paper};
use crate::output::{self, Options, Place};
use crate::palette::{Color, Picture, Pixel};
use crate::render::{Band, Order};
use crate::scene::{Key, Scene, Settings};
use crate::shade::Precision;
use crate::system::control::Control;
use crate::system::error::{Result, quoted};
use crate::system::parallel;

/// That of each picture, and its antialiasing, unless they are given.
pub(in crate::cli) const USUAL_SIZE: (u32, u32) = (320, 180);
pub(super) const USUAL_AA: u32 = 2;
/// The flags that are for the sheet, and for none of its scenes.
pub(in crate::cli) const SIZING: [Key; 4] = [Key::Size, Key::Width, Key::Height, Key::Dpi];

pub(in crate::cli) struct SheetItem {
    pub name: String,
    pub content: Content,
}

pub(in crate::cli) enum Content {
    /// At the size that it is drawn.
    Scene(Box<Scene>),
    Picture(Picture),
    /// An entry that cannot be drawn.
    Nothing,
}

/// That of each picture, if the flags give one.
pub(in crate::cli) fn size_of_each(flags: &Settings) -> Result<Option<(u32, u32)>> {
    [Key::Size, Key::Width, Key::Height].into_iter().any(|key| flags.has(key)).then(|| flags.size()).transpose()
}

/// Those of the `flags` that are for each scene.
pub(in crate::cli) fn for_each_picture(flags: &Settings) -> Settings {
    let mut settings = flags.clone();
    SIZING.into_iter().for_each(|key| settings.remove(key));
    if !settings.has(Key::Aa) {
        settings.set(Key::Aa, USUAL_AA);
    }
    settings
}

impl Content {
    /// Its pixels, and how many there are to a row.
    fn draw(&self, control: &Control) -> Result<(Vec<Pixel>, usize)> {
        let opaque = |Band { pixels, alpha, .. }: &Band| {
            let alphas =
                alpha.iter().map(|&alpha| f32::from(alpha) / f32::from(u16::MAX)).chain(std::iter::repeat(1.0));
            pixels.iter().zip(alphas).map(|(&pixel, alpha)| on_paper(pixel, alpha)).collect()
        };
        let from_bytes = |&[red, green, blue, alpha]: &[u8; 4]| {
            on_paper(Color::from_bytes([red, green, blue]).0, f32::from(alpha) / 255.0)
        };
        Ok(match self {
            Self::Scene(scene) => {
                let renderer = output::with_its_figure(Order::colors(scene, Precision::Sixteen), control)?;
                (renderer.gather(control, opaque)?, scene.width() as usize)
            }
            Self::Picture(picture) => (picture.pixels.iter().map(from_bytes).collect(), picture.width),
            Self::Nothing => (vec![], 1),
        })
    }
}

pub(in crate::cli) struct SheetTarget {
    place: Place,
    options: Options,
    dpi: Option<f64>,
    is_named: bool,
    prints_json: bool,
}

impl SheetTarget {
    pub fn new(encoding: &PictureEncoding, path: Option<&PathBuf>, flags: &Settings, run: &Run) -> Result<Self> {
        let (place, options) = encoding.target(path)?;
        report::spare_the_terminal(&place)?;
        place.check()?;
        let mut look = Default::default();
        flags.apply_look(&mut look)?;
        Ok(Self {
            options: options.near(&place),
            place,
            dpi: look.dpi,
            is_named: path.is_some(),
            prints_json: run.json,
        })
    }

    /// Each of the `items` has room for this `size`. Without `columns`, the sheet is about as wide as a screen is.
    pub fn contact_sheet(
        &self,
        items: &[SheetItem],
        (width, height): (u32, u32),
        columns: Option<usize>,
        console: &Console,
    ) -> Result<()> {
        const SHAPE: f64 = 1.5;
        let usual_columns = (items.len() as f64 * SHAPE * f64::from(height) / f64::from(width)).sqrt().ceil() as usize;
        let columns = columns.unwrap_or(usual_columns).min(items.len());
        let sheet = self.open(SheetGrid::contact(items.len(), columns, (width as usize, height as usize)), None)?;
        self.fill(sheet, items, console)
    }

    pub(super) fn open(&self, grid: SheetGrid, dpi: Option<f64>) -> Result<Sheet<'_>> {
        Sheet::open(grid, self.dpi.or(dpi), &self.options, &self.place)
    }

    /// Draws the `items` into their cells, and writes the file.
    pub(super) fn fill(&self, mut sheet: Sheet, items: &[SheetItem], console: &Console) -> Result<()> {
        /// So many are drawn side by side, and then pasted.
        const AT_ONCE: usize = 64;
        let control = &console.control;
        let grid = sheet.grid;
        let draw = |SheetItem { name, content }: &SheetItem| {
            content.draw(&control.silent()).map_err(|error| error.at(quoted(name)))
        };
        for (first, group) in (0..).step_by(AT_ONCE).zip(items.chunks(AT_ONCE)) {
            control.progress("sheet", first as f64 / items.len() as f64)?;
            let pictures = parallel::try_map(group, draw)?;
            for (number, (pixels, width)) in (first..).zip(pictures) {
                sheet.paste(number, &pixels, width);
                sheet.name(number, &items[number].name);
            }
        }
        sheet.save(control)?;
        if !self.is_named {
            console.name_the_file(&self.place.path);
        }
        if !self.prints_json {
            return Ok(());
        }
        let names: Vec<_> = items.iter().map(|item| &item.name).collect();
        let line = json!({"output": self.place.path.to_string_lossy(), "columns": grid.columns, "rows": grid.rows, "labels": names});
        report::print_beside(line, Some(&self.place))
    }
}
