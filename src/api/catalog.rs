//! The lists of what comes with mandel.

use crate::palette::BUILT_IN;
use crate::scene::{LOOKS, PLACES};

/// A place, a look or a palette that comes with mandel.
///
/// ```
/// assert_eq!(mandel::palettes()[0].name, "dusk");
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// As its setting takes it.
    pub name: String,
    /// One line on what it is like, with any credit.
    pub about: String,
}

/// The places, for [`SceneBuilder::place`](crate::SceneBuilder::place).
///
/// ```
/// assert!(mandel::places().iter().any(|place| place.name == "seahorse-valley"));
/// # Ok::<(), mandel::Error>(())
/// ```
pub fn places() -> Vec<BuiltIn> {
    PLACES.iter().map(|place| BuiltIn { name: place.name.clone(), about: place.described() }).collect()
}

/// The looks, for [`SceneBuilder::look`](crate::SceneBuilder::look).
///
/// ```
/// assert!(mandel::looks().iter().any(|look| look.name == "gold-leaf"));
/// # Ok::<(), mandel::Error>(())
/// ```
pub fn looks() -> Vec<BuiltIn> {
    LOOKS.iter().map(|look| BuiltIn { name: look.name.into(), about: look.about.into() }).collect()
}

/// The palettes, for the setting `palette`.
///
/// ```
/// assert!(mandel::palettes().iter().any(|palette| palette.name == "ember"));
/// # Ok::<(), mandel::Error>(())
/// ```
pub fn palettes() -> Vec<BuiltIn> {
    BUILT_IN.iter().map(|palette| BuiltIn { name: palette.name.into(), about: palette.about.into() }).collect()
}
