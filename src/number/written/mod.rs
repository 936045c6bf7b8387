//! Numbers and points as people write them in posts, articles and code.
//!
//! A value is read whole, or not at all. The functions here take a text that is one value, as that of a flag is, and
//! refuse it if anything is left over. A [`Cursor`] reads the same grammar within running text.
//!
//! ```text
//! range   = "[" sum "," sum "]" | sum ("to" | ".." | "-") sum | sum "±" sum
//! point   = "(" point ")" | sum [("," | ";" | "/" | space) sum]
//! amount  = sum {"thousand" | "million" | …}
//! sum     = product [("+" | "-") product]            one real term and one imaginary
//! product = signed {("*" | "/") power | "i" | "pi"}
//! signed  = ["+" | "-"] power
//! power   = atom ["^" signed]
//! atom    = literal | "i" | "pi" | "(" sum ")" | "pow(" sum "," sum ")"
//! ```
//!
//! The plain spelling is always tried first, so nothing here can change what that means.

mod arithmetic;
mod cursor;
mod labelled;
mod literal;
mod magnitudes;
mod shapes;
mod signs;
#[cfg(test)]
mod tests;
mod units;

pub(crate) use self::cursor::{Cursor, Miss, Read};
pub(crate) use self::labelled::{IMAGINARY_NAMES, REAL_NAMES};
pub(crate) use self::literal::Notation;
pub(crate) use self::magnitudes::is_magnitude;
pub(crate) use self::shapes::WrittenPoint;
pub(crate) use self::signs::{plain, split_camel_case};
use super::{Decimal, Point};
use crate::system::error::{Error, Result, quoted};

/// The significant digits of a fraction that has no end, such as 1/3, where no depth asks for more.
pub(crate) const USUAL_DIGITS: i64 = 40;

/// Any number. It may have its digits in groups, and be a fraction or have a power such as `10^6`.
pub(crate) fn number(text: &str) -> Result<Decimal> {
    whole_number(text, |cursor| cursor.real(Notation::Amount))
}

/// One part of a point.
pub(crate) fn coordinate(text: &str) -> Result<Decimal> {
    whole_number(text, |cursor| cursor.real(Notation::Coordinate))
}

/// A count, which may end in a word such as `million`.
pub(crate) fn count(text: &str) -> Result<Decimal> {
    whole_number(text, |cursor| cursor.amount(Notation::Count))
}

/// The same with a fraction, and perhaps as `1000x`, or as the `e100` of a video's title.
pub(crate) fn magnification(text: &str) -> Result<Decimal> {
    whole_number(text, |cursor| cursor.magnification())
}

/// An angle in degrees. It may be written in radians, as `0.5 rad` or `pi/4`.
pub(crate) fn degrees(text: &str) -> Result<Decimal> {
    whole_number(text, |cursor| cursor.degrees())
}

/// A point, perhaps with labels. A fraction that has no end gets so many significant `digits`.
pub(crate) fn point(text: &str, digits: i64) -> Result<Point> {
    let plain = plain(&split_camel_case(text));
    let bare = whole(&plain, digits, |cursor| Ok(cursor.point()?.point));
    let read = match bare {
        Err(Miss::NoValue) => whole(&plain, digits, labelled::point),
        read => read,
    };
    let point = read.map_err(|miss| miss.or(no_point(text)))?;
    Point::new(point.re, point.im)
}

/// The error for `text`, which is no point. Of two parts, it names the one that is at fault.
pub(super) fn no_point(text: &str) -> Error {
    let parts: Vec<_> = text.splitn(3, ',').map(str::trim).collect();
    let culprit = match parts[..] {
        [bad, good] | [good, bad] if good.parse::<Decimal>().is_ok() && bad.parse::<Decimal>().is_err() => {
            format!(": {} is no number", quoted(bad))
        }
        _ => String::new(),
    };
    Error::input(format_args!("{} is not a point like -0.75,0.1 or -0.75+0.1i{culprit}", quoted(text)))
}

fn whole_number(text: &str, read: impl FnOnce(&mut Cursor) -> Read<Decimal>) -> Result<Decimal> {
    text.parse().or_else(|error| whole(&plain(text), USUAL_DIGITS, read).map_err(|miss| miss.or(error)))
}

/// What `read` makes of `plain`, if it leaves nothing but the punctuation that ends a sentence or a statement.
fn whole<T>(plain: &str, digits: i64, read: impl FnOnce(&mut Cursor) -> Read<T>) -> Read<T> {
    let mut cursor = Cursor::alone(plain.trim(), digits);
    let value = read(&mut cursor)?;
    let is_closed = cursor.done().ends_with(['"', '\'', ')', ']', '}']);
    match cursor.rest().trim() {
        "" | "." | ";" => Ok(value),
        "," if is_closed => Ok(value),
        _ => Err(Miss::NoValue),
    }
}
