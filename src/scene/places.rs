//! The places that come with mandel, by name. `places.toml` has them.

use std::sync::LazyLock;

use toml::de::{DeTable, DeValue};

use super::key::Key;
use crate::system::error::{Result, quoted, refuse, suggestion};

pub(crate) static PLACES: LazyLock<Vec<NamedPlace>> = LazyLock::new(|| {
    let table = DeTable::parse(include_str!("places.toml")).expect("the list is sound TOML");
    let places = table.get_ref().get("place").and_then(|places| places.get_ref().as_array());
    places.into_iter().flatten().filter_map(|place| place.get_ref().as_table()).map(NamedPlace::from_table).collect()
});

pub(crate) struct NamedPlace {
    /// For the command line, such as `seahorse-valley`.
    pub name: String,
    pub title: String,
    /// The heading that it is listed under.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub group: String,
    /// One line on what it shows.
    pub about: String,
    /// Whose it is, or where its coordinates are from.
    pub credit: Option<String>,
    /// Those of its view, without a size.
    pub settings: Vec<(Key, String)>,
}

/// In lower case, and without anything but its letters and digits.
fn letters(name: &str) -> String {
    name.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect()
}

impl NamedPlace {
    fn from_table(table: &DeTable) -> Self {
        let text = |name: &str| match table.get(name)?.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            _ => None,
        };
        Self {
            name: text("name").unwrap_or_default(),
            title: text("title").unwrap_or_default(),
            group: text("group").unwrap_or_default(),
            about: text("about").unwrap_or_default(),
            credit: text("credit"),
            settings: Key::ALL.iter().filter_map(|&key| Some((key, text(key.name())?))).collect(),
        }
    }

    /// What it shows, with any credit.
    pub fn described(&self) -> String {
        self.credit.as_ref().map_or(self.about.clone(), |credit| format!("{} ({credit})", self.about))
    }

    /// By its name or its title, in any letter case and with anything between the words.
    pub(super) fn named(name: &str) -> Result<&'static Self> {
        let wanted = letters(name);
        if let Some(place) =
            PLACES.iter().find(|place| letters(&place.name) == wanted || letters(&place.title) == wanted)
        {
            return Ok(place);
        }
        let names = || PLACES.iter().map(|place| place.name.as_str());
        let mend = match names().find(|known| wanted.len() > 2 && letters(known).contains(&wanted)) {
            Some(longer) => format!("; did you mean '{longer}'?"),
            None => suggestion(name, names()).or(";"),
        };
        refuse!("there is no place {}{mend} `mandel places` lists them", quoted(name))
    }
}
