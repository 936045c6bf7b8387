//! Text files as people save them. Every reader gets its text from here.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::binary;
use crate::error::{Error, Result, describe, printable, refuse};

/// The most that a scene, a palette or a table may hold.
pub(crate) const MAX_BYTES: u64 = 16 << 20;

/// A path, fit for a message.
pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

pub(crate) fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| Error::input(format_args!("cannot be read: {}", describe(&error))))
}

/// All of `reader`, up to the limit.
pub(crate) fn read_bytes(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = vec![];
    let read = reader.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    read.map_err(|error| Error::input(format_args!("cannot be read: {}", describe(&error))))?;
    if bytes.len() as u64 > MAX_BYTES {
        refuse!("is larger than the limit of {} MiB", MAX_BYTES >> 20);
    }
    Ok(bytes)
}

pub(crate) fn read(path: &Path) -> Result<String> {
    Ok(read_from(open(path)?)?.text)
}

/// All of `reader`, unless it is binary.
pub(crate) fn read_from(mut reader: impl Read) -> Result<Decoded> {
    let head = read_bytes(reader.by_ref().take(binary::HEAD_LEN as u64))?;
    if let Some(kind) = binary::kind(&head) {
        refuse!("is {kind}, not text");
    }
    Ok(decode(&read_bytes(head.as_slice().chain(reader))?))
}

pub(crate) struct Decoded {
    /// With `\n` between lines, and nothing from a Ctrl-Z on.
    pub text: String,
    /// The bytes were not Unicode, so what is outside ASCII is a guess: Windows-1252.
    pub guessed: bool,
}

pub(crate) fn decode(bytes: &[u8]) -> Decoded {
    let zeros = |parity: usize| bytes.iter().take(256).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let quarter = bytes.len().min(256) / 4;
    let utf32 = |word: fn([u8; 4]) -> u32| -> String {
        bytes.as_chunks().0.iter().map(|&unit| char::from_u32(word(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let mut guessed = false;
    let text = match Encoding::for_bom(bytes) {
        _ if bytes.starts_with(b"\xff\xfe\0\0") => utf32(u32::from_le_bytes).into(),
        _ if bytes.starts_with(b"\0\0\xfe\xff") => utf32(u32::from_be_bytes).into(),
        Some((encoding, _)) => encoding.decode(bytes).0,
        None if zeros(1) > quarter => UTF_16LE.decode(bytes).0,
        None if zeros(0) > quarter => UTF_16BE.decode(bytes).0,
        None => str::from_utf8(bytes).map(Into::into).unwrap_or_else(|_| {
            guessed = true;
            WINDOWS_1252.decode(bytes).0
        }),
    };
    let text = text.split('\x1a').next().unwrap_or_default().trim_start_matches('\u{feff}').trim_end_matches('\0');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    Decoded { text, guessed }
}

/// The lines that are not blank, trimmed, each with its number from 1.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The number of the line that holds byte `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Marks an error with its line.
pub(crate) fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(format_args!("line {line}"))
}

/// The extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The `Key: value` lines of a Kalles Fraktaler file.
pub(crate) struct Labelled<'a>(Vec<(usize, &'a str, &'a str)>);

impl<'a> Labelled<'a> {
    pub fn new(text: &'a str) -> Self {
        let pair = |(number, line): (usize, &'a str)| {
            line.split_once(':').map(|(key, value)| (number, key.trim(), value.trim()))
        };
        Self(numbered_lines(text).filter_map(pair).collect())
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|entry| entry.1)
    }

    /// The line and the value. The first of several wins, and the exact case wins over another.
    pub fn get(&self, key: &str) -> Option<(usize, &'a str)> {
        let exact = self.0.iter().find(|entry| entry.1 == key);
        exact.or_else(|| self.0.iter().find(|entry| entry.1.eq_ignore_ascii_case(key))).map(|entry| (entry.0, entry.2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for bytes in [
            "café 1\n2\n".as_bytes(),
            b"\xef\xbb\xbfcaf\xc3\xa9 1\r\n2\r\n",
            b"caf\xe9 1\r2\r\x1ajunk",
            &utf16("\u{feff}café 1\r\n2\r\n", u16::to_le_bytes),
            &utf16("café 1\n2\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode(bytes).text, "café 1\n2\n");
        }
    }
}
