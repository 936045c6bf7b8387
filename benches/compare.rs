//! Times `mandel` beside the C baselines and other renderers, as whole processes, and prints Markdown tables.
//!
//! `cargo bench --bench compare -- --help` lists the peers that it can be given. The baselines need a C compiler
//! with OpenMP.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Peers {
    /// mandelrust's `mandelbrot` binary
    #[arg(long)]
    mandelrust: Option<PathBuf>,
    /// mandel-simd's binary
    #[arg(long)]
    mandel_simd: Option<PathBuf>,
    /// Imagina without its window: a binary that takes RE IM ZOOM WIDTH HEIGHT LIMIT, and computes every pixel
    #[arg(long)]
    imagina: Option<PathBuf>,
    /// rust-fractal-core's binary
    #[arg(long)]
    rust_fractal: Option<PathBuf>,
    /// fractall's `fractall-cli` binary
    #[arg(long)]
    fractall: Option<PathBuf>,
    /// Fraktaler 3's binary
    #[arg(long)]
    fraktaler: Option<PathBuf>,
    /// Only the views whose names hold one of these
    only: Vec<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct View {
    name: String,
    re: String,
    im: String,
    zoom: String,
    size: (u32, u32),
    limit: u64,
    julia: Option<(&'static str, &'static str)>,
    format: &'static str,
    /// Any other flags of the view, with their values.
    flags: Vec<(&'static str, String)>,
}

fn shallow_views() -> Vec<View> {
    let view = |name: &str, re: &str, im: &str, zoom: &str, height: u32, limit| View {
        name: name.into(),
        re: re.into(),
        im: im.into(),
        zoom: zoom.into(),
        size: (height * 16 / 9, height),
        limit,
        julia: None,
        format: "ppm",
        flags: vec![],
    };
    vec![
        View { format: "png", ..view("whole-4k", "-0.75", "0", "1.6", 2160, 1000) },
        View { julia: Some(("-0.8", "0.156")), ..view("julia-4k", "0", "0", "1.8", 2160, 1000) },
        view("seahorse", "-0.743643887037151", "0.13182590420533", "4e5", 1080, 10_000),
        view("dense", "-0.7436438870371587", "0.1318259042053120", "1e8", 1080, 30_000),
        view("period-3", "-1.7577", "0.003", "100", 1080, 50_000),
        View {
            flags: vec![("formula", "burning-ship".into())],
            ..view("ship-1e9", "-1.8325157500331566", "-0.0019896583808248", "1e9", 1080, 10_000)
        },
        View {
            flags: vec![("power", "3".into())],
            ..view("cubic-1e8", "-0.596528407589397", "-0.644772268886371", "1e8", 2160, 10_000)
        },
    ]
}

fn deep_views(lines: &str) -> Result<Vec<View>> {
    let view = |line: &str| {
        let case: serde_json::Value = serde_json::from_str(line)?;
        let text = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_owned();
        let name = text(&case["name"]);
        let re = text(&case["center"][0]);
        let im = text(&case["center"][1]);
        let zoom = text(&case["zoom"]);
        let flag = |name| Some((name, case.get(name)?.to_string().replace(['"', ' '], "")));
        Ok(View {
            name,
            re,
            im,
            zoom,
            size: (640, 360),
            limit: case["iter"].as_u64().ok_or("no limit")?,
            julia: None,
            format: "png",
            flags: ["formula", "power", "start", "bailout", "converge", "rotate", "stretch", "skew"]
                .into_iter()
                .filter_map(flag)
                .collect(),
        })
    };
    lines.lines().map(view).collect()
}

struct Bench(tempfile::TempDir);

impl Bench {
    /// The median of up to five runs; fewer of a slow command. Its standard error is left in the file `log`.
    fn seconds(&self, program: &Path, arguments: &str, simd: &str) -> Result<f64> {
        let mut times: Vec<f64> = vec![];
        while times.len() < 5 && times.iter().sum::<f64>() < 3.0 {
            let mut command = Command::new(std::path::absolute(program)?);
            command
                .args(arguments.split_whitespace())
                .current_dir(&self.0)
                .env("MANDEL_SIMD", simd)
                .env("MANDEL_CACHE", "off")
                .stdin(Stdio::null());
            command
                .stdout(File::create(self.0.path().join("stdout"))?)
                .stderr(File::create(self.0.path().join("log"))?);
            let start = Instant::now();
            if !command.status()?.success() {
                return Err(format!("{} failed: {}", program.display(), self.read("log")?).into());
            }
            times.push(start.elapsed().as_secs_f64());
        }
        times.sort_by(f64::total_cmp);
        Ok(times[times.len() / 2])
    }

    fn read(&self, name: &str) -> Result<String> {
        Ok(fs::read_to_string(self.0.path().join(name))?.trim().into())
    }

    fn baseline(&self, name: &str, flags: &[&str]) -> Result<PathBuf> {
        let source = format!("{}/benches/baselines/{name}.c", env!("CARGO_MANIFEST_DIR"));
        let program = self.0.path().join(format!("{name}{}", flags.concat().replace('/', "")));
        let status = Command::new("cc")
            .args(["-O3", "-march=native", "-fopenmp", &source])
            .args(flags)
            .arg("-o")
            .arg(&program)
            .status()?;
        if status.success() { Ok(program) } else { Err(format!("{source} does not compile").into()) }
    }

    fn mandel(
        &self,
        View { re, im, zoom, size, limit, julia, format, flags, .. }: &View,
        extra: &str,
        simd: &str,
    ) -> Result<f64> {
        let julia = julia.map(|(re, im)| format!("--julia {re},{im}")).unwrap_or_default();
        let flags: String = flags.iter().map(|(name, value)| format!("--{name}={value} ")).collect();
        let arguments = format!(
            "render --center {re},{im} --zoom {zoom} --size {}x{} --iter {limit} {julia} {flags}{extra} -q -o out.{format}",
            size.0, size.1
        );
        self.seconds(env!("CARGO_BIN_EXE_mandel").as_ref(), &arguments, simd)
    }

    /// A table cell: a peer's time, and how many times `ours` that is.
    fn peer(&self, program: Option<&PathBuf>, arguments: &str, ours: f64) -> Result<String> {
        let seconds = program.map(|program| self.seconds(program, arguments, "")).transpose()?;
        Ok(seconds.map_or("".into(), |seconds| format!("{seconds:.2} s ({:.1}×)", seconds / ours)))
    }

    /// The same for Fraktaler 3, which is given the view as `mandel` exports it, and writes raw counts.
    fn fraktaler(&self, program: Option<&PathBuf>, view: &View, ours: f64) -> Result<String> {
        let View { re, im, zoom, size: (width, height), limit, flags, .. } = view;
        let place = mandel::Scene::builder().center(re, im).zoom(zoom).size(*width, *height).iterations(*limit);
        let scene =
            flags.iter().fold(place, |scene, (name, value)| scene.set(name, value)).set("cycle", "1").build()?;
        let path = self.0.path().join("place.f3.toml");
        scene.save(&path)?;
        let output = "render.filename = \"out\"\nrender.save_exr = true\nrender.exr_channels = [\"N0\", \"NF\"]\n";
        fs::write(&path, output.to_owned() + &self.read("place.f3.toml")?)?;
        self.peer(program, "--batch --no-persistence place.f3.toml", ours)
    }

    /// Those of the last run, which had `--json`.
    fn loop_steps(&self) -> Result<f64> {
        let report: serde_json::Value = serde_json::from_str(&self.read("stdout")?)?;
        Ok(report["loop_steps"].as_f64().ok_or("the kernel has not counted its steps")?)
    }

    /// The seconds for `view`, and the steps that the kernel's loop really takes in a second as a share of the machine's ceiling. That is
    /// measured before and after, by the program `limit`.
    fn share_of_ceiling(&self, limit: &Path, view: &View, simd: &str) -> Result<(f64, f64)> {
        let ceiling =
            || -> Result<f64> { Ok(String::from_utf8(Command::new(limit).output()?.stdout)?.trim().parse()?) };
        let before = ceiling()?;
        let seconds = self.mandel(view, "--json", simd)?;
        let after = ceiling()?;
        Ok((seconds, 100.0 * self.loop_steps()? / seconds / ((before + after) / 2.0)))
    }
}

fn shallow(bench: &Bench, peers: &Peers, views: &[View], narrower: &str) -> Result<()> {
    let textbook = bench.baseline("textbook", &[])?;
    let limit = bench.baseline("limit", &[])?;
    let narrow_limit = if narrower.is_empty() { limit.clone() } else { bench.baseline("limit", &["-mno-avx512f"])? };
    println!(
        "| View | mandel | Steps taken | Share of the ceiling | With AVX2 | Share of its ceiling | Textbook loop | mandelrust | mandel-simd (f32) |\n|---|---|---|---|---|---|---|---|---|"
    );
    for view @ View { name, re, im, zoom, size: (width, height), limit: most, julia, .. } in views {
        let constant = julia.map(|(re, im)| format!("{re} {im}")).unwrap_or_default();
        let plain = bench.seconds(&textbook, &format!("{re} {im} {zoom} {width} {height} {most} {constant}"), "")?;
        let iterations: f64 = bench.read("log")?.parse()?;
        let (ours, share) = bench.share_of_ceiling(&limit, view, "")?;
        let steps_taken = 100.0 * bench.loop_steps()? / iterations;
        let (narrow, narrow_share) = bench.share_of_ceiling(&narrow_limit, view, narrower)?;
        let x = re.parse::<f64>()?;
        let y = im.parse::<f64>()?;
        let down = 2.0 / zoom.parse::<f64>()?;
        let across = down * f64::from(*width) / f64::from(*height);
        let level = (4.0 / 3.0 / down).log2();
        let arguments = format!(
            "--real-center={re} --imag-center={im} --zoom-level={level} --resolution {width}x{height} --ssaa 1 --max-iterations {most} --output-path out.png"
        );
        let mandelrust = bench.peer(peers.mandelrust.as_ref().filter(|_| julia.is_none()), &arguments, ours)?;
        // f32 cannot tell the pixels of the deeper views apart.
        let arguments =
            format!("-w {width} -h {height} -k {most} -x {}:{} -y {}:{}", x - across, x + across, y - down, y + down);
        let simd =
            bench.peer(peers.mandel_simd.as_ref().filter(|_| julia.is_none() && down > 1e-3), &arguments, ours)?;
        println!(
            "| {name} | {ours:.3} s | {steps_taken:.1}% | {share:.0}% | {narrow:.3} s | {narrow_share:.0}% | {plain:.2} s ({:.1}×) | {mandelrust} | {simd} |",
            plain / ours
        );
    }
    Ok(())
}

/// The table against the fastest peer, which alone is quick enough for the hard views.
fn against_imagina(bench: &Bench, peers: &Peers, views: &[View], narrower: &str) -> Result<()> {
    /// Imagina is run without its distance estimate, which the default look computes for some views.
    const SAME_WORK: &str = "--coloring smooth";
    println!("\n| View | Zoom | Size | mandel | With AVX2 | Imagina |\n|---|---|---|---|---|---|");
    for view @ View { name, re, im, zoom, size: (width, height), limit, .. } in views {
        let ours = bench.mandel(view, SAME_WORK, "")?;
        let imagina =
            bench.peer(peers.imagina.as_ref(), &format!("{re} {im} {zoom} {width} {height} {limit}"), ours)?;
        let narrow = bench.mandel(view, SAME_WORK, narrower)?;
        let (_, exponent) = zoom.split_once('e').ok_or("a zoom has an exponent")?;
        println!("| {name} | 1e{exponent} | {width}x{height} | {ours:.3} s | {narrow:.3} s | {imagina} |");
    }
    Ok(())
}

/// The table against the other peers, in the default look.
fn deep(bench: &Bench, peers: &Peers, views: &[View]) -> Result<()> {
    println!("\n| View | mandel | rust-fractal | fractall | Fraktaler 3 |\n|---|---|---|---|---|");
    for view @ View { name, re, im, zoom, size: (width, height), limit, .. } in views {
        let ours = bench.mandel(view, "", "")?;
        let write = |name: &str, text: String| fs::write(bench.0.path().join(name), text);
        fs::create_dir_all(bench.0.path().join("output"))?;
        write(
            "place.toml",
            format!("real = \"{re}\"\nimag = \"{im}\"\nzoom = \"{}\"\niterations = {limit}\n", zoom.to_uppercase()),
        )?;
        let tuning = "approximation_order = 16\nglitch_percentage = 0.001\nprobe_sampling = 15\nseries_approximation_enabled = true\nseries_approximation_tiled = true";
        write(
            "options.toml",
            format!(
                "image_width = {width}\nimage_height = {height}\nauto_adjust_iterations = false\nexport = \"png\"\nframes = 1\n{tuning}\n"
            ),
        )?;
        let rust_fractal = bench.peer(peers.rust_fractal.as_ref(), "place.toml -o options.toml", ours)?;
        // Its zoom measures the width.
        let (mantissa, exponent) = zoom.split_once('e').ok_or("a zoom has an exponent")?;
        let by_width = mantissa.parse::<f64>()? * f64::from(*height) / f64::from(*width);
        write(
            "wide.toml",
            format!("real = \"{re}\"\nimag = \"{im}\"\nzoom = \"{by_width}E{exponent}\"\niterations = {limit}\n"),
        )?;
        let fractall = bench.peer(
            peers.fractall.as_ref(),
            &format!("--toml wide.toml --width {width} --height {height} --output out.png"),
            ours,
        )?;
        let fraktaler = bench.fraktaler(peers.fraktaler.as_ref(), view, ours)?;
        println!("| {name} | {ours:.3} s | {rust_fractal} | {fractall} | {fraktaler} |");
    }
    Ok(())
}

/// Shallow views against the textbook loop of their formula, which the first word of the name gives; deep ones against
/// Fraktaler 3.
fn formulas(bench: &Bench, peers: &Peers, shallow: &[View], deep: &[View]) -> Result<()> {
    println!("\n| View | mandel | Textbook loop | Fraktaler 3 |\n|---|---|---|---|");
    for view @ View { name, re, im, zoom, size: (width, height), limit, .. } in shallow {
        let formula = name.split('-').next().unwrap_or_default().to_uppercase();
        let textbook = bench.baseline("textbook", &[&format!("-D{formula}")])?;
        let ours = bench.mandel(view, "", "")?;
        let plain = bench.peer(Some(&textbook), &format!("{re} {im} {zoom} {width} {height} {limit}"), ours)?;
        println!("| {name} | {ours:.3} s | {plain} | |");
    }
    for view in deep {
        let ours = bench.mandel(view, "", "")?;
        println!("| {} | {ours:.3} s | | {} |", view.name, bench.fraktaler(peers.fraktaler.as_ref(), view, ours)?);
    }
    Ok(())
}

/// Each typed formula against itself in C: at a zoom of 1e9 on the same view, and at the view's own zoom against the time that
/// C would take for as many steps.
fn typed(bench: &Bench, lines: &str, is_chosen: impl Fn(&View) -> bool) -> Result<()> {
    const SIZE: (u32, u32) = (1920, 1080);
    println!("\n| View | mandel at 1e9 | C at 1e9 | mandel | C, for as many steps |\n|---|---|---|---|---|");
    for (view, line) in deep_views(lines)?.into_iter().zip(lines.lines()).filter(|(view, _)| is_chosen(view)) {
        let case: serde_json::Value = serde_json::from_str(line)?;
        let text = |key: &str| case[key].as_str().ok_or(format!("no {key}"));
        let step = format!("-DSTEP={}", text("c_step")?);
        let start = format!("-DSTART={}", text("c_start")?);
        let program = bench.baseline("typed", &["-fcx-limited-range", &step, &start, "-lm"])?;
        let bailout = text("bailout")?.replace("none", "inf");
        let converge = text("converge")?.replace("off", "0");
        let arguments =
            format!("{} {} 1e9 {} {} {} {bailout} {converge}", view.re, view.im, SIZE.0, SIZE.1, view.limit);
        let plain = bench.seconds(&program, &arguments, "")?;
        let seconds_a_step = plain / bench.read("log")?.parse::<f64>()?;

        let view = View { size: SIZE, format: "npy", ..view };
        let deep = bench.mandel(&view, "", "")?;
        let array = fs::read(bench.0.path().join("out.npy"))?;
        let counts = array.as_rchunks().1.iter().rev().take((SIZE.0 * SIZE.1) as usize);
        let steps: u64 = counts.map(|&count| u64::try_from(i64::from_le_bytes(count)).unwrap_or(view.limit)).sum();
        let as_many = steps as f64 * seconds_a_step;

        let view = View { zoom: "1e9".into(), format: "ppm", ..view };
        let shallow = bench.mandel(&view, "", "")?;
        println!(
            "| {} | {shallow:.3} s | {plain:.2} s ({:.1}×) | {deep:.3} s | {as_many:.1} s ({:.1}×) |",
            view.name,
            plain / shallow,
            as_many / deep
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let peers = Peers::parse();
    let bench = Bench(tempfile::tempdir()?);
    let is_chosen = |view: &View| peers.only.is_empty() || peers.only.iter().any(|part| view.name.contains(part));
    let chosen = |mut views: Vec<View>| {
        views.retain(is_chosen);
        views
    };
    let narrower = if cfg!(target_arch = "x86_64") { "avx2" } else { "" };
    let (quadratic, others): (Vec<_>, _) = chosen(shallow_views()).into_iter().partition(|view| view.flags.is_empty());
    shallow(&bench, &peers, &quadratic, narrower)?;
    formulas(&bench, &peers, &others, &chosen(deep_views(include_str!("formula-views.jsonl"))?))?;
    typed(&bench, include_str!("typed-views.jsonl"), is_chosen)?;
    let mut views = chosen(deep_views(include_str!("deep-views.jsonl"))?);
    deep(&bench, &peers, &views)?;
    let at_4k = |view| View { size: (3840, 2160), ..view };
    views.extend(chosen(deep_views(include_str!("deep-views.jsonl"))?).into_iter().map(at_4k));
    views.extend(chosen(deep_views(include_str!("hard-views.jsonl"))?));
    against_imagina(&bench, &peers, &views, narrower)
}
