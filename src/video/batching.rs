//! How many frames are made at a time.

use super::path::Course;

/// The pixels of all the frames that are begun but not delivered.
const MOST_PIXELS_UNDER_WAY: usize = 34_000_000;
/// Frames are drawn in groups, so that a part of a keyframe is fetched from memory once for all of them.
const MOST_IN_A_GROUP: usize = 6;

pub(super) struct Batching {
    /// Of one frame.
    pixels: usize,
    pub frames_a_group: usize,
    pub groups_at_once: usize,
}

impl Batching {
    pub fn of(course: &Course) -> Self {
        let pixels = course.pixels() as usize;
        let at_once = MOST_PIXELS_UNDER_WAY / pixels;
        let frames_a_group = (at_once / 2).clamp(1, MOST_IN_A_GROUP);
        let groups_at_once = (at_once / frames_a_group).clamp(1, 1 + rayon::current_num_threads());
        Self { pixels, frames_a_group, groups_at_once }
    }

    /// The most memory that the frames which are under way can take.
    pub fn bytes(&self) -> u64 {
        const MOST_BYTES_A_PIXEL: u64 = 4;
        self.bytes_for(MOST_BYTES_A_PIXEL * self.pixels as u64, true)
    }

    /// The same for frames of `frame_bytes` once they are encoded. Those that `are_pictures` are drawn whole before that.
    pub fn bytes_for(&self, frame_bytes: u64, are_pictures: bool) -> u64 {
        const BYTES_A_PIXEL_IN_HAND: usize = 15;
        let frames = self.frames_a_group * self.groups_at_once;
        let in_hand = if are_pictures { frames.min(rayon::current_num_threads()) } else { 0 };
        frames as u64 * frame_bytes + (in_hand * self.pixels * BYTES_A_PIXEL_IN_HAND) as u64
    }
}
