//! The commands in the README, the manual and the help all run.

use std::fs;
use std::path::Path;

use crate::support::*;

/// Runs the `mandel` lines of `text` in turn, in one folder, small. A block of CSV before them is `jobs.csv`.
fn run_examples(text: &str, here: &Folder) -> usize {
    if let Some((_, rest)) = text.split_once("```csv\n") {
        here.write("jobs.csv", rest.split("```").next().unwrap());
    }
    let lines = text.replace("\\\n", "").replace("cargo run --release --", "mandel");
    let commands: Vec<_> = lines
        .lines()
        .filter_map(|line| line.trim().strip_prefix("mandel "))
        .filter(|line| !line.contains(['|', '>', '[']) && !line.contains("--audio"))
        .collect();
    for line in &commands {
        let line = line.split(" #").next().unwrap();
        let needs_ffmpeg = line.contains("--codec");
        if needs_ffmpeg && here.program("ffmpeg -version").output().is_err() {
            continue;
        }
        let line = if needs_ffmpeg { line.into() } else { line.replace(".mp4", ".y4m") };
        let smaller = match line.split(' ').next().unwrap() {
            "explore" => continue,
            "zoom" | "animate" => "--size 32x18 --duration 0.2 --ease 0.1 --hold 0",
            "wander" => "--size 64x36 --count 2",
            "places" if line.contains("-o") => "--size 32x18 --aa 1",
            "render" if (line.contains("--size") || line.contains("--aa")) && !line.contains("--width") => {
                "--size 192x108"
            }
            _ => "",
        };
        here.ok(&format!("{line} {smaller}"));
    }
    commands.len()
}

/// The files that examples take as given.
fn furnished() -> Folder {
    let here = Folder::new();
    here.ok(&format!("render {SEAHORSE} -o old.png"));
    here.ok("render --center 0,1 --zoom 1e30 -o deep.kfr");
    here.write("jobs.csv", "output\na.png\n");
    here.write("mine.map", "0 0 40\n255 200 0\n");
    here.write("old.par", "Spiral { center-mag=-0.745/0.113/300 }\nOther { }\n");
    here.write("mine.frm", "Petal { z = pixel : z = z*fn1(z) + p1, |z| < 16 }\n");
    here
}

#[test]
fn the_examples_of_the_manual_run() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages =
        fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let mut count = 0;
    for page in pages.chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        let blocks = text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter(|block| block.starts_with("sh\n") || block.starts_with("csv\n"));
        count += run_examples(&blocks.map(|block| format!("```{block}```\n")).collect::<String>(), &furnished());
    }
    assert!(count > 30, "{count}");
}

#[test]
fn the_examples_of_the_help_run() {
    let here = furnished();
    for command in
        ["render", "zoom", "animate", "batch", "recolor", "find", "orbit", "melody", "places", "wander", "sheet"]
    {
        let help = here.text(&format!("help {command}"));
        assert!(run_examples(help.split_once("Example").unwrap().1, &here) > 0, "{command}");
    }
}
