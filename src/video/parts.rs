//! The parts of a video file. They have a fixed length and are kept in a folder beside it, so a run that is stopped
//! loses at most one, and a resumed run makes the same parts as an unbroken one.
//!
//! A part is finished when it has all its frames, is on the disk, and has its checksum recorded.
//!
//! Several runs may each make a *shard* of the parts in one folder. Each has a list of checksums of its own, and the one that
//! finds all the parts there joins them.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, Write};
use std::ops::Range;
use std::path::Path;

use super::ffmpeg::{self, Ffmpeg};
use super::{Audio, Container, Course, Edition, Encoding, gif, state, y4m};
use crate::output::resume::{Checksum, Checksums, PartsFolder, Refusal};
use crate::output::{Place, sync_folder, sync_path};
use crate::system::control::Control;
use crate::system::error::{Error, Result};
use crate::system::text;

pub(super) const FRAMES_A_PART: u64 = 120;
const CHECKSUMS: &str = "part-checksums.txt";
/// The run that joins the parts holds a lock on this.
const LOCK: &str = "part-lock";

pub(crate) fn part_count(course: &Course) -> u64 {
    course.frames.div_ceil(FRAMES_A_PART)
}

pub(crate) fn frames_of_parts(parts: Range<u64>, course: &Course) -> Range<u64> {
    let start_of = |part: u64| course.frames.min(part * FRAMES_A_PART);
    start_of(parts.start)..start_of(parts.end)
}

/// What becomes of the parts that are there.
#[derive(Clone, PartialEq)]
pub(crate) enum Start {
    Afresh,
    Resuming,
    /// They stay, and of the others only these are made.
    Shard(Range<u64>),
}

/// The part that is being written.
enum Unfinished {
    Encoded(Ffmpeg),
    Plain(File),
}

pub(super) struct Parts {
    pub edition: Edition,
    encoding: Encoding,
    /// The name of the encoded sound track.
    sound: Option<String>,
    course: Course,
    folder: PartsFolder,
    /// This run's parts, if there are other runs.
    shard: Option<Range<u64>>,
    /// How the names of the shards' lists of checksums start.
    list_prefix: String,
    checksums: Checksums,
    unfinished: Option<Unfinished>,
    /// Whether a shard has been told its missing frames.
    has_begun: bool,
    lock: Option<File>,
}

impl Parts {
    pub fn open(place: &Place, encoding: &Encoding, course: &Course, start: Start) -> Result<Self> {
        let folder = PartsFolder::beside(place);
        let state = state::of(course, &encoding.name());
        let list_prefix = format!("part-checksums-{:08x}-", state.fingerprint());
        let stored = match start {
            Start::Afresh => None,
            Start::Resuming => state::edition_at(&state, &folder.state_path(), true)?,
            Start::Shard(_) => {
                let refusal =
                    Refusal { flag: "--shard", mend: &format!("remove {} to start again", text::shown(folder.path())) };
                state.version_at(&folder.state_path(), Some(refusal))?.map(Edition::of_version)
            }
        };
        let shard = if let Start::Shard(parts) = start { Some(parts) } else { None };
        match (stored, &shard) {
            (Some(_), _) => {}
            (None, None) => folder.start(&state)?,
            (None, Some(_)) => folder.start_beside_others(&state)?,
        }
        let own_list = shard.as_ref().map_or(CHECKSUMS.into(), |parts| format!("{list_prefix}{}", parts.start));
        let mut checksums = Checksums::open(folder.file(&own_list));
        if stored.is_some() {
            checksums.include(&folder.file(CHECKSUMS));
        }
        Ok(Self {
            edition: stored.unwrap_or(Edition::Current),
            encoding: encoding.clone(),
            sound: None,
            course: course.clone(),
            folder,
            shard,
            list_prefix,
            checksums,
            unfinished: None,
            has_begun: false,
            lock: None,
        })
    }

    /// Encodes any sound track, and joins it to one grey frame just as the film will be joined. What ffmpeg cannot do is then
    /// known before the frames are made.
    pub fn rehearse(&mut self) -> Result<()> {
        /// Within the range of eight bits, and in pairs within that of ten.
        static GREY: [u8; 1 << 16] = [2; _];
        let Encoding { container, sampling, ref audio, .. } = self.encoding;
        let Some(options) = self.encoding.options(self.edition) else { return Ok(()) };
        let encode =
            |audio: &Audio| audio.encode(self.folder.path(), &self.own_name("sound"), container, self.course.seconds());
        self.sound = audio.as_ref().map(encode).transpose()?;
        let name = format!("{}.{}", self.own_name("trial"), container.name());
        let mut ffmpeg = Ffmpeg::encode(self.folder.path(), &options, &name)?;
        ffmpeg.write(&self.encoding.header(&self.course))?;
        ffmpeg.write(y4m::MARKER)?;
        let len = sampling
            .planes_len(self.course.first_scene().width() as usize, self.course.first_scene().height() as usize);
        for start in (0..len).step_by(GREY.len()) {
            ffmpeg.write(&GREY[..GREY.len().min(len - start)])?;
        }
        ffmpeg.finish()?;
        let joined = self.join_with_ffmpeg(std::slice::from_ref(&name));
        for name in [name, self.scratch_name()] {
            _ = fs::remove_file(self.folder.file(&name));
        }
        joined
    }

    fn numbers(&self) -> Range<u64> {
        0..part_count(&self.course)
    }

    fn frames_of(&self, part: u64) -> Range<u64> {
        frames_of_parts(part..part + 1, &self.course)
    }

    fn name(&self, part: u64) -> String {
        format!("part-{part:06}.{}", self.encoding.container.name())
    }

    /// An ffmpeg that outlived a killed run may still be writing, so each process has names of its own. Those of two machines
    /// may have one number, but not one shard.
    fn own_name(&self, purpose: &str) -> String {
        format!("part-{purpose}-{}-{}", self.shard.as_ref().map_or(0, |parts| parts.start), std::process::id())
    }

    fn scratch_name(&self) -> String {
        format!("{}.{}", self.own_name("new"), self.encoding.container.name())
    }

    pub fn has_any(&self) -> bool {
        self.numbers().any(|part| self.folder.file(&self.name(part)).is_file())
    }

    /// The frames of this run's parts that are not there or are damaged.
    pub fn missing(&mut self, control: &Control) -> Result<Vec<Range<u64>>> {
        match self.shard.clone() {
            None => self.missing_of(self.numbers(), control),
            // Another run may be joining them by now, and clearing them away. The one that joins checks them all.
            Some(_) if std::mem::replace(&mut self.has_begun, true) => Ok(vec![]),
            Some(parts) => self.missing_of(parts, control),
        }
    }

    /// Whether all the parts are there, and no other run is joining them.
    pub fn is_ours_to_join(&mut self, control: &Control) -> Result<bool> {
        if self.shard.is_none() {
            return Ok(true);
        }
        if !self.numbers().all(|part| self.folder.file(&self.name(part)).is_file()) {
            return Ok(false);
        }
        // It cannot be made in a folder that another run has just removed.
        let Ok(lock) = File::options().append(true).create(true).open(self.folder.file(LOCK)) else { return Ok(false) };
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Ok(false);
        }
        self.lock = Some(lock);
        Ok(self.missing_of(self.numbers(), control)?.is_empty())
    }

    fn missing_of(&mut self, parts: Range<u64>, control: &Control) -> Result<Vec<Range<u64>>> {
        self.checksums.include_all(self.folder.path(), &self.list_prefix);
        let mut missing = vec![];
        for part in parts {
            let name = self.name(part);
            let path = self.folder.file(&name);
            // The first edition recorded no checksums, so its parts are judged by their frames.
            let is_unrecorded = self.edition == Edition::First && !self.checksums.has(part) && path.is_file();
            if is_unrecorded && self.require_frames(&name, self.frames_of(part)).is_ok() {
                self.record(part, &path).map_err(|error| self.folder.error(error))?;
            }
            if !self.checksums.verifies(part, &path) {
                missing.push(self.frames_of(part));
            }
            control.check()?;
        }
        Ok(missing)
    }

    /// Fails unless the file with this name in the folder has as many frames as `frames`.
    fn require_frames(&self, name: &str, frames: Range<u64>) -> Result<()> {
        let open = || File::open(self.folder.file(name)).map(BufReader::new).map_err(|error| self.folder.error(error));
        let found = match self.encoding.container {
            Container::Mp4 | Container::Webm | Container::Mov | Container::Mkv => {
                ffmpeg::count_frames(self.folder.path(), name)?
            }
            Container::Gif => gif::count_frames(&self.encoding.header(&self.course), open()?),
            Container::Y4m => {
                y4m::count_frames(self.course.first_scene().width(), self.course.first_scene().height(), open()?)
            }
        };
        let wanted = frames.end - frames.start;
        if found != wanted {
            return Err(Error::failure(format_args!("ffmpeg wrote {found} of {wanted} frames; is the disk full?")));
        }
        Ok(())
    }

    fn record(&mut self, part: u64, path: &Path) -> io::Result<()> {
        sync_path(path)?;
        self.checksums.record(part, Checksum::of_file(path)?)?;
        self.checksums.sync()
    }

    /// Takes the next frame of the current part, or the first of any.
    pub fn add(&mut self, frame: u64, bytes: &[u8]) -> Result<()> {
        let scratch = self.scratch_name();
        let folder = self.folder.clone();
        let unwritten = |error: io::Error| folder.error(error);
        let mut unfinished = match self.unfinished.take() {
            Some(unfinished) => unfinished,
            None if let Some(options) = self.encoding.options(self.edition) => {
                let mut ffmpeg = Ffmpeg::encode(folder.path(), &options, &scratch)?;
                ffmpeg.write(&self.encoding.header(&self.course))?;
                Unfinished::Encoded(ffmpeg)
            }
            None => Unfinished::Plain(File::create(folder.file(&scratch)).map_err(unwritten)?),
        };
        match &mut unfinished {
            Unfinished::Encoded(ffmpeg) => ffmpeg.write(bytes)?,
            Unfinished::Plain(file) => file.write_all(bytes).map_err(unwritten)?,
        }
        let part = frame / FRAMES_A_PART;
        if frame + 1 < self.frames_of(part).end {
            self.unfinished = Some(unfinished);
            return Ok(());
        }
        if let Unfinished::Encoded(ffmpeg) = &mut unfinished {
            ffmpeg.finish()?;
            self.require_frames(&scratch, self.frames_of(part))?;
        }
        drop(unfinished);
        self.record(part, &folder.file(&scratch)).map_err(unwritten)?;
        fs::rename(folder.file(&scratch), folder.file(&self.name(part))).map_err(unwritten)?;
        sync_folder(folder.path());
        Ok(())
    }

    /// Writes the video, but for its trailer. No part is missing.
    pub fn join(&self, out: &mut dyn Write, control: &Control) -> Result<()> {
        let mut names: Vec<_> = self.numbers().map(|part| self.name(part)).collect();
        if self.encoding.container.needs_ffmpeg() {
            self.join_with_ffmpeg(&names)?;
            self.require_frames(&self.scratch_name(), 0..self.course.frames)?;
            names = vec![self.scratch_name()];
        } else {
            out.write_all(&self.encoding.header(&self.course))?;
        }
        for name in names {
            control.check()?;
            io::copy(&mut File::open(self.folder.file(&name)).map_err(|error| self.folder.error(error))?, out)?;
        }
        Ok(())
    }

    /// Joins the parts with these `names` and the sound into the scratch file.
    fn join_with_ffmpeg(&self, names: &[String]) -> Result<()> {
        let (frames, seconds) = y4m::rate(self.course.pace.fps);
        let duration = (FRAMES_A_PART * seconds) as f64 / frames as f64;
        let list: String = names.iter().map(|name| format!("file {name}\nduration {duration:.6}\n")).collect();
        let list_name = self.own_name("list") + ".txt";
        fs::write(self.folder.file(&list_name), list).map_err(|error| self.folder.error(error))?;
        Ffmpeg::join(
            self.folder.path(),
            self.encoding.container,
            &list_name,
            self.sound.as_deref(),
            &self.scratch_name(),
        )
    }

    /// Once the video is in its place.
    pub fn remove(mut self) -> Result<()> {
        self.checksums.close();
        // Some systems remove no file that is open. Without the first part, no other run will join.
        _ = fs::remove_file(self.folder.file(&self.name(0)));
        self.lock = None;
        self.folder.remove()
    }
}

impl Drop for Parts {
    /// Leaves the finished parts, and nothing if there are none and no other run may be making any.
    fn drop(&mut self) {
        self.unfinished = None;
        self.checksums.close();
        if self.has_any() || self.shard.is_some() {
            _ = fs::remove_file(self.folder.file(&self.scratch_name()));
        } else {
            _ = self.folder.remove();
        }
    }
}
