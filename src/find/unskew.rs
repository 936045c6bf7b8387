//! Undoing the squeeze that folds give a view.

#[cfg(feature = "explore")]
use super::sight;
use super::sight::Sight;
use crate::number::{Complex, Decimal, Matrix};
use crate::scene::{View, value};
use crate::system::error::Result;
#[cfg(feature = "explore")]
use crate::{render::Sampler, scene::Scene, system::control::Control, system::error::Error};

/// `scene` with the stretch and the skew that show it undistorted, and the same area. It has its limit, and `sampler` is of its
/// view, with distances.
#[cfg(feature = "explore")]
pub(crate) fn unskewed(scene: &Scene, sampler: &Sampler, control: &Control) -> Result<Scene> {
    let sight = Sight::new(sampler, control)?;
    // A minibrot in sight knows its own distortion. Without one, filaments are taken to run every way alike.
    let island = sight.islands().into_iter().next().filter(|_| scene.view.julia.is_none());
    let minibrot = island.map(|island| sight::minibrot_of(&scene.view, island, control)).transpose()?.flatten();
    let distortion = minibrot.map(|nucleus| nucleus.distortion).or_else(|| distortion_seen(&scene.view, &sight));
    let distortion = distortion.ok_or_else(|| Error::failure("nothing in this view shows how it is skewed"))?;
    let mut unskewed = Scene { view: undistorted(&scene.view, distortion)?, ..scene.clone() };
    unskewed.reopen();
    Ok(unskewed)
}

/// `view` with the stretch and the skew that undo `distortion`, and the same area.
pub(super) fn undistorted(view: &View, distortion: Matrix) -> Result<View> {
    let mut undistorted = view.clone();
    undistorted.show_undistorted(distortion);
    let zoom = view.zoom.to_wide() * (undistorted.stretch / view.stretch).sqrt();
    undistorted.zoom = value::checked_zoom(Decimal::from_wide(zoom).significant(5))?;
    Ok(undistorted)
}

/// The distortion of the plane that the filaments in a `sight` of `view` show, if they run every way alike without it.
pub(super) fn distortion_seen(view: &View, sight: &Sight) -> Option<Matrix> {
    let viewport = view.viewport();
    let on_plane = evening_out(&slopes(sight))?.then(|column| viewport.right * column.re + viewport.down * column.im);
    Some(on_plane.then(|column| column / on_plane.determinant().abs().sqrt()))
}

/// The direction in which the count falls, in the picture, at the samples that are nearest to the set. Further out they
/// would all point away from wherever most of it is.
fn slopes(sight: &Sight) -> Vec<Complex> {
    const NEAREST: usize = 800;
    let mut slopes: Vec<_> =
        sight.outside().map(|sample| sample.distance).filter(|slope| slope.norm_sqr().is_normal()).collect();
    slopes.sort_by(|one, other| one.norm_sqr().total_cmp(&other.norm_sqr()));
    slopes.truncate(NEAREST.min(sight.samples.len() / 4));
    slopes
}

/// The matrix D, with determinant 1, for which the directions of Dᵀ·slope lean no way. `None` if they are too few or all alike.
///
/// This is Tyler's estimator of scatter (1987). The mean m of the squared directions says how they lean, and a squeeze along
/// arg m / 2, by ((1 − |m|)/(1 + |m|))^¼, takes most of that away.
fn evening_out(slopes: &[Complex]) -> Option<Matrix> {
    const LEAST_SLOPES: usize = 100;
    const MOST_ROUNDS: usize = 100;
    const EVEN: f64 = 1e-4;
    let mut transposed = Matrix::IDENTITY;
    for _ in (0..MOST_ROUNDS).filter(|_| slopes.len() >= LEAST_SLOPES) {
        let squared = |slope: &Complex| transposed.apply(*slope).powi(2) / transposed.apply(*slope).norm_sqr();
        let lean = slopes.iter().map(squared).sum::<Complex>() / slopes.len() as f64;
        if lean.norm() < EVEN {
            let Matrix { right, up } = transposed;
            return Some(Matrix { right: Complex::new(right.re, up.re), up: Complex::new(right.im, up.im) });
        }
        let strength = lean.norm().min(1.0 - 1e-9);
        transposed =
            transposed.stretched(lean.arg().to_degrees() / 2.0, ((1.0 - strength) / (1.0 + strength)).powf(0.25));
    }
    None
}
