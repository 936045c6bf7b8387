//! The name of a setting of a scene, and what can be asked of it. `table.rs` declares them all.

mod table;

pub(crate) use self::table::Key;
use super::Scene;
#[cfg(feature = "cli")]
use super::coloring::Coloring;
#[cfg(feature = "cli")]
use super::setting::SettingGroup;
use super::setting::{ReadSetting, Saved, Takes};

impl Key {
    pub fn name(self) -> &'static str {
        self.setting().name
    }

    pub fn takes(self) -> Takes {
        self.setting().takes
    }

    /// Whether a layer may have it for itself.
    pub fn is_of_a_layer(self) -> bool {
        let is_of_a_look = matches!(self.setting().read, ReadSetting::Look(_) | ReadSetting::LookFromFiles(_));
        is_of_a_look && ![Self::Creases, Self::Aa, Self::Dpi].contains(&self)
    }

    #[cfg(feature = "cli")]
    pub fn group(self) -> SettingGroup {
        match self.setting().read {
            ReadSetting::Framing | ReadSetting::View(_) => SettingGroup::View,
            ReadSetting::Layering | ReadSetting::Look(_) | ReadSetting::LookFromFiles(_) => SettingGroup::Look,
            ReadSetting::Figure(_) => SettingGroup::Figure,
        }
    }

    /// One short line, and the whole text.
    #[cfg(feature = "cli")]
    pub fn help(self) -> (&'static str, String) {
        let [brief, more] = self.setting().help;
        let colorings = || Coloring::NAMES.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
        match more {
            _ if self == Self::Coloring => (brief, format!("{brief}: {}", colorings())),
            "" => (brief, brief.into()),
            _ => (brief, format!("{brief}. {more}")),
        }
    }

    /// Its text in `scene`, if it has one there, and the first version of the format that can hold that.
    pub(super) fn saved(self, scene: &Scene) -> Option<(String, u64)> {
        match self.setting().saved {
            Saved::ByOthers => None,
            Saved::As(text) => Some((text(scene)?, 1)),
            Saved::Since(text, version) => Some((text(scene)?, version(scene))),
        }
    }

    /// In any letter case, and in either spelling.
    pub fn named(name: &str) -> Option<Self> {
        let name = name
            .to_lowercase()
            .replace('_', "-")
            .replace("centre", "center")
            .replace("colour", "color")
            .replace("iterations", "iter");
        Self::ALL.iter().copied().find(|key| key.name() == name)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|key| key.name())
    }
}
