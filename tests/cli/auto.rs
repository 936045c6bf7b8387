//! `--iter auto` and `--cycle auto` need no tuning.

use crate::support::*;

/// The share of the picture that is left inside, and that a limit 30 times higher, and at least 10⁷, frees.
fn falsely_inside(here: &Folder, view: &str) -> f64 {
    let limit = here.json(&format!("render {view} -o a.toml"))["scene"]["iter"].as_u64().unwrap();
    let automatic = here.counts(view);
    if automatic.iter().all(|&count| count >= 0) {
        return 0.0;
    }
    let patient = here.counts(&format!("{view} --iter {}", (30 * limit).max(10_000_000)));
    automatic.iter().zip(&patient).filter(|&(&left, &freed)| left < 0 && freed >= 0).count() as f64
        / patient.len() as f64
}

#[test]
fn the_limit_leaves_nothing_visible_to_gain() {
    let here = Folder::new();
    for view in [
        "",
        SEAHORSE,
        DEEP,
        "--center 0.2500001,0 --zoom 1e8",
        "--center 0.25000000000025,0 --zoom 1e20",
        "--center -0.75,0.01 --zoom 1000",
        "--center -1.83249550893439269426239433284077066,0 --zoom 9.283e15",
        "--julia 0.2501,0",
        "--julia 0.250000000001,0",
        "--julia -0.75,0.001",
        "--julia -1.7499999,0",
    ] {
        let share = falsely_inside(&here, &format!("{view} --size 256x144"));
        assert!(share < 0.0005, "{view}: {share}");
    }
}

#[test]
fn minibrots_that_are_found_are_crisp() {
    let here = Folder::new();
    for view in ["--center -1.75,0 --span 0.1", "--center -0.16,1.035 --zoom 60", "--center 0,1 --zoom 1e30", DEEP] {
        here.ok(&format!("find {view} --size 256x144 -o found.toml"));
        let share = falsely_inside(&here, "found.toml --iter auto");
        assert!(share < 0.0005, "{view}: {share}");
    }
}

#[test]
fn a_set_whose_critical_orbit_escapes_has_no_inside() {
    let counts = Folder::new().counts("--julia -0.75,0.00002 --size 16x10");
    assert!(counts.iter().all(|&count| count >= 0) && counts.iter().any(|&count| count > 157_000));
}

#[cfg(target_os = "linux")]
#[test]
fn a_parabolic_point_is_given_up_in_little_memory() {
    let here = Folder::new();
    for view in ["--julia 0.25,0 --center 0.5,0 --zoom 1e6", "--center -0.75,0 --zoom 1e20"] {
        let line = format!("ulimit -d {}; exec '{MANDEL}' render {view} --size 64x36 --threads 2 --json", 512 << 10);
        let output = here.program("sh -c").arg(line).output().unwrap();
        let warning = stderr(&output);
        let report: serde_json::Value = serde_json::from_slice(&succeeded(output)).unwrap();
        let looked = format!("at {} iterations, and as far as auto looked", report["scene"]["iter"]);
        assert!(warning.contains(&looked), "{warning}");
    }
}

#[test]
fn sizes_of_about_one_shape_have_the_same_colours() {
    let here = Folder::new();
    for view in [
        "--center -1.75487766624669276005,0 --zoom 45.68",
        "--zoom 1.6",
        SEAHORSE,
        DEEP,
        "--julia -0.8,0.156 --zoom 1.8",
    ] {
        let cycle = |size: &str| {
            here.json(&format!("render {view} --size {size} -o a.toml"))["scene"]["cycle"].as_f64().unwrap()
        };
        let usual = cycle("800x450");
        for size in ["801x451", "799x451", "1366x768", "854x480", "100x56", "3840x2160", "1800x1000"] {
            assert!((cycle(size) / usual - 1.0).abs() < 0.05, "{view} at {size}: {} and {usual}", cycle(size));
        }
    }
}

#[test]
fn dust_that_thins_slowly_beside_a_chaotic_inside_is_not_waited_for() {
    // A third of it never escapes. From 32,000 steps to two million, another 2% does.
    let view = "--formula celtic --center -0.765625,0.414062 --zoom 64 --size 16x9";
    let report = Folder::new().json(&format!("render {view} --json -o a.png"));
    assert!(report["scene"]["iter"].as_u64().unwrap() <= 128_000, "{report}");
}
