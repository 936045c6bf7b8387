//! Work on a scene that the caller can watch, cancel and place.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use image::RgbaImage;
use rayon::ThreadPool;

use super::Minibrot;
use crate::kernel::{Channels, Field};
use crate::output::{self, Depth, Encoder, Format, Options, Pieces, Place};
use crate::render::{self, Order, Threads};
use crate::scene::Scene;
use crate::shade::Precision;
use crate::system::control::Control;
use crate::system::error::{Error, Result};
use crate::system::memory;

/// Stops the jobs that it, or a clone of it, was given to.
///
/// ```
/// let cancel = mandel::Cancel::default();
/// cancel.clone().cancel();
/// let stopped = mandel::Scene::builder().build()?.job().cancel_by(&cancel).image();
/// assert_eq!(stopped.unwrap_err().kind(), mandel::ErrorKind::Interrupted);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// They soon end with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted), and so does any later one.
    ///
    /// ```
    /// let cancel = mandel::Cancel::default();
    /// let watchdog = cancel.clone();
    /// std::thread::spawn(move || watchdog.cancel());
    /// let endless = mandel::Scene::builder().julia("0.25", "0").iterations(10u64.pow(15)).build()?;
    /// assert!(endless.job().cancel_by(&cancel).counts().is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// How far a job is.
///
/// ```
/// let scene = mandel::Scene::builder().size(32, 18).build()?;
/// scene.job().on_progress(|progress| eprintln!("{}: {:.0}%", progress.stage, 100.0 * progress.done)).image()?;
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Such as `reference orbit` or `rendering`. It is for people to read, and the stages may change.
    pub stage: &'static str,
    /// The share of that stage which is done, from 0 to 1.
    pub done: f64,
}

/// Whole rows of a picture.
///
/// ```
/// let mut rows = 0;
/// mandel::Scene::builder().size(320, 180).build()?.job().bands(|band| rows = band.top + band.image.height())?;
/// assert_eq!(rows, 180);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Band {
    /// The number of the first, from 0.
    pub top: u32,
    /// Their pixels, in sRGB.
    pub image: RgbaImage,
}

/// Work on a scene, from [`Scene::job`]. Say how it is to run, and then ask for a result.
///
/// ```
/// let scene = mandel::Scene::builder().size(64, 36).build()?;
/// let cancel = mandel::Cancel::default();
/// let job = scene.job().cancel_by(&cancel).on_progress(|progress| assert!(progress.done <= 1.0));
/// assert_eq!(job.smooth_counts()?.len(), job.distances()?.len());
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Job<'a> {
    scene: &'a Scene,
    pool: Option<&'a ThreadPool>,
    control: Control,
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("scene", self.scene).finish_non_exhaustive()
    }
}

pub(super) fn ensure_room(scene: &Scene, bytes_per_pixel: u64) -> Result<()> {
    let bytes = 2 * bytes_per_pixel * u64::from(scene.width()) * u64::from(scene.height());
    memory::ensure(bytes, "the whole picture", "use `save` or `bands`, which stream")
}

impl<'a> Job<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        Self { scene, pool: None, control: Control::default() }
    }

    /// Runs on these threads, rather than on rayon's current pool.
    ///
    /// ```
    /// let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    /// let scene = mandel::Scene::builder().size(64, 36).build()?;
    /// scene.job().pool(&pool).bands(|_| assert!(pool.current_thread_index().is_some()))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn pool(self, pool: &'a ThreadPool) -> Self {
        Self { pool: Some(pool), ..self }
    }

    /// Lets `cancel` stop it.
    ///
    /// ```
    /// let cancel = mandel::Cancel::default();
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.job().cancel_by(&cancel).bands(|_first| cancel.cancel()).is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn cancel_by(self, cancel: &Cancel) -> Self {
        Self { control: self.control.with_flag(cancel.0.clone()), ..self }
    }

    /// Has `report` called often, on any thread. It should return at once.
    ///
    /// ```
    /// let (sender, receiver) = std::sync::mpsc::channel();
    /// let scene = mandel::Scene::builder().size(64, 36).build()?;
    /// scene.job().on_progress(move |progress| _ = sender.send(progress.done)).counts()?;
    /// assert_eq!(receiver.try_iter().last(), Some(1.0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { control: self.control.reporting(move |stage, done| report(Progress { stage, done })), ..self }
    }

    /// The picture, in sRGB. It is opaque unless the inside is transparent.
    ///
    /// ```
    /// let image = mandel::Scene::builder().size(64, 36).inside(None).build()?.job().image()?;
    /// assert_eq!((image[(0, 0)][3], image[(40, 18)][3]), (255, 0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn image(&self) -> Result<RgbaImage, Error> {
        ensure_room(self.scene, 4)?;
        let mut bytes = Vec::with_capacity(4 * self.scene.width() as usize * self.scene.height() as usize);
        self.bands(|band| bytes.extend(band.image.as_raw()))?;
        Ok(self.image_of(bytes))
    }

    /// Gives `take` the picture from the top, band by band as they are finished. Only a few are held at a time, so it may be
    /// of any size.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().size(320, 180).build()?;
    /// let mut whole = mandel::RgbaImage::new(320, 180);
    /// scene.job().bands(|band| image::imageops::replace(&mut whole, &band.image, 0, band.top.into()))?;
    /// assert!(whole == scene.job().image()?);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bands(&self, mut take: impl FnMut(Band) + Send) -> Result<(), Error> {
        let depth = Depth::new(self.scene, 8);
        let rgba = |band: &render::Band| {
            let bytes = depth.bytes(band, u16::to_be_bytes);
            if depth.has_alpha {
                return bytes;
            }
            bytes.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, u8::MAX]).collect()
        };
        let mut top = 0;
        self.stream(Order::colors(self.scene, Precision::Eight), rgba, |piece| {
            let image = self.image_of(piece.to_vec());
            let next = top + image.height();
            take(Band { top: std::mem::replace(&mut top, next), image });
        })
    }

    /// Each pixel's escape count, row by row from the top, with −1 for the inside.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().center("1", "-1").size(1, 1).build()?.job().counts()?, [2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn counts(&self) -> Result<Vec<i64>, Error> {
        self.values(Channels::COUNTS, |field, at| (field.count[at] as i64).max(-1).to_ne_bytes(), i64::from_ne_bytes)
    }

    /// The counts made continuous, with NaN for the inside.
    ///
    /// ```
    /// let row = mandel::Scene::builder().set("bounds", "-0.5,2.5,-0.5,0.5").size(3, 1).build()?.job().smooth_counts()?;
    /// assert!(row[0].is_nan() && row[1] > row[2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn smooth_counts(&self) -> Result<Vec<f64>, Error> {
        self.outside(Channels::COUNTS, |field, at| field.smooth[at])
    }

    /// Each pixel's estimated distance from the set, in pixels, with NaN for the inside.
    ///
    /// ```
    /// // The Julia set of 0 is the unit circle, a pixel is 0.01 high, and the estimate is |z|·ln |z|.
    /// let beside = mandel::Scene::builder().julia("0", "0").center("1.1", "0").zoom("400").size(1, 1).build()?;
    /// assert!((beside.job().distances()?[0] - 10.48).abs() < 0.01);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn distances(&self) -> Result<Vec<f64>, Error> {
        self.outside(Channels::DISTANCE, |field, at| field.distance_at(at))
    }

    /// As [`Scene::save`]. A cancelled job leaves no file.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("set.png");
    /// let cancel = mandel::Cancel::default();
    /// cancel.cancel();
    /// assert!(mandel::Scene::builder().build()?.job().cancel_by(&cancel).save(&path).is_err() && !path.exists());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let options = Options::new(Format::of(path.as_ref())?);
        let place = Place::new(path.as_ref());
        self.run(|| output::save(self.scene, &options, &place, &Threads, &self.control).map(drop))
    }

    /// The minibrot of lowest period in the view, as `mandel find` gives it.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").build()?;
    /// assert_eq!(around.job().find_minibrot()?.period, 3);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn find_minibrot(&self) -> Result<Minibrot, Error> {
        self.run(|| Minibrot::find(self.scene, &self.control))
    }

    fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    fn image_of(&self, rows: Vec<u8>) -> RgbaImage {
        let width = self.scene.width();
        let height = rows.len() / 4 / width as usize;
        RgbaImage::from_raw(width, height as u32, rows).expect("the bytes are whole rows")
    }

    fn outside(&self, channels: Channels, value: impl Fn(&Field, usize) -> f64 + Sync) -> Result<Vec<f64>> {
        let bytes =
            |field: &Field, at: usize| if field.count[at] < 0.0 { f64::NAN } else { value(field, at) }.to_ne_bytes();
        self.values(channels, bytes, f64::from_ne_bytes)
    }

    /// One value for each pixel. Bands travel as bytes, which `pack` makes and `unpack` reads.
    fn values<T: Send>(
        &self,
        channels: Channels,
        pack: impl Fn(&Field, usize) -> [u8; 8] + Sync,
        unpack: fn([u8; 8]) -> T,
    ) -> Result<Vec<T>> {
        ensure_room(self.scene, 8)?;
        let mut values = Vec::with_capacity(self.scene.width() as usize * self.scene.height() as usize);
        let encode = |band: &render::Band| (0..band.field.len()).flat_map(|at| pack(&band.field, at)).collect();
        self.stream(Order::field(self.scene, channels), encode, |piece| {
            values.extend(piece.as_chunks().0.iter().copied().map(unpack))
        })?;
        Ok(values)
    }

    fn stream(
        &self,
        order: Order,
        encode: impl Fn(&render::Band) -> Vec<u8> + Sync,
        take: impl FnMut(&[u8]) + Send,
    ) -> Result<()> {
        let relay = Relay { encode, take: Mutex::new(take) };
        self.run(|| {
            let renderer = output::with_its_figure(order, &self.control)?;
            output::stream(&renderer, &relay, &mut std::io::sink(), &Threads, &self.control).map(drop)
        })
    }
}

/// An encoder that hands its pieces on, in order, rather than write a file.
struct Relay<Encode, Take> {
    encode: Encode,
    take: Mutex<Take>,
}

impl<Encode: Fn(&render::Band) -> Vec<u8> + Sync, Take: FnMut(&[u8]) + Send> Encoder for Relay<Encode, Take> {
    fn encode(&self, band: &render::Band) -> Vec<u8> {
        (self.encode)(band)
    }

    fn assemble(&self, _: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut take = self.take.lock().unwrap_or_else(PoisonError::into_inner);
        pieces(&mut |piece| {
            take(piece);
            Ok(())
        })
    }
}
