//! The Arrow PyCapsule stream interface, in both directions.
#![allow(unsafe_code)]

use std::ffi::CStr;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator, RecordBatchReader};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const CAPSULE_NAME: &CStr = c"arrow_array_stream";

fn to_type_error(error: arrow_schema::ArrowError) -> PyErr {
    PyTypeError::new_err(format!("the Arrow data cannot be read: {error}"))
}

/// The one batch that `source` exports, which may be empty.
pub fn import_batch(source: &Bound<'_, PyAny>) -> PyResult<RecordBatch> {
    let mut stream = import(source)?;
    let batch = stream.next().transpose().map_err(to_type_error)?;
    Ok(batch.unwrap_or_else(|| RecordBatch::new_empty(stream.schema())))
}

/// Takes over the stream that `source` exports.
fn import(source: &Bound<'_, PyAny>) -> PyResult<RecordBatchStreamReader> {
    let capsule = source.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let stream = capsule.pointer_checked(Some(CAPSULE_NAME))?.cast::<FFI_ArrowArrayStream>();
    // SAFETY: by the interface's contract a capsule of this name holds an `ArrowArrayStream`, and
    // it is alive here. `from_raw` moves the stream out and leaves a released one behind.
    unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr()) }.map_err(to_type_error)
}

/// A record batch that `pyarrow.table` can take without a copy.
#[pyclass(frozen, module = "pramcc._native")]
pub struct Batch(RecordBatch);

impl Batch {
    /// The columns are named by their positions.
    pub fn new(columns: Vec<ArrayRef>) -> PyResult<Self> {
        let named = columns
            .into_iter()
            .enumerate()
            .map(|(index, column)| (index.to_string(), column, true));
        RecordBatch::try_from_iter_with_nullable(named).map(Self).map_err(to_type_error)
    }
}

#[pymethods]
impl Batch {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer ignore the request.
        drop(requested_schema);
        let batches = RecordBatchIterator::new([Ok(self.0.clone())], self.0.schema());
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(batches)), CAPSULE_NAME)
    }
}
