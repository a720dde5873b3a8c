//! Adjacency lists, as NetworkX and LDBC write them: a vertex, then its neighbors.

use crate::cluster::Error;
use crate::cluster::rows::Rows;
use crate::io::read::Input;
use crate::io::read::chunks::{self, Chunk, Parser};
use crate::io::read::stream::LIST_LIMIT;
use crate::io::read::text_table::CellReader;

pub(super) fn read(input: &mut Input) -> Result<(), Error> {
    let separator = input.reader.separator.unwrap_or(b',');
    let body = Body { cells: CellReader::new(input.reader), separator };
    chunks::parse_body(input, &body)?;
    body.cells.report(input);
    Ok(())
}

struct Body<'a> {
    cells: CellReader<'a>,
    /// Separates ids as whitespace does.
    separator: u8,
}

impl Parser for Body<'_> {
    const LIMIT: usize = LIST_LIMIT;

    fn parse(&self, chunk: Chunk, rows: &mut Rows) -> Result<(), Error> {
        let mut number = chunk.first.line - 1;
        chunk.for_each_line(|line| {
            number += 1;
            let words = line.split(|&byte| byte.is_ascii_whitespace() || byte == self.separator);
            let mut words = words
                .filter(|word| !word.is_empty())
                .take_while(|word| !matches!(word[0], b'#' | b'%'));
            let Some(first) = words.next() else { return Ok(()) };
            // Also as `1: 2 3`.
            let vertex = self.cells.key(first.strip_suffix(b":").unwrap_or(first), number, rows)?;
            rows.push(vertex, None);
            words.try_for_each(|word| {
                let neighbor = self.cells.key(word, number, rows)?;
                rows.push(vertex, neighbor);
                Ok(())
            })
        })
    }
}
