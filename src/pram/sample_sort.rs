//! Sorting by comparison, for keys that are too long for the radix sort.

use std::cmp::Ordering;
use std::ops::Range;

use super::partition::{self, Partition};
use super::random::Seed;
use super::{blocks, tabulate};

/// Samples per bucket: enough that no bucket is many times the average.
const OVERSAMPLING: usize = 8;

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
    let bucket_of = tabulate(len, |index| {
        splitters.partition_point(|other| compare(other, &items[index]).is_lt()) as u16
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
