//! Lights, highlights, creases, traps, the fall of the inside, and palettes from pictures.

use crate::support::*;

/// The outside of the unit disc, which a relief makes a cone.
const CONE: &str = "--julia 0,0 --zoom 1 --size 64x64";

fn pixel(rgb: &[u8], width: usize, [x, y]: [usize; 2]) -> [u8; 3] {
    rgb.as_chunks().0[y * width + x]
}

/// Its left half is red. Its right half is blue at the top, and transparent below.
fn write_flag(here: &Folder, name: &str, side: u32) {
    let color = |at: u32| match (at % side < side / 2, at / side < side / 2) {
        (true, _) => [255, 0, 0, 255],
        (false, true) => [0, 0, 255, 255],
        (false, false) => [0, 255, 0, 0],
    };
    let mut encoder = png::Encoder::new(std::fs::File::create(here.path(name)).unwrap(), side, side);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&(0..side * side).flat_map(color).collect::<Vec<_>>()).unwrap();
}

#[test]
fn each_light_colours_the_side_that_faces_it() {
    let rgb = Folder::new().rgb(&format!("{CONE} --palette silver --light 0:red --light 90:lime --light 180:blue"));
    for (place, primary) in [([60, 32], 0), ([32, 3], 1), ([3, 32], 2)] {
        let color = pixel(&rgb, 64, place);
        assert!((0..3).all(|k| k == primary || color[k] + 20 < color[primary]), "{place:?}: {color:?}");
    }
}

#[test]
fn gloss_is_a_white_highlight_on_a_small_part() {
    let here = Folder::new();
    let whites = |flags: &str| {
        here.rgb(&format!("{CONE} --palette navy {flags}")).chunks(3).filter(|color| color[0] > 150).count()
    };
    assert_eq!(whites("--relief"), 0);
    assert!((20..600).contains(&whites("--gloss 1")), "{}", whites("--gloss 1"));
}

#[test]
fn creases_are_soft_unless_the_scene_is_a_stored_one() {
    const WIDTH: usize = 320;
    let here = Folder::new();
    let view = "--formula burning-ship --flip --size 320x180 --iter 100";
    let distances = here.ok(&format!("render {view} --format npy --data distance -o -"));
    let is_far = |at: usize| f64::from_le_bytes(distances[128..].as_chunks().0[at]) > 25.0;
    let greatest_step = |rgb: &[u8]| {
        let far = (WIDTH + 1..rgb.len() / 3).filter(|&at| is_far(at) && at % WIDTH > 0);
        far.flat_map(|at| [1, WIDTH].map(|back| rgb[3 * at].abs_diff(rgb[3 * (at - back)]))).max().unwrap()
    };
    let sharp = here.rgb(&format!("{view} --palette silver --relief --creases sharp"));
    let soft = here.rgb(&format!("{view} --palette silver --relief"));
    assert!(
        greatest_step(&sharp) > 40 && greatest_step(&soft) < 12,
        "{} {}",
        greatest_step(&sharp),
        greatest_step(&soft)
    );
    here.write("stored.toml", "version = 3\nformula = 'burning-ship'\nflip = true\nsize = '320x180'\niter = 100\npalette = 'silver'\nrelief = 135\n");
    assert!(here.rgb("stored.toml") == sharp);
    here.ok(&format!("render {view} --palette silver --relief -o new.toml"));
    assert!(here.rgb("new.toml") == soft);
}

#[test]
fn a_picture_is_a_trap_where_it_is_put_and_its_scene_holds_it() {
    let here = Folder::new();
    write_flag(&here, "flag.png", 1000);
    // In a Julia set the first point of an orbit is the pixel itself, and so the largest copy is the picture.
    let flags = "--julia 0,0 --center 3,3 --zoom 2 --size 64x64 --palette white --trap flag.png --trap-center 3,3 --trap-size 0.25";
    here.ok(&format!("render {flags} -o a.png"));
    here.ok(&format!("render {flags} --trap-angle 90 -o turned.png"));
    std::fs::remove_file(here.path("flag.png")).unwrap();
    let [red, blue, white] = [[255, 0, 0], [0, 0, 255], [255; 3]];
    for (name, colors) in [("a.png", [red, blue, red, white, white]), ("turned.png", [blue, white, red, red, white])] {
        let rgb = here.rgb(name);
        assert!(rgb == here.png(name).bytes);
        for (place, color) in [[28, 28], [36, 28], [28, 36], [36, 36], [20, 28]].into_iter().zip(colors) {
            assert!(
                greatest_difference(&pixel(&rgb, 64, place), &color) < 30,
                "{name} {place:?}: {:?}",
                pixel(&rgb, 64, place)
            );
        }
    }
    here.write("text.png", "no picture");
    here.fails("render --trap text.png", 2, "text.png");
}

#[test]
fn a_stored_scene_with_layers_opens_whole() {
    let here = Folder::new();
    write_flag(&here, "flag.png", 4);
    here.write("a.toml", include_str!("../fixtures/version-6-layers.toml"));
    // What was found for its layers is given too. Another system's exp and sin round differently, and it may find a digit otherwise.
    let found = "cycle=11.6 curve=1.41,3.55";
    let flags = format!(
        "--formula burning-ship --projection exponential --doublings 6 --center -1.762,-0.028 --zoom 80 --size 40x60 --iter 200 \
                 --stripes 2.5 --palette reverse:viridis --cycle 30 --repeat 2 --relief-from stripes --gloss 0.5 --metal 0.25 \
                 --light 100:gold --light 300:teal:20 --creases soft --inside-coloring orbit \
                 --layer 'coloring=glow blend=mask {found}' \
                 --layer 'coloring=curvature palette=red/0.5,white blend=overlay opacity=0.75 {found}' \
                 --layer 'trap=flag.png trap-center=1,1 trap-size=0.5 trap-angle=30 palette=transparent {found}'"
    );
    assert!(here.rgb("a.toml") == here.rgb(&flags));
}

#[test]
fn the_rabbits_three_lobes_have_three_colours() {
    let here = Folder::new();
    // The points of its cycle are about 0, c and c² + c.
    let lobes = ["0.05,0.05", "-0.11,0.75", "-0.65,0.57"].map(|center| {
        here.rgb(&format!(
            "--julia -0.123,0.745 --center {center} --zoom 1e30 --size 1x1 --inside-coloring orbit --palette rainbow"
        ))
    });
    assert!((0..3).all(|k| greatest_difference(&lobes[k], &lobes[(k + 1) % 3]) > 60), "{lobes:?}");
}

#[test]
fn a_siegel_disc_has_one_colour_along_an_orbit_and_others_across() {
    const C: [f64; 2] = [-0.390540870218, -0.586787907347];
    let here = Folder::new();
    let color = |[x, y]: [f64; 2]| {
        let julia = format!("--julia {},{}", C[0], C[1]);
        here.rgb(&format!(
            "{julia} --center {x},{y} --zoom 1e9 --size 1x1 --iter 2000 --inside-coloring orbit --palette rainbow"
        ))
    };
    let step = |[x, y]: [f64; 2]| [x * x - y * y + C[0], 2.0 * x * y + C[1]];
    let [inner, outer] = [[-0.3, -0.3], [-0.2, -0.2]];
    for start in [inner, outer] {
        assert!(greatest_difference(&color(start), &color(step(step(start)))) < 12);
    }
    assert!(greatest_difference(&color(inner), &color(outer)) > 40);
}

#[test]
fn a_palette_is_reversed_or_taken_from_a_photograph() {
    let here = Folder::new();
    let view = "--size 64x36 --coloring histogram";
    assert!(
        greatest_difference(
            &here.rgb(&format!("{view} --palette reverse:red@0.1,lime@0.2,blue@0.6")),
            &here.rgb(&format!("{view} --palette blue@0.4,lime@0.8,red@0.9"))
        ) <= 1
    );
    assert!(
        here.rgb(&format!("{view} --palette reverse:reverse:magma")) == here.rgb(&format!("{view} --palette magma"))
    );
    write_flag(&here, "photo.png", 64);
    here.ok(&format!("render {view} --palette photo.png -o a.png"));
    std::fs::remove_file(here.path("photo.png")).unwrap();
    let rgb = here.rgb("a.png");
    let has = |color: [u8; 3]| rgb.chunks(3).any(|own| greatest_difference(own, &color) < 50);
    assert!(has([255, 0, 0]) && has([0, 0, 255]) && !has([0, 255, 0]));
}
