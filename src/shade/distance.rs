//! The length and the direction of a distance.

/// A distance vector's length, as far as it could matter.
#[inline(always)]
pub(super) fn length(x: f64, y: f64) -> f32 {
    ((x * x + y * y).min(1e18) as f32).sqrt()
}

/// A distance vector's direction and length. One that is beyond all proportion keeps only its direction.
#[inline(always)]
pub(super) fn polar(x: f64, y: f64) -> ([f32; 2], f32) {
    let scale = 1.0 / (x.abs() + y.abs() + 1e-30);
    let across = (x * scale) as f32;
    let down = (y * scale) as f32;
    let shortened = (across * across + down * down + 1e-20).sqrt();
    ([across / shortened, down / shortened], shortened * (x.abs() + y.abs()).min(1e9) as f32)
}
