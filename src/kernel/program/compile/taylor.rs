//! A step as its Taylor polynomial about the reference, for where its differences cancel.
//!
//! Beside a critical point of z³ − 0.75·z + c, the difference of each term is right, and their sum has no digits left. The big
//! numbers do the cancelling for the polynomial's coefficients, so it keeps them all. A sample takes the polynomial where its
//! dropped terms are less than the rounding of the differences would be.

use super::differences::Differences;
use crate::formula::graph::{Choice, Derivative, Function, Node, Operation};
use crate::number::Decimal;

const HIGHEST_ORDER: usize = 6;
/// No order is added once a polynomial has so many terms, or the graph so many operations.
const ENOUGH_TERMS: usize = 32;
const ENOUGH_OPERATIONS: usize = 1500;

#[derive(Clone)]
pub(crate) struct Taylor {
    /// It keeps the coefficients too. After all that it keeps, a step gives 1/R and the bound of each variable: within R of the
    /// reference the step has no singularity, and changes that variable by no more than its bound.
    pub differences: Differences,
    /// The variables and the point.
    causes: Vec<Node>,
    polynomials: Vec<Node>,
    order: usize,
}

/// One term of one polynomial.
#[derive(Clone, Copy)]
struct TaylorTerm {
    variable: usize,
    derivative: Node,
    /// The product of differences, over the factorials of their powers.
    monomial: Node,
    /// The last of its factors, counting each cause and then its conjugate, and how often it has that one.
    last_factor: usize,
    repeats: i64,
}

impl Taylor {
    pub fn new(differences: &Differences) -> Self {
        let mut differences = differences.clone();
        let next = differences.routine.next.clone();
        let mut causes: Vec<_> = (0..next.len()).map(|number| differences.graph.variable(number)).collect();
        causes.push(differences.graph.node(Operation::Point));
        let mut derivatives: Vec<_> = causes.iter().copied().map(Derivative::by).collect();
        let whole = |(variable, &derivative)| TaylorTerm {
            variable,
            derivative,
            monomial: Node::ONE,
            last_factor: 0,
            repeats: 0,
        };
        let mut highest: Vec<_> = next.iter().enumerate().map(whole).collect();
        let mut terms = vec![];
        let mut order = 0;
        while order < 2
            || order < HIGHEST_ORDER && terms.len() < ENOUGH_TERMS && differences.graph.len() < ENOUGH_OPERATIONS
        {
            let graph = &mut differences.graph;
            let mut higher = vec![];
            for term in highest {
                for factor in term.last_factor..2 * causes.len() {
                    let slope = derivatives[factor / 2].of(graph, term.derivative);
                    let conjugate = graph.call(Function::Conjugate, causes[factor / 2]);
                    let (derivative, change) =
                        if factor % 2 == 0 { (slope.plain, causes[factor / 2]) } else { (slope.mirrored, conjugate) };
                    if derivative != Node::ZERO {
                        let repeats = if factor == term.last_factor { term.repeats + 1 } else { 1 };
                        let [product, divisor] = [graph.multiply(term.monomial, change), graph.whole(repeats)];
                        let monomial = graph.divide(product, divisor);
                        higher.push(TaylorTerm { derivative, monomial, last_factor: factor, repeats, ..term });
                    }
                }
            }
            terms.extend(higher.iter().copied());
            highest = higher;
            order += 1;
        }
        let mut polynomials = vec![Node::ZERO; next.len()];
        for term in terms.into_iter().rev() {
            let coefficient = differences.known(term.derivative);
            let value = differences.graph.multiply(coefficient, term.monomial);
            polynomials[term.variable] = differences.graph.add(polynomials[term.variable], value);
        }
        Self { differences, causes, polynomials, order }
    }

    /// The differences of a step, with the polynomials in place of the new values' where that is better.
    ///
    /// With t = (|δ| + |ε|)/R, Cauchy's estimate bounds the dropped terms by 2·bound·t^(order + 1). The differences round by
    /// about 2⁻⁵³·bound·t.
    pub fn applied(&self, zeros: u64) -> Differences {
        let mut differences = self.differences.for_zeros(zeros);
        let first_extra = differences.kept.len() as u32;
        let graph = &mut differences.graph;
        let sizes: Vec<_> = self.causes.iter().map(|&cause| graph.call(Function::Size, cause)).collect();
        let [size, per_radius] = [graph.sum(sizes), graph.node(Operation::Given(first_extra))];
        let ratio = graph.multiply(size, per_radius);
        let crossover = graph.real(Decimal::from_f64(2f64.powi(-53).powf(1.0 / self.order as f64)));
        let test = graph.subtract(ratio, crossover);
        let exponent = graph.whole(self.order as i64 + 1);
        let power = graph.power(ratio, exponent);
        let share = graph.times(2, power);
        let next = differences.routine.next.clone();
        let plain: Vec<_> = next.iter().map(|&next| differences.of(next)).collect();
        for (variable, (&polynomial, otherwise)) in self.polynomials.iter().zip(plain).enumerate() {
            // A variable that is only copied is exact.
            if polynomial != otherwise {
                let graph = &mut differences.graph;
                let bound = graph.node(Operation::Given(first_extra + 1 + variable as u32));
                let dropped = graph.multiply(bound, share);
                let if_negative = graph.node(Operation::Inexact(polynomial, dropped));
                let better = graph.choose(Choice { test, if_negative, otherwise, jumps: false });
                differences.replace(next[variable], better);
            }
        }
        differences
    }
}
