//! On a terminal of our own making, which answers as it is told to.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::*;

const QUESTION: &str = "\x1b[c";
const SIXEL: &str = "\x1bP";

/// The two ends of a new terminal: what it shows, and what a program is given.
fn terminal() -> (File, File) {
    let screen = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap());
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, vec![]).unwrap();
    let device = File::options().read(true).write(true).open(std::ffi::OsStr::from_bytes(name.as_bytes())).unwrap();
    (screen, device)
}

/// Shows a picture with `typed` already typed, answers any question after `delay`, and then types a new line.
/// Returns what was drawn, and the line that the next program reads.
fn show(typed: &str, delay: Duration) -> (String, String) {
    let here = Folder::new();
    let (mut screen, device) = terminal();
    screen.write_all(typed.as_bytes()).unwrap();
    let mut shell = here
        .program("setsid --ctty --wait sh -c")
        .arg(format!("'{MANDEL}' render --size 64 --show; echo finished; head -n 1 > line; echo ended"))
        .env_clear()
        .env("MANDEL_CACHE", "off")
        .envs([("TERM", "xterm".into()), ("PATH", std::env::var("PATH").unwrap())])
        .stdin(device.try_clone().unwrap())
        .stdout(device)
        .spawn()
        .unwrap();
    let mut drawn = vec![];
    while !drawn.ends_with(b"ended") {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        drawn.extend(byte);
        if drawn.ends_with(QUESTION.as_bytes()) {
            std::thread::sleep(delay);
            screen.write_all(b"\x1b[?62;4;22c").unwrap();
        } else if drawn.ends_with(b"finished") {
            screen.write_all(b"\n").unwrap();
        }
    }
    assert!(shell.wait().unwrap().success());
    (String::from_utf8_lossy(&drawn).into(), String::from_utf8(here.read("line")).unwrap())
}

#[test]
fn what_was_typed_ahead_is_left_for_the_shell() {
    for typed in ["echo abc", "cat a\n"] {
        let (drawn, line) = show(typed, Duration::ZERO);
        assert!(drawn.contains('▀'));
        assert_eq!(line.trim_end(), typed.trim_end());
    }
}

#[test]
fn a_slow_answer_is_used_and_not_left_on_the_prompt() {
    let (drawn, line) = show("", Duration::from_millis(600));
    assert!(drawn.contains(SIXEL));
    assert_eq!(line, "\n");
}

#[test]
fn a_file_that_was_not_named_is_named() {
    let here = Folder::new();
    for (command, said) in [
        ("render --size 32", Some("wrote mandel.png")),
        ("render --size 32 --format jpg", Some("wrote mandel.jpg")),
        ("melody --from 0,1 --to 1,1", Some("wrote mandel.mid")),
        ("render --size 32 -o a.png", None),
        ("render --size 32 --quiet", None),
    ] {
        let (mut screen, device) = terminal();
        assert!(here.program(&format!("mandel {command}")).stderr(device).status().unwrap().success());
        // Reading ends in an error, once no program has the terminal.
        let mut shown = vec![];
        _ = screen.read_to_end(&mut shown);
        let shown = String::from_utf8_lossy(&shown);
        assert_eq!(shown.find("wrote").map(|at| shown[at..].trim_end()), said, "{command}");
    }
}
