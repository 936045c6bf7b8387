//! What the machine can do, and what can become of a sample.

use crate::formula::program::Ending;
use crate::number::Wide;

/// What the machine computes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumberKind {
    /// f64.
    Double,
    /// Each has an exponent of its own, and takes about six times as long.
    Unlimited,
    /// Each has twice the digits of f64, and takes about eight times as long. It is for plain steps alone.
    DoubleDouble,
}

impl NumberKind {
    /// The f64s to a number.
    #[inline(always)]
    pub const fn parts(self) -> usize {
        if matches!(self, Self::Double) { 1 } else { 2 }
    }

    /// The most that an operation rounds away, as a share.
    pub fn rounding(self) -> f64 {
        if self == Self::DoubleDouble { 2f64.powi(-102) } else { f64::EPSILON / 2.0 }
    }
}

/// Why a sample leaves the steps that it is taking. In a register, 0 means that it goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fate {
    Escaped = 1,
    Converged,
    /// An argument was too large for any number, which counts as an escape.
    Beyond,
    /// The routine's halt has fired.
    Halted,
    Inside,
    /// It has reached the limit, and has readings to leave.
    Late,
    /// Its error may have changed its count, by more than a move of 1/256 pixel accounts for.
    Doubted,
    /// A value is not finite.
    Overflowed,
    /// It no longer needs a reference orbit.
    Released,
    Rebased,
    /// It may take a skip, or is too far from the reference for any within that skip's steps.
    Skipping,
    Stepping,
}

impl Fate {
    /// With 0.
    pub const COUNT: usize = Self::Stepping as usize + 1;

    #[inline(always)]
    pub fn of(ending: Ending) -> Self {
        match ending {
            Ending::Escapes => Self::Escaped,
            Ending::Converges => Self::Converged,
        }
    }
}

/// The values that whoever runs a step hands in beside those of the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StepInput {
    /// A sample's count is this plus its count column.
    Steps,
    /// A number for the place in the reference orbits that samples have jumped to.
    Place,
    /// A sample is released when a pixel has spread to this share of z.
    Release,
    /// It is rebased when it is this much nearer to the critical point than it has to be otherwise.
    Rebase,
    /// The count at which a sample is late.
    Limit,
    /// Only a sample whose footprint is above this can be doubted.
    Trusted,
    /// The error of the reference's own step.
    Floor,
}

pub(crate) type StepInputs = [Wide; StepInput::Floor as usize + 1];

/// An error is harmless while it is under this share of what a move of one pixel does. The promise is 1/256, and the rest is
/// room for the sums of parts that stand in for moduli.
pub(crate) const HARMLESS: f64 = 1.0 / 1024.0;
/// An error under this share of 1 + |z| grows as its derivative says.
pub(crate) const LINEAR: f64 = 1.0 / (1 << 20) as f64;

pub(crate) const MOST_INPUTS: usize = 7;

/// One instruction, on real inputs a, b, c and so on, with two constant factors k and l. A complex number takes two inputs.
///
/// The machine is bound by its stores, so a gate does all the arithmetic that it can for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GateKind {
    /// A column of the sample's row.
    Column(u16),
    One,
    StepInput(StepInput),
    /// Both parts of this value of the reference.
    Given(u32),
    /// k·a + l·b.
    Sum,
    /// The same for a complex a and b.
    Sums,
    /// k·(|a| + |b|)·c + l·d.
    Weigh,
    /// k·a·b + l·c.
    Bilinear,
    /// k·|a| + l·|b|.
    Size,
    /// k·a² + l·b².
    Norm,
    Least,
    Quotient,
    /// b where a is negative, and else c.
    Select,
    /// The same, but NaN where a is.
    Branch,
    Floor,
    /// The complex a·b.
    Product,
    /// The complex k·a·b + l·c.
    ProductSum,
    /// These two are complex. At zero they are NaN, unless k is 1, and then they are zero.
    Reciprocal,
    Log,
    /// Complex too.
    Root,
    LogOfOnePlus,
    Exp,
    ExpMinusOne,
    SinCos,
    SinhCosh,
    /// The complex k·a, moved away from both axes by about l·b. So an error that is added never cancels one that is there.
    Nudge,
    /// The fate c, or this one where k·a < l·b.
    Mark(Fate),
    /// The fate b, or this one where a is not finite.
    Undefined(Fate),
    /// The fate d, or doubt where the error b exceeds the size of the margin a, and is not harmless beside the footprint c.
    Doubt,
    /// A test of |w| against the radius l, whose square is k. Its inputs are w, two parts of its error, two of its footprint, and
    /// the fate so far. It gives the ending, doubt or an overflow; and |w|².
    Judge(Ending),
    /// The same from |w|² − l², the sizes of w, of its error and of its footprint, and the fate so far. It gives only a fate.
    JudgeByMargin(Ending),
}

impl GateKind {
    /// How many inputs it has, and how many outputs.
    pub fn shape(self) -> (usize, usize) {
        match self {
            Self::Column(_) | Self::One | Self::StepInput(_) => (0, 1),
            Self::Given(_) => (0, 2),
            Self::Exp | Self::ExpMinusOne | Self::Floor => (1, 1),
            Self::SinCos | Self::SinhCosh => (1, 2),
            Self::Sum | Self::Size | Self::Norm | Self::Least | Self::Quotient | Self::Undefined(_) => (2, 1),
            Self::Reciprocal | Self::Log | Self::Root | Self::LogOfOnePlus => (2, 2),
            Self::Bilinear | Self::Select | Self::Branch | Self::Mark(_) => (3, 1),
            Self::Nudge => (3, 2),
            Self::Doubt | Self::Weigh => (4, 1),
            Self::Product | Self::Sums => (4, 2),
            Self::ProductSum => (6, 2),
            Self::Judge(_) => (7, 2),
            Self::JudgeByMargin(_) => (5, 1),
        }
    }

    /// Those that it can give a sample.
    pub fn fates(self) -> Vec<Fate> {
        match self {
            Self::Mark(fate) | Self::Undefined(fate) => vec![fate],
            Self::Doubt => vec![Fate::Doubted],
            Self::Judge(ending) | Self::JudgeByMargin(ending) => {
                vec![Fate::of(ending), Fate::Doubted, Fate::Overflowed]
            }
            _ => vec![],
        }
    }
}
