//! The one test for a giant: a class of vertices that holds most of what is left to read.
//!
//! Skipping a class pays from about half of the edges up. Below that, reading every edge from just
//! one of its ends is no more work. A wrong verdict costs time, and never changes a result.

use super::Lists;
use crate::pram::random::Seed;

/// Vertices that are asked for their class.
pub(crate) const VOTERS: usize = 32;

/// The class that more than half of the `votes` name, by Boyer and Moore's majority vote.
pub(crate) fn find_giant(votes: impl Iterator<Item = u32> + Clone) -> Option<u32> {
    let (mut leader, mut lead) = (0, 0usize);
    for vote in votes.clone() {
        leader = if lead == 0 { vote } else { leader };
        lead = if vote == leader { lead + 1 } else { lead - 1 };
    }
    let margin: isize = votes.map(|vote| if vote == leader { 1 } else { -1 }).sum();
    (margin > 0).then_some(leader)
}

/// Random vertices, each about as likely as its list is long. None if the graph has no vertex.
pub(crate) fn draw_voters(lists: &impl Lists, seed: Seed) -> Vec<u32> {
    let mut stream = seed.stream();
    let drawn = (0..VOTERS).map(|_| lists.cut_at(stream.below(lists.size())).vertex);
    drawn.filter(|&vertex| vertex < lists.vertices()).map(|vertex| vertex as u32).collect()
}
