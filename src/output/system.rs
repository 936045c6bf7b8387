//! What some systems offer for writing files, each with its fallback.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf, Prefix};
use std::time::Duration;

/// Without the search for line ends that `io::Stdout` makes in every write, where that can be had.
pub(super) fn standard_output() -> io::Result<Box<dyn Write>> {
    // A pipe of the usual 64 KiB wakes its reader fifty times for each frame of a film. Anything but a pipe refuses this.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(io::stdout(), 1 << 20);
    #[cfg(unix)]
    return Ok(Box::new(File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?)));
    #[cfg(not(unix))]
    Ok(Box::new(io::stdout()))
}

/// Whether Windows takes `path` for a device or a pipe, as it does `NUL`. Those have no metadata to tell them by.
pub(super) fn is_windows_device(path: &Path) -> bool {
    let is_device = |path: PathBuf| match path.components().next() {
        Some(Component::Prefix(start)) => {
            matches!(start.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
        }
        _ => false,
    };
    cfg!(windows) && std::path::absolute(path).is_ok_and(is_device)
}

/// Opens a file if it may be replaced. Windows forbids that while most viewers have it open, even if it may be written.
pub(super) fn open_replaceable(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        const GENERIC_WRITE: u32 = 0x4000_0000;
        const DELETE: u32 = 0x1_0000;
        std::os::windows::fs::OpenOptionsExt::access_mode(&mut options, GENERIC_WRITE | DELETE);
    }
    options.write(true).open(path)
}

/// Does `attempt` on a file. On Windows it is tried for two seconds, since a virus scanner or a preview holds a new file a while.
pub(super) fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    const RETRIES: u32 = if cfg!(windows) { 20 } else { 0 };
    const PAUSE: Duration = Duration::from_millis(100);
    const SHARING_VIOLATION: i32 = 32;
    let is_held = |error: &io::Error| {
        error.kind() == io::ErrorKind::PermissionDenied || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    let mut retries = 0..RETRIES;
    loop {
        match attempt() {
            Err(error) if is_held(&error) && retries.next().is_some() => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
}

#[cfg(target_os = "linux")]
fn path_of(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}

/// A file in `folder` that has no name until [`link`] gives it one.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(super) fn create_nameless(folder: &Path) -> Option<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        let file = File::from(
            open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from_raw_mode(0o666)).ok()?,
        );
        path_of(&file).exists().then_some(file)
    }
    #[cfg(not(target_os = "linux"))]
    None
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        Ok(linkat(CWD, path_of(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
    #[cfg(not(target_os = "linux"))]
    Err(io::ErrorKind::Unsupported.into())
}

/// Makes the file `len` bytes long, and takes the space for them where the file system can.
pub(super) fn allocate(file: &File, len: u64) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if let Err(error @ (rustix::io::Errno::NOSPC | rustix::io::Errno::DQUOT)) =
        rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, len)
    {
        return Err(error.into());
    }
    file.set_len(len)
}

/// Whether `error` says that the file system does not offer something, rather than that it went wrong. Network shares and
/// memory cards say so in many ways.
pub(super) fn is_not_offered(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    #[cfg(unix)]
    let codes = {
        use rustix::io::Errno;
        [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS, Errno::NOTTY].map(Errno::raw_os_error)
    };
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    let has_its_code = error.raw_os_error().is_some_and(|code| codes.contains(&code));
    has_its_code || matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported)
}

/// Waits until what was written to `file` is on the disk. A file system that cannot say is taken at its word.
pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    // On macOS that asks the drive to flush too, which a share refuses although it can do the rest.
    #[cfg(target_vendor = "apple")]
    let synced = synced.or_else(|error| if is_not_offered(&error) { Ok(rustix::fs::fsync(file)?) } else { Err(error) });
    synced.or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

/// The same for a file that is closed. Windows syncs only through a handle that may write.
#[cfg(feature = "cli")]
pub(crate) fn sync_path(path: &Path) -> io::Result<()> {
    sync_file(&File::options().read(true).write(cfg!(windows)).open(path)?)
}

/// The same for the names in a folder, where the system lets a folder be opened.
pub(crate) fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}
