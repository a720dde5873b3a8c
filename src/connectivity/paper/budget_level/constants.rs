//! The budget of each level, and the odds of becoming a leader.

use crate::names::name_variants;

/// Each level's budget is the one before to this power.
const BUDGET_EXPONENT: f64 = 1.25;

/// The constants of Algorithm 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constants {
    /// First budget at least 4; leaders with probability min(½, ln b / b). The paper's proof does
    /// not cover these; tests check its bounds on counts.
    #[default]
    Tuned,
    /// First budget at least 2; leaders with probability min(1, 3 ln n / b). The proof covers
    /// these once T/n is a large power of log n. Below that every saturated vertex is a leader,
    /// and edges multiply until budgets pass 3 ln n.
    Paper,
}

name_variants!(Constants { Tuned => "tuned", Paper => "paper" });

/// What each level allows.
pub(super) struct Budgets {
    /// Budget and leader probability, by level. No vertex can saturate the last budget.
    levels: Vec<(usize, f64)>,
}

impl Budgets {
    pub fn new(constants: Constants, space: usize, vertices: usize) -> Self {
        let n = vertices.max(1) as f64;
        let floor = match constants {
            Constants::Tuned => 4.0,
            Constants::Paper => 2.0,
        };
        let leader_probability = |budget: f64| match constants {
            Constants::Tuned => (budget.ln() / budget).min(0.5),
            Constants::Paper => (3.0 * n.ln() / budget).min(1.0),
        };
        // In floating point: rounded down at every level, a small budget would never grow.
        let first = (space as f64 / n).sqrt().max(floor);
        let budgets =
            std::iter::successors(Some(first), |&b| (b < n).then(|| b.powf(BUDGET_EXPONENT)));
        Self { levels: budgets.map(|b| (b.min(n) as usize, leader_probability(b))).collect() }
    }

    /// The paper's b(v) for a vertex of this level.
    pub fn of(&self, level: u8) -> usize {
        self.levels[usize::from(level)].0
    }

    pub fn leader_probability(&self, level: u8) -> f64 {
        self.levels[usize::from(level)].1
    }
}
