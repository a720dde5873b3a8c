//! The edges between classes of vertices, found without reading most of the lists.
//!
//! Both algorithms first sort the vertices of a dense graph into connected classes, from a sample
//! of its edges. What is left is to find the edges that cross between classes.
//!
//! Afforest (Sutton, Ben-Nun and Barak, 2018) skips the lists of the giant class: an edge that
//! leaves it is also in the list of its other end. Here that works region by region too, for
//! graphs numbered by community or by site. A region is a range of vertices with a giant of its
//! own, whose members are skipped unless they have a neighbor before the region.
//!
//! Not every crossing edge is reported: an edge may be left out if both its classes are reported
//! as adjacent to one giant. So components stay as they are, and distances at most double.

use std::ops::Range;

use super::regions::{Region, find_regions};
use super::{Arcs, BATCH, Classes, CsrIndex, CsrView, Edge, EdgeBlock};
use crate::pram::{blocks, memory};

/// Vertices that are skipped at one glance if they are all in the giant.
const GROUP: usize = 16;

/// How the crossing edges of one graph are looked for.
pub(crate) struct Crossing<'a, O, T, C: ?Sized> {
    graph: CsrView<'a, O, T>,
    classes: &'a C,
    /// The giant of the whole graph.
    giant: Option<u32>,
    /// Ascending, and covering all vertices. None if every list is read.
    regions: Vec<Region>,
}

/// Consecutive vertices of one class. Their lists are consecutive too, and are read as one.
struct Run<'a, T> {
    member: u32,
    neighbors: &'a [T],
}

impl<'a, O: CsrIndex, T: CsrIndex, C: Classes + ?Sized> Crossing<'a, O, T, C> {
    /// Plans the search. `giant` is the class that holds most edges, if there is one.
    ///
    /// If the lists may be one-way, an edge that only the giant's members list is missed, so the
    /// caller has to read those lists afterwards.
    pub fn new(graph: CsrView<'a, O, T>, classes: &'a C, giant: Option<u32>) -> Self {
        let regions = match giant {
            Some(giant) => vec![Region { vertices: 0..graph.vertex_count(), giant }],
            None if graph.canonical => find_regions(graph.vertex_count(), classes),
            None => Vec::new(),
        };
        Self { graph, classes, giant, regions }
    }

    /// Hands `report` batches of pairs of different classes that `block`'s edges join.
    pub fn search(&self, block: &EdgeBlock<'a, O, T>, mut report: impl FnMut(&mut [Edge])) {
        if self.regions.is_empty() {
            let arcs = if self.graph.canonical { Arcs::DOWNWARD } else { Arcs::ALL };
            return block.for_each_batch(arcs, |batch| report(self.keep_crossing(batch)));
        }
        let Range { start, end } = block.vertices;
        let before = self.regions.partition_point(|region| region.vertices.end <= start);
        let regions =
            self.regions[before..].iter().take_while(|region| region.vertices.start < end);
        let (mut room, mut runs, mut found) = ([0; BATCH], Vec::new(), Vec::new());
        for region in regions {
            let shared = start.max(region.vertices.start)..end.min(region.vertices.end);
            for first in shared.clone().step_by(BATCH) {
                let readers =
                    self.select_readers(first..shared.end.min(first + BATCH), region, &mut room);
                self.find_runs(block, readers, &mut runs);
                self.read_runs(&runs, &mut found);
                report(&mut found);
                runs.clear();
                found.clear();
            }
        }
    }

    /// The vertices of `batch` whose lists have to be read.
    #[inline(never)]
    fn select_readers<'b>(
        &self,
        batch: Range<usize>,
        region: &Region,
        room: &'b mut [u32],
    ) -> &'b [u32] {
        let (classes, giant) = (self.classes, region.giant);
        let mut len = 0;
        if region.vertices.start == 0 {
            // No neighbor lies before this region, so its giant's lists are not even touched.
            for first in batch.clone().step_by(GROUP) {
                let group = first..batch.end.min(first + GROUP);
                if group.len() < GROUP || !classes.are_all(first..first + GROUP, giant) {
                    let vertices = classes.of_each(group.clone()).zip(self.graph.have_edges(group));
                    let has_to_read = vertices.map(|(class, has_edge)| (class != giant) & has_edge);
                    len += blocks::numbers_where(first, has_to_read, &mut room[len..]).len();
                }
            }
        } else {
            let looks_back = |first: u32| (first as usize) < region.vertices.start;
            let firsts = self.graph.first_neighbors(batch.clone());
            let vertices = classes.of_each(batch.clone()).zip(firsts);
            let has_to_read = vertices.map(|(class, first)| (class != giant) | looks_back(first));
            len = blocks::numbers_where(batch.start, has_to_read, room).len();
        }
        &room[..len]
    }

    /// Joins the `readers` into runs, and leaves out those that have entered the giant meanwhile.
    #[inline(never)]
    fn find_runs(&self, block: &EdgeBlock<'a, O, T>, readers: &[u32], runs: &mut Vec<Run<'a, T>>) {
        let classes = self.classes;
        let is_same_run =
            |&v: &u32, &next: &u32| next == v + 1 && classes.of(v) == classes.of(next);
        for run in readers.chunk_by(is_same_run) {
            let member = run[0];
            if !self.is_in_giant(member) {
                let neighbors = block.lists(member as usize..member as usize + run.len());
                memory::prefetch(neighbors, 0);
                runs.push(Run { member, neighbors });
            }
        }
    }

    #[inline(always)]
    fn is_in_giant(&self, vertex: u32) -> bool {
        self.giant.is_some_and(|giant| self.classes.is_in(vertex, giant))
    }

    /// Reads each run, but only up to a neighbor in the giant of the whole graph.
    #[inline(never)]
    fn read_runs(&self, runs: &[Run<T>], found: &mut Vec<Edge>) {
        const AHEAD: usize = 8;
        let classes = self.classes;
        for (index, run) in runs.iter().enumerate() {
            if let Some(ahead) = runs.get(index + AHEAD) {
                ahead.neighbors.iter().take(2).for_each(|u| classes.prefetch(u.index() as u32));
            }
            let own = classes.of(run.member);
            let mut last_found = own;
            for u in run.neighbors.iter().map(|u| u.index() as u32) {
                let other = classes.of(u);
                if other != own && other != last_found {
                    found.push((own, other));
                    last_found = other;
                    if self.is_in_giant(u) {
                        break;
                    }
                }
            }
        }
    }

    /// The pairs of classes of those edges that cross. Fastest when those are few.
    fn keep_crossing<'b>(&self, edges: &'b mut [Edge]) -> &'b mut [Edge] {
        let mut kept = 0;
        for index in 0..edges.len() {
            if let Some(&(_, ahead)) = edges.get(index + memory::LOOKAHEAD) {
                self.classes.prefetch(ahead);
            }
            let (v, u) = edges[index];
            let (own, other) = (self.classes.of(v), self.classes.of(u));
            if own != other {
                edges[kept] = (own, other);
                kept += 1;
            }
        }
        &mut edges[..kept]
    }
}
