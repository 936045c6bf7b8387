//! What is drawn over a picture once it is shaded.
//!
//! A scene's figure is first laid out as a [`Drawing`], of lines and labels. A vector format writes that as it is. For any other,
//! `raster.rs` paints it on each band, so a poster streams.

mod axes;
mod contours;
mod drawing;
mod equipotentials;
pub(crate) mod font;
mod layout;
mod points;
mod raster;
mod rays;

#[cfg(feature = "cli")]
pub(crate) use self::drawing::{BLACK, WHITE};
pub(crate) use self::drawing::{Drawing, Label, Rgb, Stroke};
use self::layout::Layout;
pub(crate) use self::raster::Raster;
use crate::render::Renderer;
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;

/// That of the scene's figure.
pub(crate) fn drawing(Scene { view, figure, .. }: &Scene, control: &Control) -> Result<Drawing> {
    if figure.is_empty() {
        return Ok(Drawing::default());
    }
    let mut layout = Layout::new(view);
    equipotentials::draw(&mut layout, view, &figure.equipotentials, control)?;
    if figure.has_axes {
        axes::draw(&mut layout, view);
    }
    rays::draw(&mut layout, view, &figure.rays, control)?;
    for orbit in &figure.orbits {
        points::draw_orbit(&mut layout, view, orbit, control)?;
    }
    for mark in &figure.marks {
        points::draw_mark(&mut layout, view, mark);
    }
    Ok(layout.finish())
}

/// Has `renderer` paint `drawing` on its bands.
pub(crate) fn paint<S>(drawing: &Drawing, renderer: &mut Renderer<S>) {
    if !drawing.is_empty() {
        renderer.overlays.push(Box::new(Raster::new(drawing, &renderer.scene.view)));
    }
}
