//! A forest's start from adjacency lists: each vertex hangs below its first neighbor.
//!
//! Each vertex writes its own cell only, so this links without compare-and-swap.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::{Forest, Room};
use crate::graph::{BATCH, Lists, NONE};
use crate::pram::atomics::AtomicU32;
use crate::pram::blocks::{self, BLOCK};

impl<'a> Forest<'a> {
    /// The forest in which each vertex hangs below its first neighbor, if that is smaller.
    ///
    /// If the graph `has_hubs`, a vertex whose first neighbor is larger tries that one's first
    /// neighbor. Otherwise the leaves of a hub with a larger number would all stay roots.
    pub(super) fn plant(room: Room<'a>, lists: &impl Lists, has_hubs: bool) -> Self {
        let vertices = lists.vertices();
        // Long blocks leave shallow trees, but every thread needs several.
        let block_len = (vertices / (8 * blocks::threads_for(vertices))).clamp(BATCH, 4 * BLOCK);
        let parents = |block: Range<usize>| {
            let numbered = lists.first_entries(block.clone()).zip(block.start as u32..);
            numbered.map(move |(first, v)| {
                select_unpredictable(has_hubs & (first != NONE), first, first.min(v))
            })
        };
        Self::build(room, block_len, parents, |first, planted| {
            if has_hubs {
                pull_through_larger_parents(lists, first, planted);
            }
            skip_parents_in_block(first, planted);
        })
    }
}

/// Replaces each parent that is larger than its child by that parent's first neighbor, or by the
/// child itself if that is no smaller. The cells are those of the vertices from `first` up.
fn pull_through_larger_parents(lists: &impl Lists, first: usize, cells: &[AtomicU32]) {
    let mut room = [0; BATCH];
    for (batch, start) in cells.chunks(BATCH).zip((first..).step_by(BATCH)) {
        let is_upward = batch.iter().zip(start as u32..).map(|(cell, v)| cell.load(Relaxed) > v);
        let upward = blocks::numbers_where(start, is_upward, &mut room);
        let cell = |v: u32| &batch[v as usize - start];
        upward.iter().for_each(|&v| lists.prefetch(cell(v).load(Relaxed) as usize, 0));
        for &v in upward.iter() {
            let parent = cell(v).load(Relaxed) as usize;
            cell(v).store(lists.entries(parent, 0..1).fold(v, u32::min), Relaxed);
        }
    }
}

/// Gives each vertex its grandparent, if its parent is in the same block. That one has been through
/// here already, so no path stays in the block for more than a step.
fn skip_parents_in_block(first: usize, cells: &[AtomicU32]) {
    for (own, cell) in cells.iter().enumerate() {
        let local = (cell.load(Relaxed) as usize).wrapping_sub(first);
        cell.store(cells[local.min(own)].load(Relaxed), Relaxed);
    }
}
