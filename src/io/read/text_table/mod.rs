//! Edge lists: SNAP, CSV, TSV and their relatives.

mod cells;
pub(super) mod columns;
mod dialect;
mod header;
mod names;
mod parser;
mod sample;

pub(super) use cells::CellReader;
use columns::Columns;
use dialect::{Dialect, Marked};
use header::Header;
use parser::{TableParser, Width};
use sample::Sample;

use super::{Content, Input, Layout, chunks};
use crate::cluster::Error;
use crate::io::Format;
use crate::pram::MinCell;

pub(super) fn read(format: Format, input: &mut Input) -> Result<Layout, Error> {
    let reader = input.reader;
    let implied = match format {
        Format::Csv => Some(b','),
        Format::Tsv => Some(b'\t'),
        _ => None,
    };
    let announced = take_separator_line(input)?;
    let first_line = input.stream.line;
    let head = input.stream.head_lines()?;
    let sample = Sample::detect(head, reader.separator.or(implied).or(announced), reader);
    let header = Header::detect(&sample, reader);
    let at_header = |error: Error| {
        error.at_line(first_line + super::stream::count_lines(&head[..header.start]))
    };
    let weighted = input.graph.needs_weights() && reader.content == Content::Edges;
    let has_rows = !header.names.is_empty() || !sample.rows.is_empty();
    let columns = if has_rows {
        Columns::choose(reader, &header.names, weighted).map_err(at_header)?
    } else {
        Columns::first(reader, weighted)
    };

    let data = &sample.rows[header.rows..];
    let ids_are_numbers = sample::are_numbers(data, &columns.ids);
    let marked = match reader.comments {
        Some(false) => Marked::Data,
        Some(true) => Marked::Comment,
        None if ids_are_numbers => Marked::Comment,
        None if header.row.is_some() => Marked::DataIfGlued,
        None => Marked::Doubtful,
    };
    let mut layout = Layout {
        separator: sample.dialect.separator,
        header: Some(header.row.is_some()),
        columns: columns.names(&header.names),
        ..Layout::new(Format::Edges)
    };
    if header.row.is_none()
        && reader.header.is_none()
        && !ids_are_numbers
        && matches!(layout.separator, Some(b',' | b';' | b'\t'))
        && header.names.is_empty()
        && !data.is_empty()
    {
        layout.warnings.push(
            "the first row was read as data; if it names the columns, pass --header".to_owned(),
        );
    }
    let parser = TableParser {
        dialect: Dialect { marked, ..sample.dialect },
        width: Width::expected(reader, &header, data, ids_are_numbers),
        header_row: header.row,
        content: reader.content,
        cells: CellReader::new(reader),
        first_half_row: MinCell::new(u64::MAX),
        columns,
    };
    input.stream.consume(header.end);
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

/// Excel's `sep=;` above the table.
fn take_separator_line(input: &mut Input) -> Result<Option<u8>, Error> {
    let (separator, len) = match *input.stream.peek(7)? {
        [b's', b'e', b'p', b'=', separator, b'\n', ..] => (separator, 6),
        [b's', b'e', b'p', b'=', separator, b'\r', b'\n'] => (separator, 7),
        _ => return Ok(None),
    };
    input.stream.consume(len);
    Ok(Some(separator))
}
