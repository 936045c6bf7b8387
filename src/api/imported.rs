//! What opening a file gives.

use crate::interchange::import::{Opened, Reading};
use crate::scene::Scene;

/// A scene that has been read, and what could not be carried over into it.
///
/// ```
/// let imported = mandel::Scene::parse("Re: 0\nIm: 1\nZoom: 1E30\nSlopes: 1")?;
/// assert!(imported.warning.is_some_and(|warning| warning.contains("Slopes")));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The scene.
    pub scene: Scene,
    /// Why its picture may differ from that of the program which wrote it, as one line for the user.
    pub warning: Option<String>,
    /// What was read and what was not, if it was free text. The warning then says nothing that this does not.
    pub reading: Option<Reading>,
}

impl Imported {
    pub(super) fn new(Opened { scene, warning, reading, .. }: Opened) -> Self {
        Self { scene, warning, reading }
    }
}
