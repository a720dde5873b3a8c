//! A graph that takes edges as they come.
//!
//! | file | holds |
//! |---|---|
//! | `mod.rs` | [`Incremental`]: the lock, and the one door for batches, [`Incremental::add_batch`] |
//! | `adding.rs` | the public ways to add slices and iterators, which all make batches |
//! | `plan.rs` | what is to be computed, and so what must be held |
//! | `state.rs` | what the lock guards: the forest, how it grows, how it answers |
//! | `numbering.rs` | from ids to the forest's vertex numbers |
//! | `giant.rs` | skipping the edges inside the giant component |
//!
//! Batches share the lock, each on one thread, and run no parallel loop under it. Growing and
//! answering take the lock exclusively, and run their loops on a [`Crew`].

mod adding;
mod giant;
mod numbering;
mod plan;
mod state;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

pub use plan::Plan;
use state::State;

use super::ambiguity::Suspects;
use super::limits::check_memory;
use super::rows::{Order, Rows};
use super::{Clustering, Error, Id};
use crate::pram::Crew;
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
    state: RwLock<State>,
    crew: Crew,
    /// How many sources there have been: files, streams of batches, slices.
    sources: AtomicU64,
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
            crew: Crew::default(),
            sources: 0.into(),
            edges: 0.into(),
            typed_as_text: false.into(),
            suspects: Mutex::default(),
        }
    }

    /// Whether both ids are vertices and a path joins them, at the plan's first threshold.
    ///
    /// Nearly constant time under `Auto` with at most one threshold; otherwise a [`Self::snapshot`].
    ///
    /// # Errors
    /// As [`Self::snapshot`].
    pub fn connected<'a>(&self, v: impl Into<Id<'a>>, u: impl Into<Id<'a>>) -> Result<bool, Error> {
        if self.plan.streams() {
            return Ok(self.shared_state().connected([v.into(), u.into()]));
        }
        let clustering = self.snapshot()?;
        Ok(clustering.label(v).is_some_and(|label| clustering.label(u) == Some(label)))
    }

    /// The components of everything added so far. Other threads' batches wait meanwhile.
    /// It runs in the caller's pool, and starts no threads.
    ///
    /// # Errors
    /// If memory is short, or ids read from text turn out ambiguous: `2` beside `2.0`, or `NA`
    /// among integers.
    pub fn snapshot(&self) -> Result<Clustering, Error> {
        self.with_exclusive_state(|state| self.answer(state, false))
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

    /// The start of a new source, whose batches are ordered after those of earlier ones.
    pub(crate) fn next_source(&self) -> Order {
        Order { source: self.sources.fetch_add(1, Relaxed), position: 0 }
    }

    /// Adds what `push(index, rows)` makes of `0..len`, in parallel. The first error wins.
    /// `start` is the place of index 0 in the input.
    pub(crate) fn add_each(
        &self,
        start: Order,
        len: usize,
        push: impl Fn(usize, &mut Rows) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        // An id costs several times what an item of a primitive does.
        let results = blocks::run(4 * len, blocks::ranges(len, blocks::BLOCK), |mut block| {
            let mut rows = Rows { order: start.plus(block.start as u64), ..Rows::default() };
            block.try_for_each(|index| push(index, &mut rows))?;
            self.add_batch(&mut rows)
        });
        results.into_iter().collect()
    }

    /// Announces that all ids up to `largest` are coming, so that they are never hashed.
    pub(crate) fn expect_ids_up_to(&self, largest: u64) {
        self.with_exclusive_state(|state| state.expect_ids_up_to(largest));
    }

    /// Adds one batch, on this thread. Leaves `rows` in any state.
    pub(crate) fn add_batch(&self, rows: &mut Rows) -> Result<(), Error> {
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
        while !self.shared_state().try_add(rows, largest, &self.plan) {
            self.with_exclusive_state(|state| state.make_room(largest))?;
        }
        let before = self.edges.fetch_add(rows.edges, Relaxed);
        if before / EDGES_PER_MEMORY_CHECK != (before + rows.edges) / EDGES_PER_MEMORY_CHECK {
            self.check_room_for_held_edges()?;
        }
        Ok(())
    }

    fn check_room_for_held_edges(&self) -> Result<(), Error> {
        let held = self.shared_state().held_edges();
        check_memory(held as u64, "edges", self.plan.bytes_to_answer_per_edge()).map_err(|error| {
            error.remedy("only --algorithm auto with at most one threshold holds no edges")
        })
    }

    /// The state, shared with other batches. Helps whoever has it exclusively meanwhile.
    fn shared_state(&self) -> RwLockReadGuard<'_, State> {
        if let Ok(state) = self.state.try_read() {
            return state;
        }
        self.crew.help();
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `task` while no batch is being added.
    fn with_exclusive_state<R>(&self, task: impl FnOnce(&mut State) -> R) -> R {
        self.crew.lead(|| task(&mut self.state.write().unwrap_or_else(PoisonError::into_inner)))
    }
}
