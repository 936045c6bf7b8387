//! `mandel._native`: the library's public interface, with text for its exact numbers and flat arrays for its results.
//!
//! All that makes it feel like Python is in the package beside this. `mandel/_native.pyi` has the types of what is here.

mod errors;
mod running;
mod scene;
mod searching;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Each name and description.
fn listed(built_in: Vec<mandel::BuiltIn>) -> Vec<(String, String)> {
    built_in.into_iter().map(|item| (item.name, item.about)).collect()
}

#[pyfunction]
fn places() -> Vec<(String, String)> {
    listed(mandel::places())
}

#[pyfunction]
fn looks() -> Vec<(String, String)> {
    listed(mandel::looks())
}

#[pyfunction]
fn palettes() -> Vec<(String, String)> {
    listed(mandel::palettes())
}

/// The `mandel` program. It returns the exit code.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| mandel::run_command_line_with(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<scene::Scene>()?;
    module.add_function(wrap_pyfunction!(places, module)?)?;
    module.add_function(wrap_pyfunction!(looks, module)?)?;
    module.add_function(wrap_pyfunction!(palettes, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(running::set_threads, module)?)?;
    module.add_function(wrap_pyfunction!(searching::find, module)?)?;
    module.add_function(wrap_pyfunction!(searching::wander, module)?)
}
