//! A folder of costly results, each in a file named after its key.
//!
//! Nothing here is ever an error: a result that cannot be read is computed, and one that cannot be written is
//! dropped. Files are written under another name and renamed, so processes may share the folder. They are not synced,
//! since a damaged one fails its checksum.
//!
//! An entry is `MAGIC`, the key after its length, the contents, and the CRC-32 of all that. Numbers are 8 bytes,
//! little-endian.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant, SystemTime};

use zlib_rs::crc32::crc32;

use super::memory;
use super::parallel::locked;
use super::store::{Reader, Slot, Storable, Store, Writer};

const MAGIC: &[u8] = b"mandel cache 1\n";
const EXTENSION: &str = ".orbit";
/// How the name of an entry starts while it is written.
const UNFINISHED: &str = ".mandel-orbit-";
/// An unfinished entry that is this old was left by a killed process.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);
/// While a result is computed it is saved this often, in case the process is killed; or less often, if that would
/// take over a fortieth of the time.
const SAVE_EVERY: Duration = Duration::from_secs(5);
const WORK_FOR_A_SAVE: u32 = 40;

pub(crate) struct Cache {
    pub folder: PathBuf,
    /// The most bytes that the entries may take together.
    pub limit: u64,
    /// Only a result that took this long is kept.
    pub worth_keeping: Duration,
}

pub(crate) struct CacheEntry {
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

    /// Has `read` read the entry for `key`. `None` unless there is one, and it is sound.
    fn load(&self, key: &str, read: impl FnOnce(&mut Reader) -> io::Result<()>) -> Option<()> {
        let path = self.path(key);
        let file = File::open(&path).ok()?;
        let len = file.metadata().ok()?.len();
        memory::ensure(len, "a kept orbit", "").ok()?;
        let mut file = BufReader::new(file);
        // The checksum comes first, so that `read` never computes with damaged numbers.
        Reader::new(&mut file, len).ends_soundly_after_the_rest().then_some(())?;
        file.rewind().ok()?;
        let mut reader = Reader::new(&mut file, len);
        if reader.bytes(MAGIC.len()).ok()? != MAGIC || reader.list(|[byte]| byte).ok()? != key.as_bytes() {
            return None;
        }
        read(&mut reader).ok()?;
        reader.ends_soundly().then_some(())?;
        _ = File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
        Some(())
    }

    /// Makes what `write` writes, about `len` bytes, the entry for `key`.
    fn store(&self, key: &str, len: u64, write: impl FnOnce(&mut Writer) -> io::Result<()>) {
        let path = self.path(key);
        let len = len + key.len() as u64;
        let attempt = || -> io::Result<()> {
            fs::create_dir_all(&self.folder)?;
            self.make_room(len, &path);
            if !leaves_room_on_the_disk(&self.folder, len) {
                return Ok(());
            }
            let unfinished = tempfile::Builder::new().prefix(UNFINISHED).tempfile_in(&self.folder)?;
            let mut file = BufWriter::new(unfinished.as_file());
            let mut writer = Writer::new(&mut file);
            writer.bytes(MAGIC)?;
            writer.list(key.as_bytes(), |&byte| [byte])?;
            write(&mut writer)?;
            writer.finish()?;
            drop(file);
            unfinished.persist(&path)?;
            Ok(())
        };
        if len <= self.limit {
            _ = attempt();
        }
    }

    /// Only files of ours, since the folder may be one that holds other things too.
    pub fn entries(&self) -> Vec<CacheEntry> {
        let entry = |file: fs::DirEntry| {
            let name = file.file_name().into_string().ok()?;
            let is_hash = |stem: &str| stem.len() == 16 && stem.bytes().all(|byte| byte.is_ascii_hexdigit());
            let is_finished = name.strip_suffix(EXTENSION).is_some_and(is_hash);
            let found = file.metadata().ok().filter(|_| is_finished || name.starts_with(UNFINISHED))?;
            Some(CacheEntry { path: file.path(), len: found.len(), used: found.modified().ok()?, is_finished })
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

impl Store for Cache {
    fn slot(self: Arc<Self>, key: String) -> Arc<dyn Slot> {
        let times = Times { unsaved: Duration::ZERO, between_saves: SAVE_EVERY };
        Arc::new(CacheSlot { cache: self, key, times: Mutex::new(times) })
    }
}

struct CacheSlot {
    cache: Arc<Cache>,
    key: String,
    times: Mutex<Times>,
}

/// Of work on one result.
struct Times {
    unsaved: Duration,
    between_saves: Duration,
}

impl CacheSlot {
    fn times(&self) -> MutexGuard<'_, Times> {
        locked(&self.times)
    }
}

impl Slot for CacheSlot {
    fn load(&self, read: &mut dyn FnMut(&mut Reader) -> io::Result<()>) -> bool {
        self.cache.load(&self.key, read).is_some()
    }

    fn work(&self, work: &mut dyn FnMut()) {
        let start = Instant::now();
        work();
        self.times().unsaved += start.elapsed();
    }

    fn offer(&self, result: &dyn Storable, is_stopping: bool) {
        let mut times = self.times();
        let enough = if is_stopping { self.cache.worth_keeping } else { times.between_saves };
        if times.unsaved >= enough {
            let start = Instant::now();
            self.cache.store(&self.key, result.stored_len(), |writer| result.write(writer));
            let between_saves = SAVE_EVERY.max(WORK_FOR_A_SAVE * start.elapsed());
            *times = Times { unsaved: Duration::ZERO, between_saves };
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn store(cache: &Cache, key: &str) {
        cache.store(key, 1100, |writer| writer.list(&[7; 1000], |&byte| [byte]));
    }

    fn has(cache: &Cache, key: &str) -> bool {
        let mut bytes = vec![];
        let is_sound = cache.load(key, |reader| reader.list(|[byte]| byte).map(|read| bytes = read)).is_some();
        is_sound && bytes == [7; 1000]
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
                assert!(cache.load("a", |reader| reader.list(|[byte]| byte).map(drop)).is_none(), "{at}");
            }
        }
    }
}
