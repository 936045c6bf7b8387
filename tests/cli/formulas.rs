//! `--formula` and `--power`, through every command.

use crate::support::*;

const HYBRID: &str = "--formula 'burning-ship; -conj(z)*z^2 + c' --power 3";
const DEEP_SHIP: &str = "--formula burning-ship --zoom 1e20 --iter 3000 \
                         --center -1.8325157500331565571129297746,-0.0019896583808248185597609369";

#[test]
fn a_picture_a_scene_and_a_field_reopen_with_their_formula() {
    let here = Folder::new();
    for view in [HYBRID, DEEP_SHIP] {
        let flags = format!("{view} --size 96x54 --relief");
        let picture = here.rgb(&flags);
        for file in ["a.png", "a.toml", "a.exr"] {
            here.ok(&format!("render {flags} -o {file}"));
            assert!(here.rgb(file) == picture, "{view}: {file}");
        }
        assert!(psnr(&here.ok("recolor a.exr --format raw -o -"), &picture) > 45.0);
    }
    // Releases that know no formulas read up to version 2.
    for (formula, version) in [("z*z+c", 1), ("celtic", 3)] {
        let scene = here.text(&format!("render --formula {formula} --outline off --format toml -o -"));
        assert!(scene.contains(&format!("version = {version}")), "{scene}");
    }
}

#[test]
fn a_flag_changes_the_power_of_a_files_names() {
    let here = Folder::new();
    here.ok("render --formula celtic --center 0,0 --zoom 1 --size 32 --iter 50 -o a.toml");
    assert_eq!(here.counts("a.toml --power 5"), here.counts("a.toml --formula 'absre(z^5) + c'"));
    assert_ne!(here.counts("a.toml --power 5"), here.counts("a.toml"));
}

#[test]
fn a_bad_formula_is_refused_and_a_cut_set_is_warned_of() {
    let here = Folder::new();
    here.fails("render --formula 'sec(z)+c'", 2, "--formula: 'sec' at character 1 is no function");
    here.fails("render --power 65", 2, "from -64 to 64");
    here.fails("render --formula z^2+c --power 3", 2, "has its own powers");
    here.fails("render --formula 0.3*z^2+c --bailout 9 -o a.f3.toml", 2, "cannot hold");
    assert!(here.list("").is_empty());
    here.fails("render --formula 0.25*z^2+c --size 32 -o a.png", 0, "add --bailout 10");
}

#[test]
fn the_threads_change_no_byte() {
    let here = Folder::new();
    for view in [HYBRID, DEEP_SHIP] {
        let on =
            |threads: u32| here.rgb(&format!("{view} --size 200x150 --aa 2 --coloring stripes --threads {threads}"));
        assert!(on(1) == on(3), "{view}");
    }
}

#[test]
fn a_table_has_a_formula_to_a_row() {
    let here = Folder::new();
    here.write("jobs.csv", "output,formula,power\n1.raw,burning-ship; -conj(z)*z^2 + c,3\n2.raw,,4\n");
    here.ok("batch jobs.csv --size 48");
    assert!(here.read("1.raw") == here.rgb(&format!("{HYBRID} --size 48")));
    assert!(here.read("2.raw") == here.rgb("--formula z^4+c --size 48"));
}

#[test]
fn a_dive_ends_on_its_view() {
    let here = Folder::new();
    let view = "--formula tricorn --center -2,0 --zoom 1e30 --size 96x54 --cycle 30 --iter 500";
    here.ok(&format!("zoom {view} --duration 1 --fps 5 -o frames/%d.png"));
    let last = here.list("frames").pop().unwrap();
    let likeness = psnr(&here.png(&format!("frames/{last}")).bytes, &here.rgb(&format!("{view} --aa 4")));
    assert!(likeness > 25.0, "{likeness}");
}

#[test]
fn orbits_and_melodies_follow_the_formula() {
    let here = Folder::new();
    // −i → −1 − i → i for the ship, and −1 − i → i → −1 − i from there on.
    let rows = here.text("orbit 0,-1 --formula burning-ship --iter 4 --csv");
    let parts = |row: &str| row.split(',').skip(1).take(2).map(|part| part.parse().unwrap()).collect::<Vec<f64>>();
    assert_eq!(rows.lines().skip(3).map(parts).collect::<Vec<_>>(), [[-1.0, -1.0], [0.0, 1.0], [-1.0, -1.0]]);
    let melody = |formula: &str| here.ok(&format!("melody --from -1.5,0.2 --to 0.5,0.7 {formula} -o -"));
    assert!(melody("--power 3") == melody("--formula z^3+c") && melody("--power 3") != melody(""));
}

#[test]
fn find_gives_the_flags_of_its_picture() {
    let here = Folder::new();
    let found =
        here.json("find --formula burning-ship --center -1.8325157500331,-0.0019896583808 --zoom 1e6 -o a.toml");
    let scene = here.json("info a.toml");
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    assert!(number(&found["stretch"]) != 1.0 && number(&found["skew"]) != 0.0);
    assert_eq!([&scene["stretch"], &scene["skew"]].map(number), [&found["stretch"], &found["skew"]].map(number));
}

/// Below the real axis the step is |z|² + c, and for this constant every real orbit from there is chaotic and bounded.
#[test]
fn an_orbit_that_is_put_on_the_real_axis_stays_there() {
    let flags = "--formula 'absim(z)*z + c' --julia -1.9,0 --center 0.3,-0.7 --zoom 10 --size 32 --iter 2000";
    assert_eq!(Folder::new().counts(flags), [-1; 32 * 32]);
}
