//! A way into each parser for the fuzzer in `fuzz/`. Whatever the bytes, none may panic, and what one accepts must survive being
//! written and read again. `tests/fuzz` has the inputs that each starts from, and all that have ever failed.

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use crate::formula::{Choices, Formula};
use crate::interchange::export;
use crate::interchange::import::{self, Context};
use crate::kernel::{Channels, prepare};
use crate::number::Point;
use crate::output::resume::{Checksums, KeptBands};
use crate::output::{self, Format, Options, Place};
use crate::palette::{self, ColorTable, Palette};
use crate::render;
use crate::scene::{Key, Scene, Settings, file};
use crate::system::cache::Cache;
use crate::system::control::Control;
use crate::system::encoding;

/// It takes one input.
pub type Target = fn(&[u8]);

/// Each with its name.
pub const TARGETS: [(&str, Target); 12] = [
    ("numbers", numbers),
    ("formulas", formulas),
    ("fractint", fractint),
    ("palettes", palettes),
    ("layers", layers),
    ("figures", figures),
    ("scenes", scenes),
    ("importers", importers),
    ("pictures", pictures),
    ("states", states),
    ("cache", cache),
    ("http", crate::explore::fuzz),
];
const CONTEXT: Context = Context::new((64, 36));

fn assert_survives(scene: &Scene) {
    assert!(file::parse(&file::write(scene), None).unwrap() == *scene);
}

/// The first byte chooses the setting.
fn numbers(bytes: &[u8]) {
    const KEYS: [Key; 8] =
        [Key::Center, Key::Zoom, Key::Iter, Key::Radius, Key::Size, Key::Bounds, Key::Rotate, Key::Curve];
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let text = String::from_utf8_lossy(rest);
    if let Ok(point) = text.parse::<Point>() {
        assert!(point.to_string().parse::<Point>().unwrap() == point);
    }
    if let Ok(scene) = Settings::default().set(KEYS[usize::from(choice) % KEYS.len()], text).apply(None) {
        assert_survives(&scene);
    }
}

fn formulas(bytes: &[u8]) {
    let Ok(formula) = Formula::new(&String::from_utf8_lossy(bytes), &Choices::default()) else { return };
    assert!(Formula::new(formula.text(), &Choices::default()).unwrap() == formula);
    let Ok(scene) = Settings::default().set(Key::Formula, formula.text()).set(Key::Zoom, 1).apply(None) else { return };
    assert_survives(&scene);
    for exported in [export::kalles_fraktaler(&scene), export::fraktaler_3(&scene)].into_iter().flatten() {
        import::parse(&exported, "", CONTEXT).unwrap();
    }
}

/// The statements of a formula of Fractint's. One that is taken is also compiled, and takes a step or two.
fn fractint(bytes: &[u8]) {
    let text = format!("Any {{{}}}", String::from_utf8_lossy(bytes));
    let Ok(formula) = Formula::new(&text, &Choices::default()) else { return };
    assert!(Formula::new(formula.text(), &Choices::default()).unwrap() == formula);
    let scene =
        Scene::builder().formula(formula.text()).center("0.3", "0.2").zoom("1").size(1, 1).iterations(2).build();
    assert_survives(scene.as_ref().unwrap());
    assert_eq!(scene.unwrap().counts().unwrap().len(), 1);
}

fn palettes(bytes: &[u8]) {
    let text = encoding::decode(bytes).text;
    let read = [palette::file::parse(&text, ""), palette::file::parse(&text, "map"), Palette::find(&text, None)];
    for palette in read.into_iter().flatten() {
        assert!(Palette::find(&palette.to_string(), None).unwrap() == palette);
        assert_eq!(ColorTable::new(&palette).swatch(3).count(), 3);
        assert!((1..=4).contains(&palette.stops(4).len()));
    }
}

/// The words of `--layer`.
fn layers(bytes: &[u8]) {
    if let Ok(scene) = Settings::default().set(Key::Layer, String::from_utf8_lossy(bytes)).apply(None) {
        assert_survives(&scene);
    }
}

/// The first byte chooses the part of a figure.
fn figures(bytes: &[u8]) {
    const KEYS: [Key; 4] = [Key::Mark, Key::Ray, Key::Equipotential, Key::Orbit];
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let key = KEYS[usize::from(choice) % KEYS.len()];
    if let Ok(scene) = Settings::default().set(key, String::from_utf8_lossy(rest)).apply(None) {
        assert_survives(&scene);
        assert!(file::parse(&file::in_ascii(&file::write(&scene)), None).unwrap() == scene);
    }
}

/// Scene files, and the tables of `mandel batch`.
fn scenes(bytes: &[u8]) {
    let text = encoding::decode(bytes).text;
    crate::cli::fuzz_table(&text);
    if let Ok(opened) = import::parse(&text, "toml", CONTEXT) {
        assert_survives(&opened.scene);
    }
}

fn importers(bytes: &[u8]) {
    if let Ok(opened) = import::parse(&encoding::decode(bytes).text, "", CONTEXT) {
        assert_survives(&opened.scene);
    }
}

fn pictures(bytes: &[u8]) {
    if let Ok(opened) = import::read(&mut Cursor::new(bytes), Path::new("picture"), CONTEXT) {
        assert_survives(&opened.scene);
    }
}

/// The bytes stand for each file that `--resume` finds.
fn states(bytes: &[u8]) {
    static SCENE: LazyLock<Scene> = LazyLock::new(|| Scene::builder().size(8, 8).build().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let place = Place::new(folder.path().join("a.png"));
    let open = || KeptBands::open(&place, &SCENE, &Options::new(Format::Png), &Control::default());
    drop(open().unwrap());
    for name in ["part-scene.toml", "part-bands", "state.toml"] {
        let path = folder.path().join("a.png.parts").join(name);
        fs::write(&path, bytes).unwrap();
        Checksums::open(path.clone()).verifies(0, &path);
        if let Ok(kept) = open() {
            assert!(kept.finished().is_sorted());
            kept.scene().inspect(assert_survives);
        }
    }
    for format in
        [Format::Png, Format::Jpeg, Format::Webp, Format::Bmp, Format::Tiff, Format::Ppm, Format::Svg, Format::Pdf]
    {
        output::is_damaged(bytes, &Options::new(format), &SCENE.view);
    }
}

/// The bytes are the damage: they are XORed onto a sound entry from its end, and the first says which formula's.
fn cache(bytes: &[u8]) {
    let Some((&choice, damage)) = bytes.split_first() else { return };
    let formula = if choice % 2 == 0 { "mandelbrot" } else { "burning-ship" };
    let scene = Scene::builder().formula(formula).center("-1.75", "0").zoom("1e30").size(1, 1).build().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache { worth_keeping: Duration::ZERO, ..Cache::new(folder.path().into(), 1 << 20) };
    let control = Control::default().with_store(Some(cache));
    let uses_cache =
        || prepare(render::problem(&scene.view, Channels::COUNTS), Some(8), &control).unwrap().used_cache();
    assert!(!uses_cache());
    let path = fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap().path();
    let sound = fs::read(&path).unwrap();
    let mut entry = sound.clone();
    entry.iter_mut().rev().zip(damage).for_each(|(byte, damage)| *byte ^= damage);
    entry.truncate(entry.len() - usize::from(choice / 2));
    fs::write(path, &entry).unwrap();
    assert_eq!(uses_cache(), entry == sound);
}

#[test]
fn every_kept_input_passes() {
    for (name, target) in TARGETS {
        let inputs = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz").join(name)).unwrap();
        let paths: Vec<_> = inputs.map(|input| input.unwrap().path()).collect();
        assert!(!paths.is_empty(), "{name}");
        for path in paths {
            println!("{}", path.display());
            target(&fs::read(path).unwrap());
        }
    }
}
