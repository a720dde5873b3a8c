//! The edges that Borůvka's rounds work on, and their order.
//!
//! Edges are ordered by a 64-bit key and then by row, so no two are equal. A concurrent write has
//! room for one word only. So an edge's *rank* holds the high bits of its key above its row, and
//! whole keys are looked up only where those bits agree.
//!
//! Every list of links ascends by row. A position in it therefore breaks ties as the row does.

use crate::graph::Edge;
use crate::pram::memory;

/// An input edge, between the trees that its ends are in by now.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub ends: Edge,
    pub rank: u64,
}

/// A list of links. The input is read in place, and only what is left of it is ever stored.
pub(super) trait Links: Sync {
    fn len(&self) -> usize;
    fn ends(&self, position: usize) -> Edge;
    fn rank(&self, position: usize) -> u64;
    fn row(&self, position: usize) -> usize;
    /// Any position is allowed.
    fn prefetch(&self, position: usize);
}

/// The links that a step has left.
pub(super) struct Stored {
    links: Vec<Link>,
    row_mask: u64,
}

impl Links for Stored {
    fn len(&self) -> usize {
        self.links.len()
    }

    #[inline(always)]
    fn ends(&self, position: usize) -> Edge {
        self.links[position].ends
    }

    #[inline(always)]
    fn rank(&self, position: usize) -> u64 {
        self.links[position].rank
    }

    #[inline(always)]
    fn row(&self, position: usize) -> usize {
        (self.rank(position) & self.row_mask) as usize
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        memory::prefetch(&self.links, position);
    }
}

/// The caller's edges, with the key of each row.
pub(super) struct Input<'a, K> {
    edges: &'a [Edge],
    key_of: K,
    /// The low bits of a rank. No row has them all set, so no rank is `u64::MAX`.
    row_mask: u64,
}

impl<'a, K: Fn(usize) -> u64> Input<'a, K> {
    pub fn new(edges: &'a [Edge], key_of: K) -> Self {
        Self { edges, key_of, row_mask: (edges.len() as u64 + 1).next_power_of_two() - 1 }
    }

    pub fn store(&self, links: Vec<Link>) -> Stored {
        Stored { links, row_mask: self.row_mask }
    }

    /// The row in a rank, or the position that [`Self::with_index`] has put in its place.
    #[inline(always)]
    pub fn index(&self, rank: u64) -> usize {
        (rank & self.row_mask) as usize
    }

    #[inline(always)]
    pub fn with_index(&self, rank: u64, index: usize) -> u64 {
        rank & !self.row_mask | index as u64
    }

    /// What a row is ordered by.
    #[inline(always)]
    pub fn key_and_row(&self, row: usize) -> (u64, usize) {
        ((self.key_of)(row), row)
    }

    /// Whether two ranks agree in their part of the key, so that only whole keys can order them.
    #[inline(always)]
    pub fn are_close(&self, rank: u64, other: u64) -> bool {
        rank ^ other <= self.row_mask
    }
}

impl<K: Fn(usize) -> u64 + Sync> Links for &Input<'_, K> {
    fn len(&self) -> usize {
        self.edges.len()
    }

    #[inline(always)]
    fn ends(&self, row: usize) -> Edge {
        self.edges[row]
    }

    #[inline(always)]
    fn rank(&self, row: usize) -> u64 {
        self.with_index((self.key_of)(row), row)
    }

    #[inline(always)]
    fn row(&self, row: usize) -> usize {
        row
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        memory::prefetch(self.edges, row);
    }
}
