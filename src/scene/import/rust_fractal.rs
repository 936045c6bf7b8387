//! rust-fractal's `.toml`.

use super::{Field, Import, Opened, real_or, require};
use crate::error::Result;
use crate::palette::{Color, file};
use crate::scene::Key;
use crate::scene::file::Document;

pub(super) fn parse(document: &Document, text: &str) -> Result<Opened> {
    let field = |name| Field::in_document(document, text, name);
    if let Some(formula) = field("fractal_type").filter(|formula| formula.text.eq_ignore_ascii_case("burningship")) {
        return Err(formula.unsupported("Burning Ship"));
    }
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
    import.finish()
}
