//! A reader's settings as plain data, for programs that get them from arguments or a file.

use super::Reader;
use crate::cluster::IdKind;
use crate::io::Format;

/// The settings of a [`Reader`], each of which may be absent. Each field stands for the method of
/// its name, and what is absent is detected.
///
/// ```
/// use pramcc::io::{Incremental, ReadOptions, Reader};
///
/// let mut options = ReadOptions::default();
/// options.format = Some("csv".parse()?);
/// options.header = Some(false);
/// let graph = Incremental::new();
/// Reader::from(options).read_from("-", &b"source,target\n"[..], &graph)?;
/// assert!(graph.connected("source", "target")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// See [`Reader::format`].
    pub format: Option<Format>,
    /// See [`Reader::separator`].
    pub separator: Option<u8>,
    /// See [`Reader::header`].
    pub header: Option<bool>,
    /// See [`Reader::comments`].
    pub comments: Option<bool>,
    /// See [`Reader::quotes`].
    pub quotes: Option<bool>,
    /// See [`Reader::ids`].
    pub ids: Option<IdKind>,
    /// See [`Reader::missing`].
    pub missing: Vec<String>,
    /// See [`Reader::columns`].
    pub columns: Option<(String, String)>,
    /// See [`Reader::weight`].
    pub weight: Option<String>,
}

impl From<ReadOptions> for Reader {
    fn from(options: ReadOptions) -> Self {
        let ReadOptions {
            format,
            separator,
            header,
            comments,
            quotes,
            ids,
            missing,
            columns,
            weight,
        } = options;
        Self {
            format,
            separator,
            header,
            comments,
            ignore_quotes: quotes == Some(false),
            ids,
            missing: missing.into_iter().map(String::into_bytes).collect(),
            columns: columns.map_or_else(Vec::new, |(source, target)| vec![source, target]),
            weight,
            ..Self::default()
        }
    }
}
