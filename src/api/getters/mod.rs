//! Reading a scene's settings. The typed getters are in a file for each group of flags.

mod figure;
mod look;
mod view;

use crate::interchange::export;
use crate::scene::Scene;

impl Scene {
    /// The name and the value of each setting that it has, as [`SceneBuilder::set`](crate::SceneBuilder::set) takes them.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().zoom("1e400").build()?;
    /// assert!(scene.settings().contains(&("zoom", "1e400".into())));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        export::brief_entries(self).into_iter().map(|(key, value)| (key.name(), value)).collect()
    }

    /// The command that renders it, quoted for a POSIX shell.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.to_command().starts_with("mandel render --center -0.75,0"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn to_command(&self) -> String {
        export::command(self)
    }

    /// Why its picture may not be what was meant, as lines for the user.
    ///
    /// ```
    /// let strip = mandel::Scene::builder().projection(mandel::Projection::Exponential).zoom("1e99").size(90, 90).build()?;
    /// assert!(strip.warnings()[0].contains("distorted"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        let view = &self.view;
        [view.remark_on_the_bailout(), view.remark_on_the_start(), view.remark_on_the_strip()]
            .into_iter()
            .flatten()
            .collect()
    }
}
