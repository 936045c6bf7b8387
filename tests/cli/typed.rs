//! Typed formulas, through every command.

use crate::support::*;

const CUBIC: &str = "--formula 'z^3 + a*z + c' --param a=-0.75";
/// On the edge of that cubic's set.
const DEEP: &str = "--center 0.75299725709522986352,-0.9964845328189132785 --zoom 1e16 --iter 900";
const NAMES: [&str; 10] = [
    "newton",
    "nova",
    "magnet",
    "phoenix",
    "lambda",
    "sine",
    "exponential",
    "mcmullen",
    "perpendicular-burning-ship",
    "multibrot",
];

#[test]
fn every_name_draws_a_picture_with_no_other_flag_and_reopens() {
    let here = Folder::new();
    for formula in NAMES.into_iter().chain(["'newton(z^3 - 2z + 2)'", "mandelbrot --power -2", "multibrot --power 2.5"])
    {
        let output = here.run(&format!("render --formula {formula} --size 96x54 -o a.png"));
        assert_eq!(stderr(&output), "", "{formula}");
        let picture = here.png("a.png").bytes;
        assert!(picture.chunks(3).collect::<std::collections::HashSet<_>>().len() > 300, "{formula}");
        assert!(here.rgb("a.png") == picture, "{formula}");
    }
    assert_eq!(here.json("render --formula newton --size 16")["scene"]["coloring"], "basin");
}

#[test]
fn a_scene_records_what_was_found_and_finds_it_again_for_another_formula() {
    let here = Folder::new();
    here.ok(&format!("render {CUBIC} --size 32 -o a.toml"));
    let scene = String::from_utf8(here.read("a.toml")).unwrap();
    for line in ["version = 6", "param = \"a=-0.75\"", "start = \"0.5\"", "bailout = 100", "converge = \"off\""] {
        assert!(scene.contains(line), "{scene}");
    }
    assert_eq!(here.json("render a.toml --param a=-3")["scene"]["start"], "1");
    assert_eq!(here.json("render a.toml --formula nova")["scene"]["bailout"], "none");
    assert!(!here.text("render a.toml --formula mandelbrot --format toml -o -").contains("bailout"));
    here.write("b.toml", "formula = 'z^3 + a*z + b*c'\nsize = '32x32'\n[param]\na = -0.75\nb = 1\n");
    assert_eq!(here.counts("b.toml"), here.counts("a.toml --iter auto"));
}

#[test]
fn a_stored_typed_scene_opens_whole() {
    let here = Folder::new();
    here.write("a.toml", include_str!("../fixtures/version-6-typed.toml"));
    let flags = "--formula 'newton(z^p - a) + c' --power 4 --param a=0.5,0.2 --start 1 --converge 1e-5 --bailout none \
                 --center -0.3,0 --zoom 2 --size 48x32 --iter 300 --coloring basin --cycle 40";
    assert!(here.rgb("a.toml") == here.rgb(flags));
}

#[test]
fn what_simplifies_has_the_bytes_of_the_monomial_engine() {
    let here = Folder::new();
    assert!(here.rgb("--formula '(z + 1)^2 - 2z - 1 + c' --size 96x54") == here.rgb("--size 96x54"));
    // A start of c is one step ahead.
    let ahead: Vec<_> = here.counts("--start c --center -0.7,0.3 --zoom 9 --size 32 --iter 29");
    let usual = here.counts("--center -0.7,0.3 --zoom 9 --size 32 --iter 30");
    assert_eq!(ahead, usual.into_iter().map(|count| (count - 1).max(-1)).collect::<Vec<_>>());
}

#[test]
fn every_look_works_at_depth_on_any_threads_and_is_recoloured() {
    let here = Folder::new();
    let mut pictures = std::collections::HashSet::new();
    for look in
        ["smooth --relief", "distance", "histogram", "stripes", "triangle", "trap", "angle", "smooth --outline 2"]
    {
        let flags = format!("{CUBIC} {DEEP} --size 96x54 --coloring {look}");
        let picture = here.rgb(&format!("{flags} --threads 1"));
        assert!(here.rgb(&format!("{flags} --threads 3")) == picture, "{look}");
        here.ok(&format!("render {flags} -o a.exr"));
        assert!(psnr(&here.ok("recolor a.exr --format raw -o -"), &picture) > 45.0, "{look}");
        assert!(
            picture.iter().collect::<std::collections::HashSet<_>>().len() > 100 && pictures.insert(picture),
            "{look}"
        );
    }
    here.ok("render --formula newton --size 96x54 -o b.exr");
    assert!(psnr(&here.ok("recolor b.exr --format raw -o -"), &here.rgb("--formula newton --size 96x54")) > 45.0);
    let on =
        |threads: u32| here.rgb(&format!("--formula nova --julia 0.2,0.3 --size 200x150 --aa 3 --threads {threads}"));
    assert!(on(1) == on(3));
}

#[test]
fn each_root_has_its_own_colour() {
    let here = Folder::new();
    let at = |center: &str| {
        here.rgb(&format!("--formula 'newton(z^3 - z)' --center {center} --zoom 1e3 --size 1x1 --cycle 99"))
    };
    let [left, middle, right] = ["-1.01", "0.01", "1.01"].map(at);
    assert!(
        [(&left, &middle), (&middle, &right), (&left, &right)]
            .iter()
            .all(|(one, other)| greatest_difference(one, other) > 40)
    );
    assert!(greatest_difference(&middle, &at("-0.007,0.007")) < 4);
}

#[test]
fn what_has_no_meaning_is_refused_by_name_and_a_guess_is_said() {
    let here = Folder::new();
    for (command, words) in [
        ("render --formula z/0", "--formula: the '/' at character 2 divides by zero"),
        ("render --formula 'z + 9^9^9^9'", "too large"),
        ("render --formula newton --julia 0.3,0.2", "--julia: 'newton' has no c"),
        ("render --formula newton --start 1", "--start: 'newton' has no c"),
        ("render --formula sine --start z", "--start: the start: 'z' at character 1"),
        ("render --formula mcmullen --start 0", "is at a pole for every c"),
        ("render --formula sine --param a=1", "--param: 'sine' has no a"),
        ("render --formula sine --coloring basin", "add --converge"),
        ("render --formula sine --zoom 1e10001", "the limit for 'sine' is 1e10000"),
        ("render --formula sine -o a.kfr", "cannot hold 'sine'"),
        ("find --formula newton", "has no c"),
        ("find --formula phoenix", "a formula with prev"),
        ("find --formula lambda --start 0.3", "the start 0.3 is none"),
    ] {
        here.fails(command, 2, words);
    }
    assert!(here.list("").is_empty());
    here.fails(
        "render --formula 'abs(z)^2 + 0.3z + c' --size 16 --iter 50 -o a.png",
        0,
        "so z(0) is 0; --start gives another",
    );
    here.ok("render --formula 'exp(exp(exp(z)))' --size 96x54 -o b.png");
}

#[test]
fn an_orbit_says_how_it_ends_and_a_melody_follows_the_formula() {
    let here = Folder::new();
    for (arguments, verdict) in [
        ("2 --formula 'newton(z^2 - 2)'", "converges to 1.414214+0i at n = 5"),
        ("0 --formula newton", "escapes at n = 1, where it meets a pole"),
        ("3.2 --formula lambda", "a cycle of period 2, with multiplier of size 0.16"),
        ("0,9 --formula sine", "escapes at n = 2, where |z| > 50"),
    ] {
        let text = here.text(&format!("orbit {arguments}"));
        assert!(text.contains(verdict), "{text}");
    }
    let melody = |flags: &str| here.ok(&format!("melody --from -1.5,0.2 --to 0.5,0.7 {flags} -o -"));
    assert!(
        melody(CUBIC) == melody("--formula 'z^3 - 0.75z + c'")
            && melody(CUBIC) != melody(&format!("{CUBIC} --start 0"))
    );
}

/// The logistic map is superstable with period 3 at 3.8318740552833155684.
#[test]
fn find_gives_a_published_nucleus() {
    let found = Folder::new().json("find --formula lambda --center 3.83,0 --span 0.03");
    assert_eq!((&found["period"], &found["shape"]), (&3.into(), &"minibrot".into()));
    assert!(found["re"].as_str().unwrap().starts_with("3.831874055283315568"), "{found}");
}

#[test]
fn a_table_adds_its_parameters_to_those_of_the_flags() {
    let here = Folder::new();
    here.write("jobs.csv", "output,param\n1.raw,a=-0.75\n");
    here.ok("batch jobs.csv --formula 'z^3 + a*z + b*c' --param a=1 --param b=1 --size 48");
    assert!(here.read("1.raw") == here.rgb(&format!("{CUBIC} --size 48")));
}

#[test]
fn a_film_morphs_a_parameter_and_its_start_follows() {
    let here = Folder::new();
    for (name, value) in [("a", "-0.75"), ("b", "-1.47")] {
        here.ok(&format!(
            "render --formula 'z^3 + a*z + c' --param a={value} --center 0,0 --zoom 1.5 --size 64x36 -o {name}.toml"
        ));
    }
    here.ok("animate a.toml b.toml --duration 1 --fps 5 -o frames/%d.png");
    let middle = here.scene_of("frames/2.png");
    let value: f64 = middle["param"].as_str().unwrap().strip_prefix("a=").unwrap().parse().unwrap();
    assert!((value + 1.11).abs() < 0.01, "{middle}");
    let start = format!("--start 'sqrt({}/3)'", -value);
    assert_eq!(here.counts("frames/2.png --iter 40"), here.counts(&format!("frames/2.png --iter 40 {start}")));
}

#[test]
fn a_dive_into_basins_ends_on_its_view() {
    let here = Folder::new();
    let view = "--formula newton --center 0,0 --zoom 1e13 --size 96x54 --cycle 300 --iter 500";
    here.ok(&format!("zoom {view} --duration 1 --fps 4 -o frames/%d.png"));
    let last = here.list("frames").pop().unwrap();
    let likeness = psnr(&here.png(&format!("frames/{last}")).bytes, &here.rgb(&format!("{view} --aa 4")));
    assert!(likeness > 25.0, "{likeness}");
}
