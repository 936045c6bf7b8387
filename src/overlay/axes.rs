//! Axes: a scale along the bottom edge and one along the left, and the lines Re = 0 and Im = 0.
//!
//! A tick is where a line of one real or imaginary part crosses its edge, so any turn, flip and skew is right. At depth, round numbers
//! would have too many digits, and the ticks are offsets from the centre.

use super::drawing::WHITE;
use super::font;
use super::layout::{Layout, Lettering};
use crate::number::{Complex, Decimal, Point, Wide};
use crate::scene::View;

const NUMBERS: Lettering = Lettering { size: 26.0, color: WHITE };
/// In units.
const TICK: f64 = 14.0;
const LEAST_GAP: f64 = 110.0;
/// A number on a scale has at most so many.
const MOST_DIGITS: f64 = 6.0;

/// One part of the points, the real or the imaginary, along one edge.
struct Scale {
    /// What follows each number.
    suffix: &'static str,
    is_at_the_bottom: bool,
    /// The part of the centre.
    center: Wide,
    /// How it grows for a pixel to the right, plus i times that for a pixel down, in `spacing`s.
    gradient: Complex,
    spacing: Wide,
}

struct Tick {
    /// In the picture.
    place: Complex,
    number: String,
}

/// The distance between two ticks: `digit`·10^`exponent`.
#[derive(Clone, Copy)]
struct TickSpacing {
    digit: i64,
    exponent: i64,
}

impl TickSpacing {
    /// Those of 1, 2 and 5 times a power of ten, from the first that is `least` or more.
    fn from(least: Wide) -> impl Iterator<Item = Self> {
        let steps =
            (least.log10().floor() as i64..).flat_map(|exponent| [1, 2, 5].map(|digit| Self { digit, exponent }));
        steps.skip_while(move |step| least.exceeds(step.length()))
    }

    fn length(self) -> Wide {
        Decimal::new(self.digit, self.exponent).to_wide()
    }

    /// So `many` steps as a number, on a scale that goes up to `most` of them.
    fn times(self, many: i64, most: i64, is_an_offset: bool) -> String {
        let sign = if many < 0 {
            "−"
        } else if is_an_offset {
            "+"
        } else {
            ""
        };
        let digits = (many * self.digit).abs() as f64;
        let leading = self.exponent + i64::from((most * self.digit).max(1).ilog10());
        let fixed =
            |exponent: i64| format!("{sign}{:.1$}", digits * 10f64.powi(exponent as i32), (-exponent).max(0) as usize);
        if !is_an_offset && self.exponent >= -(MOST_DIGITS as i64) && leading < MOST_DIGITS as i64 {
            fixed(self.exponent)
        } else {
            format!("{}×10{}", fixed(self.exponent - leading), superscript(leading))
        }
    }
}

fn superscript(number: i64) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.to_string().chars().map(|sign| sign.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize])).collect()
}

impl Scale {
    /// The real one and the imaginary one. Each has the edge along which it changes the faster.
    fn both(view: &View) -> [Self; 2] {
        let viewport = view.viewport();
        let real = Complex::new(viewport.right.re, viewport.down.re);
        let imaginary = Complex::new(viewport.right.im, viewport.down.im);
        let is_upright = (real.re * imaginary.im).abs() >= (real.im * imaginary.re).abs();
        let spacing = viewport.spacing;
        [
            Self {
                suffix: "",
                is_at_the_bottom: is_upright,
                center: view.center.re.to_wide(),
                gradient: real,
                spacing,
            },
            Self {
                suffix: "i",
                is_at_the_bottom: !is_upright,
                center: view.center.im.to_wide(),
                gradient: imaginary,
                spacing,
            },
        ]
    }

    /// From the bottom left corner to the other end of its edge, in a picture of this `size`.
    fn edge(&self, size: Complex) -> Complex {
        if self.is_at_the_bottom { size.re.into() } else { -Complex::I * size.im }
    }

    /// How the part changes over so many `pixels` to the right and down.
    fn change(&self, pixels: Complex) -> Wide {
        self.spacing * (self.gradient * pixels.conj()).re
    }

    /// The direction in which the part stays the same, away from its edge.
    fn inward(&self) -> Complex {
        let level = self.gradient * Complex::I / self.gradient.norm();
        let is_outward = if self.is_at_the_bottom { level.im > 0.0 } else { level.re < 0.0 };
        if is_outward { -level } else { level }
    }

    /// The shortest step that its edge has room for.
    fn least_step(&self, layout: &Layout) -> Wide {
        let edge = self.edge(layout.size);
        self.change(edge * (LEAST_GAP * layout.unit / edge.norm())).abs()
    }

    fn has_too_many_digits(&self, layout: &Layout) -> bool {
        (self.center.abs() / self.least_step(layout)).log10() > MOST_DIGITS - 1.0
    }

    fn ticks(&self, step: TickSpacing, size: Complex, are_offsets: bool) -> Vec<Tick> {
        let corner = Complex::I * size.im;
        let edge = self.edge(size);
        let center = if are_offsets { Wide::ZERO } else { self.center };
        let steps_at = |place: Complex| ((center + self.change(place - size / 2.0)) / step.length()).to_f64();
        let [start, end] = [corner, corner + edge].map(steps_at);
        let [first, last] = [start.min(end).ceil(), start.max(end).floor()].map(|steps| steps as i64);
        let tick = |many: i64| {
            let number = step.times(many, first.abs().max(last.abs()), are_offsets);
            let place = corner + edge * ((many as f64 - start) / (end - start));
            Tick { place, number: if many == 0 { "0".into() } else { format!("{number}{}", self.suffix) } }
        };
        (first..=last).map(tick).collect()
    }

    fn draw(&self, layout: &mut Layout, are_offsets: bool) {
        let size = layout.size;
        let is_clear = |ticks: &Vec<Tick>| {
            let half_width = |text: &str| layout.half_extent(text, NUMBERS).re;
            let are_apart = |[one, other]: &[Tick; 2]| {
                (one.place - other.place).norm() > 1.3 * (half_width(&one.number) + half_width(&other.number))
            };
            !self.is_at_the_bottom || ticks.array_windows().all(are_apart)
        };
        let mut choices = TickSpacing::from(self.least_step(layout)).map(|step| self.ticks(step, size, are_offsets));
        let ticks = choices.find(is_clear).unwrap_or_default();
        let inward = self.inward();
        let lines = |length: f64| {
            ticks.iter().map(|&Tick { place, .. }| vec![place, place + inward * length]).collect::<Vec<_>>()
        };
        // The eye cannot follow a slant from its tick alone.
        if inward.re.abs().min(inward.im.abs()) > 1e-3 {
            layout.lines(&lines(size.norm()), 1.5, WHITE, 0.35);
        }
        layout.lines(&lines(TICK * layout.unit), 2.4, WHITE, 1.0);
        for Tick { place, number } in &ticks {
            let half = layout.half_extent(number, NUMBERS);
            let away = if self.is_at_the_bottom { -Complex::I * half.im } else { half.re.into() };
            layout.label_if_room(number, place + inward * ((TICK + 2.0) * layout.unit) + away, NUMBERS);
        }
    }

    /// The line on which the part is zero, if it comes near the picture.
    fn zero_line(&self, size: Complex) -> Option<Vec<Complex>> {
        let pixels = (self.center / self.change(self.gradient / self.gradient.norm())).to_f64();
        let nearest = size / 2.0 - self.gradient / self.gradient.norm() * pixels;
        let along = self.inward() * size.norm();
        (pixels.abs() < size.norm()).then(|| vec![nearest - along, nearest + along])
    }
}

/// Says at the top what the offsets are from. The digits that there is no room for give way to an ellipsis.
fn name_the_center(layout: &mut Layout, Point { re, im }: &Point) {
    const WORDS: &str = "offsets from ";
    let size = NUMBERS.size * layout.unit;
    let room = (0.8 * layout.size.re - font::width(WORDS, size)) / 2.0;
    let part = |part: &Decimal| font::shortened(&part.to_string().replace('-', "−"), size, room);
    let text = format!("{WORDS}{} + {}i", part(re), part(im)).replace("+ −", "− ");
    let half = layout.half_extent(&text, NUMBERS);
    layout.label_if_room(&text, Complex::new(layout.size.re / 2.0, half.im + 6.0 * layout.unit), NUMBERS);
}

pub(super) fn draw(layout: &mut Layout, view: &View) {
    let scales = Scale::both(view);
    let are_offsets = scales.iter().any(|scale| scale.has_too_many_digits(layout));
    let zero_lines: Vec<_> = scales.iter().filter_map(|scale| scale.zero_line(layout.size)).collect();
    layout.lines(&zero_lines, 1.8, WHITE, 0.6);
    if are_offsets {
        name_the_center(layout, &view.center);
    }
    scales.iter().for_each(|scale| scale.draw(layout, are_offsets));
}
