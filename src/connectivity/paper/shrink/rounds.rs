//! Round after round of Algorithm 2.
//!
//! A round is [`shrink`](super::shrink), fused for speed. Duplicate edges stay in until the end,
//! since no step depends on their removal; and one pass over the edges relabels them, drops the
//! loops, and finds the next round's minimum neighbors.

use super::merges::choose_merges;
use crate::connectivity::paper::history::History;
use crate::connectivity::trace::{Round, Stage, Tracer};
use crate::graph::{Csr, Edge, EdgeList, Form, Lists, NONE, Renumbering};
use crate::pram::random::Seed;
use crate::pram::{atomics, blocks, tabulate};

/// A graph that is being shrunk, with what the next round needs to know about it.
pub struct Shrinker<'a> {
    edges: Edges<'a>,
    /// For each vertex its smallest neighbor, or `NONE`.
    min_neighbors: Vec<u32>,
    /// The vertices that have an edge.
    live_vertices: usize,
    history: History,
}

/// Edges are listed only by their first contraction, which turns most of them into loops.
enum Edges<'a> {
    Input(&'a dyn Input),
    /// These, and the edge from each vertex to its smallest neighbor.
    BesideSmallest(EdgeList),
    Listed(EdgeList),
}

/// What the first round needs of a graph's lists. It keeps the rounds from being generic.
trait Input {
    fn count(&self) -> usize;
    fn relabeled(&self, map: &[u32], visit: &(dyn Fn(&[Edge]) + Sync)) -> EdgeList;
}

impl<L: Lists> Input for L {
    fn count(&self) -> usize {
        self.edge_count()
    }

    fn relabeled(&self, map: &[u32], visit: &(dyn Fn(&[Edge]) + Sync)) -> EdgeList {
        EdgeList::relabeled(self, map, visit)
    }
}

impl<'a> Shrinker<'a> {
    /// Only in canonical lists is the first entry the smallest neighbor. The edges of others are
    /// copied, to find those by priority writes.
    pub fn of_lists(lists: &'a impl Lists) -> Self {
        if lists.form() == Form::Canonical {
            Self::new(Edges::Input(lists), lists.all_first_entries(), History::default())
        } else {
            Self::of_edges(lists.vertices(), EdgeList::of_lists(lists), History::default())
        }
    }

    /// `history` leads from the input to the graph of these edges.
    pub fn of_edges(vertices: usize, edges: EdgeList, history: History) -> Self {
        let min_neighbors = edges.min_neighbors(vertices);
        Self::new(Edges::Listed(edges), min_neighbors, history)
    }

    /// The subgraph of each vertex's edge to its smallest neighbor, and the `others`.
    pub fn of_sample(min_neighbors: Vec<u32>, others: EdgeList) -> Self {
        Self::new(Edges::BesideSmallest(others), min_neighbors, History::default())
    }

    fn new(edges: Edges<'a>, min_neighbors: Vec<u32>, history: History) -> Self {
        Self { edges, live_vertices: count_live(&min_neighbors), min_neighbors, history }
    }

    pub fn live_vertices(&self) -> usize {
        self.live_vertices
    }

    fn edge_count(&self) -> usize {
        match &self.edges {
            Edges::Input(graph) => graph.count(),
            Edges::BesideSmallest(others) => others.len() + self.live_vertices,
            Edges::Listed(list) => list.len(),
        }
    }

    /// One round. Vertices that had no edge at its start leave the graph.
    pub fn round(&mut self, stage: Stage, seed: Seed, tracer: &mut Tracer) {
        tracer.round(Round::new(stage, self.live_vertices, self.edge_count()), |_| {
            let into = choose_merges(&self.min_neighbors, seed);
            let renumbering = Renumbering::of_stars(into);
            let mut min_neighbors = tabulate(renumbering.survivors, |_| NONE);
            let cells = atomics::as_min_cells(&mut min_neighbors);
            let edges = self.relabel(&renumbering.map, |edges| EdgeList::offer_ends(edges, cells));
            self.edges = Edges::Listed(edges);
            self.live_vertices = count_live(&min_neighbors);
            self.min_neighbors = min_neighbors;
            self.history.push(renumbering);
        });
    }

    /// Takes the edges, with their ends replaced and without loops. `visit` sees them all.
    fn relabel(&mut self, map: &[u32], visit: impl Fn(&[Edge]) + Sync) -> EdgeList {
        match &mut self.edges {
            Edges::Input(graph) => graph.relabeled(map, &visit),
            Edges::BesideSmallest(others) => {
                let mut list = std::mem::take(others);
                list.relabel(map, &visit);
                list.append(EdgeList::relabeled_arrows(&self.min_neighbors, map, visit));
                list
            }
            Edges::Listed(list) => {
                list.relabel(map, visit);
                std::mem::take(list)
            }
        }
    }

    pub fn into_history(self) -> History {
        self.history
    }

    /// The vertices that have an edge, as a graph without duplicates, and the way there.
    pub fn into_csr(mut self) -> (Csr, History) {
        let least = self.min_neighbors.as_slice();
        let into = tabulate(least.len(), |v| if least[v] == NONE { NONE } else { v as u32 });
        let renumbering = Renumbering::of_stars(into);
        let graph = self.relabel(&renumbering.map, |_| {}).to_csr(renumbering.survivors);
        self.history.push(renumbering);
        (graph, self.history)
    }
}

fn count_live(min_neighbors: &[u32]) -> usize {
    let by_block = blocks::map(min_neighbors.len(), |block| {
        min_neighbors[block].iter().map(|&neighbor| u32::from(neighbor != NONE)).sum::<u32>()
    });
    by_block.into_iter().sum::<u32>() as usize
}
