//! Orbits of any formula, one at a time, in big numbers and with no shortcut.

use super::Problem;
use super::monomial::exact_orbit::MonomialOrbit;
use super::program::exact_orbit::ProgramOrbit;
use crate::formula::program::{Ending, Program};
use crate::formula::{Bailout, Monomial};
use crate::number::{BigComplex, Point, Wide, WideComplex};
use crate::system::error::Result;

/// z(0), z(1) and so on of a point. It ends with the first z at which a test fires.
pub(crate) enum ExactOrbit<'a> {
    Monomial(MonomialOrbit<'a>),
    Typed(Box<Program>, BigComplex),
}

/// The parts of a z, and how the orbit ends there if it does. They are `None` at a pole, and after an overflow.
pub(crate) type OrbitPoint = (Option<[Wide; 2]>, Option<Ending>);

impl<'a> ExactOrbit<'a> {
    /// That of a `point` in the plane of `problem`, with the bits for up to `limit` steps.
    pub fn new(problem: &'a Problem, point: &'a Point, limit: u64) -> Result<Self> {
        if let Some(monomial) = problem.formula.monomial() {
            let Problem { julia, bailout, .. } = problem;
            return MonomialOrbit::new(monomial, point, julia.as_ref(), bailout.clone(), limit).map(Self::Monomial);
        }
        let program = problem.program()?;
        let point = BigComplex::from_point(point, bits_for(&program, point, limit));
        Ok(Self::Typed(program.into(), point))
    }

    pub fn values(&self) -> Box<dyn Iterator<Item = OrbitPoint> + '_> {
        match self {
            Self::Monomial(orbit) => {
                Box::new(orbit.values().map(|(z, is_out)| (Some(z), is_out.then_some(Ending::Escapes))))
            }
            Self::Typed(program, point) => Box::new(
                ProgramOrbit::new(program, point)
                    .map(|visit| (visit.z.map(|z| [z.re.to_wide(), z.im.to_wide()]), visit.ending)),
            ),
        }
    }

    /// Each z as an offset from `center`, which at depth is far smaller than what rounding z would lose.
    pub fn offsets(&self, center: &'a Point) -> Box<dyn Iterator<Item = WideComplex> + '_> {
        match self {
            Self::Monomial(orbit) => Box::new(orbit.offsets(center)),
            Self::Typed(program, point) => {
                let center = BigComplex::from_point(center, point.bits());
                Box::new(
                    ProgramOrbit::new(program, point).filter_map(move |visit| Some((&visit.z? - &center).to_wide())),
                )
            }
        }
    }
}

/// The orbits of any points in one plane, at the precision that a solver asks for. They end only where they are well clear of the set.
pub(crate) enum BigOrbits {
    Monomial { formula: Monomial, julia: Option<Point>, bailout: Bailout },
    Typed(Box<Program>),
}

impl BigOrbits {
    pub fn new(problem: &Problem) -> Result<Self> {
        /// A solver's trials go beyond the usual circle, which points such as −2 touch.
        const LEAST_RADIUS: f64 = 64.0;
        if let Some(formula) = problem.formula.monomial().cloned() {
            let bailout = Bailout::new(problem.bailout.radius.max(LEAST_RADIUS));
            return Ok(Self::Monomial { formula, julia: problem.julia.clone(), bailout });
        }
        let mut program = problem.program()?;
        // An orbit that stands still has not ended for this purpose.
        program.steps.iter_mut().for_each(|step| step.tests.truncate(1));
        Ok(Self::Typed(program.into()))
    }

    /// Whether z decides all that follows it.
    pub fn have_one_variable(&self) -> bool {
        !matches!(self, Self::Typed(program) if program.variables() > 1)
    }

    /// z(0), z(1) and so on.
    pub fn of(&self, point: &Point, bits: usize) -> Box<dyn Iterator<Item = BigComplex>> {
        match self {
            Self::Monomial { formula, julia, bailout } => {
                let orbit = MonomialOrbit { formula, point, julia: julia.as_ref(), bailout: bailout.clone(), bits };
                Box::new(orbit.big_values())
            }
            Self::Typed(program) => {
                Box::new(ProgramOrbit::new(program, &BigComplex::from_point(point, bits)).map_while(|visit| visit.z))
            }
        }
    }
}

/// How fast an orbit grows its errors is not known beforehand. So the bits are doubled until that changes nothing.
fn bits_for(program: &Program, point: &Point, limit: u64) -> usize {
    const COMPARED_STEPS: u64 = 2048;
    const MOST_DOUBLINGS: usize = 5;
    let mut bits = 4 * point.re.places().max(point.im.places()) as usize + 128;
    let last = |bits: usize| {
        let orbit = ProgramOrbit::new(program, &BigComplex::from_point(point, bits));
        (0..=limit.min(COMPARED_STEPS))
            .zip(orbit)
            .last()
            .map(|(n, visit)| (n, visit.z.map(|z| z.with_bits(48).to_wide().to_complex())))
    };
    let mut coarser = last(bits);
    for _ in 0..MOST_DOUBLINGS {
        bits *= 2;
        if std::mem::replace(&mut coarser, last(bits)) == coarser {
            break;
        }
    }
    bits
}
