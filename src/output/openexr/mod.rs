//! OpenEXR with the raw channels of Kalles Fraktaler and Fraktaler 3. `docs/formats.md` lists the channels.
//!
//! The file has scan lines, each a ZIP block. These attributes let `recolor` fit a look as a render would:
//!
//! | Attribute | Content |
//! |---|---|
//! | `mandelSurvey` | What the probe found: the range of the first texture, then 65 quantiles of the smooth count. |
//! | `mandelRanges`, `mandelDistances` | The ranges of the other textures; and that of `glow`, as log₂ of distances in picture heights. |
//! | `mandelSummary` | The four smooth counts that `auto` colours are fitted to. Without it they come from the quantiles. |
//! | `mandelLines` | The weight of `--outline auto`, and whether the default has it. Without it the weight comes from the pixels. |
//!
//! A text of over 255 bytes ends in spaces, up to a length at which ffmpeg 5.1 keeps its place in the header.
//!
//! The file is written here rather than by the `exr` crate, whose writer pulls pixels and seeks: bands are pushed,
//! from threads or other machines, and may go to a pipe. Each row is one ZIP block.

mod names;
#[cfg(feature = "cli")]
mod reader;
mod survey;

use std::io::{self, BufWriter, Seek, Write};

use self::names::{MULTIPLIER, PERIOD, name_of, name_of_a_texture};
#[cfg(feature = "cli")]
pub(crate) use self::reader::FieldFile;
use super::{Encoder, Options, Pieces, Subject, deflate};
use crate::interchange::import::SCENE_LABEL;
use crate::kernel::{Channel, Channels, Cycle, Texture};
use crate::palette::level_to_light;
use crate::render::Band;
use crate::scene::file;
use crate::shade;
use crate::system::error::Result;

/// Added to every count.
const BIAS: u64 = 1024;

/// What one of a file's channels holds.
enum Plane {
    /// The biased count's bits from this one on.
    Count {
        shift: u32,
    },
    Fraction,
    /// Red, green or blue.
    Light(usize),
    Alpha,
    Period,
    Multiplier,
    Of(Channel),
    /// With what is taken off each value.
    Texture(Texture, f64),
}

pub(super) struct Exr<'a> {
    pub subject: Subject<'a>,
    pub options: &'a Options,
}

impl Exr<'_> {
    fn limit(&self) -> u64 {
        self.subject.scene.view.iter.value().unwrap_or(0)
    }

    /// In the alphabetical order that the format demands.
    fn planes(&self) -> Vec<(String, Plane)> {
        let look = &self.subject.scene.look;
        let mut planes =
            vec![("NF", Plane::Fraction), ("R", Plane::Light(0)), ("G", Plane::Light(1)), ("B", Plane::Light(2))];
        if self.limit() + BIAS < u32::MAX.into() {
            planes.push(("N", Plane::Count { shift: 0 }));
        } else {
            planes.extend([("N0", Plane::Count { shift: 0 }), ("N1", Plane::Count { shift: 32 })]);
        }
        planes.extend(look.is_transparent.then_some(("A", Plane::Alpha)));
        let channels = shade::channels(look, &self.subject.scene.view.formula) | Channels::DISTANCE;
        if channels.has(Channel::Cycle) {
            planes.extend([(PERIOD, Plane::Period), (MULTIPLIER, Plane::Multiplier)]);
        }
        let others = channels.without(Channel::Cycle).iter().map(|channel| (name_of(channel), Plane::Of(channel)));
        let textures = shade::textures(look).into_iter().enumerate().map(|(number, texture)| {
            let [lowest, _] = self.subject.survey.range_of(Some(&texture).filter(|texture| texture.is_a_mean()));
            (name_of_a_texture(number, &texture), Plane::Texture(texture, lowest))
        });
        let mut planes: Vec<_> =
            planes.into_iter().map(|(name, plane)| (name.to_owned(), plane)).chain(others).chain(textures).collect();
        planes.sort_by(|(one, _), (other, _)| one.cmp(other));
        planes
    }

    /// `texture` is the column of a `plane` that is one.
    fn sample(&self, Band { pixels, alpha, field, .. }: &Band, plane: &Plane, texture: &[f64], index: usize) -> u32 {
        let count = field.count[index];
        let biased = if count < 0.0 { u64::MAX } else { count as u64 + BIAS };
        let float = |value: f64| (value.clamp(-1e38, 1e38) as f32).to_bits();
        let alpha = alpha.get(index).map_or(1.0, |&alpha| f32::from(alpha) / f32::from(u16::MAX));
        let cycle = || Cycle::unpacked(field[Channel::Cycle][index]);
        match *plane {
            Plane::Count { shift } => (biased >> shift) as u32,
            Plane::Light(primary) => (level_to_light(pixels[index][primary]) * alpha).to_bits(),
            Plane::Alpha => alpha.to_bits(),
            Plane::Period | Plane::Multiplier if count >= 0.0 => 0,
            Plane::Period => cycle().period as u32,
            Plane::Multiplier => float(cycle().multiplier),
            Plane::Of(channel) if channel.is_a_reading() => float(field[channel][index]),
            Plane::Of(channel) if Channels::FALL.has(channel) => float(field[channel][index]),
            Plane::Fraction | Plane::Of(_) | Plane::Texture(..) if count < 0.0 => 0,
            Plane::Fraction => float(field.smooth[index] - count),
            Plane::Texture(ref own, _) if own.is_a_hit() => texture[index] as u32,
            Plane::Texture(_, lowest) => float(texture[index] - lowest),
            Plane::Of(channel) => float(field[channel][index]),
        }
    }

    fn header(&self) -> Vec<u8> {
        /// The format's codes for the type of a channel, and for ZIP by single rows.
        const UINT: u32 = 0;
        const FLOAT: u32 = 2;
        const ZIPS: u8 = 2;
        let view = &self.subject.scene.view;
        let limit = self.limit();
        let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
        let mut channels = vec![];
        for (name, plane) in self.planes() {
            let is_a_hit = matches!(&plane, Plane::Texture(texture, _) if texture.is_a_hit());
            let kind = if is_a_hit || matches!(plane, Plane::Count { .. } | Plane::Period) { UINT } else { FLOAT };
            channels.extend([name.as_bytes(), &[0], &words(&[kind, 0, 1, 1])].concat());
        }
        channels.push(0);
        let window = words(&[0, 0, view.width - 1, view.height - 1]);
        let one = words(&[1f32.to_bits()]);
        let iterations =
            i32::try_from(limit).map_or(("string", limit.to_string().into()), |_| ("int", words(&[limit as u32])));
        let mut attributes = vec![
            ("channels", "chlist", channels),
            ("compression", "compression", vec![ZIPS]),
            ("dataWindow", "box2i", window.clone()),
            ("displayWindow", "box2i", window),
            ("lineOrder", "lineOrder", vec![0]),
            ("pixelAspectRatio", "float", one.clone()),
            ("screenWindowCenter", "v2f", words(&[0, 0])),
            ("screenWindowWidth", "float", one),
            ("Iterations", iterations.0, iterations.1),
            ("IterationsBias", "int", words(&[BIAS as u32])),
        ];
        let survey = survey::write(self.subject.survey, &shade::textures(&self.subject.scene.look));
        attributes.extend(survey.into_iter().map(|(label, text)| (label, "string", text.into())));
        if let Some(dpi) = self.subject.scene.look.dpi {
            attributes.push(("xDensity", "float", words(&[(dpi as f32).to_bits()])));
        }
        if self.subject.embedded {
            attributes.push((SCENE_LABEL, "string", file::write(self.subject.scene).into()));
        }
        let mut header = b"\x76\x2f\x31\x01\x02\0\0\0".to_vec();
        for (name, kind, mut value) in attributes {
            value.resize(padded_len(value.len()), b' ');
            header.extend([format!("{name}\0{kind}\0").as_bytes(), &words(&[value.len() as u32]), &value].concat());
        }
        header.push(0);
        header
    }
}

/// The length to which a text of the header is padded with spaces.
///
/// ffmpeg 5.1 reads 255 bytes of an attribute that it does not know, and takes the rest for further attributes: a name
/// and a type of 256 bytes each, a length of 4 and a value of 255. Unless the text ends where one of those does, it
/// loses its place in the header and shows a black picture.
fn padded_len(len: usize) -> usize {
    const READ: usize = 255;
    const MISREAD: usize = 256 + 256 + 4 + 255;
    if len <= READ { len } else { READ + (len - READ).next_multiple_of(MISREAD) }
}

/// The format's ZIP: even bytes then odd, as differences, deflated; or the bytes as they are if that is no longer.
fn zip(raw: Vec<u8>) -> Vec<u8> {
    let mut previous = 128u8;
    let halves = raw.iter().step_by(2).chain(raw.iter().skip(1).step_by(2));
    let differences: Vec<u8> =
        halves.map(|&byte| byte.wrapping_sub(std::mem::replace(&mut previous, byte)) ^ 128).collect();
    let packed = deflate::zlib_stream(&differences);
    if packed.len() < raw.len() { packed } else { raw }
}

impl Encoder for Exr<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        let width = self.subject.scene.view.width as usize;
        let planes = self.planes();
        let mut piece = vec![];
        for (row, start) in band.rows.clone().zip((0..).step_by(width)) {
            let mut raw = Vec::with_capacity(4 * width * planes.len());
            for (_, plane) in &planes {
                let texture = if let Plane::Texture(texture, _) = plane { band.field.texture(texture) } else { &[] };
                raw.extend(
                    (start..start + width).flat_map(|index| self.sample(band, plane, texture, index).to_le_bytes()),
                );
            }
            let block = zip(raw);
            piece.extend([row, block.len() as u32].map(u32::to_le_bytes).as_flattened());
            piece.extend(block);
        }
        piece
    }

    /// The table of the rows' offsets comes before the rows, so those wait on disk until it is known.
    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut head = self.header();
        let mut rows = BufWriter::new(self.options.spool()?);
        let mut offset = head.len() as u64 + 8 * u64::from(self.subject.scene.view.height);
        pieces(&mut |piece| {
            let mut rest = piece;
            while let Some(&[_, _, _, _, a, b, c, d]) = rest.first_chunk() {
                let len = 8 + u32::from_le_bytes([a, b, c, d]) as usize;
                head.extend(offset.to_le_bytes());
                offset += len as u64;
                rest = &rest[len..];
            }
            Ok(rows.write_all(piece)?)
        })?;
        out.write_all(&head)?;
        rows.rewind()?;
        io::copy(rows.get_mut(), out)?;
        Ok(())
    }
}
