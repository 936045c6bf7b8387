//! Two lengths of help. `-h` and `--help` fit a screen, and are for a beginner. `mandel help COMMAND` and `--help-all` have every flag.

use clap::{Arg, ArgAction, Command};

/// `command`, with those flags in place of clap's own, unless it has nothing to leave out.
pub(super) fn in_two_lengths(command: Command) -> Command {
    if !command.get_arguments().any(Arg::is_hide_short_help_set) && command.get_after_long_help().is_none() {
        return command;
    }
    let examples = command.get_after_long_help().map(ToString::to_string).unwrap_or_default();
    let name = command.get_name();
    let ending = match examples.lines().map(str::trim).find(|line| line.starts_with("mandel ")) {
        Some(example) => format!("Try: {example}\n`mandel help {name}` has every flag, and more examples."),
        None => format!("`mandel help {name}` has every flag."),
    };
    let short = Arg::new("help").short('h').long("help").action(ArgAction::HelpShort).help("Print the everyday flags");
    let long = Arg::new("help-all").long("help-all").action(ArgAction::HelpLong).help("Print every flag");
    let flags = [short, long].map(|flag| flag.hide_short_help(true).help_heading("Help"));
    command.disable_help_flag(true).args(flags).after_help(ending)
}
