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
const GIANT_SHARE: f64 = 0.8;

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
        // In the first wave most edges write. Two cores would only pass a small forest to and fro.
        let is_shared = done > 0 || vertices > CACHED_FOREST;
        let tasks = wave.chunks(if is_shared { BLOCK } else { wave.len() });
        let left =
            blocks::run(wave.len(), tasks, |block| link_block(&linked.forest, &known, block));
        match left.into_iter().collect() {
            Some(left) => linked.keep(left),
            None => check_edges(vertices, edges)?,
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
    if poll.share >= GIANT_SHARE {
        Known::Giant(forest.children_of(poll.winner))
    } else {
        Known::Parents
    }
}

/// Returns the unfinished edges, or `None` if an edge is out of range.
fn link_block(forest: &Forest, known: &Known, edges: &[Edge]) -> Option<Vec<Edge>> {
    let mut linker = Linker::new(forest, edges.len());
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
            linker.link_all(&mut open);
            open.clear();
        }
    }
    Some(linker.into_unfinished())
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
