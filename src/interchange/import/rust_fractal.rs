//! rust-fractal's `.toml`, and fractall's, which adds keys for other formulas.

use super::{Field, Import, Opened, Vocabulary, fraktaler_3, power_or_usual, real_or};
use crate::formula::Expression;
use crate::interchange::dialects::{self, opcodes};
use crate::palette::{Color, file};
use crate::scene::Key;
use crate::scene::file::Document;
use crate::system::error::Result;

const VOCABULARY: Vocabulary = Vocabulary {
    read: "real imag zoom iterations rotate image_width image_height fractal_type fractal_power phases opcodes \
           formula formula.abs_x formula.abs_y formula.neg_x formula.neg_y formula.power formula.opcodes palette \
           palette_iteration_span palette_offset coloring_type lighting",
    harmless: "analytic_derivative approximation_order auto_adjust_iterations data_storage_interval display_glitches \
               distance_color distance_transition experimental export frame_offset frames glitch_percentage \
               glitch_tolerance jitter jitter_factor lighting_* palette_cyclic probe_sampling remove_centre \
               series_approximation_* show_output stripe_scale valid_iteration_* zoom_scale",
    shading: "iteration_offset",
};

/// The names of the formulas, by their letters alone, and the steps that they stand for. fractall's `multibrot` is left
/// out, since its power is not in the file.
const NAMES: [(&str, &str); 6] = [
    ("mandelbrot mandel m", "mandelbrot"),
    ("burningship ship bs", "burning-ship"),
    ("tricorn mandelbar", "tricorn"),
    ("celtic", "celtic"),
    ("buffalo", "buffalo"),
    ("perpendicularburningship perpbs pbs", "conj(absim(z))^p + c"),
];

/// The steps of the names in `field`, which has commas between them.
fn named_steps(field: Field, power: u32) -> Result<Vec<Expression>> {
    let step = |name: &str| {
        let letters = name.replace(|letter: char| !letter.is_alphanumeric(), "").to_lowercase();
        match NAMES.iter().find(|(names, _)| names.split(' ').any(|known| known == letters)) {
            Some((_, step)) => dialects::step(step, power),
            None => Err(Field { text: name.trim(), ..field }.unsupported("another formula")),
        }
    };
    field.text.split(',').filter(|name| !name.trim().is_empty()).map(step).collect()
}

/// The steps of the formula and the field that gives them, unless the file leaves it at z² + c.
fn formula<'a>(document: &'a Document, text: &str) -> Result<Option<(Vec<Expression>, Field<'a>)>> {
    let field = |name| Field::in_document(document, text, name).filter(|field| !field.text.trim().is_empty());
    let power = power_or_usual(field("fractal_power"))?;
    Ok(if let Some(blocks) = fraktaler_3::blocks(document, text)? {
        Some(blocks)
    } else if let Some(words) = field("opcodes") {
        Some((words.parse(opcodes::read)?, words))
    } else if let Some(names) = field("phases").or(field("fractal_type")) {
        Some((named_steps(names, power)?, names))
    } else {
        field("fractal_power").map(|field| (vec![Expression::Z.raised(power)], field))
    })
}

pub(super) fn parse(document: &Document, text: &str) -> Result<Opened> {
    let field = |name| Field::in_document(document, text, name);
    let mut import = Import::default();
    if let Some((steps, field)) = formula(document, text)? {
        import.set_formula(&steps, field)?;
    }
    import.center([field("real"), field("imag")], ["-0.75", "0"])?;
    import.copy(Key::Zoom, field("zoom"), "1");
    import.copy(Key::Iter, field("iterations"), "1000");
    import.copy(Key::Width, field("image_width"), "1000");
    import.copy(Key::Height, field("image_height"), "1000");
    // The offset is e^(iθ)·p̄.
    import.set(Key::Flip, true);
    import.set(Key::Rotate, -real_or(field("rotate"), 0.0)?);
    if let Some(palette) = field("palette") {
        let in_order = |Color([b, g, r]): Color| Color([r, g, b]).to_string();
        let colors: Vec<_> = palette.parse(file::reversed_triples)?.into_iter().map(in_order).collect();
        import.settings.set_from(Key::Palette, format_args!("spline:{}", colors.join(",")), palette.origin());
        import.copy(Key::Cycle, field("palette_iteration_span"), "100");
        import.copy(Key::Offset, field("palette_offset"), "0");
    }
    if field("coloring_type").is_some_and(|coloring| !coloring.text.to_lowercase().contains("iteration")) {
        import.ignore("coloring_type");
    }
    if field("lighting").is_some_and(|lighting| lighting.text != "false") {
        import.ignore("lighting");
    }
    import.review(document.keys(), &VOCABULARY);
    import.finish()
}
