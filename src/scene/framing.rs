//! From the many ways to frame a picture to the one description of its view.

use std::cell::OnceCell;

use super::projection::Projection;
use super::size::{self, Size};
use super::view::{FoundValues, USUAL_PROXIMITY};
use super::{Auto, Key, Settings, View, iteration, paper, projecting, value};
use crate::formula::Formula;
use crate::number::{Decimal, Point, Wide, written};
use crate::system::error::{Result, quoted, refuse};

pub(super) const DEFAULT_SIZE: (u32, u32) = (1920, 1080);

pub(super) fn sizes_the_plane(settings: &Settings) -> bool {
    matches!(settings.get(Key::Size, size::parse), Ok(Some(Size::Span(_))))
}

/// The pairs of keys, one from each of the settings, that say the same thing in different ways.
pub(super) fn rivals(first: &Settings, second: &Settings) -> Vec<(Key, Key)> {
    let says = |settings: &Settings, key| match key {
        Key::Size if sizes_the_plane(settings) => "scale",
        Key::Zoom | Key::Span | Key::Radius => "scale",
        Key::Bounds => "scale centre stretch",
        Key::Center => "centre",
        Key::Stretch => "stretch",
        Key::Size => "width height",
        Key::Width => "width",
        Key::Height => "height",
        _ => "",
    };
    let pairs = Key::ALL.iter().flat_map(|&a| Key::ALL.iter().map(move |&b| (a, b)));
    pairs
        .filter(|&(a, b)| a != b && first.has(a) && second.has(b))
        .filter(|&(a, b)| says(first, a).split_whitespace().any(|what| says(second, b).contains(what)))
        .collect()
}

/// With one side given, the other follows from `aspect`, or else from the `usual` size. A print is at `dpi`.
pub(super) fn size(settings: &Settings, usual: (u32, u32), aspect: Option<f64>, dpi: f64) -> Result<(u32, u32)> {
    let given = |text: &str| match size::parse(text)? {
        Size::Pixels(width, height) => Ok(Some((width, height))),
        Size::Inches(inches) => paper::pixels(inches, dpi).map(Some),
        Size::Span(_) => Ok(None),
    };
    if let Some(size) = settings.get(Key::Size, given)?.flatten() {
        return Ok(size);
    }
    let aspect = aspect.unwrap_or(f64::from(usual.0) / f64::from(usual.1));
    let derived = |key: Key, side: f64| {
        let side =
            value::side(&side.round().max(1.0).to_string()).map_err(|error| error.at("the other side follows from it"));
        settings.get(key, |_| side).map(Option::unwrap_or_default)
    };
    Ok(match (settings.get(Key::Width, value::side)?, settings.get(Key::Height, value::side)?) {
        (Some(width), Some(height)) => (width, height),
        (Some(width), None) => (width, derived(Key::Width, f64::from(width) / aspect)?),
        (None, Some(height)) => (derived(Key::Height, f64::from(height) * aspect)?, height),
        (None, None) => usual,
    })
}

struct Bounds {
    center: Point,
    zoom: Decimal,
    aspect: f64,
}

fn bounds(text: &str) -> Result<Bounds> {
    let [left, right, bottom, top] = value::list(text, "XMIN,XMAX,YMIN,YMAX", written::coordinate)?;
    let width = &right - &left;
    let height = &top - &bottom;
    if !width.is_positive() || !height.is_positive() {
        refuse!("{} encloses nothing: XMIN must be below XMAX, and YMIN below YMAX", quoted(text));
    }
    let center = Point::new((&left + &right).half(), (&bottom + &top).half())?;
    let aspect = (width.to_wide() / height.to_wide()).to_f64();
    if !(1e-6..=1e6).contains(&aspect) {
        refuse!("{} has one side over a million times the other", quoted(text));
    }
    Ok(Bounds { center, zoom: value::checked_zoom(height.dividing(4))?, aspect })
}

/// What a view with no base starts from. Its centre and its zoom are still to be found.
fn blank_view() -> View {
    let (width, height) = DEFAULT_SIZE;
    View {
        center: Point::default(),
        zoom: Decimal::new(1, 0),
        width,
        height,
        rotate: 0.0,
        flip: false,
        stretch: 1.0,
        skew: 0.0,
        projection: Projection::Flat,
        doublings: None,
        formula: Formula::default(),
        julia: None,
        iter: Auto::Open,
        bailout: None,
        found: FoundValues::default(),
        proximity: USUAL_PROXIMITY,
    }
}

/// The zoom, from whichever of its four settings is there.
fn given_zoom(settings: &Settings) -> Result<Option<Decimal>> {
    let from_span = |span: Decimal| value::checked_zoom(span.dividing(4));
    let zoom = settings.get(Key::Zoom, value::zoom)?;
    let by_span = settings.get(Key::Span, |text| from_span(value::positive(text)?))?;
    let by_radius = settings.get(Key::Radius, |text| value::checked_zoom(value::positive(text)?.dividing(2)))?;
    let by_size = settings.get(Key::Size, |text| match size::parse(text)? {
        Size::Span(span) => from_span(span).map(Some),
        Size::Pixels(..) | Size::Inches(_) => Ok(None),
    })?;
    Ok(zoom.or(by_span).or(by_radius).or(by_size.flatten()))
}

/// Reads a fraction such as 1/3 again, once it is known how many of its digits show.
fn give_fractions_their_digits(settings: &Settings, view: &mut View) -> Result<()> {
    let digits = view.digits_that_show();
    let again = |key: Key| {
        let may_have_more = |text: &str| digits > written::USUAL_DIGITS && text.contains(['/', '^']);
        let point = settings.get(key, |text| may_have_more(text).then(|| Point::with_digits(text, digits)).transpose());
        point.map(Option::flatten)
    };
    if let Some(center) = again(Key::Center)? {
        view.center = center;
    }
    if let Some(julia) = again(Key::Julia)? {
        view.julia = Some(julia);
    }
    Ok(())
}

/// The view that `settings` make of `base`. They settle the set first, then the centre, the size and the zoom.
pub(super) fn view(settings: &Settings, base: Option<&View>, dpi: f64) -> Result<View> {
    if let Some(&(a, b)) = rivals(settings, settings).first() {
        return Err(settings.conflict(a, b));
    }
    let mut view = base.cloned().unwrap_or_else(blank_view);
    let constant_or_none = |text: &str| if value::is_off(text) { Ok(None) } else { text.parse().map(Some) };
    settings.read(Key::Julia, &mut view.julia, constant_or_none)?;
    iteration::apply(settings, &mut view)?;
    let has_a_place = projecting::read(settings, &mut view)?;

    // A place in one kind of set means nothing in the other. Without one, the view is fitted to the set's outline.
    let keeps_its_place = base.is_some_and(|base| base.is_of_c() == view.is_of_c() && has_a_place);
    let outline = OnceCell::new();
    let outline_of = |view: &View| {
        if view.projection == Projection::Inverted { projecting::inverted_outline(view) } else { view.outline() }
    };
    if !keeps_its_place && !settings.has(Key::Center) {
        view.center = view.home(outline.get_or_init(|| outline_of(&view)));
    }
    settings.read(Key::Center, &mut view.center, str::parse)?;
    settings.apply_view(&mut view)?;

    let bounds = settings.get(Key::Bounds, bounds)?;
    let earlier_size = (view.width, view.height);
    (view.width, view.height) = size(settings, earlier_size, bounds.as_ref().map(|bounds| bounds.aspect), dpi)?;

    let zoom = given_zoom(settings)?;
    let has_zoom = keeps_its_place || bounds.is_some() || zoom.is_some() || settings.has(Key::ZoomBy);
    if let Some(Bounds { center, zoom, aspect }) = bounds {
        let stretch = aspect * f64::from(view.height) / f64::from(view.width);
        view.center = center;
        view.zoom = zoom;
        view.stretch = if (stretch - 1.0).abs() < 1e-14 { 1.0 } else { stretch };
    } else if let Some(zoom) = zoom {
        view.zoom = zoom;
    } else if !keeps_its_place {
        view.zoom = view.zoom_around(outline.get_or_init(|| outline_of(&view)));
    }
    if let Some(zoom) = settings.get(Key::ZoomBy, |text| value::checked_zoom(&view.zoom * &value::positive(text)?))? {
        view.zoom = zoom;
    }
    if view.projection.is_a_strip() {
        let is_new = base.is_none_or(|base| base.projection != view.projection);
        projecting::frame_a_strip(settings, &mut view, has_zoom, is_new)?;
        settings.get(Key::Box, |_| view.require_flat("a box"))?;
    }
    give_fractions_their_digits(settings, &mut view)?;

    // A box is in the pixels of the picture that the user has seen.
    let boxed_size = if base.is_some() { earlier_size } else { (view.width, view.height) };
    let view = settings.get(Key::Box, |text| zoom_into(text, &view, boxed_size))?.unwrap_or(view);
    iteration::check_depth(&view)?;
    Ok(view)
}

/// The smallest view of the same shape that holds the rectangle, which is in the pixels of a picture of `size`.
fn zoom_into(text: &str, view: &View, (width, height): (u32, u32)) -> Result<View> {
    let [x0, y0, x1, y1] = value::list(text, "X0,Y0,X1,Y1", |text| value::within(text, -1e8..=1e8))?;
    let across = (x1 - x0).abs();
    let down = (y1 - y0).abs();
    if across.min(down) < 1e-9 {
        refuse!("{} encloses nothing: give two opposite corners", quoted(text));
    }
    if x0.max(x1) <= 0.0 || y0.max(y1) <= 0.0 || x0.min(x1) >= width.into() || y0.min(y1) >= height.into() {
        refuse!("{} is outside the picture, which is {width}x{height}", quoted(text));
    }
    let magnified = f64::from(height) / down.max(across * f64::from(view.height) / f64::from(view.width));
    let center = View { width, height, ..view.clone() }.point_at((x0 + x1) / 2.0, (y0 + y1) / 2.0, magnified);
    let zoom = value::checked_zoom(Decimal::from_wide(view.zoom.to_wide() * Wide::from(magnified)))?;
    Ok(View { center, zoom, ..view.clone() })
}
