//! What the user sees beside the data: progress, warnings and errors; and what they press: Ctrl-C.

use std::fmt::Display;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::time;
use crate::interchange::import::{self, Context, Opened};
use crate::scene::{Scene, Settings};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel::locked;
use crate::system::text;

pub(super) const INTERRUPTED: u8 = 130;

/// The progress bar that is on the last line of standard error.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub(super) fn clear_bar() {
    locked(&BAR).take().inspect(|bar| bar.finish_and_clear());
}

fn show_bar(stage: &'static str, done: f64, time_left: String) {
    const STEPS: u64 = 1000;
    let new = || {
        let style =
            ProgressStyle::with_template("{prefix} [{wide_bar}] {percent}%{msg:<16}").expect("the template is sound");
        let target = ProgressDrawTarget::term_like(Box::new(::console::Term::buffered_stderr()));
        ProgressBar::with_draw_target(Some(STEPS), target).with_style(style.progress_chars("#-"))
    };
    let mut shown = locked(&BAR);
    let bar = shown.take().unwrap_or_else(new).with_prefix(stage).with_message(time_left);
    shown.insert(bar.with_position((done * STEPS as f64) as u64)).force_draw();
}

/// Nothing can be done about a standard error that fails.
pub(super) fn note(message: impl Display) {
    clear_bar();
    _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub(super) fn error(message: impl Display) {
    note(format_args!("error: {message}"));
}

/// A Windows console prints colour codes as text until it is told otherwise, which asking it does.
pub(super) fn allow_color_codes() {
    if cfg!(windows) {
        ::console::Term::stdout().features().colors_supported();
    }
}

/// Writes data to standard output.
pub(super) fn print(data: impl AsRef<[u8]>) -> Result<()> {
    clear_bar();
    let mut out = io::stdout().lock();
    out.write_all(data.as_ref())
        .and_then(|()| out.flush())
        .map_err(|error| crate::Error::from(error).at("cannot write standard output"))
}

pub(super) struct Console {
    pub control: Control,
    quiet: bool,
}

impl Console {
    /// Takes over Ctrl-C and SIGTERM, and starts the clock of the progress bar.
    pub fn new(quiet: bool, progress: bool) -> Self {
        let mut control = Control::new(catch_signals());
        let terminal = io::stderr().is_terminal();
        if progress || terminal && !quiet {
            let meter = Mutex::new(Meter::new(terminal));
            control = control.reporting(move |stage, done| locked(&meter).update(stage, done));
        }
        Self { control, quiet }
    }

    /// Says something on standard error, unless it is to be quiet.
    pub fn tell(&self, message: impl Display) {
        if !self.quiet {
            note(message);
        }
    }

    pub fn warn(&self, message: impl Display) {
        self.tell(format_args!("warning: {message}"));
    }

    /// Tells someone at a terminal of a file that they did not name. A script knows it.
    pub fn name_the_file(&self, path: &Path) {
        if io::stderr().is_terminal() {
            self.tell(format_args!("wrote {}", text::shown(path)));
        }
    }

    /// The scene of an opened file, after what was read from it or any warning about it.
    pub fn take(&self, opened: Opened) -> Scene {
        match (opened.reading, opened.warning) {
            (Some(reading), _) => self.tell(reading),
            (None, Some(warning)) => self.warn(warning),
            (None, None) => {}
        }
        opened.scene
    }

    /// The scene in a file, or on standard input for `-`.
    pub fn load(&self, path: &Path, context: Context) -> Result<Scene> {
        if path != "-" {
            return Ok(self.take(import::load(path, context)?));
        }
        if io::stdin().is_terminal() {
            self.tell(if cfg!(windows) {
                "Paste the location, then press Ctrl-Z and Enter."
            } else {
                "Paste the location, then press Enter and Ctrl-D."
            });
        }
        let context = Context { folder: Some(Path::new("")), ..context };
        Ok(self.take(import::read(&mut StandardInput, Path::new("standard input"), context)?))
    }

    /// The same with `flags` applied to it.
    pub fn open(&self, path: &Path, entry: Option<&str>, flags: &Settings) -> Result<Scene> {
        flags.apply(Some(&self.load(path, Context { entry, ..Context::for_flags(flags)? })?))
    }
}

struct StandardInput;

impl Read for StandardInput {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(bytes)
    }
}

impl Seek for StandardInput {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::Error::other("a TIFF cannot be read from a pipe; give its name"))
    }
}

#[cfg(unix)]
fn set_on_a_signal(cancel: Arc<AtomicBool>) {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    for signal in [SIGINT, SIGTERM] {
        _ = signal_hook::flag::register(signal, cancel.clone());
    }
    // Past a limit on the size of files, a write should fail like any other rather than kill the process.
    _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// By the console's own events, Ctrl-Break among them. The C library's signals are reset by each one, and crash under Wine.
#[cfg(windows)]
fn set_on_a_signal(cancel: Arc<AtomicBool>) {
    _ = ctrlc::set_handler(move || cancel.store(true, Ordering::Relaxed));
}

/// A flag that is set by Ctrl-C or SIGTERM, so that the work stops and cleans up after itself.
fn catch_signals() -> Arc<AtomicBool> {
    /// Work that cannot look at the flag, such as a write to a stalled pipe, is ended after this long.
    const GRACE: Duration = Duration::from_secs(2);
    let cancel = Arc::new(AtomicBool::new(false));
    set_on_a_signal(cancel.clone());
    let watched = cancel.clone();
    _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(200));
        }
        std::thread::sleep(GRACE);
        std::process::exit(INTERRUPTED.into());
    });
    cancel
}

struct Meter {
    /// A bar, rather than plain lines.
    terminal: bool,
    stage: &'static str,
    /// When the stage began, and how much of it was done then.
    start: (Instant, f64),
    next: Instant,
}

impl Meter {
    fn new(terminal: bool) -> Self {
        let now = Instant::now();
        Self {
            terminal,
            stage: "",
            start: (now, 0.0),
            next: now + Duration::from_millis(if terminal { 500 } else { 0 }),
        }
    }

    fn update(&mut self, stage: &'static str, done: f64) {
        let now = Instant::now();
        let new_stage = stage != self.stage;
        if new_stage {
            self.stage = stage;
            self.start = (now, done);
        }
        if now < self.next && (self.terminal || !new_stage && done < 1.0) {
            return;
        }
        self.next = now + Duration::from_millis(if self.terminal { 100 } else { 1000 });
        let seconds = (now - self.start.0).as_secs_f64() * (1.0 - done) / (done - self.start.1);
        let is_known = seconds > 0.0 && seconds < 1e8;
        let left = if is_known { format!(", {} left", time::roughly(seconds.ceil())) } else { String::new() };
        if self.terminal {
            show_bar(stage, done, left)
        } else {
            note(format_args!("{stage}: {}%{left}", (done * 100.0) as u32))
        }
    }
}
