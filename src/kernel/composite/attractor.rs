//! The attracting cycles of a Julia set, found in f64 from a few dozen orbits.

use crate::formula::graph::Evaluation;
use crate::formula::program::{Ending, Program};
use crate::number::Complex;
use crate::system::control::Control;
use crate::system::error::Result;

/// An orbit that comes back this near to a point has settled.
const SETTLED: f64 = 1e-12;
/// Two points of one cycle are further apart than this.
const DISTINCT: f64 = 1e-8;
const MOST_ATTRACTORS: usize = 4;

/// An orbit of a program in f64.
#[derive(Clone)]
struct RoundedOrbit<'a> {
    program: &'a Program,
    /// By routine.
    evaluations: Vec<Evaluation<Complex>>,
    state: Vec<Complex>,
    steps: u64,
}

impl<'a> RoundedOrbit<'a> {
    /// `None` if it ends at once.
    fn new(program: &'a Program, start: Complex) -> Option<Self> {
        let mut evaluations: Vec<_> =
            program.routines().map(|routine| Evaluation::new(&program.graph, &routine.results(), 0)).collect();
        evaluations.iter_mut().for_each(|evaluation| evaluation.set_point(&start));
        let state = evaluations[0].all(&program.start.next)?;
        Some(Self { program, evaluations, state, steps: 0 })
    }

    /// The next z, unless the orbit ends there.
    fn step(&mut self) -> Option<Complex> {
        self.steps += 1;
        let place = self.program.routine_for(self.steps);
        let routine = self.program.routine(place);
        let evaluation = &mut self.evaluations[place];
        evaluation.set_variables(&self.state);
        for test in &routine.tests {
            let is_beyond = evaluation.get(test.subject)?.norm_sqr() > evaluation.get(test.radius_squared)?.re;
            if is_beyond == (test.ending == Ending::Escapes) {
                return None;
            }
        }
        for (variable, &node) in self.state.iter_mut().zip(&routine.next) {
            *variable = *evaluation.get(node)?;
        }
        Some(self.state[0])
    }

    /// When it is first back within this `distance` of where it is now, at the same phase. It takes at most `most_steps`.
    fn first_return(&mut self, distance: f64, most_steps: u64) -> Return {
        let start = self.state[0];
        for steps in 1..=most_steps {
            let Some(z) = self.step() else { return Return::Never };
            if (z - start).l1_norm() < distance && steps.is_multiple_of(self.program.steps.len() as u64) {
                return Return::After(steps);
            }
        }
        Return::NotYet
    }

    /// The cycle that it settles into within about so many `steps`.
    fn settled(mut self, steps: u64) -> Option<Attractor<'a>> {
        let mut window = 16;
        loop {
            match self.first_return(SETTLED, window) {
                Return::After(_) => break,
                Return::NotYet if 2 * window <= steps / 2 => window *= 2,
                Return::NotYet | Return::Never => return None,
            }
        }
        let Return::After(period) = self.first_return(DISTINCT, window) else { return None };
        let points: Vec<_> = (0..period).map(|_| self.step()).collect::<Option<_>>()?;
        let nearest = (0..points.len()).min_by(|&a, &b| points[a].norm_sqr().total_cmp(&points[b].norm_sqr()))?;
        (0..=nearest).try_for_each(|_| self.step().map(drop))?;
        Some(Attractor { point: self.state[0], period, orbit: self })
    }
}

enum Return {
    /// So many steps.
    After(u64),
    NotYet,
    /// The orbit has ended.
    Never,
}

/// The shares of its distance from a cycle that a point keeps over one period, in the directions where that is least and greatest.
pub(super) struct Shrinking {
    least: f64,
    pub greatest: f64,
}

pub(super) struct Attractor<'a> {
    /// The point of the cycle that is nearest to zero, and an orbit that is there.
    pub point: Complex,
    pub period: u64,
    orbit: RoundedOrbit<'a>,
}

impl Attractor<'_> {
    /// That of the points at this `radius`.
    pub fn shrinking(&self, radius: f64) -> Shrinking {
        let share = |quarter: i32| {
            let mut orbit = self.orbit.clone();
            orbit.state[0] += Complex::I.powi(quarter) * radius;
            let last = (0..self.period).try_fold(self.point, |_, _| orbit.step());
            last.map_or(f64::INFINITY, |z| (z - self.point).norm() / radius)
        };
        let shares = [0, 1, 2, 3].map(share);
        let pick = |better: fn(f64, f64) -> f64| shares.into_iter().reduce(better).unwrap_or(f64::INFINITY);
        Shrinking { least: pick(f64::min), greatest: pick(f64::max) }
    }

    /// The radius of a disc that one period takes to a smaller disc, as nearly as can be. `None` if it does not attract.
    pub fn round_disc(&self) -> Option<f64> {
        const ROUND: f64 = 1.02;
        let mut radii =
            (0..12).map(|step| 0.01 * 0.25f64.powi(step)).filter(|&radius| self.shrinking(radius).greatest < 1.0);
        let is_round = |&radius: &f64| {
            let Shrinking { least, greatest } = self.shrinking(radius);
            greatest <= ROUND * least
        };
        radii.clone().find(is_round).or_else(|| radii.next())
    }
}

/// Those of the Julia set that `program` draws. A critical point finds a cycle however small its basin is, and a grid finds any others.
pub(super) fn find<'a>(program: &'a Program, control: &Control) -> Result<Vec<Attractor<'a>>> {
    const SIDE: i32 = 6;
    const CRITICAL_STEPS: u64 = 1 << 17;
    const OTHER_STEPS: u64 = 1 << 11;
    let critical = program.critical.first().and_then(|&node| Evaluation::constant(&program.graph, node, 0));
    let place = |index: i32| 0.47 * (f64::from(index) - f64::from(SIDE - 1) / 2.0);
    let grid = (0..SIDE * SIDE).map(|index| (Complex::new(place(index % SIDE), place(index / SIDE)), OTHER_STEPS));
    let mut found: Vec<Attractor> = vec![];
    for (start, steps) in [(critical.unwrap_or(Complex::ZERO), CRITICAL_STEPS)].into_iter().chain(grid) {
        control.check()?;
        let Some(new) = RoundedOrbit::new(program, start).and_then(|orbit| orbit.settled(steps)) else { continue };
        let is_new = |old: &Attractor| {
            let mut orbit = new.orbit.clone();
            (0..new.period).all(|_| orbit.step().is_none_or(|z| (z - old.point).norm() > DISTINCT))
        };
        if found.len() < MOST_ATTRACTORS && found.iter().all(is_new) && new.round_disc().is_some() {
            found.push(new);
        }
    }
    Ok(found)
}
