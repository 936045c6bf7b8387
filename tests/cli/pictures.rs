//! Every look against its reference picture in `tests/pictures`.
//!
//! A failure saves the reference, the difference and the render side by side, and names the file. After a change that
//! is meant, `MANDEL_UPDATE_PICTURES=1 cargo test --release --test cli pictures` writes the references again.

use std::path::Path;

use crate::support::*;

const WIDTH: usize = 128;
const HEIGHT: usize = 72;
const SPIRAL: &str = "--center -0.7453,0.1127 --zoom 900";
const SHIP: &str = "--formula burning-ship --flip --center -1.762,-0.035 --zoom 38 --iter 30";

/// The name of each picture, and its flags.
fn looks(here: &Folder) -> Vec<(String, String)> {
    let mut looks = vec![];
    let mut add = |name: &str, view: &str, look: &str| looks.push((name.to_owned(), format!("{view} {look}")));
    for (place, view) in [("whole", ""), ("julia", "--julia -0.8,0.156"), ("deep", "--center 0,1 --zoom 1e400")] {
        for coloring in ["smooth", "bands", "histogram", "distance", "stripes", "trap", "angle", "triangle"] {
            add(&format!("{place}-{coloring}"), view, &format!("--coloring {coloring}"));
        }
        add(&format!("{place}-relief"), view, "--relief");
    }
    for palette in here.text("palettes").lines().filter_map(|line| line.split(' ').next()) {
        add(&format!("palette-{palette}"), "--center -0.16,1.035 --zoom 60", &format!("--palette {palette}"));
    }
    for look in here.text("looks").lines().skip(1).filter_map(|line| line.split(' ').next()) {
        add(&format!("look-{look}"), "--center -0.16,1.035 --zoom 60", &format!("--look {look}"));
    }
    add("ship", SHIP, "--relief --creases sharp");
    add("ship-soft", SHIP, "--relief");
    add("rabbit", "--julia -0.123,0.745", "--inside-coloring orbit");
    add("strip", "--projection exponential --center 0,1 --zoom 3e4", "");
    add("inverted", "--projection inverted", "--coloring curvature");
    add("hybrid-stripes", "--formula 'z^2+c; conj(z)^5+c'", "--coloring stripes");
    add("newton-basin", "--formula newton", "");
    add("fractint", "--iter 255", "--fractint decomp=256 --fractint inside=bof60");
    add("sine-relief", "--formula sine", "--relief");
    add("cubic-distance", "--power 3", "--coloring distance");
    add("outline", SPIRAL, "--outline 2 --palette pastel");
    add("multiplier", "", "--inside-coloring multiplier");
    add("period", "", "--inside-coloring period");
    add("deep-relief-depth", "--center 0,1 --zoom 1e400", "--relief-depth 3");
    add("default", SPIRAL, "");
    add("antialiased", SPIRAL, "--aa 4");
    add("cycle-and-offset", SPIRAL, "--cycle 200 --offset 0.4");
    add("curve", SPIRAL, "--curve 40,25 --cycle 60");
    add("logmap", SPIRAL, "--coloring bands --cycle 255 --curve logmap:30,2000,2004");
    add("inside-and-list", "", "--inside ivory --palette navy,orange --relief 20");
    add("turned", "", "--rotate 30 --flip --stretch 1.3 --skew 0.2 --relief");
    looks
}

/// Processors without fused multiply-add round differently, which changes a few chaotic pixels and nothing else.
fn is_alike(reference: &[u8], render: &[u8]) -> bool {
    const UNSEEN: u8 = 2;
    let pixels = reference.chunks(3).zip(render.chunks(3));
    let differing = pixels.filter(|(one, other)| greatest_difference(one, other) > UNSEEN).count();
    differing <= WIDTH * HEIGHT / 200
}

fn save_side_by_side(reference: &[u8], render: &[u8], path: &Path) {
    let difference: Vec<_> = reference.iter().zip(render).map(|(a, b)| a.abs_diff(*b).saturating_mul(8)).collect();
    let row =
        |row: usize| [reference, &difference, render].map(|picture| &picture[3 * WIDTH * row..][..3 * WIDTH]).concat();
    let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), 3 * WIDTH as u32, HEIGHT as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header().unwrap().write_image_data(&(0..HEIGHT).flat_map(row).collect::<Vec<_>>()).unwrap();
}

#[test]
fn every_look_matches_its_reference() {
    let here = Folder::new();
    let references = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pictures");
    let looks = looks(&here);
    let mut failures = vec![];
    for (name, flags) in &looks {
        let path = references.join(name).with_extension("png");
        let file = here.ok(&format!("render {flags} --size {WIDTH}x{HEIGHT} -o -"));
        if std::env::var_os("MANDEL_UPDATE_PICTURES").is_some() {
            std::fs::write(&path, &file).unwrap();
        }
        let reference = decode_png(&std::fs::read(&path).unwrap_or_else(|_| panic!("{name} has no reference"))).bytes;
        let render = decode_png(&file).bytes;
        if !is_alike(&reference, &render) {
            let comparison = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("png");
            save_side_by_side(&reference, &render, &comparison);
            failures.push(comparison);
        }
    }
    assert!(failures.is_empty(), "reference, difference and render: {failures:#?}");
    assert_eq!(references.read_dir().unwrap().count(), looks.len(), "a reference belongs to no look");
}
