//! Y4M: frames as BT.709 Y′CbCr, in the limited range that players expect.

mod eight_bits;
mod strip;
mod ten_bits;

use std::io::{self, Read};

use fearless_simd::Simd;

use self::eight_bits::RUN;
use self::strip::PlaneStrip;
use super::frame::lanes::LANES;
use super::frame::{BLOCK_HEIGHT, BLOCK_WIDTH, DrawnPlanes, Frame};
use crate::system::parallel;
use crate::system::simd::{Isa, Task, with_simd};

pub(super) const MARKER: &[u8] = b"FRAME\n";

/// How fine a frame's samples are. Chroma has one for every two columns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PixelFormat {
    /// 4:2:0, with chroma for every two rows.
    EightBits,
    TenBits,
    /// 4:2:2.
    TenBitsEveryRow,
}

impl PixelFormat {
    /// As ffmpeg names it.
    pub fn pixel_format(self) -> &'static str {
        match self {
            Self::EightBits => "yuv420p",
            Self::TenBits => "yuv420p10le",
            Self::TenBitsEveryRow => "yuv422p10le",
        }
    }

    fn rows_a_chroma(self) -> usize {
        if self == Self::TenBitsEveryRow { 1 } else { 2 }
    }

    /// The bytes of the luma of so many `rows`, and of each of their two planes of chroma.
    fn plane_lens(self, width: usize, rows: usize) -> [usize; 2] {
        let bytes = if self == Self::EightBits { 1 } else { 2 };
        [bytes * width * rows, bytes * width.div_ceil(2) * rows.div_ceil(self.rows_a_chroma())]
    }

    /// The bytes of a frame after its marker.
    pub fn planes_len(self, width: usize, height: usize) -> usize {
        let [luma, chroma] = self.plane_lens(width, height);
        luma + 2 * chroma
    }
}

/// Frames a second as a fraction.
pub(super) fn rate(fps: f64) -> (u64, u64) {
    const THOUSANDTHS: u64 = 1000;
    let is_whole_in = |seconds: &u64| (fps * *seconds as f64 - (fps * *seconds as f64).round()).abs() < 1e-9;
    let broadcast = (fps * 1.001).round();
    let is_whole = fps.fract() == 0.0;
    if !is_whole && (broadcast / 1.001 - fps).abs() < 0.004 {
        return (broadcast as u64 * 1000, 1001);
    }
    let seconds = [1, THOUSANDTHS].into_iter().chain(2..THOUSANDTHS).find(is_whole_in).unwrap_or(THOUSANDTHS);
    ((fps * seconds as f64).round() as u64, seconds)
}

pub(super) fn header(width: u32, height: u32, fps: f64, sampling: PixelFormat) -> String {
    let (frames, seconds) = rate(fps);
    let layout = match sampling {
        PixelFormat::EightBits => "420jpeg",
        PixelFormat::TenBits => "420p10",
        PixelFormat::TenBitsEveryRow => "422p10",
    };
    format!("YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C{layout} XCOLORRANGE=LIMITED\n")
}

/// How many whole frames of eight bits a run of them starts with. The limited range has no zeros, so a zero is damage.
pub(super) fn count_frames(width: u32, height: u32, mut frames: impl Read) -> u64 {
    let mut frame = vec![0; MARKER.len() + PixelFormat::EightBits.planes_len(width as usize, height as usize)];
    let mut is_whole = || -> io::Result<bool> {
        frames.read_exact(&mut frame)?;
        Ok(frame.starts_with(MARKER) && !frame.contains(&0))
    };
    (0..).take_while(|_| is_whole().unwrap_or(false)).count() as u64
}

/// Each row of blocks is drawn in all the `frames` in turn, while its part of the keyframes is in the cache.
pub(super) fn frames(frames: &[Frame], sampling: PixelFormat, spare: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let Frame { width, height, .. } = frames[0];
    let mut encoded = spare;
    encoded.resize_with(frames.len(), || vec![0; MARKER.len() + sampling.planes_len(width, height)]);
    let mut block_rows: Vec<Vec<[&mut [u8]; 3]>> = (0..height.div_ceil(BLOCK_HEIGHT)).map(|_| vec![]).collect();
    for bytes in &mut encoded {
        let (marker, planes) = bytes.split_at_mut(MARKER.len());
        marker.copy_from_slice(MARKER);
        let planes = planes_of(planes, sampling.plane_lens(width, height));
        let parts = in_parts(planes, sampling.plane_lens(width, BLOCK_HEIGHT));
        block_rows.iter_mut().zip(parts).for_each(|(all, planes)| all.push(planes));
    }
    parallel::for_each(block_rows.into_iter().enumerate(), |(index, all)| {
        for (frame, mut planes) in frames.iter().zip(all) {
            frame.draw(DrawnPlanes::Light, index, |block, canvas| {
                let parts = in_parts(planes.each_mut().map(|plane| &mut **plane), sampling.plane_lens(width, LANES));
                for ((columns, planes), row) in
                    canvas.chunks_mut(BLOCK_WIDTH).zip(parts).zip(block.rows.clone().step_by(LANES))
                {
                    let columns = &mut columns[..block.columns.len().next_multiple_of(RUN)];
                    let strip = PlaneStrip { columns, left: block.columns.start, row, width, planes };
                    Isa::preferred().run(Conversion { strip, sampling });
                }
            });
        }
    });
    encoded
}

fn planes_of(bytes: &mut [u8], [luma_len, chroma_len]: [usize; 2]) -> [&mut [u8]; 3] {
    let (lumas, chromas) = bytes.split_at_mut(luma_len);
    let (blues, reds) = chromas.split_at_mut(chroma_len);
    [lumas, blues, reds]
}

fn in_parts(
    [lumas, blues, reds]: [&mut [u8]; 3],
    [luma_len, chroma_len]: [usize; 2],
) -> impl Iterator<Item = [&mut [u8]; 3]> {
    let parts = lumas.chunks_mut(luma_len).zip(blues.chunks_mut(chroma_len)).zip(reds.chunks_mut(chroma_len));
    parts.map(|((lumas, blues), reds)| [lumas, blues, reds])
}

struct Conversion<'a> {
    strip: PlaneStrip<'a>,
    sampling: PixelFormat,
}

impl Task for Conversion<'_> {
    type Output = ();

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) {
        let Self { strip, sampling } = self;
        match sampling {
            PixelFormat::EightBits => with_simd!(simd, strip.write_eight_bits(simd)),
            PixelFormat::TenBits | PixelFormat::TenBitsEveryRow => {
                with_simd!(simd, strip.write_ten_bits(simd, sampling.rows_a_chroma()))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::palette::level_to_light;

    /// The levels of the three planes for a strip of one colour, which is three pixels wide.
    fn converted(isa: Isa, sampling: PixelFormat, color: [u16; 3]) -> [Vec<u16>; 3] {
        let mut columns = [color.map(|level| [level_to_light(level); LANES]); RUN];
        let [luma_len, chroma_len] = sampling.plane_lens(3, LANES);
        let mut bytes = [luma_len, chroma_len, chroma_len].map(|len| vec![0; len]);
        let planes = bytes.each_mut().map(|plane| &mut plane[..]);
        isa.run(Conversion {
            strip: PlaneStrip { columns: &mut columns, left: 0, row: 0, width: 3, planes },
            sampling,
        });
        bytes.map(|plane| match sampling {
            PixelFormat::EightBits => plane.into_iter().map(u16::from).collect(),
            _ => plane.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect(),
        })
    }

    #[test]
    fn ten_bits_have_the_values_of_bt_709() {
        for isa in Isa::available() {
            for sampling in [PixelFormat::TenBits, PixelFormat::TenBitsEveryRow] {
                for (plane, wanted) in converted(isa, sampling, [65535, 0, 0]).iter().zip([250, 409, 960]) {
                    assert!(plane.iter().all(|level| level.abs_diff(wanted) <= 1), "{plane:?}");
                }
                for level in (0..=u16::MAX).step_by(85) {
                    let [lumas, ..] = converted(isa, sampling, [level; 3]);
                    let wanted = 64.0 + 876.0 * f64::from(level) / 65535.0;
                    assert!(lumas.iter().all(|&luma| (f64::from(luma) - wanted).abs() < 1.0), "{level}: {lumas:?}");
                }
            }
        }
    }

    #[test]
    fn colours_have_the_values_of_bt_709() {
        for isa in Isa::available() {
            for (plane, wanted) in converted(isa, PixelFormat::EightBits, [65535, 0, 0]).iter().zip([63, 102, 240]) {
                assert!(plane.iter().all(|byte| byte.abs_diff(wanted) <= 1), "{plane:?}");
            }
            for level in (0..=u16::MAX).step_by(85) {
                let [lumas, ..] = converted(isa, PixelFormat::EightBits, [level; 3]);
                let mean = lumas.iter().map(|&byte| f64::from(byte)).sum::<f64>() / lumas.len() as f64;
                assert!((mean - 16.0 - 219.0 * f64::from(level) / 65535.0).abs() < 0.2, "{level}: {mean}");
            }
        }
        assert_eq!([29.97, 12.5, 25.0 / 3.0].map(rate), [(30_000, 1001), (12_500, 1000), (25, 3)]);
    }
}
