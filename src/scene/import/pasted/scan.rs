//! One pass over the text, which pairs each value with its label: the phrase before it, the words after it, or none.

use std::ops::Range;

use super::facts::{Axis, End, Fact, Facts, Owner, Scale, Slot, Weight, shown};
use super::label::{self, Label, Letters, Meaning};
use super::leftover::{self, starts_a_number};
use super::phrase::{Phrase, Step};
use super::values::{self, Value};
use super::words::{JOINING, List};
use crate::error::Error;
use crate::number::Decimal;
use crate::number::written::{Cursor, Miss, Notation, Read};

/// A text with more numbers is data of some other kind.
const MOST_NUMBERS: usize = 2000;
/// Among more numbers than this with no label, two short ones that could be a centre prove nothing.
const FEW_NUMBERS: usize = 3;

/// All that `text` says. A fraction that has no end gets so many significant `digits`.
pub(super) fn facts(text: &str, digits: i64) -> Facts<'_> {
    let mut scanner = Scanner {
        cursor: Cursor::in_prose(text, digits),
        letters: Letters::of(text),
        phrase: Phrase::default(),
        heading: None,
        facts: vec![],
        faint: vec![],
        strays: 0,
        dashes: Dashes::of(text),
    };
    while scanner.cursor.peek().is_some() && scanner.strays + scanner.facts.len() < MOST_NUMBERS {
        scanner.step();
    }
    let mut all = if scanner.cursor.peek().is_none() { scanner.facts } else { vec![] };
    if scanner.strays <= FEW_NUMBERS {
        all.extend(scanner.faint);
    }
    Facts { text, all, used: vec![] }
}

/// What the dash in `Im - 0.13` is.
#[derive(Clone, Copy, PartialEq)]
enum Dashes {
    Signs,
    /// The text also has `Re - -0.74`.
    Punctuation,
    /// It has `Zoom - 1e6`, so that the dash could be either.
    Unclear,
}

impl Dashes {
    fn of(text: &str) -> Self {
        let labels = text.match_indices(" - ").map(|(at, _)| (text[..at].trim_end(), text[at + 3..].trim_start()));
        let labels = labels.filter(|(before, after)| {
            before.ends_with(|c: char| c.is_alphabetic() || c == ')') && starts_a_number(after)
        });
        let mut dashes = Self::Signs;
        for (before, after) in labels {
            let word = before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            match label::of(&[word], true, Letters::default()).map(|label| label.meaning) {
                Some(Meaning::Part(..)) if after.starts_with(['-', '+']) => return Self::Punctuation,
                Some(Meaning::Scale(_) | Meaning::Iterations) => dashes = Self::Unclear,
                _ => {}
            }
        }
        dashes
    }
}

/// What the parts that follow belong to: `Julia:` before `Re` and `Im`, or the first word of `Pointer x: 0, y: 0`.
#[derive(Clone, Copy)]
struct Heading {
    owner: Owner,
    /// Whether it is of something unknown. It then holds to the end of its line.
    is_foreign: bool,
    parts_left: u8,
}

struct Scanner<'a> {
    cursor: Cursor<'a>,
    letters: Letters,
    phrase: Phrase<'a>,
    heading: Option<Heading>,
    facts: Vec<Fact>,
    /// Points with no label and few digits.
    faint: Vec<Fact>,
    /// How many numbers have been passed over.
    strays: usize,
    dashes: Dashes,
}

impl<'a> Scanner<'a> {
    fn step(&mut self) {
        let next = self.cursor.peek().unwrap_or('\n');
        if next == '\n' {
            self.heading = self.heading.filter(|heading| !heading.is_foreign);
        }
        if !next.is_whitespace() && (self.dash() || self.value()) {
            return;
        }
        if starts_a_number(self.cursor.rest()) {
            return self.pass_over_a_number();
        }
        if let Step::Ends = self.phrase.advance(&mut self.cursor) {
            self.end_phrase();
        }
    }

    /// Passes the dash in `Zoom - 1e6`, which is no sign. Returns whether there is one.
    fn dash(&mut self) -> bool {
        let Some(label) = self.phrase.label(self.letters).filter(|_| !self.phrase.is_assigned && !self.phrase.is_above)
        else {
            return false;
        };
        let has_sign = label.meaning.is_of_a_place() || matches!(label.meaning, Meaning::Rotation { .. });
        let is_punctuation = |ahead: &mut Cursor| {
            let is_spaced = ahead.take("-") && ahead.skip_spaces();
            is_spaced
                && (!has_sign || self.dashes == Dashes::Punctuation || ahead.rest().starts_with(['-', '+', '(', '[']))
        };
        let mut ahead = self.cursor;
        let is_passed = ahead.advance_if(is_punctuation);
        self.cursor = ahead;
        is_passed && self.phrase.assign()
    }

    /// Reads any value that starts here, and returns whether there is one.
    fn value(&mut self) -> bool {
        let label = self.phrase.label(self.letters).map(|label| self.under_heading(label));
        let rest = self.cursor.rest();
        let may_be_bare =
            starts_a_number(rest.trim_start_matches(['(', '[', '{', '<', '-', '"', ' '])) && !rest.starts_with(' ');
        let is_read = match label {
            Some(label) if label.meaning.is_of_a_place() => self.labelled(label),
            // `Deep zoom: 5000 iterations` and `zoom into -0.75+0.1i`.
            Some(label) => {
                may_be_bare && (self.with_words_after(Some(label)) || self.unmistakable_point()) || self.labelled(label)
            }
            None => false,
        };
        let is_read = is_read || may_be_bare && (self.between_bounds() || self.with_words_after(None) || self.bare());
        if is_read {
            self.phrase = Phrase::default();
        }
        is_read
    }

    fn under_heading(&self, label: Label) -> Label {
        match (label.meaning, self.heading) {
            (Meaning::Part(Owner::Unsaid, _), Some(Heading { is_foreign: true, .. })) => {
                Label { weight: Weight::Guessed, ..label }
            }
            (Meaning::Part(Owner::Unsaid, axis), Some(Heading { owner, .. })) => {
                Label { meaning: Meaning::Part(owner, axis), ..label }
            }
            _ => label,
        }
    }

    /// A label that has no value is the heading of what follows.
    fn end_phrase(&mut self) {
        let phrase = std::mem::take(&mut self.phrase);
        match phrase.label(self.letters).map(|label| label.meaning) {
            Some(Meaning::Point { owner, .. }) if phrase.is_assigned || phrase.is_above && owner != Owner::Julia => {
                self.heading = Some(Heading { owner, is_foreign: false, parts_left: 2 });
            }
            None if phrase.is_assigned && !phrase.is_above => {
                self.heading = Some(Heading { owner: Owner::Unsaid, is_foreign: true, parts_left: 2 });
            }
            _ => {}
        }
    }

    /// Passes a number that is no part of a location, and all that touches it, as in `1920x1080` and `12.5.2020`.
    fn pass_over_a_number(&mut self) {
        self.strays += 1;
        self.phrase = Phrase::default();
        self.cursor.take_any(&["-", "+"]);
        loop {
            self.cursor.take_while(char::is_alphanumeric);
            let is_link = |c: char| ".,:/-+^*'".contains(c);
            let goes_on = |ahead: &mut Cursor| !ahead.take_while(is_link).is_empty() && ahead.is_at_digit();
            let is_side = |ahead: &mut Cursor| ahead.take(" x ") && ahead.is_at_digit();
            if !self.cursor.advance_if(goes_on) && !self.cursor.advance_if(is_side) {
                break;
            }
        }
        self.cursor.advance_if(|ahead| ahead.take(".") && !ahead.is_at_digit() || ahead.is_at_digit());
    }

    fn labelled(&mut self, label: Label) -> bool {
        let start = self.cursor;
        let mut end = start;
        let is_at_a_number = starts_a_number(start.rest());
        // What fails in a sentence may never have been meant as a value.
        let weight_of_a_slip =
            if label.weight == Weight::Stated && is_at_a_number { label.weight } else { Weight::Doubtful };
        let slip = match values::read(label, &mut end) {
            Ok(None) => return false,
            Ok(Some(value)) => match self.fault_in(&value, start, end) {
                None => return self.accept(value, label, end),
                Some((fault, weight)) => (fault, weight.min(weight_of_a_slip)),
            },
            Err(Miss::Refused(error)) if label.meaning == Meaning::VagueScale => {
                (format!("{} {error}", self.since_label(end)), Weight::Doubtful)
            }
            Err(Miss::Refused(error)) => (error.to_string(), weight_of_a_slip),
            Err(Miss::NoValue) => {
                end = start;
                let token = end.take_while(|c| !c.is_whitespace() && !",;=:".contains(c));
                let is_attempt = is_at_a_number || self.phrase.is_assigned && !self.phrase.is_above;
                if !is_attempt || !token.contains(|c: char| c.is_ascii_digit()) {
                    return false;
                }
                (format!("{} is no value that mandel can read", self.since_label(end)), weight_of_a_slip)
            }
        };
        if !label.is_loose
            || label.weight == Weight::Stated && start.rest().trim_start_matches(['-', '0']).starts_with('.')
        {
            self.note_fault(values::slot_of(label.meaning), slip, self.phrase.start..end.at);
        }
        false
    }

    fn since_label(&self, end: Cursor) -> String {
        shown(end.since(self.phrase.start))
    }

    /// What is wrong with a `value` that stands from `start` to `end`, and how surely it was meant as one.
    fn fault_in(&self, value: &Value, start: Cursor, end: Cursor) -> Option<(String, Weight)> {
        let text = shown(end.since(start.at));
        let is_after_a_dash = start.rest().starts_with("- ") && !self.phrase.is_assigned;
        let is_bullet = start.rest().starts_with("- ") && start.done().ends_with('\n');
        let is_grouped = end.breaks.count > start.breaks.count && !value.is_closed;
        let is_before_a_word = end.rest().strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        let mend = "write the sign next to the digits, or a colon after the label";
        Some(match leftover::after(end, value.is_closed) {
            _ if value.is_far() => {
                (format!("{text} is far from the sets, which lie within a few units of 0"), Weight::Doubtful)
            }
            Some(rest) => (format!("{} stands beside {text}, and is no part of a value", shown(rest)), Weight::Stated),
            None if is_bullet
                || is_after_a_dash && (self.dashes == Dashes::Unclear || self.phrase.label(self.letters).is_none()) =>
            {
                (format!("the dash in {text} could be a minus or not; {mend}"), Weight::Stated)
            }
            None if is_grouped && is_before_a_word && words_after(end, self.letters).is_some() => {
                (format!("{text} could be one number or two; put a comma after the first"), Weight::Stated)
            }
            None => return None,
        })
    }

    fn note_fault(&mut self, slot: Slot, (fault, weight): (String, Weight), span: Range<usize>) {
        self.facts.push(Fact {
            slot,
            weight,
            value: Err(Error::input(fault)),
            span,
            is_paired: false,
            is_oddly_wrapped: false,
        });
    }

    /// Notes a `value` that ends at `end`, and goes on from there.
    fn accept(&mut self, value: Value, label: Label, end: Cursor<'a>) -> bool {
        let start = if self.phrase.is_empty() { self.cursor.at } else { self.phrase.start };
        let facts = self.facts_of(value, label.weight, start, end);
        self.facts.extend(facts);
        self.heading = match (label.meaning, self.heading) {
            (Meaning::Part(..), Some(heading)) => {
                (heading.parts_left > 1).then_some(Heading { parts_left: 1, ..heading })
            }
            (Meaning::Part(owner, Axis::Real), None) => {
                Some(Heading { owner, is_foreign: label.weight == Weight::Guessed, parts_left: 1 })
            }
            _ => None,
        };
        self.cursor = end;
        if let Meaning::Point { .. } = label.meaning {
            self.size_after_a_point();
        }
        true
    }

    fn facts_of(&self, value: Value, weight: Weight, start: usize, end: Cursor) -> Vec<Fact> {
        let is_paired = value.numbers.len() > 1;
        let wraps = end.breaks.doubtful - self.cursor.breaks.doubtful;
        let fact = |(index, (slot, number)): (u32, (Slot, Decimal))| Fact {
            slot,
            weight,
            value: Ok(number),
            span: start..end.at,
            is_paired,
            is_oddly_wrapped: index < wraps,
        };
        (0..).zip(value.numbers).map(fact).collect()
    }

    /// Reads a value whose label follows it, as in `5000 iterations`. That wins over a label `before` it.
    fn with_words_after(&mut self, before: Option<Label>) -> bool {
        let start = self.cursor;
        let mut number = start;
        if let Err(Miss::NoValue) = number.magnification() {
            return false;
        }
        let Some((label, end)) = words_after(number, self.letters) else { return false };
        let is_next_label = starts_a_number(
            end.rest().trim_start_matches([' ', '\t']).trim_start_matches("of ").trim_start_matches(['(', '[']),
        );
        let next_has_its_own = || {
            let mut next = end;
            next.skip_spaces();
            next.magnification().is_ok() && words_after(next, self.letters).is_some()
        };
        let mut read = start;
        let is_taken = !is_next_label || before.is_none() && next_has_its_own();
        let is_split =
            before.is_some_and(|before| before.meaning != label.meaning) && number.breaks.count > start.breaks.count;
        if !is_taken || is_split {
            return false;
        }
        let weight =
            if self.phrase.is_empty() || before.is_some() { label.weight } else { label.weight.min(Weight::Mentioned) };
        let is_foreign = before.is_none() && self.phrase.is_assigned && !self.phrase.is_above;
        match values::read(label, &mut read) {
            Ok(Some(value)) if !is_foreign && !value.is_far() && words_after(read, self.letters).is_some() => {
                self.phrase = Phrase::default();
                self.accept(value, Label { weight, ..label }, end)
            }
            Err(Miss::Refused(error)) if label.meaning != Meaning::VagueScale => {
                self.note_fault(
                    values::slot_of(label.meaning),
                    (error.to_string(), Weight::Doubtful),
                    start.at..end.at,
                );
                false
            }
            _ => false,
        }
    }

    /// Reads `-0.76 < x < -0.72`.
    fn between_bounds(&mut self) -> bool {
        let letters = self.letters;
        let read = |ahead: &mut Cursor| -> Read<Vec<(Slot, Decimal)>> {
            let low = ahead.real(Notation::Paired)?;
            let is_below = |ahead: &mut Cursor| {
                (ahead.take_spaced("<") || ahead.take_spaced("≤")).then_some(()).ok_or(Miss::NoValue)
            };
            is_below(ahead)?;
            let name: Vec<_> =
                super::words::of(ahead.take_while(|c| c.is_alphabetic() || " ()_".contains(c))).collect();
            let Some(Meaning::Part(_, axis)) = label::of(&name, true, letters).map(|label| label.meaning) else {
                return Err(Miss::NoValue);
            };
            is_below(ahead)?;
            ahead.skip_spaces();
            Ok(vec![(Slot::Edge(axis, End::Low), low), (Slot::Edge(axis, End::High), ahead.real(Notation::Paired)?)])
        };
        let mut end = self.cursor;
        let Ok(numbers) = read(&mut end) else { return false };
        let label = Label { meaning: Meaning::Extent, weight: Weight::Mentioned, is_loose: false };
        leftover::after(end, false).is_none() && self.accept(Value { numbers, is_closed: false }, label, end)
    }

    /// The same as [`Self::bare`], for a point that could not be the single number which a label calls for.
    fn unmistakable_point(&mut self) -> bool {
        let mut end = self.cursor;
        let is_point = values::point(&mut end).is_ok_and(|point| point.is_complex);
        let text = end.since(self.cursor.at);
        is_point
            && (text.starts_with(['-', '(', '[']) || text.ends_with(['i', 'j']) || text.matches('.').count() == 2)
            && self.bare()
    }

    /// Reads a point with no label, perhaps with a zoom and a limit after it; or the two ranges of a rectangle.
    fn bare(&mut self) -> bool {
        /// With so many decimal places, a pair of numbers is no price, version or duration.
        const TELLING_PLACES: i64 = 3;
        let start = self.cursor;
        let mut end = start;
        if let Ok(Some(ranges)) = end.attempt(Cursor::rectangle) {
            let label = Label { meaning: Meaning::Extent, weight: Weight::Mentioned, is_loose: false };
            let value = Value::rectangle(ranges, &end);
            return !value.is_far() && self.accept(value, label, end);
        }
        end = start;
        let slot = Slot::Part(Owner::Unsaid, Axis::Real);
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
        let mut value = Value::point(Owner::Unsaid, written.point, &end);
        let fault = match more_of_a_list(&mut end, written.notation) {
            Ok(more) => {
                value.is_closed &= more.is_empty();
                value.numbers.extend(more);
                // Words that are not known may well follow a point in a sentence.
                let is_closed = value.is_closed || value.numbers.len() == 2 && !leftover::has_another_unit(end);
                self.fault_in(&Value { numbers: vec![], is_closed }, start, end).map(|(fault, _)| fault)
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
    fn size_after_a_point(&mut self) {
        let start = self.cursor.at;
        if self.cursor.take_spaced("@") {
            self.cursor.skip_spaces();
            self.phrase = Phrase::default();
            self.phrase.start = start;
            self.labelled(Label { meaning: Meaning::Scale(Scale::Height), weight: Weight::Stated, is_loose: false });
        }
    }
}

/// The label that follows the number before `cursor`, and where it ends.
fn words_after(mut cursor: Cursor, letters: Letters) -> Option<(Label, Cursor)> {
    /// These follow a number as its unit. Others, such as "radius", are more likely the label of the next.
    const UNITS: List = List("iterations iters iter its zoom magnification zooms doublings real imaginary imag wide");
    let mut phrase = vec![];
    let mut is_in_a_sentence = false;
    loop {
        let mut ahead = cursor;
        ahead.skip_spaces();
        let word = ahead.take_letters();
        if word.is_empty() || JOINING.has(word) || word == "of" {
            is_in_a_sentence |= !word.is_empty();
            break;
        }
        phrase.push(word);
        cursor = ahead;
    }
    let is_assigned = cursor.rest().trim_start_matches([' ', '"']).starts_with([':', '=', '_', '/']);
    let label = label::of(&phrase, false, letters).filter(|label| label.weight >= Weight::Mentioned)?;
    let weight = if is_in_a_sentence { Weight::Mentioned } else { label.weight };
    (phrase.iter().any(|word| UNITS.has(word)) && !is_assigned).then_some((Label { weight, ..label }, cursor))
}

/// The zoom and the limit that may follow a point in a list of bare numbers.
fn more_of_a_list(cursor: &mut Cursor, notation: Notation) -> crate::error::Result<Vec<(Slot, Decimal)>> {
    /// A smaller number may as well be a radius.
    const LEAST_ZOOM: f64 = 4.0;
    let mut more = vec![];
    for slot in [Slot::Scale(Scale::Zoom), Slot::Iterations] {
        let mut ahead = *cursor;
        ahead.skip_spaces();
        ahead.take_any(&[",", ";", "|", "/"]);
        ahead.skip_spaces();
        ahead.take("\n");
        let start = ahead.at;
        let number = match slot {
            _ if !ahead.is_at_digit() || start == cursor.at => break,
            _ if notation == Notation::Listed => ahead.real(notation),
            Slot::Iterations => ahead.amount(Notation::Count),
            _ => ahead.magnification(),
        };
        let has_words = ahead.rest().trim_start_matches(' ').starts_with(char::is_alphabetic);
        let Some(number) = number.ok().filter(|_| !has_words) else { break };
        if more.is_empty() && number.to_f64() < LEAST_ZOOM {
            crate::error::refuse!(
                "{} could be a zoom or a radius; write 'Zoom:' or 'Radius:' before it",
                shown(ahead.since(start))
            );
        }
        more.push((slot, number));
        *cursor = ahead;
    }
    Ok(more)
}
