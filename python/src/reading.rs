//! How to read one source, and reading files with an eye on Ctrl-C.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pramcc::io::{Incremental, ReadOptions, Reader, list_files};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::runtime::{Settings, cannot_start_threads, run_in, to_python};

/// How often reading a file looks for Ctrl-C, and reports its progress.
const SIGNAL_CHECK: Duration = Duration::from_millis(50);

/// The fields of `pramcc._files.Reading`.
#[derive(FromPyObject)]
pub struct Reading {
    content: String,
    columns: Option<(Vec<String>, Vec<String>)>,
    weight: Option<String>,
    bipartite: bool,
    format: Option<String>,
    separator: Option<char>,
    header: Option<bool>,
    comments: Option<bool>,
    quotes: bool,
    ids: Option<String>,
    missing: Vec<String>,
    uuids: bool,
}

impl Reading {
    pub fn reader(self) -> PyResult<Reader> {
        let invalid = |name: &str, value: &dyn std::fmt::Debug| {
            PyValueError::new_err(format!("{value:?} is not a valid {name}"))
        };
        let mut options = ReadOptions::default();
        if let Some(name) = self.format {
            options.format = Some(name.parse().map_err(|_| invalid("format", &name))?);
        }
        if let Some(char) = self.separator {
            let byte = u8::try_from(char).ok().filter(u8::is_ascii);
            options.separator = Some(byte.ok_or_else(|| invalid("separator", &char))?);
        }
        if let Some(kind) = self.ids {
            options.ids = Some(kind.parse().map_err(|_| invalid("kind of id", &kind))?);
        }
        options.header = self.header;
        options.comments = self.comments;
        options.quotes = Some(self.quotes);
        options.missing = self.missing;
        options.uuids = self.uuids;
        options.id_columns = self.columns;
        options.bipartite = self.bipartite;
        options.weight = self.weight;
        let reader = Reader::from(options);
        Ok(match &*self.content {
            "groups" => reader.groups(),
            "vertices" => reader.vertices(),
            _ => reader,
        })
    }
}

/// Reads all that `paths` stand for, and returns the warnings. `progress` is called with the bytes
/// that are read, and their total.
pub fn read_files(
    paths: &[PathBuf],
    reader: Reader,
    graph: &Incremental,
    settings: &Settings,
    progress: &Bound<'_, PyAny>,
) -> PyResult<Vec<String>> {
    let files: Result<Vec<_>, _> = paths.iter().map(list_files).collect();
    let files = files.map_err(to_python)?.concat();
    let total: u64 = files.iter().filter_map(|file| Some(file.metadata().ok()?.len())).sum();
    let shared = Arc::new((AtomicU64::new(0), AtomicBool::new(false)));
    let (bytes_read, must_stop) = &*shared;
    let reader = reader.on_progress({
        let shared = shared.clone();
        move |bytes| {
            shared.0.fetch_add(bytes, Relaxed);
            if shared.1.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    });
    let (py, progress) = (progress.py(), progress.as_unbound());
    let (pool, files) = (settings.pool(py)?, &files);
    let report = |py: Python<'_>| {
        py.check_signals()?;
        progress.call1(py, (bytes_read.load(Relaxed), total)).map(drop)
    };
    // Only this thread can see a signal, so another one reads.
    let layouts = py.detach(|| {
        std::thread::scope(|scope| {
            let (sender, result) = channel();
            let read = move || sender.send(run_in(&pool, || reader.read_all(files, graph))).ok();
            std::thread::Builder::new()
                .spawn_scoped(scope, read)
                .map_err(|error| cannot_start_threads(&error))?;
            loop {
                match result.recv_timeout(SIGNAL_CHECK) {
                    Ok(layouts) => return layouts,
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(report).inspect_err(|_| must_stop.store(true, Relaxed))?;
                    }
                    Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
                }
            }
        })
    })?;
    let mut warnings = Vec::new();
    for (file, layout) in files.iter().zip(layouts) {
        let name = if files.len() > 1 { format!("{}: ", file.display()) } else { String::new() };
        warnings.extend(layout.warnings.iter().map(|warning| format!("{name}{warning}")));
    }
    Ok(warnings)
}
