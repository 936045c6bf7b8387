//! Finding a formula in a file: `Name(SYMMETRY) [settings] { start : loop }`, with `frm:` before the name in a `.par`.

use crate::system::error::{Result, printable, quoted, refuse, suggestion};

/// Fractint tells names apart by so many characters.
const NAME_LEN: usize = 18;

pub(crate) struct Definition<'a> {
    /// Without `frm:`.
    pub name: &'a str,
    pub has_prefix: bool,
    /// What its header claims, or nothing.
    pub symmetry: &'a str,
    /// Between its braces, with comments. `None` if it never closes.
    body: Option<&'a str>,
}

/// What Fractint looks at of a formula's `name`.
pub(crate) fn key(name: &str) -> String {
    name.chars().take_while(|&c| c != '(').take(NAME_LEN).map(|c| c.to_ascii_lowercase()).collect()
}

/// The parts of the lines of `text` that are before a comment, each with its place in `text`.
fn without_comments(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut end = 0;
    text.split_inclusive('\n').map(move |line| {
        end += line.len();
        (end - line.len(), line.split(';').next().unwrap_or_default())
    })
}

/// All that `text` has between braces, with what stands before the opening one on its line. The entries of a `.par` are among them.
pub(crate) fn all(text: &str) -> Vec<Definition<'_>> {
    let mut definitions = vec![];
    let mut open: Option<(Definition, usize)> = None;
    for (start, content) in without_comments(text) {
        let mut header_start = 0;
        for (at, brace) in content.match_indices(['{', '}']) {
            match (brace, open.take()) {
                ("}", Some((definition, first))) => {
                    definitions.push(Definition { body: Some(&text[first..start + at]), ..definition })
                }
                ("}", None) => {}
                (_, unclosed) => {
                    definitions.extend(unclosed.map(|(definition, _)| definition));
                    open = Some((Definition::of_header(&content[header_start..at]), start + at + 1));
                }
            }
            header_start = at + 1;
        }
    }
    definitions.extend(open.map(|(definition, _)| definition));
    definitions
}

/// Those of a `file`. Where any is marked `frm:`, the rest are no formulas.
pub(crate) fn formulas(file: &str) -> Vec<Definition<'_>> {
    let mut formulas = all(file);
    let are_marked = formulas.iter().any(|formula| formula.has_prefix);
    formulas.retain(|formula| {
        formula.has_prefix == are_marked && !formula.name.is_empty() && !formula.is_called("comment")
    });
    formulas
}

/// The formula of a file that has this `name`, or else its only one.
pub(crate) fn chosen<'a>(file: &'a str, name: Option<&str>) -> Result<Definition<'a>> {
    let mut formulas = formulas(file);
    let names: Vec<_> = formulas.iter().map(|formula| formula.name).collect();
    let place = match (name, names.len()) {
        (_, 0) => refuse!("has no formula of the form 'Name {{ start : loop }}'"),
        (None, 1) => 0,
        (None, count) => refuse!("has {count} formulas; choose one with FILE:NAME: {}", printable(&names.join(", "))),
        (Some(name), _) => match formulas.iter().position(|formula| formula.is_called(name)) {
            Some(place) => place,
            None => refuse!(
                "has no formula {}{}",
                quoted(name),
                suggestion(name, names).or("; without a name they are listed")
            ),
        },
    };
    Ok(formulas.swap_remove(place))
}

impl<'a> Definition<'a> {
    fn of_header(header: &'a str) -> Self {
        let header = header.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
        let has_prefix = header.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("frm:"));
        let header = if has_prefix { header[4..].trim_start() } else { header };
        let name = header.split(['(', '[', ' ', '\t']).next().unwrap_or_default();
        let before_settings = header.split('[').next().unwrap_or_default();
        let symmetry = before_settings.split_once('(').and_then(|(_, rest)| rest.split(')').next());
        Self { name, has_prefix, symmetry: symmetry.unwrap_or_default().trim(), body: None }
    }

    pub fn is_called(&self, name: &str) -> bool {
        key(self.name) == key(name)
    }

    /// Its statements in lower case, with a comma between each two and no blank.
    pub(super) fn statements(&self) -> Result<String> {
        let Some(body) = self.body else { refuse!("{} has no closing brace", quoted(self.name)) };
        let mut joined = String::new();
        for line in body.lines() {
            let code: String = line.split(';').next().unwrap_or_default().split_whitespace().collect();
            joined += code.strip_suffix('\\').unwrap_or(&code);
            if !code.ends_with('\\') {
                joined.push(',');
            }
        }
        let section = |text: &str| text.split(',').filter(|part| !part.is_empty()).collect::<Vec<_>>().join(",");
        let sections: Vec<_> = joined.to_ascii_lowercase().split(':').map(section).collect();
        let statements = sections.join(":");
        Ok(statements.strip_suffix(':').unwrap_or(&statements).into())
    }

    /// The whole of it on one line, which is how a scene holds it.
    pub fn text(&self) -> Result<String> {
        let is_plain = |c: &char| c.is_ascii_graphic() && !"\\;\"'".contains(*c);
        let name: String = self.name.chars().filter(is_plain).take(4 * NAME_LEN).collect();
        let name = name.trim_start_matches("frm:").replace(':', "");
        let statements = printable_statements(&self.statements()?)?;
        Ok(format!("{name} {{ {statements} }}").trim_start().into())
    }
}

fn printable_statements(statements: &str) -> Result<String> {
    if let Some(odd) = statements.chars().find(|c| !c.is_ascii_graphic()) {
        refuse!("'{}' has no meaning in a formula", printable(&odd.to_string()));
    }
    Ok(statements.replace(',', ", ").replace(':', " : "))
}
