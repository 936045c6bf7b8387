//! `mandel places`.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Map, Value, json};

use super::console;
use super::flags::{PictureEncoding, SceneFlags};
use super::running::Run;
use super::sheet::{self, Content, SheetItem};
use crate::scene::{Key, NamedPlace, PLACES, SettingGroup};
use crate::system::error::{Result, refuse};

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel places
  mandel render --place elephant-valley -o elephants.png
  mandel places --size 64x36 --aa 1 -o places.png")]
pub(super) struct Places {
    /// Write a picture of them all; --size is that of each
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: SceneFlags<true, true, false>,
    #[command(flatten)]
    encoding: PictureEncoding,
    #[command(flatten)]
    run: Run,
}

fn described(place: &NamedPlace) -> Value {
    let NamedPlace { name, title, group, about, credit, settings } = place;
    let settings: Map<_, _> = settings.iter().map(|(key, text)| (key.name().into(), text.as_str().into())).collect();
    json!({"name": name, "title": title, "group": group, "about": about, "credit": credit, "scene": settings})
}

fn listed(group: &[NamedPlace]) -> String {
    let width = PLACES.iter().map(|place| place.name.len()).max().unwrap_or(0);
    let line = |place: &NamedPlace| format!("  {:width$}  {}\n", place.name, place.described());
    format!("{}\n{}", group[0].group, group.iter().map(line).collect::<String>())
}

impl Places {
    pub fn run(self) -> Result<()> {
        let flags = &self.flags.0;
        let given = || Key::ALL.iter().filter(|&&key| flags.has(key));
        if let Some(key) = given().find(|key| key.group() == SettingGroup::View && !sheet::SIZING.contains(key)) {
            refuse!(
                "--{} is for one view, and this shows all the places; use `mandel render --place NAME`",
                key.name()
            );
        }
        if self.output.is_some() {
            let console = self.run.start()?;
            let size = sheet::size_of_each(flags)?.unwrap_or(sheet::USUAL_SIZE);
            let item = |place: &NamedPlace| {
                let mut settings = sheet::for_each_picture(flags);
                settings.set(Key::Place, &place.name).set(Key::Size, format_args!("{}x{}", size.0, size.1));
                Ok(SheetItem { name: place.name.clone(), content: Content::Scene(settings.apply(None)?.into()) })
            };
            let items = PLACES.iter().map(item).collect::<Result<Vec<_>>>()?;
            let target = sheet::SheetTarget::new(&self.encoding, self.output.as_ref(), flags, &self.run)?;
            return target.contact_sheet(&items, size, None, &console);
        }
        if given().next().is_some() {
            refuse!("those flags are for the picture of all the places; name that with -o");
        }
        if self.run.json {
            return console::print(format!("{}\n", PLACES.iter().map(described).collect::<Value>()));
        }
        console::print(
            PLACES.chunk_by(|one, other| one.group == other.group).map(listed).collect::<Vec<_>>().join("\n"),
        )
    }
}
