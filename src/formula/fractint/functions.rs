//! Fractint's functions. Several are not what their names say elsewhere.

use super::value::{Calculator, Shadowed, exp};
use crate::formula::graph::{AtZero, Function, Node};
use crate::formula::names::CHOSEN;
use crate::number::Complex;

macro_rules! builtins {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Builtin {
            /// `fn1` to `fn4`, from 0.
            Chosen(u8),
            $($variant,)*
        }

        const NAMED: &[(&str, Builtin)] = &[$(($name, Builtin::$variant)),*];
    };
}

builtins! {
    Sin "sin", Cos "cos", Tan "tan", Cotan "cotan", Sinh "sinh", Cosh "cosh", Tanh "tanh", Cotanh "cotanh", Cosxx "cosxx",
    Asin "asin", Acos "acos", Atan "atan", Asinh "asinh", Acosh "acosh", Atanh "atanh",
    Exp "exp", Log "log", Sqr "sqr", Sqrt "sqrt", Conj "conj", Flip "flip", Abs "abs", Cabs "cabs",
    Floor "floor", Ceil "ceil", Trunc "trunc", Round "round",
    Real "real", Imag "imag", Srand "srand",
    Recip "recip", Ident "ident", Zero "zero", One "one",
}

/// What those that the user chooses are otherwise.
pub(super) const USUAL_CHOICES: [Builtin; 4] = [Builtin::Sin, Builtin::Sqr, Builtin::Sinh, Builtin::Cosh];

impl Builtin {
    /// The one that a formula calls by this `name`.
    pub(super) fn callable(name: &str) -> Option<Self> {
        let chosen = CHOSEN.iter().position(|&own| own == name).map(|which| Self::Chosen(which as u8));
        let named = NAMED.iter().find(|&&(own, _)| own == name).map(|&(_, function)| function);
        named.filter(|function| !matches!(function, Self::Recip | Self::Ident | Self::Zero | Self::One)).or(chosen)
    }

    /// Those that `fn1` to `fn4` may be.
    pub fn choices() -> impl Iterator<Item = (&'static str, Self)> {
        NAMED.iter().copied().filter(|(_, function)| !matches!(function, Self::Real | Self::Imag | Self::Srand))
    }
}

impl Calculator {
    /// `function` is not one that is still to be chosen.
    pub fn call(&mut self, function: Builtin, w: Shadowed) -> Shadowed {
        let graph = &mut self.graph;
        match function {
            Builtin::Sin => w.map(graph.call(Function::Sin, w.node), |w| w.sin()),
            Builtin::Cos => w.map(graph.call(Function::Cos, w.node), |w| w.cos()),
            Builtin::Tan => w.map(graph.call(Function::Tan, w.node), |w| w.tan()),
            Builtin::Sinh => w.map(graph.hyperbolic(Function::Sin, w.node), |w| w.sinh()),
            Builtin::Cosh => w.map(graph.hyperbolic(Function::Cos, w.node), |w| w.cosh()),
            Builtin::Tanh => w.map(graph.hyperbolic(Function::Tan, w.node), |w| w.tanh()),
            Builtin::Cotan => self.calls([Builtin::Tan, Builtin::Recip], w),
            Builtin::Cotanh => self.calls([Builtin::Tanh, Builtin::Recip], w),
            Builtin::Cosxx => self.calls([Builtin::Cos, Builtin::Conj], w),
            Builtin::Exp => w.map(graph.call(Function::Exp, w.node), exp),
            Builtin::Conj => w.map(graph.call(Function::Conjugate, w.node), |w| w.conj()),
            Builtin::Flip => {
                let conjugate = graph.call(Function::Conjugate, w.node);
                w.map(graph.turned(1, conjugate), |w| Complex::new(w.im, w.re))
            }
            Builtin::Abs => w.map(graph.folded(w.node, [true; 2]), |w| Complex::new(w.re.abs(), w.im.abs())),
            Builtin::Cabs => w.map(graph.modulus(w.node), |w| w.norm_sqr().sqrt().into()),
            Builtin::Log => self.log(w),
            Builtin::Sqrt => self.sqrt(w),
            Builtin::Sqr => self.multiply(w, w),
            Builtin::Real => self.real(w),
            Builtin::Imag => self.imaginary(w),
            Builtin::Recip => {
                let quotient = self.divide(Shadowed::ONE, w);
                if w.shadow[0] == Complex::ZERO { quotient } else { w.map(quotient.node, |w| w.inv()) }
            }
            Builtin::Floor | Builtin::Ceil | Builtin::Trunc | Builtin::Round => {
                let [re, im] = [self.real(w), self.imaginary(w)].map(|part| self.whole(function, part));
                self.complex(re, im)
            }
            Builtin::Asin => self.by_its_sign(w, Self::asin),
            Builtin::Asinh => self.log_of_a_sum_with_a_root(w, 1.0),
            Builtin::Acosh => self.by_its_sign(w, |this, w| this.log_of_a_sum_with_a_root(w, -1.0)),
            Builtin::Acos => {
                let log = self.call(Builtin::Acosh, w);
                self.turned_back(log)
            }
            Builtin::Atanh => self.atanh(w),
            Builtin::Atan => {
                // (i/2)·log((1 − iw)/(1 + iw)).
                let turned = self.times(-Complex::I, w);
                let atanh = self.atanh(turned);
                self.times(Complex::I, atanh)
            }
            Builtin::Zero => Shadowed::ZERO,
            Builtin::One => Shadowed::ONE,
            Builtin::Ident | Builtin::Srand | Builtin::Chosen(_) => w,
        }
    }

    fn calls(&mut self, functions: [Builtin; 2], w: Shadowed) -> Shadowed {
        functions.into_iter().fold(w, |w, function| self.call(function, w))
    }

    /// One of the four ways to make a real `x` whole.
    fn whole(&mut self, function: Builtin, x: Shadowed) -> Shadowed {
        match function {
            Builtin::Ceil => {
                let negative = self.negate(x);
                let floor = self.floor(negative);
                self.negate(floor)
            }
            Builtin::Trunc => {
                let is_negative = self.below(x, Shadowed::ZERO);
                let [up, down] = [Builtin::Ceil, Builtin::Floor].map(|way| self.whole(way, x));
                self.choose(is_negative, up, down)
            }
            Builtin::Round => {
                let half = self.number(0.5);
                let raised = self.add(x, half);
                self.floor(raised)
            }
            _ => self.floor(x),
        }
    }

    /// A `function` that takes a root of 1 − w² or of w² − 1. For a real w that is on the cut, on a side that w's sign decides.
    fn by_its_sign(&mut self, w: Shadowed, function: fn(&mut Self, Shadowed) -> Shadowed) -> Shadowed {
        let plain = function(self, w);
        if self.is_constant(w) || w.shadow.iter().any(|w| w.im != 0.0) {
            return plain;
        }
        let [below, above] = [-1.0, 1.0].map(|sign| {
            let shadow = [0.5, 2.0, 0.5, 2.0].map(|size| Complex::new(sign * size, w.shadow[0].im));
            function(self, Shadowed { shadow, ..w })
        });
        let is_negative = self.below(w, Shadowed::ZERO);
        Shadowed { node: self.choose(is_negative, below, above).node, ..plain }
    }

    /// −i·w.
    fn turned_back(&mut self, w: Shadowed) -> Shadowed {
        w.map(self.graph.turned(-1, w.node), |w| Complex::new(w.im, -w.re))
    }

    /// −i·log(iw + √(1 − w²)).
    fn asin(&mut self, w: Shadowed) -> Shadowed {
        let square = self.multiply(w, w);
        let negative = self.negate(square);
        let rest = negative.map(self.graph.add(negative.node, Node::ONE), |negative| negative + 1.0);
        let cosine = self.sqrt(rest);
        let turned = w.map(self.graph.turned(1, w.node), |w| Complex::new(-w.im, w.re));
        let sum = self.add(turned, cosine);
        let log = self.log(sum);
        self.turned_back(log)
    }

    /// log(w + √(w² + `term`)). With −1 that is not the principal acosh left of the imaginary axis.
    fn log_of_a_sum_with_a_root(&mut self, w: Shadowed, term: f64) -> Shadowed {
        let [square, constant] = [self.multiply(w, w), self.number(term)];
        let radicand = square.map(self.graph.add(square.node, constant.node), |square| square + term);
        let root = self.sqrt(radicand);
        let sum = self.add(w, root);
        self.log(sum)
    }

    /// ½·log((1 + w)/(1 − w)), but ±1 at ±1.
    fn atanh(&mut self, w: Shadowed) -> Shadowed {
        if self.is_constant(w) && w.shadow[0].im == 0.0 && w.shadow[0].re.abs() == 1.0 {
            return w;
        }
        let [above, below] = [self.add(Shadowed::ONE, w), self.subtract(Shadowed::ONE, w)];
        let reciprocal = self.graph.call(Function::Reciprocal(AtZero::Zero), below.node);
        let ratio = above.with(below, self.graph.multiply(above.node, reciprocal), |above, below| above / below);
        let log = self.log(ratio);
        self.times(0.5, log)
    }
}
