//! A varied set from the views that the walks offer.

use super::merit::Merit;
use super::motif::Motif;
use crate::number::Point;
use crate::scene::View;

/// What a view's score loses if it looks just like one that has been chosen, and if all that have been are of its motif.
const FOR_LIKENESS: f64 = 0.8;
const FOR_ITS_KIND: f64 = 1.0;

pub(super) struct Offer {
    pub view: View,
    pub motif: Motif,
    pub merit: Merit,
}

/// Whether the two show much of the same, or of the same in a mirror.
fn are_twins(one: &View, other: &View) -> bool {
    /// In digits of the zoom.
    const APART: f64 = 0.8;
    /// Julia sets whose constants are nearer than this look alike.
    const NEAR: f64 = 0.01;
    if (one.zoom.to_wide() / other.zoom.to_wide()).log10().abs() > APART {
        return false;
    }
    if let Some((own, others)) = one.julia.as_ref().zip(other.julia.as_ref()).filter(|(own, others)| own != others) {
        return [others.clone(), others.conj()].iter().any(|others| own.toward(others).abs().to_f64() < NEAR);
    }
    let shows = |view: &View, point: &Point| {
        let (x, y) = view.position_of(point);
        (0.0..view.width.into()).contains(&x) && (0.0..view.height.into()).contains(&y)
    };
    // The mirror images and the half turn that sets may have.
    let images = |Point { re, im }: &Point| {
        [(re.clone(), im.clone()), (re.clone(), -im), (-re, im.clone()), (-re, -im)].map(|(re, im)| Point { re, im })
    };
    [(one, other), (other, one)]
        .iter()
        .any(|(outer, inner)| images(&inner.center).iter().any(|point| shows(outer, point)))
}

/// Up to `count` of the `offers`. Each in turn is the one that is best, once its likeness to those before it is taken off.
pub(super) fn varied(offers: Vec<Offer>, count: usize) -> Vec<Offer> {
    // Each with its likeness to the nearest that has been chosen.
    let mut left: Vec<_> = offers.into_iter().map(|offer| (offer, 0f64)).collect();
    let mut chosen: Vec<Offer> = vec![];
    let mut of_each_kind = [0.0; Motif::NAMES.len()];
    while chosen.len() < count {
        let worth = |at: &usize| {
            let (offer, likeness) = &left[*at];
            let share_of_its_kind = of_each_kind[offer.motif as usize] / (chosen.len() + 1) as f64;
            offer.merit.score - FOR_LIKENESS * likeness - FOR_ITS_KIND * share_of_its_kind
        };
        let Some(best) = (0..left.len()).max_by(|one, other| worth(one).total_cmp(&worth(other))) else { break };
        let (offer, _) = left.swap_remove(best);
        if chosen.iter().any(|earlier| are_twins(&earlier.view, &offer.view)) {
            continue;
        }
        for (other, likeness) in &mut left {
            *likeness = likeness.max(other.merit.likeness(&offer.merit));
        }
        of_each_kind[offer.motif as usize] += 1.0;
        chosen.push(offer);
    }
    chosen
}
