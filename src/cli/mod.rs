//! The command line. Only this layer prints, exits or reads the environment.

mod animate;
mod batch;
#[cfg(feature = "mpi")]
mod binding;
mod cache;
mod console;
mod estimate;
#[cfg(feature = "explore")]
mod explore;
mod film;
mod find;
mod flags;
mod help;
mod info;
mod looks;
mod manual;
mod melody;
mod orbit;
mod palettes;
mod places;
mod recolor;
mod render;
mod report;
mod running;
mod sheet;
mod show;
mod slips;
mod team;
mod time;
mod wander;
mod zoom;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::system::error::{ErrorKind, Result};

/// A fast Mandelbrot and Julia renderer that is exact at any depth
#[derive(Parser)]
#[command(name = "mandel", version, args_override_self = true, max_term_width = 100)]
#[command(after_help = "Try `mandel render -o set.png`, or `mandel explore` to look around.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Render one picture
    Render(render::Render),
    /// Make a zoom video, or its frames
    Zoom(zoom::Zoom),
    /// Make a film that goes from scene to scene
    Animate(animate::Animate),
    /// Look around in the browser
    #[cfg(feature = "explore")]
    Explore(explore::Explore),
    /// Render many pictures from a table
    Batch(batch::BatchCommand),
    /// Give a computed field new colours
    #[command(alias = "recolour")]
    Recolor(recolor::Recolor),
    /// List the built-in places, or draw them all
    Places(places::Places),
    /// Find good views at random
    Wander(wander::Wander),
    /// Find a minibrot, the middle of a spiral, or the end of a ray
    Find(find::Find),
    /// Make a contact sheet, or a map of Julia sets
    Sheet(sheet::SheetCommand),
    /// Print the scene in a file
    Info(info::Info),
    /// Print a point's orbit
    Orbit(orbit::Orbit),
    /// Play the counts along a line, as a MIDI file
    Melody(melody::Melody),
    /// List the built-in looks, or draw a view in each
    Looks(looks::Looks),
    /// List the built-in palettes, or draw them all
    Palettes(palettes::Palettes),
    /// Show or clear the cache of reference orbits
    Cache(cache::CacheCommand),
    /// Print the completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// Runs it with these `arguments`, the first of which is its name, and returns the exit code. It takes over the process's
/// signals and threads, so it can be called only once.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    conclude(parse(arguments).and_then(run))
}

/// The definition of the command line.
fn program() -> clap::Command {
    Cli::command().mut_subcommands(help::in_two_lengths)
}

/// Clap ends the process itself, for the help and for the errors that it words well.
fn parse(arguments: Vec<OsString>) -> Result<Command> {
    let program = program();
    let arguments = slips::mend(arguments.into_iter(), &program)?;
    match program.try_get_matches_from(arguments).and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => Ok(cli.command),
        Err(error) => Err(slips::foreign_flag(&error).unwrap_or_else(|| error.exit())),
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Render(command) => command.run(),
        Command::Zoom(command) => command.run(),
        Command::Animate(command) => command.run(),
        #[cfg(feature = "explore")]
        Command::Explore(command) => command.run(),
        Command::Batch(command) => command.run(),
        Command::Recolor(command) => command.run(),
        Command::Places(command) => command.run(),
        Command::Wander(command) => command.run(),
        Command::Find(command) => command.run(),
        Command::Sheet(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Orbit(command) => command.run(),
        Command::Melody(command) => command.run(),
        Command::Looks(command) => command.run(),
        Command::Palettes(palettes) => palettes.run(),
        Command::Cache(command) => command.run(),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::page(),
    }
}

/// Reports the outcome, and returns the exit code.
fn conclude(outcome: Result<()>) -> u8 {
    console::clear_bar();
    let Err(error) = outcome else { return 0 };
    let code = match error.kind() {
        ErrorKind::Closed => return 0,
        ErrorKind::Interrupted => {
            console::note(error);
            return console::INTERRUPTED;
        }
        ErrorKind::Input => 2,
        ErrorKind::Failure => 1,
    };
    console::error(error);
    code
}

#[cfg(all(any(fuzzing, test), feature = "explore"))]
pub(crate) fn fuzz_table(text: &str) {
    assert!(batch::sheet::parse(text).unwrap_or_default().is_sorted_by_key(|row| row.number));
}
