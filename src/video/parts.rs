//! The parts of a video file. They have a fixed length and are kept in a folder beside it, so a run that is stopped
//! loses at most one, and a resumed run makes the same parts as an unbroken one.
//!
//! A part is finished when it has all its frames, is on the disk, and has its checksum recorded.

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::ops::Range;
use std::path::Path;

use super::audio::Audio;
use super::ffmpeg::{self, Ffmpeg};
use super::{Container, Course, Edition, Encoding, gif, state, y4m};
use crate::output::resume::{Checksum, Checksums, PartsFolder};
use crate::output::{Place, sync_folder, sync_path};
use crate::system::control::Control;
use crate::system::error::{Error, Result};

const FRAMES_A_PART: u64 = 120;
const CHECKSUMS: &str = "part-checksums.txt";
/// What ffmpeg is to join.
const LIST: &str = "part-list.txt";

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
    checksums: Checksums,
    unfinished: Option<Unfinished>,
}

impl Parts {
    pub fn open(place: &Place, encoding: &Encoding, course: &Course, resume: bool) -> Result<Self> {
        let folder = PartsFolder::beside(place);
        let state = state::of(course, &encoding.name());
        let stored = if resume { state::edition_at(&state, &folder.state_path(), true)? } else { None };
        if stored.is_none() {
            folder.start(&state)?;
        }
        let checksums = Checksums::open(folder.file(CHECKSUMS));
        let edition = stored.unwrap_or(Edition::Current);
        Ok(Self {
            edition,
            encoding: encoding.clone(),
            sound: None,
            course: course.clone(),
            folder,
            checksums,
            unfinished: None,
        })
    }

    /// Encodes any sound track, and joins it to one grey frame just as the film will be joined. What ffmpeg cannot do is then
    /// known before the frames are made.
    pub fn rehearse(&mut self, audio: Option<&Audio>) -> Result<()> {
        static GREY: [u8; 1 << 16] = [128; _];
        let container = self.encoding.container;
        self.sound =
            audio.map(|audio| audio.encode(self.folder.path(), container, self.course.seconds())).transpose()?;
        let name = format!("part-trial-{}.{}", std::process::id(), container.name());
        let mut ffmpeg = Ffmpeg::encode(self.folder.path(), &self.encoding, &name)?;
        ffmpeg.write(&container.header(&self.course))?;
        ffmpeg.write(y4m::MARKER)?;
        let len =
            y4m::planes_len(self.course.first_scene().width() as usize, self.course.first_scene().height() as usize);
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
        0..self.course.frames.div_ceil(FRAMES_A_PART)
    }

    fn frames_of(&self, part: u64) -> Range<u64> {
        part * FRAMES_A_PART..self.course.frames.min((part + 1) * FRAMES_A_PART)
    }

    fn name(&self, part: u64) -> String {
        format!("part-{part:06}.{}", self.encoding.container.name())
    }

    /// An ffmpeg that outlived a killed run may still be writing, so each process has a name of its own.
    fn scratch_name(&self) -> String {
        format!("part-new-{}.{}", std::process::id(), self.encoding.container.name())
    }

    pub fn has_any(&self) -> bool {
        self.numbers().any(|part| self.folder.file(&self.name(part)).is_file())
    }

    /// The frames of the parts that are not there or are damaged.
    pub fn missing(&mut self, control: &Control) -> Result<Vec<Range<u64>>> {
        let mut missing = vec![];
        for part in self.numbers() {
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
            Container::Mp4 | Container::Webm => ffmpeg::count_frames(self.folder.path(), name)?,
            Container::Gif => gif::count_frames(&self.encoding.container.header(&self.course), open()?),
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
            None if self.encoding.container.needs_ffmpeg() => {
                let mut ffmpeg = Ffmpeg::encode(folder.path(), &self.encoding, &scratch)?;
                ffmpeg.write(&self.encoding.container.header(&self.course))?;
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
            out.write_all(&self.encoding.container.header(&self.course))?;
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
        fs::write(self.folder.file(LIST), list).map_err(|error| self.folder.error(error))?;
        Ffmpeg::join(self.folder.path(), self.encoding.container, LIST, self.sound.as_deref(), &self.scratch_name())
    }

    /// Once the video is in its place.
    pub fn remove(mut self) -> Result<()> {
        self.checksums.close();
        self.folder.remove()
    }
}

impl Drop for Parts {
    /// Leaves the finished parts, and nothing if there are none.
    fn drop(&mut self) {
        self.unfinished = None;
        self.checksums.close();
        if self.has_any() {
            _ = fs::remove_file(self.folder.file(&self.scratch_name()));
        } else {
            _ = self.folder.remove();
        }
    }
}
