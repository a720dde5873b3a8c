//! The entry points, and [`Components`], their result.
//!
//! Two engines lie below them. `paper/` is the algorithm of Behnezhad et al.: shrink (their
//! Algorithm 2), then budget/level (their Algorithm 1). `forest/` is a concurrent union-find with
//! a fixed allowance of steps. The default runs the forest, and gives the paper's stages what it
//! has not finished.

mod boruvka;
mod components;
mod entry;
mod forest;
mod groups;
mod members;
mod options;
mod paper;
mod spanning_forest;
#[cfg(test)]
mod tests;
mod thresholds;
mod trace;

pub(crate) use boruvka::MinimumForest;
pub use components::Components;
pub use entry::{
    budget_level, connected_components, connected_components_of, connected_components_of_edges,
    connected_components_of_edges_with, connected_components_of_pairs, connected_components_with,
};
pub(crate) use forest::Forest;
pub use forest::UnionFind;
pub use groups::connected_groups;
pub use members::{Members, MembersIter, Subgraph};
pub use options::{Algorithm, Options};
pub use paper::{Constants, shrink};
pub use spanning_forest::spanning_forest;
pub(crate) use thresholds::Thresholds;
pub use thresholds::components_by_threshold;
pub use trace::{Round, Stage, Trace};
