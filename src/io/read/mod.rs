//! From bytes to batches of rows.
//!
//! A file takes these steps, which `open.rs` strings together:
//!
//! 1. `decode.rs` undoes compression and encodings, and `detect.rs` finds the format.
//! 2. That format's `read` takes the header: in `formats/`, or in `text_table/` for CSV and its kin.
//! 3. `chunks.rs` cuts the body into chunks of whole records. The pool parses each into a batch of
//!    `Rows`, and adds that to the graph. [`cluster`](crate::cluster) goes on from there.
//!
//! Parquet and Arrow tables have no bytes to parse; `batches.rs` makes their rows.
//! `CONTRIBUTING.md` says how to add a format.
//!
//! No file is held whole. The result does not depend on the thread count or on where chunks end,
//! and neither does the error: of several, the first in the input wins.

#[cfg(feature = "arrow")]
mod batches;
mod chunks;
mod decode;
mod detect;
mod formats;
mod layout;
mod off_pool;
mod open;
mod options;
mod stream;
#[cfg(test)]
mod tests;
mod text_table;
mod words;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "arrow")]
pub use batches::Selection;
pub use layout::Layout;
pub use options::ReadOptions;
use stream::Stream;

use crate::cluster::rows::Order;
use crate::cluster::{Error, ErrorKind, IdKind, Incremental};
use crate::io::Format;

/// Reads graph files into an [`Incremental`], in parallel and without holding them.
///
/// By default it detects compression, encoding, format, separator, header and columns; each
/// method settles one of those, like the command-line option of its name.
///
/// ```
/// use pramcc::io::{Incremental, Reader};
///
/// let file = "when;payer;payee\nMay;7;007\nJune;8;7\n";
/// let graph = Incremental::new();
/// let layout = Reader::default().columns("payer", "payee").read_from("-", file.as_bytes(), &graph)?;
/// assert_eq!(layout.separator, Some(b';'));
/// assert_eq!(graph.finish()?.ids().len(), 3);
/// # Ok::<(), pramcc::io::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Reader {
    format: Option<Format>,
    separator: Option<u8>,
    header: Option<bool>,
    comments: Option<bool>,
    ignore_quotes: bool,
    ids: Option<IdKind>,
    missing: Vec<Vec<u8>>,
    columns: Vec<String>,
    weight: Option<String>,
    content: Content,
    progress: Option<Arc<Progress>>,
    /// Tests cut the input finer than usual.
    chunk_len: Option<usize>,
}

type Progress = dyn Fn(u64) -> ControlFlow<()> + Send + Sync;

/// What a table's rows are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Content {
    #[default]
    Edges,
    Groups,
    Vertices,
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Reader")
            .field("format", &self.format)
            .field("columns", &self.columns)
            .finish_non_exhaustive()
    }
}

impl Reader {
    /// Sets the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets an edge list's separator. A space stands for any run of spaces and tabs.
    #[must_use]
    pub fn separator(self, separator: u8) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Sets whether an edge list's first row names its columns.
    #[must_use]
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Sets whether an edge list's lines that start with `#` or `%` are comments.
    #[must_use]
    pub fn comments(self, comments: bool) -> Self {
        Self { comments: Some(comments), ..self }
    }

    /// Sets whether `"` quotes a field of an edge list (default yes).
    #[must_use]
    pub fn quotes(self, quotes: bool) -> Self {
        Self { ignore_quotes: !quotes, ..self }
    }

    /// Sets what the ids of an edge list are. As integers, `2`, `02` and `2.0` are one id and
    /// anything else is an error; as text, each spelling is its own id.
    #[must_use]
    pub fn ids(self, kind: IdKind) -> Self {
        Self { ids: Some(kind), ..self }
    }

    /// Adds a word, such as `NA`, that stands for an empty cell in an edge list.
    #[must_use]
    pub fn missing(mut self, word: impl Into<Vec<u8>>) -> Self {
        self.missing.push(word.into());
        self
    }

    /// Sets the two columns of the ends, each by name or by number from 1.
    #[must_use]
    pub fn columns(self, source: impl Into<String>, target: impl Into<String>) -> Self {
        Self { columns: vec![source.into(), target.into()], ..self }
    }

    /// Sets the column of the weights, which are read only if the graph's plan has thresholds.
    #[must_use]
    pub fn weight(self, column: impl Into<String>) -> Self {
        Self { weight: Some(column.into()), ..self }
    }

    /// Reads rows as `(vertex, key)`; see [`Incremental::add_groups`].
    #[must_use]
    pub fn groups(self) -> Self {
        Self { content: Content::Groups, ..self }
    }

    /// Reads a list of vertices, one per row: the column named `id`, `vertex` or `node`, or else
    /// the first. Forgets the settings that describe an edge file's shape.
    #[must_use]
    pub fn vertices(self) -> Self {
        let Self { ids, missing, ignore_quotes, comments, progress, .. } = self;
        Self {
            content: Content::Vertices,
            ids,
            missing,
            ignore_quotes,
            comments,
            progress,
            ..Self::default()
        }
    }

    /// Calls `progress` with the number of bytes read since its last call, from any thread.
    /// Breaking ends the read with [`ErrorKind::Cancelled`].
    #[must_use]
    pub fn on_progress(
        self,
        progress: impl Fn(u64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }

    /// Tells the progress callback of more bytes.
    fn report(&self, bytes: u64) -> Result<(), Error> {
        match self.progress.as_ref().map(|progress| progress(bytes)) {
            Some(ControlFlow::Break(())) => {
                Err(Error::new(ErrorKind::Cancelled, "reading was cancelled"))
            }
            _ => Ok(()),
        }
    }
}

/// One file on its way into a graph.
struct Input<'a> {
    reader: &'a Reader,
    path: &'a Path,
    /// Whether opening `path` again yields the same bytes as `stream`.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    can_reopen: bool,
    stream: Stream<'a>,
    order: Order,
    graph: &'a Incremental,
}
