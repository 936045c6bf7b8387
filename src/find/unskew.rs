//! Undoing the squeeze that folds give a view.

use super::sight::{self, Sight};
use crate::number::{Complex, Decimal, Matrix};
use crate::render::Sampler;
use crate::scene::{Scene, value};
use crate::system::control::Control;
use crate::system::error::{Error, Result};

/// `scene` with the stretch and the skew that show it undistorted, and the same area. It has its limit, and `sampler` is of its
/// view, with distances.
pub(crate) fn unskewed(scene: &Scene, sampler: &Sampler, control: &Control) -> Result<Scene> {
    let sight = Sight::new(sampler, control)?;
    // A minibrot in sight knows its own distortion. Without one, filaments are taken to run every way alike.
    let island = sight.islands().into_iter().next().filter(|_| scene.view.julia.is_none());
    let minibrot = island.map(|island| sight::minibrot_of(&scene.view, island, control)).transpose()?.flatten();
    let distortion = match minibrot {
        Some(nucleus) => nucleus.distortion,
        None => {
            let in_picture = evening_out(&slopes(&sight))
                .ok_or_else(|| Error::failure("nothing in this view shows how it is skewed"))?;
            let viewport = sampler.viewport;
            let on_plane = in_picture.then(|column| viewport.right * column.re + viewport.down * column.im);
            on_plane.then(|column| column / on_plane.determinant().abs().sqrt())
        }
    };
    let mut unskewed = scene.clone();
    let view = &mut unskewed.view;
    view.show_undistorted(distortion);
    let zoom = view.zoom.to_wide() * (view.stretch / scene.view.stretch).sqrt();
    view.zoom = value::checked_zoom(Decimal::from_wide(zoom).significant(5))?;
    unskewed.reopen();
    Ok(unskewed)
}

/// The direction in which the count falls, in the picture, at the samples that are nearest to the set. Further out they
/// would all point away from wherever most of it is.
fn slopes(sight: &Sight) -> Vec<Complex> {
    const NEAREST: usize = 800;
    let mut slopes = vec![];
    for field in &sight.rows {
        let [xs, ys] = field.distance();
        let escaped = (0..field.len()).filter(|&at| field.count[at] >= 0.0);
        slopes.extend(escaped.map(|at| Complex::new(xs[at], ys[at])).filter(|slope| slope.norm_sqr().is_normal()));
    }
    slopes.sort_by(|one, other| one.norm_sqr().total_cmp(&other.norm_sqr()));
    slopes.truncate(NEAREST);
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
