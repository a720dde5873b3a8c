//! Some spanning forest, for answers that do not depend on which: the rows that join two trees of
//! the concurrent union-find. That costs a fraction of Borůvka's rounds.
//!
//! Each join is one successful compare-and-swap, so exactly one row gets the credit for it. Which
//! one depends on the threads.

use crate::connectivity::{Components, Forest};
use crate::graph::Edge;
use crate::pram::blocks::{self, BLOCK};
use crate::pram::memory::{self, LOOKAHEAD};

/// The rows of a spanning forest, and its components. The edges must be in range.
pub(super) fn any_forest(vertices: usize, edges: &[Edge]) -> (Vec<usize>, Components) {
    let mut forest = Forest::singletons(vertices);
    let (mut rows, mut done) = (Vec::new(), 0);
    // With the trees flattened between waves, two look-ups settle most rows of a dense graph.
    while done < edges.len() {
        if done > 0 {
            forest.flatten();
        }
        let wave = done..edges.len().min((2 * done).max(vertices).max(BLOCK));
        rows.extend(blocks::map(wave.len(), |block| {
            joining_rows(&forest, &edges[done + block.start..done + block.end], done + block.start)
        }));
        done = wave.end;
    }
    (memory::concat(&rows), forest.into_components())
}

/// Links `edges`, which begin at `first_row`, and returns the rows that joined two trees.
fn joining_rows(forest: &Forest, edges: &[Edge], first_row: usize) -> Vec<usize> {
    let (mut rows, is_settled) = (Vec::new(), forest.have_one_parent());
    let is_open = |index: usize| {
        if let Some(&(v, u)) = edges.get(index + LOOKAHEAD) {
            forest.prefetch(v);
            forest.prefetch(u);
        }
        !is_settled(edges[index])
    };
    blocks::select(0..edges.len(), is_open, |open| {
        for (v, u) in open.iter().map(|&index| edges[index]) {
            forest.prefetch(forest.parent(v));
            forest.prefetch(forest.parent(u));
        }
        for &index in open {
            if forest.link(edges[index].0, edges[index].1) {
                rows.push(first_row + index);
            }
        }
    });
    rows
}
