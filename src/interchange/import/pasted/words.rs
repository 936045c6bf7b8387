//! The words of English that the reader knows, by what they do in a sentence.

use crate::number::written::{IMAGINARY_NAMES, REAL_NAMES};

/// Words with spaces between them.
#[derive(Clone, Copy)]
pub(super) struct List(pub &'static str);

impl List {
    pub fn has(self, word: &str) -> bool {
        self.0.split(' ').any(|known| known == word)
    }
}

/// These end one phrase and start the next.
pub(super) const JOINING: List = List(
    "a an and or but so then with without using at on in into inside within near around from between to for by as is are \
     was were be been has have had where when which while that this these here there it its my our your his her their i we \
     you try see use used gives giving shows showing yields makes rendered drawn computed taken found reached reaches \
     reaching needs needed takes took after",
);
/// These may stand between a label and its value.
pub(super) const LINKING: List = List(
    "of is are was were at on in into to from between near around about approx approximately roughly equals equal exactly \
     the set goes ranges ranging runs",
);
/// A point after one of these ends no sentence.
pub(super) const ABBREVIATIONS: List = List("min max avg approx no num mag magn iter imag coord coords");
/// A number with one of these after it measures something that is no part of a location.
pub(super) const OTHER_UNITS: List = List(
    "kb mb gb tb kib mib gib bytes bit bits bpp px pixel pixels mp megapixels dpi ppi pt fps hz p s sec secs second seconds ms \
     min mins minute minutes h hr hrs hour hours day days week weeks month months year years frame frames cm mm km inch inches \
     ft feet w watts cores threads colors colours digits places views likes stars steps levels",
);
/// These say what kind of picture it is.
pub(super) const OF_THE_PICTURE: List = List(
    "mandelbrot mandel mset multibrot set sets fractal fractals deep burning ship burningship tricorn mandelbar celtic buffalo \
     perpendicular quadratic cubic quartic quintic sextic filled",
);
/// These add nothing to a label.
const NEUTRAL: List = List(
    "the of part value val level factor image img view viewport picture window plot plane complex final end ending total \
     current approx approximate axis number num no count amount const constexpr let var double float int long static define \
     self this params plt ax text mathrm deg degrees units zero",
);

/// What a word says within a label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Real,
    Imaginary,
    Center,
    /// Some point, which may be the centre or the constant.
    Place,
    C,
    Julia,
    Low,
    High,
    Left,
    Right,
    Top,
    Bottom,
    Corner,
    Range,
    Zoom,
    Doublings,
    Log2,
    Log10,
    /// Of an unknown base, or a scale of an unknown kind.
    Vague,
    Radius,
    Half,
    Width,
    Height,
    Size,
    Iterations,
    Limit,
    Depth,
    Escape,
    Rotation,
    Angle,
    Radians,
    Power,
    Order,
}

const ROLES: [(Role, List); 31] = [
    (Role::Center, List("center centre centered centred middle mid")),
    (Role::Place, List("location located coordinates coordinate coords coord position pos point target")),
    (Role::C, List("c c0 parameter")),
    (Role::Julia, List("julia seed constant")),
    (Role::Low, List("min minimum")),
    (Role::High, List("max maximum")),
    (Role::Left, List("left")),
    (Role::Right, List("right")),
    (Role::Top, List("top upper")),
    (Role::Bottom, List("bottom lower")),
    (Role::Corner, List("corner edge")),
    (Role::Range, List("lim lims limits range interval bounds extent region domain")),
    (Role::Zoom, List("zoom zoomed magnification magnified mag magn")),
    (Role::Doublings, List("zooms doublings")),
    (Role::Log2, List("log2")),
    (Role::Log10, List("log10")),
    (Role::Vague, List("log ln scale")),
    (Role::Radius, List("radius")),
    (Role::Half, List("half semi")),
    (Role::Width, List("width wide horizontal")),
    (Role::Height, List("height vertical")),
    (Role::Size, List("size span diameter side")),
    (Role::Iterations, List("iter iters iteration iterations itr maxit maxits itmax nmax maxn dwell")),
    (Role::Limit, List("limit cap")),
    (Role::Depth, List("depth")),
    (Role::Escape, List("bailout escape")),
    (Role::Rotation, List("rotate rotation rotated")),
    (Role::Angle, List("angle")),
    (Role::Radians, List("rad radians")),
    (Role::Power, List("power exponent")),
    (Role::Order, List("degree order")),
];

fn role(word: &str) -> Option<Role> {
    match word {
        _ if REAL_NAMES.contains(&word) => Some(Role::Real),
        _ if IMAGINARY_NAMES.contains(&word) => Some(Role::Imaginary),
        _ => ROLES.iter().find(|(_, words)| words.has(word)).map(|&(role, _)| role),
    }
}

/// The roles of `word`, of which a neutral one has none. `None` if it is not known. Programs run two words together, as in
/// `xmin`, `centerx` and `itermax`.
pub(super) fn roles(word: &str) -> Option<Vec<Role>> {
    let single = |word: &str| {
        role(word).map(|role| vec![role]).or((NEUTRAL.has(word) || OF_THE_PICTURE.has(word)).then(Vec::new))
    };
    let cut_at = |at: usize| Some([single(word.get(..at)?)?, single(word.get(at..)?)?].concat());
    match word {
        "cr" => Some(vec![Role::C, Role::Real]),
        "ci" => Some(vec![Role::C, Role::Imaginary]),
        "niter" | "niters" => Some(vec![Role::Iterations]),
        _ => single(word).or_else(|| (1..word.len().min(16)).find_map(cut_at)),
    }
}

/// The runs of letters and digits in `text` that start with a letter.
pub(super) fn of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.starts_with(char::is_alphabetic))
}
