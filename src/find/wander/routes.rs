//! The way to each motif.
//!
//! Around a minibrot, the shapes that were passed on the way to it come again, each doubled. So half way, in the logarithm of the zoom,
//! from one minibrot to another in its filaments, there is an *embedded Julia set*. Half way from any view to a minibrot off its middle,
//! that view is doubled, or *folded*.

use super::choice::Offer;
use super::merit::Merit;
use super::motif::Motif;
use super::walk::{Aim, TO_JUDGE, Walk};
use crate::kernel::Nucleus;
use crate::number::Wide;
use crate::scene::{Key, Look, Scene, Settings, View};
use crate::system::error::Result;

/// The best view of a `motif` that a walk comes to, unless all are blank or dust.
pub(super) fn follow(motif: Motif, mut walk: Walk) -> Result<Option<Offer>> {
    let views = match motif {
        Motif::Spiral => to_a_spiral(&mut walk)?,
        Motif::Embedded => to_an_embedded_julia_set(&mut walk)?.map_or(vec![], |_| zooms(&walk, &[0.5, 1.0, 2.0])),
        Motif::Minibrot => to_a_minibrot(&mut walk)?,
        Motif::Folded => to_a_folded_shape(&mut walk)?,
        Motif::Detail => to_a_detail(&mut walk)?,
        Motif::Julia => to_a_julia_set(&mut walk)?,
    };
    let mut best: Option<Offer> = None;
    for view in views {
        walk.view = view.clone();
        if motif == Motif::Julia || walk.is_in_bounds() {
            walk.go_to(view.clone(), TO_JUDGE)?;
            let merit = Merit::of(&walk.sight, motif);
            if merit.is_passable() && best.as_ref().is_none_or(|best| merit.score > best.merit.score) {
                best = Some(Offer { view, motif, merit });
            }
        }
    }
    Ok(best)
}

/// The walk's view, with its zoom times each of the `factors`.
fn zooms(walk: &Walk, factors: &[f64]) -> Vec<View> {
    let center = &walk.view.center;
    factors.iter().map(|&factor| View { center: center.clone(), ..walk.view_about(center, factor.into()) }).collect()
}

/// The walk at the least depth that was asked for, if it gets there.
pub(super) fn down_to_the_least_depth(mut walk: Walk) -> Result<Option<Walk>> {
    let mut is_on_its_way = ashore(&mut walk, 2, 1)?;
    while is_on_its_way && walk.depth() < walk.depths.least - 1.0 {
        is_on_its_way = walk.step(Aim::Thread, 8.0..20.0)?;
    }
    Ok(is_on_its_way.then_some(walk))
}

/// Along the coast and out into its filaments, for at most so many steps of each.
fn ashore(walk: &mut Walk, coast: u32, filament: u32) -> Result<bool> {
    Ok(walk.steps(Aim::Coast, 1..coast + 1)? && walk.steps(Aim::Filament, 0..filament + 1)?)
}

/// How far to go toward a minibrot: mostly half the way, which doubles a shape, and else three quarters, which doubles it again.
fn way(walk: &mut Walk) -> f64 {
    if walk.random.u32(..4) > 0 { 0.5 } else { 0.75 }
}

fn to_a_detail(walk: &mut Walk) -> Result<Vec<View>> {
    Ok(if ashore(walk, 3, 4)? { zooms(walk, &[0.6, 1.5]) } else { vec![] })
}

/// It goes well into the spiral, which finds its middle, and then back out.
fn to_a_spiral(walk: &mut Walk) -> Result<Vec<View>> {
    let mut is_on_its_way = ashore(walk, 3, 3)?;
    for _ in 0..3 {
        is_on_its_way = is_on_its_way && walk.step(Aim::Whirl, 3.0..5.0)?;
    }
    Ok(if is_on_its_way { zooms(walk, &[0.05, 0.15, 0.4]) } else { vec![] })
}

fn to_a_minibrot(walk: &mut Walk) -> Result<Vec<View>> {
    let found = if ashore(walk, 3, 1)? { walk.minibrot(Aim::Filament, 2.0, None)? } else { None };
    let Some(nucleus) = found else { return Ok(vec![]) };
    let room = walk.factor(0.7..1.4);
    Ok(if walk.approach(&nucleus, Wide::ONE, 1.0, room)? { zooms(walk, &[1.0, 0.4, 0.15]) } else { vec![] })
}

/// Returns the minibrot in its middle.
fn to_an_embedded_julia_set(walk: &mut Walk) -> Result<Option<Nucleus>> {
    walk.steps(Aim::Coast, 0..3)?;
    walk.steps(Aim::Filament, 0..2)?;
    let Some(parent) = walk.minibrot(Aim::Filament, 3.0, None)? else { return Ok(None) };
    if !walk.approach(&parent, Wide::ONE, 1.0, 1.0)? {
        return Ok(None);
    }
    let zoom_of_the_parent = walk.view.zoom.to_wide();
    // The Julia set is that of the place beside the parent, and the best are those of its valleys.
    let found = if walk.steps(Aim::Coast, 1..4)? { walk.minibrot(Aim::Filament, 0.5, Some(&parent))? } else { None };
    let Some(child) = found else { return Ok(None) };
    let share = way(walk);
    Ok(walk.approach(&child, zoom_of_the_parent, share, 1.0)?.then_some(child))
}

/// Goes this `share` of the way to a minibrot off the middle of the view, and returns that.
fn fold(walk: &mut Walk, share: f64) -> Result<Option<Nucleus>> {
    let from = walk.view.zoom.to_wide();
    let Some(nucleus) = walk.minibrot(Aim::OffCenter, 1.5, None)? else { return Ok(None) };
    Ok(walk.approach(&nucleus, from, share, 1.0)?.then_some(nucleus))
}

fn to_a_folded_shape(walk: &mut Walk) -> Result<Vec<View>> {
    /// From a zoom with so many digits, a minibrot's frame is too dense to aim in. What is folded is then the view itself.
    const DEEP: f64 = 12.0;
    let mut views = vec![];
    if walk.depth() > DEEP || to_an_embedded_julia_set(walk)?.is_some() {
        for _ in 0..walk.random.u32(1..4) {
            let share = way(walk);
            if fold(walk, share)?.is_some() {
                views = zooms(walk, &[0.6, 1.0, 1.6]);
            }
        }
    }
    Ok(views)
}

fn to_a_julia_set(walk: &mut Walk) -> Result<Vec<View>> {
    let sample = if walk.steps(Aim::Coast, 0..3)? { walk.choose(Aim::Filament) } else { None };
    let Some(sample) = sample else { return Ok(vec![]) };
    let (x, y) = sample.position;
    let mut settings = Settings::default();
    settings.set(Key::Julia, walk.view_about(&walk.view.point_at(x, y, 1.0), Wide::ONE).center);
    settings.set(Key::Stretch, 1).set(Key::Skew, 0);
    Ok(vec![settings.apply(Some(&Scene::bare(walk.view.clone(), Look::default())))?.view])
}
