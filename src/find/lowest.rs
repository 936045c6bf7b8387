//! The minibrot of lowest period in a view.

use super::search::{self, Cell, FruitlessEnd, Search};
use crate::kernel::{Nuclei, Nucleus};
use crate::render::probe;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::{Error, Result, quoted, refuse};

#[derive(Clone, Copy)]
pub(crate) enum Sought {
    /// The minibrot of lowest period; failing any, the bulb.
    Lowest,
    Period(u64),
}

/// Refuses a view that has no minibrots, or whose formula has none that can be solved for.
pub(super) fn check_for_minibrots(view: &View) -> Result<()> {
    if view.julia.is_some() {
        refuse!("minibrots are in the parameter plane, and this view is of a Julia set; leave out --julia");
    }
    if !view.formula.has_c() {
        refuse!("minibrots are in the parameter plane, and {} has no c", quoted(view.formula.text()));
    }
    Nuclei::new(&view.formula, &view.bailout()).map(drop)
}

pub(crate) fn minibrot(view: &View, wanted: Sought, control: &Control) -> Result<Nucleus> {
    check_for_minibrots(view)?;
    let phases = view.formula.phases() as u64;
    let periods = match wanted {
        Sought::Period(period) if !period.is_multiple_of(phases) => {
            refuse!("the formula has {phases} steps, so every period is a multiple of {phases}, and {period} is not")
        }
        Sought::Period(period) => period..=period,
        Sought::Lowest => 1..=probe::limit(view, control)?,
    };
    let suits = |found: &Nucleus| match wanted {
        Sought::Period(period) => found.period == period,
        Sought::Lowest => found.is_minibrot,
    };
    let within = Cell::whole(view);
    let miss = match search::run(view, Search { within, periods: periods.clone(), effort: 1.0 }, suits, control)? {
        Ok(found) => return Ok(found),
        Err(miss) => miss,
    };
    let in_view = miss.passed_over.iter().filter(|known| within.holds(view.position_of(&known.point)));
    match (wanted, in_view.min_by_key(|known| known.period)) {
        (Sought::Lowest, Some(bulb)) => Ok(bulb.clone()),
        (Sought::Lowest, None) => Err(not_found(&miss, &format!("of period up to {}", periods.end()))),
        (Sought::Period(period), _) => Err(not_found(&miss, &format!("of period {period}"))),
    }
}

/// It says that there is none only if that is so.
pub(super) fn not_found(miss: &FruitlessEnd, which: &str) -> Error {
    Error::failure(match (miss.is_certain, miss.diverged) {
        (true, _) => format!("there is no minibrot {which} in this view; move or widen it"),
        (false, true) => {
            format!("Newton's method does not converge on a minibrot {which} in this view; zoom in on one")
        }
        (false, false) => format!("no minibrot {which} was found in this view; zoom in on one"),
    })
}
