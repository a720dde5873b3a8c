//! Whether both ends list every edge.
//!
//! Looking up each entry's reverse costs a cache miss. So the hashes of all entries are added up
//! first, and those of their reverses: in a symmetric graph the two sums are equal. Only if they
//! differ is the fault searched for, which may also turn out to be a harmless duplicate.

use std::hash::BuildHasher;
use std::num::Wrapping;

use super::lists::{Block, Filtered, Lists};
use super::{Arcs, Csr, Edge, Graph, GraphError};

/// [`Graph::check_symmetric`].
pub(super) fn check<G: Graph + ?Sized>(graph: &G) -> Result<(), GraphError> {
    GraphError::check_vertex_count(graph.vertex_count())?;
    let (lists, keep) = graph.lists_and_filter();
    // Each direction has to pass the filters by itself.
    let lists = Filtered::undirected(lists, keep);
    let is_balanced = is_balanced(&lists);
    lists.check()?;
    if is_balanced { Ok(()) } else { search(&Csr::of_one_way_lists(&lists)) }
}

/// As [`check`], for lists that ascend but are not yet known to be symmetric.
pub(super) fn check_ascending(lists: &Csr) -> Result<(), GraphError> {
    if is_balanced(&lists.view()) { Ok(()) } else { search(lists) }
}

/// Whether the entries and their reverses have the same sum of hashes, under a random key.
fn is_balanced(lists: &impl Lists) -> bool {
    let hasher = foldhash::quality::RandomState::default();
    let imbalance =
        |&(v, u): &Edge| Wrapping(hasher.hash_one((v, u))) - Wrapping(hasher.hash_one((u, v)));
    let sums = lists.map_blocks(|block| {
        let mut sum = Wrapping(0);
        lists.for_each_batch(block, Arcs::ALL, |batch| {
            sum += batch.iter().map(imbalance).sum::<Wrapping<u64>>();
        });
        sum
    });
    sums.into_iter().sum::<Wrapping<u64>>().0 == 0
}

/// Names the first entry of these ascending lists whose reverse is missing.
fn search(lists: &Csr) -> Result<(), GraphError> {
    let view = lists.view();
    let first_in = |block: &Block| {
        block.vertices.clone().find_map(|v| {
            let from = v as u32;
            let lacks_reverse = |to: &&u32| lists.neighbors(**to).binary_search(&from).is_err();
            let to = *view.piece(block, v).iter().find(lacks_reverse)?;
            Some(GraphError::NotSymmetric { from, to })
        })
    };
    view.map_blocks(first_in).into_iter().flatten().next().map_or(Ok(()), Err)
}
