//! The one error type: a kind, which decides the exit code, and a message for the user.

use std::fmt::{self, Display};
use std::io;

/// The broad cause of an [`Error`].
///
/// ```
/// let error = mandel::Scene::builder().zoom("-1").build().unwrap_err();
/// assert_eq!(error.kind(), mandel::ErrorKind::Input);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value, a file or a destination that the caller gave is not usable.
    Input,
    /// The work could not be done: a full disk, too little memory.
    Failure,
    /// The work was cancelled.
    Interrupted,
    /// The reader of the output went away.
    Closed,
}

/// Why something could not be done. It displays as one line that names the value, the cause and the mend.
///
/// ```
/// let error = mandel::Scene::builder().center("left", "0").build().unwrap_err();
/// assert!(error.to_string().contains("left"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    io_kind: Option<io::ErrorKind>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The broad cause.
    ///
    /// ```
    /// let error = mandel::Scene::open("no-such-file.toml").unwrap_err();
    /// assert_eq!(error.kind(), mandel::ErrorKind::Input);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the system said, if the cause is a file or the memory.
    ///
    /// ```
    /// let error = mandel::Scene::open("no-such-file.toml").unwrap_err();
    /// assert_eq!(error.io_kind(), Some(std::io::ErrorKind::NotFound));
    /// ```
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), io_kind: None }
    }

    /// For a file that the caller has named, and that `cannot` be read, written or made.
    pub(crate) fn unusable_file(cannot: &str, cause: &io::Error) -> Self {
        Self::input(format_args!("{cannot}: {}", describe(cause))).caused_by(cause.kind())
    }

    pub(crate) fn caused_by(self, io_kind: io::ErrorKind) -> Self {
        Self { io_kind: Some(io_kind), ..self }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn failure(message: impl Display) -> Self {
        Self::new(ErrorKind::Failure, message)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// Says where it happened: a file, a line, a flag.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self.kind {
            ErrorKind::Interrupted => self,
            _ => Self { message: format!("{place}: {}", self.message), ..self },
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let kind = if error.kind() == io::ErrorKind::BrokenPipe { ErrorKind::Closed } else { ErrorKind::Failure };
        Self::new(kind, describe(&error)).caused_by(error.kind())
    }
}

/// The system's words for an error, without its number.
pub(crate) fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// A user's text, fit for a message: quoted, short, and with control characters spelled out.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 48;
    let head: String = text.chars().take(SHOWN).collect();
    format!("'{}{}'", printable(&head), if head.len() < text.len() { "…" } else { "" })
}

/// `text` with nothing in it that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The choice that a word was probably meant as. It displays as the end of a message, or as nothing if no choice is near.
pub(crate) struct Suggestion(Option<String>);

impl Suggestion {
    /// Itself, or else some `other` mend.
    pub fn or(self, other: &str) -> String {
        if self.0.is_some() { self.to_string() } else { other.into() }
    }

    /// With `prefix` before the choice, as a flag has.
    pub fn after(self, prefix: &str) -> Self {
        Self(self.0.map(|choice| format!("{prefix}{choice}")))
    }
}

impl Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|choice| write!(f, "; did you mean {}?", quoted(choice)))
    }
}

/// A choice is near `word` if slips of the fingers in a third of its letters would make it, or if one starts with the other.
pub(crate) fn suggestion<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Suggestion {
    const SHORTEST_START: usize = 3;
    let word: String = word.to_lowercase().chars().take(64).collect();
    let slips = |choice: &str| strsim::damerau_levenshtein(&word, &choice.to_lowercase());
    let is_near = |choice: &&str| {
        let shorter = word.len().min(choice.len());
        let longer = word.len().max(choice.len());
        let is_start = choice.to_lowercase().starts_with(&word) || word.starts_with(&choice.to_lowercase());
        slips(choice) <= (longer + 1) / 3 || is_start && shorter >= SHORTEST_START
    };
    Suggestion(choices.into_iter().filter(is_near).min_by_key(|choice| slips(choice)).map(Into::into))
}

/// Returns early with an [`ErrorKind::Input`] error.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::system::error::Error::input(format_args!($($message)*))) };
}
pub(crate) use refuse;
