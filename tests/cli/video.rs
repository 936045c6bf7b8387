//! `mandel zoom`.

use crate::support::*;

const DIVE: &str = "zoom --center 0,1 --zoom 1e16 --size 96x54";

fn frames(here: &Folder, folder: &str) -> Vec<Vec<u8>> {
    here.list(folder).iter().map(|name| here.read(&format!("{folder}/{name}"))).collect()
}

#[test]
fn a_frame_is_the_still_of_its_zoom() {
    let here = Folder::new();
    for (extra, turned) in [("", ""), ("--spin 70 --flip --relief", "--flip --relief")] {
        let look = "--center -0.16,1.035 --size 160x90 --cycle 90 --iter 500";
        here.ok(&format!("zoom {look} --from-zoom 10 --zoom 80 --duration 1 --fps 16 {extra} -o %d.png"));
        for frame in [0, 1, 4, 7, 14, 15] {
            let zoom = 10.0 * 8f64.powf(f64::from(frame) / 15.0);
            let rotate = if extra.is_empty() { 0.0 } else { f64::from(frame - 15) / 15.0 * 70.0 };
            let still = here.rgb(&format!(
                "{look} --zoom {zoom} --rotate {rotate} --aa 4 {}",
                turned.replace("--relief", &format!("--relief={}", 135.0 - rotate))
            ));
            let likeness = psnr(&here.png(&format!("{frame}.png")).bytes, &still);
            assert!(likeness > 26.0, "{extra} frame {frame}: {likeness}");
        }
    }
}

#[test]
fn a_dive_undoes_its_skew_toward_the_whole_set() {
    let here = Folder::new();
    let look = "--center -0.16,1.035 --size 160x90 --cycle 90 --iter 500";
    for zoom in ["60", "1e5"] {
        here.ok(&format!("zoom {look} --zoom {zoom} --stretch 30 --skew 20 --duration 2 --fps 20 -o %d.png"));
        let shape = |frame: u32| ["stretch", "skew"].map(|key| here.scene_of(&format!("{frame}.png"))[key].as_f64());
        assert!(shape(0) == [None, None] && shape(39) == [Some(30.0), Some(20.0)]);
        assert!((1..39).all(|frame| shape(frame) < shape(frame + 1)));
        assert!(psnr(&here.png("0.png").bytes, &here.rgb(&format!("{look} --aa 4"))) > 26.0);
        for name in ["7.png", "20.png", "38.png"] {
            assert!(psnr(&here.png(name).bytes, &here.rgb(&format!("{name} --aa 4"))) > 26.0, "{zoom}, {name}");
        }
    }
}

#[test]
fn a_film_warns_of_a_scene_that_shows_nothing() {
    let here = Folder::new();
    here.ok("render --center 0,1 --zoom 99 -o edge.toml");
    here.ok("render --center -1,0 --zoom 99 -o inside.toml");
    for (command, said) in [
        ("zoom edge.toml", ""),
        ("zoom inside.toml", "warning: where the dive ends, the whole picture is inside the set; move"),
        ("zoom inside.toml --reverse", "warning: where the dive ends, the whole picture is inside"),
        ("zoom --center -0.7436438,0.1318259 --zoom 1e30", "give --center more digits"),
        ("animate edge.toml inside.toml edge.toml", "warning: in scene 2, the whole picture is inside"),
    ] {
        let output = here.run(&format!("{command} --size 32x18 --duration 2 --fps 5 -o a.y4m"));
        assert!(
            stderr(&output).contains(said) && stderr(&output).lines().count() == usize::from(!said.is_empty()),
            "{output:?}"
        );
        succeeded(output);
    }
}

#[test]
fn no_frame_jumps_and_few_samples_are_computed() {
    let here = Folder::new();
    for coloring in ["smooth", "histogram", "distance", "stripes --relief"] {
        // From f64 into perturbation, at 60 frames a doubling.
        let report = here.json(&format!(
            "zoom --center 0,1 --from-zoom 1e9 --zoom 6.4e10 --size 160x90 --duration 6 --coloring {coloring} -o a.y4m"
        ));
        assert!(report["samples"].as_u64().unwrap() < 360 * 160 * 90 / 8);
        let video = here.read("a.y4m");
        let lumas: Vec<_> = video.rchunks_exact(6 + 160 * 90 * 3 / 2).map(|frame| &frame[6..6 + 160 * 90]).collect();
        let changes: Vec<_> = lumas.windows(2).map(|pair| psnr(pair[0], pair[1])).collect();
        assert_eq!(lumas.len(), 360);
        assert!(changes.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 1.5), "{coloring}: {changes:?}");
    }
}

#[test]
fn shards_ranges_and_resuming_give_the_frames_of_one_run() {
    let here = Folder::new();
    let dive = format!("{DIVE} --duration 3");
    here.ok(&format!("{dive} -o whole/%03d.png"));
    here.ok(&format!("{dive} -o parts/%03d.png --shard 2/3"));
    here.ok(&format!("{dive} -o parts/%03d.png --frames 5..10"));
    here.fails(&format!("{dive} -o parts/%03d.png --resume --palette ink"), 2, "palette");
    assert_eq!(here.json(&format!("{dive} -o parts/%03d.png --resume"))["frames_made"], 180 - 60 - 5);
    assert!(frames(&here, "whole").len() == 180 && frames(&here, "whole") == frames(&here, "parts"));
    assert_eq!(here.json(&format!("{dive} -o parts/%03d.png --resume"))["frames_made"], 0);
    here.fails(&format!("{dive} -o parts/%03d.png --resume --spin 5"), 2, "other settings");
}

/// The state that the first release left of an unfinished video, which every later one must take up.
#[test]
fn a_version_1_state_is_resumed() {
    let here = Folder::new();
    here.write("scene.toml", include_str!("../fixtures/version-1.toml"));
    here.write(".N.png.resume", include_str!("../fixtures/version-1.resume"));
    here.write("0.png", "done");
    assert_eq!(
        here.json("zoom scene.toml --from-zoom 1 --spin 10 --duration 0.1 --resume -o %d.png")["frames_made"],
        5
    );
}

/// Kills a run once it has a part, resumes it, and compares the file with that of an unbroken run.
fn resume_after_kill(here: &Folder, extension: &str) {
    let dive = format!("{DIVE} --duration 12");
    here.ok(&format!("{dive} -o whole.{extension}"));
    let mut child = here.spawn(&format!("{dive} --threads 1 -o broken.{extension}"));
    wait_until(|| here.path(&format!("broken.{extension}.parts/part-000000.{extension}")).exists());
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(!here.path(&format!("broken.{extension}")).exists());
    here.fails(&format!("{dive} --fps 30 --resume -o broken.{extension}"), 2, "fps");
    assert!(here.json(&format!("{dive} --resume -o broken.{extension}"))["frames_made"].as_u64().unwrap() <= 600);
    assert!(here.read(&format!("whole.{extension}")) == here.read(&format!("broken.{extension}")));
    assert_eq!(here.list("").len(), 2);
}

#[test]
fn a_killed_video_resumes() {
    resume_after_kill(&Folder::new(), "y4m");
}

#[test]
fn a_gif_has_every_frame_and_the_right_length() {
    let bytes = Folder::new().ok(&format!("{DIVE} --duration 5 --fps 30 --format gif -o -"));
    let delays: Vec<_> = gif::Decoder::new(&bytes[..]).unwrap().into_iter().map(|frame| frame.unwrap().delay).collect();
    assert_eq!((delays.len(), delays.iter().sum::<u16>()), (150, 500));
}

#[cfg(unix)]
#[test]
fn trouble_with_ffmpeg_is_reported_and_leaves_nothing() {
    let here = Folder::new();
    here.fails("zoom --size 97x54 -o a.mp4", 2, "even");
    here.fails("zoom --size 16386x16 -o a.webm", 2, "at most 16384");
    let run = || here.program(&format!("mandel {DIVE} -o a.mp4")).env("PATH", here.path("")).output().unwrap();
    assert!(stderr(&run()).contains("ffmpeg is not on the PATH"));
    let make =
        r#"printf '#!/bin/sh\n[ "$2" = -encoders ] && exit\necho out of tape >&2\nexit 3\n' > ffmpeg; chmod +x ffmpeg"#;
    succeeded(here.program("sh -c").arg(make).output().unwrap());
    let output = run();
    assert!(output.status.code() == Some(1) && stderr(&output).contains("out of tape"), "{output:?}");
    assert_eq!(here.list(""), ["ffmpeg"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_videos_resume_and_have_the_colours_of_the_frames() {
    resume_after_kill(&Folder::new(), "mp4");
    let here = Folder::new();
    let dive = "zoom --center -0.5,0 --from-zoom 0.3 --zoom 0.6 --size 160x90 --palette prism --duration 5";
    here.ok(&format!("{dive} --frames 299.. -o last-%d.png"));
    for name in ["-a:b'c.mp4", "pipe:1.webm"] {
        here.ok(&format!("{dive} -o \"{name}\""));
        let tool = |line: String| succeeded(here.program(&line).output().unwrap());
        let facts = tool(format!(
            "ffprobe -v error -count_frames -of csv -show_entries stream=color_space,color_primaries,color_transfer,r_frame_rate,nb_read_frames \"./{name}\""
        ));
        assert_eq!(String::from_utf8(facts).unwrap().trim(), "stream,bt709,bt709,bt709,60/1,300");
        let rgb = tool(format!(
            "ffmpeg -v error -i \"./{name}\" -f rawvideo -pix_fmt rgb24 -sws_flags accurate_rnd+full_chroma_int -"
        ));
        assert!(psnr(&rgb[rgb.len() - 160 * 90 * 3..], &here.png("last-299.png").bytes) > 31.0, "{name}");
    }
}

#[test]
fn a_percent_sign_in_a_videos_name_is_no_pattern() {
    let here = Folder::new();
    here.ok(&format!("{DIVE} --duration 0.1 -o my%20dive.y4m"));
    assert_eq!(here.list(""), ["my%20dive.y4m"]);
}

/// With one sample for each pixel of a keyframe and a sharp filter, these are 19.2 and 10.6 levels.
#[test]
fn dense_areas_stay_close_to_a_still_with_many_samples() {
    let here = Folder::new();
    for (center, zooms, most_levels) in [
        ("-0.743643887,0.131825904", "--from-zoom 250 --zoom 1e3", 13.0),
        ("-1.759817130804847813610,-0.012593310799749865383", "--from-zoom 2.5e13 --zoom 1e14", 6.5),
    ] {
        here.ok(&format!("zoom --center {center} {zooms} --size 320x180 --fps 1 --duration 9 --frames 4.. -o %d.png"));
        let frames: Vec<_> = (4..9).flat_map(|frame| here.png(&format!("{frame}.png")).bytes).collect();
        let stills: Vec<_> = (4..9).flat_map(|frame| here.rgb(&format!("{frame}.png --aa 8"))).collect();
        let levels = 255.0 / 10f64.powf(psnr(&frames, &stills) / 20.0);
        assert!(levels < most_levels, "{center}: {levels}");
    }
}
