//! The curve along which a constant moves.
//!
//! It leaves each constant in the direction of the circle through that one and its neighbours, and a leg is a cubic that is
//! close to an arc. So constants on a circle give that circle, at a steady speed.

use crate::number::{Complex, Point, Wide, WideComplex};

#[derive(Clone)]
pub(super) struct Morph {
    ends: [Point; 2],
    chord: WideComplex,
    /// The velocity at each end, over the chord.
    tangents: [Complex; 2],
}

impl Morph {
    /// `None` if the constant stays, or either scene has none.
    pub fn between(from: Option<&Point>, to: Option<&Point>) -> Option<Self> {
        let ends = [from?.clone(), to?.clone()];
        let chord = ends[0].toward(&ends[1]);
        (!chord.is_zero()).then_some(Self { ends, chord, tangents: [Complex::ONE; 2] })
    }

    /// Bends it to join the legs before and after it.
    pub fn joined(&self, before: Option<&Self>, after: Option<&Self>) -> Self {
        let tangents = match [before, after].map(|other| other.map(|other| self.tangent_beside(other))) {
            [Some(start), Some(end)] => [start, end],
            [Some(start), None] => [start, start.conj()],
            [None, Some(end)] => [end.conj(), end],
            [None, None] => self.tangents,
        };
        Self { tangents, ..self.clone() }
    }

    fn tangent_beside(&self, other: &Self) -> Complex {
        let ratio = other.chord / self.chord;
        let turned = ratio.mantissa / ratio.mantissa.norm();
        // The circle's tangent is the sum of the two chords' directions, each weighed by the other's length.
        let direction = (turned + ratio.abs().to_f64().min(1e9)).arg();
        // A cubic with this speed follows an arc. Where the way turns back by over 150 degrees, it slows to a stop.
        let speed = (2.0 * (1.0 + turned).norm()).min(1.0) / (direction / 2.0).cos().powi(2).max(0.5);
        Complex::from_polar(speed, direction)
    }

    /// Hermite's cubic, from 0 to 1.
    fn curve(&self, t: f64) -> Complex {
        let [start, end] = self.tangents;
        t * t * (3.0 - 2.0 * t) + (start * (1.0 - t) - end * t) * (t * (1.0 - t))
    }

    /// The curve's parameter after a `share` of the time. It is bent so that both ends are passed at the mean speed, and one
    /// leg hands over to the next with no jerk.
    fn paced(&self, share: f64) -> f64 {
        /// Up to this slope at its ends, a cubic from 0 to 1 keeps rising.
        const STEEPEST: f64 = 2.0;
        let [start, end] = self.tangents.map(|tangent| (self.detour() / tangent.norm()).min(STEEPEST));
        share * share * (3.0 - 2.0 * share) + (start * (1.0 - share) - end * share) * (share * (1.0 - share))
    }

    pub fn distance(&self) -> Wide {
        self.chord.abs()
    }

    /// The length of the curve over that of its chord.
    pub fn detour(&self) -> f64 {
        const STEPS: u8 = 32;
        let at = |step: u8| self.curve(f64::from(step) / f64::from(STEPS));
        (0..STEPS).map(|step| (at(step + 1) - at(step)).norm()).sum()
    }

    /// The direction of the movement at an end, times its speed as a share of the usual.
    pub fn heading(&self, end: usize) -> Complex {
        self.chord.mantissa / self.chord.mantissa.norm() * self.tangents[end]
    }

    /// The constant at `t`, from 0 to 1.
    pub fn at(&self, t: f64) -> Point {
        /// Digits of the chord that are kept.
        const DIGITS: f64 = 15.0;
        let end = usize::from(t > 0.5);
        if t == end as f64 {
            return self.ends[end].clone();
        }
        let places = (DIGITS - self.distance().log10()).max(0.0) as i64;
        self.ends[end].moved(self.chord * (self.curve(self.paced(t)) - end as f64), places)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_constants_on_a_circle_give_the_circle() {
        let points: [Point; 3] = ["0.8,0", "-0.48,0.64", "-0.224,-0.768"].map(|text| text.parse().unwrap());
        let legs = [0, 1, 2].map(|leg| Morph::between(Some(&points[leg]), Some(&points[(leg + 1) % 3])).unwrap());
        for leg in 0..3 {
            let morph = legs[leg].joined(Some(&legs[(leg + 2) % 3]), Some(&legs[(leg + 1) % 3]));
            for step in 0..=20 {
                assert!((morph.at(f64::from(step) / 20.0).to_complex().norm() - 0.8).abs() < 0.003);
            }
            assert_eq!(morph.at(1.0), points[(leg + 1) % 3]);
        }
    }
}
