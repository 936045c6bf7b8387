//! The names of a scene's settings, with their help. The flags, a scene file's keys and a table's columns are these.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    View,
    Look,
}

#[derive(Clone, Copy)]
pub(crate) enum Takes {
    /// A value, with this name in the help.
    Value(&'static str),
    /// A value that may be left out.
    Optional { name: &'static str, default: &'static str },
    /// Nothing, or `=false`.
    Switch,
}

macro_rules! keys {
    ($($key:ident $name:literal $group:ident $takes:expr, $brief:literal $(, $more:literal)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key { $($key),* }

        impl Key {
            pub const ALL: &[Key] = &[$(Key::$key),*];

            pub fn name(self) -> &'static str {
                match self { $(Key::$key => $name),* }
            }

            pub fn group(self) -> Group {
                match self { $(Key::$key => Group::$group),* }
            }

            pub fn takes(self) -> Takes {
                use Takes::*;
                match self { $(Key::$key => $takes),* }
            }

            /// One short line, and the whole text.
            pub fn help(self) -> (&'static str, &'static str) {
                match self { $(Key::$key => ($brief, concat!($brief $(, ". ", $more)?))),* }
            }
        }
    };
}

keys! {
    Center "center" View Value("RE,IM"), "The middle of the picture", "Decimals of any length; a+bi works too";
    Zoom "zoom" View Value("Z"), "Magnification: the picture is 4/Z high", "Up to 1e1000000. With no zoom or span, the whole set fits";
    Span "span" View Value("S"), "The picture's height on the plane";
    Radius "radius" View Value("R"), "Half the picture's height on the plane";
    Bounds "bounds" View Value("XMIN,XMAX,YMIN,YMAX"), "The picture's edges, exactly", "With only one of width and height, the other keeps pixels square";
    Size "size" View Value("SIZE"), "1920x1080 (the default), 1080p, 4k, A4", "A print size is A0 to A10, letter, tabloid, 30x20cm or 12x8in, at --dpi; paper is landscape unless it ends in -portrait. A bare whole number from 16 up is a square picture; any other bare number is the span";
    Width "width" View Value("N"), "The width in pixels";
    Height "height" View Value("N"), "The height in pixels";
    Box "box" View Value("X0,Y0,X1,Y1"), "Zoom into this rectangle of the view", "In the pixels of FILE if there is one; 0,0 is the top left corner";
    Rotate "rotate" View Value("DEG"), "Turn the picture anticlockwise";
    Flip "flip" View Switch, "Mirror the picture top to bottom", "--flip=false undoes the flip of a FILE";
    Stretch "stretch" View Value("F"), "A pixel's width on the plane over its height";
    Skew "skew" View Value("F"), "Shear: add F times the vertical offset to the horizontal one";
    Formula "formula" View Value("F"), "A name such as burning-ship, or a step such as z^3+c", "The names are mandelbrot, burning-ship, tricorn, celtic, buffalo and perpendicular. A typed step has products, whole powers, constant factors, conj, abs, absre and absim, and ends in + c. Steps with ';' between them are taken in turn";
    Power "power" View Value("P"), "The power of z in a named formula", "From 2 (the default) to 64";
    Julia "julia" View Value("RE,IM"), "Draw the Julia set of this constant", "'none' goes back to the parameter plane";
    Iter "iter" View Value("N|auto"), "The iteration limit (auto)", "Up to 1e15. auto raises it until more would change nothing visible";
    Bailout "bailout" View Value("R"), "The escape radius", "2 by default, or |c| for a Julia constant beyond 2";
    Coloring "coloring" Look Value("KIND"), "smooth, bands, histogram, distance, stripes, trap or angle";
    Palette "palette" Look Value("PALETTE"), "A name from `mandel palettes`, a file, or colours", "A file is .map, .ggr, .gpl, .kfp, .ugr or a list; FILE.ugr:NAME picks one of its gradients. Colours are #rrggbb or CSS names, with commas between; each may have its place in the turn, as in gold@0.4";
    Cycle "cycle" Look Value("N|auto"), "Iterations to one turn of the palette (auto)";
    Curve "curve" Look Value("START,KNEE|linear|auto"), "Slow the palette down logarithmically for counts above START", "It is auto when the cycle is, and linear otherwise. fractint:LAG and fractint:LAG,SETTING,LIMIT,RELEASE number the colours as Fractint does, the second with its logmap";
    Tone "tone" Look Value("TONE|off"), "The colours that a film gave this frame", "A numbered frame holds it, in place of the cycle and the curve. Another view, --coloring, --cycle and --curve drop it";
    Offset "offset" Look Value("F"), "Where the palette's turn starts, from 0 to 1";
    Outline "outline" Look Optional { name: "W|auto|off", default: "auto" }, "The set's filaments as lines, W/1080 of the height wide", "By default it is auto where a deep view would be a blob without it, which 'default' asks for; and off with --coloring or --cycle N";
    Inside "inside" Look Value("COLOR"), "The colour of the set itself (black), or transparent";
    InsideColoring "inside-coloring" Look Value("KIND"), "flat, multiplier or period", "The last two colour the set by the cycle that each point falls into";
    Relief "relief" Look Optional { name: "DEG", default: "135" }, "3-D lighting from this direction", "Anticlockwise from the right; 135 by default, and 'off' for none";
    ReliefDepth "relief-depth" Look Value("F"), "How strong the relief is (1)", "From 0 to 100. It turns the relief on";
    Aa "aa" Look Value("N"), "Antialias with up to NxN samples a pixel", "From 1 to 16";
    Dpi "dpi" Look Value("N"), "The resolution that the file states, and that of a print size (300)";
}

impl Key {
    /// In any letter case, and in either spelling.
    pub fn named(name: &str) -> Option<Self> {
        let name = name
            .to_lowercase()
            .replace('_', "-")
            .replace("centre", "center")
            .replace("colour", "color")
            .replace("iterations", "iter");
        Self::ALL.iter().copied().find(|key| key.name() == name)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|key| key.name())
    }
}
