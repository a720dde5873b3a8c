//! From bytes to batches of rows.
//!
//! [`Reader`] undoes compression and encodings (`decode.rs`), finds the format (`detect.rs`), and
//! calls that format's `read` (`formats/`, or `table/` for edge lists). That reads the header, and
//! gives `pipeline.rs` a parser for the body. The pool's threads then take turns to cut a chunk of
//! whole records, and each parses its own and adds the rows to the graph.
//!
//! No file is held whole, and of several errors the first in the file wins.

#[cfg(feature = "arrow")]
mod batches;
mod decode;
mod detect;
mod formats;
mod layout;
mod options;
mod pipeline;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod words;

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "arrow")]
pub use batches::Selection;
pub use layout::Layout;
pub use options::ReadOptions;
use stream::Stream;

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

    /// Adds the graph in the file at `path` to `graph`, and says how it was read.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed or ambiguous, or is past a limit. `graph` may then
    /// hold part of it.
    pub fn read(&self, path: impl AsRef<Path>, graph: &Incremental) -> Result<Layout, Error> {
        let path = path.as_ref();
        let read = || {
            let file = File::open(path)?;
            let is_regular = file.metadata()?.is_file();
            self.read_stream(path, is_regular, Box::new(file), graph)
        };
        read().map_err(|error| error.in_file(path.display()))
    }

    /// Like [`Self::read`], from any source. `name` appears in errors and helps detection.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn read_from(
        &self,
        name: &str,
        source: impl Read + Send,
        graph: &Incremental,
    ) -> Result<Layout, Error> {
        self.read_stream(Path::new(name), false, Box::new(source), graph)
            .map_err(|error| error.in_file(name))
    }

    fn read_stream(
        &self,
        path: &Path,
        can_reopen: bool,
        source: Box<dyn Read + Send + '_>,
        graph: &Incremental,
    ) -> Result<Layout, Error> {
        let (mut stream, compression) =
            decode::decompress(Stream::new(Box::new(Watched { source, reader: self })))?;
        let binary = detect::binary_format(self.format, path, &mut stream)?;
        let (mut stream, encoding) =
            if binary.is_some() { (stream, None) } else { decode::to_plain_text(stream)? };
        let format = match binary.or(self.format) {
            Some(format) => format,
            None => detect::text_format(path, &mut stream)?,
        };
        let input = Input {
            reader: self,
            path,
            can_reopen: can_reopen && compression.is_none(),
            stream,
            graph,
        };
        Ok(Layout { compression, encoding, ..formats::read(format, input)? })
    }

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
    graph: &'a Incremental,
}

/// Reports progress as its source is read.
struct Watched<'a> {
    source: Box<dyn Read + Send + 'a>,
    reader: &'a Reader,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.source.read(buffer)?;
        self.reader.report(len as u64).map_err(std::io::Error::other)?;
        Ok(len)
    }
}
