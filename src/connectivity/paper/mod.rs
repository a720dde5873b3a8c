//! The paper's theorem 1: shrink the graph (Algorithm 2), then run budget/level (Algorithm 1).
//!
//! Read it beside sections 3 and 4 of the paper; `docs/paper.md` lists every departure. All of it
//! is synchronous rounds of a constant number of primitive steps. No step's result depends on the
//! order of concurrent writes, so one seed gives one run at any thread count.

mod budget_level;
mod history;
mod shrink;

use std::borrow::Cow;

pub use budget_level::Constants;
use history::History;
use shrink::Shrinker;
pub use shrink::shrink;

use super::trace::{Stage, Tracer};
use super::{Components, Options};
use crate::graph::{Csr, EdgeList, Lists};
use crate::pram::random::Seed;

pub(super) fn components_of_lists(
    lists: &impl Lists,
    options: &Options,
    tracer: &mut Tracer,
) -> Components {
    let shrinker = if lists.is_sparse() {
        Shrinker::of_lists(lists)
    } else {
        shrink::by_a_sample(lists, Seed(options.seed).child(2), tracer)
    };
    shrink_and_finish(shrinker, lists.vertices(), lists.edge_count(), options, tracer)
}

pub(super) fn components_of_edges(
    vertices: usize,
    edges: EdgeList,
    options: &Options,
    tracer: &mut Tracer,
) -> Components {
    let edge_count = edges.len();
    let shrinker = Shrinker::of_edges(vertices, edges, History::default());
    shrink_and_finish(shrinker, vertices, edge_count, options, tracer)
}

/// Algorithm 1 without the shrinker.
pub(super) fn components_by_algorithm_1(
    graph: &Csr,
    options: &Options,
    tracer: &mut Tracer,
) -> Components {
    let space = graph.edge_count() + graph.vertex_count();
    finish(Cow::Borrowed(graph), space, History::default(), options, tracer)
}

/// `vertices` and `edges` are the input's n and m.
fn shrink_and_finish(
    mut shrinker: Shrinker,
    vertices: usize,
    edges: usize,
    options: &Options,
    tracer: &mut Tracer,
) -> Components {
    // With n' = n / log² n vertices left, the first budget (T/n')^½ is at least log n.
    let log_n = vertices.max(2).ilog2() as usize;
    let target = vertices / log_n.pow(2);
    let mut round = 0;
    while shrinker.live_vertices() > target {
        shrinker.round(Stage::Shrink, Seed(options.seed).child(0).child(round), tracer);
        round += 1;
    }
    let (graph, history) = shrinker.into_csr();
    finish(Cow::Owned(graph), edges + vertices, history, options, tracer)
}

/// `space` is the paper's total space T.
fn finish(
    graph: Cow<Csr>,
    space: usize,
    mut history: History,
    options: &Options,
    tracer: &mut Tracer,
) -> Components {
    let seed = Seed(options.seed).child(1);
    budget_level::run(graph, space, options.constants, seed, &mut history, tracer);
    history.into_components()
}
