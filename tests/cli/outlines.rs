//! `--outline`, and where the default look has one.

use crate::support::*;

/// The flags of one of the benchmark's deep views.
fn deep_view(name: &str) -> String {
    let cases = include_str!("../../benches/deep-views.jsonl").lines().map(|line| serde_json::from_str(line).unwrap());
    let case: serde_json::Value = cases.into_iter().find(|case: &serde_json::Value| case["name"] == name).unwrap();
    format!("--center {},{} --zoom {} --iter {}", case["center"][0], case["center"][1], case["zoom"], case["iter"])
}

fn greys(rgb: &[u8]) -> Vec<f64> {
    rgb.chunks(3)
        .map(|pixel| 0.3 * f64::from(pixel[0]) + 0.59 * f64::from(pixel[1]) + 0.11 * f64::from(pixel[2]))
        .collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn distances(here: &Folder, flags: &str) -> Vec<f64> {
    let bytes = here.ok(&format!("render {flags} --format npy --data distance -o -"));
    bytes[128..].as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
}

#[test]
fn the_default_shows_the_filaments_of_a_blob_and_keeps_its_light_at_any_size() {
    let here = Folder::new();
    for name in ["bench-4e533", "bench-1e1086"] {
        let flags = format!("{} --size 960x540", deep_view(name));
        let grey = greys(&here.rgb(&flags));
        let distances = distances(&here, &flags);
        let near = (960..grey.len() - 960).filter(|&at| distances[at] < 0.25);
        let around = |at: usize| (grey[at - 1] + grey[at + 1] + grey[at - 960] + grey[at + 960]) / 4.0;
        let contrast = mean(near.map(|at| (grey[at] - around(at)).abs()));
        let light = mean(grey.iter().copied());
        let small = mean(greys(&here.rgb(&format!("{flags} --size 240x135"))).into_iter());
        assert!(contrast > 20.0 && light > 70.0 && (small - light).abs() < 2.0, "{name}: {contrast}, {light}, {small}");
    }
}

#[test]
fn a_look_that_is_spelled_out_or_stored_has_none() {
    let here = Folder::new();
    let view = format!("{} --size 96x54", deep_view("bench-4e533"));
    let plain = here.rgb(&format!("{view} --outline off"));
    here.ok(&format!("render {view} -o a.toml"));
    here.ok(&format!("render {view} --coloring smooth -o plain.toml"));
    assert!(here.rgb("a.toml") == here.rgb(&view) && here.rgb("a.toml") != plain);
    for flags in [&format!("{view} --coloring smooth"), "a.toml --coloring smooth", "plain.toml"] {
        assert!(here.rgb(flags) == plain, "{flags}");
    }
    assert!(here.rgb(&format!("{view} --cycle 99")) == here.rgb(&format!("{view} --cycle 99 --outline 0")));
    let stored = String::from_utf8(here.read("plain.toml")).unwrap();
    here.write("bare.toml", stored.lines().filter(|line| !line.starts_with("coloring")).collect::<Vec<_>>().join("\n"));
    assert!(stored.contains("version = 1") && here.rgb("bare.toml") == plain);
    // The default is decided again for another view.
    assert!(here.rgb(&format!("a.toml {SEAHORSE}")) == here.rgb(&format!("plain.toml {SEAHORSE}")));
}

#[test]
fn lines_are_dark_on_the_set_and_nothing_far_from_it() {
    let here = Folder::new();
    for view in ["--center 0,1 --zoom 1e400", "--formula tricorn --center -2,0 --zoom 1e30 --stretch 9"] {
        let flags = format!("{view} --size 540x270 --palette white --coloring bands");
        let distances = distances(&here, &flags);
        for (outline, width) in [("4", 1.0), ("auto", 0.375)] {
            let grey = greys(&here.rgb(&format!("{flags} --outline {outline}")));
            let where_is = |range: std::ops::Range<f64>| {
                mean(
                    grey.iter().zip(&distances).filter(|(_, distance)| range.contains(distance)).map(|(&grey, _)| grey),
                )
            };
            assert!(where_is(8.0 * width..f64::MAX) > 254.9, "{view}");
            assert!(!(130.0..).contains(&where_is(0.02 * width..0.3 * width)), "{view}");
        }
    }
}

#[test]
fn a_field_gives_the_outline_of_a_render() {
    let here = Folder::new();
    let view = format!("{} --size 160x90", deep_view("bench-4e533"));
    here.ok(&format!("render {view} --coloring smooth -o a.exr"));
    for outline in ["default", "auto", "0.5"] {
        let recolored = here.ok(&format!("recolor a.exr --outline {outline} --format raw -o -"));
        assert!(psnr(&recolored, &here.rgb(&format!("{view} --outline {outline}"))) > 45.0, "{outline}");
    }
}

#[test]
fn a_dive_ends_with_the_outline_of_its_still() {
    let here = Folder::new();
    let view = format!("{} --size 96x54", deep_view("bench-4e533"));
    here.ok(&format!("zoom {view} --from-zoom 1e532 --duration 0.3 -o %02d.png"));
    let last = here.png(&here.list("").pop().unwrap()).bytes;
    let [outlined, plain] =
        ["default", "off"].map(|outline| psnr(&last, &here.rgb(&format!("{view} --aa 4 --outline {outline}"))));
    assert!(outlined > plain + 6.0, "{outlined}, {plain}");
}

/// Their rings have contrast enough, and only the middle would be a blob.
#[test]
fn the_default_shows_the_middle_of_a_julia_morph() {
    let here = Folder::new();
    for (re, im, zoom) in [
        (
            "-1.768778807679137482168261476496163861646830152834789339234731863385920109033162329408002392839069924276029290401813",
            "-0.001738915119081953418670002518202244602744622321303895672283074896534493332589336045337604415570875389566573343070610",
            "2.5e109",
        ),
        (
            "-1.47002917108643533003683455095788336696526956268364217467157658338181301640431",
            "0.001271035128070960083856679197027470618057870800038817344790746765906820505572",
            "1.459E+69",
        ),
    ] {
        let view = format!("--center {re},{im} --zoom {zoom} --size 160x90");
        assert!(here.rgb(&view) == here.rgb(&format!("{view} --outline auto")), "{zoom}");
    }
}
