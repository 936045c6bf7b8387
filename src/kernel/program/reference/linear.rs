//! Runs of steps as linear maps δ → A·δ + B·ε, for the samples that are so close to the reference that nothing else shows.

use super::majorant::{Majorant, share};
use crate::kernel::channels::TALLIES;
use crate::number::{Wide, WideComplex};

/// A step may drop this share of ‖A‖·(|δ| + |ε|), which is a few roundings.
const TOLERANCE: f64 = 1.0 / (1u64 << 47) as f64;
/// No skip is for a larger δ or ε than this.
pub(super) const LARGEST_RADIUS: f64 = 1.0 / (1u64 << 40) as f64;

/// w → a·w + b·w̄.
pub(super) type RealLinear = [WideComplex; 2];

#[derive(Clone)]
pub(super) struct Linear {
    /// A row for each variable: its entry for each variable, and last for ε.
    pub entries: Vec<RealLinear>,
    variables: usize,
    /// It is for samples whose every |δ| is under this. Zero if there are none.
    pub radius: Wide,
    /// It is off by at most the first times |δ|, plus the second times |ε|.
    pub errors: [Wide; 2],
    /// What the reference gathers in its steps.
    pub tallies: [f64; TALLIES],
}

impl Linear {
    /// One step, which serves no sample yet.
    pub fn step(entries: Vec<RealLinear>, variables: usize) -> Self {
        Self { entries, variables, radius: Wide::ZERO, errors: [Wide::ZERO; 2], tallies: [0.0; TALLIES] }
    }

    fn rows(&self) -> impl Iterator<Item = &[RealLinear]> {
        self.entries.chunks(self.variables + 1)
    }

    /// The most that each variable changes for a δ of 1.
    pub fn gains(&self) -> impl Iterator<Item = Wide> {
        self.rows().map(|row| row[..self.variables].iter().fold(Wide::ZERO, |sum, &entry| sum + size(entry)))
    }

    /// ‖A‖ and ‖B‖.
    fn norms(&self) -> [Wide; 2] {
        let by_point = self.rows().map(|row| size(row[self.variables]));
        [self.gains().fold(Wide::ZERO, Wide::max), by_point.fold(Wide::ZERO, Wide::max)]
    }

    /// Finds the radius of a step with these kept `values`, for samples whose |ε| is at most `extent`.
    pub fn find_radius(&mut self, majorant: &Majorant, values: &[WideComplex], extent: Wide) {
        const MOST_TRIALS: usize = 24;
        let [gain, by_point] = self.norms();
        let mut radius = Wide::from(LARGEST_RADIUS);
        for _ in 0..MOST_TRIALS {
            if extent.exceeds(radius) || !(gain.mantissa + by_point.mantissa).is_finite() {
                return;
            }
            let reach = majorant.reach(values, &vec![radius; self.variables], radius);
            let curved = reach.next.iter().map(|spread| spread.curved).fold(Wide::ZERO, Wide::max);
            let excess = share(curved, gain * radius * TOLERANCE).max(reach.to_singularity.max(reach.to_test) * 2.0);
            if excess.exceeds(Wide::new(1.0, 16)) {
                // The curved part may fall faster than the square of the radius, and then all of the excess would be too much.
                radius = radius / excess.sqrt();
                continue;
            }
            radius = radius / excess.max(Wide::ONE);
            if radius.exceeds(extent) {
                self.radius = radius;
                self.errors = [gain * TOLERANCE, (gain + by_point) * TOLERANCE];
            }
            return;
        }
    }

    /// This, and then `later`. `None` if that would serve no sample.
    pub fn then(&self, later: &Self, extent: Wide) -> Option<Self> {
        let [gain, by_point] = self.norms();
        let [later_gain, _] = later.norms();
        let room = later.radius + -(by_point * extent);
        if self.radius == Wide::ZERO || room.mantissa <= 0.0 {
            return None;
        }
        let entry = |row: &[RealLinear], cause: usize| {
            let own = if cause == self.variables { row[cause] } else { [WideComplex::ZERO; 2] };
            row.iter().zip(self.rows()).fold(own, |[a, b], (&[outer_a, outer_b], inner)| {
                let [inner_a, inner_b] = inner[cause];
                [a + outer_a * inner_a + outer_b * inner_b.conj(), b + outer_a * inner_b + outer_b * inner_a.conj()]
            })
        };
        Some(Self {
            entries: later.rows().flat_map(|row| (0..=self.variables).map(move |cause| entry(row, cause))).collect(),
            variables: self.variables,
            radius: self.radius.min(share(room, gain)),
            errors: [
                later_gain * self.errors[0] + later.errors[0] * gain,
                later_gain * self.errors[1] + later.errors[0] * by_point + later.errors[1],
            ],
            tallies: std::array::from_fn(|slot| self.tallies[slot] + later.tallies[slot]),
        })
    }
}

fn size([a, b]: RealLinear) -> Wide {
    if b.is_zero() { a.abs() } else { a.abs() + b.abs() }
}
