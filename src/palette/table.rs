//! A palette sampled finely enough to look colours up in.

use palette::{FromColor, Oklab, Srgb};

use super::{Color, Palette, Pixel};

/// Entries are blended in Oklab, whose conversion is too slow to do for each pixel. Between them sRGB will do.
pub(crate) struct ColorTable {
    /// One turn, and the first entry again. The fourth channel is the opacity, which goes straight from stop to stop.
    entries: Vec<[u16; 4]>,
}

impl ColorTable {
    const LEAST_ENTRIES: usize = 1024;

    pub fn new(palette: &Palette) -> Self {
        let stops: Vec<Oklab> = palette.colors.iter().map(|color| Oklab::from_color(color.to_srgb())).collect();
        if palette.has_positions() { Self::placed(&stops, palette) } else { Self::even(&stops, palette) }
    }

    fn placed(stops: &[Oklab], palette: &Palette) -> Self {
        const ENTRIES: usize = 2048;
        let count = stops.len();
        // Stops are numbered on from two turns before this one.
        let position = |stop: usize| (palette.positions[stop % count] + (stop / count) as f64 - 2.0) as f32;
        let color = |stop: usize| stops[stop % count];
        let entry = |index: usize| {
            let at = (index % ENTRIES) as f64 / ENTRIES as f64;
            let to = 2 * count + palette.positions.partition_point(|&position| position <= at);
            let from = to - 1;
            let length = (position(to) - position(from)).max(f32::MIN_POSITIVE);
            let t = ((at as f32 - position(from)) / length).clamp(0.0, 1.0);
            let rise = color(to) - color(from);
            let mut blend = color(from) + rise * t;
            if palette.spline {
                // As below. The slope at a stop is that between its neighbours.
                let slope = |stop: usize| {
                    (color(stop + 1) - color(stop - 1))
                        * (length / (position(stop + 1) - position(stop - 1)).max(length))
                };
                blend += ((slope(from) - rise) * (1.0 - t) - (slope(to) - rise) * t) * (t * (1.0 - t));
            }
            let Color([r, g, b]) = Color::from_fractions(Srgb::from_color(blend).into());
            [r, g, b, opacity_between(palette, from, t)]
        };
        Self { entries: (0..=ENTRIES).map(entry).collect() }
    }

    fn even(stops: &[Oklab], palette: &Palette) -> Self {
        let count = stops.len();
        let per_stop = Self::LEAST_ENTRIES.div_ceil(count).next_multiple_of(2);
        let entry = |index: usize| {
            let stop = index / per_stop % count;
            let t = (index % per_stop) as f32 / per_stop as f32;
            let [before, from, to, after] = [count - 1, 0, 1, 2].map(|step| stops[(stop + step) % count]);
            let mut blend = from + (to - from) * t;
            if palette.spline {
                // Catmull-Rom, as the straight line plus a bulge that turns the ends toward their neighbours.
                let leaving = (to - before) * 0.5 - (to - from);
                let arriving = (after - from) * 0.5 - (to - from);
                blend += (leaving * (1.0 - t) - arriving * t) * (t * (1.0 - t));
            }
            let blend = Color::from_fractions(Srgb::from_color(blend).into());
            let Color([r, g, b]) = if t == 0.0 || from == to && !palette.spline { palette.colors[stop] } else { blend };
            [r, g, b, opacity_between(palette, stop, t)]
        };
        Self { entries: (0..=count * per_stop).map(entry).collect() }
    }

    /// The colour at `position`, in 2⁻³² of a turn.
    #[inline(always)]
    pub fn at(&self, position: u32) -> Pixel {
        let [red, green, blue, _] = self.with_opacity_at(position);
        [red, green, blue]
    }

    #[inline(always)]
    pub fn with_opacity_at(&self, position: u32) -> [u16; 4] {
        let scaled = u64::from(position) * (self.entries.len() - 1) as u64;
        let index = (scaled >> 32) as usize;
        let weight = (scaled as u32 >> 17) as i32;
        let low = self.entries[index];
        let high = self.entries[index + 1];
        let mix = |k: usize| (i32::from(low[k]) + (((i32::from(high[k]) - i32::from(low[k])) * weight) >> 15)) as u16;
        [mix(0), mix(1), mix(2), mix(3)]
    }

    /// The table with `STEPS` entries for each of its own, fine enough for 8 bits without blending, and `last` after it.
    pub fn refined(&self, last: Pixel) -> Vec<[u16; 4]> {
        const STEPS: u32 = 8;
        let between = |pair: &[[u16; 4]], step: u32| {
            [0, 1, 2, 3]
                .map(|k| ((u32::from(pair[0][k]) * (STEPS - step) + u32::from(pair[1][k]) * step) / STEPS) as u16)
        };
        let mut entries = Vec::with_capacity(self.entries.len() * STEPS as usize);
        for pair in self.entries.windows(2) {
            entries.extend((0..STEPS).map(|step| between(pair, step)));
        }
        entries.extend([self.entries[0], [last[0], last[1], last[2], 0]]);
        entries
    }

    /// `count` colours, evenly spaced around the turn.
    pub fn swatch(&self, count: usize) -> impl Iterator<Item = Color> {
        (0..count as u64).map(move |step| Color(self.at(((step << 32) / count as u64) as u32)))
    }

    /// The opacities of those.
    #[cfg(feature = "cli")]
    pub(super) fn opacities(&self, count: usize) -> impl Iterator<Item = u16> {
        (0..count as u64).map(move |step| self.with_opacity_at(((step << 32) / count as u64) as u32)[3])
    }
}

/// That a `share` of the way from a `stop` to the next.
fn opacity_between(palette: &Palette, stop: usize, share: f32) -> u16 {
    let [from, to] = [stop, stop + 1].map(|stop| f32::from(palette.opacity(stop % palette.colors.len())));
    (from + (to - from) * share + 0.5) as u16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stops_are_where_they_are_put() {
        let swatch = |text: &str| -> Vec<_> {
            ColorTable::new(&Palette::find(text, None).unwrap()).swatch(8).map(Color::to_bytes).collect()
        };
        let placed = swatch("white@0.375,black@0.125");
        assert_eq!([1, 2, 3, 6].map(|at| placed[at]), [[0; 3], [99; 3], [255; 3], [99; 3]]);
        assert_eq!(swatch("spline:red@0,gold@0.25,teal@0.5,navy@0.75"), swatch("spline:red,gold,teal,navy"));
        assert_eq!(swatch("spline:teal@1"), [[0, 128, 128]; 8]);
        assert!(Palette::find("red@0,blue", None).is_err() && Palette::find("red@0,blue@2", None).is_err());
    }

    #[test]
    fn colours_are_blended_in_oklab() {
        let table = ColorTable::new(&Palette::find("black,white", None).unwrap());
        let colors: Vec<_> = table.swatch(4).map(Color::to_bytes).collect();
        // Half of Oklab's lightness is an eighth of the light.
        assert_eq!(colors, [[0; 3], [99; 3], [255; 3], [99; 3]]);
    }
}
