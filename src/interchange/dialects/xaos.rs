//! XaoS's user formulas, put into Fractint's language.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {["*" | "/"] signed}
//! signed  = ("-" | "+") signed | atom {"^" ["-"] atom}
//! atom    = number | name | name "(" sum {";" sum} ")" | "(" sum ")"
//! ```
//!
//! What comes out has no unary minus and no sign in a number's exponent, since Fractint misreads those.

use crate::number::Decimal;
use crate::system::error::{Result, quoted, refuse};

const DEEPEST: usize = 32;
/// A function that has its argument twice can double the text.
const LONGEST: usize = 16 << 10;

/// Each with its spelling there. A, B and C are the arguments.
const NAMES: [(&str, &str); 41] = [
    ("z", "z"),
    ("c", "k"),
    ("p", "previous"),
    ("n", "n"),
    ("i", "(0,1)"),
    ("e", "e"),
    ("pi", "pi"),
    ("pi_2", "(pi/2)"),
    ("pi2", "(2*pi)"),
    ("sin", "sin(A)"),
    ("cos", "cos(A)"),
    ("tan", "tan(A)"),
    ("cot", "cotan(A)"),
    ("asin", "asin(A)"),
    ("acos", "(pi/2-asin(A))"),
    ("atan", "atan(A)"),
    ("acot", "atan(1/(A))"),
    ("sinh", "sinh(A)"),
    ("cosh", "cosh(A)"),
    ("tanh", "tanh(A)"),
    ("coth", "cotanh(A)"),
    ("exp", "exp(A)"),
    ("log", "log(A)"),
    ("log10", "(log(A)/log(10))"),
    ("log2", "(log(A)/log(2))"),
    ("logn", "(log(B)/log(A))"),
    ("pow", "((A)^(B))"),
    ("powi", "((A)^(B))"),
    ("powdc", "((A)^(B))"),
    ("powd", "((A)^real(B))"),
    // A fault of that program's, which its pictures show.
    ("sqr", "((A)^(A))"),
    ("sqrt", "sqrt(A)"),
    ("inv", "(1/(A))"),
    // Root number C of order B.
    ("rtni", "exp((log(A)+(0,2)*pi*trunc(real(C)))/trunc(real(B)))"),
    ("abs", "cabs(A)"),
    ("rabs", "abs(real(A))"),
    ("re", "real(A)"),
    ("im", "imag(A)"),
    // These two do nothing there.
    ("ceil", "(A)"),
    ("floor", "(A)"),
    ("rand", "(real(A)*real(rand))"),
];

/// `text` as an expression in z, `k` for its c, `previous` and `n`.
pub(in crate::interchange) fn translated(text: &str) -> Result<String> {
    let text = text.replace(char::is_whitespace, "").to_lowercase();
    let mut reader = Reader { rest: &text, depth: 0 };
    let sum = reader.sum()?;
    if reader.rest.is_empty() { Ok(sum) } else { refuse!("cannot be read from {}", quoted(reader.rest)) }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn take(&mut self, signs: &str) -> Option<char> {
        let sign = self.rest.chars().next().filter(|&sign| signs.contains(sign))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn sum(&mut self) -> Result<String> {
        let mut text = self.product()?;
        while let Some(sign) = self.take("+-") {
            text = format!("{text}{sign}{}", self.product()?);
        }
        Ok(text)
    }

    fn product(&mut self) -> Result<String> {
        let mut text = self.signed(Self::power)?;
        let starts_an_atom = |c: char| c.is_ascii_alphanumeric() || "(.".contains(c);
        while let Some(sign) = self.take("*/").or(self.rest.starts_with(starts_an_atom).then_some('*')) {
            text = format!("{text}{sign}{}", self.signed(Self::power)?);
        }
        Ok(text)
    }

    fn signed(&mut self, unsigned: fn(&mut Self) -> Result<String>) -> Result<String> {
        let is_negative = self.take_while(|c| "+-".contains(c)).matches('-').count() % 2 == 1;
        unsigned(self).map(|text| if is_negative { format!("(0-{text})") } else { text })
    }

    fn power(&mut self) -> Result<String> {
        let mut text = self.atom()?;
        while self.take("^").is_some() {
            text = format!("{text}^{}", self.signed(Self::atom)?);
        }
        Ok(text)
    }

    fn atom(&mut self) -> Result<String> {
        if self.rest.starts_with('(') {
            return self.filled("a bracket", "(A)");
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let name = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        match NAMES.iter().find(|&&(own, _)| own == name) {
            Some((_, spelling)) if spelling.contains('A') => self.filled(name, spelling),
            Some(&(_, spelling)) => Ok(spelling.into()),
            None if name.is_empty() => refuse!("a value is missing before {}", quoted(self.rest)),
            None => refuse!("{} is no function or variable that mandel knows of XaoS", quoted(name)),
        }
    }

    fn number(&mut self) -> Result<String> {
        let digits = self.take_while(|c| c.is_ascii_digit() || c == '.');
        digits.parse::<Decimal>()?;
        let exponent = self.rest.strip_prefix('e').map(|rest| rest.trim_start_matches(['+', '-']));
        if !exponent.is_some_and(|exponent| exponent.starts_with(|c: char| c.is_ascii_digit())) {
            return Ok(digits.into());
        }
        self.take("e");
        let sign = if self.take("+-") == Some('-') { '/' } else { '*' };
        Ok(format!("({digits}{sign}1e{})", self.take_while(|c| c.is_ascii_digit())))
    }

    /// `spelling`, with the arguments that follow in brackets.
    fn filled(&mut self, name: &str, spelling: &str) -> Result<String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            refuse!("it has more than {DEEPEST} brackets within one another, which is the most");
        }
        let mut text = spelling.to_owned();
        for letter in ['A', 'B', 'C'].into_iter().filter(|&letter| spelling.contains(letter)) {
            if self.take(if letter == 'A' { "(" } else { ";," }).is_none() {
                refuse!("{name} lacks an argument before {}", quoted(self.rest));
            }
            text = text.replace(letter, &self.sum()?);
        }
        if self.take(")").is_none() {
            refuse!("{name} is not closed before {}", quoted(self.rest));
        }
        if text.len() > LONGEST {
            refuse!("it has grown past {LONGEST} bytes, which is the most");
        }
        self.depth -= 1;
        Ok(text)
    }
}
