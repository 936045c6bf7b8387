//! External rays, each labelled with its angle.

use super::drawing::Rgb;
use super::layout::{Layout, Lettering, to_point};
use crate::find::ray::{self, Landing, MOST_DEPTH, Station, Tracer};
use crate::number::{Angle, Complex, Wide, WideComplex};
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::{Result, quoted};
use crate::system::parallel;

const COLOR: Rgb = [255, 224, 102];
/// In units: how far a line may stray from the ray.
const FLATNESS: f64 = 0.15;
/// A ray whose end is not known is followed so far.
const DEPTH_WITHOUT_AN_END: f64 = 1024.0;

/// One ray, as far as it has been followed.
struct Path<'a> {
    view: &'a View,
    layout: &'a Layout,
    tracer: Tracer<'a>,
    /// In the picture.
    points: Vec<Complex>,
}

impl Path<'_> {
    /// Adds the points after `from`, up to `to`. Near the picture, there are as many as keep the lines on the ray. `anchor` is the
    /// offset of the tracer's from the centre.
    fn add(&mut self, anchor: WideComplex, [from, to]: [Station; 2]) {
        /// f64 has no more digits for the depth.
        const LEAST_STRIDE: f64 = 1e-9;
        let place = |offset: WideComplex| to_point(self.view.position_at(anchor + offset));
        let line = [from.offset, to.offset].map(place);
        let halfway = (from.offset + to.offset) * Wide::from(0.5);
        let length = (line[1] - line[0]).norm();
        let may_show = length > self.layout.unit && self.layout.is_near(line, length / 4.0);
        let middle = (may_show && to.depth - from.depth > LEAST_STRIDE)
            .then(|| self.tracer.solve(from.depth.midpoint(to.depth), halfway))
            .flatten();
        // How far the middle is to the side of the line.
        let stray =
            |middle: &Station| ((place(middle.offset) - line[0]) * (line[1] - line[0]).conj()).im.abs() / length;
        match middle {
            Some(middle) if stray(&middle) > FLATNESS * self.layout.unit => {
                self.add(anchor, [from, middle]);
                self.add(anchor, [middle, to]);
            }
            _ => self.points.push(line[1]),
        }
    }

    /// Whether a straight line from the last point to the `end` will do for the rest.
    fn is_close_to(&self, end: &Landing) -> bool {
        let viewport = self.view.viewport();
        let in_pixels = |length: Wide| (length / viewport.spacing).to_f64();
        let rest = self.tracer.anchor.toward(&end.point) + self.tracer.last.offset * -Wide::ONE;
        let from_the_center = in_pixels(self.view.center.toward(&end.point).abs());
        let length = in_pixels(rest.abs());
        if length < FLATNESS * self.layout.unit || length < (from_the_center - viewport.radius()) / 16.0 {
            return true;
        }
        // A ray comes to a root only as one over its depth, but ever straighter. One that is off by an angle strays by that much of its way.
        let bend = (self.tracer.last_step() / rest).mantissa.arg().abs();
        let way_in_sight = length.min(from_the_center + viewport.radius());
        let has_slowed = rest.abs().exceeds(self.tracer.last_step().abs() * (64 * end.repetition.period) as f64);
        has_slowed && bend * way_in_sight < 8.0 * FLATNESS * self.layout.unit
    }
}

/// Its points in the picture, and whether they reach its end.
fn follow(view: &View, layout: &Layout, angle: &Angle, control: &Control) -> Result<(Vec<Complex>, bool)> {
    let end = ray::landing(view, angle, control)?;
    let tracer = Tracer::new(view, angle)?;
    let start = view.center.toward(&tracer.anchor) + tracer.last.offset;
    // Further out it is straight.
    let beyond_any_view = tracer.last.offset * Wide::new(1.0, 256);
    let points = [beyond_any_view, start].map(|offset| to_point(view.position_at(offset))).into();
    let mut path = Path { view, layout, tracer, points };
    let most_depth = if end.is_some() { MOST_DEPTH as f64 } else { DEPTH_WITHOUT_AN_END };
    while path.tracer.last.depth < most_depth && path.tracer.advance(control)? {
        path.add(view.center.toward(&path.tracer.anchor), [path.tracer.before, path.tracer.last]);
        if let Some(end) = end.as_ref().filter(|end| path.is_close_to(end)) {
            path.points.push(to_point(view.position_of(&end.point)));
            return Ok((path.points, true));
        }
    }
    Ok((path.points, false))
}

pub(super) fn draw(layout: &mut Layout, view: &View, angles: &[Angle], control: &Control) -> Result<()> {
    /// In units: how far from where it enters the picture a ray has its label.
    const INSET: f64 = 70.0;
    /// In characters. A longer angle is no help to the reader.
    const LONGEST_LABEL: usize = 24;
    control.progress("rays", 0.0)?;
    let silent = &control.silent();
    let rays = parallel::try_map(angles, |angle| follow(view, layout, angle, silent))?;
    for (angle, (points, is_whole)) in angles.iter().zip(&rays) {
        let text = angle.to_string();
        let parts = layout.visible_parts(points);
        if !is_whole {
            layout.remark(format!("the ray {} is drawn only as far as it could be followed", quoted(&text)));
        } else if parts.is_empty() {
            layout.remark(format!("the ray {} stays outside the picture", quoted(&text)));
        }
        if let Some(part) = parts.first().filter(|_| text.len() <= LONGEST_LABEL) {
            layout.note(text, along(part, INSET * layout.unit), Lettering { size: 28.0, color: COLOR }, true);
        }
    }
    layout.lines(&rays.into_iter().map(|(points, _)| points).collect::<Vec<_>>(), 2.6, COLOR, 1.0);
    Ok(())
}

/// The point that is `distance` along a path, or its end.
fn along(path: &[Complex], mut distance: f64) -> Complex {
    for &[from, to] in path.array_windows() {
        let length = (to - from).norm();
        if length > distance {
            return from + (to - from) * (distance / length);
        }
        distance -= length;
    }
    path[path.len() - 1]
}
