//! How a file was read.

use std::fmt;

use super::records::LaterChecks;
use crate::io::Format;

/// What a [`Reader`](super::Reader) detected in a file, or was told about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The format. Every edge list in text is [`Format::Edges`].
    pub format: Format,
    /// `"gzip"`, `"zstd"`, `"bzip2"` or `"xz"`, if it was compressed.
    pub compression: Option<&'static str>,
    /// The encoding, if the text had to be converted.
    pub encoding: Option<&'static str>,
    /// An edge list's separator; a space stands for any whitespace.
    pub separator: Option<u8>,
    /// Whether an edge list had a header row.
    pub header: Option<bool>,
    /// The columns read, each by name or else by number from 1: the ids, then any weight.
    pub columns: Vec<String>,
    /// Doubts that did not stop the read.
    pub warnings: Vec<String>,
    pub(super) later: LaterChecks,
}

impl Layout {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            compression: None,
            encoding: None,
            separator: None,
            header: None,
            columns: Vec::new(),
            warnings: Vec::new(),
            later: LaterChecks::default(),
        }
    }

    /// The separator in words, such as `comma`.
    pub fn separator_name(&self) -> Option<String> {
        Some(match self.separator? {
            b' ' => "whitespace".into(),
            b'\t' => "tab".into(),
            b',' => "comma".into(),
            b';' => "semicolon".into(),
            other => format!("'{}'", other.escape_ascii()),
        })
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns: Vec<String> =
            self.columns.iter().map(|name| name.escape_debug().to_string()).collect();
        let parts = [
            Some(format!("format {}", self.format.name())),
            self.compression.map(String::from),
            self.encoding.map(String::from),
            self.separator_name().map(|name| format!("separator {name}")),
            self.header.map(|header| if header { "header" } else { "no header" }.into()),
            (!columns.is_empty()).then(|| format!("columns {}", columns.join(" and "))),
        ];
        formatter.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
