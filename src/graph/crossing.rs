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
use super::{BATCH, Block, Classes, Edge, Form, Lists, NONE};
use crate::pram::{blocks, cpu, memory};

/// Vertices that are skipped at one glance if they are all in the giant.
const GROUP: usize = 16;

/// How the crossing edges of one graph are looked for.
pub(crate) struct Crossing<'a, L, C: ?Sized> {
    lists: &'a L,
    classes: &'a C,
    /// The giant of the whole graph.
    giant: Option<u32>,
    /// Ascending, and covering all vertices. None if every list is read.
    regions: Vec<Region>,
}

impl<'a, L: Lists, C: Classes + ?Sized> Crossing<'a, L, C> {
    /// Plans the search. `giant` is the class that holds a large part of the edges, if there is one.
    ///
    /// If the lists may be one-way, an edge that only the giant's members list is missed, so the
    /// caller has to read those lists afterwards.
    pub fn new(lists: &'a L, classes: &'a C, giant: Option<u32>) -> Self {
        let regions = match giant {
            Some(giant) => vec![Region { vertices: 0..lists.vertices(), giant }],
            None if lists.is_two_way() => find_regions(lists.vertices(), classes),
            None => Vec::new(),
        };
        Self { lists, classes, giant, regions }
    }

    /// Hands `report` batches of pairs of different classes that `block`'s edges join.
    pub fn search(&self, block: &Block, mut report: impl FnMut(&mut [Edge])) {
        if self.regions.is_empty() {
            let arcs = self.lists.each_edge_once();
            return self
                .lists
                .for_each_batch(block, arcs, |batch| report(self.keep_crossing(batch)));
        }
        let Range { start, end } = block.vertices;
        let before = self.regions.partition_point(|region| region.vertices.end <= start);
        let regions =
            self.regions[before..].iter().take_while(|region| region.vertices.start < end);
        let (mut room, mut found) = ([0; BATCH], Vec::new());
        for region in regions {
            let shared = start.max(region.vertices.start)..end.min(region.vertices.end);
            for first in shared.clone().step_by(BATCH) {
                let batch = first..shared.end.min(first + BATCH);
                let readers = self.select_readers(block, batch, region, &mut room);
                self.read_lists(block, readers, &mut found);
                report(&mut found);
                found.clear();
            }
        }
    }

    /// The vertices of `batch` whose lists have to be read.
    #[inline(never)]
    fn select_readers<'b>(
        &self,
        block: &Block,
        batch: Range<usize>,
        region: &Region,
        room: &'b mut [u32],
    ) -> &'b mut [u32] {
        if region.vertices.start == 0 {
            // No neighbor lies before this region, so its giant's lists are not even touched.
            return self.select_outsiders(batch, region.giant, room);
        }
        let has_to_read = |(class, smallest): (u32, u32)| {
            (class != region.giant) | ((smallest as usize) < region.vertices.start)
        };
        let (first, classes) = (batch.start, self.classes.of_each(batch.clone()));
        if self.lists.form() == Form::Canonical {
            let smallest = self.lists.first_entries(batch);
            blocks::numbers_where(first, classes.zip(smallest).map(has_to_read), room)
        } else {
            let smallest = batch.map(|v| self.smallest_entry(block, v));
            blocks::numbers_where(first, classes.zip(smallest).map(has_to_read), room)
        }
    }

    /// The vertices of `batch` that have an edge and are not in `giant`.
    #[inline(always)]
    fn select_outsiders<'b>(
        &self,
        batch: Range<usize>,
        giant: u32,
        room: &'b mut [u32],
    ) -> &'b mut [u32] {
        let mut len = 0;
        for first in batch.clone().step_by(GROUP) {
            let group = first..batch.end.min(first + GROUP);
            if group.len() < GROUP || !self.classes.are_all(first..first + GROUP, giant) {
                let vertices =
                    self.classes.of_each(group.clone()).zip(self.lists.have_entries(group));
                let has_to_read = vertices.map(|(class, has_edge)| (class != giant) & has_edge);
                len += blocks::numbers_where(first, has_to_read, &mut room[len..]).len();
            }
        }
        &mut room[..len]
    }

    /// The smallest entry in `block`'s piece of `vertex`'s list, or `NONE`.
    #[inline(always)]
    fn smallest_entry(&self, block: &Block, vertex: usize) -> u32 {
        cpu::with_avx2(
            #[inline(always)]
            || self.lists.entries(vertex, block.positions(vertex)).fold(NONE, u32::min),
        )
    }

    #[inline(always)]
    fn is_in_giant(&self, vertex: u32) -> bool {
        self.giant.is_some_and(|giant| self.classes.is_in(vertex, giant))
    }

    /// Reads the lists of the `readers`, but only up to a neighbor in the giant of the whole graph.
    #[inline(never)]
    fn read_lists(&self, block: &Block, readers: &mut [u32], found: &mut Vec<Edge>) {
        const AHEAD: usize = 8;
        let (lists, classes) = (self.lists, self.classes);
        // Links made since the classes were named may have brought whole trees in.
        let readers = blocks::retain(readers, |v| !self.is_in_giant(v));
        readers.iter().for_each(|&v| lists.prefetch(v as usize, 0));
        // One such neighbor is enough for a whole class, and its members often come in a row.
        let mut has_met_giant = NONE;
        for (index, &v) in readers.iter().enumerate() {
            if let Some(&ahead) = readers.get(index + AHEAD) {
                lists.untested_entries(ahead as usize, 0..2).for_each(|u| classes.prefetch(u));
            }
            let own = classes.of(v);
            if own == has_met_giant {
                continue;
            }
            let mut last_found = own;
            for u in lists.untested_entries(v as usize, block.positions(v as usize)) {
                let other = classes.of(u);
                if other != own && other != last_found && lists.is_on(v, u) {
                    found.push((own, other));
                    last_found = other;
                    if self.is_in_giant(u) {
                        has_met_giant = own;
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
