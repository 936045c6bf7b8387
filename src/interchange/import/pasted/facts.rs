//! What a text says of each part of a location, and which of several such statements holds.

use std::ops::Range;

use crate::number::Decimal;
use crate::system::error::{Result, quoted, refuse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axis {
    Real,
    Imaginary,
}

pub(super) const AXES: [Axis; 2] = [Axis::Real, Axis::Imaginary];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum RangeEnd {
    Low,
    High,
}

/// Which point a label says that it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Owner {
    Center,
    /// The centre of a Mandelbrot set, or the constant of a Julia set.
    C,
    Julia,
    Unsaid,
}

/// The measures of the scale. Where a text has several, the first of these wins, since every program measures its zoom in
/// its own way.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Scale {
    Radius,
    Height,
    Width,
    HalfWidth,
    Zoom,
}

/// One number of a location.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LocationPart {
    Coordinate(Owner, Axis),
    Edge(Axis, RangeEnd),
    Scale(Scale),
    Iterations,
    Bailout,
    Rotation,
    Power,
}

/// How plainly a text says something. The plainest statement holds, and the others are listed as not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// It could not be read, and may well be about something else. It is an error only if nothing else is said.
    Doubtful,
    /// It has no label, or one with a word that is not known.
    Guessed,
    /// In a title, or within a sentence.
    Mentioned,
    /// Its label is all of its clause.
    Stated,
}

#[derive(Clone)]
pub(super) struct Fact {
    pub slot: LocationPart,
    pub weight: Weight,
    pub value: Result<Decimal>,
    /// Where its label and its value are in the text.
    pub span: Range<usize>,
    /// Whether it is one of the two parts of a value.
    pub is_paired: bool,
    /// Whether its digits go on from a short line to the next.
    pub is_oddly_wrapped: bool,
}

pub(super) struct PastedFacts<'a> {
    pub text: &'a str,
    pub all: Vec<Fact>,
    /// The spans of those that have been taken.
    pub used: Vec<Range<usize>>,
}

impl PastedFacts<'_> {
    /// The weight of the plainest fact in any of the slots that are `wanted`.
    pub fn weight(&self, wanted: impl Fn(LocationPart) -> bool) -> Option<Weight> {
        self.all.iter().filter(|fact| wanted(fact.slot)).map(|fact| fact.weight).max()
    }

    /// The plainest facts in the slots that are `wanted`, which are then counted as used.
    pub fn plainest(&mut self, wanted: impl Fn(LocationPart) -> bool) -> Vec<Fact> {
        let weight = self.weight(&wanted);
        let plainest: Vec<_> =
            self.all.iter().filter(|fact| wanted(fact.slot) && Some(fact.weight) == weight).cloned().collect();
        self.used.extend(plainest.iter().map(|fact| fact.span.clone()));
        plainest
    }

    /// The one fact that holds for the slots that are `wanted`. Its value is no error.
    pub fn take(&mut self, wanted: impl Fn(LocationPart) -> bool) -> Result<Option<(Decimal, Fact)>> {
        let plainest = self.plainest(wanted);
        let Some(first) = plainest.first() else { return Ok(None) };
        let value = first.value.clone()?;
        for other in &plainest[1..] {
            if other.value.clone()? != value {
                return self.refuse_both(first, other);
            }
        }
        Ok(Some((value, first.clone())))
    }

    pub fn value(&mut self, slot: LocationPart) -> Result<Option<Decimal>> {
        Ok(self.take(|other| other == slot)?.map(|(value, _)| value))
    }

    pub fn refuse_both<T>(&self, one: &Fact, other: &Fact) -> Result<T> {
        refuse!("gives both {} and {} for one thing; paste one location", self.shown(one), self.shown(other))
    }

    /// Its words, for a message.
    pub fn shown(&self, fact: &Fact) -> String {
        shown(&self.text[fact.span.clone()])
    }
}

/// A piece of the text on one line, for a message.
pub(super) fn shown(piece: &str) -> String {
    quoted(&piece.split_whitespace().collect::<Vec<_>>().join(" "))
}
