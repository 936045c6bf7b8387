//! `--audio`: a sound track, cut or padded to the film's length and faded out at its end.
//!
//! One ffmpeg decodes the file to bare samples, and another encodes those. So nothing but the sound gets into the film: no
//! chapters, no tags, and no timestamps, by which it might start late.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::Container;
use super::ffmpeg::Ffmpeg;
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// The fade takes so many seconds, or such a share of a short film.
const FADE_SECONDS: f64 = 2.0;
const FADE_SHARE: f64 = 0.25;
/// The bare samples, as ffmpeg is told of them, and how many bytes of them make a second.
const SAMPLES: &str = "-f f32le -ar 48000 -ac 2";
const BYTES_A_SECOND: f64 = 4.0 * 48_000.0 * 2.0;
const KILOBITS_A_SECOND: u32 = 192;
/// A longer track counts as this long.
const MOST_SECONDS: f64 = 24.0 * 3600.0;

#[derive(Clone)]
pub(crate) struct Audio {
    path: PathBuf,
    /// What ffmpeg is given. After `file:`, it takes all as a path.
    url: OsString,
    /// Its length.
    pub seconds: f64,
}

/// What so many `seconds` of sound add to a file.
pub(super) fn file_bytes(seconds: f64) -> f64 {
    f64::from(KILOBITS_A_SECOND) * 1000.0 / 8.0 * seconds
}

impl Audio {
    /// Refuses a file that has no sound which ffmpeg can read.
    pub fn open(path: &Path, control: &Control) -> Result<Self> {
        let at_the_flag = |error: Error| error.at(text::shown(path)).at("--audio");
        // A pipe would be used up by the check, and opening it could wait for ever.
        if path.exists() && !path.is_file() {
            return Err(at_the_flag(Error::input("is not a file")));
        }
        text::open(path).map_err(at_the_flag)?;
        let mut url = OsString::from("file:");
        url.push(std::path::absolute(path)?);
        // A file's own word on its length may be a guess, so the samples are counted.
        let mut len = 0;
        let count = &mut |bytes: &[u8]| {
            len += bytes.len();
            control.check()
        };
        // A flaw at its end takes nothing from what came before.
        _ = Ffmpeg::decode_sound(&url, SAMPLES)?.read((MOST_SECONDS * BYTES_A_SECOND) as u64, count);
        control.check()?;
        if len == 0 {
            refuse!(
                "--audio: {}: has no sound that ffmpeg can read; give a file such as an mp3 or a wav",
                text::shown(path)
            );
        }
        Ok(Self { path: path.into(), url, seconds: len as f64 / BYTES_A_SECOND })
    }

    /// Encodes the track of a film of so many `seconds` into `folder`, and returns its name there, which is `stem` and an extension.
    pub(super) fn encode(&self, folder: &Path, stem: &str, container: Container, seconds: f64) -> Result<String> {
        let fade = FADE_SECONDS.min(FADE_SHARE * seconds);
        let (encoder, extension) = container.sound_codec();
        let name = format!("{stem}.{extension}");
        let filters = format!("apad,afade=t=out:st={:.6}:d={fade:.6}", seconds - fade);
        let options = format!("-af {filters} -t {seconds:.6} -c:a {encoder} -b:a {KILOBITS_A_SECOND}k");
        let mut encoding = Ffmpeg::start(folder, &format!("{SAMPLES} -i pipe:0 {options} -fflags +bitexact {name}"))?;
        // Whole milliseconds, so that no sample is cut in two.
        let len = (1000.0 * seconds).floor() * BYTES_A_SECOND / 1000.0;
        let decoded = Ffmpeg::decode_sound(&self.url, SAMPLES)?.read(len as u64, &mut |bytes| encoding.write(bytes));
        decoded.and_then(|_| encoding.finish()).map_err(|error| error.at(text::shown(&self.path)))?;
        Ok(name)
    }
}
