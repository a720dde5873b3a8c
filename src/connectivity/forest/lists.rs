//! Links a graph of adjacency lists, reading as little of it as it can.
//!
//! Every vertex is planted below its first neighbor. A sparse graph then links its other edges.
//! A dense one links a sample, and then only the edges that [`Crossing`] finds between the trees.

use std::ops::Range;

use super::allowance::Task;
use super::trees::Trees;
use super::{Forest, Linker, Room};
use crate::graph::{Arcs, BATCH, Block, Classes, Crossing, Lists, draw_voters, find_giant};
use crate::pram::random::{Dice, Seed};
use crate::pram::{Ranks, blocks};

/// The steps that a batch climbs together. A planted forest is shallow.
const STEPS_TOGETHER: usize = 3;

/// A vertex with a list this long is a hub.
const HUB_DEGREE: usize = if cfg!(test) { 8 } else { 32 };

/// A pass of sampling links one edge of each root, and of one in so many other vertices.
const LAST_EDGE_ODDS: u32 = 16;
const RANDOM_EDGE_ODDS: u32 = 4;

pub(crate) fn link_lists<'a>(lists: &impl Lists, room: Room<'a>, seed: Seed) -> Linker<'a> {
    let voters = draw_voters(lists, seed);
    let hubs = voters.iter().filter(|&&v| lists.list_len(v as usize) >= HUB_DEGREE).count();
    let has_hubs = 8 * hubs > voters.len();
    if lists.is_sparse() && !has_hubs {
        let linker = Linker::of(Forest::plant(room, lists, false));
        link_other_neighbors(lists, &linker);
        return linker;
    }
    let mut linker = Linker::of(Forest::plant(room, lists, has_hubs));
    let member = grow_giant(lists, linker.forest.trees(), &voters, seed);
    linker.forest.flatten();
    let trees = linker.forest.trees();
    let crossing = Crossing::new(lists, &trees, member.map(|member| trees.parent(member)));
    link_blocks(lists, &linker, |block, task| {
        crossing.search(block, |pairs| task.link_in_step(pairs, STEPS_TOGETHER));
    });
    if let Some(member) = member
        && !lists.is_two_way()
    {
        follow_edges_out_of_giant(lists, &mut linker, member);
    }
    linker
}

/// Runs `body` on every block, with an allowance of its own.
fn link_blocks(lists: &impl Lists, linker: &Linker, body: impl Fn(&Block, &mut Task) + Sync) {
    lists.map_blocks(|block| linker.run_task(block.size, |task| body(block, task)));
}

fn link_other_neighbors(lists: &impl Lists, linker: &Linker) {
    // A symmetric graph shows every edge from its larger end, and planting covered the first.
    let arcs = Arcs { downward_only: lists.is_two_way(), skip_first: lists.is_two_way() };
    link_blocks(lists, linker, |block, task| {
        lists.for_each_batch(block, arcs, |batch| task.link_in_step(batch, STEPS_TOGETHER));
    });
}

/// Links a sample of the edges, and returns a vertex of the giant tree, if one forms.
///
/// Last neighbors are cheap to find, and with local numbering they lead furthest. Random ones
/// follow if need be, since no numbering can defeat them.
fn grow_giant(lists: &impl Lists, trees: Trees, voters: &[u32], seed: Seed) -> Option<u32> {
    let votes = || voters.iter().map(|&v| trees.likely_root(v)).collect::<Vec<u32>>();
    let giant = || find_giant(votes().iter().copied());
    // If planting has left nine edges in ten in one tree, nothing is sampled.
    let holds_nearly_all =
        |giant: &u32| 10 * votes().iter().filter(|&vote| vote == giant).count() >= 9 * voters.len();
    giant().filter(holds_nearly_all).or_else(|| {
        link_sample(lists, trees, seed.child(0), LAST_EDGE_ODDS, |_, degree| degree - 1);
        giant().or_else(|| {
            let dice = Dice::new(seed.child(1));
            link_sample(lists, trees, seed.child(2), RANDOM_EDGE_ODDS, |v, len| dice.below(v, len));
            giant()
        })
    })
}

/// Links the edge at `position(vertex, degree)` in the lists of the roots, and of one in `odds`
/// vertices. Dice choose those, since a fixed stride could miss half of the graph.
fn link_sample(
    lists: &impl Lists,
    trees: Trees,
    seed: Seed,
    odds: u32,
    position: impl Fn(u32, usize) -> usize + Sync,
) {
    let dice = Dice::new(seed);
    blocks::map(lists.vertices(), |block| {
        // What the allowance does not cover is dropped: the search for crossing edges follows.
        let mut task = Task::new(trees, block.len());
        let (mut room, mut edges) = ([0; BATCH], Vec::new());
        for start in block.clone().step_by(BATCH) {
            let batch = start..block.end.min(start + BATCH);
            let shift = dice.below(start as u32, odds as usize) as u32;
            let is_wanted = |(parent, v): (u32, u32)| (parent == v) | (v & (odds - 1) == shift);
            let wanted = trees.parents_of(batch.clone()).zip(start as u32..).map(is_wanted);
            let is_picked = wanted.zip(lists.have_entries(batch)).map(|(wanted, can)| wanted & can);
            let picked = blocks::numbers_where(start, is_picked, &mut room);
            lists.pick_edges(picked, |v, degree| position(v, degree.max(1)), &mut edges);
            if edges.len() >= BATCH / 2 {
                task.link_in_step(&mut edges, STEPS_TOGETHER);
                edges.clear();
            }
        }
        task.link_in_step(&mut edges, STEPS_TOGETHER);
    });
}

/// Where lists may be one-way, the giant's can name a vertex that names none of the giant. So
/// they are read after all, but against a bit per vertex, which stays in cache.
fn follow_edges_out_of_giant(lists: &impl Lists, linker: &mut Linker, member: u32) {
    linker.forest.flatten();
    let roots: &[u32] = linker.forest.parents();
    let giant = roots[member as usize];
    let inside = Ranks::of_items(roots, |_, root| root == giant);
    // The search stops reading a list at a link to the giant. If that link is unfinished, the
    // vertex is not inside, and the rest of its list is unread all the same.
    let reads_all = linker.unfinished_count() > 0;
    link_blocks(lists, linker, |block, task| {
        let mut pairs = Vec::new();
        for v in block.vertices.clone().filter(|&v| reads_all || inside.contains(v)) {
            let entries = lists.entries(v, block.positions(v));
            pairs.extend(entries.filter(|&u| !inside.contains(u as usize)).map(|u| (v as u32, u)));
        }
        task.link_in_step(&mut pairs, STEPS_TOGETHER);
    });
}

/// The trees as classes, named by parents. They are flat at first. As links add levels, equal names
/// still prove a connection, and unequal ones only cost a needless link.
impl Classes for Trees<'_> {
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
        Trees::prefetch(*self, vertex);
    }
}
