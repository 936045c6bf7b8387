//! The stages of a render on one thread: `cargo bench --features stages --bench stages`.
//!
//! Each colouring includes the kernel on the same view, and each encoding includes `smooth`, so a stage's own cost
//! is the difference. `step` is one step of a reference orbit.

use criterion::{Criterion, Throughput};
use mandel::{Scene, SceneBuilder};

const WIDTH: u32 = 960;
const HEIGHT: u32 = 540;

fn view(re: &str, im: &str, zoom: &str, limit: u64) -> SceneBuilder {
    Scene::builder().center(re, im).zoom(zoom).iterations(limit).size(WIDTH, HEIGHT)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("stages");
    group.throughput(Throughput::Elements((WIDTH * HEIGHT).into()));

    // Off the axis, so that no row is a mirror image.
    let wide = view("-0.75", "0.01234", "1.6", 1000);
    for (name, view) in [
        ("wide", wide.clone()),
        ("dense", view("-0.7436438870371587", "0.1318259042053120", "1e8", 30_000)),
        ("deep", view("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139", "1e20", 50_000)),
    ] {
        let scene = view.build()?;
        group.bench_function(format!("kernel/{name}"), |bench| bench.iter(|| scene.counts().expect("counts")));
    }
    for (flag, value) in [
        ("coloring", "smooth"),
        ("coloring", "histogram"),
        ("coloring", "distance"),
        ("coloring", "stripes"),
        ("relief", "135"),
        ("aa", "4"),
    ] {
        let scene = wide.clone().set(flag, value).build()?;
        group.bench_function(format!("colour/{flag}-{value}"), |bench| bench.iter(|| scene.pixels().expect("pixels")));
    }
    let scene = wide.build()?;
    let folder = tempfile::tempdir()?;
    for format in ["ppm", "png", "npy", "exr", "jpg"] {
        let path = folder.path().join("picture").with_extension(format);
        group.bench_function(format!("encode/{format}"), |bench| bench.iter(|| scene.save(&path).expect("a file")));
    }
    group.finish();

    for bits in [128, 512, 1024, 3000, 7600, 26_000, 174_000, 3_322_000] {
        let mut step = mandel::big_stepper(bits);
        criterion.bench_function(&format!("step/{bits}-bits"), |bench| bench.iter(&mut step));
    }
    criterion.final_summary();
    Ok(())
}
