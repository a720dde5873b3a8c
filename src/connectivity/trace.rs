//! What each round of a run did.
//!
//! The engines run each round through a [`Tracer`]. Work and steps are counted by `pram::meter` where
//! the loops run, so the tests can check the paper's bounds without timing anything.

use crate::pram::meter;

/// A stage of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// All the work of the concurrent forest of [`Algorithm::Auto`](super::Algorithm::Auto).
    Sample,
    /// A round of Algorithm 2.
    Shrink,
    /// An iteration of Algorithm 1.
    BudgetLevel,
    /// On a dense graph: a round of Algorithm 2 on a sample of the edges, or the one contraction
    /// of the whole graph that follows those.
    ShrinkSample,
}

/// The counts of one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Round {
    /// The stage it belongs to.
    pub stage: Stage,
    /// Live vertices at its start.
    pub vertices: usize,
    /// Live edges at its start. While shrinking, duplicates count.
    pub edges: usize,
    /// The most live edges at any moment of it.
    pub peak_edges: usize,
    /// The highest level of a live vertex before finished components leave; 0 outside Algorithm 1.
    pub highest_level: u32,
    /// The sum of b(v)² over the active vertices at its start; 0 outside Algorithm 1.
    pub squared_budgets: u64,
    /// Items visited by its parallel loops.
    pub work: u64,
    /// Its parallel loops: synchronous steps, each ended by a barrier.
    pub steps: u64,
}

impl Round {
    pub(super) fn new(stage: Stage, vertices: usize, edges: usize) -> Self {
        Self {
            stage,
            vertices,
            edges,
            peak_edges: edges,
            highest_level: 0,
            squared_budgets: 0,
            work: 0,
            steps: 0,
        }
    }
}

/// The rounds of a run. Under `LogDiameter`, one seed gives one trace at any thread count.
///
/// ```
/// use pramcc::graph::{Family, Generator};
/// use pramcc::{Algorithm, Options, connected_components_with};
///
/// let cycle = Generator::new(Family::Cycle, 1000).csr();
/// let options = Options::default().algorithm(Algorithm::LogDiameter).trace(true);
/// let components = connected_components_with(&cycle, &options);
/// let trace = components.trace().expect("the options asked for it");
/// assert_eq!(trace.rounds()[0].vertices, 1000);
/// assert_eq!(trace.rounds().len(), trace.shrink_rounds() + trace.iterations());
/// assert!(trace.peak_edges() >= 1000);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Trace {
    rounds: Vec<Round>,
}

impl Trace {
    /// All rounds, in order.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The number of rounds of Algorithm 2, those of [`Stage::ShrinkSample`] included.
    pub fn shrink_rounds(&self) -> usize {
        self.count(Stage::Shrink) + self.count(Stage::ShrinkSample)
    }

    /// The number of iterations of Algorithm 1.
    pub fn iterations(&self) -> usize {
        self.count(Stage::BudgetLevel)
    }

    /// The most live edges at any moment.
    pub fn peak_edges(&self) -> usize {
        self.rounds.iter().map(|round| round.peak_edges).max().unwrap_or(0)
    }

    fn count(&self, stage: Stage) -> usize {
        self.rounds.iter().filter(|round| round.stage == stage).count()
    }
}

/// A trace being written, or nothing.
pub(super) struct Tracer(pub Option<Trace>);

impl Tracer {
    pub fn new(enabled: bool) -> Self {
        Self(enabled.then(Trace::default))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Runs `body` as one round, and records the round with its cost.
    pub fn round<R>(&mut self, mut round: Round, body: impl FnOnce(&mut Round) -> R) -> R {
        let Some(trace) = &mut self.0 else { return body(&mut round) };
        let (result, cost) = meter::measure(|| body(&mut round));
        trace.rounds.push(Round { work: cost.work, steps: cost.steps, ..round });
        result
    }
}
