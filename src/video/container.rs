//! The kinds of video file.

use std::path::PathBuf;

use super::{Course, gif, y4m};
use crate::system::error::{Result, refuse};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Mp4,
    Webm,
    Gif,
    Y4m,
}

/// How a video file is made.
#[derive(Clone)]
pub(crate) struct Encoding {
    pub container: Container,
    /// From 1 to 100.
    pub quality: Option<u8>,
    pub audio: Option<PathBuf>,
}

impl Encoding {
    /// What of it decides the bytes of the parts.
    pub(super) fn name(&self) -> String {
        let name = self.container.name();
        self.quality.map_or(name.into(), |quality| format!("{name} of quality {quality}"))
    }

    /// Refuses what the container has no use for.
    pub(super) fn check(&self) -> Result<()> {
        let flags = [("--quality", self.quality.is_some()), ("--audio", self.audio.is_some())];
        match flags.into_iter().find(|&(_, is_given)| is_given && !self.container.needs_ffmpeg()) {
            Some((flag, _)) => refuse!("{flag} is not for a {}; write an .mp4 or a .webm", self.container.name()),
            None => Ok(()),
        }
    }
}

impl Container {
    pub const NAMES: [(&str, Self); 4] =
        [("mp4", Self::Mp4), ("webm", Self::Webm), ("gif", Self::Gif), ("y4m", Self::Y4m)];

    pub(super) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub(super) fn needs_ffmpeg(self) -> bool {
        matches!(self, Self::Mp4 | Self::Webm)
    }

    /// ffmpeg's encoder for its sound, and the name of a file with that alone.
    pub(super) fn sound_codec(self) -> (&'static str, &'static str) {
        if self == Self::Webm { ("libopus", "part-sound.webm") } else { ("aac", "part-sound.m4a") }
    }

    /// Refuses a size that it cannot hold.
    pub(super) fn check_size(self, width: u32, height: u32) -> Result<()> {
        if self == Self::Mp4 && (width | height) % 2 == 1 {
            let even = format!("{}x{}", width.next_multiple_of(2), height.next_multiple_of(2));
            refuse!("mp4 needs an even width and height, and this is {width}x{height}; use --size {even}");
        }
        let most_side = match self {
            Self::Mp4 | Self::Webm => 16_384,
            Self::Gif => 65_535,
            Self::Y4m => u32::MAX,
        };
        if width.max(height) > most_side {
            let name = self.name();
            refuse!(
                "{name} holds at most {most_side} pixels a side, and this is {width}x{height}; write numbered frames"
            );
        }
        Ok(())
    }

    /// What comes before the frames as we encode them. ffmpeg is given Y4M.
    pub(super) fn header(self, course: &Course) -> Vec<u8> {
        let width = course.first_scene().width();
        let height = course.first_scene().height();
        if self == Self::Gif { gif::header(width, height) } else { y4m::header(width, height, course.pace.fps).into() }
    }

    /// What comes after them.
    pub(super) fn trailer(self) -> &'static [u8] {
        if self == Self::Gif { gif::TRAILER } else { b"" }
    }
}
