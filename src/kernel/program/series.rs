//! The series approximation: the state after the first steps, as a polynomial in the sample's offset.
//!
//! No arithmetic of series is needed for it. Points on a circle around the view are followed as any samples are, and their Fourier
//! transform gives the coefficients. The terms beyond the polynomial's degree are its error, and that goes with each sample as its
//! own. A majorant shows that no pole, cut, fold or test lies within the circle. With no complex derivative, the series is linear.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use super::compile::Purpose;
use super::compile::layout::{Quantity, RowLayout, WatchColumn};
use super::compile::watch::NO_PLACE;
use super::machine::gate::NumberKind;
use super::machine::table::SampleTable;
use super::machine::{GatherPlan, Machine, OFFSET, Uniforms};
use super::perturbed::{RELEASE, inputs};
use super::reference::segment::Segment;
use super::reference::{ProgramReference, ViewContext};
use crate::kernel::lanes::{Complexes, Reals, WIDEST, splat, width};
use crate::number::{Complex, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::{Isa, Task, with_simd};

const POINTS: usize = 32;
const DEGREE: usize = 12;
/// The dropped terms may move a sample by so many pixels.
const TOLERANCE: f64 = 1.0 / (1 << 20) as f64;
/// Every sample gets the circle's tallies, so where there are any, δ must stay under this share of z.
const GATHERING_SHARE: f64 = 1.0 / (1 << 14) as f64;

/// One variable, by t = offset/radius.
#[derive(Clone)]
struct VariableSeries {
    reference: WideComplex,
    /// Those of t, t² and so on, and that of t̄, in units of 2^`exponent`.
    coefficients: Vec<Complex>,
    mirrored: Complex,
    exponent: i64,
    error: Wide,
}

#[derive(Clone)]
pub(super) struct ViewSeries {
    /// The step whose state it gives. The next is in this segment of the reference.
    pub step: u64,
    pub next_segment: usize,
    /// In pixels.
    radius: f64,
    polynomials: Vec<VariableSeries>,
    tallies: Vec<Wide>,
}

/// The points of the circle, on their way.
struct Circle<'a> {
    context: &'a ViewContext,
    machine: Machine,
    radius: f64,
    gathering: Option<GatherPlan<'a>>,
    turns: [Complex; POINTS],
    /// The greatest |δ| of each variable.
    spreads: Vec<Wide>,
}

/// The longest series for samples within `radius` pixels, and whether it was only cut short by `most_steps`.
pub(super) fn find(
    context: &ViewContext,
    reference: &ProgramReference,
    radius: f64,
    gathering: Option<GatherPlan>,
    most_steps: u64,
    control: &Control,
) -> Result<(Option<ViewSeries>, bool)> {
    let mut circle = Circle::new(context, radius, gathering);
    // A series is taken only once the step after it has been seen to end no orbit, since an ending needs the step before.
    let mut fitted: Option<ViewSeries> = None;
    let mut taken = None;
    for place in 0.. {
        let segment = reference.segment(context, place, control)?;
        control.progress("the reference orbit", segment.first as f64 / most_steps as f64)?;
        for index in 0..segment.steps.len() {
            let n = segment.first + index as u64;
            let is_last = index + 1 == segment.steps.len() && segment.end.is_some();
            if is_last || !circle.is_clear(&segment, index) {
                return Ok((taken, false));
            }
            taken = fitted.take().map(|series| ViewSeries { next_segment: place, ..series }).or(taken);
            if n > most_steps {
                return Ok((taken, true));
            }
            fitted = circle.step(&segment, index);
            if fitted.is_none() {
                return Ok((taken, false));
            }
        }
        if segment.end.is_some() {
            break;
        }
    }
    Ok((taken, false))
}

impl<'a> Circle<'a> {
    fn new(context: &'a ViewContext, radius: f64, gathering: Option<GatherPlan<'a>>) -> Self {
        let layout = context.compiler.layout;
        let turns = std::array::from_fn(|point| Complex::from_polar(1.0, TAU * point as f64 / POINTS as f64));
        let mut table = SampleTable::new(NumberKind::Unlimited, layout.full());
        table.reserve(POINTS);
        table.len = POINTS;
        (0..layout.full()).for_each(|column| table.fill(column, Wide::ZERO));
        for (row, turn) in turns.iter().enumerate() {
            table.set(OFFSET, row, (radius * turn.re).into());
            table.set(OFFSET + 1, row, (radius * turn.im).into());
        }
        let mut machine = Machine::new(Isa::preferred(), NumberKind::Unlimited, layout.full());
        machine.load(&table, 0);
        Self { context, machine, radius, gathering, turns, spreads: vec![Wide::ZERO; layout.variables] }
    }

    /// Whether a step treats the whole disc alike.
    fn is_clear(&self, segment: &Segment, index: usize) -> bool {
        /// The disc may reach this share of the way to a singularity or a test's circle.
        const MOST_OF_THE_WAY: f64 = 0.95;
        let routine = self.context.compiler.program.routine_for(segment.first + index as u64);
        let values = &segment.values[segment.steps[index].values.clone()];
        let reach =
            self.context.majorant(routine).reach(values, &self.spreads, self.context.compiler.spacing * self.radius);
        Wide::from(MOST_OF_THE_WAY).exceeds(reach.to_singularity.max(reach.to_test))
    }

    /// Takes a step, and fits the series to it if that can be done.
    fn step(&mut self, segment: &Segment, index: usize) -> Option<ViewSeries> {
        let compiler = &self.context.compiler;
        let layout = compiler.layout;
        let step = &segment.steps[index];
        let n = segment.first + index as u64;
        let routine = compiler.program.routine_for(n);
        let values = &segment.values[step.values.clone()];
        let code = compiler.code(Purpose::Perturbed { routine, shape: step.shape }, NumberKind::Unlimited);
        self.machine.run(&code, &Uniforms { inputs: inputs(n, step.floor), given: values });
        self.gathering.iter().for_each(|gathering| self.machine.gather(&code, gathering));
        self.machine.commit(&code);
        self.machine.revive();
        let differences = compiler.differences(routine);
        let polynomial = |(variable, &next)| self.fit(variable, values[differences.slot(next)?]);
        let polynomials = differences.routine.next.iter().enumerate().map(polynomial).collect::<Option<Vec<_>>>()?;
        let is_gathered_alike =
            !self.spreads[0].exceeds(polynomials[0].reference.abs() * GATHERING_SHARE + step.floor * 1024.0);
        let mean =
            |column| (0..POINTS).fold(Wide::ZERO, |sum, point| sum + self.machine.get(column, point)) / POINTS as f64;
        let tallies = (RowLayout::TALLIES..RowLayout::TALLIES + layout.tallies).map(mean).collect();
        (layout.tallies == 0 || is_gathered_alike).then_some(ViewSeries {
            step: n,
            next_segment: 0,
            radius: self.radius,
            polynomials,
            tallies,
        })
    }

    /// The coefficient of tᵏ is the mean of δ·t⁻ᵏ over the points. `None` if the terms that it would drop are too large.
    fn fit(&mut self, variable: usize, reference: WideComplex) -> Option<VariableSeries> {
        /// Between the points, |δ| is at most so many times the greatest at any of them.
        const BETWEEN_THE_POINTS: f64 = 1.02;
        /// The degree is the lowest that drops under this share of what is allowed, if any does.
        const AIMED_SHARE: f64 = 1.0 / 256.0;
        let layout = self.context.compiler.layout;
        let read = |quantity| -> [_; POINTS] {
            std::array::from_fn(|point| self.machine.complex(layout.column(quantity, variable), point))
        };
        let values = read(Quantity::Value);
        let [spread, carried] = [values, read(Quantity::Error)]
            .map(|all| all.into_iter().map(WideComplex::abs).fold(Wide::ZERO, Wide::max));
        // What is the same for all samples, as a constant start is, has no disc around it.
        self.spreads[variable] = if spread == Wide::ZERO { spread } else { spread * BETWEEN_THE_POINTS + carried };
        let exponent = if spread == Wide::ZERO { 0 } else { spread.exponent };
        let values = values.map(|value| WideComplex { exponent: value.exponent - exponent, ..value }.to_complex());
        let term = |order: usize| {
            (0..POINTS).map(|point| values[point] * self.turns[point * order % POINTS].conj()).sum::<Complex>()
        };
        let terms: [Complex; POINTS] = std::array::from_fn(|order| term(order) / POINTS as f64);
        let sizes = terms.map(|term| term.norm_sqr().sqrt());
        let (most_degree, mirrored) = if layout.axes == 1 { (DEGREE, Complex::ZERO) } else { (1, terms[POINTS - 1]) };
        let slope = (1..=most_degree).map(|order| order as f64 * sizes[order]).sum::<f64>() + mirrored.norm();
        let allowed = TOLERANCE * slope / self.radius;
        let dropped = |degree: usize| sizes[0] + sizes[degree + 1..POINTS + 1 - layout.axes].iter().sum::<f64>();
        let degree = (1..=most_degree).find(|&degree| dropped(degree) <= allowed * AIMED_SHARE).unwrap_or(most_degree);
        // Twice, for what the points have missed between them.
        let error = Wide::new(2.0 * dropped(degree), exponent) + carried;
        (dropped(degree) <= allowed).then(|| VariableSeries {
            reference,
            coefficients: terms[1..=degree].to_vec(),
            mirrored,
            exponent,
            error,
        })
    }
}

impl ViewSeries {
    /// Whether a pixel has spread so far by its end that plain numbers resolve it.
    pub fn releases(&self) -> bool {
        let z = &self.polynomials[0];
        let size: f64 = z.coefficients.iter().chain([&z.mirrored]).map(|term| term.norm()).sum();
        Wide::new(size / self.radius, z.exponent).exceeds((z.reference.abs() + Wide::ONE) * RELEASE)
    }

    /// Gives the rows of `table`, which is of f64, their state: `as_differences` from the reference, in `number_kind`, or else whole.
    pub fn start(
        &self,
        mut table: SampleTable,
        layout: RowLayout,
        as_differences: Option<NumberKind>,
        isa: Isa,
    ) -> SampleTable {
        let is_scaled = as_differences == Some(NumberKind::Unlimited);
        for (variable, polynomial) in self.polynomials.iter().enumerate() {
            let unit = if is_scaled { 1.0 } else { Wide::new(1.0, polynomial.exponent).to_f64() };
            let constant = if as_differences.is_some() { Complex::ZERO } else { polynomial.reference.to_complex() };
            let column = layout.column(Quantity::Value, variable);
            let tangents = (0..layout.axes).map(|axis| layout.column(Quantity::Tangent(axis), variable)).collect();
            isa.run(Horner { table: &mut table, polynomial, radius: self.radius, unit, constant, column, tangents });
        }
        if is_scaled {
            table = self.scaled(&table, layout);
        }
        for (variable, polynomial) in self.polynomials.iter().enumerate() {
            (0..2).for_each(|part| table.fill(layout.column(Quantity::Error, variable) + part, polynomial.error));
        }
        self.tallies.iter().enumerate().for_each(|(slot, &tally)| table.fill(RowLayout::TALLIES + slot, tally));
        if as_differences.is_some() {
            (layout.narrow()..layout.full()).for_each(|column| table.fill(column, Wide::ZERO));
            table.fill(layout.watch(WatchColumn::Place), NO_PLACE.into());
        }
        table
    }

    /// `table`, with the exponents that its polynomials have left out.
    fn scaled(&self, table: &SampleTable, layout: RowLayout) -> SampleTable {
        let mut scaled = SampleTable::new(NumberKind::Unlimited, table.columns);
        scaled.append(table);
        for (variable, polynomial) in self.polynomials.iter().enumerate() {
            for quantity in [Quantity::Value].into_iter().chain((0..layout.axes).map(Quantity::Tangent)) {
                for column in [0, 1].map(|part| layout.column(quantity, variable) + part) {
                    scaled.part_mut(2 * column + 1)[..table.len]
                        .iter_mut()
                        .for_each(|exponent| *exponent += polynomial.exponent as f64);
                }
            }
        }
        scaled
    }
}

/// Writes `constant` plus the polynomial times `unit` to a `column` of each row, and its derivatives to the columns of the `tangents`.
struct Horner<'a> {
    table: &'a mut SampleTable,
    polynomial: &'a VariableSeries,
    radius: f64,
    unit: f64,
    constant: Complex,
    column: usize,
    tangents: Vec<usize>,
}

impl Task for Horner<'_> {
    type Output = ();

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) {
        /// Vectors at a time, to hide the latency of each term.
        const GROUP: usize = 3;
        let Self { table, polynomial, radius, unit, constant, column, tangents } = self;
        let mut coefficients: Vec<_> = polynomial.coefficients.iter().rev().map(|term| term * unit).collect();
        coefficients.push(constant);
        let mirrored = polynomial.mirrored * unit;
        table.reserve(GROUP * WIDEST);
        with_simd!(simd, {
            let per_radius = splat(simd, 1.0 / radius);
            for first in (0..table.len).step_by(GROUP * width::<S>()) {
                let mut t = [Complexes::zero(simd); GROUP];
                let mut values = [Complexes::splat(simd, coefficients[0]); GROUP];
                let mut slopes = t;
                for (k, t) in t.iter_mut().enumerate() {
                    let row = first + k * width::<S>();
                    let re = Reals::<S>::from_slice(simd, &table.part(OFFSET)[row..][..width::<S>()]);
                    let im = Reals::<S>::from_slice(simd, &table.part(OFFSET + 1)[row..][..width::<S>()]);
                    *t = Complexes { re, im }.scaled(per_radius);
                }
                for &coefficient in &coefficients[1..] {
                    for k in 0..GROUP {
                        slopes[k] = slopes[k].mul_add(t[k], values[k]);
                        values[k] = values[k].mul_add(t[k], Complexes::splat(simd, coefficient));
                    }
                }
                for k in 0..GROUP {
                    let row = first + k * width::<S>();
                    let mirrored = Complexes::splat(simd, mirrored);
                    store(table, column, row, t[k].conj().mul_add(mirrored, values[k]));
                    store(table, tangents[0], row, (slopes[k] + mirrored).scaled(per_radius));
                    if let Some(&upward) = tangents.get(1) {
                        let across = (slopes[k] - mirrored).scaled(per_radius);
                        store(table, upward, row, Complexes::<S> { re: -across.im, im: across.re });
                    }
                }
            }
        })
    }
}

#[inline(always)]
fn store<S: Simd>(table: &mut SampleTable, column: usize, row: usize, value: Complexes<S>) {
    value.re.store_slice(&mut table.part_mut(column)[row..][..width::<S>()]);
    value.im.store_slice(&mut table.part_mut(column + 1)[row..][..width::<S>()]);
}
