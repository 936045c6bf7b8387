//! Every format, read back by a decoder that did not write it.

use crate::support::*;

#[test]
fn the_lossless_formats_hold_the_same_pixels() {
    let here = Folder::new();
    let view = format!("{SEAHORSE} --size 333x201");
    let rgb = here.rgb(&view);
    for extension in ["png", "ppm", "webp", "tiff", "bmp", "jpg"] {
        here.ok(&format!("render {view} -o a.{extension}"));
    }
    assert!(here.png("a.png").bytes == rgb);
    assert!(here.read("a.ppm") == [&b"P6\n333 201\n255\n"[..], &rgb].concat());
    let decoded = |name: &str| image::open(here.path(name)).unwrap().into_rgb8().into_raw();
    assert!(decoded("a.webp") == rgb && decoded("a.bmp") == rgb && here.tiff_samples("a.tiff") == rgb);
    assert!(psnr(&decoded("a.jpg"), &rgb) > 30.0);
    let planar: Vec<_> = (0..3).flat_map(|channel| rgb.iter().skip(channel).step_by(3).copied()).collect();
    assert!(here.rgb(&format!("{view} --planar")) == planar);
}

#[test]
fn sixteen_bits_refine_eight() {
    let here = Folder::new();
    let view = "--size 200x120 --bits 16";
    let samples: Vec<_> = here.rgb(view).as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)).collect();
    let big_endian: Vec<_> = samples.iter().flat_map(|sample| sample.to_be_bytes()).collect();
    for extension in ["png", "ppm", "tif"] {
        here.ok(&format!("render {view} -o a.{extension}"));
    }
    assert!(here.png("a.png").bytes == big_endian && here.read("a.ppm").ends_with(&big_endian));
    assert!(here.tiff_samples("a.tif").into_iter().eq(samples.iter().flat_map(|sample| sample.to_ne_bytes())));
    let rounded: Vec<_> = samples.iter().map(|&sample| (f64::from(sample) / 257.0).round() as u8).collect();
    assert_eq!(greatest_difference(&rounded, &here.rgb("--size 200x120")), 1);
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let here = Folder::new();
    for flags in [SEAHORSE, DEEP, "--aa 3 --relief", "--julia -0.8,0.156 --coloring histogram --format exr"] {
        let [one, two, five] =
            [1, 2, 5].map(|threads| here.ok(&format!("render {flags} --size 240x135 --threads {threads} -o -")));
        assert!(one == two && one == five, "{flags}");
    }
}

#[test]
fn a_png_is_near_the_size_that_zlib_gives() {
    let here = Folder::new();
    for view in
        ["", SEAHORSE, "--julia -0.8,0.156", "--center -0.16,1.035 --zoom 60", "--center -1.25,0.02 --zoom 30 --aa 2"]
    {
        let ours = here.ok(&format!("render {view} -o -"));
        let Picture { width, height, bytes } = decode_png(&ours);
        let mut theirs = vec![];
        let mut encoder = png::Encoder::new(&mut theirs, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(6));
        encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
        assert!(2 * ours.len() <= 3 * theirs.len(), "{view}: {} against {}", ours.len(), theirs.len());
    }
}

#[test]
fn odd_shapes_stream() {
    let here = Folder::new();
    for size in ["1x1", "1x70000", "70000x3"] {
        assert!(
            decode_png(&here.ok(&format!("render --size {size} --aa 2 -o -"))).bytes
                == here.rgb(&format!("--size {size} --aa 2")),
            "{size}"
        );
    }
}

#[test]
fn jpeg_and_webp_have_no_seams_at_any_size_and_do_not_depend_on_the_threads() {
    let here = Folder::new();
    for size in ["1x1", "17x9", "1025x700", "3x4000", "5000x3"] {
        for view in [SEAHORSE, "--center -0.75,0", "--center 5,5 --zoom 1e9"] {
            let view = format!("{view} --size {size}");
            let rgb = here.rgb(&view);
            let decoded = |format: &str| {
                let [one, five] =
                    [1, 5].map(|threads| here.ok(&format!("render {view} --format {format} --threads {threads} -o -")));
                assert!(one == five, "{view} as {format}");
                image::load_from_memory(&one).unwrap().into_rgb8().into_raw()
            };
            assert!(decoded("webp") == rgb, "{view}");
            let jpeg = decoded("jpg");
            let strip = rgb.len().div_ceil(40).max(3000);
            let worst = jpeg.chunks(strip).zip(rgb.chunks(strip)).map(|(a, b)| psnr(a, b)).fold(99.0, f64::min);
            assert!(worst > 27.0, "{view}: {worst}");
        }
    }
}

#[test]
fn half_blocks_fit_the_terminal_and_write_no_file() {
    let here = Folder::new();
    let shown =
        succeeded(here.program("mandel render --show").envs([("COLUMNS", "64"), ("LINES", "40")]).output().unwrap());
    let lines: Vec<_> = String::from_utf8(shown).unwrap().lines().map(|line| line.matches('▀').count()).collect();
    assert_eq!((lines, here.list("").len()), (vec![64; 18], 0));
}
