//! A table's first rows, and the separator that explains them best.

use std::collections::BTreeMap;

use super::dialect::{Dialect, Marked, skip_line};
use super::names;
use crate::cluster::ambiguity::is_missing_word;
use crate::io::read::{Content, Reader};

const MOST_ROWS: usize = 200;

/// A header is looked for in this many rows.
pub(super) const TITLE_ROWS: usize = 10;

/// The rarer a character is inside ids, the earlier it comes, to win ties.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

pub(super) struct Sample {
    pub dialect: Dialect,
    /// Without blank rows and comments.
    pub rows: Vec<Row>,
    /// The last comment above the rows, split like one.
    pub last_comment: Option<Row>,
}

pub(super) struct Row {
    pub cells: Vec<Vec<u8>>,
    /// Where it is in the head.
    pub span: std::ops::Range<usize>,
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Also with a decimal comma.
pub(super) fn is_number(cell: &[u8]) -> bool {
    let text = String::from_utf8_lossy(cell).replacen(',', ".", 1);
    text.bytes().any(|byte| byte.is_ascii_digit())
        && text.ends_with(|last: char| last.is_ascii_digit())
        && text.parse::<f64>().is_ok()
}

/// Whether nine in ten of the cells that hold a value in these columns are numbers, and some are.
pub(super) fn are_numbers(rows: &[Row], columns: &[usize]) -> bool {
    let cells =
        rows.iter().flat_map(|row| columns.iter().filter_map(|&column| row.cells.get(column)));
    let values: Vec<_> = cells.filter(|cell| !cell.is_empty() && !is_missing_word(cell)).collect();
    !values.is_empty()
        && 10 * values.iter().filter(|cell| is_number(cell)).count() >= 9 * values.len()
}

impl Sample {
    /// Splits with `separator`, or else with the best of [`SEPARATORS`].
    pub fn detect(head: &[u8], separator: Option<u8>, reader: &Reader) -> Self {
        let marked = if reader.comments == Some(false) { Marked::Data } else { Marked::Comment };
        let split = |separator| {
            Self::split(head, Dialect { separator, quotes: !reader.ignore_quotes, marked })
        };
        if separator.is_some() {
            return split(separator);
        }
        let candidates = SEPARATORS.into_iter().rev().map(|separator| split(Some(separator)));
        let best = candidates.max_by_key(Self::score).filter(|best| best.usual_width().1 > 0);
        match reader.content {
            // A list of names with spaces or the odd comma is one column.
            Content::Vertices => {
                best.filter(Self::is_clearly_a_table).unwrap_or_else(|| split(None))
            }
            _ => {
                best.unwrap_or_else(|| split(Some(if head.contains(&b',') { b',' } else { b' ' })))
            }
        }
    }

    fn split(head: &[u8], dialect: Dialect) -> Self {
        let mut sample = Self { dialect, rows: Vec::new(), last_comment: None };
        let (mut rest, mut fields) = (head, Vec::new());
        while !rest.is_empty() && sample.rows.len() < MOST_ROWS {
            let (start, is_comment) = (head.len() - rest.len(), dialect.is_comment(rest));
            if let Some(comment) = dialect.after_mark(rest).filter(|_| is_comment) {
                rest = skip_line(comment);
                let _ = dialect.split(&comment[..comment.len() - rest.len()], &mut fields);
            } else {
                // A stray quote ends a wrong candidate's sample early, which counts against it.
                let Ok(next) = dialect.split(rest, &mut fields) else { break };
                rest = next;
            }
            let row = Row {
                cells: fields.iter().map(|field| field.text().into_owned()).collect(),
                span: start..head.len() - rest.len(),
            };
            if !is_comment && row.filled() > 0 {
                sample.rows.push(row);
            } else if is_comment && sample.rows.is_empty() {
                sample.last_comment = Some(row);
            }
        }
        sample
    }

    /// The commonest number of cells, two or more, and how many rows have it. Later rows win ties.
    pub fn usual_width(&self) -> (usize, usize) {
        let mut counts = BTreeMap::new();
        for (index, row) in self.rows.iter().enumerate().filter(|(_, row)| row.cells.len() > 1) {
            let (count, last) = counts.entry(row.cells.len()).or_insert((0, 0));
            (*count, *last) = (*count + 1, index);
        }
        counts
            .into_iter()
            .max_by_key(|&(_, votes)| votes)
            .map_or((1, 0), |(width, (count, _))| (width, count))
    }

    /// A header that names both ends; then most rows starting with two numbers; then an even width.
    fn score(&self) -> (bool, bool, usize) {
        let is_plain =
            |cell: &Vec<u8>| !cell.iter().any(|byte| *byte != b' ' && SEPARATORS.contains(byte));
        let names_ends =
            |row: &Row| row.cells.iter().all(is_plain) && names::has_telling_pair(&row.cells);
        let starts_with_numbers = |row: &&Row| {
            row.cells.len() > 1
                && row.cells[..2].iter().all(|cell| is_plain(cell) && is_number(cell))
        };
        let width = self.usual_width();
        (
            self.rows
                .iter()
                .take(TITLE_ROWS)
                .any(|row| row.cells.len() == width.0 && names_ends(row)),
            2 * self.rows.iter().filter(starts_with_numbers).count() > self.rows.len(),
            width.1,
        )
    }

    fn is_clearly_a_table(&self) -> bool {
        let is_even = self.usual_width().1 == self.rows.len();
        let has_id_column = self.rows[0].cells.iter().any(|cell| names::names_a_vertex(cell));
        let by_whitespace = self.dialect.separator == Some(b' ');
        are_numbers(&self.rows[1.min(self.rows.len() - 1)..], &[0])
            || is_even
                && (!by_whitespace
                    || has_id_column && self.rows[0].cells[0].eq_ignore_ascii_case(b"id"))
    }
}
