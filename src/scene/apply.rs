//! From settings to the scene that they make.

use super::key::Key;
use super::looks::DEFAULT_LOOK;
use super::paper::USUAL_DPI;
use super::places::NamedPlace;
use super::settings::Settings;
use super::size::Size;
use super::{Coloring, Outline, Scene, framing, paper, size};
use crate::kernel::{Texture, has_a_memory};
use crate::system::error::{Result, quoted, refuse};
use crate::system::text::MAX_BYTES;

/// That leaves room for the longest centre, in a scene that can be read again.
const MOST_BYTES_OF_PICTURES: u64 = MAX_BYTES / 2;

impl Settings {
    /// These settings, with `defaults` for what they leave open. A default that would conflict gives way.
    #[cfg(any(test, feature = "cli"))]
    pub fn over(&self, defaults: &Settings) -> Settings {
        let mut all = defaults.clone();
        for (a, b) in framing::rivals(self, defaults) {
            if self.has(a) {
                all.remove(b);
            }
        }
        for (&key, entry) in &self.entries {
            all.add_from(key, &entry.text, &entry.origin);
        }
        all
    }

    /// The scene that these settings describe, starting from `base` or from the defaults.
    pub fn apply(&self, base: Option<&Scene>) -> Result<Scene> {
        if let Some(place) = self.get(Key::Place, NamedPlace::named)? {
            let mut others = self.clone();
            others.remove(Key::Place);
            return others.apply(Some(&self.at_a_place(place, base)?));
        }
        let mut look = base.map(|base| base.look.clone()).unwrap_or_default();
        let dpi = self.get(Key::Dpi, paper::dpi)?.or(look.dpi).unwrap_or(USUAL_DPI);
        if let Some(Size::Inches(_)) = self.get(Key::Size, size::parse)? {
            look.dpi = Some(dpi);
        }
        let view = framing::view(self, base.map(|base| &base.view), dpi)?;
        let figure = base.map(|base| base.figure.clone()).unwrap_or_default();
        let mut scene = Scene { view, look, figure };
        let new = &scene.view;
        let old = base.map(|base| &base.view);
        if old.is_some_and(|old| {
            let is_same_set = (&old.formula, &old.julia, old.bailout) == (&new.formula, &new.julia, new.bailout);
            let is_same_place = (&old.center, &old.zoom, old.projection, old.doublings)
                == (&new.center, &new.zoom, new.projection, new.doublings);
            !is_same_set || !is_same_place
        }) {
            scene.reopen();
        }
        if old.is_none_or(|old| old.formula != scene.view.formula) {
            scene.look.suit(old.map(|old| &old.formula), &scene.view.formula);
        }
        self.apply_look(&mut scene.look)?;
        if let Some(borrowed) = self.entries.get(&Key::Look).filter(|_| !self.has(Key::Coloring)) {
            // The default colouring depends on the formula, and only some formulas have basins.
            if borrowed.text.eq_ignore_ascii_case(DEFAULT_LOOK) || scene.look.coloring == Coloring::Basin {
                scene.look.suit(None, &scene.view.formula);
            }
        }
        if old.is_none_or(|old| !old.projection.is_a_strip()) && scene.view.projection.is_a_strip() {
            self.suit_a_strip(&mut scene);
        }
        scene.look.forget_unseen_creases(&scene.view.formula);
        self.apply_figure(&mut scene.figure)?;
        check(&scene).map(|()| scene)
    }

    /// `base` with the view of `place`, at the size that these settings give it.
    fn at_a_place(&self, place: &NamedPlace, base: Option<&Scene>) -> Result<Scene> {
        let usual_size = base.map_or(framing::DEFAULT_SIZE, |base| (base.view.width, base.view.height));
        let dpi = self.get(Key::Dpi, paper::dpi)?.or(base.and_then(|base| base.look.dpi)).unwrap_or(USUAL_DPI);
        let (width, height) = framing::size(self, usual_size, None, dpi)?;
        let mut settings = Settings::default();
        settings.set(Key::Size, format_args!("{width}x{height}"));
        for (key, text) in &place.settings {
            settings.set(*key, text);
        }
        let there = settings.apply(None)?;
        let Some(base) = base else { return Ok(there) };
        let mut scene = Scene { view: there.view, ..base.clone() };
        scene.look.reopen();
        scene.look.suit(Some(&base.view.formula), &scene.view.formula);
        Ok(scene)
    }

    /// No one curve suits the counts of a whole dive. So unless the colours were chosen, they go by rank, with a turn for each stretch of it.
    fn suit_a_strip(&self, Scene { view, look, .. }: &mut Scene) {
        const BREADTHS_A_TURN: f64 = 1.5;
        let is_chosen = [Key::Look, Key::Coloring, Key::Repeat].into_iter().any(|key| self.has(key));
        if !is_chosen && look.coloring == Coloring::Smooth && !look.cycle.is_given() && look.layers.is_empty() {
            look.coloring = Coloring::Histogram;
            look.repeat = (view.strip_length() / BREADTHS_A_TURN).round().clamp(1.0, 1e6);
            if look.outline == Outline::WhereNeeded {
                look.outline = Outline::Auto;
            }
        }
    }

    /// Whether their size is a bare number that is read as the span, and not as pixels.
    #[cfg(feature = "explore")]
    pub fn has_a_span_for_its_size(&self) -> bool {
        framing::sizes_the_plane(self)
    }

    /// The size in pixels, where a file that has none of its own is opened with these settings.
    pub fn size(&self) -> Result<(u32, u32)> {
        framing::size(self, framing::DEFAULT_SIZE, None, self.get(Key::Dpi, paper::dpi)?.unwrap_or(USUAL_DPI))
    }
}

/// Refuses a figure or a look that the view has no data for, and a look that could not be stored.
fn check(scene: &Scene) -> Result<()> {
    scene.figure.check(&scene.view)?;
    let formula = &scene.view.formula;
    let text = quoted(formula.text());
    for look in scene.look.of_each_layer() {
        if look.coloring == Coloring::Basin && formula.converge().is_none() {
            refuse!(
                "the colouring basin is by the point that an orbit converges to, and {text} has no test for that; add --converge 1e-6"
            );
        }
        if look.embossed_pattern().is_some_and(|pattern| has_a_memory(&Texture::of(pattern), formula.monomial())) {
            refuse!(
                "a relief from the curvature needs one power of z plus c, folded or not, and {text} is more; use --relief-from triangle"
            );
        }
    }
    let pictures: usize =
        scene.look.of_each_layer().filter_map(|look| look.trap.picture()).map(|picture| picture.len()).sum();
    if pictures as u64 > MOST_BYTES_OF_PICTURES {
        refuse!(
            "the traps' pictures take {} MiB of the scene, and the limit is {}; use fewer or smaller ones",
            pictures >> 20,
            MOST_BYTES_OF_PICTURES >> 20
        );
    }
    Ok(())
}
