//! Finds each vertex's lightest link: every link offers itself to both its ends.
//!
//! An offer is the link's rank, with its position in place of its row. A vertex's cell keeps the
//! lightest by a priority write, which is relaxed for the reasons in `pram/cells.rs`.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::links::{Input, Links};
use crate::pram::atomics::AtomicU64;
use crate::pram::memory::{self, LOOKAHEAD};
use crate::pram::{blocks, tabulate};

/// In the cell of a vertex without links.
pub(super) const NO_OFFER: u64 = u64::MAX;

/// Links whose offers are sifted before any is written. Their cells stay in the nearest cache.
const BATCH: usize = if cfg!(test) { 4 } else { 128 };

/// For each vertex, the offer of its lightest link that is not a loop.
pub(super) fn lightest_offers<K: Fn(usize) -> u64 + Sync>(
    vertices: usize,
    links: &impl Links,
    input: &Input<K>,
) -> Vec<AtomicU64> {
    let cells = tabulate(vertices, |_| AtomicU64::new(NO_OFFER));
    let order = |offer: u64| input.key_and_row(links.row(input.index(offer)));
    blocks::map(links.len(), |block| {
        let mut room = [(0, 0); 2 * BATCH];
        for first in block.clone().step_by(BATCH) {
            let batch = first..block.end.min(first + BATCH);
            for &(vertex, offer) in sift(&cells, links, input, batch, &mut room) {
                let _ = cells[vertex as usize].fetch_update(Relaxed, Relaxed, |held| {
                    let needs_keys = input.are_close(offer, held) && held != NO_OFFER;
                    let wins = if needs_keys { order(offer) < order(held) } else { offer < held };
                    wins.then_some(offer)
                });
            }
        }
    });
    cells
}

/// The offers of `batch` that may win, each with its vertex. Whether one does is hard to predict,
/// so no branch here depends on it.
fn sift<'a, K: Fn(usize) -> u64>(
    cells: &[AtomicU64],
    links: &impl Links,
    input: &Input<K>,
    batch: Range<usize>,
    room: &'a mut [(u32, u64); 2 * BATCH],
) -> &'a [(u32, u64)] {
    let mut len = 0;
    for position in batch {
        if position + LOOKAHEAD < links.len() {
            let (v, u) = links.ends(position + LOOKAHEAD);
            memory::prefetch(cells, v as usize);
            memory::prefetch(cells, u as usize);
        }
        let (v, u) = links.ends(position);
        let offer = input.with_index(links.rank(position), position);
        for end in [v, u] {
            let held = cells[end as usize].load(Relaxed);
            room[len % (2 * BATCH)] = (end, offer);
            len += usize::from((v != u) & ((offer < held) | input.are_close(offer, held)));
        }
    }
    &room[..len]
}
