//! What tells one kind of composite engine from another.

use crate::kernel::channels::Channels;
use crate::kernel::engine::{Engine, Problem};
use crate::kernel::field::{Field, Samples};
use crate::system::control::Control;
use crate::system::error::Result;

pub(super) trait Combination: Send + Sync {
    /// As [`Engine::evaluate`], by the `parts`.
    fn evaluate(&self, parts: &[Box<dyn Engine>], request: FieldRequest, field: &mut Field) -> Result<()>;

    /// What the other parts are to be prepared for.
    fn limit_of_the_others(&self, first: &dyn Engine) -> u64 {
        first.limit()
    }
}

/// A combination, and the problems of its parts.
pub(super) type Division = (Box<dyn Combination>, Vec<Problem>);

#[derive(Clone, Copy)]
pub(super) struct FieldRequest<'a> {
    pub samples: &'a Samples,
    pub channels: Channels,
    pub limit: u64,
    pub control: &'a Control,
}

impl FieldRequest<'_> {
    pub fn fill(self, field: &mut Field, part: &dyn Engine) -> Result<()> {
        part.evaluate(self.samples, self.channels, self.limit, field, self.control)
    }

    pub fn answer(self, part: &dyn Engine) -> Result<Field> {
        let mut field = Field::default();
        self.fill(&mut field, part).map(|()| field)
    }
}
