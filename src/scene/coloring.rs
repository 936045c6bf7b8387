//! The names of the colourings.

macro_rules! colorings {
    ($($(#[$attribute:meta])* $variant:ident $name:literal since $version:literal,)*) => {
        /// What gives a point outside the set its place on the palette.
        ///
        /// ```
        /// let scene = mandel::Scene::builder().coloring(mandel::Coloring::Bands).build()?;
        /// assert!(scene.to_toml().contains("bands"));
        /// # Ok::<(), mandel::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Coloring {
            $($(#[$attribute])* $variant,)*
        }

        impl Coloring {
            pub(crate) const NAMES: &[(&str, Self)] = &[$(($name, Self::$variant)),*];

            /// The first version of the scene's format that has it.
            pub(super) fn since(self) -> u64 {
                match self {
                    $(Self::$variant => $version,)*
                }
            }
        }
    };
}

colorings! {
    /// Its count, made continuous.
    #[default]
    Smooth "smooth" since 1,
    /// Its count.
    Bands "bands" since 1,
    /// The share of the picture that has a lower count.
    Histogram "histogram" since 1,
    /// Its distance from the set.
    Distance "distance" since 1,
    /// The mean of a wave in the argument of z, over its orbit.
    Stripes "stripes" since 1,
    /// How near its orbit comes to a shape, which is the axes unless another is given.
    Trap "trap" since 4,
    /// Its count, and the direction in which it escapes.
    Angle "angle" since 4,
    /// The triangle inequality average of its orbit.
    Triangle "triangle" since 6,
    /// The point that its orbit converges to, shaded by its count.
    Basin "basin" since 6,
    /// The number that Fractint gives its colour, by the setting `fractint`.
    Fractint "fractint" since 6,
    /// The mean angle by which its orbit turns.
    Curvature "curvature" since 6,
    /// How near to the set it is, among the points of this view.
    Glow "glow" since 6,
}

impl Coloring {
    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// What gives a point inside the set its colour.
///
/// ```
/// let scene = mandel::Scene::builder().inside_coloring(mandel::InsideColoring::Period).build()?;
/// assert!(scene.to_toml().contains("period"));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InsideColoring {
    /// Nothing: all have one colour.
    #[default]
    Flat,
    /// How strongly its cycle attracts.
    Multiplier,
    /// The length of its cycle.
    Period,
    /// The number that Fractint gives its colour, by the setting `fractint`.
    Fractint,
    /// Where and how soon its orbit falls into its cycle.
    Orbit,
}

impl InsideColoring {
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("flat", Self::Flat),
        ("multiplier", Self::Multiplier),
        ("period", Self::Period),
        ("fractint", Self::Fractint),
        ("orbit", Self::Orbit),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
