//! A table's first rows, and the separator that explains them best.

use std::collections::BTreeMap;

use super::dialect::{Dialect, Escape, first_line, skip_line};
use crate::cluster::Error;
use crate::cluster::ambiguity::is_missing_word;
use crate::io::read::columns::{SAMPLE_ROWS, names, profile};
use crate::io::read::{Content, Reader};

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
    /// The names in a comment such as BLAST's `# Fields: query id, subject id` above the rows.
    pub announced_names: Option<Row>,
    /// Whether the rows reach the end of the head.
    pub covers_head: bool,
}

/// How well a separator explains the rows. Earlier fields count more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    names_both_ends: bool,
    /// Most rows start with two numbers, or are two cells and a dictionary.
    has_mostly_edges: bool,
    /// How many rows have the commonest width.
    even_rows: usize,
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

pub(super) fn is_number(cell: &[u8]) -> bool {
    profile::number(cell).is_some()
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
    pub fn detect(head: &[u8], separator: Option<u8>, reader: &Reader) -> Result<Self, Error> {
        let split = |separator| Self::with_best_escape(head, separator, reader);
        if separator.is_some() {
            return Ok(split(separator));
        }
        let candidates = SEPARATORS.into_iter().rev().map(|separator| split(Some(separator)));
        let best = candidates.max_by_key(Self::score).filter(|best| best.usual_width().1 > 0);
        match (reader.content, best) {
            // A list of names with spaces or the odd comma is one column.
            (Content::Vertices, best) => {
                Ok(best.filter(Self::is_clearly_a_table).unwrap_or_else(|| split(None)))
            }
            (_, None) => Ok(split(Some(if head.contains(&b',') { b',' } else { b' ' }))),
            (_, Some(best)) => {
                if best.dialect.separator != Some(b' ')
                    && split(Some(b' ')).has_ids_that_hold(&best)
                {
                    let separator = char::from(best.dialect.separator.unwrap_or_default());
                    let cause = format!("{separator:?} may separate the ids, or be a part of each");
                    let remedy = format!("pass --separator space or --separator {separator}");
                    return Err(Error::input(cause).remedy(remedy));
                }
                Ok(best)
            }
        }
    }

    /// Whether all rows start with two cells of one make, such as `Doe,J Roe,A`, that have the
    /// separator of `rival` inside, so that this cuts them unevenly: `Doe`, `J Roe`, `A`.
    fn has_ids_that_hold(&self, rival: &Self) -> bool {
        let Some(separator) = rival.dialect.separator else { return false };
        let make = |cell: &Vec<u8>| -> Vec<Option<bool>> {
            let pieces = cell.split(|&byte| byte == separator);
            pieces.map(|piece| (!piece.is_empty()).then(|| is_number(piece))).collect()
        };
        let holds = |row: &Row| match &row.cells[..] {
            [first, second, ..] => {
                let pieces = make(first);
                pieces.len() > 1 && !pieces.contains(&None) && pieces == make(second)
            }
            _ => false,
        };
        // The first row may be a header.
        self.rows.len() > 1 && self.rows[1..].iter().all(holds) && !rival.score().names_both_ends
    }

    /// Doubled quotes, unless backslashes explain more rows.
    fn with_best_escape(head: &[u8], separator: Option<u8>, reader: &Reader) -> Self {
        let dialect = Dialect { separator, quotes: !reader.ignore_quotes, escape: Escape::Doubled };
        let doubled = Self::split(head, dialect, reader);
        if memchr::memmem::find(head, b"\\\"").is_none() {
            return doubled;
        }
        let backslash = Self::split(head, Dialect { escape: Escape::Backslash, ..dialect }, reader);
        if backslash.usual_width().1 > doubled.usual_width().1 { backslash } else { doubled }
    }

    fn split(head: &[u8], dialect: Dialect, reader: &Reader) -> Self {
        let mut sample = Self {
            dialect,
            rows: Vec::new(),
            last_comment: None,
            announced_names: None,
            covers_head: false,
        };
        let (mut rest, mut fields) = (head, Vec::new());
        while !rest.is_empty() && sample.rows.len() < SAMPLE_ROWS {
            let start = head.len() - rest.len();
            let comment = dialect.after_mark(rest).filter(|_| reader.comments != Some(false));
            if let Some(comment) = comment {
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
            match comment {
                None if row.filled() > 0 => sample.rows.push(row),
                Some(comment) if sample.rows.is_empty() => {
                    if let Some(cells) = announced_names(first_line(comment)) {
                        sample.announced_names = Some(Row { cells, span: row.span.clone() });
                    }
                    sample.last_comment = Some(row);
                }
                _ => {}
            }
        }
        sample.covers_head = rest.is_empty();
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

    fn score(&self) -> Score {
        let has_attributes =
            |row: &&Row| matches!(&row.cells[..], [_, _, last] if last.starts_with(b"{'"));
        let is_plain =
            |cell: &Vec<u8>| !cell.iter().any(|byte| *byte != b' ' && SEPARATORS.contains(byte));
        let names_ends =
            |row: &Row| row.cells.iter().all(is_plain) && names::has_telling_pair(&row.cells);
        let starts_with_numbers = |row: &&Row| {
            row.cells.len() > 1
                && row.cells[..2].iter().all(|cell| is_plain(cell) && is_number(cell))
        };
        let width = self.usual_width();
        let mut titles = self.rows.iter().take(TITLE_ROWS);
        let edges = self.rows.iter().filter(|row| starts_with_numbers(row) || has_attributes(row));
        Score {
            names_both_ends: titles.any(|row| row.cells.len() == width.0 && names_ends(row)),
            has_mostly_edges: 2 * edges.count() > self.rows.len(),
            even_rows: width.1,
        }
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

/// The names after `Fields:`, as BLAST, web servers and Zeek write them.
fn announced_names(comment: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (word, list) = comment.trim_ascii_start().split_at_checked("fields:".len())?;
    if !word.eq_ignore_ascii_case(b"fields:") && !word.eq_ignore_ascii_case(b"fields\t") {
        return None;
    }
    let separator = [b'\t', b','].into_iter().find(|separator| list.contains(separator));
    let names = list.split(|&byte| byte == separator.unwrap_or(b' ')).map(<[u8]>::trim_ascii);
    Some(names.filter(|name| !name.is_empty()).map(<[u8]>::to_vec).collect())
}
