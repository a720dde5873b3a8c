//! From a list of edges to adjacency arrays: group both directions of every edge by source.
//!
//! A [`Partition`] groups the arcs by range of sources. Each range is then made into lists by one
//! thread, in its cache; or by all threads, if a hub makes it heavy.

use std::ops::Range;

use super::{Csr, Edge, GraphError};
use crate::pram::blocks;
use crate::pram::partition::{self, CACHED_BUCKET};
use crate::pram::{
    Partition, filter_map_indices, memory, multiprefix, scan_in_place, sort, tabulate,
};

/// The undirected graph on `0..vertices` with these edges, without duplicates and self-loops.
///
/// Groups both directions of every edge by source, with work O(n + m), and shares a hub among the
/// threads. Lists that fit a cache are then sorted by comparison.
/// It needs 16 bytes per edge beside the result, and more while it sorts a hub's list.
///
/// # Errors
/// If an edge names a vertex outside `0..vertices`, or there are too many vertices.
///
/// ```
/// let csr = pramcc::graph::symmetrize(3, &[(0, 2), (2, 2), (0, 2)])?;
/// assert_eq!((csr.offsets(), csr.targets()), (&[0, 1, 1, 2][..], &[2, 0][..]));
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn symmetrize(vertices: usize, edges: &[(u32, u32)]) -> Result<Csr, GraphError> {
    check_edges(vertices, edges)?;
    Ok(symmetrize_valid(vertices, edges))
}

pub(crate) fn check_edges(vertices: usize, edges: &[Edge]) -> Result<(), GraphError> {
    GraphError::check_vertices(vertices, edges, |&(v, u)| v.max(u))
}

/// [`symmetrize`] for edges known to be in range.
pub(crate) fn symmetrize_valid(vertices: usize, edges: &[Edge]) -> Csr {
    let both_directions =
        |block: Range<usize>| edges[block].iter().flat_map(|&(v, u)| [(v, u), (u, v)]);
    lists_of_arcs(vertices, edges.len(), both_directions)
}

/// The ascending lists, without duplicates and self-loops, of the `(source, target)` arcs that
/// `arcs_of` yields for the ranges of `0..len`.
pub(super) fn lists_of_arcs<I: Iterator<Item = Edge>>(
    vertices: usize,
    len: usize,
    arcs_of: impl Fn(Range<usize>) -> I + Sync,
) -> Csr {
    let vertex_bits = vertices.next_power_of_two().ilog2();
    let shift = vertex_bits.saturating_sub(partition::bucket_bits(vertices + 2 * len)).min(31);
    let range_of = move |source: u32| (source >> shift) as usize;
    let ranges = vertices.div_ceil(1 << shift);
    let partition =
        Partition::new(len, ranges, |block| arcs_of(block).map(|(source, _)| range_of(source)));
    let mut arcs =
        partition.scatter(|block| arcs_of(block).map(|(v, u)| (range_of(v), pack(v, u))));

    // Each range leaves its targets at the front of its arcs, and its own offsets from 0.
    let mut offsets = tabulate(vertices + 1, |_| 0u64);
    let heavy = (16 * CACHED_BUCKET).max(4 * arcs.len() / ranges.max(1)).min(u32::MAX as usize);
    let work = vertices + arcs.len();
    let arcs_by_range = blocks::split(&mut arcs, partition.buckets().map(|bucket| bucket.len()));
    let tasks = arcs_by_range.zip(offsets[..vertices].chunks_mut(1 << shift)).enumerate();
    let targets: Vec<&[u32]> = blocks::run(work, tasks, |(range, (arcs, offsets))| {
        let first = (range << shift) as u32;
        let kept = if arcs.len() > heavy {
            lists_by_all_threads(first, arcs, offsets, vertex_bits)
        } else {
            lists_in_cache(first, arcs, offsets)
        };
        &as_targets(arcs)[..kept]
    });

    let mut starts: Vec<u64> = targets.iter().map(|targets| targets.len() as u64).collect();
    offsets[vertices] = scan_in_place(&mut starts, 0, |a, b| a + b);
    blocks::run(
        vertices,
        offsets[..vertices].chunks_mut(1 << shift).zip(starts),
        |(offsets, start)| {
            offsets.iter_mut().for_each(|offset| *offset += start);
        },
    );
    Csr { offsets, targets: memory::concat(&targets) }
}

/// An arc as a number that orders by source, then by target.
#[inline(always)]
pub(super) fn pack(source: u32, target: u32) -> u64 {
    u64::from(source) << 32 | u64::from(target)
}

#[inline(always)]
fn unpack(arc: u64) -> Edge {
    ((arc >> 32) as u32, arc as u32)
}

/// The memory of arcs that are no longer needed.
pub(super) fn as_targets(arcs: &mut [u64]) -> &mut [u32] {
    bytemuck::cast_slice_mut(arcs)
}

/// Makes the lists of the sources from `first` up, one for each of the `offsets`. Writes their
/// targets over the front of `arcs`, and returns how many there are.
pub(super) fn lists_by_all_threads(
    first: u32,
    arcs: &mut [u64],
    offsets: &mut [u64],
    vertex_bits: u32,
) -> usize {
    // With no gap between source and target, the sort has fewer bits to go through.
    let key_bits = offsets.len().next_power_of_two().ilog2() + vertex_bits;
    let key = |&arc: &u64| {
        let (source, target) = unpack(arc);
        u64::from(source - first) << vertex_bits | u64::from(target)
    };
    let sorted = sort::sorted(arcs.len(), key_bits, |block| arcs[block].iter().map(key));
    let list = |index: usize| (sorted[index] >> vertex_bits) as u32;
    let target = |index: usize| (sorted[index] & ((1 << vertex_bits) - 1)) as u32;
    let is_kept = |index: usize| {
        (sorted.get(index + 1) != Some(&sorted[index])) & (first + list(index) != target(index))
    };
    let targets = filter_map_indices(sorted.len(), is_kept, target);
    blocks::update(&mut as_targets(arcs)[..targets.len()], |index, _| targets[index]);
    drop(targets);

    // A block adds up its share of each list first, so the multiprefix has few items.
    let shares = memory::concat(&blocks::map(sorted.len(), |block| {
        let mut shares: Vec<(u32, u32)> = Vec::new();
        for index in block.filter(|&index| is_kept(index)) {
            match shares.last_mut() {
                Some((last, count)) if *last == list(index) => *count += 1,
                _ => shares.push((list(index), 1)),
            }
        }
        shares
    }));
    let (_, degrees) = multiprefix(&shares, offsets.len(), 0, |a, b| a + b);
    blocks::update(offsets, |list, _| degrees[list].into());
    scan_in_place(offsets, 0, |a, b| a + b) as usize
}

/// [`lists_by_all_threads`], fused for one thread.
pub(super) fn lists_in_cache(first: u32, arcs: &mut [u64], offsets: &mut [u64]) -> usize {
    let (mut grouped, mut ends) = (vec![0u32; arcs.len()], vec![0u32; offsets.len()]);
    let list_of = |arc: u64| (unpack(arc).0 - first) as usize;
    partition::group_in_cache(arcs, list_of, &mut ends, |position, arc| {
        grouped[position] = unpack(arc).1
    });

    let targets = as_targets(arcs);
    let (mut start, mut kept) = (0, 0);
    for ((offset, end), source) in offsets.iter_mut().zip(ends).zip(first..) {
        *offset = kept as u64;
        let list = &mut grouped[start..end as usize];
        list.sort_unstable();
        let mut previous = source;
        for &target in &*list {
            targets[kept] = target;
            kept += usize::from((target != previous) & (target != source));
            previous = target;
        }
        start = end as usize;
    }
    kept
}
