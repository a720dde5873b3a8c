//! The vertices and edges of each component.

use std::iter::FusedIterator;
use std::slice::Windows;

use super::Components;
use crate::graph::{Csr, symmetrize_valid};
use crate::pram::ArbitraryCell;
use crate::pram::{
    Ranks, blocks, filter, filter_map_indices, multiprefix, scan_in_place, tabulate,
};

/// The vertices of every component, in two flat arrays, so that millions of components are cheap.
///
/// ```
/// let members = pramcc::connected_components_of_edges(3, &[(0, 2)])?.members();
/// assert_eq!(members.get(0), Some(&[0, 2][..]));
/// assert_eq!(members.iter().len(), 2);
/// for vertices in &members {
///     assert!(vertices.is_sorted());
/// }
/// # Ok::<(), pramcc::GraphError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Members {
    offsets: Vec<u32>,
    vertices: Vec<u32>,
}

impl Members {
    /// The vertices of the component with this index, ascending; `None` past the last.
    pub fn get(&self, index: usize) -> Option<&[u32]> {
        self.iter().nth(index)
    }

    /// Each component's vertices, by index.
    pub fn iter(&self) -> MembersIter<'_> {
        MembersIter { bounds: self.offsets.windows(2), vertices: &self.vertices }
    }
}

impl<'a> IntoIterator for &'a Members {
    type Item = &'a [u32];
    type IntoIter = MembersIter<'a>;

    fn into_iter(self) -> MembersIter<'a> {
        self.iter()
    }
}

/// The iterator of [`Members::iter`].
#[derive(Clone, Debug)]
pub struct MembersIter<'a> {
    bounds: Windows<'a, u32>,
    vertices: &'a [u32],
}

impl<'a> Iterator for MembersIter<'a> {
    type Item = &'a [u32];

    fn next(&mut self) -> Option<&'a [u32]> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<&'a [u32]> {
        let bounds = self.bounds.nth(skipped)?;
        Some(&self.vertices[bounds[0] as usize..bounds[1] as usize])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.bounds.size_hint()
    }
}

impl ExactSizeIterator for MembersIter<'_> {}

impl FusedIterator for MembersIter<'_> {}

/// One component as a graph of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Subgraph {
    /// The component, with its vertices numbered from 0 in their order.
    pub graph: Csr,
    /// For each vertex of `graph`, its number in the whole graph.
    pub vertices: Vec<u32>,
}

impl Components {
    /// The vertices of all components, by one multiprefix. Work O(n).
    ///
    /// ```
    /// let csr = pramcc::Csr::from_edges(4, &[(0, 2), (3, 1)])?;
    /// let members = pramcc::connected_components(&csr).members();
    /// assert_eq!(members.iter().collect::<Vec<_>>(), [[0, 2], [1, 3]]);
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn members(&self) -> Members {
        let indices = self.dense_labels();
        let ones = tabulate(indices.len(), |v| (indices[v], 1u32));
        let (ranks, mut offsets) = multiprefix(&ones, self.count() + 1, 0, |a, b| a + b);
        scan_in_place(&mut offsets, 0, |a, b| a + b);
        let cells = tabulate(indices.len(), |_| ArbitraryCell::new(0u32));
        blocks::for_each(indices.len(), |v| {
            cells[(offsets[indices[v] as usize] + ranks[v]) as usize].write(v as u32);
        });
        Members { offsets, vertices: tabulate(cells.len(), |position| cells[position].get()) }
    }

    /// The subgraph of `graph` induced by the component of `vertex`. Work O(n + m).
    ///
    /// # Panics
    /// If `vertex` is not in the graph, or `graph` has another vertex count than these components.
    ///
    /// ```
    /// let csr = pramcc::Csr::from_edges(5, &[(0, 1), (2, 4)])?;
    /// let part = pramcc::connected_components(&csr).subgraph(&csr, 4);
    /// assert_eq!((part.graph.edges(), part.vertices), (vec![(1, 0)], vec![2, 4]));
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn subgraph(&self, graph: &Csr, vertex: u32) -> Subgraph {
        let labels = self.labels();
        assert_eq!(graph.vertex_count(), labels.len(), "the components belong to another graph");
        let label = labels[vertex as usize];
        let is_inside = |v: usize| labels[v] == label;
        let vertices = filter_map_indices(labels.len(), is_inside, |v| v as u32);
        let ranks = Ranks::new(labels.len(), is_inside);
        let mut edges =
            filter(&graph.edges(), |&(v, u)| is_inside(v as usize) && is_inside(u as usize));
        blocks::update(&mut edges, |_, (v, u)| {
            (ranks.rank(v as usize) as u32, ranks.rank(u as usize) as u32)
        });
        Subgraph { graph: symmetrize_valid(vertices.len(), &edges), vertices }
    }
}
