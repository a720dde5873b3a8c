//! Flags that many threads raise, a bit each.
//!
//! Every access is `Relaxed`: a flag is never lowered, and orders no other memory. A stale read
//! can only miss a flag, which costs repeated work. The end of the parallel loop shows them all.

use std::sync::atomic::Ordering::Relaxed;

use super::atomics::AtomicU64;
use super::{blocks, tabulate};

const WORD: u32 = u64::BITS;

#[derive(Default)]
pub(crate) struct AtomicBits(Vec<AtomicU64>);

impl AtomicBits {
    pub fn new(len: usize) -> Self {
        Self::default().grown(len)
    }

    /// A copy with `len` flags, the new ones down.
    pub fn grown(&self, len: usize) -> Self {
        let word = |index: usize| self.0.get(index).map_or(0, |word| word.load(Relaxed));
        Self(tabulate(len.div_ceil(WORD as usize), |index| AtomicU64::new(word(index))))
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> bool {
        self.0[(index / WORD) as usize].load(Relaxed) >> (index % WORD) & 1 == 1
    }

    #[inline(always)]
    pub fn set(&self, index: u32) {
        if !self.get(index) {
            self.0[(index / WORD) as usize].fetch_or(1 << (index % WORD), Relaxed);
        }
    }

    /// Raises these flags, with one write for a run of them in one word.
    pub fn set_all(&self, indices: &[u32]) {
        for run in indices.chunk_by(|a, b| a / WORD == b / WORD) {
            let flags = run.iter().fold(0, |flags, index| flags | 1 << (index % WORD));
            self.0[(run[0] / WORD) as usize].fetch_or(flags, Relaxed);
        }
    }

    pub fn count(&self) -> usize {
        let ones = |word: &AtomicU64| word.load(Relaxed).count_ones() as usize;
        blocks::map(self.0.len(), |block| self.0[block].iter().map(ones).sum::<usize>())
            .into_iter()
            .sum()
    }
}
