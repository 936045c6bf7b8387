//! The spellings and the limits of single values.

use std::ops::RangeInclusive;

use super::Auto;
use crate::formula::DEGREES;
use crate::number::{Complex, Decimal, Point, written};
use crate::system::error::{Result, quoted, refuse, suggestion};

pub(crate) const MAX_SIDE: u32 = 1_000_000;
pub(crate) const MAX_ITER: u64 = 1_000_000_000_000_000;
/// log₁₀ of the least and the greatest zoom, with room for the rounding of the logarithm.
const ZOOMS: RangeInclusive<f64> = -50.000_000_001..=1_000_000.000_000_001;

/// The shortest text that reads back as `value`.
pub(crate) fn show(value: f64) -> String {
    Decimal::from_f64(value).to_string()
}

pub(crate) fn real(text: &str) -> Result<f64> {
    within(text, -1e300..=1e300)
}

/// An angle in degrees, which may be written in radians.
pub(crate) fn angle(text: &str) -> Result<f64> {
    in_range(written::degrees(text)?, text, -1e300..=1e300)
}

pub(crate) fn within(text: &str, range: RangeInclusive<f64>) -> Result<f64> {
    in_range(written::number(text)?, text, range)
}

fn in_range(number: Decimal, text: &str, range: RangeInclusive<f64>) -> Result<f64> {
    let value = number.to_f64();
    if !range.contains(&value) {
        refuse!("{} is out of range: give from {} to {}", quoted(text), show(*range.start()), show(*range.end()));
    }
    Ok(value)
}

/// A point that needs no more than f64.
pub(crate) fn nearby_point(text: &str) -> Result<Complex> {
    const FURTHEST: f64 = 1e9;
    let point = text.parse::<Point>()?.to_complex();
    if point.norm() > FURTHEST {
        refuse!("{} is more than {} from zero", quoted(text), show(FURTHEST));
    }
    Ok(point)
}

pub(crate) fn whole(text: &str, range: RangeInclusive<u64>) -> Result<u64> {
    match text.parse::<Decimal>().ok().and_then(|value| value.to_u64()) {
        Some(value) if range.contains(&value) => Ok(value),
        _ => refuse!("{} is not a whole number from {} to {}", quoted(text), range.start(), show(*range.end() as f64)),
    }
}

/// A number of iterations.
pub(crate) fn limit(text: &str) -> Result<u64> {
    match written::count(text) {
        Ok(count) if let Some(limit @ 1..=MAX_ITER) = count.to_u64() => Ok(limit),
        _ => whole(text, 1..=MAX_ITER),
    }
}

/// That of a formula.
pub(crate) fn power(text: &str) -> Result<Decimal> {
    const MOST: f64 = 64.0;
    let power = written::number(text)?;
    in_range(power.clone(), text, -MOST..=MOST)?;
    if power.is_zero() || power == Decimal::new(1, 0) {
        refuse!("{} makes no fractal; give another from -{MOST} to {MOST}", quoted(text));
    }
    Ok(power)
}

/// That of a monomial formula.
pub(crate) fn degree(text: &str) -> Result<u32> {
    Ok(whole(text, u64::from(*DEGREES.start())..=u64::from(*DEGREES.end()))? as u32)
}

pub(crate) fn side(text: &str) -> Result<u32> {
    Ok(whole(text, 1..=MAX_SIDE.into())? as u32)
}

pub(crate) fn positive(text: &str) -> Result<Decimal> {
    above_zero(written::number(text)?, text)
}

fn above_zero(value: Decimal, text: &str) -> Result<Decimal> {
    if !value.is_positive() {
        refuse!("{} must be above zero", quoted(text));
    }
    Ok(value)
}

/// `zoom`, if it is within the limits.
pub(crate) fn checked_zoom(zoom: Decimal) -> Result<Decimal> {
    let magnitude = zoom.to_wide().log10();
    if !ZOOMS.contains(&magnitude) {
        refuse!("that is a zoom of about 1e{magnitude:.0}; the limits are 1e-50 and 1e1000000");
    }
    Ok(zoom)
}

pub(crate) fn zoom(text: &str) -> Result<Decimal> {
    checked_zoom(above_zero(written::magnification(text)?, text)?)
}

pub(crate) fn switch(text: &str) -> Result<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => refuse!("{} is neither true nor false", quoted(text)),
    }
}

pub(crate) fn is_off(text: &str) -> bool {
    ["none", "off", "false", "no"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(crate) fn or_auto<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Auto<T>> {
    if text.eq_ignore_ascii_case("auto") { Ok(Auto::Open) } else { parse(text).map(Auto::Given) }
}

pub(crate) fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T> {
    if let Some(&(_, value)) = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(value);
    }
    let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
    refuse!("{} is none of {}{}", quoted(text), names.join(", "), suggestion(text, names.iter().copied()))
}

/// `N` values with commas between, which `shape` names for the message.
pub(crate) fn list<T, const N: usize>(text: &str, shape: &str, parse: impl Fn(&str) -> Result<T>) -> Result<[T; N]> {
    let values = text.splitn(N + 1, ',').take(N).map(parse).collect::<Result<Vec<_>>>()?;
    match values.try_into() {
        Ok(values) if text.matches(',').count() == N - 1 => Ok(values),
        _ => refuse!("{} is not {N} numbers, {shape}", quoted(text)),
    }
}
