//! A location as it is pasted from a post, an article or a video's description.
//!
//! ```text
//! text → plain lines → what names the picture → facts → one scene, and what was read
//!        tidy, table   naming, expression       scan    choice         reading
//! ```
//!
//! The answer is the location that the text means, or a refusal. Three rules see to that:
//!
//! - A value is read whole, or not at all. What is left over beside it is an error (`leftover`).
//! - A label is the whole phrase before its value, so "color depth" is not "depth" (`label`).
//! - Two values for one thing are refused, unless one is stated and the other only mentioned in passing (`facts`).

mod choice;
mod expression;
mod facts;
mod formula;
mod label;
mod leftover;
mod naming;
mod phrase;
mod reading;
mod scan;
mod table;
mod tidy;
mod values;
mod words;

pub use self::reading::Reading;
pub(super) use self::tidy::without_markup;
use self::tidy::{Addresses, Tidied};
use super::{Opened, kalles_fraktaler};
use crate::number::written::USUAL_DIGITS;
use crate::scene::{Key, Scene, Settings};
use crate::system::error::Result;

/// A longer text is no location, unless it is nearly all digits.
const MOST_LETTERS: usize = 10_000;

/// The scene of the location in `text`, if it has one. `size` is that of the picture, which a width on the plane needs.
pub(super) fn parse(text: &str, size: (u32, u32)) -> Result<Option<Opened>> {
    if text.chars().filter(|c| c.is_alphabetic()).count() > MOST_LETTERS {
        return Ok(None);
    }
    // A link beside a location is to something else, such as a map.
    for addresses in [Addresses::Dropped, Addresses::Read] {
        let tidied = Tidied::new(text, addresses)?;
        let Some(opened) = read(&tidied, text, size, USUAL_DIGITS)? else { continue };
        // A fraction such as 1/3 is read again, now that it is known how many of its digits show.
        let digits = opened.scene.view.digits_that_show();
        let needs_more = digits > USUAL_DIGITS && tidied.text.contains('/');
        return if needs_more { read(&tidied, text, size, digits) } else { Ok(Some(opened)) };
    }
    Ok(None)
}

fn read(tidied: &Tidied, source: &str, size: (u32, u32), digits: i64) -> Result<Option<Opened>> {
    let naming = naming::of(&tidied.text);
    let text = reading::masked(&tidied.text, &naming.used, ' ');
    let mut facts = scan::facts(&text, digits);
    let Some(mut import) = choice::scene(&mut facts, &naming, size)? else { return Ok(None) };
    if kalles_fraktaler::has_its_lines(source) {
        import.set(Key::Flip, true);
    }
    let scene = import.settings.apply(None)?;
    let used = [naming.used, facts.used].concat();
    let reading = Reading::new(&scene, &import.settings, reading::unused(tidied, &used));
    Ok(Some(Opened { scene, warning: reading.warning(), reading: Some(reading), is_bare: true }))
}

/// What is said of a `scene` that was made from the `settings` of a `command` within `text`.
pub(super) fn reading_of_a_command(scene: &Scene, settings: &Settings, text: &str, command: &str) -> Reading {
    let tidied = Tidied { lines: text.split('\n').collect(), text: text.into() };
    let used = text.find(command).map(|start| start..start + command.len());
    Reading::new(scene, settings, reading::unused(&tidied, used.as_slice()))
}
