//! Fractint's files: finding their formulas, drawing all of one, and its colours.

use std::f64::consts::{PI, TAU};

use mandel::Complex64 as Complex;

use crate::support::*;

const PETAL: &str =
    "comment { of a test }\nPetal(XAXIS) { ; a cubic\n z = c = pixel:\n z = fn1(z)*z + p1*c\n |z| <= 4\n}\n";
const ENTRY: &str =
    "One { reset=2004 type=formula formulafile=MINE.FRM formulaname=petal function=sqr params=1/0 maxiter=40 }\n";

#[test]
fn a_formula_is_found_and_then_travels_with_its_picture() {
    let here = Folder::new();
    here.write("a.par", ENTRY);
    here.fails("render a.par -o a.png", 2, "--formula-dir");
    std::fs::create_dir_all(here.path("library/p")).unwrap();
    here.write("library/p/other.frm", PETAL);
    assert!(here.text("info a.par --formula-dir library").contains("Petal {"));
    here.ok("render a.par --formula-dir library --size 32x24 -o a.png");
    std::fs::remove_dir_all(here.path("library")).unwrap();
    assert_eq!(here.rgb("a.png"), here.png("a.png").bytes);
    assert!(here.rgb("a.png --coloring smooth") != here.png("a.png").bytes);

    here.write("mine.frm", PETAL);
    assert_eq!(here.rgb("a.par --size 32x24"), here.png("a.png").bytes);
    let view = "--center 0.01,0.02 --zoom 1.3 --size 32x24";
    let cubic = here.counts(&format!("{view} --formula 'z^3 + c' --start c --bailout 2 --iter 30"));
    let named = here.counts(&format!("{view} --formula mine.frm:Petal --param fn1=sqr --param p1=1 --iter 30"));
    assert!(named.iter().zip(cubic).all(|(&named, cubic)| named == cubic || cubic == 0));
    here.fails("render --formula mine.frm:Petl -o b.png", 2, "did you mean 'Petal'?");
}

#[test]
fn a_batch_draws_every_entry_that_it_can() {
    let here = Folder::new();
    here.write(
        "a.par",
        format!("{ENTRY}Fern {{ type=ifs }}\n../one {{ type=julia }}\nONE {{ type=spider }}\nfrm:{}", &PETAL[22..]),
    );
    here.fails("batch a.par --size 16x12 -o out", 1, "entry 'Fern'");
    assert_eq!(here.list("out"), ["ONE-2.png", "One.png", "_._one.png"]);
    assert_eq!(here.png("out/One.png").bytes, here.rgb("a.par --entry One --size 16x12"));
    here.fails("batch a.par", 2, "-o DIR");
}

#[test]
fn rand_is_the_same_on_every_run_and_that_is_said() {
    let here = Folder::new();
    let flags =
        "--formula 'R { z = 0 : z = z*z + pixel + rand/4, |z| < 4 }' --center -0.5,0 --zoom 1.5 --iter 50 --size 64x48";
    assert_eq!(here.counts(flags), here.counts(&format!("{flags} --threads 1")));
    assert!(stderr(&here.run(&format!("render {flags} -o a.png"))).contains("rand has other numbers"));
}

const MAXITER: usize = 40;

/// The points of z² + c from z = c, up to the one that ends it.
fn orbit(c: Complex) -> Vec<Complex> {
    let mut points = vec![c];
    while points.len() < MAXITER && (points.len() == 1 || points[points.len() - 1].norm_sqr() <= 4.0) {
        points.push(points[points.len() - 1].powi(2) + c);
    }
    points
}

/// Asserts the number of each pixel's colour under these `settings`. `number` has the orbit, and whether it has escaped.
#[track_caller]
fn assert_numbers(settings: &str, number: impl Fn(&[Complex], bool) -> Option<f64>) {
    let here = Folder::new();
    here.write("grey.map", (0..256).map(|level| format!("{level} {level} {level}\n")).collect::<String>());
    let entry = format!(
        "a {{ reset=2004 type=formula formulaname=m corners=-2.1/1.1/-1.13/1.27 maxiter={MAXITER} map=grey.map {settings} }}"
    );
    here.write("a.par", entry + "\nfrm:m { z = pixel : z = z*z + pixel, |z| <= 4 }");
    let mut compared = 0;
    for (index, color) in here.rgb("a.par --size 32x24").chunks(3).enumerate() {
        let points = orbit(Complex::new(-2.05 + 0.1 * (index % 32) as f64, 1.22 - 0.1 * (index / 32) as f64));
        if let Some(number) = number(&points, points[points.len() - 1].norm_sqr() > 4.0) {
            assert_eq!(color, [number as u8; 3], "{settings}: pixel {index}");
            compared += 1;
        }
    }
    assert!(compared > 50, "{settings}");
}

/// The points after each step that has not ended the orbit, with their steps.
fn earlier(points: &[Complex]) -> impl DoubleEndedIterator<Item = (f64, Complex)> {
    points.iter().enumerate().skip(1).filter(|(_, z)| z.norm_sqr() <= 4.0).map(|(step, &z)| (step as f64, z))
}

fn latest_near(points: &[Complex]) -> f64 {
    earlier(points).map(|(_, z)| z.norm_sqr()).rfind(|&norm| norm < 0.5).map_or(0.0, |norm| 512.0 * norm)
}

#[test]
fn the_outside_has_each_of_its_colours() {
    type Rule = fn(f64, Complex, &[Complex]) -> f64;
    fn kept(value: f64) -> f64 {
        if (1.0..MAXITER as f64 + 1.0).contains(&value) { value } else { 1.0 }
    }
    let rules: [(&str, Rule); _] = [
        ("", |n, _, _| n),
        ("outside=77", |_, _, _| 77.0),
        ("outside=real", |n, z, _| kept(n + z.re.trunc() + 7.0)),
        ("outside=imag", |n, z, _| kept(n + z.im.trunc() + 7.0)),
        ("outside=mult", |n, z, _| kept(n * z.re / z.im)),
        ("outside=summ", |n, z, _| kept(n + (z.re + z.im).trunc())),
        ("outside=atan", |_, z, _| kept(z.arg().abs() * 256.0 / PI)),
        ("outside=fmod proximity=0.5", |_, _, points| latest_near(points)),
        ("outside=tdis", |_, _, points| {
            kept(points[..points.len() - 1].windows(2).map(|step| (step[1] - step[0]).norm()).sum())
        }),
        ("decomp=256", |_, z, _| z.arg().rem_euclid(TAU) / TAU * 256.0),
        ("decomp=20", |_, z, _| z.arg().rem_euclid(TAU) / TAU * 16.0 + 1.0),
        ("biomorph=9 bailout=2", |n, z, _| if z.re.abs().min(z.im.abs()) < 2f64.sqrt() { 9.0 } else { n }),
        ("potential=200/300", |n, z, _| {
            (199.0 - 300.0 * (z.norm_sqr().ln() / (n + 2.0).exp2()).sqrt()).max(1.0) as f32 as f64
        }),
        ("ranges=1/3/-2/9/40", |n, _, _| [0, 1, 1, 2, 2, 3, 3, 2, 2, 4][(n as usize).min(10) - 1].into()),
        ("logmap=old", |n, _, _| 255.0 * n.ln() / (MAXITER as f64).ln() + 1.0),
    ];
    for (settings, rule) in rules {
        assert_numbers(settings, |points, escapes| {
            escapes.then(|| rule(points.len() as f64 - 1.0, points[points.len() - 1], points))
        });
    }
}

#[test]
fn the_inside_has_each_of_its_colours() {
    type Rule = fn(Complex, &[Complex]) -> f64;
    fn closest(points: &[Complex]) -> (f64, Complex) {
        earlier(points).min_by(|a, b| a.1.norm_sqr().total_cmp(&b.1.norm_sqr())).unwrap()
    }
    let rules: [(&str, Rule); _] = [
        ("", |_, _| 1.0),
        ("inside=300", |_, _| 45.0),
        ("inside=maxiter", |_, _| MAXITER as f64),
        ("inside=zmag", |z, _| z.norm_sqr() * 20.0 + 1.0),
        ("inside=atan", |z, _| z.arg().abs() * 256.0 / PI),
        ("inside=bof60", |_, points| 75.0 * closest(points).1.norm()),
        ("inside=bof60 reset=1825", |_, points| 75.0 * points[1].norm()),
        ("inside=fmod proximity=0.5", |_, points| latest_near(points)),
    ];
    for (settings, rule) in rules {
        assert_numbers(settings, |points, escapes| (!escapes).then(|| rule(points[points.len() - 1], points)));
    }
    // An orbit that closes in on its least point has it at a step that rounding picks.
    assert_numbers("inside=bof61", |points, escapes| {
        (!escapes).then(|| closest(points).0 + 1.0).filter(|&number| number < 12.0)
    });
    assert_numbers("inside=epsiloncross proximity=0.1", |points, _| {
        earlier(points).find_map(|(_, z)| (z.re.abs() < 0.1).then_some(2.0).or((z.im.abs() < 0.1).then_some(6.0)))
    });
}

#[test]
fn cycles_are_coloured_by_their_period_or_shown() {
    let here = Folder::new();
    here.write("grey.map", (0..256).map(|level| format!("{level} 0 0\n")).collect::<String>());
    for (settings, number) in [("inside=period", 3), ("periodicity=-1", 7), ("inside=startrail", 3)] {
        here.write("a.par", format!("a {{ center-mag=-0.1225/0.7449/1000 maxiter=999 map=grey.map {settings} }}"));
        assert_eq!(here.rgb("a.par --size 1x1"), [number, 0, 0], "{settings}");
    }
}

#[test]
fn an_automatic_logmap_starts_at_the_border_and_is_saved() {
    let here = Folder::new();
    here.write("a.par", "a { center-mag=-0.745/0.11/100 maxiter=500 logmap=2 }");
    here.ok("render a.par --size 64x48 -o a.png");
    assert!(here.text("info a.png").contains("logmap=24 "));
    assert_eq!(here.rgb("a.png"), here.png("a.png").bytes);
}

#[test]
fn a_field_keeps_what_its_colours_read() {
    let here = Folder::new();
    let flags = "--fractint outside=summ --fractint inside=bof61 --iter 50 --size 48x36";
    here.ok(&format!("render {flags} -o a.exr"));
    assert_eq!(stderr(&here.run("recolor a.exr -o a.png")), "");
    assert_eq!(here.png("a.png").bytes, here.rgb(flags));
    assert!(stderr(&here.run("recolor a.exr --fractint inside=zmag -o b.png")).contains("iterated again"));
}
