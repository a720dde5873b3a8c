//! Linking within a fixed number of steps, as introsort limits its quicksort.
//!
//! Hanging the larger root below the smaller is fast on nearly every input, but can build a tree
//! as deep as it is large. So each task gets an allowance. The edges it cannot afford are kept,
//! and the paper's stages finish them.

use super::trees::{BATCHED_STEPS, Forest};
use crate::graph::Edge;

/// The one-at-a-time steps that a task may take for each item (edge or vertex) it was given.
const STEPS_PER_ITEM: usize = 4;

/// A forest, and edges that may still join two of its trees.
pub(crate) struct Unfinished {
    pub forest: Forest,
    /// In one block per task that left any.
    pub edges: Vec<Vec<Edge>>,
}

impl Unfinished {
    pub(super) fn new(forest: Forest) -> Self {
        Self { forest, edges: Vec::new() }
    }

    /// Keeps what the tasks of one step have left.
    pub(super) fn keep(&mut self, left: Vec<Vec<Edge>>) {
        self.edges.extend(left.into_iter().filter(|edges| !edges.is_empty()));
    }
}

/// One task's access to the forest.
pub(super) struct Linker<'a> {
    forest: &'a Forest,
    batched_steps: usize,
    /// What is left of the allowance.
    steps: usize,
    unfinished: Vec<Edge>,
}

impl<'a> Linker<'a> {
    /// For a task of this many items.
    pub fn new(forest: &'a Forest, items: usize) -> Self {
        Self {
            forest,
            batched_steps: BATCHED_STEPS,
            steps: STEPS_PER_ITEM * items,
            unfinished: Vec::new(),
        }
    }

    /// For a forest that was not planted, and edges in no order. Its trees are deeper, and every
    /// step misses the cache, so batches stay together for longer.
    pub fn for_unordered_edges(forest: &'a Forest, items: usize) -> Self {
        Self { batched_steps: 2 * BATCHED_STEPS, ..Self::new(forest, items) }
    }

    /// Links each pair or keeps it, using `pairs` as scratch space.
    pub fn link_all(&mut self, pairs: &mut [Edge]) {
        self.forest.link_in_step(pairs, self.batched_steps, |v, u| {
            if self.forest.link_within(v, u, &mut self.steps).is_none() {
                self.unfinished.push((v, u));
            }
        });
    }

    pub fn into_unfinished(self) -> Vec<Edge> {
        self.unfinished
    }
}
