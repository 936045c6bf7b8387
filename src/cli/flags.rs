//! The groups of flags that commands share.

use std::ops::Range;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::console::Console;
use super::report;
use crate::interchange::import::{self, Context};
use crate::output::{Data, Format, Options, Place};
use crate::palette::Palette;
use crate::scene::{BuiltInLook, Key, Scene, SettingGroup, Settings, Takes, View, value};
use crate::system::error::{Result, quoted, refuse};
use crate::system::text;

/// The value of a flag, if it was given. An error names the flag.
pub(super) fn parsed<T>(name: &str, text: &Option<String>, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    text.as_deref().map(|text| parse(text.trim()).map_err(|error| error.at(name))).transpose()
}

/// The View flags if `VIEW`, and the Look and Figure flags if `LOOK`, as they were typed. `--help` shows the everyday ones if `SHORT`.
pub(super) struct SceneFlags<const VIEW: bool = true, const LOOK: bool = true, const SHORT: bool = true>(pub Settings);

impl<const VIEW: bool, const LOOK: bool, const SHORT: bool> SceneFlags<VIEW, LOOK, SHORT> {
    /// With neither group of flags, it is for a command that only opens a file.
    const HAS_LIBRARIES: bool = VIEW || !LOOK;

    fn keys() -> impl Iterator<Item = Key> {
        Key::ALL.iter().copied().filter(|key| if key.group() == SettingGroup::View { VIEW } else { LOOK })
    }
}

const LIBRARIES: &str = "formula-dir";
/// The flags that `--help` has room for.
const EVERYDAY: [Key; 7] = [Key::Center, Key::Zoom, Key::Size, Key::Formula, Key::Julia, Key::Iter, Key::Look];

impl<const VIEW: bool, const LOOK: bool, const SHORT: bool> Args for SceneFlags<VIEW, LOOK, SHORT> {
    fn augment_args(command: Command) -> Command {
        let libraries = Arg::new(LIBRARIES)
            .long(LIBRARIES)
            .value_name("DIR")
            .action(ArgAction::Append)
            .value_parser(clap::value_parser!(PathBuf))
            .help("Also look here for the formulas and the palettes of a .par; it may be repeated")
            .hide_short_help(true);
        command.args(Self::HAS_LIBRARIES.then_some(libraries)).args(Self::keys().map(|key| {
            let (brief, whole) = key.help();
            let heading = match key.group() {
                SettingGroup::View => "View",
                SettingGroup::Look => "Look",
                SettingGroup::Figure => "Figure",
            };
            let arg = Arg::new(key.name()).long(key.name()).help(brief).long_help(whole).help_heading(heading);
            let arg = match key.takes() {
                Takes::Value(name) => arg.value_name(name).allow_hyphen_values(true),
                Takes::List(name) => arg.value_name(name).action(ArgAction::Append),
                Takes::Lines(name) => arg.value_name(name).action(ArgAction::Append).allow_hyphen_values(true),
                Takes::Optional { name, default } => {
                    arg.value_name(name).num_args(0..=1).default_missing_value(default).allow_negative_numbers(true)
                }
                Takes::Switch => {
                    arg.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true")
                }
            };
            let arg = arg.hide_short_help(!EVERYDAY.contains(&key) || !SHORT && key != Key::Size);
            match key {
                Key::Center => arg.alias("centre"),
                Key::TrapCenter => arg.alias("trap-centre"),
                Key::Light => arg.allow_hyphen_values(true),
                Key::Coloring => arg.alias("colouring"),
                Key::InsideColoring => arg.alias("inside-colouring"),
                Key::Iter => arg.alias("iterations"),
                _ => arg,
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const VIEW: bool, const LOOK: bool, const SHORT: bool> FromArgMatches for SceneFlags<VIEW, LOOK, SHORT> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(import::trusted_settings());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        if Self::HAS_LIBRARIES {
            self.0.libraries.extend(matches.get_many::<PathBuf>(LIBRARIES).into_iter().flatten().cloned());
        }
        if let Some(folder) = self.0.libraries.iter().find(|folder| !folder.is_dir()) {
            let message = format!("--{LIBRARIES}: {} is no folder", text::shown(folder));
            return Err(clap::Error::raw(clap::error::ErrorKind::InvalidValue, message));
        }
        for key in Self::keys() {
            for text in matches.get_many::<String>(key.name()).into_iter().flatten() {
                self.0.add_from(key, text, format_args!("--{}", key.name()));
            }
        }
        Ok(())
    }
}

/// A file to start from, and the flags that override it.
#[derive(Args)]
pub(super) struct SceneSource {
    /// A scene, a picture that holds one, or a location
    ///
    /// Locations are Kalles Fraktaler's .kfr and pictures, Fraktaler 3's .f3.toml, rust-fractal's .toml, DeepDrill's
    /// .ini, Fractint's .par, Ultra Fractal's .upr, Gnofract 4D's .fct, XaoS's .xpf, and text that gives a centre. - is
    /// standard input. Flags override the file.
    pub file: Option<PathBuf>,
    /// The entry to take from a .par or .upr file
    #[arg(long, value_name = "NAME", requires = "file", hide_short_help = true)]
    pub entry: Option<String>,
    #[command(flatten)]
    pub flags: SceneFlags,
}

impl SceneSource {
    pub fn scene(&self, console: &Console) -> Result<Scene> {
        self.scene_and_own_size(console).map(|(scene, _)| scene)
    }

    /// With the size that its file has, whatever the flags say.
    pub fn scene_and_own_size(&self, console: &Console) -> Result<(Scene, (u32, u32))> {
        let context = Context { entry: self.entry.as_deref(), ..Context::for_flags(&self.flags.0)? };
        let own = self.file.as_ref().map(|file| console.load(file, context)).transpose()?;
        let scene = self.flags.0.apply(own.as_ref())?;
        let View { width, height, .. } = own.as_ref().unwrap_or(&scene).view;
        scene.view.remark_on_the_bailout().inspect(|remark| console.warn(remark));
        remark_on_the_formula(&scene.view, &self.flags.0, console);
        remark_on_the_look(&self.flags.0, console);
        scene.view.remark_on_the_strip().inspect(|remark| console.warn(remark));
        Ok((scene, (width, height)))
    }
}

/// Says what a look or a palette that the `flags` name has lost.
pub(super) fn remark_on_the_look(flags: &Settings, console: &Console) {
    let borrowed =
        |text: &str| if BuiltInLook::named(text).is_some() { Ok(None) } else { Ok(import::look_of(text.as_ref())?.1) };
    if let Ok(Some(Some(warning))) = flags.get(Key::Look, borrowed) {
        console.warn(warning);
    }
    if let Ok(Some(true)) =
        flags.get(Key::Palette, |text| Ok(Palette::find(text, flags.folder.as_deref())?.has_opacity()))
    {
        console.warn("the palette's opacity shows only in a --layer, since nothing lies under the first");
    }
}

/// Says if the start is only a guess, or is given where it has no effect; and where a formula that was given is not run as Fractint would.
pub(super) fn remark_on_the_formula(view: &View, flags: &Settings, console: &Console) {
    if let Some(caveat) =
        view.formula.fractints().filter(|_| flags.has(Key::Formula)).and_then(|formula| formula.caveat())
    {
        console.warn(caveat);
    }
    view.remark_on_the_start().inspect(|remark| console.warn(remark));
    if flags.has(Key::Start) && view.julia.is_some() {
        console.warn(format_args!("--start is for the parameter plane; in a Julia set, z(0) is the point"));
    }
}

/// How a picture is stored.
#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub(super) struct PictureEncoding {
    /// The format, where the extension does not give it
    #[arg(long, value_name = "F", hide_short_help = true)]
    pub format: Option<String>,
    /// Bits a channel: 8 or 16 for png, ppm, raw and tiff; 8 or 10 for a video
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub bits: Option<String>,
    /// From 1 to 100: for jpg (95), and for a video (85), where 50 or less makes a quick draft
    #[arg(long, value_name = "N", allow_hyphen_values = true, hide_short_help = true)]
    pub quality: Option<String>,
    /// For raw: three planes rather than interleaved RGB
    #[arg(long, hide_short_help = true)]
    pub planar: bool,
    /// For npy: counts (int64, -1 inside), or smooth or distance (float64, NaN inside)
    ///
    /// The distance is in pixels, and is an estimate. Close to the Mandelbrot set or a connected Julia set, the true one
    /// is between half and twice as much.
    #[arg(long, value_name = "WHAT", hide_short_help = true)]
    pub data: Option<String>,
    /// Refuse to replace a file
    #[arg(long, hide_short_help = true)]
    pub no_clobber: bool,
}

impl PictureEncoding {
    pub fn quality(&self) -> Result<Option<u8>> {
        parsed("--quality", &self.quality, |text| Ok(value::whole(text, 1..=100)? as u8))
    }

    /// Where to write and how. Without a `path` it is `mandel`, with the format's extension.
    pub fn target(&self, path: Option<&PathBuf>) -> Result<(Place, Options)> {
        let format = parsed("--format", &self.format, Format::named)?;
        let path = path.cloned().unwrap_or_else(|| format!("mandel.{}", format.unwrap_or(Format::Png).name()).into());
        let mut options = Options::new(format.map_or_else(|| Format::of(&path), Ok)?);
        options.bits = parsed("--bits", &self.bits, |text| value::choice(text, &[("8", 8), ("16", 16)]))?.unwrap_or(8);
        options.data = parsed("--data", &self.data, |text| value::choice(text, &Data::NAMES))?;
        options.quality = self.quality()?;
        options.planar = self.planar;
        Ok((Place { path, no_clobber: self.no_clobber }, options))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// Where to write; - is standard output (mandel.png)
    ///
    /// The extension gives the format: png, jpg, webp, tiff, bmp, ppm, raw or exr for a picture; svg or pdf for one with its
    /// figure as vectors; npy or npz for NumPy; toml for the scene; kfr or f3.toml for another program's location.
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the picture in the terminal
    ///
    /// A file is then written only with -o.
    #[arg(long)]
    pub show: bool,
    #[command(flatten)]
    pub encoding: PictureEncoding,
}

impl Output {
    /// `None` if the picture is only to be shown.
    pub fn target(&self) -> Result<Option<(Place, Options)>> {
        let (place, options) = self.encoding.target(self.output.as_ref())?;
        if self.show && place.is_stdout() {
            refuse!("--show and -o - both want standard output; give one of them");
        }
        Ok((!self.show || self.output.is_some()).then_some((place, options)))
    }

    /// Once the file is written: warns of the `flags` that it had no use for, and names it if the user did not.
    pub fn remark(&self, flags: &Settings, console: &Console) -> Result<()> {
        let Some((place, options)) = self.target()? else { return Ok(()) };
        if let Some(warning) = report::unused_flags(flags, options.format).filter(|_| !self.show) {
            console.warn(warning);
        }
        if self.output.is_none() {
            console.name_the_file(&place.path);
        }
        Ok(())
    }
}

#[derive(Args)]
pub(super) struct ShardFlag {
    /// Do only share K of N, counted from 1, such as 2/8
    #[arg(long, value_name = "K/N", help_heading = "Running", hide_short_help = true)]
    shard: Option<String>,
}

pub(super) struct Shard {
    /// From 0.
    index: u64,
    count: u64,
}

impl ShardFlag {
    pub fn is_given(&self) -> bool {
        self.shard.is_some()
    }

    pub fn parse(&self) -> Result<Shard> {
        let shard = parsed("--shard", &self.shard, |text| {
            let Some((index, count)) = text.split_once('/') else {
                refuse!("{} is not a share like 2/8", quoted(text))
            };
            let count = value::whole(count, 1..=1_000_000)?;
            Ok(Shard { index: value::whole(index, 1..=count)? - 1, count })
        })?;
        Ok(shard.unwrap_or(Shard { index: 0, count: 1 }))
    }
}

impl Shard {
    /// For items that are dealt out in turn.
    pub fn takes_turn(&self, item: usize) -> bool {
        item as u64 % self.count == self.index
    }

    /// For items that are cheaper next to each other.
    pub fn stretch_of(&self, items: Range<u64>) -> Range<u64> {
        let edge = |index: u64| items.start + (items.end - items.start) * index / self.count;
        edge(self.index)..edge(self.index + 1)
    }
}
