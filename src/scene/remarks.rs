//! What a user should be told of a view, since its picture may not be what they meant. Each is one line, with the mend.

use std::f64::consts::{LN_2, TAU};

use super::value;
use super::view::View;

impl View {
    pub fn remark_on_the_bailout(&self) -> Option<String> {
        let radius = value::show(self.formula.monomial()?.wider_bailout()?);
        let remark =
            format!("the formula's small factor takes its set beyond the escape radius; add --bailout {radius}");
        self.bailout.is_none().then_some(remark)
    }

    pub fn remark_on_the_start(&self) -> Option<String> {
        let typed = self.formula.typed().filter(|typed| typed.is_start_a_guess && self.is_of_c())?;
        Some(format!("no free critical point was found, so z(0) is {}; --start gives another", typed.start))
    }

    /// For a strip that shows a whole dive, at a size that distorts it.
    pub fn remark_on_the_strip(&self) -> Option<String> {
        /// Less squeezing than this is not seen.
        const UNSEEN: f64 = 1.25;
        let length = self.true_strip_length();
        let squeezing = length / self.strip_length();
        let is_distorted = squeezing.max(squeezing.recip()) > UNSEEN;
        let doublings = self.strip_length() * TAU / LN_2;
        (self.projection.is_a_strip() && self.doublings.is_none() && is_distorted).then(|| {
            format!(
                "shapes are distorted, since this dive is {length:.2} times as long as it is wide; \
                 leave out the size, or give --doublings {doublings:.1}"
            )
        })
    }
}
