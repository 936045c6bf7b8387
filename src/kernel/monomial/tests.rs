//! Both kernels, on every instruction set, against plain iteration.

use proptest::prelude::*;

use super::direct::InsideProofs;
use super::dispatch::Method;
use super::engine::MonomialEngine;
use super::exact_orbit::MonomialOrbit;
use super::family::{General, Quadratic};
use super::nucleus::NucleusSolver;
use super::perturbation::{Perturbable, Perturbation};
use super::{Problem, converge, prepare};
use crate::formula::{Bailout, Monomial};
use crate::kernel::*;
use crate::number::{Complex, Matrix, Point, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::simd::Isa;
use crate::testing::{any_formula, count_in_big_numbers, seeded};

const SIDE: usize = 24;
const OF_ESCAPES: Channels = Channels::COMMON.without(Channel::Cycle);

fn textures_for(channels: Channels) -> Vec<Texture> {
    if channels.need_every_step() { Texture::USUAL.into() } else { vec![] }
}

fn problem(center: &str, julia: Option<&str>, spacing: Wide) -> Problem {
    let julia = julia.map(|c| c.parse().unwrap());
    Problem {
        formula: Monomial::default(),
        center: center.parse().unwrap(),
        bailout: Bailout::usual(julia.as_ref()),
        julia,
        spacing,
        radius: SIDE as f64,
        heights: Matrix::IDENTITY.then(|axis| axis * SIDE as f64),
        size: (SIDE as u32, SIDE as u32),
        proximity: 0.01,
        channels: Channels::COUNTS,
        textures: vec![],
        target: None,
        mapping: Mapping::Flat,
        shortcuts: Shortcuts::ALL,
    }
}

fn offset(index: usize) -> Complex {
    Complex::new((index % SIDE) as f64 - 11.5, (index / SIDE) as f64 - 11.5)
}

fn field(problem: &Problem, limit: u64, isa: Isa) -> Field {
    field_by(&*engine(problem, limit, isa, false), problem.channels)
}

/// The usual one, unless it is to be `perturbed` whether or not the view needs that.
fn engine(problem: &Problem, limit: u64, isa: Isa, is_perturbed: bool) -> Box<dyn Engine> {
    fn of<F: InsideProofs + Perturbable + NucleusSolver>(
        family: F,
        problem: &Problem,
        limit: u64,
        isa: Isa,
        is_perturbed: bool,
    ) -> Box<dyn Engine> {
        let control = &Control::default();
        let mut engine = MonomialEngine::new(family, problem.clone(), Some(limit), None, control).unwrap();
        engine.isa = isa;
        if is_perturbed {
            engine.method = Method::Perturbation(Box::new(Perturbation::new(problem, limit, None, control).unwrap()));
        }
        Box::new(engine)
    }
    if problem.formula == Monomial::default() {
        of(Quadratic, problem, limit, isa, is_perturbed)
    } else {
        of(General, problem, limit, isa, is_perturbed)
    }
}

fn field_by(engine: &dyn Engine, channels: Channels) -> Field {
    let mut samples = Samples::default();
    let mut field = Field::default();
    // Not a whole number of vectors.
    (0..SIDE * SIDE - 3).for_each(|index| samples.push(offset(index)));
    engine.evaluate(&samples, channels, engine.limit(), &mut field, &Control::default()).unwrap();
    field
}

fn counts(problem: &Problem, limit: u64, isa: Isa) -> Vec<i64> {
    field(problem, limit, isa).count.iter().map(|&count| (count as i64).max(-1)).collect()
}

/// The textbook loop, rounded as the instruction set rounds.
fn scalar_count(problem: &Problem, offset: Complex, limit: u64, fused: bool) -> i64 {
    // `f64::mul_add` calls the system's, and mingw's rounds twice.
    let mul_add = |a: f64, b: f64, c: f64| if fused { libm::fma(a, b, c) } else { a * b + c };
    let center = problem.center.to_complex();
    let spacing = problem.spacing.to_f64();
    let point = Complex::new(mul_add(offset.re, spacing, center.re), mul_add(offset.im, spacing, center.im));
    let (mut z, c) = problem.julia.as_ref().map_or((Complex::ZERO, point), |c| (point, c.to_complex()));
    for n in 0..=limit {
        if mul_add(z.re, z.re, z.im * z.im) > problem.bailout.radius.powi(2) {
            return n as i64;
        }
        z = Complex::new(mul_add(-z.im, z.im, mul_add(z.re, z.re, c.re)), mul_add(z.re + z.re, z.im, c.im));
    }
    -1
}

fn point(problem: &Problem, offset: Complex) -> Point {
    problem.center.moved(WideComplex::from(problem.spacing) * offset, 12 - problem.spacing.log10() as i64)
}

fn exact_count(problem: &Problem, offset: Complex, limit: u64) -> i64 {
    count_in_big_numbers(&problem.with_formula(problem.formula.clone().into()), &point(problem, offset), limit)
}

/// Holds every `stride`th sample to the accuracy promise, and returns how many had their very own count.
fn check_exact(problem: &Problem, limit: u64, stride: usize) -> usize {
    let all: Vec<_> = Isa::available().into_iter().map(|isa| counts(problem, limit, isa)).collect();
    let is_exact = |&index: &usize| {
        let exact = exact_count(problem, offset(index), limit);
        if all.iter().all(|counts| counts[index] == exact) {
            return true;
        }
        let nearby = |k: u32| offset(index) + Complex::from_polar(f64::from(k + 1) / 8.0 / 256.0, f64::from(k) * 2.4);
        let varies = (0..8).any(|k| exact_count(problem, nearby(k), limit) != exact);
        assert!(
            varies,
            "sample {index} of {} at {:?}: {} is not {exact}",
            problem.center, problem.spacing, all[0][index]
        );
        false
    };
    (0..SIDE * SIDE - 3).step_by(stride).filter(is_exact).count()
}

/// Zooms toward the boundary by way of samples with high counts, which `choices` pick.
fn descend(mut problem: Problem, choices: &[usize], limit: u64) -> Problem {
    for choice in choices {
        let mut escaped: Vec<_> = counts(&problem, limit, Isa::preferred())
            .into_iter()
            .zip(0..)
            .filter(|&(count, _)| (0..limit as i64 / 2).contains(&count))
            .collect();
        escaped.sort_unstable_by(|a, b| b.cmp(a));
        let Some(&(_, index)) = escaped.get(*choice) else { break };
        problem.center = point(&problem, offset(index));
        problem.spacing = problem.spacing / 5.0;
    }
    problem
}

const JULIAS: [Option<&str>; 6] =
    [None, None, None, Some("-0.8,0.156"), Some("-0.123,0.745"), Some("-1.7548776,0.001")];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_level_matches_the_scalar_loop(
        julia in prop::sample::select(&JULIAS[..]),
        choices in prop::collection::vec(0..20usize, 0..7),
        limit in prop_oneof![1..70u64, 1000..3000u64],
        bailout in prop::sample::select(&[2.0, 2.0, 0.9, 1.7, 3.5, 1e20][..]),
        channels in prop::sample::select(&[Channels::COUNTS, Channels::DISTANCE, OF_ESCAPES][..]),
    ) {
        let problem = Problem { bailout: Bailout::new(bailout), channels, textures: textures_for(channels), ..descend(problem("-0.5,0.01", julia, 0.17.into()), &choices, 2000) };
        for isa in Isa::available() {
            let scalar = |index| scalar_count(&problem, offset(index), limit, isa.has_fused_multiply_add());
            prop_assert_eq!(counts(&problem, limit, isa), (0..SIDE * SIDE - 3).map(scalar).collect::<Vec<_>>(), "{}", isa.name());
        }
    }

    #[test]
    fn deep_views_match_big_numbers(
        julia in prop::sample::select(&JULIAS[..]),
        choices in prop::collection::vec(0..4usize, 14..70),
        bailout in prop::sample::select(&[2.0, 2.0, 2.0, 1.9, 1e6][..]),
        channels in prop::sample::select(&[Channels::COUNTS, Channels::DISTANCE, OF_ESCAPES][..]),
    ) {
        let problem = Problem { bailout: Bailout::new(bailout), channels, textures: textures_for(channels), ..descend(problem("-0.5,0.01", julia, 0.1.into()), &choices, 4000) };
        prop_assert!(check_exact(&problem, 4000, 29) >= 10, "of 20");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn both_kernels_agree_on_every_value_of_any_formula(
        formula in any_formula(),
        julia in prop::sample::select(&[None, None, Some("0.3,0.5"), Some("-0.9,-0.2")][..]),
        choices in prop::collection::vec(10..40usize, 3..6),
        bailout in prop::sample::select(&[2.0, 2.0, 1e3][..]),
    ) {
        let whole = Problem { formula, bailout: Bailout::new(bailout), ..problem("0.01234567,0.02718281", julia, 0.15.into()) };
        let problem = Problem { channels: OF_ESCAPES, textures: Texture::USUAL.into(), ..descend(whole, &choices, 200) };
        for isa in Isa::available() {
            let mut usual = field(&problem, 200, isa);
            let mut perturbation = field_by(&*engine(&problem, 200, isa, true), problem.channels);
            let clear_of_the_set = |&index: &usize| usual.distance_at(index) > 0.05;
            let stable: Vec<_> = (0..usual.len()).filter(|&index| usual.count[index] >= 0.0).filter(clear_of_the_set).collect();
            for (one, other) in usual.columns_mut().zip(perturbation.columns_mut()).filter(|(column, _)| !column.is_empty()) {
                let differs = |&&index: &&usize| (one[index] - other[index]).abs() > 1e-2 * one[index].abs().max(1.0);
                let differing: Vec<_> = stable.iter().filter(differs).map(|&index| (index, one[index], other[index])).collect();
                prop_assert!(differing.len() <= 5, "{} at {}: {:?}", isa.name(), problem.center, differing);
            }
        }
    }
}

#[test]
fn tiles_take_their_samples_well_beyond_the_approximation_of_the_view() {
    // Up to the end of f64. Beyond it there are patches.
    for spacing in [4e-10, 4e-11] {
        let problem =
            Problem { radius: 1100.0, ..problem("-0.7436438870371587,0.131825904205312", None, spacing.into()) };
        let mut engine = MonomialEngine::new(Quadratic, problem, Some(30_000), None, &Control::default()).unwrap();
        engine.expect_every_pixel();
        let simd = fearless_simd::Level::baseline();
        let offset = Complex::new(500.0, -300.0);
        let tiles = engine.tiles.unwrap();
        let extra_steps = fearless_simd::dispatch!(simd, simd => tiles.evaluate(simd, lanes::Complexes::splat(simd, offset)).extra_steps[0]);
        assert!(extra_steps > 30.0, "{spacing}: {extra_steps}");
    }
}

#[test]
fn the_orbit_of_one_minus_i_is_the_known_one() {
    let orbit_by = |name: &str| {
        let formula = &Monomial::new(name, 2).unwrap();
        let point = &"1,-1".parse().unwrap();
        let orbit = MonomialOrbit { formula, point, julia: None, bailout: Bailout::new(50.0), bits: 64 };
        orbit.values().map(|([re, im], _)| (re.to_f64(), im.to_f64())).collect::<Vec<_>>()
    };
    assert_eq!(orbit_by("mandelbrot"), [(0.0, 0.0), (1.0, -1.0), (1.0, -3.0), (-7.0, -7.0), (1.0, 97.0)]);
    assert_eq!(orbit_by("celtic"), [(0.0, 0.0), (1.0, -1.0), (1.0, -3.0), (9.0, -7.0), (33.0, -127.0)]);
}

/// The cycle that i falls into has the multiplier 4 + 4i, whose eighth power is 2²⁰.
#[test]
fn the_view_of_i_repeats_sixteen_counts_higher() {
    for depth in [30, 60, 490, 1010, 1060, 5000, 50_000] {
        let [outer, inner] = [depth, depth + 20]
            .map(|depth| counts(&problem("0,1", None, Wide::new(1.0, -depth)), 50_000, Isa::preferred()));
        let same = outer.iter().zip(&inner).filter(|&(outer, inner)| *outer > 0 && outer + 16 == *inner).count();
        assert!(same >= outer.len() - 2, "{same} at 2^-{depth}");
    }
}

#[test]
fn orbits_that_graze_the_circle_are_counted_exactly() {
    for (center, julia, depth) in [
        ("-2,0", None, 100),
        ("-2,0", None, 1200),
        ("-1.99999999999999999999999999,0", None, 90),
        ("2,0", Some("-2,0"), 200),
    ] {
        assert!(check_exact(&problem(center, julia, Wide::new(1.0, -depth)), 1000, 7) > 70, "{center}");
    }
}

#[test]
fn a_slow_escape_is_not_taken_for_a_cycle() {
    // At ε above the neck between the cardioid and the first bulb, an orbit takes π/ε steps.
    for (center, depth, expected) in [("-0.75,1e-4", 39, 31_416), ("-0.75,1e-5", 60, 314_159)] {
        let counts = counts(&problem(center, None, Wide::new(1.0, -depth)), 1_000_000, Isa::preferred());
        assert!(counts.iter().all(|count| count.abs_diff(expected) < 4), "{center}: {counts:?}");
    }
}

/// Beside the edges of bulbs and minibrots, where orbits close slowly and others leave late.
#[test]
fn a_proof_of_attraction_agrees_with_plain_iteration() {
    for (center, spacing) in [
        ("-0.7436438,0.1318259", 4e-5),
        ("-0.125,0.6495", 2e-3),
        ("-1.7499,0", 1e-4),
        ("-1.401,0.0001", 2e-4),
        ("0.26,0.002", 5e-4),
    ] {
        let problem = problem(center, None, spacing.into());
        for isa in Isa::available() {
            let scalar = |index| scalar_count(&problem, offset(index), 60_000, isa.has_fused_multiply_add());
            assert_eq!(counts(&problem, 60_000, isa), (0..SIDE * SIDE - 3).map(scalar).collect::<Vec<_>>(), "{center}");
        }
    }
}

#[test]
fn a_view_on_a_borrowed_orbit_has_its_own_counts() {
    for julia in [None, Some("-0.8,0.156")] {
        let own = descend(problem("-0.5,0.01", julia, 0.1.into()), &[1; 30], 4000);
        let lender = prepare(own.clone(), Some(4000), &Control::default()).unwrap();
        let near =
            Problem { center: point(&own, Complex::new(70.3, -41.0)), spacing: own.spacing * 0.7, ..own.clone() };
        let loan = lender.lend(&near.with_formula(near.formula.clone().into()), Reach::EXACT).unwrap();
        let lent = field_by(&*loan(Some(4000), &Control::default()).unwrap(), near.channels).count;
        let exact = |index: &usize| (lent[*index] as i64).max(-1) == exact_count(&near, offset(*index), 4000);
        assert!((0..560).step_by(7).filter(exact).count() >= 78, "of 80");

        let far = Problem { center: point(&own, Complex::new(1e4, 0.0)), ..own.clone() };
        let deeper = Problem { spacing: own.spacing / 1e40, ..own };
        for other in [far, deeper] {
            assert!(lender.lend(&other.with_formula(other.formula.clone().into()), Reach::EXACT).is_none());
        }
    }
}

/// In f64 the constant is off by a millionth of its distance from the cusp, and the counts by as much.
#[test]
fn a_julia_constant_beside_the_cusp_keeps_its_digits() {
    let problem = problem("0.1,0.2", Some("0.25000000002,0"), 0.001.into());
    assert_eq!(check_exact(&problem, 3_000_000, 101), 6);
}

#[test]
fn the_inside_is_proved_long_before_the_limit() {
    let seed = "-1.99999999999999999999,0".parse().unwrap();
    let nucleus = converge(&Monomial::default(), &seed, 35, 1e-20.into(), &Control::default()).unwrap().unwrap();
    let center = nucleus.point.to_string();
    let size = nucleus.scale.abs();
    assert!(size.log10() < -38.0);
    for problem in [
        problem(&center, None, size / 9.0),
        problem(&center, None, size / 1e30),
        problem("0,0", Some(&center), 1e-22.into()),
    ] {
        let field = field(&problem, 1_000_000_000_000_000, Isa::preferred());
        assert!(field.count.iter().filter(|&&count| count == INSIDE).count() > 80 && !field.count.contains(&UNDECIDED));
        assert!(check_exact(&problem, 3000, 23) > 20);
    }
}

#[test]
fn smooth_counts_and_distances_agree_across_the_change_of_kernel() {
    let with = |spacing: f64| {
        let problem =
            Problem { channels: OF_ESCAPES, textures: Texture::USUAL.into(), ..problem("0,1", None, spacing.into()) };
        field(&problem, 1000, Isa::preferred())
    };
    let mut direct = with(2f64.powi(-39));
    let mut perturbation = with(2f64.powi(-39) * (1.0 - 1e-9));
    for (one, other) in direct.columns_mut().zip(perturbation.columns_mut()).filter(|(column, _)| !column.is_empty()) {
        let close = one.iter().zip(&*other).filter(|&(a, b)| (a - b).abs() < 2e-3).count();
        assert!(close > one.len() * 95 / 100, "{close}");
    }
}

/// The Julia set of zero is the unit disc for every formula without a factor. Its potential is ln |z|, and the estimate
/// of the distance is |z|·ln |z|.
#[test]
fn the_disc_has_its_known_smooth_count_and_distance() {
    for (text, mean_degree) in
        [("mandelbrot", 2.0), ("celtic", 2.0), ("conj(z)^3+c", 3.0), ("z^64+c", 64.0), ("abs(z)^2+c; -z^8+c", 4.0)]
    {
        let formula = Monomial::new(text, 2).unwrap();
        let problem = Problem { formula, channels: Channels::DISTANCE, ..problem("0,0", Some("0,0"), 0.125.into()) };
        let field = field(&problem, 1000, Isa::preferred());
        for (index, z) in (0..field.len()).map(|index| (index, offset(index) * 0.125)).filter(|(_, z)| z.norm() > 1.0) {
            assert!((field.smooth[index] - (1.0 - z.norm().log2().log(mean_degree))).abs() < 1e-5, "{text}");
            let distance = Complex::new(field[Channel::DistanceX][index], field[Channel::DistanceY][index]) * 0.125;
            assert!((distance - z * z.norm().ln()).norm() < 1e-6, "{text}");
        }
    }
}
