//! What the user asks of a wander, and what that comes to for one view.

use super::motif::Motif;
use super::walk::Depths;
use crate::find::lowest::check_for_minibrots;
use crate::number::Decimal;
use crate::scene::View;
use crate::system::error::{Result, refuse};

pub(crate) const USUAL_COUNT: usize = 12;
pub(crate) const MOST_VIEWS: usize = 10_000;

#[derive(Clone, Debug)]
pub(crate) struct Criteria {
    pub seed: u64,
    pub count: usize,
    pub least_zoom: Option<Decimal>,
    pub most_zoom: Option<Decimal>,
    /// With none, it is all that the view has.
    pub motifs: Vec<Motif>,
    /// If not, each view has the look of the start.
    pub varies_the_look: bool,
}

impl Criteria {
    /// For any views, in the look of the start.
    pub fn new(seed: u64, count: usize) -> Self {
        Self { seed, count, least_zoom: None, most_zoom: None, motifs: vec![], varies_the_look: false }
    }

    pub(super) fn depths(&self, view: &View) -> Result<Depths> {
        /// Unless it is told, it goes so many digits of the zoom beyond a shallow view.
        const USUAL_REACH: f64 = 40.0;
        /// The shapes around a minibrot in a deep view are at up to so many times its digits.
        const REACH_OF_FOLDS: f64 = 4.0;
        let digits = |zoom: &Decimal| zoom.to_wide().log10();
        let start = digits(&view.zoom);
        let least = self.least_zoom.as_ref().map_or(start, digits).max(start);
        let usual_most = (least + USUAL_REACH).max(REACH_OF_FOLDS * least);
        let most = self.most_zoom.as_ref().map_or(usual_most, digits);
        if most <= least {
            refuse!(
                "the greatest zoom must be beyond that of the view and the least zoom, which is about 1e{least:.0}"
            );
        }
        Ok(Depths { least, most })
    }

    /// Those that the walks take in turn.
    pub(super) fn motifs(&self, view: &View) -> Result<Vec<Motif>> {
        let has_minibrots = check_for_minibrots(view);
        if let Some(motif) = self.motifs.iter().find(|motif| motif.needs_minibrots()) {
            has_minibrots.clone().map_err(|error| error.at(motif.name()))?;
        }
        if self.motifs.contains(&Motif::Julia) && (!view.is_of_c() || view.formula.fractints().is_some()) {
            refuse!(
                "julia: the constants of Julia sets are taken from a view of the parameter plane, and this is none"
            );
        }
        Ok(match has_minibrots {
            _ if !self.motifs.is_empty() => self.motifs.clone(),
            // A spiral has two turns, since fewer walks come to one.
            Ok(()) => {
                vec![Motif::Spiral, Motif::Embedded, Motif::Minibrot, Motif::Spiral, Motif::Folded, Motif::Detail]
            }
            Err(_) => vec![Motif::Spiral, Motif::Detail],
        })
    }
}
