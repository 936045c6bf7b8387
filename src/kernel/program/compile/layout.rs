//! Where in a sample's row each thing is.

use crate::formula::program::{Ending, Program};
use crate::kernel::channels::{Channel, Channels, TALLIES};
use crate::kernel::program::machine::OFFSET;

/// A complex number that a sample has for each variable.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    /// The variable itself, or its difference from the reference.
    Value,
    /// Its derivative by a move of one pixel along this axis. With a complex derivative, there is only the first.
    Tangent(usize),
    /// An estimate of its error, which is carried as a derivative is.
    Error,
    /// Its derivative by the saved state.
    Probe,
    /// Its value at an earlier step, to which a cycle returns.
    Saved,
}

/// A real number that the search for a cycle keeps.
#[derive(Clone, Copy)]
pub(crate) enum WatchColumn {
    /// The count and the place at which the state was saved, and the count from which it is due to be saved again.
    Count,
    Place,
    Due,
    /// The steps to the first near return, and the square of the multiplier over those. Zero before there is one.
    Period,
    Multiplier,
}

/// A real number that is kept for the readings.
#[derive(Clone, Copy)]
pub(crate) enum ReadingColumn {
    Closest,
    ClosestStep,
    First,
    Near,
    Path,
    Crossing,
    Trail,
    /// The z before, and the slope of z(1).
    EarlierX,
    EarlierY,
    FirstSlope,
}

impl ReadingColumn {
    const COUNT: usize = Self::FirstSlope as usize + 1;
    /// Those that are a channel's value.
    pub const READ: [(Self, Channel); 7] = [
        (Self::Closest, Channel::Closest),
        (Self::ClosestStep, Channel::ClosestStep),
        (Self::First, Channel::First),
        (Self::Near, Channel::Near),
        (Self::Path, Channel::Path),
        (Self::Crossing, Channel::Crossing),
        (Self::Trail, Channel::Trail),
    ];
}

/// A row of state has the columns that every row has; the tallies; the *gauge* of each test, which is the square of what it
/// last measured; the readings; the quantities; and what the watch keeps. Rows that are not watched for cycles end before the probes.
#[derive(Clone, Copy)]
pub(crate) struct RowLayout {
    pub variables: usize,
    pub axes: usize,
    pub tallies: usize,
    pub tests: usize,
    /// Those that are asked for.
    pub readings: Channels,
}

impl RowLayout {
    pub const TALLIES: usize = OFFSET + 2;

    pub fn new(program: &Program, channels: Channels) -> Self {
        Self {
            variables: program.variables(),
            axes: if program.is_analytic { 1 } else { 2 },
            tallies: if channels.need_every_step() { TALLIES } else { 0 },
            tests: program.steps[0].tests.len(),
            readings: channels.readings(),
        }
    }

    pub fn gauge(self, ending: Ending) -> usize {
        Self::TALLIES + self.tallies + ending as usize
    }

    /// Whether there is any reading that needs each step to be taken, up to the limit. The last z does not.
    pub fn reads_each_step(self) -> bool {
        !Channels::LAST.covers(self.readings)
    }

    /// How many columns the readings have.
    pub fn notes(self) -> usize {
        if self.reads_each_step() { ReadingColumn::COUNT } else { 0 }
    }

    pub fn note(self, note: ReadingColumn) -> usize {
        Self::TALLIES + self.tallies + self.tests + note as usize
    }

    pub fn endings(self) -> impl Iterator<Item = Ending> {
        [Ending::Escapes, Ending::Converges].into_iter().take(self.tests)
    }

    /// Its number as a variable of a graph. The values have their own.
    pub fn number(self, quantity: Quantity, variable: usize) -> usize {
        let group = match quantity {
            Quantity::Value => 0,
            Quantity::Tangent(axis) => 1 + axis,
            Quantity::Error => 1 + self.axes,
            Quantity::Probe => 2 + self.axes,
            Quantity::Saved => 3 + self.axes,
        };
        group * self.variables + variable
    }

    /// The first of the two columns of the graph's variable with this `number`.
    pub fn column_of(self, number: usize) -> usize {
        Self::TALLIES + self.tallies + self.tests + self.notes() + 2 * number
    }

    pub fn column(self, quantity: Quantity, variable: usize) -> usize {
        self.column_of(self.number(quantity, variable))
    }

    pub fn watch(self, watch: WatchColumn) -> usize {
        self.column(Quantity::Saved, self.variables) + watch as usize
    }

    /// The columns of a row that is not watched.
    pub fn narrow(self) -> usize {
        self.column(Quantity::Probe, 0)
    }

    pub fn full(self) -> usize {
        self.watch(WatchColumn::Multiplier) + 1
    }

    /// The columns of a row that has ended, if more than its counts are wanted.
    pub fn ended(self) -> usize {
        ended::TANGENTS + 2 * self.axes + self.tallies + self.notes()
    }

    /// Those of a row that is inside.
    pub fn inside(self) -> usize {
        inside::NOTES + self.notes()
    }
}

/// The row of an orbit that has ended. The tallies follow its tangents, and the notes follow those.
pub(crate) mod ended {
    /// That of the test which has fired, at the last step and at the one before.
    pub const GAUGE: usize = 2;
    pub const EARLIER_GAUGE: usize = 3;
    /// A row for the counts alone ends here.
    pub const OFFSET: usize = 4;
    pub const Z: usize = 6;
    /// The test's subject, and its derivatives.
    pub const SUBJECT: usize = 8;
    pub const TANGENTS: usize = 10;
}

/// The row of an orbit that is inside.
pub(crate) mod inside {
    pub const PERIOD: usize = 2;
    pub const MULTIPLIER_SQUARED: usize = 3;
    /// Only a row that is late has this.
    pub const Z: usize = 4;
    pub const NOTES: usize = 6;
}
