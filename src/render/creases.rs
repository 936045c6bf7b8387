//! The direction away from the set, with the creases of folds rounded off.
//!
//! Where an orbit crosses a fold, the slope of the field jumps, and a relief shows that as a hard seam. One sample cannot know that a
//! crease is near. So the directions are sampled on a lattice over the whole picture and blurred, the more the further from the set they
//! are. A sample takes that in place of its own, unless it is too near the set for the lattice to follow.

use crate::kernel::{Channel, Field, Samples};
use crate::system::error::Result;
use crate::system::parallel;
use crate::viewport::Viewport;

/// A cell of the lattice is at least so many pixels wide. There are at most so many along the height, and in all.
const LEAST_CELL: f64 = 3.0;
const MOST_ROWS: f64 = 360.0;
const MOST_NODES: f64 = 500_000.0;
/// Each blur is so many times as wide as the last, up to this share of the height.
const WIDER: usize = 3;
const WIDEST_BLUR: f64 = 1.0 / 25.0;
/// A blur begins to count at the first number of its radii from the set, and is all that counts at the second.
const CLEARANCE: [f32; 2] = [0.7, 2.0];

/// A direction to the right and down, and one more number.
type Node = [f32; 3];

pub(super) struct Lattice {
    viewport: Viewport,
    /// In pixels. The nodes are in the middles of the cells.
    cell: f64,
    columns: usize,
    /// Each direction is multiplied by the share of a sample's own that it stands for, and that share is its third number.
    nodes: Vec<Node>,
}

/// The unit vector of a distance, and its length.
fn polar(x: f64, y: f64) -> [f64; 3] {
    let length = (x * x + y * y).min(1e300).sqrt();
    [x / (length + 1e-150), y / (length + 1e-150), length]
}

fn mixed(from: Node, to: Node, share: f32) -> Node {
    [0, 1, 2].map(|k| from[k] + (to[k] - from[k]) * share)
}

/// The means over `radius` nodes to either side in each row. Rows become columns.
fn blurred_across(nodes: &[Node], columns: usize, radius: usize) -> Vec<Node> {
    let rows = nodes.len() / columns;
    let mut blurred = vec![[0.0; 3]; nodes.len()];
    let mut sums = vec![[0.0; 3]; columns + 1];
    for (row, nodes) in nodes.chunks(columns).enumerate() {
        for (column, node) in nodes.iter().enumerate() {
            sums[column + 1] = [0, 1, 2].map(|k| sums[column][k] + f64::from(node[k]));
        }
        for column in 0..columns {
            let [start, end] = [column.saturating_sub(radius), columns.min(column + radius + 1)];
            let share = 1.0 / (end - start) as f64;
            blurred[column * rows + row] = [0, 1, 2].map(|k| ((sums[end][k] - sums[start][k]) * share) as f32);
        }
    }
    blurred
}

impl Lattice {
    /// `evaluate` fills a field with distances in pixels.
    pub fn new(viewport: Viewport, evaluate: impl Fn(&Samples, &mut Field) -> Result<()> + Sync) -> Result<Self> {
        const ROWS_A_JOB: usize = 8;
        let [width, height] = [viewport.width, viewport.height].map(f64::from);
        let cell = LEAST_CELL.max(height / MOST_ROWS).max((width * height / MOST_NODES).sqrt());
        let [columns, rows] = [width, height].map(|side| (side / cell).ceil() as usize);
        // The third number is the distance in cells, as far as any blur asks.
        let mut sampled = vec![[0.0; 3]; columns * rows];
        parallel::try_for_each(sampled.chunks_mut(ROWS_A_JOB * columns).enumerate(), |(job, nodes)| {
            let mut samples = Samples::default();
            let mut field = Field::default();
            for index in (job * ROWS_A_JOB * columns..).take(nodes.len()) {
                samples.push(
                    viewport.offset(((index % columns) as f64 + 0.5) * cell, ((index / columns) as f64 + 0.5) * cell),
                );
            }
            evaluate(&samples, &mut field)?;
            let [xs, ys] = field.distance();
            for (at, node) in nodes.iter_mut().enumerate().filter(|&(at, _)| field.count[at] >= 0.0) {
                let [x, y, length] = polar(xs[at], ys[at]);
                *node = [x as f32, y as f32, (length / cell).min(MOST_ROWS) as f32];
            }
            Ok::<_, crate::Error>(())
        })?;
        let mut nodes = vec![[0.0; 3]; sampled.len()];
        let is_narrow_enough = |&radius: &usize| radius == 1 || radius as f64 <= WIDEST_BLUR * rows as f64;
        for radius in (0..).map(|level| WIDER.pow(level)).take_while(is_narrow_enough) {
            // Twice, so that the ramp across a crease has no corners.
            for _ in 0..2 {
                sampled = blurred_across(&blurred_across(&sampled, columns, radius), rows, radius);
            }
            let [least, most] = CLEARANCE.map(|radii| radii * (radius + 1) as f32);
            for (node, &[x, y, distance]) in nodes.iter_mut().zip(&sampled) {
                *node = mixed(*node, [x, y, 1.0], ((distance - least) / (most - least)).clamp(0.0, 1.0));
            }
        }
        Ok(Self { viewport, cell, columns, nodes })
    }

    /// Between its nodes, at a position in pixels from the picture's corner.
    fn at(&self, x: f64, y: f64) -> Node {
        let between = |position: f64, len: usize| {
            let place = (position / self.cell - 0.5).clamp(0.0, (len - 1) as f64);
            (place as usize, (place as usize + 1).min(len - 1), (place - place as usize as f64) as f32)
        };
        let (left, right, across) = between(x, self.columns);
        let (top, bottom, down) = between(y, self.nodes.len() / self.columns);
        let along =
            |row: usize| mixed(self.nodes[row * self.columns + left], self.nodes[row * self.columns + right], across);
        mixed(along(top), along(bottom), down)
    }

    /// Gives `field`, which has the distances of `samples` in pixels, its two channels of downhill.
    pub fn soften(&self, samples: &Samples, field: &mut Field) {
        let [xs, ys] = field.distance();
        let downhill = |at: usize| {
            let (x, y) = self.viewport.to_picture(samples.get(at));
            let [right, down, share] = self
                .at(x + f64::from(self.viewport.width) / 2.0, y + f64::from(self.viewport.height) / 2.0)
                .map(f64::from);
            let [own_right, own_down, _] = polar(xs[at], ys[at]);
            (right + own_right * (1.0 - share), down + own_down * (1.0 - share))
        };
        (field[Channel::DownhillX], field[Channel::DownhillY]) = (0..samples.len()).map(downhill).unzip();
    }
}
