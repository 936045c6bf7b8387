//! Axes, marks, rays, equipotentials and orbits.

use std::f64::consts::TAU;

use crate::support::*;

/// A plain black picture of the square from −2 − 2i to 2 + 2i, so that a pixel is 1/100.
const BLACK: &str = "--center 0,0 --span 4 --size 400 --palette black";

/// The points of the plane at which a figure on such a picture is bright.
fn bright(here: &Folder, flags: &str) -> Vec<(f64, f64)> {
    let rgb = here.rgb(&format!("{BLACK} {flags}"));
    let place = |at: usize| (((at % 400) as f64 + 0.5) / 100.0 - 2.0, 2.0 - ((at / 400) as f64 + 0.5) / 100.0);
    rgb.chunks(3).enumerate().filter(|(_, pixel)| pixel[1] > 100).map(|(at, _)| place(at)).collect()
}

fn has_one_near(points: &[(f64, f64)], (re, im): (f64, f64)) -> bool {
    points.iter().any(|point| (point.0 - re).hypot(point.1 - im) < 0.011)
}

/// The labels of a figure, each with where it starts.
fn labels(here: &Folder, flags: &str) -> Vec<(String, [f64; 2])> {
    let svg = here.text(&format!("render {flags} --format svg -o -"));
    let label = |rest: &str| {
        let number = |name: &str| rest.split_once(name).unwrap().1.split('"').next().unwrap().parse::<f64>().unwrap();
        (rest.split(['>', '<']).nth(1).unwrap().to_owned(), [number("x=\""), number("y=\"")])
    };
    svg.split("<text ").skip(1).map(label).collect()
}

/// The points of the last stroke.
fn vertices(here: &Folder, flags: &str) -> Vec<[f64; 2]> {
    let svg = here.text(&format!("render {flags} --format svg -o -"));
    let path = svg.rsplit_once(" d=\"").unwrap().1.split('"').next().unwrap();
    let point = |text: &str| text.split_once(',').map(|(x, y)| [x, y].map(|part| part.parse().unwrap()));
    path.split(['M', ' ']).filter_map(point).collect()
}

/// The Julia set of 0 is the unit disc. Its rays are radii, and its equipotentials circles.
#[test]
fn rays_and_equipotentials_are_right_for_the_disc() {
    let here = Folder::new();
    let circle = bright(&here, "--julia 0 --equipotential 1");
    assert!(circle.iter().all(|point| (point.0.hypot(point.1) - 2f64.sqrt()).abs() < 0.011));
    assert!(
        (0..50).all(|step| has_one_near(
            &circle,
            (2f64.sqrt() * f64::from(step).cos(), 2f64.sqrt() * f64::from(step).sin())
        ))
    );
    let ray = vertices(&here, &format!("{BLACK} --julia 0 --ray 1/5"));
    assert!(ray.iter().all(|[x, y]| ((200.0 - y).atan2(x - 200.0) / TAU - 0.2).abs() < 1e-5));
    let [x, y] = ray[ray.len() - 1];
    assert!(((x - 200.0).hypot(y - 200.0) - 100.0).abs() < 0.01);
}

/// That of −2 is the segment from −2 to 2, and z = w + 1/w takes the disc's rays and circles to its hyperbolas and ellipses.
#[test]
fn rays_and_equipotentials_are_right_for_the_segment() {
    let here = Folder::new();
    let on_the_plane = |[x, y]: &[f64; 2]| (x / 100.0 - 2.0, 2.0 - y / 100.0);
    let (sine, cosine) = (TAU / 7.0).sin_cos();
    let ray = vertices(&here, &format!("{BLACK} --julia -2 --ray 1/7"));
    // The first is where a line is cut off at the edge.
    for (re, im) in ray[1..].iter().map(on_the_plane) {
        assert!((re - 2.0 * cosine * (1.0 + (im / (2.0 * sine)).powi(2)).sqrt()).abs() < 1e-4, "{re} {im}");
    }
    let radius = 2f64.sqrt();
    for (re, im) in vertices(&here, &format!("{BLACK} --julia -2 --equipotential 1")).iter().map(on_the_plane) {
        assert!(((re / (radius + 1.0 / radius)).hypot(im / (radius - 1.0 / radius)) - 1.0).abs() < 2e-3, "{re} {im}");
    }
}

#[test]
fn a_ray_stays_outside_the_set_and_ends_where_it_lands_at_any_depth() {
    let here = Folder::new();
    for view in [
        "--center 0,1 --zoom 1e200 --ray 1/6",
        "--center -0.75,0 --zoom 30 --ray 1/3",
        "--center -1.75,0 --zoom 300 --ray 3/7",
    ] {
        let flags = format!("{view} --size 201 --iter 100000");
        let ray = vertices(&here, &flags);
        let [x, y] = ray[ray.len() - 1];
        assert!((x - 100.5).hypot(y - 100.5) < 0.01 && ray.len() > 3, "{view}");
        let counts = here.counts(&format!("{flags} -q"));
        let is_clear = |[x, y]: &&[f64; 2]| (60.0..100.0).contains(&(x - 100.5).hypot(y - 100.5));
        let along: Vec<_> = ray.iter().filter(is_clear).map(|&[x, y]| counts[y as usize * 201 + x as usize]).collect();
        assert!(along.iter().all(|&count| count > 0), "{view}: {along:?}");
    }
}

#[test]
fn ticks_are_at_round_numbers_however_the_view_is_turned() {
    let here = Folder::new();
    let place_of = |flags: &str, number: &str| {
        labels(&here, &format!("{BLACK} --axes {flags}")).into_iter().find(|(text, _)| text == number).unwrap().1
    };
    let is_near = |[x, y]: [f64; 2], [near_x, near_y]: [f64; 2]| (x - near_x).hypot(y - near_y) < 20.0;
    assert!(is_near(place_of("", "1"), [300.0, 390.0]) && is_near(place_of("", "−1i"), [10.0, 300.0]));
    assert!(is_near(place_of("--flip", "−1i"), [10.0, 100.0]));
    assert!(
        is_near(place_of("--rotate 90", "1"), [10.0, 100.0]) && is_near(place_of("--rotate 90", "1i"), [100.0, 390.0])
    );
    let texts = |flags: &str| {
        labels(&here, &format!("{flags} --size 640x360 --axes")).into_iter().map(|(text, _)| text).collect::<Vec<_>>()
    };
    assert!(texts("--center -0.7453,0.1127 --zoom 900").contains(&"−0.746".into()));
    let deep = texts("--center 0,1 --zoom 1e300");
    assert!(
        deep[0] == "offsets from 0 + 1i" && deep.contains(&"+2×10⁻³⁰⁰".into()) && deep.contains(&"−1×10⁻³⁰⁰i".into()),
        "{deep:?}"
    );
    assert!(texts("--julia i --center 0,0 --zoom 1e9").contains(&"2×10⁻⁹".into()));
}

#[test]
fn marks_and_steps_are_where_their_points_are() {
    let here = Folder::new();
    let dots = bright(&here, "--mark 1,0.5 --mark -1.5-1i");
    assert!(has_one_near(&dots, (1.0, 0.5)) && has_one_near(&dots, (-1.5, -1.0)) && dots.len() < 80);
    // The orbit of i is 0, i, −1 + i, −i, and then the last two again.
    let steps = labels(&here, &format!("{BLACK} --orbit i"));
    assert_eq!(steps.len(), 4);
    for ((text, [x, y]), (number, [near_x, near_y])) in
        steps.iter().zip((0..).zip([[200.0, 200.0], [200.0, 100.0], [100.0, 100.0], [200.0, 300.0]]))
    {
        assert!(*text == format!("{number}") && (x - near_x).hypot(y - near_y) < 20.0, "{text}");
    }
    // Labels make way for one another, and stay in the picture.
    let crowd =
        labels(&here, &format!("{BLACK} --mark 1.99,1.99=first --mark 1.98,1.99=second --mark 1.97,1.99=third"));
    assert!(crowd.iter().all(|(_, [x, y])| *x < 380.0 && *y > 8.0));
    assert!(
        [(0, 1), (0, 2), (1, 2)].iter().all(|&(one, other)| (crowd[one].1[1] - crowd[other].1[1]).abs() > 10.0),
        "{crowd:?}"
    );
    assert!(stderr(&here.run(&format!("render {BLACK} --mark 5,5=far -o a.png"))).contains("outside the picture"));
}

#[test]
fn a_figure_is_antialiased_shows_on_any_colour_and_scales_with_the_picture() {
    let here = Folder::new();
    let figure = "--center 9,9 --span 4 --mark '9,9=A label' --axes";
    for ground in ["black", "white", "gray", "gold"] {
        let levels: Vec<_> =
            here.rgb(&format!("{figure} --size 640x360 --palette {ground}")).chunks(3).map(|pixel| pixel[1]).collect();
        let count = |range: std::ops::RangeInclusive<u8>| levels.iter().filter(|level| range.contains(*level)).count();
        assert!(count(0..=60) > 300 && count(200..=255) > 300 && count(70..=120) > 100, "{ground}");
    }
    let sized = |size: &str| labels(&here, &format!("{figure} --size {size}"));
    for ((text, small), (same, large)) in sized("1080p").into_iter().zip(sized("4k")) {
        assert!(text == same && (0..2).all(|axis| (large[axis] - 2.0 * small[axis]).abs() < 0.01));
    }
}

#[test]
fn a_figure_is_kept_in_the_scene_with_its_labels_as_they_are() {
    let here = Folder::new();
    let label = r#"θ = 1/3; "<b>&amp;" \ #é, Zoom: 5 </mandel:scene> $(x) '😀'"#;
    let figure = format!(
        "--axes --ray 1/3,2/3 --equipotential 2.5 --orbit 0.3,0.5=9 --mark {}",
        shlex::try_quote(&format!("-1,0={label}")).unwrap()
    );
    let expected = here.rgb(&format!("{figure} --size 200x120"));
    for name in ["a.png", "a.jpg", "a.webp", "a.tiff", "a.exr", "a.svg", "a.pdf", "a.toml"] {
        here.ok(&format!("render {figure} --size 200x120 -o {name}"));
        assert_eq!(here.scene_of(name)["mark"][0], format!("-1,0={label}"), "{name}");
        assert!(here.rgb(name) == expected, "{name}");
    }
    let command = here.text("info a.png --command");
    assert!(here.rgb(command.strip_prefix("mandel render").unwrap()) == expected);
    assert!(greatest_difference(&here.ok("recolor a.exr --format raw -o -"), &expected) <= 2);
    assert!(mandel::Scene::open(here.path("a.png")).unwrap().pixels().unwrap() == expected);
    here.ok("render a.png --mark 0,0 --ray none --ray 1/7 --axes=false -o b.toml");
    let changed = here.scene_of("b.toml");
    assert!(
        changed["mark"][1] == "0,0" && changed["ray"] == serde_json::json!(["1/7"]) && changed.get("axes").is_none()
    );
}

#[test]
fn a_figure_is_the_same_in_any_bands_and_opaque_over_a_transparent_inside() {
    let here = Folder::new();
    let figure = "--axes --ray 1/7 --equipotential 4 --mark -0.2,0=Here --size 900x700";
    let whole = here.rgb(&format!("{figure} --threads 1"));
    here.ok(&format!("render {figure} --threads 3 --resume -o a.png"));
    assert!(here.png("a.png").bytes == whole);
    here.ok("render --center 0,0 --span 0.2 --size 101 --inside transparent --mark 0,0 -q -o b.png");
    let pixels = here.png("b.png").bytes;
    assert!(pixels[4 * (50 * 101 + 50)..][..4] == [255; 4] && pixels[3] == 0);
}

#[test]
fn what_cannot_be_drawn_is_said() {
    let here = Folder::new();
    here.fails("render --ray 1/3 --formula tricorn", 2, "--ray none");
    here.fails("render --equipotential 3 --formula sine", 2, "--equipotential none");
    here.fails("render --axes --projection inverted", 2, "--projection flat");
    here.fails("render --ray 1/0", 2, "--ray: '1/0'");
    here.fails("render --mark here=1", 2, "--mark");
    here.fails("render --orbit 0,0=501", 2, "from 1 to 500");
    assert!(stderr(&here.run("render --axes --size 16 -o a.npy")).contains("--axes had no effect"));
    assert!(stderr(&here.run("zoom --axes --zoom 2 --size 16 --frames 2 -o a.y4m")).contains("made without them"));
}
