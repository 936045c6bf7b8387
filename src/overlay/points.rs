//! Marks, and orbits with their steps numbered.

use super::drawing::{Rgb, WHITE};
use super::font;
use super::layout::{Layout, Lettering, to_point};
use crate::kernel::{Channels, ExactOrbit};
use crate::number::Complex;
use crate::render::problem;
use crate::scene::{DrawnOrbit, Mark, View};
use crate::system::control::Control;
use crate::system::error::{Result, quoted};

const MARK_LABEL: Lettering = Lettering { size: 32.0, color: WHITE };
const STEP_NUMBER: Lettering = Lettering { size: 24.0, color: WHITE };
const STEP_DOT: Rgb = [255, 80, 89];
const FIRST_DOT: Rgb = [89, 255, 137];
/// In units.
const DOT: f64 = 10.0;

pub(super) fn draw_mark(layout: &mut Layout, view: &View, mark: &Mark) {
    let point = to_point(view.position_of(&mark.point));
    if !layout.shows(point) {
        return layout.remark(format!("the mark {} is outside the picture", quoted(&mark.to_string())));
    }
    if let Some(lacking) = mark.label.chars().find(|&character| font::glyph(character) == 0) {
        layout.remark(format!("the font has no '{lacking}', which shows as a box in all formats but svg"));
    }
    layout.dots(&[point], DOT + 2.0, WHITE);
    if !mark.label.is_empty() {
        layout.note(mark.label.clone(), point, MARK_LABEL, true);
    }
}

pub(super) fn draw_orbit(layout: &mut Layout, view: &View, orbit: &DrawnOrbit, control: &Control) -> Result<()> {
    let problem = problem(view, Channels::COUNTS);
    let exact = ExactOrbit::new(&problem, &orbit.point, orbit.steps)?;
    let mut points = vec![];
    for offset in exact.offsets(&view.center).take(orbit.steps as usize + 1) {
        control.check()?;
        points.push(to_point(view.position_at(offset)));
    }
    if layout.visible_parts(&points).is_empty() && !points.iter().any(|&point| layout.shows(point)) {
        layout.remark(format!("the orbit of {} stays outside the picture", quoted(&orbit.point.to_string())));
    }
    layout.lines(std::slice::from_ref(&points), 2.2, WHITE, 1.0);
    for (step, &point) in points.iter().enumerate() {
        // An orbit that has settled on a cycle would heap its numbers up.
        let is_covered = |earlier: &Complex| (earlier - point).norm() < DOT * layout.unit;
        if layout.shows(point) && !points[..step].iter().any(is_covered) {
            layout.note(step.to_string(), point, STEP_NUMBER, false);
        }
    }
    if let Some((first, later)) = points.split_first() {
        layout.dots(later, DOT, STEP_DOT);
        layout.dots(&[*first], DOT, FIRST_DOT);
    }
    Ok(())
}
