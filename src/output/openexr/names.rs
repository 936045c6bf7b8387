//! What a file's channels and attributes are called.

use crate::kernel::{Channel, Texture};

pub(super) const SURVEY_LABEL: &str = "mandelSurvey";
pub(super) const RANGES_LABEL: &str = "mandelRanges";
pub(super) const DISTANCES_LABEL: &str = "mandelDistances";
pub(super) const LINES_LABEL: &str = "mandelLines";
pub(super) const SUMMARY_LABEL: &str = "mandelSummary";
/// The two parts of a cycle.
pub(super) const MULTIPLIER: &str = "MULTIPLIER";
pub(super) const PERIOD: &str = "PERIOD";

/// The name of one of ours in a file, which for a cycle is that of its first part.
pub(super) fn name_of(channel: Channel) -> String {
    /// As the other programs have them.
    const SHARED: [(Channel, &str); 3] =
        [(Channel::Angle, "T"), (Channel::DistanceX, "DEX"), (Channel::DistanceY, "DEY")];
    let own = if channel == Channel::Cycle { PERIOD } else { channel.name() };
    SHARED.iter().find(|(shared, _)| *shared == channel).map_or(own, |(_, name)| name).to_uppercase()
}

/// That of a `texture` which has this `number` among those of the file's scene.
///
/// A [mean](Texture::is_a_mean) is stored less the lower end of the survey's range: at depth a float would lose the digits that vary.
pub(super) fn name_of_a_texture(number: usize, texture: &Texture) -> String {
    const USUAL: [&str; 3] = ["STRIPE", "TRAP", "TRIANGLE"];
    Texture::USUAL.iter().position(|usual| usual == texture).map_or(format!("TEXTURE{number}"), |at| USUAL[at].into())
}
