//! Fractint's `.par`: named entries of `key=value` settings.

mod colors;
mod entries;
mod types;

use self::colors::color_table;
#[cfg(any(test, feature = "explore"))]
pub(super) use self::entries::entry_names;
pub(super) use self::entries::recognises;
use super::{Context, Field, Import, Opened, Vocabulary};
use crate::interchange::dialects;
use crate::number::{Decimal, Matrix, Wide, WideComplex};
use crate::palette::file;
use crate::scene::{FractintCurve, Key, LogMap, value};
use crate::system::error::{Result, quoted, refuse};

/// Fractint frames its views for a 4:3 screen.
const SIZE: (u32, u32) = (1440, 1080);
/// Settings that change the shading, each with the value at which it does not.
const SHADING: [(&str, &str); 12] = [
    ("outside", "iter"),
    ("decomp", "0"),
    ("potential", "0"),
    ("distest", "0"),
    ("ranges", "0"),
    ("biomorph", "-1"),
    ("bailout", "4"),
    ("bailoutest", "mod"),
    ("finattract", "0"),
    ("fillcolor", "normal"),
    ("truecolor", "0"),
    ("truemode", "def"),
];
/// The harmless keys are of the machine, the screen, files and sound, or serve only other types and 3-D views.
const VOCABULARY: Vocabulary = Vocabulary {
    read: "reset type formulaname params corners center-mag maxiter colors map inside logmap logmode passes invert \
           initorbit 3d rds symmetry outside decomp potential distest ranges biomorph bailout bailoutest finattract \
           fillcolor truecolor truemode",
    harmless: "float periodicity bfdigits mathtolerance perturbation* release rseed proximity nobof olddemmcolors \
               cyclerange cyclelimit recordcolors maxcolorres dither comment aspectdrift viewwindows fastrestore \
               video askvideo adapter afi biospalette vesadetect virtual textsafe textcolors exitmode exitnoask fpu \
               batch autokey* debug* make* maxhistory maxlinelength minstack overwrite warn save* show* gif87a \
               curdir tempdir workdir librarydirs orgfrmdir parmfile print* plotstyle halftone comport epsf rleps \
               colorps translate title linefeed sound hertz volume attack attenuate decay sustain srelease \
               polyphony wavetype scalemap orbit* screencoords function formulafile ismand ifs* lfile lname miim \
               julibrot* 3dmode ambient background brief bright coarse converge crop filltype fullcolor haze \
               interocular latitude light* longitude monitorwidth perspective preview radius randomize ray \
               rds-texture rotation roughness scalexyz smoothing sphere stereo* targa_overlay transparent \
               usegrayscale waterline xyadjust xyshift",
    shading: "",
};

fn is_a_key(name: &str) -> bool {
    VOCABULARY.has(name)
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let entry = entries::choose(text, context.entry)?;
    let fields = entry.words.iter().map(|(line, word)| {
        let (name, text) = word.split_once('=').unwrap_or((word, ""));
        Field { line: *line, name, text }
    });
    let fields: Vec<_> = fields.collect();
    let last = |names: &[&str]| {
        fields.iter().rev().find(|field| names.iter().any(|name| field.name.eq_ignore_ascii_case(name))).copied()
    };
    let field = |name: &str| last(&[name]);

    let type_field = field("type").unwrap_or(Field { line: entry.line, name: "type", text: "mandel" });
    let Some(kind) = types::named(type_field.text) else {
        let name = field("formulaname").map(|name| format!("the formula {}", quoted(name.text)));
        return Err(type_field.unsupported(name.unwrap_or("another formula".into())));
    };
    let is_on = |field: &Field| !["0", "0/0/0", "n", "no", "none", "off"].contains(&field.text.to_lowercase().as_str());
    if let Some(passes) = field("passes").filter(|passes| passes.text.starts_with(['o', 'O'])) {
        return Err(passes.unsupported("an orbit plot"));
    }
    if let Some(include) = fields.iter().find(|field| field.name.starts_with('@')) {
        refuse!("{} takes settings from another file, which mandel does not; copy them in", include.origin());
    }
    for (name, meaning) in [
        ("invert", "an inverted plane"),
        ("initorbit", "another starting z"),
        ("3d", "a 3-D view"),
        ("rds", "a stereogram"),
        ("symmetry", "a forced symmetry"),
    ] {
        if let Some(field) = field(name).filter(|field| name == "initorbit" || is_on(field)) {
            return Err(field.unsupported(meaning));
        }
    }

    let mut import = Import::default();
    let parameters = field("params").map(numbers).transpose()?.unwrap_or_default();
    // A parameter that is left out is zero. The default constant holds only where none is given.
    let [re, im] = [0, 1].map(|k| parameters.get(k).cloned().unwrap_or_default());
    if let Some(usual) = kind.julia {
        import.set(Key::Julia, if field("params").is_some() { format!("{re},{im}") } else { usual.into() });
    } else if let Some(field) = field("params").filter(|_| re != Decimal::default() || im != Decimal::default()) {
        return Err(field.unsupported("another starting z"));
    }
    let Some(power) = kind.power(&parameters) else {
        return Err(field("params").unwrap_or(type_field).unsupported("a power that is not whole, or out of range"));
    };
    import.set_formula(&[dialects::step(kind.step, power)?], type_field)?;
    let usual = Field { line: entry.line, name: "corners", text: kind.corners };
    frame(&mut import, last(&["corners", "center-mag"]).filter(|field| !field.text.is_empty()).unwrap_or(usual))?;
    import.copy(Key::Iter, field("maxiter"), "150");

    if let Some(colors) = last(&["colors", "map"]) {
        if let Some(entries) =
            colors.parse(|text| color_table(text, colors.name.eq_ignore_ascii_case("map"), context))?
        {
            let (palette, entries) = file::fractint(entries)?;
            import.set(Key::Palette, palette);
            take_colors_in_turn(&mut import, FractintCurve { lag: kind.lag, logmap: None });
            match field("inside").map_or(Ok(1), |inside| inside.text.parse::<usize>()) {
                Ok(index) => import.set(Key::Inside, entries[index % 256]),
                Err(_) => import.ignore("inside"),
            }
        } else {
            import.ignore(&format!("the palette file {}", colors.text.trim_start_matches('@')));
        }
    }
    if let Some(logmap) = field("logmap") {
        let limit = import.settings.get(Key::Iter, |text| value::whole(text, 2..=value::MAX_ITER))?.unwrap_or(2);
        if let Some(map) = log_map(logmap, limit, field("reset"), field("logmode"))? {
            take_colors_in_turn(&mut import, FractintCurve { lag: kind.lag, logmap: Some(map) });
            if field("logmode").is_some_and(|mode| mode.text.starts_with(['a', 'A'])) {
                import.ignore("logmode=auto");
            }
        }
    }
    for (name, usual) in SHADING {
        if field(name).is_some_and(|field| is_on(&field) && !field.text.eq_ignore_ascii_case(usual)) {
            import.ignore(name);
        }
    }
    import.review(fields.iter().map(|field| field.name), &VOCABULARY);
    import.finish()
}

/// The `curve` gives a number n from 1 up, which has entry (n − 1) mod 255 + 1 of the table. The palette starts at entry 1.
fn take_colors_in_turn(import: &mut Import, curve: FractintCurve) {
    import.set(Key::Curve, curve);
    import.set(Key::Coloring, "bands");
    import.set(Key::Cycle, 255);
    import.set(Key::Offset, -1.0 / 255.0);
}

/// `None` if it is off.
fn log_map(logmap: Field, limit: u64, reset: Option<Field>, mode: Option<Field>) -> Result<Option<LogMap>> {
    /// What a bare `reset` stands for, the last release that always used a table, and the last release.
    const UNSTATED_RELEASE: u64 = 1730;
    const LAST_WITH_A_TABLE: u64 = 1920;
    const LATEST_RELEASE: u64 = 2004;
    const LONGEST_TABLE: u64 = 32_767;
    let initial = |field: Field| field.text.chars().next().map(|letter| letter.to_ascii_lowercase());
    let setting = match initial(logmap) {
        Some('y') => 1,
        Some('o') => -1,
        Some('n') => 0,
        _ => logmap.parse(|text| value::within(text, -1e15..=1e15))? as i64,
    };
    // Iterated Dynamics numbers its releases from 1 again, as `101` or `1/3`.
    let mut release = match reset.map(|reset| reset.text) {
        Some("" | "0") => UNSTATED_RELEASE,
        stated => stated
            .and_then(|text| text.parse().ok())
            .filter(|number| (1000..10_000).contains(number))
            .unwrap_or(LATEST_RELEASE),
    };
    let mode = mode.and_then(initial);
    if mode == Some('f') {
        release = release.max(LAST_WITH_A_TABLE + 1);
    }
    let limit = if release <= LAST_WITH_A_TABLE { limit.min(LONGEST_TABLE) } else { limit };
    Ok((setting != 0).then_some(LogMap { setting, limit, release }))
}

fn numbers(field: Field) -> Result<Vec<Decimal>> {
    field.parse(|text| {
        text.split_terminator('/').take(10).map(|part| if part.is_empty() { "0" } else { part }.parse()).collect()
    })
}

/// Sets the view from `corners` or `center-mag`, either of which can describe any parallelogram.
fn frame(import: &mut Import, field: Field) -> Result<()> {
    let corners = field.name.eq_ignore_ascii_case("corners");
    let vector = |re: Decimal, im: Decimal| WideComplex::from_parts(re.to_wide(), im.to_wide());
    // The centre, and the vectors along the bottom edge and up the left edge.
    let (center, across, up) = match &numbers(field)?[..] {
        [left, right, bottom, top, third @ ..] if corners && [0, 2].contains(&third.len()) => {
            let (x, y) = if let [x, y] = third { (x, y) } else { (left, bottom) };
            (
                format!("{},{}", (left + right).half(), (bottom + top).half()),
                vector(right - x, bottom - y),
                vector(left - x, top - y),
            )
        }
        [x, y, magnification, rest @ ..] if !corners && rest.len() <= 3 && magnification.is_positive() => {
            let [stretch, rotation, skew] = [0, 1, 2].map(|k| rest.get(k).map_or(0.0, Decimal::to_f64));
            if ![stretch, rotation, skew].iter().all(|value| *value == 0.0 || (1e-100..1e100).contains(&value.abs())) {
                refuse!("{}: {} is out of range", field.origin(), quoted(field.text));
            }
            let height =
                WideComplex::from(Wide::from(2.0) / magnification.to_wide()) * crate::viewport::turn(-rotation);
            let across = height * Wide::from(4.0 / 3.0 / if stretch == 0.0 { 1.0 } else { stretch });
            (format!("{x},{y}"), across, height * crate::number::Complex::new(skew.to_radians().tan(), 1.0))
        }
        _ => refuse!("{}: {} is not a view", field.origin(), quoted(field.text)),
    };
    // A picture's height to the right and up, in units of the bottom edge, so that f64 holds them.
    let unit = across.abs();
    let right = (across / unit).to_complex() * (f64::from(SIZE.1) / f64::from(SIZE.0));
    let Some((shape, height)) = (Matrix { right, up: (up / unit).to_complex() }).shape() else {
        refuse!("{}: {} encloses nothing", field.origin(), quoted(field.text));
    };
    import.set_shape(shape, field);
    for (key, text) in [
        (Key::Center, center),
        (Key::Span, Decimal::from_wide(unit * height).significant(15).to_string()),
        (Key::Size, format!("{}x{}", SIZE.0, SIZE.1)),
    ] {
        import.settings.set_from(key, text, field.origin());
    }
    Ok(())
}
