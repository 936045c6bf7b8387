//! `mandel looks`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{PictureEncoding, SceneSource};
use super::running::Run;
use super::{console, report};
use crate::output;
use crate::output::sheet::{Sheet, SheetGrid};
use crate::render::{Order, Renderer};
use crate::scene::{Key, LOOKS, Scene};
use crate::shade::Precision;
use crate::system::error::{Result, refuse};

const COLUMNS: usize = 4;
/// The longer side of each picture, and its antialiasing, unless they are given.
const SIDE: u32 = 480;
const AA: u32 = 3;

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel looks
  mandel looks seahorse.png -o looks.png
  mandel looks --julia -0.8,0.156 --palette viridis --size 640x360 -o looks.jpg")]
pub(super) struct Looks {
    #[command(flatten)]
    source: SceneSource,
    /// Write a picture of this view in each look; --size is that of each
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    encoding: PictureEncoding,
    #[command(flatten)]
    run: Run,
}

impl Looks {
    pub fn run(self) -> Result<()> {
        let flags = &self.source.flags.0;
        if flags.has(Key::Look) {
            refuse!("--look chooses one look, and this shows them all; use `mandel render`");
        }
        if self.output.is_some() {
            return self.draw();
        }
        if self.source.file.is_some() || Key::ALL.iter().any(|&key| flags.has(key)) {
            refuse!("a view is for the picture of all the looks; name that with -o");
        }
        if self.run.json {
            let looks: Vec<_> =
                LOOKS.iter().map(|look| serde_json::json!({"name": look.name, "about": look.about})).collect();
            return console::print(format!("{}\n", serde_json::Value::from(looks)));
        }
        console::print(LOOKS.iter().map(|look| format!("{:15}{}\n", look.name, look.about)).collect::<String>())
    }

    fn draw(&self) -> Result<()> {
        let console = self.run.start()?;
        let flags = &self.source.flags.0;
        let mut scene = self.source.scene(&console)?;
        if ![Key::Size, Key::Width, Key::Height].into_iter().any(|key| flags.has(key)) {
            let longer = u64::from(scene.width().max(scene.height()));
            let scaled = |side: u32| ((u64::from(side * SIDE) + longer / 2) / longer).max(1) as u32;
            (scene.view.width, scene.view.height) = (scaled(scene.width()), scaled(scene.height()));
        }
        scene.look.aa = if flags.has(Key::Aa) { scene.look.aa } else { AA };
        let (place, options) = self.encoding.target(self.output.as_ref())?;
        report::spare_the_terminal(&place)?;
        let width = scene.width() as usize;
        let height = scene.height() as usize;
        let mut sheet =
            Sheet::open(SheetGrid::contact(LOOKS.len(), COLUMNS, (width, height)), scene.look.dpi, &options, &place)?;
        let control = &console.control.silent();
        let mut earlier: Option<Renderer> = None;
        for (number, look) in LOOKS.iter().enumerate() {
            console.control.progress("looks", number as f64 / LOOKS.len() as f64)?;
            let mut own =
                Scene { view: earlier.as_ref().map_or(&scene, |earlier| &earlier.scene).view.clone(), ..scene.clone() };
            flags.clone().set(Key::Look, look.name).apply_look(&mut own.look)?;
            let lender = earlier.as_ref().map(Renderer::engine);
            let renderer =
                output::with_its_figure(Order { lender, ..Order::colors(&own, Precision::Sixteen) }, control)?;
            sheet.paste(number, &renderer.gather(control, |band| band.pixels.clone())?, width);
            sheet.name(number, look.name);
            earlier = Some(renderer);
        }
        sheet.save(control)?;
        match self.run.json {
            true => report::print_beside(serde_json::json!({"output": place.path.to_string_lossy()}), Some(&place)),
            false => Ok(()),
        }
    }
}
