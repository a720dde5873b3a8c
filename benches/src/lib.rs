//! What the criterion benchmarks and the harness's worker share.

pub mod engines;
pub mod graphs;
pub mod primitives;
mod random;
