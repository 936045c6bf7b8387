//! Reading a scene's colours. All but `layers` are of the bottom layer.

use ::palette::Srgb;

use crate::api::layer::Layer;
use crate::api::light::Light;
use crate::kernel::TrapShape;
use crate::scene::{Coloring, InsideColoring, Scene};

impl Scene {
    /// What decides the colours outside the set.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.coloring(), mandel::Coloring::Smooth);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn coloring(&self) -> Coloring {
        self.look.coloring
    }

    /// The colours of the palette, in order.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.palette()[0], mandel::Srgb::new(0x07, 0x0b, 0x24));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn palette(&self) -> Vec<Srgb<u8>> {
        self.look.palette.colors().iter().map(|color| color.to_bytes().into()).collect()
    }

    /// Iterations to one turn of the palette, unless that is still to be found.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.cycle(), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn cycle(&self) -> Option<f64> {
        self.look.cycle.value()
    }

    /// Where the palette's turn starts.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.offset(), 0.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn offset(&self) -> f64 {
        self.look.offset
    }

    /// The weight of the outline, unless it is still to be found. Zero is none.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.outline(), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn outline(&self) -> Option<f64> {
        self.look.outline.weight()
    }

    /// The colour of the set itself, unless it is transparent.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.inside(), Some(mandel::Srgb::new(0, 0, 0)));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn inside(&self) -> Option<Srgb<u8>> {
        (!self.look.is_transparent).then(|| self.look.inside.to_bytes().into())
    }

    /// What decides the colours inside the set.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.inside_coloring(), mandel::InsideColoring::Flat);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn inside_coloring(&self) -> InsideColoring {
        self.look.inside_coloring
    }

    /// Where the light comes from, if there is any, in degrees anticlockwise from the right.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.relief(), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn relief(&self) -> Option<f64> {
        self.look.relief
    }

    /// The most samples along the side of a pixel.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.antialias(), 1);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn antialias(&self) -> u32 {
        self.look.aa
    }

    /// The density of the stripes, if it has any.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.stripes(), 6.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn stripes(&self) -> f64 {
        self.look.stripes
    }

    /// The shape of the trap, if it has one. It is `None` if that is a picture.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.trap(), Some(mandel::TrapShape::Cross));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn trap(&self) -> Option<TrapShape> {
        self.look.trap.shape()
    }

    /// The highlights on the relief, from 0 to 1.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.gloss(), 0.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn gloss(&self) -> f64 {
        self.look.material.gloss
    }

    /// How far the relief shines in its own colour, from 0 to 1.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.metal(), 0.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn metal(&self) -> f64 {
        self.look.material.metal
    }

    /// The lights that were given. With none, a relief has one white light.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.lights().is_empty());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn lights(&self) -> Vec<Light> {
        self.look.material.lights.iter().map(Light::from_inner).collect()
    }

    /// The layers over the bottom one, from the lowest up.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().look("enamel").build()?;
    /// assert_eq!(scene.layers()[0].get("blend"), Some("multiply"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn layers(&self) -> Vec<Layer> {
        let with_all = |settings: Vec<(&str, String)>| {
            settings.into_iter().fold(Layer::new(), |layer, (name, value)| layer.set(name, &value))
        };
        self.look.layers.iter().map(|layer| with_all(self.brief_entries_of(layer))).collect()
    }
}
