//! Contact sheets, and the map of Julia sets.

use serde_json::json;

use crate::support::*;

/// The pixels of a rectangle.
fn part(picture: &Picture, (left, top): (usize, usize), (width, height): (usize, usize)) -> Vec<u8> {
    picture
        .bytes
        .chunks(3 * picture.width)
        .skip(top)
        .take(height)
        .flat_map(|row| &row[3 * left..][..3 * width])
        .copied()
        .collect()
}

#[test]
fn a_sheet_has_a_labelled_picture_of_any_file_and_of_each_entry() {
    let here = Folder::new();
    here.ok("render --julia -1 --size 64x36 -o 'θ & é.png'");
    here.ok("render --place rabbit --size 128x72 -o plain.bmp");
    here.ok(&format!("render {SEAHORSE} -o deep.toml"));
    here.write("old.par", "Spiral { center-mag=-0.745/0.113/300 }\nOdd { type=lorenz }\n");
    let command = "sheet 'θ & é.png' plain.bmp deep.toml old.par --size 64x36 --columns 3";
    let sheet = here.json(&format!("{command} -o sheet.png"));
    assert_eq!(sheet["labels"], json!(["θ & é.png", "plain.bmp", "deep.toml", "Spiral", "Odd (cannot be drawn)"]));
    assert!(sheet["columns"] == 3 && sheet["rows"] == 2);
    let picture = here.png("sheet.png");
    assert!(greatest_difference(&part(&picture, (10, 10), (64, 36)), &here.png("θ & é.png").bytes) <= 1);
    assert!(greatest_difference(&part(&picture, (158, 10), (64, 36)), &here.rgb("deep.toml --size 64x36 --aa 2")) <= 2);
    assert!(part(&picture, (10, 46), (64, 20)).iter().filter(|&&level| level < 100).count() > 100);
    assert!(here.text("sheet 'θ & é.png' --format svg -o -").contains(">θ &amp; é.png</text>"));

    // Flags override every file.
    here.ok("sheet 'θ & é.png' --size 64x36 --palette ember --aa 1 -o ember.png");
    assert!(
        greatest_difference(
            &part(&here.png("ember.png"), (10, 10), (64, 36)),
            &here.rgb("'θ & é.png' --palette ember")
        ) <= 2
    );
    here.write("notes.txt", "nothing here");
    assert_eq!(here.json("sheet . --size 32x18 -q -o all.jpg")["labels"].as_array().unwrap().len(), 7);
    here.fails("sheet deep.toml notes.txt -o none.png", 2, "notes.txt");
    here.fails("sheet deep.toml -o none.npy", 2, "use png");
    assert!(!here.path("none.png").exists());
}

#[test]
fn the_map_has_the_julia_set_of_the_middle_of_each_cell() {
    let here = Folder::new();
    let look = "--cycle 16 --iter 200 --aa 1";
    let map = here.json(&format!("sheet --julias 3x3 --center 0,0 --span 3 --size 150 {look} -o map.png"));
    assert_eq!(map["labels"], json!(["−1 + 1i", "0 + 1i", "1 + 1i", "−1", "0", "1", "−1 − 1i", "0 − 1i", "1 − 1i"]));
    let picture = here.png("map.png");
    for (corner, constant) in [((0, 50), "-1"), ((50, 0), "i"), ((100, 100), "1,-1")] {
        assert!(
            greatest_difference(
                &part(&picture, corner, (50, 50)),
                &here.rgb(&format!("--julia {constant} --size 50 {look}"))
            ) <= 2
        );
    }
    here.fails("sheet --julias 3x3 --julia i", 2, "parameter plane");
    here.fails("sheet --julias 3", 2, "such as 16x9");
    here.fails("sheet --julias 300x3 --size 100", 2, "raise --size");
}
