//! Whether a table has a header, and where its data starts.
//!
//! What stands above the header is skipped as a title, so a row is the header only if nothing
//! above it could be data.

use super::sample::{Row, Sample, TITLE_ROWS, are_numbers, is_number};
use crate::cluster::Error;
use crate::cluster::ambiguity::is_missing_word;
use crate::cluster::error::quoted;
use crate::io::read::columns::names;
use crate::io::read::{Content, Reader};

#[derive(Default)]
pub(super) struct Header {
    /// The header row as it is written, if there is one.
    pub row: Option<Vec<Vec<u8>>>,
    /// Each column's name, from that row or from a comment; empty if nothing names them.
    pub names: Vec<Vec<u8>>,
    /// The sample's rows that are not data.
    pub rows: usize,
    /// Where in the head the header starts, and where the data does.
    pub start: usize,
    pub end: usize,
}

impl Header {
    /// `more_names` are those of the columns that the file has from its folder.
    pub fn detect(sample: &Sample, reader: &Reader, more_names: &[Vec<u8>]) -> Self {
        let width = if sample.dialect.separator.is_some() { sample.usual_width().0 } else { 1 };
        if let Some(index) = find_row(sample, reader, width, more_names) {
            let Row { cells, span } = &sample.rows[index];
            let data = &sample.rows[index + 1..];
            let mut names = cells.clone();
            if has_row_names(cells, data) {
                names.insert(0, Vec::new());
            } else if sample.dialect.separator == Some(b' ')
                && data.first().is_some_and(|row| row.cells.len() < cells.len())
            {
                // A title, or names with spaces in them.
                names.clear();
            }
            return Self {
                row: Some(cells.clone()),
                names,
                rows: index + 1,
                start: span.start,
                end: span.end,
            };
        }
        // SNAP's `# FromNodeId ToNodeId`
        let is_named = |comment: &&Row| {
            comment.cells.len() == width
                && !comment
                    .cells
                    .iter()
                    .any(|cell| matches!(cell[..], [b'#' | b'%', byte, ..] if byte != b' '))
                && (names::has_telling_pair(&comment.cells)
                    || names::look_like_names(&comment.cells))
        };
        let announced = sample.announced_names.as_ref().filter(|names| names.cells.len() == width);
        match announced.or(sample.last_comment.as_ref().filter(is_named)) {
            Some(Row { cells, span }) => {
                Self { names: cells.clone(), start: span.start, end: span.end, ..Self::default() }
            }
            None => Self {
                start: sample.rows.first().map_or(0, |row| row.span.start),
                ..Self::default()
            },
        }
    }

    /// Refuses a header that may be data, and data that may be a title above a header.
    pub fn refuse_doubt(&self, data: &[Row], reader: &Reader) -> Result<(), Error> {
        let is_guess = reader.header.is_none() && !reader.names_columns();
        let is_header = |row: &&Row| {
            names::has_telling_pair(&row.cells) && !names::are_everyday_words(&row.cells)
        };
        if let Some(row) = data
            .iter()
            .take(3)
            .find(is_header)
            .filter(|_| is_guess && self.names.is_empty() && self.row.is_none())
        {
            let cause = format!(
                "a row with {} may be data, or a header below a title",
                quoted(&row.cells[0])
            );
            return Err(Error::input(cause)
                .remedy("pass --no-header, or name two of its cells with --columns"));
        }
        let Some(row) = self.row.as_ref().filter(|row| is_guess && names::are_everyday_words(row))
        else {
            return Ok(());
        };
        let mut below =
            data.iter().filter(|other| other.cells != *row).flat_map(|other| &other.cells);
        match below.find(|cell| names::names_an_end(cell) && row.contains(cell)) {
            Some(word) => Err(Error::input(format!(
                "this may be a header, but {} is also an id below",
                quoted(word)
            ))
            .remedy("pass --header or --no-header")),
            None => Ok(()),
        }
    }
}

/// Whether a row above `rows[index]` could be data, and so is no title.
fn has_data_above(rows: &[Row], index: usize) -> bool {
    let (width, below) = (rows[index].cells.len(), &rows[index + 1..]);
    let numeric: Vec<usize> = (0..width).filter(|&column| are_numbers(below, &[column])).collect();
    let could_be_data = |row: &Row| {
        row.cells.len() == width
            && row.filled() >= width.min(2)
            && numeric.iter().all(|&column| is_number(&row.cells[column]))
    };
    // A title such as `Report, March` stands alone, with a gap below it.
    let is_set_apart = index == 1 && rows[0].span.end < rows[1].span.start;
    let is_title = is_set_apart && !names::are_everyday_words(&rows[index].cells);
    !is_title && rows[..index].iter().any(could_be_data)
}

/// R's `write.table` leaves the column of row names out of the header.
fn has_row_names(header: &[Vec<u8>], data: &[Row]) -> bool {
    let counts_up = data
        .iter()
        .zip(1..)
        .all(|(row, number): (_, u32)| row.cells[0] == number.to_string().as_bytes());
    header.len() > 1
        && !data.is_empty()
        && counts_up
        && data.iter().all(|row| row.cells.len() == header.len() + 1)
}

fn find_row(
    sample: &Sample,
    reader: &Reader,
    width: usize,
    more_names: &[Vec<u8>],
) -> Option<usize> {
    if reader.header == Some(false) {
        return None;
    }
    let rows = &sample.rows;
    // Rows that start with a number are data, so the header is not below the first of them.
    let before_data =
        rows.iter().take(TITLE_ROWS).take_while(|row| !is_number(&row.cells[0])).count();
    let position =
        |test: &dyn Fn(&Row) -> bool| rows.iter().take(before_data.max(1)).position(test);
    let wanted: Vec<&String> =
        reader.named_columns().filter(|column| column.parse::<usize>().is_err()).collect();
    let has_wanted = |row: &Row| {
        wanted
            .iter()
            .any(|name| row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(name.as_bytes())))
    };
    let fits = |row: &Row| row.cells.len().abs_diff(width) <= 1 && row.filled() >= width.min(2);
    let names_ends =
        |row: &Row| fits(row) && names::has_telling_pair(&[&row.cells, more_names].concat());
    let named = position(&has_wanted)
        .or_else(|| position(&names_ends).filter(|&index| !has_data_above(rows, index)));
    if named.is_some() || rows.is_empty() {
        return named;
    }
    // Titles above it are told by their shape.
    let first = position(&|row| {
        fits(row) && (row.cells.len() == width || sample.dialect.separator != Some(b' '))
    })
    .unwrap_or(0);
    let is_lone_list = reader.content == Content::Vertices && rows.len() == 1;
    let is_header = reader.header == Some(true)
        || stands_out(&rows[first], &rows[first + 1..])
        || is_lone_list && names::names_a_vertex(&rows[0].cells[0]);
    is_header.then_some(first)
}

/// Whether `row` differs from the `data` below as a header does.
fn stands_out(row: &Row, data: &[Row]) -> bool {
    let cells = &row.cells;
    if data.is_empty() {
        return false;
    }
    // pandas' unnamed index above its row numbers, even if the other names are numbers.
    if cells.len() > 2 && cells[0].is_empty() && data[0].cells[0] == b"0" {
        return true;
    }
    let below = || data.iter().filter(|other| other.cells != *cells).flat_map(|other| &other.cells);
    if cells
        .iter()
        .any(|cell| is_number(cell) || !cell.is_empty() && below().any(|other| other == cell))
    {
        return false;
    }
    let is_word_above_numbers = |(column, cell): (usize, &Vec<u8>)| {
        !cell.is_empty() && !is_missing_word(cell) && are_numbers(data, &[column])
    };
    let has_shape_of_data = |cell: &Vec<u8>| below().any(|other| shape(other) == shape(cell));
    cells.iter().enumerate().any(is_word_above_numbers)
        || names::look_like_names(cells) && !cells.iter().take(2).any(has_shape_of_data)
}

/// What `node1` shares with `node27`, and `user_a` with `user_b`.
fn shape(cell: &[u8]) -> Vec<u8> {
    let runs = cell.chunk_by(|a, b| {
        a.is_ascii_digit() && b.is_ascii_digit()
            || a.is_ascii_alphabetic() && b.is_ascii_alphabetic()
    });
    let masked = runs.flat_map(|run| match run {
        [b'0'..=b'9', ..] => b"0",
        [letter] if letter.is_ascii_alphabetic() => b"a",
        _ => run,
    });
    masked.copied().collect()
}
