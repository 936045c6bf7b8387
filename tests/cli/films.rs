//! The pace, the colours, the counter and the sound of a film.

use crate::support::*;

const DIVE: &str = "zoom --center -0.16,1.035 --from-zoom 1 --zoom 64 --size 96x54";

/// The doublings from each numbered frame to the next.
fn speeds(here: &Folder) -> Vec<f64> {
    let zoom = |name: &String| here.scene_of(name)["zoom"].as_str().unwrap().parse::<f64>().unwrap().log2();
    let depths: Vec<_> = here.list("").iter().map(zoom).collect();
    depths.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn easing_starts_and_ends_at_rest_and_has_no_jerk() {
    let here = Folder::new();
    here.ok(&format!("{DIVE} --duration 4 --fps 20 --ease 1 --hold 0.5 -o %03d.png"));
    let speeds = speeds(&here);
    assert_eq!(speeds.len() + 1, 80 + 10);
    assert!((speeds.iter().sum::<f64>() - 6.0).abs() < 1e-9);
    let cruise = speeds[40];
    assert!(speeds[20..59].iter().all(|speed| (speed / cruise - 1.0).abs() < 1e-6), "{speeds:?}");
    assert!(speeds[0] < 0.01 * cruise && speeds[78] < 0.01 * cruise && speeds[79..] == [0.0; 10], "{speeds:?}");
    // An acceleration that was cut off would change by 1/20 of the cruising speed at once.
    let jerk = |three: &[f64]| (three[0] - 2.0 * three[1] + three[2]).abs();
    assert!(speeds.windows(3).all(|three| jerk(three) < 0.016 * cruise), "{speeds:?}");
    here.fails(&format!("{DIVE} --duration 4 --ease 5 -o a.y4m"), 2, "at most 2");
}

#[test]
fn a_reversed_film_has_the_same_frames_and_holds_its_own_last() {
    let here = Folder::new();
    let dive = format!("{DIVE} --duration 2 --fps 20 --ease 0.5 --spin 30");
    let mut forward = here.lumas(&dive);
    let backward = here.lumas(&format!("{dive} --reverse --hold 0.1"));
    forward.reverse();
    assert!(backward[..40] == forward && backward[40..] == [forward[39].clone(), forward[39].clone()]);
}

#[test]
fn a_flow_without_a_zoom_is_a_loop_that_iterates_once() {
    let here = Folder::new();
    let view = "--center -0.16,1.035 --zoom 60 --size 160x90 --cycle 90";
    let report = here.json(&format!("zoom {view} --from-zoom 60 --flow 0.5 --fps 10 -o %d.png"));
    assert!(report["frames"] == 20 && report["samples"].as_u64().unwrap() < 5 * 160 * 90, "{report}");
    for frame in [0, 5, 19] {
        let still = here.rgb(&format!("{view} --aa 4 --offset {}", f64::from(frame) / 20.0));
        assert!(psnr(&here.png(&format!("{frame}.png")).bytes, &still) > 28.0, "frame {frame}");
    }
    let held = here.lumas(&format!("{DIVE} --duration 1 --fps 10 --hold 1 --flow 0.2"));
    assert!(changes(&held)[10..].iter().all(|&change| change > 1.0));
}

#[test]
fn the_counter_stands_out_of_any_colours_and_stays_in_its_corner() {
    let here = Folder::new();
    for (palette, width, height) in [("white,white", 160, 90), ("black,black", 640, 360), ("gray,gray", 90, 160)] {
        let dive = format!("zoom --center 1,1 --from-zoom 99 --zoom 1e120 --palette {palette} --size {width}x{height}");
        let plain = here.lumas(&format!("{dive} --duration 0.05"));
        let counted = here.lumas(&format!("{dive} --duration 0.05 --counter"));
        assert!(counted[0] != counted[1] && counted[1] != counted[2]);
        let touched: Vec<_> = (0..width * height).filter(|&pixel| plain[2][pixel] != counted[2][pixel]).collect();
        assert!(touched.iter().all(|pixel| pixel / width > height * 3 / 4), "{palette}");
        let range = counted[2].iter().max().unwrap() - counted[2].iter().min().unwrap();
        assert!(range > 120, "{palette}: {range}");
    }
}

#[test]
fn a_draft_has_the_colours_of_the_film() {
    let here = Folder::new();
    for look in ["", "--coloring histogram", "--coloring stripes"] {
        let dive = format!("zoom {DEEP} {look} --duration 1");
        here.ok(&format!("{dive} --fps 5 --size 64x36 -o draft/%d.png"));
        for (draft, film) in [(1, 50), (2, 100), (3, 150)] {
            here.ok(&format!("{dive} --fps 201 --size 128x72 --frames {film}..={film} -o film/%d.png"));
            let counts_of = |name: String| here.rgb(&format!("{name} --size 64x36"));
            let likeness = psnr(&counts_of(format!("draft/{draft}.png")), &counts_of(format!("film/{film}.png")));
            assert!(likeness > 45.0, "{look}, frame {draft}: {likeness}");
        }
    }
}

#[test]
fn a_numbered_frame_reopens_as_it_looks() {
    let here = Folder::new();
    for look in ["", "--coloring histogram", "--coloring stripes --relief --spin 50", "--coloring distance --flow 0.3"]
    {
        here.ok(&format!("zoom --center 0,1 --zoom 1e20 --size 160x90 {look} --duration 1 --fps 12 -o %d.png"));
        for frame in [0, 1, 5, 10, 11] {
            let name = format!("{frame}.png");
            let likeness = psnr(&here.png(&name).bytes, &here.rgb(&format!("{name} --aa 4")));
            // Where filaments are finer than a pixel, the two filters differ.
            assert!(likeness > if frame < 5 { 25.0 } else { 30.0 }, "{look}, frame {frame}: {likeness}");
        }
    }
}

#[test]
fn sound_and_quality_are_refused_where_they_have_no_place() {
    let here = Folder::new();
    here.write("a.wav", "");
    for (flags, words) in [
        ("--audio a.wav -o a.gif", "--audio"),
        ("--audio a.wav -o %d.png", "--audio"),
        ("--quality 50 -o a.y4m", "--quality"),
        ("--quality 0 -o a.mp4", "--quality"),
    ] {
        here.fails(&format!("{DIVE} {flags}"), 2, words);
    }
    assert_eq!(here.list(""), ["a.wav"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_sound_track_of_any_name_is_cut_to_the_film_and_fades_out() {
    let here = Folder::new();
    let tool = |line: &str| succeeded(here.program(line).output().unwrap());
    tool("ffmpeg -v error -f lavfi -i sine=frequency=440:duration=20 tone.wav");
    for (name, output) in [("-i.wav", "a.mp4"), ("concat:a|b.wav", "a.webm"), ("pipe:0", "b.mp4")] {
        here.write(name, here.read("tone.wav"));
        here.ok(&format!("{DIVE} --duration 4 --hold 1 --fps 30 --audio '{name}' -o {output}"));
        let sound = tool(&format!("ffmpeg -v error -i {output} -ac 1 -ar 8000 -f s8 -"));
        let loudness =
            |from: usize| sound[from..from + 200].iter().map(|&byte| (byte as i8).unsigned_abs()).max().unwrap();
        assert!(sound.len().abs_diff(5 * 8000) < 400, "{name}: {}", sound.len());
        assert!(loudness(8000) > 10 && loudness(39_500) < 3, "{name}");
    }
    here.write("words.mp3", "not a sound");
    for name in ["words.mp3", "absent.mp3", "."] {
        here.fails(&format!("{DIVE} --audio {name} -o c.mp4"), 2, "--audio");
    }
    assert!(here.list("").iter().all(|name| !name.contains("c.mp4")));
}

#[test]
#[ignore = "needs ffmpeg"]
fn only_the_sound_of_a_file_gets_into_the_film_and_from_its_first_frame() {
    let here = Folder::new();
    let tool = |line: &str| succeeded(here.program(line).output().unwrap());
    let tone = "-f lavfi -i sine=frequency=440:duration=9";
    let chapter = |start: u32| format!("[CHAPTER]\nTIMEBASE=1/1\nSTART={start}\nEND={}\ntitle=Part\n", start + 2);
    here.write("chapters.txt", format!(";FFMETADATA1\n{}{}", chapter(0), chapter(2)));
    tool(&format!("ffmpeg -v error {tone} -i chapters.txt -map_chapters 1 chapters.m4a"));
    tool(&format!("ffmpeg -v error -f lavfi -i color=size=16x16:duration=12 -itsoffset 3 {tone} -c:a flac late.mkv"));
    // Its rate and its timestamps start anew after a second.
    let halves =
        ["-t 1 -ar 44100", "-ar 22050"].map(|options| tool(&format!("ffmpeg -v error {tone} {options} -f adts -")));
    here.write("joined.aac", halves.concat());
    for name in ["chapters.m4a", "late.mkv", "joined.aac"] {
        for output in ["a.mp4", "a.webm"] {
            here.ok(&format!("{DIVE} --duration 4 --fps 10 --audio {name} -o {output}"));
            let sound =
                tool(&format!("ffmpeg -v error -i {output} -af aresample=async=1:first_pts=0 -ac 1 -ar 8000 -f s8 -"));
            let is_loud = |part: &[u8]| part.iter().any(|&byte| (byte as i8).unsigned_abs() > 8);
            assert!(
                sound.len().abs_diff(4 * 8000) < 400 && sound[..24_000].chunks(1600).all(is_loud),
                "{name}, {output}"
            );
            let facts =
                tool(&format!("ffprobe -v error -of csv=p=0 -show_entries stream=codec_type:chapter=id {output}"));
            assert_eq!(facts, b"video\naudio\n", "{name}, {output}");
        }
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn a_join_that_would_fail_does_so_before_the_first_frame() {
    let here = Folder::new();
    let path = std::env::var("PATH").unwrap();
    here.write(
        "script",
        format!(
            "#!/bin/sh\ncase \"$*\" in *concat*) echo no join >&2; exit 1; esac\nPATH='{path}' exec ffmpeg \"$@\"\n"
        ),
    );
    succeeded(here.program("install script ffmpeg").output().unwrap());
    let mut command = here.program(&format!("mandel {DIVE} --progress -o a.mp4"));
    let output = command.env("PATH", here.path("")).output().unwrap();
    assert!(stderr(&output).starts_with("error: ffmpeg failed") && stderr(&output).contains("no join"), "{output:?}");
    assert_eq!(here.list(""), ["ffmpeg", "script"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_higher_quality_takes_more_bytes() {
    let here = Folder::new();
    for name in ["a.mp4", "a.webm"] {
        let bytes = [20, 60, 100].map(|quality| {
            here.ok(&format!("{DIVE} --duration 1 --quality {quality} -o {name}"));
            here.read(name).len()
        });
        assert!(bytes[0] < bytes[1] && bytes[1] < bytes[2], "{name}: {bytes:?}");
    }
}
