//! A picture is the same whatever the cache holds.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::*;
use crate::kernel::Channels;
use crate::scene::Scene;
use crate::system::cache::Cache;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::testing::ORION;

const SEAHORSE: &str = "-0.743643887037158704752191506114774,0.131825904205311970493132056385139";

/// Every orbit is kept, however cheap.
fn keeping_all(folder: &Path, control: Control) -> Control {
    control.with_store(Some(Cache { worth_keeping: Duration::ZERO, ..Cache::new(folder.into(), 1 << 30) }))
}

fn scene(center: &str, zoom: &str, size: &str, limit: &str) -> Scene {
    super::scene(&[(Key::Center, center), (Key::Zoom, zoom), (Key::Size, size), (Key::Iter, limit)])
}

/// Every bit of the smooth counts, and whether the cache gave an orbit.
fn render(scene: &Scene, control: &Control) -> Result<(Vec<u64>, bool)> {
    let renderer = Order::field(scene, Channels::COUNTS).prepare(control)?;
    // Only a sample that escaped has a smooth count.
    let value = |(&count, &smooth): (&f64, &f64)| if count < 0.0 { count } else { smooth };
    let bits = |band: &Band| band.field.count.iter().zip(&band.field.smooth).map(value).map(f64::to_bits).collect();
    Ok((renderer.gather(control, bits)?, renderer.engine().used_cache()))
}

#[track_caller]
fn assert_unchanged(scene: &Scene, cached: &Control, uses_cache: bool) {
    let (expected, _) = render(scene, &Control::default()).unwrap();
    assert!(render(scene, cached).unwrap() == (expected, uses_cache), "{}", export::command(scene));
}

#[test]
fn views_of_one_centre_share_an_orbit_whether_it_is_too_short_or_too_long() {
    let folder = tempfile::tempdir().unwrap();
    let cached = keeping_all(folder.path(), Control::default());
    assert_unchanged(&scene(SEAHORSE, "1e27", "32x18", "3000"), &cached, false);
    for (zoom, size, limit) in [("1e27", "32x18", "60000"), ("2e27", "400x3", "auto"), ("1e28", "20x20", "9000")] {
        assert_unchanged(&scene(SEAHORSE, zoom, size, limit), &cached, true);
    }
    assert_unchanged(&scene(&format!("{SEAHORSE}1"), "1e27", "32x18", "3000"), &cached, false);
}

#[test]
fn any_view_is_the_same_from_the_cache() {
    let folder = tempfile::tempdir().unwrap();
    let cached = keeping_all(folder.path(), Control::default());
    proptest!(seeded(60), |(scene in view_at_an_edge())| {
        let (expected, _) = render(&scene, &Control::default()).unwrap();
        for _ in 0..2 {
            prop_assert!(render(&scene, &cached).unwrap().0 == expected, "{}", export::command(&scene));
        }
    });
}

#[test]
fn an_interrupted_orbit_goes_on_and_a_damaged_one_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let cancel = Arc::new(AtomicBool::new(false));
    let cached = keeping_all(folder.path(), Control::new(cancel.clone()));
    // The orbit needs the transform at first, and has 8,000 steps.
    let deep = scene("0,1", "1e3000", "16x9", "20000");
    cancel.store(true, Ordering::Relaxed);
    assert!(render(&deep, &cached).is_err());
    cancel.store(false, Ordering::Relaxed);
    assert_unchanged(&deep, &cached, true);

    let entry = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
    let mut bytes = std::fs::read(&entry).unwrap();
    bytes[5000] ^= 1;
    std::fs::write(&entry, bytes).unwrap();
    assert_unchanged(&deep, &cached, false);
    assert_unchanged(&deep, &cached, true);
}

#[test]
fn each_formula_and_phase_has_its_own_orbit_and_goes_on_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let cached = keeping_all(folder.path(), Control::default());
    for formula in ["mandelbrot", "burning-ship", "celtic", "mandelbrot; burning-ship", "burning-ship; mandelbrot"] {
        let view = |limit| {
            let place = scene("-1.9,1e-30", "1e30", "32x18", limit);
            Settings::default().set(Key::Formula, formula).apply(Some(&place)).unwrap()
        };
        assert_unchanged(&view("40"), &cached, false);
        assert_unchanged(&view("3000"), &cached, true);
    }
}

#[test]
fn an_orbit_that_skips_turns_goes_on_from_within_one() {
    let folder = tempfile::tempdir().unwrap();
    let cached = keeping_all(folder.path(), Control::default());
    assert_unchanged(&scene(ORION, "1e394", "4x2", "3000001"), &cached, false);
    assert_unchanged(&scene(ORION, "1e394", "4x2", "20000000"), &cached, true);
}
