//! The codecs that ffmpeg is asked for, and the options of their encoders.

use super::y4m::PixelFormat;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Codec {
    H264,
    H265,
    Av1,
    Vp9,
    Prores,
}

/// One of ffmpeg's video encoders.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compressor {
    X264,
    X265,
    SvtAv1,
    AomAv1,
    Vpx,
    Prores,
}

impl Codec {
    pub const NAMES: [(&str, Self); 5] =
        [("h264", Self::H264), ("h265", Self::H265), ("av1", Self::Av1), ("vp9", Self::Vp9), ("prores", Self::Prores)];

    pub(super) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// Where it is asked for by name. H.264 can have ten bits too, but few players show that.
    pub(super) fn best_sampling(self) -> PixelFormat {
        match self {
            Self::H264 => PixelFormat::EightBits,
            Self::H265 | Self::Av1 | Self::Vp9 => PixelFormat::TenBits,
            Self::Prores => PixelFormat::TenBitsEveryRow,
        }
    }

    /// Those that make it, the fastest first.
    pub(super) fn compressors(self) -> &'static [Compressor] {
        match self {
            Self::H264 => &[Compressor::X264],
            Self::H265 => &[Compressor::X265],
            Self::Av1 => &[Compressor::SvtAv1, Compressor::AomAv1],
            Self::Vp9 => &[Compressor::Vpx],
            Self::Prores => &[Compressor::Prores],
        }
    }

    pub(super) fn needs_even_sides(self) -> bool {
        matches!(self, Self::H264 | Self::H265 | Self::Prores)
    }
}

impl Compressor {
    pub fn name(self) -> &'static str {
        match self {
            Self::X264 => "libx264",
            Self::X265 => "libx265",
            Self::SvtAv1 => "libsvtav1",
            Self::AomAv1 => "libaom-av1",
            Self::Vpx => "libvpx-vp9",
            Self::Prores => "prores_aw",
        }
    }

    pub fn takes_size(self, width: u32, height: u32) -> bool {
        self != Self::SvtAv1 || width.min(height) >= 64 && (width | height).is_multiple_of(2)
    }

    /// For a `quality` from 1 to 100, which is spread evenly over the useful rate factors. A draft is encoded several times as fast.
    pub fn options(self, quality: u8, is_draft: bool) -> String {
        let share = f64::from(quality - 1) / 99.0;
        let between = |worst: f64, best: f64| (worst + (best - worst) * share).round();
        let speed = |usual: &'static str, draft: &'static str| if is_draft { draft } else { usual };
        match self {
            // Without that parameter its output varies from run to run on some processors.
            Self::X264 => format!(
                "-crf {} -preset {} -x264-params cpu-independent=1",
                between(51.0, 11.0),
                speed("fast", "superfast")
            ),
            // Apple's players want that tag.
            Self::X265 => format!(
                "-crf {} -preset {} -x265-params log-level=error -tag:v hvc1",
                between(51.0, 13.0),
                speed("fast", "ultrafast")
            ),
            Self::SvtAv1 => format!("-crf {} -preset {}", between(63.0, 17.0), speed("8", "12")),
            Self::AomAv1 => {
                format!(
                    "-crf {} -b:v 0 {} -row-mt 1",
                    between(63.0, 17.0),
                    speed("-cpu-used 6", "-usage realtime -cpu-used 8")
                )
            }
            Self::Vpx => {
                format!(
                    "-crf {} -b:v 0 {} -row-mt 1",
                    between(63.0, 17.0),
                    speed("-cpu-used 4", "-deadline realtime -cpu-used 8")
                )
            }
            // Proxy, LT, standard and HQ.
            Self::Prores => format!("-profile:v {}", (quality - 1) / 25),
        }
    }
}
