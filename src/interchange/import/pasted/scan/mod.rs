//! One pass over the text, which pairs each value with its label: the phrase before it, the words after it, or none.

mod dashes;
mod trailing;
mod unlabelled;

use std::ops::Range;

use self::dashes::Dashes;
use self::trailing::words_after;
use super::facts::{Axis, Fact, LocationPart, Owner, PastedFacts, Weight, shown};
use super::label::{Letters, Meaning, PastedLabel};
use super::leftover::{self, starts_a_number};
use super::phrase::{Phrase, PhraseChange};
use super::values::{self, PastedValue};
use crate::number::Decimal;
use crate::number::written::{Cursor, Miss, Notation};
use crate::system::error::Error;

/// A text with more numbers is data of some other kind.
const MOST_NUMBERS: usize = 2000;
/// Among more numbers than this with no label, two short ones that could be a centre prove nothing.
const FEW_NUMBERS: usize = 3;

/// All that `text` says. A fraction that has no end gets so many significant `digits`.
pub(super) fn facts(text: &str, digits: i64) -> PastedFacts<'_> {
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
    PastedFacts { text, all, used: vec![] }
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
        if let PhraseChange::Ends = self.phrase.advance(&mut self.cursor) {
            self.end_phrase();
        }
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

    fn under_heading(&self, label: PastedLabel) -> PastedLabel {
        match (label.meaning, self.heading) {
            (Meaning::Part(Owner::Unsaid, _), Some(Heading { is_foreign: true, .. })) => {
                PastedLabel { weight: Weight::Guessed, ..label }
            }
            (Meaning::Part(Owner::Unsaid, axis), Some(Heading { owner, .. })) => {
                PastedLabel { meaning: Meaning::Part(owner, axis), ..label }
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

    fn labelled(&mut self, label: PastedLabel) -> bool {
        let start = self.cursor;
        let mut end = start;
        let is_at_a_number = starts_a_number(start.rest());
        // What fails in a sentence may never have been meant as a value.
        let weight_of_a_slip =
            if label.weight == Weight::Stated && is_at_a_number { label.weight } else { Weight::Doubtful };
        let slip = match values::read(label, &mut end) {
            Ok(None) => {
                // In `Pointer x: 0, y: 0` the second part is the pointer's too.
                if let (Meaning::Part(owner, Axis::Real), Weight::Guessed) = (label.meaning, label.weight) {
                    self.heading = Some(Heading { owner, is_foreign: true, parts_left: 1 });
                }
                return false;
            }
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
    fn fault_in(&self, value: &PastedValue, start: Cursor, end: Cursor) -> Option<(String, Weight)> {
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

    fn note_fault(&mut self, slot: LocationPart, (fault, weight): (String, Weight), span: Range<usize>) {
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
    fn accept(&mut self, value: PastedValue, label: PastedLabel, end: Cursor<'a>) -> bool {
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

    fn facts_of(&self, value: PastedValue, weight: Weight, start: usize, end: Cursor) -> Vec<Fact> {
        let is_paired = value.numbers.len() > 1;
        let mut middle = end;
        if is_paired {
            middle = self.cursor;
            middle.take_any(&["(", "["]);
            _ = middle.real(Notation::Paired);
        }
        let wrapped =
            [middle.breaks.doubtful > self.cursor.breaks.doubtful, end.breaks.doubtful > middle.breaks.doubtful];
        let fact = |(index, (slot, number)): (usize, (LocationPart, Decimal))| {
            let is_oddly_wrapped = wrapped.get(index) == Some(&true);
            Fact { slot, weight, value: Ok(number), span: start..end.at, is_paired, is_oddly_wrapped }
        };
        value.numbers.into_iter().enumerate().map(fact).collect()
    }
}
