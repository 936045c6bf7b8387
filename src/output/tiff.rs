//! TIFF, deflated, with one strip to a row. It is BigTIFF if it would pass 4 GB.
//!
//! The file is written here rather than by the `tiff` crate, whose writer compresses on one thread, seeks, and must be told
//! its kind before the size is known. Bands are pushed, from threads or other machines, and may go to a pipe.

use std::io::{self, BufWriter, Seek, Write};

use tiff::tags::{CompressionMethod, PhotometricInterpretation, Predictor, ResolutionUnit, Tag, Type};

use super::{Depth, Encoder, Options, Pieces, Subject, deflate, profile};
use crate::render::Band;
use crate::scene::{USUAL_DPI, file};
use crate::system::error::Result;

pub(super) struct Tiff<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub options: &'a Options,
}

/// A tag, with `count` values in little-endian `bytes`.
struct Entry {
    tag: Tag,
    kind: Type,
    count: usize,
    bytes: Vec<u8>,
}

impl Entry {
    fn numbers(tag: Tag, kind: Type, numbers: &[u64]) -> Self {
        let len = match kind {
            Type::SHORT => 2,
            Type::LONG8 => 8,
            _ => 4,
        };
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes().into_iter().take(len)).collect();
        Self { tag, kind, count: numbers.len() / if kind == Type::RATIONAL { 2 } else { 1 }, bytes }
    }

    fn bytes(tag: Tag, kind: Type, bytes: Vec<u8>) -> Self {
        Self { tag, kind, count: bytes.len(), bytes }
    }
}

impl Tiff<'_> {
    /// For strips of these lengths, the first of which is at `start`.
    fn entries(&self, strips: &[u64], start: u64, is_big: bool) -> Result<Vec<Entry>> {
        const UNASSOCIATED_ALPHA: u16 = 2;
        /// The denominator of the resolution.
        const PARTS_OF_A_DOT: f64 = 1000.0;
        let Depth { width, height, bits, has_alpha, .. } = self.depth;
        let channels = self.depth.channels();
        let short = |tag, value: u16| Entry::numbers(tag, Type::SHORT, &[value.into()]);
        let dpi = self.subject.scene.look.dpi.unwrap_or(USUAL_DPI);
        let dpi = [(dpi * PARTS_OF_A_DOT).round() as u64, PARTS_OF_A_DOT as u64];
        let offsets: Vec<_> =
            strips.iter().scan(start, |next, len| Some(std::mem::replace(next, *next + len))).collect();
        let mut entries = vec![
            Entry::numbers(Tag::ImageWidth, Type::LONG, &[width as u64]),
            Entry::numbers(Tag::ImageLength, Type::LONG, &[height.into()]),
            Entry::numbers(Tag::BitsPerSample, Type::SHORT, &vec![bits.into(); channels]),
            short(Tag::Compression, CompressionMethod::Deflate.to_u16()),
            short(Tag::PhotometricInterpretation, PhotometricInterpretation::RGB.to_u16()),
            Entry::numbers(Tag::StripOffsets, if is_big { Type::LONG8 } else { Type::LONG }, &offsets),
            short(Tag::SamplesPerPixel, channels as u16),
            short(Tag::RowsPerStrip, 1),
            Entry::numbers(Tag::StripByteCounts, Type::LONG, strips),
            Entry::numbers(Tag::XResolution, Type::RATIONAL, &dpi),
            Entry::numbers(Tag::YResolution, Type::RATIONAL, &dpi),
            short(Tag::ResolutionUnit, ResolutionUnit::Inch.to_u16()),
            short(Tag::Predictor, Predictor::Horizontal.to_u16()),
            Entry::bytes(Tag::IccProfile, Type::UNDEFINED, profile::srgb()),
        ];
        entries.extend(has_alpha.then(|| short(Tag::ExtraSamples, UNASSOCIATED_ALPHA)));
        if self.subject.embedded {
            entries.push(Entry::bytes(
                Tag::ImageDescription,
                Type::ASCII,
                (file::write(self.subject.scene) + "\0").into(),
            ));
        }
        entries.sort_by_key(|entry| entry.tag.to_u16());
        Ok(entries)
    }

    /// All that comes before strips of these lengths.
    fn head(&self, strips: &[u64]) -> Result<Vec<u8>> {
        let len = |is_big| self.entries(strips, 0, is_big).map(|entries| directory(&entries, is_big).len() as u64);
        let is_big = len(false)? + strips.iter().sum::<u64>() > u32::MAX.into();
        Ok(directory(&self.entries(strips, len(is_big)?, is_big)?, is_big))
    }
}

/// The header, the directory of `entries`, and the values that are too long for a place in that.
fn directory(entries: &[Entry], is_big: bool) -> Vec<u8> {
    // The mark of little-endian order, the version, and where the directory is.
    let (header, count_len, word_len): (&[u8], _, _) =
        if is_big { (b"II+\0\x08\0\0\0\x10\0\0\0\0\0\0\0", 8, 8) } else { (b"II*\0\x08\0\0\0", 2, 4) };
    let number = |value: usize, len: usize| (value as u64).to_le_bytes().into_iter().take(len);
    let mut head = header.to_vec();
    head.extend(number(entries.len(), count_len));
    let values_start = head.len() + entries.len() * (4 + 2 * word_len) + word_len;
    let mut values = vec![];
    for Entry { tag, kind, count, bytes } in entries {
        head.extend([tag.to_u16(), kind.to_u16()].map(u16::to_le_bytes).as_flattened());
        head.extend(number(*count, word_len));
        if bytes.len() <= word_len {
            head.extend(bytes.iter().copied().chain(std::iter::repeat(0)).take(word_len));
        } else {
            head.extend(number(values_start + values.len(), word_len));
            values.extend(bytes);
            values.resize(values.len().next_multiple_of(2), 0);
        }
    }
    // No directory follows.
    head.extend(number(0, word_len));
    [head, values].concat()
}

/// Each sample less the one a pixel to its left. A pixel has `step` bytes.
fn differences(row: &[u8], step: usize, bits: u8) -> Vec<u8> {
    let mut differences = row[..step].to_vec();
    if bits == 8 {
        differences.extend(row[step..].iter().zip(row).map(|(sample, left)| sample.wrapping_sub(*left)));
    } else {
        let samples = |bytes| <[u8]>::as_chunks(bytes).0.iter().map(|&bytes| u16::from_le_bytes(bytes));
        differences.extend(
            samples(&row[step..]).zip(samples(row)).flat_map(|(sample, left)| sample.wrapping_sub(left).to_le_bytes()),
        );
    }
    differences
}

impl Encoder for Tiff<'_> {
    /// Each strip, after its length.
    fn encode(&self, band: &Band) -> Vec<u8> {
        let step = self.depth.bytes_per_pixel();
        let mut piece = vec![];
        for row in self.depth.bytes(band, u16::to_le_bytes).chunks(step * self.depth.width) {
            let strip = deflate::zlib_stream(&differences(row, step, self.depth.bits));
            piece.extend((strip.len() as u32).to_le_bytes());
            piece.extend(strip);
        }
        piece
    }

    /// The strips wait on disk until their offsets are known.
    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut spool = BufWriter::new(self.options.spool()?);
        let mut strips = vec![];
        pieces(&mut |mut piece| {
            while let Some((&len, rest)) = piece.split_first_chunk() {
                let strip;
                (strip, piece) = rest.split_at(u32::from_le_bytes(len) as usize);
                strips.push(strip.len() as u64);
                spool.write_all(strip)?;
            }
            Ok(())
        })?;
        out.write_all(&self.head(&strips)?)?;
        spool.rewind()?;
        io::copy(spool.get_mut(), out)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::Format;
    use crate::scene::Scene;

    #[test]
    fn past_four_gigabytes_it_is_bigtiff() {
        let scene = &Scene::builder().size(1_000_000, 2000).build().unwrap();
        let survey = &Default::default();
        let subject = Subject::new(scene, survey, true);
        let tiff = Tiff { depth: Depth::new(scene, 8), subject, options: &Options::new(Format::Tiff) };
        for (strip_len, version) in [(2_147_000, b'*'), (2_147_480, b'+'), (3_000_000, b'+')] {
            let head = tiff.head(&[strip_len; 2000]).unwrap();
            let offsets =
                ::tiff::decoder::Decoder::new(io::Cursor::new(&head)).unwrap().get_tag_u64_vec(Tag::StripOffsets);
            assert_eq!((head[2], offsets.unwrap()[1999]), (version, head.len() as u64 + 1999 * strip_len));
        }
    }
}
