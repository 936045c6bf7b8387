//! What each gate does, over all the vectors of a block.

use fearless_simd::prelude::*;

use super::code::MachineInstruction;
use super::functions;
use super::gate::{Fate, GateKind, HARMLESS, LINEAR, NumberKind, StepInput, StepInputs};
use super::number::Number;
use super::registers::Registers;
use crate::formula::program::Ending;
use crate::kernel::lanes::{Mask, splat};
use crate::number::{Wide, WideComplex};

/// What is the same for every sample at one step.
#[derive(Clone, Copy)]
pub(crate) struct Uniforms<'a> {
    pub inputs: StepInputs,
    /// The reference's values.
    pub given: &'a [WideComplex],
}

/// In f64 it is infinite, so that all that is finite is below it.
const HUGE: Wide = Wide { mantissa: 1.0, exponent: 1 << 38 };

#[inline(always)]
pub(super) fn execute<S: Simd, N: Number<S>>(
    simd: S,
    registers: &mut Registers,
    instruction: &MachineInstruction,
    uniforms: &Uniforms,
) {
    let k = factor::<S, N>(simd, instruction, 0);
    let l = factor::<S, N>(simd, instruction, 1);
    macro_rules! constant {
        ($value:expr) => {
            N::of(splat(simd, $value))
        };
    }
    macro_rules! each {
        (|[$($input:ident),*]| $outputs:expr) => {{
            let [$($input,)* ..] = instruction.inputs;
            $(let $input = registers.home::<S, N>($input);)*
            let homes = [registers.home::<S, N>(instruction.outputs[0]), registers.home::<S, N>(instruction.outputs[1])];
            for vector in registers.vectors::<S>() {
                $(let $input: N = registers.load(simd, $input, vector);)*
                let outputs = $outputs;
                registers.store(homes[0], vector, outputs[0]);
                if outputs.len() == 2 {
                    registers.store(homes[1], vector, outputs[outputs.len() - 1]);
                }
            }
        }};
    }
    match instruction.kind {
        GateKind::Column(_) => {}
        GateKind::One => each!(|[]| [constant!(1.0)]),
        GateKind::StepInput(input) => {
            let value = N::splat(simd, uniforms.inputs[input as usize]);
            each!(|[]| [value]);
        }
        GateKind::Given(slot) => {
            let value = uniforms.given[slot as usize];
            let parts = [N::splat(simd, value.re()), N::splat(simd, value.im())];
            each!(|[]| parts);
        }
        GateKind::Sum => each!(|[a, b]| [k.mul_add(a, l * b)]),
        GateKind::Sums => each!(|[x, y, u, v]| [k.mul_add(x, l * u), k.mul_add(y, l * v)]),
        GateKind::Weigh => each!(|[re, im, b, c]| [(k * b).mul_add(re.abs() + im.abs(), l * c)]),
        GateKind::Bilinear => each!(|[a, b, c]| [(k * a).mul_add(b, l * c)]),
        GateKind::Size => each!(|[a, b]| [k.mul_add(a.abs(), l * b.abs())]),
        GateKind::Norm => each!(|[a, b]| [(k * a).mul_add(a, l * b * b)]),
        GateKind::Least => each!(|[a, b]| [N::select(a.is_below(b), a, b)]),
        GateKind::Quotient => each!(|[a, b]| [a.over(b)]),
        GateKind::Select => each!(|[a, b, c]| [N::select(a.is_negative(), b, c)]),
        GateKind::Branch => each!(|[a, b, c]| [N::select(a.mantissa().is_nan(), a, N::select(a.is_negative(), b, c))]),
        GateKind::Floor => each!(|[x]| [functions::floor(x)]),
        GateKind::Product => each!(|[x, y, u, v]| [x.mul_add(u, -(y * v)), x.mul_add(v, y * u)]),
        GateKind::ProductSum => {
            each!(|[x, y, u, v, re, im]| [
                k.mul_add(x.mul_add(u, -(y * v)), l * re),
                k.mul_add(x.mul_add(v, y * u), l * im)
            ])
        }
        GateKind::Reciprocal => each!(|[re, im]| functions::reciprocal(re, im, k.rounded())),
        GateKind::Log => each!(|[re, im]| functions::log(re, im, k.rounded())),
        GateKind::Root => each!(|[re, im]| functions::root(re, im)),
        GateKind::LogOfOnePlus => each!(|[re, im]| functions::log_of_one_plus(re, im)),
        GateKind::Exp => each!(|[x]| [functions::exp(x)]),
        GateKind::ExpMinusOne => each!(|[x]| [functions::exp_minus_one(x)]),
        GateKind::SinCos => each!(|[x]| functions::sin_cos(x)),
        GateKind::SinhCosh => each!(|[x]| functions::sinh_cosh(x)),
        GateKind::Nudge => {
            /// It is not along a diagonal, which a symmetric formula may keep apart from other directions.
            const SLOPE: f64 = 0.73;
            let rise = l * constant!(SLOPE);
            each!(|[re, im, length]| [away_from_zero(k * re, l, length), away_from_zero(k * im, rise, length)]);
        }
        GateKind::Mark(fate) => {
            let marked = number_of(simd, fate);
            each!(|[a, b, fate]| [N::select((k * a).is_below(l * b), marked, fate)]);
        }
        GateKind::Undefined(fate) => {
            let marked = number_of(simd, fate);
            each!(|[a, fate]| [N::select(a.abs().is_below(N::splat(simd, HUGE)), fate, marked)]);
        }
        GateKind::Doubt => {
            let trusted = N::splat(simd, uniforms.inputs[StepInput::Trusted as usize]);
            each!(|[margin, error, footprint, fate]| {
                let may_flip = margin.abs().is_below(error);
                [N::select(may_flip & is_harmful(error, footprint, trusted), number_of(simd, Fate::Doubted), fate)]
            });
        }
        GateKind::Judge(ending) => {
            let judge =
                Judge { ending, radius: l, trusted: N::splat(simd, uniforms.inputs[StepInput::Trusted as usize]) };
            each!(|[re, im, error, more_error, footprint, more_footprint, fate]| {
                let gauge = re.mul_add(re, im * im);
                let error = error.abs() + more_error.abs();
                [
                    judge.fate(
                        gauge - k,
                        [re.abs() + im.abs(), error, footprint.abs() + more_footprint.abs()],
                        gauge,
                        fate,
                    ),
                    gauge,
                ]
            });
        }
        GateKind::JudgeByMargin(ending) => {
            let judge =
                Judge { ending, radius: l, trusted: N::splat(simd, uniforms.inputs[StepInput::Trusted as usize]) };
            each!(|[margin, size, error, footprint, fate]| [judge.fate(
                margin,
                [size, error, footprint],
                size * size,
                fate
            )]);
        }
    }
}

/// A test of |w| against a radius.
struct Judge<N> {
    ending: Ending,
    radius: N,
    trusted: N,
}

impl<N> Judge<N> {
    /// `margin` is |w|² − radius², and `gauge` about |w|². The sizes are those of w, of its error and of its footprint.
    #[inline(always)]
    fn fate<S: Simd>(&self, margin: N, [size, error, footprint]: [N; 3], gauge: N, so_far: N) -> N
    where
        N: Number<S>,
    {
        let simd = margin.mantissa().token();
        let linear = N::of(splat(simd, LINEAR));
        // The margin is |w| − radius times their sum.
        let may_flip = margin.abs().is_below(error * (size + self.radius));
        let is_large = size.mul_add(linear, linear).is_below(error);
        let is_harmful = is_harmful(error, footprint, self.trusted);
        let side = N::of(splat(simd, if self.ending == Ending::Escapes { -1.0 } else { 1.0 }));
        let fate = N::select((margin * side).is_negative(), number_of(simd, Fate::of(self.ending)), so_far);
        let fate = N::select((may_flip | is_large) & is_harmful, number_of(simd, Fate::Doubted), fate);
        N::select((gauge + error).is_below(N::splat(simd, HUGE)), fate, number_of(simd, Fate::Overflowed))
    }
}

#[inline(always)]
fn is_harmful<S: Simd, N: Number<S>>(error: N, footprint: N, trusted: N) -> Mask<S> {
    (footprint * N::of(splat(error.mantissa().token(), HARMLESS))).is_below(error) & trusted.is_below(footprint)
}

#[inline(always)]
fn number_of<S: Simd, N: Number<S>>(simd: S, fate: Fate) -> N {
    N::of(splat(simd, f64::from(fate as u8)))
}

#[inline(always)]
fn factor<S: Simd, N: Number<S>>(simd: S, instruction: &MachineInstruction, which: usize) -> N {
    if const { !matches!(N::KIND, NumberKind::Unlimited) } {
        N::of(splat(simd, instruction.rounded[which]))
    } else {
        N::splat(simd, instruction.factors[which])
    }
}

#[inline(always)]
fn away_from_zero<S: Simd, N: Number<S>>(value: N, factor: N, length: N) -> N {
    N::from_parts(factor.mantissa().copysign(value.mantissa()), factor.exponent()).mul_add(length, value)
}
