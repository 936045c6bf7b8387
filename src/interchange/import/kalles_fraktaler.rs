//! Kalles Fraktaler's `.kfr`.

use super::{Context, Field, Import, Opened, Vocabulary, edge, power_or_usual, real_or};
use crate::formula::{Expression, FoldFunction, Monomial};
use crate::interchange::dialects::kalles_hybrid::Hybrid;
use crate::interchange::dialects::kalles_types;
use crate::number::{Decimal, Matrix, Point};
use crate::palette::file;
use crate::scene::geometry::is_stretch;
use crate::scene::{Key, value};
use crate::system::error::{Result, refuse};
use crate::system::text::Labelled;

/// The harmless keys either serve a switch that is read, or are the program's settings, which its pictures hold too.
const VOCABULARY: Vocabulary = Vocabulary {
    read: "Re Im Zoom Iterations FractalType Power UseHybridFormula HybridFormula SeedR SeedI FactorAR FactorAI ExponentialMap \
           ImagPointsUp RotateAngle Rotate Ratio StretchAmount StretchAngle Colors IterDiv ColorOffset ColorMethod \
           InteriorColor Flat Smooth real imag BailoutRadiusPreset BailoutNormPreset SmoothMethod SmoothingMethod \
           Slopes MultiColor ColorPhaseStrength TextureEnabled UseOpenGL TriangleInequalityAverage",
    harmless: "Version Period BailoutRadiusCustom BailoutNormCustom SlopePower SlopeRatio SlopeAngle \
               MultiColors BlendMC Differences GLSL UseSRGB Texture* SettingsVersion AnimateZoom Approx* \
               ArbitrarySize AutoApproxTerms AutoIterations AutoSolveGlitches Derivatives EXR* FloatExpAlways \
               Glitch* Guessing HalfColour ImageHeight ImageWidth InteriorChecking IsolatedGlitchNeighbourhood \
               Jitter* LongDoubleAlways MaxReferences Mirror NoApprox NoReuseCenter OpenCL* OrderM OrderN \
               RadiusScale Reference* ReuseReference SIMD* Save* Show* Shrink SolveGlitchNear Target* Thread* \
               UseArgMinAbsZAsGlitchCenter UseNanoMB1 UseNanoMB2 UseOpenCL Window* ZoomSize",
    shading: "",
};

/// Name and usual value.
const SHADING: [(&str, f64); 14] = [
    ("real", 1.0),
    ("imag", 1.0),
    ("BailoutRadiusPreset", 0.0),
    ("BailoutNormPreset", 1.0),
    ("SmoothMethod", 0.0),
    ("SmoothingMethod", 0.0),
    ("Slopes", 0.0),
    ("MultiColor", 0.0),
    ("ColorPhaseStrength", 0.0),
    ("TextureEnabled", 0.0),
    ("UseOpenGL", 0.0),
    ("TriangleInequalityAverage", 0.0),
    ("ColorMethod", 0.0),
    ("Smooth", 1.0),
];

/// That program's usual escape radius.
const BAILOUT: f64 = 10_000.0;

/// `field` looks up a key. The centre has been set.
fn take_formula<'a>(import: &mut Import, field: &impl Fn(&'static str) -> Option<Field<'a>>) -> Result<()> {
    let point = |[re, im]: [&'static str; 2], usual_re: i64| -> Result<Point> {
        let part = |name, usual| field(name).map_or(Ok(Decimal::new(usual, 0)), |part| part.parse(str::parse));
        Ok(Point { re: part(re, usual_re)?, im: part(im, 0)? })
    };
    let seed = point(["SeedR", "SeedI"], 0)?;
    let starts_at_zero = seed.is_zero();
    if let Some(switch) = field("UseHybridFormula")
        && switch.real()? != 0.0
    {
        let Some(text) = field("HybridFormula") else { refuse!("{} is on, with no HybridFormula", switch.origin()) };
        let hybrid = text.parse(Hybrid::read)?;
        match text.parse(|_| hybrid.monomials())?.filter(|_| starts_at_zero) {
            None => take_typed(import, &text.parse(|_| hybrid.spelled(starts_at_zero))?, &seed, text),
            Some(steps) if import.set_formula(&steps, text)?.wider_bailout().is_some() => {
                import.set(Key::Bailout, BAILOUT)
            }
            Some(_) => {}
        }
        return Ok(());
    }
    let kind = field("FractalType").unwrap_or(Field { line: 1, name: "FractalType", text: "0" });
    let number = kind.parse(|text| value::whole(text, 0..=u32::MAX.into()))? as u32;
    let power = power_or_usual(field("Power"))?;
    if let Some((step, has_a_factor)) = kalles_types::read_typed(number, power) {
        take_typed(import, &step, &seed, kind);
        if has_a_factor {
            import.set(Key::Param, format_args!("a={}", point(["FactorAR", "FactorAI"], 1)?));
        }
        if kalles_types::CONVERGENT.contains(&number) {
            import.set(Key::Bailout, "none");
            import.set(Key::Converge, 1e-6);
        }
        return Ok(());
    }
    let Some(mut step) = kalles_types::read(number, power) else {
        return Err(kind.unsupported(format_args!("{}, with Power {power}", kalles_types::description(number))));
    };
    if (number, power) == kalles_types::CUBIC_MANDELBAR {
        step = cubic_mandelbar(import, step, field("ImagPointsUp").is_some())?;
    }
    import.set_formula(&[step], kind)?;
    if !starts_at_zero {
        import.set(Key::Start, seed);
    }
    Ok(())
}

/// Sets a `formula` that is no monomial, with the start and the test that it has in that program.
fn take_typed(import: &mut Import, formula: &str, seed: &Point, field: Field) {
    import.settings.set_from(Key::Formula, formula, field.origin());
    import.set(Key::Start, seed);
    import.set(Key::Bailout, BAILOUT);
    import.set(Key::Converge, "off");
}

/// Up to release 2.15.2 this type is −z̄³ + c, and in later ones it is `later`, z̄³ + c. A location is chosen near the
/// edge of its set, so its centre tells which is meant. Where it does not, the file's age must.
fn cubic_mandelbar(import: &mut Import, later: Expression, is_recent: bool) -> Result<Expression> {
    let earlier = later.clone().through(FoldFunction::Minus);
    let center = import.settings.get(Key::Center, str::parse::<Point>)?.unwrap_or_default().to_complex();
    let formula = |step: &Expression| Monomial::of_steps(std::slice::from_ref(step));
    if let Some(nearer) = edge::nearer(&formula(&later)?, &formula(&earlier)?, center) {
        return Ok(if nearer == edge::Nearer::First { later } else { earlier });
    }
    let (taken, other) = if is_recent { (later, earlier) } else { (earlier, later) };
    import.guesses.push(format!(
        "releases of Kalles Fraktaler differ on the cubic Mandelbar; this is {taken} + c, and the other is {other} + c"
    ));
    Ok(taken)
}

/// Whether `text` has a key that only that program would write, with a value such as it would write.
pub(super) fn has_own_keys(text: &str) -> bool {
    const COMMON: &str = "Re Im Zoom Iterations Power Rotate real imag Ratio Smooth";
    let is_among = |key: &str, list: &'static str| super::draft::find(key, list).is_some();
    let lines = Labelled::new(text);
    let is_own = |key: &str| {
        let value = lines.get(key).map_or("", |(_, value)| value);
        let is_numeric = value.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        is_numeric && (value.contains(',') || !key.eq_ignore_ascii_case("Colors"))
    };
    lines.get("Re").is_some() && VOCABULARY.read.split_whitespace().any(|key| !is_among(key, COMMON) && is_own(key))
}

/// Whether `text` has that program's three lines of a place, as it writes them. Such lines are often posted without the rest.
pub(super) fn has_its_lines(text: &str) -> bool {
    let text = unwrapped(text);
    let lines = Labelled::new(&text);
    let is_plain = |(_, text): (usize, &str)| text.replace(' ', "").parse::<Decimal>().is_ok();
    ["Re", "Im", "Zoom"].into_iter().all(|key| lines.get(key).is_some_and(is_plain))
        && lines.get("Iterations").is_none_or(is_plain)
}

/// `text`, with the long lines that a forum or a mail has broken made whole. Every line keeps its number.
fn unwrapped(text: &str) -> String {
    let mut lines: Vec<String> = vec![];
    let mut last = None;
    for line in text.lines().map(str::trim) {
        let goes_on = !line.is_empty() && line.bytes().all(|byte| byte.is_ascii_digit() || b" ,eE-".contains(&byte));
        match last.filter(|_| goes_on && line.contains(|c: char| c.is_ascii_digit())) {
            Some(last) => {
                String::push_str(&mut lines[last], line);
                lines.push(String::new());
            }
            None => {
                last = line.contains(':').then_some(lines.len());
                lines.push(line.into());
            }
        }
    }
    lines.join("\n")
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let text = unwrapped(text);
    let lines = Labelled::new(&text);
    let field =
        |name| lines.get(name).filter(|(_, text)| !text.is_empty()).map(|(line, text)| Field { line, name, text });
    if let Some(name) = ["Re", "Im", "Zoom"].into_iter().find(|name| field(name).is_none()) {
        refuse!("has no '{name}:' line, which every Kalles Fraktaler location has");
    }
    let is_unrolled = real_or(field("ExponentialMap"), 0.0)? != 0.0;

    let mut import = Import::default();
    import.center([field("Re"), field("Im")], ["0", "0"])?;
    import.copy(Key::Zoom, field("Zoom"), "1");
    import.copy(Key::Iter, field("Iterations"), "auto");
    take_formula(&mut import, &field)?;
    import.set(Key::Size, format_args!("{}x{}", context.size.0, context.size.1));
    // The offset is e^(iθ)·p̄ with the axis down, and e^(−iθ)·p with it up. Files before 2.15 have −θ, in radians.
    let up = real_or(field("ImagPointsUp"), 0.0)? != 0.0;
    let angle = real_or(field("RotateAngle"), -real_or(field("Rotate"), 0.0)?.to_degrees())?;
    // An exponential map goes round toward the imaginary axis, where a flat picture goes down toward it.
    import.set(Key::Flip, up == is_unrolled);
    import.set(Key::Rotate, if up { angle } else { -angle });
    if field("RotateAngle").is_none() {
        import.set(Key::Stretch, 360.0 / real_or(field("Ratio"), 360.0)?);
    }
    // A stretch, in octaves, comes after the turn.
    if let Some(amount) = field("StretchAmount") {
        let factor = amount.real()?.exp2();
        let direction = real_or(field("StretchAngle"), 0.0)?;
        if is_stretch(factor) {
            let matrix =
                Matrix::IDENTITY.mirrored(!is_unrolled).turned(angle).stretched(direction, factor).mirrored(up);
            import.reshape(matrix, amount)?;
        }
    }
    field("ExponentialMap").filter(|_| is_unrolled).map(|field| import.unroll(field)).transpose()?;

    if let Some(palette) = field("Colors").map(|_| file::kalles_fraktaler(&lines)).transpose()?.flatten() {
        import.set(Key::Palette, palette);
        let divisor = real_or(field("IterDiv"), 1.0)?;
        let offset = real_or(field("ColorOffset"), 0.0)?;
        if real_or(field("ColorMethod"), 0.0)? == 0.0 && divisor > 0.0 {
            import.set(Key::Cycle, 1024.0 * divisor);
            import.set(Key::Offset, if (0.0..1024.0).contains(&offset) { offset / 1024.0 } else { 0.0 });
        }
    }
    if let Some(inside) = field("InteriorColor").map(|field| field.parse(file::reversed_triples)).transpose()? {
        import.set(Key::Inside, inside.first().copied().unwrap_or_default());
    }
    if real_or(field("Flat"), 0.0)? != 0.0 {
        import.set(Key::Coloring, "bands");
    }
    for (name, usual) in SHADING {
        if real_or(field(name), usual)? != usual {
            import.ignore(name);
        }
    }
    import.review(lines.keys(), &VOCABULARY);
    import.finish()
}
