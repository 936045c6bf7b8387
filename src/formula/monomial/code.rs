//! A step as a short list of operations, and the running of that list on any kind of number.
//!
//! There is one running value, which starts as z, and a few slots to keep others in. An [`Arithmetic`] says what each
//! operation does to its kind of number: vectors of f64, big numbers, differences from a reference orbit.

use super::expression::{Expression, FoldFunction};
use crate::number::{Complex, Point};

/// Slot 0 holds z. A product keeps its factor of higher degree in a slot while it works out one of at most half the
/// degree, so a degree of 64 takes six more, and a power one.
const SLOTS: usize = 8;

pub(crate) type Slots<Number, const N: usize> = [[Number; N]; SLOTS];

/// Of a complex number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Re,
    Im,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Opcode {
    Square,
    Cube,
    /// By the value in this slot.
    Multiply(u8),
    Store(u8),
    Load(u8),
    /// By this one of the step's constants.
    Scale(u16),
    Negate,
    Conjugate,
    AbsRe,
    AbsIm,
    Abs,
    /// Makes this part zero where it is nothing but rounding. See [`Monomial::exact_on_the_axis`](super::Monomial::exact_on_the_axis).
    Flush(Part),
    AddC,
    /// These two save an addition where there is a fused multiply-add.
    SquareAddC,
    CubeAddC,
}

pub(crate) struct Constant {
    pub exact: Point,
    pub rounded: Complex,
    /// Its place among the constants of its step.
    pub index: usize,
}

pub(crate) struct Code {
    pub operations: Vec<Opcode>,
    pub constants: Vec<Constant>,
    /// How many parts it takes the absolute value of, or flushes.
    pub folds: usize,
}

impl Code {
    /// f(z) + c for the f of `expression`, whose `flushed` part is flushed before c is added.
    pub(super) fn new(expression: &Expression, flushed: Option<Part>) -> Self {
        let mut code = Self { operations: vec![], constants: vec![], folds: 0 };
        code.add(expression, 1);
        code.operations.extend(flushed.map(Opcode::Flush));
        code.folds += usize::from(flushed.is_some());
        let reads_z =
            |operation: &Opcode| matches!(operation, Opcode::Load(0) | Opcode::Multiply(0) | Opcode::Flush(_));
        if code.operations.iter().any(reads_z) {
            code.operations.insert(0, Opcode::Store(0));
        }
        match code.operations.last_mut() {
            Some(last @ Opcode::Square) => *last = Opcode::SquareAddC,
            Some(last @ Opcode::Cube) => *last = Opcode::CubeAddC,
            _ => code.operations.push(Opcode::AddC),
        }
        code
    }

    /// Adds what turns the running value from z into `expression`, with the slots from `free` on.
    fn add(&mut self, expression: &Expression, free: u8) {
        match expression {
            Expression::Z => {}
            // |2xy| is 2|x||y|, which is the ship's own code.
            Expression::Call(FoldFunction::AbsIm, inner) if inner.as_power().1 == 2 => {
                self.add(&inner.as_power().0.clone().through(FoldFunction::Abs).raised(2), free);
            }
            Expression::Call(function, inner) => {
                self.add(inner, free);
                let (operation, folds) = match function {
                    FoldFunction::Minus => (Opcode::Negate, 0),
                    FoldFunction::Conj => (Opcode::Conjugate, 0),
                    FoldFunction::AbsRe => (Opcode::AbsRe, 1),
                    FoldFunction::AbsIm => (Opcode::AbsIm, 1),
                    FoldFunction::Abs => (Opcode::Abs, 2),
                };
                self.operations.push(operation);
                self.folds += folds;
            }
            Expression::Scaled(factor, inner) => {
                self.add(inner, free);
                let index = self.constants.len();
                self.operations.push(Opcode::Scale(index as u16));
                self.constants.push(Constant { exact: factor.clone(), rounded: factor.to_complex(), index });
            }
            Expression::Power(base, exponent) => {
                self.add(base, free);
                let chain = power_chain(*exponent, free);
                if chain.contains(&Opcode::Multiply(free)) {
                    self.operations.push(Opcode::Store(free));
                }
                self.operations.extend(chain);
            }
            Expression::Product(factors) => {
                let mut factors: Vec<_> = factors.iter().collect();
                factors.sort_by_key(|factor| std::cmp::Reverse(factor.degree()));
                self.add(factors[0], free);
                for &factor in &factors[1..] {
                    if *factor == Expression::Z {
                        self.operations.push(Opcode::Multiply(0));
                    } else {
                        self.operations.extend([Opcode::Store(free), Opcode::Load(0)]);
                        self.add(factor, free + 1);
                        self.operations.push(Opcode::Multiply(free));
                    }
                }
            }
        }
    }
}

/// Squares, cubes and products with the `base` slot that raise the running value to `exponent`.
fn power_chain(exponent: u32, base: u8) -> Vec<Opcode> {
    let (earlier, last) = match exponent {
        1 => return vec![],
        _ if exponent.is_multiple_of(2) => (exponent / 2, Opcode::Square),
        _ if exponent.is_multiple_of(3) => (exponent / 3, Opcode::Cube),
        _ => (exponent - 1, Opcode::Multiply(base)),
    };
    [power_chain(earlier, base), vec![last]].concat()
}

/// The operations on one kind of number. Each changes `z` in place. The arithmetic holds c.
pub(crate) trait Arithmetic {
    type Number: Clone;

    fn square(&mut self, z: &mut Self::Number);
    fn multiply(&mut self, z: &mut Self::Number, other: &Self::Number);
    fn scale(&mut self, z: &mut Self::Number, factor: &Constant);
    fn negate(&mut self, z: &mut Self::Number);
    fn conjugate(&mut self, z: &mut Self::Number);
    fn abs_re(&mut self, z: &mut Self::Number);
    fn abs_im(&mut self, z: &mut Self::Number);
    fn add_c(&mut self, z: &mut Self::Number);

    /// `w` is f(`z`). In exact arithmetic this changes nothing.
    #[inline(always)]
    fn flush(&mut self, _w: &mut Self::Number, _z: &Self::Number, _part: Part) {}

    /// Is told the place of each operation in its step, before that runs.
    #[inline(always)]
    fn move_to(&mut self, _position: usize) {}

    #[inline(always)]
    fn assign(target: &mut Self::Number, value: &Self::Number) {
        target.clone_from(value);
    }

    #[inline(always)]
    fn cube(&mut self, z: &mut Self::Number) {
        let base = z.clone();
        self.square(z);
        self.multiply(z, &base);
    }

    #[inline(always)]
    fn abs(&mut self, z: &mut Self::Number) {
        self.abs_re(z);
        self.abs_im(z);
    }

    #[inline(always)]
    fn square_add_c(&mut self, z: &mut Self::Number) {
        self.square(z);
        self.add_c(z);
    }

    #[inline(always)]
    fn cube_add_c(&mut self, z: &mut Self::Number) {
        self.cube(z);
        self.add_c(z);
    }
}

/// `N` numbers that go through a step together, so that each operation is looked up once for all.
pub(crate) struct Operands<'a, A: Arithmetic, const N: usize> {
    pub arithmetics: &'a mut [A; N],
    pub values: &'a mut [A::Number; N],
    pub slots: &'a mut Slots<A::Number, N>,
}

impl<A: Arithmetic, const N: usize> Operands<'_, A, N> {
    #[inline(always)]
    fn execute(&mut self, code: &Code, position: usize, operation: Opcode) {
        macro_rules! each {
            (|$k:ident, $arithmetic:ident, $z:ident| $body:expr) => {
                for $k in 0..N {
                    let $arithmetic = &mut self.arithmetics[$k];
                    let $z = &mut self.values[$k];
                    $arithmetic.move_to(position);
                    $body;
                }
            };
        }
        match operation {
            Opcode::Square => each!(|k, arithmetic, z| arithmetic.square(z)),
            Opcode::Cube => each!(|k, arithmetic, z| arithmetic.cube(z)),
            Opcode::Multiply(slot) => {
                each!(|k, arithmetic, z| arithmetic.multiply(z, &self.slots[slot as usize][k]))
            }
            Opcode::Store(slot) => each!(|k, arithmetic, z| A::assign(&mut self.slots[slot as usize][k], z)),
            Opcode::Load(slot) => each!(|k, arithmetic, z| A::assign(z, &self.slots[slot as usize][k])),
            Opcode::Scale(index) => each!(|k, arithmetic, z| arithmetic.scale(z, &code.constants[index as usize])),
            Opcode::Negate => each!(|k, arithmetic, z| arithmetic.negate(z)),
            Opcode::Conjugate => each!(|k, arithmetic, z| arithmetic.conjugate(z)),
            Opcode::AbsRe => each!(|k, arithmetic, z| arithmetic.abs_re(z)),
            Opcode::AbsIm => each!(|k, arithmetic, z| arithmetic.abs_im(z)),
            Opcode::Abs => each!(|k, arithmetic, z| arithmetic.abs(z)),
            Opcode::Flush(part) => {
                // Few formulas have it. Without the hint, all that are interpreted keep their values on the stack for it.
                std::hint::cold_path();
                each!(|k, arithmetic, z| arithmetic.flush(z, &self.slots[0][k], part))
            }
            Opcode::AddC => each!(|k, arithmetic, z| arithmetic.add_c(z)),
            Opcode::SquareAddC => each!(|k, arithmetic, z| arithmetic.square_add_c(z)),
            Opcode::CubeAddC => each!(|k, arithmetic, z| arithmetic.cube_add_c(z)),
        }
    }
}

/// A way of running a step's code. All give the same result, to the last bit.
pub(crate) trait Evaluator {
    const IS_COMPILED: bool;

    fn run<A: Arithmetic, const N: usize>(code: &Code, operands: Operands<A, N>);
}

/// Runs any code, by looking up each operation.
pub(crate) struct Interpreted;

impl Evaluator for Interpreted {
    const IS_COMPILED: bool = false;

    #[inline(always)]
    fn run<A: Arithmetic, const N: usize>(code: &Code, mut operands: Operands<A, N>) {
        for (position, &operation) in code.operations.iter().enumerate() {
            operands.execute(code, position, operation);
        }
    }
}

impl Code {
    /// One step of one number.
    #[inline(always)]
    pub fn apply<A: Arithmetic<Number: Default>>(&self, arithmetic: &mut A, z: &mut A::Number) {
        self.apply_by::<Interpreted, A>(arithmetic, z);
    }

    /// The same by an evaluator that suits this code.
    #[inline(always)]
    pub fn apply_by<E: Evaluator, A: Arithmetic<Number: Default>>(&self, arithmetic: &mut A, z: &mut A::Number) {
        let arithmetics = std::array::from_mut(arithmetic);
        let values = std::array::from_mut(z);
        E::run(self, Operands { arithmetics, values, slots: &mut Default::default() });
    }
}

/// Work that is compiled for each [`Evaluator`].
pub(crate) trait WithEvaluator {
    type Output;

    fn run<E: Evaluator>(self) -> Self::Output;
}

/// An evaluator that calls these methods of the [`Arithmetic`], one for each operation.
///
/// It does not hand its operations to [`Operands::execute`]. The compiler would copy the whole interpreter for each before it folded
/// all but one arm away, and those copies would nearly double the code that it has to optimise.
macro_rules! evaluator {
    ($name:ident = $($method:ident),+) => {
        pub(crate) struct $name;

        impl Evaluator for $name {
            const IS_COMPILED: bool = true;

            #[inline(always)]
            fn run<A: Arithmetic, const N: usize>(_: &Code, operands: Operands<A, N>) {
                // One number at a time, which takes the fewest registers.
                for k in 0..N {
                    let mut positions = 0..;
                    $(
                        operands.arithmetics[k].move_to(positions.next().unwrap_or_default());
                        operands.arithmetics[k].$method(&mut operands.values[k]);
                    )+
                }
            }
        }
    };
}

// It has kernels of its own, and so is not among those that any kernel may choose.
evaluator!(Mandelbrot = square_add_c);

macro_rules! compiled {
    ($($name:ident runs [$($operation:ident),+] by $($method:ident),+;)*) => {
        $(evaluator!($name = $($method),+);)*

        $(impl $name {
            /// Whether it is every step of `formula`.
            #[inline(always)]
            pub fn runs(formula: &super::Monomial) -> bool {
                matches!(formula.steps(), [step] if matches!(step.code.operations[..], [$(Opcode::$operation),+]))
            }
        })*

        impl super::Monomial {
            /// Does `work` with the fastest evaluator that runs every step.
            #[inline(always)]
            pub fn with_evaluator<W: WithEvaluator>(&self, work: W) -> W::Output {
                $(if $name::runs(self) {
                    return work.run::<$name>();
                })*
                work.run::<Interpreted>()
            }
        }
    };
}

// The named formulas at powers 2 and 3. At higher powers the arithmetic hides the cost of looking it up.
compiled! {
    BurningShip runs [Abs, SquareAddC] by abs, square_add_c;
    Tricorn runs [Conjugate, SquareAddC] by conjugate, square_add_c;
    Celtic runs [Square, AbsRe, AddC] by square, abs_re, add_c;
    Buffalo runs [Square, Abs, AddC] by square, abs, add_c;
    Perpendicular runs [AbsRe, Conjugate, SquareAddC] by abs_re, conjugate, square_add_c;
    CubicMandelbrot runs [CubeAddC] by cube_add_c;
    CubicBurningShip runs [Abs, CubeAddC] by abs, cube_add_c;
    CubicTricorn runs [Conjugate, CubeAddC] by conjugate, cube_add_c;
    CubicCeltic runs [Cube, AbsRe, AddC] by cube, abs_re, add_c;
    CubicBuffalo runs [Cube, Abs, AddC] by cube, abs, add_c;
    CubicPerpendicular runs [AbsRe, Conjugate, CubeAddC] by abs_re, conjugate, cube_add_c;
}
