//! Typeset signs as their ASCII.

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
/// What TeX, Python and Mathematica write, and what it is here.
const SPELLINGS: [(&str, &str); 13] = [
    ("\\times", "*"),
    ("\\cdot", "*"),
    ("\\approx", "≈"),
    ("\\pm", "±"),
    ("\\pi", "pi"),
    ("\\in ", "∈"),
    ("\\ldots", "..."),
    ("\\dots", "..."),
    ("\\,", " "),
    ("+/-", "±"),
    ("**", "^"),
    ("*^", "e"),
    ("<=", "≤"),
];

/// `text` in lower case, with typeset signs as their ASCII, and without what cannot be seen. It keeps its lines.
pub(crate) fn plain(text: &str) -> String {
    let text = SPELLINGS.iter().fold(text.to_owned(), |text, (theirs, ours)| text.replace(theirs, ours));
    let mut plain = String::with_capacity(text.len());
    let mut is_raised = false;
    for c in text.chars() {
        let level = SUPERSCRIPTS.chars().zip("0123456789-+".chars()).find(|&(raised, _)| raised == c);
        if level.is_some() && !is_raised {
            plain.push('^');
        }
        is_raised = level.is_some();
        match level.map_or(c, |(_, level)| level) {
            '−' | '–' | '‐' | '‑' | '‒' | '—' | '﹣' | '－' => plain.push('-'),
            '×' | '·' | '⋅' | '∙' => plain.push('*'),
            'ⅈ' | '𝑖' => plain.push('i'),
            '’' | '‘' => plain.push('\''),
            '“' | '”' => plain.push('"'),
            '⁄' | '÷' => plain.push('/'),
            '：' => plain.push(':'),
            '，' => plain.push(','),
            '₀' => plain.push('0'),
            '¼' => plain.push_str("(1/4)"),
            '½' => plain.push_str("(1/2)"),
            '¾' => plain.push_str("(3/4)"),
            'π' => plain.push_str("pi"),
            '…' => plain.push_str("..."),
            '$' | '\r' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            // A tab parts two cells, and never the groups of one number.
            '\t' | '\n' => plain.push(c),
            c if c.is_whitespace() => plain.push(' '),
            c => plain.extend(c.to_lowercase()),
        }
    }
    plain
}

/// `centerX` is two words, and `1E5` none.
pub(crate) fn split_camel_case(text: &str) -> String {
    let mut split = String::with_capacity(text.len());
    let mut follows_lower_case = false;
    for c in text.chars() {
        if follows_lower_case && c.is_uppercase() {
            split.push('_');
        }
        split.push(c);
        follows_lower_case = c.is_lowercase();
    }
    split
}
