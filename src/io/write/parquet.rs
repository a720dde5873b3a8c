//! Columns of ids as Parquet.

use std::io::Write;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;

use super::delimited::Column;
use crate::cluster::{Error, Ids};
use crate::io::columnar::IdColumns;
use crate::pram::blocks;

const BATCH_ROWS: usize = 1 << 18;

pub(super) fn write(
    ids: &Ids,
    columns: &[Column],
    rows: usize,
    out: &mut (dyn Write + Send),
) -> Result<(), Error> {
    let ids = IdColumns::new(ids);
    let fields: Vec<Field> = columns
        .iter()
        .map(|column| Field::new(&column.name, ids.data_type().clone(), false))
        .collect();
    let schema = Arc::new(Schema::new(fields));
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let write = || {
        let mut writer = ArrowWriter::try_new(out, schema.clone(), Some(properties))?;
        for batch in blocks::ranges(rows, BATCH_ROWS) {
            let arrays = columns
                .iter()
                .map(|column| ids.take(batch.len(), |row| (column.vertex)(batch.start + row)));
            writer.write(&RecordBatch::try_new(schema.clone(), arrays.collect())?)?;
        }
        writer.close().map(drop)
    };
    write().map_err(|error| match error {
        // Keeps the kind, so that a closed pipe is known for one.
        ParquetError::External(cause) => cause
            .downcast::<std::io::Error>()
            .map_or_else(std::io::Error::other, |error| *error)
            .into(),
        other => std::io::Error::other(other).into(),
    })
}
