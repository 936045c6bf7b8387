//! The entries of a `.par` file: `name { word word … }`.

use crate::interchange::import::choose_entry;
use crate::system::error::{Result, quoted, refuse};
use crate::system::text::numbered_lines;

pub(super) struct ParEntry {
    pub name: String,
    pub line: usize,
    /// Each word, with the line on which it starts.
    pub words: Vec<(usize, String)>,
    closed: bool,
}

impl ParEntry {
    fn has_settings(&self) -> bool {
        const TELLING: [&str; 5] = ["reset=", "type=", "corners=", "center-mag=", "colors="];
        let is_telling = |word: &str| word == "reset" || TELLING.iter().any(|start| word.starts_with(start));
        self.words.iter().any(|(_, word)| is_telling(&word.to_lowercase()))
    }

    fn has_a_known_key(&self) -> bool {
        let is_known =
            |word: &str| word.starts_with('@') || super::is_a_key(word.split('=').next().unwrap_or_default());
        self.words.iter().any(|(_, word)| is_known(word))
    }

    pub fn check(&self) -> Result<()> {
        if !self.closed {
            refuse!("line {}: entry {} has no closing brace", self.line, quoted(&self.name));
        }
        if !self.has_a_known_key() {
            refuse!("line {}: entry {} has none of Fractint's settings", self.line, quoted(&self.name));
        }
        Ok(())
    }
}

/// The lines without their comments, each joined to the next if it ends in a backslash.
fn joined_lines(text: &str) -> Vec<(usize, String)> {
    let mut lines = Vec::<(usize, String)>::new();
    let mut continued = false;
    for (number, line) in numbered_lines(text) {
        let line = line.split(';').next().unwrap_or_default().trim_end();
        let content = line.strip_suffix('\\').unwrap_or(line);
        match lines.last_mut() {
            Some((_, last)) if continued => last.push_str(content),
            _ => lines.push((number, content.into())),
        }
        continued = content.len() < line.len();
    }
    lines
}

fn entries(text: &str) -> Vec<ParEntry> {
    let mut entries = Vec::<ParEntry>::new();
    let mut name = String::new();
    for (line, content) in joined_lines(text) {
        let spaced = content.replace('{', " { ").replace('}', " } ");
        for (position, word) in spaced.split_whitespace().enumerate() {
            match (word, entries.last_mut().filter(|entry| !entry.closed)) {
                ("}", Some(entry)) => entry.closed = true,
                // An entry that is not closed ends where the next one's line starts.
                ("{", Some(entry)) => {
                    let own = entry.words.iter().take_while(|(earlier, _)| *earlier < line).count();
                    let name = entry.words.drain(own..).next().map(|(_, word)| word).unwrap_or_default();
                    entries.push(ParEntry { name, line, words: vec![], closed: false })
                }
                (_, Some(entry)) => entry.words.push((line, word.into())),
                ("{", None) => {
                    entries.push(ParEntry { name: std::mem::take(&mut name), line, words: vec![], closed: false })
                }
                _ if position == 0 || name.is_empty() => name = word.into(),
                _ => {}
            }
        }
    }
    entries.retain(|entry| {
        !entry.name.is_empty() && !entry.name.eq_ignore_ascii_case("comment") && !entry.name.contains(':')
    });
    entries
}

/// Whether `text` has an entry of settings. Much else has braces, from formulas to programs.
pub(crate) fn recognises(text: &str) -> bool {
    text.contains('{') && entries(text).iter().any(ParEntry::has_settings)
}

#[cfg(any(test, feature = "explore"))]
pub(crate) fn entry_names(text: &str) -> Vec<String> {
    entries(text).into_iter().map(|entry| entry.name).collect()
}

/// The entry with the `wanted` name, or else the only one.
pub(super) fn choose(text: &str, wanted: Option<&str>) -> Result<ParEntry> {
    let mut entries = entries(text);
    let index = choose_entry(&entries.iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>(), wanted)?;
    Ok(entries.swap_remove(index))
}

/// All but those that are something else in braces, such as a formula.
#[cfg(feature = "cli")]
pub(super) fn with_settings(text: &str) -> impl Iterator<Item = ParEntry> {
    entries(text).into_iter().filter(ParEntry::has_a_known_key)
}
