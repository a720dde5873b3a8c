//! Whether a line that starts with `#` or `%` is a comment, or a row that happens to start so.
//!
//! A line that could be a row is never dropped by a guess: it is read, or the file is refused.

use super::dialect::{BadQuote, Dialect, first_line};
use super::width::Width;
use crate::io::read::columns::profile::number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    Row,
    Comment,
    /// It could be either.
    Doubtful,
}

/// What the marked lines of one table are.
pub(super) enum MarkedLines {
    AllComments,
    AllRows,
    /// Each is compared with the table's rows.
    ByShape(RowShape),
}

pub(super) struct RowShape {
    pub has_header: bool,
    pub width: Width,
    pub id_columns: Vec<usize>,
    pub ids_are_numbers: bool,
}

impl MarkedLines {
    /// What the line at the start of `bytes` is.
    #[inline]
    pub fn classify(&self, dialect: Dialect, bytes: &[u8]) -> Line {
        match (dialect.after_mark(bytes), self) {
            (None, _) | (_, Self::AllRows) => Line::Row,
            (_, Self::AllComments) => Line::Comment,
            (Some(after_mark), Self::ByShape(shape)) => {
                shape.classify(dialect, first_line(bytes), first_line(after_mark))
            }
        }
    }
}

impl RowShape {
    fn classify(&self, dialect: Dialect, line: &[u8], after_mark: &[u8]) -> Line {
        let mut fields = Vec::new();
        // A quoted field may go on in the next line.
        let goes_on = dialect.split(line, &mut fields) == Err(BadQuote::NeverClosed);
        let filled =
            fields.iter().rposition(|field| !field.raw.is_empty()).map_or(0, |last| last + 1);
        let has_ids = self.id_columns.iter().all(|&column| column < fields.len());
        let fits = goes_on || has_ids && self.width.allows(fields.len(), filled);
        let has_fields = dialect.separator.is_none() || fields.len() + usize::from(goes_on) > 1;
        // Comments have a space after their marks, and rows such as `#rust,#cargo` have none.
        let marks = after_mark.iter().take_while(|byte| matches!(byte, b'#' | b'%')).count();
        let is_spaced = after_mark.get(marks).is_none_or(u8::is_ascii_whitespace);
        let is_plain_row = self.has_header && !is_spaced;
        let starts_with_id = self.id_columns.contains(&0);
        if !has_fields || is_spaced && (dialect.is_whitespace() || dialect.separator.is_none()) {
            return Line::Comment;
        }

        if self.ids_are_numbers {
            let other_ids = self.id_columns.iter().filter(|&&column| column > 0);
            let other_ids: Vec<&[u8]> =
                other_ids.filter_map(|&column| Some(fields.get(column)?.raw)).collect();
            let has_number = other_ids.iter().chain([&after_mark]).any(|id| number(id).is_some());
            return match (fits && has_number, starts_with_id) {
                (false, _) => Line::Comment,
                (true, true) if is_spaced => Line::Comment,
                (true, false) if is_plain_row => Line::Row,
                (true, _) => Line::Doubtful,
            };
        }
        let is_prose = line.windows(2).any(|pair| dialect.separates(pair[0]) && pair[1] == b' ');
        if is_plain_row && (marks == 0 || fits) {
            Line::Row
        } else if fits && (!is_spaced || self.has_header && !is_prose) {
            Line::Doubtful
        } else {
            Line::Comment
        }
    }
}
