//! Scenes in other forms than our own file: other programs' files, in and out, commands, and pasted text.

mod dialects;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod xmp;
