//! XaoS's `.xpf`: commands in parentheses, each of which changes the state that the earlier ones left.

mod commands;
mod formulas;

use self::commands::{Command, commands};
use self::formulas::IterationCommands;
use super::{Context, Field, Import, Opened, Vocabulary};
use crate::number::Decimal;
use crate::scene::{Key, value};
use crate::system::error::{Result, refuse};

/// The harmless commands are of the program's window, or serve a switch that is read. Those that move the view in an
/// animation are left out, so that they are warned of.
const VOCABULARY: Vocabulary = Vocabulary {
    read: "initstate formula plane perturbation load view angle maxiter julia juliaseed incoloring outcoloring \
           shiftpalette usrform usrforminit bailout",
    harmless: "defaultpalette intcoloring outtcoloring periodicity range cycling cyclingspeed \
               fastjulia fastmode fastrotate rotationspeed speedup maxstep letterspersec display clearscreen color \
               text* usleep wait stop",
    shading: "palette palettecolors filter",
};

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
    let selecting = &commands[framing];
    let name = match selecting.arguments.trim_start_matches('\'') {
        _ if is_users(selecting) => "user",
        name if selecting.name == "formula" => name,
        _ => "mandel",
    };
    let iteration = IterationCommands {
        name: Field { text: name, ..selecting.field() },
        julia: last("julia", framing),
        seed: last("juliaseed", framing),
        plane: last("plane", start),
        perturbation: last("perturbation", start),
        bailout: last("bailout", start),
        users_step: last("usrform", start).filter(|_| name == "user"),
        users_start: last("usrforminit", start).filter(|_| name == "user"),
    };
    let usual_view = iteration.apply(&mut import)?;
    if let Some(command) = last("load", start) {
        return Err(command.field().unsupported("another file"));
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
    for name in ["incoloring", "outcoloring", "shiftpalette"] {
        if last(name, start).is_some_and(|command| !command.is_zero()) {
            import.ignore(name);
        }
    }
    import.review(commands[start..].iter().map(|command| command.name.as_str()), &VOCABULARY);
    import.finish()
}
