//! `fractint`: by the number that Fractint gives a sample's colour, from 0 to 255. A [`Recipe`] says how.
//!
//! Below, n is Fractint's count, z = x + iy is the last point of the orbit, and M is the recipe's `maxiter`. Every number is cut toward
//! zero. Fractint has no count from M on, so what it does to such values is only done to those of lower counts.

use std::f64::consts::{PI, TAU};

use crate::kernel::{Channel, Channels, Cycle};
use crate::number::Complex;
use crate::scene::Recipe;
use crate::scene::recipe::{
    Biomorph, COLORS, Inside, LAST_WITH_A_TABLE, LONGEST_TABLE, LogMode, Outside, PotentialScale,
};
use crate::shade::chunk::Chunk;
use crate::shade::counts;
use crate::shade::style::{Placing, Style};

pub(super) const STYLE: Style = Style { has_gradients: false, place, ..Style::PLAIN };

fn place(placing: &Placing, turns: &mut [f64]) {
    let numbering = Numbering::new(placing.recipe);
    let numbers: Vec<_> = (0..turns.len()).map(|at| numbering.outside(placing.chunk, at)).collect();
    counts::turns(&placing.tone.stretches, &numbers, turns);
}

/// What it reads of an orbit that escapes.
pub(in crate::shade) fn outside_channels(recipe: &Recipe) -> Channels {
    let own = match recipe.outside {
        _ if recipe.potential.is_some() => Channels::LAST,
        Outside::Number(_) => Channels::COUNTS,
        _ if recipe.decomp > 0 => Channels::LAST,
        Outside::Iter => Channels::COUNTS,
        Outside::Real | Outside::Imag | Outside::Mult | Outside::Summ | Outside::Atan => Channels::LAST,
        Outside::Fmod => Channels::COUNTS.with(Channel::Near),
        Outside::Tdis => Channels::COUNTS.with(Channel::Path),
    };
    let of_a_biomorph = if recipe.biomorph.is_some() { Channels::LAST } else { Channels::COUNTS };
    own | of_a_biomorph | if recipe.colors_any_orbit_as_inside() { inside_channels(recipe) } else { Channels::COUNTS }
}

pub(in crate::shade) fn inside_channels(recipe: &Recipe) -> Channels {
    let own = match recipe.inside {
        Inside::EpsilonCross => Channels::COUNTS.with(Channel::Crossing),
        _ if recipe.potential.is_some() => Channels::COUNTS,
        Inside::Number(_) | Inside::Maxiter => Channels::COUNTS,
        Inside::Zmag | Inside::Atan => Channels::REST,
        Inside::Bof60 => Channels::COUNTS.with(Channel::Closest),
        Inside::Bof61 => Channels::COUNTS.with(Channel::ClosestStep),
        Inside::First => Channels::COUNTS.with(Channel::First),
        Inside::StarTrail => Channels::COUNTS.with(Channel::Trail),
        Inside::Period => Channels::COUNTS.with(Channel::Cycle),
        Inside::Fmod => Channels::COUNTS.with(Channel::Near),
    };
    if recipe.shows_cycles { own.with(Channel::Cycle) } else { own }
}

pub(in crate::shade) struct Numbering<'a> {
    recipe: &'a Recipe,
    limit: f64,
    logmap: Option<Box<dyn Fn(f64) -> f64>>,
}

impl<'a> Numbering<'a> {
    pub fn new(recipe: &'a Recipe) -> Self {
        let logmap = recipe.log_map().map(|map| Box::new(map.colors()) as Box<_>);
        Self { recipe, limit: recipe.maxiter as f64, logmap }
    }

    fn outside(&self, chunk: &Chunk, at: usize) -> f64 {
        let recipe = self.recipe;
        let steps = chunk.counts[at] - recipe.lag as f64;
        let n = steps.max(1.0);
        let z = Complex::new(chunk.reading(Channel::LastX, at), chunk.reading(Channel::LastY, at));
        if recipe.inside == Inside::StarTrail || self.has_crossed(chunk, at) {
            return self.inside(chunk, at);
        }
        if let Some(potential) = recipe.potential {
            return wrapped(self.mapped(self::potential(potential, steps, z), n));
        }
        let value = match recipe.outside {
            Outside::Number(number) => return wrapped(number as f64),
            Outside::Iter => n,
            Outside::Real => n + z.re.trunc() + 7.0,
            Outside::Imag => n + z.im.trunc() + 7.0,
            Outside::Mult if z.im == 0.0 => n,
            Outside::Mult => (n * (z.re / z.im)).trunc(),
            Outside::Summ => n + (z.re + z.im).trunc(),
            Outside::Atan => self.atan(z),
            Outside::Fmod => fmod(chunk, at),
            Outside::Tdis => chunk.reading(Channel::Path, at).trunc(),
        };
        let is_in_range = value > 0.0 && (value <= self.limit || n >= self.limit && value < 1e15);
        let value = match recipe.biomorph {
            _ if recipe.decomp > 0 => self.sector(z),
            Some(Biomorph { color, bound }) if z.re.abs().min(z.im.abs()) < bound.sqrt() => color,
            _ if is_in_range || recipe.outside == Outside::Fmod => value,
            _ => f64::from(recipe.release >= 1961),
        };
        wrapped(self.mapped(value, n))
    }

    fn has_crossed(&self, chunk: &Chunk, at: usize) -> bool {
        self.recipe.inside == Inside::EpsilonCross && chunk.reading(Channel::Crossing, at) > 0.0
    }

    pub fn inside(&self, chunk: &Chunk, at: usize) -> f64 {
        /// Fixed numbers, named for their colours in Fractint's own palette.
        const GREEN: f64 = 2.0;
        const BROWN: f64 = 6.0;
        const GREY: f64 = 7.0;
        let recipe = self.recipe;
        let read = |channel| chunk.reading(channel, at);
        let z = Complex::new(read(Channel::RestX), read(Channel::RestY));
        let period = Cycle::unpacked(read(Channel::Cycle)).period;
        let value = match (recipe.inside, recipe.potential) {
            _ if self.has_crossed(chunk, at) => return if read(Channel::Crossing) == 1.0 { GREEN } else { BROWN },
            _ if recipe.shows_cycles && period > 0.0 => return GREY,
            (Inside::Number(number), None) => return wrapped(number as f64),
            (Inside::Number(number), Some(_)) => (number as f64).min(HIGHEST),
            (_, Some(scale)) => scale.highest.trunc().min(HIGHEST),
            (Inside::Maxiter | Inside::EpsilonCross, _) => self.limit,
            (Inside::Zmag, _) => (z.norm_sqr() * (self.limit / 2.0).trunc() + 1.0).trunc(),
            (Inside::Bof60, _) => (75.0 * read(Channel::Closest).sqrt()).trunc(),
            (Inside::First, _) => (75.0 * read(Channel::First).sqrt()).trunc(),
            (Inside::Bof61, _) => (read(Channel::ClosestStep) + 1.0 - recipe.lag as f64).max(0.0),
            (Inside::StarTrail, _) => read(Channel::Trail),
            // Fractint looks for a return in the last fifth of its steps.
            (Inside::Period, _) if period > 0.0 && period < self.limit / 5.0 => period,
            (Inside::Period, _) => self.limit,
            (Inside::Fmod, _) => fmod(chunk, at),
            (Inside::Atan, _) => self.atan(z),
        };
        wrapped(self.mapped(value, 0.0))
    }

    /// |arg z|, on a scale that has grown with the releases.
    fn atan(&self, z: Complex) -> f64 {
        let scale = if self.recipe.release > 2002 { 256.0 } else { 180.0 };
        (z.arg().abs() * scale / PI).trunc()
    }

    /// The sector that z is in, for `decomp`.
    fn sector(&self, z: Complex) -> f64 {
        // The real part of a square that overflows is NaN, and Fractint then sees only the sign of the other.
        let z = if z.is_finite() { z } else { Complex::new(f64::MAX, z.im.signum()) };
        let asked = self.recipe.decomp;
        let sectors = if asked == 256 { 256 } else { 1 << asked.clamp(4, 128).ilog2() };
        // It is found in the first quadrant and mirrored, so an axis belongs to its right or its upper side.
        let turns = z.im.abs().atan2(z.re.abs()) / TAU;
        let of_the_first = ((turns * f64::from(sectors)) as u32).min(sectors / 4 - 1);
        let of_the_upper = if z.re < 0.0 { sectors / 2 - 1 - of_the_first } else { of_the_first };
        let sector = if z.im < 0.0 { sectors - 1 - of_the_upper } else { of_the_upper };
        let number = match asked {
            2 if self.recipe.release < 1827 => sector % 2,
            2 => sector / 2,
            _ => sector,
        };
        f64::from(number + u32::from(asked < 256))
    }

    /// `value` after the ranges or the logmap, for an orbit with the count `n`.
    fn mapped(&self, value: f64, n: f64) -> f64 {
        // With a higher limit there is no table, and so no end to it.
        let has_a_table = self.recipe.maxiter <= LONGEST_TABLE && self.recipe.logmode != LogMode::Fly;
        match &self.logmap {
            _ if !self.recipe.ranges.is_empty() => range_of(value.min(self.limit), &self.recipe.ranges),
            _ if value == 0.0 && self.recipe.release <= LAST_WITH_A_TABLE => 0.0,
            Some(color) if has_a_table && n < self.limit => color(value.min(self.limit)),
            Some(color) => color(value),
            None => value,
        }
    }
}

const HIGHEST: f64 = (COLORS - 1) as f64;

/// A number beyond the last colour goes round, and skips colour 0.
fn wrapped(value: f64) -> f64 {
    match value {
        0.0..=HIGHEST => value,
        HIGHEST..=1e18 => (value - 1.0) % HIGHEST + 1.0,
        _ => 0.0,
    }
}

fn fmod(chunk: &Chunk, at: usize) -> f64 {
    (f64::from(COLORS) * chunk.reading(Channel::Near, at)).trunc()
}

/// highest − 1 − slope·√(ln |z|²/2^(n + 2)), in single precision, as Fractint has it.
fn potential(PotentialScale { highest, slope }: PotentialScale, n: f64, z: Complex) -> f64 {
    let potential = z.norm_sqr().ln() / (n + 2.0).exp2();
    let root = if potential > f32::MIN_POSITIVE.into() { potential.sqrt() } else { 0.0 };
    f64::from((highest - 1.0 - slope * root) as f32).clamp(1.0, HIGHEST).trunc()
}

/// Each of the `ranges` is the last value of a colour. After a negative one, −w, the next has two colours, in stripes that are w wide.
/// The last range has no end.
fn range_of(value: f64, ranges: &[i64]) -> f64 {
    let mut color = 0.0;
    let mut first = 0.0;
    let mut stripe = None;
    for (place, &number) in ranges.iter().enumerate() {
        if number < 0 {
            stripe = Some(-number as f64);
        } else if value <= number as f64 || place + 1 == ranges.len() {
            return color + stripe.map_or(0.0, |width| ((value - first) / width).floor() % 2.0);
        } else {
            color += if stripe.take().is_some() { 2.0 } else { 1.0 };
            first = number as f64 + 1.0;
        }
    }
    color
}
