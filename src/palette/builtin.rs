//! The palettes that come with mandel. Each starts with the colour of the far outside of the set.

use super::{Color, Palette};

pub(crate) struct BuiltIn {
    pub name: &'static str,
    pub about: &'static str,
    colors: &'static [u32],
    /// It is a ramp, which makes a ring by going back the way that it came.
    goes_back: bool,
}

impl BuiltIn {
    pub fn palette(&self) -> Palette {
        let color = |rgb: &u32| Color::from_bytes([(rgb >> 16) as u8, (rgb >> 8) as u8, *rgb as u8]);
        let way_back = self.colors[1..self.colors.len() - 1].iter().rev().filter(|_| self.goes_back);
        let colors = self.colors.iter().chain(way_back).map(color).collect();
        Palette { colors, positions: vec![], spline: true, opacities: vec![] }
    }

    pub(super) fn is_called(&self, name: &str) -> bool {
        self.name == name.to_lowercase().replace("gray", "grey")
    }
}

const fn built_in(name: &'static str, about: &'static str, colors: &'static [u32]) -> BuiltIn {
    BuiltIn { name, about, colors, goes_back: false }
}

const fn ramp(name: &'static str, about: &'static str, colors: &'static [u32]) -> BuiltIn {
    BuiltIn { name, about, colors, goes_back: true }
}

/// The first is the default.
///
/// Six are evenly spaced samples of Matplotlib's maps: `viridis`, `magma` and `inferno` by Nathaniel Smith, Stéfan van der Walt and Eric
/// Firing, `turbo` by Anton Mikhailov, `cividis` by Jamie Nuñez, Christopher Anderton and Ryan Renslow, and `twilight` by Bastian Bechtold.
/// A scene stores its colours as a list, so a few samples serve better than the `colorous` crate, which also lacks the last.
#[rustfmt::skip]
pub(crate) const BUILT_IN: [BuiltIn; 24] = [
    built_in("dusk", "midnight blue, ice, gold and wine (the default)",
        &[0x070b24, 0x10285e, 0x1663a3, 0x4fb0d6, 0xd9f1ef, 0xffe3a1, 0xf9a43a, 0xd1502b, 0x7c1d43, 0x2b1038]),
    built_in("ember", "coal, fire and smoke",
        &[0x0b0508, 0x3a0a17, 0x8a1a1c, 0xd9491a, 0xfa9a2e, 0xffe9ad, 0xd9b08c, 0x7d5a5c, 0x2e2030]),
    built_in("glacier", "deep water and ice",
        &[0x040d1c, 0x0a2a4d, 0x135c8a, 0x3aa0bf, 0xa3e0e6, 0xf7fdff, 0xa9bfe6, 0x5668ad, 0x212a5e]),
    built_in("aurora", "green and violet on a night sky",
        &[0x050a1a, 0x08303f, 0x0b7566, 0x35c98a, 0xd2fac2, 0x86d4e3, 0x7f7be0, 0x9c3cae, 0x3d1560]),
    built_in("orchid", "plum, rose and cream",
        &[0x14061f, 0x42125c, 0x8c2585, 0xd9538f, 0xfba6a6, 0xfff0dc, 0xb9b6e8, 0x6660b8, 0x29235e]),
    built_in("forest", "moss, lichen and bark",
        &[0x06110d, 0x0f3524, 0x2b6b35, 0x7aa63f, 0xd9de85, 0xfaf3d2, 0xcf9f59, 0x84502a, 0x362014]),
    built_in("copper", "polished metal and verdigris",
        &[0x0e0907, 0x472012, 0x9c4f26, 0xe39a5b, 0xffe8c7, 0xa8dcc8, 0x3f9e93, 0x175a5e, 0x0b2429]),
    built_in("lagoon", "turquoise, sand and coral",
        &[0x04202e, 0x075569, 0x0f9aa1, 0x6fdcc6, 0xfdf6d8, 0xffc186, 0xf5745f, 0xa83a5e, 0x3a2350]),
    built_in("prism", "every hue, from dark to light and back",
        &[0x1d0f4a, 0x2247b8, 0x12a0d1, 0x2fd39a, 0xb8ea54, 0xffe14d, 0xff9330, 0xee3d5c, 0x9c1f94]),
    built_in("ink", "indigo on paper, for printing",
        &[0xfaf6ec, 0xdfe2e0, 0x93abc2, 0x3d5f94, 0x131f47, 0x4a3350, 0xb5533c, 0xe8c39e]),
    built_in("pastel", "mint, sky, lilac and peach: light, for outlines",
        &[0xf3f7ef, 0xbfe8d6, 0x94cdea, 0xb3b2f0, 0xedb1dc, 0xffc2ae, 0xffe6a8]),
    built_in("parchment", "an old map: light, for outlines",
        &[0xf8f0da, 0xecd7a4, 0xdcae6e, 0xcf8a66, 0xe6c6a8, 0xb5c9ad, 0x8db4b3, 0xcfdccb]),
    built_in("porcelain", "white and cobalt: light, for outlines",
        &[0xfcfdff, 0xd6e6f7, 0x8fb4e6, 0x5580d0, 0xa9c8ee, 0xf4f1e4, 0xe6cf94]),
    built_in("stained", "coloured glass, whose leading is the outline",
        &[0x2a62d6, 0x19aecb, 0x46c466, 0xf5d63a, 0xf58a24, 0xe23a4a, 0xb83ca8, 0x6a48d4]),
    built_in("grey", "black to white and back", &[0x000000, 0x636363, 0xffffff, 0x636363]),
    built_in("colorblind", "blue and yellow alone: safe with red-green colour blindness",
        &[0x020b26, 0x0b3a7a, 0x3f7fc4, 0xa6cbee, 0xfffbe6, 0xf2d54e, 0xa68c1f, 0x453d1c]),
    ramp("viridis", "violet, teal and yellow, evenly lighter",
        &[0x440154, 0x481f70, 0x443983, 0x3b528b, 0x31688e, 0x287c8e, 0x21918c, 0x20a486, 0x35b779, 0x5ec962, 0x90d743, 0xc8e020, 0xfde725]),
    ramp("magma", "black, purple, rose and cream, evenly lighter",
        &[0x000004, 0x100b2d, 0x2c115f, 0x51127c, 0x721f81, 0x932b80, 0xb73779, 0xd8456c, 0xf1605d, 0xfc8961, 0xfeb078, 0xfed799, 0xfcfdbf]),
    ramp("inferno", "black, purple, orange and yellow, evenly lighter",
        &[0x000004, 0x110a30, 0x320a5e, 0x57106e, 0x781c6d, 0x9a2865, 0xbc3754, 0xd84c3e, 0xed6925, 0xf98e09, 0xfbb61a, 0xf4df53, 0xfcffa4]),
    ramp("turbo", "a smooth spectrum, from blue to red",
        &[0x30123b, 0x4040a2, 0x466be3, 0x4294ff, 0x28bceb, 0x18ddc2, 0x32f298, 0x6dfe62, 0xa4fc3c, 0xcdec34, 0xeecf3a, 0xfdac34, 0xfb7e21,
          0xeb500e, 0xd02f05, 0xa91601, 0x7a0403]),
    ramp("cividis", "navy to yellow, the same with colour blindness",
        &[0x00224e, 0x083370, 0x35456c, 0x4f576c, 0x666970, 0x7d7c78, 0x948e77, 0xaea371, 0xc8b866, 0xe5cf52, 0xfee838]),
    built_in("twilight", "white, blue, night and red, in a circle",
        &[0xe2d9e2, 0xc4ced4, 0x95b5c7, 0x7297c1, 0x6276ba, 0x5e51ad, 0x592a8f, 0x45135c, 0x2f1436, 0x4a1342, 0x741e4f, 0x983550, 0xb25652,
          0xc27c63, 0xcca389, 0xd8c7be]),
    ramp("fire", "black, red, yellow and white", &[0x000000, 0x4a0400, 0xa31200, 0xea3c00, 0xff8a00, 0xffd226, 0xfffbe0]),
    built_in("rainbow", "red, orange, yellow, green, blue and violet, all bright",
        &[0xe8242c, 0xfb8a1c, 0xffe024, 0x3cc23c, 0x14b4d8, 0x2456e0, 0x7e34d0, 0xd02c9c]),
];
