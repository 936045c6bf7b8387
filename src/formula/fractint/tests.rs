//! The language, against the values that Xfractint 20.04.10 gives.

use std::f64::consts::PI;

use proptest::prelude::*;

use super::*;
use crate::formula::graph::Evaluation;
use crate::number::Complex;
use crate::testing::{mutated, seeded};

const PIXEL: Complex = Complex::new(0.3, -0.4);

fn formula(statements: &str, parameters: &str) -> Result<FractintFormula> {
    FractintFormula::new(&format!("Test {{ {statements} }}"), &parameters.parse()?)
}

/// z after these statements of a start.
fn value_at(pixel: Complex, statements: &str, parameters: &str) -> Complex {
    let program = formula(&format!("{statements} : z"), parameters).unwrap().program(&Screen::default()).unwrap();
    let mut evaluation = Evaluation::new(&program.graph, &program.start.next, 0);
    evaluation.set_point(&pixel);
    *evaluation.get(program.start.next[0]).unwrap()
}

#[track_caller]
fn assert_values(parameters: &str, cases: &[(&str, f64, f64)]) {
    for &(statements, re, im) in cases {
        let found = value_at(PIXEL, statements, parameters);
        assert!((found - Complex::new(re, im)).norm() < 1e-4, "{statements} gives {found}");
    }
}

#[test]
fn operators_bind_as_they_do_there() {
    assert_values(
        "",
        &[
            ("x = 3, z = -x^2", 9.0, 0.0),
            ("z = 2^3^2", 64.0, 0.0),
            ("z = |(3,4)|", 25.0, 0.0),
            ("z = |(|pixel|) + 1|", 1.5625, 0.0),
            ("z = 1 || 0 && 0", 0.0, 0.0),
            ("z = (1,5) == (1,7)", 1.0, 0.0),
            ("z = ((0,1) || 0) + (1 < 2 < 1.5)", 1.0, 0.0),
            ("a = z = 1 2, z = z + A", 24.0, 0.0),
            ("z = 1 + \\ ; on\n 2 ; and, no more\n", 3.0, 0.0),
        ],
    );
}

#[test]
fn the_faults_of_its_parser_are_kept() {
    assert_values(
        "",
        &[
            ("z = 1e-1", -0.9, 0.0),
            ("z = 1e+1", 11.0, 0.0),
            ("x = 2, z = -(7*x)", 0.0, 0.0),
            ("x = 7, z = -(7*x)", -49.0, 0.0),
            ("z = -(1,2)", 0.0, 2.0),
            ("z = log(-1)", 0.0, PI),
            ("a = 1, z = log(-1)", 0.0, -PI),
            ("x = 2, z = -|x|", 4.0, 0.0),
            ("x = 2, z = 1 + -|x|", 3.0, 0.0),
        ],
    );
}

#[test]
fn functions_have_its_values() {
    assert_values(
        "",
        &[
            ("z = flip(pixel) + abs(pixel) + cabs(pixel)", 0.4, 0.7),
            ("z = cosxx(pixel) - conj(cos(pixel))", 0.0, 0.0),
            ("z = log(0) + 0^(0-2) + 0^0", 0.0, 0.0),
            ("a = 2, z = log(-a) - log(0-a)", 0.0, -2.0 * PI),
            ("z = acos((-2,1))", -2.6342, 1.4694),
            ("z = atanh(1)", 1.0, 0.0),
            ("w = (2.5,-2.5), z = floor(w) + 10*ceil(w) + 100*trunc(w) + 1000*round(w)", 3232.0, -2223.0),
            ("w = sqr(pixel), w = w*w + |w|, z = lastsqr", 0.25, 0.0),
            ("atan = 2, z = atan + atan(0)", 2.0, 0.0),
            ("z = fn1(1) + fn2(3)", 9.8415, 0.0),
        ],
    );
    assert_values("fn1=recip; p2=0,2; reset=1899", &[("z = fn1(p2) + p1", 0.0, -0.5), ("z = 0^2", 1.0, 0.0)]);
}

/// The zero of w² has the sign of w, and picks the root.
#[test]
fn the_arc_cosine_of_a_real_value_is_odd_in_its_sign() {
    for x in [-0.5, 0.5] {
        let found = value_at(Complex::new(x, 0.7), "z = acos(real(pixel))", "");
        assert!((found - x.acos().copysign(x)).norm() < 1e-12, "{x}: {found}");
    }
}

#[test]
fn a_choice_takes_one_branch() {
    let statements =
        "if (real(pixel) > 1), z = 1, elseif (imag(pixel)), if (0), z = 2, else, z = 3, endif, else, z = 4, endif";
    let values = [(2.0, 1.0), (0.0, 1.0), (1.0, 0.0)].map(|(x, y)| value_at(Complex::new(x, y), statements, "").re);
    assert_eq!(values, [1.0, 3.0, 4.0]);
}

/// The usual screen is 640x480, with 160 pixels to the unit.
#[test]
fn a_formula_sees_its_pixel_on_the_screen() {
    let at = |statements, parameters| value_at(Complex::new(0.303, -0.403), statements, parameters);
    assert_eq!(at("z = scrnpix + scrnmax*whitesq", ""), Complex::new(368.0, 304.0));
    assert_eq!(at("z = scrnpix + whitesq", "xaxis=1.5"), Complex::new(369.0, 175.0));
    assert_values("xaxis=1.5; yaxis=-2", &[("z = pixel", -0.3, 0.4)]);
    assert_values("xaxis=0.2", &[("z = pixel", 0.3, -0.4)]);
    assert_values("invert=2; invert_center=0.3", &[("z = pixel", 0.3, -5.0)]);
    assert_values("", &[("z = magxmag + ismand + maxit", 151.6667, 1.0)]);
}

#[test]
fn what_would_carry_over_is_said_unless_it_is_constant() {
    let caveat = |statements| formula(statements, "").unwrap().caveat().unwrap_or_default();
    assert!(caveat("n = n + 1 : z = z*z + pixel/n, |z| < 4").contains("carry z, n over"));
    assert!(caveat("z = rand : z = z*z + pixel, |z| < 4").starts_with("rand has other numbers"));
    assert_eq!(caveat("z = pixel + r, r = 3 : z = z*z + p1, |z| < 4"), "");
    assert_values("", &[("z = pixel + r, r = 3", 3.3, -0.4)]);
}

#[test]
fn a_fault_is_named_and_every_limit_holds() {
    let many = |count: usize, each: fn(usize) -> String| (0..count).map(each).collect::<String>();
    for (statements, words) in [
        ("z = z^-1".into(), "needs brackets"),
        ("z = 2z".into(), "'2z' is no number"),
        ("z = (a = 1)".into(), "at the head of a statement"),
        ("z = z +\n 1".into(), "missing at the end"),
        ("z = recip(z)".into(), "none of Fractint's functions"),
        ("if (z), z = 1 : z, endif".into(), "no 'endif'"),
        ("a : b : c".into(), "two colons"),
        ("z = z + 1,".repeat(12_000), "64 KiB"),
        (format!("z = {}1{}", "(".repeat(129), ")".repeat(129)), "128 brackets"),
        ("if (z),".repeat(257), "256 of 'if'"),
        (many(1000, |k| format!("v{k} = 1,")), "1000 variables"),
        (many(130, |k| format!("v{k} = v{} + z,", k + 1)) + "z = v0", "the most is 128"),
    ] {
        let error = formula(&statements, "").err().unwrap_or_else(|| panic!("took {statements}")).to_string();
        assert!(error.contains(words), "{error}");
    }
    assert!(formula("fn1(z)", "fn1=sine").err().unwrap().to_string().contains("did you mean 'sin"));
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_text_is_refused_or_survives(bytes in mutated(&[include_str!("../../../tests/fuzz/fractint/branches"), include_str!("../../../tests/fuzz/fractint/screen")])) {
        if let Ok(read) = formula(&String::from_utf8_lossy(&bytes), "") {
            prop_assert!(FractintFormula::new(&read.text, &Parameters::default()).unwrap() == read);
        }
    }
}
