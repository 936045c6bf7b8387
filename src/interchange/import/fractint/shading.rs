//! From an entry's settings to its look.

use super::colors::{color_table, usual_table};
use super::library::Library;
use super::{Fields, numbers};
use crate::formula::fractint::LATEST_RELEASE;
use crate::interchange::import::Import;
use crate::palette::{Palette, file};
use crate::scene::recipe::Inside;
use crate::scene::{FractintCurve, Key, Recipe};
use crate::system::error::Result;

/// Settings that mandel lacks, each with the value at which it changes nothing.
const LACKING: [(&str, &str); 5] =
    [("distest", "0"), ("finattract", "0"), ("fillcolor", "normal"), ("truecolor", "0"), ("truemode", "def")];

pub(super) fn recipe(fields: &Fields) -> Result<Recipe> {
    /// What a bare `reset` stands for.
    const UNSTATED_RELEASE: u64 = 1730;
    let mut recipe = Recipe::default();
    for key in Recipe::KEYS.into_iter().filter(|key| !["reset", "lag"].contains(key)) {
        fields.get(key).map(|field| field.parse(|text| recipe.set(key, &text.to_lowercase()))).transpose()?;
    }
    // Iterated Dynamics numbers its releases from 1 again, as `101` or `1/3`.
    recipe.release = match fields.get("reset").map(|reset| reset.text) {
        Some("" | "0") => UNSTATED_RELEASE,
        stated => {
            let number = stated.and_then(|text| text.parse().ok());
            number.filter(|number| (1000..10_000).contains(number)).unwrap_or(LATEST_RELEASE.into())
        }
    };
    if let (Some(bound), Some(biomorph)) = (bailout(fields, &recipe)?, &mut recipe.biomorph) {
        biomorph.bound = bound;
    }
    Ok(recipe)
}

/// The bound on |z|², unless it is left to the type.
pub(super) fn bailout(fields: &Fields, recipe: &Recipe) -> Result<Option<f64>> {
    let of_the_potential = fields.get("potential").filter(|_| recipe.potential.is_some());
    let third = of_the_potential.and_then(|field| field.text.split('/').nth(2)?.parse::<f64>().ok());
    let given =
        fields.get("bailout").map(numbers).transpose()?.and_then(|numbers| Some(numbers.first()?.to_f64().trunc()));
    let bounds = [third, given, recipe.biomorph.map(|biomorph| biomorph.bound)];
    Ok(bounds.into_iter().flatten().find(|bound| (f64::MIN_POSITIVE..1e100).contains(bound)))
}

/// After the formula has been set.
pub(super) fn apply(import: &mut Import, fields: &Fields, recipe: &Recipe, library: &Library) -> Result<()> {
    let table = match fields.last_of(&["colors", "map"]) {
        Some(colors) => {
            let table = colors.parse(|text| color_table(text, colors.name.eq_ignore_ascii_case("map"), library))?;
            if table.is_none() {
                import.ignore(&format!("the palette file {}", colors.text.trim_start_matches('@')));
            }
            table
        }
        None => Some(usual_table()),
    };
    // A formula of our own family has no parameters. Its colours are the bands, which are quicker.
    let is_in_bands = !import.settings.has(Key::Param) && recipe.is_by_the_count();
    if is_in_bands && (table.is_some() || recipe.logmap != 0) {
        // The curve gives a number n from 1 up, which has entry (n − 1) mod 255 + 1 of the table. The palette starts at entry 1.
        import.set(Key::Curve, FractintCurve { lag: recipe.lag as u8, logmap: recipe.log_map() });
        import.set(Key::Coloring, "bands");
        import.set(Key::Cycle, 255);
        import.set(Key::Offset, -1.0 / 255.0);
    } else if !is_in_bands {
        import.set(Key::Fractint, recipe);
        import.set(Key::Coloring, "fractint");
    }
    match (recipe.inside, &table) {
        (Inside::Number(number), Some(table)) if recipe.potential.is_none() && !recipe.shows_cycles => {
            import.set(Key::Inside, table[if number < 256 { number } else { (number - 1) % 255 + 1 } as usize])
        }
        (Inside::Number(_), None) => import.set(Key::InsideColoring, "flat"),
        _ => import.set(Key::InsideColoring, "fractint"),
    }
    if let Some(table) = table {
        import.set(Key::Palette, if is_in_bands { file::fractint(table)?.0 } else { Palette::new(table)? });
    }
    if let Some(proximity) = fields.get("proximity").filter(|_| !is_in_bands) {
        import.copy(Key::Proximity, Some(proximity), "");
    }
    for (name, usual) in LACKING {
        if fields.on(name).is_some_and(|field| !field.text.eq_ignore_ascii_case(usual)) {
            import.ignore(name);
        }
    }
    if recipe.inside == Inside::EpsilonCross && fields.or("proximity", "").text.starts_with('-') {
        import.ignore("a negative proximity");
    }
    Ok(())
}
