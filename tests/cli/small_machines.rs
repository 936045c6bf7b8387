//! One core, little memory, and file systems that cannot do everything.

use crate::support::*;

/// Each kind of work. Those that read a file find it in [`furnished`].
const COMMANDS: [&str; 13] = [
    "render --size 300x200 --aa 2 -o a.png",
    "render --center 0,1 --zoom 1e300 --size 300x200 --resume -o a.exr",
    "render --size 64 --show",
    "zoom --center 0,1 --zoom 1e20 --size 64x36 --duration 1 -o a.gif",
    "zoom --center 0,1 --zoom 1e20 --size 64x36 --duration 0.2 -o frames/%d.png",
    "animate field.exr deep.toml --duration 1 -o a.y4m",
    "batch jobs.csv",
    "recolor field.exr --palette ink -o a.png",
    "find --center -1.75,0 --span 0.1 --size 64 -o a.png",
    "orbit -0.12,0.75 --size 64 -o a.png",
    "melody --from -2,0.1 --to 1,0.1 -o a.mid",
    "info deep.toml",
    "render field.exr -o a.kfr",
];

fn furnished() -> Folder {
    let here = Folder::new();
    here.ok("render --size 64x36 -o field.exr");
    here.ok("render --center 0,1 --zoom 1e20 -o deep.toml");
    here.write("jobs.csv", "output,size\n1.png,32\n2.png,32\n3.png,1200\n");
    here
}

#[test]
fn every_command_works_on_one_thread() {
    let here = furnished();
    for command in COMMANDS {
        succeeded(here.program(&format!("mandel {command}")).env("RAYON_NUM_THREADS", "1").output().unwrap());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn work_that_outgrows_the_memory_is_refused_and_never_aborts() {
    let here = Folder::new();
    for arguments in [
        "render --power 64 --julia 0.9,0.9 --zoom 1e1000000 --size 16",
        "render --formula 'tricorn; celtic' --power 9 --julia 0.9,0.3 --zoom 1e1000000 --size 16",
        "render --julia 0,1 --zoom 1e1000000 --size 16",
        "orbit --power 64 --julia 0.9,0.9 --zoom 1e1000000 --size 16 --pixel 3,3",
        "render --size 6000x6000 -o a.bmp",
        "zoom --zoom 9 --size 1080p -o a.y4m",
        "zoom --zoom 9 --size 1100x620 -o a.gif",
    ] {
        let line = format!("ulimit -v 100000; exec '{MANDEL}' {arguments} --threads 1");
        let output = here.program("sh -c").arg(line).output().unwrap();
        let is_refused = output.status.code() == Some(1) && stderr(&output).contains("MiB of memory");
        assert!(is_refused && stderr(&output).lines().count() == 1, "{arguments}: {output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_jpeg_that_would_outgrow_the_memory_streams() {
    let here = Folder::new();
    let line = format!("ulimit -v 100000; exec '{MANDEL}' render --size 6000x6000 -o a.jpg --threads 1");
    succeeded(here.program("sh -c").arg(line).output().unwrap());
    assert_eq!(image::image_dimensions(here.path("a.jpg")).unwrap(), (6000, 6000));
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn a_file_system_that_cannot_sync_keeps_the_work() {
    let run = |here: &Folder, faults: &str, command: &str| {
        here.program(&format!("strace -f -qq -o /dev/null {faults} '{MANDEL}' {command}")).output().unwrap()
    };
    let commands = [
        ("a.png", "render --size 64 --resume"),
        ("a.y4m", "zoom --zoom 9 --size 32"),
        ("%d.png", "zoom --zoom 9 --size 32"),
    ];
    for error in ["EOPNOTSUPP", "ENOSYS", "EINVAL", "ENOTTY", "EPERM"] {
        for (name, command) in commands {
            let here = Folder::new();
            succeeded(run(
                &here,
                &format!("-e inject=fsync,fdatasync,fallocate,flock:error={error}"),
                &format!("{command} -o {name}"),
            ));
            assert!(here.list("").contains(&name.replace("%d", "0")), "{error}, {name}");
        }
    }
    // A disk that fails is another matter.
    let here = Folder::new();
    let output = run(&here, "-e inject=fsync:error=EIO", "render --size 64 --resume -o b.png");
    assert!(output.status.code() == Some(1) && !here.path("b.png").exists(), "{output:?}");
}
