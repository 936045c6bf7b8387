//! Every setting of a scene, declared once: its name, its help, how it is read and how it is saved. The flags, a scene file's keys,
//! a table's columns and the explorer's address are all made from this list.

use crate::kernel::USUAL_STRIPES;
use crate::number::{Decimal, Point};
use crate::palette::Palette;
use crate::scene::coloring::InsideColoring;
use crate::scene::curve::Curve;
use crate::scene::figure::{Figure, lines};
use crate::scene::look::{Look, Outline};
use crate::scene::material::{Creases, Height, Light};
use crate::scene::projection::Projection;
use crate::scene::setting::{ReadSetting, Saved, Setting, Takes};
use crate::scene::tone::Tone;
use crate::scene::view::{SKEWS, STRETCHES, USUAL_PROXIMITY};
use crate::scene::{Scene, paper, value};
use crate::system::error::Result;

macro_rules! keys {
    ($($key:ident $declaration:tt)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key { $($key),* }

        impl Key {
            pub const ALL: &[Key] = &[$(Key::$key),*];

            pub(in crate::scene) fn setting(self) -> &'static Setting {
                match self { $(Key::$key => &const { Setting $declaration }),* }
            }
        }
    };
}

keys! {
    Place {
        name: "place",
        takes: Takes::Value("NAME"),
        help: ["A view from `mandel places`", "It takes the place of the view of a FILE, and other flags change it"],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Center {
        name: "center",
        takes: Takes::Value("RE,IM"),
        help: ["The middle of the picture", "Decimals of any length; a+bi works too"],
        read: ReadSetting::Framing,
        saved: Saved::As(|Scene { view, .. }| Some(view.center.to_string())),
    }
    Zoom {
        name: "zoom",
        takes: Takes::Value("Z"),
        help: ["Magnification: the picture is 4/Z high", "Up to 1e1000000. With no zoom or span, the whole set fits"],
        read: ReadSetting::Framing,
        saved: Saved::As(|Scene { view, .. }| Some(view.zoom.to_string())),
    }
    ZoomBy {
        name: "zoom-by",
        takes: Takes::Value("F"),
        help: ["Multiply the zoom", "Below 1, it zooms out"],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Span {
        name: "span",
        takes: Takes::Value("S"),
        help: ["The picture's height on the plane", ""],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Radius {
        name: "radius",
        takes: Takes::Value("R"),
        help: ["Half the picture's height on the plane", ""],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Bounds {
        name: "bounds",
        takes: Takes::Value("XMIN,XMAX,YMIN,YMAX"),
        help: ["The picture's edges, exactly", "With only one of width and height, the other keeps pixels square"],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Size {
        name: "size",
        takes: Takes::Value("SIZE"),
        help: [
            "1920x1080 (the default), 1080p, 4k, A4",
            "A print size is A0 to A10, letter, tabloid, 30x20cm or 12x8in, at --dpi; paper is landscape unless it ends in -portrait. A bare whole number from 16 up is a square picture; any other bare number is the span",
        ],
        read: ReadSetting::Framing,
        saved: Saved::As(|Scene { view, .. }| Some(format!("{}x{}", view.width, view.height))),
    }
    Width {
        name: "width",
        takes: Takes::Value("N"),
        help: ["The width in pixels", ""],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Height {
        name: "height",
        takes: Takes::Value("N"),
        help: ["The height in pixels", ""],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Box {
        name: "box",
        takes: Takes::Value("X0,Y0,X1,Y1"),
        help: [
            "Zoom into this rectangle of the view",
            "In the pixels of FILE if there is one; 0,0 is the top left corner",
        ],
        read: ReadSetting::Framing,
        saved: Saved::ByOthers,
    }
    Rotate {
        name: "rotate",
        takes: Takes::Value("DEG"),
        help: ["Turn the picture anticlockwise", ""],
        read: ReadSetting::View(|view, text| set(&mut view.rotate, value::angle(text))),
        saved: Saved::As(|Scene { view, .. }| unless(view.rotate, 0.0)),
    }
    Flip {
        name: "flip",
        takes: Takes::Switch,
        help: ["Mirror the picture top to bottom", "--flip=false undoes the flip of a FILE"],
        read: ReadSetting::View(|view, text| set(&mut view.flip, value::switch(text))),
        saved: Saved::As(|Scene { view, .. }| view.flip.then(|| "true".into())),
    }
    Stretch {
        name: "stretch",
        takes: Takes::Value("F"),
        help: ["A pixel's width on the plane over its height", ""],
        read: ReadSetting::View(|view, text| set(&mut view.stretch, value::within(text, STRETCHES))),
        saved: Saved::As(|Scene { view, .. }| unless(view.stretch, 1.0)),
    }
    Skew {
        name: "skew",
        takes: Takes::Value("F"),
        help: ["Shear: add F times the vertical offset to the horizontal one", ""],
        read: ReadSetting::View(|view, text| set(&mut view.skew, value::within(text, SKEWS))),
        saved: Saved::As(|Scene { view, .. }| unless(view.skew, 0.0)),
    }
    Projection {
        name: "projection",
        takes: Takes::Value("KIND"),
        help: [
            "flat, exponential or inverted",
            "exponential unrolls the whole dive to the view as one strip, deeper to the right; exponential-down has it deeper downward. inverted is the plane of 1/c",
        ],
        read: ReadSetting::Framing,
        saved: Saved::Since(|Scene { view, .. }| (view.projection != Projection::Flat).then(|| view.projection.name().into()), |_| 6),
    }
    Doublings {
        name: "doublings",
        takes: Takes::Value("N|all"),
        help: ["How many doublings of the dive an exponential strip shows (all)", "It ends at the zoom"],
        read: ReadSetting::Framing,
        saved: Saved::Since(|Scene { view, .. }| view.doublings.map(value::show), |_| 6),
    }
    Formula {
        name: "formula",
        takes: Takes::Value("F"),
        help: [
            "A name such as newton, or a step such as c*sin(z)",
            "The names are mandelbrot, multibrot, burning-ship, tricorn, celtic, buffalo, perpendicular, perpendicular-burning-ship, newton, nova, magnet, phoenix, lambda, sine, exponential and mcmullen. A typed step is any expression in z, c and prev, with + - * / ^, exp, log, sqrt, sin, cos, tan, their hyperbolic and inverse kin, conj, abs, absre, absim, re, im, modulus and newton. Steps with ';' between them are taken in turn. FILE.frm:NAME is a formula of Fractint's",
        ],
        read: ReadSetting::Framing,
        saved: Saved::Since(
            |Scene { view, .. }| (!view.formula.goes_without_saying()).then(|| view.formula.text().into()),
            |Scene { view, .. }| view.formula.since(),
        ),
    }
    Power {
        name: "power",
        takes: Takes::Value("P"),
        help: [
            "The power p of a named or typed formula",
            "From -64 to 64, and not only whole. It is 3 for multibrot, newton, nova and mcmullen, and otherwise 2",
        ],
        read: ReadSetting::Framing,
        saved: Saved::Since(
            |Scene { view, .. }| view.formula.unusual_power().filter(|_| !view.formula.goes_without_saying()).map(Decimal::to_string),
            |_| 3,
        ),
    }
    Param {
        name: "param",
        takes: Takes::List("NAME=VALUE"),
        help: ["A constant of the formula", "The value is a number, RE,IM, or an expression such as pi/3. A formula of Fractint's has p1 to p5, and functions such as fn1=sin. It may be repeated"],
        read: ReadSetting::Framing,
        saved: Saved::Since(
            |Scene { view, .. }| Some(view.formula.parameters().to_string()).filter(|text| !text.is_empty()),
            |_| 6,
        ),
    }
    Start {
        name: "start",
        takes: Takes::Value("EXPR|auto"),
        help: [
            "z(0) in the parameter plane, as an expression in c (auto)",
            "auto is a critical point that is free. critical(GUESS) is the one that Newton's method finds from a guess",
        ],
        read: ReadSetting::Framing,
        saved: Saved::Since(|Scene { view, .. }| Some(view.formula.typed().filter(|typed| typed.has_c)?.start.clone()), |_| 6),
    }
    Julia {
        name: "julia",
        takes: Takes::Value("RE,IM"),
        help: ["Draw the Julia set of this constant", "'none' goes back to the parameter plane"],
        read: ReadSetting::Framing,
        saved: Saved::As(|Scene { view, .. }| view.julia.as_ref().map(Point::to_string)),
    }
    Iter {
        name: "iter",
        takes: Takes::Value("N|auto"),
        help: ["The iteration limit (auto)", "Up to 1e15. auto raises it until more would change nothing visible"],
        read: ReadSetting::View(|view, text| set(&mut view.iter, value::or_auto(text, value::limit))),
        saved: Saved::As(|Scene { view, .. }| or_auto(view.iter.value())),
    }
    Bailout {
        name: "bailout",
        takes: Takes::Value("R|none|auto"),
        help: [
            "The escape radius (auto)",
            "auto is 2 for z^2+c and its kin, or |c| for a Julia constant beyond 2. For any other formula it suits how z grows",
        ],
        read: ReadSetting::Framing,
        saved: Saved::As(|Scene { view, .. }| view.bailout.map(|radius| if radius.is_finite() { value::show(radius) } else { "none".into() })),
    }
    Converge {
        name: "converge",
        takes: Takes::Value("E|off|auto"),
        help: [
            "An orbit also stops at a step shorter than this (auto)",
            "auto is 1e-6 for formulas whose orbits settle on a root, such as newton and magnet, and otherwise off",
        ],
        read: ReadSetting::Framing,
        saved: Saved::Since(|Scene { view, .. }| Some(view.formula.typed()?.converge.map_or("off".into(), value::show)), |_| 6),
    }
    Proximity {
        name: "proximity",
        takes: Takes::Value("P"),
        help: ["What counts as near for Fractint's fmod and epsiloncross (0.01)", ""],
        read: ReadSetting::View(|view, text| set(&mut view.proximity, value::real(text))),
        saved: Saved::Since(|Scene { view, .. }| unless(view.proximity, USUAL_PROXIMITY), |_| 6),
    }
    Look {
        name: "look",
        takes: Takes::Value("NAME|FILE"),
        help: ["A name from `mandel looks`, or a picture to look like", "Other flags change its bottom layer, and --layer adds to it"],
        read: ReadSetting::Layering,
        saved: Saved::ByOthers,
    }
    ReliefFrom {
        name: "relief-from",
        takes: Takes::Value("KIND"),
        help: [
            "What gives the relief its height (distance)",
            "distance, glow, count, or one of the textures stripes, trap, triangle and curvature. It turns the relief on",
        ],
        read: ReadSetting::Look(|look, text| set(&mut look.material_mut().height, value::choice(text, &Height::NAMES))),
        saved: Saved::Since(|Scene { look, .. }| (look.material.height != Height::Distance).then(|| look.material.height.name().into()), |_| 6),
    }
    Stripes {
        name: "stripes",
        takes: Takes::Value("N"),
        help: ["Colour by stripes of this density (6)", "From 1 to 100. With --coloring or --relief-from stripes, it only gives the density"],
        read: ReadSetting::Look(Look::set_stripes),
        saved: Saved::Since(|Scene { look, .. }| unless(look.stripes, USUAL_STRIPES), |_| 6),
    }
    Trap {
        name: "trap",
        takes: Takes::Value("SHAPE|PICTURE"),
        help: ["Colour by a trap: cross, point, ring, line, or a picture", "A picture is PNG, JPEG, WebP or BMP, and its transparent parts catch nothing. With --coloring or --relief-from trap, it only gives the shape"],
        read: ReadSetting::LookFromFiles(|look, text, folder| look.change_the_trap(|trap| trap.set_form(text, folder))),
        saved: Saved::Since(|Scene { look, .. }| look.trap.form_text(), |_| 6),
    }
    TrapCenter {
        name: "trap-center",
        takes: Takes::Value("RE,IM"),
        help: ["Where the trap is on the plane of z (0,0)", ""],
        read: ReadSetting::Look(|look, text| look.change_the_trap(|trap| set(&mut trap.placement.center, value::nearby_point(text)))),
        saved: Saved::Since(
            |Scene { look, .. }| Some(Point::from_complex(look.trap.placement.center)).filter(|center| !center.is_zero()).map(|center| center.to_string()),
            |_| 6,
        ),
    }
    TrapSize {
        name: "trap-size",
        takes: Takes::Value("F"),
        help: ["The trap's size (1)", "That is a ring's radius, and half the longer side of a picture"],
        read: ReadSetting::Look(|look, text| look.change_the_trap(|trap| set(&mut trap.placement.size, value::within(text, 1e-9..=1e9)))),
        saved: Saved::Since(|Scene { look, .. }| unless(look.trap.placement.size, 1.0), |_| 6),
    }
    TrapAngle {
        name: "trap-angle",
        takes: Takes::Value("DEG"),
        help: ["Turn the trap anticlockwise", ""],
        read: ReadSetting::Look(|look, text| look.change_the_trap(|trap| set(&mut trap.placement.degrees, value::angle(text)))),
        saved: Saved::Since(|Scene { look, .. }| unless(look.trap.placement.degrees, 0.0), |_| 6),
    }
    Fractint {
        name: "fractint",
        takes: Takes::List("KEY=VALUE"),
        help: [
            "Colour as Fractint does with this setting, such as outside=atan",
            "The keys are outside, inside, decomp, potential, biomorph, logmap, logmode, periodicity and ranges; and maxiter, reset and lag, which those depend on. It may be repeated",
        ],
        read: ReadSetting::Look(Look::set_recipe),
        saved: Saved::Since(|Scene { look, .. }| Some(look.recipe.to_string()).filter(|text| !text.is_empty()), |_| 6),
    }
    Coloring {
        name: "coloring",
        takes: Takes::Value("KIND"),
        help: ["What gives a point its place on the palette", ""],
        read: ReadSetting::Look(Look::set_coloring),
        saved: Saved::Since(
            |Scene { look, .. }| Some(look.coloring.name().into()),
            |Scene { look, .. }| look.coloring.since(),
        ),
    }
    Palette {
        name: "palette",
        takes: Takes::Value("PALETTE"),
        help: [
            "A name from `mandel palettes`, a file, or colours",
            "A file is a photograph, a .map, .ggr, .gpl, .kfp or .ugr, or a list; FILE.ugr:NAME picks one of its gradients. Colours are #rrggbb or CSS names, with commas between; each may have its place in the turn, as in gold@0.4, and in a layer an opacity, as in gold/0.5. reverse: before any palette turns it round",
        ],
        read: ReadSetting::LookFromFiles(|look, text, folder| set(&mut look.palette, Palette::find(text, folder))),
        saved: Saved::Since(
            |Scene { look, .. }| Some(look.palette.to_string()),
            |Scene { look, .. }| if look.palette.has_positions() { 5 } else { 1 },
        ),
    }
    Cycle {
        name: "cycle",
        takes: Takes::Value("N|auto"),
        help: ["Iterations to one turn of the palette (auto)", ""],
        read: ReadSetting::Look(Look::set_cycle),
        saved: Saved::As(|Scene { look, .. }| or_auto(look.cycle.value().map(value::show))),
    }
    Curve {
        name: "curve",
        takes: Takes::Value("START,KNEE|linear|auto"),
        help: [
            "Slow the palette down logarithmically for counts above START",
            "It is auto when the cycle is, and linear otherwise. fractint:LAG and fractint:LAG,SETTING,LIMIT,RELEASE number the colours as Fractint does, the second with its logmap",
        ],
        read: ReadSetting::Look(Look::set_curve),
        saved: Saved::Since(
            |Scene { look, .. }| or_auto(look.curve.value()),
            |Scene { look, .. }| look.curve.value().map_or(1, Curve::since),
        ),
    }
    Tone {
        name: "tone",
        takes: Takes::Value("TONE|off"),
        help: [
            "The colours that a film gave this frame",
            "A numbered frame holds it, in place of the cycle and the curve. Another view, --coloring, --cycle and --curve drop it",
        ],
        read: ReadSetting::Look(|look, text| set(&mut look.tone, (!value::is_off(text)).then(|| text.parse()).transpose())),
        saved: Saved::Since(
            |Scene { look, .. }| look.tone.as_ref().map(Tone::to_string),
            |Scene { look, .. }| look.tone.as_ref().map_or(1, Tone::since),
        ),
    }
    Repeat {
        name: "repeat",
        takes: Takes::Value("F"),
        help: ["Go round the palette F times as often (1)", "It works with any colouring, and with a cycle that is fitted to the view"],
        read: ReadSetting::Look(|look, text| set(&mut look.repeat, value::within(text, 1e-6..=1e6))),
        saved: Saved::Since(|Scene { look, .. }| unless(look.repeat, 1.0), |_| 6),
    }
    Offset {
        name: "offset",
        takes: Takes::Value("F"),
        help: ["Where the palette's turn starts, from 0 to 1", ""],
        read: ReadSetting::Look(|look, text| set(&mut look.offset, value::within(text, -1e6..=1e6))),
        saved: Saved::As(|Scene { look, .. }| unless(look.offset, 0.0)),
    }
    Outline {
        name: "outline",
        takes: Takes::Optional { name: "W|auto|off", default: "auto" },
        help: [
            "The set's filaments as lines, W/1080 of the height wide",
            "By default it is auto where a deep view would be a blob without it, which 'default' asks for; and off with --coloring or --cycle N",
        ],
        read: ReadSetting::Look(|look, text| set(&mut look.outline, Outline::parse(text))),
        saved: Saved::Since(|Scene { look, .. }| look.outline.text(), |_| 4),
    }
    Inside {
        name: "inside",
        takes: Takes::Value("COLOR"),
        help: ["The colour of the set itself (black), or transparent", ""],
        read: ReadSetting::Look(Look::set_inside),
        saved: Saved::Since(
            |Scene { look, .. }| look.inside_text(),
            |Scene { look, .. }| if look.is_transparent { 4 } else { 1 },
        ),
    }
    InsideColoring {
        name: "inside-coloring",
        takes: Takes::Value("KIND"),
        help: ["flat, orbit, multiplier, period or fractint", "orbit shows how each point falls into its cycle, and the next two what that cycle is"],
        read: ReadSetting::Look(Look::set_inside_coloring),
        saved: Saved::Since(
            |Scene { look, .. }| look.inside_coloring_text(),
            |Scene { look, .. }| if matches!(look.inside_coloring, InsideColoring::Fractint | InsideColoring::Orbit) { 6 } else { 4 },
        ),
    }
    Relief {
        name: "relief",
        takes: Takes::Optional { name: "DEG", default: "135" },
        help: [
            "3-D lighting from this direction",
            "Anticlockwise from the right; 135 by default, and 'off' for none",
        ],
        read: ReadSetting::Look(Look::set_relief),
        saved: Saved::As(|Scene { look, .. }| look.relief.map(value::show)),
    }
    ReliefDepth {
        name: "relief-depth",
        takes: Takes::Value("F"),
        help: ["How strong the relief is (1)", "From -100 to 100; below zero the set is sunk, and not raised. It turns the relief on"],
        read: ReadSetting::Look(Look::set_relief_depth),
        saved: Saved::Since(|Scene { look, .. }| unless(look.relief_depth, 1.0), |Scene { look, .. }| if look.relief_depth < 0.0 { 6 } else { 4 }),
    }
    Gloss {
        name: "gloss",
        takes: Takes::Value("F"),
        help: ["Highlights on the relief, from 0 to 1", "It turns the relief on"],
        read: ReadSetting::Look(|look, text| set(&mut look.material_mut().gloss, value::within(text, 0.0..=1.0))),
        saved: Saved::Since(|Scene { look, .. }| unless(look.material.gloss, 0.0), |_| 6),
    }
    Metal {
        name: "metal",
        takes: Takes::Value("F"),
        help: ["How far the relief shines in its own colour, from 0 to 1", "It turns the relief on"],
        read: ReadSetting::Look(|look, text| set(&mut look.material_mut().metal, value::within(text, 0.0..=1.0))),
        saved: Saved::Since(|Scene { look, .. }| unless(look.material.metal, 0.0), |_| 6),
    }
    Light {
        name: "light",
        takes: Takes::List("DEG[:COLOR]"),
        help: [
            "A light on the relief; give up to four",
            "They take the place of the white one of --relief. DEG:COLOR:ELEVATION also says how many degrees above the picture it is (40)",
        ],
        read: ReadSetting::Look(Look::set_lights),
        saved: Saved::Since(|Scene { look, .. }| look.material.lights.iter().map(Light::to_string).reduce(|all, light| format!("{all}; {light}")), |_| 6),
    }
    Creases {
        name: "creases",
        takes: Takes::Value("soft|sharp"),
        help: ["Whether a relief rounds off the creases of a formula's folds", "They are soft, but sharp with --cycle N and in a scene file that does not say"],
        read: ReadSetting::Look(|look, text| set(&mut look.creases, value::choice(text, &Creases::NAMES))),
        saved: Saved::Since(
            |Scene { view, look, .. }| look.has_creases(&view.formula).then(|| look.creases.name().into()),
            |Scene { look, .. }| if look.creases == Creases::Soft { 6 } else { 1 },
        ),
    }
    Layer {
        name: "layer",
        takes: Takes::List("'KEY=VALUE ...'"),
        help: [
            "One more layer, such as 'stripes=8 blend=overlay'",
            "Its keys are the flags of a look, with opacity, from 0 to 1, and blend: normal, multiply, screen, overlay, soft-light, add, darken, lighten, color, luminosity, or mask for the next layer. Give up to 16; 'none' drops those so far",
        ],
        read: ReadSetting::Layering,
        saved: Saved::ByOthers,
    }
    Aa {
        name: "aa",
        takes: Takes::Value("N"),
        help: ["Antialias with up to NxN samples a pixel", "From 1 to 16"],
        read: ReadSetting::Look(|look, text| set(&mut look.aa, value::whole(text, 1..=16).map(|side| side as u32))),
        saved: Saved::As(|Scene { look, .. }| unless(look.aa.into(), 1.0)),
    }
    Dpi {
        name: "dpi",
        takes: Takes::Value("N"),
        help: ["The resolution that the file states, and that of a print size (300)", ""],
        read: ReadSetting::Look(|look, text| set(&mut look.dpi, paper::dpi(text).map(Some))),
        saved: Saved::Since(|Scene { look, .. }| look.dpi.map(value::show), |_| 4),
    }
    Axes {
        name: "axes",
        takes: Takes::Switch,
        help: ["Draw axes, with ticks at round numbers", "At depth the ticks are offsets from the centre. --axes=false drops those of a FILE"],
        read: ReadSetting::Figure(|figure, text| set(&mut figure.has_axes, value::switch(text))),
        saved: Saved::Since(|Scene { figure, .. }| figure.has_axes.then(|| "true".into()), |_| 6),
    }
    Mark {
        name: "mark",
        takes: Takes::Lines("RE,IM[=LABEL]"),
        help: ["Mark a point, with any label", "This and the next three may be repeated. They add to those of a FILE, and 'none' drops those so far"],
        read: ReadSetting::Figure(Figure::add_marks),
        saved: Saved::Since(|Scene { figure, .. }| lines(&figure.marks), |_| 6),
    }
    Ray {
        name: "ray",
        takes: Takes::Lines("P/Q"),
        help: ["Draw the external ray at this fraction of a turn", "It is for z^2+c and its Julia sets"],
        read: ReadSetting::Figure(Figure::add_rays),
        saved: Saved::Since(|Scene { figure, .. }| lines(&figure.rays), |_| 6),
    }
    Equipotential {
        name: "equipotential",
        takes: Takes::Lines("N"),
        help: ["Draw the equipotential around the points that outlast N steps", "It is for a power of z plus c, and N need not be whole"],
        read: ReadSetting::Figure(Figure::add_equipotentials),
        saved: Saved::Since(|Scene { figure, .. }| lines(figure.equipotentials.iter().copied().map(value::show)), |_| 6),
    }
    Orbit {
        name: "orbit",
        takes: Takes::Lines("RE,IM[=STEPS]"),
        help: ["Draw a point's orbit, with its steps numbered", "It has up to 50 steps, or as many as are given, up to 500"],
        read: ReadSetting::Figure(Figure::add_orbits),
        saved: Saved::Since(|Scene { figure, .. }| lines(&figure.orbits), |_| 6),
    }
}

fn set<T>(target: &mut T, value: Result<T>) -> Result<()> {
    value.map(|value| *target = value)
}

fn unless(value: f64, usual: f64) -> Option<String> {
    (value != usual).then(|| value::show(value))
}

fn or_auto(value: Option<impl ToString>) -> Option<String> {
    Some(value.map_or("auto".into(), |value| value.to_string()))
}
