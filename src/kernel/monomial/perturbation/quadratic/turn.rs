//! One turn of a reference orbit around a minibrot, as a polynomial.
//!
//! After a pass near zero the orbit is at c + w, with w = Z². For a fixed c, z at the end of the minibrot's period is an entire
//! function F(w). Where w is small, a few dozen terms give F to thousands of bits, in place of thousands of steps.
//!
//! The terms come from orbits, which are quicker than arithmetic on series: F is computed at w = 0, h, 2h, …, and by Newton's
//! forward differences, with u = w/h,
//!
//! ```text
//! F(w) = Δ⁰ + u·(Δ¹ + (u − 1)/2·(Δ² + (u − 2)/3·(Δ³ + …)))
//! ```
//!
//! The steps within the turn are only needed in f64. There they are linear in w.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use crate::formula::Bailout;
use crate::kernel::bignum::fixed::Fixed;
use crate::kernel::bignum::square::SquareOrbit;
use crate::kernel::monomial::perturbation::reference::EDGE;
use crate::number::{Complex, Point, Wide, WideComplex};
use crate::system::parallel;

pub(super) const MOST_TERMS: usize = 96;
/// The largest |u|. The weight of Δᵏ is then under the binomial coefficient (16 + k over 16), which is under 2^`WEIGHT_BITS`.
const MOST_ARGUMENT: f64 = 16.0;
const WEIGHT_BITS: usize = 64;
/// The most that w may move the steps within a turn, as a share of each and summed over them. Its square is the last bit of f64.
const MOST_CHANGE: f64 = 1.0 / (1 << 26) as f64;

/// Which polynomial to make.
#[derive(Clone, Copy)]
pub(super) struct TurnPlan {
    pub period: usize,
    /// log₂ h.
    pub unit: i64,
    pub terms: usize,
}

/// The orbit that it is for.
#[derive(Clone)]
pub(super) struct TurnConstant {
    pub c: Point,
    pub bailout: Bailout,
    /// The highest precision of any step.
    pub most_bits: usize,
}

pub(super) struct Turn {
    plan: TurnPlan,
    /// Δ⁰, Δ¹, … and c, with so many `bits` after the point.
    differences: Vec<Fixed>,
    c: Fixed,
    bits: usize,
    /// For each step from the first to the one before the last: z at w = 0, and what u = 1 adds to its mantissa.
    steps: Vec<(WideComplex, Complex)>,
    /// The largest |u| for which those are exact. Zero if one of them is too close to the bailout circle.
    most_argument: f64,
    /// The derivatives of F by w, and by c at a fixed z(1).
    pub slope: WideComplex,
    pub by_c: WideComplex,
}

fn bit_len([re, im]: &Fixed) -> usize {
    re.bit_len().max(im.bit_len())
}

/// In three products.
fn product([a, b]: &Fixed, [c, d]: &Fixed) -> Fixed {
    let shared = c * (a + b);
    [&shared - b * (c + d), shared + a * (d - c)]
}

impl Turn {
    pub fn new(plan: TurnPlan, TurnConstant { c, bailout, most_bits }: &TurnConstant) -> Self {
        // Each difference may double the errors of the orbits.
        let bits = most_bits + plan.terms + WEIGHT_BITS;
        let at_zero = SquareOrbit::of(c, Some(c), bailout, bits);
        let c = at_zero.exact(bits);
        let start_of = |node: usize| {
            let mut orbit = at_zero.clone();
            orbit.set([&c[0] + (IBig::from(node) << (bits as i64 + plan.unit) as usize), c[1].clone()], bits);
            orbit
        };
        let end_of = |node: usize| {
            let mut orbit = start_of(node);
            (1..plan.period).for_each(|_| orbit.step(bits));
            orbit.exact(bits)
        };
        let mut differences = parallel::map(0..plan.terms, end_of);
        for order in 1..plan.terms {
            for node in (order..plan.terms).rev() {
                let before = differences[node - 1].clone();
                differences[node].iter_mut().zip(before).for_each(|(part, before)| *part -= before);
            }
        }
        let slope = WideComplex::ONE;
        let by_c = WideComplex::ZERO;
        let mut turn = Self { plan, differences, c, bits, steps: vec![], most_argument: MOST_ARGUMENT, slope, by_c };
        turn.record_steps(at_zero, bailout.radius.powi(2));
        turn
    }

    /// `orbit` is at z(1), for w = 0.
    fn record_steps(&mut self, mut orbit: SquareOrbit, bailout_squared: f64) {
        /// A change that f64 would not show. It is kept as zero, since subnormal numbers are slow.
        const NEGLIGIBLE: f64 = 1e-30;
        let unit = Wide::new(1.0, self.plan.unit);
        let mut total_change = 0.0;
        for _ in 1..self.plan.period {
            let z = orbit.value();
            let change = (self.slope * unit / z).to_complex();
            total_change += change.norm();
            if z.to_complex().norm_sqr() > (1.0 - 2.0 * EDGE) * bailout_squared {
                self.most_argument = 0.0;
            }
            self.steps.push((z, if change.l1_norm() < NEGLIGIBLE { Complex::ZERO } else { z.mantissa * change }));
            self.slope = self.slope * z.doubled();
            self.by_c = self.by_c * z.doubled() + WideComplex::ONE;
            orbit.step(self.bits);
        }
        self.most_argument = self.most_argument.min(MOST_CHANGE / total_change);
    }

    /// u, for a pass at `z`.
    pub fn argument(&self, z: WideComplex) -> WideComplex {
        z * z * Wide::new(1.0, -self.plan.unit)
    }

    /// Step `number` of the turn with this `argument`, from 0 for z(1). `None` after the last that it has.
    #[inline(always)]
    pub fn step(&self, number: usize, argument: Complex) -> Option<WideComplex> {
        let &(z, change) = self.steps.get(number)?;
        Some(WideComplex::new(z.mantissa + change * argument, z.exponent))
    }

    /// How many terms give F to `bits` bits at this `argument`, if it has enough. The next two must be too small to count.
    pub fn terms_for(&self, argument: WideComplex, bits: usize) -> Option<usize> {
        let u = argument.to_complex();
        if u.norm() >= self.most_argument {
            return None;
        }
        let mut log_weight = argument.abs().log2();
        let mut was_negligible = false;
        for (order, difference) in self.differences.iter().enumerate().skip(1) {
            let is_negligible = bit_len(difference) as f64 + log_weight < self.bits as f64 - bits as f64 - 2.0;
            if is_negligible && was_negligible {
                return Some(order - 1);
            }
            was_negligible = is_negligible;
            // Beside a node the later terms are as large as anywhere, or they would hide that the series is too short.
            log_weight += ((u - order as f64).norm().max(0.5) / (order + 1) as f64).log2();
        }
        None
    }

    /// Takes `orbit` from z(1) to the end of the turn, by so many `terms`, good to `bits` bits.
    pub fn finish(&self, orbit: &mut SquareOrbit, terms: usize, bits: usize) {
        /// For the rounding of each product.
        const SPARE_BITS: usize = 8;
        let working_bits = (bits + WEIGHT_BITS + SPARE_BITS).min(self.bits);
        let difference =
            |order: usize| self.differences[order].each_ref().map(|part| part >> (self.bits - working_bits));
        let [re, im] = orbit.exact(self.bits);
        let u = [re - &self.c[0], im - &self.c[1]];
        let bits_of_u = (self.bits as i64 + self.plan.unit) as usize;
        let mut sum = difference(terms - 1);
        for order in (0..terms - 1).rev() {
            // The later terms are short, and need no more digits of u than they have themselves.
            let kept = (bit_len(&sum) + SPARE_BITS).min(bits_of_u);
            let [re, im] = u.each_ref().map(|part| part >> (bits_of_u - kept));
            let [re, im] =
                product(&sum, &[re - (IBig::from(order) << kept), im]).map(|part| (part >> kept) / (order + 1));
            let [own_re, own_im] = difference(order);
            sum = [own_re + re, own_im + im];
        }
        orbit.resize_for(bits);
        orbit.set(sum, working_bits);
    }
}
