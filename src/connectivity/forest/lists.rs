//! Links a graph of adjacency lists, reading as little of it as it can.
//!
//! Every vertex is planted below its first neighbor. A sparse graph then links its other edges.
//! A dense one links a sample, and then only the edges that [`Crossing`] finds between the trees.

use std::ops::Range;

use super::Forest;
use super::allowance::{Linker, Unfinished};
use crate::graph::{Arcs, BATCH, Classes, Crossing, CsrIndex, CsrView, EdgeBlock};
use crate::pram::random::{Dice, Seed};
use crate::pram::{blocks, memory};

/// If planting leaves this share of the edges in one tree, nothing is sampled.
const NEARLY_ALL: f64 = 0.9;

/// A pass of sampling links one edge of each root, and of one in so many other vertices.
const LAST_EDGE_STRIDE: usize = 16;
const RANDOM_EDGE_STRIDE: usize = 4;

pub(crate) fn link_lists<O: CsrIndex, T: CsrIndex>(graph: CsrView<O, T>, seed: Seed) -> Unfinished {
    let forest = Forest::plant(graph.vertex_count(), !graph.is_sparse(), |block| {
        graph.first_neighbors(block)
    });
    let mut linked = Unfinished::new(forest);
    if graph.is_sparse() {
        link_other_neighbors(graph, &mut linked);
        return linked;
    }
    let member = grow_giant(graph, &linked.forest, seed);
    linked.forest.flatten();
    let giant = member.map(|member| linked.forest.parent(member));
    let crossing = Crossing::new(graph, &linked.forest, giant);
    let left = link_blocks(graph, &linked.forest, |block, linker| {
        crossing.search(block, |pairs| linker.link_all(pairs));
    });
    linked.keep(left);
    if let Some(member) = member
        && !graph.canonical
    {
        follow_edges_out_of_giant(graph, &mut linked, member);
    }
    linked
}

/// Runs `body` on every block with an allowance of its own, and returns what they left.
fn link_blocks<'a, O: CsrIndex, T: CsrIndex>(
    graph: CsrView<'a, O, T>,
    forest: &Forest,
    body: impl Fn(&EdgeBlock<'a, O, T>, &mut Linker) + Sync,
) -> Vec<Vec<(u32, u32)>> {
    graph.map_blocks(|block| {
        let mut linker = Linker::new(forest, block.vertices.len() + block.slots.len());
        body(&block, &mut linker);
        linker.into_unfinished()
    })
}

fn link_other_neighbors<O: CsrIndex, T: CsrIndex>(graph: CsrView<O, T>, linked: &mut Unfinished) {
    // A symmetric graph shows every edge from its larger end, and planting covered the first.
    let arcs = Arcs { downward_only: graph.canonical, skip_first: graph.canonical };
    let left = link_blocks(graph, &linked.forest, |block, linker| {
        block.for_each_batch(arcs, |batch| linker.link_all(batch));
    });
    linked.keep(left);
}

/// Links a sample of the edges, and returns a vertex of the giant tree, if one forms.
///
/// Last neighbors are cheap to find, and with local numbering they lead furthest. Random ones
/// follow if need be, since no numbering can defeat them.
fn grow_giant<O: CsrIndex, T: CsrIndex>(
    graph: CsrView<O, T>,
    forest: &Forest,
    seed: Seed,
) -> Option<u32> {
    let poll = || graph.poll_edges(seed, |v| forest.likely_root(v));
    let planted = poll();
    if planted.share >= NEARLY_ALL {
        return Some(planted.winner);
    }
    link_sample(graph, forest, LAST_EDGE_STRIDE, |_, degree| degree - 1);
    poll().giant().or_else(|| {
        let dice = Dice::new(seed);
        link_sample(graph, forest, RANDOM_EDGE_STRIDE, |v, degree| dice.below(v, degree));
        poll().giant()
    })
}

/// Links the edge at `position(vertex, degree)` in the lists of the roots, and of one in `stride`
/// vertices, a power of two.
fn link_sample<O: CsrIndex, T: CsrIndex>(
    graph: CsrView<O, T>,
    forest: &Forest,
    stride: usize,
    position: impl Fn(u32, usize) -> usize + Sync,
) {
    blocks::map(graph.vertex_count(), |block| {
        // What the allowance does not cover is dropped: the search for crossing edges follows.
        let mut linker = Linker::new(forest, block.len());
        let (mut room, mut edges) = ([0; BATCH], Vec::new());
        for start in block.clone().step_by(BATCH) {
            let batch = start..block.end.min(start + BATCH);
            let is_wanted =
                |(parent, v): (u32, usize)| (parent == v as u32) | (v & (stride - 1) == 0);
            let wanted = forest.parents_of(batch.clone()).zip(batch.clone()).map(is_wanted);
            let is_picked = wanted.zip(graph.have_edges(batch)).map(|(wanted, can)| wanted & can);
            let picked = blocks::numbers_where(start, is_picked, &mut room);
            graph.pick_edges(picked, &position, &mut edges);
            if edges.len() >= BATCH / 2 {
                linker.link_all(&mut edges);
                edges.clear();
            }
        }
        linker.link_all(&mut edges);
    });
}

/// Where lists may be one-way, the giant's can name a vertex that names none of the giant. So
/// they are read after all, but against a bit per vertex, which stays in cache.
fn follow_edges_out_of_giant<O: CsrIndex, T: CsrIndex>(
    graph: CsrView<O, T>,
    linked: &mut Unfinished,
    member: u32,
) {
    linked.forest.flatten();
    let inside = linked.forest.children_of(linked.forest.parent(member));
    // The search stops reading a list at a link to the giant. If that link is unfinished, the
    // vertex is not inside, and the rest of its list is unread all the same.
    let reads_all = !linked.edges.is_empty();
    let left = link_blocks(graph, &linked.forest, |block, linker| {
        let mut pairs = Vec::new();
        for v in block.vertices.clone().filter(|&v| reads_all || inside.contains(v)) {
            memory::prefetch_stream(block.list(v), 0);
            let neighbors = block.list(v).iter().map(|u| u.index());
            let outside = neighbors.filter(|&u| !inside.contains(u));
            pairs.extend(outside.map(|u| (v as u32, u as u32)));
        }
        linker.link_all(&mut pairs);
    });
    linked.keep(left);
}

/// The trees as classes, named by parents. They are flat at first. As links add levels, equal names
/// still prove a connection, and unequal ones only cost a needless link.
impl Classes for Forest {
    #[inline(always)]
    fn of(&self, vertex: u32) -> u32 {
        self.parent(vertex)
    }

    #[inline(always)]
    fn of_each(&self, vertices: Range<usize>) -> impl Iterator<Item = u32> {
        self.parents_of(vertices)
    }

    #[inline(always)]
    fn is_in(&self, vertex: u32, class: u32) -> bool {
        // Links bring whole trees in below the class's root, or hang that root below another.
        let grandparent = self.parent(self.parent(vertex));
        (grandparent == class) | (grandparent == self.parent(class))
    }

    #[inline(always)]
    fn prefetch(&self, vertex: u32) {
        Forest::prefetch(self, vertex);
    }
}
