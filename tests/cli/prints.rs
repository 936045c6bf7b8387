//! Print sizes, resolutions, profiles and transparency.

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::support::*;

fn decoder(here: &Folder, name: &str) -> impl ImageDecoder {
    let format = ImageFormat::from_path(name).unwrap();
    ImageReader::with_format(std::io::Cursor::new(here.read(name)), format).into_decoder().unwrap()
}

fn profile(here: &Folder, name: &str) -> Vec<u8> {
    if name.ends_with("tiff") {
        return here.tiff(name).get_tag_u8_vec(tiff_reader::tags::Tag::IccProfile).unwrap();
    }
    decoder(here, name).icc_profile().unwrap().unwrap()
}

fn rgba(here: &Folder, name: &str) -> Vec<u8> {
    if name.ends_with("png") {
        return here.png(name).bytes;
    }
    if name.ends_with("tiff") {
        return here.tiff_samples(name);
    }
    DynamicImage::from_decoder(decoder(here, name)).unwrap().to_rgba8().into_raw()
}

#[test]
fn a_print_size_is_so_many_dots_to_the_inch() {
    let here = Folder::new();
    for (flags, size, dpi) in [
        ("A4", "3508x2480", 300),
        ("a4-portrait --dpi 150", "1240x1754", 150),
        ("A0", "14043x9933", 300),
        ("Letter", "3300x2550", 300),
        ("tabloid --dpi 100", "1700x1100", 100),
        ("30x20cm", "3543x2362", 300),
        ("12.5x8in --dpi 72", "900x576", 72),
    ] {
        let scene = here.text(&format!("render --size {flags} --iter 9 --format toml -o -"));
        assert!(scene.contains(&format!("size = \"{size}\"")) && scene.contains(&format!("dpi = {dpi}\n")), "{scene}");
    }
    here.ok("render --size A7 --dpi 20 -o a.png");
    assert!(here.text("render a.png --size 10x5in --format toml -o -").contains("\"200x100\""));
    here.fails("render --size A4-sideways", 2, "portrait");
    here.fails("render --size A0 --dpi 60000", 2, "at 60000 dpi");
    here.fails("render --dpi 0", 2, "--dpi");
}

#[test]
fn jpeg_and_tiff_have_a_profile_and_jpeg_a_quality() {
    let here = Folder::new();
    for name in ["a.jpg", "a.tiff"] {
        here.ok(&format!("render {SEAHORSE} --size 320x180 -o {name}"));
        assert_eq!(profile(&here, name)[36..40], *b"acsp");
    }
    here.ok(&format!("render {SEAHORSE} --size 320x180 --quality 30 -o low.jpg"));
    assert!(2 * here.read("low.jpg").len() < here.read("a.jpg").len());
    here.fails("render --quality 30 -o a.png", 2, "for jpg");
    here.fails("render --quality 101 -o a.jpg", 2, "from 1 to 100");
}

#[test]
fn a_transparent_inside_has_a_clean_edge_in_every_format_with_alpha() {
    let here = Folder::new();
    let flags = "--size 150x100 --palette white --inside transparent --aa 4";
    for name in ["a.png", "a.webp", "a.tiff", "a.exr"] {
        here.ok(&format!("render {flags} -o {name}"));
    }
    let picture = rgba(&here, "a.png");
    assert!(rgba(&here, "a.webp") == picture && rgba(&here, "a.tiff") == picture);
    // No black shows through: wherever there is anything, it is white.
    assert!(picture.chunks(4).all(|pixel| pixel[3] == 0 || pixel[..3] == [255; 3]));
    let edge = picture.chunks(4).filter(|pixel| (1..255).contains(&pixel[3])).count();
    assert!(edge > 100 && picture[3] == 255 && picture[4 * (50 * 150 + 95) + 3] == 0, "{edge}");

    here.ok("recolor a.exr -q -o plain.png");
    let is_inside = here.counts("a.png").into_iter().map(|count| count < 0);
    assert!(rgba(&here, "plain.png").chunks(4).map(|pixel| pixel[3] == 0).eq(is_inside));
    here.ok("zoom a.png --from-zoom 1 --duration 0.1 -o frames/%d.png");
    let last = format!("frames/{}", here.list("frames").pop().unwrap());
    let alphas = |rgba: Vec<u8>| rgba.chunks(4).map(|pixel| pixel[3]).collect::<Vec<_>>();
    assert!(psnr(&alphas(rgba(&here, &last)), &alphas(picture)) > 25.0);

    for name in ["a.jpg", "a.ppm", "a.bmp", "a.raw"] {
        here.fails(&format!("render a.png -o {name}"), 2, "use png, webp, tiff or exr");
    }
    here.fails("zoom a.png -o a.y4m", 2, "no alpha");
    here.fails("render --inside transparent --inside-coloring period", 2, "together");
}

#[test]
#[ignore = "needs Little CMS"]
fn little_cms_takes_the_profile_for_srgb_under_every_intent() {
    let here = Folder::new();
    here.write("colors.txt", "255 255 255\n255 0 0\n0 255 0\n0 0 255\n128 128 128\n3 40 200\n0 0 0\n");
    let numbers = |text: &[u8]| {
        String::from_utf8_lossy(text).split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<f64>>()
    };
    for name in ["a.jpg", "a.tiff"] {
        here.ok(&format!("render --size 320x180 -o {name}"));
        here.write("a.icc", profile(&here, name));
        for intent in 0..4 {
            let mut command = here.program(&format!("transicc -n -t{intent} -i a.icc -o *sRGB"));
            let converted = numbers(&succeeded(
                command.stdin(std::fs::File::open(here.path("colors.txt")).unwrap()).output().unwrap(),
            ));
            let given = numbers(&here.read("colors.txt"));
            let is_same = converted.len() == given.len()
                && converted.iter().zip(given).all(|(one, other)| (one - other).abs() < 0.5);
            assert!(is_same, "{name}, intent {intent}: {converted:?}");
        }
    }
}

#[test]
#[ignore = "needs ImageMagick"]
fn imagemagick_reads_the_resolution_the_profile_and_the_pixels() {
    let here = Folder::new();
    let magick = |line: &str| succeeded(here.program(line).output().unwrap());
    for name in ["a.png", "a.jpg", "a.tiff"] {
        here.ok(&format!("render {SEAHORSE} --size 2x1in --dpi 254 -o {name}"));
        let facts = String::from_utf8(magick(&format!(
            "identify -units PixelsPerInch -format '%w %h %x %y %[profile:icc]' {name}"
        )))
        .unwrap();
        assert!(facts.starts_with("508 254 254 254") && (name == "a.png" || facts.contains("sRGB")), "{name}: {facts}");
    }
    for bits in [8, 16] {
        here.ok(&format!("render a.png --bits {bits} -o b.tiff"));
        assert!(
            magick(&format!("convert b.tiff -depth {bits} -endian LSB rgb:-"))
                == here.rgb(&format!("a.png --bits {bits}"))
        );
    }
    here.ok("render --size 64 --inside transparent --aa 3 -o c.png");
    here.ok("render c.png -o c.tiff");
    assert!(magick("convert c.tiff -depth 8 rgba:-") == here.png("c.png").bytes);
}
