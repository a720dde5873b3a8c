//! Skipping the giant component of a stream.

use std::sync::OnceLock;

use crate::connectivity::Forest;
use crate::graph::{Edge, Poll};
use crate::pram::AtomicBits;

/// Edges of a batch that vote on which tree is the giant.
const VOTERS: usize = 16;

/// Vertices known to be in one large tree. A bit per vertex stays in cache where the forest does
/// not, and once a giant has formed, most edges lie inside it.
#[derive(Default)]
pub(super) struct Giant {
    anchor: OnceLock<u32>,
    members: AtomicBits,
}

impl Giant {
    pub fn new(vertices: usize) -> Self {
        Self { anchor: OnceLock::new(), members: AtomicBits::new(vertices) }
    }

    /// Drops the pairs with both ends inside.
    pub fn discard_inside(&self, pairs: &mut Vec<Edge>) {
        if self.anchor.get().is_some() {
            let kept = self.move_outsiders_to_front(pairs);
            pairs.truncate(kept);
        }
    }

    fn move_outsiders_to_front(&self, pairs: &mut [Edge]) -> usize {
        // Looked up first, so that no load waits for the position of an earlier store.
        let is_outside: Vec<bool> =
            pairs.iter().map(|&(v, u)| !(self.members.get(v) & self.members.get(u))).collect();
        let mut kept = 0;
        for (index, is_outside) in is_outside.into_iter().enumerate() {
            pairs[kept] = pairs[index];
            kept += usize::from(is_outside);
        }
        kept
    }

    /// Links the pairs, and notes their ends if most of them are now inside.
    pub fn link(&self, forest: &Forest, pairs: &[Edge]) {
        for pairs in pairs.chunks(crate::graph::BATCH) {
            forest.link_all(&mut pairs.to_vec());
            let Some(root) = self.majority_root(forest, pairs) else { continue };
            for &(v, u) in pairs {
                if self.members.get(v) || self.members.get(u) || forest.root(v) == root {
                    self.members.set(v);
                    self.members.set(u);
                }
            }
        }
    }

    /// The giant's root, if most pairs are in its tree. The first tree with a majority is the giant.
    fn majority_root(&self, forest: &Forest, pairs: &[Edge]) -> Option<u32> {
        if pairs.len() < VOTERS {
            return None;
        }
        let vote = |voter: usize| forest.root(pairs[voter * (pairs.len() / VOTERS)].0);
        let root = Poll::of::<VOTERS>(vote).majority()?;
        (forest.root(*self.anchor.get_or_init(|| root)) == root).then_some(root)
    }
}
