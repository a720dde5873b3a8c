//! The file formats, and what a file's name says about its own.

use std::path::Path;

use crate::UnknownName;

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One edge per line, with any usual separator. Written with spaces.
    Edges,
    /// An edge list with commas.
    Csv,
    /// An edge list with tabs.
    Tsv,
    /// Matrix Market, coordinate or array.
    MatrixMarket,
    /// METIS.
    Metis,
    /// DIMACS.
    Dimacs,
    /// KONECT.
    Konect,
    /// Ligra's and PBBS's `AdjacencyGraph`.
    Ligra,
    /// A vertex and then its neighbors on each line.
    Adjacency,
    /// GAPBS's serialized graph, `.sg`.
    Gapbs,
    /// Parquet (feature `parquet`).
    Parquet,
}

/// Each format's name, and the file extensions that stand for it.
const NAMES: [(Format, &str, &[&str]); 11] = [
    (Format::Edges, "edges", &["el", "edges", "edgelist", "txt"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Tsv, "tsv", &["tsv", "tab"]),
    (Format::MatrixMarket, "mtx", &["mtx"]),
    (Format::Metis, "metis", &["graph", "metis", "mgraph"]),
    (Format::Dimacs, "dimacs", &["gr", "col", "clq", "dimacs"]),
    (Format::Konect, "konect", &[]),
    (Format::Ligra, "ligra", &["adj", "ligra"]),
    (Format::Adjacency, "adjacency", &["adjlist"]),
    (Format::Gapbs, "sg", &["sg", "wsg"]),
    (Format::Parquet, "parquet", &["parquet", "pq"]),
];

impl Format {
    /// All formats.
    pub fn all() -> impl Iterator<Item = Format> {
        NAMES.iter().map(|(format, ..)| *format)
    }

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(format, ..)| *format == self).map_or("", |(_, name, _)| name)
    }

    /// The format with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|format| format.name() == name)
    }

    /// The format that a file's extension stands for, looking past `.gz` and `.zst`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = extension(path.as_ref())?;
        NAMES
            .iter()
            .find(|(.., extensions)| extensions.contains(&&*extension))
            .map(|(format, ..)| *format)
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

impl std::str::FromStr for Format {
    type Err = UnknownName;

    fn from_str(word: &str) -> Result<Self, UnknownName> {
        Self::from_name(word).ok_or_else(|| UnknownName::new(word, Self::all().map(Self::name)))
    }
}

/// The extension in lower case, looking past that of a compression.
pub(super) fn extension(path: &Path) -> Option<String> {
    let last = path.extension()?.to_str()?.to_ascii_lowercase();
    if matches!(&*last, "gz" | "zst") { extension(path.file_stem()?.as_ref()) } else { Some(last) }
}
