//! The incremental graph, fed by Arrow batches and by files.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use arrow_array::{ArrayRef, RecordBatch, RecordBatchReader, UInt32Array};
use pramcc::io::arrow::{IdColumns, Selection};
use pramcc::io::{Clustering, Format, Id, Incremental, Plan, ReadOptions, Reader};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrow_stream::{self, Batch, to_type_error};
use crate::runtime::{Settings, run_in, to_python};

/// How often reading a file looks for Ctrl-C.
const SIGNAL_CHECK: Duration = Duration::from_millis(50);

/// How to read one table or file; the fields of `pramcc._sources.Reading`.
#[derive(FromPyObject)]
pub struct Reading {
    content: String,
    columns: Option<(String, String)>,
    weight: Option<String>,
    format: Option<String>,
    separator: Option<char>,
    header: Option<bool>,
    comments: Option<bool>,
    quotes: bool,
    ids: Option<String>,
    missing: Vec<String>,
}

impl Reading {
    fn reader(self) -> PyResult<Reader> {
        let invalid = |name: &str, value: &dyn std::fmt::Debug| {
            PyValueError::new_err(format!("{value:?} is not a valid {name}"))
        };
        let format = self
            .format
            .map(|name| Format::from_name(&name).ok_or_else(|| invalid("format", &name)))
            .transpose()?;
        let separator = self
            .separator
            .map(|char| {
                char.is_ascii().then_some(char as u8).ok_or_else(|| invalid("separator", &char))
            })
            .transpose()?;
        let ids = self.ids.map(|kind| kind.parse().map_err(|_| invalid("kind of id", &kind)));
        let mut options = ReadOptions::default();
        options.format = format;
        options.separator = separator;
        options.header = self.header;
        options.comments = self.comments;
        options.quotes = Some(self.quotes);
        options.ids = ids.transpose()?;
        options.missing = self.missing;
        options.columns = self.columns;
        options.weight = self.weight;
        let reader = Reader::from(options);
        Ok(match &*self.content {
            "groups" => reader.groups(),
            "vertices" => reader.vertices(),
            _ => reader,
        })
    }
}

#[derive(FromPyObject)]
pub enum OwnedId {
    Integer(i128),
    Text(String),
    Bytes(pyo3::pybacked::PyBackedBytes),
}

impl OwnedId {
    fn id(&self) -> Id<'_> {
        match self {
            Self::Integer(value) => Id::Integer(*value),
            Self::Text(text) => text.into(),
            Self::Bytes(bytes) => Id::Text(bytes),
        }
    }
}

#[pyclass(frozen, module = "pramcc._native")]
pub struct Graph {
    graph: Incremental,
    settings: Settings,
}

#[pymethods]
impl Graph {
    #[new]
    fn new(thresholds: Option<Vec<f64>>, settings: &Settings) -> PyResult<Self> {
        let plan = Plan::default().options(settings.options.clone());
        let plan = thresholds
            .iter()
            .try_fold(plan, |plan, thresholds| plan.thresholds(thresholds))
            .map_err(to_python)?;
        Ok(Self { graph: Incremental::with_plan(plan), settings: settings.clone() })
    }

    /// Chooses columns from the schema of `stream`.
    fn open(
        this: Bound<'_, Self>,
        stream: &Bound<'_, PyAny>,
        reading: Reading,
    ) -> PyResult<Source> {
        let schema = arrow_stream::import(stream)?.schema();
        let selection =
            Selection::new(&reading.reader()?, &schema, &this.get().graph).map_err(to_python)?;
        Ok(Source { owner: this.unbind(), selection })
    }

    /// Returns the reader's warnings.
    fn read(&self, py: Python<'_>, path: PathBuf, reading: Reading) -> PyResult<Vec<String>> {
        let (pool, stop) = (self.settings.pool(py)?, Arc::new(AtomicBool::new(false)));
        let stopped = stop.clone();
        let reader = reading.reader()?.on_progress(move |_| {
            if stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        // Only this thread can see a signal, so another one reads.
        py.detach(|| {
            std::thread::scope(|scope| {
                let (sender, result) = channel();
                std::thread::Builder::new().spawn_scoped(scope, move || {
                    sender.send(run_in(&pool, || reader.read(path, &self.graph))).ok()
                })?;
                loop {
                    match result.recv_timeout(SIGNAL_CHECK) {
                        Ok(layout) => return Ok(layout?.warnings),
                        Err(RecvTimeoutError::Timeout) => {
                            Python::attach(|py| py.check_signals())
                                .inspect_err(|_| stop.store(true, Relaxed))?
                        }
                        Err(lost) => return Err(PyValueError::new_err(lost.to_string())),
                    }
                }
            })
        })
    }

    fn connected(&self, py: Python<'_>, first: OwnedId, second: OwnedId) -> PyResult<bool> {
        self.settings.run(py, || self.graph.connected(first.id(), second.id()))
    }

    /// The number of components at each threshold.
    fn counts(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.settings.run(py, || {
            Ok(results(&self.graph.snapshot()?).map(pramcc::Components::count).collect())
        })
    }

    /// The ids, then each threshold's labels as ids or as row numbers; and any warnings.
    fn table(&self, py: Python<'_>, as_rows: bool) -> PyResult<(Batch, Vec<String>)> {
        let (columns, warnings) = self.settings.run(py, || {
            let clustering = self.graph.snapshot()?;
            let (ids, len) = (IdColumns::new(clustering.ids()), clustering.ids().len());
            let labels =
                results(&clustering).map(pramcc::Components::labels).map(|labels| -> ArrayRef {
                    if as_rows {
                        Arc::new(UInt32Array::from(labels.to_vec()))
                    } else {
                        ids.take(len, |row| labels[row])
                    }
                });
            let columns: Vec<ArrayRef> =
                [ids.take(len, |row| row as u32)].into_iter().chain(labels).collect();
            Ok((columns, clustering.warnings().to_vec()))
        })?;
        let named =
            columns.into_iter().enumerate().map(|(index, column)| (index.to_string(), column));
        Ok((Batch(RecordBatch::try_from_iter(named).map_err(to_type_error)?), warnings))
    }
}

fn results(clustering: &Clustering) -> impl Iterator<Item = &pramcc::Components> {
    [clustering.components()]
        .into_iter()
        .chain(clustering.by_threshold().skip(1).map(|(_, components)| components))
}

/// One stream of batches on its way into a graph.
#[pyclass(frozen, module = "pramcc._native")]
pub struct Source {
    owner: Py<Graph>,
    selection: Selection,
}

#[pymethods]
impl Source {
    fn vertex_columns(&self) -> Vec<usize> {
        self.selection.vertex_columns().to_vec()
    }

    /// Adds one batch, which comes after `first_row` rows.
    fn add(&self, py: Python<'_>, batch: &Bound<'_, PyAny>, first_row: u64) -> PyResult<()> {
        let owner = self.owner.get();
        arrow_stream::import(batch)?.try_for_each(|batch| {
            let batch = batch.map_err(to_type_error)?;
            owner.settings.run(py, || self.selection.add(&batch, first_row, &owner.graph))
        })
    }
}
