//! Behaviour in a script: errors, exit codes, and files that appear whole or not at all.

use std::io::Read;

use crate::support::*;

#[test]
fn bad_input_gets_one_line_and_leaves_the_file() {
    let here = Folder::new();
    here.write("a.png", "precious");
    here.write("huge.toml", vec![b' '; (16 << 20) + 1]);
    for (flags, words) in [
        ("--center nan,0", "'nan'"),
        ("--zoom 0", "--zoom"),
        ("--zoom 1e1000001", "1e1000000"),
        ("--size 0x10", "'0'"),
        ("--size 1000001x1", "1000000"),
        ("--width -5", "'-5'"),
        ("--iter 1.1e15", "1e15"),
        ("--aa 17", "16"),
        ("--bounds 1,1,0,2", "encloses nothing"),
        ("--zoom 2 --span 2", "--zoom and --span"),
        ("--bounds 0,1,0,1 --center 0,0", "--center and --bounds"),
        ("--size 10x10 --width 5", "--size and --width"),
        ("--palette embr", "'ember'"),
        ("--coloring smoth", "'smooth'"),
        ("--planar", "raw"),
        ("--threads 0", "--threads"),
        ("--no-clobber", "exists"),
        ("-o a.pgn", "'png'"),
        ("-o nowhere/a.png", "no folder nowhere"),
        ("-o a.webp --size 20000x10", "16383"),
        ("-o a.kfr --julia 0,0", "Julia"),
        ("huge.toml", "16 MiB"),
        ("absent.png", "absent.png"),
    ] {
        let output = here.run(&format!("render -o a.png {flags}"));
        let message = stderr(&output);
        assert!(
            output.status.code() == Some(2) && message.contains(words) && message.lines().count() == 1,
            "{flags}: {output:?}"
        );
        assert!(output.stdout.is_empty());
    }
    assert_eq!((here.read("a.png"), here.list("")), (b"precious".into(), vec!["a.png".into(), "huge.toml".into()]));
}

#[test]
fn it_is_silent_unless_asked_or_worried() {
    let here = Folder::new();
    for (flags, words) in [
        ("", ""),
        ("--center 0,1 --zoom 1e50", ""),
        ("--center 0,0 --zoom 100 --quiet", ""),
        ("--progress", "rendering: 100%"),
        ("--center 0,0 --zoom 100", "whole picture is inside"),
        ("--center -0.75,0.1 --zoom 1e50", "give --center more digits"),
        ("--center -1.754877,0 --zoom 1e30", "inside the set; move"),
        ("--center -0.7436438,0.1318259 --zoom 1e30", "give --center more digits"),
        // These centres are exact, or nowhere near the set.
        ("--julia -0.8,0.156 --zoom 1e6", ""),
        ("--center 0.61,0.93 --zoom 1e9", ""),
        ("--center -1,0 --zoom 1e9", "inside the set; move"),
        ("--center 0.25,0 --zoom 1e9 --size 1x1", "inside the set; move"),
        ("--center 0.26,0 --zoom 1e3 --iter 5", "at 5 iterations; raise --iter"),
        ("--aa 4 -o a.npy", "--aa had no effect"),
        ("--palette ink --relief -o a.npy", "--palette, --relief had no effect"),
        ("--palette ink --relief -o a.kfr", "warning: --relief had no effect"),
        ("--palette ink --aa 4 -o a.toml", ""),
    ] {
        let output = here.run(&format!("render --size 64 {flags}"));
        assert!(output.status.success() && output.stdout.is_empty());
        assert!(stderr(&output).contains(words) && words.is_empty() == output.stderr.is_empty(), "{flags}: {output:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    for command in [
        "render --size 8k --format ppm -o -",
        "zoom --center 0,1 --zoom 1e6 --size 320x180 -o -",
        "orbit 0,0 --iter 1e9",
    ] {
        let mut child = Folder::new().spawn(command);
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_stops_every_stage_and_leaves_the_file() {
    use std::io::{BufRead, BufReader};
    let here = Folder::new();
    here.write("a.png", "precious");
    here.write("jobs.csv", "output\na.png\n");
    for (command, name) in [
        ("render --size 100000x100000", "INT"),
        ("render --size 100000x100000 --format exr", "TERM"),
        ("render --center 0.25,0 --zoom 1e3000 --iter 1e12", "INT"),
        ("find --center -1.75,0 --span 0.1 --size 100000x100000", "TERM"),
        ("orbit 0,1 --size 100000x100000", "INT"),
        ("zoom --center 0,1 --zoom 1e99 --format y4m", "TERM"),
        ("batch jobs.csv --size 100000x100000", "INT"),
    ] {
        let output = if command.starts_with("batch") { "" } else { "-o a.png" };
        let mut child = here.spawn(&format!("{command} --progress {output}"));
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        signal(child.id(), name);
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130), "{command}");
        assert_eq!((here.read("a.png"), here.list("").len()), (b"precious".into(), 2));
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_fails_every_command_and_leaves_the_file() {
    let here = Folder::new();
    here.ok("render --size 256 -o field.exr");
    here.write("jobs.csv", "output\na.png\n");
    for (command, file) in [
        ("render", "a.png"),
        ("render", "a.jpg"),
        ("render", "a.exr"),
        ("render --planar", "a.raw"),
        ("recolor field.exr", "a.png"),
        ("find", "a.png"),
        ("orbit 0,1", "a.png"),
        ("melody --from -2,1 --to 1,1 --notes 9000", "a.mid"),
        ("zoom --zoom 9 --size 64", "a.y4m"),
        ("batch jobs.csv #", "a.png"),
    ] {
        here.write(file, "precious");
        let before = here.list("");
        let output =
            here.program("sh -c").arg(format!("ulimit -f 8; exec '{MANDEL}' {command} -o {file}")).output().unwrap();
        assert!(output.status.code() == Some(1) && stderr(&output).contains("too large"), "{command}: {output:?}");
        assert_eq!((here.read(file), here.list("")), (b"precious".into(), before));
    }
}

#[cfg(unix)]
#[test]
fn links_and_fifos_are_written_through_and_permissions_kept() {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    let here = Folder::new();
    let expected = here.ok("render --size 32 -o -");
    here.write("real.png", "old");
    std::fs::set_permissions(here.path("real.png"), std::fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.png", here.path("link.png")).unwrap();
    here.ok("render --size 32 -o link.png");
    assert!(here.path("link.png").is_symlink() && here.read("real.png") == expected);
    assert_eq!(here.path("real.png").metadata().unwrap().permissions().mode() & 0o777, 0o640);

    succeeded(here.program("mkfifo pipe").output().unwrap());
    let child = here.spawn("render --size 32 -o pipe");
    assert!(here.read("pipe") == expected && here.path("pipe").metadata().unwrap().file_type().is_fifo());
    succeeded(child.wait_with_output().unwrap());
}

#[cfg(target_os = "linux")]
#[test]
fn memory_is_bounded_or_the_work_is_refused() {
    let here = Folder::new();
    let capped = |mib: u32, arguments: &str| {
        here.program("sh -c").arg(format!("ulimit -d {}; exec '{MANDEL}' {arguments}", mib << 10)).output().unwrap()
    };
    succeeded(capped(256, "render --size 16000x12000 --threads 2 -o /dev/null"));
    for arguments in [
        "render --center 0.25,0 --zoom 1e30 --iter 1e15",
        "render --size 20000x20000 -o a.bmp",
        "zoom --size 16k -o a.y4m",
    ] {
        let output = capped(512, &format!("{arguments} --threads 2"));
        assert!(output.status.code() == Some(1) && stderr(&output).contains("memory"), "{arguments}: {output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn threads_leave_room_for_the_work() {
    let here = Folder::new();
    let expected = here.ok("render -o -");
    for limit in ["-v 600000", "-v 200000", "-v 2000000", "-d 150000"] {
        let line = format!("ulimit {limit}; exec '{MANDEL}' render --threads 64 -o -");
        let output = here.program("sh -c").arg(line).output().unwrap();
        assert!(stderr(&output).contains("64 threads cannot be started") && succeeded(output) == expected, "{limit}");
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn what_took_long_is_synced_before_it_has_its_name() {
    let here = Folder::new();
    here.write("jobs.csv", "output\na.png\nb.png\nc.png\n");
    // S for a sync, N for a new name, and R for a removal, with runs joined.
    let events = |arguments: &str| {
        let calls = "fsync,fdatasync,linkat,rename,renameat,renameat2,unlink,unlinkat";
        let traced = here.program(&format!("strace -qq -e trace={calls} '{MANDEL}' {arguments}")).output().unwrap();
        let letter = |line: &str| match line.get(..4)? {
            "fsyn" | "fdat" => Some('S'),
            "link" | "rena" => Some('N'),
            "unli" => Some('R'),
            _ => None,
        };
        let mut letters: Vec<_> = stderr(&traced).lines().filter_map(letter).collect();
        letters.dedup();
        letters.into_iter().collect::<String>()
    };
    assert_eq!(events("batch jobs.csv --size 16"), "N");
    assert_eq!(events("render --size 40000x20000 --threads 1 -o poster.png"), "SNS");
    assert!(events("render --size 64 --resume -o kept.png").ends_with("SNSR"));
    assert!(events("zoom --zoom 9 --size 32 -o a.y4m").ends_with("SNSNSR"));
    assert!(events("zoom --zoom 9 --size 32 -o %d.png").ends_with("NSR"));
}

#[test]
fn threads_that_cannot_start_are_done_without() {
    let here = Folder::new();
    let output = here
        .program("mandel render --size 99 --threads 4 -o -")
        .env("RUST_MIN_STACK", (1u64 << 60).to_string())
        .output()
        .unwrap();
    assert!(
        stderr(&output).contains("threads cannot be started") && succeeded(output) == here.ok("render --size 99 -o -")
    );
}
