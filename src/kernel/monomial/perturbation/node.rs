//! A node of the tree of skips, but for the skip itself.

use std::ops::Range;

/// In steps.
pub(super) const LONGEST_LEAF: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct TreeNode {
    /// log₂ of the largest |δ| that its skip is good for.
    pub reach: f32,
    /// log₂ of the least |Z| of its steps, or a little less.
    pub least_size: f32,
    pub parts: NodeParts,
}

/// What to do with a difference that is too large for a node's skip.
#[derive(Clone, Copy)]
pub(crate) enum NodeParts {
    /// The next node, then the one that is `second` nodes after this. They have so many `steps` together.
    Halves { second: u32, steps: usize },
    /// Take these steps in f64.
    Steps(Leaf),
    /// Take this step with the wide exponent.
    WideStep { index: usize },
}

/// A few dozen steps, none of them a wide step. It is packed, since a long orbit has millions.
#[derive(Clone, Copy)]
pub(crate) struct Leaf {
    start: usize,
    len: u8,
    untested_reach: f32,
    /// `i16::MIN` if no δ is.
    too_small: i16,
}

impl TreeNode {
    pub const EMPTY: Self = Self { reach: f32::NEG_INFINITY, least_size: 0.0, parts: NodeParts::WideStep { index: 0 } };

    pub fn steps(&self) -> usize {
        match self.parts {
            NodeParts::Halves { steps, .. } => steps,
            NodeParts::Steps(leaf) => leaf.steps().len(),
            NodeParts::WideStep { .. } => 1,
        }
    }
}

impl Leaf {
    pub fn new(start: usize, len: usize, untested_reach: f64, too_small: f64) -> Self {
        Self { start, len: len as u8, untested_reach: untested_reach as f32, too_small: too_small as i16 }
    }

    pub fn steps(self) -> Range<usize> {
        self.start..self.start + usize::from(self.len)
    }

    /// log₂ of the largest |δ| that can neither escape nor come near zero on the way. Without those tests, the
    /// steps cost half as much.
    pub fn untested_reach(self) -> f64 {
        self.untested_reach.into()
    }

    /// log₂ of the largest |δ| that f64 might lose on the way, if any such can get here.
    pub fn too_small_for_f64(self) -> Option<f64> {
        (self.too_small > i16::MIN).then_some(self.too_small.into())
    }
}
