//! The cache of reference orbits, as a user meets it. `src/render/tests/cache.rs` has the pictures.

use std::process::{Command, Stdio};

use crate::support::*;

/// An orbit that creeps through the cusp and keeps all its 100,000 bits: a second or so for 20,000 steps.
const COSTLY: &str = "render --center 0.25000000001,0 --zoom 1e30000 --size 8x8 -o out.png";

fn with_cache(here: &Folder, arguments: &str) -> Command {
    let mut command = here.program(&format!("mandel {arguments}"));
    command.env("MANDEL_CACHE", "kept/orbits");
    command
}

fn json(here: &Folder, arguments: &str) -> serde_json::Value {
    serde_json::from_slice(&succeeded(with_cache(here, arguments).arg("--json").output().unwrap())).unwrap()
}

#[test]
fn a_costly_orbit_is_kept_until_it_is_cleared() {
    let here = Folder::new();
    assert_eq!(json(&here, "render --center 0,1 --zoom 1e30 --size 8x8 -o out.png")["cache_used"], false);
    assert_eq!(json(&here, "cache")["orbits"], 0);
    assert_eq!(json(&here, &format!("{COSTLY} --iter 20000"))["cache_used"], false);
    assert_eq!(json(&here, &format!("{COSTLY} --iter 20000 --palette ember --rotate 9"))["cache_used"], true);
    assert_eq!(json(&here, "cache")["orbits"], 1);
    here.write("kept/orbits/notes.txt", "mine");
    assert_eq!(json(&here, "cache --clear")["bytes"], 0);
    assert_eq!(here.list("kept/orbits"), ["notes.txt"]);
    assert_eq!(here.text("cache"), "the cache is off\n");
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_time() {
    let here = Folder::new();
    here.write("kept", "a file where the folder would be");
    let output = with_cache(&here, &format!("{COSTLY} --iter 20000")).output().unwrap();
    let picture = here.read("out.png");
    assert!(output.status.success(), "{output:?}");
    assert_eq!(output, here.run(&format!("{COSTLY} --iter 20000")));
    assert_eq!(picture, here.read("out.png"));
}

#[test]
fn a_killed_render_leaves_its_orbit() {
    let here = Folder::new();
    let mut render = with_cache(&here, &format!("{COSTLY} --iter 900000")).stdout(Stdio::null()).spawn().unwrap();
    wait_until(|| here.list("kept/orbits").iter().any(|name| name.ends_with(".orbit")));
    render.kill().unwrap();
    render.wait().unwrap();
    assert_eq!(json(&here, &format!("{COSTLY} --iter 1000"))["cache_used"], true);
}

#[test]
fn a_bad_limit_is_refused() {
    let output = with_cache(&Folder::new(), "cache").env("MANDEL_CACHE_MIB", "much").output().unwrap();
    assert!(output.status.code() == Some(2) && stderr(&output).contains("MANDEL_CACHE_MIB"), "{output:?}");
}

#[test]
fn a_dive_and_a_batch_keep_their_orbits_too() {
    let here = Folder::new();
    let view = "--center 0.25000000001,0 --size 8x8 --iter 20000";
    here.write("jobs.csv", "output,center,size,iter,zoom\na.png,\"0.25000000001,0\",8x8,20000,1e30000\n");
    let dive = format!("zoom {view} --from-zoom 1e29999 --zoom 1e30000 --duration 0.1 -o dive.y4m");
    for command in [dive, "batch jobs.csv".to_owned()] {
        succeeded(with_cache(&here, &command).output().unwrap());
        assert_eq!(json(&here, &format!("{COSTLY} --iter 20000"))["cache_used"], true, "{command}");
        json(&here, "cache --clear");
    }
}

#[test]
fn the_orbit_of_a_typed_formula_is_kept_too_and_changes_no_byte() {
    let here = Folder::new();
    // It creeps through the gate of z + z^2.3 in 8,000 bits.
    let costly =
        "render --formula 'z + z^2.3 + c' --start 0 --center 1e-9,0 --zoom 1e2400 --size 8x8 --iter 300 -o out.exr";
    assert_eq!(json(&here, costly)["cache_used"], false);
    let first = here.read("out.exr");
    assert_eq!(json(&here, costly)["cache_used"], true);
    assert!(here.read("out.exr") == first);
}
