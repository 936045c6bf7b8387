//! The scene that an importer is putting together, and the warning that goes with it.

use super::{Field, Opened};
use crate::formula::{Expression, Monomial};
use crate::number::{Decimal, Matrix};
use crate::scene::{Key, Settings, value};
use crate::system::error::{Result, printable};
use crate::viewport::Shape;

/// Every key that a program's files can have. Each list has spaces between its names, and a name that ends in `*`
/// stands for all that start so.
pub(super) struct Vocabulary {
    /// The importer looks at these, and takes, refuses or notes them by their value.
    pub read: &'static str,
    /// These leave a still picture as it is.
    pub harmless: &'static str,
    /// These change the shading alone, whatever their value.
    pub shading: &'static str,
}

impl Vocabulary {
    pub fn has(&self, name: &str) -> bool {
        [self.read, self.harmless, self.shading].into_iter().any(|list| find(name, list).is_some())
    }
}

/// A scene in the making.
#[derive(Default)]
pub(super) struct Import {
    pub settings: Settings,
    /// The names of the settings that would change only the shading.
    ignored: Vec<String>,
    /// The names of those that the importer does not know.
    unknown: Vec<String>,
    /// What had to be guessed, each as a sentence.
    pub guesses: Vec<String>,
}

impl Import {
    pub fn set(&mut self, key: Key, text: impl ToString) {
        self.settings.set_from(key, text, format_args!("the {}", key.name()));
    }

    /// Sets `key` to the field's text, or to `absent`.
    pub fn copy(&mut self, key: Key, field: Option<Field>, absent: &str) {
        match field {
            Some(field) => _ = self.settings.set_from(key, field.text.replace(char::is_whitespace, ""), field.origin()),
            None => self.set(key, absent),
        }
    }

    /// Sets the centre from its two parts.
    pub fn center(&mut self, parts: [Option<Field>; 2], absent: [&str; 2]) -> Result<()> {
        let part = |k: usize| match parts[k] {
            Some(field) => field
                .parse(|text| text.replace(char::is_whitespace, "").parse::<Decimal>())
                .map(|part| part.to_string()),
            None => Ok(absent[k].into()),
        };
        self.set(Key::Center, format!("{},{}", part(0)?, part(1)?));
        Ok(())
    }

    /// Sets the formula to these steps, which `field` gave.
    pub fn set_formula(&mut self, steps: &[Expression], field: Field) -> Result<Monomial> {
        let formula = Monomial::of_steps(steps).map_err(|error| error.at(field.origin()))?;
        self.settings.set_from(Key::Formula, formula.text(), field.origin());
        if let Some(power) = formula.power() {
            self.settings.set_from(Key::Power, power, field.origin());
        }
        Ok(formula)
    }

    /// Sets the rotation, the flip, the stretch and the skew, from the shape of a matrix that `field` gave.
    pub fn set_shape(&mut self, shape: Shape, field: Field) {
        // The last digits are those of rounding, and would turn a plain view into one that is not quite.
        let tidy = |value: f64| format!("{:.12e}", if value.abs() < 1e-13 { 0.0 } else { value });
        for (key, text) in [
            (Key::Rotate, tidy(shape.rotate)),
            (Key::Flip, shape.flip.to_string()),
            (Key::Stretch, tidy(shape.stretch)),
            (Key::Skew, tidy(shape.skew)),
        ] {
            self.settings.set_from(key, text, field.origin());
        }
    }

    /// Makes the offsets of a view whose zoom is set those of square pixels times `matrix`.
    pub fn reshape(&mut self, matrix: Matrix, field: Field) -> Result<()> {
        let Some((shape, height)) = matrix.shape() else { return Err(field.unsupported("a stretch without bound")) };
        self.set_shape(shape, field);
        if let Some(zoom) = self.settings.get(Key::Zoom, value::zoom)? {
            let zoom = (&zoom * &Decimal::from_f64(1.0 / height)).significant(13);
            self.settings.set_from(Key::Zoom, zoom, field.origin());
        }
        Ok(())
    }

    /// Makes a view whose size and zoom are set the exponential map of Kalles Fraktaler and Fraktaler 3, which `field` asks for. That goes
    /// inward by one doubling from the corners of the flat picture.
    pub fn unroll(&mut self, field: Field) -> Result<()> {
        let flat = self.settings.apply(None)?.view;
        let [width, height] = [flat.width, flat.height].map(f64::from);
        let zoom = Decimal::from_wide(flat.zoom.to_wide() * (2.0 * height / width.hypot(height))).significant(13);
        for (key, text) in
            [(Key::Projection, "exponential-down"), (Key::Doublings, "1"), (Key::Zoom, &zoom.to_string())]
        {
            self.settings.set_from(key, text, field.origin());
        }
        Ok(())
    }

    /// Takes a bound on |z|² that is under the usual 4, since that changes the set's shape. A larger one changes only the shading.
    pub fn take_squared_bailout(&mut self, field: Option<Field>) -> Result<()> {
        if let Some(field) = field
            && field.real()? < 4.0
        {
            self.settings.set_from(Key::Bailout, field.real()?.max(0.0).sqrt(), field.origin());
        }
        Ok(())
    }

    /// Notes a setting that would change only the shading.
    pub fn ignore(&mut self, name: &str) {
        note(&mut self.ignored, name);
    }

    fn note_unknown(&mut self, name: &str) {
        note(&mut self.unknown, name);
    }

    /// Goes through the names of all the file's settings, and notes those that need a warning.
    pub fn review<'a>(&mut self, names: impl IntoIterator<Item = &'a str>, vocabulary: &Vocabulary) {
        for name in names {
            if let Some(entry) = find(name, vocabulary.shading) {
                self.ignore(entry.trim_end_matches(['.', '_', '*']));
            } else if !vocabulary.has(name) {
                self.note_unknown(name);
            }
        }
    }

    pub fn finish(self) -> Result<Opened> {
        let ignored = self.ignored.join(", ");
        let unknown = self.unknown.join(", ");
        let warning = match (ignored.is_empty(), unknown.is_empty()) {
            (true, true) => None,
            (false, true) => {
                Some(format!("the view is the same, but the shading will differ, since mandel lacks: {ignored}"))
            }
            (true, false) => Some(format!("the picture may differ, since mandel does not know: {unknown}")),
            (false, false) => {
                Some(format!("the picture may differ, since mandel does not know: {unknown}; and it lacks: {ignored}"))
            }
        };
        let warning = self.guesses.into_iter().chain(warning).reduce(|guess, rest| format!("{guess}; {rest}"));
        Ok(Opened { scene: self.settings.apply(None)?, warning, reading: None, is_bare: false })
    }
}

/// Adds `name` to a list that is to fit one line.
fn note(list: &mut Vec<String>, name: &str) {
    const LISTED: usize = 12;
    let name = printable(&name.chars().take(40).collect::<String>());
    if list.len() < LISTED && !list.contains(&name) {
        list.push(name);
    }
}

/// The entry of `list` that covers `name`, in any letter case.
pub(super) fn find(name: &str, list: &'static str) -> Option<&'static str> {
    list.split_whitespace().find(|entry| match entry.strip_suffix('*') {
        Some(start) => name.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start)),
        None => name.eq_ignore_ascii_case(entry),
    })
}
