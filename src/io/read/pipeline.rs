//! The pool's threads take turns to read a chunk; each parses its own and links its edges.

use std::sync::Mutex;

use crossbeam::channel::{Receiver, Sender, bounded};

use super::Input;
use super::stream::{self, Cut, LINE_LIMIT, Stream};
use crate::cluster::rows::Rows;
use crate::cluster::{Error, Incremental};
use crate::pram::blocks::{self, lock};

/// A chunk and its rows stay in one core's cache.
const CHUNK_LEN: usize = 256 << 10;

/// A format's body, cut into records that can be parsed in any order.
pub(super) trait Parser: Sync {
    /// The longest record.
    const LIMIT: usize = LINE_LIMIT;

    /// The length of the whole records at the start of `bytes`.
    fn cut(&self, bytes: &[u8]) -> usize {
        stream::after_last_line(bytes)
    }

    /// The records in `bytes`, for a format in which a record's position has a meaning.
    fn count(&self, _bytes: &[u8]) -> u64 {
        0
    }

    fn parse(&self, chunk: Chunk, rows: &mut Rows) -> Result<(), Error>;
}

/// Whole records, and where they are in the file.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub bytes: &'a [u8],
    pub first: Position,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub line: u64,
    /// The sum of [`Parser::count`] before this point.
    pub record: u64,
}

impl Chunk<'_> {
    /// Calls `body` on each line, trimmed, and gives its errors the line's number.
    #[inline]
    pub fn for_each_line(
        self,
        mut body: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        lines(self.bytes)
            .zip(self.first.line..)
            .try_for_each(|(line, number)| body(line).map_err(|error| error.at_line(number)))
    }
}

/// The lines of `bytes`, trimmed.
#[inline]
pub(super) fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let unterminated = bytes.last().is_some_and(|&last| last != b'\n').then_some(bytes.len());
    let ends = memchr::memchr_iter(b'\n', bytes).chain(unterminated);
    ends.scan(0, |start, end| Some(bytes[std::mem::replace(start, end + 1)..end].trim_ascii()))
}

/// What a body held in all.
#[derive(Default)]
pub(super) struct Totals {
    pub records: u64,
    pub edges: u64,
}

/// A chunk, or what kept it from being read. Positions travel from each job to the next.
struct Job {
    index: u64,
    cut: Result<Cut, Error>,
    position: Receiver<Position>,
    next_position: Sender<Position>,
}

/// Cuts the input into jobs, for whichever thread holds it.
struct Feed<'a, 'b> {
    stream: &'a mut Stream<'b>,
    chunk_len: usize,
    jobs: u64,
    /// Where the next job learns its position; `None` when there is to be no next job.
    position: Option<Receiver<Position>>,
}

impl Feed<'_, '_> {
    fn next<P: Parser>(&mut self, parser: &P, spare: Vec<u8>) -> Option<Job> {
        let position = self.position.take()?;
        let cut =
            self.stream.next_chunk(self.chunk_len, P::LIMIT, |bytes| parser.cut(bytes), spare);
        let (next_position, next) = bounded(1);
        self.position = cut.as_ref().is_ok_and(|(_, range)| !range.is_empty()).then_some(next);
        self.jobs += 1;
        Some(Job { index: self.jobs, cut, position, next_position })
    }
}

/// Parses the rest of `input` into its graph. Of several errors, the first in the file wins.
pub(super) fn run(input: &mut Input, parser: &impl Parser) -> Result<Totals, Error> {
    let (start, position) = bounded(1);
    let _ = start.send(Position { line: input.stream.line, record: 0 });
    let chunk_len = input.reader.chunk_len.unwrap_or(CHUNK_LEN);
    let feed = Mutex::new(Feed {
        stream: &mut input.stream,
        chunk_len,
        jobs: 0,
        position: Some(position),
    });
    let (graph, ticket, threads) =
        (input.graph, input.graph.ticket(), rayon::current_num_threads());

    let results = blocks::run(threads * CHUNK_LEN, 0..threads, |_| {
        let (mut totals, mut spare, mut rows) = (Totals::default(), Vec::new(), Rows::default());
        loop {
            let Some(job) = lock(&feed).next(parser, spare) else { return Ok(totals) };
            rows.clear();
            rows.order = (ticket, job.index);
            spare = job.parse(parser, graph, &mut rows, &mut totals).map_err(|error| {
                // Earlier jobs are all under way, and may yet find an earlier error.
                lock(&feed).position = None;
                (rows.order, error)
            })?;
        }
    });
    let sum = |figure: fn(&Totals) -> u64| results.iter().flatten().map(figure).sum();
    let totals =
        Totals { records: sum(|totals| totals.records), edges: sum(|totals| totals.edges) };
    let first_failure = results.into_iter().filter_map(Result::err).min_by_key(|(order, _)| *order);
    first_failure.map_or(Ok(totals), |(_, error)| Err(error))
}

impl Job {
    /// Adds the chunk to `graph`, and returns its buffer.
    fn parse(
        self,
        parser: &impl Parser,
        graph: &Incremental,
        rows: &mut Rows,
        totals: &mut Totals,
    ) -> Result<Vec<u8>, Error> {
        let bytes = self.cut.as_ref().map_or(&[][..], |(buffer, range)| &buffer[range.clone()]);
        let (lines, records) = (stream::count_lines(bytes), parser.count(bytes));
        // The job before is running, and sends this before it parses, unless it panics.
        let Ok(first) = self.position.recv() else { return Ok(Vec::new()) };
        let _ = self
            .next_position
            .send(Position { line: first.line + lines, record: first.record + records });
        let (buffer, range) = self.cut.map_err(|error| error.at_line(first.line))?;
        parser.parse(Chunk { bytes: &buffer[range], first }, rows)?;
        totals.records += records;
        totals.edges += rows.edges;
        graph.add(rows).map(|()| buffer)
    }
}
