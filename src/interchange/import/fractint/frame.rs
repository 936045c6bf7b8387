//! The view of an entry, from `corners` or `center-mag`. Either can describe any parallelogram.

use super::numbers;
use crate::interchange::import::{Field, Import};
use crate::number::{Complex, Decimal, Matrix, Point, Wide, WideComplex};
use crate::scene::Key;
use crate::system::error::{Result, quoted, refuse};

/// Fractint frames its views for a 4:3 screen.
const SIZE: (u32, u32) = (1440, 1080);

pub(super) struct ScreenFrame {
    pub center: Point,
    /// Along the bottom edge, and up the left one.
    across: WideComplex,
    up: WideComplex,
}

impl ScreenFrame {
    /// Fractint takes a stretch that is within `drift` of 1 for a rounding, and undoes it.
    pub fn read(field: Field, drift: f64) -> Result<Self> {
        let Self { center, across, up } = Self::as_written(field)?;
        let stretch = ((up / across).to_complex().im * 4.0 / 3.0).abs();
        let is_adrift = (1e-12..=drift).contains(&(stretch - 1.0).abs());
        Ok(Self { center, across: if is_adrift { across * Wide::from(stretch) } else { across }, up })
    }

    fn as_written(field: Field) -> Result<Self> {
        if field.text.contains('#') {
            refuse!("{}: {} is a view that was lost when the file was written", field.origin(), quoted(field.text));
        }
        let corners = field.name.eq_ignore_ascii_case("corners");
        let vector = |re: Decimal, im: Decimal| WideComplex::from_parts(re.to_wide(), im.to_wide());
        Ok(match &numbers(field)?[..] {
            [left, right, bottom, top, third @ ..] if corners && [0, 2].contains(&third.len()) => {
                let (x, y) = if let [x, y] = third { (x, y) } else { (left, bottom) };
                let center = Point { re: (left + right).half(), im: (bottom + top).half() };
                Self { center, across: vector(right - x, bottom - y), up: vector(left - x, top - y) }
            }
            [x, y, magnification, rest @ ..] if !corners && !magnification.is_zero() => {
                let [stretch, rotation, skew] = [0, 1, 2].map(|k| rest.get(k).map_or(0.0, Decimal::to_f64));
                if ![stretch, rotation, skew]
                    .iter()
                    .all(|value| *value == 0.0 || (1e-100..1e100).contains(&value.abs()))
                {
                    refuse!("{}: {} is out of range", field.origin(), quoted(field.text));
                }
                let height =
                    WideComplex::from(Wide::from(2.0) / magnification.to_wide()) * crate::viewport::turn(-rotation);
                Self {
                    center: Point { re: x.clone(), im: y.clone() },
                    across: height * Wide::from(4.0 / 3.0 / if stretch == 0.0 { 1.0 } else { stretch }),
                    up: height * Complex::new(skew.to_radians().tan(), 1.0),
                }
            }
            _ => refuse!("{}: {} is not a view", field.origin(), quoted(field.text)),
        })
    }

    /// Sets the view, which `field` gave.
    pub fn apply(&self, import: &mut Import, field: Field) -> Result<()> {
        // A picture's height to the right and up, in units of the bottom edge, so that f64 holds them.
        let unit = self.across.abs();
        let right = (self.across / unit).to_complex() * (f64::from(SIZE.1) / f64::from(SIZE.0));
        let Some((shape, height)) = (Matrix { right, up: (self.up / unit).to_complex() }).shape() else {
            refuse!("{}: {} encloses nothing", field.origin(), quoted(field.text));
        };
        import.set_shape(shape, field);
        if field.text.split('/').nth(2) == Some("-1.") {
            import
                .guesses
                .push("the magnification -1. is what is left of a lost number, so the view is not its author's".into());
        }
        for (key, text) in [
            (Key::Center, self.center.to_string()),
            (Key::Span, Decimal::from_wide(unit * height).significant(15).to_string()),
            (Key::Size, format!("{}x{}", SIZE.0, SIZE.1)),
        ] {
            import.settings.set_from(key, text, field.origin());
        }
        Ok(())
    }

    /// Whether it is so small that a parameter's seventeenth digit may move the picture. A formula can magnify that a million times.
    pub fn shows_roundings(&self) -> bool {
        Wide::from(1e-5).exceeds(self.up.abs())
    }

    /// Its extent along each axis of the plane, from the top left corner to the bottom right one.
    pub fn diagonal(&self) -> Complex {
        self.across.to_complex() - self.up.to_complex()
    }

    /// The x of its left edge and the y of its top edge, each if the axis that it is measured from runs through the view. `None`
    /// if the view is turned or skewed.
    pub fn edges_beside_the_axes(&self) -> Option<[Option<f64>; 2]> {
        let is_upright = self.across.to_complex().im == 0.0 && self.up.to_complex().re == 0.0;
        let center = self.center.to_complex();
        let half = self.diagonal() / 2.0;
        let edge = |middle: f64, half: f64| (middle.abs() < half.abs()).then_some(middle - half);
        is_upright.then(|| [edge(center.re, half.re), edge(center.im, half.im)])
    }
}
