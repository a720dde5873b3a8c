//! The options for reading, and reading with a progress bar.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pramcc::io::{Error, Format, IdKind, Incremental, Layout, ReadOptions, Reader};

use crate::{bad_usage, tell};

/// Shorter reads show no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// Graph files, read as one graph; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Add the vertices listed in FILE, one per line, even if they have no edge
    #[arg(long, value_name = "FILE")]
    vertices: Vec<PathBuf>,
    /// The files' format [default: detected]
    #[arg(long, value_parser = format_parser(|_| true))]
    format: Option<Format>,
    /// The two columns of the ends, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "A,B", value_parser = two_columns)]
    columns: Option<(String, String)>,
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
}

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

fn two_columns(text: &str) -> Result<(String, String), &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] if ![first, second].contains(&"") && first != second => {
            Ok((first.into(), second.into()))
        }
        _ => Err("expected two different columns, such as 1,2 or source,target"),
    }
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
    pub fn options(&self) -> ReadOptions {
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
        options.columns = self.columns.clone();
        options
    }

    /// Reads all files into `graph`, and returns each one's name and layout.
    pub fn read(
        &self,
        reader: Reader,
        graph: &Incremental,
    ) -> Result<Vec<(String, Layout)>, Error> {
        let paths = || self.files.iter().chain(&self.vertices);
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
        let mut files = read_files(&reader, &self.files, graph)?;
        files.extend(read_files(&reader.vertices(), &self.vertices, graph)?);
        bar.finish_and_clear();
        for (name, layout) in &files {
            for warning in &layout.warnings {
                tell("warning", format!("{name}: {warning}"));
            }
        }
        Ok(files)
    }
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
        if shared.elapsed() > PATIENCE {
            reveal.call_once(|| shared.set_draw_target(indicatif::ProgressDrawTarget::stderr()));
        }
        shared.inc(bytes);
        ControlFlow::Continue(())
    });
    (reader, bar)
}
