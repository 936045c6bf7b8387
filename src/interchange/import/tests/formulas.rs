//! Formulas in other programs' files.

use super::*;
use crate::formula::Monomial;
use crate::system::encoding;
use crate::testing::any_formula;

const SHIP_LINE: &str = "1,1,0,0,2,1,0;0,0,0,0,0,0,0;0";

#[test]
fn each_programs_formula_is_ours() {
    let hybrid = |text: &str| format!("{KFR}FractalType: 3\nUseHybridFormula: 1\nHybridFormula: {text}");
    let xaos = |formula: &str| XPF.replace("'mandel", formula);
    for (file, expected) in [
        (format!("{KFR}Power: 7"), "z^7 + c"),
        (format!("{KFR}FractalType: 1"), "burning-ship"),
        (format!("{KFR}FractalType: 2\nPower: 3"), "abs(z^3) + c"),
        (format!("{KFR}FractalType: 10"), "conj(absim(absre(z)^3)) + c"),
        (format!("{KFR}FractalType: 61\nPower: 5"), "z^2*abs(z)^3 + c"),
        (format!("{KFR}HybridFormula: 0/1|{SHIP_LINE}"), "mandelbrot"),
        (hybrid(&format!("0/2|0,0,0,0,2,1,0;0,0,0,0,0,0,0;1/1|{SHIP_LINE}")), "mandelbrot; mandelbrot; burning-ship"),
        (format!("{F3}[[formula]]"), "mandelbrot"),
        (format!("{F3}[[formula]]\nneg_x = true"), "tricorn"),
        (format!("{F3}[[formula]]\n[[formula]]\nabs_y = true\n[[formula]]\npower = 3"), "z^2+c; absim(z)^2+c; z^3+c"),
        (format!("{F3}[[formula]]\nabs_x = true\nneg_x = true\npower = 3"), "(-conj(absre(z)))^3 + c"),
        (format!("{F3}[[formula]]\npower = 9\nopcodes = \"sqr absx add\""), "celtic"),
        (format!("formula = [{{}}, {{ opcodes = [\"sqr\", \"mul\", \"add\"] }}]\n{F3}"), "z^2+c; z^3+c"),
        (format!("phases = \"Mandelbrot, burning_ship\"\n{RUST_FRACTAL}"), "mandelbrot; burning-ship"),
        (format!("opcodes = \"sqr add negy sqr add\"\n{RUST_FRACTAL}"), "mandelbrot; tricorn"),
        (format!("fractal_type = \"BurningShip\"\nfractal_power = 3\n{RUST_FRACTAL}"), "abs(z)^3 + c"),
        (PAR.replace("mandel", "mandel4"), "z^4 + c"),
        (PAR.replace("mandel", "manzpower params=0/0/5/0"), "z^5 + c"),
        (PAR.replace("mandel", "julzpower params=0.1/0.2/3"), "z^3 + c"),
        (PAR.replace("mandel", "burning-ship params=0/0/3"), "conj(abs(z))^3 + c"),
        (xaos("'mandel9"), "z^9 + c"),
        (xaos("'mbar"), "tricorn"),
        (xaos("'user"), "burning-ship"),
        (xaos("'user)(usrform \"(ABS(RE(z))+i*ABS(IM(z)))^3+c\""), "abs(z)^3 + c"),
    ] {
        let Opened { scene, warning, .. } = parse(&file, "", CONTEXT).unwrap_or_else(|error| panic!("{file}: {error}"));
        assert_eq!((scene.view.formula, warning), (Monomial::new(expected, 2).unwrap().into(), None), "{file}");
    }
}

#[test]
fn the_centre_tells_which_cubic_mandelbar_is_meant() {
    let opened = |re: &str, im: &str| {
        parse(&format!("Re: {re}\nIm: {im}\nZoom: 1e9\nIterations: 99\nFractalType: 4\nPower: 3"), "", CONTEXT).unwrap()
    };
    // The cusp of the real cubic x³ + c, which the other set has an eighth of a turn away.
    for (re, im, formula) in [("0.3849003", "0", "conj(z)^3 + c"), ("0.272165612", "0.272165612", "-conj(z)^3 + c")] {
        let Opened { scene, warning, .. } = opened(re, im);
        assert_eq!((scene.view.formula, warning), (Monomial::new(formula, 2).unwrap().into(), None));
    }
    assert!(opened("0", "0").warning.unwrap().contains("cubic Mandelbar"));
}

#[test]
fn a_small_factor_brings_the_bailout_that_it_needs() {
    let with_factor =
        |factor: &str| format!("{KFR}UseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,0,2,{factor};0,0,0,0,0,0,0;0");
    assert_eq!(scene(&with_factor("0.25,0")).view.bailout, Some(1e4));
    assert_eq!(scene(&with_factor("0.6,0.8")).view.bailout, None);
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let with = |formula: &str| Settings::default().set(Key::Formula, formula).apply(None).unwrap();
    for formula in ["(0.6+0.8i)*z^2 + c", "absre(z)*absim(z)*conj(z) + c"] {
        for written in [export::kalles_fraktaler(&with(formula)), export::fraktaler_3(&with(formula))] {
            assert!(written.unwrap_err().to_string().contains(formula));
        }
    }
    let five_runs = with("celtic; buffalo; celtic; tricorn; mandelbrot");
    assert!(export::kalles_fraktaler(&five_runs).is_err() && export::fraktaler_3(&five_runs).is_ok());
}

const FILES: [&str; 4] = [
    "Re: 0\nIm: 0\nZoom: 1\nUseHybridFormula: 1\nHybridFormula: 1/1|1,1,0,0,2,1,0;0,0,0,0,0,0,0;0/3|0,1,1,0,3,0.5,1;1,0,0,0,1,1,0;2",
    "Re: 0\nIm: 0\nZoom: 1\nFractalType: 4\nPower: 3",
    "program = \"fraktaler-3\"\n[[formula]]\npower = 3\n[[formula]]\nopcodes = \"store sqr rot{-1.5} absx mul add\"",
    "(formula 'user)(usrform \"(abs(re(z))+i*abs(im(z)))^2+c\")",
];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn an_exported_formula_opens_as_the_same_steps_in_the_same_frame(
        formula in any_formula(),
        rotate in -180.0..180.0f64,
        flip: bool,
        stretch in 0.01..100.0f64,
        skew in -50.0..50.0f64,
    ) {
        let mut settings = Settings::default();
        settings.set(Key::Size, "400x200").set(Key::Center, "0.25,0.5").set(Key::Zoom, 1000);
        settings.set(Key::Rotate, rotate).set(Key::Flip, flip).set(Key::Stretch, stretch).set(Key::Skew, skew);
        let mut original = settings.apply(None).unwrap();
        original.view.formula = formula.into();
        let corners = |scene: &Scene| [0.0, 400.0].map(|x| scene.view.point_at(x, 0.0, 1.0).to_complex());
        let values = |scene: &Scene| {
            let formula = scene.view.formula.monomial().unwrap();
            let points = [(0.3, 0.9), (-0.8, 0.5), (-0.6, -0.7), (0.9, -0.2)].map(|(re, im)| Complex::new(re, im));
            (0..12).flat_map(|n| points.map(|z| formula.step(n).next(z, Complex::ZERO))).collect::<Vec<_>>()
        };
        let written = [export::kalles_fraktaler(&original), export::fraktaler_3(&original), Ok(file::write(&original))];
        for text in written.into_iter().flatten() {
            let opened = scene(&text);
            let pairs = corners(&opened).into_iter().zip(corners(&original)).chain(values(&opened).into_iter().zip(values(&original)));
            for (found, expected) in pairs {
                prop_assert!((found - expected).norm() < 1e-9 * expected.norm().max(1.0), "{}", text);
            }
        }
    }

    #[test]
    fn any_foreign_formula_is_refused_or_survives_as_a_scene(bytes in mutated(&FILES)) {
        if let Ok(Opened { scene: opened, .. }) = parse(&encoding::decode(&bytes).text, "", CONTEXT) {
            prop_assert_eq!(scene(&file::write(&opened)), opened);
        }
    }
}
