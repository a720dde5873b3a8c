//! Conversions between Arrow's arrays and ids, below both reading and writing.

mod cells;
mod decoder_panic;
mod id_columns;

pub(super) use cells::{Cells, id_cells, weight_cells};
#[cfg(feature = "parquet")]
pub(super) use decoder_panic::catch_decoder_panic;
pub use decoder_panic::is_decoding;
pub use id_columns::IdColumns;
