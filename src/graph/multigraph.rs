//! A graph between contractions, with its duplicate edges left in.

use super::{Csr, EdgeList, GraphError, Renumbering};
use crate::pram::memory;

/// A graph that can be contracted again and again without removing duplicates in between.
///
/// Removing them is most of the cost of [`contract`](super::contract), and Algorithm 2 does not
/// need it. Here a contraction is one pass over the edges, in place, and never adds one.
///
/// ```
/// use pramcc::{Csr, graph::Multigraph};
///
/// let square = Csr::from_edges(4, &[(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let mut graph = Multigraph::new(&square);
/// graph.contract(&[0, 0, 2, 2])?;
/// assert_eq!((graph.edge_count(), graph.to_csr().edge_count()), (2, 1));
/// # Ok::<(), pramcc::GraphError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Multigraph<'a> {
    vertices: usize,
    edges: Edges<'a>,
}

#[derive(Clone, Debug)]
enum Edges<'a> {
    /// Not contracted yet, so nothing is copied.
    Borrowed(&'a Csr),
    Listed(EdgeList),
}

impl<'a> Multigraph<'a> {
    /// Starts from `graph`, without copying it.
    pub fn new(graph: &'a Csr) -> Self {
        Self { vertices: graph.vertex_count(), edges: Edges::Borrowed(graph) }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of edges, duplicates included.
    pub fn edge_count(&self) -> usize {
        match &self.edges {
            Edges::Borrowed(graph) => graph.edge_count(),
            Edges::Listed(list) => list.len(),
        }
    }

    /// Each vertex's smallest neighbor, or `u32::MAX` if it has none. Work O(n + m).
    ///
    /// ```
    /// let csr = pramcc::Csr::from_edges(4, &[(0, 2), (1, 2)])?;
    /// let graph = pramcc::graph::Multigraph::new(&csr);
    /// assert_eq!(graph.vertex_count(), 4);
    /// assert_eq!(graph.min_neighbors(), [2, 2, 0, u32::MAX]);
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn min_neighbors(&self) -> Vec<u32> {
        match &self.edges {
            Edges::Borrowed(graph) => graph.min_neighbors(),
            Edges::Listed(list) => list.min_neighbors(self.vertices),
        }
    }

    /// As [`contract`](super::contract), but keeps duplicate edges. Returns the vertex map.
    ///
    /// # Errors
    /// Unless `into` holds one vertex of the graph for each vertex.
    pub fn contract(&mut self, into: &[u32]) -> Result<Vec<u32>, GraphError> {
        GraphError::check_length(self.vertices, into.len())?;
        GraphError::check_vertices(self.vertices, into, |&target| target)?;
        let (renumbering, _) = Renumbering::new(memory::concat(&[into]), |_| false);
        self.apply(&renumbering);
        Ok(renumbering.map)
    }

    /// The graph without its duplicate edges. Work O(n + m).
    pub fn to_csr(&self) -> Csr {
        match &self.edges {
            Edges::Borrowed(graph) => graph.copied(),
            Edges::Listed(list) => list.to_csr(self.vertices),
        }
    }

    pub(crate) fn apply(&mut self, renumbering: &Renumbering) {
        let map = renumbering.map.as_slice();
        match &mut self.edges {
            Edges::Borrowed(graph) => {
                self.edges = Edges::Listed(EdgeList::relabeled(&graph.view(), map, |_| {}));
            }
            Edges::Listed(list) => list.relabel(map, |_| {}),
        }
        self.vertices = renumbering.survivors;
    }
}
