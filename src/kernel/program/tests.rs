//! The engine against plain iteration in big numbers.

use proptest::prelude::*;
use proptest::sample::select;

use super::engine::ProgramEngine;
use super::exact_orbit::ProgramOrbit;
use crate::formula::{Bailout, Choices, Formula};
use crate::kernel::{
    Channel, Channels, Cycle, Engine, Field, INSIDE, LAST_Z_BEYOND, Nuclei, Problem, Prospect, Region, Samples,
    Shortcuts,
};
use crate::number::{BigComplex, Complex, Matrix, Point, Wide, WideComplex, WideMatrix};
use crate::system::control::Control;
use crate::system::simd::Isa;
use crate::testing::seeded;

const SIDE: usize = 12;

fn problem(text: &str, start: Option<&str>, center: &str, spacing: f64) -> Problem {
    let formula = Formula::new(text, &Choices { start: start.map(String::from), ..Choices::default() }).unwrap();
    Problem {
        bailout: Bailout::new(formula.typed().and_then(|typed| typed.usual_radius()).unwrap_or(2.0)),
        formula,
        center: center.parse().unwrap(),
        julia: None,
        spacing: spacing.into(),
        radius: SIDE as f64,
        heights: Matrix::IDENTITY.then(|axis| axis * SIDE as f64),
        size: (SIDE as u32, SIDE as u32),
        proximity: 0.01,
        channels: Channels::COUNTS,
        textures: vec![],
        target: None,
        mapping: crate::kernel::Mapping::Flat,
        shortcuts: Shortcuts::ALL,
    }
}

fn offset(index: usize) -> Complex {
    Complex::new((index % SIDE) as f64 - 5.5, (index / SIDE) as f64 - 5.5)
}

fn field_at(problem: &Problem, offsets: impl Iterator<Item = Complex>, limit: u64, isa: Isa) -> Field {
    let control = &Control::default();
    let mut samples = Samples::default();
    let mut field = Field::default();
    offsets.for_each(|offset| samples.push(offset));
    let mut engine = ProgramEngine::new(problem, Some(limit), control).unwrap();
    engine.isa = isa;
    engine.evaluate(&samples, problem.channels, limit, &mut field, control).unwrap();
    field
}

fn field(problem: &Problem, limit: u64) -> Field {
    field_at(problem, (0..SIDE * SIDE).map(offset), limit, Isa::preferred())
}

fn point_at(problem: &Problem, offset: Complex) -> Point {
    problem.center.moved(WideComplex::from(problem.spacing) * offset, 20 - problem.spacing.log10() as i64)
}

fn true_count(problem: &Problem, offset: Complex, limit: u64) -> f64 {
    let program = problem.program().unwrap();
    let bits = 3 * problem.spacing.exponent.min(0).unsigned_abs() as usize + 192;
    let mut orbit =
        (0..=limit).zip(ProgramOrbit::new(&program, &BigComplex::from_point(&point_at(problem, offset), bits)));
    orbit.find(|(_, visit)| visit.ending.is_some()).map_or(INSIDE, |(n, _)| n as f64)
}

/// Every `stride`-th sample must have the true count, unless that changes within 1/256 pixel. Returns how many counts there are.
fn assert_exact(problem: &Problem, limit: u64, stride: usize, isa: Isa) -> usize {
    let counts = field_at(problem, (0..SIDE * SIDE).map(offset), limit, isa).count;
    for index in (0..SIDE * SIDE).step_by(stride) {
        let truth = true_count(problem, offset(index), limit);
        let beside = |k: u8| offset(index) + Complex::from_polar(f64::from(k).sqrt() / 1024.0, 2.4 * f64::from(k));
        let is_right =
            counts[index].max(INSIDE) == truth || (1..=16).any(|k| true_count(problem, beside(k), limit) != truth);
        assert!(
            is_right,
            "{:?} at {}, sample {index}: {}, not {truth}",
            problem.formula, problem.center, counts[index]
        );
    }
    counts.iter().map(|&count| count as i64).collect::<std::collections::BTreeSet<_>>().len()
}

/// Closes in on the edge between two counts, by so many powers of 4. With `to_the_highest`, that is the edge of the highest.
fn descended(mut problem: Problem, steps: usize, limit: u64, to_the_highest: bool) -> Problem {
    for _ in 0..steps {
        let counts = field(&problem, limit).count;
        let is_at_an_edge =
            |&index: &usize| index % SIDE > 0 && counts[index] >= 0.0 && counts[index] != counts[index - 1];
        let merit =
            |&index: &usize| ((if to_the_highest { counts[index] } else { 0.0 } - offset(index).norm()) * 100.0) as i64;
        let Some(best) = (0..SIDE * SIDE).filter(is_at_an_edge).max_by_key(merit) else { break };
        problem.center = point_at(&problem, offset(best) - 0.5);
        problem.spacing = problem.spacing / 4.0;
    }
    problem
}

/// An expression in z, c and prev.
fn any_expression() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![6 => Just("z"), 1 => Just("c"), 1 => select(&["prev", "0.7", "(0.3-0.4i)", "pi"][..])];
    let functions = [
        "exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "tanh", "asin", "atan", "conj", "abs", "absim", "re",
        "modulus",
    ];
    leaf.prop_map(String::from).prop_recursive(3, 6, 2, move |part| {
        prop_oneof![
            4 => (select(functions.to_vec()), part.clone()).prop_map(|(function, part)| format!("{function}({part})")),
            3 => (part.clone(), select(&["2", "3", "-1", "-2", "1.5", "2.3", "c"][..])).prop_map(|(part, power)| format!("({part})^{power}")),
            5 => (part.clone(), select(&["+", "-", "*", "/"][..]), part).prop_map(|(a, sign, b)| format!("({a}){sign}({b})")),
        ]
    })
}

fn any_problem() -> impl Strategy<Value = Problem> {
    let step = (any_expression(), select(&["z^2 + c + 0.3*(@)", "z*(@) + c", "c*(@) - z^3", "z^2 + c; @ + c"][..]));
    let julia = prop_oneof![3 => Just(None), 1 => Just(Some("-0.4,0.55"))];
    (step, select(&["0.31+0.2i", "c"][..]), julia, any::<bool>()).prop_filter_map(
        "a formula",
        |((part, frame), start, julia, converges)| {
            let choices =
                Choices { start: Some(start.into()), converge: Some(converges.then_some(1e-6)), ..Choices::default() };
            let formula = Formula::new(&frame.replace('@', &part), &choices).ok()?;
            let julia = julia.map(|c| c.parse().unwrap());
            formula.typed()?.program(julia.as_ref(), &Bailout::new(20.0)).ok()?;
            Some(Problem {
                formula,
                julia,
                bailout: Bailout::new(20.0),
                ..problem("c*sin(z)", None, "0.013,0.021", 0.3)
            })
        },
    )
}

impl std::fmt::Debug for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}, Julia {:?}", self.formula, self.julia.as_ref().map(Point::to_string))
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(60) })]

    #[test]
    fn any_formula_is_exact_at_any_depth(
        problem in any_problem(),
        steps in prop_oneof![0..12usize, 12..60usize],
        to_the_highest: bool,
        isa in select(Isa::available()),
    ) {
        assert_exact(&descended(problem, steps, 150, to_the_highest), 150, 13, isa);
    }
}

/// The frame of the minibrot of lowest period within `radius` of the centre, and its period.
fn minibrot(problem: Problem, radius: Wide) -> (Problem, u64) {
    let control = &Control::default();
    let nuclei = Nuclei::new(&problem.formula, &problem.bailout).unwrap();
    let region = Region { center: problem.center.clone(), axes: WideMatrix::IDENTITY * radius, radius };
    let Prospect::Period { period, offset } = nuclei.prospect(&region, 1..=5000, control).unwrap() else {
        panic!("no period")
    };
    let start = problem.center.moved(offset.unwrap_or_default(), 20 - radius.log10() as i64);
    let nucleus = nuclei.converge(&start, period, radius, control).unwrap().unwrap();
    assert!(nucleus.is_minibrot);
    (Problem { center: nucleus.point, spacing: nucleus.scale.abs() * 0.3, ..problem }, nucleus.period)
}

/// Both are z^d + c + a constant, about z = 1, and so have the Misiurewicz points of those. Every term cancels beside a minibrot.
#[test]
fn a_sum_that_cancels_at_its_critical_point_keeps_its_minibrots() {
    for (text, center, digits) in
        [("z^2 - 2z + 2 + c", "0,1", 20), ("z^2 - 2z + 2 + c", "0,1", 170), ("z^3 - 3z^2 + 3z + c", "0,1", 0)]
    {
        let center = if digits == 0 {
            "0.3406250193166066401943942440378308889772,1.2712298784187062391356129910210649767284"
        } else {
            center
        };
        let radius = Wide::from(10f64.powi(-digits.max(20)));
        let (mut frame, period) = minibrot(problem(text, Some("1"), center, 1.0), radius);
        frame.channels = Channels::COUNTS.with(Channel::Cycle);
        assert!(assert_exact(&frame, 12 * period, 7, Isa::preferred()) > 10, "{text}");
        let middle = field_at(&frame, [Complex::new(0.1, 0.05)].into_iter(), 200 * period, Isa::preferred());
        assert_eq!(
            (middle.count[0], Cycle::unpacked(middle[Channel::Cycle][0]).period),
            (INSIDE, period as f64),
            "{text}"
        );
    }
}

#[test]
fn deep_views_on_a_pole_a_cut_a_fold_and_a_circle_are_exact() {
    for (text, start, center, spacing) in [
        ("newton(z^3 - 1)", None, "0", 1e-30),
        ("z^2 + c + 1e-30/(z - c - 1e-40)", Some("0"), "0.5", 1e-60),
        ("z^2.5 + c", Some("c"), "-0.9", 1e-200),
        ("z^2 + 0.3*log(z) + c", Some("c"), "-1.3", 1e-25),
        ("abs(z)^2 - 0.3*z + c", Some("c"), "0,-0.9", 1e-40),
        ("z^2 + z + c", Some("c"), "60,80", 1e-150),
        ("z*0^c + c", Some("c"), "1e-31,0.5", 1e-30),
        ("exp(exp(z)) + c", Some("c"), "3.8", 1e-3),
    ] {
        for isa in Isa::available() {
            assert_exact(&problem(text, start, center, spacing), 500, 11, isa);
        }
    }
}

#[test]
fn a_sample_has_the_same_values_in_any_company() {
    let mut deep = descended(problem("z^3 - 0.75z + c", None, "0,0", 0.3), 40, 400, true);
    deep.channels = Channels::COMMON;
    deep.textures = crate::kernel::Texture::USUAL.into();
    let together = field(&deep, 400);
    for index in (0..SIDE * SIDE).step_by(17) {
        let alone = field_at(&deep, [offset(index)].into_iter(), 400, Isa::preferred());
        assert_eq!((alone.count[0], alone.smooth[0]), (together.count[index], together.smooth[index]));
        assert!(Channels::COMMON.iter().all(|channel| alone[channel][0] == together[channel][index]));
        assert!(deep.textures.iter().all(|texture| alone.texture(texture)[0] == together.texture(texture)[index]));
    }
}

/// The multiplier of c·z·(1 − z) is c at the fixed point 0, and 4 + 2c − c² on the cycle of period 2.
#[test]
fn known_cycles_have_their_periods_and_multipliers() {
    for (center, period, multiplier) in [("0.3,0.4", 1.0, 0.5), ("3.2", 2.0, 0.16)] {
        let logistic =
            Problem { channels: Channels::COUNTS.with(Channel::Cycle), ..problem("lambda", None, center, 1e-9) };
        let field = field(&logistic, 10_000);
        let cycle = Cycle::unpacked(field[Channel::Cycle][0]);
        assert!(
            field.count[0] == INSIDE && cycle.period == period && (cycle.multiplier - multiplier).abs() < 1e-4,
            "{cycle:?}"
        );
    }
}

/// A gate is no cycle: z² + z + η crawls past zero for about π/√η steps.
#[test]
fn a_slow_gate_is_not_taken_for_the_inside() {
    let field = field(&problem("z^2 + z + c", None, "1e-8", 1e-15), 100_000);
    assert!(field.count.iter().all(|count| (count - std::f64::consts::PI * 1e4).abs() < 10.0));
}

#[test]
fn the_smooth_count_has_no_step_for_any_kind_of_ending() {
    for (text, center) in
        [("z^5 - z + c", "1.7,0.4"), ("sine", "0.3,3.3"), ("newton", "2,0.3"), ("nova", "-1.2,0.9"), ("magnet", "5,2")]
    {
        let line = (0..4000).map(|k| Complex::new(f64::from(k) / 400.0, 0.0));
        let Field { count, smooth, .. } = field_at(&problem(text, None, center, 0.3), line, 500, Isa::preferred());
        let changes: Vec<_> = (1..count.len()).filter(|&at| count[at] != count[at - 1]).collect();
        assert!(!changes.is_empty(), "{text}");
        assert!(changes.into_iter().all(|at| (smooth[at] - smooth[at - 1]).abs() < 0.1), "{text}");
    }
}

/// The Julia set of z² is the unit circle, from which the estimate at r is r·ln r.
#[test]
fn the_distance_from_the_unit_circle_is_known() {
    let outside = Problem { channels: Channels::DISTANCE, ..problem("z^2", None, "1.00000000000000000000003", 1e-24) };
    let field = field(&outside, 500);
    assert!((0..SIDE * SIDE).all(|index| (field[Channel::DistanceX][index] - 30.0 - offset(index).re).abs() < 1e-3));
}

/// Each is followed down the edge between two counts, which is often that of a branch or of a floor.
#[test]
fn fractints_formulas_are_exact_through_choices_and_floors() {
    for statements in [
        "z = c = pixel : if (real(z) > imag(z)/3), z = z*z + c, else, z = z*z*z - c/2, endif, |z| < 4",
        "z = pixel : z = z*z + pixel - floor(3*z)/7, |z| <= 9",
        "z = pixel, n = 0 : n = n + 1, if (n == 3), n = 0, z = conj(z), endif, z = sqr(z) + pixel, lastsqr < 4",
        "z = pixel : z = log(z), if (imag(z) > 0.7), z = z + flip(2*pi), endif, z = exp(2.3*z) + pixel, |z| < 100",
        "z = pixel : old = z, z = z - (z^3 - 1)/(3*z*z), |z - old| > 0.0001 || real(z) > 5",
    ] {
        for to_the_highest in [false, true] {
            let mut view = problem(&format!("Test {{ {statements} }}"), None, "0.013,0.021", 0.3);
            for steps in [0, 18, 14, 45] {
                view = descended(view, steps, 200, to_the_highest);
                assert!(assert_exact(&view, 200, 13, Isa::preferred()) > 1, "{statements}");
            }
        }
    }
}

/// The first two have no digits left in f64, and the others overflow it on the way.
#[test]
fn orbits_that_f64_cannot_hold_are_exact() {
    for statements in [
        "z = pixel : a = z^3.1 + sin(z)/7 - sqrt(z + 9), z = z - a/(3.1*z^2.1 + cos(z)/7 - 0.5/sqrt(z + 9)), |a| > 10^(-44)",
        "z = pixel : z = 1e17*(sinh(z)^2.00000000000000001 - sinh(z)^2) + pixel + floor(z + 1e19) - 1e19, |z| < 9",
        "z = pixel : z = z*z/(z^(-900) + 1.5) + pixel, |z| < 100",
        "z = pixel : w = z^1200, z = z*z*(w + 1)/(w + 2) + pixel, |z| < 100",
    ] {
        for isa in Isa::available() {
            let view = problem(&format!("Test {{ {statements} }}"), None, "0.013,0.021", 0.2);
            assert!(assert_exact(&view, 60, 5, isa) > 3, "{statements}");
        }
    }
}

#[test]
fn a_high_power_is_exact_beside_its_critical_point() {
    let view = descended(problem("z^300 - 300z + 299 + c", Some("1"), "1", 5e-6), 20, 300, true);
    assert!(assert_exact(&view, 300, 13, Isa::preferred()) > 1);
}

/// Such a sample is doubted until it has a reference of its own, and that ends before the machine takes the step.
#[test]
fn an_orbit_that_lands_exactly_on_a_pole_has_a_count_and_a_last_z() {
    for (text, center, spacing, count) in
        [("1/(z - 3) + c", "3,0", 0.1, 1.0), ("1/(z - 0.3) + c", "0.3,0", 1e-40, 1.0), ("1/z + c", "0,1", 1e-40, 2.0)]
    {
        let problem = Problem { channels: Channels::LAST, ..problem(text, Some("c"), center, spacing) };
        let field = field_at(&problem, [Complex::ZERO].into_iter(), 50, Isa::preferred());
        assert_eq!(field.count, [count], "{text}");
        assert_eq!([field[Channel::LastX][0], field[Channel::LastY][0]], [LAST_Z_BEYOND, 0.0], "{text}");
    }
}
