//! The settings that decide what is iterated, which are read together: the formula, its constants, its start and its tests.

use super::view::{FoundValues, View};
use super::{Auto, Key, Settings, value};
use crate::formula::fractint::{self, MAXIT};
use crate::formula::{Choices, Formula, Parameters, USUAL_POWER};
use crate::number::{Decimal, Point};
use crate::system::error::{Error, Result, quoted, refuse};

impl Key {
    pub const OF_THE_ITERATION: [Self; 6] =
        [Self::Formula, Self::Power, Self::Param, Self::Start, Self::Bailout, Self::Converge];
}

/// log₁₀ of the greatest zoom of a typed formula, with room for the rounding of the logarithm.
const DEEPEST_TYPED: f64 = 10_000.000_000_001;

/// `None` for `auto`.
fn unless_auto<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    (!text.eq_ignore_ascii_case("auto")).then(|| parse(text)).transpose()
}

fn bailout(text: &str) -> Result<f64> {
    if value::is_off(text) { Ok(f64::INFINITY) } else { value::within(text, 1e-6..=1e60) }
}

fn converge(text: &str) -> Result<Option<f64>> {
    (!value::is_off(text)).then(|| value::within(text, 1e-60..=1e6)).transpose()
}

/// Changes those of `view` that the settings give. What was given before stays, and what was found is found again.
pub(super) fn apply(settings: &Settings, view: &mut View) -> Result<()> {
    let has_maxit = view.formula.fractints().is_some_and(|formula| formula.has_variable(MAXIT));
    if Key::OF_THE_ITERATION.iter().any(|&key| settings.has(key)) || has_maxit && settings.has(Key::Iter) {
        let given_bailout = settings.get(Key::Bailout, |text| unless_auto(text, bailout))?;
        let bailout = given_bailout.unwrap_or(view.bailout.filter(|_| !view.found.bailout));
        let text = settings.get(Key::Formula, |text| fractint::from_its_file(text, settings.folder.as_deref()))?;
        let text = text.as_deref().unwrap_or(view.formula.text());
        let choices = Choices { is_unbounded: bailout == Some(f64::INFINITY), ..choices(settings, text, view)? };
        view.formula = formula(settings, text, &choices)?;
        let bailout = bailout.filter(|_| view.formula.fractints().is_none());
        view.bailout = bailout.or_else(|| view.formula.typed()?.usual_radius());
        let is_typed = view.formula.typed().is_some();
        view.found = FoundValues {
            start: is_typed && choices.start.is_none() && view.formula.has_c(),
            bailout: bailout.is_none() && view.bailout.is_some(),
            converge: is_typed && choices.converge.is_none(),
        };
        refuse_the_unused(settings, &view.formula, &choices)?;
    }
    if view.formula.fractints().is_some() {
        view.julia = None;
        return refuse_what_it_says_itself(settings);
    }
    if !view.formula.has_c() && view.julia.take().is_some() {
        settings.get(Key::Julia, |_| no_c(&view.formula))?;
    }
    Ok(())
}

fn refuse_what_it_says_itself(settings: &Settings) -> Result<()> {
    for key in [Key::Julia, Key::Start, Key::Bailout, Key::Converge] {
        settings.get(key, |text| {
            if text.eq_ignore_ascii_case("auto") || key == Key::Julia && value::is_off(text) {
                return Ok(());
            }
            refuse!("a formula of Fractint's has its own start, constant and test; leave this out, or give --param")
        })?;
    }
    Ok(())
}

fn no_c(formula: &Formula) -> Result<()> {
    refuse!("{} has no c, and is drawn in the plane of z(0) as it is; leave this out", quoted(formula.text()))
}

/// For the formula with this `text`.
fn choices(settings: &Settings, text: &str, View { formula, found, .. }: &View) -> Result<Choices> {
    let typed = formula.typed();
    let mut parameters = formula.parameters().clone();
    if fractint::recognises(text)
        && let Some(Auto::Given(limit)) = settings.get(Key::Iter, |text| value::or_auto(text, value::limit))?
    {
        // Fractint's loop runs once less than this says.
        parameters.set(MAXIT, Point { re: Decimal::new(limit + 1, 0), im: Decimal::default() });
    }
    parameters.extend(settings.get(Key::Param, str::parse::<Parameters>)?.unwrap_or_default());
    let start = || typed.filter(|typed| !found.start && typed.has_c).map(|typed| typed.start.clone());
    let length = || typed.filter(|_| !found.converge).map(|typed| typed.converge);
    Ok(Choices {
        power: settings.get(Key::Power, value::power)?.or(formula.unusual_power().cloned()),
        parameters,
        start: settings.get(Key::Start, |text| unless_auto(text, Formula::read_start))?.unwrap_or_else(start),
        converge: settings.get(Key::Converge, |text| unless_auto(text, converge))?.unwrap_or_else(length),
        is_unbounded: false,
    })
}

/// An error names the first of the settings that it may be due to.
fn formula(settings: &Settings, text: &str, choices: &Choices) -> Result<Formula> {
    Formula::new(text, choices)
        .map_err(|error: Error| {
            let is_of_the_start = error.to_string().starts_with("the start") && settings.has(Key::Start);
            let key = if is_of_the_start {
                Some(Key::Start)
            } else {
                Key::OF_THE_ITERATION.into_iter().find(|&key| settings.has(key))
            };
            key.map_or(error.to_string(), |key| format!("{}: {error}", settings.origin(key)))
        })
        .map_err(Error::input)
}

fn refuse_the_unused(settings: &Settings, formula: &Formula, choices: &Choices) -> Result<()> {
    let text = quoted(formula.text());
    if formula.power().is_none() && choices.power.as_ref().is_some_and(|power| *power != Decimal::new(USUAL_POWER, 0)) {
        settings.get(Key::Power, |_| -> Result<()> {
            refuse!("it is the p of a formula, and {text} has its own powers; leave it out")
        })?;
    }
    settings.get(Key::Param, |given| {
        match given.parse::<Parameters>()?.names().find(|&name| formula.parameters().names().all(|used| used != name)) {
            Some(name) => refuse!("{text} has no {name}; leave it out"),
            None => Ok(()),
        }
    })?;
    if choices.start.is_some() && !formula.has_c() {
        settings.get(Key::Start, |_| no_c(formula))?;
    }
    Ok(())
}

pub(super) fn check_depth(view: &View) -> Result<()> {
    let digits = view.zoom.to_wide().log10();
    if view.formula.monomial().is_none() && digits > DEEPEST_TYPED {
        refuse!("that is a zoom of about 1e{digits:.0}; the limit for {} is 1e10000", quoted(view.formula.text()));
    }
    Ok(())
}
