//! Colourings, palettes and antialiasing.

use std::collections::HashSet;

use crate::support::*;

fn linear(level: u8) -> f64 {
    let value = f64::from(level) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn level(light: f64) -> u8 {
    (255.0 * if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }).round() as u8
}

#[test]
fn bands_take_the_palette_in_turn() {
    let here = Folder::new();
    let view = "--size 90x60 --iter 50";
    let rgb = here.rgb(&format!(
        "{view} --coloring bands --palette red,lime,#00f --cycle 3 --offset 0.3333333333 --inside white"
    ));
    let color = |count: i64| {
        if count < 0 { [255; 3] } else { [[255, 0, 0], [0, 255, 0], [0, 0, 255]][(count as usize + 1) % 3] }
    };
    assert!(rgb == here.counts(view).into_iter().flat_map(color).collect::<Vec<u8>>());
}

#[test]
fn smooth_counts_have_no_steps() {
    // These lines cross many changes of the count, the second beside the tip, where orbits leave slowly.
    for bounds in ["0.5,3,0.5,0.501", "-2.3,-1.9,0.01,0.0101"] {
        let bytes =
            Folder::new().ok(&format!("render --bounds {bounds} --size 20000x1 --data smooth --format npy -o -"));
        let smooth: Vec<_> = bytes[128..].as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        assert!(smooth.windows(3).all(|three| (three[0] + three[2] - 2.0 * three[1]).abs() < 1e-3), "{bounds}");
    }
}

#[test]
fn a_slow_gradient_is_finer_than_eight_bits() {
    let here = Folder::new();
    let view = "--bounds 1,1.5,-0.0001,0.0001 --size 400x16 --palette 202020,282828 --cycle 3";
    let coarse = here.rgb(view);
    let fine = here.rgb(&format!("{view} --bits 16"));
    for column in 0..400 {
        let mean = (0..16).map(|row| f64::from(coarse[3 * (400 * row + column)])).sum::<f64>() / 16.0;
        assert!((mean - f64::from(u16::from_le_bytes([fine[6 * column], fine[6 * column + 1]])) / 257.0).abs() < 0.1);
    }
}

#[test]
fn a_half_covered_pixel_is_half_the_light() {
    let rgb = Folder::new().rgb("--julia 0,0 --center 1,0 --span 0.0003 --size 3x3 --palette white --aa 8");
    assert!(matches!([rgb[9], rgb[12], rgb[15]], [0, 187..=188, 255]), "{rgb:?}");
}

#[test]
fn antialiasing_is_close_to_sampling_every_pixel() {
    let here = Folder::new();
    let look = "--iter 1000 --center -0.75,0 --zoom 1.6";
    let adaptive = here.rgb(&format!("{look} --size 4k --aa 4"));
    let large = here.rgb(&format!("{look} --size 16k"));
    let light: Vec<_> = (0..=255).map(linear).collect();
    let mean = |at: usize| {
        let (x, y) = (at / 3 % 3840 * 4, at / 3 / 3840 * 4);
        level(
            (0..16)
                .map(|cell| light[usize::from(large[3 * ((y + cell / 4) * 15_360 + x + cell % 4) + at % 3])])
                .sum::<f64>()
                / 16.0,
        )
    };
    let full: Vec<_> = (0..adaptive.len()).map(mean).collect();
    assert!(psnr(&adaptive, &full) > 40.0, "{}", psnr(&adaptive, &full));
}

#[test]
fn a_filament_has_one_width_at_any_zoom() {
    let ink = |zoom: &str| {
        let rgb =
            Folder::new().rgb(&format!("--center 0,1 --zoom {zoom} --size 200 --coloring distance --palette white"));
        rgb.iter().map(|&level| 1.0 - linear(level)).sum::<f64>()
    };
    // The view of i repeats every 2²⁰ of zoom, and these are 2²⁰ and 2¹³⁴⁰.
    let shallow = ink("1048576");
    let deep = ink("2.4e403");
    assert!(shallow > 600.0 && (deep / shallow - 1.0).abs() < 0.02, "{shallow} {deep}");
}

#[test]
fn every_colouring_is_readable_at_any_depth() {
    let here = Folder::new();
    for view in ["", "--julia -0.8,0.156", DEEP, "--center 0,1 --zoom 1e900"] {
        let looks =
            ["smooth", "smooth --relief", "smooth --relief -45", "histogram", "distance", "stripes", "triangle"];
        let pictures = looks.map(|look| here.rgb(&format!("{view} --size 96x54 --coloring {look}")));
        assert_eq!(pictures.iter().collect::<HashSet<_>>().len(), looks.len());
        for (rgb, look) in pictures.iter().zip(looks) {
            assert!(rgb.iter().collect::<HashSet<_>>().len() > 150, "{view} {look}");
        }
    }
}

#[test]
fn a_palette_file_reads_the_same_however_it_was_saved() {
    let here = Folder::new();
    let utf16: Vec<_> =
        "\u{feff}; mine\r\n255 0 0\r\n\r\n0 0 128 navy\r\n\x1a".encode_utf16().flat_map(u16::to_le_bytes).collect();
    here.write("a.MAP", utf16);
    assert!(here.rgb("--size 32 --palette a.MAP") == here.rgb("--size 32 --palette red,navy"));
    here.write("b.map", "0 0 0\n1 2\n");
    here.fails("render --palette b.map", 2, "b.map: line 2: '1 2' is not three numbers");
    for name in here.text("palettes").lines().map(|line| line.split(' ').next().unwrap()) {
        assert_eq!(here.json(&format!("render --size 16 --palette {name}"))["scene"]["palette"], name);
    }
}

#[test]
fn a_relief_of_no_depth_is_flat_and_one_of_1_is_the_usual() {
    let here = Folder::new();
    let with = |flags: &str| here.rgb(&format!("{SEAHORSE} --size 96x54 {flags}"));
    assert!(greatest_difference(&with("--relief-depth 0"), &with("")) <= 1);
    assert!(with("--relief-depth 1") == with("--relief") && with("--relief-depth 3") != with("--relief"));
}

#[test]
fn the_looks_that_need_more_of_an_orbit_are_recoloured_from_any_field_of_ours() {
    let here = Folder::new();
    let view = "--center -1.7577,0.003 --zoom 100 --size 96x54";
    here.ok(&format!("render {view} -o plain.exr"));
    for look in ["--coloring trap", "--coloring angle", "--inside-coloring multiplier", "--inside-coloring period"] {
        here.ok(&format!("render {view} {look} -o own.exr"));
        let rendered = here.rgb(&format!("{view} {look} --palette ember"));
        for (field, is_iterated) in [("own.exr", false), ("plain.exr", true)] {
            let output = here.run(&format!("recolor {field} {look} --palette ember --format raw -o -"));
            assert_eq!(stderr(&output).contains("iterated again"), is_iterated, "{look}");
            assert!(psnr(&succeeded(output), &rendered) > 45.0, "{look} from {field}");
        }
    }
}

#[test]
fn one_gradient_of_a_ugr_is_picked_and_all_palettes_are_drawn() {
    let here = Folder::new();
    here.write(
        "my.UGR",
        "Red {\r\ngradient:\r\n index=0 color=255\r\n}\r\nDeep Blue {\r\ngradient:\r\n index=9 color=16711680\r\n}\r\n",
    );
    assert_eq!(here.rgb("--center 9,9 --zoom 9 --size 1x1 --palette 'my.UGR:deep blue'"), [0, 0, 255]);
    here.fails("render --palette my.UGR", 2, "Red, Deep Blue");
    here.ok("palettes -o all.png");
    let sheet = here.png("all.png").bytes;
    // The first colours of dusk and of pastel.
    assert!([[0x07, 0x0b, 0x24], [0xf3, 0xf7, 0xef]].iter().all(|color| sheet.chunks(3).any(|pixel| pixel == color)));
}
