//! `find`, `orbit`, `melody`, and the help.

use crate::support::*;

#[test]
fn the_period_3_minibrot_is_found() {
    let here = Folder::new();
    let found = here.json("find --center -1.75,0 --span 0.1 --size 64x36 -o framed.png");
    assert_eq!((&found["period"], &found["orientation"]), (&3.into(), &0.0.into()));
    assert!(found["nucleus"].as_str().unwrap().starts_with("-1.754877666246692760") && found["size"] == "0.0190355");
    let inside = here.counts("framed.png").iter().filter(|&&count| count < 0).count();
    assert!((60..130).contains(&inside), "{inside}");
}

#[test]
fn bulbs_are_passed_over_unless_asked_for() {
    let here = Folder::new();
    assert_eq!(here.json("find --center -0.13,0.88 --span 0.4 --size 100")["period"], 4);
    let bulb = here.json("find --center -0.13,0.88 --span 0.4 --size 100 --period 3");
    assert!(bulb["shape"] == "bulb" && bulb["nucleus"].as_str().unwrap().starts_with("-0.12256116687665"));
    here.fails("find --center 1,1 --span 0.1", 1, "no minibrot");
    here.fails("find --center -1.75,0 --span 0.01 --period 2", 1, "period 2");
}

#[test]
fn a_deep_nucleus_is_exact_enough_to_see_the_minibrot() {
    let here = Folder::new();
    for view in [DEEP, "--center 0,1 --zoom 1e300"] {
        assert_eq!(here.json(&format!("find {view} -o framed.toml"))["shape"], "minibrot");
        let counts = here.counts("framed.toml --size 47x47");
        let inside = counts.iter().filter(|&&count| count < 0).count();
        assert!(counts[47 * 47 / 2] < 0 && (120..200).contains(&inside), "{view}: {inside}");
    }
}

#[test]
fn an_orbit_is_listed_with_its_verdict() {
    let here = Folder::new();
    let table = here.text("orbit 1,-1 --bailout 50");
    let points: Vec<_> = table.lines().skip(1).take(5).map(|line| line.split_whitespace().nth(1).unwrap()).collect();
    assert_eq!(points, ["0+0i", "1-1i", "1-3i", "-7-7i", "1+97i"]);
    assert!(table.ends_with("escapes at n = 4, where |z| > 50\n"));
    assert_eq!(here.text("orbit -1,0 --iter 2 --csv"), "n,re,im,abs\n0,0,0,0\n1,-1,0,1\n2,0,0,0\n");
    assert!(here.text("orbit -1+i --julia i").contains("is inside"));
    let count = here.counts(&format!("{DEEP} --size 16"))[3 * 16 + 5];
    assert_eq!(here.json(&format!("orbit {DEEP} --size 16 --pixel 5,3"))["count"], count);
}

#[test]
fn an_orbit_is_inside_only_where_its_cycle_is_found() {
    let here = Folder::new();
    let verdict = |flags: &str| here.text(&format!("orbit {flags}")).lines().last().unwrap().to_owned();
    assert!(verdict("0.2501,0").contains("is undecided") && verdict("0.25,0").contains("is undecided"));
    assert!(verdict("0.2501,0 --iter 400").contains("escapes at n = 312"));
    assert!(verdict("-1.2,0.1").ends_with("a cycle of period 2, with multiplier -0.8+0.4i, of size 0.894427"));
    let rabbit = here.json("orbit -0.12,0.75");
    assert!(rabbit["verdict"] == "inside" && rabbit["period"] == 3 && rabbit["count"] == -1, "{rabbit}");
    assert_eq!(here.json("orbit -0.9,0 --formula burning-ship")["multiplier"], 0.4);
    assert_eq!(here.json("orbit 0.2501,0")["verdict"], "undecided");
}

#[test]
fn an_orbit_is_drawn_where_it_goes() {
    let here = Folder::new();
    here.ok("orbit -1,0 --center 0,0 --span 4 --size 201 -o orbit.png");
    let rgb = here.png("orbit.png").bytes;
    let at = |x: usize, y: usize| &rgb[3 * (201 * y + x)..][..3];
    assert!(at(50, 100)[0] == 255 && at(100, 100)[1] == 255 && at(75, 100)[2] > 200 && at(90, 90) == [0; 3]);
}

#[test]
fn a_melody_has_a_note_for_each_count_and_rests_inside() {
    let bytes = Folder::new().ok("melody --from -3,0 --to 2,0 --notes 6 --scale major --tempo 100 -o -");
    let file = midly::Smf::parse(&bytes).unwrap();
    let mut time = 0;
    let mut notes = vec![];
    assert_eq!(file.tracks[0][0].kind, midly::TrackEventKind::Meta(midly::MetaMessage::Tempo(600_000.into())));
    for event in &file.tracks[0] {
        time += event.delta.as_int();
        if let midly::TrackEventKind::Midi { message: midly::MidiMessage::NoteOn { key, .. }, .. } = event.kind {
            notes.push((time / 48, key.as_int()));
        }
    }
    // The counts are 1, inside three times, 3 and 2.
    assert_eq!(notes, [(0, 50), (4, 53), (5, 52)]);
}

#[test]
fn the_short_help_fits_a_screen_and_the_manual_has_every_command() {
    let here = Folder::new();
    let page = here.text("man");
    let completions = here.text("completions fish");
    for command in [
        "render", "zoom", "animate", "explore", "batch", "recolor", "find", "info", "orbit", "melody", "palettes",
        "looks", "places", "wander", "sheet",
    ] {
        let help = here.text(&format!("{command} -h"));
        assert!(help.lines().count() <= 24, "{help}");
        assert_eq!(here.text(&format!("{command} --help")), help);
        assert!(page.contains(&format!("MANDEL {}", command.to_uppercase())) && completions.contains(command));
    }
}

#[test]
fn the_short_help_has_an_example_and_leads_to_the_long_one() {
    let here = Folder::new();
    let short = here.text("render --help");
    assert!(short.contains("Try: mandel render --center") && short.contains("`mandel help render`"), "{short}");
    assert!(!short.contains("--stretch"));
    for long in ["help render", "render --help-all"] {
        assert!(here.text(long).contains("--stretch"));
    }
}

#[test]
fn an_orbit_is_drawn_at_its_pixel_at_any_depth() {
    let here = Folder::new();
    here.ok("orbit --julia 0,1 --center 0,-1 --zoom 1e400 --size 64x36 --palette black --pixel 9,7 -o a.png");
    // The first dot is the green one.
    let [red, green, _] = here.png("a.png").bytes.as_chunks().0[7 * 64 + 9];
    assert!(green == 255 && red < 128, "{red} {green}");
}
