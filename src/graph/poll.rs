//! Finding a giant class by asking a few vertices for theirs.

use super::{CsrIndex, CsrView};
use crate::pram::random::Seed;

/// Random edges looked at to tell how many one class holds.
const PROBES: usize = 128;

/// Skipping a class pays from this share of the edges up.
const SHARE_WORTH_SKIPPING: f64 = 0.3;

/// The outcome of asking some voters for their class.
#[derive(Clone, Copy)]
pub(crate) struct Poll {
    /// The class that most voters named, the largest among equals.
    pub winner: u32,
    /// The share of the voters that named it.
    pub share: f64,
}

impl Poll {
    /// Counts the votes `vote(0..VOTERS)`.
    pub fn of<const VOTERS: usize>(vote: impl FnMut(usize) -> u32) -> Self {
        let mut votes: [u32; VOTERS] = std::array::from_fn(vote);
        votes.sort_unstable();
        let longest =
            votes.chunk_by(u32::eq).max_by_key(|run| run.len()).expect("there are voters");
        Self { winner: longest[0], share: longest.len() as f64 / VOTERS as f64 }
    }

    /// The winner, if it has more than half of the votes.
    pub fn majority(self) -> Option<u32> {
        (self.share > 0.5).then_some(self.winner)
    }

    /// The winner, if it is large enough to be worth skipping.
    pub fn giant(self) -> Option<u32> {
        (self.share >= SHARE_WORTH_SKIPPING).then_some(self.winner)
    }
}

impl<O: CsrIndex, T: CsrIndex> CsrView<'_, O, T> {
    /// Asks the ends of random edges for their class. The graph must have an edge.
    pub(crate) fn poll_edges(&self, seed: Seed, class_of: impl Fn(u32) -> u32) -> Poll {
        let mut stream = seed.stream();
        let ends: [u32; PROBES] =
            std::array::from_fn(|_| self.target(stream.below(self.targets.len())));
        Poll::of::<PROBES>(|voter| class_of(ends[voter]))
    }
}
