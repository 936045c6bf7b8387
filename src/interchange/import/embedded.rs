//! Scenes and locations inside pictures.

use std::io::{self, BufReader, Read};

use exr::meta::MetaData;
use exr::meta::attribute::AttributeValue;
use exr::meta::header::Header;

use super::{Context, Opened, fraktaler_3, kalles_fraktaler, npz, parse};
use crate::interchange::xmp;
use crate::scene::file::{self, Document};
use crate::scene::{Key, Settings};
use crate::system::binary::Seekable;
use crate::system::encoding;
use crate::system::error::{Error, Result, refuse};
use crate::system::text::MAX_BYTES;

/// The keyword of our PNG text chunk, and the name of our EXR attribute.
pub(crate) const SCENE_LABEL: &str = "mandel";

/// What the refusal of a picture that is whole says.
pub(super) const NO_SCENE: &str = "holds no scene";

pub(super) enum PictureContainer {
    Png,
    Exr,
    Jpeg,
    Webp,
    Tiff,
    /// An SVG or a PDF.
    Vectors,
    Npz,
}

impl PictureContainer {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            [0x76, 0x2f, 0x31, 0x01, ..] => Some(Self::Exr),
            [0xff, 0xd8, 0xff, ..] => Some(Self::Jpeg),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some(Self::Webp),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(Self::Tiff),
            _ if head.starts_with(b"%PDF-") || is_svg(head) => Some(Self::Vectors),
            _ if npz::holds_a_scene(head) => Some(Self::Npz),
            _ => None,
        }
    }

    /// `head` has been read from `file`. Only a TIFF needs to go back, so the others may come from a pipe.
    pub fn read(self, head: &[u8], mut file: &mut dyn Seekable, context: Context) -> Result<Opened> {
        let context = Context { folder: None, libraries: &[], ..context };
        let damaged = |cause: &dyn std::fmt::Display| Error::input(format_args!("is damaged or cut short: {cause}"));
        let mut reader = BufReader::new(head.chain(&mut file));
        let texts = match self {
            Self::Png => png_texts(&mut reader),
            Self::Jpeg => jpeg_texts(&mut reader),
            Self::Webp => webp_texts(&mut reader),
            Self::Tiff => file.rewind().and_then(|()| tiff_texts(&mut BufReader::new(file)).map_err(io::Error::other)),
            Self::Vectors => xmp_near_the_start(&mut reader),
            Self::Npz => npz::scene_text(&mut reader).map(|text| Texts { ours: Some(text.into()), ..Texts::default() }),
            Self::Exr => {
                let meta =
                    MetaData::read_from_buffered(reader.take(2 * MAX_BYTES), false).map_err(|error| damaged(&error))?;
                return meta.headers.first().map(from_attributes).transpose()?.flatten().ok_or_else(no_scene);
            }
        };
        texts.map_err(|error| damaged(&error))?.scene(context)?.ok_or_else(no_scene)
    }
}

fn is_svg(head: &[u8]) -> bool {
    let head = encoding::decode(head).text;
    head.trim_start().starts_with('<') && head.contains("<svg")
}

/// Our SVG and PDF have their packet before their pixels, as plain text.
fn xmp_near_the_start(reader: &mut impl Read) -> io::Result<Texts> {
    let mut start = vec![];
    reader.take(2 * MAX_BYTES).read_to_end(&mut start)?;
    Ok(Texts { ours: xmp::unwrap(&encoding::decode(&start).text).map(Vec::from), ..Texts::default() })
}

fn no_scene() -> Error {
    Error::input(format_args!("is a picture that {NO_SCENE}: it was saved without one, or an editor dropped its text"))
}

/// The scene in an EXR header, if it has one.
pub(crate) fn from_attributes(header: &Header) -> Result<Option<Opened>> {
    let text = |name: &str| match header.own_attributes.other.get(name.as_bytes()) {
        Some(AttributeValue::Text(value)) => Some(encoding::decode(value.bytes()).text),
        _ => None,
    };
    let side = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
    let context = Context::new((side(header.layer_size.0), side(header.layer_size.1)));
    if let Some(text) = text(SCENE_LABEL) {
        return Ok(Some(file::parse(&text, None)?.into()));
    }
    if let Some(text) = text("Fraktaler3") {
        return fraktaler_3::parse(&Document::parse(&text)?, &text).map(Some);
    }
    text("KallesFraktaler2+").map(|text| kalles_fraktaler::parse(&text, context)).transpose()
}

#[derive(Default)]
struct Texts {
    size: (u32, u32),
    ours: Option<Vec<u8>>,
    comment: Vec<u8>,
}

impl Texts {
    fn scene(&self, context: Context) -> Result<Option<Opened>> {
        let comment = encoding::decode(&self.comment).text;
        let ours = self.ours.as_ref().map(|ours| encoding::decode(ours).text);
        // An editor may have put a comment of its own before ours.
        if let Some(ours) = ours.as_deref().or(comment.find(file::HEADING).map(|start| &comment[start..])) {
            return Ok(Some(file::parse(ours, None)?.into()));
        }
        if !comment.contains("Zoom:") && !comment.contains("fraktaler-3") {
            return Ok(None);
        }
        if self.size.0 == 0 || self.size.1 == 0 {
            refuse!("is damaged: it has no size");
        }
        let opened = parse(&comment, "", Context { size: self.size, ..context })?;
        let mut size = Settings::default();
        size.set_from(Key::Size, format_args!("{}x{}", self.size.0, self.size.1), "its size");
        Ok(Some(Opened { scene: size.apply(Some(&opened.scene))?, ..opened }))
    }
}

fn bytes<const N: usize>(reader: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).map(|()| bytes)
}

fn take(reader: &mut impl Read, len: u64) -> io::Result<Vec<u8>> {
    let mut data = vec![];
    reader.take(len).read_to_end(&mut data)?;
    if (data.len() as u64) < len { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(data) }
}

/// Reads chunks until it has our own text, which comes before the pixels. Others' may come after them.
fn png_texts(reader: &mut impl Read) -> io::Result<Texts> {
    bytes::<8>(reader)?;
    let mut texts = Texts::default();
    while texts.ours.is_none() {
        let len = u64::from(u32::from_be_bytes(bytes(reader)?));
        let kind = bytes::<4>(reader)?;
        if &kind == b"IEND" {
            break;
        }
        if ![b"IHDR", b"tEXt", b"zTXt", b"iTXt"].contains(&&kind) || len > MAX_BYTES {
            io::copy(&mut reader.take(len + 4), &mut io::sink())?;
            continue;
        }
        let data = take(reader, len)?;
        if zlib_rs::crc32::crc32(zlib_rs::crc32::crc32(0, &kind), &data) != u32::from_be_bytes(bytes(reader)?) {
            return Err(io::Error::other("a checksum is wrong"));
        }
        if &kind == b"IHDR" {
            let mut header = data.as_slice();
            texts.size = (u32::from_be_bytes(bytes(&mut header)?), u32::from_be_bytes(bytes(&mut header)?));
        } else if data.starts_with(format!("{SCENE_LABEL}\0").as_bytes()) {
            texts.ours = chunk_text(&kind, &data);
        } else if texts.comment.is_empty()
            && data.get(..8).is_some_and(|start| start.eq_ignore_ascii_case(b"comment\0"))
        {
            texts.comment = chunk_text(&kind, &data).unwrap_or_default();
        }
    }
    Ok(texts)
}

/// The text of any of the three kinds of chunk, since an editor may save it as another kind than it read.
fn chunk_text(kind: &[u8; 4], data: &[u8]) -> Option<Vec<u8>> {
    fn after_zeros(data: &[u8], count: usize) -> Option<&[u8]> {
        data.splitn(count + 1, |&byte| byte == 0).nth(count)
    }
    let rest = after_zeros(data, 1)?;
    let (text, compressed) = match kind {
        b"zTXt" => (rest.get(1..)?, true),
        b"iTXt" => (after_zeros(rest.get(2..)?, 2)?, rest[0] == 1),
        _ => (rest, false),
    };
    if compressed { super::packed::inflated(text) } else { Some(text.to_vec()) }
}

/// The comment segments, joined, up to the start of the scan.
fn jpeg_texts(reader: &mut impl Read) -> io::Result<Texts> {
    bytes::<2>(reader)?;
    let mut texts = Texts::default();
    while let [0xff, marker @ (0xc0..=0xcf | 0xdb..=0xfe), high, low] = bytes(reader)? {
        let data = take(reader, u64::from(u16::from_be_bytes([high, low]).saturating_sub(2)))?;
        match (marker, &data[..]) {
            (0xc0..=0xc2, &[_, a, b, c, d, ..]) => {
                texts.size = (u16::from_be_bytes([c, d]).into(), u16::from_be_bytes([a, b]).into())
            }
            // A scene goes on in the next segment only from a full one, and what follows it is an editor's.
            (0xfe, _) if texts.ours.is_none() && (texts.comment.len() as u64) < MAX_BYTES => {
                let is_full = data.len() == usize::from(u16::MAX - 2);
                if data.starts_with(file::HEADING.as_bytes()) {
                    texts.comment.clear();
                }
                texts.comment.extend(data);
                if !is_full && texts.comment.starts_with(file::HEADING.as_bytes()) {
                    texts.ours = Some(std::mem::take(&mut texts.comment));
                }
            }
            _ => {}
        }
    }
    Ok(texts)
}

/// Reads chunks until it has the XMP, which comes after the pixels.
fn webp_texts(reader: &mut impl Read) -> io::Result<Texts> {
    bytes::<4>(reader)?;
    let len = u32::from_le_bytes(bytes(reader)?);
    let mut reader = reader.take(len.into());
    bytes::<4>(&mut reader)?;
    while reader.limit() > 0 {
        let kind = bytes::<4>(&mut reader)?;
        let len = u64::from(u32::from_le_bytes(bytes(&mut reader)?));
        if &kind == b"XMP " && len <= MAX_BYTES {
            let packet = take(&mut reader, len)?;
            return Ok(Texts {
                ours: xmp::unwrap(&String::from_utf8_lossy(&packet)).map(Vec::from),
                ..Texts::default()
            });
        }
        io::copy(&mut reader.by_ref().take(len.next_multiple_of(2)), &mut io::sink())?;
    }
    Ok(Texts::default())
}

/// The description of the first image.
fn tiff_texts(reader: &mut dyn Seekable) -> tiff::TiffResult<Texts> {
    let mut decoder = tiff::decoder::Decoder::new(reader)?;
    let description = decoder.find_tag(tiff::tags::Tag::ImageDescription)?;
    let comment = description.and_then(|value| value.into_string().ok()).unwrap_or_default().into();
    Ok(Texts { size: decoder.dimensions()?, ours: None, comment })
}
