//! What an `.xpf` file iterates. A monomial stays one, and any other is put into Fractint's language, which has `if` and variables.

use std::sync::LazyLock;

use super::commands::Command;
use crate::formula::{Expression, USUAL_POWER};
use crate::interchange::dialects;
use crate::interchange::import::{Field, Import};
use crate::number::Point;
use crate::scene::file::Document;
use crate::scene::{Key, value};
use crate::system::error::Result;

static FORMULAS: LazyLock<Document> =
    LazyLock::new(|| Document::parse(include_str!("formulas.toml")).expect("the file of formulas is sound"));

/// The commands that hold, where there are any.
pub(super) struct IterationCommands<'a> {
    pub name: Field<'a>,
    pub julia: Option<&'a Command>,
    pub seed: Option<&'a Command>,
    pub plane: Option<&'a Command>,
    pub perturbation: Option<&'a Command>,
    pub bailout: Option<&'a Command>,
    pub users_step: Option<&'a Command>,
    pub users_start: Option<&'a Command>,
}

fn entry(table: &str, key: &str) -> Option<&'static str> {
    FORMULAS.get(&format!("{table}.{key}")).map(|item| item.text.as_str())
}

fn point(command: Option<&Command>, usual: &str) -> Result<Point> {
    command.map_or(usual.parse(), |command| command.field().parse(str::parse))
}

fn tidied(command: Option<&Command>) -> String {
    command.map_or("", |command| &command.string).replace(char::is_whitespace, "").to_lowercase()
}

impl IterationCommands<'_> {
    fn get(&self, key: &str) -> Option<&'static str> {
        entry(self.name.text, key)
    }

    /// Sets the formula, and returns the view that it opens with.
    pub fn apply(&self, import: &mut Import) -> Result<&'static str> {
        let Some(step) = self.get("step") else { return Err(self.name.unsupported("another formula")) };
        let is_julia = self.julia.map_or(self.get("julia").is_some(), |julia| !julia.is_zero());
        let seed = point(self.seed, self.get("seed").unwrap_or("0,0"))?;
        let perturbation = point(self.perturbation, "0,0")?;
        let is_plain = self.plane.is_none_or(Command::is_zero) && (is_julia || perturbation.is_zero());
        if let Some(step) = self.monomial().filter(|_| is_plain) {
            import.set_formula(&[step], self.name)?;
            if is_julia {
                import.set(Key::Julia, seed);
            }
            if self.bailout.is_some() {
                import.ignore("bailout");
            }
        } else {
            let origin = self.users_step.map_or(self.name, Command::field).origin();
            import.settings.set_from(Key::Formula, self.text(step, is_julia)?, origin);
            import.set(Key::Param, format_args!("p1={}", if is_julia { seed } else { perturbation }));
        }
        Ok(self.get("view").unwrap_or("0,0,2.5,2.5"))
    }

    fn monomial(&self) -> Option<Expression> {
        /// How XaoS spells what is `abs(z)` here. Its own `abs` is the modulus.
        const FOLDS: [&str; 2] = ["(abs(re(z))+i*abs(im(z)))", "(rabs(re(z))+i*rabs(im(z)))"];
        let typed = tidied(self.users_step);
        let with_folds_as = |fold: &str| FOLDS.iter().fold(typed.clone(), |text, theirs| text.replace(theirs, fold));
        // Every other word of it means something else there, or nothing here.
        let is_shared = with_folds_as("z").chars().all(|sign| sign.is_ascii_digit() || "zci.+-*^()".contains(sign));
        let starts_as_ours = ["", "0", "c"].contains(&tidied(self.users_start).as_str());
        let text = if typed.is_empty() { self.get("ours")?.into() } else { with_folds_as("abs(z)") };
        let power = self.get("power").map_or(Some(USUAL_POWER), |power| power.parse().ok())?;
        dialects::step(&text, power).ok().filter(|_| is_shared && starts_as_ours)
    }

    /// In Fractint's language. p1 is the seed of a Julia set, and else the perturbation.
    fn text(&self, usual_step: &str, is_julia: bool) -> Result<String> {
        let users = |command: Option<&Command>| {
            let command = command.filter(|command| !command.string.trim().is_empty());
            command.map(|command| command.quotation().parse(dialects::xaos::translated)).transpose()
        };
        let plane = self.plane.map_or(Field { text: "0", ..self.name }, Command::field);
        let Some(point) = entry("planes", plane.text) else { return Err(plane.unsupported("another plane")) };
        let [mut z, mut k] = match (is_julia, self.get("critical")) {
            (true, _) => ["w", "p1"],
            (false, Some(_)) => ["p1", "w"],
            (false, None) => ["w + p1", "w"],
        };
        if self.get("swapped").is_some() {
            std::mem::swap(&mut z, &mut k);
        }
        let bailout =
            self.bailout.map_or(Ok(4.0), |bailout| bailout.field().parse(|text| value::within(text, 1e-9..=1e15)))?;
        let also = self.get("also").unwrap_or_default();
        let users_start = users(self.users_start)?.map(|start| format!("z = {start}")).unwrap_or_default();
        let start = format!("bailout = {bailout}, w = {point}, z = {z}, k = {k}, {also}, {users_start}");
        let step = users(self.users_step)?.unwrap_or(usual_step.into());
        let after = self.get("after").unwrap_or("z = next");
        let test = self.get("test").unwrap_or("|z| < bailout");
        Ok(format!("xaos_{} {{ {start}, starts = {test} : next = {step}, {after}, {test} && starts }}", self.name.text))
    }
}
