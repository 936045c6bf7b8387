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
        let scene = course.first_scene();
        let pixels = scene.width() as usize * scene.height() as usize;
        let at_once = MOST_PIXELS_UNDER_WAY / pixels;
        let frames_a_group = (at_once / 2).clamp(1, MOST_IN_A_GROUP);
        let groups_at_once = (at_once / frames_a_group).clamp(1, 1 + rayon::current_num_threads());
        Self { pixels, frames_a_group, groups_at_once }
    }

    /// The memory of the frames that are under way.
    pub fn bytes(&self) -> u64 {
        /// Bytes a pixel, once a frame is encoded and while it is being so.
        const WAITING: usize = 3;
        const IN_HAND: usize = 16;
        let frames = self.frames_a_group * self.groups_at_once;
        let in_hand = frames.min(rayon::current_num_threads());
        self.pixels as u64 * (frames * WAITING + in_hand * IN_HAND) as u64
    }
}
