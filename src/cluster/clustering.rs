//! Components together with the ids they were computed on.

use super::{Id, Ids};
use crate::Components;
use crate::connectivity::spanning_forest;
use crate::pram::{filter, tabulate};

/// The components of a graph in the user's own ids.
///
/// Vertices are numbered by ascending id, so a component's label is its smallest id.
#[derive(Clone, Debug)]
pub struct Clustering {
    pub(super) ids: Ids,
    pub(super) thresholds: Vec<f64>,
    /// One per threshold, or one.
    pub(super) results: Vec<Components>,
    pub(super) edges: Option<Vec<(u32, u32)>>,
    pub(super) edges_read: u64,
    pub(super) warnings: Vec<String>,
}

impl Clustering {
    /// Each vertex's id.
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// The components; with thresholds, those at the first.
    pub fn components(&self) -> &Components {
        &self.results[0]
    }

    /// Each threshold with its components, in the order given. Empty without thresholds.
    pub fn by_threshold(&self) -> impl ExactSizeIterator<Item = (f64, &Components)> {
        self.thresholds.iter().copied().zip(&self.results)
    }

    /// The smallest id in the component of `id`; `None` if that is no vertex.
    pub fn label<'a>(&self, id: impl Into<Id<'a>>) -> Option<Id<'_>> {
        Some(self.ids.get(self.components().labels()[self.ids.vertex(id)? as usize]))
    }

    /// The edges (or group rows) that came in, with duplicates, self-loops and those below a
    /// threshold.
    pub fn edges_read(&self) -> u64 {
        self.edges_read
    }

    /// The edges behind [`Self::components`], if the [plan](super::Plan::keep_edges) kept them:
    /// without self-loops, with duplicates, and with at most one threshold, in input order.
    pub fn edges(&self) -> Option<&[(u32, u32)]> {
        self.edges.as_deref()
    }

    /// Those of [`Self::edges`] that lie in the largest component.
    pub fn edges_of_largest(&self) -> Option<Vec<(u32, u32)>> {
        let (edges, labels) = (self.edges()?, self.components().labels());
        let largest = self.components().largest().map(|(label, _)| label);
        Some(filter(edges, |&(v, _)| Some(labels[v as usize]) == largest))
    }

    /// Those of [`Self::edges`] that form the earliest [`spanning_forest`].
    pub fn spanning_forest(&self) -> Option<Vec<(u32, u32)>> {
        let edges = self.edges()?;
        let positions = spanning_forest(self.ids.len(), edges).ok()?;
        Some(tabulate(positions.len(), |index| edges[positions[index]]))
    }

    /// Doubts about ids that were read from text, such as a few words among many integers.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The name and the labels of each component column of a table of this result.
    pub(crate) fn label_columns(&self) -> Vec<(String, &[u32])> {
        if self.thresholds.len() <= 1 {
            return vec![("component".to_owned(), self.components().labels())];
        }
        self.by_threshold()
            .map(|(threshold, result)| (format!("component_{threshold}"), result.labels()))
            .collect()
    }
}
