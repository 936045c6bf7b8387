//! The lines on which a grid of values is zero, by marching squares.

use std::collections::{BTreeMap, BTreeSet};

use super::drawing::distance_to;
use crate::number::Complex;

/// The side of a square between two neighbours of the grid, by their places in it. The first has the negative value.
type Side = (usize, usize);

/// `values` has rows of so many `columns`. The points are in columns and rows, and each line has the negative values on one side.
pub(super) fn at_zero(values: &[f64], columns: usize) -> Vec<Vec<Complex>> {
    let is_negative = |at: usize| values[at] < 0.0;
    // From the side where a line enters a square to the side where it leaves.
    let mut next = BTreeMap::<Side, Side>::new();
    for top_left in (0..values.len().saturating_sub(columns)).filter(|at| at % columns + 1 < columns) {
        let corners = [top_left, top_left + 1, top_left + columns + 1, top_left + columns];
        let corner = |number: usize| corners[number % 4];
        for first in (0..4).filter(|&first| is_negative(corner(first)) && !is_negative(corner(first + 1))) {
            // Where only the diagonals agree, this joins the negative corners.
            let last = (first + 1..first + 4).find(|&last| is_negative(corner(last + 1))).unwrap_or(first);
            next.insert((corner(first), corner(first + 1)), (corner(last + 1), corner(last)));
        }
    }
    let place = |at: usize| Complex::new((at % columns) as f64, (at / columns) as f64);
    let crossing = |(inner, outer): Side| {
        place(inner) + (place(outer) - place(inner)) * (values[inner] / (values[inner] - values[outer]))
    };
    // Lines from edge to edge come first. What is left then are loops.
    let reached: BTreeSet<_> = next.values().copied().collect();
    let mut starts: Vec<_> = next.keys().copied().collect();
    starts.sort_by_key(|side| reached.contains(side));
    let follow =
        |start: Side| std::iter::successors(Some(start), |side| next.remove(side)).map(crossing).collect::<Vec<_>>();
    starts.into_iter().map(follow).filter(|line| line.len() > 1).collect()
}

/// `line` without the points that are within `tolerance` of a straight stretch, by Douglas and Peucker's method.
pub(super) fn simplified(line: &[Complex], tolerance: f64) -> Vec<Complex> {
    /// It is cut into stretches of so many points first, which bounds the work.
    const LONGEST: usize = 64;
    let mut kept = vec![line[0]];
    let last = line.len() - 1;
    let mut stretches: Vec<_> =
        (0..last).step_by(LONGEST).map(|start| (start, last.min(start + LONGEST))).rev().collect();
    while let Some((start, end)) = stretches.pop() {
        let stray = |at: &usize| distance_to([line[start], line[end]], line[*at]);
        match (start + 1..end).max_by(|one, other| stray(one).total_cmp(&stray(other))) {
            Some(furthest) if stray(&furthest) > tolerance => stretches.extend([(furthest, end), (start, furthest)]),
            _ => kept.push(line[end]),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_one_loop_and_one_that_leaves_the_grid_is_one_line() {
        for (middle, is_closed) in [(Complex::new(20.0, 15.0), true), (Complex::new(3.0, 15.0), false)] {
            let distance = |at: usize| (Complex::new((at % 40) as f64, (at / 40) as f64) - middle).norm() - 9.3;
            let lines = at_zero(&(0..40 * 30).map(distance).collect::<Vec<_>>(), 40);
            let [line] = &lines[..] else { panic!("{} lines", lines.len()) };
            assert_eq!(line.first() == line.last(), is_closed);
            assert!(line.iter().all(|point| ((point - middle).norm() - 9.3).abs() < 0.02));
            let fewer = simplified(line, 0.2);
            let is_on_it = |&point| fewer.array_windows().any(|&piece| distance_to(piece, point) <= 0.2);
            assert!(fewer.len() < line.len() / 2 && line.iter().all(is_on_it));
        }
    }
}
