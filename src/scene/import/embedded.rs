//! Scenes and locations inside pictures.

use std::io::{self, BufReader, Read};

use exr::meta::MetaData;
use exr::meta::attribute::AttributeValue;
use exr::meta::header::Header;

use super::{Context, Opened, fraktaler_3, kalles_fraktaler, parse};
use crate::error::{Error, Result, refuse};
use crate::scene::file::{self, Document};
use crate::scene::{Key, Settings};
use crate::text::{self, MAX_BYTES};

/// The keyword of our PNG text chunk, and the name of our EXR attribute.
pub(crate) const SCENE_LABEL: &str = "mandel";

pub(super) enum Container {
    Png,
    Exr,
    Jpeg,
}

impl Container {
    pub fn of(head: &[u8]) -> Option<Self> {
        let kinds = [(&b"\x89PNG"[..], Self::Png), (b"\x76\x2f\x31\x01", Self::Exr), (b"\xff\xd8\xff", Self::Jpeg)];
        kinds.into_iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, kind)| kind)
    }

    pub fn read(self, reader: impl Read, context: Context) -> Result<Opened> {
        let (mut reader, context) = (BufReader::new(reader), Context { folder: None, ..context });
        let damaged = |cause: &dyn std::fmt::Display| Error::input(format_args!("is damaged or cut short: {cause}"));
        let opened = match self {
            Self::Png => png_texts(&mut reader).map_err(|error| damaged(&error))?.scene(context)?,
            Self::Jpeg => jpeg_texts(&mut reader).map_err(|error| damaged(&error))?.scene(context)?,
            Self::Exr => {
                let meta =
                    MetaData::read_from_buffered(reader.take(2 * MAX_BYTES), false).map_err(|error| damaged(&error))?;
                meta.headers.first().map(from_attributes).transpose()?.flatten()
            }
        };
        opened.ok_or_else(|| Error::input("holds no scene: another program made it, or an editor dropped its text"))
    }
}

/// The scene in an EXR header, if it has one.
pub(crate) fn from_attributes(header: &Header) -> Result<Option<Opened>> {
    let text = |name: &str| match header.own_attributes.other.get(name.as_bytes()) {
        Some(AttributeValue::Text(value)) => Some(text::decode(value.bytes()).text),
        _ => None,
    };
    let side = |side: usize| u32::try_from(side).unwrap_or(u32::MAX);
    let context = Context { entry: None, size: (side(header.layer_size.0), side(header.layer_size.1)), folder: None };
    if let Some(text) = text(SCENE_LABEL) {
        return Ok(Some(Opened { scene: file::parse(&text, None)?, warning: None }));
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
        if let Some(ours) = &self.ours {
            return Ok(Some(Opened { scene: file::parse(&text::decode(ours).text, None)?, warning: None }));
        }
        let comment = text::decode(&self.comment).text;
        if !comment.contains("Zoom:") && !comment.contains("fraktaler-3") {
            return Ok(None);
        }
        if self.size.0 == 0 || self.size.1 == 0 {
            refuse!("is damaged: it has no size");
        }
        let Opened { scene, warning } = parse(&comment, "", Context { size: self.size, ..context })?;
        let mut size = Settings::default();
        size.set_from(Key::Size, format_args!("{}x{}", self.size.0, self.size.1), "its size");
        Ok(Some(Opened { scene: size.apply(Some(&scene))?, warning }))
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
        let (len, kind) = (u64::from(u32::from_be_bytes(bytes(reader)?)), bytes::<4>(reader)?);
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
    if !compressed {
        return Some(text.to_vec());
    }
    let mut buffer = vec![0; (MAX_BYTES as usize).min(text.len() * 1040)];
    let (text, code) = zlib_rs::decompress_slice(&mut buffer, text, Default::default());
    (code == zlib_rs::ReturnCode::Ok).then(|| text.to_vec())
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
            (0xfe, _) if (texts.comment.len() as u64) < MAX_BYTES => texts.comment.extend(data),
            _ => {}
        }
    }
    Ok(texts)
}
