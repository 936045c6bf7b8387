//! A survey as the attributes of a file. Each is numbers with spaces between.

use super::names::{DISTANCES_LABEL, LINES_LABEL, RANGES_LABEL, SUMMARY_LABEL, SURVEY_LABEL};
use crate::kernel::Texture;
use crate::shade::Survey;
#[cfg(feature = "cli")]
use crate::shade::{Lines, SHARES, Summary, numbers};

fn text<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> String {
    numbers.into_iter().map(|number| format!("{number:e}")).collect::<Vec<_>>().join(" ")
}

/// The range of the first of the scene's `textures` comes before the quantiles, and those of any others have an attribute of their own.
pub(super) fn write(survey: &Survey, textures: &[Texture]) -> Vec<(&'static str, String)> {
    let other_ranges: Vec<_> = textures.iter().skip(1).flat_map(|texture| survey.range_of(Some(texture))).collect();
    let attributes = [
        (SURVEY_LABEL, Some(text(survey.range_of(textures.first()).iter().chain(&survey.quantiles)))),
        (SUMMARY_LABEL, survey.summary.map(|summary| summary.to_text())),
        (LINES_LABEL, survey.lines.map(|lines| lines.to_text())),
        (RANGES_LABEL, (!other_ranges.is_empty()).then(|| text(&other_ranges))),
        (DISTANCES_LABEL, survey.distances.as_ref().map(text)),
    ];
    attributes.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

#[cfg(feature = "cli")]
pub(super) fn read(attribute: impl Fn(&str) -> Option<String>, textures: &[Texture]) -> Option<Survey> {
    let numbers_of = |label: &str| numbers(&attribute(label)?);
    let first = numbers_of(SURVEY_LABEL)?;
    let (&range, quantiles) = first.split_first_chunk()?;
    let other_ranges = numbers_of(RANGES_LABEL).unwrap_or_default();
    let ranges = [range].into_iter().chain(other_ranges.as_chunks().0.iter().copied());
    ([0, SHARES + 1].contains(&quantiles.len()) && quantiles.is_sorted()).then(|| Survey {
        quantiles: quantiles.to_vec(),
        ranges: textures.iter().cloned().zip(ranges).collect(),
        distances: numbers_of(DISTANCES_LABEL)
            .and_then(|ends| ends.try_into().ok())
            .filter(|[near, far]: &[f64; 2]| near < far),
        summary: attribute(SUMMARY_LABEL).and_then(|text| Summary::from_text(&text)),
        lines: attribute(LINES_LABEL).and_then(|text| Lines::from_text(&text)),
        border: None,
    })
}
