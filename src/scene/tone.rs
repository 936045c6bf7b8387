//! Where on the palette each escape result falls. It depends on the point alone, so one tone can serve many views.
//!
//! A still's tone follows from its cycle, its curve and its probe. A film's has a rule for each depth, each for the counts
//! that first appear there, so a point keeps its colour as the view closes in and every depth has colours that suit it.
//! A frame's scene keeps that as text, in clauses with `;` between them:
//!
//! ```text
//! cycle FROM SHIFT CURVE CYCLE        ranks FROM SHIFT COUNT COUNT …        texture COUNT MIDDLE GAIN
//! distance NEAR FAR                   outline OPACITY
//! ```

use std::fmt::{self, Display};
use std::str::FromStr;

use super::{Curve, value};
use crate::system::error::{Error, Result, quoted, refuse};

/// From a count to turns of the palette.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rule {
    /// The count is bent by the curve, and divided by the cycle.
    Cycle { curve: Curve, cycle: f64 },
    /// One turn, of which the counts between each two of these get an equal share.
    Ranks(Vec<f64>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stretch {
    /// The count from which this rule holds. The first one holds below it too.
    pub from: f64,
    pub rule: Rule,
    /// Turns that are added, so that the stretches join.
    pub shift: f64,
}

/// The range of a colouring's texture, where the counts are about `count`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knot {
    pub count: f64,
    pub middle: f64,
    /// One over half the range.
    pub gain: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tone {
    /// At least one of each, by rising count.
    pub stretches: Vec<Stretch>,
    pub knots: Vec<Knot>,
    /// log₂ of the distances from the set that count as near and as far, in heights of the picture. Only a glow has them.
    pub distances: Option<[f64; 2]>,
    /// Below 1 where a film's outline fades in or out.
    pub outline_opacity: f64,
}

impl Tone {
    /// As much of it as counts from `lowest` to `highest` need.
    #[cfg(any(test, feature = "cli"))]
    pub fn for_counts(&self, lowest: f64, highest: f64) -> Self {
        let stretch_at = |count: f64| self.stretches.partition_point(|stretch| stretch.from <= count).max(1) - 1;
        let knot_at = |count: f64| self.knots.partition_point(|knot| knot.count <= count).max(1) - 1;
        let highest = highest.max(lowest);
        Self {
            stretches: self.stretches[stretch_at(lowest)..=stretch_at(highest)].to_vec(),
            knots: self.knots[knot_at(lowest)..self.knots.len().min(knot_at(highest) + 2)].to_vec(),
            ..*self
        }
    }

    /// The first version of the scene's format that can hold it.
    pub(super) fn since(&self) -> u64 {
        let since = |stretch: &Stretch| if let Rule::Cycle { curve, .. } = stretch.rule { curve.since() } else { 1 };
        self.stretches.iter().map(since).fold(if self.distances.is_some() { 6 } else { 5 }, u64::max)
    }

    fn add_clause(&mut self, clause: &str) -> Result<()> {
        let number = |text: &str| value::within(text, -1e18..=1e18);
        match clause.split_whitespace().collect::<Vec<_>>()[..] {
            ["cycle", from, shift, curve, cycle] => {
                let rule = Rule::Cycle { curve: Curve::parse(curve)?, cycle: value::within(cycle, 1e-30..=1e18)? };
                self.stretches.push(Stretch { from: number(from)?, rule, shift: number(shift)? });
            }
            ["ranks", from, shift, ref counts @ ..] if counts.len() >= 2 => {
                let counts = counts.iter().copied().map(number).collect::<Result<Vec<_>>>()?;
                if !counts.is_sorted() {
                    refuse!("the counts of its ranks must rise");
                }
                self.stretches.push(Stretch { from: number(from)?, rule: Rule::Ranks(counts), shift: number(shift)? });
            }
            ["texture", count, middle, gain] => self.knots.push(Knot {
                count: number(count)?,
                middle: number(middle)?,
                gain: value::within(gain, 1e-18..=1e18)?,
            }),
            ["distance", near, far] => {
                let near = value::within(near, -1e4..=1e4)?;
                self.distances = Some([near, value::within(far, near + 1e-3..=2e4)?]);
            }
            ["outline", opacity] => self.outline_opacity = value::within(opacity, 0.0..=1.0)?,
            _ => {
                refuse!(
                    "{} is no clause of a tone, which starts with cycle, ranks, texture, distance or outline",
                    quoted(clause)
                )
            }
        }
        Ok(())
    }
}

impl FromStr for Tone {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut tone = Self { stretches: vec![], knots: vec![], distances: None, outline_opacity: 1.0 };
        text.split(';').try_for_each(|clause| tone.add_clause(clause.trim()))?;
        if tone.stretches.is_empty() || tone.knots.is_empty() {
            refuse!("a tone needs a texture clause, and one of cycle or ranks");
        }
        if !tone.stretches.is_sorted_by_key(|stretch| stretch.from) || !tone.knots.is_sorted_by_key(|knot| knot.count) {
            refuse!("the clauses of a tone must be in the order of their counts");
        }
        Ok(tone)
    }
}

impl Display for Tone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A view in which nothing escapes has an infinite lowest count.
        let show = |number: f64| value::show(number.clamp(-1e18, 1e18));
        for Stretch { from, rule, shift } in &self.stretches {
            let start = format!("{} {}", show(*from), show(*shift));
            match rule {
                Rule::Cycle { curve, cycle } => write!(f, "cycle {start} {curve} {}; ", show(*cycle))?,
                Rule::Ranks(counts) => {
                    write!(f, "ranks {start} {}; ", counts.iter().copied().map(show).collect::<Vec<_>>().join(" "))?
                }
            }
        }
        for Knot { count, middle, gain } in &self.knots {
            write!(f, "texture {} {} {}; ", show(*count), show(*middle), show(*gain))?;
        }
        if let Some([near, far]) = self.distances {
            write!(f, "distance {} {}; ", show(near), show(far))?;
        }
        write!(f, "outline {}", show(self.outline_opacity))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TONE: &str =
        "cycle 3 0.25 linear 40; cycle 90 -1.5 90,12 30; ranks 200 0 200 210 400; texture 3 0.5 4; outline 0.5";

    #[test]
    fn a_tone_is_written_as_it_was_read() {
        assert_eq!(TONE.parse::<Tone>().unwrap().to_string(), TONE);
        let middle = TONE.parse::<Tone>().unwrap().for_counts(95.0, 150.0);
        assert_eq!(middle.to_string(), "cycle 90 -1.5 90,12 30; texture 3 0.5 4; outline 0.5");
    }

    #[test]
    fn a_tone_that_could_not_be_drawn_is_refused() {
        for (good, bad) in
            [("cycle 3", "cycle 300"), ("210 400", "410 400"), ("texture 3 0.5 4; ", ""), (" 40;", " 0;")]
        {
            assert!(TONE.replace(good, bad).parse::<Tone>().is_err(), "{bad}");
        }
    }
}
