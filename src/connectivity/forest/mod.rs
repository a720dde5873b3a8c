//! The concurrent union-find, and the ways of feeding it a whole graph.
//!
//! | file | holds |
//! |---|---|
//! | `trees.rs` | [`Forest`]: the parents, links and queries, which many threads may use at once |
//! | `planting.rs` | a new forest, from each vertex's first neighbor |
//! | `flattening.rs` | every vertex pointed at its root, and flat forests under new numbers |
//! | `allowance.rs` | the limit on a task's steps, behind the default's guarantee |
//! | `linker.rs` | [`Linker`]: a forest that takes edges, from arrays, files and streams alike |
//! | `open_edges.rs` | how the linker passes over edges that are joined already |
//! | `settling.rs` | how the paper's stages finish what the allowance did not cover |
//! | `lists.rs` | adjacency lists: plant, sample, then read only what the sample left open |
//! | `sampling.rs` | which edges of the lists are linked first, so that a giant forms |
//! | `union_find.rs` | [`UnionFind`], the checked public face of a linker |

mod allowance;
mod flattening;
mod linker;
mod lists;
#[cfg(all(test, loom))]
mod loom_tests;
mod open_edges;
mod planting;
mod sampling;
mod settling;
#[cfg(test)]
mod tests;
mod trees;
mod union_find;

pub(crate) use linker::Linker;
pub(super) use lists::link_lists;
pub(crate) use trees::{Forest, Room};
pub use union_find::UnionFind;
