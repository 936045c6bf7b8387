//! How a picture is coloured.

use super::blend::Blend;
use super::coloring::{Coloring, InsideColoring};
use super::curve::Curve;
use super::logmap::FractintCurve;
use super::material::{Creases, Height, Light, Material};
use super::recipe::{COLORS, Recipe};
use super::trap::Trap;
use super::{Auto, Tone, value};
use crate::formula::Formula;
use crate::kernel::{Pattern, USUAL_STRIPES};
use crate::palette::{Color, Palette};
use crate::system::error::{Result, printable, quoted, refuse};

/// In place of the inside colour.
pub(super) const TRANSPARENT: &str = "transparent";
/// Degrees: from the upper left.
const USUAL_LIGHT: f64 = 135.0;

/// The lines over the set's filaments. A weight of zero is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Outline {
    /// As `Auto` where the picture would be a blob without them, and else none.
    #[default]
    WhereNeeded,
    /// With the weight that the probe finds.
    Auto,
    /// What one of those came to for this view.
    Found(f64),
    Given(f64),
}

impl Outline {
    pub const OFF: Self = Self::Given(0.0);

    pub fn weight(self) -> Option<f64> {
        if let Self::Found(weight) | Self::Given(weight) = self { Some(weight) } else { None }
    }

    /// Whether it is known that there are lines.
    pub fn is_drawn(self) -> bool {
        self == Self::Auto || self.weight().is_some_and(|weight| weight > 0.0)
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        Ok(match text.to_lowercase().as_str() {
            "default" => Self::WhereNeeded,
            "auto" | "on" | "true" | "yes" => Self::Auto,
            _ if value::is_off(text) || value::real(text).is_ok_and(|weight| weight == 0.0) => Self::OFF,
            _ => match value::within(text, 1e-9..=100.0) {
                Ok(weight) => Self::Given(weight),
                Err(_) => refuse!("{} is not auto, off, default, or a weight from 1e-9 to 100", quoted(text)),
            },
        })
    }

    /// `None` for what goes without saying beside a colouring.
    pub(super) fn text(self) -> Option<String> {
        match self {
            Self::WhereNeeded => Some("default".into()),
            Self::Auto => Some("auto".into()),
            Self::Given(0.0) => None,
            Self::Found(0.0) => Some("off".into()),
            Self::Found(weight) | Self::Given(weight) => Some(value::show(weight)),
        }
    }
}

/// That of the bottom layer, with the others and with what is for the whole picture. Each other layer has a look too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub coloring: Coloring,
    /// For the colourings of those names, and for a relief that has its height from them.
    pub stripes: f64,
    pub trap: Trap,
    /// For the colouring `fractint`, outside or inside.
    pub recipe: Recipe,
    pub palette: Palette,
    pub cycle: Auto<f64>,
    pub curve: Auto<Curve>,
    /// That of the film which this is a frame of. It takes the place of the cycle and the curve.
    pub tone: Option<Tone>,
    /// What a colouring's turns of the palette are multiplied by, before the offset is added.
    pub repeat: f64,
    pub offset: f64,
    pub outline: Outline,
    pub inside: Color,
    /// The inside colour is then black, and its colouring flat.
    pub is_transparent: bool,
    pub inside_coloring: InsideColoring,
    /// Where the light comes from, in degrees anticlockwise from the picture's right.
    pub relief: Option<f64>,
    pub relief_depth: f64,
    pub material: Material,
    /// From the bottom up. These and the rest mean nothing in a layer's own look.
    pub layers: Vec<Layer>,
    pub creases: Creases,
    pub aa: u32,
    /// The resolution that a file states, in pixels to the inch.
    pub dpi: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// A transparent inside shows the layers below.
    pub look: Look,
    pub blend: Blend,
    pub opacity: f64,
}

impl Default for Layer {
    fn default() -> Self {
        Self { look: Look { is_transparent: true, ..Look::default() }, blend: Blend::Normal, opacity: 1.0 }
    }
}

impl Default for Look {
    fn default() -> Self {
        Self {
            coloring: Coloring::default(),
            stripes: USUAL_STRIPES,
            trap: Trap::default(),
            recipe: Recipe::default(),
            palette: Palette::default(),
            cycle: Auto::Open,
            curve: Auto::Open,
            tone: None,
            repeat: 1.0,
            offset: 0.0,
            outline: Outline::default(),
            inside: Color::default(),
            is_transparent: false,
            inside_coloring: InsideColoring::default(),
            relief: None,
            relief_depth: 1.0,
            material: Material::default(),
            layers: vec![],
            creases: Creases::default(),
            aa: 1,
            dpi: None,
        }
    }
}

impl Look {
    /// Its own, and then those of the layers over it.
    pub fn of_each_layer(&self) -> impl Iterator<Item = &Self> + Clone {
        [self].into_iter().chain(self.layers.iter().map(|layer| &layer.look))
    }

    /// Changes each of those, which it is given with its number.
    pub fn change_each_layer(&mut self, mut change: impl FnMut(usize, &mut Self)) {
        change(0, self);
        self.layers.iter_mut().zip(1..).for_each(|(layer, number)| change(number, &mut layer.look));
    }

    /// What its own colouring gathers along an orbit.
    pub fn pattern(&self) -> Option<Pattern> {
        match self.coloring {
            Coloring::Stripes => Some(Pattern::Stripes(self.stripes)),
            Coloring::Trap => Some(self.trap.pattern()),
            Coloring::Triangle => Some(Pattern::Triangle),
            Coloring::Curvature => Some(Pattern::Curvature),
            Coloring::Smooth
            | Coloring::Bands
            | Coloring::Histogram
            | Coloring::Distance
            | Coloring::Angle
            | Coloring::Basin
            | Coloring::Fractint
            | Coloring::Glow => None,
        }
    }

    /// What its own relief is embossed with.
    pub fn embossed_pattern(&self) -> Option<Pattern> {
        match self.material.height {
            Height::Stripes => Some(Pattern::Stripes(self.stripes)),
            Height::Trap => Some(self.trap.pattern()),
            Height::Triangle => Some(Pattern::Triangle),
            Height::Curvature => Some(Pattern::Curvature),
            Height::Distance | Height::Glow | Height::Count => None,
        }
    }

    /// Where no creases show, no scene says what they are. So they go back to what the cycle implies.
    pub(super) fn forget_unseen_creases(&mut self, formula: &Formula) {
        if !self.has_creases(formula) {
            self.creases = if self.cycle.is_given() { Creases::Sharp } else { Creases::default() };
        }
    }

    /// Whether any layer's relief would show the creases of `formula`.
    pub fn has_creases(&self, formula: &Formula) -> bool {
        formula.has_folds()
            && self.of_each_layer().any(|look| look.relief.is_some() && look.embossed_pattern().is_none())
    }

    /// Moves its own relief to these `degrees`, and all its lights with it.
    pub fn light_from(&mut self, degrees: f64) {
        let turn = degrees - self.relief.replace(degrees).unwrap_or(degrees);
        for (light, number) in self.material.lights.iter_mut().zip(0..) {
            light.degrees = if number == 0 { degrees } else { light.degrees + turn };
        }
    }

    /// Turns the lights of every layer anticlockwise.
    #[cfg(feature = "cli")]
    pub fn turn_the_lights(&mut self, degrees: f64) {
        self.change_each_layer(|_, look| look.relief.into_iter().for_each(|own| look.light_from(own + degrees)));
    }

    /// Forgets the values that were found for a view. The lines of a layer are what it is there for, so it keeps them.
    pub fn reopen(&mut self) {
        self.change_each_layer(|number, look| {
            look.cycle.reopen();
            look.curve.reopen();
            look.tone = None;
            if let Outline::Found(weight) = look.outline {
                look.outline = if number > 0 && weight > 0.0 { Outline::Auto } else { Outline::WhereNeeded };
            }
        });
    }

    /// Gives a `new` formula its own usual colouring and palette, where the look had those of the `old` one.
    pub(super) fn suit(&mut self, old: Option<&Formula>, new: &Formula) {
        let usual = |formula: Option<&Formula>| match formula
            .filter(|formula| !formula.has_c() && formula.converge().is_some())
        {
            Some(_) => (Coloring::Basin, Palette::for_basins()),
            None => (Coloring::default(), Palette::default()),
        };
        let [(old_coloring, old_palette), (coloring, palette)] = [old, Some(new)].map(usual);
        if self.coloring == old_coloring || self.coloring == Coloring::Basin && new.converge().is_none() {
            self.coloring = coloring;
            self.palette = if self.palette == old_palette { palette } else { self.palette.clone() };
        }
    }
}

/// The settings that have a say in others. Each takes its text.
impl Look {
    pub(super) fn set_coloring(&mut self, text: &str) -> Result<()> {
        self.take_coloring(value::choice(text, Coloring::NAMES)?);
        Ok(())
    }

    /// A setting of a pattern turns on its `coloring`, unless the relief has its `height` from that.
    fn show(&mut self, coloring: Coloring, height: Height) {
        if self.material.height != height && self.coloring != coloring {
            self.take_coloring(coloring);
        }
        self.tone = None;
    }

    pub(super) fn set_stripes(&mut self, text: &str) -> Result<()> {
        self.stripes = value::within(text, 1.0..=100.0)?;
        self.show(Coloring::Stripes, Height::Stripes);
        Ok(())
    }

    pub(super) fn change_the_trap(&mut self, change: impl FnOnce(&mut Trap) -> Result<()>) -> Result<()> {
        change(&mut self.trap).map(|()| self.show(Coloring::Trap, Height::Trap))
    }

    /// Fractint's colours are numbered, one to each of the palette's. No other colouring has a use for that cycle, or for a logmap.
    fn take_coloring(&mut self, coloring: Coloring) {
        let has_a_logmap = matches!(self.curve.value(), Some(Curve::Fractint(FractintCurve { logmap: Some(_), .. })));
        if coloring == Coloring::Fractint && self.coloring != coloring {
            (self.cycle, self.curve, self.offset) = (Auto::Given(COLORS.into()), Auto::Given(Curve::Linear), 0.0);
        } else if self.coloring != coloring && (self.coloring == Coloring::Fractint || has_a_logmap) {
            (self.cycle, self.curve) = (Auto::Open, Auto::Open);
        }
        self.coloring = coloring;
        self.tone = None;
        self.drop_the_default_outline();
    }

    /// Changes those of Fractint's settings that it names, and turns on the colouring that each is for.
    pub(super) fn set_recipe(&mut self, text: &str) -> Result<()> {
        for word in text.to_lowercase().split([' ', ';', ',']).filter(|word| !word.is_empty()) {
            let Some((key, text)) = word.split_once('=') else {
                refuse!("{} is not KEY=VALUE, such as outside=atan or inside=bof60", quoted(word))
            };
            self.recipe.set(key, text).map_err(|error| error.at(printable(key)))?;
            if key == "inside" {
                self.inside_coloring = InsideColoring::Fractint;
                self.is_transparent = false;
            }
            if key != "inside" || self.recipe.colors_any_orbit_as_inside() {
                self.take_coloring(Coloring::Fractint);
            }
        }
        Ok(())
    }

    /// Beside a recipe, which could turn it on, even a flat inside is said.
    pub(super) fn inside_coloring_text(&self) -> Option<String> {
        let is_said = self.inside_coloring != InsideColoring::Flat || self.recipe != Recipe::default();
        is_said.then(|| self.inside_coloring.name().into())
    }

    pub(super) fn set_cycle(&mut self, text: &str) -> Result<()> {
        self.cycle = value::or_auto(text, |text| value::within(text, 1e-30..=1e18))?;
        self.curve = Auto::Open;
        self.tone = None;
        if self.cycle.is_given() {
            self.curve = Auto::Given(Curve::Linear);
            self.drop_the_default_outline();
            self.creases = Creases::Sharp;
        }
        Ok(())
    }

    pub(super) fn set_curve(&mut self, text: &str) -> Result<()> {
        self.curve = value::or_auto(text, Curve::parse)?;
        self.cycle.reopen();
        self.tone = None;
        Ok(())
    }

    /// A look that is spelled out has the outline that is spelled out.
    fn drop_the_default_outline(&mut self) {
        if matches!(self.outline, Outline::WhereNeeded | Outline::Found(_)) {
            self.outline = Outline::OFF;
        }
    }

    /// A colour, a colouring or transparency each take the place of what they rule out.
    pub(super) fn set_inside(&mut self, text: &str) -> Result<()> {
        self.is_transparent = text.eq_ignore_ascii_case(TRANSPARENT);
        self.inside = if self.is_transparent { Color::default() } else { text.parse()? };
        self.inside_coloring = InsideColoring::Flat;
        Ok(())
    }

    pub(super) fn inside_text(&self) -> Option<String> {
        let color = (self.inside != Color::default()).then(|| self.inside.to_string());
        if self.is_transparent { Some(TRANSPARENT.into()) } else { color }
    }

    pub(super) fn set_inside_coloring(&mut self, text: &str) -> Result<()> {
        self.inside_coloring = value::choice(text, &InsideColoring::NAMES)?;
        self.is_transparent &= self.inside_coloring == InsideColoring::Flat;
        Ok(())
    }

    pub(super) fn set_relief(&mut self, text: &str) -> Result<()> {
        match text.to_lowercase().as_str() {
            "true" | "yes" | "on" => self.light_from(USUAL_LIGHT),
            _ if value::is_off(text) => self.drop_the_relief(),
            _ => self.light_from(value::angle(text)?),
        }
        Ok(())
    }

    pub(super) fn set_relief_depth(&mut self, text: &str) -> Result<()> {
        self.relief_depth = value::within(text, -100.0..=100.0)?;
        self.relief.get_or_insert(USUAL_LIGHT);
        Ok(())
    }

    /// That turns the relief on.
    pub(super) fn material_mut(&mut self) -> &mut Material {
        self.relief.get_or_insert(USUAL_LIGHT);
        &mut self.material
    }

    pub(super) fn set_lights(&mut self, text: &str) -> Result<()> {
        self.material.lights = Light::parse_all(text)?;
        self.relief = self.material.lights.first().map(|light| light.degrees).or(self.relief);
        Ok(())
    }

    pub(super) fn drop_the_relief(&mut self) {
        self.relief = None;
        self.relief_depth = 1.0;
        self.material = Material::default();
    }
}
