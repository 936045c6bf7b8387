//! The promise as a test: a pixel has the true count of a point within 1/256 pixel of its centre.
//!
//! Where few counts lie that near, they can all be found, and the pixel must have one of them. Where orbits are chaotic
//! there are too many to find. But a count that comes from within 1/256 pixel can differ from the centre's no more often than
//! that of a point just 1/256 pixel away does. So over many pixels both are counted, and the first must not be more.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::Add;

use proptest::test_runner::{Config, TestError, TestRunner};
use rayon::prelude::*;

use super::*;
use crate::kernel::Shortcuts;
use crate::scene::{Scene, View};

/// In pixels.
const PROMISED: f64 = 1.0 / 256.0;
/// Radians. Steps of this angle point every way evenly.
const GOLDEN_ANGLE: f64 = 2.4;

/// Of some pixels.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    pixels: usize,
    /// Those whose count is not the true count of their centre.
    differing: usize,
    /// Those whose true count changes under a move of 1/256 pixel.
    changing: usize,
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            pixels: self.pixels + other.pixels,
            differing: self.differing + other.differing,
            changing: self.changing + other.changing,
        }
    }
}

impl Tally {
    fn keeps_the_promise(self) -> bool {
        self.differing <= self.changing
    }

    /// The same for few pixels. In utter chaos either number is as likely to be the greater, and the standard deviation of
    /// their difference is at most the root of their sum.
    fn may_keep_the_promise(self) -> bool {
        self.differing as f64 <= self.changing as f64 + 3.0 * ((self.differing + self.changing) as f64).sqrt()
    }
}

/// One pixel, and what big numbers say of it.
struct Truth<'a> {
    view: &'a View,
    index: usize,
    count: i64,
    changes: bool,
}

impl<'a> Truth<'a> {
    fn new(view: &'a View, index: usize) -> Self {
        let count = count_beside(view, index, Complex::ZERO);
        let moved = count_beside(view, index, Complex::from_polar(PROMISED, GOLDEN_ANGLE * (index + 1) as f64));
        Self { view, index, count, changes: moved != count }
    }

    /// Those of `len` pixels from all over the picture.
    fn of_some(view: &'a View, len: usize) -> Vec<Self> {
        /// A prime, so that every row and column is visited.
        const STRIDE: usize = 1009;
        let pixels = (view.width * view.height) as usize;
        (0..len).into_par_iter().map(|k| Self::new(view, k * STRIDE % pixels)).collect()
    }

    /// A symmetric view has rows and diagonals of pixels that lie just between two counts. So the count of a point a hair
    /// away is the centre's too.
    fn is(&self, count: i64) -> bool {
        const HAIR: Complex = Complex::new(1e-7, 3e-8);
        count == self.count || [HAIR, -HAIR].into_iter().any(|hair| count_beside(self.view, self.index, hair) == count)
    }

    /// Whether at most two counts lie within 1/256 pixel, and `count` is neither.
    fn rules_out(&self, count: i64) -> bool {
        // A spiral that fills the disc evenly.
        let on_a_spiral = |points: u32| {
            let offset = move |k: f64| Complex::from_polar((k / f64::from(points)).sqrt() * PROMISED, GOLDEN_ANGLE * k);
            (0..=points).map(f64::from).map(offset).map(|offset| count_beside(self.view, self.index, offset))
        };
        let is_ruled_out = |nearby: BTreeSet<i64>| nearby.len() <= 2 && !nearby.contains(&count);
        // With folds, orbits can be chaotic over a whole area, of which a few points escape.
        !self.is(count)
            && is_ruled_out(on_a_spiral(16).collect())
            && (self.view.formula.is_analytic() || is_ruled_out(on_a_spiral(16).chain(on_a_spiral(300)).collect()))
    }
}

/// The true count of the point that is `offset` pixels from the centre of pixel `index`.
fn count_beside(view: &View, index: usize, offset: Complex) -> i64 {
    true_count(view, &pixel_center(view, index, offset.re, offset.im))
}

fn tally(truths: &[Truth], counts: &[i64]) -> Tally {
    Tally {
        pixels: truths.len(),
        differing: truths.par_iter().filter(|truth| !truth.is(counts[truth.index])).count(),
        changing: truths.iter().filter(|truth| truth.changes).count(),
    }
}

/// Renders `count` of `views`, as usual and without each shortcut, and holds all those pictures to the promise.
pub(super) fn hold_to_the_promise(views: impl Strategy<Value = Scene>, count: u32) {
    const CHECKED: usize = 40;
    /// Of the pixels that a shortcut changes, a dozen say as much as all.
    const MOST_SUSPECTS: usize = 12;
    const VARIANTS: [Shortcuts; 4] = [
        Shortcuts::ALL,
        Shortcuts { mirror: false, ..Shortcuts::ALL },
        Shortcuts { skips: false, ..Shortcuts::ALL },
        Shortcuts { cycles: false, ..Shortcuts::ALL },
    ];
    let totals = VARIANTS.map(|_| Cell::new(Tally::default()));
    let outcome = TestRunner::new(Config { max_shrink_iters: 0, ..seeded(count) }).run(&views, |scene| {
        let (usual, scene) = counts(&scene, Shortcuts::ALL);
        let pictures = VARIANTS.map(|shortcuts| counts(&scene, shortcuts).0);
        let truths = Truth::of_some(&scene.view, CHECKED);
        for (picture, total) in pictures.iter().zip(&totals) {
            let own = tally(&truths, picture);
            prop_assert!(own.may_keep_the_promise(), "{own:?}");
            total.set(total.get() + own);
        }
        let is_changed = |&index: &usize| pictures.iter().any(|picture| picture[index] != usual[index]);
        let changed: Vec<_> = (0..usual.len()).filter(is_changed).collect();
        let suspects = changed.iter().step_by(changed.len().div_ceil(MOST_SUSPECTS).max(1));
        for truth in suspects.map(|&index| Truth::new(&scene.view, index)).chain(truths) {
            for count in pictures.iter().map(|picture| picture[truth.index]).collect::<BTreeSet<_>>() {
                prop_assert!(!truth.rules_out(count), "pixel {} is not {count}", truth.index);
            }
        }
        Ok(())
    });
    if let Err(TestError::Fail(reason, scene)) = &outcome {
        panic!("{reason}: {}", export::command(scene));
    }
    println!("{totals:?}");
    assert!(outcome.is_ok() && totals.iter().all(|total| total.get().keeps_the_promise()), "{totals:?}");
}

/// Each view is held by itself. Then the picture is moved by a hundred times what one skip may move it, and must fail.
/// So does the ship's, if the skips of `MatrixRuns` are allowed that much.
#[test]
fn dense_views_differ_less_often_than_their_true_counts_change() {
    const CHECKED: usize = 1000;
    const TOO_FAR: f64 = 100.0 / 8192.0;
    const SEAHORSE: &str = "-0.743643887037158704752191506114774,0.131825904205311970493132056385139";
    // From Kalles Fraktaler's benchmark, and from FractalAlex's locations.
    const SPIRAL: &str = "-1.759817130804847813610,-0.012593310799749865383";
    const SHIP: &str = "-1.83251575003315655711292977466427,-0.00198965838082481855976093694635";
    let mut faults = vec![];
    // In f64 up to its end, just beyond that, with skips of each kind, and a Julia set.
    for (formula, julia, center, zoom, limit) in [
        ("mandelbrot", "none", SEAHORSE, "2e10", "5000"),
        ("mandelbrot", "none", SEAHORSE, "2e12", "7000"),
        ("mandelbrot", "none", SPIRAL, "1e14", "4000"),
        ("mandelbrot", "none", SEAHORSE, "1e22", "15000"),
        ("burning-ship", "none", SHIP, "2e25", "5000"),
        ("mandelbrot", "-0.8,0.156", "1.5275031186435346107897,-0.075912178352287867071", "1e16", "2000"),
    ] {
        let place = [(Key::Formula, formula), (Key::Julia, julia), (Key::Center, center), (Key::Zoom, zoom)];
        let scene = scene(&[&place[..], &[(Key::Iter, limit), (Key::Size, "128x72")]].concat());
        let truths = Truth::of_some(&scene.view, CHECKED);
        let mut moved = scene.clone();
        moved.view.center = scene.view.point_at(64.0 + TOO_FAR, 36.0, 1e6);
        let [usual, moved] = [&scene, &moved].map(|scene| tally(&truths, &counts(scene, Shortcuts::ALL).0));
        println!("{formula} at {zoom}: {usual:?}, and moved {moved:?}");
        faults.extend((!usual.keeps_the_promise() || moved.keeps_the_promise()).then_some(zoom));
    }
    assert!(faults.is_empty(), "{faults:?}");
}
