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
    let (width, height) = (&right - &left, &top - &bottom);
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

pub(super) fn view(settings: &Settings, base: Option<&View>, dpi: f64) -> Result<View> {
    if let Some(&(a, b)) = rivals(settings, settings).first() {
        return Err(settings.conflict(a, b));
    }
    let (width, height) = DEFAULT_SIZE;
    let mut view = base.cloned().unwrap_or(View {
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
    });
    settings.read(
        Key::Julia,
        &mut view.julia,
        |text| if value::is_off(text) { Ok(None) } else { text.parse().map(Some) },
    )?;
    iteration::apply(settings, &mut view)?;
    let has_a_place = projecting::read(settings, &mut view)?;
    // A place in one kind of set means nothing in the other.
    let framed = base.filter(|base| base.is_of_c() == view.is_of_c() && has_a_place);
    let outline = OnceCell::new();
    let outline_of = |view: &View| {
        if view.projection == Projection::Inverted { projecting::inverted_outline(view) } else { view.outline() }
    };
    if framed.is_none() && !settings.has(Key::Center) {
        view.center = view.home(outline.get_or_init(|| outline_of(&view)));
    }
    settings.read(Key::Center, &mut view.center, str::parse)?;
    settings.apply_view(&mut view)?;

    let bounds = settings.get(Key::Bounds, bounds)?;
    let boxed_size = (view.width, view.height);
    (view.width, view.height) = size(settings, boxed_size, bounds.as_ref().map(|bounds| bounds.aspect), dpi)?;
    let from_span = |span: Decimal| value::checked_zoom(span.dividing(4));
    let zooms = [
        settings.get(Key::Zoom, value::zoom)?,
        settings.get(Key::Span, |text| from_span(value::positive(text)?))?,
        settings.get(Key::Radius, |text| value::checked_zoom(value::positive(text)?.dividing(2)))?,
        settings
            .get(Key::Size, |text| {
                if let Size::Span(span) = size::parse(text)? { from_span(span).map(Some) } else { Ok(None) }
            })?
            .flatten(),
    ];
    let has_zoom =
        framed.is_some() || bounds.is_some() || zooms.iter().any(Option::is_some) || settings.has(Key::ZoomBy);
    if let Some(Bounds { center, zoom, aspect }) = bounds {
        let stretch = aspect * f64::from(view.height) / f64::from(view.width);
        view.center = center;
        view.zoom = zoom;
        view.stretch = if (stretch - 1.0).abs() < 1e-14 { 1.0 } else { stretch };
    } else if let Some(zoom) = zooms.into_iter().flatten().next() {
        view.zoom = zoom;
    } else if framed.is_none() {
        view.zoom = view.zoom_around(outline.get_or_init(|| outline_of(&view)));
    }
    settings.get(Key::ZoomBy, |text| {
        view.zoom = value::checked_zoom(&view.zoom * &value::positive(text)?)?;
        Ok(())
    })?;
    if view.projection.is_a_strip() {
        let is_new = base.is_none_or(|base| base.projection != view.projection);
        projecting::frame_a_strip(settings, &mut view, has_zoom, is_new)?;
        settings.get(Key::Box, |_| view.require_flat("a box"))?;
    }
    // A fraction such as 1/3 is read again, now that it is known how many of its digits show.
    let digits = view.digits_that_show();
    if digits > written::USUAL_DIGITS {
        let again = |key| {
            settings.get(key, |text| text.contains(['/', '^']).then(|| Point::with_digits(text, digits)).transpose())
        };
        view.center = again(Key::Center)?.flatten().unwrap_or(view.center);
        view.julia = again(Key::Julia)?.flatten().or(view.julia);
    }
    let boxed_size = if base.is_some() { boxed_size } else { (view.width, view.height) };
    let view = settings.get(Key::Box, |text| zoom_into(text, &view, boxed_size))?.unwrap_or(view);
    iteration::check_depth(&view)?;
    Ok(view)
}

/// The smallest view of the same shape that holds the rectangle, which is in the pixels of a picture of `size`.
fn zoom_into(text: &str, view: &View, (width, height): (u32, u32)) -> Result<View> {
    let [x0, y0, x1, y1] = value::list(text, "X0,Y0,X1,Y1", |text| value::within(text, -1e8..=1e8))?;
    let (across, down) = ((x1 - x0).abs(), (y1 - y0).abs());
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
