//! The kinds of video file.

use super::codec::Codec;
use crate::system::error::{Result, refuse};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Mp4,
    Webm,
    Mov,
    Mkv,
    Gif,
    Y4m,
}

impl Container {
    pub const NAMES: [(&str, Self); 6] = [
        ("mp4", Self::Mp4),
        ("webm", Self::Webm),
        ("mov", Self::Mov),
        ("mkv", Self::Mkv),
        ("gif", Self::Gif),
        ("y4m", Self::Y4m),
    ];

    pub(super) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// Those that it can hold, the usual one first. None if we write its frames ourselves.
    pub(super) fn codecs(self) -> &'static [Codec] {
        match self {
            Self::Mp4 => &[Codec::H264, Codec::H265, Codec::Av1, Codec::Vp9],
            Self::Webm => &[Codec::Vp9, Codec::Av1],
            Self::Mov => &[Codec::H264, Codec::H265, Codec::Prores],
            Self::Mkv => &[Codec::H264, Codec::H265, Codec::Av1, Codec::Vp9, Codec::Prores],
            Self::Gif | Self::Y4m => &[],
        }
    }

    pub fn needs_ffmpeg(self) -> bool {
        !self.codecs().is_empty()
    }

    /// Refuses a `flag` that only ffmpeg has a use for, if ffmpeg has no part in it.
    pub fn require_ffmpeg_for(self, flag: &str) -> Result<()> {
        if !self.needs_ffmpeg() {
            refuse!("{flag} is not for a {}; write an .mp4 or a .webm", self.name());
        }
        Ok(())
    }

    /// ffmpeg's encoder for its sound, and the extension of a file with that alone.
    pub(super) fn sound_codec(self) -> (&'static str, &'static str) {
        if self == Self::Webm { ("libopus", "webm") } else { ("aac", "m4a") }
    }

    /// In pixels.
    pub(super) fn most_side(self) -> u32 {
        match self {
            Self::Mp4 | Self::Webm | Self::Mov | Self::Mkv => 16_384,
            Self::Gif => 65_535,
            Self::Y4m => u32::MAX,
        }
    }
}
