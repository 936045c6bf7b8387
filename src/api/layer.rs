//! One more layer of a look.

use crate::scene::{BLEND, Blend, Coloring, Key, OPACITY};
use crate::system::error::{Result, quoted, refuse};

/// The settings of a layer, for [`SceneBuilder::add_layer`](crate::SceneBuilder::add_layer). They are checked when the scene is built.
///
/// ```
/// let sheen = mandel::Layer::new().set("stripes", "8").blend(mandel::Blend::Overlay).opacity(0.5);
/// let scene = mandel::Scene::builder().add_layer(sheen).build()?;
/// assert_eq!(scene.layers()[0].get("blend"), Some("overlay"));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Layer {
    /// By name, in the order in which they were given.
    settings: Vec<(String, String)>,
}

impl Layer {
    /// One with smooth colours, which covers what is under it.
    ///
    /// ```
    /// assert_eq!(mandel::Layer::new().get("opacity"), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// What gives a point its place on the layer's palette.
    ///
    /// ```
    /// assert_eq!(mandel::Layer::new().coloring(mandel::Coloring::Glow).get("coloring"), Some("glow"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn coloring(self, coloring: Coloring) -> Self {
        self.set(Key::Coloring.name(), coloring.name())
    }

    /// How it is combined with what is under it.
    ///
    /// ```
    /// assert_eq!(mandel::Layer::new().blend(mandel::Blend::SoftLight).get("blend"), Some("soft-light"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn blend(self, blend: Blend) -> Self {
        self.set(BLEND, blend.name())
    }

    /// From 0 to 1.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().add_layer(mandel::Layer::new().opacity(2.0)).build().is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn opacity(self, opacity: f64) -> Self {
        self.set(OPACITY, &opacity.to_string())
    }

    /// Sets any flag of a look, by its name without the dashes.
    ///
    /// ```
    /// assert_eq!(mandel::Layer::new().set("palette", "navy, gold").get("palette"), Some("navy, gold"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.settings.retain(|(own, _)| own != name);
        self.settings.push((name.into(), value.into()));
        self
    }

    /// The value of a setting, if the layer has one.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().layer("stripes=8").build()?;
    /// assert_eq!(scene.layers()[0].get("stripes"), Some("8"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn get(&self, name: &str) -> Option<&str> {
        self.settings.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// As `--layer` takes it. Each value is in quotes, so that none can be read as another setting.
    pub(super) fn words(&self) -> Result<String> {
        let mut words = vec![];
        for (name, value) in &self.settings {
            if name.is_empty() || !name.chars().all(|character| character.is_alphanumeric() || "-_".contains(character))
            {
                refuse!("{} is not the name of a setting", quoted(name));
            }
            words.push(format!("{name}=\"{}\"", value.replace('"', r#""'"'""#)));
        }
        Ok(if words.is_empty() { format!("{OPACITY}=1") } else { words.join(" ") })
    }
}
