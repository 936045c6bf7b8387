//! Locations as they are pasted.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::CONTEXT;
use crate::interchange::export;
use crate::interchange::import::parse;
use crate::scene::{Key, Scene, Settings};
use crate::testing::seeded;

/// From flags with spaces between, each as `name=value`.
fn clean(flags: &str) -> Scene {
    let mut settings = Settings::default();
    for (name, text) in flags.split(' ').filter_map(|flag| flag.split_once('=')) {
        settings.set(Key::named(name).unwrap(), text);
    }
    settings.apply(None).unwrap()
}

#[track_caller]
fn assert_gives(text: &str, flags: &str) {
    let scene = parse(text, "txt", CONTEXT).unwrap_or_else(|error| panic!("{text}: {error}")).scene;
    assert_eq!(scene.to_toml(), clean(flags).to_toml(), "{text}");
}

#[test]
fn a_whole_location_gives_the_scene_of_its_flags() {
    for text in [
        "Re: -0.743 643 887\nIm: 0.131 825 904\nZoom: 10^6\nIterations: 50,000\n",
        "Re: -0.743643887 Im: 0.131825904 Zoom: 1e6 Iterations: 50000",
        "Mandelbrot zoom e9 (4K, 60 fps)\n\nReal:\n-0.7436\n43887\nImaginary:\n0.1318\n25904\n\nMagnification: 1.0E+06\nMax iterations: 50 000\nRendered in 3 hours. https://example.org/watch?v=12",
        "c = −0.743643887 + 0.131825904i, zoom 1,000,000×, 50k iterations",
        "A 1×10⁶ zoom into -0.743643887 + 0.131825904i with 50,000 iterations.",
        "Re(c) = -.743,643,887, Im(c) = .131,825,904, magnification 1,000,000, max. iterations 50,000",
        "X = -0.743643887\nY = 0.131825904\nR = 2.0E-6\nIterations = 50000",
        "center_re = -0.743643887; center_im = 0.131825904; max_iter = 50000; radius = 2e-6",
        "{\"centerX\": \"-0.743643887\", \"centerY\": \"0.131825904\", \"zoom\": 1e6, \"maxIterations\": 50000}",
        "> Location: (-0.743643887, 0.131825904)\n> Width: 8e-6\n> Iterations: 50000",
        "-0.743643887 +0.131825904 i @ 4e-6, 50000 iterations",
        "-0.743643887\n0.131825904\n1e6\n50000\n",
        "(x, y) = (-0.743643887, 0.131825904)\nZoom level: 1.0 x 10^6\nMaximum iterations: 0.05 million",
        "-0.743643887, 0.131825904, 1000000, 50000",
        "https://example.org/view?re=-0.743643887&im=0.131825904&zoom=1e+6&iterations=50000",
        "http://127.0.0.1:8418/#center=-0.743643887,0.131825904&zoom=1e6&iter=50000",
        "Try `mandel render --center -0.743643887,0.131825904 --zoom 1e6 --iter 50000`, it takes 2 seconds.",
        "```sh\n\x1b[32mmandel\x1b[0m render --center -0.743643887,0.131825904 --radius 2e-6 --iter 50000\n```",
        "$ mandel render --center -0.743643887, 0.131825904 \\\n  --zoom '10^6' --iter=50000 --threads 2 -q -o 'my picture.png'",
    ] {
        assert_gives(text, "center=-0.743643887,0.131825904 zoom=1e6 iter=50000");
    }
}

#[test]
fn it_may_name_more_than_a_centre() {
    assert_gives("(-0.75, 0.1)", "center=-0.75,0.1");
    assert_gives("Julia set for c = -0.8 + 0.156i", "julia=-0.8,0.156");
    assert_gives(
        "Burning Ship\nx: -1.762\ny: -0.028\nzooms: 5\nrotation: 30",
        "formula=burning-ship center=-1.762,-0.028 zoom=32 rotate=30",
    );
    assert_gives("xmin = -2, xmax = 1, ymin = -1, ymax = 1", "bounds=-2,1,-1,1 width=400");
    assert_gives(
        "mandel zoom --flip --relief --palette 'red, blue' --outline=2 --counter",
        "flip=true relief=135 palette=red,blue outline=2",
    );
    assert_gives(
        "version = 1\ncenter = -0.743 643, 0.1 # here\nzoom = 2^5\niter = 5,000",
        "center=-0.743643,0.1 zoom=32 iter=5000 outline=off",
    );
}

#[test]
fn the_lines_of_kalles_fraktaler_stay_its_own_even_when_they_are_wrapped() {
    let scene = |text: &str| parse(text, "", CONTEXT).unwrap().scene;
    let whole = scene("Re: -0.743643887\nIm: 0.131825904\nZoom: 1E6\nColors: 1,2,3,4,5,6,\n");
    assert!(whole.view.flip);
    assert_eq!(scene("Re: -0.7436\n43887\nIm: 0.13182\n5904\nZoom: 1E6\nColors: 1,2,3,\n4,5,6,\n"), whole);
}

#[test]
fn what_is_unclear_is_refused_or_warned_of() {
    for (text, named) in [
        ("Re: -0.75\nIm: 0.1\nZoom: 1,5", "1.5 or 15"),
        ("Re: -0.75\nMagnification: 100", "no imaginary part"),
        ("x=-0.75 y=0.1 x=0.3 y=0.5", "paste one location"),
        ("-0.75, 0.1, 0.003", "a zoom or a radius"),
        ("mandel render old.png --zoom 5", "names the file 'old.png'"),
        ("mandel render --palette mine.map", "there is no palette"),
        ("mandel render --center --zoom 3", "--center has no value"),
        ("version = 1\ncenter = \"0,1\"\nzom = 5", "did you mean 'zoom'"),
        ("Released on 12.5.2020 in 3 sizes.", "is not a location"),
        ("name,re,im\na,0.1,0.2\nb,0.3,0.4\nc,0.5,0.6\nd,0.7,0.8", "is not a location"),
    ] {
        let error = parse(text, "", CONTEXT).err().unwrap_or_else(|| panic!("took {text}")).to_string();
        assert!(error.contains(named), "{text}: {error}");
    }
    assert!(parse("x: 0.1\ny: 0.2\nskewness: 3", "", CONTEXT).unwrap().warning.unwrap().contains("skewness"));
}

/// Each case is a text, a line `=> flags` or `=! part of the refusal`, and an empty line.
#[test]
fn each_kind_of_posting_is_read_as_it_is_meant_or_refused() {
    let mut faults = vec![];
    for case in include_str!("postings.txt").replace("\r\n", "\n").split("\n\n").filter(|case| !case.starts_with("#!"))
    {
        let (text, verdict) = case.trim_end().rsplit_once("\n=").unwrap();
        let text = text.replace("\\t", "\t");
        let read = parse(&text, "", CONTEXT).map(|opened| opened.scene.view).map_err(|error| error.to_string());
        let is_right = match (verdict.split_at(1), &read) {
            ((">", flags), Ok(view)) => *view == clean(flags).view,
            (("!", words), Err(error)) => error.contains(words.trim()),
            _ => false,
        };
        if !is_right {
            let read =
                read.map(|view| export::command(&Scene { view, look: Default::default(), figure: Default::default() }));
            faults.push(format!(
                "{case}\n{}",
                read.map_or_else(|error| error, |command| command.split(" --col").take(1).collect())
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn it_says_what_it_read_and_what_it_did_not_use() {
    let text = "Cubic Julia set, part 2\n1. c = 0.4 + 0.1i\n2. Radius: 0.5, Zoom: 3\nFile size: 2.5 GB\nEnjoy!";
    let reading = parse(text, "", CONTEXT).unwrap().reading.unwrap();
    let summary = "formula mandelbrot, power 3, Julia set of 0.4,0.1, centre 0,0, zoom 4, limit auto";
    assert_eq!(reading.summary, summary);
    assert_eq!(reading.unused, ["Cubic Julia set, part 2", "zoom: 3", "File size: 2.5 GB"].map(String::from)[..]);
    assert!(parse("center = \"0,1\"", "", CONTEXT).unwrap().reading.is_none());
}

#[test]
fn a_fraction_gets_the_digits_that_its_depth_shows() {
    for scene in [parse("c = -4/3, zoom 1e200", "", CONTEXT).unwrap().scene, clean("center=-4/3 zoom=1e200")] {
        assert!(scene.view.center.to_string().starts_with(&format!("-1.{}", "3".repeat(210))));
    }
}

const LOCATIONS: [&str; 12] = [
    "Re: {re}\nIm: {im}\nMagnification: {zoom}\nIterations: {limit}",
    "Real = {re}\nImaginary = {im}\n{limit} iterations\nZoom = {zoom}",
    "x={re} y={im} zoom={zoom} maxiter={limit}",
    "Center: {re}, {im}\nZoom level: {zoom}\nitermax: {limit}",
    "{limit} iterations\nzoom {zoom}\nRe {re}\nIm {im}",
    "c = {re} + {im}i, zoom {zoom}, {limit} iterations",
    "It is centred at ({re}, {im}) with a zoom of {zoom} and {limit} iterations.",
    "Zoom: {zoom}\nMax. iterations: {limit}\nReal part: {re}\nImaginary part: {im}",
    "Iterations: {limit}\nMagnification: {zoom}x\nLocation: {re} + {im} i",
    "{\"centerX\": {re}, \"centerY\": {im}, \"zoom\": {zoom}, \"maxIterations\": {limit}}",
    "**Real:** {re}\n**Imag:** {im}\n**Zoom:** {zoom}\n**Iterations:** {limit}",
    "Re(c) = {re}; Im(c) = {im}; magnification = {zoom}; iteration limit = {limit}",
];
const PROSE: [&str; 20] = [
    "My best find so far!",
    "Rendered overnight on {n} cores.",
    "{n} frames at 60 fps",
    "{n} hours well spent",
    "Thanks to Julia for the music",
    "Music: Celtic Dreams",
    "Song: Burning Ship by The Buffalo {n}",
    "Part {n} of the series",
    "{n}",
    "{n}.{n}",
    "Posted {n}/12/2019 at 3:45 pm",
    "Watch in 4K at 3840x2160",
    "mail someone@{n}example.com",
    "https://example.org/watch?v={n}&t={n}",
    "It looks like a Julia set, and the light is at an angle of {n}.",
    "The spirals are perpendicular to the axis.",
    "#mandelbrot #julia #burningship #{n}",
    "Version 2.{n}.5",
    "(c) {n}",
    "",
];
const OTHER_LABELS: [&str; 20] = [
    "File size",
    "Color depth",
    "Light angle",
    "Render time",
    "Period",
    "Frames per zoom",
    "Zoom speed",
    "Minimum iterations",
    "Skipped iterations",
    "Image width",
    "Font size",
    "Bit depth",
    "Camera zoom",
    "Line width",
    "Blur radius",
    "Mouse x",
    "Palette offset",
    "Time limit",
    "Slope power",
    "Window position",
];

/// A line that says nothing of the picture.
fn noise() -> impl Strategy<Value = String> {
    let number = prop_oneof![(0..30u32).prop_map(|n| n.to_string()), "[1-9][0-9]{2,5}"];
    let prose = (select(&PROSE[..]), number).prop_map(|(line, number)| line.replace("{n}", &number));
    let value = "-?[0-9]{1,4}(\\.[0-9]{1,4})?( GB| px| s|%|e6|, [0-9]\\.[0-9]{2})?";
    let labelled = (select(&OTHER_LABELS[..]), select(&[": ", " = ", " "][..]), value);
    prop_oneof![prose, labelled.prop_map(|(label, joint, value)| format!("{label}{joint}{value}"))]
}

#[test]
fn a_location_among_other_numbers_is_that_location_or_is_refused() {
    let parts = (
        "-?[01]\\.[0-9]{2,14}[1-9]",
        "0\\.[0-9]{2,14}[1-9]",
        "[1-9](\\.[1-9])?e[1-9][0-9]?|[1-9][0-9]{1,5}",
        "[1-9][0-9]{1,5}",
    );
    let markers = select(&["", "", "", "{k}. ", "{k}) ", "{k} ", "- ", "> "][..]);
    let cases = (select(&LOCATIONS[..]), parts, vec((any::<Index>(), noise()), 0..7), markers);
    let (all, refused) = (Cell::new(0), Cell::new(0));
    proptest!(seeded(3000), |((location, (re, im, zoom, limit), noise, marker) in cases)| {
        let location = location.replace("{re}", &re).replace("{im}", &im).replace("{zoom}", &zoom).replace("{limit}", &limit);
        let mut lines: Vec<String> = location.lines().map(Into::into).collect();
        for (at, line) in noise {
            lines.insert(at.index(lines.len() + 1), line);
        }
        let marked = (1..).zip(lines).map(|(k, line)| marker.replace("{k}", &k.to_string()) + &line);
        let text = marked.collect::<Vec<_>>().join("\n");
        all.set(all.get() + 1);
        match parse(&text, "", CONTEXT) {
            Ok(opened) => prop_assert_eq!(opened.scene.view, clean(&format!("center={re},{im} zoom={zoom} iter={limit}")).view, "{}", text),
            Err(_) => refused.set(refused.get() + 1),
        }
    });
    // Refusing everything would be no reader at all.
    assert!(10 * refused.get() < all.get(), "{refused:?} of {all:?} are refused");
}
