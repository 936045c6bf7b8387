//! The nuclei of z² + c.

use dashu_int::IBig;

use super::{Divisors, Nucleus, Prospect, bits_for, places_for};
use crate::formula::Bailout;
use crate::kernel::bignum::square::SquareOrbit;
use crate::number::{Complex, Decimal, Matrix, Point, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;

/// Iterates a whole disc, as z = Z + Z′·e + (at most E) for |e| ≤ `radius`, until z may be zero somewhere in it at a
/// step in `periods`. The bound is E → (2|Z| + 2|Z′|·radius + E)·E + (|Z′|·radius)².
pub(super) fn prospect(
    center: &Point,
    radius: Wide,
    periods: std::ops::RangeInclusive<u64>,
    control: &Control,
) -> Result<Prospect> {
    let mut orbit = SquareOrbit::of(center, None, &Bailout::new(64.0), bits_for(radius));
    let mut z = WideComplex::ZERO;
    let mut derivative = WideComplex::ZERO;
    let mut error = Wide::ZERO;
    let mut contraction = Wide::ONE;
    for period in 1..=*periods.end() {
        let linear = derivative.abs() * radius;
        error = ((z.abs() + linear) * 2.0 + error) * error + linear * linear;
        derivative = derivative * z.doubled() + WideComplex::ONE;
        let linear = derivative.abs() * radius;
        orbit.step(bits_for(linear));
        z = orbit.value();
        let size = z.abs();
        let spread = linear + error;
        let covers_zero = !size.exceeds(spread);
        if size.exceeds(spread + 2.0.into()) {
            break;
        }
        if covers_zero && periods.contains(&period) || size.to_f64().max(spread.to_f64()) > 16.0 {
            let offset = (covers_zero && linear.exceeds(error)).then(|| z / derivative * Wide::from(-1.0));
            return Ok(Prospect::Period { period: period.max(*periods.start()), offset });
        }
        // A disc that has never come near zero and keeps contracting is inside a component, away from its nucleus.
        contraction = contraction * (size + spread) * 2.0;
        if *periods.start() == 1 && contraction.exponent < 2 * radius.exponent.min(0) - 128 {
            break;
        }
        if period % 1024 == 0 {
            control.check()?;
        }
    }
    Ok(Prospect::Nothing)
}

/// One turn of the critical orbit, with the derivatives by c, and by z(1).
struct Turn {
    z: WideComplex,
    exact: [IBig; 2],
    by_c: WideComplex,
    by_z: WideComplex,
    by_c_c: WideComplex,
    by_c_z: WideComplex,
    divisors: Divisors,
}

/// `None` if the orbit escapes.
fn turn(c: &Point, period: u64, bits: usize, control: &Control) -> Result<Option<Turn>> {
    let mut orbit = SquareOrbit::of(c, None, &Bailout::new(64.0), bits);
    orbit.step(bits);
    let one = WideComplex::ONE;
    let zero = WideComplex::ZERO;
    let mut turn = Turn {
        z: orbit.value(),
        exact: [IBig::ZERO, IBig::ZERO],
        by_c: one,
        by_z: one,
        by_c_c: zero,
        by_c_z: zero,
        divisors: Divisors::default(),
    };
    for step in 1..period {
        let Turn { z, by_c, by_z, by_c_c, by_c_z, .. } = turn;
        if z.exponent > 5 {
            return Ok(None);
        }
        if period.is_multiple_of(step) {
            turn.divisors.note(step, z.abs(), by_c.abs());
        }
        turn.by_c_c = (z * by_c_c + by_c * by_c).doubled();
        turn.by_c_z = (z * by_c_z + by_c * by_z).doubled();
        turn.by_c = z.doubled() * by_c + one;
        turn.by_z = z.doubled() * by_z;
        orbit.step(bits);
        turn.z = orbit.value();
        if step % 1024 == 0 {
            control.check()?;
        }
    }
    turn.exact = orbit.exact(bits);
    Ok(Some(turn))
}

/// The component's scale is 1/(∂z/∂c · ∂z/∂z(1)).
pub(super) fn converge(start: &Point, mut period: u64, radius: Wide, control: &Control) -> Result<Option<Nucleus>> {
    const MOST_STEPS: usize = 100;
    let mut c = start.clone();
    let mut bits = bits_for(radius * radius).next_multiple_of(64);
    let mut previous: Option<(Point, [IBig; 2], Wide)> = None;
    for _ in 0..MOST_STEPS {
        let Some(turn) = turn(&c, period, bits, control)?.filter(|turn| turn.by_c != WideComplex::ZERO) else { break };
        let step = turn.z / turn.by_c;
        let moved = step.abs();
        if let Some(lower) = turn.divisors.same_root(moved, radius, bits) {
            period = lower;
            previous = None;
            continue;
        }
        if turn.by_z == WideComplex::ZERO {
            break;
        }
        let scale = WideComplex::ONE / (turn.by_c * turn.by_z);
        let size = if scale.abs().exceeds(radius) { radius } else { scale.abs() };
        if moved.exceeds(radius * 64.0) {
            break;
        }
        let too_coarse = bits < bits_for(size);
        if too_coarse {
            bits = (bits_for(size) + 32).next_multiple_of(64);
            previous = None;
        } else if (size * 2f64.powi(-70)).exceeds(moved) {
            // The second derivatives tell a cardioid from a disc: this is 0 for one and 1 for the other.
            let shape = (turn.by_c_c / turn.by_c.doubled() + turn.by_c_z / turn.by_z) * scale * Complex::new(-1.0, 0.0);
            let point = c.moved(WideComplex::ZERO, 19 - size.log10() as i64);
            return Ok(Some(Nucleus {
                degree: 2.0,
                point,
                period,
                scale,
                distortion: Matrix::IDENTITY,
                is_minibrot: shape.to_complex().re < 0.5,
            }));
        }
        control.progress("Newton's method", (radius.log2() - moved.log2()) / (radius.log2() - size.log2() + 70.0))?;
        // A derivative in f64 gains 50 bits a step at best. Once it is the limit, the last two points give a better one.
        let precise = previous.as_ref().filter(|(.., before)| (*before * 2f64.powi(-36)).exceeds(moved));
        let next =
            precise.and_then(|(before, value, _)| secant([before, &c], [value, &turn.exact], bits, places_for(bits)));
        let next = next.unwrap_or_else(|| c.moved(step * Wide::from(-1.0), places_for(bits)));
        previous = (!too_coarse).then(|| (c.clone(), turn.exact, moved));
        c = next;
    }
    Ok(None)
}

/// Where the line through two points and their values, which have `bits` bits after the point, is zero.
fn secant([before, now]: [&Point; 2], [was, is]: [&[IBig; 2]; 2], bits: usize, places: i64) -> Option<Point> {
    let times = |[a, b]: &[IBig; 2], [c, d]: &[IBig; 2]| [a * c - b * d, a * d + b * c];
    let run = [(&now.re - &before.re).to_fixed(bits), (&now.im - &before.im).to_fixed(bits)];
    let conjugate_rise = [&is[0] - &was[0], &was[1] - &is[1]];
    let norm = IBig::from(conjugate_rise[0].sqr() + conjugate_rise[1].sqr());
    (!norm.is_zero()).then(|| {
        let [re, im] =
            times(&times(is, &run), &conjugate_rise).map(|part| Decimal::from_fixed(&(part / &norm), bits, places));
        Point { re: &now.re - &re, im: &now.im - &im }
    })
}
