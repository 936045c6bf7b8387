//! A video as one file, joined from its [parts](super::parts), or written to a stream as its frames come.

use std::ops::Range;

use super::parts::{Parts, Start};
use super::{Course, Edition, Encoding, Film, FrameEncoder, FrameSink};
use crate::output::{Destination, Place};
use crate::system::control::Control;
use crate::system::error::Result;

pub(crate) struct Movie {
    encoding: Encoding,
    course: Course,
    destination: Option<Destination>,
    /// `None` where frames go straight to a stream.
    parts: Option<Parts>,
    /// How many frames have gone to the stream.
    streamed: u64,
}

impl Movie {
    /// A stream takes only what needs no ffmpeg, and only afresh.
    pub fn open(place: &Place, encoding: Encoding, course: &Course, start: Start, control: &Control) -> Result<Self> {
        // The parts are removed once the video is in place, so it must then be on the disk.
        let destination = Some(Destination::open(place)?.durable());
        let mut parts = (!place.is_stream()).then(|| Parts::open(place, &encoding, course, start)).transpose()?;
        if let Some(parts) = &mut parts {
            unless_interrupted(parts.rehearse(), control)?;
        }
        let movie = Self { encoding, course: course.clone(), destination, parts, streamed: 0 };
        control.check().map(|()| movie)
    }
}

/// Ctrl-C reaches ffmpeg too, and that is no failure of its own.
pub(super) fn unless_interrupted<T>(outcome: Result<T>, control: &Control) -> Result<T> {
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
        self.encoding.frame_encoder(&self.course)
    }

    fn take(&mut self, frame: u64, bytes: &[u8], control: &Control) -> Result<()> {
        if let Some(parts) = &mut self.parts {
            return unless_interrupted(parts.add(frame, bytes), control);
        }
        let Some(stream) = &mut self.destination else { return Ok(()) };
        if frame == 0 {
            stream.append(&self.encoding.header(&self.course))?;
        }
        self.streamed += 1;
        stream.append(bytes)
    }

    fn finish(&mut self, control: &Control) -> Result<()> {
        let Some(destination) = self.destination.take() else { return Ok(()) };
        if let Some(parts) = &mut self.parts
            && !parts.is_ours_to_join(control)?
        {
            return Ok(());
        }
        let written = destination.fill(control, |out| {
            if let Some(parts) = &self.parts {
                parts.join(out, control)?;
            }
            Ok(out.write_all(self.encoding.trailer())?)
        });
        unless_interrupted(written, control)?;
        self.parts.take().map_or(Ok(()), Parts::remove)
    }

    fn can_resume(&self) -> bool {
        self.parts.as_ref().is_some_and(Parts::has_any)
    }
}
