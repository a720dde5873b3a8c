//! Edges as other code holds them: tuples or arrays, of any usual integer type.
//!
//! The kernels work on slices of `(u32, u32)`. The entry points that take iterators convert each
//! item here, and check its range before narrowing it, so a wide or negative number cannot wrap.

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
    pub trait Ends {
        type Vertex: super::CsrIndex;

        fn ends(&self) -> [Self::Vertex; 2];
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

/// `pair`, the input's entry `index`, as an edge on `0..vertices`. The count must be in the limit.
#[inline]
pub(crate) fn checked_edge(
    vertices: usize,
    index: usize,
    pair: impl VertexPair,
) -> Result<Edge, GraphError> {
    narrow(vertices, index, pair.ends())
}

#[inline]
fn narrow<T: CsrIndex>(vertices: usize, index: usize, [v, u]: [T; 2]) -> Result<Edge, GraphError> {
    // As an index, a negative number is larger than any vertex.
    let larger = if v.index() > u.index() { v } else { u };
    if larger.index() >= vertices {
        return Err(GraphError::VertexOutOfRange { index, vertex: larger.exact(), vertices });
    }
    Ok((v.index() as u32, u.index() as u32))
}
