//! Layers, their blends, and looks as things that are named, stored and borrowed.

use crate::support::*;

const SMALL: &str = "--center -0.7453,0.1127 --zoom 900 --size 96x54";
/// Far outside the set, so that a palette of one colour fills it.
const BLANK: &str = "--center 9,9 --zoom 9 --size 4x4 --bits 16";
const THREE: &str = "--stripes 4 --gloss 0.7 --light 100:gold --light 260:navy --layer 'trap=ring blend=screen opacity=0.6' \
                     --layer 'coloring=glow palette=ink outline=auto blend=multiply'";

type Rgb = [f64; 3];

fn hex(color: Rgb) -> String {
    let [red, green, blue] = color.map(|level| (level * 255.0).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn color_of(here: &Folder, flags: &str) -> Rgb {
    let levels = decode_png(&here.ok(&format!("render {BLANK} {flags} -o -"))).bytes;
    [0, 2, 4].map(|at| f64::from(u16::from_be_bytes([levels[at], levels[at + 1]])) / 65535.0)
}

#[track_caller]
fn assert_near(found: Rgb, expected: Rgb, what: &str) {
    assert!((0..3).all(|k| (found[k] - expected[k]).abs() < 0.003), "{what}: {found:?} is not {expected:?}");
}

fn luminosity([red, green, blue]: Rgb) -> f64 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

/// The W3C's `SetLum`, with its `ClipColor`.
fn with_luminosity(color: Rgb, wanted: f64) -> Rgb {
    let moved = color.map(|level| level + wanted - luminosity(color));
    let least = moved.into_iter().fold(1.0, f64::min);
    let most = moved.into_iter().fold(0.0, f64::max);
    moved.map(|level| match () {
        _ if least < 0.0 => wanted + (level - wanted) * wanted / (wanted - least),
        _ if most > 1.0 => wanted + (level - wanted) * (1.0 - wanted) / (most - wanted),
        _ => level,
    })
}

fn blended(blend: &str, under: Rgb, over: Rgb) -> Rgb {
    let separately = |b: f64, s: f64| match blend {
        "multiply" => b * s,
        "screen" => 1.0 - (1.0 - b) * (1.0 - s),
        "overlay" if b <= 0.5 => 2.0 * b * s,
        "overlay" => 1.0 - 2.0 * (1.0 - b) * (1.0 - s),
        "soft-light" if s <= 0.5 => b - (1.0 - 2.0 * s) * b * (1.0 - b),
        "soft-light" if b <= 0.25 => b + (2.0 * s - 1.0) * (((16.0 * b - 12.0) * b + 4.0) * b - b),
        "soft-light" => b + (2.0 * s - 1.0) * (b.sqrt() - b),
        "add" => b + s,
        "darken" => b.min(s),
        "lighten" => b.max(s),
        _ => s,
    };
    match blend {
        "color" => with_luminosity(over, luminosity(under)),
        "luminosity" => with_luminosity(under, luminosity(over)),
        _ => [0, 1, 2].map(|k| separately(under[k], over[k])),
    }
}

#[test]
fn every_blend_is_the_w3cs() {
    let here = Folder::new();
    let colors = [[0.2, 0.6, 0.8], [1.0, 0.4, 0.0], [0.0, 0.2, 0.2], [0.8, 1.0, 0.6]];
    for blend in "normal multiply screen overlay soft-light add darken lighten color luminosity".split(' ') {
        for (number, &under) in colors.iter().enumerate() {
            let over = colors[(number + 1) % colors.len()];
            let opacity = [1.0, 0.4][number % 2];
            let full = blended(blend, under, over);
            let expected = [0, 1, 2].map(|k| (under[k] + opacity * (full[k] - under[k])).min(1.0));
            let flags =
                format!("--palette '{}' --layer 'palette={} blend={blend} opacity={opacity}'", hex(under), hex(over));
            assert_near(color_of(&here, &flags), expected, &flags);
        }
    }
}

#[test]
fn a_palettes_opacity_and_a_mask_let_what_is_under_show() {
    let here = Folder::new();
    here.write("half.ggr", "GIMP Gradient\nName: half\n1\n0 0.5 1 1 1 1 0.5 1 1 1 0.5 0 0\n");
    here.write("half.ugr", "half {\ngradient:\n index=0 color=16777215\nopacity:\n index=0 opacity=51\n}\n");
    for (layers, share) in [
        ("--layer palette=white/0.25", 0.25),
        ("--layer 'palette=#ffffff33 opacity=0.5'", 0.1),
        ("--layer palette=half.ggr", 0.5),
        ("--layer palette=half.ugr", 0.2),
        ("--layer 'palette=#666666 blend=mask' --layer palette=white", 0.4),
        ("--layer 'palette=black blend=mask' --layer palette=red --layer 'palette=white opacity=0.3'", 0.3),
    ] {
        assert_near(color_of(&here, &format!("--palette black {layers}")), [share; 3], layers);
    }
}

#[test]
fn a_layer_is_the_picture_that_it_would_be_alone() {
    let here = Folder::new();
    for (flags, words) in [
        ("--stripes 3 --palette ember", "stripes=3 palette=ember"),
        ("--coloring histogram --relief 20 --outline 1", "coloring=histogram relief=20 outline=1"),
        ("--trap ring --relief-from trap", "trap=ring relief-from=trap"),
    ] {
        for view in [SMALL, "--center 0,1 --zoom 1e400 --size 96x54", "--formula phoenix --size 96x54"] {
            let alone = here.rgb(&format!("{view} {flags}"));
            // With those under it, there are more textures than one pass gathers.
            let on_top = here.rgb(&format!(
                "{view} --coloring triangle --relief-from stripes --layer coloring=curvature --layer '{words}'"
            ));
            assert!(psnr(&alone, &on_top) > 35.0, "{view} {flags}: {}", psnr(&alone, &on_top));
        }
    }
}

#[test]
fn layers_are_kept_by_every_file_and_recoloured_from_a_field() {
    let here = Folder::new();
    let expected = here.rgb(&format!("{SMALL} {THREE}"));
    for name in ["a.toml", "a.png", "a.jpg", "a.webp", "a.tiff", "a.exr"] {
        here.ok(&format!("render {SMALL} {THREE} -o {name}"));
        assert!(here.rgb(name) == expected, "{name}");
    }
    assert_eq!(String::from_utf8(here.read("a.toml")).unwrap().matches("[[layer]]").count(), 2);
    let recolored = here.run("recolor a.exr --format raw -o -");
    assert!(stderr(&recolored).is_empty() && greatest_difference(&succeeded(recolored), &expected) <= 2);
    let enamel = here.ok("recolor a.exr --look enamel --format raw -o -");
    assert!(psnr(&enamel, &here.rgb(&format!("{SMALL} --look enamel"))) > 40.0);
    assert!(here.rgb("a.toml --layer none") != expected);
}

#[test]
fn a_borrowed_look_fits_itself_to_the_new_view_and_other_flags_change_it() {
    let here = Folder::new();
    here.ok(&format!("render --julia -0.8,0.156 --size 64x36 {THREE} -o other.png"));
    assert!(here.rgb(&format!("{SMALL} --look other.png")) == here.rgb(&format!("{SMALL} {THREE}")));
    assert!(
        here.rgb(&format!("{SMALL} --palette fire --look other.png"))
            == here.rgb(&format!("{SMALL} {THREE} --palette fire"))
    );
    assert!(here.rgb(&format!("other.png --julia none {SMALL} --look default")) == here.rgb(SMALL));
    assert!(here.rgb("--formula newton --size 32x18 --look default") == here.rgb("--formula newton --size 32x18"));
}

/// Mud has little spread of light, and in noise a pixel tells nothing of its neighbour.
#[test]
fn no_built_in_look_is_mud_or_noise() {
    let here = Folder::new();
    let listed = here.text("looks");
    let names: Vec<_> = listed.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(names.len() > 12);
    let views = [
        "--center -0.7453,0.1127 --zoom 900",
        "--center 0,1 --zoom 1e1000",
        "--formula burning-ship",
        "--formula newton",
    ];
    for (name, view) in names.iter().flat_map(|name| views.map(|view| (name, view))) {
        let rgb = here.rgb(&format!("{view} --look {name} --size 192x108 --aa 2"));
        let greys: Vec<_> = rgb.as_chunks().0.iter().map(|pixel| luminosity(pixel.map(f64::from))).collect();
        let mean = greys.iter().sum::<f64>() / greys.len() as f64;
        let variance = greys.iter().map(|grey| (grey - mean).powi(2)).sum::<f64>() / greys.len() as f64;
        let covariance =
            greys.windows(2).map(|pair| (pair[0] - mean) * (pair[1] - mean)).sum::<f64>() / greys.len() as f64;
        assert!(variance.sqrt() > 12.0 && covariance / variance > 0.4, "{name} at {view}: {variance}, {covariance}");
    }
}

#[test]
fn the_sheet_shows_the_users_own_view() {
    let here = Folder::new();
    here.ok("render --julia -0.8,0.156 --size 64x36 -o mine.png");
    here.ok("looks mine.png --size 64x36 -o mine-looks.png");
    here.ok("looks --size 64x36 -o looks.png");
    assert!(here.png("looks.png").width >= 3 * 64 && here.png("looks.png").bytes != here.png("mine-looks.png").bytes);
}

#[test]
fn a_bad_layer_or_look_is_refused_by_name() {
    let here = Folder::new();
    for (flags, words) in [
        ("--layer blend=multipy", "did you mean 'multiply'?"),
        ("--layer opacity=2", "opacity"),
        ("--layer zoom=3", "for the whole picture"),
        ("--layer pallete=ink", "did you mean 'palette'?"),
        ("--layer blend=mask", "the last layer is a mask"),
        ("--layer ''", "empty"),
        (&"--layer opacity=0.5 ".repeat(17), "limit of 16"),
        (&"--light 0 ".repeat(5), "light"),
        ("--look enamle", "did you mean 'enamel'?"),
        ("--look missing.png", "missing.png"),
    ] {
        here.fails(&format!("render {flags} --size 8x8 -o a.png"), 2, words);
    }
    assert!(here.list(".").is_empty());
}

#[test]
fn a_film_starts_and_ends_in_its_looks_and_blends_between_them() {
    let here = Folder::new();
    for look in ["ink", "neon"] {
        here.ok(&format!("render {SMALL} --look {look} --aa 4 -o {look}.png"));
    }
    let command = "animate ink.png neon.png --size 96x54 --duration 3 --fps 5";
    here.ok(&format!("{command} -o frames/%02d.png"));
    let frames = here.list("frames");
    for (frame, still) in [(&frames[0], "ink.png"), (&frames[frames.len() - 1], "neon.png")] {
        let likeness = psnr(&here.png(&format!("frames/{frame}")).bytes, &here.png(still).bytes);
        assert!(likeness > 22.0, "{still}: {likeness}");
    }
    let changes = changes(&here.lumas(command));
    let whole: f64 = changes.iter().sum();
    assert!(changes.iter().all(|change| *change < whole / 4.0), "{changes:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_poster_with_layers_takes_little_memory() {
    let flags = "--formula burning-ship --iter 20 --relief --layer 'stripes=4 blend=overlay' --size 8000x6000";
    let line = format!("ulimit -d {}; exec '{MANDEL}' render {flags} --threads 2 -o /dev/null", 128 << 10);
    succeeded(Folder::new().program("sh -c").arg(line).output().unwrap());
}
