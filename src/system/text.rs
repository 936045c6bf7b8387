//! Text files as people save them. Every reader gets its text from here.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::binary;
use super::encoding::{Decoded, decode};
use super::error::{Error, Result, printable, refuse};

/// The most that a scene, a palette or a table may hold.
pub(crate) const MAX_BYTES: u64 = 16 << 20;

/// A path, fit for a message.
pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

pub(crate) fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| Error::unusable_file("cannot be read", &error))
}

/// All of `reader`, up to the limit.
pub(crate) fn read_bytes(reader: &mut dyn Read) -> Result<Vec<u8>> {
    let mut bytes = vec![];
    let read = reader.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    read.map_err(|error| Error::unusable_file("cannot be read", &error))?;
    if bytes.len() as u64 > MAX_BYTES {
        refuse!("is larger than the limit of {} MiB", MAX_BYTES >> 20);
    }
    Ok(bytes)
}

pub(crate) fn read(path: &Path) -> Result<String> {
    Ok(read_from(&mut open(path)?)?.text)
}

/// All of `reader`, unless it is binary.
pub(crate) fn read_from(reader: &mut dyn Read) -> Result<Decoded> {
    let head = read_bytes(&mut reader.take(binary::HEAD_LEN as u64))?;
    if let Some(kind) = binary::kind(&head) {
        refuse!("is {kind}, not text");
    }
    Ok(decode(&read_bytes(&mut head.as_slice().chain(reader))?))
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
