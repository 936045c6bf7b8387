//! The f of one step, as a tree.

use std::fmt::{self, Display};

use crate::number::{BigComplex, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FoldFunction {
    /// −w.
    Minus,
    /// Re w − i·Im w.
    Conj,
    /// |Re w| + i·Im w.
    AbsRe,
    /// Re w + i·|Im w|.
    AbsIm,
    /// |Re w| + i·|Im w|.
    Abs,
}

impl FoldFunction {
    /// Those that are called by name.
    pub(super) const NAMES: [(&str, Self); 4] =
        [("abs", Self::Abs), ("absre", Self::AbsRe), ("absim", Self::AbsIm), ("conj", Self::Conj)];
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Z,
    Call(FoldFunction, Box<Expression>),
    /// The exponent is 2 or more.
    Power(Box<Expression>, u32),
    /// Two or more factors.
    Product(Vec<Expression>),
    /// A constant factor.
    Scaled(Point, Box<Expression>),
}

/// What any run of [`FoldFunction`]s comes to: each part is folded or not, and after that negated or not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Folding {
    pub abs_re: bool,
    pub abs_im: bool,
    pub negates_re: bool,
    pub negates_im: bool,
}

impl Folding {
    /// This, and after it `function`.
    fn then(self, function: FoldFunction) -> Self {
        match function {
            FoldFunction::Minus => Self { negates_re: !self.negates_re, negates_im: !self.negates_im, ..self },
            FoldFunction::Conj => Self { negates_im: !self.negates_im, ..self },
            FoldFunction::AbsRe => Self { abs_re: true, negates_re: false, ..self },
            FoldFunction::AbsIm => Self { abs_im: true, negates_im: false, ..self },
            FoldFunction::Abs => self.then(FoldFunction::AbsRe).then(FoldFunction::AbsIm),
        }
    }

    /// The fewest functions that come to this, innermost first.
    fn functions(self) -> impl Iterator<Item = FoldFunction> {
        let all = [
            (FoldFunction::Abs, self.abs_re && self.abs_im),
            (FoldFunction::AbsRe, self.abs_re && !self.abs_im),
            (FoldFunction::AbsIm, self.abs_im && !self.abs_re),
            (FoldFunction::Conj, self.negates_re != self.negates_im),
            (FoldFunction::Minus, self.negates_re),
        ];
        all.into_iter().filter_map(|(function, is_needed)| is_needed.then_some(function))
    }
}

/// These keep the tree in one form, as far as is simple. So a typed twin of a named formula runs the same code, and is
/// exported as the same type.
impl Expression {
    /// `function` of this.
    pub fn through(self, function: FoldFunction) -> Self {
        let (inner, folding) = self.as_folded();
        let mut folding = folding.then(function);
        let mut inner = inner.clone();
        // conj(wⁿ) = conj(w)ⁿ.
        if let Self::Power(base, exponent) = &inner
            && folding.functions().next() == Some(FoldFunction::Conj)
        {
            inner = base.clone().through(FoldFunction::Conj).raised(*exponent);
            folding = folding.then(FoldFunction::Conj);
        }
        folding.functions().fold(inner, |inner, function| Self::Call(function, Box::new(inner)))
    }

    pub fn folded(self, folding: Folding) -> Self {
        folding.functions().fold(self, Self::through)
    }

    /// What is inside the outer functions, and what those come to.
    pub fn as_folded(&self) -> (&Self, Folding) {
        let Self::Call(function, argument) = self else { return (self, Folding::default()) };
        let (inner, folding) = argument.as_folded();
        (inner, folding.then(*function))
    }

    /// To a power of 1 or more.
    pub fn raised(self, exponent: u32) -> Self {
        match self {
            _ if exponent == 1 => self,
            Self::Power(base, inner) => base.raised(inner.saturating_mul(exponent)),
            Self::Call(FoldFunction::Minus, base) if exponent.is_multiple_of(2) => base.raised(exponent),
            base => Self::Power(Box::new(base), exponent),
        }
    }

    /// Powers of one base become one power.
    pub fn times(self, other: Self) -> Self {
        let (base, exponent) = self.as_power();
        let (other_base, other_exponent) = other.as_power();
        if base == other_base {
            return base.clone().raised(exponent.saturating_add(other_exponent));
        }
        match self {
            Self::Product(factors) => Self::Product(factors.into_iter().chain([other]).collect()),
            _ => Self::Product(vec![self, other]),
        }
    }

    pub fn scaled(self, factor: Point) -> Self {
        if factor == Point::real(1) {
            self
        } else if factor == Point::real(-1) {
            self.through(FoldFunction::Minus)
        } else {
            Self::Scaled(factor, Box::new(self))
        }
    }

    /// Its outer constant factor, and the rest.
    pub(super) fn without_factor(&self) -> (Point, &Self) {
        let (outer, inner) = match self {
            Self::Scaled(factor, inner) => (factor.clone(), inner),
            Self::Call(FoldFunction::Minus, inner) => (Point::real(-1), inner),
            _ => return (Point::real(1), self),
        };
        let (factor, rest) = inner.without_factor();
        (&outer * &factor, rest)
    }

    /// The base and the exponent, which is 1 for what is no power.
    pub fn as_power(&self) -> (&Self, u32) {
        if let Self::Power(base, exponent) = self { (base, *exponent) } else { (self, 1) }
    }

    pub fn degree(&self) -> u32 {
        match self {
            Self::Z => 1,
            Self::Call(_, inner) | Self::Scaled(_, inner) => inner.degree(),
            Self::Power(base, exponent) => base.degree().saturating_mul(*exponent),
            Self::Product(factors) => factors.iter().map(Self::degree).fold(0, u32::saturating_add),
        }
    }

    /// Whether it reverses angles or keeps them. `None` if it does neither everywhere.
    pub fn is_mirrored(&self) -> Option<bool> {
        match self {
            Self::Z => Some(false),
            Self::Call(FoldFunction::Conj, inner) => inner.is_mirrored().map(|is_mirrored| !is_mirrored),
            Self::Call(FoldFunction::Minus, inner) | Self::Power(inner, _) | Self::Scaled(_, inner) => {
                inner.is_mirrored()
            }
            Self::Call(..) => None,
            Self::Product(factors) => {
                factors.iter().map(Self::is_mirrored).reduce(|a, b| a.filter(|_| a == b)).flatten()
            }
        }
    }

    /// Whether it may take an area onto a line, as a product of a mirrored factor and a plain one does.
    pub fn may_flatten(&self) -> bool {
        match self {
            Self::Z => false,
            Self::Call(_, inner) | Self::Power(inner, _) | Self::Scaled(_, inner) => inner.may_flatten(),
            Self::Product(_) => self.is_mirrored().is_none(),
        }
    }

    /// Its value at z = 1, to so many `bits`, where it has no fold or mirror.
    pub fn exact_factor(&self, bits: usize) -> BigComplex {
        let one = BigComplex::whole(1, bits);
        let product = |so_far: BigComplex, factor: BigComplex| &so_far * &factor;
        match self {
            Self::Z => one,
            Self::Call(FoldFunction::Minus, inner) => product(BigComplex::whole(-1, bits), inner.exact_factor(bits)),
            Self::Call(_, inner) => inner.exact_factor(bits),
            Self::Scaled(factor, inner) => product(BigComplex::from_point(factor, bits), inner.exact_factor(bits)),
            Self::Power(base, exponent) => {
                std::iter::repeat_n(base.exact_factor(bits), *exponent as usize).fold(one, product)
            }
            Self::Product(factors) => factors.iter().map(|factor| factor.exact_factor(bits)).fold(one, product),
        }
    }

    /// Its modulus at |z| = 1.
    pub fn gain(&self) -> f64 {
        match self {
            Self::Z => 1.0,
            Self::Call(_, inner) => inner.gain(),
            Self::Scaled(factor, inner) => factor.to_complex().norm_sqr().sqrt() * inner.gain(),
            Self::Power(base, exponent) => base.gain().powi(*exponent as i32),
            Self::Product(factors) => factors.iter().map(Self::gain).product(),
        }
    }
}

/// As text that reads back as the same function.
impl Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let as_factor = |factor: &Self| match factor {
            Self::Call(FoldFunction::Minus, _) | Self::Product(_) | Self::Scaled(..) => format!("({factor})"),
            _ => factor.to_string(),
        };
        match self {
            Self::Z => f.write_str("z"),
            Self::Call(function, inner) => match FoldFunction::NAMES.iter().find(|(_, named)| named == function) {
                Some((name, _)) => write!(f, "{name}({inner})"),
                None => write!(f, "-{}", as_factor(inner)),
            },
            Self::Power(base, exponent) => write!(f, "{}^{exponent}", as_factor(base)),
            Self::Product(factors) => f.write_str(&factors.iter().map(as_factor).collect::<Vec<_>>().join("*")),
            Self::Scaled(Point { re, im }, inner) => {
                let sign = if (-im).is_positive() { "" } else { "+" };
                write!(f, "({re}{sign}{im}i)*{}", as_factor(inner))
            }
        }
    }
}
