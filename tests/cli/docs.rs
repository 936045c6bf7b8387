//! The commands in the README, the manual and the help all run, and the manual's links hold.

use std::fs;
use std::path::{Path, PathBuf};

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

/// Those of the manual, and the README.
fn pages() -> impl Iterator<Item = PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).chain([root.join("README.md")])
}

#[test]
fn the_examples_of_the_manual_run() {
    let mut count = 0;
    for page in pages() {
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

/// What a link to each heading of a page has after its `#`.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.trim().chars().filter(|&character| character.is_alphanumeric() || " -".contains(character));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    page.lines()
        .filter(|line| line.starts_with('#'))
        .map(anchor)
        .map(|anchor| anchor.trim_matches('-').into())
        .collect()
}

#[test]
fn the_links_of_the_manual_lead_somewhere() {
    let mut count = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        // The packaged crate has neither the pictures nor the Python package.
        for link in links.filter(|link| !["://", "images/", "python/"].iter().any(|part| link.contains(part))) {
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { page.clone() } else { page.with_file_name(path) };
            let there = fs::read_to_string(&target).unwrap_or_else(|_| panic!("{}: {link}", page.display()));
            assert!(anchor.is_empty() || anchors(&there).contains(&anchor.into()), "{}: {link}", page.display());
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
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
