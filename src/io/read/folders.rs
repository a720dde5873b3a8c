//! Folders of part files, as Spark, Hive, DuckDB and Arrow write a table.

use std::path::{Path, PathBuf};

use super::columns::names;
use super::{Content, Reader};
use crate::cluster::Error;
use crate::cluster::ids::parse_integer;
use crate::io::format::extension;

/// Folders of this name mean that only a log says which of the files are the table.
const LOGS: [(&str, &str); 3] =
    [("_delta_log", "Delta"), (".hoodie", "Hudi"), ("version-hint.text", "Iceberg")];

/// The files that `path` stands for: itself, all below a folder, or if nothing has that name, all
/// that match it as a pattern such as `day=*/part-*.csv`. They come in the order of their paths.
///
/// Names that start with `.` or `_`, such as `_SUCCESS`, are left out. When such a file is read,
/// its folders of the form `key=value` are columns of it.
///
/// # Errors
/// If a folder cannot be listed, is empty, or has files of different kinds.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// for name in ["part-1.csv", "part-0.csv", "_SUCCESS"] {
///     std::fs::write(folder.path().join(name), "")?;
/// }
/// let parts = ["part-0.csv", "part-1.csv"].map(|name| folder.path().join(name));
/// assert_eq!(pramcc::io::list_files(folder.path())?, parts);
/// # Ok::<(), pramcc::io::Error>(())
/// ```
pub fn list_files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    let path = path.as_ref();
    let pattern = path.to_str().filter(|text| text.contains(['*', '?', '[']) && !path.exists());
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let mut files = Vec::new();
    for found in
        pattern.and_then(|pattern| glob::glob_with(pattern, options).ok()).into_iter().flatten()
    {
        let found = found
            .map_err(|error| Error::from(std::io::Error::from(error)).in_file(path.display()))?;
        if !is_marker(&found.file_name().unwrap_or_default().to_string_lossy()) {
            files.extend(files_of(&found)?);
        }
    }
    // `**` matches a folder and what is in it.
    files.sort();
    files.dedup();
    if files.is_empty() { files_of(path) } else { Ok(files) }
}

/// Whether the name is that of a checksum, a log or a mark of success, and not of data.
fn is_marker(name: &str) -> bool {
    name.starts_with('.') || name.starts_with('_') && !name.contains('=')
}

fn files_of(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    collect_files(path, &mut files)?;
    files.sort();
    let in_folder = |error: Error| error.in_file(path.display());
    let first =
        files.first().ok_or_else(|| in_folder(Error::input("the folder holds no files")))?;
    // `part.0` and `part.1` are of one kind.
    let kind = |file: &Path| extension(file).filter(|suffix| suffix.parse::<u64>().is_err());
    if let Some(other) = files.iter().find(|file| kind(file) != kind(first)) {
        let cause =
            format!("the folder holds files of different kinds, such as {first:?} and {other:?}");
        return Err(in_folder(Error::input(cause).remedy("name the files to read")));
    }
    Ok(files)
}

fn collect_files(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    let in_folder = |error: Error| error.in_file(folder.display());
    for entry in folder.read_dir().map_err(|error| in_folder(error.into()))? {
        let entry = entry.map_err(|error| in_folder(error.into()))?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if let Some((_, system)) = LOGS.iter().find(|(log, _)| *log == name) {
            let cause = format!("this is a {system} table, whose folder also holds deleted rows");
            return Err(in_folder(Error::input(cause).remedy("export it first")));
        }
        if is_marker(&name) {
            continue;
        }
        if path.is_dir() {
            collect_files(&path, files)?;
        } else {
            files.push(path);
        }
    }
    Ok(())
}

/// A column that a file has from its folder, `key=value`. The value of a null is empty.
pub(super) struct PartitionColumn {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

/// The columns of the `key=value` folders just above `path`.
pub(super) fn partition_columns(path: &Path) -> Vec<PartitionColumn> {
    let column = |folder: &Path| {
        let (name, value) = folder.file_name()?.to_str()?.split_once('=')?;
        let value = if value == "__HIVE_DEFAULT_PARTITION__" { "" } else { value };
        Some(PartitionColumn { name: unescape(name), value: unescape(value) })
    };
    let mut columns: Vec<_> = path.ancestors().skip(1).map_while(column).collect();
    columns.reverse();
    columns
}

/// The columns that a file is read with, of those that it has from its folder.
#[derive(Default)]
pub(super) struct Partitions {
    pub columns: Vec<PartitionColumn>,
    /// Whether a guess may take them. Most tables are partitioned by something else than an id.
    pub may_be_ids: bool,
}

impl Partitions {
    /// For the file at `path`, which has so many columns of its own, with these `names` or none.
    pub fn of(path: &Path, reader: &Reader, names: &[Vec<u8>], width: usize) -> Self {
        let mut columns = partition_columns(path);
        columns.retain(|column| !names.contains(&column.name));
        let is_named = |column: &PartitionColumn| {
            let mut named = reader.named_columns().chain(&reader.weight);
            named.any(|name| name.as_bytes().eq_ignore_ascii_case(&column.name))
        };
        let completes_the_ends = |column: &PartitionColumn| match names {
            [] => names::names_an_end(&column.name) && parse_integer(&column.value).is_some(),
            _ => names::is_other_end(&column.name, names),
        };
        let may_be_ids = match reader.content {
            Content::Vertices => false,
            Content::Groups => width == 1,
            Content::Edges => width == 1 || columns.iter().any(completes_the_ends),
        };
        let is_copied = reader.copy_to.is_some() && !names.is_empty();
        let is_needed = may_be_ids || is_copied || columns.iter().any(is_named);
        if is_needed && width > 0 { Self { columns, may_be_ids } } else { Self::default() }
    }

    /// How many columns at the table's end no guess may take.
    pub fn beyond_guessing(&self) -> usize {
        if self.may_be_ids { 0 } else { self.columns.len() }
    }
}

/// `%2F` is `/`.
fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let Some((&byte, after)) = rest.split_first() {
        let digits = after
            .get(..2)
            .filter(|digits| byte == b'%' && digits.iter().all(u8::is_ascii_hexdigit));
        let escaped =
            digits.and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(byte));
        rest = if escaped.is_some() { &after[2..] } else { after };
    }
    bytes
}
