//! All that is gathered in one pass over the orbits. Each texture has a *tally*, which travels with its orbit.

use fearless_simd::prelude::*;

use super::curvature::{LookingAhead, looking_back};
use super::gatherer::Gatherer;
use super::stripes::Stripes;
use super::texture::{Pattern, Texture};
use super::visit::{LastStep, Tallies, Visit, empty_tallies};
use super::written_out::{Commonest, Favorite, Gather, GatheringLoop, UsualStripes};
use crate::formula::Monomial;
use crate::kernel::lanes::splat;
use crate::number::Matrix;
use crate::system::simd::with_simd;

/// Whether `texture` has to remember earlier points, with this `formula`. That takes all the tallies, and no step can be skipped.
pub(crate) fn has_a_memory(texture: &Texture, formula: Option<&Monomial>) -> bool {
    texture.pattern == Pattern::Curvature && LookingAhead::of(formula).is_none()
}

#[derive(Default)]
pub(crate) struct Gatherers {
    /// Each with its tally, in the order of their textures.
    all: Vec<(usize, Gatherer)>,
    commonest: Option<Commonest>,
    favorite: Option<Favorite>,
    /// The one texture [has a memory](has_a_memory), in the tallies after its own.
    remembers: bool,
}

impl Gatherers {
    /// For as many `textures` as one pass takes, with both slopes of any that has one. `heights` are the offsets of one picture's height to the right and up.
    pub fn new(textures: &[Texture], formula: Option<&Monomial>, heights: Matrix) -> Self {
        let all: Option<Vec<_>> = textures.iter().map(|texture| Gatherer::new(texture, formula, heights)).collect();
        let Some(all) = all else { return Self { remembers: true, ..Self::default() } };
        let (commonest, slots) = Commonest::of(&all).unzip();
        let (favorite, own_slots) = Favorite::of(&all).unzip();
        let slots = slots.or(own_slots).unwrap_or_else(|| (0..all.len()).collect());
        Self { all: slots.into_iter().zip(all).collect(), commonest, favorite, remembers: false }
    }

    /// Those of them that are means, with the same tallies. `None` if there are none.
    pub(super) fn means(mut self) -> Option<Self> {
        self.all.retain(|(_, gatherer)| matches!(gatherer, Gatherer::Mean(_)));
        self.commonest = self.commonest.map(Commonest::means);
        self.favorite = None;
        (!self.all.is_empty()).then_some(self)
    }

    /// The tally of the texture with this `number`.
    pub fn slot_of(&self, number: usize) -> usize {
        self.all.get(number).map_or(0, |&(slot, _)| slot)
    }

    /// Takes a step into the `tallies`.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, tallies: &mut Tallies<S>, visit: &Visit<S>) {
        self.for_any_loop().gather_each(
            std::array::from_mut(tallies),
            #[inline(always)]
            |_| *visit,
        );
    }

    /// What a loop takes that is compiled only once.
    #[inline(always)]
    pub fn for_any_loop(&self) -> LookedUp<'_> {
        LookedUp { commonest: self.commonest, others: ByACall(self) }
    }

    /// Runs `hot_loop` with the quickest code for these textures. The loop is compiled once for each arm.
    ///
    /// Each arm has a type of its own. With one type and values that the compiler folds away, each copy of the loop would first get
    /// the code of all the others, and that alone took an eighth of the build.
    #[inline(always)]
    pub fn run_specialized(&self, hot_loop: impl GatheringLoop) {
        let is_alone = self.all.len() == 1;
        match (self.commonest, self.favorite) {
            (Some(Commonest { stripes: Some(Stripes::USUAL), .. }), _) if is_alone => hot_loop.run(UsualStripes),
            (Some(Commonest { axes: Some(axes), .. }), _) if is_alone => hot_loop.run(axes),
            (Some(commonest), _) => hot_loop.run(commonest),
            (None, Some(Favorite::Curvature(curvature))) => hot_loop.run(curvature),
            (None, Some(Favorite::Embossed(embossed))) => hot_loop.run(embossed),
            (None, None) => hot_loop.run(ByACall(self)),
        }
    }

    #[inline(never)]
    fn gather_by_a_call<S: Simd>(&self, vectors: &mut [(Tallies<S>, Visit<S>)]) {
        with_simd!(vectors[0].1.z.re.token(), {
            for (slot, gatherer) in &self.all {
                for (tallies, visit) in &mut *vectors {
                    gatherer.gather(&mut tallies[*slot..], visit);
                }
            }
            for ([tally, memory @ ..], visit) in vectors.iter_mut().filter(|_| self.remembers) {
                *tally += looking_back(memory, visit.z);
            }
        })
    }

    /// Turns the `tallies` of orbits that have escaped into the textures' values.
    #[inline(always)]
    pub fn finish<S: Simd>(&self, tallies: &mut Tallies<S>, last: &LastStep<S>) {
        let mut last_values = if self.remembers { *tallies } else { empty_tallies(last.steps.token()) };
        last_values[0] = splat(last.steps.token(), 0.0);
        self.gather(&mut last_values, &last.visit);
        for (slot, gatherer) in &self.all {
            tallies[*slot] = gatherer.finished(tallies[*slot], last_values[*slot], last);
        }
        if self.remembers {
            tallies[0] = last.mean(tallies[0], last_values[0]);
        }
    }
}

/// It gathers any textures, and is the slowest.
#[derive(Clone, Copy)]
struct ByACall<'a>(&'a Gatherers);

impl Gather for ByACall<'_> {
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        // By copies, so that the loop around this keeps its own in registers.
        let mut copies = [(tallies[0], visit(0)); N];
        for k in 1..N {
            copies[k] = (tallies[k], visit(k));
        }
        self.0.gather_by_a_call(&mut copies);
        for k in 0..N {
            tallies[k] = copies[k].0;
        }
    }
}

/// It looks up at each step whether the textures are the commonest, and otherwise makes a call.
#[derive(Clone, Copy)]
pub(crate) struct LookedUp<'a> {
    commonest: Option<Commonest>,
    others: ByACall<'a>,
}

impl Gather for LookedUp<'_> {
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        match &self.commonest {
            Some(commonest) => commonest.gather_each(tallies, visit),
            None => self.others.gather_each(tallies, visit),
        }
    }
}
