//! What the formulas of other programs count, against loops written from their definitions.

use super::*;

const SIDE: u32 = 16;
const LIMIT: i64 = 60;
const I: Complex = Complex::I;

/// Asserts that `text` counts as `count` does of a pixel, in a view that is beside every axis.
#[track_caller]
fn assert_counts(text: &str, count: impl Fn(Complex) -> Option<i64>) {
    let mut flags = Settings::default();
    flags
        .set(Key::Size, format!("{SIDE}x{SIDE}"))
        .set(Key::Center, "0.0131,0.0217")
        .set(Key::Zoom, 1)
        .set(Key::Iter, LIMIT);
    let small = flags.apply(Some(&scene(text))).unwrap();
    let point = |index: u32| small.view.point_at(f64::from(index % SIDE) + 0.5, f64::from(index / SIDE) + 0.5, 1.0);
    let expected: Vec<_> = (0..SIDE * SIDE).map(|index| count(point(index).to_complex()).unwrap_or(-1)).collect();
    assert!(expected.iter().any(|&count| count != expected[0]), "{text}");
    assert_eq!(small.counts().unwrap(), expected, "{text}");
}

/// The first n at which |z|² passes the `bound`. `step` has z, the z before it, and n.
fn escape(mut z: Complex, bound: f64, mut step: impl FnMut(Complex, Complex, i64) -> Complex) -> Option<i64> {
    let mut previous = Complex::ZERO;
    (1..=LIMIT).find(|&n| {
        (z, previous) = (step(z, previous, n), z);
        z.norm_sqr() > bound
    })
}

#[test]
fn fractints_types_follow_their_definitions() {
    let k = Complex::new(0.6, 1.1);
    assert_counts("a { type=mandel params=0.1/0.2 }", |c| escape(c + Complex::new(0.1, 0.2), 4.0, |z, _, _| z * z + c));
    assert_counts("a { type=manzpower params=0/0/2.5/0.1 }", |c| escape(c, 4.0, |z, _, _| z.powc(2.5 + 0.1 * I) + c));
    assert_counts("a { type=barnsleyj1 }", |z| escape(z, 4.0, |z, _, _| (z - z.re.signum()) * k));
    assert_counts("a { type=fn*z+z function=cos bailout=30 }", |z| escape(z, 30.0, |z, _, _| z * z.cos() + z));
    assert_counts("a { type=phoenix }", |z| escape(z, 4.0, |z, previous, _| z * z + 0.56667 - 0.5 * previous));
    assert_counts("a { type=mandel invert=2/0/0 }", |p| escape(2.0 / p.conj(), 4.0, |z, _, _| z * z + 2.0 / p.conj()));
    assert_counts("a { type=spider }", |c| {
        let mut k = c;
        escape(c, 4.0, |z, _, n| {
            k = if n == 1 { k } else { k / 2.0 + z };
            z * z + k
        })
    });
    assert_counts("a { type=mandel bailoutest=imag }", |c| {
        let mut z = c;
        (1..=LIMIT).find(|_| {
            z = z * z + c;
            z.im * z.im >= 4.0
        })
    });
}

#[test]
fn every_type_of_fractints_opens_and_draws_more_than_one_count() {
    let table = Document::parse(include_str!("../fractint/types.toml")).unwrap();
    let names: Vec<_> =
        table.keys().filter_map(|key| key.strip_suffix(".loop").or(key.strip_suffix(".like"))).collect();
    assert!(names.len() > 45);
    for name in names {
        let opened = scene(&format!("a {{ type={name} maxiter=30 }}"));
        let counts = Settings::default().set(Key::Size, "16x12").apply(Some(&opened)).unwrap().counts().unwrap();
        assert!(counts.iter().any(|&count| count != counts[0]), "{name}");
    }
}

#[test]
fn a_formula_stops_at_a_zero_divisor_and_only_by_its_own_test() {
    let entry = |statements: &str| format!("a {{ type=formula formulaname=f bailout=1 }}\nfrm:F {{ {statements} }}");
    let is_right = |pixel: Complex| pixel.re > 0.0;
    let counter = "z = pixel + 9, n = 0 : n = n + 1, z = z*z, n < 20 + 10*(real(pixel) > 0)";
    assert_counts(&entry(counter), |pixel| Some(if is_right(pixel) { 30 } else { 20 }));
    let divisor = "z = 1, n = 4 + (real(pixel) > 0) : n = n - 1, z = z/n, |z| < 100";
    assert_counts(&entry(divisor), |pixel| Some(if is_right(pixel) { 5 } else { 4 }));
}

#[test]
fn what_no_monomial_can_hold_opens_as_another_formula() {
    for text in [
        format!("{KFR}FractalType: 42"),
        format!("{KFR}UseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,0,2,1,0;0,0,0,0,3,1,0;0"),
        "a { type=julia symmetry=xaxis }".into(),
        PAR.replace("reset", "params=0.1/0"),
        PAR.replace("mandel", "manzpower params=0/0/2.5"),
        PAR.replace("mandel", "julzpower params=0/0/2/1"),
        XPF.replace("'mandel", "'magnet"),
        XPF.replace("'mandel", "'user)(usrform \"abs(z)^2+c\""),
        format!("{XPF}(plane 1)"),
    ] {
        assert!(scene(&text).view.formula.monomial().is_none(), "{text}");
    }
}

#[test]
fn fractint_undoes_a_slight_stretch() {
    assert_frame("a { center-mag=0/0/1/1.01 }", (0.0, 1.0), (1.0, 0.0));
    assert_frame("a { center-mag=0/0/1/1.01 aspectdrift=0 }", (0.0, 1.0), (1.0 / 1.01, 0.0));
    assert_frame("a { center-mag=0/0/-1/1.25 }", (0.0, -1.0), (-0.8, 0.0));
}

#[test]
fn a_deep_view_has_the_parameters_that_fractint_computed_with() {
    let p1 = |magnification: &str| {
        let params = scene(&format!("a {{ type=manzpower params=0.1/0.5/2 center-mag=0/0/{magnification} }}")).params();
        params.into_iter().find(|(name, _)| name == "p1").unwrap().1
    };
    assert_eq!([p1("1e3"), p1("1e9")], ["0.1,0.5", "0.1000000000000000055511151231257827,0.5"]);
}

/// XaoS also tests the start.
fn xaos(z: Complex, step: impl FnMut(Complex, Complex, i64) -> Complex) -> Option<i64> {
    if z.norm_sqr() >= 4.0 { Some(1) } else { escape(z, 4.0, step) }
}

#[test]
fn xaos_has_its_formulas_planes_and_modes() {
    let seed = Complex::new(-0.6, 1.1);
    assert_counts("(formula 'barnsley)", |z| xaos(z, |z, _, _| (z - z.re.signum()) * seed));
    assert_counts("(formula 'mandel3)(perturbation 0.2 0)", |c| xaos(c + 0.2, |z, _, _| z * z * z + c));
    assert_counts("(plane 2)", |p| xaos(p.inv() + 0.25, |z, _, _| z * z + p.inv() + 0.25));
    assert_counts("(plane 3)(julia #t)(juliaseed -1 0.3)", |p| {
        xaos(p / 2.0 - p * p / 4.0, |z, _, _| z * z - 1.0 + 0.3 * I)
    });
    assert_counts("(formula 'newton)", |mut z| {
        (1..=LIMIT).find(|_| {
            let stride = (z * z * z - 1.0) / (3.0 * z * z);
            z -= stride;
            stride.norm_sqr() <= 1e-6
        })
    });
}

#[test]
fn xaos_reads_its_users_formulas_in_its_own_way() {
    let user = |step: &str, start: &str| format!("(usrform \"{step}\")(usrformInit \"{start}\")");
    assert_counts(&user("-Z^2 + C - 2e-1P", ""), |c| xaos(c, |z, previous, _| -z * z + c - 0.2 * previous));
    assert_counts(&user("abs(z)z + c/(n+1)", ""), |c| xaos(c, |z, _, n| z.norm() * z + c / (n + 1) as f64));
    assert_counts(&user("powd(z;2.5+i) + logn(9;c)", "sin(re(c))i"), |c| {
        xaos(c.re.sin() * I, |z, _, _| z.powf(2.5) + c.ln() / 9f64.ln())
    });
}

#[test]
fn kalles_fraktaler_has_sums_factors_and_seeds() {
    let with = |lines: &str| format!("{KFR}{lines}");
    let a = Complex::new(0.5, 0.25);
    let seed = Complex::new(0.1, -0.2);
    let sum = with("FractalType: 43\nFactorAR: 0.5\nFactorAI: 0.25\nSeedR: 0.1\nSeedI: -0.2");
    assert_counts(&sum, |c| escape(seed, 1e8, |z, _, _| a * z * z - z * z * z + c));
    assert_counts(&with("FractalType: 14"), |c| {
        escape(Complex::ZERO, 1e8, |Complex { re: x, im: y }, _, _| {
            Complex::new((x * x - 3.0 * y * y) * x.abs(), -(3.0 * x * x - y * y).abs() * y) + c
        })
    });
    let hybrid = "UseHybridFormula: 1\nHybridFormula: 0/1|1,0,0,0,2,1,0;0,0,0,1,3,0.5,0.25;1|0,0,0,0,1,1,0;0,0,0,0,0,0.125,0;0/2|0,0,0,0,2,1,0;0,0,0,0,0,0,0;0";
    let first = |z: Complex| Complex::new(z.re.abs(), z.im).powi(2) - a * z.conj().powi(3) + 0.125;
    assert_counts(&with(hybrid), |c| {
        escape(Complex::ZERO, 1e8, |z, _, n| if n % 3 == 1 { first(z) } else { z * z } + c)
    });
    for number in 0..=102 {
        assert!(parse(&with(&format!("FractalType: {number}\nSeedR: 0.1")), "", CONTEXT).is_ok(), "{number}");
    }
}
