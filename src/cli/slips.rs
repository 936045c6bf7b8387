//! The words of the command line before clap reads them: values that the shell has split, and slips that have a name.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

use crate::system::error::{Error, Result, printable, quoted, refuse};

/// What other programs call our flags, with no dashes or underscores, and what to use here.
const FOREIGN: [(&str, &str); 17] = [
    (
        "xmin xmax ymin ymax minx maxx miny maxy remin remax immin immax left right top bottom corners xlim ylim",
        "--bounds XMIN,XMAX,YMIN,YMAX",
    ),
    (
        "x y c re im real imag imaginary cx cy x0 y0 centerx centery centerre centerim realcenter imagcenter location position",
        "--center RE,IM",
    ),
    ("z mag magn magnification zoomlevel zoomfactor scale", "--zoom Z"),
    ("r", "--radius R"),
    ("diameter range extent", "--span S"),
    ("i n iters maxiter maxiters maxiterations maxit itermax nmax limit depth dwell", "--iter N"),
    ("s res resolution dimensions geometry pixels imagesize", "--size WxH"),
    ("w", "--width N"),
    ("out outfile outputfile outputpath filename file save", "-o FILE"),
    ("input infile load", "the file's name alone, with no flag"),
    ("p cmap colormap colourmap colors colours color colour gradient map scheme colorscheme", "--palette NAME"),
    ("ssaa antialias antialiasing supersample supersampling oversample samples subframes", "--aa N"),
    ("j t jobs workers cores nthreads numthreads", "--threads N"),
    ("angle rotation", "--rotate DEG"),
    ("type fractal fractaltype", "--formula F"),
    ("exponent degree", "--power P"),
    ("seed constant juliac cr ci", "--julia RE,IM"),
];
/// The flags whose values are pasted, each with what goes between the words that the shell makes of one.
const PASTED: [(&str, &str); 12] = [
    ("--center", " "),
    ("--centre", " "),
    ("--julia", " "),
    ("--zoom", " "),
    ("--zoom-by", " "),
    ("--from-zoom", " "),
    ("--span", " "),
    ("--radius", " "),
    ("--iter", " "),
    ("--iterations", " "),
    ("--bounds", ","),
    ("--box", ","),
];

/// The `arguments` as they were meant, or the slip in them. The first is the program's name.
pub(super) fn mend(arguments: impl Iterator<Item = OsString>, program: &Command) -> Result<Vec<OsString>> {
    let words = join_lists(arguments);
    let Some(first) = words.get(1).map(|first| first.to_string_lossy()) else { return Ok(words) };
    let Some(command) = program.find_subcommand(&*first) else {
        let is_help = ["-h", "--help", "-V", "--version", "help"].contains(&&*first);
        if !is_help && (first.starts_with('-') || Path::new(&*first).is_file()) {
            return Err(missing_command(&words, program));
        }
        return Ok(words);
    };
    check_values(&words, command)?;
    // After a flag of `orbit`, numbers are its point.
    Ok(if command.get_name() == "orbit" { words } else { join_pasted(words) })
}

fn missing_command(words: &[OsString], program: &Command) -> Error {
    let mut words: Vec<_> = words[1..].iter().map(|word| word.to_string_lossy()).collect();
    let named = words.iter().position(|word| program.find_subcommand(&**word).is_some());
    let command = named.map_or("render".into(), |at| words.remove(at));
    let rest = words.join(" ");
    let rest = if rest.len() < 60 { printable(&rest) } else { "…".into() };
    Error::input(format_args!("a command must come first; did you mean `mandel {command} {rest}`?"))
}

fn is_file(word: &str) -> bool {
    Path::new(word).exists()
}

/// Values may start with a dash, as numbers do, so clap would take the next flag for one that is missing.
fn check_values(words: &[OsString], command: &Command) -> Result<()> {
    let flag = |word: &str| {
        command.get_arguments().find(|flag| match word.strip_prefix("--") {
            Some(long) => {
                flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default()).any(|name| name == long)
            }
            None => flag.get_short().is_some_and(|short| word == format!("-{short}")),
        })
    };
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).take_while(|word| word != "--").collect();
    for (at, word) in words.iter().enumerate() {
        let Some(given) = flag(word).filter(|given| given.is_allow_hyphen_values_set()) else { continue };
        let is_whole = |word: &str| word.parse::<u32>().is_ok() && !is_file(word);
        match &words[at + 1..] {
            [next, ..] if flag(next.split('=').next().unwrap_or_default()).is_some() && !is_file(next) => {
                let name = given.get_value_names().and_then(<[_]>::first).map_or("one", |name| name.as_str());
                refuse!("{word} has no value; give {name} before {}", printable(next));
            }
            [width, height, ..] | [width, _, height, ..]
                if word == "--size"
                    && command.get_name() != "orbit"
                    && is_whole(width)
                    && is_whole(height)
                    && (words[at + 2] == *height || ["x", "X", "×", "by"].contains(&&*words[at + 2])) =>
            {
                refuse!("--size takes one word; did you mean --size {width}x{height}?");
            }
            _ => {}
        }
    }
    Ok(())
}

/// Joins the words into which the shell splits an unquoted list of numbers such as `-0.75, 0.1`.
fn join_lists(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_numeric =
        |text: &str| text.chars().all(|c| c.is_ascii_digit() || "+-−.,eE".contains(c)) && !text.starts_with("--");
    let mut joined: Vec<OsString> = vec![];
    for argument in arguments {
        let last = joined.last().and_then(|last| last.to_str()).unwrap_or("x");
        let next = argument.to_str().unwrap_or("x");
        let continues = is_numeric(last.rsplit('=').next().unwrap_or(last))
            && is_numeric(next)
            && (last.ends_with(',') || next.starts_with(','));
        match joined.last_mut() {
            // The space stays, since it tells two numbers from the groups of one.
            Some(last) if continues => last.extend([" ".into(), argument]),
            _ => joined.push(argument),
        }
    }
    joined
}

/// Whether `word` can only be more of a pasted value, and is neither a flag nor a file.
fn goes_on(word: &str, next: Option<&OsString>) -> bool {
    let is_sign = ["+", "=", "×", "x", "i", "−"].contains(&word);
    let is_label = word.ends_with([':', '=']) && !word.starts_with('-') || next.is_some_and(|next| next == "=");
    let unsigned = word.trim_start_matches(['-', '−', '+', '.', '(']);
    let is_number = unsigned.starts_with(|c: char| c.is_ascii_digit())
        && !unsigned.contains(|c: char| c.is_alphabetic() && !"eEijx".contains(c));
    let is_minus = word == "-" && next.and_then(|next| next.to_str()).is_some_and(|next| next.ends_with(['i', 'j']));
    (is_sign || is_label || is_number || is_minus) && !is_file(word)
}

/// Joins those of a pasted value, such as `-0.743 643 + 0.131 825i`.
fn join_pasted(words: Vec<OsString>) -> Vec<OsString> {
    let mut joined = vec![];
    let mut words = std::collections::VecDeque::from(words);
    while let Some(mut word) = words.pop_front() {
        let text = word.to_string_lossy();
        let gap = PASTED.iter().find(|(flag, _)| text.split('=').next() == Some(flag)).map(|&(_, gap)| gap);
        if let Some(gap) = gap {
            if !text.contains('=')
                && let Some(value) = words.pop_front()
            {
                joined.push(std::mem::replace(&mut word, value));
            }
            while words.front().and_then(|more| more.to_str()).is_some_and(|more| goes_on(more, words.get(1))) {
                word.extend([gap.into()].into_iter().chain(words.pop_front()));
            }
        }
        joined.push(word);
    }
    joined
}

/// The advice for a flag that clap does not know, if another program has it.
pub(super) fn foreign_flag(error: &clap::Error) -> Option<Error> {
    let flag = error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument)?.to_string();
    let name = flag.strip_prefix('-')?.replace(['-', '_'], "").to_lowercase();
    let (_, ours) = FOREIGN.iter().find(|(names, _)| names.split(' ').any(|known| known == name))?;
    Some(Error::input(format_args!("there is no flag {}; use {ours}", quoted(&flag))))
}
