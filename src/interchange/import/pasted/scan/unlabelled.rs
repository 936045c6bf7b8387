//! Values that are known by their shape alone: points, lists and bounds.

use super::Scanner;
use crate::interchange::import::pasted::facts::{Axis, LocationPart, Owner, RangeEnd, Scale, Weight, shown};
use crate::interchange::import::pasted::label::{self, Meaning, PastedLabel};
use crate::interchange::import::pasted::phrase::Phrase;
use crate::interchange::import::pasted::values::{self, PastedValue};
use crate::interchange::import::pasted::{leftover, words};
use crate::number::Decimal;
use crate::number::written::{Cursor, Miss, Notation, Read};
use crate::system::error::{Result, refuse};

impl Scanner<'_> {
    /// Reads `-0.76 < x < -0.72`.
    pub(super) fn between_bounds(&mut self) -> bool {
        let letters = self.letters;
        let read = |ahead: &mut Cursor| -> Read<Vec<(LocationPart, Decimal)>> {
            let low = ahead.real(Notation::Paired)?;
            let is_below = |ahead: &mut Cursor| {
                (ahead.take_spaced("<") || ahead.take_spaced("≤")).then_some(()).ok_or(Miss::NoValue)
            };
            is_below(ahead)?;
            let name: Vec<_> = words::of(ahead.take_while(|c| c.is_alphabetic() || " ()_".contains(c))).collect();
            let Some(Meaning::Part(_, axis)) = label::of(&name, true, letters).map(|label| label.meaning) else {
                return Err(Miss::NoValue);
            };
            is_below(ahead)?;
            ahead.skip_spaces();
            Ok(vec![
                (LocationPart::Edge(axis, RangeEnd::Low), low),
                (LocationPart::Edge(axis, RangeEnd::High), ahead.real(Notation::Paired)?),
            ])
        };
        let mut end = self.cursor;
        let Ok(numbers) = read(&mut end) else { return false };
        let label = PastedLabel { meaning: Meaning::Extent, weight: Weight::Mentioned, is_loose: false };
        let is_before_the_other_axis = { end }.advance_if(|ahead| ahead.take(", ") && read(ahead).is_ok());
        (is_before_the_other_axis || leftover::after(end, false).is_none())
            && self.accept(PastedValue { numbers, is_closed: false }, label, end)
    }

    /// The same as [`Self::bare`], for a point that could not be the single number which a label calls for.
    pub(super) fn unmistakable_point(&mut self) -> bool {
        let mut end = self.cursor;
        let is_point = values::point(&mut end).is_ok_and(|point| point.is_complex);
        let text = end.since(self.cursor.at);
        is_point
            && (text.starts_with(['-', '(', '[']) || text.ends_with(['i', 'j']) || text.matches('.').count() == 2)
            && self.bare()
    }

    /// Reads a point with no label, perhaps with a zoom and a limit after it; or the two ranges of a rectangle.
    pub(super) fn bare(&mut self) -> bool {
        /// With so many decimal places, a pair of numbers is no price, version or duration.
        const TELLING_PLACES: i64 = 3;
        let start = self.cursor;
        let mut end = start;
        if let Ok(Some(ranges)) = end.attempt(Cursor::rectangle) {
            let label = PastedLabel { meaning: Meaning::Extent, weight: Weight::Mentioned, is_loose: false };
            let value = PastedValue::rectangle(ranges, &end);
            return !value.is_far() && self.accept(value, label, end);
        }
        end = start;
        let slot = LocationPart::Coordinate(Owner::Unsaid, Axis::Real);
        let written = match values::point(&mut end) {
            Ok(written) if written.is_complex && written.point.to_complex().norm() <= 4.0 => written,
            Err(Miss::Refused(error)) => {
                self.note_fault(slot, (error.to_string(), Weight::Doubtful), start.at..end.at);
                return false;
            }
            _ => return false,
        };
        let text = end.since(start.at);
        let has_unit = text.trim_end_matches([')', ']']).contains(['i', 'j']);
        let is_all = start.done().trim().is_empty() && end.rest().trim().is_empty();
        if !(has_unit || is_all || text.contains('.') || text.matches(',').count() > 1) {
            return false;
        }
        let is_telling = has_unit || written.point.re.places().max(written.point.im.places()) >= TELLING_PLACES;
        let mut value = PastedValue::point(Owner::Unsaid, written.point, &end);
        let fault = match more_of_a_list(&mut end, written.notation) {
            Ok(more) => {
                value.is_closed &= more.is_empty();
                value.numbers.extend(more);
                // Words that are not known may well follow a point in a sentence.
                let is_closed = value.is_closed || value.numbers.len() == 2 && !leftover::has_another_unit(end);
                self.fault_in(&PastedValue { numbers: vec![], is_closed }, start, end).map(|(fault, _)| fault)
            }
            Err(error) => Some(error.to_string()),
        };
        if let Some(fault) = fault {
            self.note_fault(
                slot,
                (fault, if is_telling { Weight::Guessed } else { Weight::Doubtful }),
                start.at..end.at,
            );
        } else {
            let facts = self.facts_of(value, Weight::Guessed, start.at, end);
            if is_telling { &mut self.facts } else { &mut self.faint }.extend(facts);
        }
        self.cursor = end;
        self.size_after_a_point();
        true
    }

    /// Reads the height in `-0.75 + 0.1i @ 0.004`.
    pub(super) fn size_after_a_point(&mut self) {
        let start = self.cursor.at;
        if self.cursor.take_spaced("@") {
            self.cursor.skip_spaces();
            self.phrase = Phrase::default();
            self.phrase.start = start;
            self.labelled(PastedLabel {
                meaning: Meaning::Scale(Scale::Height),
                weight: Weight::Stated,
                is_loose: false,
            });
        }
    }
}

/// The zoom and the limit that may follow a point in a list of bare numbers.
fn more_of_a_list(cursor: &mut Cursor, notation: Notation) -> Result<Vec<(LocationPart, Decimal)>> {
    /// A smaller number may as well be a radius.
    const LEAST_ZOOM: f64 = 4.0;
    let mut more = vec![];
    for slot in [LocationPart::Scale(Scale::Zoom), LocationPart::Iterations] {
        let mut ahead = *cursor;
        ahead.skip_spaces();
        ahead.take_any(&[",", ";", "|", "/"]);
        ahead.skip_spaces();
        ahead.take("\n");
        let start = ahead.at;
        let number = match slot {
            _ if !ahead.is_at_digit() || start == cursor.at => break,
            _ if notation == Notation::Listed => ahead.real(notation),
            LocationPart::Iterations => ahead.amount(Notation::Count),
            _ => ahead.magnification(),
        };
        let has_words = ahead.rest().trim_start_matches(' ').starts_with(char::is_alphabetic);
        let Some(number) = number.ok().filter(|_| !has_words) else { break };
        if more.is_empty() && number.to_f64() < LEAST_ZOOM {
            refuse!("{} could be a zoom or a radius; write 'Zoom:' or 'Radius:' before it", shown(ahead.since(start)));
        }
        more.push((slot, number));
        *cursor = ahead;
    }
    Ok(more)
}
