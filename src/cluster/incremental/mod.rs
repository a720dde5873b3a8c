//! A graph that takes edges as they come.

mod giant;
mod numbering;
mod plan;
mod state;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, RwLock};

pub use plan::Plan;
use state::State;

use super::ambiguity::Suspects;
use super::limits::check_memory;
use super::rows::Rows;
use super::{Clustering, Error, Id};
use crate::pram::blocks::{self, lock};

/// How often a plan that holds edges looks whether it can go on.
const EDGES_PER_MEMORY_CHECK: u64 = 1 << 23;

/// Connected components of a graph that arrives in batches, from any number of threads.
///
/// Edges are linked as they come and not kept, so memory follows the number of vertices; a
/// [`Plan`] can ask for more. If a call fails, part of its batch may have been added.
///
/// ```
/// use pramcc::cluster::Incremental;
///
/// let graph = Incremental::new();
/// std::thread::scope(|threads| {
///     threads.spawn(|| graph.add_edges(&[(10u64, 20), (30, 40)]));
///     threads.spawn(|| graph.add_edges(&[(20u64, u64::MAX)]));
/// });
/// assert!(graph.connected(10, u64::MAX)?);
/// assert_eq!(graph.snapshot()?.components().count(), 2);
/// graph.add_edges(&[(10, 30)])?;
/// assert_eq!(graph.finish()?.components().count(), 1);
/// # Ok::<(), pramcc::cluster::Error>(())
/// ```
pub struct Incremental {
    plan: Plan,
    /// Batches share the lock; growing and answering take it alone.
    state: RwLock<State>,
    tickets: AtomicU64,
    edges: AtomicU64,
    typed_as_text: AtomicBool,
    suspects: Mutex<Suspects>,
}

impl Default for Incremental {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Incremental {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Incremental")
            .field("plan", &self.plan)
            .field("edges", &self.edges)
            .finish_non_exhaustive()
    }
}

impl Incremental {
    /// An empty graph.
    pub fn new() -> Self {
        Self::with_plan(Plan::default())
    }

    /// An empty graph that follows `plan`.
    pub fn with_plan(plan: Plan) -> Self {
        Self {
            plan,
            state: RwLock::default(),
            tickets: 0.into(),
            edges: 0.into(),
            typed_as_text: false.into(),
            suspects: Mutex::default(),
        }
    }

    /// Adds edges. A long slice is shared among the pool's threads.
    ///
    /// # Errors
    /// If the vertices outgrow the limit or the memory, or the plan's thresholds need weights.
    pub fn add_edges<'a, I: Into<Id<'a>> + Copy + Sync>(
        &self,
        edges: &[(I, I)],
    ) -> Result<(), Error> {
        self.add_each((self.ticket(), 0), edges.len(), |index, rows| {
            let (v, u) = (rows.key(edges[index].0.into()), rows.key(edges[index].1.into()));
            rows.push(Some(v), Some(u));
            Ok(())
        })
    }

    /// Adds edges with weights, for the plan's thresholds.
    ///
    /// # Errors
    /// If a weight is NaN, or the vertices outgrow the limit or the memory.
    pub fn add_weighted_edges<'a, I: Into<Id<'a>> + Copy + Sync>(
        &self,
        edges: &[(I, I, f64)],
    ) -> Result<(), Error> {
        self.add_each((self.ticket(), 0), edges.len(), |index, rows| {
            let (v, u, weight) = edges[index];
            if weight.is_nan() {
                return Err(crate::GraphError::NotANumber { what: "weight", index }.into());
            }
            let (v, u) = (rows.key(v.into()), rows.key(u.into()));
            rows.push(Some(v), Some(u));
            rows.weights.push(weight);
            Ok(())
        })
    }

    /// Adds vertices, which need not have an edge.
    ///
    /// # Errors
    /// If the vertices outgrow the limit or the memory.
    pub fn add_vertices<'a, I: Into<Id<'a>> + Copy + Sync>(
        &self,
        vertices: &[I],
    ) -> Result<(), Error> {
        self.add_each((self.ticket(), 0), vertices.len(), |index, rows| {
            let vertex = rows.key(vertices[index].into());
            rows.push_vertex(vertex);
            Ok(())
        })
    }

    /// Adds `(vertex, key)` rows: vertices that share a key are connected, at one link per row.
    /// Keys are an id space of their own.
    ///
    /// # Errors
    /// As [`Self::add_edges`].
    pub fn add_groups<'a, I, K>(&self, rows: &[(I, K)]) -> Result<(), Error>
    where
        I: Into<Id<'a>> + Copy + Sync,
        K: Into<Id<'a>> + Copy + Sync,
    {
        self.add_each((self.ticket(), 0), rows.len(), |index, batch| {
            let vertex = batch.key(rows[index].0.into());
            batch.push_member(vertex, Some(rows[index].1.into()));
            Ok(())
        })
    }

    /// Whether both ids are vertices and a path joins them, at the plan's first threshold.
    ///
    /// Nearly constant time under `Auto` with at most one threshold; otherwise a [`Self::snapshot`].
    ///
    /// # Errors
    /// As [`Self::snapshot`].
    pub fn connected<'a>(&self, v: impl Into<Id<'a>>, u: impl Into<Id<'a>>) -> Result<bool, Error> {
        if self.plan.streams() {
            return Ok(self
                .state
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .connected([v.into(), u.into()]));
        }
        let clustering = self.snapshot()?;
        Ok(clustering.label(v).is_some_and(|label| clustering.label(u) == Some(label)))
    }

    /// The components of everything added so far. Other threads' batches wait meanwhile.
    ///
    /// # Errors
    /// If memory is short, or ids read from text turn out ambiguous: `2` beside `2.0`, or `NA`
    /// among integers.
    pub fn snapshot(&self) -> Result<Clustering, Error> {
        self.alone(|state| self.answer(state, false))
    }

    /// [`Self::snapshot`], without a copy of the edges that the plan keeps.
    ///
    /// # Errors
    /// As [`Self::snapshot`].
    pub fn finish(mut self) -> Result<Clustering, Error> {
        let mut state =
            std::mem::take(self.state.get_mut().unwrap_or_else(PoisonError::into_inner));
        self.answer(&mut state, true)
    }

    fn answer(&self, state: &mut State, is_last: bool) -> Result<Clustering, Error> {
        let clustering = state.answer(&self.plan, self.typed_as_text.load(Relaxed), is_last)?;
        let suspects = lock(&self.suspects).clone();
        Ok(Clustering {
            edges_read: self.edges.load(Relaxed),
            warnings: suspects.check(clustering.ids())?,
            ..clustering
        })
    }

    pub(crate) fn suspect(&self, suspects: Suspects) {
        lock(&self.suspects).merge(suspects);
    }

    pub(crate) fn needs_weights(&self) -> bool {
        self.plan.thresholds.is_some()
    }

    /// A number that orders this source's batches after those of earlier ones.
    pub(crate) fn ticket(&self) -> u64 {
        self.tickets.fetch_add(1, Relaxed)
    }

    /// Adds what `push(index, rows)` makes of `0..len`, in parallel. The first error wins.
    /// `(ticket, first)` is the place of index 0 in the input.
    pub(crate) fn add_each(
        &self,
        (ticket, first): (u64, u64),
        len: usize,
        push: impl Fn(usize, &mut Rows) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        // An id costs several times what an item of a primitive does.
        let results = blocks::run(4 * len, blocks::ranges(len, blocks::BLOCK), |mut block| {
            let mut rows = Rows { order: (ticket, first + block.start as u64), ..Rows::default() };
            block.try_for_each(|index| push(index, &mut rows))?;
            self.add(&mut rows)
        });
        results.into_iter().collect()
    }

    /// Announces that all ids up to `largest` are coming, so that they are never hashed.
    pub(crate) fn expect_ids_up_to(&self, largest: u64) {
        self.state.write().unwrap_or_else(PoisonError::into_inner).expect_ids_up_to(largest);
    }

    /// Adds one batch, on this thread. Leaves `rows` in any state.
    pub(crate) fn add(&self, rows: &mut Rows) -> Result<(), Error> {
        if rows.len() == 0 {
            return Ok(());
        }
        if self.needs_weights() && rows.edges > 0 && rows.weights.len() != rows.len() {
            return Err(Error::input(
                "thresholds need a weight for each edge, and these have none",
            ));
        }
        self.typed_as_text.fetch_or(rows.typed_as_text, Relaxed);
        let largest = rows.largest();
        while !self
            .state
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .try_add(rows, largest, &self.plan)
        {
            self.alone(|state| state.make_room(largest))?;
        }
        let before = self.edges.fetch_add(rows.edges, Relaxed);
        if before / EDGES_PER_MEMORY_CHECK != (before + rows.edges) / EDGES_PER_MEMORY_CHECK {
            self.check_room_for_held_edges()?;
        }
        Ok(())
    }

    fn check_room_for_held_edges(&self) -> Result<(), Error> {
        let held = self.state.read().unwrap_or_else(PoisonError::into_inner).held_edges();
        check_memory(held as u64, "edges", self.plan.bytes_to_answer_per_edge()).map_err(|error| {
            error.remedy("only --algorithm auto with at most one threshold holds no edges")
        })
    }

    /// Runs `task` with the state to itself, on threads of its own.
    ///
    /// The caller's pool cannot serve: its threads may all be waiting for the lock, and this one
    /// could steal a job that waits for it too.
    fn alone<R: Send>(
        &self,
        task: impl FnOnce(&mut State) -> Result<R, Error> + Send,
    ) -> Result<R, Error> {
        let state = &mut *self.state.write().unwrap_or_else(PoisonError::into_inner);
        let threads = blocks::threads_for(state.size());
        std::thread::scope(|scope| {
            let run = || {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                pool.map_err(std::io::Error::other)?.install(|| task(state))
            };
            let thread = std::thread::Builder::new().spawn_scoped(scope, run)?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
