//! The other ways to give pramcc a graph, and the yardsticks that they are compared with.

use std::hint::black_box;

use petgraph::graph::UnGraph;
use pramcc::{Components, Csr, CsrView, Edges, Graph, GraphError};
use rayon::prelude::*;

use crate::engines::{Run, timed, union_find};
use crate::random::mix;

/// A caller's own type, with only the two methods that [`Graph`] requires.
struct Lists(Vec<Vec<u32>>);

impl Graph for Lists {
    fn vertex_count(&self) -> usize {
        self.0.len()
    }

    fn neighbors(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.0[vertex as usize].iter().copied()
    }
}

/// Builds the input of the engine with this name, and returns its run.
pub fn prepare<'a>(name: &str, csr: &'a Csr) -> Option<Run<'a>> {
    let n = csr.vertex_count();
    let view = || CsrView::new(csr.offsets(), csr.targets()).expect("a valid graph");
    let lists = || Lists((0..n as u32).map(|v| csr.neighbors(v).to_vec()).collect());
    Some(match name {
        "borrowed" => of_graph(view().assume_symmetric()),
        "borrowed-no-promise" => of_graph(view()),
        "own-type" => of_graph(lists().assume_symmetric()),
        "own-type-no-promise" => of_graph(lists()),
        "pramcc-on-petgraph" => of_graph(to_petgraph(csr)),
        "petgraph-count" => {
            // It gives no labels, so the answer is checked by its count.
            let (graph, components) = (to_petgraph(csr), pramcc::connected_components(csr));
            let labels = move |count| {
                assert_eq!(count, components.count());
                components.labels().to_vec()
            };
            timed(move || petgraph::algo::connected_components(&graph), labels)
        }
        "pramcc-sorted" => {
            let edges = edges_by_source(csr);
            solving(move || Edges::new(n, &edges).components())
        }
        "union-find-sorted" => {
            let edges = edges_by_source(csr);
            timed(move || union_find(n, &edges), |labels| labels)
        }
        "filter" => of_graph(csr.filter_edges(keeps_half)),
        "filter-and-build" => solving(move || {
            let kept: Vec<_> =
                csr.edges().into_par_iter().filter(|&(v, u)| keeps_half(v, u)).collect();
            Csr::from_edges(n, &kept)?.components()
        }),
        "largest-as-csr" => {
            let components = pramcc::connected_components(csr);
            let labels = components.labels().to_vec();
            let run = move || black_box(components.largest_subgraph(csr));
            timed(run, move |_| labels.clone())
        }
        "build" => {
            let edges = edges_by_source(csr);
            let labels = |built: Csr| pramcc::connected_components(&built).into_labels();
            timed(move || Csr::from_edges(n, &edges).expect("valid edges"), labels)
        }
        _ => return None,
    })
}

fn of_graph<'a>(graph: impl Graph + Send + 'a) -> Run<'a> {
    solving(move || graph.components())
}

fn solving<'a>(solve: impl Fn() -> Result<Components, GraphError> + Send + Sync + 'a) -> Run<'a> {
    timed(move || solve().expect("a valid graph"), Components::into_labels)
}

/// Keeps a random half of the edges, which no branch predictor can foresee.
fn keeps_half(v: u32, u: u32) -> bool {
    mix(u64::from(v.max(u)) << 32 | u64::from(v.min(u))) & 1 == 0
}

/// Every edge once, from its smaller end and in ascending order, as most files have them.
fn edges_by_source(csr: &Csr) -> Vec<(u32, u32)> {
    let upward = |v: u32| csr.neighbors(v).iter().filter(move |&&u| u > v).map(move |&u| (v, u));
    (0..csr.vertex_count() as u32).into_par_iter().flat_map_iter(upward).collect()
}

fn to_petgraph(csr: &Csr) -> UnGraph<(), ()> {
    let mut graph = UnGraph::with_capacity(csr.vertex_count(), csr.edge_count());
    (0..csr.vertex_count()).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges_by_source(csr));
    graph
}
