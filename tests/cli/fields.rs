//! EXR fields and `recolor`.

use exr::meta::attribute::AttributeValue;
use exr::prelude::*;

use crate::support::*;

#[test]
fn recolouring_matches_a_direct_render() {
    let here = Folder::new();
    for view in [
        "--size 160x90",
        "--julia -0.8,0.156 --rotate 20 --flip --size 97x61",
        &format!("{DEEP} --size 96x54 --iter 1e10"),
    ] {
        here.ok(&format!("render {view} -o field.exr"));
        for look in [
            "",
            "--palette ember --cycle 40",
            "--coloring bands",
            "--coloring histogram --relief 10",
            "--coloring distance --inside navy",
        ] {
            let recoloured = here.ok(&format!("recolor field.exr {look} --format raw -o -"));
            assert!(greatest_difference(&recoloured, &here.rgb(&format!("{view} {look}"))) <= 1, "{view} {look}");
        }
        let again = here.run("recolor field.exr --coloring stripes --format raw -o -");
        assert!(stderr(&again).contains("iterated again"));
        assert!(succeeded(again) == here.rgb("field.exr --coloring stripes"), "{view}");
        here.ok(&format!("render {view} --coloring stripes -o field.exr"));
        let recoloured = here.ok("recolor field.exr --palette ink --format raw -o -");
        assert!(greatest_difference(&recoloured, &here.rgb(&format!("{view} --coloring stripes --palette ink"))) <= 1);
    }
}

#[test]
fn a_field_has_the_channels_of_other_programs() {
    let here = Folder::new();
    let view = "--size 40x30 --iter 99";
    here.ok(&format!("render {view} -o a.exr"));
    let layer = read_first_flat_layer_from_file(here.path("a.exr")).unwrap().layer_data;
    let names: Vec<_> = layer.channel_data.list.iter().map(|channel| channel.name.to_string()).collect();
    assert_eq!(names, ["B", "DEX", "DEY", "G", "N", "NF", "R"]);
    let biased = here.counts(view).into_iter().map(|count| if count < 0 { u32::MAX } else { count as u32 + 1024 });
    assert_eq!(layer.channel_data.list[4].sample_data, FlatSamples::U32(biased.collect()));
    assert_eq!(layer.attributes.other[&Text::from("Iterations")], AttributeValue::I32(99));
}

#[test]
fn another_programs_field_is_recoloured() {
    let here = Folder::new();
    let counts =
        AnyChannel::new("N", FlatSamples::U32((0..70 * 70).map(|at| [1024, 1025, u32::MAX][at % 3]).collect()));
    let mut attributes = LayerAttributes::default();
    attributes.other.insert("IterationsBias".into(), AttributeValue::Text("1024".into()));
    let layer = Layer::new(
        (70, 70),
        attributes,
        Encoding::SMALL_FAST_LOSSLESS,
        AnyChannels::sort([counts].into_iter().collect()),
    );
    Image::from_layer(layer).write().to_file(here.path("theirs.exr")).unwrap();
    let rgb = here.ok("recolor theirs.exr --coloring bands --palette red,blue --cycle 2 --format raw -o -");
    assert!(rgb.iter().eq([255, 0, 0, 0, 0, 255, 0, 0, 0].iter().cycle().take(3 * 70 * 70)));
    here.fails("recolor theirs.exr --coloring distance", 2, "DEX and DEY");
    here.fails("recolor theirs.exr", 2, "NF");
}

#[test]
fn a_field_that_is_cut_short_is_refused() {
    let here = Folder::new();
    let whole = here.ok("render --size 64 --format exr -o -");
    for len in [0, 100, whole.len() / 2, whole.len() - 1] {
        here.write("cut.exr", &whole[..len]);
        here.fails("recolor cut.exr", 2, "cut.exr");
    }
    assert_eq!(here.list(""), ["cut.exr"]);
}

/// Pictures written by the first release, which every later one must open.
#[test]
fn version_1_pictures_open() {
    let here = Folder::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1");
    for extension in ["png", "exr"] {
        assert_eq!(here.text(&format!("info '{fixtures}.{extension}'")), include_str!("../fixtures/version-1.toml"));
    }
    let picture = decode_png(include_bytes!("../fixtures/version-1.png")).bytes;
    assert!(psnr(&here.rgb(&format!("'{fixtures}.png'")), &picture) > 35.0);
    let recoloured = here.ok(&format!("recolor '{fixtures}.exr' --format raw -o -"));
    assert!(psnr(&recoloured, &here.rgb(&format!("'{fixtures}.toml' --aa 1"))) > 35.0);
}

/// The pictures and the field of scene version 2.
#[test]
fn version_2_pictures_open() {
    let here = Folder::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-2");
    for extension in ["exr", "jpg", "webp", "tiff"] {
        assert_eq!(here.text(&format!("info '{fixtures}.{extension}'")), include_str!("../fixtures/version-2.toml"));
    }
    let picture = image::open(format!("{fixtures}.webp")).unwrap().into_rgb8().into_raw();
    assert!(psnr(&here.rgb(&format!("'{fixtures}.webp'")), &picture) > 35.0);
    assert!(psnr(&here.ok(&format!("recolor '{fixtures}.exr' --format raw -o -")), &picture) > 35.0);
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_reads_a_field_whatever_the_length_of_its_scene() {
    let here = Folder::new();
    for digits in (1..1700).step_by(97) {
        let view = format!("--center -0.5{},0 --size 32x18 --palette white,black", "1".repeat(digits));
        here.ok(&format!("render {view} -o a.exr"));
        let line = "ffmpeg -v error -apply_trc iec61966_2_1 -i a.exr -f rawvideo -pix_fmt rgb24 -";
        assert!(psnr(&succeeded(here.program(line).output().unwrap()), &here.rgb(&view)) > 40.0, "{digits}");
    }
}
