//! The setters of the colours.

use ::palette::Srgb;

use super::SceneBuilder;
use crate::api::layer::Layer;
use crate::api::light::Light;
use crate::kernel::TrapShape;
use crate::palette::Color;
use crate::scene::{Coloring, InsideColoring, Key, Trap};

impl SceneBuilder {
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

    /// Adds a [`Layer`] on top. There may be 16.
    ///
    /// ```
    /// let stripes = mandel::Layer::new().coloring(mandel::Coloring::Stripes).opacity(0.5);
    /// assert_eq!(mandel::Scene::builder().add_layer(stripes).build()?.layers().len(), 1);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn add_layer(self, layer: Layer) -> Self {
        self.converted(Key::Layer, layer.words())
    }

    /// Colours by stripes of this density, from 1 to 100.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().stripes(8.0).build()?;
    /// assert_eq!((scene.coloring(), scene.stripes()), (mandel::Coloring::Stripes, 8.0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn stripes(self, density: f64) -> Self {
        self.with(Key::Stripes, density)
    }

    /// Colours by a trap of this shape. `set("trap", …)` takes a picture too.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().trap(mandel::TrapShape::Point).build()?;
    /// assert_eq!(scene.coloring(), mandel::Coloring::Trap);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn trap(self, shape: TrapShape) -> Self {
        self.with(Key::Trap, Trap::name_of(shape))
    }

    /// Highlights on the relief, from 0 to 1. It turns the relief on.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().gloss(0.5).build()?.relief().is_some());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn gloss(self, share: f64) -> Self {
        self.with(Key::Gloss, share)
    }

    /// How far the relief shines in its own colour, from 0 to 1. It turns the relief on.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().metal(0.8).build()?.metal(), 0.8);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn metal(self, share: f64) -> Self {
        self.with(Key::Metal, share)
    }

    /// Adds a light on the relief, in place of the white one. There may be four.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().light(mandel::Light::new(30.0)).light(mandel::Light::new(200.0)).build()?;
    /// assert_eq!(scene.lights()[1].degrees, 200.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn light(self, light: Light) -> Self {
        self.with(Key::Light, light.to_inner())
    }
}
