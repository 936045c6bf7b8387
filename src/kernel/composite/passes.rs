//! More textures than an orbit has tallies for. The orbits are then iterated again for each few.

use super::combination::{Combination, Division, FieldRequest};
use crate::kernel::channels::texture::{Texture, TexturePart};
use crate::kernel::channels::{Channels, TALLIES, has_a_memory};
use crate::kernel::engine::{Engine, Problem, Shortcuts};
use crate::kernel::field::Field;
use crate::system::error::Result;

struct Passes;

pub(super) fn divide(problem: &Problem) -> Division {
    let textures = problem.textures.iter().cloned();
    let (remembering, others): (Vec<_>, Vec<_>) =
        textures.partition(|texture| has_a_memory(texture, problem.formula.monomial()));
    let every_step = Problem { shortcuts: Shortcuts { skips: false, ..problem.shortcuts }, ..problem.clone() };
    let mut passes: Vec<Vec<Texture>> = vec![];
    // The two slopes of a pattern are gathered together.
    for textures in others.chunk_by(|_, next| next.part == TexturePart::SlopeDown) {
        match passes.iter_mut().find(|pass| pass.len() + textures.len() <= TALLIES) {
            Some(pass) => pass.extend_from_slice(textures),
            None => passes.push(textures.to_vec()),
        }
    }
    let usual = passes.into_iter().map(|textures| problem.clone().with_textures(textures));
    let slow = remembering.into_iter().map(|texture| every_step.clone().with_textures(vec![texture]));
    let mut problems: Vec<_> = usual.chain(slow).collect();
    problems[1..].iter_mut().for_each(|problem| problem.channels = Channels::TEXTURES);
    (Box::new(Passes), problems)
}

impl Combination for Passes {
    fn evaluate(&self, parts: &[Box<dyn Engine>], request: FieldRequest, field: &mut Field) -> Result<()> {
        request.fill(field, &*parts[0])?;
        for part in parts[1..].iter().filter(|_| request.channels.need_every_step()) {
            field.textures.extend(FieldRequest { channels: Channels::TEXTURES, ..request }.answer(&**part)?.textures);
        }
        Ok(())
    }
}
