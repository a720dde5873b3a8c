//! Grouping by key, for few keys: a stable partition into buckets.
//!
//! Each block counts its items per bucket. A plus-multiprefix of those counts, keyed by bucket,
//! tells each block where in each bucket it writes.
#![allow(unsafe_code)]

use std::ops::Range;

use super::tables::Sums;
use crate::pram::blocks::{self, BLOCK};
use crate::pram::{memory, scan_in_place};

/// More write cursors than this do not fit a core's cache.
pub(crate) const MAX_BUCKET_BITS: u32 = if cfg!(test) { 2 } else { 10 };

/// Items in a bucket that one core works on inside its cache.
pub(crate) const CACHED_BUCKET: usize = 2 * BLOCK;

/// The bits of a bucket number that leave about [`CACHED_BUCKET`] of `len` items in each.
pub(crate) fn bucket_bits(len: usize) -> u32 {
    len.div_ceil(CACHED_BUCKET).next_power_of_two().ilog2().min(MAX_BUCKET_BITS)
}

/// Where each block's items go. Every method must be given the same buckets for a range.
pub(crate) struct Partition {
    len: usize,
    block: usize,
    /// Block by block, `(bucket, count)` for each bucket.
    counts: Vec<(u32, usize)>,
    /// For each of those, the items that earlier blocks have in its bucket.
    earlier: Vec<usize>,
    /// Where each bucket starts, and then the total.
    starts: Vec<usize>,
}

impl Partition {
    /// Counts the buckets that `buckets_of` yields for each range of `0..len`.
    pub fn new<I>(len: usize, buckets: usize, buckets_of: impl Fn(Range<usize>) -> I + Sync) -> Self
    where
        I: Iterator<Item = usize>,
    {
        // Long enough that the table of counts is a small share of the input.
        let block = BLOCK.max(buckets * (BLOCK / 128));
        let (mut counts, lengths) = (Vec::new(), vec![buckets; len.div_ceil(block)]);
        memory::append_with(
            &mut counts,
            len,
            &lengths,
            blocks::ranges(len, block),
            |_, range, part| {
                let mut counts = vec![0usize; buckets];
                buckets_of(range).for_each(|bucket| counts[bucket] += 1);
                part.extend((0..).zip(counts));
            },
        );
        let plus = Sums { identity: 0, op: |a, b| a + b };
        let (earlier, mut starts) = plus.of_few_keys(&counts, buckets);
        let total = scan_in_place(&mut starts, 0, |a, b| a + b);
        starts.push(total);
        Self { len, block, counts, earlier, starts }
    }

    /// The positions of each bucket in the scattered order.
    pub fn buckets(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.starts.windows(2).map(|bounds| bounds[0]..bounds[1])
    }

    /// The positions that the block at `range` owns in each bucket.
    fn cursors(&self, range: &Range<usize>) -> Vec<Range<usize>> {
        let first_cell = range.start / self.block * self.buckets().len();
        let owned = |(bucket, cell): (Range<usize>, usize)| {
            let start = bucket.start + self.earlier[cell];
            start..start + self.counts[cell].1
        };
        self.buckets().zip(first_cell..).map(owned).collect()
    }

    /// The `(bucket, item)` pairs of all ranges, bucket by bucket, each in input order.
    pub fn scatter<T: Send, I>(&self, items_of: impl Fn(Range<usize>) -> I + Sync) -> Vec<T>
    where
        I: Iterator<Item = (usize, T)>,
    {
        let total = self.starts[self.starts.len() - 1];
        let mut items = memory::allocate::<T>(total);
        let slots = Slots(items.as_mut_ptr());
        blocks::run(self.len, blocks::ranges(self.len, self.block), |range| {
            let mut cursors = self.cursors(&range);
            items_of(range).for_each(|(bucket, item)| {
                let position = cursors[bucket].next().expect("a key changed its bucket");
                // SAFETY: the cursors of all blocks are prefix sums of their own lengths, so they
                // are disjoint and tile `0..total`; and `next` yields each position once.
                unsafe { slots.write(position, item) };
            });
            assert!(cursors.iter().all(Range::is_empty), "a key changed its bucket");
        });
        // SAFETY: the cursors tile `0..total` and every one was used up.
        unsafe { items.set_len(total) };
        items
    }

    /// Undoes [`Self::scatter`] for one item per index: `result(bucket, position)` in input order.
    pub fn gather<T: Send, I>(
        &self,
        buckets_of: impl Fn(Range<usize>) -> I + Sync,
        result: impl Fn(usize, usize) -> T + Sync,
    ) -> Vec<T>
    where
        I: Iterator<Item = usize>,
    {
        memory::build_blocks(self.len, self.block, |range, part| {
            let mut cursors = self.cursors(&range);
            let (cursors, result) = (cursors.as_mut_slice(), &result);
            part.extend(buckets_of(range).map(move |bucket| {
                result(bucket, cursors[bucket].next().expect("a key changed its bucket"))
            }));
        })
    }
}

/// The same on one thread, for items that fit its cache: a counting sort. Calls
/// `place(position, item)` on every item, and leaves in `ends` where each key's group ends.
/// `ends` must come with a zero for each key.
#[inline(always)]
pub(crate) fn group_in_cache<T: Copy>(
    items: &[T],
    key_of: impl Fn(T) -> usize,
    ends: &mut [u32],
    mut place: impl FnMut(usize, T),
) {
    assert!(u32::try_from(items.len()).is_ok(), "these items do not fit a cache");
    items.iter().for_each(|&item| ends[key_of(item)] += 1);
    let mut total = 0;
    for count in ends.iter_mut() {
        total += std::mem::replace(count, total);
    }
    for &item in items {
        let cursor = &mut ends[key_of(item)];
        place(*cursor as usize, item);
        *cursor += 1;
    }
}

/// Uninitialized slots that several threads write at distinct positions.
struct Slots<T>(*mut T);

// SAFETY: sharing `Slots` only lets threads move their own `T` into the buffer.
unsafe impl<T: Send> Sync for Slots<T> {}

impl<T> Slots<T> {
    /// # Safety
    /// `position` is inside the allocation, and no other call uses it.
    #[inline(always)]
    unsafe fn write(&self, position: usize, item: T) {
        // SAFETY: the caller's promise.
        unsafe { self.0.add(position).write(item) };
        // There are too many write streams for the processor to follow by itself.
        memory::prefetch_address(self.0.wrapping_add(position).wrapping_byte_add(64));
    }
}
