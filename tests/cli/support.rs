use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use tiff_reader::decoder::{Decoder as TiffDecoder, DecodingResult};

/// Under an emulator, `MANDEL_PROGRAM` names a script that starts it.
pub const MANDEL: &str = match option_env!("MANDEL_PROGRAM") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_mandel"),
};
/// A view with much fine detail, and one that needs perturbation.
pub const SEAHORSE: &str = "--center -0.743643887,0.131825904 --zoom 4e5";
pub const DEEP: &str = "--center -0.743643887037158704752191506114774,0.131825904205311970493132056385139 --zoom 1e18";

/// An empty folder to run in.
pub struct Folder(tempfile::TempDir);

pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub bytes: Vec<u8>,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `line` is split as a shell would, and starts with the program.
    pub fn program(&self, line: &str) -> Command {
        let words = shlex::split(line).unwrap();
        let mut command = Command::new(if words[0] == "mandel" { MANDEL } else { &words[0] });
        command.args(&words[1..]).current_dir(self.0.path()).stdin(Stdio::null()).env("MANDEL_CACHE", "off");
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.program(&format!("mandel {arguments}")).output().unwrap()
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.program(&format!("mandel {arguments}")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Vec<u8> {
        succeeded(self.run(arguments))
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        String::from_utf8(self.ok(arguments)).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_slice(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// Asserts the exit code, and that the message has `words` in it.
    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, words: &str) {
        let output = self.run(arguments);
        assert!(output.status.code() == Some(code) && stderr(&output).contains(words), "{arguments}: {output:?}");
    }

    #[track_caller]
    pub fn rgb(&self, flags: &str) -> Vec<u8> {
        self.ok(&format!("render {flags} --format raw -o -"))
    }

    #[track_caller]
    pub fn counts(&self, flags: &str) -> Vec<i64> {
        self.ok(&format!("render {flags} --format npy -o -"))[128..]
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| i64::from_le_bytes(bytes))
            .collect()
    }

    /// The keys of the scene in a file.
    #[track_caller]
    pub fn scene_of(&self, name: &str) -> serde_json::Value {
        self.json(&format!("info {name}"))
    }

    /// The grey levels of each frame of a film.
    #[track_caller]
    pub fn lumas(&self, command: &str) -> Vec<Vec<u8>> {
        let video = self.ok(&format!("{command} -o -"));
        let (header, frames) = video.split_at(video.iter().position(|&byte| byte == b'\n').unwrap() + 1);
        let words: Vec<_> = str::from_utf8(header).unwrap().split(' ').collect();
        let [width, height] = [1, 2].map(|word| words[word][1..].parse::<usize>().unwrap());
        let marker = "FRAME\n".len();
        let frame_len = marker + width * height + 2 * width.div_ceil(2) * height.div_ceil(2);
        frames.chunks(frame_len).map(|frame| frame[marker..][..width * height].to_vec()).collect()
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn png(&self, name: &str) -> Picture {
        decode_png(&self.read(name))
    }

    pub fn tiff(&self, name: &str) -> TiffDecoder<fs::File> {
        TiffDecoder::new(fs::File::open(self.path(name)).unwrap()).unwrap()
    }

    /// The samples of a TIFF, with 16 bits in this machine's order.
    pub fn tiff_samples(&self, name: &str) -> Vec<u8> {
        match self.tiff(name).read_image().unwrap() {
            DecodingResult::U8(samples) => samples,
            DecodingResult::U16(samples) => samples.into_iter().flat_map(u16::to_ne_bytes).collect(),
            _ => panic!("{name} has neither 8 nor 16 bits a sample"),
        }
    }

    /// The names in a folder, hidden ones too, in order.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

#[track_caller]
pub fn succeeded(output: Output) -> Vec<u8> {
    assert!(output.status.success(), "{}: {}", output.status, stderr(&output));
    output.stdout
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

pub fn decode_png(bytes: &[u8]) -> Picture {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.ignore_checksums(false);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    reader.finish().unwrap();
    Picture { width: info.width as usize, height: info.height as usize, bytes }
}

/// log₁₀ of a number that JSON has as text, and that may be beyond f64.
pub fn digits(number: &serde_json::Value) -> f64 {
    let text = number.as_str().unwrap();
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    mantissa.parse::<f64>().unwrap().log10() + exponent.parse::<f64>().unwrap()
}

/// The peak signal-to-noise ratio, in decibels.
pub fn psnr(one: &[u8], other: &[u8]) -> f64 {
    assert_eq!(one.len(), other.len());
    let squares: f64 = one.iter().zip(other).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * one.len() as f64 / squares).log10()
}

/// The mean difference from each frame to the next.
pub fn changes(frames: &[Vec<u8>]) -> Vec<f64> {
    let sum = |pair: &[Vec<u8>]| pair[0].iter().zip(&pair[1]).map(|(&a, &b)| f64::from(a.abs_diff(b))).sum::<f64>();
    frames.windows(2).map(|pair| sum(pair) / pair[0].len() as f64).collect()
}

pub fn greatest_difference(one: &[u8], other: &[u8]) -> u8 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).map(|(&a, &b)| a.abs_diff(b)).max().unwrap()
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[cfg(unix)]
pub fn signal(process: u32, name: &str) {
    assert!(Command::new("sh").arg("-c").arg(format!("kill -{name} {process}")).status().unwrap().success());
}
