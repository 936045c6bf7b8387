//! The frame of a PDF file: numbered objects, and the table of where each starts.
//!
//! `pdf-writer` builds a whole file in memory, and a poster must stream. What is needed of it here is this file.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::system::error::{Error, Result};

/// Every object that a file may have. As text it is a reference to the object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Object {
    Catalog = 1,
    Pages,
    Page,
    Contents,
    Metadata,
    Picture,
    PictureLength,
    Alpha,
    AlphaLength,
    Font,
    Glyphs,
    FontDescriptor,
    FontFile,
    GlyphNumbers,
    Characters,
}

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} 0 R", *self as u32)
    }
}

pub(super) struct File<'a> {
    out: &'a mut dyn Write,
    len: u64,
    starts: BTreeMap<u32, u64>,
}

impl Write for File<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&written| self.len += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<'a> File<'a> {
    pub fn begin(out: &'a mut dyn Write) -> Result<Self> {
        let mut file = Self { out, len: 0, starts: BTreeMap::new() };
        // The second line tells other programs that the file is binary.
        file.write_all(b"%PDF-1.7\n%\x80\x80\x80\x80\n")?;
        Ok(file)
    }

    fn begin_object(&mut self, object: Object) -> Result<()> {
        self.starts.insert(object as u32, self.len);
        Ok(writeln!(self, "{} 0 obj", object as u32)?)
    }

    /// One that is a dictionary of these `entries`.
    pub fn dictionary(&mut self, object: Object, entries: impl Display) -> Result<()> {
        self.begin_object(object)?;
        Ok(writeln!(self, "<< {entries} >>\nendobj")?)
    }

    /// Returns how many bytes `fill` has written.
    fn any_stream(
        &mut self,
        object: Object,
        entries: impl Display,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<u64> {
        self.begin_object(object)?;
        writeln!(self, "<< {entries} >>\nstream")?;
        let start = self.len;
        fill(self)?;
        let len = self.len - start;
        writeln!(self, "\nendstream\nendobj")?;
        Ok(len)
    }

    pub fn stream(&mut self, object: Object, entries: &str, bytes: &[u8]) -> Result<()> {
        let fill = |file: &mut Self| Ok(file.write_all(bytes)?);
        self.any_stream(object, format_args!("{entries} /Length {}", bytes.len()), fill).map(drop)
    }

    pub fn deflated_stream(&mut self, object: Object, entries: &str, bytes: &[u8]) -> Result<()> {
        const LEVEL: u8 = 6;
        let deflated = miniz_oxide::deflate::compress_to_vec_zlib(bytes, LEVEL);
        self.stream(object, &format!("{entries} /Filter /FlateDecode"), &deflated)
    }

    /// One whose length is not known until it is written, and so is an object of its own.
    pub fn long_stream(
        &mut self,
        [object, length]: [Object; 2],
        entries: &str,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let len = self.any_stream(object, format_args!("{entries} /Length {length}"), fill)?;
        self.begin_object(length)?;
        Ok(writeln!(self, "{len}\nendobj")?)
    }

    pub fn finish(mut self) -> Result<()> {
        /// The table has ten digits for where an object starts.
        const MOST_BYTES: u64 = 9_999_999_999;
        let table = self.len;
        if table > MOST_BYTES {
            return Err(Error::failure("a pdf holds at most 10 GB; use png or tiff"));
        }
        let count = self.starts.last_key_value().map_or(0, |(number, _)| number + 1);
        writeln!(self, "xref\n0 {count}")?;
        for number in 0..count {
            match self.starts.get(&number).copied() {
                Some(start) => writeln!(self, "{start:010} 00000 n ")?,
                None => writeln!(self, "0000000000 65535 f ")?,
            }
        }
        Ok(writeln!(self, "trailer\n<< /Size {count} /Root {} >>\nstartxref\n{table}\n%%EOF", Object::Catalog)?)
    }
}
