//! The flags that say where a film goes, and in what form.

use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::console::Console;
use crate::cli::flags::{self, ShardFlag, parsed};
use crate::cli::report;
use crate::output::{Estimate, Options, Place};
use crate::scene::value;
use crate::system::control::Control;
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text;
use crate::video::{
    self, Audio, Codec, Container, Course, Encoding, FrameSink, Movie, Numbered, NumberedPath, Product, Request, Start,
};

const USUAL_OUTPUT: &str = "mandel.mp4";

#[derive(Args)]
#[command(next_help_heading = "Film")]
pub(super) struct OutputFlags {
    /// The video: .mp4, .webm, .mov, .mkv, .gif, .y4m, or frames/%05d.png
    ///
    /// The first four need ffmpeg. - is Y4M on standard output. Frames are numbered from 0.
    #[arg(
        short = 'o',
        long = "output",
        value_name = "FILE",
        default_value = USUAL_OUTPUT,
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    pub path: PathBuf,
    /// h264, h265, av1, vp9 or prores (h264, or vp9 for a webm)
    ///
    /// All but h264 get 10 bits when they are named here. --bits chooses otherwise.
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    codec: Option<String>,
    /// A sound track, faded out at the end
    #[arg(long, value_name = "FILE", allow_hyphen_values = true, hide_short_help = true)]
    audio: Option<PathBuf>,
    /// Go on with a video that was stopped
    #[arg(long)]
    pub resume: bool,
    /// Only the numbered frames from A up to, but not including, B
    #[arg(long, value_name = "A..B", hide_short_help = true)]
    frames: Option<String>,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    encoding: flags::PictureEncoding,
}

/// What the flags come to, for one film.
pub(super) enum FilmTarget {
    Pictures { pattern: NumberedPath, options: Options, frames: Range<u64> },
    Video { place: Place, encoding: Encoding, start: Start },
}

impl OutputFlags {
    pub fn is_unnamed(&self) -> bool {
        self.path == Path::new(USUAL_OUTPUT)
    }

    /// `None` for numbered frames.
    pub fn container(&self) -> Result<Option<Container>> {
        if NumberedPath::parse(&self.path).is_some() {
            return Ok(None);
        }
        let extension = text::extension(&self.path);
        let is_bare_stream = extension.is_empty() && Place::new(&self.path).is_stream();
        let name = self.encoding.format.as_deref().unwrap_or(if is_bare_stream { "y4m" } else { &extension });
        let unknown = |_| {
            Error::input(format_args!(
                "{}: a video is .mp4, .webm, .mov, .mkv, .gif or .y4m, or numbered frames like frames/%05d.png",
                text::shown(&self.path)
            ))
        };
        value::choice(name, &Container::NAMES).map(Some).map_err(unknown)
    }

    /// The sound track, if there is one. It is refused where the output has no place for it.
    pub fn audio(&self, control: &Control) -> Result<Option<Audio>> {
        let Some(path) = &self.audio else { return Ok(None) };
        match self.container()? {
            None => refuse!("--audio is not for numbered frames; write an .mp4 or a .webm"),
            Some(container) => container.require_ffmpeg_for("--audio")?,
        }
        Audio::open(path, control).map(Some)
    }

    /// Checks the flags against the film, and touches no file.
    pub fn target(&self, course: &Course, audio: Option<Audio>, console: &Console) -> Result<FilmTarget> {
        match NumberedPath::parse(&self.path) {
            Some(pattern) => self.pictures(pattern, course),
            None => self.video(course, audio, console),
        }
    }

    fn pictures(&self, pattern: NumberedPath, course: &Course) -> Result<FilmTarget> {
        if self.codec.is_some() {
            refuse!("--codec is not for numbered frames; write an .mp4 or an .mkv");
        }
        let frames =
            parsed("--frames", &self.frames, |text| frame_range(text, course.frames))?.unwrap_or(0..course.frames);
        let (_, options) = self.encoding.target(Some(&self.path))?;
        let frames = self.shard.parse()?.stretch_of(frames);
        Numbered::check(&options, course)?;
        Ok(FilmTarget::Pictures { pattern, options, frames })
    }

    fn video(&self, course: &Course, audio: Option<Audio>, console: &Console) -> Result<FilmTarget> {
        let flags::PictureEncoding { ref bits, planar, ref data, no_clobber, .. } = self.encoding;
        let flags = [
            ("--frames", self.frames.is_some()),
            ("--bits 16", bits.as_deref().map(str::trim) == Some("16")),
            ("--planar", planar),
            ("--data", data.is_some()),
        ];
        if let Some((flag, _)) = flags.into_iter().find(|&(_, given)| given) {
            refuse!("{flag} is for numbered frames; use -o frames/%05d.png");
        }
        let place = Place { path: self.path.clone(), no_clobber };
        let container = self.container()?.unwrap_or(Container::Y4m);
        if container == Container::Gif && course.pace.fps > 50.0 {
            console.warn("browsers slow down a gif of over 50 frames a second; lower --fps");
        }
        let start = match (self.shard.is_given(), self.resume) {
            (true, _) => Start::Shard(self.shard.parse()?.stretch_of(0..video::part_count(course))),
            (false, true) => Start::Resuming,
            (false, false) => Start::Afresh,
        };
        if place.is_stream() && (start != Start::Afresh || container.needs_ffmpeg()) {
            refuse!(
                "{} is a stream, which takes y4m or gif and cannot be resumed or sharded; name a file",
                place.name()
            );
        }
        let request = Request {
            container,
            codec: parsed("--codec", &self.codec, |text| value::choice(text, &Codec::NAMES))?,
            has_ten_bits: parsed("--bits", bits, |text| value::choice(text, &[("8", false), ("10", true)]))?,
            quality: self.encoding.quality()?,
            audio,
        };
        Ok(FilmTarget::Video { place, encoding: Encoding::new(request, course)?, start })
    }

    /// `None` for a shard that has nothing to make.
    pub fn sink(&self, target: FilmTarget, course: &Course, console: &Console) -> Result<Option<Box<dyn FrameSink>>> {
        Ok(Some(match target {
            FilmTarget::Pictures { pattern, options, frames } => {
                Box::new(Numbered::open(pattern, course, options, frames, self.resume, self.encoding.no_clobber)?)
            }
            FilmTarget::Video { start: Start::Shard(parts), .. } if parts.is_empty() => {
                console.tell("the video has fewer parts than there are shards, and this one has none");
                return Ok(None);
            }
            FilmTarget::Video { place, encoding, start } => {
                report::spare_the_terminal(&place)?;
                Box::new(Movie::open(&place, encoding, course, start, &console.control)?)
            }
        }))
    }

    /// Whether other runs make the rest of one file.
    pub fn is_a_shard_of_a_file(&self) -> bool {
        self.shard.is_given() && NumberedPath::parse(&self.path).is_none()
    }
}

impl FilmTarget {
    pub fn estimate(&self, course: &Course, control: &Control) -> Result<Estimate> {
        let (frames, product) = match self {
            Self::Pictures { options, frames, .. } => (frames.clone(), Product::Pictures(options)),
            Self::Video { encoding, start: Start::Shard(parts), .. } => {
                (video::frames_of_parts(parts.clone(), course), Product::Video(encoding))
            }
            Self::Video { encoding, .. } => (0..course.frames, Product::Video(encoding)),
        };
        video::estimate(course, frames, product, control)
    }
}

/// `A..B`, `A..=B`, `A..` or `..B`, of a video of `count` frames.
fn frame_range(text: &str, count: u64) -> Result<Range<u64>> {
    let Some((start, end)) = text.split_once("..") else { refuse!("{} is not a range like 0..600", quoted(text)) };
    let number = |text: &str, absent: u64| if text.is_empty() { Ok(absent) } else { value::whole(text, 0..=1 << 40) };
    let range =
        number(start, 0)?..count.min(number(end.trim_start_matches('='), count)? + u64::from(end.starts_with('=')));
    if range.is_empty() {
        refuse!("{} holds none of the video's frames, which are 0..{count}", quoted(text));
    }
    Ok(range)
}
