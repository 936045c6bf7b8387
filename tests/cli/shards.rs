//! `--shard` for a video file.

use crate::support::*;

/// Four parts.
const DIVE: &str = "zoom --center -0.16,1.035 --zoom 600 --size 32x18 --duration 7";

fn shards_make_the_file_of_one_run(name: &str) {
    let whole = Folder::new();
    whole.ok(&format!("{DIVE} -o {name}"));

    let in_turn = Folder::new();
    for shard in [3, 1, 2] {
        assert_ne!(in_turn.list(""), [name]);
        in_turn.ok(&format!("{DIVE} --shard {shard}/3 -o {name}"));
    }
    let at_once = Folder::new();
    // One of them has no part.
    let runs = [1, 2, 3, 4, 5].map(|shard| at_once.spawn(&format!("{DIVE} --shard {shard}/5 -o {name}")));
    for run in runs {
        succeeded(run.wait_with_output().unwrap());
    }
    let resumed = Folder::new();
    resumed.ok(&format!("{DIVE} --shard 2/2 -o {name}"));
    assert_eq!(resumed.json(&format!("{DIVE} --resume -o {name}"))["frames_made"], 240);

    for here in [in_turn, at_once, resumed] {
        assert_eq!(here.list(""), [name]);
        assert!(here.read(name) == whole.read(name));
    }
}

#[test]
fn shards_make_a_y4m() {
    shards_make_the_file_of_one_run("a.y4m");
}

#[test]
#[ignore = "needs ffmpeg"]
fn shards_make_an_mp4() {
    shards_make_the_file_of_one_run("a.mp4");
}

#[test]
fn a_shard_of_another_film_is_refused_and_spoils_nothing() {
    let here = Folder::new();
    here.ok(&format!("{DIVE} --shard 1/2 -o a.y4m"));
    here.fails(&format!("{DIVE} --palette ink --shard 2/2 -o a.y4m"), 2, "--shard");
    assert_eq!(here.json(&format!("{DIVE} --shard 2/2 -o a.y4m"))["frames_made"], 180);
    assert_eq!(here.list(""), ["a.y4m"]);
}
