//! Fraktaler 3's `.f3.toml`, which leaves out every value that is the default.

use super::{Field, Import, Opened, Vocabulary, power_or_usual, real_or, switch_or_off};
use crate::formula::{Expression, Folding, MOST_STEPS};
use crate::interchange::dialects::opcodes;
use crate::number::Matrix;
use crate::scene::file::{Document, Item};
use crate::scene::geometry::is_stretch;
use crate::scene::{Key, value};
use crate::system::error::{Result, refuse};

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

/// A block has a heading and six keys.
const MOST_ITEMS: usize = 7 * MOST_STEPS;

/// The steps of the `[[formula]]` blocks, if there are any, and the first of those.
pub(super) fn blocks<'a>(document: &'a Document, text: &str) -> Result<Option<(Vec<Expression>, Field<'a>)>> {
    let is_of_formula =
        |item: &&Item| item.key.split('.').next().is_some_and(|key| key.eq_ignore_ascii_case("formula"));
    let items: Vec<_> = document.0.iter().filter(is_of_formula).take(MOST_ITEMS + 1).collect();
    if items.len() > MOST_ITEMS {
        refuse!("has too many [[formula]] blocks; the most is {MOST_STEPS}");
    }
    let fields = items.iter().map(|item| Field { line: item.line(text), name: &item.key, text: &item.text });
    let fields: Vec<_> = fields.collect();
    let mut steps = vec![];
    for block in fields.chunk_by(|_, next| next.name.contains('.')) {
        if !block[0].name.contains('.') && !block[0].text.is_empty() {
            return Err(block[0].unsupported("a value in place of [[formula]] blocks"));
        }
        let field = |name: &str| block.iter().find(|field| field.name.eq_ignore_ascii_case(name)).copied();
        // Opcodes override the other keys.
        if let Some(words) = field("formula.opcodes").filter(|words| !words.text.trim().is_empty()) {
            steps.extend(words.parse(opcodes::read)?);
            continue;
        }
        let folding = Folding {
            abs_re: switch_or_off(field("formula.abs_x"))?,
            abs_im: switch_or_off(field("formula.abs_y"))?,
            negates_re: switch_or_off(field("formula.neg_x"))?,
            negates_im: switch_or_off(field("formula.neg_y"))?,
        };
        steps.push(Expression::Z.folded(folding).raised(power_or_usual(field("formula.power"))?));
    }
    Ok(fields.first().map(|&first| (steps, first)))
}

pub(super) fn parse(document: &Document, text: &str) -> Result<Opened> {
    let field = |name| Field::in_document(document, text, name);
    let is_unrolled = switch_or_off(field("transform.exponential_map"))?;

    let mut import = Import::default();
    if let Some((steps, first)) = blocks(document, text)? {
        import.set_formula(&steps, first)?;
    }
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
    // mirrors the finished picture. An exponential map has its outermost ring on top either way.
    let reflect = switch_or_off(field("transform.reflect"))?;
    let flip = reflect != (switch_or_off(field("transform.vertical_flip"))? && !is_unrolled);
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
    field("transform.exponential_map").filter(|_| is_unrolled).map(|field| import.unroll(field)).transpose()?;
    import.review(document.keys(), &VOCABULARY);
    import.finish()
}
