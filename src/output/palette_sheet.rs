//! One picture of all the built-in palettes: for each a view, its ring of colours, and its name.

use super::{Destination, Options, Place, Subject, encode_whole};
use crate::number::Complex;
use crate::overlay::lettering;
use crate::palette::{BUILT_IN, Pixel, Table, to_light, to_pixel};
use crate::render::{Band, Order};
use crate::scene::{Key, Settings};
use crate::shade::Precision;
use crate::system::control::Control;
use crate::system::error::{Result, refuse};

const COLUMNS: usize = 4;
/// In pixels.
const VIEW: (usize, usize) = (300, 170);
const RING: usize = 16;
const NAME: usize = 22;
const GAP: usize = 12;
const PAPER: Pixel = [0xf6f6, 0xf5f5, 0xf2f2];

pub(crate) fn save(options: &Options, place: &Place, control: &Control) -> Result<()> {
    if !options.format.is_picture() {
        refuse!("the palettes make a picture, which {} is not; use png", options.format.name());
    }
    let cell = (VIEW.0 + GAP, VIEW.1 + RING + NAME + GAP);
    let width = COLUMNS * cell.0 + GAP;
    let height = BUILT_IN.len().div_ceil(COLUMNS) * cell.1 + GAP;
    let sheet = Settings::default().set(Key::Size, format_args!("{width}x{height}")).apply(None)?;
    options.check(&sheet)?;
    let destination = Destination::open(place)?;
    let mut pixels = vec![PAPER; width * height];
    for (index, built_in) in BUILT_IN.iter().enumerate() {
        let corner = (GAP + index / COLUMNS * cell.1) * width + GAP + index % COLUMNS * cell.0;
        for (row, line) in card(built_in.name, control)?.chunks(VIEW.0).enumerate() {
            pixels[corner + row * width..][..VIEW.0].copy_from_slice(line);
        }
    }
    let band = Band { rows: 0..sheet.height(), pixels, ..Band::default() };
    let subject = Subject { scene: &sheet, survey: &Default::default(), embedded: false };
    destination.write_all(&encode_whole(&band, options, subject)?, control)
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
    let ring: Vec<_> = Table::new(&scene.look.palette).swatch(VIEW.0).map(|color| color.0).collect();
    pixels.extend(ring.repeat(RING));
    pixels.extend((0..NAME * VIEW.0).map(|at| {
        let point = Complex::new((at % VIEW.0) as f64 + 0.5, (at / VIEW.0) as f64 - 1.0);
        let cover = lettering::cover(name, NAME as f64 - 2.0, point);
        to_pixel(to_light(PAPER).map(|light| light * (1.0 - cover).powi(2)))
    }));
    Ok(pixels)
}
