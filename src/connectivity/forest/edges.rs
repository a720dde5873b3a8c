//! Links a slice of edges, without building adjacency lists.
//!
//! In a dense graph the first edges already join nearly everything. So the edges are linked in
//! waves of growing length, with the forest flattened in between. An edge of a later wave then
//! costs two look-ups: of its ends' parents, or of two bits if there is a giant.

use super::Forest;
use super::allowance::{Linker, Unfinished};
use crate::graph::{BATCH, Edge, GraphError, Poll, check_edges};
use crate::pram::blocks::{self, BLOCK};
use crate::pram::{Ranks, cpu, memory};

/// Edges of a wave that vote on which tree is the giant.
const VOTERS: usize = 32;

/// The giant's bits decide only about edges inside it, so it must hold most of them.
const SHARE_WORTH_BITS: f64 = 0.8;

/// A forest of so few vertices stays in a core's cache.
const CACHED_FOREST: usize = 16 * BLOCK;

/// Each wave ends at this many times the edges before it.
const GROWTH: usize = 3;

/// What a wave knows from those before it.
enum Known {
    Nothing,
    /// The forest was flat when the wave began.
    Parents,
    /// These vertices are in one tree. The bits stay in cache where the forest does not.
    Giant(Ranks),
}

/// `vertices` must be within the limit. The edges are checked on the way.
pub(crate) fn link_edges(vertices: usize, edges: &[Edge]) -> Result<Unfinished, GraphError> {
    let mut linked = Unfinished::new(Forest::singletons(vertices));
    let mut done = 0;
    while done < edges.len() {
        let wave = &edges[done..wave_end(done, vertices, edges.len())];
        let known = if done == 0 { Known::Nothing } else { learn(&mut linked.forest, wave) };
        if !link_wave(&mut linked, &known, wave) {
            check_edges(vertices, edges)?;
        }
        done += wave.len();
    }
    Ok(linked)
}

/// Where the wave ends that follows `done` of the `edges`. None is shorter than a pass over the
/// vertices, unless it is the only one, so all the flattening is O(m + n).
fn wave_end(done: usize, vertices: usize, edges: usize) -> usize {
    let end = done.saturating_mul(GROWTH).max(vertices).max(BLOCK);
    if end.saturating_add(vertices) > edges { edges } else { end }
}

fn learn(forest: &mut Forest, wave: &[Edge]) -> Known {
    forest.flatten();
    if forest.len() <= CACHED_FOREST {
        return Known::Parents;
    }
    let vote = |voter: usize| {
        let (v, u) = wave[voter * wave.len() / VOTERS];
        // A vertex out of range is reported when its wave is linked.
        let end = if voter.is_multiple_of(2) { v } else { u };
        if (end as usize) < forest.len() { forest.parent(end) } else { end }
    };
    let poll = Poll::of::<VOTERS>(vote);
    if poll.share >= SHARE_WORTH_BITS {
        Known::Giant(forest.children_of(poll.winner))
    } else {
        Known::Parents
    }
}

/// Returns whether all edges were in range.
fn link_wave(linked: &mut Unfinished, known: &Known, wave: &[Edge]) -> bool {
    let forest = &linked.forest;
    // Cores that write to a small forest only pass its cache lines to and fro. So all threads look
    // for open edges, but up to two per vertex are put off, for one thread to link.
    let room = if forest.len() <= CACHED_FOREST { 2 * forest.len() } else { 0 };
    let room_per_block = room / wave.len().div_ceil(BLOCK);
    let by_block = blocks::map(wave.len(), |block| {
        let (mut linker, mut put_off) =
            (Linker::for_unordered_edges(forest, block.len()), Vec::new());
        for_each_open(forest, known, &wave[block], |open| {
            if put_off.len() < room_per_block {
                put_off.extend_from_slice(open);
            } else {
                linker.link_all(open);
            }
        })?;
        Some((put_off, linker.into_unfinished()))
    });
    let Some((put_off, mut left)) = by_block.into_iter().collect::<Option<(Vec<_>, Vec<_>)>>()
    else {
        return false;
    };
    let mut linker = Linker::for_unordered_edges(forest, put_off.iter().map(Vec::len).sum());
    for mut edges in put_off {
        linker.link_all(&mut edges);
    }
    left.push(linker.into_unfinished());
    linked.keep(left);
    true
}

/// Hands `body` batches of the `edges` that may join two trees. `None` if one is out of range.
fn for_each_open(
    forest: &Forest,
    known: &Known,
    edges: &[Edge],
    mut body: impl FnMut(&mut [Edge]),
) -> Option<()> {
    let mut open = Vec::with_capacity(2 * BATCH);
    let mut batches = edges.chunks(BATCH).peekable();
    while let Some(batch) = batches.next() {
        match known {
            Known::Nothing => open.extend_from_slice(batch),
            Known::Parents => add_open(batch, forest.have_one_parent(), &mut open),
            Known::Giant(inside) => add_open(batch, inside.contains_both(), &mut open),
        }
        if open.len() >= BATCH / 2 || batches.peek().is_none() {
            // An edge that is out of range is never settled, so only the open ones are checked.
            let is_outside = |&(v, u): &Edge| v.max(u) >= forest.len() as u32;
            if open.iter().fold(false, |found, edge| found | is_outside(edge)) {
                return None;
            }
            body(&mut open);
            open.clear();
        }
    }
    Some(())
}

/// Appends the edges that fail `is_settled`, and perhaps a few more.
fn add_open(edges: &[Edge], is_settled: impl Fn(Edge) -> bool, open: &mut Vec<Edge>) {
    const WORD: usize = u32::BITS as usize;
    cpu::with_avx2(
        #[inline(always)]
        || {
            let (groups, rest) = edges.as_chunks::<WORD>();
            for group in groups {
                (0..WORD).step_by(8).for_each(|index| memory::prefetch_stream(group, index));
                // A bit per edge, so that no look-up waits for a branch.
                let mut flags = 0u32;
                for &edge in group {
                    flags = flags << 1 | u32::from(!is_settled(edge));
                }
                while flags != 0 {
                    open.push(group[WORD - 1 - flags.trailing_zeros() as usize]);
                    flags &= flags - 1;
                }
            }
            open.extend_from_slice(rest);
        },
    );
}
