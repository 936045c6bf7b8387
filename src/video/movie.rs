//! A video as one file, joined from its [parts](super::parts), or written to a stream as its frames come.

use std::ops::Range;

use rayon::prelude::*;

use super::audio::Audio;
use super::parts::Parts;
use super::{Container, Course, Edition, Encoding, Film, Frame, FrameEncoder, FrameSink, ffmpeg, gif, y4m};
use crate::output::{Depth, Destination, Place};
use crate::system::control::Control;
use crate::system::error::{Result, refuse};

pub(crate) struct Movie {
    container: Container,
    course: Course,
    destination: Option<Destination>,
    /// `None` where frames go straight to a stream.
    parts: Option<Parts>,
    /// How many frames have gone to the stream.
    streamed: u64,
}

impl Movie {
    pub fn open(place: &Place, encoding: &Encoding, course: &Course, resume: bool, control: &Control) -> Result<Self> {
        let container = encoding.container;
        encoding.check()?;
        container.check_size(course.first_scene().width(), course.first_scene().height())?;
        if course.first_scene().look.is_transparent {
            refuse!(
                "a video file has no alpha for --inside transparent; write frames as png, webp or tiff, such as frames/%05d.png"
            );
        }
        if place.is_stream() && (resume || container.needs_ffmpeg()) {
            refuse!("{} is a stream, which takes y4m or gif and cannot be resumed; name a file", place.name());
        }
        // The parts are removed once the video is in place, so it must then be on the disk.
        let destination = Some(Destination::open(place)?.durable());
        if container.needs_ffmpeg() {
            ffmpeg::check(encoding)?;
        }
        let audio = encoding.audio.as_deref().map(Audio::open).transpose()?;
        let mut parts = (!place.is_stream()).then(|| Parts::open(place, encoding, course, resume)).transpose()?;
        if let Some(parts) = parts.as_mut().filter(|_| container.needs_ffmpeg()) {
            unless_interrupted(parts.rehearse(audio.as_ref()), control)?;
        }
        let movie = Self { container, course: course.clone(), destination, parts, streamed: 0 };
        control.check().map(|()| movie)
    }
}

/// Ctrl-C reaches ffmpeg too, and that is no failure of its own.
fn unless_interrupted<T>(outcome: Result<T>, control: &Control) -> Result<T> {
    outcome.or_else(|error| control.check().and(Err(error)))
}

impl FrameSink for Movie {
    fn edition(&self) -> Edition {
        self.parts.as_ref().map_or(Edition::Current, |parts| parts.edition)
    }

    fn missing(&mut self, _: &Film, control: &Control) -> Result<Vec<Range<u64>>> {
        match &mut self.parts {
            Some(parts) => parts.missing(control),
            None => Ok(Some(self.streamed..self.course.frames).into_iter().filter(|rest| !rest.is_empty()).collect()),
        }
    }

    fn encoder(&self) -> Box<FrameEncoder> {
        let depth = Depth::new(self.course.first_scene(), 8);
        let fps = self.course.pace.fps;
        if self.container != Container::Gif {
            return Box::new(|frames, spare| Ok(y4m::frames(frames, spare)));
        }
        let encode =
            move |frame: &Frame| gif::frame(&depth.bytes(&frame.band(), u16::to_be_bytes), &depth, frame.number, fps);
        Box::new(move |frames, _| frames.par_iter().map(encode).collect())
    }

    fn take(&mut self, frame: u64, bytes: &[u8], control: &Control) -> Result<()> {
        if let Some(parts) = &mut self.parts {
            return unless_interrupted(parts.add(frame, bytes), control);
        }
        let Some(stream) = &mut self.destination else { return Ok(()) };
        if frame == 0 {
            stream.append(&self.container.header(&self.course))?;
        }
        self.streamed += 1;
        stream.append(bytes)
    }

    fn finish(&mut self, control: &Control) -> Result<()> {
        let Some(destination) = self.destination.take() else { return Ok(()) };
        let written = destination.fill(control, |out| {
            if let Some(parts) = &self.parts {
                parts.join(out, control)?;
            }
            Ok(out.write_all(self.container.trailer())?)
        });
        unless_interrupted(written, control)?;
        self.parts.take().map_or(Ok(()), Parts::remove)
    }

    fn can_resume(&self) -> bool {
        self.parts.as_ref().is_some_and(Parts::has_any)
    }
}
