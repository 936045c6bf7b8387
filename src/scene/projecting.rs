//! Framing a picture that is not flat.

use std::f64::consts::{LN_2, LOG2_E, TAU};

use super::projection::{Projection, START_OF_A_DIVE, true_length};
use super::{Key, Settings, View, value};
use crate::number::{Complex, Decimal, Point, Wide};
use crate::system::error::{Result, refuse};

/// That is a zoom of 1e12000. Every few of them take an engine.
const MOST_DOUBLINGS: f64 = 40_000.0;
/// The pixels across a strip whose size is not given. A long one has fewer, so that any format holds it.
const USUAL_BREADTH: f64 = 480.0;
const LEAST_BREADTH: f64 = 32.0;
const USUAL_MOST_LENGTH: f64 = 16_000.0;
/// In breadths, where neither the size nor the zoom is given.
const USUAL_LENGTH: f64 = 3.0;

/// Reads the projection. Between the plane and its inverse, a place that is clear of zero is kept. Returns whether `view` still has one.
pub(super) fn read(settings: &Settings, view: &mut View) -> Result<bool> {
    let was_inverted = view.projection == Projection::Inverted;
    settings.read(Key::Projection, &mut view.projection, |text| value::choice(text, &Projection::NAMES))?;
    view.doublings = view.doublings.filter(|_| view.projection.is_a_strip());
    settings.read(Key::Doublings, &mut view.doublings, |text| match view.projection.is_a_strip() {
        false => refuse!("is for --projection exponential"),
        true if text.eq_ignore_ascii_case("all") => Ok(None),
        true => value::within(text, 1e-3..=MOST_DOUBLINGS).map(Some),
    })?;
    if was_inverted == (view.projection == Projection::Inverted) {
        return Ok(true);
    }
    let viewport = view.viewport();
    let size = Point::default().toward(&view.center).abs();
    let is_clear_of_zero = size.exceeds(viewport.spacing * viewport.radius());
    if is_clear_of_zero {
        view.zoom = value::checked_zoom(Decimal::from_wide(view.zoom.to_wide() * size * size).significant(6))?;
        view.center = view.center.reciprocal(view.digits_that_show());
    }
    Ok(is_clear_of_zero)
}

/// Points around the heart of the inverted set. For z² + c that is the drop which the cardioid becomes.
pub(super) fn inverted_outline(view: &View) -> Vec<Complex> {
    /// The edge of a set comes about so many times nearer to zero than it reaches.
    const NEARER: f64 = 6.0;
    if view.formula.is_quadratic() && view.is_of_c() {
        return vec![Complex::from(-1.4), 4.0.into(), Complex::new(0.0, 1.65), Complex::new(0.0, -1.65)];
    }
    let reach = view.outline().iter().map(|point| point.norm()).fold(1e-9, f64::max);
    let nearer = if view.is_of_c() { NEARER } else { NEARER / 2.0 };
    (0..4).map(|quarter| Complex::I.powi(quarter) * (nearer / reach)).collect()
}

/// Gives a strip what it lacks for its shapes to be true: the zoom, unless it `has_zoom`, and else its size.
pub(super) fn frame_a_strip(settings: &Settings, view: &mut View, has_zoom: bool, is_new: bool) -> Result<()> {
    let runs_down = view.projection == Projection::ExponentialDown;
    let oriented = |[along, across]: [u32; 2]| if runs_down { (across, along) } else { (along, across) };
    let [along, across] = if runs_down { [Key::Height, Key::Width] } else { [Key::Width, Key::Height] };
    let [length, breadth] = [along, across].map(|key| settings.get(key, value::side).map(|side| side.map(f64::from)));
    let length = length?;
    let breadth = breadth?;
    let has_size = settings.has(Key::Size) || length.is_some() && breadth.is_some() || !is_new;
    if !has_size {
        let lengths = if has_zoom || view.doublings.is_some() { true_length(view.strip_depth()) } else { USUAL_LENGTH };
        let usual_breadth = (USUAL_MOST_LENGTH / lengths).clamp(LEAST_BREADTH, USUAL_BREADTH);
        let breadth = breadth.or(length.map(|length| length / lengths)).unwrap_or(usual_breadth);
        let sides = [length.unwrap_or(breadth * lengths), breadth];
        (view.width, view.height) = oriented(sides.map(|side| side.round().clamp(1.0, value::MAX_SIDE.into()) as u32));
    }
    if !has_zoom {
        let depth = view.doublings.map_or(TAU * view.strip_length(), |doublings| doublings * LN_2);
        view.zoom = value::checked_zoom(
            Decimal::from_wide(Wide::from_log2(depth * LOG2_E) * (2.0 / START_OF_A_DIVE)).significant(3),
        )?;
    }
    if view.strip_depth() > MOST_DOUBLINGS * LN_2 {
        refuse!("a strip holds at most {MOST_DOUBLINGS} doublings, and this dive has more; give --doublings");
    }
    Ok(())
}
