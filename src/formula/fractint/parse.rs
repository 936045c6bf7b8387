//! From a formula's text to its statements, each as code for a stack.
//!
//! Tightest first, and all from left to right: calls and brackets; unary `-`, `|a|` and `^`; `*` and `/`; `+` and `-`; comparisons;
//! `&&` and `||`. Fractint's parser has faults that change values, and pictures were made with them. So they are kept, each where
//! it arises.

use std::collections::HashMap;

use super::functions::Builtin;
use super::tokens::{self, Operator, Token};
use crate::number::{Decimal, Point};
use crate::system::error::{Error, Result, quoted, refuse};

/// Each is above that of the largest formula in the public collections.
pub(super) const MOST_BYTES: usize = 64 << 10;
const MOST_VARIABLES: usize = 1000;
const MOST_BRACKETS: usize = 128;
/// An `elseif` counts as one more.
const MOST_NESTED_IFS: usize = 256;

pub(super) enum Instruction {
    Number(Point),
    /// A variable, by its place among the names.
    Load(usize),
    Store(usize),
    Call(Builtin),
    Negate,
    /// `|a|`.
    Norm,
    Binary(Operator),
}

pub(super) type Postfix = Vec<Instruction>;

pub(super) enum Statement {
    Value(Postfix),
    If { condition: Postfix, then: Vec<Statement>, otherwise: Vec<Statement> },
}

pub(super) struct Script {
    /// Of its variables. z is the first, whether it has one or not.
    pub names: Vec<String>,
    pub start: Vec<Statement>,
    pub turn: Vec<Statement>,
}

/// `statements` are those of a [`Definition`](super::definition::Definition).
pub(super) fn script(statements: &str) -> Result<Script> {
    let (start, turn) = statements.split_once(':').unwrap_or(("", statements));
    if turn.contains(':') {
        refuse!("it has two colons; one parts the start from the loop");
    }
    if turn.is_empty() {
        refuse!("it has no statement to repeat");
    }
    let mut parser = Parser { names: vec!["z".into()], numbers: HashMap::new() };
    let [start, turn] = [parser.section(start)?, parser.section(turn)?];
    Ok(Script { names: parser.names, start, turn })
}

struct Parser<'a> {
    names: Vec<String>,
    /// The value that each spelling had when it was first met.
    numbers: HashMap<&'a str, Point>,
}

type Statements<'a> = std::iter::Peekable<std::vec::IntoIter<&'a str>>;

fn is_an_end(statement: &str) -> bool {
    ["else", "endif"].contains(&statement) || statement.starts_with("elseif(")
}

impl<'a> Parser<'a> {
    fn section(&mut self, text: &'a str) -> Result<Vec<Statement>> {
        let statements = &mut tokens::statements(text).into_iter().peekable();
        let block = self.block(statements, 0)?;
        match statements.next() {
            Some(stray) => refuse!("{} has no 'if' before it", quoted(stray)),
            None => Ok(block),
        }
    }

    /// Up to the statement that ends it.
    fn block(&mut self, statements: &mut Statements<'a>, depth: usize) -> Result<Vec<Statement>> {
        let mut block = vec![];
        while let Some(text) = statements.next_if(|text| !is_an_end(text)) {
            block.push(if text.starts_with("if(") {
                self.choice(&text["if".len()..], statements, depth + 1)?
            } else {
                Statement::Value(self.statement(text)?)
            });
        }
        Ok(block)
    }

    /// From after its `condition` to after its `endif`.
    fn choice(&mut self, condition: &'a str, statements: &mut Statements<'a>, depth: usize) -> Result<Statement> {
        if depth > MOST_NESTED_IFS {
            refuse!("it has more than {MOST_NESTED_IFS} of 'if' and 'elseif' within one another, which is the most");
        }
        let unclosed = || refuse!("the 'if' of {} has no 'endif'", quoted(condition));
        let code = self.statement(condition)?;
        let then = self.block(statements, depth)?;
        let otherwise = match statements.next() {
            Some("endif") => vec![],
            Some("else") => {
                let block = self.block(statements, depth)?;
                if statements.next() != Some("endif") {
                    return unclosed();
                }
                block
            }
            Some(next) => vec![self.choice(&next["elseif".len()..], statements, depth + 1)?],
            None => return unclosed(),
        };
        Ok(Statement::If { condition: code, then, otherwise })
    }

    fn statement(&mut self, text: &'a str) -> Result<Postfix> {
        let mut code = || {
            let tokens = tokens::of(text)?;
            let mut rest = &tokens[..];
            let mut targets = vec![];
            while let [Token::Name(name), Token::Assign, after @ ..] = rest {
                targets.push(Instruction::Store(self.variable(name)?));
                rest = after;
            }
            let mut code = self.expression(rest)?;
            code.extend(targets);
            Ok(code)
        };
        code().map_err(|error: Error| error.at(format_args!("in {}", quoted(text))))
    }

    fn variable(&mut self, name: &str) -> Result<usize> {
        if ["if", "elseif", "else", "endif"].contains(&name) {
            refuse!("'{name}' must start a statement of its own");
        }
        if !self.names.iter().any(|known| known == name) {
            if self.names.len() == MOST_VARIABLES {
                refuse!("it has more than {MOST_VARIABLES} variables, which is the most");
            }
            self.names.push(name.into());
        }
        Ok(self.names.iter().position(|known| known == name).unwrap_or_default())
    }

    /// Dijkstra's shunting yard.
    fn expression(&mut self, tokens: &[Token<'a>]) -> Result<Postfix> {
        let mut yard = Yard::default();
        let mut wants_a_value = true;
        for (at, token) in tokens.iter().enumerate() {
            match (token, wants_a_value) {
                (Token::Number(spelling, value), true) => self.number(spelling, value, &tokens[..at], &mut yard),
                (Token::Name(name), true) => yard.code.push(Instruction::Load(self.variable(name)?)),
                (Token::Call(function), true) => yard.open(Waiting::Bracket(Some(*function)))?,
                (Token::Open, true) => yard.open(Waiting::Bracket(None))?,
                (Token::Bar, true) => {
                    yard.push(Instruction::Norm);
                    yard.open(Waiting::Bar)?;
                }
                (Token::Operator(Operator::Minus), true)
                    if at > 0 && tokens[at - 1] == Token::Operator(Operator::Power) =>
                {
                    refuse!("a negative power needs brackets, as in x^(-1)")
                }
                (Token::Operator(Operator::Minus), true) => yard.push(Instruction::Negate),
                (Token::Operator(operator), false) => yard.push(Instruction::Binary(*operator)),
                (Token::Close | Token::Bar, false) => yard.close(*token == Token::Bar)?,
                (Token::Assign, _) => refuse!("'=' belongs after a name at the head of a statement; a test is '=='"),
                (_, true) => refuse!("a value is missing"),
                (_, false) => refuse!("an operator is missing"),
            }
            wants_a_value = match token {
                Token::Number(..) | Token::Name(_) | Token::Close => false,
                Token::Bar => wants_a_value,
                _ => true,
            };
        }
        if wants_a_value {
            refuse!("a value is missing at the end; a statement ends with its line, unless that ends in a backslash");
        }
        yard.run_down_to(u8::MAX);
        if yard.waiting.is_empty() { Ok(yard.code) } else { refuse!("a bracket or a bar is not closed") }
    }

    /// A number that is new takes in a minus that is the last operator `before` it. If a bracket is between them, the minus is
    /// lost, and the real part with it.
    fn number(&mut self, spelling: &'a str, value: &Point, before: &[Token], yard: &mut Yard) {
        let brackets = before.iter().rev().take_while(|token| **token == Token::Open).count();
        let minus = yard.waiting.len().checked_sub(brackets + 1);
        let minus = minus.filter(|&at| matches!(yard.waiting[at], Waiting::Operation(Instruction::Negate)));
        let is_a_pair = spelling.contains(',');
        let value = match (self.numbers.get(spelling).filter(|_| !is_a_pair), minus) {
            (Some(known), _) => known.clone(),
            (None, Some(minus)) => {
                yard.waiting.remove(minus);
                Point { re: if brackets == 0 { -&value.re } else { Decimal::default() }, im: value.im.clone() }
            }
            (None, None) => self.numbers.entry(spelling).or_insert(value.clone()).clone(),
        };
        yard.code.push(Instruction::Number(value));
    }
}

enum Waiting {
    Operation(Instruction),
    /// Perhaps that of a call.
    Bracket(Option<Builtin>),
    Bar,
}

#[derive(Default)]
struct Yard {
    code: Postfix,
    waiting: Vec<Waiting>,
    depth: usize,
}

/// The lower, the tighter it binds.
fn level(instruction: &Instruction) -> u8 {
    match instruction {
        Instruction::Binary(Operator::Times | Operator::Over) => 3,
        Instruction::Binary(Operator::Plus | Operator::Minus) => 4,
        Instruction::Binary(Operator::And | Operator::Or) => 6,
        Instruction::Binary(Operator::Power) | Instruction::Negate | Instruction::Norm => 2,
        _ => 5,
    }
}

impl Yard {
    fn run_down_to(&mut self, loosest: u8) {
        let is_due =
            |waiting: &mut Waiting| matches!(waiting, Waiting::Operation(earlier) if level(earlier) <= loosest);
        while let Some(Waiting::Operation(instruction)) = self.waiting.pop_if(is_due) {
            self.code.push(instruction);
        }
    }

    /// A unary operator runs the earlier ones of its level too, although they have no value yet. So `1+-|x|` negates the 1.
    fn push(&mut self, instruction: Instruction) {
        self.run_down_to(level(&instruction));
        self.waiting.push(Waiting::Operation(instruction));
    }

    fn open(&mut self, bracket: Waiting) -> Result<()> {
        self.depth += 1;
        if self.depth > MOST_BRACKETS {
            refuse!("it has more than {MOST_BRACKETS} brackets within one another, which is the most");
        }
        self.waiting.push(bracket);
        Ok(())
    }

    fn close(&mut self, is_a_bar: bool) -> Result<()> {
        self.run_down_to(u8::MAX);
        match (self.waiting.pop(), is_a_bar) {
            (Some(Waiting::Bar), true) => {}
            (Some(Waiting::Bracket(function)), false) => self.code.extend(function.map(Instruction::Call)),
            _ => refuse!("its brackets and bars do not match"),
        }
        self.depth -= 1;
        Ok(())
    }
}
