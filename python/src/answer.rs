//! A graph's result, as Arrow columns.

use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array};
use pramcc::io::Clustering;
use pramcc::io::arrow::IdColumns;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrow_stream::Batch;
use crate::runtime::Settings;

#[pyclass(frozen, module = "pramcc._native")]
pub struct Answer {
    pub clustering: Clustering,
    pub settings: Settings,
}

#[pymethods]
impl Answer {
    fn warnings(&self) -> Vec<String> {
        self.clustering.warnings().to_vec()
    }

    /// The number of components at each threshold.
    fn counts(&self) -> Vec<usize> {
        let later =
            self.clustering.by_threshold().skip(1).map(|(_, components)| components.count());
        [self.clustering.components().count()].into_iter().chain(later).collect()
    }

    /// The ids; and if asked, their labels at each threshold.
    fn ids(&self, py: Python<'_>, with_labels: bool) -> PyResult<Batch> {
        Batch::new(self.settings.run(py, || {
            let (ids, len) = (IdColumns::new(self.clustering.ids()), self.clustering.ids().len());
            let mut columns = vec![ids.take(len, |row| row as u32)];
            if with_labels {
                columns.extend(
                    self.clustering.all_labels().map(|labels| ids.take(len, |row| labels[row])),
                );
            }
            Ok(columns)
        })?)
    }

    /// The labels at each threshold, as positions among the ids.
    fn label_positions(&self, py: Python<'_>) -> PyResult<Batch> {
        let mut columns: Vec<ArrayRef> = Vec::new();
        for labels in self.clustering.all_labels() {
            let mut wide = Vec::new();
            wide.try_reserve_exact(labels.len())
                .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
            self.settings.run(py, || {
                labels.par_iter().map(|&label| i64::from(label)).collect_into_vec(&mut wide);
                Ok(())
            })?;
            columns.push(Arc::new(Int64Array::from(wide)));
        }
        Batch::new(columns)
    }

    /// Each input row's label at each threshold.
    fn row_labels(&self, py: Python<'_>) -> PyResult<Batch> {
        Batch::new(self.settings.run(py, || {
            let ids = IdColumns::new(self.clustering.ids());
            let by_threshold = self.clustering.row_labels().unwrap_or_default();
            Ok(by_threshold.iter().map(|labels| ids.take_or_null(labels)).collect())
        })?)
    }
}
