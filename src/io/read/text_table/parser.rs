//! A table's body.

use super::cells::CellReader;
use super::columns::Columns;
use super::dialect::{Dialect, Field, Marked, skip_line};
use super::header::Header;
use super::sample::Row;
use crate::cluster::error::quoted;
use crate::cluster::ids::parse_integer;
use crate::cluster::rows::Rows;
use crate::cluster::{Error, Id};
use crate::io::read::chunks::{Chunk, Parser};
use crate::io::read::stream::count_lines;
use crate::io::read::words::{leading_digits, parse_real};
use crate::io::read::{Content, Reader};
use crate::pram::MinCell;

pub(super) struct TableParser<'a> {
    pub dialect: Dialect,
    pub columns: Columns,
    pub width: Width,
    /// It comes again where files were joined.
    pub header_row: Option<Vec<Vec<u8>>>,
    pub content: Content,
    pub cells: CellReader<'a>,
    /// The first line with one end only, or `u64::MAX`.
    pub first_half_row: MinCell<u64>,
}

/// How many fields a row may have. Another number means a separator inside an id, a cut line or
/// adjacency lists, each of which would be misread.
#[derive(Clone, Copy)]
pub(super) enum Width {
    Exactly(usize),
    /// Spreadsheets drop empty cells at the end.
    AtMost(usize),
    Any,
}

impl Width {
    pub fn expected(reader: &Reader, header: &Header, data: &[Row], ids_are_numbers: bool) -> Self {
        let is_attribute = |cell: &Vec<u8>| !cell.is_empty() && parse_integer(cell).is_none();
        let has_attributes =
            ids_are_numbers && data.iter().any(|row| row.cells.iter().skip(2).any(is_attribute));
        match data.first() {
            _ if reader.columns.iter().any(|column| column.parse::<usize>().is_ok()) => Self::Any,
            _ if header.row.is_some() && !header.names.is_empty() => {
                Self::AtMost(header.names.len())
            }
            _ if !reader.columns.is_empty() || has_attributes => Self::Any,
            Some(first) => Self::Exactly(first.cells.len()),
            None => Self::Any,
        }
    }

    /// `filled` leaves out the empty fields at the end.
    #[inline]
    fn allows(self, fields: usize, filled: usize) -> bool {
        match self {
            Self::Exactly(width) => (filled..=fields).contains(&width),
            Self::AtMost(width) => filled <= width,
            Self::Any => true,
        }
    }
}

impl Parser for TableParser<'_> {
    fn cut(&self, bytes: &[u8]) -> usize {
        self.dialect.whole_records(bytes)
    }

    fn parse(&self, chunk: Chunk, rows: &mut Rows) -> Result<(), Error> {
        let is_plain = self.content == Content::Edges
            && self.columns.ids == [0, 1]
            && self.columns.weight.is_none()
            && self.cells.takes_digits_as_they_are();
        let [has_quotes, has_nul] =
            [b'"', 0].map(|byte| memchr::memchr(byte, chunk.bytes).is_some());
        rows.typed_as_text = self.cells.is_text();
        let (mut rest, mut line, mut fields) = (chunk.bytes, chunk.first.line, Vec::new());
        while !rest.is_empty() {
            if is_plain && rest[0].is_ascii_digit() {
                while let Some((v, u, len)) = self.two_integers(rest) {
                    rows.push_small_edge(v, u);
                    (rest, line) = (&rest[len..], line + 1);
                }
            }
            let next = self
                .parse_record(rest, line, &mut fields, rows)
                .map_err(|error| error.at_line(line))?;
            let record = &rest[..rest.len() - next.len()];
            if has_nul && record.contains(&0) {
                return Err(Error::input("there is a NUL byte: the file is damaged").at_line(line));
            }
            (rest, line) = (next, line + if has_quotes { count_lines(record) } else { 1 });
        }
        Ok(())
    }
}

impl TableParser<'_> {
    /// The common line, two plain integers and perhaps more numbers: both, and the line's length.
    /// Anything else is left to [`Self::parse_record`].
    #[inline(always)]
    fn two_integers(&self, bytes: &[u8]) -> Option<(u32, u32, usize)> {
        let window: &[u8; 32] = bytes.first_chunk()?;
        let (v, end) = plain_integer(window, 0)?;
        if !self.dialect.separates(window[end]) {
            return None;
        }
        let (u, end) = plain_integer(window, end + 1)?;
        let (fields, end) = match (window[end], window[end + 1]) {
            (b'\n', _) => (2, end),
            (b'\r', b'\n') => (2, end + 1),
            _ => self.count_numbers(bytes, end)?,
        };
        self.width.allows(fields, fields).then_some((v, u, end + 1))
    }

    /// From the separator after the second field: the line's fields, and where its `\n` is.
    #[inline]
    fn count_numbers(&self, bytes: &[u8], mut at: usize) -> Option<(usize, usize)> {
        let mut fields = 2;
        while self.dialect.separates(*bytes.get(at)?) {
            let is_numeric = |byte: &&u8| {
                matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E')
                    && !self.dialect.separates(**byte)
            };
            let len = bytes[at + 1..].iter().take_while(is_numeric).count();
            (fields, at) = (fields + 1, at + 1 + std::num::NonZero::new(len)?.get());
        }
        at += usize::from(bytes[at] == b'\r');
        (*bytes.get(at)? == b'\n').then_some((fields, at))
    }

    /// Adds the record at the start of `bytes`, and returns what follows it.
    #[inline]
    fn parse_record<'b>(
        &self,
        bytes: &'b [u8],
        line: u64,
        fields: &mut Vec<Field<'b>>,
        rows: &mut Rows,
    ) -> Result<&'b [u8], Error> {
        if self.dialect.is_comment(bytes) {
            return Ok(skip_line(bytes));
        }
        let rest = self.dialect.split(bytes, fields)?;
        let filled =
            fields.iter().rposition(|field| !field.raw.is_empty()).map_or(0, |last| last + 1);
        let is_header = |header: &Vec<Vec<u8>>| {
            header.len() == fields.len()
                && header.iter().zip(&*fields).all(|(name, field)| name == field.raw)
        };
        if filled == 0
            || self.header_row.as_ref().is_some_and(is_header) && !self.is_escaped_header(bytes)
        {
            return Ok(rest);
        }
        let is_allowed = self.width.allows(fields.len(), filled);
        if self.dialect.marked == Marked::Doubtful && self.dialect.after_mark(bytes).is_some() {
            let doubt = Error::input(format!(
                "this line may be a comment, or an edge of the id {}",
                quoted(fields[0].raw)
            ));
            return if is_allowed {
                Err(doubt.remedy("pass --comments or --no-comments"))
            } else {
                Ok(rest)
            };
        }
        if !is_allowed {
            return Err(self.wrong_width(fields.len()));
        }
        self.add_row(fields, line, rows).map(|()| rest)
    }

    /// Writers quote the second id of a row that would equal the header, and leave the first bare.
    fn is_escaped_header(&self, bytes: &[u8]) -> bool {
        !bytes.starts_with(b"\"")
            && bytes[..bytes.len() - skip_line(bytes).len()].trim_ascii_end().ends_with(b"\"")
    }

    #[inline]
    fn add_row(&self, fields: &[Field], line: u64, rows: &mut Rows) -> Result<(), Error> {
        let cell = |column: usize| {
            fields
                .get(column)
                .map(|field| field.text())
                .ok_or_else(|| self.too_few(column, fields.len()))
        };
        let first = self.cells.key(&cell(self.columns.ids[0])?, line, rows)?;
        match self.content {
            Content::Vertices => _ = rows.push(first, None),
            Content::Groups => {
                let group = cell(self.columns.ids[1])?;
                let group = (!self.cells.is_missing(&group)).then_some(&*group);
                group.map_or(Ok(()), |group| self.cells.check_group(group))?;
                first.into_iter().for_each(|vertex| rows.push_member(vertex, group.map(Id::Text)));
            }
            Content::Edges => {
                let second = self.cells.key(&cell(self.columns.ids[1])?, line, rows)?;
                if first.is_some() != second.is_some() {
                    self.first_half_row.write(line);
                }
                if rows.push(first, second)
                    && let Some(column) = self.columns.weight
                {
                    let is_edge = first.is_some() && second.is_some();
                    rows.weights.push(if is_edge {
                        self.weight(fields.get(column).map_or(&[], |field| field.raw))?
                    } else {
                        0.0
                    });
                }
            }
        }
        Ok(())
    }

    fn weight(&self, text: &[u8]) -> Result<f64, Error> {
        // Where spreadsheets separate by semicolons, the comma is the decimal mark.
        let with_decimal_comma =
            || parse_real(String::from_utf8_lossy(text).replacen(',', ".", 1).as_bytes());
        let weight = parse_real(text)
            .or_else(|| with_decimal_comma().filter(|_| self.dialect.separator == Some(b';')));
        weight.filter(|_| !self.cells.is_missing(text)).ok_or_else(|| match text {
            [] => Error::input("the weight is missing"),
            _ => Error::input(format!("the weight must be a number, but is {}", quoted(text))),
        })
    }

    #[cold]
    fn too_few(&self, column: usize, fields: usize) -> Error {
        let cause = format!("column {} is needed, but this line has {fields}", column + 1);
        Error::input(cause).remedy("if the separator is unusual, pass --separator; if lines are adjacency lists, --format adjacency")
    }

    #[cold]
    fn wrong_width(&self, fields: usize) -> Error {
        match self.width {
            Width::AtMost(width) => Error::input(format!("this line has {fields} fields, but the header has {width}"))
                .remedy("quote ids that contain the separator, or pass --separator, or --columns by number"),
            Width::Exactly(width) => Error::input(format!("this line has {fields} fields, but the first row has {width}")).remedy(
                "pass --columns 1,2 to ignore the others, --header if the first row is no edge, or --format adjacency or metis",
            ),
            Width::Any => self.too_few(1, fields),
        }
    }
}

/// The `u32` at `window[start..]` in its usual spelling, and where it ends. `start` is at most 11.
#[inline(always)]
fn plain_integer(window: &[u8; 32], start: usize) -> Option<(u32, usize)> {
    let (mut value, len) = leading_digits(window.get(start..)?.first_chunk()?)?;
    if (window[start] == b'0') & (len > 1) {
        return None;
    }
    let mut end = start + len;
    while let digit @ b'0'..=b'9' = window[end] {
        value = value.checked_mul(10)?.checked_add(u32::from(digit - b'0'))?;
        end += 1;
    }
    Some((value, end))
}
