//! One picture of all the built-in palettes: for each a view, its ring of colours, and its name.

use super::sheet::{Sheet, SheetGrid};
use super::{Options, Place};
use crate::palette::{BUILT_IN, ColorTable, Pixel};
use crate::render::Order;
use crate::scene::{Key, Settings};
use crate::shade::Precision;
use crate::system::control::Control;
use crate::system::error::Result;

const COLUMNS: usize = 4;
/// In pixels.
const VIEW: (usize, usize) = (300, 170);
const RING: usize = 16;

pub(crate) fn save(options: &Options, place: &Place, control: &Control) -> Result<()> {
    let mut sheet =
        Sheet::open(SheetGrid::contact(BUILT_IN.len(), COLUMNS, (VIEW.0, VIEW.1 + RING)), None, options, place)?;
    for (number, built_in) in BUILT_IN.iter().enumerate() {
        sheet.paste(number, &card(built_in.name, control)?, VIEW.0);
        sheet.name(number, built_in.name);
    }
    sheet.save(control)
}

/// The rows of one palette's part of the sheet.
fn card(name: &str, control: &Control) -> Result<Vec<Pixel>> {
    let mut settings = Settings::default();
    settings
        .set(Key::Center, "-0.1592,1.0335")
        .set(Key::Zoom, 70)
        .set(Key::Size, format_args!("{}x{}", VIEW.0, VIEW.1));
    let scene = settings.set(Key::Palette, name).set(Key::Outline, 1).set(Key::Aa, 4).apply(None)?;
    let mut pixels =
        Order::colors(&scene, Precision::Sixteen).prepare(control)?.gather(control, |band| band.pixels.clone())?;
    let ring: Vec<_> = ColorTable::new(&scene.look.palette).swatch(VIEW.0).map(|color| color.0).collect();
    pixels.extend(ring.repeat(RING));
    Ok(pixels)
}
