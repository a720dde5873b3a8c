//! A concurrent forest in which every tree's root is its smallest vertex.
//!
//! A parent is never larger than its child, so there are no cycles. A root changes only by
//! compare-and-swap, and any other vertex only ever moves to one of its ancestors. A stale read
//! therefore still yields an ancestor, and for linking, relaxed ordering is enough.
//!
//! [`Forest::same_tree`] needs more, since it must not take a former root for a present one. A
//! thread that follows a shortcut past a former root has to see that root's new parent too. So
//! shortcuts are stored with `Release`, and climbs load with `Acquire`.
//!
//! Planting, flattening and renumbering have the forest to themselves, so no query runs beside
//! them. They are relaxed throughout, and the end of their parallel loop publishes their writes.
//! `loom_tests.rs` checks links and queries.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::connectivity::Components;
use crate::graph::{BATCH, Edge, NONE};
use crate::pram::atomics::{self, AtomicU32};
use crate::pram::blocks::{self, BLOCK};
use crate::pram::memory::{self, LOOKAHEAD};
use crate::pram::{MinCell, Ranks, tabulate};

/// The most steps that a batch usually climbs together. Pairs still apart then are in deep trees,
/// which the one-at-a-time link shortens.
pub(super) const BATCHED_STEPS: usize = 3;

/// So few pairs are linked one at a time.
const FEW_PAIRS: usize = if cfg!(test) { 4 } else { 16 };

/// Vertices that flattening passes over at one glance.
const GROUP: usize = if cfg!(test) { 4 } else { 16 };

/// What a block may spend per vertex on climbing through blocks that other threads still flatten.
const FLATTENING_STEPS: usize = 2;

#[derive(Default)]
pub(crate) struct Forest {
    parents: Vec<AtomicU32>,
}

impl Forest {
    pub fn singletons(vertices: usize) -> Self {
        Self { parents: tabulate(vertices, |v| AtomicU32::new(v as u32)) }
    }

    /// The forest in which each vertex hangs below a neighbor, if that is smaller.
    /// `neighbors(vertices)` names one for each, or `NONE`. Each vertex writes its own cell only,
    /// so this links without compare-and-swap.
    ///
    /// If the graph `has_hubs`, a vertex takes its neighbor's choice, where that is close at hand.
    pub fn plant<I>(
        vertices: usize,
        has_hubs: bool,
        neighbors: impl Fn(Range<usize>) -> I + Sync,
    ) -> Self
    where
        I: Iterator<Item = u32>,
    {
        // Long blocks leave shallow trees, but every thread needs several.
        let block_len = (vertices / (8 * blocks::threads_for(vertices))).clamp(BATCH, 4 * BLOCK);
        let parents = memory::build_blocks(vertices, block_len, |block, part| {
            if has_hubs && is_numbered_locally(&block, &neighbors) {
                part.extend(neighbors(block.clone()).map(AtomicU32::new));
                take_neighbors_choice(part.filled(), block.start);
            } else {
                let numbered = neighbors(block.clone()).zip(block.start as u32..block.end as u32);
                part.extend(numbered.map(|(neighbor, v)| AtomicU32::new(neighbor.min(v))));
            }
            // A parent in this block has been through here already: take its parent instead.
            let planted = part.filled();
            for (own, cell) in planted.iter().enumerate() {
                let local = (cell.load(Relaxed) as usize).wrapping_sub(block.start);
                cell.store(planted[local.min(own)].load(Relaxed), Relaxed);
            }
        });
        Self { parents }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// A copy with `vertices` vertices, the new ones alone.
    pub fn grown(&self, vertices: usize) -> Self {
        let parent = |v: usize| self.parents.get(v).map_or(v as u32, |parent| parent.load(Relaxed));
        Self { parents: tabulate(vertices, |v| AtomicU32::new(parent(v))) }
    }

    #[inline(always)]
    pub fn parent(&self, vertex: u32) -> u32 {
        self.parents[vertex as usize].load(Relaxed)
    }

    /// The parents of consecutive vertices.
    #[inline(always)]
    pub fn parents_of(&self, vertices: Range<usize>) -> impl Iterator<Item = u32> {
        self.parents[vertices].iter().map(|parent| parent.load(Relaxed))
    }

    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        memory::prefetch(&self.parents, vertex as usize);
    }

    /// A test of whether both ends of an edge are vertices, with the same parent.
    pub fn have_one_parent(&self) -> impl Fn(Edge) -> bool {
        let parents = self.parents.as_slice();
        move |(v, u)| match (parents.get(v as usize), parents.get(u as usize)) {
            (Some(of_v), Some(of_u)) => of_v.load(Relaxed) == of_u.load(Relaxed),
            _ => false,
        }
    }

    /// The vertices with this parent: in a flat forest, its tree.
    pub fn children_of(&mut self, parent: u32) -> Ranks {
        let parents = atomics::as_plain(&mut self.parents);
        Ranks::of_items(parents, |_, other| other == parent)
    }

    /// The root above `vertex`. Halves the path to it.
    #[inline]
    pub fn root(&self, vertex: u32) -> u32 {
        let mut unlimited = usize::MAX;
        self.climb(vertex, &mut unlimited, store_shortcut)
    }

    /// The root above `vertex`, or if that is very far, some ancestor. Constant time.
    pub(super) fn likely_root(&self, vertex: u32) -> u32 {
        const MOST_STEPS: usize = 1024;
        let mut steps = MOST_STEPS;
        self.climb(vertex, &mut steps, store_shortcut)
    }

    /// Climbs from `vertex` to its root, or until `steps` is used up, and returns where it ends.
    /// Halves the path on the way, by `shorten(cell, ancestor)`.
    #[inline(always)]
    fn climb(&self, mut vertex: u32, steps: &mut usize, shorten: impl Fn(&AtomicU32, u32)) -> u32 {
        loop {
            // Acquire, since either cell may hold a shortcut: see `store_shortcut`.
            let parent = self.parents[vertex as usize].load(Acquire);
            let grandparent = self.parents[parent as usize].load(Acquire);
            if parent == grandparent || *steps == 0 {
                return grandparent;
            }
            *steps -= 1;
            shorten(&self.parents[vertex as usize], grandparent);
            vertex = grandparent;
        }
    }

    /// Whether the two vertices were in one tree at some moment of the call.
    pub fn same_tree(&self, mut v: u32, mut u: u32) -> bool {
        loop {
            (v, u) = (self.root(v), self.root(u));
            // Relaxed is enough here: if the climb from `u` went past `v`, by its cell or by a
            // shortcut, this thread has seen that `v` is no longer a root.
            if v == u || self.parent(v) == v {
                return v == u;
            }
        }
    }

    /// Hangs `root` below the smaller `parent`, unless it is no longer a root.
    #[inline(always)]
    fn hook(&self, root: u32, parent: u32) -> bool {
        // Relaxed: the swap sees the latest parent under any ordering, and it skips no vertex, so
        // it has nothing to publish but itself.
        self.parents[root as usize].compare_exchange(root, parent, Relaxed, Relaxed).is_ok()
    }

    /// Joins the trees of two vertices. Returns whether this call did, as they were apart.
    #[inline]
    pub fn link(&self, v: u32, u: u32) -> bool {
        let mut unlimited = usize::MAX;
        self.link_within(v, u, &mut unlimited) == Some(true)
    }

    /// As [`Self::link`], but gives up with `None` once `steps` is used up. A step is two moves
    /// up a tree, or an attempt to hook.
    #[inline(always)]
    pub(super) fn link_within(&self, mut v: u32, mut u: u32, steps: &mut usize) -> Option<bool> {
        loop {
            (v, u) = (self.climb(v, steps, store_shortcut), self.climb(u, steps, store_shortcut));
            if v == u {
                return Some(false);
            }
            *steps = steps.checked_sub(1)?;
            if self.hook(v.max(u), v.min(u)) {
                return Some(true);
            }
        }
    }

    /// Links every pair, using `pairs` as scratch space.
    pub fn link_all(&self, pairs: &mut [Edge]) {
        self.link_in_step(pairs, BATCHED_STEPS, |v, u| _ = self.link(v, u));
    }

    /// Lets the pairs climb up to `steps` together and without branches, so that their cache
    /// misses overlap. Calls `finish` on the ancestors of each pair that is still apart.
    #[inline(always)]
    pub(super) fn link_in_step(
        &self,
        pairs: &mut [Edge],
        steps: usize,
        mut finish: impl FnMut(u32, u32),
    ) {
        if pairs.is_empty() {
            return;
        }
        let mut hooks = [(0, 0); 2 * BATCH];
        for mut batch in pairs.chunks_mut(hooks.len()) {
            for _ in 0..steps {
                if batch.len() < FEW_PAIRS {
                    break;
                }
                let apart = self.climb_one_step(batch, &mut hooks);
                batch = &mut batch[..apart];
            }
            batch.iter().for_each(|&(v, u)| finish(v, u));
        }
    }

    /// Replaces each pair by its parents, and hooks the larger end if it is a root. Returns how
    /// many pairs are still apart; they are at the front.
    #[inline(always)]
    fn climb_one_step(&self, pairs: &mut [Edge], hooks: &mut [Edge; 2 * BATCH]) -> usize {
        let parents = self.parents.as_slice();
        let (mut apart, mut at_root) = (0, 0);
        let prefetch = |&(v, u): &Edge| {
            memory::prefetch(parents, v as usize);
            memory::prefetch(parents, u as usize);
        };
        pairs.iter().take(LOOKAHEAD).for_each(prefetch);
        for index in 0..pairs.len() {
            if let Some(ahead) = pairs.get(index + LOOKAHEAD) {
                prefetch(ahead);
            }
            let (v, u) = pairs[index];
            // Relaxed: a stale parent is still an ancestor, and a stale root fails its hook.
            let (above_v, above_u) =
                (parents[v as usize].load(Relaxed), parents[u as usize].load(Relaxed));
            let (larger, smaller) = (above_v.max(above_u), above_v.min(above_u));
            let (differ, is_root) = (larger != smaller, larger == v.max(u));
            pairs[apart] = (larger, smaller);
            hooks[at_root % (2 * BATCH)] = (larger, smaller);
            apart += usize::from(differ & !is_root);
            at_root += usize::from(differ & is_root);
        }
        // Only roots are claimed for writing, so the line of a hub that many pairs pass through
        // stays in every core.
        let hooks = &hooks[..at_root];
        let claim = |&(root, _): &Edge| memory::prefetch_to_write(parents, root as usize);
        hooks.iter().take(LOOKAHEAD).for_each(claim);
        for (index, &(root, parent)) in hooks.iter().enumerate() {
            if let Some(ahead) = hooks.get(index + LOOKAHEAD) {
                claim(ahead);
            }
            pairs[apart] = (root, parent);
            apart += usize::from(!self.hook(root, parent));
        }
        apart
    }

    /// Points every vertex at its root, and returns the number of trees.
    ///
    /// Ancestors are smaller, so in an ascending sweep the parent is nearly always done already.
    /// A sweep that gives up on a deep tree leaves it no deeper than the number of blocks, 16 per
    /// thread, and each further sweep halves that.
    pub fn flatten(&mut self) -> usize {
        loop {
            let roots = blocks::sweep(self.len(), |block, done| self.flatten_block(block, done));
            if let Some(roots) = roots.into_iter().sum() {
                return roots;
            }
        }
    }

    /// Flattens `block`, given that the vertices below `done` are flat and those between belong
    /// to other threads. Returns its number of roots, or `None` if it gave up on a tree.
    pub(super) fn flatten_block(&self, block: Range<usize>, done: usize) -> Option<usize> {
        let parents = self.parents.as_slice();
        let (mut roots, mut steps) = (0, FLATTENING_STEPS * block.len());
        let in_flight = block.start - done;
        // Points `cell` at its root, and returns that.
        let mut flatten = |cell: &AtomicU32, v: usize| {
            let parent = cell.load(Relaxed);
            let root = if (parent as usize).wrapping_sub(done) < in_flight {
                // The minimum, since a plain store could undo another thread's final write.
                let shorten = |cell: &AtomicU32, above| _ = cell.fetch_min(above, Relaxed);
                self.climb(parent, &mut steps, shorten)
            } else {
                parents[parent as usize].load(Relaxed)
            };
            cell.store(root, Relaxed);
            roots += usize::from(root == v as u32);
            root
        };
        let (groups, rest) = parents[block.clone()].as_chunks::<GROUP>();
        let mut last_root = NONE;
        for (index, group) in groups.iter().enumerate() {
            memory::prefetch_stream(group, 0);
            // Inside a large tree that is flat already, nothing has to be written.
            let difference = |cell: &AtomicU32| cell.load(Relaxed) ^ last_root;
            let is_flat = difference(&group[0]) == 0
                && group.iter().fold(0, |bits, cell| bits | difference(cell)) == 0
                && self.parent(last_root) == last_root;
            if is_flat {
                continue;
            }
            if let Some(ahead) = groups.get(index + LOOKAHEAD / GROUP) {
                ahead
                    .iter()
                    .for_each(|cell| memory::prefetch(parents, cell.load(Relaxed) as usize));
            }
            for (cell, v) in group.iter().zip(block.start + index * GROUP..) {
                last_root = flatten(cell, v);
            }
        }
        for (cell, v) in rest.iter().zip(block.end - rest.len()..) {
            flatten(cell, v);
        }
        (steps > 0).then_some(roots)
    }

    /// The same trees, flat, on `vertices` vertices, with each `v` now `map[v]`. A vertex that maps
    /// to `NONE`, or lies past the map's end, must be alone.
    pub fn renumbered(&mut self, map: &[u32], vertices: usize) -> Self {
        self.flatten();
        let len = map.len().min(self.len());
        let smallest = tabulate(len, |v| MinCell::new(map[v]));
        let root = |v: usize| self.parent(v as u32) as usize;
        blocks::map(len, |block| {
            blocks::select(
                block,
                |v| root(v) != v,
                |children| {
                    children.iter().for_each(|&v| memory::prefetch_to_write(&smallest, root(v)));
                    children.iter().for_each(|&v| smallest[root(v)].write(map[v]));
                },
            );
        });

        let forest = Self::singletons(vertices);
        blocks::map(len, |block| {
            let labels: Vec<u32> =
                self.parents_of(block.clone()).map(|root| smallest[root as usize].get()).collect();
            let map = &map[block];
            blocks::select(
                0..map.len(),
                |v| map[v] != labels[v],
                |moved| {
                    moved
                        .iter()
                        .for_each(|&v| memory::prefetch_to_write(&forest.parents, map[v] as usize));
                    moved
                        .iter()
                        .for_each(|&v| forest.parents[map[v] as usize].store(labels[v], Relaxed));
                },
            );
        });
        forest
    }

    /// As [`Self::renumbered`], for a `map` that keeps the order of the vertices `kept`, so that
    /// roots stay roots.
    pub fn compacted(&mut self, map: &[u32], kept: &[u32]) -> Self {
        self.flatten();
        let label = |index: usize| {
            if let Some(&ahead) = kept.get(index + LOOKAHEAD) {
                memory::prefetch(map, self.parent(ahead) as usize);
            }
            AtomicU32::new(map[self.parent(kept[index]) as usize])
        };
        Self { parents: tabulate(kept.len(), label) }
    }

    /// The components of a forest that is flat already.
    pub fn into_flat_components(self) -> Components {
        let labels = atomics::into_plain(self.parents);
        let count = blocks::count(labels.len(), |v| labels[v] == v as u32);
        Components::with_count(labels, count)
    }

    /// The components after linking band 0 of every batch, then band 1 too, and so on.
    pub fn components_by_band(
        mut self,
        bands: usize,
        mut batches: Vec<Vec<Vec<Edge>>>,
    ) -> Vec<Components> {
        let mut results = Vec::with_capacity(bands);
        for band in 0..bands {
            let work = batches.iter().map(|batch| batch[band].len()).sum();
            blocks::run(work, &mut batches, |batch| {
                self.link_all(&mut std::mem::take(&mut batch[band]))
            });
            let count = self.flatten();
            let next = if band + 1 < bands { self.grown(self.len()) } else { Self::default() };
            let labels = atomics::into_plain(std::mem::replace(&mut self, next).parents);
            results.push(Components::with_count(labels, count));
        }
        results
    }

    pub fn into_components(mut self) -> Components {
        let count = self.flatten();
        Components::with_count(atomics::into_plain(self.parents), count)
    }
}

/// Whether most of a few vertices of `block` name a neighbor inside it.
fn is_numbered_locally<I: Iterator<Item = u32>>(
    block: &Range<usize>,
    neighbors: impl Fn(Range<usize>) -> I,
) -> bool {
    const PROBES: usize = 8;
    let probes = block.clone().step_by(block.len().div_ceil(PROBES));
    let named = probes.flat_map(|v| neighbors(v..v + 1));
    named.filter(|&neighbor| block.contains(&(neighbor as usize))).count() >= PROBES / 2
}

/// Lets each vertex from `first` up name what its neighbor has named, if that is among them; or
/// itself, if that is smaller. Otherwise the leaves of a hub with a larger number all stay roots.
fn take_neighbors_choice(named: &[AtomicU32], first: usize) {
    for (own, cell) in named.iter().enumerate() {
        let place = (cell.load(Relaxed) as usize).wrapping_sub(first);
        let source = select_unpredictable(place < named.len(), place, own);
        let (choice, v) = (named[source].load(Relaxed), (first + own) as u32);
        cell.store(select_unpredictable(choice < v, choice, v), Relaxed);
    }
}

/// `Release`, so that whoever follows the shortcut also sees the hooks of the vertices it skips.
#[inline(always)]
fn store_shortcut(cell: &AtomicU32, ancestor: u32) {
    cell.store(ancestor, Release);
}
