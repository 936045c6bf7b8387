//! Fraktaler 3's `.f3.toml`, which leaves out every value that is the default.

use super::geometry::{Matrix, is_stretch};
use super::{Field, Import, Opened, Vocabulary, real_or, require, switch_or_off};
use crate::error::{Result, refuse};
use crate::scene::file::Document;
use crate::scene::{Key, value};

const VOCABULARY: Vocabulary = Vocabulary {
    read: "program location.real location.imag location.zoom bailout.iterations image.width image.height \
           image.subsampling transform.reflect transform.rotate transform.stretch_angle transform.stretch_amount \
           transform.vertical_flip transform.exponential_map formula formula.abs_x formula.abs_y formula.neg_x \
           formula.neg_y formula.power formula.opcodes",
    harmless: "version reference.* algorithm.* newton.* opencl.* render.* image.subframes image.supersampling \
               image.dpi bailout.escape_radius bailout.inscape_radius bailout.maximum_reference_iterations \
               bailout.maximum_perturb_iterations bailout.maximum_bla_steps",
    shading: "colour.* postprocessing.*",
};

/// Whether each line of these opcodes is z² + c. A line ends in `add`, and `mul` takes the z that entered it.
pub(super) fn is_quadratic(opcodes: &str) -> bool {
    let words: Vec<_> = opcodes.split_whitespace().filter(|&word| word != "store").collect();
    let is_plain = |line: &[&str]| matches!(line, ["sqr" | "mul"] | ["sqr" | "mul", "add"]);
    words.split_inclusive(|&word| word == "add").all(is_plain)
}

/// Refuses `[[formula]]` blocks that are not z² + c.
pub(super) fn require_plain_formula(document: &Document, text: &str) -> Result<()> {
    let field = |name| Field::in_document(document, text, name);
    if let Some(second) = document.0.iter().filter(|item| item.key == "formula").nth(1) {
        refuse!("line {}: several [[formula]] blocks make a hybrid, which mandel cannot draw", second.line(text));
    }
    // Opcodes override the other keys.
    if let Some(opcodes) = field("formula.opcodes").filter(|opcodes| !opcodes.text.trim().is_empty()) {
        return if is_quadratic(opcodes.text) { Ok(()) } else { Err(opcodes.unsupported("a formula of its own")) };
    }
    for (name, meaning) in [
        ("formula.abs_x", "a Burning Ship formula"),
        ("formula.abs_y", "a Burning Ship formula"),
        ("formula.neg_x", "a Mandelbar formula"),
        ("formula.neg_y", "a Mandelbar formula"),
    ] {
        require_off(field(name), meaning)?;
    }
    require(field("formula.power"), 2.0, "another power of z")
}

fn require_off(field: Option<Field>, meaning: &str) -> Result<()> {
    match field {
        Some(set) if switch_or_off(field)? => Err(set.unsupported(meaning)),
        _ => Ok(()),
    }
}

pub(super) fn parse(document: &Document, text: &str) -> Result<Opened> {
    let field = |name| Field::in_document(document, text, name);
    require_plain_formula(document, text)?;
    require_off(field("transform.exponential_map"), "an exponential map")?;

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
    // The offset is e^(iθ)·p, or e^(−iθ)·p̄ when reflected, with any stretch before the turn. A vertical flip
    // mirrors the finished picture.
    let reflect = switch_or_off(field("transform.reflect"))?;
    let flip = reflect != switch_or_off(field("transform.vertical_flip"))?;
    let angle = real_or(field("transform.rotate"), 0.0)? * if reflect { -1.0 } else { 1.0 };
    import.set(Key::Rotate, -angle);
    import.set(Key::Flip, flip);
    if let Some(amount) = field("transform.stretch_amount") {
        let factor = (amount.real()? / 100.0).exp2();
        let direction = real_or(field("transform.stretch_angle"), 0.0)?;
        if is_stretch(factor) {
            import.reshape(Matrix::IDENTITY.mirrored(flip).stretched(direction, factor).turned(angle), amount)?;
        }
    }
    import.review(document.keys(), &VOCABULARY);
    import.finish()
}
