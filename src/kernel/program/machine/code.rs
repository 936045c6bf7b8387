//! From a circuit to instructions on registers.
//!
//! For a row of n columns, registers 0 to n − 1 hold the columns, and the next n their new values. A step writes the second set,
//! and the machine then swaps their names. So nothing is copied, and the state before the step is still there when it goes wrong.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};

use super::circuit::{Circuit, Term, Wire};
use super::gate::{Fate, GateKind, MOST_INPUTS};
use crate::number::Wide;

#[derive(Clone, Copy)]
pub(super) struct MachineInstruction {
    pub kind: GateKind,
    pub inputs: [u32; MOST_INPUTS],
    pub outputs: [u32; 2],
    pub factors: [Wide; 2],
    /// The same in f64.
    pub rounded: [f64; 2],
}

/// What a circuit is to give.
#[derive(Default)]
pub(crate) struct CircuitOutputs {
    /// The new values of some columns.
    pub columns: Vec<(usize, Term)>,
    pub fate: Option<Term>,
    /// For each fate, the row that a sample with it leaves with.
    pub exits: Vec<(Fate, Vec<Term>)>,
    /// What the gatherers are shown: z, and its derivatives.
    pub seen: Vec<Term>,
}

/// How often a gate has to be run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Once,
    ForEachBlock,
    AtEachStep,
}

pub(crate) struct MachineCode {
    /// No other code has it.
    pub(super) serial: u64,
    /// By [`Stage`].
    pub(super) stages: [Vec<MachineInstruction>; 3],
    pub(super) columns: usize,
    pub(super) registers: usize,
    pub(super) changed: Vec<usize>,
    pub(super) fate: Option<u32>,
    pub(super) fates: Vec<Fate>,
    pub(super) exits: [Vec<u32>; Fate::COUNT],
    pub(super) seen: Vec<u32>,
}

impl MachineCode {
    /// For rows of so many `columns`.
    pub fn new(mut circuit: Circuit, results: CircuitOutputs, columns: usize) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(1);
        let mut wires = |terms: &[Term]| terms.iter().map(|&term| circuit.wire(term)).collect::<Vec<_>>();
        let exits: Vec<_> = results.exits.iter().map(|(fate, row)| (*fate, wires(row))).collect();
        let seen = wires(&results.seen);
        let fate = results.fate.map(|fate| circuit.wire(fate));
        let mut allocation = Allocation::new(circuit, &results.columns, columns);
        let kept = exits.iter().flat_map(|(_, row)| row).chain(&seen).chain(&fate);
        let stages = allocation.instructions(kept.copied().collect());

        let registers = |wires: &[Wire]| wires.iter().map(|wire| allocation.registers[wire]).collect();
        let mut code = Self {
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            columns,
            registers: allocation.next_register as usize,
            changed: results.columns.iter().map(|&(column, _)| column).collect(),
            fate: fate.map(|fate| allocation.registers[&fate]),
            fates: stages.iter().flatten().flat_map(|instruction| instruction.kind.fates()).collect(),
            exits: Default::default(),
            seen: registers(&seen),
            stages,
        };
        code.fates.sort_by_key(|&fate| fate as u8);
        code.fates.dedup();
        exits.iter().for_each(|(fate, row)| code.exits[*fate as usize] = registers(row));
        code
    }
}

struct Allocation {
    circuit: Circuit,
    stages: Vec<Stage>,
    registers: HashMap<Wire, u32>,
    /// New values that could not be computed in their own registers, and are copied there.
    copies: Vec<(Wire, u32)>,
    first_spare: u32,
    next_register: u32,
}

impl Allocation {
    fn new(mut circuit: Circuit, new_values: &[(usize, Term)], columns: usize) -> Self {
        let new_values: Vec<_> = new_values.iter().map(|&(column, term)| (column, circuit.wire(term))).collect();
        let mut registers = HashMap::new();
        let mut stages: Vec<Stage> = vec![];
        for (index, gate) in circuit.gates.iter().enumerate() {
            stages.push(match gate.kind {
                GateKind::Column(column) => {
                    registers.insert(Wire { gate: index as u32, output: 0 }, column.into());
                    let changes = new_values.iter().any(|&(changed, _)| changed == usize::from(column));
                    if changes { Stage::AtEachStep } else { Stage::ForEachBlock }
                }
                GateKind::StepInput(_) | GateKind::Given(_) => Stage::AtEachStep,
                _ => gate.inputs().iter().map(|input| stages[input.gate as usize]).max().unwrap_or(Stage::Once),
            });
        }
        let mut copies = vec![];
        for (column, wire) in new_values {
            let register = (columns + column) as u32;
            if stages[wire.gate as usize] == Stage::AtEachStep && !registers.contains_key(&wire) {
                registers.insert(wire, register);
            } else {
                copies.push((wire, register));
            }
        }
        let first_spare = 2 * columns as u32;
        Self { circuit, stages, registers, copies, first_spare, next_register: first_spare }
    }

    /// Those that the new values and the `kept` wires need. A register is used again once its last reader has run.
    fn instructions(&mut self, mut kept: Vec<Wire>) -> [Vec<MachineInstruction>; 3] {
        const NEVER: usize = usize::MAX;
        let gates = std::mem::take(&mut self.circuit.gates);
        let one = Wire::default();
        kept.extend(self.registers.keys().copied().chain(self.copies.iter().map(|&(wire, _)| wire)).chain([one]));
        let mut last_readers: HashMap<Wire, usize> = kept.into_iter().map(|wire| (wire, NEVER)).collect();
        let outputs_of = |index: usize| {
            (0..gates[index].kind.shape().1 as u8).map(move |output| Wire { gate: index as u32, output })
        };
        let mut needed = vec![];
        for (index, gate) in gates.iter().enumerate().rev() {
            if outputs_of(index).any(|wire| last_readers.contains_key(&wire))
                && !matches!(gate.kind, GateKind::Column(_))
            {
                needed.push(index);
                for &input in gate.inputs() {
                    let lasts = self.stages[input.gate as usize] < self.stages[index];
                    let reader = last_readers.entry(input).or_insert(index);
                    *reader = if lasts { NEVER } else { *reader };
                }
            }
        }
        needed.sort_by_key(|&index| (self.stages[index], index));

        let mut stages: [Vec<MachineInstruction>; 3] = Default::default();
        let mut free = vec![];
        for index in needed {
            let gate = gates[index];
            let inputs = gate.inputs.map(|input| self.registers.get(&input).copied().unwrap_or(0));
            // A gate has read a vector of each input before it writes one, so an output may take an input's place.
            for input in gate.inputs() {
                if last_readers.get(input) == Some(&index) {
                    last_readers.remove(input);
                    free.push(self.registers[input]);
                }
            }
            let mut outputs = [0; 2];
            for wire in outputs_of(index) {
                outputs[usize::from(wire.output)] = *self.registers.entry(wire).or_insert_with(|| {
                    // What lasts from an earlier stage must not be where a later run of this one has its passing values.
                    let is_passing = self.stages[index] == Stage::AtEachStep || last_readers.get(&wire) != Some(&NEVER);
                    free.pop_if(|_| is_passing).unwrap_or_else(|| {
                        self.next_register += 1;
                        self.next_register - 1
                    })
                });
            }
            let unread = outputs_of(index).filter(|wire| !last_readers.contains_key(wire));
            free.extend(unread.map(|wire| self.registers[&wire]).filter(|&register| register >= self.first_spare));
            stages[self.stages[index] as usize].push(MachineInstruction {
                kind: gate.kind,
                inputs,
                outputs,
                factors: gate.factors,
                rounded: gate.factors.map(Wide::to_f64),
            });
        }
        for &(wire, register) in &self.copies {
            let mut inputs = [self.registers[&one]; MOST_INPUTS];
            inputs[0] = self.registers[&wire];
            let copy = MachineInstruction {
                kind: GateKind::Sum,
                inputs,
                outputs: [register; 2],
                factors: [Wide::ONE, Wide::ZERO],
                rounded: [1.0, 0.0],
            };
            stages[Stage::AtEachStep as usize].push(copy);
        }
        stages
    }
}
