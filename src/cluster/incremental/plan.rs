//! What an incremental graph is to compute.

use crate::cluster::Error;
use crate::connectivity::Thresholds;
use crate::{Algorithm, Options};

/// What an [`Incremental`](super::Incremental) is to compute.
///
/// The default holds no edges. `LogDiameter`, several thresholds and [`Plan::keep_edges`] each
/// hold 8 bytes per edge.
///
/// ```
/// use pramcc::cluster::{Incremental, Plan};
///
/// let graph = Incremental::with_plan(Plan::default().thresholds(&[0.5, 0.9])?);
/// graph.add_weighted_edges(&[("a", "b", 0.95), ("b", "c", 0.6)])?;
/// let clustering = graph.finish()?;
/// let counts: Vec<usize> = clustering.by_threshold().map(|(_, result)| result.count()).collect();
/// assert_eq!(counts, [1, 2]);
/// # Ok::<(), pramcc::cluster::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub(super) options: Options,
    pub(super) thresholds: Option<Thresholds>,
    pub(super) keep_edges: bool,
}

impl Plan {
    /// Sets the algorithm, seed and trace. Only `LogDiameter` has rounds to trace here.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Asks for one result per threshold `t`, with the edges of weight at least `t`. A vertex
    /// whose edges all fall below stays, alone.
    ///
    /// # Errors
    /// If there is no threshold, or one is NaN or repeated.
    pub fn thresholds(self, thresholds: &[f64]) -> Result<Self, Error> {
        let sorted = Thresholds::new(thresholds)?;
        if thresholds.is_empty() {
            return Err(Error::input("there must be at least one threshold"));
        }
        if let Some(pair) = sorted.descending().windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::input(format!("the threshold {} is given twice", pair[0])));
        }
        Ok(Self { thresholds: Some(sorted), ..self })
    }

    /// Whether to keep the edges for [`Clustering::edges`](crate::cluster::Clustering::edges).
    #[must_use]
    pub fn keep_edges(self, keep_edges: bool) -> Self {
        Self { keep_edges, ..self }
    }

    pub(super) fn bands(&self) -> usize {
        self.thresholds.as_ref().map_or(1, Thresholds::bands)
    }

    /// Whether the strictest band goes into the forest as it comes.
    pub(super) fn links(&self) -> bool {
        self.options.algorithm == Algorithm::Auto
    }

    /// What answering allocates for each held edge: a copy, and under `LogDiameter`, a `Csr`.
    pub(super) fn bytes_to_answer_per_edge(&self) -> u64 {
        if self.links() { 8 } else { 32 }
    }

    /// Whether the forest alone holds the answer.
    pub(super) fn streams(&self) -> bool {
        self.links() && self.bands() == 1
    }
}
