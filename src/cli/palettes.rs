//! `mandel palettes`.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::Args;

use super::flags::PictureEncoding;
use super::{console, report};
use crate::output::palette_sheet;
use crate::palette::{BUILT_IN, ColorTable};
use crate::system::control::Control;
use crate::system::error::Result;

#[derive(Args)]
pub(super) struct Palettes {
    /// Write a picture of them all; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    encoding: PictureEncoding,
}

impl Palettes {
    pub fn run(self) -> Result<()> {
        if self.output.is_none() {
            return list();
        }
        let (place, options) = self.encoding.target(self.output.as_ref())?;
        report::spare_the_terminal(&place)?;
        palette_sheet::save(&options, &place, &Control::default())
    }
}

fn list() -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let in_color = !is_set("NO_COLOR") && (std::io::stdout().is_terminal() || is_set("CLICOLOR_FORCE"));
    console::allow_color_codes();
    let mut text = String::new();
    for palette in &BUILT_IN {
        text += &format!("{:11}", palette.name);
        if in_color {
            let colors: Vec<_> = ColorTable::new(&palette.palette()).swatch(40).map(|color| color.to_bytes()).collect();
            for [[r, g, b], [red, green, blue]] in colors.as_chunks().0 {
                text += &format!("\x1b[38;2;{r};{g};{b};48;2;{red};{green};{blue}m▌");
            }
            text += "\x1b[0m ";
        }
        text += &format!("{}\n", palette.about);
    }
    console::print(text)
}
