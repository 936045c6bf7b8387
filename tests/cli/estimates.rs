//! `--estimate`. How near its time is, is a matter for a benchmark.

use crate::support::*;

/// `command` writes `name`, which is a file or a folder of frames.
fn holds_the_size(command: &str, name: &str) {
    const FACTOR: f64 = 1.5;
    let here = Folder::new();
    let estimate = here.json(&format!("{command} --estimate"));
    assert!(here.list("").is_empty(), "{command}");
    assert!(estimate["seconds"].as_f64().unwrap() > 0.0 && estimate["memory_bytes"].is_u64(), "{estimate}");
    here.ok(command);
    let bytes = match &here.list(name)[..] {
        [] => here.read(name).len(),
        frames => frames.iter().map(|frame| here.read(&format!("{name}/{frame}")).len()).sum(),
    };
    let ratio = estimate["file_bytes"].as_f64().unwrap() / bytes as f64;
    assert!((1.0 / FACTOR..FACTOR).contains(&ratio), "{command}: {ratio}");
}

#[test]
fn the_size_of_a_picture_is_foreseen() {
    for name in ["a.png", "a.jpg", "a.webp", "a.tiff", "a.exr", "a.bmp"] {
        for view in ["", SEAHORSE] {
            holds_the_size(&format!("render {view} --size 1200x700 -o {name}"), name);
        }
    }
}

#[test]
fn the_size_of_a_film_is_foreseen() {
    for (output, name) in [("a.y4m", "a.y4m"), ("a.gif", "a.gif"), ("frames/%d.png", "frames")] {
        holds_the_size(&format!("zoom {SEAHORSE} --size 192x108 --fps 10 --duration 4 -o {output}"), name);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_size_of_an_mp4_is_foreseen() {
    holds_the_size(&format!("zoom {SEAHORSE} --size 320x180 --duration 8 -o a.mp4"), "a.mp4");
}

#[test]
fn an_estimate_is_three_lines_and_refuses_what_the_work_would() {
    let here = Folder::new();
    let text = here.text("render --size 100x100 --estimate -o a.ppm");
    let lines: Vec<_> = text.lines().collect();
    assert!(lines[0].starts_with("time") && lines[1].starts_with("memory"), "{text}");
    assert_eq!(lines[2..], ["file size  30 kB"]);
    here.fails("zoom --size 97x54 --estimate -o a.mp4", 2, "even");
}
