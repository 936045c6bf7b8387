//! Frames as numbered pictures.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::state::State;
use super::{Course, Dive, FrameEncoder, Reel, frame};
use crate::control::Control;
use crate::error::{Error, Result, describe, refuse};
use crate::output::{self, Destination, Options, Place, Subject};
use crate::render::{Band, Threads};
use crate::text;

/// A path whose file name holds `%d` or `%05d`.
pub(crate) struct Pattern {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    pub fn parse(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (digits, after) = name[at + 1..].split_once('d')?;
            let digits = if digits.is_empty() { 0 } else { digits.parse().ok().filter(|&count| count <= 32)? };
            Some(Self { folder: path.with_file_name(""), before: name[..at].into(), digits, after: after.into() })
        })
    }

    fn path(&self, frame: u64) -> PathBuf {
        self.folder.join(format!("{}{frame:02$}{}", self.before, self.after, self.digits))
    }
}

pub(crate) struct Numbered {
    pattern: Pattern,
    course: Course,
    options: Options,
    /// This run's share.
    frames: Range<u64>,
    resume: bool,
    no_clobber: bool,
    state: State,
    /// When the state was recorded. A frame that is older belongs to another video.
    since: Option<SystemTime>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok().filter(|found| found.is_file() && found.len() > 0)?.modified().ok()
}

impl Numbered {
    pub fn open(
        pattern: Pattern,
        course: &Course,
        options: Options,
        frames: Range<u64>,
        resume: bool,
        no_clobber: bool,
    ) -> Result<Self> {
        if options.format.is_text() || options.needs().field.is_some() {
            refuse!("frames are pictures, which {} is not; use png", options.format.name());
        }
        options.check(&course.scene.view)?;
        let state = State::new(course, &format!("{} {} {}", options.format.name(), options.bits, options.planar));
        let mut reel =
            Self { pattern, course: course.clone(), options, frames, resume, no_clobber, state, since: None };
        if reel.state.is_at(&reel.state_path(), resume)? {
            reel.since = modified(&reel.state_path());
        }
        let folder = &reel.pattern.folder;
        fs::create_dir_all(folder).map_err(|error| {
            Error::input(format_args!("{}: cannot be made: {}", text::shown(folder), describe(&error)))
        })?;
        let taken = reel.frames.clone().find(|&frame| no_clobber && !resume && reel.pattern.path(frame).exists());
        Place { no_clobber: taken.is_some(), ..reel.place(taken.unwrap_or(reel.frames.start)) }.check()?;
        Ok(reel)
    }

    fn place(&self, frame: u64) -> Place {
        Place { path: self.pattern.path(frame), no_clobber: self.no_clobber }
    }

    fn state_path(&self) -> PathBuf {
        self.pattern.folder.join(format!(".{}N{}.resume", self.pattern.before, self.pattern.after))
    }

    fn is_done(&self, frame: u64) -> bool {
        self.since.is_some() && modified(&self.pattern.path(frame)) >= self.since
    }

    /// With no state, frames that are there are from a finished video. It is this one if a frame comes out the same.
    fn adopt(&mut self, dive: &Dive, control: &Control) -> Result<()> {
        let there = || (0..self.course.frames).filter_map(|frame| Some((frame, modified(&self.pattern.path(frame))?)));
        let Some((frame, _)) = there().nth(there().count() / 2) else { return Ok(()) };
        let keys = dive
            .keys_for(frame)
            .into_iter()
            .map(|depth| dive.key(depth, &Threads, control))
            .collect::<Result<Vec<_>>>()?;
        if fs::read(self.pattern.path(frame)).ok()
            != Some(self.encoder()(frame, frame::draw(&self.course, frame, &keys))?)
        {
            refuse!(
                "--resume: {} was made with other settings; give those, or drop --resume to start again",
                self.place(frame).name()
            );
        }
        self.since = there().map(|(_, time)| time).min();
        Ok(())
    }
}

impl Reel for Numbered {
    fn missing(&mut self, dive: &Dive, control: &Control) -> Result<Vec<Range<u64>>> {
        if self.since.is_none() {
            if self.resume {
                self.adopt(dive, control)?;
            }
            // Another shard may have recorded the state meanwhile, and its time must stand.
            if !self.state.is_at(&self.state_path(), false)? {
                self.state.save(&self.state_path(), control)?;
            }
            if let Some(since) = self.since {
                _ = fs::File::options().write(true).open(self.state_path()).and_then(|file| file.set_modified(since));
            }
            self.since = self.since.or(modified(&self.state_path()));
        }
        let mut missing: Vec<Range<u64>> = vec![];
        for frame in self.frames.clone().filter(|&frame| !(self.resume && self.is_done(frame))) {
            match missing.last_mut() {
                Some(last) if last.end == frame => last.end += 1,
                _ => missing.push(frame..frame + 1),
            }
        }
        Ok(missing)
    }

    fn encoder(&self) -> Box<FrameEncoder> {
        let (course, options) = (self.course.clone(), self.options.clone());
        Box::new(move |frame, pixels| {
            let scene = &course.still(frame);
            let band = Band { rows: 0..scene.height(), pixels, ..Band::default() };
            output::encode_whole(&band, &options, Subject { scene, survey: &Default::default(), embedded: true })
        })
    }

    fn take(&mut self, frame: u64, bytes: &[u8], control: &Control) -> Result<()> {
        Destination::open(&self.place(frame))?.write_all(bytes, control)
    }

    fn finish(&mut self, _: &Control) -> Result<()> {
        if (0..self.course.frames).all(|frame| self.is_done(frame)) {
            // Another shard may get there first.
            _ = fs::remove_file(self.state_path());
        }
        Ok(())
    }

    fn can_resume(&self) -> bool {
        self.frames.clone().any(|frame| self.is_done(frame))
    }
}
