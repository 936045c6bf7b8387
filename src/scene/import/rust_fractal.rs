//! rust-fractal's `.toml`, and fractall's, which adds keys for other formulas.

use super::{Field, Import, Opened, Vocabulary, fraktaler_3, real_or, require};
use crate::error::Result;
use crate::palette::{Color, file};
use crate::scene::Key;
use crate::scene::file::Document;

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

pub(super) fn parse(document: &Document, text: &str) -> Result<Opened> {
    let field = |name| Field::in_document(document, text, name);
    let is_mandelbrot = |name: &str| ["", "mandelbrot"].iter().any(|plain| plain.eq_ignore_ascii_case(name.trim()));
    if let Some(formula) = field("fractal_type").filter(|formula| !is_mandelbrot(formula.text)) {
        let is_ship = formula.text.eq_ignore_ascii_case("burningship");
        return Err(formula.unsupported(if is_ship { "Burning Ship" } else { "another formula" }));
    }
    if let Some(phases) = field("phases").filter(|phases| !phases.text.split(',').all(is_mandelbrot)) {
        return Err(phases.unsupported("other formulas, taken in turn"));
    }
    if let Some(opcodes) = field("opcodes").filter(|opcodes| !fraktaler_3::is_quadratic(opcodes.text)) {
        return Err(opcodes.unsupported("a formula of its own"));
    }
    fraktaler_3::require_plain_formula(document, text)?;
    require(field("fractal_power"), 2.0, "another power of z")?;

    let mut import = Import::default();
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
