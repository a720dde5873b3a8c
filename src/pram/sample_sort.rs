//! Sorting by comparison, for keys that are too long for the radix sort.

use std::cmp::Ordering;
use std::ops::Range;

use super::partition::{self, Partition};
use super::random::Seed;
use super::{blocks, memory};

/// Samples per bucket: enough that no bucket is many times the average.
const OVERSAMPLING: usize = 8;

/// Binary searches that advance together, so that none waits for its last comparison.
const SEARCHES: usize = 64;

/// The `items` in ascending order. Copies of one item all go to one thread.
///
/// Unlike rayon's quicksort, whose first split is one thread's, every pass here is parallel.
pub(crate) fn sample_sort<T: Ord + Copy + Send + Sync>(items: Vec<T>) -> Vec<T> {
    sample_sort_by(items, T::cmp)
}

/// [`sample_sort`] in the total order of `compare`.
pub(crate) fn sample_sort_by<T: Copy + Send + Sync>(
    items: Vec<T>,
    compare: impl Fn(&T, &T) -> Ordering + Sync,
) -> Vec<T> {
    let (len, buckets) = (items.len(), 1usize << partition::bucket_bits(items.len()));
    let mut stream = Seed(0).stream();
    let mut samples: Vec<T> =
        (0..OVERSAMPLING * (buckets - 1)).map(|_| items[stream.below(len)]).collect();
    samples.sort_unstable_by(&compare);
    let splitters: Vec<T> = samples.into_iter().step_by(OVERSAMPLING).collect();
    let bucket_of = memory::build_blocks(len, blocks::BLOCK, |block, part| {
        for group in items[block].chunks(SEARCHES) {
            part.extend(find_buckets(group, &splitters, &compare).into_iter().take(group.len()));
        }
    });
    let buckets_of = |range: Range<usize>| bucket_of[range].iter().map(|&bucket| bucket.into());

    let partition = Partition::new(len, buckets, buckets_of);
    let mut sorted =
        partition.scatter(|range| buckets_of(range.clone()).zip(items[range].iter().copied()));
    drop(items);
    let parts = blocks::split(&mut sorted, partition.buckets().map(|bucket| bucket.len()));
    blocks::run(len, parts, |part| part.sort_unstable_by(&compare));
    sorted
}

/// For each item of `group`, how many `splitters` are smaller. Those are one short of a power of two.
#[inline]
fn find_buckets<T>(
    group: &[T],
    splitters: &[T],
    compare: impl Fn(&T, &T) -> Ordering,
) -> [u16; SEARCHES] {
    let mut buckets = [0u16; SEARCHES];
    let mut step = splitters.len().div_ceil(2);
    while step > 0 {
        // Each pass appends one bit, which compiles to no branch.
        for (bucket, item) in buckets.iter_mut().zip(group) {
            let middle = &splitters[(2 * usize::from(*bucket) + 1) * step - 1];
            *bucket = 2 * *bucket + u16::from(compare(middle, item).is_lt());
        }
        step /= 2;
    }
    buckets
}
