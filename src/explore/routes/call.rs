//! A request that has been read, and the limits on its picture.

use super::form::Form;
use super::state::ExplorerState;
use crate::explore::shared::Shared;
use crate::scene::{Key, Scene, Settings};
use crate::system::control::Control;
use crate::system::error::{Result, quoted, refuse};

/// The page's own `MOST_PIXELS`, with room for what its rounding adds.
pub(super) const MOST_WINDOW_PIXELS: u64 = 2_600_000;

pub(in crate::explore) struct Call<'a> {
    pub(super) shared: &'a Shared,
    pub(super) state: ExplorerState,
    /// As it is drawn.
    pub(super) scene: Scene,
    pub(super) form: Form,
    pub(super) control: &'a Control,
}

impl<'a> Call<'a> {
    pub fn new(shared: &'a Shared, form: Form, control: &'a Control) -> Result<Self> {
        let state = ExplorerState::of(&form)?;
        check_size(&state.scene, MOST_WINDOW_PIXELS)?;
        Ok(Self { shared, scene: state.drawn(), state, form, control })
    }
}

pub(super) fn fits(scene: &Scene, most_pixels: u64) -> bool {
    const MOST_A_SIDE: u32 = 16_384;
    scene.view.pixels() <= most_pixels && scene.width().max(scene.height()) <= MOST_A_SIDE
}

pub(super) fn check_size(scene: &Scene, most_pixels: u64) -> Result<()> {
    if !fits(scene, most_pixels) {
        refuse!(
            "{}x{} is more than the explorer draws; use its command for a larger picture",
            scene.width(),
            scene.height()
        );
    }
    Ok(())
}

/// The settings for a picture of the `size` that the user has typed. A small bare number, which `--size` takes for the span, would save
/// another view.
pub(super) fn sized(size: &str) -> Result<Settings> {
    let mut settings = Settings::default();
    if settings.set_from(Key::Size, size, "size").has_a_span_for_its_size() {
        refuse!("size: {} is not a size like 1920x1080, 4k, A4 or 30x20cm", quoted(size));
    }
    Ok(settings)
}
