//! Fractint's built-in types, as `types.toml` has them.

use std::sync::LazyLock;

use crate::scene::file::Document;
use crate::system::error::{Result, quoted, refuse};

static TYPES: LazyLock<Document> =
    LazyLock::new(|| Document::parse(include_str!("types.toml")).expect("the file of types is sound"));

/// Those that draw anything but how long each pixel's orbit lasts. A name that ends in `*` stands for all that start so.
pub(super) const OF_OTHER_KINDS: &str = "ifs* lsystem plasma diffusion cellular ant bif* lorenz* rossler* henon pickover gingerbreadman \
    hopalong martin chip quadruptwo threeply kamtorus* icons* latoocarfian dynamic mandelcloud popcorn julia_inverse julibrot* \
    lyapunov circle";

#[derive(Clone, Copy)]
pub(super) struct Type {
    pub name: &'static str,
}

/// What an entry says of a type's formula. `None` leaves it to the type.
pub(super) struct Variant<'a> {
    pub seed: Option<String>,
    pub bailout: Option<f64>,
    pub bailoutest: &'a str,
    pub fn1: &'a str,
    pub release: u64,
}

fn entry(key: &str) -> Option<&'static str> {
    TYPES.get(key).map(|item| item.text.as_str())
}

impl Type {
    pub fn named(name: &str) -> Option<Self> {
        let names = TYPES.keys().filter_map(|key| key.strip_suffix(".loop").or(key.strip_suffix(".like")));
        let is_meant = |own: &str| own.eq_ignore_ascii_case(name);
        names.map(|name| Self { name }).find(|kind| is_meant(kind.name) || kind.own("aliases").is_some_and(is_meant))
    }

    fn own(self, key: &str) -> Option<&'static str> {
        entry(&format!("{}.{key}", self.name))
    }

    fn get(self, key: &str) -> Option<&'static str> {
        self.own(key).or_else(|| Self { name: self.own("like")? }.own(key))
    }

    pub fn corners(self) -> &'static str {
        self.own("corners").unwrap_or("-2/2/-1.5/1.5")
    }

    pub fn params(self) -> &'static str {
        self.own("params").unwrap_or("0")
    }

    pub fn functions(self) -> &'static str {
        self.get("function").unwrap_or_default()
    }

    pub fn is_a_julia_set(self) -> bool {
        self.get("julia").is_some()
    }

    /// Whether `inside=bof60` and `bof61` start it a step earlier.
    pub fn yields_to_bof(self) -> bool {
        self.get("bof").is_some() && !self.is_a_julia_set()
    }

    /// Its step in our own family, its power if that is fixed, and by how much its count is below ours.
    pub fn ours(self) -> Option<(&'static str, Option<u32>, u8)> {
        Some((
            self.get("ours")?,
            self.get("power").and_then(|power| power.parse().ok()),
            self.get("lag")?.parse().ok()?,
        ))
    }

    /// In Fractint's language.
    pub fn formula(self, variant: &Variant) -> Result<String> {
        let Some(usual_test) = entry(&format!("bailoutest.{}", variant.bailoutest)) else {
            refuse!("bailoutest {} is none of mod, real, imag, or, and, manh, manr", quoted(variant.bailoutest));
        };
        let test = self.get(&format!("within.{}", variant.fn1)).or(self.get("within.any")).unwrap_or(usual_test);
        let turn = self.get("loop").unwrap_or_default().replace("is_within", &format!("({test})"));
        let usual_start = if self.is_a_julia_set() { "z = pixel, k = p1" } else { "z = seed + p1, k = pixel" };
        let start = [self.get("start").unwrap_or(usual_start), self.get("also").unwrap_or_default()].join(",");
        let mut statements = format!("{start} : {turn}");
        for (name, value) in [
            ("seed", variant.seed.clone().unwrap_or(self.get("seed").unwrap_or("pixel").into())),
            ("bailout", variant.bailout.map_or(self.get("bailout").unwrap_or("4").into(), |bound| bound.to_string())),
            ("release", variant.release.to_string()),
        ] {
            if statements.contains(name) {
                statements = format!("{name} = {value}, {statements}");
            }
        }
        Ok(format!("{} {{ {statements} }}", self.name.replace(['(', ')'], "_")))
    }
}
