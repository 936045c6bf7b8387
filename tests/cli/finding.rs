//! Dives and folds, Misiurewicz points, and the ends of rays.

use serde_json::Value;

use crate::support::*;

fn point(found: &Value) -> (f64, f64) {
    ["re", "im"].map(|part| found[part].as_str().unwrap().parse::<f64>().unwrap()).into()
}

#[track_caller]
fn assert_at(found: &Value, (re, im): (f64, f64), tolerance: f64, [preperiod, period]: [u64; 2]) {
    let (own_re, own_im) = point(found);
    assert!((own_re - re).hypot(own_im - im) < tolerance, "{found}");
    assert!(found["preperiod"] == preperiod && found["period"] == period, "{found}");
}

fn share_inside(here: &Folder, name: &str) -> f64 {
    let counts = here.counts(&format!("{name} --size 64x36"));
    counts.iter().filter(|&&count| count < 0).count() as f64 / counts.len() as f64
}

#[test]
fn ten_dives_go_deep_at_a_low_period() {
    let here = Folder::new();
    here.ok("render --place seahorse-valley -o last.toml");
    let dives: Vec<_> = (0..10).map(|_| here.json("find last.toml --way 1 -o last.toml")).collect();
    assert!(dives.is_sorted_by(|one, next| digits(&next["zoom"]) > digits(&one["zoom"]) + 1.0));
    let last = &dives[9];
    assert!(
        dives[0]["period"] == 39 && digits(&last["zoom"]) > 100.0 && last["period"].as_u64() < Some(39 << 9),
        "{last}"
    );
    assert!((0.02..0.1).contains(&share_inside(&here, "last.toml")));
}

#[test]
fn a_dive_with_folds_frames_something_that_can_be_seen() {
    let here = Folder::new();
    for formula in ["buffalo", "burning-ship", "celtic", "perpendicular", "perpendicular-burning-ship"] {
        here.ok(&format!("render --formula {formula} -o last.toml"));
        for _ in 0..2 {
            here.ok("find last.toml --way 1 -o last.toml");
            assert!((0.002..0.4).contains(&share_inside(&here, "last.toml")), "{formula}");
        }
    }
}

#[test]
fn a_minibrot_is_found_where_folds_squeeze_the_plane() {
    let here = Folder::new();
    let found = here.json("find --formula absim(z)^8+c --center -0.0601212,-0.7184242 --zoom 1e4 -o a.toml");
    let (re, im) = point(&found);
    assert!((re + 0.060_121_2).abs() < 3.6e-4 && (im + 0.718_424_2).abs() < 2e-4, "{found}");
    let orbit = here.json(&format!("orbit --formula absim(z)^8+c {}", found["nucleus"].as_str().unwrap()));
    assert_eq!(orbit["period"], found["period"]);
}

#[test]
fn a_fold_is_one_command_on_the_last_picture() {
    let here = Folder::new();
    // A pixel is 1/250, and the minibrot of period 4 is at −0.1565 + 1.0322i.
    here.ok("render --center -0.5,0.5 --zoom 2 --size 800x500 -o a.png");
    let whole = here.json("find a.png --at 486,117");
    let half = here.json("find a.png --at 486,117 --way 0.5 --size 80x50 -o b.png");
    assert!(whole["period"] == 4 && half["nucleus"] == whole["nucleus"]);
    assert!((2.0 * digits(&half["zoom"]) - digits(&whole["zoom"]) - 2f64.log10()).abs() < 1e-3);
    assert_eq!(here.scene_of("b.png")["center"], whole["nucleus"]);
    assert_eq!(here.json("find b.png --way 1")["nucleus"], whole["nucleus"]);
    assert_eq!(here.json("find a.png --at 86,375")["period"], 3);
    here.fails("find a.png --at 800,10", 2, "outside the picture, which is 800x500");
    here.fails("find a.png --way 75", 2, "from 0 to 1");
    here.fails("find a.png --at 1,1 --period 4", 2, "give one of them");
}

#[test]
fn the_zoom_is_multiplied() {
    let here = Folder::new();
    here.ok("render --center 0,1 --zoom 1.5e300 --size 16 -o a.png");
    for (flags, zoom) in
        [("a.png --zoom-by 1e100", "1.5e400"), ("a.png --zoom-by 1/4", "3.75e299"), ("--span 2 --zoom-by 3", "6")]
    {
        here.ok(&format!("render {flags} -o b.toml"));
        assert_eq!(here.scene_of("b.toml")["zoom"], zoom);
    }
    here.fails("render --zoom-by 0", 2, "--zoom-by");
}

/// The values are those of Wikipedia's "Misiurewicz point", and the real one is the band-merging point of the quadratic map.
#[test]
fn misiurewicz_points_have_their_published_values() {
    let here = Folder::new();
    for (view, published, tolerance, repetition) in [
        ("", (-2.0, 0.0), 1e-15, [2, 1]),
        ("--center 0.01,1 --zoom 10", (0.0, 1.0), 1e-15, [2, 2]),
        ("--center 0,1 --zoom 1e300", (0.0, 1.0), 1e-15, [2, 2]),
        ("--center -0.1,0.956 --zoom 500", (-0.101_096_363_845_62, 0.956_286_510_809_14), 1e-13, [4, 1]),
        ("--center -1.54,0 --zoom 100", (-1.543_689_012_69, 0.0), 1e-11, [3, 1]),
        ("--center -0.775684,0.136467 --zoom 1e6", (-0.775_683_77, 0.136_467_37), 1e-8, [24, 1]),
        ("--center -0.5,0.5 --zoom 2 --size 800x500 --at 525,125", (0.0, 1.0), 1e-15, [2, 2]),
    ] {
        assert_at(&here.json(&format!("find --misiurewicz {view}")), published, tolerance, repetition);
    }
    here.fails("find --misiurewicz --center 0,0 --zoom 100", 1, "no Misiurewicz point");
    here.fails("find --misiurewicz --julia i", 2, "parameter plane");
    here.fails("find --misiurewicz --formula phoenix", 2, "the only variable");
}

#[test]
fn the_orbit_of_a_misiurewicz_point_repeats_as_is_said_for_any_formula() {
    let here = Folder::new();
    for (formula, view) in [
        ("z^2+c", "--preperiod 2 --period 3"),
        ("z^3+c", "--center -0.5611,-0.1165 --zoom 1400"),
        ("burning-ship", "--center 1.06,-1.0625 --zoom 300"),
        ("nova", "--center -0.52,0 --zoom 12"),
        ("'z^2+c; z^3+c'", ""),
    ] {
        let found = here.json(&format!("find --misiurewicz --formula {formula} {view}"));
        let [preperiod, period] = ["preperiod", "period"].map(|name| found[name].as_u64().unwrap() as usize);
        let flags = format!("--formula {formula} --converge off --bailout 100 --iter {}", preperiod + period);
        let orbit = here.json(&format!("orbit {} {flags}", found["point"].as_str().unwrap()))["orbit"].clone();
        let gap = |first: usize| {
            let [re, im] =
                [0, 1].map(|part| orbit[first + period][part].as_f64().unwrap() - orbit[first][part].as_f64().unwrap());
            re.hypot(im)
        };
        assert!(gap(preperiod) < 1e-12 && gap(preperiod - 1) > 1e-6, "{formula}: {found}");
    }
}

/// The roots are exact: −3/4, −5/4, −7/4, and those of the 1/3 and the 1/4 bulb on the cardioid.
#[test]
fn rays_land_where_they_are_known_to() {
    let here = Folder::new();
    for (angle, published, repetition) in [
        ("0", (0.25, 0.0), [0, 1]),
        ("1/3", (-0.75, 0.0), [0, 2]),
        ("2/5", (-1.25, 0.0), [0, 4]),
        ("3/7", (-1.75, 0.0), [0, 3]),
        ("1/7", (-0.125, 27f64.sqrt() / 8.0), [0, 3]),
        ("6/7", (-0.125, -(27f64.sqrt()) / 8.0), [0, 3]),
        ("2/15", (0.25, 0.5), [0, 4]),
        ("22/63", (-1.125, 3f64.sqrt() / 8.0), [0, 6]),
        ("1/2", (-2.0, 0.0), [2, 1]),
        ("1/6", (0.0, 1.0), [2, 2]),
        ("5/12", (-1.543_689_012_692_076, 0.0), [3, 1]),
        ("9/56", (-0.101_096_363_845_62, 0.956_286_510_809_14), [4, 1]),
        ("11/56", (-0.101_096_363_845_62, 0.956_286_510_809_14), [4, 1]),
        ("15/56", (-0.101_096_363_845_62, 0.956_286_510_809_14), [4, 1]),
        // In the basilica two rays meet at the fixed point (1 − √5)/2, and in San Marco at the parabolic one.
        ("1/3 --julia -1", ((1.0 - 5f64.sqrt()) / 2.0, 0.0), [0, 1]),
        ("2/3 --julia -0.75", (-0.5, 0.0), [0, 1]),
        ("1/12 --julia 0", (3f64.sqrt() / 2.0, 0.5), [2, 2]),
    ] {
        assert_at(&here.json(&format!("find --angle {angle}")), published, 1e-13, repetition);
    }
    // The ray at 1/(2^q − 1) lands on the root of the 1/q bulb.
    let turn = std::f64::consts::TAU / 40.0;
    let root = (turn.cos() / 2.0 - (2.0 * turn).cos() / 4.0, turn.sin() / 2.0 - (2.0 * turn).sin() / 4.0);
    assert_at(&here.json(&format!("find --angle 1/{}", (1u64 << 40) - 1)), root, 1e-13, [0, 40]);
    here.fails("find --angle 1/3 --power 3", 2, "z^2+c");
    here.fails("find --angle 120", 2, "fraction of a turn");
    here.fails("find --angle 1/1000003", 2, "limit");
    here.fails("find --angle 0 --julia 0.3", 1, "not connected");
}
