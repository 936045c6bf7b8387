//! The exponential map and the inverted plane, against plain iteration at the points that their formulas give.

use std::f64::consts::TAU;

use crate::support::*;

const LIMIT: i64 = 300;

fn plain_count([a, b]: [f64; 2]) -> i64 {
    let [mut x, mut y] = [0.0, 0.0];
    let has_escaped = |_: &i64| {
        [x, y] = [x * x - y * y + a, 2.0 * x * y + b];
        x * x + y * y > 4.0
    };
    (1..=LIMIT).find(has_escaped).unwrap_or(-1)
}

/// `point` takes the shares of the width and the height at which a pixel's centre is.
#[track_caller]
fn assert_counts(counts: &[i64], [width, height]: [usize; 2], point: impl Fn(f64, f64) -> [f64; 2]) {
    let share = |place: usize, side: usize| (place as f64 + 0.5) / side as f64;
    let expected =
        (0..width * height).map(|at| plain_count(point(share(at % width, width), share(at / width, height))));
    let wrong = expected.zip(counts).filter(|(expected, count)| expected != *count).count();
    assert!(counts.len() == width * height && wrong <= counts.len() / 1000, "{wrong} are wrong");
}

fn around([x, y]: [f64; 2], radius: f64, turns: f64) -> [f64; 2] {
    [x + radius * (TAU * turns).cos(), y + radius * (TAU * turns).sin()]
}

#[test]
fn a_strip_runs_from_outside_the_set_to_the_view() {
    let counts =
        Folder::new().counts(&format!("--projection exponential --center 0,1 --zoom 1e9 --size 200x60 --iter {LIMIT}"));
    assert_counts(&counts, [200, 60], |right, down| around([0.0, 1.0], 4.0 * (2e-9f64 / 4.0).powf(right), down));
}

#[test]
fn a_strip_far_beyond_f64_has_the_counts_of_flat_views() {
    let here = Folder::new();
    for formula in ["mandelbrot", "z^2 + c + 1e-9999*z"] {
        // Each column is ten powers of ten, and the one row is to the left of the centre.
        let flags = format!("--formula '{formula}' --iter 5000");
        let counts = here.counts(&format!("{flags} --projection exponential --center 0,1 --zoom 5e499 --size 50x1"));
        for column in [0, 1, 7, 31, 49] {
            let flat = format!("{flags} --center -4e-{0},1 --zoom 1e{1} --size 1x1", 10 * column + 5, 10 * column + 9);
            assert_eq!(here.counts(&flat), [counts[column]], "{formula}: {column}");
        }
    }
}

#[test]
fn the_inverted_plane_is_that_of_one_over_c() {
    let here = Folder::new();
    let counts = here.counts(&format!("--projection inverted --center 1,0.1 --zoom 1 --size 90x60 --iter {LIMIT}"));
    assert_counts(&counts, [90, 60], |right, down| {
        let [x, y] = [1.0 + 6.0 * (right - 0.5), 0.1 + 4.0 * (0.5 - down)];
        [x, -y].map(|part| part / (x * x + y * y))
    });
    // 1/(−i + δ) is about i + δ.
    let deep = "--zoom 1e400 --size 32x18 --iter 5000";
    assert_eq!(
        here.counts(&format!("--projection inverted --center 0,-1 {deep}")),
        here.counts(&format!("--center 0,1 {deep}"))
    );
}

#[test]
fn the_exponential_maps_of_other_programs_open() {
    let here = Folder::new();
    let center = [-0.1, 0.9];
    let outermost = 0.5 * 90f64.hypot(10.0) * 4.0 / (300.0 * 10.0);
    here.write("a.kfr", format!("Re: -0.1\nIm: 0.9\nZoom: 300\nIterations: {LIMIT}\nExponentialMap: 1\n"));
    assert_counts(&here.counts("a.kfr --size 90x10"), [90, 10], |right, down| {
        around(center, outermost * 0.5f64.powf(down), right)
    });
    let tables = "[image]\nwidth = 90\nheight = 10\n[transform]\nexponential_map = true\n";
    here.write(
        "a.f3.toml",
        format!("[location]\nreal = '-0.1'\nimag = '0.9'\nzoom = '300'\n[bailout]\niterations = {LIMIT}\n{tables}"),
    );
    assert_counts(&here.counts("a.f3.toml"), [90, 10], |right, down| {
        around(center, outermost * 0.5f64.powf(down), right)
    });
}

#[test]
fn a_projection_takes_any_look_and_reopens() {
    let here = Folder::new();
    for view in ["--projection exponential --center 0,1 --zoom 1e30 --height 24", "--projection inverted --size 64x36"]
    {
        here.ok(&format!("render {view} --look enamel --aa 3 -o a.png"));
        assert!(here.rgb("a.png") == here.png("a.png").bytes);
        here.fails("render a.png -o a.kfr", 2, "projection");
    }
    here.fails("render --doublings 3", 2, "--projection exponential");
}
