//! Two lengths of help. `-h` and `--help` fit a screen, and are for a beginner. `mandel help COMMAND` and `--help-all` have every flag.

use clap::{Arg, ArgAction, Command};

/// `command`, with those flags in place of clap's own, if it has examples. One that has none is short anyway.
pub(super) fn in_two_lengths(command: Command) -> Command {
    let Some(examples) = command.get_after_long_help().map(ToString::to_string) else { return command };
    let first_example = examples.lines().map(str::trim).find(|line| line.starts_with("mandel "));
    let example = first_example.map(|example| format!("Try: {example}\n")).unwrap_or_default();
    let ending = format!("{example}`mandel help {}` has every flag, and more examples.", command.get_name());
    let short = Arg::new("help").short('h').long("help").action(ArgAction::HelpShort).help("Print the everyday flags");
    let long = Arg::new("help-all").long("help-all").action(ArgAction::HelpLong).help("Print every flag");
    let flags = [short, long].map(|flag| flag.hide_short_help(true).help_heading("Help"));
    command.disable_help_flag(true).args(flags).after_help(ending)
}
