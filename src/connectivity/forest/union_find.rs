//! The forest as a public type: every vertex is checked, and the methods have the usual names.

use super::Forest;
use crate::connectivity::Components;
use crate::graph::{BATCH, GraphError, MAX_VERTICES, check_edges};
use crate::pram::blocks;

/// Disjoint sets of the vertices `0..n`, which any number of threads may join and query at once.
///
/// It takes no locks, and 4 bytes per vertex. A set's representative is its smallest vertex. An
/// operation takes amortized O(log n) steps at worst, and a few on most inputs.
///
/// ```
/// let sets = pramcc::UnionFind::new(5);
/// std::thread::scope(|threads| {
///     threads.spawn(|| sets.union(0, 1));
///     threads.spawn(|| sets.union(2, 1));
/// });
/// assert!(sets.same_set(0, 2)?);
/// assert_eq!(sets.find(2)?, 0);
/// assert_eq!(sets.into_components().labels(), [0, 0, 0, 3, 4]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub struct UnionFind {
    forest: Forest,
}

impl UnionFind {
    /// Each of `0..vertices` in a set of its own.
    ///
    /// # Panics
    /// If there are more than [`MAX_VERTICES`].
    pub fn new(vertices: usize) -> Self {
        assert!(vertices <= MAX_VERTICES, "{}", GraphError::TooManyVertices { vertices });
        Self { forest: Forest::singletons(vertices) }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.forest.len()
    }

    /// Joins the sets of two vertices, and returns whether they were apart. Of several calls that
    /// join the same two sets at once, exactly one returns `true`.
    ///
    /// # Errors
    /// If either is out of range.
    #[inline]
    pub fn union(&self, v: u32, u: u32) -> Result<bool, GraphError> {
        self.check(v.max(u))?;
        Ok(self.forest.link(v, u))
    }

    /// Joins the ends of every edge. Several times as fast as [`Self::union`] on each, since the
    /// cache misses overlap; and a long slice is shared among the pool's threads.
    ///
    /// # Errors
    /// If an edge names a vertex out of range. Nothing is joined then.
    ///
    /// ```
    /// let sets = pramcc::UnionFind::new(4);
    /// sets.union_all(&[(3, 1), (2, 3)])?;
    /// assert_eq!(sets.find(2)?, 1);
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn union_all(&self, edges: &[(u32, u32)]) -> Result<(), GraphError> {
        check_edges(self.vertex_count(), edges)?;
        blocks::map(edges.len(), |block| {
            for batch in edges[block].chunks(BATCH) {
                self.forest.link_all(&mut batch.to_vec());
            }
        });
        Ok(())
    }

    /// The smallest vertex of `vertex`'s set. While other threads join sets, it may be outdated.
    ///
    /// # Errors
    /// If `vertex` is out of range.
    #[inline]
    pub fn find(&self, vertex: u32) -> Result<u32, GraphError> {
        self.check(vertex)?;
        Ok(self.forest.root(vertex))
    }

    /// Whether two vertices are in one set. It is `true` if they were joined before the call.
    /// Comparing two results of [`Self::find`] does not promise that while other threads join sets.
    ///
    /// # Errors
    /// If either is out of range.
    #[inline]
    pub fn same_set(&self, v: u32, u: u32) -> Result<bool, GraphError> {
        self.check(v.max(u))?;
        Ok(self.forest.same_tree(v, u))
    }

    /// The sets, as components. Work O(n), in the same memory.
    pub fn into_components(self) -> Components {
        self.forest.into_components()
    }

    #[inline(always)]
    fn check(&self, vertex: u32) -> Result<(), GraphError> {
        let vertices = self.vertex_count();
        if (vertex as usize) < vertices {
            Ok(())
        } else {
            Err(GraphError::NoSuchVertex { vertex, vertices })
        }
    }
}

impl std::fmt::Debug for UnionFind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("UnionFind")
            .field("vertices", &self.vertex_count())
            .finish_non_exhaustive()
    }
}
