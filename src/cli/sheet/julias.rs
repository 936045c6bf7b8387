//! The map of Julia sets: a view of the parameter plane in cells, each with the Julia set of the point in its middle.

use super::target::{Content, SheetItem, SheetTarget, USUAL_AA};
use crate::cli::console::Console;
use crate::number::{Point, WideComplex};
use crate::output::sheet::SheetGrid;
use crate::overlay;
use crate::render::Order;
use crate::scene::{Auto, Key, Scene, Settings, View, value};
use crate::shade::Precision;
use crate::system::error::{Result, quoted, refuse};
use crate::system::parallel;

const MOST_CELLS: usize = 100_000;

/// The columns and the rows in `text`.
pub(super) fn cells(text: &str) -> Result<[usize; 2]> {
    let Some((columns, rows)) = text.split_once(['x', 'X', '×']) else {
        refuse!("{} is not columns and rows, such as 16x9", quoted(text))
    };
    let count = |text: &str| value::whole(text.trim(), 1..=MOST_CELLS as u64).map(|count| count as usize);
    let [columns, rows] = [count(columns)?, count(rows)?];
    if columns.saturating_mul(rows) > MOST_CELLS {
        refuse!("{} is more than the limit of {MOST_CELLS} cells", quoted(text));
    }
    Ok([columns, rows])
}

/// The point in the middle of a cell, with the digits that put it within a hundredth of a cell of there.
fn constant(view: &View, [columns, rows]: [usize; 2], number: usize) -> Point {
    let [width, height] = [f64::from(view.width) / columns as f64, f64::from(view.height) / rows as f64];
    let middle =
        view.point_at(((number % columns) as f64 + 0.5) * width, ((number / columns) as f64 + 0.5) * height, 1.0);
    let places = 2.0 - (view.viewport().spacing * width.min(height)).log10();
    middle.moved(WideComplex::ZERO, places.max(0.0).ceil() as i64)
}

pub(super) fn draw(
    scene: &Scene,
    cells: [usize; 2],
    flags: &Settings,
    target: &SheetTarget,
    console: &Console,
) -> Result<()> {
    let view = &scene.view;
    let [columns, rows] = cells;
    view.require_flat("a map of Julia sets")?;
    if !view.is_of_c() || view.formula.fractints().is_some() {
        refuse!("--julias needs a view of a parameter plane, whose points are the constants of Julia sets");
    }
    if columns > view.width as usize || rows > view.height as usize {
        refuse!("--julias: {columns}x{rows} cells do not fit in {}x{} pixels; raise --size", view.width, view.height);
    }
    let grid = SheetGrid::tiled(columns, rows, (view.width as usize, view.height as usize));
    let mut sheet = target.open(grid, scene.look.dpi)?;
    sheet.drawing = overlay::drawing(scene, &console.control)?;
    sheet.drawing.remarks.iter().for_each(|remark| console.warn(remark));

    // All have the limit and the colours of the view itself, so that they can be compared.
    let fitted = Order::colors(scene, Precision::Sixteen).prepare(&console.control)?.scene;
    let mut shared = Scene::bare(View { rotate: 0.0, stretch: 1.0, skew: 0.0, ..fitted.view }, fitted.look);
    shared.view.iter = shared.view.iter.value().map_or(Auto::Open, Auto::Given);
    shared.look.aa = if flags.has(Key::Aa) { shared.look.aa } else { USUAL_AA };
    let item = |number: usize| {
        console.control.check()?;
        let constant = constant(view, cells, number);
        let [across, down] = grid.cell(number).map(|span| span.len());
        let mut settings = Settings::default();
        settings.set(Key::Julia, &constant).set(Key::Size, format_args!("{across}x{down}"));
        let julia = Scene { look: shared.look.clone(), ..settings.apply(Some(&shared))? };
        Ok(SheetItem { name: constant.to_expression().replace('-', "−"), content: Content::Scene(julia.into()) })
    };
    let items = parallel::try_map(0..columns * rows, item)?;
    target.fill(sheet, &items, console)
}
