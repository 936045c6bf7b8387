use proptest::prelude::*;

use super::*;
use crate::number::{Decimal, Point, Wide};
use crate::testing::{any_formula, mutated, seeded, value_in_big_numbers};

fn formula(text: &str) -> Monomial {
    Monomial::new(text, USUAL_POWER).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn each_name_and_function_has_its_definition() {
    // (−2 + i)² = 3 − 4i, and (−1 − 2i)² = −3 + 4i.
    for (text, first, second) in [
        ("mandelbrot", (3.0, -4.0), (-3.0, 4.0)),
        ("burning-ship", (3.0, 4.0), (-3.0, 4.0)),
        ("tricorn", (3.0, 4.0), (-3.0, -4.0)),
        ("celtic", (3.0, -4.0), (3.0, 4.0)),
        ("buffalo", (3.0, 4.0), (3.0, 4.0)),
        ("perpendicular", (3.0, -4.0), (-3.0, 4.0)),
        ("absim(z)^2 + c", (3.0, -4.0), (-3.0, -4.0)),
        ("-z^2 + c", (-3.0, 4.0), (3.0, -4.0)),
        ("2i*z*conj(z) + c", (0.0, 10.0), (0.0, 10.0)),
        ("absre(-conj(absim(-z)))*z + c", (-5.0, 0.0), (3.0, -4.0)),
    ] {
        for (z, (re, im)) in [(Complex::new(-2.0, 1.0), first), (Complex::new(-1.0, -2.0), second)] {
            assert_eq!(formula(text).step(0).next(z, Complex::ZERO), Complex::new(re, im), "{text} at {z}");
        }
    }
}

#[test]
fn spellings_of_one_formula_are_equal() {
    for (text, twin) in [
        ("c + Z*z", "mandelbrot"),
        ("(-z)**2+c; z² + c;", "mandelbrot"),
        ("conj(z^2) + c", "Mandelbar"),
        ("absre(absim(z)) abs(z) + c", "burning_ship"),
        ("(z^2)^3 + c", "z^6 + c"),
    ] {
        assert_eq!(formula(text), formula(twin));
    }
    assert!(formula("z*z + c").is_quadratic() && !formula("-z^2 + c").is_quadratic());
}

#[test]
fn what_is_outside_the_family_is_refused() {
    for text in [
        "sin(z)+c",
        "z^3 + z + c",
        "z^2/3 + c",
        "z^2.5 + c",
        "z^65 + c",
        "z^33*z^32 + c",
        "z + c",
        "z^2",
        "c*z^2 + c",
        "0*z^2 + c",
    ] {
        assert!(Monomial::new(text, 2).is_err(), "{text}");
    }
}

#[test]
fn the_known_symmetries_are_found() {
    use Symmetry::{Conjugate, Opposite};
    for (text, julia, expected) in [
        ("mandelbrot", None, &[Conjugate][..]),
        ("z^3 + c", None, &[Conjugate, Opposite]),
        ("celtic", None, &[Conjugate]),
        ("burning-ship", None, &[]),
        ("i*z^2 + c", None, &[]),
        ("burning-ship", Some("0.3,0.5"), &[Conjugate, Opposite]),
        ("z^3 + c", Some("0.3,0.5"), &[]),
        ("z^3 + c", Some("0.3,0"), &[Conjugate]),
    ] {
        let julia = julia.map(|c| c.parse().unwrap());
        assert_eq!(formula(text).symmetries(julia.as_ref()), expected, "{text}");
    }
}

fn point(z: Complex) -> Point {
    Point { re: Decimal::from_f64(z.re), im: Decimal::from_f64(z.im) }
}

fn any_point() -> impl Strategy<Value = Complex> {
    (0.7..1.2, -3.0..3.0).prop_map(|(size, angle)| Complex::from_polar(size, angle))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_code_does_what_the_tree_says(formula in any_formula(), z in any_point()) {
        const BITS: usize = 200;
        for step in formula.steps() {
            let Point { re, im } = point(z);
            let (x, y) = value_in_big_numbers(&step.expression, &(re.to_fixed(BITS), im.to_fixed(BITS)), BITS);
            let exact = Complex::new(Wide::from_fixed(&x, BITS).to_f64(), Wide::from_fixed(&y, BITS).to_f64());
            prop_assert!((step.next(z, Complex::ZERO) / exact - 1.0).norm() < 1e-12);
            prop_assert!((step.gain * z.norm().powi(step.degree as i32) / exact.norm() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_symmetry_keeps_every_modulus(
        formula in any_formula(),
        start in any_point(),
        julia in prop::sample::select(&[None, Some((0.3, 0.5)), Some((-0.4, 0.0)), Some((0.0, 0.6)), Some((0.0, 0.0))][..]),
    ) {
        let julia = julia.map(|(re, im)| Complex::new(re, im));
        let moduli = |start: Complex| {
            let (z, c) = julia.map_or((Complex::ZERO, start), |c| (start, c));
            let orbit = (0..12).scan(z, |z, n| Some(std::mem::replace(z, formula.step(n).next(*z, c)).norm()));
            orbit.take_while(|&modulus| modulus < 4.0).collect::<Vec<_>>()
        };
        for symmetry in formula.symmetries(julia.map(point).as_ref()) {
            let twin = if symmetry == Symmetry::Conjugate { start.conj() } else { -start };
            prop_assert_eq!(moduli(twin), moduli(start));
        }
    }

    #[test]
    fn any_text_is_refused_or_reads_back(bytes in mutated(&["(0.6+0.8i)*abs(z)^3*-z + c", "celtic; conj(absre(z^2))+c"])) {
        if let Ok(read) = Monomial::new(&String::from_utf8_lossy(&bytes), 3) {
            prop_assert_eq!(&Monomial::new(read.text(), 3).unwrap(), &read);
            prop_assert_eq!(formula(&format!("{read:?}")).highest_degree(), read.highest_degree());
        }
    }
}

#[test]
fn an_empty_julia_set_is_framed_by_the_escape_circle() {
    let julia = "1,1".parse().unwrap();
    let outline = formula("buffalo").outline(Some(&julia));
    assert!(outline.len() == 4 && outline.iter().sum::<Complex>() == Complex::ZERO);
}
