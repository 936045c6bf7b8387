//! Reopening pictures, and zooming into them.

use tiff_reader::encoder::{TiffEncoder, colortype};

use crate::support::*;

#[test]
fn every_picture_reopens_as_the_same_pixels() {
    let here = Folder::new();
    here.write("mine.gpl", "GIMP Palette\n9 9 40\n250 200 10\n0 99 99\n");
    for flags in [
        DEEP,
        "--julia -1+0.2i --rotate -33.3 --flip --relief -10 --aa 2 --inside '#123'",
        "--bounds -2,1,-0.3,1 --coloring stripes --palette mine.gpl --cycle 30",
    ] {
        let rgb = here.rgb(&format!("{flags} --size 80x50"));
        for file in ["a.png", "a.exr", "a.toml", "a.jpg", "a.webp", "a.tiff"] {
            here.ok(&format!("render {flags} --size 80x50 -o {file}"));
            assert!(here.rgb(file) == rgb, "{flags} {file}");
        }
        assert!(
            here.rgb(here.text("info a.png --command").strip_prefix("mandel render").unwrap().trim()) == rgb,
            "{flags}"
        );
    }
}

#[test]
fn a_larger_picture_keeps_the_look_and_a_moved_one_is_fitted_again() {
    let here = Folder::new();
    let old = here.json(&format!("render {SEAHORSE} --size 64x36 -o old.png"))["scene"].clone();
    let larger = here.json("render old.png --size 8k -o a.toml");
    let moved = here.json("render old.png --zoom 1 -o a.toml");
    for key in ["center", "zoom", "iter", "cycle", "curve"] {
        assert_eq!(larger["scene"][key], old[key]);
    }
    assert_ne!(moved["scene"]["curve"], old["curve"]);
}

#[test]
fn a_box_is_the_same_place_at_any_depth_and_rotation() {
    let here = Folder::new();
    for view in ["--zoom 50", "--zoom 1e30 --rotate 30", "--zoom 1e500 --rotate -100 --flip"] {
        here.ok(&format!("render --center 0,1 {view} --size 120x90 --iter 5000 -o old.png"));
        // Every third pixel of the closer picture is at the centre of a pixel of the old one.
        let (old, closer) = (here.counts("old.png"), here.counts("old.png --box 50,20,90,50"));
        let same = (0..30 * 40).filter(|at| {
            old[(20 + at / 40) * 120 + 50 + at % 40] == closer[(3 * (at / 40) + 1) * 120 + 3 * (at % 40) + 1]
        });
        assert!(same.count() >= 30 * 40 - 2, "{view}");
    }
    here.fails("render old.png --box 5,5,5,9", 2, "encloses nothing");
}

#[test]
fn another_programs_png_opens_by_its_comment() {
    let here = Folder::new();
    let mut bytes = vec![];
    let mut encoder = png::Encoder::new(&mut bytes, 4, 2);
    encoder.add_ztxt_chunk("comment".into(), "Re: -1.5\r\nIm: 0\r\nZoom: 1E3\r\nIterations: 77\r\n".into()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[0; 8]).unwrap();
    here.write("theirs.png", &bytes);
    let scene = here.json("info theirs.png");
    assert_eq!([&scene["center"], &scene["zoom"], &scene["size"]], ["-1.5,0", "1000", "4x2"]);
    here.write("cut.png", &bytes[..40]);
    here.fails("info cut.png", 2, "cut.png: is damaged");
}

#[test]
fn a_scene_longer_than_a_jpeg_segment_reopens() {
    let here = Folder::new();
    here.write("long.toml", format!("center = \"0.{},0.5\"\nsize = 16\n", "37".repeat(70_000)));
    here.ok("render long.toml -o a.png");
    for (file, flags) in [("a.jpg", ""), ("a.webp", ""), ("a.tif", "--bits 16")] {
        here.ok(&format!("render long.toml {flags} -o {file}"));
        assert!(here.ok(&format!("info {file}")) == here.ok("info a.png"), "{file}");
    }
    assert_eq!(["a.jpg", "a.webp"].map(|file| image::open(here.path(file)).unwrap().width()), [16; 2]);
    assert_eq!(here.tiff_samples("a.tif").len(), 16 * 16 * 6);
}

#[test]
fn any_other_binary_file_is_called_what_it_is() {
    let here = Folder::new();
    here.ok("zoom --size 16 --zoom 9 --duration 0.1 -o a.gif");
    here.ok("zoom --size 16 --zoom 9 --duration 0.1 -o a.y4m");
    for name in ["a.bmp", "a.ppm", "a.npy", "a.png"] {
        here.ok(&format!("render --size 16 -o {name}"));
    }
    here.write("a.par", (0..4000u32).map(|k| (k * k % 251) as u8 % 26).collect::<Vec<_>>());
    let mut plain = TiffEncoder::new(std::fs::File::create(here.path("plain.tiff")).unwrap()).unwrap();
    plain.write_image::<colortype::RGB8>(4, 4, &[0; 48]).unwrap();
    for (file, words) in [
        ("a.gif", "is a GIF picture"),
        ("a.y4m", "is a Y4M video"),
        ("a.bmp", "is a BMP picture"),
        ("a.ppm", "is a PPM picture"),
        ("a.npy", "is a NumPy array"),
        ("a.par", "is a binary file"),
        ("plain.tiff", "holds no scene"),
    ] {
        here.fails(&format!("info {file}"), 2, words);
    }
    here.fails("render --palette a.npy", 2, "is a NumPy array, not text");
    here.fails("render --palette a.gif", 2, "GIF picture");
    here.fails("batch a.bmp", 2, "is a BMP picture, not text");
}

#[test]
fn a_logmap_gives_each_count_fractints_colour() {
    let here = Folder::new();
    // Entry k is the colour (k, 0, 0).
    here.write("red.map", (0..256).map(|entry| format!("{entry} 0 0\n")).collect::<String>());
    here.write("a.par", "a { reset=2004 center-mag=-0.745/0.113/200 maxiter=5000 logmap=30 inside=0 colors=@red }");
    let output = here.run("render a.par --size 80x60 -o a.png");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    // Fractint starts at z = c, so its count is one less.
    let entry = |count: i64| match (count - 1 - 30) as f64 {
        _ if count < 0 => 0,
        ..=1.0 => 1,
        beyond => beyond.min((254.0 * beyond.ln() / 4970f64.ln()).floor() + 1.0) as u8,
    };
    let expected: Vec<_> =
        here.counts("a.par --size 80x60").into_iter().flat_map(|count| [entry(count), 0, 0]).collect();
    assert!(expected.iter().any(|&entry| entry > 200));
    assert!(here.png("a.png").bytes == expected && here.rgb("a.png") == expected);
}
