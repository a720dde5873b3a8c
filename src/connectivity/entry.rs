//! The entry points, and how the forest hands on to the paper's stages.
//!
//! Each checks its input, moves onto a thread of the pool, and picks an engine for the input's shape.
//! Under `Auto`, the forest links what its allowance covers, and `finish_by_paper` solves the graph
//! that the remaining edges form on its trees.

use super::forest::{self, Unfinished};
use super::paper::{self, Settings};
use super::trace::{Round, Stage, Tracer};
use super::{Algorithm, Components, Options, UnionFind};
use crate::graph::{Csr, CsrIndex, CsrView, EdgeList, GraphError, VertexPair, check_edges};
use crate::pram::random::Seed;
use crate::pram::{AtomicBits, Ranks, blocks, filter_map_indices};

/// The connected components of `graph`, by the fastest path ([`Algorithm::Auto`]).
///
/// Beside the graph it needs little more than the 4 bytes per vertex of the result, and room for
/// any edges that the forest leaves to the paper's stages.
///
/// ```
/// let csr = pramcc::Csr::from_edges(5, &[(0, 1), (2, 1)])?;
/// assert_eq!(pramcc::connected_components(&csr).labels(), [0, 0, 0, 3, 4]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn connected_components(graph: &Csr) -> Components {
    connected_components_with(graph, &Options::default())
}

/// [`connected_components`] with a choice of algorithm, seed and trace.
///
/// ```
/// use pramcc::{Algorithm, Csr, Options, connected_components_with};
///
/// let csr = Csr::from_edges(3, &[(2, 0)])?;
/// let options = Options::default().algorithm(Algorithm::LogDiameter);
/// assert_eq!(connected_components_with(&csr, &options).labels(), [0, 1, 0]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn connected_components_with(graph: &Csr, options: &Options) -> Components {
    match options.algorithm {
        Algorithm::Auto => auto_on_lists(graph.view(), options),
        Algorithm::LogDiameter => run(graph.view().size(), options, |tracer| {
            paper::components_of_csr(graph, settings(options), tracer)
        }),
    }
}

/// The weakly connected components of borrowed arrays; see [`CsrView`].
///
/// [`Algorithm::Auto`] copies nothing, and reads every edge, since the lists may be one-way.
/// [`Algorithm::LogDiameter`] first builds a [`Csr`].
///
/// ```
/// use pramcc::{CsrView, Options, connected_components_of};
///
/// let (indptr, indices) = ([0, 1, 1, 1], [2]); // the one edge 0 → 2
/// let view = CsrView::new(&indptr, &indices)?;
/// assert_eq!(connected_components_of(view, &Options::default()).labels(), [0, 1, 0]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn connected_components_of<O: CsrIndex, T: CsrIndex>(
    graph: CsrView<O, T>,
    options: &Options,
) -> Components {
    match options.algorithm {
        Algorithm::Auto => auto_on_lists(graph, options),
        Algorithm::LogDiameter => connected_components_with(&Csr::from(graph), options),
    }
}

/// The connected components of the graph on `0..vertices` with these edges, in any order.
/// Direction, duplicates and self-loops do not matter.
///
/// It builds no [`Csr`], and needs a few megabytes more than [`connected_components`] at most.
///
/// # Errors
/// If an edge names a vertex outside `0..vertices`, or there are too many vertices.
///
/// ```
/// let components = pramcc::connected_components_of_edges(5, &[(0, 1), (2, 1)])?;
/// assert_eq!(components.labels(), [0, 0, 0, 3, 4]);
///
/// let error = pramcc::connected_components_of_edges(5, &[(0, 1), (7, 1)]).unwrap_err();
/// assert_eq!(error.to_string(), "entry 1 names vertex 7, but the graph has 5 vertices");
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn connected_components_of_edges(
    vertices: usize,
    edges: &[(u32, u32)],
) -> Result<Components, GraphError> {
    connected_components_of_edges_with(vertices, edges, &Options::default())
}

/// [`connected_components_of_edges`] with a choice of algorithm, seed and trace.
///
/// [`Algorithm::LogDiameter`] works on a copy of the edges.
///
/// # Errors
/// As [`connected_components_of_edges`].
///
/// ```
/// use pramcc::{Algorithm, Options, connected_components_of_edges_with};
///
/// let options = Options::default().algorithm(Algorithm::LogDiameter);
/// assert_eq!(connected_components_of_edges_with(3, &[(2, 0)], &options)?.labels(), [0, 1, 0]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn connected_components_of_edges_with(
    vertices: usize,
    edges: &[(u32, u32)],
    options: &Options,
) -> Result<Components, GraphError> {
    GraphError::check_vertex_count(vertices)?;
    blocks::in_pool(vertices + edges.len(), || {
        let mut tracer = Tracer::new(options.trace);
        let components = match options.algorithm {
            Algorithm::Auto => {
                let round = Round::new(Stage::Sample, vertices, edges.len());
                let linked = tracer.round(round, |_| forest::link_edges(vertices, edges))?;
                finish_by_paper(linked, options, &mut tracer)
            }
            Algorithm::LogDiameter => {
                check_edges(vertices, edges)?;
                let edges = EdgeList::without_loops(edges);
                paper::components_of_edges(vertices, edges, settings(options), &mut tracer)
            }
        };
        Ok(components.with_trace(tracer.0))
    })
}

/// [`connected_components_of_edges`] for any iterator of [pairs](VertexPair).
///
/// This thread draws the pairs, and the pool links them into a [`UnionFind`] a few megabytes at a
/// time, so memory follows the vertices. The bounds are that type's, not [`Algorithm::Auto`]'s.
///
/// # Errors
/// As [`connected_components_of_edges`].
///
/// ```
/// let words = ["cat", "dog", "cow", "dove"];
/// let pairs = (0..words.len()).flat_map(|v| (0..v).map(move |u| (v, u)));
/// let alike = pairs.filter(|&(v, u)| words[v][..1] == words[u][..1]);
/// let components = pramcc::connected_components_of_pairs(words.len(), alike)?;
/// assert_eq!(components.labels(), [0, 1, 0, 1]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn connected_components_of_pairs(
    vertices: usize,
    pairs: impl IntoIterator<Item = impl VertexPair>,
) -> Result<Components, GraphError> {
    GraphError::check_vertex_count(vertices)?;
    let sets = UnionFind::new(vertices);
    sets.union_pairs(pairs)?;
    Ok(sets.into_components())
}

/// The connected components by Algorithm 1 alone, with T = m + n. Ignores the algorithm in
/// `options`.
///
/// O(log D + log log n) iterations of O(m + n) work each, for the largest diameter D.
///
/// ```
/// use pramcc::graph::{Family, Generator};
///
/// let cycle = Generator::new(Family::Cycle, 4096).csr();
/// let components = pramcc::connectivity::budget_level(&cycle, &pramcc::Options::default().trace(true));
/// assert_eq!(components.count(), 1);
/// assert!(components.trace().unwrap().iterations() < 20);
/// ```
pub fn budget_level(graph: &Csr, options: &Options) -> Components {
    run(graph.view().size(), options, |tracer| {
        paper::components_by_algorithm_1(graph, settings(options), tracer)
    })
}

/// Runs `stages` on a graph of this size, and attaches their trace.
fn run(
    size: usize,
    options: &Options,
    stages: impl FnOnce(&mut Tracer) -> Components + Send,
) -> Components {
    blocks::in_pool(size, || {
        let mut tracer = Tracer::new(options.trace);
        stages(&mut tracer).with_trace(tracer.0)
    })
}

fn settings(options: &Options) -> Settings {
    Settings { constants: options.constants, seed: Seed(options.seed) }
}

fn auto_on_lists<O: CsrIndex, T: CsrIndex>(graph: CsrView<O, T>, options: &Options) -> Components {
    let edges = graph.targets.len() / if graph.canonical { 2 } else { 1 };
    let round = Round::new(Stage::Sample, graph.vertex_count(), edges);
    run(graph.size(), options, |tracer| {
        let linked = tracer.round(round, |_| forest::link_lists(graph, Seed(options.seed)));
        finish_by_paper(linked, options, tracer)
    })
}

/// Gives the paper's stages the graph that the unfinished edges form on the forest's trees.
fn finish_by_paper(linked: Unfinished, options: &Options, tracer: &mut Tracer) -> Components {
    let trees = linked.forest.into_components();
    let mut edges = EdgeList::new(linked.edges);
    edges.relabel(trees.labels(), |_| {});
    if edges.len() == 0 {
        return trees;
    }

    // Only the trees with such an edge become vertices, numbered in the order of their roots.
    let (tree_count, mut labels) = (trees.count(), trees.into_labels());
    let has_edge = AtomicBits::new(labels.len());
    edges.for_each_end(|root| has_edge.set(*root));
    let roots = filter_map_indices(labels.len(), |v| has_edge.get(v as u32), |v| v as u32);
    let numbers = Ranks::new(labels.len(), |v| has_edge.get(v as u32));
    let number = |root: u32| numbers.rank(root as usize);
    edges.for_each_end(|root| *root = number(*root) as u32);

    let joined = paper::components_of_edges(roots.len(), edges, settings(options), tracer);
    blocks::update(&mut labels, |_, root| {
        if has_edge.get(root) { roots[joined.labels()[number(root)] as usize] } else { root }
    });
    Components::with_count(labels, tree_count - roots.len() + joined.count())
}
