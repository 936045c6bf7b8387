//! A look for each view that is found.

use super::random::random_numbers;
use crate::scene::{Key, Scene, Settings};
use crate::system::error::Result;

/// The built-in looks that suit dense views, and the palettes that suit smooth colours.
const LOOKS: [&str; 10] =
    ["enamel", "gold-leaf", "ink", "silk", "lacquer", "marble", "neon", "chrome", "lava", "nebula"];
const PALETTES: [&str; 11] =
    ["dusk", "ember", "glacier", "aurora", "orchid", "forest", "copper", "lagoon", "prism", "magma", "twilight"];

/// `scene` in the look for the view with this `number`. Each look and palette comes once before any comes again.
pub(super) fn varied_look(scene: &Scene, seed: u64, number: usize) -> Result<Scene> {
    let all = LOOKS.len() + PALETTES.len();
    let mut order: Vec<_> = (0..all).collect();
    let mut random = random_numbers(!seed, (number / all) as u64);
    order.sort_by_cached_key(|_| random.u32(..));
    let mut settings = Settings::default();
    match order[number % all].checked_sub(LOOKS.len()) {
        None => settings.set(Key::Look, LOOKS[order[number % all]]),
        Some(palette) => settings.set(Key::Look, "default").set(Key::Palette, PALETTES[palette]),
    };
    settings.apply(Some(scene))
}
