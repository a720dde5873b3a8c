//! Parquet: only the chosen columns are decoded, the row groups in parallel.

use std::fs::File;
use std::path::Path;

use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder};

use crate::cluster::rows::Order;
use crate::cluster::{Error, Incremental};
use crate::io::Format;
use crate::io::columnar::catch_decoder_panic;
use crate::io::read::stream::Stream;
use crate::io::read::{Input, Layout, Reader, Selection};
use crate::pram::blocks;

/// Enough rows that the threads can share a batch when there is one row group only.
const BATCH_ROWS: usize = 1 << 17;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::input(format!("the Parquet data is cut short or damaged ({error})"))
}

/// Runs a call into the decoder, which panics on some damaged files.
fn decode<R, E: std::fmt::Display>(call: impl FnOnce() -> Result<R, E>) -> Result<R, Error> {
    catch_decoder_panic(call).ok_or_else(|| damaged("it cannot be decoded"))?.map_err(damaged)
}

pub(super) fn read(input: &mut Input) -> Result<Layout, Error> {
    // The index is at the end of the file, so a pipe has to be stored first.
    let mut copy = None;
    if !input.can_reopen {
        let stream = std::mem::replace(&mut input.stream, Stream::new(Box::new(std::io::empty())));
        std::io::copy(&mut stream.into_source(), copy.insert(tempfile::NamedTempFile::new()?))?;
    }
    let path = copy.as_ref().map_or(input.path, |copy| copy.path());
    read_file(path, input.order, input.reader, input.graph)
}

fn read_file(
    path: &Path,
    order: Order,
    reader: &Reader,
    graph: &Incremental,
) -> Result<Layout, Error> {
    let file = File::open(path)?;
    let metadata = decode(|| ArrowReaderMetadata::load(&file, Default::default()))?;
    let selection = Selection::at(order, reader, metadata.schema(), graph)?;
    let layout = Layout { columns: selection.names(), ..Layout::new(Format::Parquet) };
    let (selection, columns) = selection.projected();
    let groups = metadata.metadata().row_groups();
    let first_rows = groups.iter().scan(0u64, |next, group| {
        Some(std::mem::replace(next, next.saturating_add(group.num_rows() as u64)))
    });
    let results =
        blocks::run(groups.len() * BATCH_ROWS, first_rows.enumerate(), |(group, mut first_row)| {
            // A handle of its own, since clones of one would share its position.
            let batches = ParquetRecordBatchReaderBuilder::new_with_metadata(
                File::open(path)?,
                metadata.clone(),
            )
            .with_projection(ProjectionMask::roots(
                metadata.parquet_schema(),
                columns.iter().copied(),
            ))
            .with_row_groups(vec![group])
            .with_batch_size(BATCH_ROWS);
            let mut batches = decode(|| batches.build())?;
            while let Some(batch) = decode(|| batches.next().transpose())? {
                selection.add(&batch, first_row, graph)?;
                first_row += batch.num_rows() as u64;
                let share = batch.num_rows() as f64 / groups[group].num_rows() as f64;
                reader.report(
                    (share
                        * groups[group]
                            .columns()
                            .iter()
                            .map(|column| column.compressed_size() as f64)
                            .sum::<f64>()) as u64,
                )?;
            }
            Ok(())
        });
    results.into_iter().collect::<Result<(), Error>>().map(|()| layout)
}
