//! Asking a terminal what it can do, without taking what the user has typed.
//!
//! The answer comes on the same line as the keys, and what is read cannot be put back. So nothing is asked while keys
//! are waiting, and a question that was asked is given long enough that its answer is not left to the shell.

use std::fs::File;
use std::io::{Read, Write};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, tcgetattr, tcgetpgrp, tcsetattr};

/// Nearly every terminal answers, and this is long enough for one at the far end of a slow link.
const PATIENCE: Duration = Duration::from_secs(3);

/// The terminal's primary device attributes, if it can be asked.
pub(super) fn ask() -> Option<Vec<u32>> {
    let mut tty = File::options().read(true).write(true).open("/dev/tty").ok()?;
    // A job in the background would be stopped for touching the terminal's modes.
    (tcgetpgrp(&tty).ok()? == rustix::process::getpgrp()).then_some(())?;
    let usual = tcgetattr(&tty).ok()?;
    let mut raw = usual.clone();
    raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
    raw.special_codes[SpecialCodeIndex::VMIN] = 1;
    raw.special_codes[SpecialCodeIndex::VTIME] = 0;
    // Only in this mode does half a line show as waiting.
    tcsetattr(&tty, OptionalActions::Now, &raw).ok()?;
    let attributes = if has_input(&tty, Duration::ZERO) { None } else { converse(&mut tty) };
    tcsetattr(&tty, OptionalActions::Now, &usual).ok().and(attributes)
}

fn has_input(tty: &File, wait: Duration) -> bool {
    Timespec::try_from(wait).is_ok_and(|wait| poll(&mut [PollFd::new(tty, PollFlags::IN)], Some(&wait)) == Ok(1))
}

/// Reads byte by byte, so that what follows the answer stays for the shell.
fn converse(tty: &mut File) -> Option<Vec<u32>> {
    tty.write_all(b"\x1b[c").ok()?;
    let deadline = Instant::now() + PATIENCE;
    let mut heard = vec![];
    while has_input(tty, deadline.checked_duration_since(Instant::now())?) {
        let mut byte = [0];
        tty.read_exact(&mut byte).ok()?;
        heard.extend(byte);
        if let Some(attributes) = answer_at_the_end_of(&heard) {
            return Some(attributes);
        }
    }
    None
}

/// An answer is `ESC [ ?`, numbers with semicolons between, and `c`.
fn answer_at_the_end_of(heard: &[u8]) -> Option<Vec<u32>> {
    let text = String::from_utf8_lossy(heard.strip_suffix(b"c")?);
    let (_, numbers) = text.rsplit_once("\x1b[?")?;
    numbers.split_terminator(';').map(|number| number.parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::answer_at_the_end_of;

    #[test]
    fn a_typed_c_is_not_the_end_of_the_answer() {
        assert_eq!(answer_at_the_end_of(b"ec"), None);
        assert_eq!(answer_at_the_end_of(b"echo;4;c\x1b[?62;4"), None);
        assert_eq!(answer_at_the_end_of(b"echo\x1b[?62;4;22c"), Some(vec![62, 4, 22]));
    }
}
