//! From results to bytes.

mod adjacency;
mod delimited;
mod output;
#[cfg(feature = "parquet")]
mod parquet;

use std::io::Write;

use delimited::Column;
pub use output::Output;

use crate::cluster::{Clustering, Error, Ids};
use crate::graph::{check_edges, symmetrize_valid};
use crate::io::Format;
use crate::pram::{ArbitraryCell, blocks, filter_map_indices, tabulate};

/// Writes labels and graphs, formatting in parallel. Pair it with an [`Output`] for files.
///
/// ```
/// use pramcc::io::{Format, Incremental, Writer};
///
/// let graph = Incremental::new();
/// graph.add_edges(&[("b", "a, jr")])?;
/// let mut csv = Vec::new();
/// Writer::new(Format::Csv).labels(&graph.finish()?, &mut csv)?;
/// assert_eq!(csv, b"vertex,component\n\"a, jr\",\"a, jr\"\nb,\"a, jr\"\n");
/// # Ok::<(), pramcc::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Writer {
    format: Format,
    escape_formulas: bool,
}

impl Writer {
    /// A writer of this format.
    pub fn new(format: Format) -> Self {
        Self { format, escape_formulas: false }
    }

    /// Whether to put `'` before text ids that a spreadsheet would run as a formula (default no:
    /// ids are join keys). Parquet is never altered.
    #[must_use]
    pub fn escape_formulas(self, escape_formulas: bool) -> Self {
        Self { escape_formulas, ..self }
    }

    /// Whether the format is a table, which can hold labels and the user's own ids.
    pub fn writes_tables(&self) -> bool {
        matches!(self.format, Format::Edges | Format::Csv | Format::Tsv | Format::Parquet)
    }

    /// Whether [`Self::graph`] can write the format.
    pub fn writes_graphs(&self) -> bool {
        self.writes_tables()
            || matches!(self.format, Format::MatrixMarket | Format::Ligra | Format::Gapbs)
    }

    /// The vertices whose ids this writer would leave for a spreadsheet to run as formulas.
    pub fn formulas(&self, ids: &Ids) -> Vec<u32> {
        let is_exposed =
            self.writes_tables() && self.format != Format::Parquet && !self.escape_formulas;
        if is_exposed { ids.texts_where(delimited::is_formula) } else { Vec::new() }
    }

    /// Writes `vertex,component`, a row per vertex, ascending. With several thresholds there is a
    /// column `component_T` for each.
    ///
    /// # Errors
    /// If the format is not a table, or `out` fails.
    pub fn labels(&self, clustering: &Clustering, out: impl Write + Send) -> Result<(), Error> {
        let mut columns = vec![Column::new("vertex", |row| row as u32)];
        columns.extend(
            clustering
                .label_columns()
                .into_iter()
                .map(|(name, labels)| Column::new(name, |row| labels[row])),
        );
        self.table(clustering.ids(), &columns, clustering.ids().len(), out)
    }

    /// Writes the column `vertex`: the ids in order, so that row k names the kth numbered vertex.
    ///
    /// # Errors
    /// If the format is not a table, or `out` fails.
    pub fn vertices(&self, ids: &Ids, out: impl Write + Send) -> Result<(), Error> {
        self.table(ids, &[Column::new("vertex", |row| row as u32)], ids.len(), out)
    }

    /// Writes `source,target`: these edges between the vertices of `ids`, and nothing else.
    ///
    /// # Errors
    /// If the format is not a table, an end is not a vertex, or `out` fails.
    pub fn edges(
        &self,
        ids: &Ids,
        edges: &[(u32, u32)],
        out: impl Write + Send,
    ) -> Result<(), Error> {
        check_edges(ids.len(), edges)?;
        self.edge_table(ids, edges, &[], out)
    }

    /// Writes the graph of all `ids` and these edges.
    ///
    /// A table keeps the ids, and has a self-loop for each vertex without an edge. Matrix Market,
    /// Ligra and `.sg` number the vertices in the order of `ids`, and drop duplicates and loops.
    ///
    /// # Errors
    /// If the format cannot be written, an end is not a vertex, or `out` fails.
    pub fn graph(
        &self,
        ids: &Ids,
        edges: &[(u32, u32)],
        mut out: impl Write + Send,
    ) -> Result<(), Error> {
        check_edges(ids.len(), edges)?;
        let csr = || symmetrize_valid(ids.len(), edges);
        match self.format {
            Format::MatrixMarket => adjacency::matrix_market(&csr(), &mut out),
            Format::Ligra => adjacency::ligra(&csr(), &mut out),
            Format::Gapbs => adjacency::gapbs(&csr(), &mut out),
            _ => self.edge_table(ids, edges, &isolated(ids.len(), edges), out),
        }
    }

    fn edge_table(
        &self,
        ids: &Ids,
        edges: &[(u32, u32)],
        loops: &[u32],
        out: impl Write + Send,
    ) -> Result<(), Error> {
        let edge = |row: usize| {
            edges
                .get(row)
                .copied()
                .unwrap_or_else(|| (loops[row - edges.len()], loops[row - edges.len()]))
        };
        let columns =
            [Column::new("source", |row| edge(row).0), Column::new("target", |row| edge(row).1)];
        self.table(ids, &columns, edges.len() + loops.len(), out)
    }

    fn table(
        &self,
        ids: &Ids,
        columns: &[Column],
        rows: usize,
        mut out: impl Write + Send,
    ) -> Result<(), Error> {
        match self.format {
            Format::Edges | Format::Csv | Format::Tsv => {
                delimited::write(self, ids, columns, rows, &mut out)
            }
            #[cfg(feature = "parquet")]
            Format::Parquet => parquet::write(ids, columns, rows, &mut out),
            format => {
                Err(Error::input(format!("this cannot be written in the format {}", format.name())))
            }
        }
    }
}

fn isolated(vertices: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    let has_edge = tabulate(vertices, |_| ArbitraryCell::new(false));
    blocks::for_each(edges.len(), |index| {
        <[u32; 2]>::from(edges[index]).iter().for_each(|&end| has_edge[end as usize].raise())
    });
    filter_map_indices(vertices, |v| !has_edge[v].get(), |v| v as u32)
}

/// Writes what `format(index, bytes)` appends for each of `0..len`, a few blocks per thread at a time.
fn write_each(
    len: usize,
    out: &mut dyn Write,
    format: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> Result<(), Error> {
    for wave in blocks::ranges(len, 8 * blocks::BLOCK * rayon::current_num_threads()) {
        let pieces = blocks::map(wave.len(), |block| {
            let mut bytes = Vec::new();
            block.for_each(|offset| format(wave.start + offset, &mut bytes));
            bytes
        });
        pieces.iter().try_for_each(|piece| out.write_all(piece))?;
    }
    Ok(())
}
