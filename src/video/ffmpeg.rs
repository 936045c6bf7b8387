//! The user's ffmpeg. It runs in the folder of the parts and is given names of our own making, but for the sound track's,
//! which is a `file:` URL. So nothing in a user's file name can be taken for an option or a protocol.

use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};

use super::Container;
use crate::system::error::{Error, Result, describe, printable};

pub(super) struct Ffmpeg {
    child: Child,
    messages: Option<JoinHandle<Vec<u8>>>,
}

const TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

fn cannot_run(error: io::Error) -> Error {
    let cause = if error.kind() == io::ErrorKind::NotFound {
        "is not on the PATH".into()
    } else {
        format!("cannot be run ({})", describe(&error))
    };
    Error::failure(format_args!("ffmpeg {cause}; install it, or write a .gif, a .y4m or frames/%05d.png"))
}

fn failed(status: ExitStatus, messages: &[u8]) -> Error {
    let text = String::from_utf8_lossy(messages);
    let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(printable).collect();
    let status = if status.success() { String::new() } else { format!(" ({status})") };
    Error::failure(format_args!("ffmpeg failed{status}: {}", lines[lines.len().saturating_sub(4)..].join(" / ")))
}

/// What tells whether ffmpeg has the encoder of some name. One that gives no list is taken to have them all.
pub(super) fn encoders() -> Result<impl Fn(&str) -> bool> {
    let output =
        Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output().map_err(cannot_run)?;
    if !output.status.success() {
        return Err(failed(output.status, &output.stderr));
    }
    let list = String::from_utf8_lossy(&output.stdout).into_owned();
    Ok(move |name: &str| !list.contains("Encoders:") || list.split_whitespace().any(|word| word == name))
}

/// The arguments to encode a Y4M stream with these `options`. The input is tagged as the output is, so that no version of ffmpeg
/// converts between them.
fn encoding(options: &str) -> String {
    format!("-f yuv4mpegpipe {TAGS} -i pipe:0 {options} {TAGS}")
}

/// What it took ffmpeg to encode some frames.
pub(super) struct Trial {
    /// Of each frame.
    pub frame_bytes: Vec<u64>,
    /// On one core.
    pub seconds: f64,
    pub memory: u64,
}

/// Encodes `frames` with these `options`, and keeps nothing. Each `clip_len` of them stand by themselves.
pub(super) fn trial(options: &str, header: &[u8], frames: &[Vec<u8>], clip_len: u64) -> Result<Trial> {
    let measuring = "-loglevel level+info -nostats -benchmark";
    let output = format!("-force_key_frames expr:eq(mod(n,{clip_len}),0) -f framecrc pipe:1");
    let mut command = command(Path::new("."), &format!("{measuring} {} {output}", encoding(options)));
    // Its few lines fit in the pipe.
    let mut ffmpeg = Ffmpeg::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
    ffmpeg.write(header)?;
    frames.iter().try_for_each(|frame| ffmpeg.write(frame))?;
    drop(ffmpeg.child.stdin.take());
    let lines = io::read_to_string(ffmpeg.child.stdout.take().expect("piped above"))?;
    let messages = String::from_utf8_lossy(&ffmpeg.finish_with_messages()?).into_owned();

    // A frame's line has its stream, the times to decode and to show it, its duration, and its bytes.
    let packet = |line: &str| {
        let fields: Vec<_> = line.strip_prefix("0,")?.split(',').map(str::trim).collect();
        Some((fields.get(1)?.parse::<i64>().ok()?, fields.get(3)?.parse::<u64>().ok()?))
    };
    let mut packets: Vec<_> = lines.lines().filter_map(packet).collect();
    packets.sort_unstable();
    let figure = |label: &str| {
        let after = messages.rsplit_once(label).map_or("", |(_, after)| after);
        after.split(|letter: char| letter.is_alphabetic()).next().and_then(|number| number.parse().ok()).unwrap_or(0.0)
    };
    Ok(Trial {
        frame_bytes: packets.into_iter().map(|(_, bytes)| bytes).collect(),
        seconds: figure("utime=") + figure("stime="),
        memory: (figure("maxrss=") * 1024.0) as u64,
    })
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new("ffmpeg");
    command.current_dir(folder).args(["-hide_banner", "-loglevel", "level+error", "-xerror", "-y"]);
    command.args(arguments.split_whitespace());
    command
}

/// Its exit code is not enough: it can be 0 after a trailer could not be written, or an input broke off. Its own
/// messages carry their level, which tells them from those of a wrapper or of the system's loader.
fn verdict(status: ExitStatus, messages: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(messages);
    let complained = ["[error]", "[fatal]", "[panic]"].iter().any(|level| text.contains(level));
    if status.success() && !complained { Ok(()) } else { Err(failed(status, messages)) }
}

/// How many frames can be read from the video with this `name`. They are not decoded.
pub(super) fn count_frames(folder: &Path, name: &str) -> Result<u64> {
    let mut command = command(folder, &format!("-i {name} -map 0:v:0 -c copy -f framecrc pipe:1"));
    let output = command.stdin(Stdio::null()).output().map_err(cannot_run)?;
    verdict(output.status, &output.stderr)?;
    // After its comments, there is a line for each frame of stream 0.
    Ok(output.stdout.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"0,")).count() as u64)
}

impl Ffmpeg {
    /// Runs it in `folder`, with its input to be written.
    pub fn start(folder: &Path, arguments: &str) -> Result<Self> {
        Self::spawn(command(folder, arguments).stdin(Stdio::piped()).stdout(Stdio::null()))
    }

    /// Decodes the first sound track of the file at `url` into this `format`, to be [read](Self::read).
    ///
    /// A flaw in the file is passed over, as a player would. A playlist can lead to nothing but other files.
    pub fn decode_sound(url: &OsStr, format: &str) -> Result<Self> {
        let mut command = Command::new("ffmpeg");
        command.args("-hide_banner -loglevel error -protocol_whitelist file -i".split(' ')).arg(url);
        command.args(["-map", "0:a:0"]).args(format.split(' ')).arg("pipe:1");
        Self::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()))
    }

    fn spawn(command: &mut Command) -> Result<Self> {
        let child = command.stderr(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut ffmpeg = Self { child, messages: None };
        // Read all along, or a full pipe would stop it.
        let mut stderr = ffmpeg.child.stderr.take().expect("piped above");
        let listen = move || {
            let mut last = vec![];
            let mut buffer = [0; 4096];
            while let Ok(len @ 1..) = stderr.read(&mut buffer) {
                last.drain(..last.len().saturating_sub(buffer.len()));
                last.extend(&buffer[..len]);
            }
            last
        };
        ffmpeg.messages = Some(thread::Builder::new().spawn(listen).map_err(cannot_run)?);
        Ok(ffmpeg)
    }

    /// Encodes the Y4M stream that is written to it.
    pub fn encode(folder: &Path, options: &str, output: &str) -> Result<Self> {
        Self::start(folder, &format!("{} {output}", encoding(options)))
    }

    /// Joins the parts that the file `list` names, and the file of the `sound`, without encoding again.
    pub fn join(folder: &Path, container: Container, list: &str, sound: Option<&str>, output: &str) -> Result<()> {
        let options = if matches!(container, Container::Mp4 | Container::Mov) { "-movflags +faststart" } else { "" };
        let sound = sound.map(|name| format!("-i {name} -map 0:v -map 1:a ")).unwrap_or_default();
        Self::start(folder, &format!("-f concat -i {list} {sound}-c copy -fflags +bitexact {TAGS} {options} {output}"))?
            .finish()
    }

    /// Hands up to `most` bytes of its output to `take`, and returns how many there were.
    pub fn read(mut self, most: u64, take: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<u64> {
        let mut output = self.child.stdout.take().expect("it was started to be read").take(most);
        let mut buffer = vec![0; 1 << 16];
        while let len @ 1.. = output.read(&mut buffer)? {
            take(&buffer[..len])?;
        }
        if output.limit() > 0 {
            self.finish()?;
        }
        Ok(most - output.limit())
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self.child.stdin.as_mut().map(|input| input.write_all(bytes)) {
            Some(Ok(())) => Ok(()),
            _ => self.finish().and(Err(Error::failure("ffmpeg stopped reading before the end of its input"))),
        }
    }

    /// Ends the input, and waits.
    pub fn finish(&mut self) -> Result<()> {
        self.finish_with_messages().map(drop)
    }

    fn finish_with_messages(&mut self) -> Result<Vec<u8>> {
        let status = self.child.wait()?;
        let messages = self.messages.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        verdict(status, &messages).map(|()| messages)
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
