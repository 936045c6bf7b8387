//! Frames as numbered pictures.
//!
//! Until all are there, their folder holds a hidden state, and beside it a list of checksums from each run. Runs may
//! go side by side on several machines, and no two write to one list.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Course, Edition, Film, Frame, FrameEncoder, FrameSink, NumberedPath, state};
use crate::output::resume::{Checksum, Checksums, ResumeState, files_named};
use crate::output::{self, Destination, Options, Place, Subject};
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};
use crate::system::parallel;
use crate::system::text;

pub(crate) struct Numbered {
    pattern: NumberedPath,
    course: Course,
    options: Options,
    /// This run's share.
    frames: Range<u64>,
    resume: bool,
    no_clobber: bool,
    state: ResumeState,
    /// That of the state on the disk, once it is this video's.
    edition: Option<Edition>,
    checksums: Checksums,
    /// Whether any frame has been made by this run.
    has_begun: bool,
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok().filter(|found| found.is_file() && found.len() > 0)?.modified().ok()
}

/// How the names of the lists of checksums of this video start.
fn list_prefix(pattern: &NumberedPath, state: &ResumeState) -> String {
    format!("{}-{:08x}-", pattern.state_name(), state.fingerprint())
}

pub(super) fn frame_encoder(options: &Options) -> Box<FrameEncoder> {
    let options = options.clone();
    let encode = move |frame: &Frame| {
        output::encode_whole(&frame.band(), &options, Subject::new(&frame.still(), &Default::default(), true))
    };
    Box::new(move |frames, _| parallel::try_map(frames, &encode))
}

impl Numbered {
    /// Refuses `options` that cannot hold a frame of `course`.
    pub fn check(options: &Options, course: &Course) -> Result<()> {
        if !options.format.is_picture() {
            refuse!("frames are pictures, which {} is not; use png", options.format.name());
        }
        options.check(course.first_scene())
    }

    /// The `options` have been [checked](Self::check).
    pub fn open(
        pattern: NumberedPath,
        course: &Course,
        options: Options,
        frames: Range<u64>,
        resume: bool,
        no_clobber: bool,
    ) -> Result<Self> {
        let state = state::of(course, &options.encoding());
        let folder = &pattern.folder;
        let edition = state::edition_at(&state, &folder.join(pattern.state_name()), resume)?;
        pattern.make_the_folder()?;
        let taken = frames.clone().find(|&frame| no_clobber && !resume && pattern.path(frame).exists());
        Place { path: pattern.path(taken.unwrap_or(frames.start)), no_clobber: taken.is_some() }.check()?;
        let checksums = Checksums::open(folder.join(format!("{}{}", list_prefix(&pattern, &state), frames.start)));
        let course = course.clone();
        Ok(Self { pattern, course, options, frames, resume, no_clobber, state, edition, checksums, has_begun: false })
    }

    fn state_path(&self) -> PathBuf {
        self.pattern.folder.join(self.pattern.state_name())
    }

    fn read_every_list(&mut self) {
        self.checksums.include_all(&self.pattern.folder, &list_prefix(&self.pattern, &self.state));
    }

    fn record(&mut self, frame: u64, bytes: &[u8]) -> Result<()> {
        let recorded = self.checksums.record(frame, Checksum::of(bytes));
        recorded.map_err(|error| Error::from(error).at(text::shown(&self.state_path())))
    }

    /// Records the frames that have no checksum, were written from `since` on, and show no damage.
    fn adopt(&mut self, since: Option<SystemTime>, control: &Control) -> Result<()> {
        for frame in 0..self.course.frames {
            let path = self.pattern.path(frame);
            if !self.checksums.has(frame) && modified(&path).is_some_and(|time| Some(time) >= since) {
                let bytes = fs::read(&path).unwrap_or_default();
                if !output::is_damaged(&bytes, &self.options, &self.course.first_scene().view) {
                    self.record(frame, &bytes)?;
                }
                control.check()?;
            }
        }
        Ok(())
    }

    /// With no state, frames that are there are from a finished video. It is this one if a frame comes out the same.
    fn refuse_another_videos_frames(&self, film: &Film, control: &Control) -> Result<()> {
        let there: Vec<_> = (0..self.course.frames).filter(|&frame| self.pattern.path(frame).is_file()).collect();
        let (earlier, later) = there.split_at(there.len() / 2);
        let sound = later.iter().chain(earlier).find_map(|&frame| {
            let bytes = fs::read(self.pattern.path(frame)).ok()?;
            (!output::is_damaged(&bytes, &self.options, &self.course.first_scene().view)).then_some((frame, bytes))
        });
        let Some((frame, bytes)) = sound else { return Ok(()) };
        if bytes != film.sample(frame, &*self.encoder(), control)? {
            let name = text::shown(&self.pattern.path(frame));
            refuse!("--resume: {name} was made with other settings; give those, or drop --resume to start again");
        }
        Ok(())
    }

    /// Records the state if it is not there, and learns which frames earlier runs have made.
    fn begin(&mut self, film: &Film, control: &Control) -> Result<()> {
        self.read_every_list();
        match self.edition {
            // The first edition recorded no checksums. A frame that is older than its state is another video's.
            Some(Edition::First) => self.adopt(modified(&self.state_path()), control),
            Some(_) => Ok(()),
            None => {
                if self.resume {
                    self.refuse_another_videos_frames(film, control)?;
                    self.adopt(None, control)?;
                }
                self.edition = Some(Edition::Current);
                self.state.save(&self.state_path())
            }
        }
    }

    fn is_sound(&self, frame: u64) -> bool {
        self.checksums.verifies(frame, &self.pattern.path(frame))
    }
}

impl FrameSink for Numbered {
    fn edition(&self) -> Edition {
        self.edition.unwrap_or(Edition::Current)
    }

    fn missing(&mut self, film: &Film, control: &Control) -> Result<Vec<Range<u64>>> {
        if !self.has_begun {
            self.begin(film, control)?;
        }
        let keeps_frames = self.resume || self.has_begun;
        let mut missing: Vec<Range<u64>> = vec![];
        for frame in self.frames.clone() {
            control.check()?;
            // A script may take frames away as they come. Only one that is there can be damaged.
            let is_taken_away = || self.has_begun && !self.pattern.path(frame).is_file();
            if keeps_frames && (self.is_sound(frame) || is_taken_away()) {
                continue;
            }
            match missing.last_mut() {
                Some(last) if last.end == frame => last.end += 1,
                _ => missing.push(frame..frame + 1),
            }
        }
        Ok(missing)
    }

    fn encoder(&self) -> Box<FrameEncoder> {
        frame_encoder(&self.options)
    }

    fn take(&mut self, frame: u64, bytes: &[u8], control: &Control) -> Result<()> {
        // A damaged frame of this video is ours to replace.
        let place = Place { path: self.pattern.path(frame), no_clobber: self.no_clobber && !self.checksums.has(frame) };
        let destination = Destination::open(&place)?;
        self.record(frame, bytes)?;
        self.has_begun = true;
        destination.write_all(bytes, control)
    }

    /// Frames are not synced one by one, since their checksums show what a power cut took. So they are synced here,
    /// before the checksums go.
    fn finish(&mut self, control: &Control) -> Result<()> {
        for path in self.frames.clone().map(|frame| self.pattern.path(frame)).filter(|path| path.is_file()) {
            control.check()?;
            output::sync_path(&path).map_err(|error| Error::from(error).at(text::shown(&path)))?;
        }
        self.checksums.sync().map_err(|error| Error::from(error).at(text::shown(&self.state_path())))?;
        output::sync_folder(&self.pattern.folder.join("."));
        self.read_every_list();
        let mut others = (0..self.frames.start).chain(self.frames.end..self.course.frames);
        if others.clone().all(|frame| self.checksums.has(frame)) && others.all(|frame| self.is_sound(frame)) {
            self.checksums.close();
            // Another shard may get there first.
            files_named(&self.pattern.folder, &self.pattern.state_name())
                .iter()
                .for_each(|file| _ = fs::remove_file(file));
        }
        Ok(())
    }

    fn can_resume(&self) -> bool {
        self.frames.clone().any(|frame| self.checksums.has(frame) && self.pattern.path(frame).is_file())
    }
}
