//! Layers as text: `KEY=VALUE` words, with `;` between one layer and the next.
//!
//! A value may be in quotes of either kind, and nothing else is special. One with spaces needs none unless a later word looks like a
//! setting, so `blend=soft light` and `palette=navy, gold` are read as they are meant.

use super::key::Key;
use super::setting::Takes;
use crate::system::error::{Result, quoted, refuse};

/// The words of each layer, without their quotes.
fn split(text: &str) -> Result<Vec<Vec<String>>> {
    let mut layers = vec![];
    let mut words = vec![];
    let mut word = String::new();
    let mut quote = None;
    for character in text.chars().chain([';']) {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, _) if character == ';' || character.is_whitespace() => {
                words.extend((!word.is_empty()).then(|| std::mem::take(&mut word)));
                layers.extend((character == ';').then(|| std::mem::take(&mut words)));
            }
            _ => word.push(character),
        }
    }
    if quote.is_some() {
        refuse!("{} has a quote that is not closed", quoted(text));
    }
    Ok(layers)
}

/// The names and the values of each layer. A word by itself, such as `none`, has an empty value.
pub(super) fn parse(text: &str) -> Result<Vec<Vec<(String, String)>>> {
    let pairs = |words: Vec<String>| {
        let mut pairs: Vec<(String, String)> = vec![];
        for word in words {
            let flag = word.trim_start_matches("--");
            match (flag.split_once('='), Key::named(flag).map(Key::takes), pairs.last_mut()) {
                (Some(("", value)), _, Some((_, earlier))) => *earlier = value.into(),
                (Some((name, value)), ..) => pairs.push((name.into(), value.into())),
                (None, Some(Takes::Optional { default, .. }), _) => pairs.push((flag.into(), default.into())),
                (None, _, Some((_, value))) if flag == word => *value = format!("{value} {word}"),
                (None, ..) => pairs.push((flag.into(), String::new())),
            }
        }
        pairs
    };
    Ok(split(text)?.into_iter().map(pairs).collect())
}

/// No value has a double quote in it.
pub(crate) fn write(pairs: &[(&str, String)]) -> String {
    let word = |(name, value): &(&str, String)| match value.contains([' ', ';']) {
        true => format!("{name}=\"{value}\""),
        false => format!("{name}={value}"),
    };
    pairs.iter().map(word).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_may_have_spaces_and_quotes() {
        let text = r#"blend=soft light palette=navy, gold relief; trap='C:\my pictures\a;b.png' --opacity=0.5"#;
        let layers: Vec<Vec<_>> = parse(text)
            .unwrap()
            .iter()
            .map(|pairs| pairs.iter().map(|(name, value)| format!("{name}|{value}")).collect())
            .collect();
        assert_eq!(layers[0], ["blend|soft light", "palette|navy, gold", "relief|135"]);
        assert_eq!(layers[1], [r"trap|C:\my pictures\a;b.png", "opacity|0.5"]);
        assert!(parse("palette='navy").is_err());
    }
}
