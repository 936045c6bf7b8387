//! What a formula gets from outside its text: its parameters, the predefined names, and the picture that it is drawn in.

use super::functions::{Builtin, USUAL_CHOICES};
use super::value::{Calculator, Shadowed, TYPICAL_PIXELS};
use crate::formula::constants::{Parameters, Value};
use crate::formula::graph::{Function, Operation};
use crate::formula::names::CHOSEN;
use crate::formula::typed;
use crate::number::{Complex, Decimal, Matrix, Point, Wide, WideComplex};
use crate::system::error::{Result, quoted, refuse, suggestion};

pub(crate) const LATEST_RELEASE: u32 = 2004;
/// Fractint's `maxiter` where none is given. Its loop runs once less.
pub(crate) const USUAL_MAXIT: u64 = 150;
/// The parameters that any formula has a use for, since they say where its pixel is, or which release runs it.
pub(super) const OF_EVERY_FORMULA: [&str; 6] = ["invert", "invert_center", "xaxis", "yaxis", "origin", "reset"];
/// The variables that start as the parameter of their name.
pub(super) const SETTABLE: [&str; 7] = ["p1", "p2", "p3", "p4", "p5", "maxit", "ismand"];
/// Those that depend on the picture's size or frame.
pub(super) const OF_THE_SCREEN: [&str; 7] = ["scrnpix", "whitesq", "rand", "scrnmax", "center", "magxmag", "rotskew"];

/// The picture, as a formula sees it.
pub(crate) struct Screen {
    pub center: Point,
    pub spacing: Wide,
    /// The offsets of one pixel to the right and up, in spacings.
    pub pixel: Matrix,
    pub size: (u32, u32),
}

impl Default for Screen {
    fn default() -> Self {
        Self { center: Point::default(), spacing: Wide::from(1.0 / 160.0), pixel: Matrix::IDENTITY, size: (640, 480) }
    }
}

pub(super) struct Surroundings<'a> {
    pub parameters: &'a Parameters,
    pub screen: &'a Screen,
}

impl Surroundings<'_> {
    fn given(&self, name: &str, calculator: &mut Calculator) -> Result<Option<Shadowed>> {
        Ok(typed::parameter(&mut calculator.graph, self.parameters, name)?.map(|node| calculator.constant(node)))
    }

    pub fn release(&self) -> Result<u32> {
        let given = self.given("reset", &mut Calculator::new(LATEST_RELEASE))?;
        Ok(given.map_or(LATEST_RELEASE, |release| release.shadow[0].re as u32))
    }

    pub fn functions(&self) -> Result<[Builtin; 4]> {
        let mut functions = USUAL_CHOICES;
        for (name, function) in CHOSEN.into_iter().zip(&mut functions) {
            let text = match self.parameters.0.get(name) {
                Some(Value::Function(text)) => text,
                Some(_) => refuse!("{name} is a function; give its name, as in {name}=sin"),
                None => continue,
            };
            let Some((_, chosen)) = Builtin::choices().find(|(own, _)| own == text) else {
                let mend = suggestion(text, Builtin::choices().map(|(own, _)| own));
                refuse!("{} is no function that {name} can be{}", quoted(text), mend.or(""));
            };
            *function = chosen;
        }
        Ok(functions)
    }

    /// What the variable with this `name` is before the start.
    pub fn first_value(&self, name: &str, calculator: &mut Calculator) -> Result<Shadowed> {
        if SETTABLE.contains(&name)
            && let Some(value) = self.given(name, calculator)?
        {
            return Ok(value);
        }
        let (width, height) = self.screen.size;
        Ok(match name {
            "pixel" => self.pixel(calculator)?,
            "pi" | "e" => {
                let graph = &mut calculator.graph;
                let node = if name == "pi" {
                    graph.node(Operation::Pi)
                } else {
                    graph.call(Function::Exp, Shadowed::ONE.node)
                };
                calculator.constant(node)
            }
            "maxit" => calculator.number(USUAL_MAXIT as f64),
            "ismand" => Shadowed::ONE,
            "scrnmax" => calculator.number(Complex::new(width.into(), height.into())),
            "scrnpix" => {
                let [column, row] = self.column_and_row(calculator)?;
                calculator.complex(column, row)
            }
            "whitesq" => {
                let [column, row] = self.column_and_row(calculator)?;
                let sum = calculator.add(column, row);
                let parity = remainder(calculator, sum, 2.0);
                calculator.flags.insert(parity.node);
                parity
            }
            "center" => calculator.exact(self.screen.center.clone()),
            "magxmag" | "rotskew" => self.frame(name, calculator),
            _ => Shadowed::ZERO,
        })
    }

    /// The magnification and the factor on x, or the rotation and the skew in degrees, as `center-mag` has them.
    fn frame(&self, name: &str, calculator: &mut Calculator) -> Shadowed {
        let Screen { spacing, pixel: Matrix { right, up }, size: (width, height), .. } = *self.screen;
        let rise = up / right * right.norm();
        let factor = rise.im * f64::from(height) * 4.0 / (right.norm() * f64::from(width) * 3.0);
        if name == "rotskew" {
            return calculator.number(Complex::new(-right.arg().to_degrees(), (rise.re / rise.im).atan().to_degrees()));
        }
        let magnification = Wide::from(2.0 / (rise.im.abs() * f64::from(height))) / spacing;
        calculator.exact(Point { re: Decimal::from_wide(magnification), im: Decimal::from_f64(factor) })
    }

    /// Of the pixel that is drawn for the point, from 0 at the top left.
    pub fn column_and_row(&self, calculator: &mut Calculator) -> Result<[Shadowed; 2]> {
        let Screen { ref center, spacing, pixel, size: (width, height) } = *self.screen;
        let [point, center] = [self.original(calculator)?, calculator.exact(center.clone())];
        let offset = calculator.subtract(point, center);
        // An offset d = x·right − y·up has x = Re(i·d·conj up)/det, and y = Re(i·d·conj right)/det.
        Ok([(pixel.up, width), (pixel.right, height)].map(|(other_axis, side)| {
            let factor = WideComplex::from(Complex::I * other_axis.conj() / pixel.determinant()) / spacing;
            let factor =
                calculator.exact(Point { re: Decimal::from_wide(factor.re()), im: Decimal::from_wide(factor.im()) });
            let [along, middle] = [calculator.multiply(factor, offset), calculator.number(f64::from(side) / 2.0)];
            let position = calculator.add(along, middle);
            calculator.floor(position)
        }))
    }

    /// The point, or the one that it is a copy of by a symmetry.
    fn original(&self, calculator: &mut Calculator) -> Result<Shadowed> {
        let point = Shadowed { node: calculator.graph.node(Operation::Point), shadow: TYPICAL_PIXELS };
        let mut pixel = point;
        let [x, y] = [calculator.real(point), calculator.imaginary(point)];
        // Fractint draws from the top and from the left, and copies what it has drawn across the axis.
        if let Some(top) = self.given("xaxis", calculator)? {
            let [is_copied, copy] = [is_across(calculator, y, top), calculator.call(Builtin::Conj, pixel)];
            pixel = calculator.choose(is_copied, copy, pixel);
        }
        if let Some(left) = self.given("yaxis", calculator)? {
            let conjugate = calculator.call(Builtin::Conj, pixel);
            let [is_copied, copy] = [is_across(calculator, x, left), calculator.negate(conjugate)];
            pixel = calculator.choose(is_copied, copy, pixel);
        }
        if let Some(top) = self.given("origin", calculator)? {
            let [is_copied, copy] = [is_across(calculator, y, top), calculator.negate(pixel)];
            pixel = calculator.choose(is_copied, copy, pixel);
        }
        Ok(pixel)
    }

    /// The point, after the symmetries and the inversion.
    fn pixel(&self, calculator: &mut Calculator) -> Result<Shadowed> {
        let mut pixel = self.original(calculator)?;
        if let Some(radius) = self.given("invert", calculator)? {
            // c + r·(p − c)/|p − c|² = c + r/conj(p − c).
            let center = self.given("invert_center", calculator)?.unwrap_or(Shadowed::ZERO);
            let offset = calculator.subtract(pixel, center);
            let conjugate = calculator.call(Builtin::Conj, offset);
            let inverted = calculator.divide(radius, conjugate);
            pixel = calculator.add(center, inverted);
        }
        Ok(pixel)
    }
}

/// Whether a `coordinate` is between zero and the mirror image of an `edge`.
fn is_across(calculator: &mut Calculator, coordinate: Shadowed, edge: Shadowed) -> Shadowed {
    let along = calculator.times(edge.shadow[0].re.signum(), coordinate);
    let far = calculator.number(-edge.shadow[0].re.abs().min(f64::MAX));
    let sides = [calculator.below(along, Shadowed::ZERO), calculator.at_least(along, far)];
    calculator.and(sides[0], sides[1])
}

/// For a whole `number`, and a power of two.
pub(super) fn remainder(calculator: &mut Calculator, number: Shadowed, divisor: f64) -> Shadowed {
    let divisor = calculator.number(divisor);
    let ratio = calculator.divide(number, divisor);
    let quotient = calculator.floor(ratio);
    let multiple = calculator.multiply(divisor, quotient);
    calculator.subtract(number, multiple)
}
