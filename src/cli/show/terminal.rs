//! What the terminal can draw, and how large it is.

use std::env;
use std::io::{self, IsTerminal};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Protocol {
    Kitty,
    Iterm,
    Sixel,
    /// Two pixels to a character cell.
    HalfBlocks,
}

pub(super) struct Terminal {
    pub protocol: Protocol,
    columns: u32,
    rows: u32,
    /// A character cell's size in pixels.
    pub cell: (u32, u32),
}

impl Terminal {
    pub fn detect() -> Self {
        let variable = |name| env::var(name).unwrap_or_default().to_lowercase();
        let (term, program) = (variable("TERM"), variable("TERM_PROGRAM"));
        // A multiplexer inherits the variables of the terminal around it, but not its abilities.
        let multiplexed = !variable("TMUX").is_empty() || term.starts_with("screen") || term.starts_with("tmux");
        let protocol = match () {
            () if multiplexed || !io::stdout().is_terminal() => Protocol::HalfBlocks,
            () if term.contains("kitty") || term.contains("ghostty") || !variable("KITTY_WINDOW_ID").is_empty() => {
                Protocol::Kitty
            }
            () if ["iterm.app", "wezterm", "mintty"].contains(&program.as_str())
                || variable("LC_TERMINAL") == "iterm2" =>
            {
                Protocol::Iterm
            }
            () if term.contains("sixel") || system::answers_sixel() => Protocol::Sixel,
            () => Protocol::HalfBlocks,
        };
        let measured = terminal_size::terminal_size().map(|(columns, rows)| (u32::from(columns.0), u32::from(rows.0)));
        let (columns, rows) =
            measured.unwrap_or((variable("COLUMNS").parse().unwrap_or(80), variable("LINES").parse().unwrap_or(24)));
        let (columns, rows) = (columns.clamp(1, 2000), rows.clamp(3, 2000));
        let cell = system::pixels()
            .map(|(width, height)| (width / columns, height / rows))
            .filter(|cell| cell.0 > 0 && cell.1 > 0);
        Self { protocol, columns, rows, cell: cell.unwrap_or((8, 16)) }
    }

    /// The pixels that fit, with the command and the next prompt still in sight.
    pub fn room(&self) -> (u32, u32) {
        let (across, down) = if self.protocol == Protocol::HalfBlocks { (1, 2) } else { self.cell };
        (self.columns * across, (self.rows - 2) * down)
    }
}

#[cfg(unix)]
mod system {
    use std::io::{Read, Write};

    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcgetpgrp, tcgetwinsize, tcsetattr};

    pub fn pixels() -> Option<(u32, u32)> {
        tcgetwinsize(std::io::stdout()).ok().map(|size| (size.ws_xpixel.into(), size.ws_ypixel.into()))
    }

    /// Asks for the primary device attributes, among which 4 is sixel graphics.
    pub fn answers_sixel() -> bool {
        let ask = || -> Option<String> {
            let mut tty = std::fs::File::options().read(true).write(true).open("/dev/tty").ok()?;
            // A job in the background would be stopped for touching the terminal's modes.
            (tcgetpgrp(&tty).ok()? == rustix::process::getpgrp()).then_some(())?;
            let usual = tcgetattr(&tty).ok()?;
            let mut raw = usual.clone();
            raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            tcsetattr(&tty, OptionalActions::Now, &raw).ok()?;
            let (mut answer, mut byte) = (String::new(), [0]);
            let patience = Timespec { tv_sec: 0, tv_nsec: 300_000_000 };
            let mut listening = tty.write_all(b"\x1b[c").is_ok();
            while listening && !answer.ends_with('c') && answer.len() < 200 {
                listening = poll(&mut [PollFd::new(&tty, PollFlags::IN)], Some(&patience)) == Ok(1)
                    && tty.read_exact(&mut byte).is_ok();
                answer.push(byte[0].into());
            }
            tcsetattr(&tty, OptionalActions::Now, &usual).ok().map(|()| answer)
        };
        ask().is_some_and(|answer| answer.split([';', 'c']).skip(1).any(|attribute| attribute == "4"))
    }
}

#[cfg(not(unix))]
mod system {
    pub fn pixels() -> Option<(u32, u32)> {
        None
    }

    pub fn answers_sixel() -> bool {
        false
    }
}
