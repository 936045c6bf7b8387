//! `--audio`: a sound track, cut or padded to the film's length and faded out at its end.
//!
//! One ffmpeg decodes the file to bare samples, and another encodes those. So nothing but the sound gets into the film: no
//! chapters, no tags, and no timestamps, by which it might start late.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::Container;
use super::ffmpeg::Ffmpeg;
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// The fade takes so many seconds, or such a share of a short film.
const FADE_SECONDS: f64 = 2.0;
const FADE_SHARE: f64 = 0.25;
/// The bare samples, as ffmpeg is told of them, and how many bytes of them make a second.
const SAMPLES: &str = "-f f32le -ar 48000 -ac 2";
const BYTES_A_SECOND: f64 = 4.0 * 48_000.0 * 2.0;

#[derive(Clone)]
pub(crate) struct Audio {
    path: PathBuf,
    /// What ffmpeg is given. After `file:`, it takes all as a path.
    url: OsString,
}

impl Audio {
    /// Refuses a file that has no sound which ffmpeg can read.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let at_the_flag = |error: Error| error.at(text::shown(path)).at("--audio");
        // A pipe would be used up by the check, and opening it could wait for ever.
        if path.exists() && !path.is_file() {
            return Err(at_the_flag(Error::input("is not a file")));
        }
        text::open(path).map_err(at_the_flag)?;
        let mut url = OsString::from("file:");
        url.push(std::path::absolute(path)?);
        let audio = Self { path: path.into(), url };
        if !matches!(Ffmpeg::decode_sound(&audio.url, SAMPLES)?.read(1, &mut |_| Ok(())), Ok(1)) {
            refuse!(
                "--audio: {}: has no sound that ffmpeg can read; give a file such as an mp3 or a wav",
                text::shown(path)
            );
        }
        Ok(audio)
    }

    /// Encodes the track of a film of so many `seconds` into `folder`, and returns its name there.
    pub(super) fn encode(&self, folder: &Path, container: Container, seconds: f64) -> Result<String> {
        let fade = FADE_SECONDS.min(FADE_SHARE * seconds);
        let (encoder, name) = container.sound_codec();
        let filters = format!("apad,afade=t=out:st={:.6}:d={fade:.6}", seconds - fade);
        let options = format!("-af {filters} -t {seconds:.6} -c:a {encoder} -b:a 192k");
        let mut encoding = Ffmpeg::start(folder, &format!("{SAMPLES} -i pipe:0 {options} -fflags +bitexact {name}"))?;
        // Whole milliseconds, so that no sample is cut in two.
        let len = (1000.0 * seconds).floor() * BYTES_A_SECOND / 1000.0;
        let decoded = Ffmpeg::decode_sound(&self.url, SAMPLES)?.read(len as u64, &mut |bytes| encoding.write(bytes));
        decoded.and_then(|_| encoding.finish()).map_err(|error| error.at(text::shown(&self.path)))?;
        Ok(name.into())
    }
}
