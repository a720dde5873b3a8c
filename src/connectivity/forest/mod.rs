//! The concurrent union-find, and the ways of feeding it a whole graph.
//!
//! | file | holds |
//! |---|---|
//! | `trees.rs` | [`Forest`]: parents, links and flattening. All atomics are here |
//! | `allowance.rs` | the limit on a task's steps, behind the default's guarantee |
//! | `lists.rs` | adjacency lists: plant, sample, then read only what the sample left open |
//! | `edges.rs` | a slice of edges: link in waves, and skip what is joined already |
//! | `union_find.rs` | [`UnionFind`], the checked public face of a forest |

mod allowance;
mod edges;
mod lists;
#[cfg(all(test, loom))]
mod loom_tests;
#[cfg(test)]
mod tests;
mod trees;
mod union_find;

pub(super) use allowance::Unfinished;
pub(super) use edges::link_edges;
pub(super) use lists::link_lists;
pub(crate) use trees::Forest;
pub use union_find::UnionFind;
