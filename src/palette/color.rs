//! One colour, and the step between sRGB and linear light.

use std::fmt::{self, Display};
use std::str::FromStr;

use palette::Srgb;
#[cfg(feature = "cli")]
use palette::{FromColor, Oklab};

use crate::system::error::{Error, Result, quoted, refuse};

/// sRGB, 16 bits a channel.
pub(crate) type Pixel = [u16; 3];
/// Linear light, from 0 to 1.
pub(crate) type LinearLight = [f32; 3];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Color(pub Pixel);

impl Color {
    pub fn from_bytes(bytes: [u8; 3]) -> Self {
        Self(bytes.map(|byte| u16::from(byte) * 257))
    }

    /// From sRGB channels between 0 and 1.
    pub fn from_fractions(channels: [f32; 3]) -> Self {
        Self(channels.map(|channel| (channel * 65535.0 + 0.5) as u16))
    }

    pub fn to_bytes(self) -> [u8; 3] {
        self.0.map(|channel| ((u32::from(channel) + 128) / 257) as u8)
    }

    /// The colour that is `share` of the way to `other`, in Oklab.
    #[cfg(feature = "cli")]
    pub fn toward(self, other: Self, share: f64) -> Self {
        let [from, to] = [self, other].map(|color| Oklab::from_color(color.to_srgb()));
        match share {
            _ if share <= 0.0 || self == other => self,
            1.0.. => other,
            _ => Self::from_fractions(Srgb::from_color(from + (to - from) * share as f32).into()),
        }
    }

    pub fn to_srgb(self) -> Srgb {
        self.0.map(|channel| f32::from(channel) / 65535.0).into()
    }
}

impl FromStr for Color {
    type Err = Error;

    /// Takes a CSS name, `#rgb`, `#rrggbb` and `#rrrrggggbbbb`. The `#` of the longer two may be left out.
    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        if let Some(named) = palette::named::from_str(&name) {
            return Ok(Self::from_bytes(named.into()));
        }
        let hex = name.strip_prefix('#').unwrap_or(&name);
        let (digits, factor) = match hex.len() {
            3 if hex.len() < name.len() => (1, 0x1111),
            6 => (2, 0x101),
            12 => (4, 1),
            _ => (0, 0),
        };
        if digits == 0 || !hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            refuse!("{} is not a colour like #ff8800 or navy", quoted(text));
        }
        Ok(Self([0, 1, 2].map(|k| u16::from_str_radix(&hex[k * digits..][..digits], 16).unwrap_or(0) * factor)))
    }
}

impl Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b] = self.to_bytes();
        let [red, green, blue] = self.0;
        if *self == Self::from_bytes([r, g, b]) {
            write!(f, "#{r:02x}{g:02x}{b:02x}")
        } else {
            write!(f, "#{red:04x}{green:04x}{blue:04x}")
        }
    }
}

// sRGB's curve, both ways. The powers are least-squares polynomials in a root, good to a third of a 16-bit level,
// because those vectorise where `powf` and tables do not.

#[inline(always)]
fn polynomial<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    coefficients[..N - 1].iter().rev().fold(coefficients[N - 1], |sum, coefficient| sum * x + coefficient)
}

/// w^2.4 for w = (v + 0.055)/1.055, as w²·(√w)^0.8.
#[inline(always)]
pub(crate) fn level_to_light(level: u16) -> f32 {
    let value = f32::from(level) * (1.0 / 65535.0);
    let w = (value + 0.055) * (1.0 / 1.055);
    let curved =
        w * w * polynomial(w.sqrt(), [0.036_930_22, 1.325_475, -0.764_024_6, 0.695_482_2, -0.385_901_3, 0.092_043_62]);
    if value <= 0.04045 { value * (1.0 / 12.92) } else { curved }
}

/// 1.055·x^(1/2.4) − 0.055, in the fourth root of x.
#[inline(always)]
pub(crate) fn light_to_level(light: f32) -> u16 {
    let light = if light > 0.0 { light } else { 0.0 };
    let curved = polynomial(
        light.sqrt().sqrt(),
        [-0.059_640_42, 0.140_762_7, 1.360_284, -0.839_086_2, 0.638_903_3, -0.306_111_8, 0.064_889_8],
    );
    to_sixteen_bits(if light <= 0.003_130_8 { light * 12.92 } else { curved })
}

/// Half of white.
#[cfg(feature = "cli")]
pub(crate) const LINEAR_BIAS: u16 = 1 << 15;

/// A level of sRGB as linear light less [`LINEAR_BIAS`]: a signed number of 16 bits, which processors multiply fastest.
#[inline(always)]
#[cfg(feature = "cli")]
pub(crate) fn level_to_linear(level: u16) -> u16 {
    to_sixteen_bits(level_to_light(level)) ^ LINEAR_BIAS
}

/// From 0 or more to the nearest of 0 to 65535. Adding 2²³ leaves that in the low bits; a cast would not vectorise.
#[inline(always)]
pub(crate) fn to_sixteen_bits(fraction: f32) -> u16 {
    (if fraction < 1.0 { fraction } else { 1.0 } * 65535.0 + 8_388_608.0).to_bits() as u16
}

#[inline(always)]
pub(crate) fn to_light([r, g, b]: Pixel) -> LinearLight {
    [level_to_light(r), level_to_light(g), level_to_light(b)]
}

#[inline(always)]
#[cfg(feature = "cli")]
pub(crate) fn to_pixel([r, g, b]: LinearLight) -> Pixel {
    [light_to_level(r), light_to_level(g), light_to_level(b)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_and_back_is_the_same_colour() {
        for value in 0..=u16::MAX {
            let [back, ..] = to_pixel(to_light([value; 3]));
            assert!(back.abs_diff(value) <= 1, "{value} came back as {back}");
            assert!((level_to_light(value) - Color([value; 3]).to_srgb().into_linear::<f32>().red).abs() < 1e-5);
        }
        assert_eq!(Color(to_pixel([0.5; 3])).to_bytes(), [188; 3]);
    }
}
