//! Making a tone: for a still, for a dive, and between two scenes.

use super::Survey;
use super::colorings::style_of;
use super::needs::has_a_glow;
use crate::kernel::Texture;
use crate::scene::{Curve, Knot, Look, Rule, Stretch, Tone};

impl Tone {
    /// For one layer of one view, whose look has been through [`fit`](super::fit).
    pub fn new(look: &Look, survey: &Survey) -> Self {
        let fitted = Self::for_dive(&[(look, survey)]);
        look.tone.clone().map_or(fitted.clone(), |own| Self { distances: own.distances.or(fitted.distances), ..own })
    }

    /// For a zoom through these views, the widest first. The last view gets the colours that it has by itself.
    pub fn for_dive(views: &[(&Look, &Survey)]) -> Self {
        let mut stretches: Vec<Stretch> = vec![];
        let mut knots: Vec<Knot> = vec![];
        for (look, survey) in views.iter().rev() {
            if let Some(tone) = &look.tone {
                stretches.extend(tone.stretches.iter().rev().cloned());
                knots.extend(tone.knots.iter().rev());
                continue;
            }
            let rule = if style_of(look).ranks_counts && !survey.quantiles.is_empty() {
                Rule::Ranks(survey.quantiles.clone())
            } else {
                Rule::Cycle {
                    curve: look.curve.value().unwrap_or(Curve::Linear),
                    cycle: look.cycle.value().unwrap_or(1.0),
                }
            };
            let from = survey.lowest();
            match stretches.last() {
                None => stretches.push(Stretch { from, rule, shift: 0.0 }),
                Some(deeper) if from < deeper.from => {
                    let shift = deeper.rule.turns(deeper.from) + deeper.shift - rule.turns(deeper.from);
                    stretches.push(Stretch { from, rule, shift: if shift.is_finite() { shift } else { 0.0 } });
                }
                Some(_) => {}
            }
            if knots.last().is_none_or(|deeper| from < deeper.count) {
                let [low, high] = survey.range_of(look.pattern().map(Texture::of).as_ref());
                knots.push(Knot { count: from, middle: low.midpoint(high), gain: 2.0 / (high - low).max(1e-15) });
            }
        }
        stretches.reverse();
        knots.reverse();
        let distances = views.last().and_then(|(look, survey)| Self::distances_of(look, survey));
        Self { stretches, knots, distances, outline_opacity: 1.0 }
    }

    /// The [`distances`](Self::distances) of one layer of one view.
    pub fn distances_of(look: &Look, survey: &Survey) -> Option<[f64; 2]> {
        look.tone.as_ref().and_then(|tone| tone.distances).or(survey.distances).filter(|_| has_a_glow(look))
    }

    /// The tone that is `share` of the way from this still's to another's. `None` if their rules have nothing between them.
    #[cfg(feature = "cli")]
    pub fn toward(&self, other: &Self, share: f64) -> Option<Self> {
        let mix = |from: f64, to: f64| from + (to - from) * share;
        let mix_scales = |from: f64, to: f64| from * (to / from).powf(share);
        let ([one], [other_one]) = (&self.stretches[..], &other.stretches[..]) else { return None };
        let rule = match (&one.rule, &other_one.rule) {
            (Rule::Ranks(from), Rule::Ranks(to)) if from.len() == to.len() => {
                Rule::Ranks(from.iter().zip(to).map(|(&from, &to)| mix(from, to)).collect())
            }
            (&Rule::Cycle { curve: from, cycle }, &Rule::Cycle { curve: to, cycle: other_cycle }) => {
                let curve = match (from, to) {
                    _ if from == to => from,
                    (Curve::Log { start, knee }, Curve::Log { start: other_start, knee: other_knee }) => {
                        Curve::Log { start: mix(start, other_start), knee: mix_scales(knee, other_knee) }
                    }
                    _ => return None,
                };
                Rule::Cycle { curve, cycle: mix_scales(cycle, other_cycle) }
            }
            _ => return None,
        };
        let [from, to] = [self.knots[0], other.knots[0]];
        Some(Self {
            stretches: vec![Stretch { from: 0.0, rule, shift: mix(one.shift, other_one.shift) }],
            knots: vec![Knot { count: 0.0, middle: mix(from.middle, to.middle), gain: mix_scales(from.gain, to.gain) }],
            distances: self.distances.zip(other.distances).map(|(from, to)| [0, 1].map(|end| mix(from[end], to[end]))),
            outline_opacity: mix(self.outline_opacity, other.outline_opacity),
        })
    }
}
