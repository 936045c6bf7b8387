//! XaoS's `.xpf`: commands in parentheses, each of which changes the state that the earlier ones left.

use super::{Context, Field, Import, Opened, Vocabulary};
use crate::formula::{Expression, USUAL_POWER};
use crate::interchange::dialects;
use crate::number::Decimal;
use crate::scene::{Key, value};
use crate::system::error::{Result, refuse};
use crate::system::text::numbered_lines;

/// The harmless commands are of the program's window, or serve a switch that is read. Those that move the view in an
/// animation are left out, so that they are warned of.
const VOCABULARY: Vocabulary = Vocabulary {
    read: "initstate formula plane perturbation load view angle maxiter julia juliaseed incoloring outcoloring \
           shiftpalette usrform usrforminit",
    harmless: "defaultpalette intcoloring outtcoloring periodicity range cycling cyclingspeed \
               fastjulia fastmode fastrotate rotationspeed speedup maxstep letterspersec display clearscreen color \
               text* usleep wait stop",
    shading: "palette palettecolors filter bailout",
};

/// The name, the step, its power, and the view that it opens with.
const FORMULAS: [(&str, &str, u32, &str); 6] = [
    ("'mandel3", "mandelbrot", 3, "0,0,2.5,2.5"),
    ("'mandel4", "mandelbrot", 4, "0,0,2.5,2.5"),
    ("'mandel5", "mandelbrot", 5, "0,0,2.5,2.5"),
    ("'mandel6", "mandelbrot", 6, "0,0,2.5,2.5"),
    ("'mandel9", "mandelbrot", 9, "0,0,2.5,2.5"),
    ("'mbar", "mandelbar", 2, "0,0,2.5,3.5"),
];

struct Command {
    line: usize,
    name: String,
    /// The arguments, with commas between.
    arguments: String,
    /// What it has in quotes.
    string: String,
}

impl Command {
    fn field(&self) -> Field<'_> {
        Field { line: self.line, name: &self.name, text: &self.arguments }
    }

    fn is_zero(&self) -> bool {
        self.arguments
            .split(',')
            .all(|argument| argument == "#f" || value::real(argument).is_ok_and(|value| value == 0.0))
    }
}

fn commands(text: &str) -> Result<Vec<Command>> {
    let mut commands = vec![];
    let mut open = None::<(usize, String)>;
    let mut in_string = false;
    let mut string = String::new();
    for (line, content) in numbered_lines(text) {
        let mut characters = content.chars().chain([' ']);
        while let Some(c) = characters.next() {
            match (c, &mut open) {
                ('"', Some(_)) => in_string = !in_string,
                ('\\', _) if in_string => string.extend(characters.next()),
                _ if in_string => string.push(c),
                (';', open) => {
                    open.iter_mut().for_each(|(_, body)| body.push(' '));
                    break;
                }
                ('(', None) => open = Some((line, String::new())),
                (')', Some((line, body))) => {
                    let body = body.to_lowercase();
                    let mut words = body.split_whitespace();
                    let name = words.next().unwrap_or_default().into();
                    let arguments = words.collect::<Vec<_>>().join(",");
                    commands.push(Command { line: *line, name, arguments, string: std::mem::take(&mut string) });
                    open = None;
                }
                ('(', Some((line, _))) => refuse!("line {line}: a command has no closing parenthesis"),
                (_, Some((_, body))) => body.push(c),
                _ if c.is_whitespace() => {}
                _ => refuse!("line {line}: text outside a command; a comment starts with ';'"),
            }
        }
    }
    match open {
        Some((line, _)) => refuse!("line {line}: a command has no closing parenthesis"),
        None if commands.is_empty() => refuse!("has no commands"),
        None => Ok(commands),
    }
}

pub(super) fn is_a_command(name: &str) -> bool {
    VOCABULARY.has(name)
}

/// Whether `command` asks for the formula `user`. Giving its text or its first z does.
fn is_users(command: &Command) -> bool {
    let gives_text = ["usrform", "usrforminit"].contains(&command.name.as_str()) && !command.string.trim().is_empty();
    gives_text || command.name == "formula" && command.arguments == "'user"
}

/// Whether `command` selects a formula, after the `last` that did. A new text for the user's formula keeps the view.
fn selects(command: &Command, last: &Command) -> bool {
    command.name == "formula" || is_users(command) && !is_users(last)
}

/// The step of the formula `user`, from the commands that give its text and its first z. With no text it is the ship.
fn users_step(typed: Option<&Command>, start: Option<&Command>) -> Result<Expression> {
    /// How XaoS spells what is `abs(z)` here. Its own `abs` is the modulus.
    const FOLDS: [&str; 2] = ["(abs(re(z))+i*abs(im(z)))", "(rabs(re(z))+i*rabs(im(z)))"];
    let tidied = |command: &Command| command.string.replace(char::is_whitespace, "").to_lowercase();
    let unsupported =
        |command: &Command, meaning| Field { text: &command.string, ..command.field() }.unsupported(meaning);
    if let Some(start) = start.filter(|start| !["", "0", "c"].contains(&tidied(start).as_str())) {
        return Err(unsupported(start, "another starting z"));
    }
    let Some(typed) = typed else { return dialects::step("burning-ship", USUAL_POWER) };
    let with_folds_as = |fold: &str| FOLDS.iter().fold(tidied(typed), |text, theirs| text.replace(theirs, fold));
    // Every other word of it means something else there, or nothing here.
    let is_shared = with_folds_as("z").chars().all(|sign| sign.is_ascii_digit() || "zci.+-*^()".contains(sign));
    let step = dialects::step(&with_folds_as("abs(z)"), USUAL_POWER).ok().filter(|_| is_shared);
    step.ok_or_else(|| unsupported(typed, "a formula of its own"))
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let commands = commands(text)?;
    let since =
        |names: &[&str]| commands.iter().rposition(|command| names.contains(&command.name.as_str())).unwrap_or(0);
    let last = |name: &str, from: usize| commands[from..].iter().rev().find(|command| command.name == name);
    // `initstate` resets everything; a formula resets the view, the angle and the Julia set.
    let start = since(&["initstate"]);
    let framing =
        (start..commands.len()).fold(start, |last, at| if selects(&commands[at], &commands[last]) { at } else { last });
    let mut import = Import::default();
    let mut usual_view = "-0.75,0,2.5,2.5";
    let selecting = &commands[framing];
    if is_users(selecting) {
        import.set_formula(&[users_step(last("usrform", start), last("usrforminit", start))?], selecting.field())?;
        usual_view = "0,0,5,5";
    } else if selecting.name == "formula" && selecting.arguments != "'mandel" {
        let Some(&(_, step, power, view)) = FORMULAS.iter().find(|&&(name, ..)| name == selecting.arguments) else {
            return Err(selecting.field().unsupported("another formula"));
        };
        import.set_formula(&[dialects::step(step, power)?], selecting.field())?;
        usual_view = view;
    }
    for (name, meaning) in
        [("plane", "a remapped plane"), ("perturbation", "another starting z"), ("load", "another file")]
    {
        if let Some(command) = last(name, start).filter(|command| name == "load" || !command.is_zero()) {
            return Err(command.field().unsupported(meaning));
        }
    }

    let view = last("view", framing).map_or(Field { line: 1, name: "view", text: usual_view }, Command::field);
    let [re, im, across, down] = view.parse(|text| value::list(text, "RE IM WIDTH HEIGHT", str::parse::<Decimal>))?;
    if !across.is_positive() || !down.is_positive() {
        refuse!("{}: the width and the height must be above zero", view.origin());
    }
    // Both spans fit, with square pixels.
    let (width, height) = context.size;
    let needed = across.to_wide() * (f64::from(height) / f64::from(width));
    let span = if needed.log2() > down.to_wide().log2() { Decimal::from_wide(needed) } else { down };
    import.settings.set_from(Key::Center, format_args!("{re},{im}"), view.origin()).set_from(
        Key::Span,
        span,
        view.origin(),
    );
    import.set(Key::Size, format_args!("{width}x{height}"));
    // The offset is e^(−iθ)·p̄.
    import.set(Key::Flip, true);
    import.copy(Key::Rotate, last("angle", framing).map(Command::field), "0");
    import.copy(Key::Iter, last("maxiter", start).map(Command::field), "170");
    if last("julia", framing).is_some_and(|julia| !julia.is_zero()) {
        import.copy(Key::Julia, last("juliaseed", framing).map(Command::field), "0,0");
    }
    for name in ["incoloring", "outcoloring", "shiftpalette"] {
        if last(name, start).is_some_and(|command| !command.is_zero()) {
            import.ignore(name);
        }
    }
    import.review(commands[start..].iter().map(|command| command.name.as_str()), &VOCABULARY);
    import.finish()
}
