//! Tables in text: SNAP's edge lists, CSV, TSV and their relatives.
//!
//! [`read`] looks at the head of the file, and settles in turn:
//!
//! | file | what |
//! |---|---|
//! | `sample.rs` | the separator and the escapes, which make the [`Dialect`](dialect::Dialect) |
//! | `header.rs` | the header, and where the data starts |
//! | `../columns/` | the columns to read |
//! | `width.rs`, `comments.rs` | what a row must look like, and what a line with `#` is |
//!
//! Then `parser.rs` splits the body by those rules, and `record.rs` and `cells.rs` read the cells.

mod cells;
mod comments;
mod dialect;
mod header;
mod parser;
mod record;
mod sample;
mod width;

pub(super) use cells::CellReader;
use comments::{MarkedLines, RowShape};
use header::Header;
use parser::TableParser;
use sample::Sample;
use width::Width;

use super::columns::{TableHead, names};
use super::folders::{Partitions, partition_columns};
use super::records::RowMaker;
use super::stream::count_lines;
use super::{Input, Layout, Reader, chunks};
use crate::cluster::Error;
use crate::cluster::error::quoted;
use crate::io::Format;
use crate::pram::MinCell;

pub(super) fn read(format: Format, input: &mut Input) -> Result<Layout, Error> {
    let mut layout = Layout::new(Format::Edges);
    let parser = read_head(format, input, &mut layout)?;
    chunks::parse_body(input, &parser)?;
    parser.cells.report(input);
    let line = parser.first_half_row.get();
    if line != u64::MAX {
        layout.warnings.push(format!(
            "line {line} is the first with an empty end; the other is a vertex alone"
        ));
    }
    Ok(layout)
}

/// Consumes all that stands above the data, and returns the parser for the rest.
fn read_head<'a>(
    format: Format,
    input: &mut Input<'a>,
    layout: &mut Layout,
) -> Result<TableParser<'a>, Error> {
    let (reader, graph) = (input.reader, input.graph);
    let implied = match format {
        Format::Csv => Some(b','),
        Format::Tsv => Some(b'\t'),
        _ => None,
    };
    let announced = take_announcement(input)?;
    let (first_line, is_whole) = (input.stream.line, input.stream.head_is_whole()?);
    let head = input.stream.head_lines()?;
    let sample = Sample::detect(head, reader.separator.or(implied).or(announced), reader)
        .map_err(|error| error.at_line(first_line))?;
    let partition_names: Vec<Vec<u8>> =
        partition_columns(input.path).into_iter().map(|column| column.name).collect();
    let header = Header::detect(&sample, reader, &partition_names);
    let at_header = |error: Error| error.at_line(first_line + count_lines(&head[..header.start]));
    let data = &sample.rows[header.rows..];
    header.refuse_doubt(data, reader).map_err(at_header)?;

    let own_width = header.names.len().max(data.first().map_or(0, |row| row.cells.len()));
    let partitions = Partitions::of(input.path, reader, &header.names, own_width);
    let names = all_names(&header.names, own_width, &partitions, reader).map_err(at_header)?;
    let rows = data.iter().map(|row| &row.cells[..]).collect();
    let table = TableHead {
        names: &names,
        rows,
        is_whole: is_whole && sample.covers_head,
        beyond_guessing: partitions.beyond_guessing(),
    };
    // An empty part file lacks the columns that the others have.
    let unnamed = Reader {
        source: Vec::new(),
        target: Vec::new(),
        weight: None,
        bipartite: false,
        ..reader.clone()
    };
    let is_empty = own_width == 0
        && chunks::lines(head).all(|line| line.is_empty() || line.starts_with(b"# "));
    let chooser = if is_empty && is_whole { &unnamed } else { reader };
    let row_maker =
        RowMaker::new(chooser, &table, input.order, graph, layout).map_err(at_header)?;

    let id_columns: Vec<usize> =
        row_maker.columns.ids().filter(|&column| column < own_width.max(2)).collect();
    let ids_are_numbers = sample::are_numbers(data, &id_columns);
    let width = Width::expected(reader, &header, data, ids_are_numbers);
    let has_header = header.row.is_some();
    let marked_lines = match reader.comments {
        Some(false) => MarkedLines::AllRows,
        Some(true) => MarkedLines::AllComments,
        None if ids_are_numbers && !has_header && id_columns.contains(&0) => {
            MarkedLines::AllComments
        }
        None => MarkedLines::ByShape(RowShape { has_header, width, id_columns, ids_are_numbers }),
    };
    layout.separator = sample.dialect.separator;
    layout.header = Some(has_header);
    let may_have_header = matches!(layout.separator, Some(b',' | b';' | b'\t')) && !data.is_empty();
    if may_have_header
        && reader.header.is_none()
        && !has_header
        && header.names.is_empty()
        && !ids_are_numbers
    {
        let warning = "the first row was read as data; if it names the columns, pass --header";
        layout.warnings.push(warning.to_owned());
    }
    input.stream.consume(header.end);
    Ok(TableParser {
        dialect: sample.dialect,
        marked_lines,
        width,
        header_row: header.row,
        partition_values: partitions.columns.into_iter().map(|column| column.value).collect(),
        first_partition: own_width,
        attribute: reader
            .weight
            .as_deref()
            .filter(|name| name.parse::<usize>().is_err())
            .unwrap_or("weight"),
        cells: CellReader::new(reader),
        copy_to: reader
            .copy_to
            .as_ref()
            .filter(|_| row_maker.makes_input_rows())
            .map(|store| (store, names)),
        row_maker,
        graph,
        first_half_row: MinCell::new(u64::MAX),
    })
}

/// The names of the file's own columns, and then of those that it has from its folder.
fn all_names(
    own_names: &[Vec<u8>],
    own_width: usize,
    partitions: &Partitions,
    reader: &Reader,
) -> Result<Vec<Vec<u8>>, Error> {
    let (mut all, partitions) = (own_names.to_vec(), &partitions.columns);
    if partitions.is_empty() {
        return Ok(all);
    }
    if let Some(end) = partitions.iter().find(|column| names::names_an_end(&column.name))
        && own_names.is_empty()
        && own_width > 1
        && !reader.names_columns()
    {
        let cause = format!(
            "the folder's column {} may be an end, and the file has no header",
            quoted(&end.name)
        );
        return Err(Error::input(cause).remedy("name two with --columns"));
    }
    all.extend((all.len()..own_width).map(|column| (column + 1).to_string().into_bytes()));
    all.extend(partitions.iter().map(|column| column.name.clone()));
    Ok(all)
}

/// Consumes a first line that only says what follows: Excel's `sep=;`, or PBBS's `EdgeArray`.
/// Returns the separator that it stands for.
fn take_announcement(input: &mut Input) -> Result<Option<u8>, Error> {
    const LONGEST: usize = 32;
    let start = input.stream.peek(LONGEST)?;
    let line = start.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let separator = match line {
        [b's', b'e', b'p', b'=', separator, b'\n']
        | [b's', b'e', b'p', b'=', separator, b'\r', b'\n'] => *separator,
        _ if line.len() < LONGEST
            && matches!(line.trim_ascii(), b"EdgeArray" | b"WeightedEdgeArray") =>
        {
            b' '
        }
        _ => return Ok(None),
    };
    let len = line.len();
    input.stream.consume(len);
    Ok(Some(separator))
}
