//! Bridges, by Tarjan and Vishkin's test on any spanning forest.
//!
//! Every bridge is in the forest. A forest edge is one if no other edge leaves the subtree below
//! it. In preorder a subtree is a range of numbers, so it is enough to know each vertex's lowest
//! and highest neighbor, and their extremes over that range. As in FAST-BCC (Dong, Wang, Gu and
//! Sun), the memory beside the rows follows the vertices: no adjacency lists are built.

use super::Weights;
use super::euler_tour::{Branch, branches};
use super::forest::with_forest;
use super::spans::{Span, Spans};
use crate::graph::{Edge, GraphError, NONE};
use crate::pram::memory::{self, LOOKAHEAD};
use crate::pram::{ArbitraryCell, MaxCell, MinCell, blocks, tabulate};

/// For each row, whether it is a bridge: an edge without which its ends would not be connected.
///
/// A repeated pair is one edge, in either direction, so all its rows get the same answer. A
/// self-loop is never a bridge. The answer is exact, and costs a [spanning
/// forest](super::spanning_forest) and O(m + n) work, however long the graph's paths are.
///
/// # Errors
/// If an edge names a vertex outside `0..vertices`.
///
/// ```
/// let edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 2), (3, 3)];
/// assert_eq!(pramcc::analysis::bridges(4, &edges)?, [false, false, false, true, true, false]);
/// # Ok::<(), pramcc::GraphError>(())
/// ```
pub fn bridges(vertices: usize, edges: &[(u32, u32)]) -> Result<Vec<bool>, GraphError> {
    with_forest(vertices, edges, Weights::Equal, |forest| {
        let across = across_bridges(edges, &forest.rows(), &forest.components().representatives());
        tabulate(edges.len(), |row| {
            let (v, u) = edges[row];
            (across[v as usize].get() == u) | (across[u as usize].get() == v)
        })
    })
}

/// What an edge needs to know of its end, in one cache line.
#[repr(align(16))]
struct Vertex {
    number: ArbitraryCell<u32>,
    parent: ArbitraryCell<u32>,
    /// The lowest and highest numbers that its edges outside the forest lead to.
    low: MinCell<u32>,
    high: MaxCell<u32>,
}

/// For each vertex, its parent if the edge to that is a bridge, or else `NONE`. So each bridge is
/// named once. `rows` must be a spanning forest, and `labels` the components' labels, ascending.
pub(super) fn across_bridges(
    edges: &[Edge],
    rows: &[usize],
    labels: &[u32],
) -> Vec<ArbitraryCell<u32>> {
    let count = rows.len() + labels.len();
    let branches = branches(edges, rows, labels);
    let vertices = place_vertices(count, &branches);
    note_neighbors(&vertices, edges);

    // In preorder, one query reads what the one before it has brought into the cache.
    let in_preorder = tabulate(count, |_| ArbitraryCell::new(NONE));
    blocks::for_each(branches.len(), |index| {
        in_preorder[branches[index].first as usize].write(index as u32);
    });
    let branch_at = |number: usize| branches.get(in_preorder[number].get() as usize);
    let spans = Spans::new(tabulate(count, |number| {
        // The root has no branch, and is in no subtree that is asked about.
        let vertex = &vertices[branch_at(number).map_or(0, |branch| branch.child as usize)];
        Span { low: vertex.low.get(), high: vertex.high.get() }
    }));
    let across = tabulate(count, |_| ArbitraryCell::new(NONE));
    blocks::for_each(count, |number| {
        if let Some(ahead) = in_preorder.get(number + LOOKAHEAD) {
            memory::prefetch(&branches, ahead.get() as usize);
        }
        // The branches after those of the rows are made up.
        if let Some(branch) = branches[..rows.len()].get(in_preorder[number].get() as usize)
            && spans.stay_inside(number..branch.end as usize)
        {
            across[branch.child as usize].write(branch.parent);
        }
    });
    across
}

fn place_vertices(count: usize, branches: &[Branch]) -> Vec<Vertex> {
    let vertices = tabulate(count, |_| Vertex {
        number: ArbitraryCell::new(0),
        parent: ArbitraryCell::new(NONE),
        low: MinCell::new(u32::MAX),
        high: MaxCell::new(0),
    });
    blocks::for_each(branches.len(), |index| {
        if let Some(ahead) = branches.get(index + LOOKAHEAD) {
            memory::prefetch_to_write(&vertices, ahead.child as usize);
        }
        let Branch { parent, child, first, .. } = branches[index];
        vertices[child as usize].number.write(first);
        vertices[child as usize].parent.write(parent);
    });
    vertices
}

/// Fills in `low` and `high`.
fn note_neighbors(vertices: &[Vertex], edges: &[Edge]) {
    blocks::for_each(edges.len(), |row| {
        memory::prefetch_ends(vertices, edges, row);
        let (v, u) = edges[row];
        let (of_v, of_u) = (&vertices[v as usize], &vertices[u as usize]);
        // Going by the ends and not by the row skips the repeats of a forest edge too.
        if (of_v.parent.get() != u) & (of_u.parent.get() != v) {
            let is_ascending = of_v.number.get() < of_u.number.get();
            let (earlier, later) =
                std::hint::select_unpredictable(is_ascending, (of_v, of_u), (of_u, of_v));
            later.low.write(earlier.number.get());
            earlier.high.write(later.number.get());
        }
    });
}
