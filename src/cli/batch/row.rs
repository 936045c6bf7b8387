//! From the cells of one row to its picture. The batch's flags fill the cells that are empty.

use std::path::{Path, PathBuf};

use super::BatchCommand;
use super::picture::{BatchPicture, Origin};
use super::sheet::Row;
use crate::cli::console::Console;
use crate::cli::flags::PictureEncoding;
use crate::cli::report;
use crate::interchange::import::{self, Context};
use crate::number::{Decimal, Point, written};
use crate::output::{Options, Place};
use crate::palette::Palette;
use crate::scene::{Key, Scene, Settings, Trap, value};
use crate::system::error::{Error, Result, refuse};

struct Cells<'a> {
    batch: &'a BatchCommand,
    row: usize,
    /// Those that are not empty, by the name of their column.
    filled: Vec<(&'static str, String)>,
}

pub(super) fn picture(batch: &BatchCommand, row: Row, console: &Console) -> Result<BatchPicture> {
    let cells = Cells { batch, row: row.number, filled: row.cells? };
    let own_settings = cells.settings()?;
    let scene = cells.scene(&own_settings.over(&batch.defaults.0), console)?;
    let (place, options) = cells.target(&scene)?;
    // What is given for all rows may well be meant for the others.
    if let Some(warning) = report::unused_flags(&own_settings, options.format) {
        console.warn(format_args!("row {}: {warning}", row.number));
    }
    Ok(BatchPicture { origin: Origin::Row(row.number), scene, options: options.near(&place), place })
}

impl Cells<'_> {
    fn get(&self, column: &str) -> Option<String> {
        self.filled.iter().find(|(name, _)| *name == column).map(|(_, text)| text.clone())
    }

    /// Where a cell is, for a message.
    fn origin(&self, column: &str) -> String {
        format!("row {}, column {column}", self.row)
    }

    /// An input is looked for as a flag's would be, and then beside the table.
    fn input(&self, name: &str) -> PathBuf {
        let beside = self.batch.table.with_file_name("").join(name);
        if !Path::new(name).exists() && beside.is_file() { beside } else { name.into() }
    }

    /// Those of the row alone.
    fn settings(&self) -> Result<Settings> {
        let mut settings = import::trusted_settings();
        let input = |name: &str| self.input(name).to_string_lossy().into_owned();
        for (key, text) in self.filled.iter().filter_map(|(name, text)| Some((Key::named(name)?, text))) {
            let text = match key {
                Key::Palette => Palette::in_folder(text, input),
                Key::Look | Key::Trap if Trap::names_a_file(text) => input(text),
                _ => text.clone(),
            };
            settings.set_from(key, text, self.origin(key.name()));
        }
        if self.get("re").is_some() || self.get("im").is_some() {
            if settings.has(Key::Center) {
                refuse!("{}: give center, or re and im, but not both", self.origin("center"));
            }
            let default = self.batch.defaults.0.get(Key::Center, str::parse::<Point>)?;
            let re = self.part_of_the_center("re", default.as_ref().map(|center| &center.re))?;
            let im = self.part_of_the_center("im", default.as_ref().map(|center| &center.im))?;
            settings.set_from(Key::Center, format_args!("{re},{im}"), self.origin("re"));
        }
        Ok(settings)
    }

    fn part_of_the_center(&self, column: &str, default: Option<&Decimal>) -> Result<Decimal> {
        match (self.get(column), default) {
            (Some(text), _) => written::coordinate(&text).map_err(|error| error.at(self.origin(column))),
            (None, Some(default)) => Ok(default.clone()),
            (None, None) => refuse!("{}: is empty; a centre needs both re and im", self.origin(column)),
        }
    }

    fn scene(&self, settings: &Settings, console: &Console) -> Result<Scene> {
        let Some(file) = self.get("scene") else { return settings.apply(None) };
        let entry = self.get("entry");
        let context = Context { entry: entry.as_deref(), ..Context::for_flags(settings)? };
        let opened = import::load(&self.input(&file), context).map_err(|error| error.at(self.origin("scene")))?;
        settings.apply(Some(&console.take(opened)))
    }

    fn encoding(&self) -> Result<PictureEncoding> {
        let defaults = self.batch.encoding.clone();
        let planar = self.get("planar").map(|text| value::switch(&text)).transpose();
        Ok(PictureEncoding {
            format: self.get("format").or(defaults.format),
            bits: self.get("bits").or(defaults.bits),
            quality: self.get("quality").or(defaults.quality),
            data: self.get("data").or(defaults.data),
            planar: planar.map_err(|error| error.at(self.origin("planar")))?.unwrap_or(defaults.planar),
            no_clobber: defaults.no_clobber,
        })
    }

    /// Where `scene` is to be written, and how.
    fn target(&self, scene: &Scene) -> Result<(Place, Options)> {
        let origin = self.origin("output");
        let Some(output) = self.get("output") else { refuse!("{origin}: is empty; every row needs a file to write") };
        if output == "-" {
            refuse!("{origin}: a batch cannot write to standard output; name a file");
        }
        let at_the_output = |error: Error| error.at(&origin);
        let (place, options) = self.encoding()?.target(Some(&output.into())).map_err(at_the_output)?;
        options.check(scene).map_err(at_the_output)?;
        Ok((place, options))
    }
}
