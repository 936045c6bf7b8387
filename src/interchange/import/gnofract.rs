//! Gnofract 4D's `.fct`: `key=value` lines, some in sections.
//!
//! Its picture is a plane in the four dimensions of c = x + iy and z(0) = z + iw, turned by six angles. Two kinds of plane are
//! ours: that of c with z(0) = 0, and that of z(0) for one c.

use super::packed::{self, BitOrder};
use super::{Context, Field, Import, Opened, real_or};
use crate::formula::USUAL_POWER;
use crate::interchange::dialects;
use crate::number::{Complex, Decimal, Matrix, Point};
use crate::palette::{Palette, file};
use crate::scene::{Key, value};
use crate::system::encoding;
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text::numbered_lines;

const HEADING: &str = "gnofract4d parameter file";
/// The angles in the order in which they act. Each turns one axis toward another, numbered as x, y, z, w.
const ANGLES: [(&str, usize, usize); 6] =
    [("xy", 1, 0), ("xz", 0, 2), ("xw", 0, 3), ("yz", 2, 1), ("yw", 1, 3), ("zw", 3, 2)];

struct Setting {
    line: usize,
    /// Empty outside any.
    section: String,
    name: String,
    /// One in square brackets has its lines.
    text: String,
}

struct File(Vec<Setting>);

pub(super) fn recognises(text: &str) -> bool {
    numbered_lines(text).any(|(_, line)| line.eq_ignore_ascii_case(HEADING))
}

impl File {
    fn new(text: &str) -> Self {
        let mut settings = vec![];
        let mut section = String::new();
        let mut lines = numbered_lines(text);
        while let Some((line, content)) = lines.next() {
            if let Some((name, _)) = content.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                // No name comes near this length, and a long one must not be copied for every line.
                section = if name == "endsection" { String::new() } else { name.chars().take(32).collect() };
            } else if let Some((name, text)) = content.split_once('=') {
                let inner = lines.by_ref().map(|(_, line)| line).take_while(|&line| line != "]");
                let text = if text == "[" { inner.collect::<Vec<_>>().join("\n") } else { text.into() };
                settings.push(Setting {
                    line,
                    section: section.clone(),
                    name: name.trim_start_matches('@').into(),
                    text,
                });
            }
        }
        Self(settings)
    }

    /// The first, since old files go on to colours that are not in use.
    fn get(&self, section: &str, name: &str) -> Option<Field<'_>> {
        let setting = self.0.iter().find(|setting| setting.section == section && setting.name == name)?;
        Some(Field { line: setting.line, name: &setting.name, text: &setting.text })
    }

    fn number(&self, name: &str) -> Result<Decimal> {
        self.get("", name).map_or(Ok(Decimal::default()), |field| field.parse(str::parse))
    }

    /// With what it has compressed in the place of that.
    fn unpacked(self) -> Result<Self> {
        let Some(field) = self.get("", "compressed") else { return Ok(self) };
        let bytes = packed::from_base_64(field.text, BitOrder::HighFirst).and_then(|stream| packed::inflated(&stream));
        let bytes = bytes.ok_or_else(|| Error::input(format_args!("{} is damaged", field.origin())))?;
        let inner = Self::new(&encoding::decode(&bytes).text);
        Ok(Self(self.0.into_iter().chain(inner.0).collect()))
    }
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let file = File::new(text).unpacked()?;
    if let Some(function) = file.get("transform", "function") {
        return Err(function.unsupported("a transform of Gnofract 4D's"));
    }
    let mut import = Import::default();
    take_formula(&mut import, &file)?;
    frame(&mut import, &file, context.size)?;
    import.copy(Key::Iter, file.get("", "maxiter"), "256");
    import.take_squared_bailout(file.get("function", "bailout").or(file.get("", "bailout")))?;
    palette(&file).inspect(|palette| import.set(Key::Palette, palette));
    import.ignore("Gnofract 4D's colouring functions");
    import.finish()
}

fn take_formula(import: &mut Import, file: &File) -> Result<()> {
    let Some(function) = file.get("function", "function") else { refuse!("is a Gnofract 4D file with no [function]") };
    if let Some(warp) = file.get("function", "warp") {
        return Err(warp.unsupported("a parameter that changes over the picture"));
    }
    let source = file.get("function", "formulafile").map_or("gf4d.frm", |source| source.text);
    let parameter = file.get("function", "a");
    let a = parameter.map(|field| field.parse(str::parse::<Point>)).transpose()?;
    let power = |usual: u32| {
        let whole =
            a.as_ref().map_or(Some(usual), |a| value::degree(&a.re.to_string()).ok().filter(|_| a.im.is_zero()));
        whole.ok_or_else(|| parameter.unwrap_or(function).unsupported("a power that is not whole, or out of range"))
    };
    let (step, power) = match function.text {
        _ if !source.ends_with("gf4d.frm") => {
            return Err(function.unsupported(format_args!("a Gnofract 4D formula in {}", quoted(source))));
        }
        "Mandelbrot" => ("mandelbrot", USUAL_POWER),
        "ManZPower" => ("mandelbrot", power(4)?),
        // z²(z − 3a) + c.
        "Cubic Mandelbrot" if a.clone().unwrap_or_default() == Point::default() => ("mandelbrot", 3),
        "Mandelbar" => ("tricorn", power(USUAL_POWER)?),
        "Burning Ship" => ("burning-ship", USUAL_POWER),
        "Cubic Burning Ship" => ("burning-ship", 3),
        _ => return Err(function.unsupported("a Gnofract 4D formula")),
    };
    import.set_formula(&[dialects::step(step, power)?], function).map(drop)
}

/// The picture's right and its top, as directions in c and in z(0).
fn directions(file: &File) -> Result<[[Complex; 2]; 2]> {
    let mut directions = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]];
    for (name, from, toward) in ANGLES {
        let turn = Complex::cis(real_or(file.get("", name), 0.0)?);
        for direction in &mut directions {
            let turned = Complex::new(direction[from], direction[toward]) * turn;
            (direction[from], direction[toward]) = (turned.re, turned.im);
        }
    }
    Ok([0, 2].map(|axis| directions.map(|direction| Complex::new(direction[axis], direction[axis + 1]))))
}

fn frame(import: &mut Import, file: &File, (width, height): (u32, u32)) -> Result<()> {
    /// Old files have a right angle as 1.5708.
    const TILT: f64 = 1e-4;
    /// The program starts a power at 1e-10, to keep clear of log 0.
    const NEARLY_ZERO: f64 = 1e-9;
    let Some(size) = file.get("", "size") else { refuse!("is a Gnofract 4D file with no size") };
    let c = Point::new(file.number("x")?, file.number("y")?)?;
    let start = Point::new(file.number("z")?, file.number("w")?)?;
    let [in_c, in_start] = directions(file)?;
    let is_still = |directions: [Complex; 2]| directions.iter().all(|direction| direction.norm() < TILT);
    let [right, up] = if is_still(in_c) {
        import.set(Key::Julia, c);
        import.set(Key::Center, start);
        in_start
    } else if !is_still(in_start) {
        refuse!(
            "is a Gnofract 4D view of a plane between the Mandelbrot set and the Julia sets, which mandel cannot draw"
        );
    } else if start.to_complex().norm() > NEARLY_ZERO {
        refuse!("is a Gnofract 4D view with z and w at {start} (another starting z), which mandel cannot draw");
    } else {
        import.set(Key::Center, c);
        in_c
    };
    // Releases before 2.0 drew the axis downward.
    let is_old = file.get("", "version").is_some_and(|version| version.text.starts_with(['0', '1']));
    let is_flipped = file.get("", "yflip").map_or(Ok(is_old), |flip| flip.parse(value::switch))?;
    let shape = Matrix { right, up: if is_flipped { -up } else { up } }.shape();
    let Some((shape, _)) = shape else { return Err(size.unsupported("a view with no area")) };
    // The angles only turn and mirror, so any stretch is what their rounding has left.
    import.set_shape(crate::viewport::Shape { stretch: 1.0, skew: 0.0, ..shape }, size);
    // The size is the picture's width.
    let span = (&size.parse(value::positive)? * &Decimal::new(height, 0)).over(&Decimal::new(width, 0), 15);
    import.settings.set_from(Key::Span, span, size.origin());
    import.set(Key::Size, format_args!("{width}x{height}"));
    Ok(())
}

/// Its colours, in any of the three ways in which releases have stored them.
fn palette(file: &File) -> Option<Palette> {
    let in_colors = |name: &str| file.get("colors", name).or(file.get("colorizer", name)).map(|field| field.text);
    if let Some(gradient) = file.get("function", "_gradient").map(|field| field.text).or(in_colors("gradient")) {
        return file::parse(gradient, "ggr").ok();
    }
    let list: Vec<String> = match (in_colors("colordata"), in_colors("colorlist")) {
        (Some(data), _) => {
            data.as_bytes().chunks(6).map(|color| format!("#{}", String::from_utf8_lossy(color))).collect()
        }
        (_, list) => list?
            .lines()
            .filter_map(|line| line.split_once('='))
            .filter_map(|(_, color)| Some(format!("#{}", color.get(..6)?)))
            .collect(),
    };
    Palette::find(&list.join(","), None).ok()
}
