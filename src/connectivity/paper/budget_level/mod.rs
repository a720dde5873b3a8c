//! Algorithm 1 (the paper's section 3): O(log D + log log n) iterations of three subroutines.

mod connect_2_hops;
mod constants;
mod finish;
mod relabel_inter_level;
mod relabel_intra_level;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use connect_2_hops::connect_2_hops;
use constants::Budgets;
pub use constants::Constants;
use finish::remove_finished_components;
use relabel_inter_level::relabel_inter_level;
use relabel_intra_level::relabel_intra_level;

use super::history::History;
use crate::connectivity::trace::{Round, Stage, Tracer};
use crate::graph::{Csr, Multigraph, Renumbering};
use crate::pram::random::Seed;
use crate::pram::{blocks, filter_map_indices, tabulate};

/// Iterates until every component of `graph` is finished. `space` is the paper's T.
pub(super) fn run(
    graph: Cow<Csr>,
    space: usize,
    constants: Constants,
    seed: Seed,
    history: &mut History,
    tracer: &mut Tracer,
) {
    let mut state = State::new(graph, history);
    remove_finished_components(&mut state);
    let budgets = Budgets::new(constants, space, state.vertex_count());
    let mut iteration = 0;
    while state.vertex_count() > 0 {
        let mut round =
            Round::new(Stage::BudgetLevel, state.vertex_count(), state.graph.edge_count());
        if tracer.is_on() {
            round.squared_budgets = state.squared_budgets(&budgets);
        }
        tracer.round(round, |round| {
            connect_2_hops(&mut state, &budgets);
            round.peak_edges = state.graph.edge_count();
            relabel_inter_level(&mut state);
            round.highest_level = relabel_intra_level(&mut state, &budgets, seed.child(iteration));
            remove_finished_components(&mut state);
        });
        iteration += 1;
    }
}

/// The live graph and what the paper keeps per vertex. A vertex's budget follows from its level.
struct State<'a> {
    graph: Cow<'a, Csr>,
    levels: Vec<u8>,
    active: Vec<bool>,
    history: &'a mut History,
}

impl<'a> State<'a> {
    fn new(graph: Cow<'a, Csr>, history: &'a mut History) -> Self {
        let vertices = graph.vertex_count();
        Self {
            graph,
            levels: tabulate(vertices, |_| 0),
            active: tabulate(vertices, |_| true),
            history,
        }
    }

    fn vertex_count(&self) -> usize {
        self.graph.vertex_count()
    }

    /// Replaces every vertex `v` by `into[v]`. Vertices that nothing maps to, and `finished`
    /// ones, leave the graph.
    fn contract(&mut self, into: Vec<u32>, finished: impl Fn(usize) -> bool + Sync) {
        if blocks::count(into.len(), |v| into[v] != v as u32 || finished(v)) == 0 {
            return;
        }
        let (renumbering, staying) = Renumbering::new(into, finished);
        let mut contracted = Multigraph::new(&self.graph);
        contracted.apply(&renumbering);
        self.graph = Cow::Owned(contracted.to_csr());
        let survivors =
            filter_map_indices(self.levels.len(), |v| staying.contains(v), |v| v as u32);
        self.levels = tabulate(survivors.len(), |v| self.levels[survivors[v] as usize]);
        self.active = tabulate(survivors.len(), |v| self.active[survivors[v] as usize]);
        self.history.push(renumbering);
    }

    fn squared_budgets(&self, budgets: &Budgets) -> u64 {
        let squared = |v: usize| (budgets.of(self.levels[v]) as u64).pow(2);
        let sums = blocks::map(self.vertex_count(), |block| {
            block.filter(|&v| self.active[v]).map(squared).sum::<u64>()
        });
        sums.into_iter().sum()
    }
}
