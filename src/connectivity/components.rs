//! The result of a run.
//!
//! Every algorithm ends in the same labels: `labels[v]` is the smallest vertex of `v`'s component, so
//! `labels[v] <= v`, with equality once in each component. All summaries are computed from that on
//! request; `members.rs` has those that list vertices.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use super::Trace;
use crate::pram::{CombiningCell, blocks, filter_map_indices, memory, tabulate};

/// The connected components of a graph.
///
/// A component's label is its smallest vertex. Its index is its rank among the labels, which is
/// how SciPy numbers components. Two results are equal if their labels are.
///
/// ```
/// let csr = pramcc::Csr::from_edges(5, &[(1, 3), (3, 4)])?;
/// let components = pramcc::connected_components(&csr);
/// assert_eq!(components.labels(), [0, 1, 2, 1, 1]);
/// assert_eq!(components.sizes(), [1, 3, 1]);
/// assert_eq!(components.largest(), Some((1, 3)));
/// assert!(components.same_component(1, 4));
/// # Ok::<(), pramcc::GraphError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Components {
    labels: Vec<u32>,
    count: usize,
    trace: Option<Trace>,
}

impl Components {
    /// `labels` must name each vertex's smallest companion, and `count` of them be distinct.
    pub(super) fn with_count(labels: Vec<u32>, count: usize) -> Self {
        Self { labels, count, trace: None }
    }

    pub(crate) fn with_trace(self, trace: Option<Trace>) -> Self {
        Self { trace, ..self }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.count
    }

    /// For each vertex, the smallest vertex of its component.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// [`Self::labels`], owned.
    ///
    /// ```
    /// let components = pramcc::connected_components_of_edges(4, &[(0, 1)])?;
    /// assert_eq!(components.into_labels(), vec![0, 0, 2, 3]);
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// Whether a path joins the two vertices.
    ///
    /// # Panics
    /// If either is not in the graph.
    pub fn same_component(&self, v: u32, u: u32) -> bool {
        self.labels[v as usize] == self.labels[u as usize]
    }

    /// Each component's label, by index: the distinct labels, ascending. Work O(n).
    ///
    /// ```
    /// let components = pramcc::connected_components_of_edges(4, &[(0, 1)])?;
    /// assert_eq!(components.representatives(), [0, 2, 3]);
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn representatives(&self) -> Vec<u32> {
        filter_map_indices(self.labels.len(), |v| self.labels[v] == v as u32, |v| v as u32)
    }

    /// For each vertex, its component's index in `0..count`: SciPy's labels. Work O(n).
    ///
    /// ```
    /// let components = pramcc::connected_components_of_edges(4, &[(0, 1)])?;
    /// assert_eq!(components.labels(), [0, 0, 2, 3]);
    /// assert_eq!(components.dense_labels(), [0, 0, 1, 2]);
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn dense_labels(&self) -> Vec<u32> {
        let labels = self.labels.as_slice();
        let is_label = |v: usize| labels[v] == v as u32;
        let indices = crate::pram::Ranks::new(labels.len(), is_label);
        memory::build_blocks(labels.len(), blocks::BLOCK, |block, part| {
            part.extend(labels[block].iter().map(|&label| indices.rank(label as usize) as u32));
        })
    }

    /// Each component's number of vertices, by index. Work O(n).
    pub fn sizes(&self) -> Vec<u32> {
        /// Counts wait in a small table, or every thread would hammer a giant component's cell.
        const PENDING: usize = 256;
        let indices = self.dense_labels();
        let sizes = tabulate(self.count, |_| CombiningCell::new(0u32));
        let add = |(index, count): (u32, u32)| {
            if count > 0 {
                sizes[index as usize].write(count, |a, b| a + b);
            }
        };
        blocks::map(indices.len(), |block| {
            let mut pending = [(0, 0); PENDING];
            for &index in &indices[block] {
                let entry = &mut pending[index as usize % PENDING];
                if entry.0 != index {
                    memory::prefetch(&sizes, index as usize);
                    add(std::mem::replace(entry, (index, 0)));
                }
                entry.1 += 1;
            }
            pending.into_iter().for_each(add);
        });
        tabulate(self.count, |index| sizes[index].get())
    }

    /// The label and the size of the largest component, the smallest label among equals; `None`
    /// for a graph without vertices. Work O(n).
    pub fn largest(&self) -> Option<(u32, usize)> {
        let sizes = self.sizes();
        let order = |&index: &usize| (sizes[index], Reverse(index));
        let index = blocks::map(sizes.len(), |block| block.max_by_key(order))
            .into_iter()
            .flatten()
            .max_by_key(order)?;
        Some((self.representatives()[index], sizes[index] as usize))
    }

    /// The rounds of the run, if [`Options::trace`](super::Options::trace) asked for them.
    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_ref()
    }
}

impl PartialEq for Components {
    fn eq(&self, other: &Self) -> bool {
        self.labels == other.labels
    }
}

impl Eq for Components {}

impl Hash for Components {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.labels.hash(state);
    }
}
