//! The loop's exit, one component at a time.

use super::State;
use crate::pram::{ArbitraryCell, blocks, tabulate};

/// Removes each component whose vertices all agree on the minimum of their closed neighborhoods.
///
/// That holds no later than the paper's "is a clique", and takes a constant number of steps.
pub(super) fn remove_finished_components(state: &mut State) {
    let graph = &state.graph;
    let closed_minimum = |v: u32| graph.neighbors(v).first().map_or(v, |&first| first.min(v));
    let mut minima = tabulate(graph.vertex_count(), |v| closed_minimum(v as u32));

    // The vertices that name an undisputed minimum have no edge to any other: they are a component.
    let is_disputed = tabulate(minima.len(), |_| ArbitraryCell::new(false));
    graph.view().for_each_list(|v, neighbors| {
        if neighbors.iter().any(|&u| minima[u as usize] != minima[v]) {
            is_disputed[minima[v] as usize].raise();
        }
    });
    let is_finished = tabulate(minima.len(), |v| !is_disputed[minima[v] as usize].get());
    blocks::update(&mut minima, |v, minimum| if is_finished[v] { minimum } else { v as u32 });
    state.contract(minima, |v| is_finished[v]);
}
