//! What an entry iterates: a formula of its own, or a built-in type.

use super::frame::ScreenFrame;
use super::library::{Found, Library};
use super::plane::{self, Mappings};
use super::types::{OF_OTHER_KINDS, Type, Variant};
use super::{Fields, numbers, shading};
use crate::formula::fractint::{self, MAXIT};
use crate::formula::names::CHOSEN;
use crate::formula::{Choices, DEGREES, Formula, Parameters, USUAL_POWER};
use crate::interchange::dialects;
use crate::interchange::import::{Field, Import, draft};
use crate::number::{Complex, Decimal, Point};
use crate::scene::recipe::Inside;
use crate::scene::{Key, Recipe};
use crate::system::error::{Result, quoted, refuse};

/// Before this release a formula took no notice of `invert`.
const FIRST_TO_INVERT: u64 = 1824;
/// After this one, no formula depends on its release.
const LAST_WITH_OLD_ARITHMETIC: u64 = 1920;
/// Before this one, `bof60` and `bof61` saw only the first step of a formula.
const FIRST_WITH_A_WHOLE_BOF: u64 = 1826;
/// The steps of `inside=startrail`.
const TRAIL_STEPS: u64 = 15;

pub(super) enum FormulaSource {
    Formula(Found),
    Type(Type),
}

impl FormulaSource {
    pub fn find(fields: &Fields, library: &Library) -> Result<Self> {
        let kind = fields.or("type", "mandel");
        if let Some(builtin) = Type::named(kind.text) {
            return Ok(Self::Type(builtin));
        }
        if !kind.text.eq_ignore_ascii_case("formula") {
            let is_of_another_kind = draft::find(kind.text, OF_OTHER_KINDS).is_some();
            return Err(kind.unsupported(if is_of_another_kind {
                "no escape-time picture"
            } else {
                "another formula"
            }));
        }
        let Some(name) = fields.get("formulaname") else {
            refuse!("{} is 'formula', with no formulaname", kind.origin())
        };
        name.parse(|name| library.formula(name, fields.or("formulafile", "fractint.frm").text)).map(Self::Formula)
    }

    pub fn corners(&self) -> &'static str {
        if let Self::Type(kind) = self { kind.corners() } else { "-2/2/-1.5/1.5" }
    }

    /// Sets the formula and the limit, and the `recipe`'s lag.
    pub fn apply(&self, import: &mut Import, fields: &Fields, frame: &ScreenFrame, recipe: &mut Recipe) -> Result<()> {
        let (usual_params, usual_functions, claim) = match self {
            Self::Type(kind) => (kind.params(), kind.functions(), ""),
            Self::Formula(found) => ("0", "", found.symmetry.as_str()),
        };
        // A parameter that is left out is zero. A type's own hold only where none is given.
        let params = numbers(fields.or("params", usual_params))?;
        let functions = functions(fields.or("function", usual_functions))?;
        let mut mappings = plane::symmetry(import, fields, (claim, &params), frame, recipe);
        if matches!(self, Self::Type(_)) || recipe.release >= FIRST_TO_INVERT {
            mappings.extend(plane::inversion(fields, frame)?);
        }
        let text = match self {
            Self::Formula(found) => {
                let sees_one_step = recipe.release < FIRST_WITH_A_WHOLE_BOF && recipe.potential.is_none();
                recipe.inside = match recipe.inside {
                    Inside::Bof60 if sees_one_step => Inside::First,
                    Inside::Bof61 if sees_one_step => Inside::Number(2),
                    inside => inside,
                };
                Some(found.text.clone())
            }
            Self::Type(kind) => {
                let variant = variant(*kind, fields, &functions[0], recipe)?;
                let is_ours = take_as_ours(import, (*kind, &variant), (&params, &mappings), recipe)?;
                (!is_ours).then(|| kind.formula(&variant)).transpose()?
            }
        };
        let has_trails = recipe.inside == Inside::StarTrail;
        import.set(Key::Iter, if has_trails { TRAIL_STEPS } else { recipe.maxiter - 1 + recipe.lag });
        let Some(text) = text else { return Ok(()) };
        // A trail has no test: its last value is always true.
        let text = if has_trails { text.replace('}', ", 1 }") } else { text };

        let params = if frame.shows_roundings() { params.iter().map(as_a_double).collect() } else { params };
        let mut parameters = parameters(&params, &functions)?;
        let is_old = matches!(self, Self::Formula(_)) && recipe.release <= LAST_WITH_OLD_ARITHMETIC;
        mappings.extend(is_old.then_some(("reset", (recipe.release as f64).into())));
        mappings.push((MAXIT, (recipe.maxiter as f64).into()));
        mappings
            .extend(fields.get("ismand").filter(|_| fields.on("ismand").is_none()).map(|_| ("ismand", Complex::ZERO)));
        for (name, value) in mappings {
            parameters.set(name, Point::from_complex(value));
        }
        let origin = fields.get("formulaname").unwrap_or(fields.or("type", "")).origin();
        let formula =
            Formula::new(&text, &Choices { parameters, ..Choices::default() }).map_err(|error| error.at(&origin))?;
        import.settings.set_from(Key::Formula, formula.text(), &origin).set_from(
            Key::Param,
            formula.parameters(),
            &origin,
        );
        import.guesses.extend(formula.fractints().and_then(|formula| formula.caveat()));
        Ok(())
    }
}

/// `fn1` to `fn4`, each by its name, or empty where it is left as usual.
fn functions(field: Field) -> Result<[String; 4]> {
    let mut names = field.text.split('/').map(str::to_lowercase);
    let functions = [(); 4].map(|()| names.next().unwrap_or_default());
    match functions.iter().find(|name| !name.is_empty() && !fractint::is_a_choice(name)) {
        Some(name) => refuse!("{}: {} is none of Fractint's functions", field.origin(), quoted(name)),
        None => Ok(functions),
    }
}

/// Fractint holds a parameter in f64, and the view was found with that value.
fn as_a_double(value: &Decimal) -> Decimal {
    format!("{:.33e}", value.to_f64()).parse().unwrap_or(value.clone())
}

fn pair(params: &[Decimal], which: usize) -> Point {
    let [re, im] = [0, 1].map(|part| params.get(2 * which + part).cloned().unwrap_or_default());
    Point { re, im }
}

fn parameters(params: &[Decimal], functions: &[String; 4]) -> Result<Parameters> {
    let chosen = CHOSEN.iter().zip(functions).filter(|(_, function)| !function.is_empty());
    let mut parameters = Parameters::default();
    for (name, function) in chosen {
        parameters.extend(format!("{name}={function}").parse()?);
    }
    (0..5).for_each(|which| parameters.set(&format!("p{}", which + 1), pair(params, which)));
    Ok(parameters)
}

/// It also sets the lag that the type has as a formula.
fn variant<'a>(kind: Type, fields: &Fields<'a>, fn1: &'a str, recipe: &mut Recipe) -> Result<Variant<'a>> {
    let mut seed = match fields.get("initorbit") {
        Some(field) if field.text.starts_with(['p', 'P']) => Some("pixel".into()),
        Some(field) => {
            let Complex { re, im } = pair(&numbers(field)?, 0).to_complex();
            Some(format!("({re},{im})"))
        }
        None => None,
    };
    if let Some((.., lag)) = kind.ours().filter(|_| kind.is_a_julia_set()) {
        recipe.lag = lag.into();
    }
    if matches!(recipe.inside, Inside::Bof60 | Inside::Bof61) && kind.yields_to_bof() && fields.on("nobof").is_none() {
        seed = Some("0".into());
        recipe.lag = 1;
    }
    let fn1 = if fn1.is_empty() { "sin" } else { fn1 };
    let bailoutest = fields.or("bailoutest", "mod").text;
    Ok(Variant { seed, bailout: shading::bailout(fields, recipe)?, bailoutest, fn1, release: recipe.release })
}

/// Sets a formula of our own family, which is faster and goes deeper, if that gives the same picture.
fn take_as_ours(
    import: &mut Import,
    (kind, variant): (Type, &Variant),
    (params, mappings): (&[Decimal], &Mappings),
    recipe: &mut Recipe,
) -> Result<bool> {
    const USUAL_BAILOUT: f64 = 4.0;
    let Some((step, power, lag)) = kind.ours() else { return Ok(false) };
    let constant = pair(params, 0);
    let given_power = if params.len() > 2 { pair(params, 1).to_whole() } else { Some(USUAL_POWER.into()) };
    let Some(power) =
        power.or(given_power.and_then(|power| power.try_into().ok())).filter(|power| DEGREES.contains(power))
    else {
        return Ok(false);
    };
    let bailout = variant.bailout.unwrap_or(USUAL_BAILOUT);
    let is_true = |name: &str| name == "xaxis" && constant.im.is_zero() && !step.contains("abs");
    let starts_as_ours = kind.is_a_julia_set() || constant.is_zero() && variant.seed.is_none();
    let tests_as_ours = bailout >= USUAL_BAILOUT && variant.bailoutest.eq_ignore_ascii_case("mod");
    if !(starts_as_ours
        && tests_as_ours
        && mappings.iter().all(|(name, _)| is_true(name))
        && recipe.reads_only_counts())
    {
        return Ok(false);
    }
    import.set_formula(&[dialects::step(step, power)?], Field { line: 1, name: "type", text: kind.name })?;
    if kind.is_a_julia_set() {
        import.set(Key::Julia, &constant);
    }
    if bailout != USUAL_BAILOUT || constant.to_complex().norm_sqr() > USUAL_BAILOUT {
        import.set(Key::Bailout, bailout.sqrt());
    }
    recipe.lag = lag.into();
    Ok(true)
}
