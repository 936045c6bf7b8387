//! What a phrase says of the value after it. Every word of the phrase must be known, and they must make sense together.

use super::facts::{Axis, Owner, RangeEnd, Scale, Weight};
use super::words::{self, JOINING, LINKING, OF_THE_PICTURE, Role};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    /// One coordinate, or the range of one.
    Part(Owner, Axis),
    /// A point. If it `may_be_real`, one number will do.
    Point {
        owner: Owner,
        may_be_real: bool,
    },
    Edge(Axis, RangeEnd),
    /// A corner of the picture, on its left or on its right.
    Corner(RangeEnd),
    Range(Axis),
    /// Both ranges, or a size on the plane.
    Extent,
    Scale(Scale),
    /// The zoom's logarithm to this base.
    LogZoom(u32),
    /// Some measure of the scale, but which is not said.
    VagueScale,
    /// A zoom if it has an exponent, and else a limit.
    Depth,
    Iterations,
    Bailout,
    Rotation {
        is_in_radians: bool,
    },
    Power,
}

impl Meaning {
    /// Whether its value says where the picture is, rather than how it is drawn.
    pub fn is_of_a_place(self) -> bool {
        use Meaning::{Corner, Edge, Extent, Part, Point, Range};
        matches!(self, Part(..) | Point { .. } | Edge(..) | Corner(_) | Range(_) | Extent)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PastedLabel {
    pub meaning: Meaning,
    pub weight: Weight,
    /// Whether it is a letter or an everyday word that stands in a sentence. Then only a telling value is taken for it.
    pub is_loose: bool,
}

/// What the whole text tells of its letters.
#[derive(Clone, Copy, Default)]
pub(super) struct Letters {
    /// `r` is the real part, and no radius, since `i` is assigned too.
    pub r_is_real: bool,
    /// The number of the lower edge, where edges are numbered as `x0` and `x1`, or as `x1` and `x2`.
    pub first_edge: Option<u8>,
}

impl Letters {
    pub fn of(text: &str) -> Self {
        let has = |word: &str| words::of(text).any(|known| known == word);
        let is_assigned = |letter: &str| {
            let labels = text
                .split([':', '='])
                .map(|before| words::of(before).last().filter(|word| before.trim_end().ends_with(word)));
            labels.flatten().any(|word| word == letter)
        };
        let first_edge = (has("x1") && has("y1")).then(|| u8::from(!has("x0")));
        Self { r_is_real: is_assigned("r") && is_assigned("i"), first_edge }
    }

    fn roles(self, word: &str, is_last: bool) -> Option<Vec<Role>> {
        let axis = word.strip_suffix(['0', '1', '2']).and_then(words::roles).filter(|roles| Axis::of(roles).is_some());
        let number = word.bytes().last().map_or(0, |digit| digit.wrapping_sub(b'0'));
        match (word, axis, self.first_edge) {
            (_, Some(axis), Some(first)) => {
                Some([axis, vec![if number == first { Role::Low } else { Role::High }]].concat())
            }
            (_, Some(axis), None) => (number == 0).then_some(axis),
            ("r", ..) => Some(vec![if self.r_is_real { Role::Real } else { Role::Radius }]),
            ("i", ..) if self.r_is_real && is_last => Some(vec![Role::Imaginary]),
            ("it" | "its", ..) => Some(vec![Role::Iterations]),
            _ => words::roles(word),
        }
    }
}

impl Axis {
    /// The one axis among `roles`.
    fn of(roles: &[Role]) -> Option<Self> {
        match (roles.contains(&Role::Real), roles.contains(&Role::Imaginary)) {
            (true, false) => Some(Self::Real),
            (false, true) => Some(Self::Imaginary),
            _ => None,
        }
    }
}

/// Whether `text`, as the head of a column, would label part of a location.
pub(super) fn is_of_a_location(text: &str) -> bool {
    let clause: Vec<_> = words::of(text).collect();
    of(&clause, true, Letters::default()).is_some_and(|label| label.weight >= Weight::Mentioned)
}

/// The label at the end of `clause`, which is the words since the last punctuation or value. It `is_assigned` if a colon or
/// an equals sign follows.
pub(super) fn of(clause: &[&str], is_assigned: bool, letters: Letters) -> Option<PastedLabel> {
    if let (["a" | "b"], true) = (clause, is_assigned) {
        let axis = if clause == ["a"] { Axis::Real } else { Axis::Imaginary };
        return Some(PastedLabel {
            meaning: Meaning::Part(Owner::Unsaid, axis),
            weight: Weight::Guessed,
            is_loose: true,
        });
    }
    let linked = clause.iter().rposition(|word| !LINKING.has(word))?;
    let is_joint = |at: usize| {
        let is_part_of_it = ["it", "its", "i"].contains(&clause[at]) && at == linked && is_assigned;
        JOINING.has(clause[at]) && !is_part_of_it
    };
    let start = (0..=linked).rfind(|&at| is_joint(at)).map_or(0, |joint| joint + 1);
    let phrase = &clause[start..=linked];
    let roles: Vec<_> =
        phrase.iter().enumerate().map(|(at, word)| letters.roles(word, at + 1 == phrase.len())).collect();
    let known: Vec<_> = roles.iter().flatten().flatten().copied().collect();
    if roles.contains(&None) {
        let last = roles.last()?.as_deref().unwrap_or_default();
        return guessed(&known, last, is_assigned);
    }
    let is_of_the_picture = phrase.iter().any(|word| OF_THE_PICTURE.has(word));
    let meaning = meaning(&known, is_of_the_picture)?;

    let is_whole_clause = clause[..start].iter().all(|word| ["and", "with", "at"].contains(word));
    let is_title = is_of_the_picture && !is_assigned;
    // These words have other senses, so one of them alone gives way to a plainer label.
    let is_everyday = matches!(known[..], [Role::Limit | Role::Depth | Role::Angle | Role::Size]);
    let is_stated = is_whole_clause && !is_title && !is_everyday;
    let is_letter = matches!(phrase, [word] if word.len() == 1);
    let is_in_a_sentence = !is_assigned && (!is_whole_clause || linked + 1 < clause.len());
    let is_loose = is_letter && !is_assigned || is_everyday && is_in_a_sentence;
    Some(PastedLabel { meaning, weight: if is_stated { Weight::Stated } else { Weight::Mentioned }, is_loose })
}

/// A phrase with an unknown word labels something else, such as the "pointer x". But the word may only be the place's name,
/// as in "spiral x". So if the text has no other place or zoom, such a label is taken for a value that is telling.
fn guessed(known: &[Role], last: &[Role], is_assigned: bool) -> Option<PastedLabel> {
    let is_part = known.iter().all(|role| [Role::Real, Role::Imaginary, Role::Center, Role::Place].contains(role));
    let meaning = match Axis::of(known) {
        Some(axis) if is_part && (is_assigned || Axis::of(last).is_some()) => Meaning::Part(Owner::Unsaid, axis),
        _ if last == [Role::Zoom] => Meaning::Scale(Scale::Zoom),
        _ => return None,
    };
    Some(PastedLabel { meaning, weight: Weight::Guessed, is_loose: true })
}

fn meaning(roles: &[Role], is_of_the_picture: bool) -> Option<Meaning> {
    place(roles).or_else(|| {
        // The zoom of a Julia set is a zoom like any other.
        let roles: Vec<_> = roles.iter().copied().filter(|&role| role != Role::Julia).collect();
        scale(&roles).or_else(|| setting(&roles, is_of_the_picture))
    })
}

/// Whether `roles` has one of `needed`, and nothing beyond those and `allowed`.
fn is_made_of(roles: &[Role], needed: &[Role], allowed: &[Role]) -> bool {
    roles.iter().any(|role| needed.contains(role))
        && roles.iter().all(|role| needed.contains(role) || allowed.contains(role))
}

fn place(roles: &[Role]) -> Option<Meaning> {
    use Role::{Bottom, C, Center, Corner, High, Imaginary, Julia, Left, Low, Place, Range, Real, Right, Top};
    let has = |role: Role| roles.contains(&role);
    let owner = match () {
        () if has(Center) => Owner::Center,
        () if has(Julia) => Owner::Julia,
        () if has(C) => Owner::C,
        () => Owner::Unsaid,
    };
    let end = |low: Role| if has(low) { RangeEnd::Low } else { RangeEnd::High };
    let of_an_axis = [Real, Imaginary, C, Place];
    let sides = [Left, Right, Top, Bottom, Corner, Place, Real, Imaginary];
    let is_across = is_made_of(roles, &[Left, Right], &sides);
    let is_up = is_made_of(roles, &[Top, Bottom], &sides);
    Some(match Axis::of(roles) {
        Some(axis) if is_made_of(roles, &[Real, Imaginary], &[Center, Place, C, Julia]) => Meaning::Part(owner, axis),
        Some(axis) if is_made_of(roles, &[Low, High], &of_an_axis) => Meaning::Edge(axis, end(Low)),
        Some(axis) if is_made_of(roles, &[Range, Role::Limit], &of_an_axis) => Meaning::Range(axis),
        Some(Axis::Real) if is_across => Meaning::Edge(Axis::Real, end(Left)),
        Some(Axis::Imaginary) if is_up => Meaning::Edge(Axis::Imaginary, end(Bottom)),
        Some(_) => return None,
        None if is_across && is_up => Meaning::Corner(end(Left)),
        None if is_across => Meaning::Edge(Axis::Real, end(Left)),
        None if is_up => Meaning::Edge(Axis::Imaginary, end(Bottom)),
        None if is_made_of(roles, &[Range], &[Place]) => Meaning::Extent,
        // `(x, y)`, but not `(y, x)`.
        None if roles.iter().position(|&role| role == Imaginary) < roles.iter().position(|&role| role == Real)
            || !is_made_of(roles, &[Real, Imaginary, Center, Place, C, Julia], &[]) =>
        {
            return None;
        }
        None => Meaning::Point { owner, may_be_real: has(C) || has(Center) },
    })
}

fn scale(roles: &[Role]) -> Option<Meaning> {
    use Role::{Depth, Doublings, Half, Height, High, Imaginary, Log2, Log10, Radius, Real, Size, Vague, Width, Zoom};
    let has = |role: Role| roles.contains(&role);
    Some(match () {
        () if is_made_of(roles, &[Zoom], &[Depth, High]) => Meaning::Scale(Scale::Zoom),
        () if is_made_of(roles, &[Doublings], &[Zoom, Depth]) => Meaning::LogZoom(2),
        () if is_made_of(roles, &[Log2], &[Zoom, Depth]) && roles.len() > 1 => Meaning::LogZoom(2),
        () if is_made_of(roles, &[Log10], &[Zoom, Depth]) && roles.len() > 1 => Meaning::LogZoom(10),
        () if is_made_of(roles, &[Radius], &[]) => Meaning::Scale(Scale::Radius),
        () if is_made_of(roles, &[Width, Height, Size], &[Half, Real, Imaginary]) => {
            let is_across = (has(Width) || has(Real)) && !has(Height);
            Meaning::Scale(match (is_across, has(Half)) {
                (true, true) => Scale::HalfWidth,
                (true, false) => Scale::Width,
                (false, true) => Scale::Radius,
                (false, false) => Scale::Height,
            })
        }
        // "Zoom exponent", "log radius".
        () if has(Zoom) && !has(Role::Center) && !has(Role::Iterations) || has(Vague) && roles.len() <= 2 => {
            Meaning::VagueScale
        }
        () if (has(Log2) || has(Log10)) && roles.len() > 1 => Meaning::VagueScale,
        () => return None,
    })
}

fn setting(roles: &[Role], is_of_the_picture: bool) -> Option<Meaning> {
    use Role::{Angle, Depth, Escape, High, Iterations, Limit, Order, Power, Radians, Radius, Rotation};
    Some(match () {
        () if is_made_of(roles, &[Iterations], &[High, Limit, Depth]) || roles == [Limit] => Meaning::Iterations,
        () if is_made_of(roles, &[Depth], &[High]) => Meaning::Depth,
        () if is_made_of(roles, &[Escape], &[Radius]) => Meaning::Bailout,
        () if is_made_of(roles, &[Rotation, Angle], &[Radians]) => {
            Meaning::Rotation { is_in_radians: roles.contains(&Radians) }
        }
        () if roles == [Power] || roles == [Order] && is_of_the_picture => Meaning::Power,
        () => return None,
    })
}
