//! Running statements once, on nodes in place of numbers. Both branches of an `if` are run, and each variable then becomes a choice.

use std::collections::BTreeSet;

use super::functions::Builtin;
use super::parse::{Instruction, Postfix, Script, Statement};
use super::random;
use super::surroundings::Surroundings;
use super::tokens::Operator;
use super::value::{Calculator, Shadowed};
use crate::system::error::{Result, refuse};

/// Of the graph. A formula of the greatest length has about a tenth of this, unless its choices are many and deep.
const MOST_OPERATIONS: usize = 200_000;

#[derive(Clone, Copy)]
pub(super) struct VariableSlot {
    pub value: Shadowed,
    /// Nothing need have been stored in it for this pixel. In Fractint it would then have its value from the pixel before.
    may_be_unset: bool,
}

#[derive(Clone)]
pub(super) struct SymbolicRun {
    pub calculator: Calculator,
    /// One for each name, and then those of [`Hidden`].
    pub slots: Vec<VariableSlot>,
    functions: [Builtin; 4],
    /// The slots of these two predefined names, if the formula has them.
    lastsqr: Option<usize>,
    rand: Option<usize>,
    read_while_unset: BTreeSet<usize>,
    changed: BTreeSet<usize>,
}

/// What is kept beside the variables, counted from the last slot.
#[derive(Clone, Copy)]
pub(super) enum Hidden {
    /// The last value that was computed.
    Last = 1,
    /// It is 1 once a constant zero has been divided by.
    Stopped,
    /// The state behind `rand`.
    Random,
}

impl SymbolicRun {
    pub fn new(script: &Script, surroundings: &Surroundings) -> Result<Self> {
        let mut calculator = Calculator::new(surroundings.release()?);
        let mut slots = vec![];
        for name in &script.names {
            let may_be_unset = !["pixel", "scrnpix", "whitesq", "rand"].contains(&name.as_str());
            slots.push(VariableSlot { value: surroundings.first_value(name, &mut calculator)?, may_be_unset });
        }
        slots.extend([VariableSlot { value: Shadowed::ZERO, may_be_unset: false }; Hidden::Random as usize]);
        let [lastsqr, rand] = ["lastsqr", "rand"].map(|name| script.names.iter().position(|own| own == name));
        let functions = surroundings.functions()?;
        let mut run = Self {
            calculator,
            slots,
            functions,
            lastsqr,
            rand,
            read_while_unset: BTreeSet::new(),
            changed: BTreeSet::new(),
        };
        if rand.is_some() {
            let pixel = surroundings.column_and_row(&mut run.calculator)?;
            *run.hidden(Hidden::Random) = random::seed(&mut run.calculator, pixel);
        }
        Ok(run)
    }

    pub fn hidden(&mut self, hidden: Hidden) -> &mut Shadowed {
        let slot = self.slots.len() - hidden as usize;
        &mut self.slots[slot].value
    }

    /// The slots whose values Fractint would carry over from one pixel to the next, as far as it has been run.
    pub fn carried_over(&self) -> impl Iterator<Item = usize> {
        self.read_while_unset.intersection(&self.changed).copied()
    }

    /// The start, or one turn of the loop.
    pub fn section(&mut self, statements: &[Statement]) -> Result<()> {
        if let Some(slot) = self.rand {
            let mut state = *self.hidden(Hidden::Random);
            self.slots[slot].value = random::next(&mut self.calculator, &mut state);
            *self.hidden(Hidden::Random) = state;
        }
        self.block(statements)
    }

    fn block(&mut self, statements: &[Statement]) -> Result<()> {
        for statement in statements {
            match statement {
                Statement::Value(code) => _ = self.evaluate(code),
                Statement::If { condition, then, otherwise } => self.choice(condition, [then, otherwise])?,
            }
            if self.calculator.graph.len() > MOST_OPERATIONS {
                refuse!("it has grown past {MOST_OPERATIONS} operations, which is the most");
            }
        }
        Ok(())
    }

    fn choice(&mut self, condition: &Postfix, [then, otherwise]: [&[Statement]; 2]) -> Result<()> {
        let condition = self.evaluate(condition);
        let is_so = self.calculator.truth(condition);
        if self.calculator.is_constant(is_so) {
            return self.block(if is_so.node == Shadowed::ONE.node { then } else { otherwise });
        }
        let before = self.slots.clone();
        *self.hidden(Hidden::Last) = Shadowed::ONE;
        self.block(then)?;
        let if_so = std::mem::replace(&mut self.slots, before);
        *self.hidden(Hidden::Last) = Shadowed::ZERO;
        self.block(otherwise)?;
        for (slot, if_so) in self.slots.iter_mut().zip(if_so) {
            if if_so.value.node != slot.value.node {
                slot.value = self.calculator.choose(is_so, if_so.value, slot.value);
            }
            slot.may_be_unset |= if_so.may_be_unset;
        }
        Ok(())
    }

    fn store(&mut self, slot: usize, value: Shadowed) {
        if self.slots[slot].value.node != value.node {
            self.changed.insert(slot);
        }
        self.slots[slot] = VariableSlot { value, may_be_unset: false };
    }

    /// An operator that runs too early finds a zero under the stack.
    fn evaluate(&mut self, code: &Postfix) -> Shadowed {
        let mut stack = vec![];
        for instruction in code {
            let mut pop = || stack.pop().unwrap_or(Shadowed::ZERO);
            let value = match *instruction {
                Instruction::Number(ref number) => self.calculator.exact(number.clone()),
                Instruction::Load(slot) => {
                    self.read_while_unset.extend(self.slots[slot].may_be_unset.then_some(slot));
                    self.slots[slot].value
                }
                Instruction::Store(slot) => {
                    let value = pop();
                    self.store(slot, value);
                    value
                }
                Instruction::Call(function) => self.call(function, pop()),
                Instruction::Negate => self.calculator.negate(pop()),
                Instruction::Norm => self.calculator.norm(pop()),
                Instruction::Binary(operator) => {
                    let b = pop();
                    let a = pop();
                    self.binary(operator, a, b)
                }
            };
            stack.push(value);
        }
        if std::mem::take(&mut self.calculator.has_divided_by_zero) {
            *self.hidden(Hidden::Stopped) = Shadowed::ONE;
        }
        let value = stack.pop().unwrap_or(Shadowed::ZERO);
        *self.hidden(Hidden::Last) = value;
        value
    }

    fn call(&mut self, function: Builtin, w: Shadowed) -> Shadowed {
        let function =
            if let Builtin::Chosen(which) = function { self.functions[usize::from(which)] } else { function };
        if let (Builtin::Sqr, Some(slot)) = (function, self.lastsqr) {
            let norm = self.calculator.norm(w);
            self.store(slot, norm);
        }
        self.calculator.call(function, w)
    }

    fn binary(&mut self, operator: Operator, a: Shadowed, b: Shadowed) -> Shadowed {
        let calculator = &mut self.calculator;
        match operator {
            Operator::Power => calculator.power(a, b),
            Operator::Times => calculator.multiply(a, b),
            Operator::Over => calculator.divide(a, b),
            Operator::Plus => calculator.add(a, b),
            Operator::Minus => calculator.subtract(a, b),
            Operator::Below => calculator.below(a, b),
            Operator::AtLeast => calculator.at_least(a, b),
            Operator::Above => calculator.below(b, a),
            Operator::AtMost => calculator.at_least(b, a),
            Operator::Equal => calculator.equal(a, b),
            Operator::Unequal => calculator.unequal(a, b),
            Operator::And => calculator.and(a, b),
            Operator::Or => calculator.or(a, b),
        }
    }
}
