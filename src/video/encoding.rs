//! How a video file is made: what the user asked for, checked, and with an encoder found for it.

use super::codec::{Codec, Compressor};
use super::y4m::PixelFormat;
use super::{Audio, Container, Course, Edition, Frame, FrameEncoder, ffmpeg, gif, y4m};
use crate::output::Depth;
use crate::system::error::{Error, Result, refuse};
use crate::system::parallel;

const USUAL_QUALITY: u8 = 85;
/// Up to this quality, a film is a draft.
const BEST_DRAFT: u8 = 50;

/// What the flags say.
pub(crate) struct Request {
    pub container: Container,
    pub codec: Option<Codec>,
    pub has_ten_bits: Option<bool>,
    /// From 1 to 100.
    pub quality: Option<u8>,
    pub audio: Option<Audio>,
}

#[derive(Clone)]
pub(crate) struct Encoding {
    pub(super) container: Container,
    /// `None` where we write the frames ourselves.
    pub(super) compressor: Option<Compressor>,
    pub(super) sampling: PixelFormat,
    pub(super) audio: Option<Audio>,
    quality: Option<u8>,
}

impl Request {
    /// Refuses what the container has no use for.
    fn check_flags(&self) -> Result<()> {
        let name = self.container.name();
        for (flag, is_given) in [("--quality", self.quality.is_some()), ("--codec", self.codec.is_some())] {
            if is_given {
                self.container.require_ffmpeg_for(flag)?;
            }
        }
        if let Some(codec) = self.codec.filter(|codec| !self.container.codecs().contains(codec)) {
            let holders = Container::NAMES.iter().filter(|(_, container)| container.codecs().contains(&codec));
            let holders: Vec<_> = holders.map(|(name, _)| format!(".{name}")).collect();
            refuse!("--codec: {name} cannot hold {}; write {}", codec.name(), holders.join(" or "));
        }
        match (self.has_ten_bits, self.codec) {
            (Some(true), _) if self.container == Container::Gif => {
                refuse!("--bits: a gif has 256 colours; write an .mp4")
            }
            (Some(false), Some(Codec::Prores)) => refuse!("--bits: prores always has 10; choose another --codec"),
            _ => Ok(()),
        }
    }

    fn sampling(&self) -> PixelFormat {
        match (self.has_ten_bits, self.codec) {
            (_, Some(codec @ Codec::Prores)) | (None, Some(codec)) => codec.best_sampling(),
            (Some(true), _) => PixelFormat::TenBits,
            (Some(false), _) | (None, None) => PixelFormat::EightBits,
        }
    }

    fn codec(&self) -> Option<Codec> {
        self.codec.or(self.container.codecs().first().copied())
    }

    /// Refuses a film that the file cannot hold.
    fn check_film(&self, course: &Course) -> Result<()> {
        let scene = course.first_scene();
        let width = scene.width();
        let height = scene.height();
        let name = self.container.name();
        let most_side = self.container.most_side();
        if self.codec().is_some_and(Codec::needs_even_sides) && (width | height) % 2 == 1 {
            let even = format!("{}x{}", width.next_multiple_of(2), height.next_multiple_of(2));
            let name = self.codec.map_or(name, Codec::name);
            refuse!("{name} needs an even width and height, and this is {width}x{height}; use --size {even}");
        }
        if width.max(height) > most_side {
            refuse!(
                "{name} holds at most {most_side} pixels a side, and this is {width}x{height}; write numbered frames"
            );
        }
        if scene.look.is_transparent {
            refuse!(
                "a video file has no alpha for --inside transparent; write frames as png, webp or tiff, such as frames/%05d.png"
            );
        }
        Ok(())
    }
}

/// The fastest of ffmpeg's encoders for `codec`. It fails unless there is one, and one for any `sound`.
fn find_compressor(codec: Codec, sound: Option<&str>, course: &Course) -> Result<Compressor> {
    let scene = course.first_scene();
    let has = ffmpeg::encoders()?;
    let lacks = |name: &str| {
        Error::failure(format_args!(
            "this ffmpeg has no {name} encoder; install a full build, or choose another format or --codec"
        ))
    };
    let suited =
        || codec.compressors().iter().filter(|compressor| compressor.takes_size(scene.width(), scene.height()));
    let Some(&found) = suited().find(|compressor| has(compressor.name())) else {
        return Err(lacks(&suited().map(|compressor| compressor.name()).collect::<Vec<_>>().join(" or ")));
    };
    sound.filter(|name| !has(name)).map_or(Ok(found), |name| Err(lacks(name)))
}

impl Encoding {
    /// All that can be known to fail, fails here.
    pub fn new(request: Request, course: &Course) -> Result<Self> {
        request.check_flags()?;
        request.check_film(course)?;
        let sound = request.audio.as_ref().map(|_| request.container.sound_codec().0);
        let compressor = request.codec().map(|codec| find_compressor(codec, sound, course)).transpose()?;
        let sampling = request.sampling();
        Ok(Self { container: request.container, compressor, sampling, audio: request.audio, quality: request.quality })
    }

    /// What of it decides the bytes of the parts. What is usual is left out, so that an earlier release's film has the same name.
    pub(super) fn name(&self) -> String {
        let usual = self.container.codecs().first().map(|codec| codec.compressors()[0]);
        let compressor =
            self.compressor.filter(|_| self.compressor != usual).map(|other| format!(" by {}", other.name()));
        let bits = (self.sampling != PixelFormat::EightBits).then(|| " in 10 bits".to_owned());
        let quality = self.quality.map(|quality| format!(" of quality {quality}"));
        [Some(self.container.name().to_owned()), compressor, bits, quality].into_iter().flatten().collect()
    }

    /// ffmpeg's options for the frames of a film of this `edition`. `None` if it has no part in them.
    pub(super) fn options(&self, edition: Edition) -> Option<String> {
        let compressor = self.compressor?;
        let quality = self.quality.unwrap_or(USUAL_QUALITY);
        let options = compressor.options(quality, quality <= BEST_DRAFT && edition > Edition::Fifth);
        Some(format!("-c:v {} {options} -pix_fmt {}", compressor.name(), self.sampling.pixel_format()))
    }

    /// What comes before the frames as we encode them. ffmpeg is given Y4M.
    pub(super) fn header(&self, course: &Course) -> Vec<u8> {
        let width = course.first_scene().width();
        let height = course.first_scene().height();
        if self.container == Container::Gif {
            return gif::header(width, height);
        }
        y4m::header(width, height, course.pace.fps, self.sampling).into()
    }

    /// What comes after them.
    pub(super) fn trailer(&self) -> &'static [u8] {
        if self.container == Container::Gif { gif::TRAILER } else { b"" }
    }

    pub(super) fn frame_encoder(&self, course: &Course) -> Box<FrameEncoder> {
        let sampling = self.sampling;
        if self.container != Container::Gif {
            return Box::new(move |frames, spare| Ok(y4m::frames(frames, sampling, spare)));
        }
        let depth = Depth::new(course.first_scene(), 8);
        let fps = course.pace.fps;
        let encode =
            move |frame: &Frame| gif::frame(&depth.bytes(&frame.band(), u16::to_be_bytes), &depth, frame.number, fps);
        Box::new(move |frames, _| parallel::try_map(frames, encode))
    }
}
