//! GIMP gradients.

use std::f32::consts::PI;

use palette::{FromColor, Hsv, Srgb};

use super::{Color, Palette, to_opacity};
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text::on_line;

/// The gradient is sampled at this many places. Its ends meet, as those of every palette do.
const SAMPLES: usize = 512;

struct Segment {
    /// Left, middle and right.
    positions: [f32; 3],
    colors: [Srgb; 2],
    opacities: [f32; 2],
    /// Linear, curved, sine, sphere rising, sphere falling or step, from 0 to 5.
    blend: u8,
    /// 0 blends in RGB; 1 and 2 blend in HSV, with the hue rising and falling.
    model: u8,
}

pub(super) fn parse<'a>(mut lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Palette> {
    match lines.next() {
        Some((_, line)) if line.to_lowercase().starts_with("gimp gradient") => {}
        other => refuse!("line {}: a gradient starts with 'GIMP Gradient'", other.map_or(1, |(number, _)| number)),
    }
    let Some((number, count)) = lines.find(|(_, line)| !line.to_lowercase().starts_with("name:")) else {
        refuse!("ends before the number of segments");
    };
    let segments = lines.map(|(number, line)| segment(line).map_err(on_line(number))).collect::<Result<Vec<_>>>()?;
    if segments.is_empty() || count.parse() != Ok(segments.len()) {
        refuse!("line {number}: promises {} segments, but {} follow", quoted(count), segments.len());
    }
    let stop = |sample: usize| {
        let position = sample as f32 / SAMPLES as f32;
        let index = segments.partition_point(|segment| segment.positions[2] <= position);
        let segment = &segments[index.min(segments.len() - 1)];
        let weight = segment.weight_at(position);
        let [from, to] = segment.opacities;
        (Color::from_fractions(segment.color(weight).into()), to_opacity(from + (to - from) * weight))
    };
    let (colors, opacities) = (0..SAMPLES).map(stop).unzip();
    Ok(Palette::new(colors)?.with_opacities(opacities))
}

fn segment(line: &str) -> Result<Segment> {
    let number = |word: &str| {
        let value = word.replace(',', ".").parse().ok().filter(|value: &f32| value.is_finite());
        value.ok_or_else(|| Error::input(format_args!("{} is not a number", quoted(word))))
    };
    let numbers = line.split_whitespace().map(number).collect::<Result<Vec<_>>>()?;
    let [left, middle, right, r0, g0, b0, a0, r1, g1, b1, a1, blend, model, ..] = numbers[..] else {
        refuse!("a segment has at least 13 numbers, not {}", numbers.len());
    };
    if ![-1e-4, left, middle, right, 1.0001].is_sorted() {
        refuse!("the left, middle and right positions must rise, from 0 to 1");
    }
    if !(0.0..=5.0).contains(&blend) || !(0.0..=2.0).contains(&model) {
        refuse!("blend {blend} with colour model {model} is unknown: blends go to 5, and models to 2");
    }
    let colors = [Srgb::new(r0, g0, b0), Srgb::new(r1, g1, b1)];
    Ok(Segment {
        positions: [left, middle, right],
        colors,
        opacities: [a0, a1],
        blend: blend as u8,
        model: model as u8,
    })
}

impl Segment {
    /// The share of its right end at `position`.
    fn weight_at(&self, position: f32) -> f32 {
        let [left, middle, right] = self.positions;
        let relative = |position: f32| ((position - left) / (right - left).max(1e-9)).clamp(0.0, 1.0);
        let t = relative(position);
        let middle = relative(middle).clamp(1e-6, 1.0 - 1e-6);
        let linear = if t <= middle { 0.5 * t / middle } else { 0.5 + 0.5 * (t - middle) / (1.0 - middle) };
        match self.blend {
            0 => linear,
            1 => t.powf(0.5f32.ln() / middle.ln()),
            2 => (1.0 - (PI * linear).cos()) / 2.0,
            3 => (1.0 - (linear - 1.0).powi(2)).sqrt(),
            4 => 1.0 - (1.0 - linear * linear).max(0.0).sqrt(),
            _ => f32::from(t >= middle),
        }
    }

    fn color(&self, weight: f32) -> Srgb {
        let mix = |from: f32, to: f32| from + (to - from) * weight;
        if self.model == 0 {
            let [from, to] = self.colors;
            return Srgb::new(mix(from.red, to.red), mix(from.green, to.green), mix(from.blue, to.blue));
        }
        let [from, to] = self.colors.map(Hsv::from_color);
        let start = from.hue.into_positive_degrees();
        let end = to.hue.into_positive_degrees();
        let end = match self.model {
            1 if end <= start => end + 360.0,
            2 if end >= start => end - 360.0,
            _ => end,
        };
        Srgb::from_color(Hsv::new(mix(start, end), mix(from.saturation, to.saturation), mix(from.value, to.value)))
    }
}

#[cfg(test)]
mod tests {
    use crate::palette::file::parse;

    #[test]
    fn midpoints_and_hues_are_followed() {
        let at = |segment: &str, sample: usize| {
            parse(&format!("GIMP Gradient\nName: x\n1\n{segment}\n"), "ggr").unwrap().colors[sample].to_bytes()
        };
        assert_eq!(at("0 0.25 1  0 0 0 1  1 1 1 1  0 0", 128), [128; 3]);
        assert_eq!(at("0 0.5 1  1 0 0 1  0 0 1 1  0 1", 256), [0, 255, 0]);
        assert_eq!(at("0 0.5 1  1 0 0 1  0 0 1 1  0 2 0 0", 256), [255, 0, 255]);
    }

    #[test]
    fn opacity_follows_the_same_blend() {
        let palette = parse("GIMP Gradient\n1\n0 0.25 1  0 0 0 0  1 1 1 1  0 0\n", "ggr").unwrap();
        assert_eq!([0, 128].map(|sample| palette.opacity(sample)), [0, 32768]);
    }
}
