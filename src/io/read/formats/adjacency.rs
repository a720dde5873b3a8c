//! Adjacency lists, as NetworkX and LDBC write them: a vertex, then its neighbors.

use crate::cluster::Error;
use crate::cluster::error::quoted;
use crate::cluster::rows::Rows;
use crate::io::read::Input;
use crate::io::read::chunks::{self, Chunk, Parser};
use crate::io::read::columns::shapes::opens_bracket;
use crate::io::read::stream::LIST_LIMIT;
use crate::io::read::text_table::CellReader;
use crate::io::read::words::parse_real;

pub(super) fn read(input: &mut Input) -> Result<(), Error> {
    let head = input.stream.head()?;
    let has_comments = input.reader.comments != Some(false);
    let is_list = |line: &&[u8]| !(line.is_empty() || has_comments && is_comment(line));
    let lines: Vec<&[u8]> = chunks::lines(head).filter(is_list).collect();
    let separators = choose_separators(&lines, input.reader.separator, has_comments)?;
    let has_colons =
        lines.iter().all(|line| separators.split(line).next().is_some_and(|id| id.ends_with(b":")));
    for line in &lines {
        refuse_misfits(&separators.split(line).collect::<Vec<_>>())?;
    }
    let body = Body { cells: CellReader::new(input.reader), separators, has_colons };
    chunks::parse_body(input, &body)?;
    body.cells.report(input);
    Ok(())
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'#' | b'%', ..])
}

#[derive(Clone, Copy)]
struct Separators {
    whitespace: bool,
    other: Option<u8>,
    has_comments: bool,
}

impl Separators {
    /// The ids of a line, up to any comment.
    fn split(self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        let separates = move |&byte: &u8| {
            self.whitespace && byte.is_ascii_whitespace() || Some(byte) == self.other
        };
        let words = line.split(separates).map(<[u8]>::trim_ascii).filter(|word| !word.is_empty());
        words.take_while(move |word| word[0] != b'#' || !self.has_comments)
    }
}

/// Whitespace and commas both separate, unless one of them shows itself as a part of the ids.
fn choose_separators(
    lines: &[&[u8]],
    given: Option<u8>,
    has_comments: bool,
) -> Result<Separators, Error> {
    let both = Separators { whitespace: true, other: Some(given.unwrap_or(b',')), has_comments };
    let only = |separator: u8| match separator {
        b' ' => Separators { whitespace: true, other: None, has_comments },
        _ => Separators { whitespace: false, other: Some(separator), has_comments },
    };
    let has_inner =
        |text: &[u8], byte: u8| text.len() > 2 && text[1..text.len() - 1].contains(&byte);
    let any_holds = |separators: Separators, byte: u8| {
        lines.iter().any(|line| separators.split(line).any(|id| has_inner(id, byte)))
    };
    let mut words = lines.iter().flat_map(|line| only(b' ').split(line));
    let is_numeric = |line: &&[u8]| {
        both.split(line).all(|id| parse_real(id.strip_suffix(b":").unwrap_or(id)).is_some())
    };
    match given {
        Some(separator) if !lines.iter().all(is_numeric) => Ok(only(separator)),
        Some(_) => Ok(both),
        // `Doe,J Roe,A`, or a grid's `0,1 0,2`.
        None if any_holds(only(b','), b' ') && words.all(|word| has_inner(word, b',')) => {
            Ok(only(b' '))
        }
        None if lines.iter().all(is_numeric) => Ok(both),
        None => {
            let starts_with_spaces = |line: &&[u8]| {
                let ids: Vec<&[u8]> = only(b'\t').split(line).collect();
                ids.len() > 1 && ids[..ids.len() - 1].iter().any(|id| has_inner(id, b' '))
            };
            if lines.iter().any(starts_with_spaces) {
                Ok(only(b'\t'))
            } else if lines.iter().any(|line| line.contains(&b'\t')) && any_holds(only(b'\t'), b' ')
            {
                Err(Error::input("spaces may separate the ids, or be parts of them")
                    .remedy("pass --separator space or --separator tab"))
            } else if any_holds(only(b' '), b',') && any_holds(only(b','), b' ') {
                Err(Error::input(
                    "commas or spaces may be parts of the ids, and it is unclear which",
                )
                .remedy("pass --separator space or --separator ,"))
            } else {
                Ok(both)
            }
        }
    }
}

fn refuse_misfits(ids: &[&[u8]]) -> Result<(), Error> {
    if let Some(at) = (0..ids.len()).find(|&at| opens_bracket(&ids[at..])) {
        let cause =
            format!("an id that starts {} is cut at a separator in its brackets", quoted(ids[at]));
        return Err(Error::input(cause)
            .remedy("write the file with tabs between the ids, and pass --separator tab"));
    }
    if ids.iter().skip(1).any(|id| matches!(id, [b'{', b'\'' | b'}', ..])) {
        return Err(Error::input("these lines have attributes, which adjacency lists have not")
            .remedy("if it is an edge list, pass --format edges"));
    }
    Ok(())
}

struct Body<'a> {
    cells: CellReader<'a>,
    separators: Separators,
    /// Whether every line is written as `a: b c`.
    has_colons: bool,
}

impl Parser for Body<'_> {
    const LIMIT: usize = LIST_LIMIT;

    fn parse(&self, chunk: Chunk, rows: &mut Rows) -> Result<(), Error> {
        chunk.for_each_numbered_line(|line, number| {
            if self.separators.has_comments && is_comment(line) {
                return Ok(());
            }
            let mut ids = self.separators.split(line);
            let Some(first) = ids.next() else { return Ok(()) };
            let bare =
                first.strip_suffix(b":").filter(|id| self.has_colons || parse_real(id).is_some());
            let vertex = self.cells.key(bare.unwrap_or(first), number, rows)?;
            rows.push(vertex, None);
            for id in ids {
                let neighbor = self.cells.key(id, number, rows)?;
                rows.push(vertex, neighbor);
            }
            Ok(())
        })
    }
}
