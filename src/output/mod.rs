//! Pictures to files: one encoder a format, fed band by band.

mod bmp;
#[cfg(feature = "cli")]
mod damage;
mod data;
mod deflate;
mod depth;
mod destination;
mod encoder;
mod encoders;
#[cfg(feature = "cli")]
mod estimate;
mod format;
mod huffman;
#[cfg(feature = "cli")]
mod indexed;
mod jpeg;
#[cfg(feature = "cli")]
pub(crate) mod midi;
mod npy;
mod npz;
pub(crate) mod openexr;
mod options;
#[cfg(feature = "cli")]
pub(crate) mod palette_sheet;
mod pdf;
mod png;
mod profile;
#[cfg(feature = "cli")]
pub(crate) mod resume;
#[cfg(feature = "cli")]
pub(crate) mod sheet;
mod stream;
mod strips;
mod svg;
mod system;
mod tiff;
mod uncompressed;
mod webp;
mod zip;

use std::time::{Duration, Instant};

#[cfg(feature = "cli")]
pub(crate) use self::damage::is_damaged;
pub use self::data::Data;
pub use self::deflate::zlib_stream;
pub(crate) use self::depth::Depth;
#[cfg(feature = "cli")]
pub(crate) use self::depth::dither_threshold;
pub(crate) use self::destination::{Destination, Place, Sink};
pub(crate) use self::encoder::{Encoder, Pieces, Subject};
#[cfg(feature = "cli")]
pub(crate) use self::estimate::Estimate;
pub(crate) use self::format::Format;
#[cfg(feature = "cli")]
pub(crate) use self::indexed::indexed;
pub(crate) use self::options::Options;
pub(crate) use self::stream::stream;
#[cfg(feature = "cli")]
pub(crate) use self::system::{sync_file, sync_folder, sync_path};
use crate::overlay::{self, Drawing};
#[cfg(feature = "cli")]
use crate::render::Band;
use crate::render::{CountRange, Order, Renderer, Spread};
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Report {
    /// With the `auto` values found.
    pub scene: Scene,
    pub kernel: String,
    /// Whether a reference orbit came from the cache.
    pub used_cache: bool,
    /// See [`Engine::loop_steps`](crate::kernel::Engine::loop_steps).
    pub loop_steps: Option<u64>,
    /// `None` if nothing was drawn.
    pub counts: Option<CountRange>,
    /// The time for the reference orbit and the probe.
    pub preparing: Duration,
    pub drawing: Duration,
    /// What its figure lacks.
    pub remarks: Vec<String>,
}

/// A picture that has its reference orbit and its `auto` values, and has only to be drawn.
pub(crate) struct Prepared {
    renderer: Renderer,
    options: Options,
    figure: Drawing,
    took: Duration,
}

impl Prepared {
    /// `options` have been checked against `scene`. Another picture of the same view may lend its reference orbit.
    pub fn new(scene: &Scene, options: &Options, lender: Option<&Prepared>, control: &Control) -> Result<Self> {
        let start = Instant::now();
        let lender = lender.map(|lender| lender.renderer.engine());
        let mut renderer = Order { lender, ..options.order(scene) }.prepare(control)?;
        let figure = options.drawing(scene, control)?;
        renderer.overlays.extend(options.raster(&figure, scene).map(|raster| Box::new(raster) as _));
        Ok(Self { renderer, options: options.clone(), figure, took: start.elapsed() })
    }

    fn subject(&self) -> Subject<'_> {
        Subject { drawing: Some(&self.figure), ..Subject::new(self.scene(), &self.renderer.survey, true) }
    }

    /// With the `auto` values found.
    pub fn scene(&self) -> &Scene {
        &self.renderer.scene
    }

    pub fn write(&self, out: &mut dyn Sink, spread: &dyn Spread, control: &Control) -> Result<Report> {
        let Self { renderer, options, figure, took } = self;
        let start = Instant::now();
        let scene = self.scene();
        let encoder = options.encoder(self.subject());
        let mut counts = None;
        if options.format.is_text() {
            encoder.assemble(out, &mut |_| Ok(()))?;
        } else {
            counts = Some(stream(renderer, &*encoder, out, spread, control)?);
        }
        let kernel = renderer.engine().name();
        let used_cache = renderer.engine().used_cache();
        Ok(Report {
            scene: scene.clone(),
            kernel,
            used_cache,
            loop_steps: renderer.engine().loop_steps(),
            counts,
            preparing: *took,
            drawing: start.elapsed(),
            remarks: figure.remarks.clone(),
        })
    }
}

/// Renders `scene` into `out`. `options` have been checked against it.
pub(crate) fn write(
    scene: &Scene,
    options: &Options,
    out: &mut dyn Sink,
    spread: &dyn Spread,
    control: &Control,
) -> Result<Report> {
    Prepared::new(scene, options, None, control)?.write(out, spread, control)
}

/// Renders `scene` to `place`, where it appears whole or not at all.
pub(crate) fn save(
    scene: &Scene,
    options: &Options,
    place: &Place,
    spread: &dyn Spread,
    control: &Control,
) -> Result<Report> {
    options.check(scene)?;
    Destination::open(place)?.fill(control, |out| write(scene, &options.near(place), out, spread, control))
}

/// A picture that is already in memory, as one file's bytes.
#[cfg(feature = "cli")]
pub(crate) fn encode_whole(band: &Band, options: &Options, subject: Subject) -> Result<Vec<u8>> {
    let encoder = options.encoder(subject);
    let mut bytes = vec![];
    encoder.assemble(&mut bytes, &mut |take| take(&encoder.encode(band)))?;
    Ok(bytes)
}

/// The renderer for `order`. If its bands have colours, those have the scene's figure on them.
pub(crate) fn with_its_figure(order: Order, control: &Control) -> Result<Renderer> {
    let figure = order.precision.map(|_| overlay::drawing(order.scene, control)).transpose()?;
    let mut renderer = order.prepare(control)?;
    overlay::paint(&figure.unwrap_or_default(), &mut renderer);
    Ok(renderer)
}
