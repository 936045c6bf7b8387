//! What is drawn over a picture for a lecture: axes, marks, rays, equipotentials and orbits.
//!
//! Each but the axes is a list, with one item a line. New items are added to those that a scene has, and `none` drops those so far.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::value;
use super::view::View;
use crate::number::{Angle, Point};
use crate::system::error::{Error, Result, quoted, refuse};

const MOST_MARKS: usize = 1000;
const MOST_RAYS: usize = 256;
const MOST_EQUIPOTENTIALS: usize = 64;
const MOST_ORBITS: usize = 64;
/// In characters.
const LONGEST_LABEL: usize = 200;
const USUAL_STEPS: u64 = 50;
/// More would be a blot.
pub(crate) const MOST_DRAWN_STEPS: u64 = 500;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Figure {
    pub has_axes: bool,
    pub marks: Vec<Mark>,
    pub rays: Vec<Angle>,
    /// Each runs along the outer edge of the points with a higher count than this.
    pub equipotentials: Vec<f64>,
    pub orbits: Vec<DrawnOrbit>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mark {
    pub point: Point,
    /// One line of any text, or empty.
    pub label: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DrawnOrbit {
    pub point: Point,
    pub steps: u64,
}

impl FromStr for Mark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (point, label) = text.split_once('=').unwrap_or((text, ""));
        let label = label.trim().replace('\t', " ");
        // XML can hold none of these.
        if label.contains(|character: char| character.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&character)) {
            refuse!("the label {} has a control code; give one line of text", quoted(&label));
        }
        if label.chars().count() > LONGEST_LABEL {
            refuse!("the label {} is longer than the limit of {LONGEST_LABEL} characters", quoted(&label));
        }
        Ok(Self { point: point.parse()?, label })
    }
}

impl Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.label.is_empty() { write!(f, "{}", self.point) } else { write!(f, "{}={}", self.point, self.label) }
    }
}

impl FromStr for DrawnOrbit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((point, steps)) = text.split_once('=') else {
            return Ok(Self { point: text.parse()?, steps: USUAL_STEPS });
        };
        let steps = value::whole(steps.trim(), 1..=MOST_DRAWN_STEPS).map_err(|error| error.at("the steps"))?;
        Ok(Self { point: point.parse()?, steps })
    }
}

impl Display for DrawnOrbit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.steps == USUAL_STEPS { write!(f, "{}", self.point) } else { write!(f, "{}={}", self.point, self.steps) }
    }
}

/// Adds the `items` that `list` lacks, up to `most` in all.
fn add<'a, T: PartialEq>(
    list: &mut Vec<T>,
    items: impl Iterator<Item = &'a str>,
    most: usize,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<()> {
    let mut items = items.map(str::trim).filter(|item| !item.is_empty()).peekable();
    if items.peek().is_none() {
        refuse!("is empty; give a value, or none");
    }
    for item in items {
        if value::is_off(item) {
            list.clear();
            continue;
        }
        let item = parse(item)?;
        if !list.contains(&item) {
            list.push(item);
        }
        if list.len() > most {
            refuse!("that is more than the limit of {most}");
        }
    }
    Ok(())
}

/// The items of a list, one a line, if it has any.
pub(super) fn lines(items: impl IntoIterator<Item = impl Display>) -> Option<String> {
    let lines: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

impl Figure {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Only a line's end parts two marks, since a label may hold any other sign.
    pub(super) fn add_marks(&mut self, text: &str) -> Result<()> {
        add(&mut self.marks, text.lines(), MOST_MARKS, str::parse)
    }

    pub(super) fn add_rays(&mut self, text: &str) -> Result<()> {
        add(&mut self.rays, text.split(['\n', ';', ',']), MOST_RAYS, str::parse)
    }

    pub(super) fn add_equipotentials(&mut self, text: &str) -> Result<()> {
        let count = |text: &str| value::within(text, 0.0..=value::MAX_ITER as f64 / 2.0);
        add(&mut self.equipotentials, text.split(['\n', ';', ',']), MOST_EQUIPOTENTIALS, count)
    }

    pub(super) fn add_orbits(&mut self, text: &str) -> Result<()> {
        add(&mut self.orbits, text.lines(), MOST_ORBITS, str::parse)
    }

    /// Refuses what `view` has no such thing as.
    pub(super) fn check(&self, view: &View) -> Result<()> {
        let formula = &view.formula;
        if !self.is_empty() {
            view.require_flat("a figure, with axes, marks, rays, equipotentials or orbits,")?;
        }
        if !self.rays.is_empty() && !formula.is_quadratic() {
            refuse!("external rays are those of z^2+c, and the formula is {}; give --ray none", quoted(formula.text()));
        }
        let has_a_potential = formula.monomial().is_some() && formula.phases() == 1 && !formula.may_be_chaotic();
        if !self.equipotentials.is_empty() && !has_a_potential {
            refuse!(
                "equipotentials are those of a power of z plus c, and the formula is {}; give --equipotential none",
                quoted(formula.text())
            );
        }
        Ok(())
    }
}
