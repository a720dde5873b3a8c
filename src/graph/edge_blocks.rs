//! Loops over adjacency lists, divided by edges so that a hub is shared among the threads.

use std::ops::Range;

use super::{Arcs, CsrIndex, CsrView, Edge};
use crate::pram::blocks::{self, BLOCK};
use crate::pram::memory;

/// Edges handled together: enough to overlap their cache misses, few enough to stay in cache.
pub(crate) const BATCH: usize = if cfg!(test) { 16 } else { 1024 };

/// Finding a block's bounds takes two binary searches, so a large graph gets longer blocks.
const MOST_BLOCKS: usize = 1024;

/// From this many blocks up, they grow to a few times the usual length before more are cut.
const FEW_BLOCKS: usize = if cfg!(test) { MOST_BLOCKS } else { 64 };

/// One task's share of the lists. The first and the last list may be cut.
pub(crate) struct EdgeBlock<'a, O, T> {
    graph: CsrView<'a, O, T>,
    pub vertices: Range<usize>,
    pub slots: Range<usize>,
}

impl<'a, O: CsrIndex, T: CsrIndex> CsrView<'a, O, T> {
    /// Vertices and list entries together: what the blocks divide evenly.
    pub(crate) fn size(&self) -> usize {
        self.vertex_count() + self.targets.len()
    }

    fn block_len(&self) -> usize {
        let few_blocks = self.size().div_ceil(FEW_BLOCKS).clamp(BLOCK, 4 * BLOCK);
        few_blocks.max(self.size().div_ceil(MOST_BLOCKS))
    }

    pub(crate) fn block_count(&self) -> usize {
        self.size().div_ceil(self.block_len())
    }

    pub(crate) fn edge_block(&self, index: usize) -> EdgeBlock<'a, O, T> {
        let span = blocks::range(index, self.block_len(), self.size());
        let vertex_at = |position| self.last_vertex(|vertex, offset| vertex + offset <= position);
        let (first, last) = (vertex_at(span.start), vertex_at(span.end));
        let vertices = first..self.vertex_count().min(last + 1);
        EdgeBlock { graph: *self, vertices, slots: span.start - first..span.end - last }
    }

    /// The last of `0..=n` whose number and offset pass `test`, which holds for a prefix.
    pub(crate) fn last_vertex(&self, test: impl Fn(usize, usize) -> bool) -> usize {
        let (mut last, mut candidates) = (0, self.offsets.len());
        while candidates > 1 {
            let middle = last + candidates / 2;
            last = if test(middle, self.offsets[middle].index()) { middle } else { last };
            candidates -= candidates / 2;
        }
        last
    }

    /// The result of `body` on each block.
    pub(crate) fn map_blocks<R: Send>(
        &self,
        body: impl Fn(EdgeBlock<'a, O, T>) -> R + Sync,
    ) -> Vec<R> {
        blocks::run(self.size(), 0..self.block_count(), |index| body(self.edge_block(index)))
    }

    /// Calls `body(vertex, neighbors)` on every list; a long one comes in several pieces.
    pub(crate) fn for_each_list(&self, body: impl Fn(usize, &[T]) + Sync) {
        self.map_blocks(|block| block.vertices.clone().for_each(|v| body(v, block.list(v))));
    }
}

impl<'a, O: CsrIndex, T: CsrIndex> EdgeBlock<'a, O, T> {
    /// This block's piece of `vertex`'s list.
    #[inline(always)]
    pub fn list(&self, vertex: usize) -> &'a [T] {
        self.lists(vertex..vertex + 1)
    }

    /// This block's piece of the lists of consecutive vertices.
    #[inline(always)]
    pub fn lists(&self, vertices: Range<usize>) -> &'a [T] {
        let start = self.graph.offsets[vertices.start].index().max(self.slots.start);
        let end = self.graph.offsets[vertices.end].index().min(self.slots.end);
        &self.graph.targets[start..end]
    }

    /// Hands `body` the chosen `(vertex, neighbor)` pairs, about [`BATCH`] at a time.
    pub fn for_each_batch(&self, arcs: Arcs, mut body: impl FnMut(&mut [Edge])) {
        let (mut batch, mut len) = ([(0, 0); 2 * BATCH], 0);
        let mut owner = self.vertices.start as u32;
        let is_cut = self.graph.offsets[self.vertices.start].index() < self.slots.start;
        let mut unmarked = self.vertices.start + usize::from(is_cut);
        for start in self.slots.clone().step_by(BATCH) {
            let end = self.slots.end.min(start + BATCH);
            let mut marks = [0u32; BATCH];
            for offset in
                self.graph.offsets[unmarked..].iter().take_while(|offset| offset.index() < end)
            {
                marks[offset.index().wrapping_sub(start) % BATCH] = unmarked as u32;
                memory::prefetch_stream(self.graph.offsets, unmarked);
                unmarked += 1;
            }
            len +=
                arcs.select(&marks, &self.graph.targets[start..end], &mut owner, &mut batch[len..]);
            if len >= BATCH || end == self.slots.end {
                body(&mut batch[..std::mem::take(&mut len)]);
            }
        }
    }
}
