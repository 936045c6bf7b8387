//! `mandel wander`.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

fn views(here: &Folder, flags: &str) -> Vec<Value> {
    here.text(&format!("wander {flags} --json")).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn greys(picture: &Picture) -> Vec<f64> {
    picture.bytes.chunks(3).map(|pixel| pixel.iter().map(|&level| f64::from(level)).sum::<f64>() / 3.0).collect()
}

/// From −1 to 1.
fn correlation(one: &[f64], other: &[f64]) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let product = |one: &[f64], other: &[f64]| {
        let [own_mean, other_mean] = [one, other].map(mean);
        one.iter().zip(other).map(|(own, other)| (own - own_mean) * (other - other_mean)).sum::<f64>()
    };
    product(one, other) / (product(one, one) * product(other, other)).sqrt()
}

#[test]
fn one_seed_gives_the_same_pictures_on_any_threads_and_the_same_views_at_any_size() {
    let here = Folder::new();
    for threads in [1, 3] {
        here.ok(&format!(
            "wander --seed 5 --count 4 --size 64x36 --vary-look --threads {threads} -o {threads}/%03d.png"
        ));
    }
    assert_eq!(here.list("1"), ["000.png", "001.png", "002.png", "003.png"]);
    assert!(here.list("1").iter().all(|name| here.read(&format!("1/{name}")) == here.read(&format!("3/{name}"))));
    assert!(here.png("1/002.png").bytes == here.rgb("1/002.png"));
    assert_ne!(here.scene_of("1/000.png")["palette"], here.scene_of("1/001.png")["palette"]);
    let center = |flags: &str| views(&here, &format!("--count 4 {flags}"))[3]["scene"]["center"].clone();
    assert_eq!(center("--seed 5 --size 4k"), here.scene_of("1/003.png")["center"]);
    assert_ne!(center("--seed 6"), center("--seed 5"));
    let unseeded = here.run("wander --count 1");
    let seed = stderr(&unseeded).trim().rsplit(' ').next().unwrap().to_owned();
    assert!(
        unseeded.stdout.starts_with(b"mandel render --center")
            && unseeded.stdout == here.ok(&format!("wander --count 1 --seed {seed}"))
    );
}

#[test]
fn no_view_is_blank_or_dust_or_a_twin() {
    let here = Folder::new();
    for (flags, count, least_kinds) in [
        ("", 30, 5),
        ("--julia -0.8,0.156", 5, 1),
        ("--formula burning-ship", 5, 1),
        ("--formula newton", 3, 1),
        ("--kind julia", 5, 1),
    ] {
        let found = views(&here, &format!("--seed 1 --count {count} {flags} --size 160x90 --aa 2 -o %d.png"));
        assert!(found.iter().map(|view| view["kind"].as_str()).collect::<BTreeSet<_>>().len() >= least_kinds);
        let pictures: Vec<_> = (0..count).map(|number| greys(&here.png(&format!("{number}.png")))).collect();
        for (number, picture) in pictures.iter().enumerate() {
            // Noise has none from one pixel to the next, and a blank or a plain slope has all but 1.
            let smoothness = correlation(&picture[1..], &picture[..picture.len() - 1]);
            assert!((0.3..0.995).contains(&smoothness), "{flags}, {number}: {smoothness}");
            assert!(pictures[..number].iter().all(|earlier| correlation(earlier, picture) < 0.95), "{flags}, {number}");
        }
    }
}

#[test]
fn the_views_are_within_the_given_one_and_the_given_depths() {
    let here = Folder::new();
    for view in views(&here, "--seed 2 --count 8 --center -0.75,0.12 --span 0.04 --size 100 --max-zoom 1e7") {
        let (re, im) = view["scene"]["center"].as_str().unwrap().split_once(',').unwrap();
        let is_within =
            (re.parse::<f64>().unwrap() + 0.75).abs() <= 0.02 && (im.parse::<f64>().unwrap() - 0.12).abs() <= 0.02;
        assert!(is_within && (2.0..=7.0).contains(&digits(&view["scene"]["zoom"])), "{view}");
    }
    for view in views(&here, "--seed 2 --count 2 --min-zoom 1e30 --kind spiral,detail") {
        assert!(digits(&view["scene"]["zoom"]) >= 30.0, "{view}");
    }
}

#[test]
fn what_cannot_be_wandered_is_refused() {
    let here = Folder::new();
    here.fails("wander --seed 1 --center 3,3 --zoom 100", 1, "none of the set's edge");
    here.fails("wander --seed 1 --count 2 -o a.png", 2, "found/%03d.png");
    here.fails("wander --seed 1 --zoom 1e9 --max-zoom 1e5", 2, "must be beyond");
    here.fails("wander --seed 1 --julia i --kind minibrot", 2, "parameter plane");
    here.fails("wander --seed 1 --vary-look --palette ember", 2, "give one of them");
    here.fails("wander --seed 1 --count 1e9", 2, "10000");
    assert!(here.list("").is_empty());
}
