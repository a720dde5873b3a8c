//! The forest as a public type: every vertex is checked, and the methods have the usual names.

use rayon::iter::{IntoParallelIterator, ParallelExtend, ParallelIterator};

use super::Forest;
use crate::connectivity::Components;
use crate::graph::{BATCH, Edge, GraphError, MAX_VERTICES, VertexPair, check_edges, checked_edge};
use crate::pram::blocks::{self, BLOCK};

/// Pairs drawn from an iterator before they are linked: enough to be worth waking the pool.
const PAIRS_AT_ONCE: usize = 16 * BLOCK;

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
    ///
    /// ```
    /// let sets = pramcc::UnionFind::new(3);
    /// assert!(sets.union(0, 2)?);
    /// assert!(!sets.union(2, 0)?);
    /// assert!(sets.union(0, sets.vertex_count() as u32).is_err());
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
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
        self.link(edges);
        Ok(())
    }

    /// Joins the ends of every pair. After an error, some of the earlier pairs are joined.
    pub(crate) fn union_pairs(
        &self,
        pairs: impl IntoIterator<Item = impl VertexPair>,
    ) -> Result<(), GraphError> {
        let mut edges = Vec::new();
        for (index, pair) in pairs.into_iter().enumerate() {
            edges.push(checked_edge(self.vertex_count(), index, pair)?);
            if edges.len() == PAIRS_AT_ONCE {
                self.link(&edges);
                edges.clear();
            }
        }
        self.link(&edges);
        Ok(())
    }

    /// Joins the ends of edges that are known to be in range.
    fn link(&self, edges: &[Edge]) {
        blocks::map(edges.len(), |block| {
            for batch in edges[block].chunks(BATCH) {
                self.forest.link_all(&mut batch.to_vec());
            }
        });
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

/// Joins the ends of every pair.
///
/// # Panics
/// If a pair names a vertex out of range. Some of the others are joined then.
///
/// ```
/// let mut sets = pramcc::UnionFind::new(4);
/// sets.extend([[3usize, 1], [2, 3]]);
/// assert_eq!(sets.into_components().labels(), [0, 1, 1, 1]);
/// ```
impl<P: VertexPair> Extend<P> for UnionFind {
    fn extend<I: IntoIterator<Item = P>>(&mut self, pairs: I) {
        if let Err(error) = self.union_pairs(pairs) {
            panic!("{error}");
        }
    }
}

/// Joins the ends of every pair, on the threads that yield them and without collecting them.
///
/// # Panics
/// If a pair names a vertex out of range. Some of the others are joined then.
///
/// ```
/// use rayon::prelude::*;
///
/// let mut sets = pramcc::UnionFind::new(1000);
/// sets.par_extend((10..1000usize).into_par_iter().map(|v| (v, v - 10)));
/// assert_eq!(sets.into_components().count(), 10);
/// ```
impl<P: VertexPair + Send> ParallelExtend<P> for UnionFind {
    fn par_extend<I: IntoParallelIterator<Item = P>>(&mut self, pairs: I) {
        let vertices = self.vertex_count();
        let add = |mut batch: Vec<Edge>, pair: P| {
            // A parallel iterator's items have no positions to name.
            let Ok(edge) = checked_edge(vertices, 0, pair) else {
                panic!("a pair names a vertex outside 0..{vertices}");
            };
            batch.push(edge);
            if batch.len() == BATCH {
                self.forest.link_all(&mut batch);
                batch.clear();
            }
            batch
        };
        let last_batches = pairs.into_par_iter().fold(Vec::new, add);
        last_batches.for_each(|mut batch| self.forest.link_all(&mut batch));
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
