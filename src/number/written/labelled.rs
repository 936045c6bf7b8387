//! One point that was pasted with its labels: `Re: a Im: b` in either order, or `c = a + bi`.

use super::cursor::{Cursor, Miss, Read, need};
use super::literal::Notation;
use crate::number::Point;

/// What the two parts of a point are called.
pub(crate) const REAL_NAMES: [&str; 3] = ["re", "real", "x"];
pub(crate) const IMAGINARY_NAMES: [&str; 4] = ["im", "imag", "imaginary", "y"];
const POINT_NAMES: &str =
    "c z center centre location coordinates coordinate coords position point at into julia seed constant";

#[derive(PartialEq)]
enum Label {
    Real,
    Imaginary,
    Point,
}

pub(super) fn point(cursor: &mut Cursor) -> Read<Point> {
    let first = label(cursor)?;
    if first == Label::Point {
        return Ok(cursor.point()?.point);
    }
    let part = |cursor: &mut Cursor, label: &Label| {
        cursor.quoted(|inner| if *label == Label::Real { inner.real(Notation::Coordinate) } else { inner.imaginary() })
    };
    let one = part(cursor, &first)?;
    let second = label(cursor)?;
    need(second != first && second != Label::Point)?;
    let other = part(cursor, &second)?;
    cursor.take_spaced("}");
    Ok(if first == Label::Real { Point { re: one, im: other } } else { Point { re: other, im: one } })
}

/// Passes the words before a value. They must say what it is.
fn label(cursor: &mut Cursor) -> Read<Label> {
    let mut words = vec![];
    loop {
        let mut ahead = *cursor;
        ahead.take_while(|c| c.is_whitespace() || ",;_&(){}\"'".contains(c));
        let word = ahead.take_letters();
        if word.is_empty() {
            break;
        }
        // As in x0.
        ahead.advance_if(|ahead| {
            ahead.take_any(&["0", "_0"]).is_some() && ahead.rest().trim_start().starts_with([':', '='])
        });
        words.push(word);
        *cursor = ahead;
    }
    cursor.take_while(|c| " )\"'".contains(c));
    cursor.take_any(&[":", "=", "≈"]);
    cursor.skip_blanks();

    // `cx`, `centerx` and `xcenter` name a part too, and so do `cr` and `a`.
    let bare = |word: &str| ["center", "centre"].iter().fold(word.to_owned(), |word, whole| word.replace(whole, ""));
    let is_among = |word: &str, names: &[&str]| {
        names.contains(&word) || word.strip_prefix('c').is_some_and(|rest| names.contains(&rest))
    };
    let has = |names: &[&str], short: &str, letter: &str| {
        words.iter().any(|word| is_among(&bare(word), names) || *word == short) || words.last() == Some(&letter)
    };
    match (has(&REAL_NAMES, "cr", "a"), has(&IMAGINARY_NAMES, "ci", "b")) {
        (true, false) => Ok(Label::Real),
        (false, true) => Ok(Label::Imaginary),
        (true, true) if !IMAGINARY_NAMES.contains(&words[0]) => Ok(Label::Point),
        (false, false) if words.iter().any(|word| POINT_NAMES.split(' ').any(|name| name == *word)) => Ok(Label::Point),
        _ => Err(Miss::NoValue),
    }
}
