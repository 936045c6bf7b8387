//! What is declared of each setting.

use std::path::Path;

use super::Scene;
use super::figure::Figure;
use super::look::Look;
use super::view::View;
use crate::system::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum SettingGroup {
    View,
    Look,
    Figure,
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Takes {
    /// A value, with this name in the help.
    Value(&'static str),
    /// The same, any number of times.
    List(&'static str),
    /// The same, where an item may hold any sign. The items are kept one a line.
    Lines(&'static str),
    /// A value that may be left out.
    Optional { name: &'static str, default: &'static str },
    /// Nothing, or `=false`.
    Switch,
}

pub(super) struct Setting {
    pub name: &'static str,
    pub takes: Takes,
    /// One short line, and what the long help adds to that.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub help: [&'static str; 2],
    pub read: ReadSetting,
    pub saved: Saved,
}

/// How its text gets into a scene. Settings are read in the order of their declarations.
pub(super) enum ReadSetting {
    /// It is one of those that frame the picture, which are worked out together.
    Framing,
    /// It gives whole looks, which are read before all other settings or after them.
    Layering,
    View(fn(&mut View, &str) -> Result<()>),
    Look(fn(&mut Look, &str) -> Result<()>),
    /// The text may name a file, which is looked for from the folder. With none, no file is read.
    LookFromFiles(fn(&mut Look, &str, Option<&Path>) -> Result<()>),
    Figure(fn(&mut Figure, &str) -> Result<()>),
}

/// How it gets out again.
pub(super) enum Saved {
    /// It is another way to give what other settings hold.
    ByOthers,
    /// As this text, or not at all where it is off or means nothing.
    As(fn(&Scene) -> Option<String>),
    /// The same, with the first version of the format that can hold that text.
    Since(fn(&Scene) -> Option<String>, fn(&Scene) -> u64),
}
