//! Work that is stopped, or damaged on the disk, and then resumed.

use std::fs;

use crate::support::*;

const DIVE: &str = "zoom --center 0,1 --zoom 1e16 --size 96x54 --duration 10 --fps 48";
const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// Runs a command on a disk that is full once any file has this many KiB.
#[cfg(unix)]
pub fn stop_at(here: &Folder, arguments: &str, kib: usize) {
    let line = format!("ulimit -f {}; exec '{MANDEL}' {arguments}", 2 * kib);
    let output = here.program("sh -c").arg(line).output().unwrap();
    assert!(output.status.code() == Some(1) && stderr(&output).contains("are kept"), "{arguments}: {output:?}");
}

/// What a full disk or a power cut does to a file.
#[derive(Clone, Copy)]
enum Damage {
    Cut,
    Zeros,
    OneBit,
}

fn damage(here: &Folder, name: &str, damage: Damage) {
    let mut bytes = here.read(name);
    let middle = bytes.len() / 2;
    match damage {
        Damage::Cut => bytes.truncate(middle),
        Damage::Zeros => bytes.fill(0),
        Damage::OneBit => bytes[middle] ^= 4,
    }
    here.write(name, bytes);
}

fn copy_folder(from: &str, here: &Folder, to: &str) {
    fs::create_dir(here.path(to)).unwrap();
    for entry in fs::read_dir(from).unwrap().flatten() {
        fs::copy(entry.path(), here.path(to).join(entry.file_name())).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_stopped_poster_has_the_bytes_of_an_unbroken_one() {
    for (file, flags) in [("a.png", "--aa 2"), ("a.exr", DEEP), ("a.raw", "--planar"), ("a.tiff", "--julia -0.8,0.156")]
    {
        let here = Folder::new();
        let poster = format!("render {flags} --size 640x360 -o {file}");
        here.ok(&poster);
        let whole = here.read(file);
        here.write(file, "precious");
        stop_at(&here, &format!("{poster} --resume"), whole.len() / 4096);
        assert_eq!(here.read(file), b"precious");
        here.fails(&format!("{poster} --resume --palette ink"), 2, "other settings ('palette");
        damage(&here, &format!("{file}.parts/part-bands"), Damage::OneBit);
        here.ok(&format!("{poster} --resume --threads 3"));
        assert!(here.read(file) == whole, "{file}");
        assert_eq!(here.list(""), [file]);
    }
    Folder::new().fails("render --resume -o -", 2, "stream");
}

/// The bands of state version 1. They are of a red picture under the state of a blue one, so that those which are
/// taken from the disk show.
#[test]
fn kept_bands_are_not_drawn_again() {
    let here = Folder::new();
    copy_folder(&format!("{FIXTURES}/picture-state-1"), &here, "a.png.parts");
    here.ok("render --center 1,1 --zoom 99 --size 64x128 --palette blue --resume -o a.png");
    let expected = [[255, 0, 0].repeat(64 * 96), [0, 0, 255].repeat(64 * 32)].concat();
    assert!(here.png("a.png").bytes == expected);
}

#[test]
fn bands_of_the_second_state_version_are_taken_up() {
    let here = Folder::new();
    let flags = "--center -0.16,1.035 --zoom 60 --size 64x128";
    copy_folder(&format!("{FIXTURES}/picture-state-2"), &here, "a.png.parts");
    here.fails(&format!("render {flags} --outline off --resume -o a.png"), 2, "outline");
    here.ok(&format!("render {flags} --resume -o a.png"));
    assert!(psnr(&here.png("a.png").bytes, &here.rgb(flags)) > 35.0);
}

/// Stops a video at its joining, damages three of its four parts, and resumes it.
#[cfg(unix)]
fn damaged_parts_are_made_again(extension: &str) {
    let here = Folder::new();
    let dive = format!("{DIVE} -o a.{extension}");
    here.ok(&dive);
    let whole = here.read(&format!("a.{extension}"));
    fs::remove_file(here.path(&format!("a.{extension}"))).unwrap();
    stop_at(&here, &dive, whole.len() / 1024 - 1);
    for (part, how) in [(0, Damage::Cut), (1, Damage::Zeros), (3, Damage::OneBit)] {
        damage(&here, &format!("a.{extension}.parts/part-00000{part}.{extension}"), how);
    }
    assert_eq!(here.json(&format!("{dive} --resume"))["frames_made"], 360);
    assert!(here.read(&format!("a.{extension}")) == whole && here.list("").len() == 1);
}

#[cfg(unix)]
#[test]
fn damaged_parts_of_a_plain_video_are_made_again() {
    damaged_parts_are_made_again("y4m");
    damaged_parts_are_made_again("gif");
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn damaged_parts_of_an_encoded_video_are_made_again() {
    damaged_parts_are_made_again("mp4");
    damaged_parts_are_made_again("webm");
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn an_ffmpeg_that_exits_with_0_after_a_failure_is_not_believed() {
    let real =
        String::from_utf8(succeeded(Folder::new().program("sh -c 'command -v ffmpeg'").output().unwrap())).unwrap();
    // The last argument is the output: that of a part where the input is Y4M, and else the joined video.
    for (extension, input) in [("mp4", "yuv4mpegpipe"), ("webm", "yuv4mpegpipe"), ("mp4", "concat"), ("webm", "concat")]
    {
        let here = Folder::new();
        let script = format!(
            "#!/bin/sh\n{} \"$@\" || exit\nfor last; do :; done\ncase \"$*\" in *{input}*) truncate -s -9000 $last; esac\n",
            real.trim()
        );
        here.write("script", script);
        succeeded(here.program("install script ffmpeg").output().unwrap());
        let path = format!("{}:{}", here.path("").display(), std::env::var("PATH").unwrap());
        let output = here.program(&format!("mandel {DIVE} -o a.{extension}")).env("PATH", path).output().unwrap();
        assert!(output.status.code() == Some(1) && !here.path(&format!("a.{extension}")).exists(), "{output:?}");
        let made = here.json(&format!("{DIVE} --resume -o a.{extension}"))["frames_made"].clone();
        assert_eq!(made, if input == "concat" { 0 } else { 480 });
    }
}

#[test]
fn damaged_frames_are_made_again() {
    let here = Folder::new();
    let dive = format!("{DIVE} --duration 1 --fps 30 -o %d.png");
    let frames = || (0..30).map(|frame| here.read(&format!("{frame}.png"))).collect::<Vec<_>>();
    let damage_some = || {
        for (frame, how) in [(0, Damage::Cut), (15, Damage::Zeros), (19, Damage::OneBit)] {
            damage(&here, &format!("{frame}.png"), how);
        }
    };
    here.ok(&format!("{dive} --frames ..20"));
    damage_some();
    assert_eq!(here.json(&format!("{dive} --resume --no-clobber"))["frames_made"], 13);
    let resumed = frames();
    // A finished video has no checksums left.
    damage_some();
    assert_eq!(here.json(&format!("{dive} --resume"))["frames_made"], 3);
    assert!(frames() == resumed);
    here.ok(&dive);
    assert!(frames() == resumed && here.list("").len() == 30);
}

/// Each fixture is the first part of a video, as a release left it. `video-state-1.y4m` is the whole of that video
/// from the first release, whose `auto` colours were not today's.
#[test]
fn a_video_of_every_state_version_goes_on_in_its_own_look() {
    let dive = "zoom --center -0.16,1.035 --zoom 60 --size 16x10 --duration 2.5 -o a.y4m";
    let first_release = fs::read(format!("{FIXTURES}/video-state-1.y4m")).unwrap();
    let start = |version: u32| {
        let here = Folder::new();
        copy_folder(&format!("{FIXTURES}/video-state-{version}"), &here, "a.y4m.parts");
        here
    };
    for version in 1..=6 {
        let kept = start(version);
        assert_eq!(kept.json(&format!("{dive} --resume"))["frames_made"], 30);
        // With its part damaged, every frame is made again, and must look as the fixture's do.
        let remade = start(version);
        damage(&remade, "a.y4m.parts/part-000000.y4m", Damage::Cut);
        assert_eq!(remade.json(&format!("{dive} --resume"))["frames_made"], 150);
        assert!(psnr(&kept.read("a.y4m"), &remade.read("a.y4m")) > 50.0, "version {version}");
        assert!(version > 1 || psnr(&kept.read("a.y4m"), &first_release) > 50.0);
    }
}

/// The fixture is the first part of a dive that a release began with the skew of its end.
#[test]
fn a_skewed_dive_of_the_fourth_state_version_keeps_its_skew() {
    let dive = "zoom --center -0.16,1.035 --zoom 60 --stretch 3 --skew 2 --size 16x10 --duration 2.5 -o a.y4m";
    let [kept, remade] = [(); 2].map(|()| Folder::new());
    for here in [&kept, &remade] {
        copy_folder(&format!("{FIXTURES}/video-state-4-skewed"), here, "a.y4m.parts");
    }
    damage(&remade, "a.y4m.parts/part-000000.y4m", Damage::Cut);
    assert_eq!(kept.json(&format!("{dive} --resume"))["frames_made"], 30);
    assert_eq!(remade.json(&format!("{dive} --resume"))["frames_made"], 150);
    assert!(psnr(&kept.read("a.y4m"), &remade.read("a.y4m")) > 50.0);
}
