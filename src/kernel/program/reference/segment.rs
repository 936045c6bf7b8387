//! A run of a reference's steps, with all that samples need to follow them.

use std::ops::Range;

use super::linear::Linear;
use crate::kernel::program::compile::StepShape;
use crate::kernel::program::compile::layout::RowLayout;
use crate::number::{Wide, WideComplex};

/// The steps at the bottom of the tree of skips.
const LEAF: usize = 4;

pub(crate) struct Segment {
    /// The number of its first step.
    pub first: u64,
    pub steps: Vec<RecordedStep>,
    /// Those of the steps, and then those of the skips.
    pub values: Vec<WideComplex>,
    /// A binary tree over the steps, with each span before its halves. It is empty where no sample could skip.
    pub spans: Vec<Span>,
    /// If the reference has no more after these.
    pub end: Option<ReferenceEnd>,
}

#[derive(Clone)]
pub(crate) struct RecordedStep {
    pub shape: StepShape,
    pub values: Range<usize>,
    /// A bound on what the big numbers have rounded away.
    pub floor: Wide,
    /// The squares of what its tests have measured.
    pub gauges: [Wide; 2],
}

#[derive(Clone)]
pub(crate) struct Span {
    /// Counted from the segment's first.
    pub steps: Range<usize>,
    /// Laid out as `SkipSlots` says. With no skip of its own, it has only the radii.
    pub values: Range<usize>,
    /// The place of its second half, or zero if it has none.
    pub second: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ReferenceEnd {
    /// A test has fired at the last step.
    Stopped,
    /// The next step is at a pole, or overflows.
    Undefined,
    /// The state is again what it was before the segment with this place.
    Loops(usize),
}

impl Segment {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.steps[..]) + size_of_val(&self.spans[..])
    }

    /// Adds the tree, from the `linear` map of each step.
    pub(super) fn add_skips(&mut self, linear: &[Linear], layout: RowLayout, extent: Wide) {
        if linear.iter().any(|step| step.radius != Wide::ZERO) {
            self.add_span(0..linear.len(), linear, layout, extent);
        }
    }

    /// Returns its skip, and the greatest radius of any within it.
    fn add_span(
        &mut self,
        steps: Range<usize>,
        linear: &[Linear],
        layout: RowLayout,
        extent: Wide,
    ) -> (Option<Linear>, Wide) {
        let place = self.spans.len();
        self.spans.push(Span { steps: steps.clone(), values: 0..0, second: 0 });
        let (skip, greatest) = if steps.len() <= LEAF {
            let mut all = linear[steps.clone()].iter();
            (all.next().and_then(|first| all.try_fold(first.clone(), |run, step| run.then(step, extent))), Wide::ZERO)
        } else {
            let middle = steps.start + steps.len() / 2;
            let (earlier, one) = self.add_span(steps.start..middle, linear, layout, extent);
            self.spans[place].second = self.spans.len();
            let (later, other) = self.add_span(middle..steps.end, linear, layout, extent);
            (earlier.zip(later).and_then(|(earlier, later)| earlier.then(&later, extent)), one.max(other))
        };
        let radius = skip.as_ref().map_or(Wide::ZERO, |skip| skip.radius);
        let greatest = greatest.max(radius);
        let first = self.values.len();
        self.values.extend([radius, greatest].map(WideComplex::from));
        if let Some(skip) = &skip {
            let gauges = &self.steps[steps.end - 1].gauges[..layout.tests];
            let tallies = skip.tallies[..layout.tallies].iter().map(|&tally| tally.into());
            self.values.extend(skip.errors.iter().chain(gauges).copied().chain(tallies).map(WideComplex::from));
            self.values.extend(skip.entries.as_flattened());
        }
        self.spans[place].values = first..self.values.len();
        (skip, greatest)
    }
}
