//! The length and the checksum of each finished part. A name says nothing: a full disk or a power cut leaves files
//! that are short, empty or full of zeros.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Checksum {
    pub len: u64,
    /// CRC-32, as in PNG and gzip.
    pub crc: u32,
}

impl Checksum {
    pub fn of(bytes: &[u8]) -> Self {
        let mut checksum = Self::default();
        checksum.add(bytes);
        checksum
    }

    pub fn of_file(path: &Path) -> io::Result<Self> {
        let mut checksum = Self::default();
        io::copy(&mut io::BufReader::with_capacity(1 << 18, File::open(path)?), &mut checksum)?;
        Ok(checksum)
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.len += bytes.len() as u64;
        self.crc = zlib_rs::crc32::crc32(self.crc, bytes);
    }
}

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The files in `folder` whose names start with `prefix`.
pub(crate) fn files_named(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix)).map(|entry| entry.path()).collect()
}

/// A file with a line `NUMBER LENGTH CRC` for each part. Lines are only ever added, and a torn one is passed over.
pub(crate) struct Checksums {
    path: PathBuf,
    /// Open once a line has been added.
    file: Option<File>,
    /// A part that was made twice may have two checksums, and either is right.
    known: BTreeMap<u64, Vec<Checksum>>,
}

impl Checksums {
    /// The list at `path`, which need not exist.
    pub fn open(path: PathBuf) -> Self {
        let mut checksums = Self { path: path.clone(), file: None, known: BTreeMap::new() };
        checksums.include(&path);
        checksums
    }

    /// Also takes in the list that another run keeps at `path`.
    pub fn include(&mut self, path: &Path) {
        let entry = |line: &str| {
            let (number, rest) = line.split_once(' ')?;
            let (len, crc) = rest.split_once(' ')?;
            Some((number.parse().ok()?, Checksum { len: len.parse().ok()?, crc: u32::from_str_radix(crc, 16).ok()? }))
        };
        let bytes = fs::read(path).unwrap_or_default();
        for (number, checksum) in String::from_utf8_lossy(&bytes).lines().filter_map(entry) {
            self.learn(number, checksum);
        }
    }

    /// Takes in every list in `folder` whose name starts with `prefix`.
    pub fn include_all(&mut self, folder: &Path, prefix: &str) {
        files_named(folder, prefix).iter().for_each(|list| self.include(list));
    }

    fn learn(&mut self, number: u64, checksum: Checksum) {
        let known = self.known.entry(number).or_default();
        if !known.contains(&checksum) {
            known.push(checksum);
        }
    }

    pub fn has(&self, number: u64) -> bool {
        self.known.contains_key(&number)
    }

    /// Whether the file at `path` is part `number` as it was recorded.
    pub fn verifies(&self, number: u64, path: &Path) -> bool {
        self.known.get(&number).is_some_and(|known| Checksum::of_file(path).is_ok_and(|found| known.contains(&found)))
    }

    pub fn record(&mut self, number: u64, checksum: Checksum) -> io::Result<()> {
        // An earlier run may have left half a line.
        let start = if self.file.is_none() { "\n" } else { "" };
        let file = match &mut self.file {
            Some(file) => file,
            closed => closed.insert(File::options().append(true).create(true).open(&self.path)?),
        };
        file.write_all(format!("{start}{number} {} {:08x}\n", checksum.len, checksum.crc).as_bytes())?;
        self.learn(number, checksum);
        Ok(())
    }

    /// Some systems remove no file that is open.
    pub fn close(&mut self) {
        self.file = None;
    }

    /// Waits until the lines are on the disk.
    pub fn sync(&self) -> io::Result<()> {
        self.file.as_ref().map_or(Ok(()), crate::output::sync_file)
    }
}
