//! What a text says the picture is of. A name counts only where it names the picture: in the title, under a label such as
//! `Formula:`, on a line of its own, or in the sentence that gives the place. `Music: Celtic Dreams` names nothing.

use std::ops::Range;

use super::expression::{self, Written};
use super::label;
use super::words::{self, JOINING, List, OF_THE_PICTURE};

/// These label the kind of picture.
const KIND_LABELS: List = List("formula fractal type set equation function mode kind map variant iteration");
/// These label something that has a name of its own.
const OTHER_LABELS: List = List(
    "music song songs track soundtrack audio album artist band author authors by credit credits thanks user username palette \
     gradient colors colours coloring colouring colormap tags keywords next previous also related software program language \
     camera font from to cc",
);
/// After one of these, a sentence speaks of another picture, a likeness or a person.
const ASIDES: List = List(
    "also other another next previous check watch subscribe unlike like than not no nor similar resembles resembling \
     reminiscent reminds shaped music song soundtrack by thanks thank inspired dedicated greetings hi hello dear versus vs",
);
/// Beside a name, these keep it a name.
const NOUNS: List = List("set sets fractal fractals formula zoom zooms mandelbrot julia location mini minibrot power");
const OTHER_FRACTALS: List = List(
    "newton nova phoenix magnet lambda lyapunov buddhabrot nebulabrot mandelbulb mandelbox collatz hybrid heart spider",
);
const DEGREE_WORDS: [(&str, u32); 7] =
    [("quadratic", 2), ("cubic", 3), ("quartic", 4), ("quintic", 5), ("sextic", 6), ("septic", 7), ("octic", 8)];
const ORDINALS: [&str; 7] = ["second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Name<'a> {
    /// One of ours, as `--formula` takes it.
    Formula(&'static str),
    Julia,
    Power(u32),
    /// Of some power that is given elsewhere.
    Multibrot,
    /// A fractal that mandel cannot draw.
    Other(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Claim {
    None,
    /// It is spoken of, but may not be what the picture is of.
    Perhaps,
    Surely,
}

#[derive(Default)]
pub(super) struct Naming<'a> {
    names: Vec<(Name<'a>, Claim)>,
    pub written: Vec<Written>,
    /// The pieces of the text whose digits belong to these.
    pub used: Vec<Range<usize>>,
}

impl<'a> Naming<'a> {
    pub fn claim(&self, name: Name) -> Claim {
        let claims = self.names.iter().filter(|(known, _)| *known == name).map(|&(_, claim)| claim);
        claims.fold(Claim::None, |most, claim| if claim > most { claim } else { most })
    }

    /// The names that have this `claim`, in order.
    pub fn names(&self, claim: Claim) -> impl Iterator<Item = Name<'a>> {
        self.names.iter().filter(move |(_, own)| *own == claim).map(|&(name, _)| name)
    }
}

/// A word of a sentence.
#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    /// Where it starts in the sentence.
    at: usize,
}

pub(super) fn of(text: &str) -> Naming<'_> {
    let mut naming = Naming::default();
    let mut is_title = true;
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        for sentence in sentences(line) {
            naming.read(sentence, offset, is_title);
            offset += sentence.len();
        }
        is_title &= words::of(line).next().is_none();
    }
    naming
}

/// They keep their closing signs, so that together they are all of `line`.
fn sentences(line: &str) -> impl Iterator<Item = &str> {
    line.split_inclusive([';', '!', '?', '&']).flat_map(|clause| clause.split_inclusive(". "))
}

/// What the label before a place in a sentence says of what stands there.
#[derive(PartialEq)]
enum Under {
    Nothing,
    Kind,
    Title,
    Other,
    Unknown,
}

fn under(before: &str) -> Under {
    let Some((head, _)) = before.rsplit_once([':', '=']) else { return Under::Nothing };
    let label = head.rsplit([':', '=', ',', '{']).next().unwrap_or_default();
    let label_words: Vec<_> = words::of(label).collect();
    let is_of_the_kind =
        |word: &&str| KIND_LABELS.has(word) || OF_THE_PICTURE.has(word) || ["name", "z", "f"].contains(word);
    match label_words[..] {
        _ if label_words.iter().any(|word| OTHER_LABELS.has(word)) && label_words.len() <= 3 => Under::Other,
        ["title" | "name" | "subject" | "description"] => Under::Title,
        [_, ..] if label_words.iter().all(is_of_the_kind) => Under::Kind,
        _ if label::is_of_a_location(label) || label_words.len() > 3 => Under::Nothing,
        _ => Under::Unknown,
    }
}

impl<'a> Naming<'a> {
    /// Reads a `sentence`, which starts at `offset` in the text.
    fn read(&mut self, sentence: &'a str, offset: usize, is_title: bool) {
        for written in expression::all_in(sentence.trim_end()) {
            let before = &sentence[..written.span.start];
            if under(before) != Under::Other && !words::of(before).any(|word| ASIDES.has(word) && word != "by") {
                self.used.push(offset + written.span.start..offset + written.span.end);
                self.written.push(written);
            }
        }
        let pieces = sentence.split(|c: char| !c.is_alphanumeric()).filter(|piece| !piece.is_empty());
        let words: Vec<_> =
            pieces.map(|text| Word { text, at: text.as_ptr() as usize - sentence.as_ptr() as usize }).collect();
        let first = self.names.len();
        for index in 0..words.len() {
            let Some((name, len)) = name_at(&words[index..]) else { continue };
            let mention = Mention { sentence, words: &words, place: index..index + len, name, is_title };
            let claim = mention.claim();
            if matches!(name, Name::Power(_)) && len == 2 && claim == Claim::Surely {
                self.used.push(offset + words[index].at..offset + mention.end());
            }
            // "A mini Mandelbrot in the Burning Ship" is a picture of the second.
            if claim == Claim::Surely && mention.is_the_whole() {
                let is_part = |name: Name| {
                    matches!(name, Name::Formula(_)) || name == Name::Julia && !sentence.contains("set for")
                };
                self.names[first..]
                    .iter_mut()
                    .filter(|(name, _)| is_part(*name))
                    .for_each(|(_, claim)| *claim = Claim::None);
            }
            self.names.push((name, claim));
        }
    }
}

/// The name that `words` start with, and how many of them it takes.
fn name_at<'a>(words: &[Word<'a>]) -> Option<(Name<'a>, usize)> {
    let first = words.first()?.text;
    let next = words.get(1).map_or("", |word| word.text);
    let ordinal = ORDINALS.iter().position(|&ordinal| ordinal == first).map(|index| index as u32 + 2);
    let ordinal =
        ordinal.or_else(|| ["nd", "rd", "th"].iter().find_map(|ending| first.strip_suffix(ending)?.parse().ok()));
    Some(match (first, next) {
        ("burning", "ship") => (Name::Formula("burning-ship"), 2),
        ("burningship", _) => (Name::Formula("burning-ship"), 1),
        ("mandelbar", _) => (Name::Formula("tricorn"), 1),
        ("julia", _) => (Name::Julia, 1),
        ("multibrot", _) => (Name::Multibrot, 1),
        (_, "power" | "order" | "degree") if let Some(power) = ordinal => (Name::Power(power), 2),
        _ if OTHER_FRACTALS.has(first) => (Name::Other(first), 1),
        _ if let Some(&(_, power)) = DEGREE_WORDS.iter().find(|(word, _)| *word == first) => (Name::Power(power), 1),
        _ => (Name::Formula(crate::formula::names::classic().find(|&name| name == first)?), 1),
    })
}

/// A name where it stands in its sentence.
struct Mention<'a, 'b> {
    sentence: &'a str,
    words: &'b [Word<'a>],
    /// Which of the words it is.
    place: Range<usize>,
    name: Name<'a>,
    is_title: bool,
}

impl Mention<'_, '_> {
    /// Where it ends in the sentence.
    fn end(&self) -> usize {
        let last = self.words[self.place.end - 1];
        last.at + last.text.len()
    }

    fn before(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.words[..self.place.start].iter().map(|word| word.text)
    }

    /// Whether the picture is said to be in it.
    fn is_the_whole(&self) -> bool {
        let word =
            self.before().rfind(|&word| word != "the" && !DEGREE_WORDS.iter().any(|&(degree, _)| degree == word));
        word.is_some_and(|word| ["in", "inside", "within", "into"].contains(&word)) && self.name != Name::Julia
    }

    /// The words that stand beside it with nothing but spaces and hyphens between, up to a joining word or a number.
    fn neighbours(&self) -> (Vec<&str>, Vec<&str>) {
        let touches = |first: usize| {
            let word = self.words[first];
            self.sentence[word.at + word.text.len()..self.words[first + 1].at].chars().all(|c| " -_".contains(c))
                && !self.sentence[word.at + word.text.len()..].starts_with(" - ")
        };
        let is_noun = |at: &usize| {
            let word = self.words[*at].text;
            word.starts_with(char::is_alphabetic)
                && word.len() > 1
                && !JOINING.has(word)
                && !["the", "of"].contains(&word)
        };
        let before = (0..self.place.start).rev().take_while(|&at| touches(at)).take_while(is_noun);
        let after = (self.place.end..self.words.len()).take_while(|&at| touches(at - 1)).take_while(is_noun);
        (before.map(|at| self.words[at].text).collect(), after.map(|at| self.words[at].text).collect())
    }

    /// Whether it is switched on or off, as in `julia=false` and `Julia: yes`.
    fn switch(&self) -> Option<bool> {
        let rest = self.sentence[self.end()..].trim_start_matches([' ', '"']).strip_prefix([':', '='])?;
        let rest = rest.trim_matches(|c: char| !c.is_alphanumeric() && !"-.".contains(c));
        crate::scene::value::switch(rest.split([',', ' ']).next()?).ok().filter(|_| !rest.contains('.'))
    }

    /// Whether its sentence has a number with a decimal point.
    fn is_beside_a_place(&self) -> bool {
        let is_before_a_digit = |at: usize| self.sentence[at + 1..].starts_with(|c: char| c.is_ascii_digit());
        self.sentence.match_indices('.').any(|(at, _)| is_before_a_digit(at))
    }

    fn claim(&self) -> Claim {
        let under = under(&self.sentence[..self.words[self.place.start].at]);
        let (before, after) = self.neighbours();
        let is_of_the_picture = |word: &&str| {
            OF_THE_PICTURE.has(word)
                || NOUNS.has(word)
                || name_at(&[Word { text: word, at: 0 }]).is_some()
                || *word == "constant"
        };
        let is_pure = before.iter().chain(&after).all(is_of_the_picture);
        let has_noun = after.first().is_some_and(is_of_the_picture);
        let is_alone = before.is_empty() && after.is_empty();
        // Nobody writes "burning ship" or "tricorn" of anything else. The other names are everyday words too.
        let is_distinct = matches!(self.name, Name::Formula("burning-ship" | "tricorn" | "mandelbrot") | Name::Multibrot)
            // "4th power", but not "ten to the 4th power".
            || matches!(self.name, Name::Power(_)) && self.place.len() == 2 && self.before().next_back() != Some("the");
        let is_line = self.words.iter().all(|word| is_of_the_picture(&word.text) || ["the", "a"].contains(&word.text));
        let has_place = self.is_beside_a_place();
        let is_title = self.is_title && under == Under::Nothing || under == Under::Title;

        let is_within = self.name == Name::Julia
            && (before.iter().any(|word| ["embedded", "mini"].contains(word)) || self.sentence.contains("morph"));
        let is_a_lone_julia = self.name == Name::Julia && is_alone;
        let is_aside = under != Under::Kind && self.before().any(|word| ASIDES.has(word));
        match self.switch() {
            _ if under == Under::Other || is_aside || is_within => Claim::None,
            Some(true) => Claim::Surely,
            Some(false) => Claim::None,
            None if under == Under::Kind => Claim::Surely,
            None if is_distinct || has_noun || is_pure && !is_alone => {
                let is_prominent = under != Under::Unknown && (is_title || is_line || has_place);
                if is_prominent { Claim::Surely } else { Claim::Perhaps }
            }
            // A lone "Julia" may be a signature, but "Julia for c = …" is none.
            None if is_a_lone_julia && has_place && under == Under::Nothing => Claim::Surely,
            None if is_a_lone_julia => Claim::Perhaps,
            None if is_line && is_title => Claim::Surely,
            None if matches!(self.name, Name::Formula(_)) && (is_title || is_line) => Claim::Perhaps,
            None => Claim::None,
        }
    }
}
