//! Where output goes. A file appears whole or not at all, and the one it replaces survives until then.
//!
//! After a power cut that holds only for a file that was synced before it got its name. Syncing takes longer than a
//! thumbnail does, so it is for the files that took a while to make.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::{PathPersistError, TempPath};

use super::system;
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// A file that took this long to make is synced.
const WORTH_SYNCING: Duration = Duration::from_millis(500);

/// A path as the user gave it; `-` is standard output.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub path: PathBuf,
    pub no_clobber: bool,
}

impl Place {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), no_clobber: false }
    }

    /// Whether there is a file, with something in it.
    #[cfg(feature = "cli")]
    pub fn is_filled(&self) -> bool {
        self.path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
    }

    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn name(&self) -> String {
        if self.is_stdout() { "standard output".into() } else { text::shown(&self.path) }
    }

    fn unwritten(&self, error: Error) -> Error {
        error.at(format_args!("cannot write {}", self.name()))
    }

    /// Whether it is written as it stands: standard output, a FIFO, a device, or a name for an open descriptor.
    pub fn is_stream(&self) -> bool {
        let descriptor =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| self.path.starts_with(start));
        self.is_stdout()
            || descriptor
            || system::is_windows_device(&self.path)
            || self.path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    /// The file that the path leads to through any symbolic links, which need not exist yet.
    pub fn target(&self) -> PathBuf {
        const MOST_LINKS: usize = 40;
        let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
        std::iter::successors(Some(self.path.clone()), follow).take(MOST_LINKS).last().unwrap_or_default()
    }

    /// The folder of the target, unless this is a stream.
    pub fn folder(&self) -> Option<PathBuf> {
        let folder =
            self.target().parent().filter(|folder| !folder.as_os_str().is_empty()).map_or(".".into(), PathBuf::from);
        (!self.is_stream()).then_some(folder)
    }

    /// Refuses a place that cannot be written, without opening a stream.
    #[cfg(feature = "cli")]
    pub fn check(&self) -> Result<()> {
        if self.is_stream() { Ok(()) } else { Destination::open(self).map(drop) }
    }
}

/// A file that is being written.
struct Pending {
    file: File,
    /// Its temporary name. Where the system can, it has none, so that not even a killed process leaves it behind.
    name: Option<TempPath>,
    folder: PathBuf,
}

enum DestinationKind {
    Stream(Box<dyn Write>),
    File(Pending),
}

impl DestinationKind {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::File(pending) => &mut pending.file,
        }
    }
}

pub(crate) struct Destination {
    place: Place,
    kind: DestinationKind,
    opened: Instant,
    /// The work that went into the contents before then.
    earlier_work: Duration,
}

/// How the temporary names of the file for `place` start.
fn temporary_prefix(place: &Place) -> String {
    let target = place.target();
    format!(".mandel-{:08x}-", zlib_rs::crc32::crc32(0, target.file_name().unwrap_or_default().as_encoded_bytes()))
}

/// Where a file cannot be nameless, a killed run leaves its temporary one. One that is still being written is locked.
fn remove_abandoned(place: &Place, folder: &Path) {
    let prefix = temporary_prefix(place);
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_ours = entry.file_name().to_string_lossy().starts_with(&prefix);
        let is_free = || OpenOptions::new().write(true).open(entry.path()).is_ok_and(|file| file.try_lock().is_ok());
        if is_ours && entry.file_type().is_ok_and(|kind| kind.is_file()) && is_free() {
            _ = std::fs::remove_file(entry.path());
        }
    }
}

impl Destination {
    pub fn open(place: &Place) -> Result<Self> {
        let kind = Self::kind(place).map_err(|error| error.at(place.name()))?;
        Ok(Self { place: place.clone(), kind, opened: Instant::now(), earlier_work: Duration::ZERO })
    }

    /// For contents that took this long to make before it was opened.
    #[cfg(feature = "cli")]
    pub fn after(self, earlier_work: Duration) -> Self {
        Self { earlier_work, ..self }
    }

    /// For contents that are synced however quick they are, since other work hangs on them.
    /// That work may have been killed before, so this also clears up after it.
    #[cfg(feature = "cli")]
    pub fn durable(self) -> Self {
        if let DestinationKind::File(Pending { name: Some(_), folder, .. }) = &self.kind {
            remove_abandoned(&self.place, folder);
        }
        self.after(WORTH_SYNCING)
    }

    fn kind(place: &Place) -> Result<DestinationKind> {
        let unwritable = |error: io::Error| match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => error.into(),
            _ => Error::unusable_file("cannot be written", &error),
        };
        if place.is_stdout() {
            return Ok(DestinationKind::Stream(system::standard_output()?));
        }
        let Some(folder) = place.folder() else {
            return Ok(DestinationKind::Stream(Box::new(
                OpenOptions::new().append(true).open(&place.path).map_err(unwritable)?,
            )));
        };
        if place.path.is_dir() || place.path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(Error::input("is a folder; give a file name in it").caused_by(io::ErrorKind::IsADirectory));
        }
        if !folder.is_dir() {
            let error = Error::input(format_args!("there is no folder {}; create it first", text::shown(&folder)));
            return Err(error.caused_by(io::ErrorKind::NotFound));
        }
        if place.no_clobber && place.path.exists() {
            refuse!("exists, and --no-clobber is set; choose another name");
        }
        // A file that may not be written is not replaced either.
        let existing = match system::patiently(|| system::open_replaceable(&place.path)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened.and_then(|file| file.metadata()).map_err(unwritable)?),
        };
        let (file, name) = match system::create_nameless(&folder) {
            Some(file) => (file, None),
            None => {
                let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
                let made = tempfile::Builder::new().prefix(&temporary_prefix(place)).make_in(&folder, create);
                let (file, name) = made.map_err(unwritable)?.into_parts();
                _ = file.try_lock();
                (file, Some(name))
            }
        };
        if let Some(existing) = existing {
            // Some file systems have no permissions to set.
            _ = file.set_permissions(existing.permissions());
        }
        Ok(DestinationKind::File(Pending { file, name, folder }))
    }

    /// Lets `write` produce the contents, and puts the file in place if that succeeds and nothing was cancelled.
    pub fn fill<T>(mut self, control: &Control, write: impl FnOnce(&mut dyn Sink) -> Result<T>) -> Result<T> {
        let mut out = BufWriter::with_capacity(1 << 16, Watched { kind: &mut self.kind, failed: false });
        let result = write(&mut out).and_then(|result| Ok(out.flush().map(|()| result)?));
        let (Watched { failed, .. }, _) = out.into_parts();
        let unwritten = |error: Error| self.place.unwritten(error);
        let result = result.map_err(|error| if failed { unwritten(error) } else { error })?;
        control.check()?;
        if let DestinationKind::File(pending) = self.kind {
            let is_worth_syncing = self.earlier_work + self.opened.elapsed() >= WORTH_SYNCING;
            let committed =
                if is_worth_syncing { pending.commit_synced(&self.place) } else { pending.commit(&self.place) };
            committed.map_err(|error| unwritten(error.into()))?;
        }
        Ok(result)
    }

    /// Writes the first of the contents, ahead of [`Destination::fill`].
    #[cfg(feature = "cli")]
    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.kind.writer().write_all(bytes).map_err(|error| self.place.unwritten(error.into()))
    }

    #[cfg(feature = "cli")]
    pub fn write_all(self, bytes: &[u8], control: &Control) -> Result<()> {
        self.fill(control, |out| Ok(out.write_all(bytes)?))
    }
}

impl Pending {
    fn commit_synced(self, place: &Place) -> io::Result<()> {
        let folder = self.folder.clone();
        if self.name.is_some() {
            remove_abandoned(place, &folder);
        }
        system::sync_file(&self.file)?;
        self.commit(place)?;
        system::sync_folder(&folder);
        Ok(())
    }

    fn commit(self, place: &Place) -> io::Result<()> {
        let target = place.target();
        let name = match self.name {
            Some(name) => name,
            None => match system::link(&self.file, &target) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !place.no_clobber => {
                    let link = |path: &Path| system::link(&self.file, path);
                    tempfile::Builder::new()
                        .prefix(&temporary_prefix(place))
                        .make_in(&self.folder, link)?
                        .into_temp_path()
                }
                linked => return linked,
            },
        };
        drop(self.file);
        let mut name = Some(name);
        system::patiently(|| {
            let temporary = name.take().ok_or(io::ErrorKind::NotFound)?;
            let renamed =
                if place.no_clobber { rename_unless_taken(temporary, &target) } else { temporary.persist(&target) };
            renamed.map_err(|failed| {
                name = Some(failed.path);
                failed.error
            })
        })
    }
}

/// That takes a hard link or a special rename. Where the file system has neither, the name is looked at first.
fn rename_unless_taken(temporary: TempPath, target: &Path) -> Result<(), PathPersistError> {
    match temporary.persist_noclobber(target) {
        Err(failed) if system::is_not_offered(&failed.error) && !target.exists() => failed.path.persist(target),
        renamed => renamed,
    }
}

/// Output that may also let its parts be written out of order.
pub(crate) trait Sink: Write {
    /// Makes room for `len` more bytes, so that a full disk shows at once. Returns where they start, or `None` if
    /// this can only be written in order.
    fn reserve(&mut self, _len: u64) -> io::Result<Option<u64>> {
        Ok(None)
    }

    /// Writes into the room that was reserved.
    fn write_at(&mut self, _offset: u64, _bytes: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl Sink for Vec<u8> {}
impl Sink for io::Sink {}

impl Sink for BufWriter<Watched<'_>> {
    fn reserve(&mut self, len: u64) -> io::Result<Option<u64>> {
        self.flush()?;
        let Watched { kind: DestinationKind::File(Pending { file, .. }), failed } = self.get_mut() else {
            return Ok(None);
        };
        file.stream_position()
            .and_then(|start| system::allocate(file, start + len).map(|()| Some(start)))
            .inspect_err(|_| *failed = true)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        if let DestinationKind::File(pending) = self.get_mut().kind {
            pending.file.seek(SeekFrom::Start(offset))?;
        }
        self.get_mut().write_all(bytes)
    }
}

/// Remembers whether an error was the destination's own.
struct Watched<'a> {
    kind: &'a mut DestinationKind,
    failed: bool,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.kind.writer().write(bytes).inspect_err(|_| self.failed = true)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.kind.writer().flush().inspect_err(|_| self.failed = true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_abandoned_files_for_the_same_place_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [place, other] = ["a.png", "b.png"].map(|name| Place::new(folder.path().join(name)));
        let paths = [(&place, "killed"), (&place, "running"), (&other, "killed")]
            .map(|(place, end)| folder.path().join(temporary_prefix(place) + end));
        let [_, running, _] = paths.each_ref().map(|path| File::create(path).unwrap());
        running.try_lock().unwrap();
        remove_abandoned(&place, folder.path());
        assert_eq!(paths.map(|path| path.exists()), [false, true, true]);
    }
}
