//! The names of numbered frames, such as `frames/%05d.png`.

use std::path::{Path, PathBuf};

use super::Container;
use crate::system::error::{Error, Result};
use crate::system::text;

/// A path whose file name holds `%d` or `%05d`.
pub(crate) struct NumberedPath {
    pub(super) folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl NumberedPath {
    /// A `%` may also be just that, as in `my%20dive.mp4` or `100%done.gif`. So the name of a video is a pattern only
    /// if it has a plain one, and a plain one wins in any name: `%d` or `%0Nd`, with no letter after it.
    pub fn parse(path: &Path) -> Option<Self> {
        const MOST_DIGITS: usize = 32;
        let name = path.file_name()?.to_str()?;
        let candidates = name.match_indices('%').filter_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let digits = if width.is_empty() { 0 } else { width.parse().ok().filter(|&count| count <= MOST_DIGITS)? };
            let is_plain = (width.is_empty() || width.starts_with('0')) && !after.starts_with(char::is_alphabetic);
            let pattern =
                Self { folder: path.with_file_name(""), before: name[..at].into(), digits, after: after.into() };
            Some((is_plain, pattern))
        });
        let (is_plain, pattern) = candidates.min_by_key(|&(is_plain, _)| !is_plain)?;
        let is_video = Container::NAMES.iter().any(|&(name, _)| name == text::extension(path));
        (is_plain || !is_video).then_some(pattern)
    }

    pub fn path(&self, frame: u64) -> PathBuf {
        self.folder.join(format!("{}{frame:02$}{}", self.before, self.after, self.digits))
    }

    pub fn make_the_folder(&self) -> Result<()> {
        std::fs::create_dir_all(&self.folder)
            .map_err(|error| Error::unusable_file("cannot be made", &error).at(text::shown(&self.folder)))
    }

    /// The name of the hidden file that holds the state.
    pub(super) fn state_name(&self) -> String {
        format!(".{}N{}.resume", self.before, self.after)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percent_sign_is_not_always_a_number() {
        for (name, seventh) in [
            ("%d.png", Some("7.png")),
            ("a/f%03d.png", Some("a/f007.png")),
            ("%3d.png", Some("007.png")),
            ("%dx.png", Some("7x.png")),
            ("my%20dive-%02d.png", Some("my%20dive-07.png")),
            ("my%20dive.mp4", None),
            ("100%done.GIF", None),
            ("a%20d.y4m", None),
            ("a%d/b.webm", None),
        ] {
            assert_eq!(NumberedPath::parse(name.as_ref()).map(|pattern| pattern.path(7)), seventh.map(PathBuf::from));
        }
    }
}
