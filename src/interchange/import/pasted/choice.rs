//! From all that a text says to one scene: which point is the centre, which the constant, and how large the view is.

use super::facts::{AXES, Axis, Fact, LocationPart, Owner, PastedFacts, RangeEnd, Scale, Weight};
use super::formula;
use super::naming::{Claim, Name, Naming};
use crate::interchange::import::Import;
use crate::number::{Decimal, Point, Wide};
use crate::scene::Key;
use crate::system::error::{Result, refuse};

/// Beyond this zoom, a view of a Julia set is of little use without a centre of its own.
const CLOSE_UP: f64 = 100.0;

/// The scene for a picture of this `size`. `None` if the text gives no place.
pub(super) fn scene(facts: &mut PastedFacts, naming: &Naming, size: (u32, u32)) -> Result<Option<Import>> {
    let is_of_a_place = |slot| matches!(slot, LocationPart::Coordinate(..) | LocationPart::Edge(..));
    let has_constant = naming.written.iter().any(|written| written.constant.is_some());
    if facts.weight(is_of_a_place).is_none() && !has_constant {
        return Ok(None);
    }
    let mut import = Import::default();
    let bounds = bounds(facts)?;
    let scale = if bounds.is_none() { scale(facts, size)? } else { None };
    let zoom = scale.as_ref().map(|(key, value)| zoom_of(*key, value));
    let Points { center, julia } = points(facts, naming, zoom, bounds.is_some())?;
    if center.is_none() && julia.is_none() && bounds.is_none() {
        return Ok(None);
    }
    match (&bounds, &center) {
        (Some(bounds), center) => set_bounds(&mut import, bounds, center.as_ref(), size)?,
        (None, Some(center)) => import.set(Key::Center, center),
        // A Julia set lies around zero.
        (None, None) => import.set(Key::Center, 0),
    }
    if let Some(julia) = &julia {
        import.set(Key::Julia, julia);
    }
    if let Some((key, value)) = scale {
        import.set(key, value);
    }
    for (slot, key) in [
        (LocationPart::Iterations, Key::Iter),
        (LocationPart::Bailout, Key::Bailout),
        (LocationPart::Rotation, Key::Rotate),
    ] {
        if let Some(value) = facts.value(slot)? {
            import.set(key, value);
        }
    }
    formula::set(&mut import, naming, facts.value(LocationPart::Power)?, center.filter(|_| julia.is_none()))?;
    Ok(Some(import))
}

/// XMIN, XMAX, YMIN and YMAX, if the text has all four.
fn bounds(facts: &mut PastedFacts) -> Result<Option<[[Decimal; 2]; 2]>> {
    let slots = AXES.map(|axis| [RangeEnd::Low, RangeEnd::High].map(|end| LocationPart::Edge(axis, end)));
    let weights = slots.as_flattened().iter().map(|&slot| facts.weight(|other| other == slot));
    let of_edges = weights.min().flatten();
    let of_points = facts.weight(
        |slot| matches!(slot, LocationPart::Coordinate(owner, _) if owner != Owner::Julia && owner != Owner::C),
    );
    let has_any_point = facts.weight(|slot| matches!(slot, LocationPart::Coordinate(..))) > Some(Weight::Doubtful);
    if of_edges.is_none() || of_edges < of_points {
        // A lone "top" or "left" beside a centre is of something else. Both ends of one axis are not.
        let has_range = |ends: &[LocationPart; 2]| {
            ends.iter().all(|&end| facts.weight(|slot| slot == end) > of_points.max(Some(Weight::Doubtful)))
        };
        let edge =
            facts.all.iter().find(|fact| matches!(fact.slot, LocationPart::Edge(..)) && fact.weight > Weight::Doubtful);
        return match edge.filter(|_| !has_any_point || slots.iter().any(has_range)) {
            Some(edge) => refuse!("has {}, but not all four edges", edge.value.clone().map(|_| facts.shown(edge))?),
            None => Ok(None),
        };
    }
    let mut bounds: [[Decimal; 2]; 2] = Default::default();
    for (range, ends) in bounds.iter_mut().zip(slots) {
        for (edge, slot) in range.iter_mut().zip(ends) {
            *edge = facts.value(slot)?.unwrap_or_default();
        }
        if (&range[0] - &range[1]).is_positive() {
            range.reverse();
        }
    }
    Ok(Some(bounds))
}

fn set_bounds(import: &mut Import, bounds: &[[Decimal; 2]; 2], center: Option<&Point>, size: (u32, u32)) -> Result<()> {
    /// The share of a side by which a centre that is given too may be off, for having been rounded.
    const ROUNDING: f64 = 0.05;
    let text = bounds.as_flattened().iter().map(Decimal::to_string).collect::<Vec<_>>().join(",");
    if let Some(center) = center {
        let is_middle = |([low, high], part): (&[Decimal; 2], &Decimal)| {
            let off = &(low + high).half() - part;
            off.is_zero() || (off.to_wide() / (high - low).to_wide()).to_f64().abs() <= ROUNDING
        };
        if !bounds.iter().zip([&center.re, &center.im]).all(is_middle) {
            refuse!(
                "gives both the centre {center} and the edges {text}, whose middle is elsewhere; paste one location"
            );
        }
    }
    import.set(Key::Bounds, text);
    import.set(Key::Width, size.0);
    Ok(())
}

/// The zoom, the radius or the span.
fn scale(facts: &mut PastedFacts, (width, height): (u32, u32)) -> Result<Option<(Key, Decimal)>> {
    /// Programs differ by less than this factor on what a zoom of 1 is.
    const CONVENTIONS: f64 = 10.0;
    let is_scale = |slot| matches!(slot, LocationPart::Scale(_));
    let weight = facts.weight(is_scale);
    let as_span = |width_on_the_plane: &Decimal| {
        (width_on_the_plane * &Decimal::new(height, 0)).over(&Decimal::new(width, 0), 15).significant(15)
    };
    let mut chosen: Option<(Key, Decimal, Fact)> = None;
    for kind in [Scale::Radius, Scale::Height, Scale::Width, Scale::HalfWidth, Scale::Zoom] {
        let is_kind = |slot| slot == LocationPart::Scale(kind);
        let used = facts.used.len();
        let Some((value, fact)) = (facts.weight(is_kind) == weight).then(|| facts.take(is_kind)).transpose()?.flatten()
        else {
            continue;
        };
        if !value.is_positive() {
            refuse!("{} must be above zero", facts.shown(&fact));
        }
        let (key, value) = match kind {
            Scale::Radius => (Key::Radius, value),
            Scale::Height => (Key::Span, value),
            Scale::Width => (Key::Span, as_span(&value)),
            Scale::HalfWidth => (Key::Radius, as_span(&value)),
            Scale::Zoom => (Key::Zoom, value),
        };
        let Some((first_key, first_value, first)) = &chosen else {
            chosen = Some((key, value, fact));
            continue;
        };
        if (zoom_of(key, &value) / zoom_of(*first_key, first_value)).log10().abs() > CONVENTIONS.log10() {
            return facts.refuse_both(first, &fact);
        }
        facts.used.truncate(used);
    }
    Ok(chosen.map(|(key, value, _)| (key, value)))
}

fn zoom_of(key: Key, value: &Decimal) -> Wide {
    match key {
        Key::Radius => Wide::from(2.0) / value.to_wide(),
        Key::Span => Wide::from(4.0) / value.to_wide(),
        _ => value.to_wide(),
    }
}

struct Points {
    center: Option<Point>,
    julia: Option<Point>,
}

fn points(facts: &mut PastedFacts, naming: &Naming, zoom: Option<Wide>, has_bounds: bool) -> Result<Points> {
    let weight_of =
        |owner: Owner| facts.weight(|slot| matches!(slot, LocationPart::Coordinate(other, _) if other == owner));
    let has = |owner: Owner| weight_of(owner) > Some(Weight::Doubtful);
    let is_close_up = zoom.is_some_and(|zoom| zoom.log10() > CLOSE_UP.log10());
    let speaks_of_mandelbrot = naming.claim(Name::Formula("mandelbrot")) > Claim::None;
    let written = naming.written.iter().find_map(|written| written.constant.clone());
    let claim = naming.claim(Name::Julia);
    // With no other word on it, "like a Julia set at …" gives a place, and "Seed: …" a constant.
    let has_constant = weight_of(Owner::Julia) == Some(Weight::Stated) || has(Owner::Julia) && claim > Claim::None;
    let has_own_center = has(Owner::Center) || has(Owner::Unsaid) || has_bounds;
    let is_julia = match claim {
        _ if has_constant || written.is_some() => true,
        Claim::Surely => true,
        Claim::Perhaps if has(Owner::C) && (has_own_center || !is_close_up && !speaks_of_mandelbrot) => true,
        Claim::Perhaps if zoom.is_none() && !has(Owner::Center) && !has_bounds => {
            refuse!(
                "speaks of a Julia set, so its point could be a constant or a centre; label it 'Julia:' or 'Center:'"
            )
        }
        Claim::Perhaps | Claim::None => false,
    };
    if !is_julia {
        let is_beside_bounds = has_bounds
            && weight_of(Owner::Center).max(weight_of(Owner::Unsaid)).max(weight_of(Owner::C))
                < Some(Weight::Mentioned);
        let owners: &[Owner] =
            if is_beside_bounds { &[] } else { &[Owner::Center, Owner::C, Owner::Julia, Owner::Unsaid] };
        return Ok(Points { center: point(facts, owners)?, julia: None });
    }
    let is_labelled = has_constant || weight_of(Owner::C).is_some() || written.is_some();
    if !is_labelled && (is_close_up && !has(Owner::Center) || !has(Owner::Unsaid)) {
        refuse!(
            "names a Julia set, but not its constant; add 'c = …', or take out the name if the point is of the Mandelbrot set"
        );
    }
    let (of_constant, of_center): (&[Owner], &[Owner]) = match is_labelled {
        // A bare pair of numbers beside the constant is not likely to be the centre.
        true if weight_of(Owner::Unsaid) < Some(Weight::Mentioned) && !is_close_up => {
            (&[Owner::Julia, Owner::C], &[Owner::Center])
        }
        true => (&[Owner::Julia, Owner::C], &[Owner::Center, Owner::Unsaid]),
        false => (&[Owner::Unsaid], &[Owner::Center]),
    };
    let julia = match (point(facts, of_constant)?, written) {
        (Some(one), Some(other)) if one != other => {
            refuse!("gives both {one} and {other} for the constant; paste one location")
        }
        (labelled, written) => labelled.or(written),
    };
    Ok(Points { center: point(facts, of_center)?, julia })
}

/// The point whose parts have any of these `owners`.
fn point(facts: &mut PastedFacts, owners: &[Owner]) -> Result<Option<Point>> {
    let mut part = |axis: Axis| {
        facts
            .take(|slot| matches!(slot, LocationPart::Coordinate(owner, own) if own == axis && owners.contains(&owner)))
    };
    let re = part(Axis::Real)?;
    let im = part(Axis::Imaginary)?;
    let no_imaginary_part = "has a real part but no imaginary part; add 'Im: 0' if that is meant";
    let no_real_part = "has an imaginary part but no real part; add 'Re: 0' if that is meant";
    let ((re, real), (im, imaginary)) = match (re, im) {
        (Some(re), Some(im)) => (re, im),
        (None, None) => return Ok(None),
        // One number under a label that is not known is no sign of a location.
        (Some((_, lone)), None) | (None, Some((_, lone))) if lone.weight < Weight::Mentioned => return Ok(None),
        (Some(_), None) => refuse!("{no_imaginary_part}"),
        (None, Some(_)) => refuse!("{no_real_part}"),
    };
    let is_guessed = |fact: &Fact| fact.weight < Weight::Mentioned;
    let is_of_two_values = (real.is_paired || imaginary.is_paired) && real.weight != imaginary.weight;
    if is_of_two_values || is_guessed(&real) != is_guessed(&imaginary) {
        refuse!("{}", if real.weight > imaginary.weight { no_imaginary_part } else { no_real_part });
    }
    if owners.contains(&Owner::Center) {
        refuse_another_center(facts, Axis::Real, &re, &real)?;
        refuse_another_center(facts, Axis::Imaginary, &im, &imaginary)?;
    }
    // Where both parts are broken alike, the text was wrapped.
    if real.is_oddly_wrapped != imaginary.is_oddly_wrapped {
        let broken = facts.shown(if real.is_oddly_wrapped { &real } else { &imaginary });
        refuse!("in {broken}, the last line could be more digits or another number; join the lines, or label it");
    }
    Point::new(re, im).map(Some)
}

/// A sentence may give the centre roughly, beside its `chosen` digits. If it gives another place, either could be meant.
fn refuse_another_center(facts: &PastedFacts, axis: Axis, part: &Decimal, chosen: &Fact) -> Result<()> {
    const ROUGHLY: f64 = 0.05;
    let is_elsewhere = |fact: &&Fact| fact.value.as_ref().is_ok_and(|other| (other - part).to_f64().abs() > ROUGHLY);
    let is_mentioned =
        |fact: &&Fact| fact.slot == LocationPart::Coordinate(Owner::Center, axis) && fact.weight == Weight::Mentioned;
    facts.all.iter().filter(is_mentioned).find(is_elsewhere).map_or(Ok(()), |other| facts.refuse_both(chosen, other))
}
