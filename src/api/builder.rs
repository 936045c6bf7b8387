//! Making a scene.

use std::fmt::Display;

use ::palette::Srgb;

use super::{Decimal, Point};
use crate::interchange::import;
use crate::palette::Color;
use crate::scene::{Coloring, InsideColoring, Key, Scene, Settings};
use crate::system::error::{Error, Result, quoted, suggestion};

/// Collects the settings of a [`Scene`]. Numbers that may need more digits than f64 has are text or [`Decimal`]s, and
/// every value is checked by [`build`](Self::build).
///
/// ```
/// let scene = mandel::Scene::builder().julia("-0.8", "0.156").size(64, 36).set("palette", "ember").build()?;
/// assert_eq!(scene.pixels()?.len(), 64 * 36 * 3);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneBuilder {
    base: Option<Scene>,
    settings: Settings,
    /// The first thing that could not be set.
    fault: Option<Error>,
}

impl SceneBuilder {
    pub(super) fn new(base: Option<Scene>) -> Self {
        Self { base, settings: import::trusted_settings(), fault: None }
    }

    fn with(mut self, key: Key, value: impl Display) -> Self {
        self.settings.add_from(key, value, key.name());
        self
    }

    fn converted(self, key: Key, value: Result<impl Display, impl Display>) -> Self {
        match value {
            Ok(value) => self.with(key, value),
            Err(error) => self.failing(Error::input(error).at(key.name())),
        }
    }

    fn failing(mut self, fault: Error) -> Self {
        self.fault.get_or_insert(fault);
        self
    }

    /// The middle of the picture, as decimals of any length.
    ///
    /// ```
    /// let one_point = mandel::Scene::builder().center("1", "-1").size(1, 1).build()?;
    /// assert_eq!(one_point.counts()?, [2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn center(self, re: &str, im: &str) -> Self {
        self.set("center", &format!("{re},{im}"))
    }

    /// The magnification: the picture is 4/`zoom` high on the plane. Without it, the whole set fits.
    ///
    /// ```
    /// let deep = mandel::Scene::builder().center("0", "1").zoom("1e500").size(2, 2).build()?;
    /// assert!(deep.counts()?.iter().all(|&count| count > 1300));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn zoom(self, zoom: &str) -> Self {
        self.set("zoom", zoom)
    }

    /// The size in pixels; 1920×1080 without it.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().size(0, 10).build().is_err());
    /// ```
    pub fn size(self, width: u32, height: u32) -> Self {
        self.set("size", &format!("{width}x{height}"))
    }

    /// Draws the Julia set of this constant instead of the parameter plane.
    ///
    /// ```
    /// let disc = mandel::Scene::builder().julia("0", "0").size(1, 1).build()?;
    /// assert_eq!(disc.counts()?, [-1]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn julia(self, re: &str, im: &str) -> Self {
        self.set("julia", &format!("{re},{im}"))
    }

    /// The formula, as `--formula` takes it: a name, a typed step, or several with `;` between them.
    ///
    /// ```
    /// let ship = mandel::Scene::builder().formula("burning-ship").center("0", "-1").size(1, 1).build()?;
    /// assert_eq!(ship.counts()?, [-1]);
    /// assert!(mandel::Scene::builder().formula("sin(z + c").build().is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn formula(self, formula: &str) -> Self {
        self.set("formula", formula)
    }

    /// A constant of the formula: a number, `RE,IM`, or an expression such as `pi/3`. Each name needs a call of its own.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().formula("z^2 + a*c + b").param("a", "2").param("b", "0,1").build()?;
    /// assert_eq!(scene.params().len(), 2);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn param(self, name: &str, value: &str) -> Self {
        self.with(Key::Param, format_args!("{name}={value}"))
    }

    /// z(0) in the parameter plane, as an expression in c. Without it, a critical point is found.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().start("3").center("0", "0").size(1, 1).build()?;
    /// assert_eq!(scene.counts()?, [0]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn start(self, expression: &str) -> Self {
        self.with(Key::Start, expression)
    }

    /// An orbit also stops at a step shorter than this, or with `None` at none. Without the call, it suits the formula.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().converge(Some(0.2)).center("0.25", "0").size(1, 1).build()?;
    /// assert_eq!(scene.counts()?, [2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn converge(self, length: Option<f64>) -> Self {
        self.with(Key::Converge, length.map_or("off".into(), |length| length.to_string()))
    }

    /// The power p of the formula, from 2 to 64. [`set`](Self::set) also takes one that is negative or not whole.
    ///
    /// ```
    /// let cubic = mandel::Scene::builder().power(3).center("-1", "0").size(1, 1).build()?;
    /// assert_eq!(cubic.counts()?, [3]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn power(self, power: u32) -> Self {
        self.set("power", &power.to_string())
    }

    /// The iteration limit. Without it, one is found that suits the view.
    ///
    /// ```
    /// let too_low = mandel::Scene::builder().center("1", "-1").size(1, 1).iterations(1).build()?;
    /// assert_eq!(too_low.counts()?, [-1]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn iterations(self, limit: u64) -> Self {
        self.set("iter", &limit.to_string())
    }

    /// The middle of the picture, as a [`Point`], a [`Complex64`](crate::Complex64) or text.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().center_at(mandel::Complex64::new(-0.75, 0.1)).build()?;
    /// assert_eq!(scene.center().to_string(), "-0.75,0.1");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn center_at(self, center: impl TryInto<Point, Error: Display>) -> Self {
        self.converted(Key::Center, center.try_into())
    }

    /// The magnification, as a [`Decimal`], an `f64` or text.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().zoom_to(4e5).build()?;
    /// assert_eq!(scene.zoom().to_f64(), 4e5);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn zoom_to(self, zoom: impl TryInto<Decimal, Error: Display>) -> Self {
        self.converted(Key::Zoom, zoom.try_into())
    }

    /// The Julia constant, as a [`Point`], a [`Complex64`](crate::Complex64) or text.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().julia_at(mandel::Complex64::I).build()?;
    /// assert_eq!(scene.julia().map(|c| c.to_complex()), Some(mandel::Complex64::I));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn julia_at(self, constant: impl TryInto<Point, Error: Display>) -> Self {
        self.converted(Key::Julia, constant.try_into())
    }

    /// Turns the picture anticlockwise.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().rotate(30.0).build()?;
    /// assert_eq!(scene.rotate(), 30.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn rotate(self, degrees: f64) -> Self {
        self.with(Key::Rotate, degrees)
    }

    /// Mirrors the picture top to bottom.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().flip(true).build()?;
    /// assert_eq!(scene.flip(), true);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn flip(self, is_flipped: bool) -> Self {
        self.with(Key::Flip, is_flipped)
    }

    /// A pixel's width on the plane over its height.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().stretch(2.0).build()?;
    /// assert_eq!(scene.stretch(), 2.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn stretch(self, stretch: f64) -> Self {
        self.with(Key::Stretch, stretch)
    }

    /// How far a point moves right for each unit that it is up.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().skew(0.5).build()?;
    /// assert_eq!(scene.skew(), 0.5);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn skew(self, skew: f64) -> Self {
        self.with(Key::Skew, skew)
    }

    /// The escape radius, or infinity for none.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().bailout(64.0).build()?;
    /// assert_eq!(scene.bailout(), 64.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bailout(self, radius: f64) -> Self {
        if radius == f64::INFINITY { self.with(Key::Bailout, "none") } else { self.with(Key::Bailout, radius) }
    }

    /// What decides the colours outside the set.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().coloring(mandel::Coloring::Stripes).build()?;
    /// assert_eq!(scene.coloring(), mandel::Coloring::Stripes);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn coloring(self, coloring: Coloring) -> Self {
        self.with(Key::Coloring, coloring.name())
    }

    /// A ring of evenly spaced colours. `set("palette", …)` takes names and files.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().palette([mandel::Srgb::new(0, 0, 80), mandel::Srgb::new(255, 200, 0)]).build()?;
    /// assert_eq!(scene.palette()[1], mandel::Srgb::new(255, 200, 0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn palette(self, colors: impl IntoIterator<Item = Srgb<u8>>) -> Self {
        let colors: Vec<_> = colors.into_iter().map(|color| Color::from_bytes(color.into()).to_string()).collect();
        self.with(Key::Palette, colors.join(","))
    }

    /// Iterations to one turn of the palette. Without it, the palette is fitted to the view.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().cycle(64.0).build()?;
    /// assert_eq!(scene.cycle(), Some(64.0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn cycle(self, iterations: f64) -> Self {
        self.with(Key::Cycle, iterations)
    }

    /// Where the palette's turn starts, from 0 to 1.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().offset(0.25).build()?;
    /// assert_eq!(scene.offset(), 0.25);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn offset(self, turns: f64) -> Self {
        self.with(Key::Offset, turns)
    }

    /// Draws the set's filaments as lines, `weight`/1080 of the height wide. Zero is none.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().outline(1.5).build()?;
    /// assert_eq!(scene.outline(), Some(1.5));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn outline(self, weight: f64) -> Self {
        self.with(Key::Outline, weight)
    }

    /// The colour of the set itself. With `None` it is transparent.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().inside(None).build()?;
    /// assert_eq!(scene.inside(), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn inside(self, color: impl Into<Option<Srgb<u8>>>) -> Self {
        self.with(
            Key::Inside,
            color.into().map_or("transparent".into(), |color| Color::from_bytes(color.into()).to_string()),
        )
    }

    /// What decides the colours inside the set.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().inside_coloring(mandel::InsideColoring::Period).build()?;
    /// assert_eq!(scene.inside_coloring(), mandel::InsideColoring::Period);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn inside_coloring(self, coloring: InsideColoring) -> Self {
        self.with(Key::InsideColoring, coloring.name())
    }

    /// Lights the picture from so many degrees anticlockwise from the right. `None` turns that off.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().relief(135.0).build()?;
    /// assert_eq!(scene.relief(), Some(135.0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn relief(self, degrees: impl Into<Option<f64>>) -> Self {
        self.with(Key::Relief, degrees.into().map_or("off".into(), |degrees| degrees.to_string()))
    }

    /// A built-in look by its name, or the look of a scene or a picture by its path. Other settings change its bottom layer.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().look("gold-leaf").size(64, 36).build()?;
    /// assert!(scene.to_toml().contains("metal"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn look(self, name_or_path: &str) -> Self {
        self.with(Key::Look, name_or_path)
    }

    /// Adds a layer on top, as `--layer` does.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().layer("stripes=8 blend=overlay opacity=0.5").build()?;
    /// assert!(scene.to_toml().contains("[[layer]]"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn layer(self, settings: &str) -> Self {
        self.with(Key::Layer, settings)
    }

    /// Takes up to `side`×`side` samples a pixel, from 1 to 16.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().antialias(3).build()?;
    /// assert_eq!(scene.antialias(), 3);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn antialias(self, side: u32) -> Self {
        self.with(Key::Aa, side)
    }

    /// Sets any View, Look or Figure flag of `mandel render`, by its name without the dashes.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().set("rotate", "30").set("aa", "4").set("flip", "true").build()?;
    /// assert!(scene.to_toml().contains("aa = 4"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn set(self, name: &str, value: &str) -> Self {
        let Some(key) = Key::named(name) else {
            let mend = suggestion(name, Key::names()).or("; the settings are the flags of `mandel render`");
            return self.failing(Error::input(format_args!("unknown setting {}{mend}", quoted(name))));
        };
        self.with(key, value)
    }

    /// The scene, or an error that names the first setting at fault.
    ///
    /// ```
    /// let error = mandel::Scene::builder().set("pallete", "ember").build().unwrap_err();
    /// assert!(error.to_string().contains("'palette'"));
    /// ```
    pub fn build(self) -> Result<Scene, Error> {
        self.fault.map_or_else(|| self.settings.apply(self.base.as_ref()), Err)
    }
}
