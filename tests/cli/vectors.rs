//! SVG and PDF, as other programs read them.

use crate::support::*;

const LABEL: &str = "θ <b> & (x) \\ 1/3";

fn figure(flags: &str) -> String {
    format!("render --axes --ray 1/3 --equipotential 3 --orbit 0.3,0.5=6 --mark '-1,0={LABEL}' {flags}")
}

fn output_of(here: &Folder, line: &str) -> String {
    String::from_utf8(succeeded(here.program(line).output().unwrap())).unwrap()
}

#[test]
fn an_svg_holds_the_bare_picture_and_its_labels_as_text() {
    use base64::Engine;
    let here = Folder::new();
    let svg = here.text(&figure("--size 2x1in --dpi 100 --format svg -o -"));
    assert!(svg.contains(r#"width="50.8mm" height="25.4mm" viewBox="0 0 200 100""#));
    assert!(svg.contains(">θ &lt;b&gt; &amp; (x) \\ 1/3</text>") && !svg.contains("<b>"));
    let png = svg.split_once("base64,").unwrap().1.split('"').next().unwrap();
    assert!(
        decode_png(&base64::engine::general_purpose::STANDARD.decode(png).unwrap()).bytes == here.rgb("--size 200x100")
    );
}

#[test]
#[ignore = "needs Poppler and qpdf"]
fn poppler_reads_the_page_the_text_and_the_pixels() {
    let here = Folder::new();
    here.ok(&figure("--size A4 --dpi 100 -o a.pdf"));
    assert!(output_of(&here, "qpdf --check a.pdf").contains("No syntax or stream encoding errors"));
    assert!(output_of(&here, "pdfinfo a.pdf").contains("(A4)"));
    assert_eq!(output_of(&here, "pdftotext a.pdf -").matches(LABEL).count(), 1);
    output_of(&here, "pdfimages -png a.pdf image");
    assert!(here.png("image-000.png").bytes == here.rgb("--size A4 --dpi 100"));
    output_of(&here, "pdftoppm -r 100 -png -singlefile -W 1169 -H 827 a.pdf page");
    assert_shows_the_figure(&here, "page.png", "a.pdf");

    here.ok("render --size 300x200 --inside transparent -o b.pdf");
    here.ok("render b.pdf -o b.png");
    output_of(&here, "pdfimages -png b.pdf both");
    assert!(here.png("both-001.png").bytes.iter().eq(here.png("b.png").bytes.iter().skip(3).step_by(4)));
}

#[test]
#[ignore = "needs librsvg and xmllint"]
fn librsvg_draws_what_a_png_shows() {
    let here = Folder::new();
    here.ok(&figure("--size A4 --dpi 100 -o a.svg"));
    assert!(output_of(&here, r#"xmllint --xpath 'string(//*[@id="labels"])' a.svg"#).contains(LABEL));
    output_of(&here, "rsvg-convert --width 1169 --height 827 --background-color white -o page.png a.svg");
    assert_shows_the_figure(&here, "page.png", "a.svg");

    // This one is past what the parser takes in one attribute, and so is in strips.
    here.ok(&format!("render {SEAHORSE} --size 4000x3000 -o b.svg"));
    assert!(here.read("b.svg").len() > 12_000_000);
    output_of(&here, "rsvg-convert --width 4000 --height 3000 --background-color white -o large.png b.svg");
    assert!(greatest_difference(&rgb_of(&here, "large.png"), &here.rgb("b.svg")) <= 1);
}

fn rgb_of(here: &Folder, name: &str) -> Vec<u8> {
    let Picture { width, height, bytes } = here.png(name);
    bytes.chunks(bytes.len() / (width * height)).flat_map(|pixel| &pixel[..3]).copied().collect()
}

/// The `page` that another program has drawn from `file` is far nearer to our picture with the figure than to that without.
fn assert_shows_the_figure(here: &Folder, page: &str, file: &str) {
    let page = rgb_of(here, page);
    let bare = here.rgb(&format!("{file} --axes=false --ray none --equipotential none --orbit none --mark none"));
    let [with, without] = [psnr(&page, &here.rgb(file)), psnr(&page, &bare)];
    assert!(with > without + 3.0 && with > 26.0, "{with} {without}");
}
