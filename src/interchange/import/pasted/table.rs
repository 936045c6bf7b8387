//! A table with a header: from a spreadsheet, in Markdown, as CSV, or set out with spaces.

use super::label;
use crate::system::error::{Result, refuse};

/// What may part the cells, from the surest on.
const DIVIDERS: [&str; 6] = ["|", "\t", ";", ",", "  ", " "];

/// Rewrites the one row of any table among `lines` as `label: cell; label: cell`, and empties its header.
pub(super) fn label_cells(lines: &mut [String]) -> Result<()> {
    for at in 0..lines.len() {
        let Some((divider, labels)) = header(&lines[at]) else { continue };
        let is_rule = |line: &str| line.chars().all(|c| "-|:+= \t,;".contains(c));
        let filled = (at + 1..lines.len()).filter(|&row| !is_rule(&lines[row]));
        let rows: Vec<_> = filled.map_while(|row| Some((row, row_of(&lines[row], divider, labels.len())?))).collect();
        match &rows[..] {
            [] => {}
            [(row, cells)] => {
                let filled = labels.iter().zip(cells).filter(|(_, cell)| !cell.is_empty());
                lines[*row] = filled.map(|(label, cell)| format!("{label}: {cell}")).collect::<Vec<_>>().join("; ");
                lines[at..*row].fill(String::new());
            }
            _ => refuse!(
                "is not a location, but a table of {}; paste the header and one row, or give it to `mandel batch`",
                rows.len()
            ),
        }
    }
    Ok(())
}

/// The divider and the labels, if `line` has no value and at least two labels of a location.
fn header(line: &str) -> Option<(&'static str, Vec<String>)> {
    if line.trim_end().ends_with(':') || line.contains(['=', ':']) {
        return None;
    }
    DIVIDERS.into_iter().filter(|divider| line.contains(divider)).find_map(|divider| {
        let labels = cells(line, divider);
        let known = labels.iter().filter(|cell| label::is_of_a_location(cell)).count();
        let has_value = labels.iter().any(|cell| cell.split(' ').any(starts_a_number));
        // Any sentence has spaces, so there every word must be a label.
        let needed = if divider == " " { labels.len().max(2) } else { 2 };
        (known >= needed && !has_value).then_some((divider, labels))
    })
}

/// The cells of `line`, if it has as many as the header and a number among them.
fn row_of(line: &str, divider: &str, len: usize) -> Option<Vec<String>> {
    // Columns of spaces may be closer in a row than in the header, and the reverse.
    let dividers = if divider.trim_matches(' ').is_empty() { &["  ", " "][..] } else { &[divider] };
    let cells = dividers.iter().map(|divider| cells(line, divider)).find(|cells| cells.len() == len)?;
    let is_labelled = line.contains(['=', ':']) && divider.starts_with(' ');
    (cells.iter().any(|cell| starts_a_number(cell)) && !is_labelled).then_some(cells)
}

fn starts_a_number(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.', '(', '[']).starts_with(|c: char| c.is_ascii_digit())
}

/// A divider within quotes parts nothing.
fn cells(line: &str, divider: &str) -> Vec<String> {
    let line = if divider == "|" { line.trim().trim_matches('|') } else { line };
    let mut cells = vec![String::new()];
    for (index, piece) in line.split('"').enumerate() {
        let is_quoted = index % 2 == 1;
        let mut parts = if is_quoted { vec![piece] } else { piece.split(divider).collect() }.into_iter();
        cells.last_mut().into_iter().zip(parts.next()).for_each(|(cell, more)| cell.push_str(more));
        cells.extend(parts.map(String::from));
    }
    let cells = cells.iter().map(|cell| cell.trim().to_owned());
    cells.filter(|cell| !cell.is_empty() || !divider.starts_with(' ')).collect()
}
