//! Films: a path of scenes through time, a keyframe for each doubling of the zoom along it, and frames resampled from those.

mod audio;
mod batching;
mod codec;
mod container;
mod edition;
mod encoding;
mod estimate;
mod ffmpeg;
mod film;
mod frame;
mod gif;
mod grade;
mod key;
mod movie;
mod numbered;
mod outlines;
mod parts;
mod path;
mod pattern;
mod side;
mod state;
mod y4m;

use std::ops::Range;

pub(crate) use self::audio::Audio;
pub(crate) use self::codec::Codec;
pub(crate) use self::container::Container;
pub(crate) use self::edition::Edition;
pub(crate) use self::encoding::{Encoding, Request};
pub(crate) use self::estimate::{Product, estimate};
pub(crate) use self::film::{BlankScene, Film};
use self::frame::Frame;
pub(crate) use self::key::check_size;
pub(crate) use self::movie::Movie;
pub(crate) use self::numbered::Numbered;
pub(crate) use self::parts::{Start, frames_of_parts, part_count};
pub(crate) use self::path::{Course, Pace, Route};
pub(crate) use self::pattern::NumberedPath;
use crate::system::control::Control;
use crate::system::error::Result;

/// Where frames go.
pub(crate) trait FrameSink {
    /// How the frames that it already has were made.
    fn edition(&self) -> Edition;

    /// The frames that are still to be made, in order: at first, and again after those have been, in case any have
    /// been damaged meanwhile.
    fn missing(&mut self, film: &Film, control: &Control) -> Result<Vec<Range<u64>>>;

    /// The function that turns a few frames into what [`FrameSink::take`] gets for each. It runs on any thread.
    fn encoder(&self) -> Box<FrameEncoder>;

    fn take(&mut self, frame: u64, bytes: &[u8], control: &Control) -> Result<()>;

    /// Once no frame is missing.
    fn finish(&mut self, control: &Control) -> Result<()>;

    /// Whether stopping now leaves work that `--resume` would take up.
    fn can_resume(&self) -> bool;
}

/// It is given some spare buffers too, which it may fill.
pub(crate) type FrameEncoder = dyn Fn(&[Frame], Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> + Sync;
