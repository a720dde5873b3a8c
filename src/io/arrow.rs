//! Arrow batches in and out, for programs that hold tables in memory, as the Python package does.
//!
//! A [`Selection`] adds batches to a graph by the same rules as a file's columns, and [`IdColumns`]
//! makes the columns of the result. The Arrow types here are those of the `arrow` crates at 60.

pub use super::columnar::{IdColumns, is_decoding};
pub use super::read::Selection;
