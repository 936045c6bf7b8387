//! Values of two numbers: points and ranges.

use super::cursor::{Cursor, Miss, Read, need};
use super::literal::Notation;
use crate::number::{Decimal, Point};

/// What may open a point or a range, and what then closes it.
const BRACKETS: [(&str, &str); 9] = [
    ("(", ")"),
    ("[", "]"),
    ("{", "}"),
    ("<", ">"),
    ("\"", "\""),
    ("'", "'"),
    ("complex(", ")"),
    ("vec2(", ")"),
    ("c(", ")"),
];

pub(crate) struct WrittenPoint {
    pub point: Point,
    /// Whether an imaginary part was written. If not, it is a lone real number.
    pub is_complex: bool,
    /// How further numbers would be written, if it is the head of a list.
    pub notation: Notation,
}

impl Cursor<'_> {
    pub fn point(&mut self) -> Read<WrittenPoint> {
        if let Some(point) = self.attempt(Self::pair_with_decimal_commas)? {
            return Ok(point);
        }
        if let Some(point) = self.attempt(Self::pair_with_points)? {
            return Ok(point);
        }
        self.bracketed(Self::point)
    }

    /// What `read` gives within a pair of brackets or quotes.
    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let &(_, close) = BRACKETS.iter().find(|(open, _)| self.take(open)).ok_or(Miss::NoValue)?;
        self.within(close, read)
    }

    /// `-0,75; 0,1` and `-0,75 + 0,1i`, but not `0,1`, which is i.
    fn pair_with_decimal_commas(&mut self) -> Read<WrittenPoint> {
        let start = self.at;
        let mut ahead = *self;
        let point = ahead.pair(Notation::Coordinate).map_err(|_| Miss::NoValue)?;
        let text = ahead.since(start);
        let marks = text.match_indices(',').filter(|&(at, _)| text[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
        let has_two_numbers = text.trim_start_matches(['-', '+']).contains([' ', '\t', '\n', ';', '/', '+', '-']);
        let is_one_number = text.split_once(',').is_some_and(|(_, rest)| rest.starts_with(['-', '+', ' ']));
        need(point.is_complex && marks.count() > 0 && has_two_numbers && !is_one_number)?;
        need(!text.replace("...", "").contains('.') && point.notation != Notation::Listed)?;
        *self = ahead;
        Ok(point)
    }

    fn pair_with_points(&mut self) -> Read<WrittenPoint> {
        let start = *self;
        let point = self.pair(Notation::Paired)?;
        if point.is_complex || self.is_prose || self.breaks.count == start.breaks.count {
            return Ok(point);
        }
        // In `0.25 0`, the last group of the one number is more likely the other.
        let last = self.since(self.breaks.last).trim();
        if last.len() > 2 || last.contains(',') {
            return Ok(point);
        }
        let re = Cursor { text: &self.text[..self.breaks.last], ..start }.real(Notation::Paired)?;
        if last != "0" && (last.len() > 1 || self.breaks.count > start.breaks.count + 1) {
            return Err(Miss::ambiguous(self.since(start.at), format_args!("{re},{last}"), point.point));
        }
        let im = last.parse().map_err(|_| Miss::NoValue)?;
        Ok(WrittenPoint { point: Point { re, im }, is_complex: true, ..point })
    }

    /// `a + bi`, `a, b` or `a`.
    fn pair(&mut self, notation: Notation) -> Read<WrittenPoint> {
        let start = *self;
        let first = self.quoted(|inner| inner.sum(notation))?;
        let lone = WrittenPoint { point: first.to_point(), is_complex: first.im.is_some(), notation };
        let Ok(re) = first.to_real() else { return Ok(lone) };
        let real_part = *self;
        let pair = self.attempt(|ahead| {
            let has_space = ahead.skip_blanks();
            let mark = ahead.take_any(&[",", ";", "/", "|"]);
            let is_tight = !ahead.skip_blanks() && !has_space;
            need(mark.is_some() || has_space)?;
            need(!ahead.since(real_part.at).contains("\n\n") || !ahead.is_prose)?;
            let notation = if mark == Some(",") && is_tight { Notation::Listed } else { notation };
            let second = *ahead;
            // A lone i is the next word of a sentence.
            need(!ahead.peek().is_some_and(char::is_alphabetic) || { second }.take("i") && !ahead.is_prose)?;
            let im = ahead.quoted(|inner| inner.product(notation))?;
            if mark.is_none() && im.im.is_none() && real_part.breaks.count == start.breaks.count {
                ahead.refuse_a_third_number(start, second)?;
            }
            Ok(WrittenPoint { point: Point { re, im: im.to_imaginary()? }, is_complex: true, notation })
        })?;
        Ok(pair.unwrap_or(lone))
    }

    /// In `-0.745 0.113 500`, the last may be a group of the `second` number or a zoom. That the `first` has no groups is
    /// proof of neither, unless it is too short to need any.
    fn refuse_a_third_number(&self, first: Self, second: Self) -> Read<()> {
        let places = |number: Self| {
            let mut ahead = number;
            ahead.take_while(|c| !".,".contains(c));
            ahead.take_any(&[".", ","]);
            ahead.take_digits().len()
        };
        let is_grouped = self.breaks.count > second.breaks.count && self.since(self.breaks.last).starts_with(' ');
        if is_grouped && (self.is_prose || places(first) >= places(second)) {
            return Err(Miss::ambiguous(
                self.since(first.at),
                "a point with its digits in groups",
                "more than two numbers",
            ));
        }
        Ok(())
    }

    /// What `read` gives, perhaps within quotes.
    pub fn quoted<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        match self.take_any(&["\"", "'"]) {
            Some(quote) => self.within(quote, read),
            None => read(self),
        }
    }

    /// The two ends of an interval, in the order in which they are written.
    pub fn range(&mut self) -> Read<[Decimal; 2]> {
        if let Some(range) = self.attempt(|ahead| ahead.bracketed(Self::range))? {
            return Ok(range);
        }
        if let Some(range) = self.attempt(|ahead| ahead.range_in(Notation::Paired))? {
            return Ok(range);
        }
        self.range_in(Notation::Coordinate)
    }

    fn range_in(&mut self, notation: Notation) -> Read<[Decimal; 2]> {
        let is_bracketed = self.nesting > 0;
        let is_between = self.done().trim_end().ends_with("between");
        let first = self.product(notation)?.to_imaginary()?;
        let mut link = if self.done().ends_with("...") { Some("..") } else { None };
        let has_space = self.skip_spaces();
        link = self.take_any(&["..", "->", "→", "±", ",", ";"]).or(link);
        if link.is_none() && (self.take_word(&["to", "through"]) || is_between && self.take_word(&["and"])) {
            link = Some("..");
        }
        let is_dash = link.is_none() && self.take("-");
        // `0.1 -0.2` is two numbers, and `0.1-0.2` and `0.1 - 0.2` are ranges.
        let is_spaced_after = self.skip_spaces();
        need(link.is_some() || is_dash && is_spaced_after == has_space)?;
        let start = self.at;
        let second = self.product(notation)?.to_imaginary()?;
        match link {
            Some("±") => Ok([&first - &second, &first + &second]),
            // Outside brackets, `0,25` is one number and `0.25, 500 iterations` two things.
            Some("," | ";") if !is_bracketed => {
                let ends_here = !{ *self }.advance_if(|ahead| {
                    ahead.skip_spaces();
                    !ahead.take_letters().is_empty()
                });
                let has_point = self.since(start).contains('.');
                need(has_point || ends_here && is_spaced_after).map(|()| [first, second])
            }
            Some(_) => Ok([first, second]),
            None => need((&second - &first).is_positive()).map(|()| [first, second]),
        }
    }

    /// The ranges of the real and of the imaginary part: `[a, b] × [c, d]`.
    pub fn rectangle(&mut self) -> Read<[[Decimal; 2]; 2]> {
        let across = self.bracketed(Self::range)?;
        need(self.take_spaced("*") || self.take_spaced("x"))?;
        self.skip_spaces();
        Ok([across, self.bracketed(Self::range)?])
    }

    /// The same as a list, `a, b, c, d`.
    pub fn four_edges(&mut self) -> Read<[[Decimal; 2]; 2]> {
        if let Some(edges) = self.attempt(|ahead| ahead.bracketed(Self::four_edges))? {
            return Ok(edges);
        }
        let mut edges: [[Decimal; 2]; 2] = Default::default();
        for (index, edge) in edges.as_flattened_mut().iter_mut().enumerate() {
            need(index == 0 || self.take_spaced(",") || self.take_spaced("/") || self.skip_spaces())?;
            self.skip_spaces();
            *edge = self.real(Notation::Listed)?;
        }
        Ok(edges)
    }
}
