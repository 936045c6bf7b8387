//! mandel's errors as Python's own kinds.

use std::io;

use mandel::ErrorKind;
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(mandel._errors, MissingFileError);
pyo3::import_exception!(mandel._errors, UnusableFileError);

pub fn to_python(error: mandel::Error) -> PyErr {
    let message = error.to_string();
    match (error.kind(), error.io_kind()) {
        (ErrorKind::Interrupted, _) => PyKeyboardInterrupt::new_err(message),
        (ErrorKind::Input, None) => PyValueError::new_err(message),
        (ErrorKind::Input, Some(io::ErrorKind::NotFound)) => MissingFileError::new_err(message),
        (ErrorKind::Input, Some(_)) => UnusableFileError::new_err(message),
        (_, Some(io::ErrorKind::OutOfMemory)) => PyMemoryError::new_err(message),
        // PyO3 chooses the subclass of `OSError`.
        (_, Some(kind)) => io::Error::new(kind, message).into(),
        (_, None) => PyRuntimeError::new_err(message),
    }
}
