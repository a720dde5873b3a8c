//! Undirected graphs in compressed sparse row form, and the paper's kernels on them.
//!
//! [`Csr`] owns a graph that is known to be in form, and [`CsrView`] borrows arrays that promise
//! less. [`symmetrize`] and [`contract`] make graphs from the primitives of [`pram`](crate::pram);
//! [`connectivity`](crate::connectivity) builds on them.
//!
//! Vertices are `0..n`, as `u32`. Each public function checks its input once, so the code behind it
//! takes every vertex to be in range.

mod classes;
mod contract;
mod crossing;
mod csr;
mod edge_blocks;
mod edge_list;
mod error;
mod generate;
mod multigraph;
mod pairs;
#[cfg(feature = "petgraph")]
mod petgraph;
mod poll;
mod regions;
mod select_arcs;
mod symmetrize;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use classes::Classes;
pub(crate) use contract::Renumbering;
pub use contract::{Contraction, contract};
pub(crate) use crossing::Crossing;
pub use csr::Csr;
pub(crate) use edge_blocks::{BATCH, EdgeBlock};
pub(crate) use edge_list::EdgeList;
pub use error::GraphError;
pub use generate::{Family, Generator, IdOrder};
pub use multigraph::Multigraph;
pub use pairs::VertexPair;
pub(crate) use pairs::checked_edge;
pub(crate) use poll::Poll;
pub(crate) use select_arcs::Arcs;
pub use symmetrize::symmetrize;
pub(crate) use symmetrize::{check_edges, symmetrize_valid};
pub use view::{CsrIndex, CsrView};

/// The most vertices a graph may have. Vertices are `u32`, and the largest value means "none".
pub const MAX_VERTICES: usize = u32::MAX as usize;

/// Stands where a vertex is absent.
pub(crate) const NONE: u32 = u32::MAX;

/// The two ends of an edge.
pub(crate) type Edge = (u32, u32);
