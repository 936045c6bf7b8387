//! What an engine is handed to keep costly results in. It knows neither where they are kept, nor how long they took.

use std::io::{self, Read, Write};
use std::sync::Arc;

use zlib_rs::crc32::crc32;

pub(crate) trait Store: Send + Sync {
    /// The place of one result. `key` says all that decides it.
    fn slot(self: Arc<Self>, key: String) -> Arc<dyn Slot>;
}

/// The place of a result that grows as it is worked on.
pub(crate) trait Slot: Send + Sync {
    /// Has `read` read what is kept. Returns false if there is nothing sound, and then what it has read is worthless.
    fn load(&self, read: &mut dyn FnMut(&mut Reader) -> io::Result<()>) -> bool;

    /// Does `work`, which adds to the result.
    fn work(&self, work: &mut dyn FnMut());

    /// Keeps the result if enough work would be lost with it. Less is enough if the work `is_stopping`.
    fn offer(&self, result: &dyn Storable, is_stopping: bool);
}

pub(crate) trait Storable {
    /// About how many bytes it writes.
    fn stored_len(&self) -> u64;

    fn write(&self, writer: &mut Writer) -> io::Result<()>;
}

/// Items of a list that are converted together.
const AT_ONCE: usize = 1 << 12;

pub(crate) struct Writer<'a> {
    out: &'a mut dyn Write,
    crc: u32,
}

impl<'a> Writer<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, crc: 0 }
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.crc = crc32(self.crc, bytes);
        self.out.write_all(bytes)
    }

    fn number(&mut self, number: u64) -> io::Result<()> {
        self.bytes(&number.to_le_bytes())
    }

    /// Ends with the checksum.
    pub(super) fn finish(mut self) -> io::Result<()> {
        self.number(self.crc.into())?;
        self.out.flush()
    }

    /// A list whose items are numbers.
    pub fn words<T, const N: usize>(&mut self, items: &[T], encode: impl Fn(&T) -> [u64; N]) -> io::Result<()> {
        self.number(items.len() as u64)?;
        items.chunks(AT_ONCE).try_for_each(|items| {
            let words: Vec<_> = items.iter().map(|item| encode(item).map(u64::to_le_bytes)).collect();
            self.bytes(words.as_flattened().as_flattened())
        })
    }

    /// Their number, and then each of `items`.
    pub fn list<T, const N: usize>(&mut self, items: &[T], encode: impl Fn(&T) -> [u8; N]) -> io::Result<()> {
        self.number(items.len() as u64)?;
        items
            .chunks(AT_ONCE)
            .try_for_each(|items| self.bytes(items.iter().map(&encode).collect::<Vec<_>>().as_flattened()))
    }
}

pub(crate) struct Reader<'a> {
    source: &'a mut dyn Read,
    crc: u32,
    /// The bytes that are still to be read. No length that the bytes state is believed beyond it.
    left: u64,
}

impl<'a> Reader<'a> {
    /// For a `source` of `len` bytes.
    pub(super) fn new(source: &'a mut dyn Read, len: u64) -> Self {
        Self { source, crc: 0, left: len }
    }

    /// Whether all that is left is the checksum of what has been read.
    pub(super) fn ends_soundly(mut self) -> bool {
        let crc = u64::from(self.crc);
        self.number().is_ok_and(|stated| stated == crc) && self.left == 0
    }

    /// The same, after passing over all that comes before the checksum.
    pub(super) fn ends_soundly_after_the_rest(mut self) -> bool {
        const CHECKSUM_LEN: u64 = 8;
        const RUN_LEN: u64 = 1 << 16;
        while self.left > CHECKSUM_LEN {
            if self.bytes((self.left - CHECKSUM_LEN).min(RUN_LEN) as usize).is_err() {
                return false;
            }
        }
        self.ends_soundly()
    }

    pub(super) fn bytes(&mut self, len: usize) -> io::Result<Vec<u8>> {
        self.left = self.left.checked_sub(len as u64).ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut bytes = vec![0; len];
        self.source.read_exact(&mut bytes)?;
        self.crc = crc32(self.crc, &bytes);
        Ok(bytes)
    }

    fn number(&mut self) -> io::Result<u64> {
        Ok(u64::from_le_bytes(self.bytes(8)?.as_chunks().0[0]))
    }

    pub fn words<T, const N: usize>(&mut self, decode: impl Fn([u64; N]) -> T) -> io::Result<Vec<T>> {
        self.items(8 * N, |bytes, items| {
            items.extend(bytes.as_chunks().0.as_chunks().0.iter().map(|words| decode(words.map(u64::from_le_bytes))));
        })
    }

    pub fn list<T, const N: usize>(&mut self, decode: impl Fn([u8; N]) -> T) -> io::Result<Vec<T>> {
        self.items(N, |bytes, items| items.extend(bytes.as_chunks().0.iter().copied().map(&decode)))
    }

    /// A list whose items have `item_len` bytes each, which `append` decodes a run at a time.
    fn items<T>(&mut self, item_len: usize, append: impl Fn(&[u8], &mut Vec<T>)) -> io::Result<Vec<T>> {
        let len = self.number()?;
        if len > self.left / item_len as u64 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let mut items = Vec::with_capacity(len as usize);
        while items.len() < len as usize {
            append(&self.bytes(item_len * AT_ONCE.min(len as usize - items.len()))?, &mut items);
        }
        Ok(items)
    }
}
