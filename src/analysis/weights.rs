//! The strength of each row, and the one order that the whole module takes rows in.
//!
//! Rows are ordered by `(key, row)`, from the strongest to the weakest. Equal weights have equal
//! keys, so nothing else has to know whether large or small weights are the strong ones.

use crate::graph::GraphError;
use crate::pram::blocks;

/// How strong each edge is. A slice has one number for each row.
///
/// Infinite and negative numbers are allowed, and −0 equals 0. NaN is an error.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Weights<'a> {
    /// No edge is stronger than another.
    Equal,
    /// Larger is stronger, as for match probabilities.
    Similarities(&'a [f64]),
    /// Smaller is stronger.
    Distances(&'a [f64]),
}

impl<'a> Weights<'a> {
    pub(super) fn values(self) -> Option<&'a [f64]> {
        match self {
            Self::Equal => None,
            Self::Similarities(values) | Self::Distances(values) => Some(values),
        }
    }

    pub(super) fn check(self, rows: usize) -> Result<(), GraphError> {
        let Some(values) = self.values() else { return Ok(()) };
        GraphError::check_length(rows, values.len())?;
        match blocks::position(rows, |block| values[block].iter(), |value| value.is_nan()) {
            Some(index) => Err(GraphError::NotANumber { what: "weight", index }),
            None => Ok(()),
        }
    }

    /// A number that is smaller for a stronger row.
    #[inline(always)]
    pub(super) fn key(self, row: usize) -> u64 {
        match self {
            Self::Equal => 0,
            Self::Similarities(values) => !ascending_bits(values[row]),
            Self::Distances(values) => ascending_bits(values[row]),
        }
    }
}

/// An integer that compares as `value` does.
#[inline(always)]
fn ascending_bits(value: f64) -> u64 {
    const SIGN: u64 = 1 << 63;
    // Adding 0 turns −0 into 0.
    let bits = (value + 0.0).to_bits();
    if bits & SIGN == 0 { bits | SIGN } else { !bits }
}
