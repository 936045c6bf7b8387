//! A fast Mandelbrot and Julia renderer that is exact at any depth.
//!
//! Build a [`Scene`], then ask for its [counts](Scene::counts) or its [pixels](Scene::pixels), or
//! [save](Scene::save) it. A [`Job`] adds progress, cancellation, a thread pool of your own, and more kinds of result.
//!
//! ```
//! let scene = mandel::Scene::builder().center("-0.743643887", "0.131825904").zoom("4e5").size(160, 90).build()?;
//! let escaped = scene.counts()?.into_iter().filter(|&count| count >= 0).count();
//! assert!(escaped > 160 * 90 / 2);
//! # Ok::<(), mandel::Error>(())
//! ```
//!
//! With `default-features = false`, neither the command line (`cli`) nor its server (`explore`) is built.

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "mpi")]
mod cluster;
#[cfg(feature = "explore")]
mod explore;
mod find;
mod formula;
mod interchange;
mod kernel;
mod number;
mod output;
mod overlay;
mod palette;
mod render;
mod scene;
mod shade;
mod system;
#[cfg(any(fuzzing, test))]
mod testing;
#[cfg(feature = "cli")]
mod video;
mod viewport;

pub use ::palette::Srgb;
pub use api::{
    Band, Bounds, BuiltIn, Cancel, Decimal, Extent, FileOptions, Found, Imported, Job, Layer, Light, Minibrot, Point,
    Progress, SceneBuilder, Search, Wander, looks, palettes, places,
};
/// The `mandel` program, for its binary. Not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
/// The same, for the Python package. Not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main_with as run_command_line_with;
pub use find::wander::{GoodView, Motif};
pub use image::RgbaImage;
pub use interchange::import::Reading;
pub use kernel::TrapShape;
/// For the benchmarks. Not part of the library's interface.
#[doc(hidden)]
pub use kernel::big_stepper;
pub use num_complex::Complex64;
pub use output::Data;
/// For the benchmarks. Not part of the library's interface.
#[doc(hidden)]
pub use output::zlib_stream;
pub use render::points::Counts;
pub use scene::{Blend, Coloring, InsideColoring, Projection, Scene};
pub use system::error::{Error, ErrorKind};
#[cfg(all(any(fuzzing, test), feature = "explore"))]
#[doc(hidden)]
pub use testing::fuzzing;
