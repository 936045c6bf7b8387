//! Codecs, containers and the length of a film.

use crate::support::*;

const DIVE: &str = "zoom --center -0.5,0 --from-zoom 0.3 --zoom 0.6 --size 96x64 --palette prism";

fn tool(here: &Folder, line: &str) -> Vec<u8> {
    succeeded(here.program(line).output().unwrap())
}

/// What ffprobe says of these `entries` of the video stream.
fn facts(here: &Folder, name: &str, entries: &str) -> String {
    let line =
        format!("ffprobe -v error -select_streams v -count_frames -of csv=p=0 -show_entries stream={entries} {name}");
    String::from_utf8(tool(here, &line)).unwrap().trim().into()
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_codec_fills_each_of_its_containers_in_its_best_bits() {
    let here = Folder::new();
    // Two parts.
    let dive = format!("{DIVE} --duration 2.1");
    here.ok(&format!("{dive} --frames 125.. -o last-%d.png"));
    for (flags, containers, expected) in [
        ("--codec h264", "mp4 mov mkv", "h264,yuv420p"),
        ("--codec h264 --bits 10", "mp4", "h264,yuv420p10le"),
        ("--codec h265", "mp4 mov mkv", "hevc,yuv420p10le"),
        ("--codec h265 --bits 8", "mkv", "hevc,yuv420p"),
        ("--codec av1", "mp4 webm mkv", "av1,yuv420p10le"),
        ("--codec vp9", "mp4 webm mkv", "vp9,yuv420p10le"),
        ("--codec prores", "mov mkv", "prores,yuv422p10le"),
        ("", "mov mkv", "h264,yuv420p"),
    ] {
        for name in containers.split(' ').map(|container| format!("a.{container}")) {
            here.ok(&format!("{dive} {flags} -o {name}"));
            let found = facts(&here, &name, "codec_name,pix_fmt,color_space,nb_read_frames");
            assert_eq!(found, format!("{expected},bt709,126"), "{flags} in {name}");
            let scaling = "-pix_fmt rgb24 -sws_flags accurate_rnd+full_chroma_int";
            let rgb = tool(&here, &format!("ffmpeg -v error -i {name} -f rawvideo {scaling} -"));
            let last = here.png("last-125.png").bytes;
            assert_eq!(rgb.len(), 126 * last.len(), "{flags} in {name}");
            let likeness = psnr(&rgb[125 * last.len()..], &last);
            assert!(likeness > 29.0, "{flags} in {name}: {likeness}");
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn av1_takes_a_small_odd_size_and_every_codec_makes_a_draft() {
    let here = Folder::new();
    here.ok("zoom --zoom 9 --size 33x19 --duration 0.2 --codec av1 -o a.webm");
    assert_eq!(facts(&here, "a.webm", "width,height"), "33,19");
    for codec in ["h264", "h265", "av1", "vp9", "prores"] {
        here.ok(&format!("{DIVE} --duration 0.2 --codec {codec} --quality 30 -o a.mkv"));
        assert_eq!(facts(&here, "a.mkv", "nb_read_frames"), "12", "{codec}");
    }
}

#[test]
fn ten_bits_refine_eight() {
    let here = Folder::new();
    let eight = &here.lumas(&format!("{DIVE} --duration 0.1"))[0];
    let video = here.ok(&format!("{DIVE} --duration 0.1 --bits 10 -o -"));
    let start = video.iter().position(|&byte| byte == b'\n').unwrap() + "\nFRAME\n".len();
    assert!(String::from_utf8_lossy(&video[..start]).contains("C420p10"));
    let ten: Vec<_> =
        video[start..].as_chunks().0[..eight.len()].iter().map(|&bytes| u16::from_le_bytes(bytes)).collect();
    assert!(ten.iter().zip(eight).all(|(&ten, &eight)| ten.abs_diff(4 * u16::from(eight)) <= 5));
    assert!(ten.iter().filter(|&ten| ten % 4 != 0).count() > ten.len() / 2);
}

#[test]
fn what_a_file_cannot_hold_is_refused() {
    let here = Folder::new();
    for (flags, words) in [
        ("--codec prores -o a.mp4", "write .mov or .mkv"),
        ("--codec h264 -o a.webm", "webm cannot hold h264"),
        ("--codec mpeg -o a.mp4", "h265"),
        ("--codec av1 -o a.gif", "--codec is not for a gif"),
        ("--codec av1 -o %d.png", "--codec is not for numbered frames"),
        ("--codec prores --bits 8 -o a.mov", "always has 10"),
        ("--duration audio -o a.y4m", "add --audio"),
        ("--duration 1:75 -o a.y4m", "not a time"),
        ("--fps 30/0 -o a.y4m", "--fps"),
    ] {
        here.fails(&format!("{DIVE} {flags}"), 2, words);
    }
    assert!(here.list("").is_empty());
}

#[cfg(unix)]
#[test]
fn a_missing_encoder_is_named_before_any_work() {
    let here = Folder::new();
    here.write("script", "#!/bin/sh\necho Encoders:\necho ' V....D libx264  H.264'\n");
    tool(&here, "install script ffmpeg");
    let mut command = here.program(&format!("mandel {DIVE} --codec h265 -o a.mp4"));
    let output = command.env("PATH", here.path("")).output().unwrap();
    assert!(output.status.code() == Some(1) && stderr(&output).contains("no libx265 encoder"), "{output:?}");
    assert_eq!(here.list(""), ["ffmpeg", "script"]);
}

#[test]
fn a_length_may_be_in_minutes_and_a_rate_a_fraction() {
    let here = Folder::new();
    for duration in ["90", "1:30", "1.5m"] {
        assert_eq!(
            here.json(&format!("zoom --size 16x10 --zoom 9 --fps 0.5 --duration {duration} -o a.y4m"))["frames"],
            45
        );
    }
    let video = here.ok("zoom --size 16x10 --zoom 9 --fps 30000/1001 --duration 1 -o -");
    assert!(String::from_utf8_lossy(&video[..80]).contains(" F30000:1001 "));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_film_can_last_as_long_as_its_song_and_says_when_it_does_not() {
    let here = Folder::new();
    tool(&here, "ffmpeg -v error -f lavfi -i sine=frequency=440:duration=4.5 song.wav");
    let run = |duration: &str| here.run(&format!("{DIVE} --fps 10 --audio song.wav --duration {duration} -o a.mkv"));
    assert!(stderr(&run("2")).contains("is cut short at 0:02"));
    assert!(!stderr(&run("audio --hold 1")).contains("cut short"));
    assert_eq!(facts(&here, "a.mkv", "nb_read_frames"), "45");
}
