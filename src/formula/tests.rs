use proptest::prelude::*;

use super::graph::{Derivative, Evaluation};
use super::*;
use crate::number::Complex;
use crate::testing::{mutated, seeded};

fn with(text: &str, parameters: &str) -> Result<Formula> {
    Formula::new(text, &Choices { parameters: parameters.parse()?, ..Choices::default() })
}

fn formula(text: &str) -> Formula {
    with(text, "").unwrap_or_else(|error| panic!("{text}: {error}"))
}

const Z: Complex = Complex::new(0.4, -1.3);
const PREVIOUS: Complex = Complex::new(-0.2, 0.1);
const C: Complex = Complex::new(-0.6, 0.7);

/// The first step at `z`, and its two derivatives there.
fn step_at(text: &str, z: Complex) -> [Complex; 3] {
    let choices =
        Choices { start: Some("0.3".into()), parameters: "a=0.5,2; b=pi/3".parse().unwrap(), ..Choices::default() };
    let formula = Formula::new(text, &choices).unwrap_or_else(|error| panic!("{text}: {error}"));
    let mut program = formula.typed().unwrap().program(None, &Bailout::new(2.0)).unwrap();
    let next = program.steps[0].next[0];
    let slope = Derivative::by(program.graph.variable(0)).of(&mut program.graph, next);
    let wanted = [next, slope.plain, slope.mirrored];
    let mut evaluation = Evaluation::new(&program.graph, &wanted, 0);
    evaluation.set_point(&C);
    evaluation.set_variables(&[z, PREVIOUS]);
    wanted.map(|node| *evaluation.get(node).unwrap())
}

#[test]
fn each_part_of_the_language_has_its_value_and_its_derivative() {
    let real = Complex::from;
    for (text, expected) in [
        ("z = 3z - 2(z+1)*c", 3.0 * Z - 2.0 * (Z + 1.0) * C),
        ("z -> -z² + prev", PREVIOUS - Z * Z),
        ("z^-2 + 2e-3 + 0.2i", Z.powi(-2) + Complex::new(2e-3, 0.2)),
        ("z^2^3/2i", Z.powi(8) / Complex::new(0.0, 2.0)),
        ("z^2.5 + z^-0.5 + z^0.3i", Z.powf(2.5) + Z.powf(-0.5) + Z.powc(Complex::new(0.0, 0.3))),
        ("c^z + e^z*π", C.powc(Z) + Z.exp() * std::f64::consts::PI),
        ("a(z + b)^2", Complex::new(0.5, 2.0) * (Z + std::f64::consts::FRAC_PI_3).powi(2)),
        ("exp(z)*log(z)/sqrt(z)", Z.exp() * Z.ln() / Z.sqrt()),
        ("sin(z) + 2cos(z) + 3tan(z)", Z.sin() + 2.0 * Z.cos() + 3.0 * Z.tan()),
        ("sinh(z) + 2cosh(z) + 3tanh(z)", Z.sinh() + 2.0 * Z.cosh() + 3.0 * Z.tanh()),
        ("asin(z) + 2acos(z) + 4atan(z)", Z.asin() + 2.0 * Z.acos() + 4.0 * Z.atan()),
        ("conj(z)*abs(-z) + absre(-z) - absim(z)^2", Z.conj() * Z.conj() + Z.conj() - Z.conj().powi(2)),
        ("re(z) + 2im(z) + 4modulus(z)", real(Z.re + 2.0 * Z.im + 4.0 * Z.norm())),
        ("newton(z^3 - 2z + c)", Z - (Z.powi(3) - 2.0 * Z + C) / (3.0 * Z * Z - 2.0)),
    ] {
        let [value, plain, mirrored] = step_at(text, Z);
        assert!((value - expected).norm() < 1e-13 * (1.0 + expected.norm()), "{text}: {value}, not {expected}");
        for change in [Complex::new(1e-6, 0.0), Complex::new(0.0, 1e-6)] {
            let measured = (step_at(text, Z + change)[0] - step_at(text, Z - change)[0]) / 2.0;
            assert!((measured - plain * change - mirrored * change.conj()).norm() < 1e-13, "{text}");
        }
    }
    assert_eq!(step_at("z^a", Complex::ZERO)[0], Complex::ZERO);
}

#[test]
fn what_simplifies_to_the_monomial_family_is_of_it() {
    for (text, parameters, twin) in [
        ("z = z^2 + c", "", "mandelbrot"),
        ("(z + 1)^2 - 2z - 1 + c", "", "mandelbrot"),
        ("z^(1 + 2) + 0*z + c/2 + 0.5c", "", "multibrot"),
        ("z^2/4 + c", "", "0.25z^2 + c"),
        ("abs(z)^n + a*z + c", "n=2; a=0", "burning-ship"),
        ("perpendicular-burning-ship", "", "conj(absim(z))^2 + c"),
    ] {
        let simplified = with(text, parameters).unwrap();
        assert!(simplified.monomial().is_some() && simplified == formula(twin), "{text}");
        assert_eq!(simplified.since(), 6, "{text}");
    }
    assert_eq!(formula("celtic; (0.6+0.8i)*z^p + c").since(), 3);
}

#[test]
fn the_start_and_the_tests_suit_the_formula() {
    const NONE: f64 = f64::INFINITY;
    for (text, start, radius, converges) in [
        ("c*z*(1 - z)", "0.5", 100.0, false),
        ("z^3 - 0.75z + c", "0.5", 100.0, false),
        ("z^3 - z + c", "sqrt(1/3)", 100.0, false),
        ("z^3 + c*z + 1", "sqrt(-c/3)", 100.0, false),
        ("z^2 + c*z + 0.3", "-0.5*c", 100.0, false),
        ("mcmullen", "c^(1/6)", 100.0, false),
        ("z^2.5 + c", "0", 100.0, false),
        ("0.001z^2 + 0.01z + c", "-5", 1e5, false),
        ("sine", "pi/2", 50.0, false),
        ("exponential", "0", 50.0, false),
        ("z^-2 + c", "c", NONE, true),
        ("z - (z^3 - 1)/(3z^2) + c", "1", NONE, true),
        // The roots are critical too, but they are held.
        ("newton(z^3 + (c - 1)z - c)", "0", NONE, true),
        ("magnet", "sqrt(1 - c)", 100.0, true),
    ] {
        let formula = formula(text);
        let typed = formula.typed().unwrap();
        let found = (&*typed.start, typed.usual_radius(), typed.converge.is_some(), typed.is_start_a_guess);
        assert_eq!(found, (start, Some(radius), converges, false), "{text}");
    }
    assert!(formula("z^5 + z^2 - z + c").typed().unwrap().start.starts_with("critical("));
    assert!(formula("abs(z)^2 + 0.3z + c").typed().unwrap().is_start_a_guess);
}

#[test]
fn an_error_names_its_cause_and_its_place() {
    let nested = |depth: usize| format!("{}z{}^2+c", "(".repeat(depth), ")".repeat(depth));
    for (text, parameters, expected) in [
        ("z/0", "", "the '/' at character 2 divides by zero"),
        ("c/(z - z)", "", "at character 2 divides by zero"),
        ("z + 9^9^9^9", "", "the part at character 5 has no value"),
        ("z*log(0)", "", "at character 3 has no value"),
        ("sine(z) + c", "", "'sine' at character 1 is a name"),
        ("sqr(z) + c", "", "did you mean 'sqrt'?"),
        ("z^2 + a", "", "'a' at character 7 is no function or variable. To make it a constant, add --param a=VALUE"),
        ("cz + 1", "", "put '*' between"),
        ("sin z", "", "'z' at character 5 should be '('"),
        ("1/3z^2 + c", "", "at character 4 could be above or below the '/'"),
        ("newton(conj(z)^2 - 1)", "", "needs a complex derivative"),
        ("c^2 + 1", "", "has no z"),
        ("z + a", "a=z", "the value of a: 'z' at character 1 is no constant"),
        ("z + c", "c=1", "--julia sets it"),
        ("z + a", "a", "is not NAME=VALUE"),
        ("abs(z^2 + c", "", "')'"),
        ("z^2 + c;; celtic", "", "character 9"),
        ("burning-shop", "", "did you mean 'burning-ship'?"),
        ("", "", "ends at character 1"),
        (&nested(33), "", "deeper than 32"),
        (&"celtic;".repeat(65), "", "the most is 64"),
        (&" ".repeat(4097), "", "4 KiB"),
        (&format!("{}sin(z)*exp(z){}", "newton(".repeat(30), ")".repeat(30)), "", "past 20000 operations"),
    ] {
        let error = with(text, parameters).expect_err(text).to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
    assert!(formula(&nested(32)).is_quadratic());
    assert_eq!(formula(&("celtic;".repeat(63) + "z^64+c")).phases(), 64);
}

#[test]
fn parameters_are_written_as_they_are_read() {
    let parameters: Parameters = "B = 1/3, a=0.5-2i; k=1,2,d=pi, 1".parse().unwrap();
    assert_eq!(parameters.to_string(), "a=0.5,-2; b=1/3; d=(pi) + (1)*i; k=1,2");
    assert_eq!(parameters.to_string().parse::<Parameters>().unwrap(), parameters);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_is_refused_or_reads_back(bytes in mutated(&["z = c*sin(z)^2.5/(z - 1e-3i) + prev", "nova; newton(z^3 - exp(c))"])) {
        if let Ok(read) = with(&String::from_utf8_lossy(&bytes), "") {
            prop_assert_eq!(&formula(read.text()), &read);
        }
    }
}
