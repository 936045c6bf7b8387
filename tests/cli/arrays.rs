//! `.npz`, and the bounds in `--json`. The Python package's tests read the same files with NumPy.

use serde_json::json;

use crate::support::*;

/// The name and the bytes of each member of an archive, by the headers before them.
fn members(archive: &[u8]) -> Vec<(String, Vec<u8>)> {
    let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte));
    let mut members = vec![];
    let mut rest = archive;
    while rest.starts_with(b"PK\x03\x04") {
        let (name, after_name) = rest[30..].split_at(number(&rest[26..28]));
        let (extra, after_extra) = after_name.split_at(number(&rest[28..30]));
        let (contents, next) = after_extra.split_at(number(&extra[4..12]));
        members.push((String::from_utf8(name.into()).unwrap(), contents.into()));
        rest = next;
    }
    members
}

fn member(archive: &[u8], name: &str) -> Vec<u8> {
    members(archive).into_iter().find(|(own, _)| *own == format!("{name}.npy")).unwrap().1
}

fn extent(archive: &[u8]) -> Vec<f64> {
    member(archive, "extent")[128..].as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
}

#[test]
fn an_npz_holds_each_array_and_the_extent() {
    let here = Folder::new();
    let view = "--bounds -2,1,-1,1 --size 300x200 --iter 200";
    here.ok(&format!("render {view} -o a.npz"));
    let archive = here.read("a.npz");
    let names: Vec<_> = members(&archive).into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["scene.npy", "extent.npy", "counts.npy", "smooth.npy", "distance.npy"]);
    assert_eq!(extent(&archive), [-2.0, 1.0, -1.0, 1.0]);
    for data in ["counts", "smooth", "distance"] {
        assert!(member(&archive, data) == here.ok(&format!("render {view} --format npy --data {data} -o -")), "{data}");
    }
    assert!(here.ok(&format!("render {view} --threads 1 --format npz -o -")) == archive);
    here.fails(&format!("render {view} --data smooth -o b.npz"), 2, "--data is for npy");
}

#[test]
fn a_deep_npz_says_where_its_extent_is_measured_from() {
    let archive = Folder::new().ok("render --center 0,1 --zoom 1e400 --size 32x16 --format npz -o -");
    let text = |name| member(&archive, name)[128..].iter().step_by(4).map(|&byte| char::from(byte)).collect::<String>();
    assert_eq!(extent(&archive), [-4.0, 4.0, -2.0, 2.0]);
    assert_eq!([text("origin"), text("unit")], ["0,1", "1e-400"]);
}

#[test]
fn an_npz_opens_as_its_scene() {
    let here = Folder::new();
    here.ok(&format!("render {DEEP} --size 32x18 --iter 9000 --mark 0,0=né -q -o a.npz"));
    assert!(here.ok("render a.npz --format npz -o -") == here.read("a.npz"));
    here.write("cut.npz", &here.read("a.npz")[..400]);
    here.fails("render cut.npz -o a.png", 2, "cut short");
}

#[test]
fn json_gives_the_bounds_and_the_size_of_a_pixel() {
    let here = Folder::new();
    let report = |view: &str| here.json(&format!("render {view} --size 40x20 --json -q -o a.png"));
    let shallow = report("--bounds -2,2,-0.5,1.5");
    assert_eq!([&shallow["bounds"], &shallow["pixel_size"]], [&json!(["-2", "2", "-0.5", "1.5"]), &json!("0.1")]);
    let deep = report("--center 0,1 --zoom 1e30");
    assert_eq!(deep["bounds"][0], "-4e-30");
    assert_eq!(deep["bounds"][3], "1.000000000000000000000000000002");
    assert_eq!(deep["pixel_size"], "2e-31");
    assert!(report("--projection inverted")["bounds"].is_null());
}

#[test]
fn json_counts_only_the_steps_that_are_taken() {
    let here = Folder::new();
    let steps = |view: &str| here.json(&format!("render {view} --json -q -o a.npy"))["loop_steps"].as_u64().unwrap();
    // The main cardioid is known to be inside.
    assert_eq!(steps("--center 0,0 --zoom 20 --size 16x16 --iter 1000"), 0);
    // Just outside the cusp an orbit takes about π/√ε steps, and the first is not in the loop.
    assert!((300..400).contains(&steps("--center 0.2501,0 --zoom 1 --size 1x1 --iter 1000")));
}
