//! A video as one file. It is made in parts of a fixed length, kept in a folder beside it and joined at the end, so
//! a run that is stopped loses at most one part, and a resumed run makes the same parts as an unbroken one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::ffmpeg::{self, Ffmpeg};
use super::state::State;
use super::{Course, Dive, FrameEncoder, Reel, y4m};
use crate::control::Control;
use crate::error::{Error, Result, refuse};
use crate::output::{self, Depth, Destination, Place};
use crate::render::Band;
use crate::text;

const FRAMES_A_PART: u64 = 120;
const STATE: &str = "state.toml";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Mp4,
    Webm,
    Gif,
    Y4m,
}

impl Container {
    pub const NAMES: [(&str, Self); 4] =
        [("mp4", Self::Mp4), ("webm", Self::Webm), ("gif", Self::Gif), ("y4m", Self::Y4m)];

    fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    fn needs_ffmpeg(self) -> bool {
        matches!(self, Self::Mp4 | Self::Webm)
    }
}

enum Part {
    Encoded(Ffmpeg),
    Plain(File),
}

pub(crate) struct Movie {
    container: Container,
    course: Course,
    destination: Option<Destination>,
    /// `None` where frames go straight to a stream.
    folder: Option<PathBuf>,
    current: Option<Part>,
}

impl Movie {
    pub fn open(place: &Place, container: Container, course: &Course, resume: bool, control: &Control) -> Result<Self> {
        let (width, height, name) = (course.scene.width(), course.scene.height(), container.name());
        if container == Container::Mp4 && (width | height) % 2 == 1 {
            refuse!(
                "mp4 needs an even width and height, and this is {width}x{height}; use --size {}x{}",
                width + width % 2,
                height + height % 2
            );
        }
        let most_side = [16_384, 65_535, 65_535, u32::MAX][container as usize];
        if width.max(height) > most_side {
            refuse!(
                "{name} holds at most {most_side} pixels a side, and this is {width}x{height}; write numbered frames"
            );
        }
        if place.is_stream() && (resume || container.needs_ffmpeg()) {
            refuse!("{} is a stream, which takes y4m or gif and cannot be resumed; name a file", place.name());
        }
        let destination = Some(Destination::open(place)?);
        if container.needs_ffmpeg() {
            ffmpeg::check(container)?;
        }
        let folder = (!place.is_stream()).then(|| place.path.with_added_extension("parts"));
        if let Some(folder) = &folder {
            let state = State::new(course, name);
            if !(state.is_at(&folder.join(STATE), resume)? && resume) {
                clear(folder)
                    .and_then(|()| fs::create_dir(folder))
                    .map_err(|error| Error::from(error).at(text::shown(folder)))?;
                state.save(&folder.join(STATE), &Control::default())?;
            }
        }
        let movie = Self { container, course: course.clone(), destination, folder, current: None };
        control.check().map(|()| movie)
    }

    fn parts(&self) -> impl Iterator<Item = (Range<u64>, String)> {
        let starts = (0..self.course.frames).step_by(FRAMES_A_PART as usize);
        starts.map(|start| (start..self.course.frames.min(start + FRAMES_A_PART), self.part_name(start)))
    }

    fn part_name(&self, frame: u64) -> String {
        format!("part-{:06}.{}", frame / FRAMES_A_PART, self.container.name())
    }

    /// An ffmpeg that outlived a killed run may still be writing, so each process has a name of its own.
    fn scratch_name(&self) -> String {
        format!("part-new-{}.{}", std::process::id(), self.container.name())
    }

    fn has(&self, name: &str) -> bool {
        self.folder.as_ref().is_some_and(|folder| folder.join(name).is_file())
    }

    /// What comes before the first frame, for a container of our own.
    fn header(&self) -> Vec<u8> {
        let (width, height) = (self.course.scene.width(), self.course.scene.height());
        match self.container {
            Container::Gif => {
                let size = [width as u16, height as u16].map(u16::to_le_bytes);
                [b"GIF89a", size.as_flattened(), b"\x70\0\0\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"].concat()
            }
            _ => y4m::header(width, height, self.course.fps).into(),
        }
    }

    fn add_to_part(&mut self, folder: &Path, frame: u64, bytes: &[u8]) -> Result<()> {
        let (scratch, unwritten) = (self.scratch_name(), |error: io::Error| Error::from(error).at(text::shown(folder)));
        let mut part = match self.current.take() {
            Some(part) => part,
            None if self.container.needs_ffmpeg() => {
                let mut ffmpeg = Ffmpeg::encode(folder, self.container, &scratch)?;
                ffmpeg.write(&self.header())?;
                Part::Encoded(ffmpeg)
            }
            None => Part::Plain(File::create(folder.join(&scratch)).map_err(unwritten)?),
        };
        match &mut part {
            Part::Encoded(ffmpeg) => ffmpeg.write(bytes)?,
            Part::Plain(file) => file.write_all(bytes).map_err(unwritten)?,
        }
        if !(frame + 1).is_multiple_of(FRAMES_A_PART) && frame + 1 < self.course.frames {
            self.current = Some(part);
            return Ok(());
        }
        if let Part::Encoded(ffmpeg) = &mut part {
            ffmpeg.finish()?;
        }
        drop(part);
        fs::rename(folder.join(scratch), folder.join(self.part_name(frame))).map_err(unwritten)
    }

    fn join(&self, out: &mut dyn Write, control: &Control) -> Result<()> {
        let mut names: Vec<_> = self.parts().map(|(_, name)| name).collect();
        if let Some(folder) = &self.folder {
            if self.container.needs_ffmpeg() {
                let (frames, seconds) = y4m::rate(self.course.fps);
                let duration = (FRAMES_A_PART * seconds) as f64 / frames as f64;
                fs::write(
                    folder.join("part-list.txt"),
                    names.iter().map(|name| format!("file {name}\nduration {duration:.6}\n")).collect::<String>(),
                )?;
                Ffmpeg::join(folder, self.container, "part-list.txt", &self.scratch_name())?;
                names = vec![self.scratch_name()];
            } else {
                out.write_all(&self.header())?;
            }
            for name in names {
                control.check()?;
                io::copy(&mut File::open(folder.join(name))?, out)?;
            }
        }
        Ok(out.write_all(if self.container == Container::Gif { b";" } else { b"" })?)
    }
}

/// Removes a folder of parts. Anything else in it stays, and is an error.
fn clear(folder: &Path) -> io::Result<()> {
    let Ok(entries) = fs::read_dir(folder) else { return Ok(()) };
    for entry in entries
        .flatten()
        .filter(|entry| entry.file_name() == STATE || entry.file_name().to_string_lossy().starts_with("part-"))
    {
        fs::remove_file(entry.path())?;
    }
    fs::remove_dir(folder)
}

/// One frame of a GIF, with its own colours. Delays are in hundredths of a second, rounded so that they add up.
fn gif_frame(rgb: &[u8], depth: &Depth, frame: u64, fps: f64) -> Result<Vec<u8>> {
    let (colors, indices) = output::indexed(rgb.as_chunks().0, depth.width);
    let (width, height, time) =
        (depth.width as u16, depth.height as u16, |frame: u64| (frame as f64 * 100.0 / fps).round());
    let delay = (time(frame + 1) - time(frame)) as u16;
    let mut encoder = gif::Encoder::new(vec![], width, height, &[]).map_err(Error::failure)?;
    let start = encoder.get_ref().len();
    let frame =
        gif::Frame { delay, width, height, palette: Some(colors), buffer: indices.into(), ..Default::default() };
    encoder.write_frame(&frame).map_err(Error::failure)?;
    Ok(encoder.get_ref()[start..].to_vec())
}

impl Reel for Movie {
    fn missing(&mut self, _: &Dive, _: &Control) -> Result<Vec<Range<u64>>> {
        Ok(self.parts().filter(|(_, name)| !self.has(name)).map(|(frames, _)| frames).collect())
    }

    fn encoder(&self) -> Box<FrameEncoder> {
        let (depth, fps) = (Depth::new(&self.course.scene, 8), self.course.fps);
        if self.container != Container::Gif {
            return Box::new(move |_, pixels| Ok(y4m::frame(&pixels, depth.width)));
        }
        Box::new(move |frame, pixels| {
            gif_frame(
                &depth.bytes(&Band { rows: 0..depth.height, pixels, ..Band::default() }, u16::to_be_bytes),
                &depth,
                frame,
                fps,
            )
        })
    }

    fn take(&mut self, frame: u64, bytes: &[u8], control: &Control) -> Result<()> {
        let Some(folder) = self.folder.clone() else {
            let header = if frame == 0 { self.header() } else { vec![] };
            return self
                .destination
                .iter_mut()
                .try_for_each(|stream| stream.append(&header).and_then(|()| stream.append(bytes)));
        };
        // Ctrl-C reaches ffmpeg too, and that is no failure of its own.
        self.add_to_part(&folder, frame, bytes).or_else(|error| control.check().and(Err(error)))
    }

    fn finish(&mut self, control: &Control) -> Result<()> {
        let Some(destination) = self.destination.take() else { return Ok(()) };
        destination.fill(control, |out| self.join(out, control)).or_else(|error| control.check().and(Err(error)))?;
        self.folder
            .take()
            .map_or(Ok(()), |folder| clear(&folder).map_err(|error| Error::from(error).at(text::shown(&folder))))
    }

    fn can_resume(&self) -> bool {
        self.parts().any(|(_, name)| self.has(&name))
    }
}

impl Drop for Movie {
    /// Leaves the finished parts, and nothing if there are none.
    fn drop(&mut self) {
        self.current = None;
        if let Some(folder) = &self.folder {
            _ = if self.can_resume() { fs::remove_file(folder.join(self.scratch_name())) } else { clear(folder) };
        }
    }
}
