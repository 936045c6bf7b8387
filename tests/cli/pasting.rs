//! Values and locations as they are pasted, and slips in a command.

use std::io::Write;
use std::process::Stdio;

use crate::support::*;

const CLEAN: &str = "--center -0.743643887,0.131825904 --zoom 1e6 --iter 50000";

fn scene(here: &Folder, flags: &str) -> String {
    here.text(&format!("render {flags} --size 32x18 --format toml -o -"))
}

#[test]
fn flags_take_pasted_values_with_quotes_or_without() {
    let here = Folder::new();
    for flags in [
        "--center -0.743 643 887, 0.131 825 904 --zoom 10^6 --iter 50,000",
        "--center '-0.7436\n43887\n0.131825904' --zoom 1×10^6 --iter 50 000",
        "--center -0.743643887 0.131825904 --zoom 1,000,000 --iter 50k",
        "--center Re: -0.743643887 Im: 0.131825904 --radius 2e-6 --iter=5×10⁴",
        "--center c = -0.743643887 + 0.131825904i --zoom=1 x 10^6 --iter 5e4",
    ] {
        assert_eq!(scene(&here, flags), scene(&here, CLEAN), "{flags}");
    }
    assert_eq!(
        scene(&here, "--julia -0.8 - 0.2i --bounds -2 2 -1 1"),
        scene(&here, "--julia -0.8,-0.2 --bounds -2,2,-1,1")
    );
    here.fails("render --zoom 1,5", 2, "--zoom: '1,5' could be 1.5 or 15");
    here.fails("render --zoom 2 --radius 1", 2, "cannot be used together");
}

#[test]
fn a_file_or_a_point_after_a_value_stays_what_it_was() {
    let here = Folder::new();
    here.write("12", "zoom = 7");
    assert!(scene(&here, "--center 0,1 12").contains("zoom = \"7\""));
    assert!(here.text("orbit --iter 5 1,-1").contains("escapes at n = 2"));
}

#[test]
fn scene_files_and_tables_take_them_too() {
    let here = Folder::new();
    here.write(
        "a.toml",
        "center = \"\"\"Re: -0.743 643\n887 Im: 0.131825904\"\"\"\nzoom = 10^6\niter = '50,000'\noutline = 'default'",
    );
    assert_eq!(scene(&here, "a.toml"), scene(&here, CLEAN));
    here.write(
        "jobs.csv",
        "output,center,re,im,zoom,radius,iter\n\
         1.toml,c = −0.743 643 887 + 0.131 825 904i,,,\"1,000,000\",,\"50,000\"\n\
         2.toml,,-0.743 643 887,0.131 825 904,,2×10^-6,50 000\n",
    );
    here.ok("batch jobs.csv --size 32x18");
    assert!(["1.toml", "2.toml"].iter().all(|name| here.read(name) == scene(&here, CLEAN).as_bytes()));
}

#[test]
fn a_whole_location_comes_from_a_file_or_standard_input() {
    let here = Folder::new();
    let post = "My find!\r\nRe: -0.743 643 887\r\nIm: 0.131 825 904\r\nZoom: 10^6\r\nIterations: 50,000\r\n";
    here.write("post.txt", post);
    assert_eq!(scene(&here, "post.txt"), scene(&here, CLEAN));
    for input in [post.into(), here.ok(&format!("render {CLEAN} --size 32x18 -o -"))] {
        let mut command = here.program("mandel render - --size 32x18 --format toml -o -");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&input).unwrap();
        assert_eq!(child.wait_with_output().unwrap().stdout, scene(&here, CLEAN).as_bytes());
    }
    here.fails("info -", 2, "standard input: is not a location");
}

#[test]
fn a_slip_is_called_by_its_name() {
    let here = Folder::new();
    here.write("old.kfr", "");
    for (typed, said) in [
        ("render --center --zoom 3", "--center has no value"),
        ("zoom --duration -o a.y4m", "--duration has no value"),
        ("render --palette --size=64", "--palette has no value"),
        ("render --size 800 600", "--size 800x600"),
        ("render --size 800 x 600", "--size 800x600"),
        ("render --size 800,600", "800x600"),
        ("render --xmin -2", "--bounds"),
        ("render --max-iter=100", "--iter"),
        ("render -x 0.3", "--center"),
        ("render --cmap hot", "--palette"),
        ("-o x.png", "mandel render -o x.png"),
        ("--size 64 zoom", "mandel zoom --size 64"),
        ("old.kfr", "mandel render old.kfr"),
    ] {
        here.fails(typed, 2, said);
    }
}

#[test]
fn a_fraction_or_a_power_in_a_flag_is_one_number() {
    let here = Folder::new();
    assert_eq!(scene(&here, "--julia 1/4"), scene(&here, "--julia 0.25,0"));
    assert_eq!(scene(&here, "--julia -3/4 + 1/8i"), scene(&here, "--julia -0.75,0.125"));
    assert_eq!(scene(&here, "--center 0,1 --zoom 1e110.5"), scene(&here, "--center 0,1 --zoom 10^110.5"));
}

#[test]
fn free_text_is_said_back_with_what_was_not_used() {
    let here = Folder::new();
    here.write(
        "post.txt",
        "Music: Celtic Dreams\nx: -0.7436\ny: 0.1318\n5000 iterations\nzoom 300\nFile size: 2.5 GB\n",
    );
    let said =
        "read as: formula mandelbrot, centre -0.7436,0.1318, zoom 300, limit 5000\nnot used: File size: 2.5 GB\n";
    assert_eq!(stderr(&here.run("render post.txt --size 32")), said);
    assert_eq!(stderr(&here.run("render post.txt --size 32 --quiet")), "");
}

#[test]
fn only_what_is_near_is_suggested() {
    let here = Folder::new();
    for flags in ["--palette kaleidoscope", "--coloring psychedelic", "--formula koch", "-o a.docx"] {
        let output = here.run(&format!("render {flags}"));
        assert!(output.status.code() == Some(2) && !stderr(&output).contains("did you mean"), "{flags}: {output:?}");
    }
}
