//! Reading the value that a label calls for, and telling whether it is one that the label could have.

use super::facts::{AXES, Axis, LocationPart, Owner, RangeEnd, Scale};
use super::label::{Meaning, PastedLabel};
use super::leftover;
use crate::formula::DEGREES;
use crate::number::written::{self, Cursor, Miss, Notation, Read, WrittenPoint};
use crate::number::{Decimal, Point};
use crate::system::error::Error;

/// A size on the plane is under this, and one in pixels is not. So is a coordinate.
const NEAR: f64 = 16.0;
/// Only a fractal is magnified so much.
const TELLING_ZOOM: f64 = 1000.0;

/// What one value gives.
pub(super) struct PastedValue {
    pub numbers: Vec<(LocationPart, Decimal)>,
    /// Whether it ends in a bracket, an i or a unit, so that nothing more can belong to it.
    pub is_closed: bool,
}

impl PastedValue {
    fn new(numbers: Vec<(LocationPart, Decimal)>, cursor: &Cursor) -> Self {
        let is_closed = !cursor.done().ends_with(|c: char| c.is_ascii_digit() || "km".contains(c))
            && !cursor.done().ends_with("ion");
        Self { numbers, is_closed }
    }

    pub fn point(owner: Owner, point: Point, cursor: &Cursor) -> Self {
        Self::new(
            vec![
                (LocationPart::Coordinate(owner, Axis::Real), point.re),
                (LocationPart::Coordinate(owner, Axis::Imaginary), point.im),
            ],
            cursor,
        )
    }

    pub fn rectangle(ranges: [[Decimal; 2]; 2], cursor: &Cursor) -> Self {
        Self::new(AXES.into_iter().zip(ranges).flat_map(|(axis, range)| edges(axis, range)).collect(), cursor)
    }

    /// Whether it has a coordinate that no picture of a set would have.
    pub fn is_far(&self) -> bool {
        let is_far = |(slot, number): &(LocationPart, Decimal)| {
            matches!(slot, LocationPart::Coordinate(..) | LocationPart::Edge(..)) && !is_small(number)
        };
        self.numbers.iter().any(is_far)
    }
}

fn is_small(number: &Decimal) -> bool {
    number.to_f64().abs() < NEAR
}

fn edges(axis: Axis, [low, high]: [Decimal; 2]) -> Vec<(LocationPart, Decimal)> {
    vec![(LocationPart::Edge(axis, RangeEnd::Low), low), (LocationPart::Edge(axis, RangeEnd::High), high)]
}

/// The slot in which to note that the value of such a label could not be read.
pub(super) fn slot_of(meaning: Meaning) -> LocationPart {
    match meaning {
        Meaning::Part(owner, axis) => LocationPart::Coordinate(owner, axis),
        Meaning::Point { owner, .. } => LocationPart::Coordinate(owner, Axis::Real),
        Meaning::Edge(axis, end) => LocationPart::Edge(axis, end),
        Meaning::Corner(end) => LocationPart::Edge(Axis::Real, end),
        Meaning::Range(axis) => LocationPart::Edge(axis, RangeEnd::Low),
        Meaning::Scale(scale) => LocationPart::Scale(scale),
        Meaning::Extent | Meaning::LogZoom(_) | Meaning::VagueScale | Meaning::Depth => {
            LocationPart::Scale(Scale::Zoom)
        }
        Meaning::Iterations => LocationPart::Iterations,
        Meaning::Bailout => LocationPart::Bailout,
        Meaning::Rotation { .. } => LocationPart::Rotation,
        Meaning::Power => LocationPart::Power,
    }
}

/// The value of `label`. `None` if there is a number, but it is plainly of something else, as in `Size: 2.5 GB`.
pub(super) fn read(label: PastedLabel, cursor: &mut Cursor) -> Read<Option<PastedValue>> {
    let start = cursor.at;
    let breaks = cursor.breaks.count;
    let numbers = cursor.attempt(|ahead| ahead.quoted(|inner| numbers(label.meaning, inner)))?;
    let numbers = numbers.map_or_else(|| self::numbers(label.meaning, cursor), Ok)?;
    let text = cursor.since(start);
    let is_own = |(slot, number): &(LocationPart, Decimal)| match slot {
        LocationPart::Coordinate(..) | LocationPart::Edge(..) => {
            !label.is_loose || numbers.len() > 1 || text.contains(['.', '/'])
        }
        // A video's resolution.
        LocationPart::Scale(Scale::Zoom) if ["4k", "8k"].contains(&text) => false,
        LocationPart::Scale(Scale::Zoom) => !label.is_loose || number.to_f64() >= TELLING_ZOOM,
        LocationPart::Scale(_) => is_small(number) && (!label.is_loose || number.to_f64() < 1.0),
        LocationPart::Power => !label.is_loose && number.to_f64() <= f64::from(*DEGREES.end()),
        LocationPart::Iterations | LocationPart::Bailout | LocationPart::Rotation => !label.is_loose,
    };
    // In `Im: 0.131 4 hours` the unit may be that of the last group alone.
    let has_another_unit = leftover::has_another_unit(*cursor) && cursor.breaks.count == breaks;
    let is_of_a_location = !numbers.is_empty() && numbers.iter().all(is_own) && !has_another_unit;
    Ok(is_of_a_location.then(|| PastedValue::new(numbers, cursor)))
}

fn numbers(meaning: Meaning, cursor: &mut Cursor) -> Read<Vec<(LocationPart, Decimal)>> {
    let start = cursor.at;
    let one = |number: Decimal| vec![(slot_of(meaning), number)];
    let coordinate = |axis: Axis, cursor: &mut Cursor| match axis {
        Axis::Real => cursor.real(Notation::Coordinate),
        Axis::Imaginary => cursor.imaginary(),
    };
    Ok(match meaning {
        Meaning::Part(_, axis) => match cursor.attempt(Cursor::range)? {
            Some(range) => edges(axis, range),
            None => one(coordinate(axis, cursor)?),
        },
        Meaning::Edge(axis, _) => one(coordinate(axis, cursor)?),
        Meaning::Range(axis) => match cursor.attempt(Cursor::range)? {
            Some(range) => edges(axis, range),
            None => {
                let side = if axis == Axis::Real { Scale::Width } else { Scale::Height };
                vec![(LocationPart::Scale(side), cursor.real(Notation::Amount)?)]
            }
        },
        Meaning::Point { owner, may_be_real } => {
            if let Some(ranges) = cursor.attempt(Cursor::rectangle)? {
                return Ok(PastedValue::rectangle(ranges, cursor).numbers);
            }
            let WrittenPoint { point, is_complex, .. } = point(cursor)?;
            // `Position: 3` and `Seed: 12345` are no points.
            let is_point =
                is_complex || may_be_real || owner == Owner::Julia && cursor.since(start).contains(['.', '/', '-']);
            if is_point { PastedValue::point(owner, point, cursor).numbers } else { vec![] }
        }
        Meaning::Corner(end) => {
            let Point { re, im } = point(cursor)?.point;
            vec![(LocationPart::Edge(Axis::Real, end), re), (LocationPart::Edge(Axis::Imaginary, end), im)]
        }
        Meaning::Extent => match cursor
            .attempt(Cursor::rectangle)?
            .map_or_else(|| cursor.attempt(Cursor::four_edges), |ranges| Ok(Some(ranges)))?
        {
            Some(ranges) => PastedValue::rectangle(ranges, cursor).numbers,
            None => sides(cursor)?,
        },
        Meaning::Scale(Scale::Zoom) => one(cursor.magnification()?),
        Meaning::Scale(Scale::Height) => sides(cursor)?,
        Meaning::Scale(_) | Meaning::Bailout | Meaning::Power => one(cursor.real(Notation::Amount)?),
        Meaning::LogZoom(base) => {
            let exponent = cursor.real(Notation::Amount)?;
            one(written::number(&format!("{base}^({exponent})")).map_err(Miss::Refused)?)
        }
        Meaning::VagueScale => {
            cursor.magnification()?;
            let mend = "does not say how it measures the scale; label it 'Zoom:', 'Radius:' or 'Width:'";
            return Err(Miss::Refused(Error::input(mend)));
        }
        Meaning::Depth => {
            let written =
                cursor.rest().split([' ', '\n']).take(3).take_while(|word| !word.contains(':')).collect::<String>();
            let has_exponent =
                written.trim_start_matches(|c: char| c.is_ascii_digit() || ".,*x".contains(c)).starts_with(['e', '^']);
            if has_exponent {
                one(cursor.magnification()?)
            } else {
                vec![(LocationPart::Iterations, cursor.amount(Notation::Count)?)]
            }
        }
        Meaning::Iterations => one(cursor.amount(Notation::Count)?),
        Meaning::Rotation { is_in_radians: false } => one(cursor.degrees()?),
        Meaning::Rotation { is_in_radians: true } => {
            let radians = cursor.real(Notation::Amount)?;
            one(written::degrees(&format!("{radians} rad")).map_err(Miss::Refused)?)
        }
    })
}

/// A point in running text, where a lone `i` before a word is the pronoun.
pub(super) fn point(cursor: &mut Cursor) -> Read<WrittenPoint> {
    let start = cursor.at;
    let point = cursor.point()?;
    let text = cursor.since(start);
    let is_before_a_word = cursor.rest().strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    let is_pronoun = is_before_a_word && point.point.re.is_zero() && text.ends_with(" i");
    if is_pronoun { Err(Miss::NoValue) } else { Ok(point) }
}

/// A height, or `width × height`.
fn sides(cursor: &mut Cursor) -> Read<Vec<(LocationPart, Decimal)>> {
    let first = cursor.real(Notation::Amount)?;
    let second = cursor.attempt(|ahead| {
        let has_sign = ahead.take_spaced("x") || ahead.take_spaced("*") || ahead.take_word(&["by"]);
        ahead.skip_spaces();
        if has_sign { ahead.real(Notation::Amount) } else { Err(Miss::NoValue) }
    })?;
    Ok(match second {
        Some(height) => vec![(LocationPart::Scale(Scale::Width), first), (LocationPart::Scale(Scale::Height), height)],
        None => vec![(LocationPart::Scale(Scale::Height), first)],
    })
}
