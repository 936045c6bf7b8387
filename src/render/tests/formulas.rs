//! The same promise for formulas that are drawn at random, at random depths.

use super::*;
use crate::find::{self, Sought};
use crate::formula::Monomial;
use crate::kernel::Shortcuts;
use crate::scene::{Scene, View};
use crate::system::control::Control;
use crate::testing::any_formula;

const SATURATED_BOUNDARY: &str = "0.216369453769794830101708169855704878,0.546207922452972406074398692990483065";
const BATSIGN: &str =
    "0.58602938444037209377518962547290397109748245837,0.476123093672008792332965447964703798686092013023";

fn whole_set(formula: &Monomial, settings: &mut Settings) -> Scene {
    settings.set(Key::Formula, formula.text()).set(Key::Power, formula.power().unwrap_or(2)).apply(None).unwrap()
}

/// A view found by zooming toward high counts. The very highest are passed over, since with folds they lead into chaos,
/// where every count is right. Once counts near the limit it follows the edge between two, which is there at any depth.
fn view_down_a_dive() -> impl Strategy<Value = Scene> {
    const LIMIT: i64 = 700;
    let julia = select(&["none", "none", "none", "none", "0.3,0.5", "-0.9,-0.2", "-1.5,0"][..]);
    let bailout = select(&["2", "2", "2", "1.3", "100", "1e30"][..]);
    let choices =
        prop_oneof![3 => 0..40usize, 1 => 150..220usize].prop_flat_map(|len| prop::collection::vec(2..12usize, len));
    (any_formula(), julia, bailout, choices, shape()).prop_map(|(formula, julia, bailout, choices, shape)| {
        let mut settings = Settings::default();
        settings.set(Key::Julia, julia).set(Key::Bailout, bailout).set(Key::Size, "16x16").set(Key::Iter, LIMIT);
        let mut scene = whole_set(&formula, &mut settings);
        // A Julia set of a high degree takes numbers of that many times the length.
        let most_choices = if julia == "none" { usize::MAX } else { 600 / formula.highest_degree() as usize };
        for choice in choices.into_iter().take(most_choices) {
            let (counts, _) = counts(&scene, Shortcuts::ALL);
            let is_at_an_edge = |&index: &usize| index % 16 > 0 && counts[index] != counts[index - 1];
            let mut edges: Vec<_> = (0..counts.len()).filter(is_at_an_edge).collect();
            edges.retain(|&index| counts[index].min(counts[index - 1]) >= 0);
            edges.sort_by_key(|&index| if counts[index] < LIMIT / 2 { -counts[index] } else { counts[index] });
            let Some(&index) = edges.get(choice).or(edges.last()) else { break };
            scene.view.center = pixel_center(&scene.view, index, -0.5, 0.0);
            scene.view.zoom = (&scene.view.zoom * &Decimal::new(7, 0)).significant(3);
        }
        shape.apply(Some(&scene)).unwrap()
    })
}

/// The views of [`view_at_an_edge`] lie on the axes and on the circle, where folds meet a part that is all but zero.
fn view_on_a_fold() -> impl Strategy<Value = Scene> {
    const FORMULAS: [&str; 10] = [
        "burning-ship",
        "tricorn",
        "perpendicular",
        "celtic",
        "buffalo",
        "absim(z)^2 + c",
        "absim(z)*z + c",
        "mandelbrot; burning-ship",
        "absim(z^2) + c; perpendicular; mandelbrot",
        "absre(z)^2*conj(z) + c",
    ];
    (view_at_an_edge(), select(&FORMULAS[..]))
        .prop_map(|(scene, formula)| Settings::default().set(Key::Formula, formula).apply(Some(&scene)).unwrap())
}

fn any_view() -> impl Strategy<Value = Scene> {
    prop_oneof![view_down_a_dive(), view_on_a_fold()]
}

#[test]
fn any_formula_matches_big_numbers_with_and_without_each_shortcut() {
    hold_to_the_promise(any_view(), 200);
}

/// Each of these takes a whole part of the plane exactly onto an axis, where the orbits of a real constant then stay.
#[test]
fn orbits_that_a_product_puts_on_an_axis_stay_there() {
    const FORMULAS: [&str; 10] = [
        "absim(z)*z + c",
        "absre(z)*z + c",
        "abs(z)*z + c",
        "conj(z)*z + c",
        "absim(z)*conj(z) + c",
        "absim(z)^2*z^2*0.25 + c",
        "absim(z)*z + c; mandelbrot",
        "i*absim(z)*z + c",
        "absim(z)*z*absim(z)*z*0.25 + c",
        "-absre(z)*z + c; z^2 + c; z^2 + c",
    ];
    let on_a_julia_set = view_at_an_edge().prop_filter("a Julia set", |scene| scene.view.julia.is_some());
    let with_formula = |(scene, formula)| Settings::default().set(Key::Formula, formula).apply(Some(&scene)).unwrap();
    hold_to_the_promise((on_a_julia_set, select(&FORMULAS[..])).prop_map(with_formula), 80);
}

/// The lower half of each view has real orbits in [−2, 2]. With few folds to bring them back, an error would soon grow.
#[test]
fn half_a_view_stays_on_the_axis_wherever_the_reference_is() {
    let long_hybrid = format!("absim(z)*z + c{}", "; z^2 + c".repeat(63));
    for formula in ["absim(z)*z + c", &long_hybrid] {
        for (center, zoom) in [
            ("1.3,0", "1e5"),
            ("1.3,0", "1e20"),
            ("1.3,3e-22", "1e20"),
            ("1.3,-3e-22", "1e20"),
            ("1.3,3e-402", "1e400"),
        ] {
            let place = [(Key::Formula, formula), (Key::Julia, "-2,0"), (Key::Center, center), (Key::Zoom, zoom)];
            let scene = scene(&[&place[..], &[(Key::Size, "16x16"), (Key::Iter, "4000")]].concat());
            let (counts, _) = counts(&scene, Shortcuts::ALL);
            assert!(counts[9 * 16..].iter().all(|&count| count < 0), "{center} at {zoom}: {counts:?}");
        }
    }
}

#[test]
fn the_whole_set_of_any_formula_is_framed() {
    proptest!(seeded(60), |(formula in any_formula())| {
        const SIDE: usize = 64;
        let (counts, _) = counts(&whole_set(&formula, Settings::default().set(Key::Bailout, 1e6).set(Key::Size, SIDE).set(Key::Iter, 30)), Shortcuts::ALL);
        let from_the_edge = |index: usize| [index % SIDE, index / SIDE].map(|at| at.min(SIDE - 1 - at)).into_iter().min();
        let nearest_inside = (0..counts.len()).filter(|&index| counts[index] < 0).filter_map(from_the_edge).min();
        prop_assert!(nearest_inside.is_some_and(|pixels| (1..SIDE / 3).contains(&pixels)), "{:?}", nearest_inside);
    });
}

/// The places are examples of Claude Heiland-Allen's, with the stretch and the skew that he shows them in.
#[test]
fn a_mini_is_found_with_the_shape_that_shows_it_undistorted() {
    for (formula, center, zoom, rotate, period, shape) in [
        ("z^2+c; absim(z)^2+c", SATURATED_BOUNDARY, "1e25", "-110.699", 10_594, (303.324, 267.491)),
        ("abs(z)^3+c; z^3+c", BATSIGN, "5e36", "18.5564", 58_444, (23.718, 20.5066)),
    ] {
        let place = [(Key::Formula, formula), (Key::Center, center), (Key::Zoom, zoom), (Key::Rotate, rotate)];
        let view = scene(&[&place[..], &[(Key::Iter, "1e5")]].concat());
        let nucleus = find::minibrot(&view.view, Sought::Lowest, &Control::default()).unwrap();
        let View { stretch, skew, .. } = find::framed(&view, &nucleus).unwrap().view;
        assert_eq!(nucleus.period, period);
        assert!((stretch / shape.0 - 1.0).abs() < 0.1 && (skew / shape.1 - 1.0).abs() < 0.1, "{stretch}, {skew}");
    }
}

/// In the view that `find` gives, about as much of the picture is inside as for the whole set.
#[test]
fn a_mini_has_the_size_that_is_found_for_it() {
    for (formula, like, center, zoom) in [
        ("burning-ship", "burning-ship", "-1.86,0", "300"),
        ("z^3 + c", "z^3 + c", "-0.596528407589397,-0.644772268886371", "1e6"),
        ("burning-ship; mandelbrot; mandelbrot", "burning-ship", "-1.75,0", "30"),
        ("z^2 + c; z^2 + c; z^4 + c", "mandelbrot", "0,0", "1"),
    ] {
        let inside = |formula, center, zoom| {
            let view =
                scene(&[(Key::Formula, formula), (Key::Center, center), (Key::Zoom, zoom), (Key::Size, "80x80")]);
            let nucleus = find::minibrot(&view.view, Sought::Lowest, &Control::default()).unwrap();
            let mut framed = find::framed(&view, &nucleus).unwrap();
            framed.view.iter = Auto::Given(100 * nucleus.period);
            counts(&framed, Shortcuts::ALL).0.iter().filter(|&&count| count < 0).count() as f64
        };
        let ratio = inside(formula, center, zoom) / inside(like, "0,0", "10");
        assert!((0.7..1.4).contains(&ratio), "{formula} at {center}: {ratio}");
    }
}
