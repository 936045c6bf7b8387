//! Fractint's formula language. It has a parser of its own, which gives the same [`Program`] as ours does.
//!
//! ```text
//! file → definition → tokens → statements → one run on nodes → state and condition → program
//!                              (parse)      (run, value, logic, functions, surroundings)
//! ```

mod condition;
mod critical;
pub(crate) mod definition;
mod functions;
mod logic;
mod parse;
mod random;
mod run;
mod state;
mod surroundings;
#[cfg(test)]
mod tests;
mod tokens;
mod value;

use std::path::Path;

use self::functions::Builtin;
use self::parse::{MOST_BYTES, Script};
pub(crate) use self::surroundings::{LATEST_RELEASE, Screen, USUAL_MAXIT};
use self::surroundings::{OF_EVERY_FORMULA, OF_THE_SCREEN, SETTABLE, Surroundings};
use super::Parameters;
use super::names::CHOSEN;
use super::program::Program;
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text;

/// The variable and the parameter that hold Fractint's `maxiter`.
pub(crate) const MAXIT: &str = "maxit";

pub(crate) struct FractintFormula {
    /// On one line.
    pub text: String,
    /// Those that it has a use for.
    pub parameters: Parameters,
    script: Script,
    /// The variables that Fractint would carry over from pixel to pixel.
    carried_over: Vec<usize>,
}

/// Whether `text` is in this language. Ours has no braces.
pub(crate) fn recognises(text: &str) -> bool {
    text.contains('{')
}

/// The formula that `text` names, if it is `FILE.frm:NAME` or the same of a `.par`; or else `text`. With no `folder` to start from,
/// no file is read.
pub(crate) fn from_its_file(text: &str, folder: Option<&Path>) -> Result<String> {
    let lowered = text.to_ascii_lowercase();
    let end_of = |extension: &str| match lowered.find(&format!("{extension}:")) {
        Some(at) => Some(at + extension.len()),
        None => lowered.ends_with(extension).then_some(text.len()),
    };
    let Some(end) = end_of(".frm").or(end_of(".par")).filter(|_| !recognises(text)) else { return Ok(text.into()) };
    let Some(folder) = folder else {
        refuse!("no file is read from here; give the formula itself, as 'Name {{ start : loop }}'")
    };
    let path = folder.join(&text[..end]);
    let name = text.get(end + 1..).filter(|name| !name.is_empty());
    text::read(&path)
        .and_then(|file| definition::chosen(&file, name)?.text())
        .map_err(|error| error.at(text::shown(&path)))
}

/// Whether `name` is that of a function which `fn1` to `fn4` may be.
pub(crate) fn is_a_choice(name: &str) -> bool {
    Builtin::choices().any(|(own, _)| own == name)
}

impl FractintFormula {
    pub(super) fn new(text: &str, parameters: &Parameters) -> Result<Self> {
        let [definition] = &definition::all(text)[..] else {
            refuse!("a formula of Fractint's is one 'Name {{ start : loop }}'; take one from a file with FILE.frm:NAME")
        };
        let in_it = |error: Error| match definition.name {
            "" => error,
            name => error.at(format_args!("the formula {}", quoted(name))),
        };
        let statements = definition.statements()?;
        if statements.len() > MOST_BYTES {
            refuse!("the formula has {} bytes of statements, and the most is {MOST_BYTES} (64 KiB)", statements.len());
        }
        let text = definition.text().map_err(in_it)?;
        let script = parse::script(&statements).map_err(in_it)?;
        let is_used = |name: &str| {
            OF_EVERY_FORMULA.contains(&name)
                || SETTABLE.contains(&name) && script.names.iter().any(|own| own == name)
                || CHOSEN.contains(&name) && statements.contains(&format!("{name}("))
        };
        let mut parameters = parameters.clone();
        parameters.0.retain(|name, _| is_used(name));
        let surroundings = Surroundings { parameters: &parameters, screen: &Screen::default() };
        let (_, carried_over) = state::program(&script, &surroundings).map_err(in_it)?;
        Ok(Self { text, parameters, script, carried_over })
    }

    pub(super) fn program(&self, screen: &Screen) -> Result<Program> {
        Ok(state::program(&self.script, &Surroundings { parameters: &self.parameters, screen })?.0)
    }

    pub fn has_variable(&self, name: &str) -> bool {
        self.script.names.iter().any(|own| own == name)
    }

    pub(super) fn sees_the_screen(&self) -> bool {
        OF_THE_SCREEN.iter().any(|name| self.has_variable(name))
    }

    /// Where mandel cannot do as Fractint does, and what it does instead.
    pub fn caveat(&self) -> Option<String> {
        const MOST_NAMED: usize = 6;
        let names: Vec<_> =
            self.carried_over.iter().take(MOST_NAMED).map(|&slot| self.script.names[slot].as_str()).collect();
        let carried = (!names.is_empty()).then(|| {
            format!(
                "Fractint would carry {} over from one pixel to the next, and here each starts afresh",
                names.join(", ")
            )
        });
        let random =
            self.has_variable("rand").then(|| "rand has other numbers than Fractint's, the same on every run".into());
        carried.into_iter().chain(random).reduce(|one, other| format!("{one}; {other}"))
    }
}

impl PartialEq for FractintFormula {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, &self.parameters) == (&other.text, &other.parameters)
    }
}
