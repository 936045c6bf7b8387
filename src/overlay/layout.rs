//! A drawing in the making: its sizes, the dark rims that make it legible on any colours, and where its labels go.
//!
//! Sizes are in *units*. One is a pixel of a 1920x1080 picture, and the same share of any other.

use super::drawing::{BLACK, Drawing, Label, Rgb, Stroke};
use super::font;
use crate::number::Complex;
use crate::scene::View;

/// In pixels. A small picture has more than its share, so that its text can be read.
const LEAST_UNIT: f64 = 0.48;
/// Around lines and around letters.
const LINE_RIM: f64 = 1.6;
const LETTER_RIM: f64 = 3.0;
const RIM_OPACITY: f64 = 0.7;

/// A rectangle of the picture, by two corners.
#[derive(Clone, Copy)]
struct Area {
    least: Complex,
    most: Complex,
}

impl Area {
    fn around(middle: Complex, half: Complex) -> Self {
        Self { least: middle - half, most: middle + half }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.least.re < other.most.re
            && other.least.re < self.most.re
            && self.least.im < other.most.im
            && other.least.im < self.most.im
    }

    fn holds(&self, point: Complex) -> bool {
        (self.least.re..=self.most.re).contains(&point.re) && (self.least.im..=self.most.im).contains(&point.im)
    }

    /// The part of a line that is within it, by Liang and Barsky's method.
    fn clip(&self, [from, to]: [Complex; 2]) -> Option<[Complex; 2]> {
        // An end may be very far away, and the digits are where the line is measured from.
        if from.norm_sqr() > to.norm_sqr() {
            return self.clip([to, from]).map(|[to, from]| [from, to]);
        }
        let along = to - from;
        let mut start = 0f64;
        let mut end = 1f64;
        for (from, along, least, most) in
            [(from.re, along.re, self.least.re, self.most.re), (from.im, along.im, self.least.im, self.most.im)]
        {
            if along != 0.0 {
                let [one, other] = [least, most].map(|edge| (edge - from) / along);
                start = start.max(one.min(other));
                end = end.min(one.max(other));
            } else if !(least..=most).contains(&from) {
                return None;
            }
        }
        let at = |share: f64| self.nearest_to(if share == 1.0 { to } else { from + along * share });
        (start <= end).then(|| [at(start), at(end)])
    }

    fn nearest_to(&self, point: Complex) -> Complex {
        Complex::new(point.re.min(self.most.re).max(self.least.re), point.im.min(self.most.im).max(self.least.im))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lettering {
    /// In units.
    pub size: f64,
    pub color: Rgb,
}

/// A label that goes wherever there is room beside a point.
struct Note {
    text: String,
    point: Complex,
    lettering: Lettering,
    /// If so, it is drawn even where there is none.
    is_required: bool,
}

pub(super) struct Layout {
    /// The picture's width and height, and one unit, in pixels.
    pub size: Complex,
    pub unit: f64,
    drawing: Drawing,
    /// By labels and dots.
    taken: Vec<Area>,
    notes: Vec<Note>,
}

pub(super) fn to_point((x, y): (f64, f64)) -> Complex {
    Complex::new(x, y)
}

impl Layout {
    pub fn new(view: &View) -> Self {
        let size = Complex::new(view.width.into(), view.height.into());
        let unit = (size.re.min(size.im) / 1080.0).max(LEAST_UNIT);
        Self { size, unit, drawing: Drawing::default(), taken: vec![], notes: vec![] }
    }

    /// The picture, with so many pixels more on each side.
    fn picture(&self, margin: f64) -> Area {
        Area::around(self.size / 2.0, self.size / 2.0 + Complex::new(margin, margin))
    }

    pub fn shows(&self, point: Complex) -> bool {
        self.picture(0.0).holds(point)
    }

    /// Whether a line comes within a `margin` of the picture.
    pub fn is_near(&self, line: [Complex; 2], margin: f64) -> bool {
        self.picture(margin).clip(line).is_some()
    }

    /// The parts of `path` that are in the picture, or just beside it.
    pub fn visible_parts(&self, path: &[Complex]) -> Vec<Vec<Complex>> {
        let picture = self.picture(4.0 * self.unit);
        let mut parts: Vec<Vec<Complex>> = vec![];
        for [from, to] in path.array_windows().filter_map(|&line| picture.clip(line)) {
            match parts.last_mut() {
                Some(part) if part.last() == Some(&from) => part.push(to),
                _ => parts.push(vec![from, to]),
            }
        }
        parts
    }

    pub fn remark(&mut self, remark: String) {
        self.drawing.remarks.push(remark);
    }

    /// Draws `paths`, so many units wide, with a rim.
    pub fn lines(&mut self, paths: &[Vec<Complex>], width: f64, color: Rgb, opacity: f64) {
        let paths: Vec<_> = paths.iter().flat_map(|path| self.visible_parts(path)).collect();
        if !paths.is_empty() {
            let core = Stroke { paths, width: width * self.unit, color, opacity };
            let rim_width = core.width + 2.0 * LINE_RIM * self.unit;
            let rim = Stroke { width: rim_width, color: BLACK, opacity: RIM_OPACITY * opacity, ..core.clone() };
            self.drawing.strokes.extend([rim, core]);
        }
    }

    /// Draws a dot, so many units across, at each of the `points`.
    pub fn dots(&mut self, points: &[Complex], width: f64, color: Rgb) {
        /// Some readers of vector formats drop a line that has no length.
        const LENGTH: f64 = 0.01;
        let half = Complex::new(1.0, 1.0) * (width * self.unit / 2.0);
        self.taken.extend(points.iter().map(|&point| Area::around(point, half)));
        let paths: Vec<_> = points.iter().map(|point| vec![point - LENGTH, point + LENGTH]).collect();
        self.lines(&paths, width, color, 1.0);
    }

    /// Half the width and half the height that `text` takes, with its rim.
    pub fn half_extent(&self, text: &str, lettering: Lettering) -> Complex {
        let size = lettering.size * self.unit;
        let rim = LETTER_RIM * self.unit;
        Complex::new(font::width(text, size) / 2.0 + rim, size * (font::ASCENT + font::DESCENT) / 2.0 + rim)
    }

    fn has_room(&self, area: Area) -> bool {
        let picture = self.picture(0.01);
        picture.holds(area.least) && picture.holds(area.most) && !self.taken.iter().any(|taken| taken.overlaps(&area))
    }

    /// Writes `text` with its middle at `middle`, if it is then clear of the edges, the dots and the other labels.
    pub fn label_if_room(&mut self, text: &str, middle: Complex, lettering: Lettering) -> bool {
        let has_room = self.has_room(Area::around(middle, self.half_extent(text, lettering)));
        if has_room {
            self.label(text, middle, lettering);
        }
        has_room
    }

    fn label(&mut self, text: &str, middle: Complex, lettering: Lettering) {
        let size = lettering.size * self.unit;
        let origin = middle + Complex::new(-font::width(text, size), size * font::CAP_HEIGHT) / 2.0;
        self.taken.push(Area::around(middle, self.half_extent(text, lettering)));
        self.drawing.labels.push(Label {
            text: text.into(),
            origin,
            size,
            color: lettering.color,
            rim: LETTER_RIM * self.unit,
        });
    }

    /// Writes `text` beside `point`, once all the dots are known.
    pub fn note(&mut self, text: String, point: Complex, lettering: Lettering, is_required: bool) {
        self.notes.push(Note { text, point, lettering, is_required });
    }

    fn place(&mut self, Note { text, point, mut lettering, is_required }: Note) {
        /// In units, from the point to the label.
        const GAP: f64 = 8.0;
        /// In the order of preference, with y downward.
        const SIDES: [(f64, f64); 8] =
            [(1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0)];
        // A long label is made small enough for the picture.
        lettering.size *= (0.94 * self.size.re / (2.0 * self.half_extent(&text, lettering).re)).min(1.0);
        let half = self.half_extent(&text, lettering);
        let beside = |(across, down): (f64, f64)| {
            let gap = GAP * self.unit / across.hypot(down).sqrt();
            point + Complex::new(across * (half.re + gap), down * (half.im + gap))
        };
        let sides = SIDES.map(beside);
        if sides.into_iter().any(|middle| self.label_if_room(&text, middle, lettering)) || !is_required {
            return;
        }
        // Then it goes into the picture, and up or down to the nearest free line.
        let within = Area { least: half, most: self.size - half };
        let middle = within.nearest_to(sides[0]);
        let moved = |lines: i32| middle + Complex::I * (half.im * f64::from(lines));
        if !(0..8).flat_map(|lines| [-lines, lines]).any(|lines| self.label_if_room(&text, moved(lines), lettering)) {
            self.label(&text, middle, lettering);
        }
    }

    pub fn finish(mut self) -> Drawing {
        let mut notes = std::mem::take(&mut self.notes);
        notes.sort_by_key(|note| !note.is_required);
        notes.into_iter().for_each(|note| self.place(note));
        self.drawing
    }
}
