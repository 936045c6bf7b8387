//! `mandel batch`.

use crate::support::*;

#[test]
fn each_row_is_the_picture_that_render_gives() {
    let here = Folder::new();
    here.ok("render --julia 0.3,0.5 --size 50x40 -o old.png");
    here.write("jobs.csv", "\u{feff}My pictures\r\nOutput;RE;im;span;julia;scene;size\r\n;;;;;;\r\na.png;-0,75;0,1;0,5;;;\r\nb.npy;;;;-1+0,2i;;\r\nc.png;;;;;old.png;1200x900\r\n");
    here.ok("batch jobs.csv --size 40x30 --zoom 2 --palette ember");
    for (flags, file) in [
        ("--center -0.75,0.1 --span 0.5 --size 40x30", "a.png"),
        ("--julia -1,0.2 --zoom 2 --size 40x30 --format npy", "b.npy"),
        ("old.png --zoom 2 --size 1200x900", "c.png"),
    ] {
        assert!(here.read(file) == here.ok(&format!("render {flags} --palette ember -o -")), "{file}");
    }
}

#[test]
fn every_row_is_checked_before_the_first_render() {
    let here = Folder::new();
    here.write("jobs.csv", "output,zoom\na.png,1\nb.png,fast\n./a.png,2\nnowhere/c.png,1\n");
    for words in [
        "row 3, column zoom: 'fast'",
        "row 4, column output: ./a.png is also the output of row 2",
        "row 5, column output",
    ] {
        here.fails("batch jobs.csv", 2, words);
    }
    assert_eq!(here.list(""), ["jobs.csv"]);
}

#[test]
fn shards_and_resuming_share_out_the_rows() {
    let here = Folder::new();
    here.write("jobs.csv", "output,zoom\n1.png,1\n2.png,2\n3.png,3\n4.png,4\n5.png,5\n");
    here.ok("batch jobs.csv --size 16 --shard 2/3");
    assert_eq!(here.list(""), ["2.png", "5.png", "jobs.csv"]);
    here.write("2.png", "done");
    assert_eq!(here.text("batch jobs.csv --size 16 --resume --json").lines().count(), 3);
    assert_eq!((here.read("2.png"), here.list("").len()), (b"done".into(), 6));
    here.fails("batch jobs.csv --shard 0/3", 2, "--shard");
}

#[cfg(target_os = "linux")]
#[test]
fn a_row_that_fails_does_not_stop_the_rest() {
    let here = Folder::new();
    here.write("jobs.csv", "output\na.png\n/dev/full\nb.png\n");
    here.fails("batch jobs.csv --size 16", 1, "row 3: cannot write /dev/full");
    assert_eq!(here.list(""), ["a.png", "b.png", "jobs.csv"]);
}
