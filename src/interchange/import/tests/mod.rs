//! Each importer against the geometry of the program that writes its files.

mod formulas;
mod four_dimensions;
mod iterations;
mod layers;
mod pasted;

use proptest::prelude::*;

use super::*;
use crate::interchange::export;
use crate::number::Complex;
use crate::scene::Key;
use crate::system::encoding;
use crate::testing::{mutated, seeded};

const CONTEXT: Context = Context::new((400, 200));

const KFR: &str =
    "Re: 0.25\nIm: 0.5\nZoom: 2.0E000\nIterations: 700\nIterDiv: 0.5\nColors: 255,0,0,0,0,255,\nRotateAngle: 90\n";
const F3: &str = "program = \"fraktaler-3\"\nlocation.real = \"\"\"0.2\\\n5\"\"\"\nlocation.imag = \"0.5\"\nlocation.zoom = \"2\"\n[transform]\nrotate = 90\n";
const RUST_FRACTAL: &str =
    "real = \"0.25 \"\nimag = \"5e-1\"\nzoom = \"2E0\"\nrotate = 90.0\npalette = [255, 0, 0, 0, 0, 255]";
const PAR: &str = "comment { hello }\nOne { ; mine\n reset type=mandel center-mag=+0.2\\\n   5/0.5/1/1/90/0 maxiter=99 inside=0 colors=00z<2>z00\n}\nfrm:x { z = 1 }\n";
const XPF: &str = ";saved\n(initstate)\n(formula 'mandel)\n(angle 90)\n(view 0.25 0.5 2 2)\n(maxiter 99)\n";
const INI: &str = "# mine\n[location]\nreal = .25\nimag = 0.5 # up\nzoom = 2.0E0\ndepth = 5000\n";
const SCENE: &str = "version = 1\ncenter = \"0.25,0.5\"\nzoom = 2\nsize = \"64x32\"\npalette = \"red,#00f\"\ncycle = 9\ncurve = \"1,2\"\nauto = [\"cycle\"]\n";
const MAGIC: &[&[u8]] = &[
    b"\x89PNG\r\n\x1a\n\0\0\0",
    b"\x76\x2f\x31\x01\x02\0\0\0",
    b"\xff\xd8\xff",
    b"RIFF\x30\0\0\0WEBP",
    b"II*\0\x08\0\0\0",
];
const PALETTES: [&str; 5] = [
    "A {\ngradient:\n title=\"A\" smooth=yes index=-3 color=255\n index=200 color=65280\nopacity:\n index=0 opacity=9\n}",
    "GIMP Gradient\nName: x\n1\n0 0.5 1 0 0 0 1 1 1 1 1 1 2\n",
    "GIMP Palette\n1 2 3 a\n",
    "#102030, red\n4 5 6\n",
    "Colors: 1,2,3,\n",
];

fn scene(text: &str) -> Scene {
    parse(text, "", CONTEXT).unwrap_or_else(|error| panic!("{error}")).scene
}

/// Asserts the points at the middle of the picture's top edge, and as far to the right of its centre.
#[track_caller]
fn assert_frame(text: &str, top: (f64, f64), right: (f64, f64)) {
    let view = scene(text).view;
    let (x, y) = (f64::from(view.width) / 2.0, f64::from(view.height) / 2.0);
    for (found, (re, im)) in [(view.point_at(x, 0.0, 1.0), top), (view.point_at(x + y, y, 1.0), right)] {
        assert!((found.to_complex() - Complex::new(re, im)).norm() < 1e-9, "{found} is not {re},{im}");
    }
}

#[test]
fn kalles_fraktaler_points_down_unless_told() {
    assert_frame(&KFR.replace("90", "0"), (0.25, -0.5), (1.25, 0.5));
    assert_frame(KFR, (1.25, 0.5), (0.25, 1.5));
    assert_frame(&format!("{KFR}ImagPointsUp: 1"), (1.25, 0.5), (0.25, -0.5));
    assert_frame(&KFR.replace("RotateAngle: 90", "Rotate: 1.5707963267949\nRatio: 180"), (-0.75, 0.5), (0.25, -1.5));
    assert_eq!((scene(KFR).view.iter.value(), scene(KFR).look.cycle.value()), (Some(700), Some(512.0)));
}

#[test]
fn fraktaler_3_points_up_unless_reflected() {
    assert_frame(F3, (-0.75, 0.5), (0.25, 1.5));
    assert_frame(&format!("{F3}reflect = true"), (-0.75, 0.5), (0.25, -0.5));
    assert_frame(&format!("{F3}vertical_flip = true"), (1.25, 0.5), (0.25, 1.5));
    assert_frame("program = \"fraktaler-3\"", (0.0, 2.0), (2.0, 0.0));
}

#[test]
fn rust_fractal_and_xaos_point_down_and_turn_opposite_ways() {
    assert_frame(RUST_FRACTAL, (1.25, 0.5), (0.25, 1.5));
    assert_eq!(scene(RUST_FRACTAL).look.palette.to_string(), "spline:#ff0000,#0000ff");
    assert_frame(XPF, (-0.75, 0.5), (0.25, -0.5));
    assert_frame("(view 0 0 8 1)", (0.0, -2.0), (2.0, 0.0));
    assert_frame("(view 1 1 8 1)(angle 9)(julia #t)(formula 'mandel)", (-0.75, -1.25), (0.5, 0.0));
    assert_eq!(scene("(juliaseed 1 2)(julia #t)").view.julia.unwrap().to_string(), "1,2");
    assert_eq!(scene("(juliaseed 1 2)").view.julia, None);
}

#[test]
fn xaos_takes_the_users_formula_from_its_text_alone_and_has_a_view_for_each() {
    let cubic = "(usrform \"z^3+c\")";
    assert_eq!(scene(cubic).view.formula.monomial().unwrap().highest_degree(), 3);
    assert_frame(&format!("(view 1 1 8 1){cubic}"), (0.0, -2.5), (2.5, 0.0));
    assert_frame(&format!("(formula 'user)(view 1 1 2 2){cubic}"), (1.0, 0.0), (2.0, 1.0));
    assert!(scene(&format!("{cubic}(formula 'mandel)")).view.formula.is_quadratic());
    assert_frame("(formula 'mbar)", (0.0, -1.75), (1.75, 0.0));
}

#[test]
fn text_that_is_no_toml_is_not_called_bad_toml() {
    for text in [
        "a = b + 1, or so",
        "[citation needed] hello",
        "type=tea\npalette = what I like\nand so on",
        "int main() { return 0; }",
    ] {
        for extension in ["", "txt"] {
            let error = parse(text, extension, CONTEXT).err().unwrap().to_string();
            assert!(error.starts_with("is not a location"), "{text}: {error}");
        }
    }
    assert!(parse("Dear all,\nhello", "toml", CONTEXT).err().unwrap().to_string().starts_with("is not a location"));
    assert!(
        parse("version = 1\nzoom = \"5", "", CONTEXT).err().unwrap().to_string().contains("line 2: not valid TOML")
    );
    assert!(
        parse("Petal { z = pixel : z = z*z }", "par", CONTEXT)
            .err()
            .unwrap()
            .to_string()
            .contains("none of Fractint's")
    );
}

#[test]
fn fractint_takes_any_parallelogram() {
    assert_frame(PAR, (1.25, 0.5), (0.25, -0.5));
    assert_frame("a { type=julia }", (0.0, 1.5), (1.5, 0.0));
    assert_frame("a { center-mag=0/0/1/-2/0/45 }", (1.0, 1.0), (-0.5, 0.0));
    let view = scene("a { corners=-1/3/0.5/2/-0.5/-1 }").view;
    for (x, y, re, im) in [(0.0, 0.0, -1.0, 2.0), (1440.0, 1080.0, 3.0, 0.5), (0.0, 1080.0, -0.5, -1.0)] {
        assert!((view.point_at(x, y, 1.0).to_complex() - Complex::new(re, im)).norm() < 1e-9);
    }
    let look = scene(PAR).look;
    assert_eq!(look.inside.to_string(), "#0000ff");
    assert!(look.palette.to_string().starts_with("#5500aa,#aa0055,#ff0000,#a2a2a2"));
}

#[test]
fn what_cannot_be_drawn_is_refused_by_name() {
    for (text, named) in [
        (format!("{KFR}FractalType: 1\nPower: 6"), "Burning Ship, with Power 6"),
        (format!("{KFR}Power: 70"), "line 8: Power"),
        (format!("{KFR}FractalType: 103"), "FractalType"),
        (format!("{KFR}StretchAmount: 5000"), "StretchAmount"),
        ("[location]\ncity = \"Oslo\"".into(), "not a location"),
        ("image_width = 300".into(), "not a location"),
        ("[location]\nzoom = 12\nlat = 59.9".into(), "not a location"),
        ("program = \"tetris\"".into(), "not a location"),
        ("zom = 3".into(), "did you mean 'zoom'?"),
        (format!("phases = \"mandelbrot,newton\"\n{RUST_FRACTAL}"), "'newton'"),
        (format!("opcodes = \"sin sqr add\"\n{RUST_FRACTAL}"), "'sin'"),
        (format!("{RUST_FRACTAL}\n[[formula]]\npower = 65"), "formula.power"),
        (format!("fractal_type = \"phoenix\"\n{RUST_FRACTAL}"), "phoenix"),
        (format!("{INI}5-9:depth = 3"), "keyframe"),
        (PAR.replace("reset", "passes=o"), "an orbit plot"),
        (PAR.replace("0.5/1/1", "0.5/-1.#IND/1"), "a view that was lost"),
        (PAR.replace("mandel", "ifs"), "'ifs' (no escape-time picture)"),
        (PAR.replace("mandel", "quatjul"), "'quatjul' (another formula)"),
        (PAR.replace("reset", "@other.par/x"), "another file"),
        (KFR.replace("Zoom", "Zom"), "'Zoom:'"),
        (format!("{F3}[[formula]]\nopcodes = \"absx add\""), "the degree 1"),
        (format!("{F3}{}[[formula]]\npower = 3", "[[formula]]\n".repeat(64)), "65 steps"),
        (format!("fractal_power = 2.5\n{RUST_FRACTAL}"), "fractal_power"),
        (PAR.replace("mandel", "formula formulaname=petal"), "petal"),
        (PAR.replace("reset", "function=sine"), "'sine'"),
        (format!("{PAR}Two {{ }}"), "--entry NAME: One, Two"),
        (XPF.replace("'mandel", "'hornflake"), "hornflake"),
        (XPF.replace("'mandel", "'user)(usrform \"gamma(z)+c\""), "'gamma'"),
        (format!("{XPF}(plane 7)"), "plane"),
        (SCENE.replace("zoom", "zom"), "line 3: unknown key 'zom'; did you mean 'zoom'?"),
        (SCENE.replace("version = 1", "version = 7\nnovelty = 1"), "format version 7"),
        (SCENE.replace("red,#00f", "/etc/hostname"), "there is no palette"),
    ] {
        let error = parse(&text, "", CONTEXT).err().unwrap_or_else(|| panic!("took {text}")).to_string();
        assert!(error.contains(named), "{error}");
    }
    let warning = parse(&format!("{KFR}Slopes: 1\nColorMethod: 7"), "", CONTEXT).unwrap().warning.unwrap();
    assert!(warning.ends_with("Slopes, ColorMethod"), "{warning}");
}

#[test]
fn deep_drill_is_not_taken_for_fraktaler_3() {
    let as_toml = INI.replace(".25", "0.25");
    for (text, extension) in [(INI, ""), (INI, "ini"), (&as_toml, "toml")] {
        let Opened { scene, warning, .. } = parse(text, extension, CONTEXT).unwrap();
        assert_eq!((scene.view.iter.value(), warning), (Some(5000), None));
    }
    assert_frame(INI, (0.25, -0.5), (1.25, 0.5));
    assert_eq!(scene(&INI.replace("depth = 5000", "[image]\nwidth = 64")).view.iter.value(), Some(800));
}

/// Twice as long along the diagonal, and half as long across it, is the matrix [[1.25, 0.75], [0.75, 1.25]].
#[test]
fn a_stretch_comes_before_the_turn_in_fraktaler_3_and_after_it_in_kalles_fraktaler() {
    let f3 = format!("{F3}stretch_angle = 45\nstretch_amount = 100\n");
    assert_frame(&f3, (0.25 - 1.25, 0.5 + 0.75), (0.25 - 0.75, 0.5 + 1.25));
    assert_frame(&format!("{f3}reflect = true"), (0.25 - 1.25, 0.5 + 0.75), (0.25 + 0.75, 0.5 - 1.25));
    assert_frame(&format!("{f3}vertical_flip = true"), (0.25 + 1.25, 0.5 - 0.75), (0.25 - 0.75, 0.5 + 1.25));
    let kfr = format!("{KFR}StretchAngle: 45\nStretchAmount: 1\n");
    assert_frame(&kfr, (0.25 + 1.25, 0.5 + 0.75), (0.25 + 0.75, 0.5 + 1.25));
    assert_frame(&format!("{kfr}ImagPointsUp: 1"), (0.25 + 1.25, 0.5 - 0.75), (0.25 + 0.75, 0.5 - 1.25));
    assert_eq!(scene(&format!("{F3}stretch_angle = 20\nstretch_amount = 3.1e-06")), scene(F3));
}

#[test]
fn fractints_default_constant_holds_only_without_params() {
    for (params, constant) in [("", "0.3,0.6"), ("params=-1.25", "-1.25,0"), ("params=0/1", "0,1")] {
        assert_eq!(scene(&format!("a {{ type=julia {params} }}")).view.julia.unwrap().to_string(), constant);
    }
}

#[test]
fn a_key_that_is_not_known_is_warned_of() {
    for (text, unknown) in [
        (format!("{KFR}Novelty: 1"), "Novelty"),
        (format!("{F3}twist = 1"), "transform.twist"),
        (format!("iteratons = 5\n{RUST_FRACTAL}"), "iteratons"),
        (format!("{INI}angle = 5"), "location.angle"),
        (PAR.replace("reset", "novelty=1"), "novelty"),
        (format!("{XPF}(morphview 0 0 1 1)"), "morphview"),
    ] {
        let warning = parse(&text, "", CONTEXT).unwrap().warning.unwrap_or_default();
        assert!(warning.ends_with(&format!("does not know: {unknown}")), "{text}: {warning}");
    }
    let plain = format!("phases = \"mandelbrot\"\nopcodes = \"sqr add\"\njitter = true\n{RUST_FRACTAL}");
    for text in [KFR, F3, &plain, INI, PAR, XPF, &PAR.replace("reset", "logmap=yes passes=1 outside=iter float=y")] {
        assert_eq!(parse(text, "", CONTEXT).unwrap().warning, None);
    }
}

#[test]
fn a_value_at_its_limit_reopens() {
    for (key, text) in [
        (Key::Zoom, "1e-50"),
        (Key::Zoom, "1e1000000"),
        (Key::Span, "4e50"),
        (Key::Center, "1e60,-1e60"),
        (Key::Iter, "1e15"),
        (Key::Bailout, "1e-6"),
        (Key::Bailout, "1e60"),
        (Key::Stretch, "1e-12"),
        (Key::Cycle, "1e-30"),
        (Key::Curve, "-1e16,1e-30"),
    ] {
        let made = Settings::default().set(key, text).apply(None).unwrap();
        assert_eq!(scene(&file::write(&made)), made);
    }
}

/// A file of each format version, with every key that is new in it. Each must open the same in every release.
#[test]
fn every_version_opens_whole() {
    for text in [
        include_str!("../../../../tests/fixtures/version-1.toml"),
        include_str!("../../../../tests/fixtures/version-2.toml"),
        include_str!("../../../../tests/fixtures/version-3.toml"),
        include_str!("../../../../tests/fixtures/version-4.toml"),
        include_str!("../../../../tests/fixtures/version-5.toml"),
        include_str!("../../../../tests/fixtures/version-5-places.toml"),
        include_str!("../../../../tests/fixtures/version-6.toml"),
        include_str!("../../../../tests/fixtures/version-6-typed.toml"),
        include_str!("../../../../tests/fixtures/version-6-fractint.toml"),
        include_str!("../../../../tests/fixtures/version-6-layers.toml"),
        include_str!("../../../../tests/fixtures/version-6-figure.toml"),
    ] {
        assert_eq!(file::write(&scene(text)), text);
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn exported_locations_open_as_the_same_view(rotate in -400.0..400.0f64, flip: bool, digits in "[0-9]{1,200}", depth in 0..2000) {
        let mut settings = Settings::default();
        settings.set(Key::Center, format!("-0.{digits},1e-{depth}")).set(Key::Zoom, format!("3e{depth}")).set(Key::Size, "400x200");
        let original = settings.set(Key::Rotate, rotate).set(Key::Flip, flip).set(Key::Iter, "1e12").apply(None).unwrap();
        for text in [export::kalles_fraktaler(&original).unwrap(), export::fraktaler_3(&original).unwrap(), file::write(&original)] {
            prop_assert_eq!(&scene(&text).view, &original.view);
        }
    }

    #[test]
    fn any_location_is_refused_or_survives_as_a_scene(bytes in mutated(&[KFR, F3, RUST_FRACTAL, PAR, XPF, INI, SCENE, layers::UPR, four_dimensions::FCT, "Julia set z^3 + c\n1. c = -(1/4 + 0.5i), zoom 2^10\n| Re | Im |\n| 0.1 | 0.2 |", "x: [-2, 1] y = 0.5 ± 0.1, angle pi/4", "a { reset=1960 logmap=-20 passes=1 }", "a { type=fn+fn function=tan/log params=1/0/.5 invert=1/0/0 symmetry=xaxis potential=255/9/16 inside=bof60 ranges=1/-2/9 }", "(formula 'magnet)(plane 3)(usrform \"2z^-2+logn(3;c)\")", "[location]\nreal = \"1\"\n[transform]\nstretch_amount = 150.5", "a { corners=-1/3/0.5/2/-0.5/-1 colors=#102030<9>#ffffff }"])) {
        if let Ok(Opened { scene: opened, .. }) = parse(&encoding::decode(&bytes).text, "", CONTEXT) {
            prop_assert_eq!(scene(&file::write(&opened)), opened);
        }
    }

    #[test]
    fn any_palette_is_refused_or_survives_as_a_list(bytes in mutated(&PALETTES), extension in prop::sample::select(&["", "map"][..])) {
        if let Ok(palette) = crate::palette::file::parse(&encoding::decode(&bytes).text, extension) {
            prop_assert_eq!(crate::palette::Palette::find(&palette.to_string(), None).unwrap(), palette);
        }
    }

    #[test]
    fn any_value_is_refused_or_survives_in_a_scene(key in prop::sample::select(Key::ALL), bytes in mutated(&["-0.75,0.1", "1e-3+2i", "640x360", "12.5", "A4-portrait", "30x20cm", "transparent", "abs(z)^3+c; celtic", "-2,1,-1,1.5", "#ff8800"])) {
        if let Ok(made) = Settings::default().set(key, String::from_utf8_lossy(&bytes)).apply(None) {
            prop_assert_eq!(scene(&file::write(&made)), made);
        }
    }

    #[test]
    fn any_picture_is_refused_or_holds_a_scene(magic in prop::sample::select(MAGIC), rest in mutated(&["\x09tEXtmandel\0a=1234", "channels\0chlist\0\x01\0\0\0\0\0"])) {
        let bytes = [magic, &rest].concat();
        let outcome = embedded::PictureContainer::of(&bytes).unwrap().read(&[], &mut std::io::Cursor::new(&bytes), CONTEXT);
        prop_assert!(outcome.map_or_else(|error| error.kind() == crate::ErrorKind::Input, |opened| opened.scene.width() > 0));
    }
}
