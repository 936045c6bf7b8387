//! The constants that move along a leg: a Julia set's, and the parameters of a formula that both ends have.

use std::collections::BTreeMap;

use super::morph::Morph;
use crate::formula::{Choices, Formula, Typed};
use crate::scene::{Scene, View};

/// A parameter's name, or `None` for the Julia constant.
type Name = Option<String>;

#[derive(Clone, Default)]
pub(super) struct Morphs(BTreeMap<Name, Morph>);

/// Whether two formulas differ in nothing but the values of their parameters, and what follows from those.
pub(super) fn are_one_formula(one: &Formula, other: &Formula) -> bool {
    let has_other_values =
        one.parameters() != other.parameters() && one.parameters().names().eq(other.parameters().names());
    one == other || has_other_values && (one.text(), one.power()) == (other.text(), other.power())
}

impl Morphs {
    pub fn between([from, to]: [&Scene; 2]) -> Self {
        let julia = Morph::between(from.view.julia.as_ref(), to.view.julia.as_ref());
        let mut morphs: BTreeMap<_, _> = julia.map(|morph| (None, morph)).into_iter().collect();
        if are_one_formula(&from.view.formula, &to.view.formula) {
            for name in from.view.formula.parameters().names() {
                let [from, to] = [from, to].map(|Scene { view, .. }| {
                    Typed::value_of(view.formula.parameters(), name, view.digits_that_show())
                });
                morphs.extend(Morph::between(from.as_ref(), to.as_ref()).map(|morph| (Some(name.into()), morph)));
            }
        }
        Self(morphs)
    }

    /// Bends each to join the legs before and after it.
    pub fn joined(&self, before: Option<&Self>, after: Option<&Self>) -> Self {
        let joined = |(name, morph): (&Name, &Morph)| {
            let [before, after] = [before, after].map(|other| other?.0.get(name));
            (name.clone(), morph.joined(before, after))
        };
        Self(self.0.iter().map(joined).collect())
    }

    /// The one that moves furthest, which sets the leg's pace.
    pub fn leader(&self) -> Option<&Morph> {
        self.0.values().max_by(|one, other| one.distance().log2().total_cmp(&other.distance().log2()))
    }

    /// `view`, which is one of the `ends` but for its camera, with the constants at `t`.
    pub fn apply(&self, mut view: View, ends: [&View; 2], t: f64) -> View {
        let mut parameters = view.formula.parameters().clone();
        for (name, morph) in &self.0 {
            match name {
                None => view.julia = Some(morph.at(t)),
                Some(name) => parameters.set(name, morph.at(t)),
            }
        }
        if parameters != *view.formula.parameters() {
            let choices = Choices {
                power: view.formula.power().cloned(),
                parameters,
                start: view.formula.has_c().then(|| start_between(ends, t)),
                converge: Some(view.formula.converge()),
                is_unbounded: view.bailout().radius.is_infinite(),
            };
            // A value at which the formula has none is passed over.
            view.formula = Formula::new(view.formula.text(), &choices).unwrap_or(view.formula);
            view.found = Default::default();
        }
        view
    }
}

/// A start that was found moves with the parameters. To find it anew in each frame could jump from one critical point to another,
/// so it is solved for from a guess between those of the ends.
fn start_between(ends: [&View; 2], t: f64) -> String {
    let [from, to] = ends.map(|view| view.formula.typed().map_or("0", |typed| &typed.start));
    if from == to {
        return from.into();
    }
    let is_found =
        ends.iter().all(|view| view.formula.typed().is_none_or(|typed| view.found.start && typed.is_analytic));
    let [from, to] = [from, to].map(|start| start.strip_prefix("critical").filter(|_| is_found).unwrap_or(start));
    let between = format!("{:.9}*({from}) + {t:.9}*({to})", 1.0 - t);
    if is_found { format!("critical({between})") } else { between }
}
