//! What a request says: the flags of a scene, and the route's own fields.

use std::collections::BTreeMap;

use crate::scene::{Key, Settings, value};
use crate::system::error::{Error, Result, quoted, refuse};

/// The fields that are not flags.
const FIELDS: &str = "move at pass pixel way job name entry saved-size saved-aa saved-dpi format bits quality duration \
                      auto hidden reopen re im tab companions seed stops loop";

#[derive(Default)]
pub(in crate::explore) struct Form {
    /// They have no folder, so no request can name a file.
    pub(super) settings: Settings,
    fields: BTreeMap<String, String>,
}

impl Form {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut form = Self::default();
        for (name, text) in form_urlencoded::parse(bytes) {
            match Key::named(&name) {
                Some(key) => _ = form.settings.set_from(key, text, key.name()),
                None if FIELDS.split(' ').any(|field| field == name) => {
                    _ = form.fields.insert(name.into(), text.into())
                }
                None => refuse!("{} is not a setting", quoted(&name)),
            }
        }
        Ok(form)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(String::as_str)
    }

    pub(super) fn field<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.text(name).map(|text| parse(text).map_err(|error| error.at(name))).transpose()
    }

    /// By which a window's picture is kept apart from those of others.
    pub(super) fn tab(&self) -> &str {
        self.text("tab").unwrap_or_default()
    }

    /// The point `at`, in the picture's pixels.
    pub(super) fn pointer(&self) -> Result<Option<(f64, f64)>> {
        self.field("at", |text| {
            value::list(text, "X,Y", |text| value::within(text, -1e6..=1e6)).map(<(f64, f64)>::from)
        })
    }

    pub(super) fn required_pointer(&self) -> Result<(f64, f64)> {
        self.pointer()?.ok_or_else(|| Error::input("at: give the point as X,Y"))
    }
}
