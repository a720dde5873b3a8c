//! Edges as other code holds them: tuples or arrays, of any usual integer type.
//!
//! The kernels work on slices of `(u32, u32)`. The entry points that take iterators convert each
//! item here, and check its range before narrowing it, so a wide or negative number cannot wrap.

use super::view::sealed::Index;
use super::{CsrIndex, Edge, GraphError};

/// The two ends of an edge: `(T, T)` or `[T; 2]` for any [`CsrIndex`] `T`, or a reference to one.
///
/// ```
/// use pramcc::Csr;
///
/// let tuples: Vec<(usize, usize)> = vec![(0, 1), (1, 2)];
/// let arrays: Vec<[u32; 2]> = vec![[0, 1], [1, 2]];
/// assert_eq!(Csr::from_pairs(3, &tuples)?, Csr::from_pairs(3, arrays)?);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub trait VertexPair: sealed::Ends {}

mod sealed {
    use super::{CsrIndex, Edge};
    use crate::graph::view::sealed::Index;

    pub trait Ends {
        type Vertex: CsrIndex;

        fn ends(&self) -> [Self::Vertex; 2];

        fn exact_ends(&self) -> [i128; 2] {
            self.ends().map(Index::exact)
        }

        /// The same memory, if the pairs need no conversion.
        fn as_edges(_: &[Self]) -> Option<&[Edge]>
        where
            Self: Sized,
        {
            None
        }
    }
}

impl<T: CsrIndex> VertexPair for (T, T) {}
impl<T: CsrIndex> VertexPair for [T; 2] {}
impl<P: VertexPair> VertexPair for &P {}

impl<T: CsrIndex> sealed::Ends for (T, T) {
    type Vertex = T;

    fn ends(&self) -> [T; 2] {
        [self.0, self.1]
    }

    fn as_edges(pairs: &[Self]) -> Option<&[Edge]> {
        T::as_edges(pairs)
    }
}

impl<T: CsrIndex> sealed::Ends for [T; 2] {
    type Vertex = T;

    fn ends(&self) -> [T; 2] {
        *self
    }
}

impl<P: VertexPair> sealed::Ends for &P {
    type Vertex = P::Vertex;

    fn ends(&self) -> [P::Vertex; 2] {
        P::ends(self)
    }
}

/// `pair` as an edge on `0..vertices`, or else its end that is out of range. The count must be in
/// the limit.
#[inline]
pub(super) fn checked_edge(vertices: usize, pair: impl VertexPair) -> Result<Edge, i128> {
    let [v, u] = pair.ends();
    // As an index, a negative number is larger than any vertex.
    let (v, u) = (v.index(), u.index());
    if v.max(u) < vertices {
        return Ok((v as u32, u as u32));
    }
    Err(pair.exact_ends()[usize::from(u >= v)])
}

/// The pairs as edges on `0..vertices`. The count must be in the limit.
pub(crate) fn checked_edges(
    vertices: usize,
    pairs: impl IntoIterator<Item = impl VertexPair>,
) -> impl Iterator<Item = Result<Edge, GraphError>> {
    pairs.into_iter().enumerate().map(move |(index, pair)| {
        let outside = |vertex| GraphError::VertexOutOfRange { index, vertex, vertices };
        checked_edge(vertices, pair).map_err(outside)
    })
}
