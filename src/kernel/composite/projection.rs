//! A picture whose samples are not where their positions say.
//!
//! The size of a pixel on the plane may then change by any factor, which no one spacing could serve. So the picture is divided into
//! *zones*, in each of which it changes little enough, and each zone has an engine. They share one centre, and so one reference orbit.

use std::collections::BTreeMap;

use super::combination::{Combination, Division, FieldRequest};
use crate::kernel::channels::texture::{Texture, TexturePart};
use crate::kernel::channels::{Channel, Channels};
use crate::kernel::engine::{Engine, Mapping, Problem};
use crate::kernel::field::{Field, Samples};
use crate::number::{Complex, Matrix, Point, Wide};
use crate::system::error::Result;

/// Where a picture's samples are on the plane.
pub(super) trait Chart: Send + Sync + 'static {
    fn center(&self) -> Point;

    /// The one with the smallest pixels is the first.
    fn zones(&self) -> Vec<Zone>;

    /// For a sample at this `position`, which is its offset in a flat picture.
    fn locate(&self, position: Complex) -> Located;
}

/// As in a [`Problem`].
pub(super) struct Zone {
    pub spacing: Wide,
    pub radius: f64,
}

pub(super) struct Located {
    pub zone: usize,
    /// From the centre, in the spacings of its zone.
    pub offset: Complex,
    /// Of that, by the position.
    pub derivative: Matrix,
}

struct Charted<C> {
    chart: C,
    heights: Matrix,
    textures: Vec<Texture>,
}

pub(super) fn divide(chart: impl Chart, problem: &Problem) -> Division {
    let flat = Problem { center: chart.center(), mapping: Mapping::Flat, ..problem.clone() };
    let problems =
        chart.zones().into_iter().map(|Zone { spacing, radius }| Problem { spacing, radius, ..flat.clone() });
    let problems = problems.collect();
    (Box::new(Charted { chart, heights: problem.heights, textures: problem.textures.clone() }), problems)
}

/// The gradient by the position, for one by the offset: the transpose of the `derivative` takes it there.
fn pulled_back(gradient: Complex, derivative: Matrix) -> Complex {
    let along = |axis: Complex| axis.re * gradient.re + axis.im * gradient.im;
    Complex::new(along(derivative.right), along(derivative.up))
}

impl<C> Charted<C> {
    /// Turns the distances and the slopes of `field` from the plane into the picture.
    fn turn(&self, field: &mut Field, located: &[Located]) {
        let [xs, ys] = field.distance_mut();
        for ((x, y), located) in xs.iter_mut().zip(ys).zip(located) {
            // A distance is one over a gradient.
            let distance = Complex::new(*x, *y);
            let length = distance.l1_norm() + f64::MIN_POSITIVE;
            let gradient = pulled_back(distance / length, located.derivative);
            let scale = length * (distance / length).norm_sqr() / (gradient.norm_sqr() + f64::MIN_POSITIVE);
            Complex { re: *x, im: *y } = gradient * scale;
        }
        let to_heights = self.heights.inverse();
        for right in self.textures.iter().filter(|texture| texture.part == TexturePart::SlopeRight) {
            let mut columns = field
                .textures
                .iter_mut()
                .filter(|(own, _)| own.pattern == right.pattern && own.part != TexturePart::Value);
            let (Some((_, rights)), Some((_, downs))) = (columns.next(), columns.next()) else { continue };
            for ((right, down), located) in rights.iter_mut().zip(downs).zip(located) {
                let turning = self.heights.then(|axis| to_heights.apply(located.derivative.apply(axis)));
                let slope = pulled_back(Complex::new(*right, -*down), turning) / turning.determinant().abs().sqrt();
                *right = slope.re;
                *down = -slope.im;
            }
        }
    }
}

impl<C: Chart> Combination for Charted<C> {
    fn evaluate(&self, parts: &[Box<dyn Engine>], request: FieldRequest, field: &mut Field) -> Result<()> {
        /// A texture that depends on the picture's scale gets it in so many steps to a doubling.
        const STEPS: f64 = 4.0;
        let FieldRequest { samples, channels, .. } = request;
        let located: Vec<_> = (0..samples.len()).map(|at| self.chart.locate(samples.get(at))).collect();
        let needs_the_scale = channels.need_every_step() && !self.textures.iter().all(Texture::is_a_mean);
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        for (at, Located { zone, derivative, .. }) in located.iter().enumerate() {
            let scale =
                if needs_the_scale { (0.5 * STEPS * derivative.determinant().abs().log2()).round() } else { 0.0 };
            groups.entry((*zone, scale as i64)).or_default().push(at);
        }
        field.resize(samples.len(), channels, &self.textures);
        let mut own_samples = Samples::default();
        let mut own = Field::default();
        for ((zone, scale), places) in groups {
            own_samples.clear();
            own_samples.octaves = scale as f64 / STEPS;
            places.iter().for_each(|&at| own_samples.push(located[at].offset));
            FieldRequest { samples: &own_samples, ..request }.fill(&mut own, &*parts[zone])?;
            scatter(&own, &places, channels, field);
        }
        self.turn(field, &located);
        Ok(())
    }
}

/// Copies the samples of `part` to these `places` of `whole`.
fn scatter(part: &Field, places: &[usize], channels: Channels, whole: &mut Field) {
    let copy = |from: &[f64], to: &mut [f64]| places.iter().zip(from).for_each(|(&at, &value)| to[at] = value);
    copy(&part.count, &mut whole.count);
    copy(&part.smooth, &mut whole.smooth);
    channels.iter().for_each(|channel: Channel| copy(&part[channel], &mut whole[channel]));
    whole.textures.iter_mut().for_each(|(texture, column)| copy(part.texture(texture), column));
}
