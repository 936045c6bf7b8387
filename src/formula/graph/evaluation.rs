//! Running the list on one number at a time.

use super::scalar::Scalar;
use super::{Graph, Node, Operation, Varies};

/// The values of some nodes of a graph. What is constant is worked out once, and what depends on the point once for each.
#[derive(Clone)]
pub(crate) struct Evaluation<N> {
    by_sample: Vec<Instruction>,
    by_step: Vec<Instruction>,
    /// By node. `None` at a pole, after an overflow, and where it is not wanted.
    values: Vec<Option<N>>,
}

#[derive(Clone, Copy)]
struct Instruction {
    node: Node,
    operation: Operation,
    /// It is a power of ½.
    is_root: bool,
}

impl<N: Scalar> Evaluation<N> {
    /// For the `wanted` nodes, with so many `bits` if the numbers are big.
    pub fn new(graph: &Graph, wanted: &[Node], bits: usize) -> Self {
        let needed = graph.needed_for(wanted);
        let values = vec![None; needed.last().map_or(0, |last| last.index() + 1)];
        let mut evaluation = Self { by_sample: vec![], by_step: vec![], values };
        for node in needed {
            let operation = graph[node];
            let is_root = matches!(operation, Operation::Power(_, exponent, _) if graph.is_half(exponent));
            let instruction = Instruction { node, operation, is_root };
            match graph.varies(node) {
                Varies::Never => {
                    evaluation.values[node.index()] = match graph.exact(node) {
                        Some(value) => Some(N::exact(value, bits)),
                        None if operation == Operation::Pi => Some(N::pi(bits)),
                        None => evaluation.result(instruction, &[]),
                    }
                }
                Varies::BySample => evaluation.by_sample.push(instruction),
                Varies::ByStep => evaluation.by_step.push(instruction),
            }
        }
        evaluation
    }

    /// The value of a `node` that never varies.
    pub fn constant(graph: &Graph, node: Node, bits: usize) -> Option<N> {
        Self::new(graph, &[node], bits).values.pop()?
    }

    pub fn set_point(&mut self, point: &N) {
        for index in 0..self.by_sample.len() {
            let instruction = self.by_sample[index];
            self.values[instruction.node.index()] = self.result(instruction, std::slice::from_ref(point));
        }
    }

    pub fn set_variables(&mut self, variables: &[N]) {
        for index in 0..self.by_step.len() {
            let instruction = self.by_step[index];
            self.values[instruction.node.index()] = self.result(instruction, variables);
        }
    }

    pub fn get(&self, node: Node) -> Option<&N> {
        self.values[node.index()].as_ref()
    }

    /// `None` unless all of `nodes` have a value.
    pub fn all(&self, nodes: &[Node]) -> Option<Vec<N>> {
        nodes.iter().map(|&node| self.get(node).cloned()).collect()
    }

    /// `inputs` are the point, or the variables.
    fn result(&self, Instruction { operation, is_root, .. }: Instruction, inputs: &[N]) -> Option<N> {
        let value = match operation {
            Operation::Point => inputs.first()?.clone(),
            Operation::Variable(number) => inputs.get(number as usize)?.clone(),
            Operation::Add(a, b) => self.get(a)?.plus(self.get(b)?),
            Operation::Multiply(a, b) => self.get(a)?.times(self.get(b)?),
            Operation::Power(base, _, _) if is_root => self.get(base)?.root(),
            Operation::Power(base, exponent, at_zero) => self.get(base)?.power(self.get(exponent)?, at_zero)?,
            Operation::Call(function, argument) => self.get(argument)?.call(function)?,
            Operation::Choose(choice) => {
                let is_negative = self.get(choice.test)?.sign() < 0;
                self.get(if is_negative { choice.if_negative } else { choice.otherwise })?.clone()
            }
            Operation::Inexact(value, _) => self.get(value)?.clone(),
            Operation::Constant(_) | Operation::Pi | Operation::Given(_) => return None,
        };
        value.within_range()
    }
}
