//! The plain relief: a matte surface that falls away from the set, lit by one white lamp.

/// The lamp's height above the horizon, in radians.
const ELEVATION: f32 = 0.7;
/// The surface's gradient.
pub(super) const STEEPNESS: f32 = 1.1;
const AMBIENT: f32 = 0.14;
const GLOSS: f32 = 0.2;
pub(super) const WHITE_OF_A_GLEAM: f32 = 0.04;
/// Slopes too small to see would be noise, so the ridges are rounded off within so many line widths.
pub(super) const RIDGE_LINES: f32 = 0.4;

pub(super) struct Lamp {
    /// Toward the lamp: right, down, and out of the picture.
    direction: [f32; 3],
    /// Halfway between that and the eye.
    halfway: [f32; 3],
    steepness: f32,
    gloss: f32,
}

impl Lamp {
    /// At a `depth` of zero the surface is flat, and keeps its colours.
    pub fn new(degrees: f64, depth: f64) -> Self {
        Self::at_elevation(degrees, ELEVATION, depth)
    }

    pub fn at_elevation(degrees: f64, elevation: f32, depth: f64) -> Self {
        let depth = depth as f32;
        Self {
            direction: toward(degrees, elevation),
            halfway: toward(degrees, elevation * 1.15),
            steepness: STEEPNESS * depth,
            gloss: GLOSS * depth.abs().min(1.0),
        }
    }

    /// For a surface that is `facing` each direction by some cosine: its share of the light on flat ground, and a soft gleam.
    #[inline(always)]
    pub fn falls_on(&self, facing: impl Fn([f32; 3]) -> f32) -> (f32, f32) {
        // The light wraps a little past the edge of the shadow.
        let lit = ((facing(self.direction) + 0.15) / (self.direction[2] + 0.15)).max(0.0);
        (lit, facing(self.halfway).max(0.0).powi(24) * self.gloss)
    }

    /// `downhill` is the unit vector away from the set, and `lines` the distance to it in line widths.
    /// Returns the factor on the surface's own light, and the white to add.
    #[inline(always)]
    pub fn shine(&self, downhill: [f32; 2], lines: f32) -> (f32, f32) {
        let slope = self.steepness * lines / (lines + RIDGE_LINES);
        let scale = 1.0 / (1.0 + slope * slope).sqrt();
        let (lit, gleam) = self.falls_on(|[x, y, z]| ((downhill[0] * x + downhill[1] * y) * slope + z) * scale);
        (diffuse(lit) + gleam, WHITE_OF_A_GLEAM * gleam)
    }
}

/// The unit vector to the right, down and out of the picture.
pub(super) fn toward(degrees: f64, elevation: f32) -> [f32; 3] {
    let (sine, cosine) = (degrees.rem_euclid(360.0).to_radians() as f32).sin_cos();
    [cosine * elevation.cos(), -sine * elevation.cos(), elevation.sin()]
}

/// The factor on a surface that is so far `lit`. Flat ground keeps its colour, and what faces a lamp is brightened gently, so that pale
/// colours do not burn out.
#[inline(always)]
pub(super) fn diffuse(lit: f32) -> f32 {
    let diffuse = AMBIENT + (1.0 - AMBIENT) * lit;
    diffuse.min(0.6 + 0.4 * diffuse)
}
