//! The commands of an `.xpf` file: `(name argument …)`.

use crate::interchange::import::Field;
use crate::scene::value;
use crate::system::error::{Result, refuse};
use crate::system::text::numbered_lines;

pub(super) struct Command {
    line: usize,
    pub name: String,
    /// The arguments, with commas between.
    pub arguments: String,
    /// What it has in quotes.
    pub string: String,
}

impl Command {
    pub fn field(&self) -> Field<'_> {
        Field { line: self.line, name: &self.name, text: &self.arguments }
    }

    /// The same for its string.
    pub fn quotation(&self) -> Field<'_> {
        Field { text: &self.string, ..self.field() }
    }

    pub fn is_zero(&self) -> bool {
        self.arguments
            .split(',')
            .all(|argument| argument == "#f" || value::real(argument).is_ok_and(|value| value == 0.0))
    }
}

pub(super) fn commands(text: &str) -> Result<Vec<Command>> {
    let mut commands = vec![];
    let mut open = None::<(usize, String)>;
    let mut in_string = false;
    let mut string = String::new();
    for (line, content) in numbered_lines(text) {
        let mut characters = content.chars().chain([' ']);
        while let Some(c) = characters.next() {
            match (c, &mut open) {
                ('"', Some(_)) => in_string = !in_string,
                ('\\', _) if in_string => string.extend(characters.next()),
                _ if in_string => string.push(c),
                (';', open) => {
                    open.iter_mut().for_each(|(_, body)| body.push(' '));
                    break;
                }
                ('(', None) => open = Some((line, String::new())),
                (')', Some((line, body))) => {
                    let body = body.to_lowercase();
                    let mut words = body.split_whitespace();
                    let name = words.next().unwrap_or_default().into();
                    let arguments = words.collect::<Vec<_>>().join(",");
                    commands.push(Command { line: *line, name, arguments, string: std::mem::take(&mut string) });
                    open = None;
                }
                ('(', Some((line, _))) => refuse!("line {line}: a command has no closing parenthesis"),
                (_, Some((_, body))) => body.push(c),
                _ if c.is_whitespace() => {}
                _ => refuse!("line {line}: text outside a command; a comment starts with ';'"),
            }
        }
    }
    match open {
        Some((line, _)) => refuse!("line {line}: a command has no closing parenthesis"),
        None if commands.is_empty() => refuse!("has no commands"),
        None => Ok(commands),
    }
}
