//! What an entry does to a pixel before any formula sees it: `symmetry` and `invert`. Both become parameters of the formula.

use super::frame::ScreenFrame;
use super::{Fields, numbers};
use crate::interchange::import::Import;
use crate::number::{Complex, Decimal};
use crate::scene::Recipe;
use crate::scene::recipe::{Inside, Outside};
use crate::system::error::Result;

/// By the names of the formula's parameters.
pub(super) type Mappings = Vec<(&'static str, Complex)>;

/// Fractint copies pixels across an axis that is in view, whether the symmetry is true or not. `claim` is that of the formula's header,
/// and may hold only for some `params`.
pub(super) fn symmetry(
    import: &mut Import,
    fields: &Fields,
    (claim, params): (&str, &[Decimal]),
    frame: &ScreenFrame,
    recipe: &Recipe,
) -> Mappings {
    let forced = fields.get("symmetry").map(|field| field.text.to_lowercase());
    let are_zero = |first: usize, stride: usize| params.iter().skip(first).step_by(stride).all(Decimal::is_zero);
    let (claim, condition) = claim.split_once("_no").unwrap_or((claim, ""));
    let reads_z = !matches!(recipe.outside, Outside::Iter | Outside::Number(_)) || recipe.inside == Inside::Fmod;
    let holds = !reads_z
        && match condition {
            "parm" => are_zero(0, 1),
            "real" => are_zero(0, 2),
            "imag" => are_zero(1, 2),
            _ => true,
        };
    let Some([left, top]) = frame.edges_beside_the_axes().filter(|_| recipe.decomp == 0) else { return vec![] };
    let edges = match forced.as_deref().or(holds.then_some(claim)) {
        Some("xaxis") => vec![("xaxis", top)],
        Some("yaxis") => vec![("yaxis", left)],
        Some("xyaxis") => vec![("xaxis", top), ("yaxis", left)],
        Some("origin") => vec![("origin", top.filter(|_| left.is_some()))],
        Some("pi") => {
            import.ignore("symmetry=pi");
            vec![]
        }
        _ => vec![],
    };
    edges.into_iter().filter_map(|(name, edge)| Some((name, edge?.into()))).collect()
}

/// What is left out comes from the view: a sixth of its shorter side, and its centre.
pub(super) fn inversion(fields: &Fields, frame: &ScreenFrame) -> Result<Mappings> {
    let Some(field) = fields.on("invert") else { return Ok(vec![]) };
    let given = if field.text.starts_with(['y', 'Y']) { vec![] } else { numbers(field)? };
    let [center, diagonal] = [frame.center.to_complex(), frame.diagonal()];
    let usual = [diagonal.re.abs().min(diagonal.im.abs()) / 6.0, center.re, center.im];
    let [radius, x, y] = [0, 1, 2].map(|k| given.get(k).map_or(usual[k], Decimal::to_f64));
    Ok(if radius == 0.0 { vec![] } else { vec![("invert", radius.into()), ("invert_center", Complex::new(x, y))] })
}
