//! The user's ffmpeg. It runs in the folder of the parts and is only ever given names of our own making, so
//! nothing in a user's file name can be taken for an option or a protocol.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};

use super::Container;
use crate::error::{Error, Result, describe, printable};

pub(super) struct Ffmpeg {
    child: Child,
    messages: Option<JoinHandle<Vec<u8>>>,
}

const TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

/// The encoder and its options.
fn codec(container: Container) -> (&'static str, &'static str) {
    match container {
        Container::Webm => ("libvpx-vp9", "-crf 24 -b:v 0 -cpu-used 4 -row-mt 1"),
        // Without that parameter its output varies from run to run on some processors.
        _ => ("libx264", "-crf 17 -preset fast -x264-params cpu-independent=1"),
    }
}

fn cannot_run(error: io::Error) -> Error {
    let cause = if error.kind() == io::ErrorKind::NotFound {
        "is not on the PATH".into()
    } else {
        format!("cannot be run ({})", describe(&error))
    };
    Error::failure(format_args!("ffmpeg {cause}; install it, or write a .gif, a .y4m or frames/%05d.png"))
}

fn failed(status: std::process::ExitStatus, messages: &[u8]) -> Error {
    let text = String::from_utf8_lossy(messages);
    let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(printable).collect();
    Error::failure(format_args!("ffmpeg failed ({status}): {}", lines[lines.len().saturating_sub(4)..].join(" / ")))
}

/// Fails unless ffmpeg is there and has the encoder.
pub(super) fn check(container: Container) -> Result<()> {
    let output =
        Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output().map_err(cannot_run)?;
    let (list, (encoder, _)) = (String::from_utf8_lossy(&output.stdout), codec(container));
    if !output.status.success() {
        return Err(failed(output.status, &output.stderr));
    }
    if list.contains("Encoders:") && !list.contains(encoder) {
        return Err(Error::failure(format_args!(
            "this ffmpeg has no {encoder} encoder; install a full build, or choose another format"
        )));
    }
    Ok(())
}

impl Ffmpeg {
    fn start(folder: &Path, arguments: &str) -> Result<Self> {
        let mut command = Command::new("ffmpeg");
        command
            .current_dir(folder)
            .args(["-hide_banner", "-loglevel", "error", "-y"])
            .args(arguments.split_whitespace());
        let child =
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut ffmpeg = Self { child, messages: None };
        // Read all along, or a full pipe would stop it.
        let mut stderr = ffmpeg.child.stderr.take().expect("piped above");
        let listen = move || {
            let (mut last, mut buffer) = (vec![], [0; 4096]);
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
    pub fn encode(folder: &Path, container: Container, output: &str) -> Result<Self> {
        let (encoder, options) = codec(container);
        // The input is tagged as the output is, so that no version of ffmpeg converts between them.
        Self::start(
            folder,
            &format!("-f yuv4mpegpipe {TAGS} -i pipe:0 -c:v {encoder} {options} -pix_fmt yuv420p {TAGS} {output}"),
        )
    }

    /// Joins the parts that the file `list` names, without encoding again.
    pub fn join(folder: &Path, container: Container, list: &str, output: &str) -> Result<()> {
        let options = if container == Container::Mp4 { "-movflags +faststart" } else { "" };
        Self::start(folder, &format!("-f concat -i {list} -c copy -fflags +bitexact {TAGS} {options} {output}"))?
            .finish()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self.child.stdin.as_mut().map(|input| input.write_all(bytes)) {
            Some(Ok(())) => Ok(()),
            _ => self.finish().and(Err(Error::failure("ffmpeg stopped reading before the end of the video"))),
        }
    }

    /// Ends the input, and waits.
    pub fn finish(&mut self) -> Result<()> {
        let status = self.child.wait()?;
        let messages = self.messages.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        if status.success() { Ok(()) } else { Err(failed(status, &messages)) }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
