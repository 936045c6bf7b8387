//! A scene as a command line, and its location in other programs' formats.

use super::dialects::{kalles_hybrid, kalles_types, opcodes};
use crate::formula::{Expression, Folding, Monomial, Step};
use crate::palette::ColorTable;
use crate::scene::geometry::Polar;
use crate::scene::value::show;
use crate::scene::{Creases, Curve, Key, Outline, Scene, Takes, View};
use crate::system::error::{Error, Result, quoted, refuse};

/// The scene's settings as a person would type them: a built-in palette by its name, and no curve that goes without saying.
pub(crate) fn brief_entries(scene: &Scene) -> Vec<(Key, String)> {
    let look = &scene.look;
    let usual_curve = look.cycle.value().map(|_| Curve::Linear);
    let mut entries = scene.entries();
    entries.retain(|(key, _)| *key != Key::Curve || look.curve.value() != usual_curve);
    entries.retain(|(key, _)| *key != Key::Outline || look.outline != Outline::Found(0.0));
    let usual_creases = if look.cycle.value().is_some() { Creases::Sharp } else { Creases::Soft };
    entries.retain(|(key, _)| *key != Key::Creases || look.creases != usual_creases);
    if let (Some(name), Some(entry)) = (look.palette.name(), entries.iter_mut().find(|(key, _)| *key == Key::Palette)) {
        entry.1 = name.into();
    }
    entries
}

/// The command that renders the scene, quoted for a POSIX shell.
pub(crate) fn command(scene: &Scene) -> String {
    format!("mandel render{}", flags(scene))
}

/// Its flags, each after a space.
pub(crate) fn flags(scene: &Scene) -> String {
    let flag = |key: Key, value: &str| match key.takes() {
        Takes::Switch => format!(" --{}", key.name()),
        Takes::Optional { .. } => format!(" --{}={value}", key.name()),
        _ if value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.,".contains(&byte)) => {
            format!(" --{} {value}", key.name())
        }
        _ => format!(" --{} '{}'", key.name(), value.replace('\'', r"'\''")),
    };
    let flags = |(key, value): (Key, String)| match key.takes() {
        Takes::Lines(_) => value.lines().map(|item| flag(key, item)).collect(),
        _ => flag(key, &value),
    };
    brief_entries(scene).into_iter().map(flags).collect()
}

/// Refuses a Julia set and a projection.
fn check_the_plane(view: &View, program: &str) -> Result<()> {
    view.require_flat(&format!("a {program} location"))?;
    if view.julia.is_some() {
        refuse!("a {program} location cannot hold a Julia set; write a .toml scene instead");
    }
    Ok(())
}

fn formula_refused(view: &View, program: &str, reason: &str) -> Error {
    let formula = quoted(view.formula.text());
    Error::input(format_args!("a {program} location cannot hold {formula}: {reason}; write a .toml scene instead"))
}

fn monomial<'a>(view: &'a View, program: &str) -> Result<&'a Monomial> {
    view.formula.monomial().ok_or_else(|| {
        formula_refused(view, program, "it has only powers and folds of z, plus c, from zero to an escape")
    })
}

/// The lines for the formula in a `.kfr`. It refuses a view that the file would show differently.
pub(crate) fn kalles_fraktaler_formula(view: &View) -> Result<Vec<(&'static str, String)>> {
    const PROGRAM: &str = "Kalles Fraktaler";
    check_the_plane(view, PROGRAM)?;
    let formula = monomial(view, PROGRAM)?;
    let steps: Vec<_> = formula.steps().iter().map(|step| &step.expression).collect();
    let power = ("Power", formula.highest_degree().to_string());
    if let [step] = steps[..]
        && let Some(number) = kalles_types::write(step)
    {
        return Ok(vec![power, ("FractalType", number.to_string())]);
    }
    let hybrid = kalles_hybrid::write(&steps).map_err(|reason| formula_refused(view, PROGRAM, reason))?;
    Ok(vec![power, ("FractalType", "0".into()), ("UseHybridFormula", "1".into()), ("HybridFormula", hybrid)])
}

/// The same for a `.f3.toml`.
pub(crate) fn fraktaler_3_formula(view: &View) -> Result<String> {
    const PROGRAM: &str = "Fraktaler 3";
    check_the_plane(view, PROGRAM)?;
    let block = |step: &Step| {
        let (base, power) = step.expression.as_power();
        let keys = if let (Expression::Z, Folding { abs_re, abs_im, negates_re, negates_im }) = base.as_folded() {
            format!("abs_x = {abs_re}\nabs_y = {abs_im}\nneg_x = {negates_re}\nneg_y = {negates_im}\npower = {power}")
        } else {
            let words = opcodes::write(&step.expression).map_err(|reason| formula_refused(view, PROGRAM, reason))?;
            format!("opcodes = \"{words}\"")
        };
        Ok(format!("\n[[formula]]\n{keys}\n"))
    };
    if view.formula.is_quadratic() {
        Ok(String::new())
    } else {
        monomial(view, PROGRAM)?.steps().iter().map(block).collect()
    }
}

/// Kalles Fraktaler's `.kfr`, whose imaginary axis points down unless it is told otherwise.
pub(crate) fn kalles_fraktaler(scene: &Scene) -> Result<String> {
    let view = &scene.view;
    let Polar { zoom, turn, direction, octaves } = Polar::of(view);
    // With the axis up, both angles go the other way.
    let angle = |degrees: f64| show(if view.flip { degrees } else { -degrees });
    let stretch = [("StretchAngle", angle(direction + turn)), ("StretchAmount", show(octaves))];
    let look = &scene.look;
    let triple = |[r, g, b]: [u8; 3]| format!("{b},{g},{r},");
    let colors: String = ColorTable::new(&look.palette).swatch(128).map(|color| triple(color.to_bytes())).collect();
    // That program has no curve like ours, so it gets the cycle that the curve has a little way along.
    let cycle = look.cycle.value().unwrap_or(1024.0) / look.repeat
        * if look.curve.value() == Some(Curve::Linear) { 1.0 } else { 8.0 };
    let lines = [
        ("Re", view.center.re.to_string()),
        ("Im", view.center.im.to_string()),
        ("Zoom", zoom.to_string().to_uppercase()),
        ("Iterations", view.iter.value().unwrap_or(1000).to_string()),
        ("IterDiv", show(cycle / 1024.0)),
        ("ColorMethod", "0".into()),
        ("ColorOffset", ((look.offset.rem_euclid(1.0) * 1024.0) as u32 % 1024).to_string()),
        ("Colors", colors),
        ("InteriorColor", triple(look.inside.to_bytes())),
        ("Smooth", "1".into()),
        ("RotateAngle", angle(turn)),
        ("ImagPointsUp", u8::from(!view.flip).to_string()),
    ];
    let stretch = stretch.into_iter().filter(|_| octaves != 0.0);
    let lines = lines.into_iter().chain(stretch).chain(kalles_fraktaler_formula(view)?);
    Ok(lines.map(|(key, value)| format!("{key}: {value}\r\n")).collect())
}

/// Fraktaler 3's `.f3.toml`.
pub(crate) fn fraktaler_3(scene: &Scene) -> Result<String> {
    let View { center, width, height, flip, iter, .. } = &scene.view;
    let Polar { zoom, turn, direction, octaves } = Polar::of(&scene.view);
    let limit = iter.value().unwrap_or(1000);
    let mut text = format!(
        "program = \"fraktaler-3\"\nversion = \"3\"\n\
         location.real = \"{}\"\nlocation.imag = \"{}\"\nlocation.zoom = \"{zoom}\"\n\
         bailout.iterations = {limit}\nbailout.maximum_reference_iterations = {limit}\n\
         bailout.maximum_perturb_iterations = {limit}\nbailout.maximum_bla_steps = {limit}\n\
         image.width = {width}\nimage.height = {height}\n\
         transform.reflect = {flip}\ntransform.rotate = {:?}\n",
        center.re,
        center.im,
        if *flip { 0.0 - turn } else { turn },
    );
    if octaves != 0.0 {
        let amount = 100.0 * octaves;
        text += &format!("transform.stretch_angle = {direction:?}\ntransform.stretch_amount = {amount:?}\n");
    }
    Ok(text + &fraktaler_3_formula(&scene.view)?)
}
