//! A folder of costly results, each in a file named after its key.
//!
//! Nothing here is ever an error: a result that cannot be read is computed, and one that cannot be written is
//! dropped. Files are written under another name and renamed, so processes may share the folder. They are not synced,
//! since a damaged one fails its checksum.
//!
//! An entry is `MAGIC`, the key after its length, the contents, and the CRC-32 of all that. Numbers are 8 bytes,
//! little-endian.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use zlib_rs::crc32::crc32;

const MAGIC: &[u8] = b"mandel cache 1\n";
const EXTENSION: &str = ".orbit";
/// How the name of an entry starts while it is written.
const UNFINISHED: &str = ".mandel-orbit-";
/// An unfinished entry that is this old was left by a killed process.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

pub(crate) struct Cache {
    pub folder: PathBuf,
    /// The most bytes that the entries may take together.
    pub limit: u64,
    /// Only a result that took this long is kept.
    pub worth_keeping: Duration,
}

pub(crate) struct Entry {
    path: PathBuf,
    pub len: u64,
    used: SystemTime,
    is_finished: bool,
}

impl Cache {
    pub fn new(folder: PathBuf, limit: u64) -> Self {
        Self { folder, limit, worth_keeping: Duration::from_millis(100) }
    }

    fn path(&self, key: &str) -> PathBuf {
        let bytes = key.as_bytes();
        self.folder.join(format!("{:08x}{:08x}{EXTENSION}", crc32(0, bytes), zlib_rs::adler32::adler32(1, bytes)))
    }

    /// What `read` makes of the entry for `key`, if there is one and it is sound.
    pub fn load<T>(&self, key: &str, read: impl FnOnce(&mut Reader) -> io::Result<T>) -> Option<T> {
        let path = self.path(key);
        let file = File::open(&path).ok()?;
        let left = file.metadata().ok()?.len();
        crate::system::memory::ensure(left, "a kept orbit", "").ok()?;
        let mut reader = Reader { file: BufReader::new(file), crc: 0, left };
        if reader.bytes(MAGIC.len()).ok()? != MAGIC || reader.list(|[byte]| byte).ok()? != key.as_bytes() {
            return None;
        }
        let contents = read(&mut reader).ok()?;
        let crc = reader.crc;
        (reader.number().ok()? == u64::from(crc) && reader.left == 0).then_some(())?;
        _ = File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
        Some(contents)
    }

    /// Makes what `write` writes, about `len` bytes, the entry for `key`.
    pub fn store(&self, key: &str, len: u64, write: impl FnOnce(&mut Writer) -> io::Result<()>) {
        let path = self.path(key);
        let len = len + key.len() as u64;
        let attempt = || -> io::Result<()> {
            fs::create_dir_all(&self.folder)?;
            self.make_room(len, &path);
            if !leaves_room_on_the_disk(&self.folder, len) {
                return Ok(());
            }
            let unfinished = tempfile::Builder::new().prefix(UNFINISHED).tempfile_in(&self.folder)?;
            let mut writer = Writer { file: BufWriter::new(unfinished.as_file()), crc: 0 };
            writer.bytes(MAGIC)?;
            writer.list(key.as_bytes(), |&byte| [byte])?;
            write(&mut writer)?;
            writer.finish()?;
            unfinished.persist(&path)?;
            Ok(())
        };
        if len <= self.limit {
            _ = attempt();
        }
    }

    /// Only files of ours, since the folder may be one that holds other things too.
    pub fn entries(&self) -> Vec<Entry> {
        let entry = |file: fs::DirEntry| {
            let name = file.file_name().into_string().ok()?;
            let is_hash = |stem: &str| stem.len() == 16 && stem.bytes().all(|byte| byte.is_ascii_hexdigit());
            let is_finished = name.strip_suffix(EXTENSION).is_some_and(is_hash);
            let found = file.metadata().ok().filter(|_| is_finished || name.starts_with(UNFINISHED))?;
            Some(Entry { path: file.path(), len: found.len(), used: found.modified().ok()?, is_finished })
        };
        fs::read_dir(&self.folder).into_iter().flatten().flatten().filter_map(entry).collect()
    }

    /// Removes the least recently used entries until `len` more bytes fit in place of the entry at `replaced`.
    fn make_room(&self, len: u64, replaced: &Path) {
        let mut entries = self.entries();
        entries.retain(|entry| entry.path != replaced);
        entries.sort_by_key(|entry| entry.used);
        let mut total = len + entries.iter().map(|entry| entry.len).sum::<u64>();
        for entry in entries {
            let is_abandoned = || entry.used.elapsed().is_ok_and(|age| age > ABANDONED_AFTER);
            let is_to_go = if entry.is_finished { total > self.limit } else { is_abandoned() };
            if is_to_go && fs::remove_file(&entry.path).is_ok() {
                total -= entry.len;
            }
        }
    }

    /// Removes every entry.
    pub fn clear(&self) -> io::Result<()> {
        self.entries().iter().try_for_each(|entry| match fs::remove_file(&entry.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed,
        })
    }
}

/// The picture may be bound for the same disk, and comes first.
#[cfg_attr(not(unix), allow(unused_variables))]
fn leaves_room_on_the_disk(folder: &Path, len: u64) -> bool {
    #[cfg(unix)]
    return rustix::fs::statvfs(folder).map_or(true, |disk| disk.f_bavail.saturating_mul(disk.f_frsize) / 4 >= len);
    #[cfg(not(unix))]
    true
}

/// Items of a list that are converted together.
const AT_ONCE: usize = 1 << 12;

pub(crate) struct Writer<'a> {
    file: BufWriter<&'a File>,
    crc: u32,
}

impl Writer<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.crc = crc32(self.crc, bytes);
        self.file.write_all(bytes)
    }

    fn number(&mut self, number: u64) -> io::Result<()> {
        self.bytes(&number.to_le_bytes())
    }

    fn finish(mut self) -> io::Result<()> {
        self.number(self.crc.into())?;
        self.file.flush()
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

pub(crate) struct Reader {
    file: BufReader<File>,
    crc: u32,
    /// The bytes that are still to be read. No length that the file states is believed beyond it.
    left: u64,
}

impl Reader {
    fn bytes(&mut self, len: usize) -> io::Result<Vec<u8>> {
        self.left = self.left.checked_sub(len as u64).ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut bytes = vec![0; len];
        self.file.read_exact(&mut bytes)?;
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

#[cfg(test)]
mod tests {
    use super::*;

    fn store(cache: &Cache, key: &str) {
        cache.store(key, 1100, |writer| writer.list(&[7; 1000], |&byte| [byte]));
    }

    fn has(cache: &Cache, key: &str) -> bool {
        cache.load(key, |reader| reader.list(|[byte]| byte)) == Some(vec![7; 1000])
    }

    #[test]
    fn the_least_recently_used_entry_goes_first() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().into(), 3500);
        fs::write(folder.path().join("notes.orbit"), [0; 9000]).unwrap();
        for (key, age) in [("a", 30), ("b", 20), ("c", 10)] {
            store(&cache, key);
            let file = File::options().write(true).open(cache.path(key)).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        }
        assert!(has(&cache, "a"));
        store(&cache, "d");
        assert_eq!(["a", "b", "c", "d"].map(|key| has(&cache, key)), [true, false, true, true]);
        cache.clear().unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn any_damaged_or_foreign_entry_is_ignored() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path().into(), 1 << 20);
        store(&cache, "a");
        let sound = fs::read(cache.path("a")).unwrap();
        fs::write(cache.path("b"), &sound).unwrap();
        assert!(!has(&cache, "b"));
        for at in 0..sound.len() {
            let mut flipped = sound.clone();
            flipped[at] ^= 0x40;
            for damaged in [&flipped, &sound[..at]] {
                fs::write(cache.path("a"), damaged).unwrap();
                assert!(cache.load("a", |reader| reader.list(|[byte]| byte)).is_none(), "{at}");
            }
        }
    }
}
