//! Fraktaler 3's `.f3.toml`, which leaves out every value that is the default.

use super::{Field, Import, Opened, real_or, require, switch_or_off};
use crate::error::{Result, refuse};
use crate::scene::file::Document;
use crate::scene::{Key, value};

pub(super) fn parse(document: &Document, text: &str) -> Result<Opened> {
    let field = |name| Field::in_document(document, text, name);
    if let Some(program) = field("program").filter(|program| !program.text.eq_ignore_ascii_case("fraktaler-3")) {
        return Err(program.unsupported("not Fraktaler 3"));
    }
    if let Some(second) = document.0.iter().filter(|item| item.key == "formula").nth(1) {
        refuse!("line {}: several [[formula]] blocks make a hybrid, which mandel cannot draw", second.line(text));
    }
    for (name, meaning) in [
        ("formula.abs_x", "a Burning Ship formula"),
        ("formula.abs_y", "a Burning Ship formula"),
        ("formula.neg_x", "a Mandelbar formula"),
        ("formula.neg_y", "a Mandelbar formula"),
        ("transform.exponential_map", "an exponential map"),
    ] {
        if let Some(set) = field(name).filter(|_| !matches!(switch_or_off(field(name)), Ok(false))) {
            return Err(set.unsupported(meaning));
        }
    }
    let is_quadratic = |opcodes: &Field| opcodes.text.split_whitespace().eq(["sqr", "add"]);
    if let Some(opcodes) = field("formula.opcodes").filter(|opcodes| !is_quadratic(opcodes)) {
        return Err(opcodes.unsupported("a formula of its own"));
    }
    require(field("formula.power"), 2.0, "another power of z")?;
    require(field("transform.stretch_amount"), 0.0, "a stretched view")?;

    let mut import = Import::default();
    import.center([field("location.real"), field("location.imag")], ["0", "0"])?;
    import.copy(Key::Zoom, field("location.zoom"), "1");
    import.copy(Key::Iter, field("bailout.iterations"), "1024");
    let side = |name, absent| field(name).map_or(Ok(absent), |field| field.parse(value::side));
    let divisor = side("image.subsampling", 1)?;
    import.set(
        Key::Size,
        format_args!("{}x{}", side("image.width", 1024)? / divisor, side("image.height", 576)? / divisor),
    );
    // The offset is e^(iθ)·p, or e^(−iθ)·p̄ when reflected. A vertical flip mirrors the finished picture.
    let (reflect, angle) = (switch_or_off(field("transform.reflect"))?, real_or(field("transform.rotate"), 0.0)?);
    import.set(Key::Rotate, if reflect { angle } else { -angle });
    import.set(Key::Flip, reflect != switch_or_off(field("transform.vertical_flip"))?);
    if document.0.iter().any(|item| item.key.starts_with("colour.") || item.key.starts_with("postprocessing.")) {
        import.ignore("its colour shader");
    }
    import.finish()
}
