//! SciPy's index arrays, borrowed.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pramcc::graph::CsrIndex;
use pramcc::{Components, CsrView, connected_components_of, connected_components_of_edges_with};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::runtime::Settings;

/// The count, and SciPy's labels if they are wanted.
type Answer<'py> = (usize, Option<Bound<'py, PyArray1<u32>>>);

#[derive(FromPyObject)]
pub enum Indices<'py> {
    Narrow(PyReadonlyArray1<'py, i32>),
    Wide(PyReadonlyArray1<'py, i64>),
}

/// Evaluates `$body` with `$a` and `$b` as slices of whichever widths they have.
macro_rules! with_slices {
    ($a:ident, $b:ident => $body:expr) => {
        with_slices!($a => with_slices!($b => $body))
    };
    ($a:ident => $body:expr) => {
        match &$a {
            Indices::Narrow(array) => {
                let $a = array.as_slice()?;
                $body
            }
            Indices::Wide(array) => {
                let $a = array.as_slice()?;
                $body
            }
        }
    };
}

#[pyfunction]
pub fn csr_components<'py>(
    py: Python<'py>,
    offsets: Indices<'py>,
    targets: Indices<'py>,
    labels: bool,
    settings: &Settings,
) -> PyResult<Answer<'py>> {
    fn solve<O: CsrIndex, T: CsrIndex>(
        offsets: &[O],
        targets: &[T],
        settings: &Settings,
    ) -> Result<Components, pramcc::GraphError> {
        Ok(connected_components_of(CsrView::new(offsets, targets)?, &settings.options))
    }
    with_slices!(offsets, targets => answer(py, labels, settings, || solve(offsets, targets, settings)))
}

#[pyfunction]
pub fn coo_components<'py>(
    py: Python<'py>,
    vertices: usize,
    rows: Indices<'py>,
    columns: Indices<'py>,
    labels: bool,
    settings: &Settings,
) -> PyResult<Answer<'py>> {
    /// An index out of range stays out of range, for the library to refuse.
    fn vertex(index: impl TryInto<u32>) -> u32 {
        index.try_into().unwrap_or(u32::MAX)
    }
    with_slices!(rows, columns => {
        if rows.len() != columns.len() {
            return Err(PyValueError::new_err("the matrix is corrupt: it has more indices of one axis than of the other"));
        }
        let mut edges = Vec::new();
        edges.try_reserve_exact(rows.len()).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
        answer(py, labels, settings, || {
            rows.par_iter().zip(columns).map(|(&v, &u)| (vertex(v), vertex(u))).collect_into_vec(&mut edges);
            connected_components_of_edges_with(vertices, &edges, &settings.options)
        })
    })
}

fn answer<'py>(
    py: Python<'py>,
    labels: bool,
    settings: &Settings,
    solve: impl FnOnce() -> Result<Components, pramcc::GraphError> + Send,
) -> PyResult<Answer<'py>> {
    let solved = settings.run(py, || {
        Ok(solve()
            .map(|components| (components.count(), labels.then(|| components.dense_labels()))))
    })?;
    let (count, labels) =
        solved.map_err(|error| PyValueError::new_err(format!("the matrix is corrupt: {error}")))?;
    Ok((count, labels.map(|labels| labels.into_pyarray(py))))
}
