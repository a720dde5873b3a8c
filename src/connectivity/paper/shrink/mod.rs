//! Algorithm 2 (the paper's section 4): a round removes a constant share of the vertices.
//!
//! `merges.rs` is the paper's six steps. `rounds.rs` contracts the graph by their outcome, round
//! after round. `sample.rs` gives dense graphs a head start.

mod merges;
mod rounds;
mod sample;
#[cfg(test)]
mod tests;

pub(super) use rounds::Shrinker;
pub(super) use sample::by_a_sample;

use crate::graph::{Contraction, Csr, NONE, contract};
use crate::pram::random::Seed;
use crate::pram::tabulate;

/// One round of Algorithm 2: merges vertices so that, with high probability, a constant share
/// of those that have an edge disappears. Components are kept, and no edge is added.
///
/// Work O(n + m), in a constant number of steps.
///
/// ```
/// use pramcc::graph::{Family, Generator};
///
/// let cycle = Generator::new(Family::Cycle, 10_000).csr();
/// let smaller = pramcc::connectivity::shrink(&cycle, 7);
/// assert!(smaller.graph.vertex_count() < 6_000);
/// assert_eq!(smaller.map.len(), 10_000);
/// ```
pub fn shrink(graph: &Csr, seed: u64) -> Contraction {
    let into = shrink_map(&graph.min_neighbors(), Seed(seed));
    contract(graph, &into).expect("merges name vertices")
}

/// For each vertex, the one that stands for it after a round.
fn shrink_map(min_neighbors: &[u32], seed: Seed) -> Vec<u32> {
    let chosen = merges::choose_merges(min_neighbors, seed);
    tabulate(chosen.len(), |v| match chosen[v] {
        NONE => v as u32,
        target => chosen[target as usize],
    })
}
