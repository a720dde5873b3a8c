//! Adjacency arrays that belong to the caller.
//!
//! The kernels read all lists through a view, so one copy of their code serves a `Csr` and a SciPy
//! matrix. Offsets and targets are in range in every view; only a `canonical` one is also symmetric
//! and sorted.

use std::ops::Range;

use super::{Edge, GraphError, NONE};
use crate::pram::blocks;
use crate::pram::memory;

/// An integer type that CSR arrays and pairs may use: `u32`, `i32`, `u64`, `i64` or `usize`.
pub trait CsrIndex: sealed::Index {}

mod sealed {
    pub trait Index: Copy + Send + Sync {
        /// A negative value becomes too large for any array.
        fn index(self) -> usize;
        fn exact(self) -> i128;
        /// The same memory, if the type is 32 bits wide.
        fn as_u32s(items: &[Self]) -> Option<&[u32]>;
    }
}

macro_rules! csr_index {
    ($($integer:ty),*) => {$(
        impl CsrIndex for $integer {}

        impl sealed::Index for $integer {
            #[inline(always)]
            fn index(self) -> usize {
                usize::try_from(self as u64).unwrap_or(usize::MAX)
            }

            fn exact(self) -> i128 {
                self as i128
            }

            #[inline(always)]
            fn as_u32s(items: &[Self]) -> Option<&[u32]> {
                (size_of::<Self>() == size_of::<u32>()).then(|| bytemuck::cast_slice(items))
            }
        }
    )*};
}

csr_index!(u32, i32, u64, i64, usize);

/// Borrowed CSR arrays, checked but not copied.
///
/// The lists may be unsorted, repeat edges, and list an edge in one direction only, as in a SciPy
/// matrix. Direction is ignored. See [`connected_components_of`](crate::connected_components_of).
///
/// ```
/// use pramcc::{CsrView, Options, connected_components_of};
///
/// let view = CsrView::new(&[0i64, 0, 0, 1], &[0i32])?; // the one edge 2 → 0
/// assert_eq!(connected_components_of(view, &Options::default()).labels(), [0, 1, 0]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CsrView<'a, O = u64, T = u32> {
    pub(crate) offsets: &'a [O],
    pub(crate) targets: &'a [T],
    /// Whether the arrays are those of a [`Csr`](super::Csr): symmetric and sorted.
    pub(crate) canonical: bool,
}

impl<'a, O: CsrIndex, T: CsrIndex> CsrView<'a, O, T> {
    /// Vertex `v` lists `targets[offsets[v]..offsets[v + 1]]`. Checks both arrays in parallel.
    ///
    /// # Errors
    /// If the offsets do not ascend from 0 to `targets.len()`, or a target is not a vertex.
    ///
    /// ```
    /// use pramcc::CsrView;
    ///
    /// assert_eq!(CsrView::new(&[0usize, 1, 1], &[1usize])?.vertex_count(), 2);
    /// assert!(CsrView::new(&[0, 1, 1], &[-1]).is_err());
    /// # Ok::<(), pramcc::GraphError>(())
    /// ```
    pub fn new(offsets: &'a [O], targets: &'a [T]) -> Result<Self, GraphError> {
        let bad_offset = |index| Err(GraphError::BadOffset { index, targets: targets.len() });
        if offsets.first().is_none_or(|first| first.index() != 0) {
            return bad_offset(0);
        }
        let vertices = offsets.len() - 1;
        GraphError::check_vertex_count(vertices)?;
        let steps = |block: Range<usize>| offsets[block.start..=block.end].windows(2);
        let is_bad =
            |step: &[O]| (step[0].index() > step[1].index()) | (step[1].index() > targets.len());
        if let Some(vertex) = blocks::position(vertices, steps, is_bad) {
            return bad_offset(vertex + 1);
        }
        if offsets[vertices].index() != targets.len() {
            return bad_offset(vertices);
        }
        let is_no_vertex = |target: &T| target.index() >= vertices;
        match blocks::position(targets.len(), |block| targets[block].iter(), is_no_vertex) {
            Some(index) => Err(GraphError::VertexOutOfRange {
                index,
                vertex: targets[index].exact(),
                vertices,
            }),
            None => Ok(Self { offsets, targets, canonical: false }),
        }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The positions of `vertex`'s list in the targets.
    #[inline(always)]
    pub(crate) fn slots(&self, vertex: usize) -> Range<usize> {
        self.offsets[vertex].index()..self.offsets[vertex + 1].index()
    }

    #[inline(always)]
    pub(crate) fn target(&self, slot: usize) -> u32 {
        self.targets[slot].index() as u32
    }

    /// The first entry of each of these lists, or `NONE`. There is no branch on the degree.
    #[inline(always)]
    pub(crate) fn first_neighbors(self, vertices: Range<usize>) -> impl Iterator<Item = u32> {
        const AHEAD: usize = 64;
        let bounds = &self.offsets[vertices.start..=vertices.end];
        // The last vertices of the graph have none ahead, and prefetch their own lists.
        let ahead =
            self.offsets.get(vertices.start + AHEAD..vertices.end + AHEAD).unwrap_or(bounds);
        bounds.windows(2).zip(ahead).map(move |(list, ahead)| {
            memory::prefetch_stream(list, 0);
            memory::prefetch(self.targets, ahead.index());
            self.first_of(list[0].index()..list[1].index())
        })
    }

    #[inline(always)]
    fn first_of(&self, slots: Range<usize>) -> u32 {
        let entry = self.targets.get(slots.start).map_or(NONE, |entry| entry.index() as u32);
        std::hint::select_unpredictable(slots.is_empty(), NONE, entry)
    }

    /// For each of these vertices, whether it has an edge.
    #[inline(always)]
    pub(crate) fn have_edges(self, vertices: Range<usize>) -> impl Iterator<Item = bool> {
        let bounds = &self.offsets[vertices.start..=vertices.end];
        bounds.windows(2).map(|list| list[0].index() != list[1].index())
    }

    /// Appends the edge at `position(vertex, degree)` in each of these lists. None may be empty.
    #[inline]
    pub(crate) fn pick_edges(
        self,
        vertices: &[u32],
        position: impl Fn(u32, usize) -> usize,
        edges: &mut Vec<Edge>,
    ) {
        let slot = |v: u32| {
            let slots = self.slots(v as usize);
            slots.start + position(v, slots.len())
        };
        vertices.iter().for_each(|&v| memory::prefetch(self.targets, slot(v)));
        edges.extend(vertices.iter().map(|&v| (v, self.target(slot(v)))));
    }

    /// Whether the lists are so short that reading them all is cheaper than sampling them.
    pub(crate) fn is_sparse(&self) -> bool {
        const SPARSE_DEGREE: usize = 4;
        self.targets.len() / SPARSE_DEGREE <= self.vertex_count()
    }
}
