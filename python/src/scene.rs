//! A scene, and all that is computed of it.

use std::path::PathBuf;

use mandel::{Complex64, Counts, Data, FileOptions, Imported, Layer, SceneBuilder};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::to_python;
use crate::running::{Report, briefly, watched};

/// NumPy takes over the memory of the vector that one is made from.
type Array<'py, T> = Bound<'py, PyArray1<T>>;
type CountArrays<'py> = (Array<'py, i64>, Array<'py, f64>);
/// A real and an imaginary part.
pub type Parts = (String, String);

#[derive(FromPyObject)]
enum Value {
    Text(String),
    Layer(Vec<(String, String)>),
}

/// By name. One that may be repeated comes once for each of its values.
type Settings = Vec<(String, Value)>;

fn with_settings(builder: SceneBuilder, settings: Settings) -> SceneBuilder {
    settings.into_iter().fold(builder, |builder, (name, value)| match value {
        Value::Text(folder) if name == "formula-dir" => builder.formula_dir(folder),
        Value::Text(text) => builder.set(&name, &text),
        Value::Layer(own) => {
            builder.add_layer(own.iter().fold(Layer::new(), |layer, (name, text)| layer.set(name, text)))
        }
    })
}

pub fn parts(point: &mandel::Point) -> Parts {
    (point.re().to_string(), point.im().to_string())
}

fn count_arrays(py: Python<'_>, counts: Counts) -> CountArrays<'_> {
    (counts.whole.into_pyarray(py), counts.smooth.into_pyarray(py))
}

/// The scene, and what the user should be told of how it was read.
fn with_its_warning(imported: Imported) -> (Scene, Option<String>) {
    (Scene(imported.scene), imported.reading.map(|reading| reading.to_string()).or(imported.warning))
}

/// The choices of `Scene.save`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Choices {
    bits: Option<u8>,
    quality: Option<u8>,
    data: Option<String>,
    planar: bool,
}

impl Choices {
    fn options(self) -> PyResult<FileOptions> {
        let mut options = FileOptions::default().planar(self.planar);
        if let Some(bits) = self.bits {
            options = options.bits(bits);
        }
        if let Some(quality) = self.quality {
            options = options.quality(quality);
        }
        Ok(match self.data.as_deref() {
            None => options,
            Some("counts") => options.data(Data::Counts),
            Some("smooth") => options.data(Data::Smooth),
            Some("distance") => options.data(Data::Distance),
            Some(other) => {
                return Err(PyValueError::new_err(format!("data: {other:?} is not counts, smooth or distance")));
            }
        })
    }
}

#[pyclass(frozen, module = "mandel._native")]
pub struct Scene(pub mandel::Scene);

#[pymethods]
impl Scene {
    #[staticmethod]
    fn build(py: Python, base: Option<&Self>, settings: Settings) -> PyResult<Self> {
        let builder = base.map_or_else(mandel::Scene::builder, |base| base.0.to_builder());
        briefly(py, || with_settings(builder, settings).build()).map(Self)
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf, entry: Option<&str>, settings: Settings) -> PyResult<(Self, Option<String>)> {
        briefly(py, || with_settings(mandel::Scene::builder(), settings).import(path, entry)).map(with_its_warning)
    }

    #[staticmethod]
    fn parse(py: Python, text: &str) -> PyResult<(Self, Option<String>)> {
        briefly(py, || mandel::Scene::parse(text)).map(with_its_warning)
    }

    fn size(&self) -> (u32, u32) {
        (self.0.width(), self.0.height())
    }

    fn center(&self) -> Parts {
        parts(&self.0.center())
    }

    fn zoom(&self) -> String {
        self.0.zoom().to_string()
    }

    fn julia(&self) -> Option<Parts> {
        self.0.julia().as_ref().map(parts)
    }

    fn formula(&self) -> &str {
        self.0.formula()
    }

    fn iterations(&self) -> Option<u64> {
        self.0.iterations()
    }

    fn settings(&self) -> Vec<(&'static str, String)> {
        self.0.settings()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn toml(&self) -> String {
        self.0.to_toml()
    }

    fn command(&self) -> String {
        self.0.to_command()
    }

    fn bounds(&self) -> PyResult<[String; 4]> {
        let bounds = self.0.bounds().map_err(to_python)?;
        Ok([bounds.re_min, bounds.re_max, bounds.im_min, bounds.im_max].map(|bound| bound.to_string()))
    }

    fn pixel_size(&self) -> PyResult<String> {
        let [_, height] = self.0.pixel_size().map_err(to_python)?;
        Ok(height.to_string())
    }

    /// The edges, whether they are measured from the centre, and their unit.
    fn extent(&self, is_centered: bool) -> PyResult<([f64; 4], bool, String)> {
        let extent = if is_centered { self.0.centered_extent() } else { self.0.extent() }.map_err(to_python)?;
        Ok((extent.edges, extent.origin.is_some(), extent.unit.to_string()))
    }

    fn point_at(&self, x: f64, y: f64) -> PyResult<Parts> {
        self.0.point_at(x, y).map(|point| parts(&point)).map_err(to_python)
    }

    fn limit(&self, py: Python, report: Report) -> PyResult<u64> {
        watched(py, &self.0, report, |job| job.limit())
    }

    fn counts<'py>(&self, py: Python<'py>, report: Report) -> PyResult<Array<'py, i64>> {
        Ok(watched(py, &self.0, report, |job| job.counts())?.into_pyarray(py))
    }

    fn smooth<'py>(&self, py: Python<'py>, report: Report) -> PyResult<Array<'py, f64>> {
        Ok(watched(py, &self.0, report, |job| job.smooth_counts())?.into_pyarray(py))
    }

    fn distances<'py>(&self, py: Python<'py>, report: Report) -> PyResult<Array<'py, f64>> {
        Ok(watched(py, &self.0, report, |job| job.distances())?.into_pyarray(py))
    }

    fn periods<'py>(&self, py: Python<'py>, report: Report) -> PyResult<Array<'py, i64>> {
        Ok(watched(py, &self.0, report, |job| job.periods())?.into_pyarray(py))
    }

    fn final_values<'py>(&self, py: Python<'py>, report: Report) -> PyResult<Array<'py, Complex64>> {
        Ok(watched(py, &self.0, report, |job| job.final_values())?.into_pyarray(py))
    }

    /// With alpha only if the inside is transparent.
    fn image<'py>(&self, py: Python<'py>, report: Report) -> PyResult<Array<'py, u8>> {
        let has_alpha = self.0.inside().is_none();
        let bytes =
            watched(py, &self.0, report, |job| if has_alpha { Ok(job.image()?.into_raw()) } else { job.pixels() });
        Ok(bytes?.into_pyarray(py))
    }

    fn counts_at<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray1<Complex64>,
        report: Report,
    ) -> PyResult<CountArrays<'py>> {
        // Without the GIL, another thread could write to the caller's array.
        let points = points.as_slice()?.to_vec();
        Ok(count_arrays(py, watched(py, &self.0, report, |job| job.counts_at(&points))?))
    }

    fn counts_at_exactly<'py>(
        &self,
        py: Python<'py>,
        points: Vec<String>,
        report: Report,
    ) -> PyResult<CountArrays<'py>> {
        let counts = watched(py, &self.0, report, |job| {
            let points: Vec<_> = points.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
            job.counts_at_exactly(&points)
        });
        Ok(count_arrays(py, counts?))
    }

    fn orbit<'py>(&self, py: Python<'py>, point: &str, steps: u64, report: Report) -> PyResult<Array<'py, Complex64>> {
        Ok(watched(py, &self.0, report, |job| job.orbit(&point.parse()?, steps))?.into_pyarray(py))
    }

    fn save(&self, py: Python, path: PathBuf, choices: Choices, report: Report) -> PyResult<()> {
        let options = choices.options()?;
        watched(py, &self.0, report, |job| job.save_with(path, &options))
    }

    fn encode(&self, py: Python, extension: &str, choices: Choices, report: Report) -> PyResult<Vec<u8>> {
        let options = choices.options()?;
        watched(py, &self.0, report, |job| job.encode(extension, &options))
    }
}
