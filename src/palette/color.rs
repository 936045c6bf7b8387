//! One colour, and the step between sRGB and linear light.

use std::fmt::{self, Display};
use std::str::FromStr;
use std::sync::LazyLock;

use palette::{LinSrgb, Srgb};

use crate::error::{Error, Result, quoted, refuse};

/// sRGB, 16 bits a channel.
pub(crate) type Pixel = [u16; 3];
/// Linear light, from 0 to 1.
pub(crate) type Light = [f32; 3];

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
        let ([r, g, b], [red, green, blue]) = (self.to_bytes(), self.0);
        if *self == Self::from_bytes([r, g, b]) {
            write!(f, "#{r:02x}{g:02x}{b:02x}")
        } else {
            write!(f, "#{red:04x}{green:04x}{blue:04x}")
        }
    }
}

const STEPS: usize = 1024;

/// sRGB's curve, both ways, as tables to interpolate in.
pub(crate) struct Gamma {
    decode: [f32; STEPS + 2],
    /// Indexed by the square root of the light, in which the curve is nearly straight.
    encode: [f32; STEPS + 2],
}

impl Gamma {
    pub fn get() -> &'static Self {
        static TABLES: LazyLock<Gamma> = LazyLock::new(|| {
            let at = |step: usize| step as f32 / STEPS as f32;
            Gamma {
                decode: std::array::from_fn(|step| Srgb::new(at(step), 0.0, 0.0).into_linear::<f32>().red),
                encode: std::array::from_fn(|step| {
                    Srgb::<f32>::from_linear(LinSrgb::new(at(step).powi(2), 0.0, 0.0)).red
                }),
            }
        });
        &TABLES
    }

    #[inline(always)]
    fn look_up(table: &[f32; STEPS + 2], fraction: f32) -> f32 {
        let position = fraction * STEPS as f32;
        let step = (position as u32).min(STEPS as u32);
        let (low, high) = (table[step as usize], table[step as usize + 1]);
        low + (high - low) * (position - step as f32)
    }

    #[inline(always)]
    pub fn to_light(&self, [r, g, b]: Pixel) -> Light {
        let channel = |value: u16| Self::look_up(&self.decode, f32::from(value) * (1.0 / 65535.0));
        [channel(r), channel(g), channel(b)]
    }

    #[inline(always)]
    pub fn to_pixel(&self, [r, g, b]: Light) -> Pixel {
        let channel = |value: f32| (Self::look_up(&self.encode, value.clamp(0.0, 1.0).sqrt()) * 65535.0 + 0.5) as u16;
        [channel(r), channel(g), channel(b)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_and_back_is_the_same_colour() {
        for value in 0..=u16::MAX {
            let [back, ..] = Gamma::get().to_pixel(Gamma::get().to_light([value; 3]));
            assert!(back.abs_diff(value) <= 2, "{value} came back as {back}");
        }
        assert_eq!(Color(Gamma::get().to_pixel([0.5; 3])).to_bytes(), [188; 3]);
    }
}
