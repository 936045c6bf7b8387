//! From the names, the powers and the formulas in a text to the one formula of its picture.

use super::naming::{Claim, Name, Naming};
use crate::formula::{Monomial, USUAL_POWER};
use crate::interchange::import::{Import, edge};
use crate::number::{Decimal, Point};
use crate::scene::{Key, value};
use crate::system::error::{Result, quoted, refuse};

const USUAL: &str = "mandelbrot";

/// Sets the formula. `labelled_power` is a value of the text's, and `center` that of a view of the parameter plane.
pub(super) fn set(
    import: &mut Import,
    naming: &Naming,
    labelled_power: Option<Decimal>,
    center: Option<Point>,
) -> Result<()> {
    let power = power(naming, labelled_power)?;
    let name = name(naming)?;
    let written = written(naming, name, power)?;
    if power.is_none() && written.is_none() && naming.claim(Name::Multibrot) == Claim::Surely {
        refuse!("names a multibrot, but not its power; add 'Power: 3' or the like");
    }
    if name.is_none() && written.is_none() && power.is_none() {
        return refuse_a_doubt(naming, center);
    }
    match written {
        Some(formula) if formula.is_quadratic() => {}
        Some(formula) => import.set(Key::Formula, formula.text()),
        None => _ = name.inspect(|name| import.set(Key::Formula, name)),
    }
    power
        .filter(|_| {
            naming.written.iter().all(|written| written.text.contains("^p"))
                || name.is_some() && !import.settings.has(Key::Formula)
        })
        .inspect(|power| import.set(Key::Power, power));
    Ok(())
}

/// The one value among `values`, which are all of one `kind` of thing.
fn only<T: PartialEq + std::fmt::Display>(mut values: impl Iterator<Item = T>, kind: &str) -> Result<Option<T>> {
    let Some(first) = values.next() else { return Ok(None) };
    match values.find(|other| *other != first) {
        Some(other) => {
            refuse!("gives both {first} and {other} for the {kind}; paste one location, or name one formula")
        }
        None => Ok(Some(first)),
    }
}

fn power(naming: &Naming, labelled: Option<Decimal>) -> Result<Option<u32>> {
    let labelled =
        labelled.map(|power| value::degree(&power.to_string()).map_err(|error| error.at("the power"))).transpose()?;
    let named =
        naming.names(Claim::Surely).filter_map(|name| if let Name::Power(power) = name { Some(power) } else { None });
    only(named.chain(labelled), "power")
}

/// "Mandelbrot" also names the whole family, as in "Celtic Mandelbrot", so any other name wins over it.
fn name(naming: &Naming) -> Result<Option<&'static str>> {
    let mut names = vec![];
    for name in naming.names(Claim::Surely) {
        match name {
            Name::Other(other) => refuse!("is of {}, a fractal that mandel cannot draw from its name", quoted(other)),
            Name::Formula(name) if name != USUAL => names.push(name),
            _ => {}
        }
    }
    let is_usual = naming.claim(Name::Formula(USUAL)) == Claim::Surely;
    Ok(only(names.into_iter(), "formula")?.or(is_usual.then_some(USUAL)))
}

/// The formula that the text writes out, if it agrees with the `name` and the `power`.
fn written(naming: &Naming, name: Option<&str>, power: Option<u32>) -> Result<Option<Monomial>> {
    let name = name.filter(|&name| name != USUAL);
    let mut formulas = vec![];
    for written in &naming.written {
        // The ship is written with bars in many ways, and its name says the same.
        let is_explanation = name.is_some()
            && (written.text.contains('|') || written.text.contains("re("))
            && written.text.contains("^2");
        match Monomial::new(&written.text, power.unwrap_or(USUAL_POWER)) {
            Ok(formula) if formula.power().is_some() && power.is_none() => {
                refuse!("has the formula {}, but not its power; add 'Power: 3' or the like", quoted(formula.text()))
            }
            Ok(formula) => formulas.push(formula),
            Err(_) if is_explanation => {}
            Err(error) => return Err(error.at(format_args!("the formula {}", quoted(&written.text)))),
        }
    }
    let Some(first) = formulas.first() else { return Ok(None) };
    let degree = first.highest_degree();
    only([degree].into_iter().chain(power), "power")?;
    let named = name.map(|name| Monomial::new(name, degree)).transpose()?;
    if let Some(other) = formulas.iter().chain(&named).find(|other| *other != first) {
        refuse!("gives both {} and {} for the formula; name one", quoted(first.text()), quoted(other.text()));
    }
    Ok(Some(first.clone()))
}

/// Refuses a text that speaks of another formula without saying that the picture is of it, unless the centre shows that it is not.
fn refuse_a_doubt(naming: &Naming, center: Option<Point>) -> Result<()> {
    for name in naming.names(Claim::Perhaps) {
        let other = match name {
            Name::Formula(name) => Monomial::new(name, USUAL_POWER)?,
            Name::Power(power) => Monomial::new(USUAL, power)?,
            _ => continue,
        };
        let nearer = center.as_ref().and_then(|center| edge::nearer(&Monomial::default(), &other, center.to_complex()));
        if !other.is_quadratic() && nearer != Some(edge::Nearer::First) {
            let power = other.highest_degree();
            let name = other.text();
            refuse!(
                "speaks of {name} of power {power}, but does not say that the picture is of it; add a line 'Formula: …'"
            );
        }
    }
    Ok(())
}
