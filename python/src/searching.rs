//! `find` and `wander`.

use mandel::{Search, Wander};
use pyo3::prelude::*;

use crate::errors::to_python;
use crate::running::{Report, watched};
use crate::scene::{Parts, Scene, parts};

/// The keywords of `Scene.find`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Sought {
    misiurewicz: bool,
    angle: Option<String>,
    period: Option<u64>,
    preperiod: Option<u64>,
    way: Option<f64>,
    at: Option<(f64, f64)>,
}

impl Sought {
    fn search(self) -> Search {
        let mut search = match self.angle {
            Some(angle) => Search::landing(&angle),
            None if self.misiurewicz => Search::misiurewicz(),
            None => Search::minibrot(),
        };
        if let Some(period) = self.period {
            search = search.period(period);
        }
        if let Some(preperiod) = self.preperiod {
            search = search.preperiod(preperiod);
        }
        if let Some(way) = self.way {
            search = search.way(way);
        }
        if let Some((x, y)) = self.at {
            search = search.at(x, y);
        }
        search
    }
}

#[derive(IntoPyObject)]
pub struct Found {
    point: Parts,
    period: u64,
    preperiod: u64,
    size: Option<String>,
    is_bulb: bool,
    scene: Scene,
}

#[pyfunction]
pub fn find(py: Python, scene: &Scene, sought: Sought, report: Report) -> PyResult<Found> {
    let found = watched(py, &scene.0, report, |job| job.find(&sought.search()))?;
    Ok(Found {
        point: parts(&found.point),
        period: found.period,
        preperiod: found.preperiod,
        size: found.size.map(|size| size.to_string()),
        is_bulb: found.is_bulb,
        scene: Scene(found.scene),
    })
}

/// The keywords of `Scene.wander`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Criteria {
    seed: u64,
    count: usize,
    min_zoom: Option<String>,
    max_zoom: Option<String>,
    kinds: Vec<String>,
    vary_look: bool,
}

impl Criteria {
    fn wander(self) -> Result<Wander, mandel::Error> {
        let mut wander = Wander::new(self.seed).count(self.count).vary_look(self.vary_look);
        if let Some(zoom) = self.min_zoom {
            wander = wander.min_zoom(zoom.parse()?);
        }
        if let Some(zoom) = self.max_zoom {
            wander = wander.max_zoom(zoom.parse()?);
        }
        self.kinds.iter().try_fold(wander, |wander, kind| Ok(wander.motif(kind.parse()?)))
    }
}

#[pyfunction]
pub fn wander(py: Python, scene: &Scene, criteria: Criteria, report: Report) -> PyResult<Vec<Scene>> {
    let wander = criteria.wander().map_err(to_python)?;
    let views = watched(py, &scene.0, report, |job| job.wander(&wander))?;
    Ok(views.into_iter().map(|view| Scene(view.scene)).collect())
}
