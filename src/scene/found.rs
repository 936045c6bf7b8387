//! Which values of a stored scene were found by the probe, and are found again when the view moves.

use super::auto::Auto;
use super::key::Key;
use super::look::{Look, Outline};

/// The key that lists them.
pub(super) const FOUND: &str = "auto";

pub(super) fn as_found<T: Copy>(value: Auto<T>) -> Auto<T> {
    value.value().map_or(Auto::Open, Auto::Found)
}

/// Those of one layer.
pub(super) fn keys(look: &Look) -> impl Iterator<Item = Key> + use<> {
    let found = [
        (Key::Cycle, matches!(look.cycle, Auto::Found(_))),
        (Key::Curve, matches!(look.curve, Auto::Found(_))),
        (Key::Outline, matches!(look.outline, Outline::Found(_))),
    ];
    found.into_iter().filter_map(|(key, is_found)| is_found.then_some(key))
}

/// Takes the value with this `name` as found. Returns whether a layer has such a value.
pub(super) fn mark(look: &mut Look, name: &str) -> bool {
    match Key::named(name) {
        Some(Key::Cycle) => look.cycle = as_found(look.cycle),
        Some(Key::Curve) => look.curve = as_found(look.curve),
        Some(Key::Outline) => look.outline = look.outline.weight().map_or(look.outline, Outline::Found),
        _ => return false,
    }
    true
}
