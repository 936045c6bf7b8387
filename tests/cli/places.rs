//! The built-in places.

use std::collections::BTreeSet;

use crate::support::*;

#[test]
fn every_place_shows_something_and_every_formula_has_one() {
    let here = Folder::new();
    let places = here.json("places");
    let places = places.as_array().unwrap();
    let list = here.text("places");
    for place in places {
        let [name, about] = ["name", "about"].map(|key| place[key].as_str().unwrap());
        assert!(about.len() > 8 && list.lines().any(|line| line.contains(name) && line.contains(about)), "{name}");
        let output = here.run(&format!("render --place {name} --size 64x36 --format raw -o -"));
        assert!(output.stderr.is_empty(), "{name}: {}", stderr(&output));
        assert!(succeeded(output).chunks(3).collect::<BTreeSet<_>>().len() > 50, "{name}");
    }
    for key in ["name", "title"] {
        assert_eq!(places.iter().map(|place| place[key].as_str()).collect::<BTreeSet<_>>().len(), places.len());
    }
    let is_deep = |place: &&serde_json::Value| place["scene"].get("zoom").is_some_and(|zoom| digits(zoom) > 100.0);
    assert!(places.len() >= 40 && places.iter().filter(is_deep).count() >= 3);
    let help = here.text("help render").split_whitespace().collect::<Vec<_>>().join(" ");
    let names = help.split_once("The names are mandelbrot, ").unwrap().1.split_once('.').unwrap().0;
    for formula in names.replace(" and ", ", ").split(", ") {
        assert!(places.iter().any(|place| place["scene"]["formula"] == formula), "{formula}");
    }
}

#[test]
fn a_place_takes_the_place_of_a_view_and_flags_change_it() {
    let here = Folder::new();
    let small = "--size 48x27";
    assert!(here.rgb(&format!("--place 'Seahorse Valley' {small}")) == here.rgb(&format!("{SEAHORSE} {small}")));
    assert!(here.rgb("--place whole-set --size 27x48") == here.rgb("--size 27x48"));
    here.ok(&format!("render --formula burning-ship --flip --rotate 9 --julia 0.3 --palette ember {small} -o a.png"));
    assert!(
        here.rgb("a.png --place seahorse-valley --zoom-by 2")
            == here.rgb(&format!("{SEAHORSE} --zoom 8e5 --palette ember {small}"))
    );
    here.write("jobs.csv", "output,place\nb.png,rabbit\n");
    here.ok(&format!("batch jobs.csv {small}"));
    assert!(here.png("b.png").bytes == here.rgb(&format!("--place rabbit {small}")));
    here.fails("render --place seahorse-vally", 2, "'seahorse-valley'");
    here.fails("places --zoom 2", 2, "--place NAME");
}
