//! Many colours at once, to linear light and back.

use crate::palette::{LinearLight, Pixel, level_to_light, light_to_level};
use crate::system::simd::widened;

pub(crate) fn lights_of(pixels: &[Pixel]) -> Vec<LinearLight> {
    let mut lights = vec![[0.0; 3]; pixels.len()];
    let pairs = lights.as_flattened_mut().iter_mut().zip(pixels.as_flattened());
    widened(
        #[inline(always)]
        || pairs.for_each(|(light, &level)| *light = level_to_light(level)),
    );
    lights
}

pub(crate) fn pixels_of(lights: &[LinearLight]) -> Vec<Pixel> {
    let mut pixels = vec![[0; 3]; lights.len()];
    let pairs = pixels.as_flattened_mut().iter_mut().zip(lights.as_flattened());
    widened(
        #[inline(always)]
        || pairs.for_each(|(level, &light)| *level = light_to_level(light)),
    );
    pixels
}

#[inline(always)]
pub(crate) fn sum_of(first: LinearLight, others: &[LinearLight]) -> LinearLight {
    others.iter().fold(first, |sum, light| [sum[0] + light[0], sum[1] + light[1], sum[2] + light[2]])
}
