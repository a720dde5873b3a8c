//! The options for reading, and reading with a progress bar.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pramcc::cluster::RowWeights;
use pramcc::io::{Error, Format, IdKind, Incremental, Layout, ReadOptions, Reader, list_files};

use crate::{bad_usage, is_quiet, warn};

/// Shorter reads show no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// Files, folders of part files, or patterns, read as one graph; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Add the vertices listed in FILE, one per line, even if they have no edge
    #[arg(long, value_name = "FILE")]
    vertices: Vec<PathBuf>,
    /// The files' format [default: detected]
    #[arg(long, value_parser = format_parser(|_| true))]
    format: Option<Format>,
    /// The two columns of the ends, by name or by number from 1; with --groups, the vertex and its keys [default: detected]
    #[arg(long, value_name = "A,B", value_parser = column_list)]
    columns: Option<ColumnList>,
    /// The columns of one end, for ids of several parts such as dataset,id
    #[arg(long, value_name = "A,...", value_parser = column_list, requires = "target", conflicts_with = "columns")]
    source: Option<ColumnList>,
    /// The columns of the other end; with --groups, the keys
    #[arg(long, value_name = "B,...", value_parser = column_list, requires = "source")]
    target: Option<ColumnList>,
    /// Each end has ids of its own, so left 1 is not right 1
    #[arg(long)]
    bipartite: bool,
    /// One character, `tab`, or `space` for any whitespace [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<u8>,
    /// The first row names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is data
    #[arg(long)]
    no_header: bool,
    /// Lines that start with # or % are comments
    #[arg(long, conflicts_with = "no_comments")]
    comments: bool,
    /// Lines that start with # or % are data
    #[arg(long)]
    no_comments: bool,
    /// Quotation marks are ordinary characters
    #[arg(long)]
    no_quotes: bool,
    /// As integers, 2, 02 and 2.0 are one id; as text they are three [default: detected]
    #[arg(long, value_name = "KIND")]
    ids: Option<Ids>,
    /// A word, such as NA, that stands for an empty cell; may be repeated
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Ids of 16 bytes, and UUIDs in upper case, are the UUIDs that they stand for
    #[arg(long)]
    uuids: bool,
}

#[derive(clap::Args)]
pub struct WeightColumn {
    /// The column of the weights, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// The column of the distances: weights of which less is closer
    #[arg(long, value_name = "COLUMN", conflicts_with = "weight")]
    distance: Option<String>,
}

impl WeightColumn {
    pub fn column(&self) -> Option<String> {
        self.weight.clone().or(self.distance.clone())
    }

    /// What the weights are, given what they are `otherwise`, when no column is named.
    pub fn kind(&self, otherwise: RowWeights) -> RowWeights {
        match (&self.weight, &self.distance) {
            (Some(_), _) => RowWeights::Similarities,
            (_, Some(_)) => RowWeights::Distances,
            _ => otherwise,
        }
    }

    pub fn is_distance(&self) -> bool {
        self.distance.is_some()
    }
}

#[derive(Clone)]
struct ColumnList(Vec<String>);

#[derive(Clone, Copy, clap::ValueEnum)]
enum Ids {
    Integer,
    Text,
}

/// Takes the names of the formats that pass `allow`.
pub fn format_parser(allow: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    let names = Format::all().filter(|&format| allow(format)).map(Format::name);
    PossibleValuesParser::new(names)
        .try_map(|name| Format::from_name(&name).ok_or("no such format"))
}

fn column_list(text: &str) -> Result<ColumnList, &'static str> {
    let names: Vec<String> = text.split(',').map(|name| name.trim().to_owned()).collect();
    if (0..names.len())
        .any(|index| names[index].is_empty() || names[..index].contains(&names[index]))
    {
        return Err("expected different columns, such as 1,2 or source,target");
    }
    Ok(ColumnList(names))
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(byte),
        _ => Err("expected one ASCII character, tab or space"),
    }
}

/// `Some(true)` for `--x`, `Some(false)` for `--no-x`.
fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Input {
    pub fn options(&self, has_groups: bool) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.separator = self.separator;
        options.header = switch(self.header, self.no_header);
        options.comments = switch(self.comments, self.no_comments);
        options.quotes = Some(!self.no_quotes);
        options.ids = self.ids.map(|ids| match ids {
            Ids::Integer => IdKind::Integer,
            Ids::Text => IdKind::Text,
        });
        options.missing = self.missing.clone();
        options.uuids = self.uuids;
        options.bipartite = self.bipartite;
        options.id_columns = match (&self.columns, &self.source, &self.target) {
            (Some(ColumnList(names)), ..) if names.len() == 2 || names.len() > 2 && has_groups => {
                Some((names[..1].to_vec(), names[1..].to_vec()))
            }
            (Some(_), ..) => {
                bad_usage("--columns takes two columns, or with --groups, a vertex and its keys")
            }
            (None, Some(source), Some(target)) => Some((source.0.clone(), target.0.clone())),
            _ => None,
        };
        options
    }

    /// Reads all files into `graph`, and returns each one's name and layout.
    pub fn read(
        &self,
        reader: Reader,
        graph: &Incremental,
    ) -> Result<Vec<(String, Layout)>, Error> {
        let (edge_files, vertex_files) = (expand(&self.files)?, expand(&self.vertices)?);
        let paths = || edge_files.iter().chain(&vertex_files);
        if paths().filter(|path| is_stdin(path)).count() > 1 {
            bad_usage("standard input can be read only once");
        }
        let size = |path: &PathBuf| {
            path.metadata()
                .ok()
                .filter(|found| found.is_file() && !is_stdin(path))
                .map(|found| found.len())
        };
        let (reader, bar) = with_progress_bar(reader, paths().map(size).sum());
        let mut files = read_files(&reader, &edge_files, graph)?;
        files.extend(read_files(&reader.vertices(), &vertex_files, graph)?);
        bar.finish_and_clear();
        for (name, layout) in &files {
            for warning in &layout.warnings {
                warn(format!("{name}: {warning}"));
            }
        }
        Ok(files)
    }
}

/// The files that the paths stand for.
fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    Ok(paths.iter().map(list_files).collect::<Result<Vec<_>, _>>()?.concat())
}

fn read_files(
    reader: &Reader,
    paths: &[PathBuf],
    graph: &Incremental,
) -> Result<Vec<(String, Layout)>, Error> {
    let mut files = Vec::new();
    for run in paths.chunk_by(|a, b| !is_stdin(a) && !is_stdin(b)) {
        if is_stdin(&run[0]) {
            let name = "standard input";
            files.push((name.to_owned(), reader.read_from(name, std::io::stdin(), graph)?));
        } else {
            let names = run.iter().map(|path| path.display().to_string());
            files.extend(names.zip(reader.read_all(run, graph)?));
        }
    }
    Ok(files)
}

/// The bar draws on a terminal only, and goes when its last holder does.
fn with_progress_bar(reader: Reader, total: Option<u64>) -> (Reader, ProgressBar) {
    let template = if total.is_some() {
        "reading {wide_bar} {bytes}/{total_bytes}, {eta} left"
    } else {
        "reading {bytes}"
    };
    let bar = ProgressBar::hidden()
        .with_style(ProgressStyle::with_template(template).expect("a valid template"))
        .with_finish(ProgressFinish::AndClear);
    if let Some(total) = total {
        bar.set_length(total);
    }
    let (shared, reveal) = (bar.clone(), std::sync::Once::new());
    let reader = reader.on_progress(move |bytes| {
        if shared.elapsed() > PATIENCE && !is_quiet() {
            reveal.call_once(|| shared.set_draw_target(indicatif::ProgressDrawTarget::stderr()));
        }
        shared.inc(bytes);
        ControlFlow::Continue(())
    });
    (reader, bar)
}
