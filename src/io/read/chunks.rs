//! A file's body, cut into chunks that the pool parses in parallel.
//!
//! Every text and `.sg` format ends up in [`parse_body`], with a [`Parser`] of its own. A task
//! cuts one chunk, hands the [`Feed`] on to a new task, and then parses its chunk while that is
//! still in its cache. So one task reads at a time, with no lock for others to wait at, and no
//! more chunks are in memory than there are threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam::channel::{Receiver, Sender, bounded};

use super::Input;
use super::stream::{self, Cut, LINE_LIMIT, Stream};
use crate::cluster::rows::{Order, Rows};
use crate::cluster::{Error, Incremental};
use crate::pram::blocks::lock;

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

    /// Pushes the chunk's edges and vertices to `rows`. An error names its line.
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

/// Parses the rest of `input` into its graph. Of several errors, the first in the file wins.
pub(super) fn parse_body(input: &mut Input, parser: &impl Parser) -> Result<Totals, Error> {
    let (start, position) = bounded(1);
    let _ = start.send(Position { line: input.stream.line, record: 0 });
    let body = Body {
        parser,
        graph: input.graph,
        chunk_len: input.reader.chunk_len.unwrap_or(CHUNK_LEN),
        spares: Mutex::default(),
        totals: Mutex::default(),
        has_failed: AtomicBool::new(false),
        first_error: Mutex::default(),
    };
    let feed = Feed { stream: &mut input.stream, order: input.order, position };
    rayon::in_place_scope(|scope| body.take_chunk(feed, scope));
    let first_error = lock(&body.first_error).take();
    match first_error {
        Some((_, error)) => Err(error),
        None => Ok(std::mem::take(&mut lock(&body.totals))),
    }
}

/// The right to cut the next chunk, which one task has at a time.
struct Feed<'a, 'b> {
    stream: &'a mut Stream<'b>,
    order: Order,
    /// Where that chunk starts. The task before sends it, once it has counted its own lines.
    position: Receiver<Position>,
}

/// What the tasks of one file share.
struct Body<'a, P> {
    parser: &'a P,
    graph: &'a Incremental,
    chunk_len: usize,
    /// The buffers of finished tasks, for the next ones.
    spares: Mutex<Vec<(Vec<u8>, Rows)>>,
    totals: Mutex<Totals>,
    /// Stops further chunks. Earlier ones are all under way, and may yet find an earlier error.
    has_failed: AtomicBool,
    first_error: Mutex<Option<(Order, Error)>>,
}

impl<P: Parser> Body<'_, P> {
    fn take_chunk<'s>(&'s self, feed: Feed<'s, '_>, scope: &rayon::Scope<'s>) {
        if self.has_failed.load(Relaxed) {
            return;
        }
        let Feed { stream, order, position } = feed;
        let (spare, mut rows) = lock(&self.spares).pop().unwrap_or_default();
        let cut =
            stream.next_chunk(self.chunk_len, P::LIMIT, |bytes| self.parser.cut(bytes), spare);
        let (next_position, position_after) = bounded(1);
        if cut.is_ok() && !stream.is_used_up() {
            let feed = Feed { stream, order: order.plus(1), position: position_after };
            scope.spawn(move |scope| self.take_chunk(feed, scope));
        }
        rows.clear();
        rows.order = order;
        match self.parse(cut, &position, &next_position, &mut rows) {
            Ok(buffer) => lock(&self.spares).push((buffer, rows)),
            Err(error) => self.fail(order, error),
        }
    }

    /// Adds the chunk to the graph, and returns its buffer.
    fn parse(
        &self,
        cut: Result<Cut, Error>,
        position: &Receiver<Position>,
        next_position: &Sender<Position>,
        rows: &mut Rows,
    ) -> Result<Vec<u8>, Error> {
        let bytes = cut.as_ref().map_or(&[][..], |(buffer, range)| &buffer[range.clone()]);
        let (lines, records) = (stream::count_lines(bytes), self.parser.count(bytes));
        // The wait is short: the task before is running, and sends this before it parses. If it
        // has panicked, the scope passes that on, and this error only stops the reading.
        let first = position.recv().map_err(Error::input)?;
        let after = Position { line: first.line + lines, record: first.record + records };
        let _ = next_position.send(after);

        let (buffer, range) = cut.map_err(|error| error.at_line(first.line))?;
        self.parser.parse(Chunk { bytes: &buffer[range], first }, rows)?;
        let edges = rows.edges;
        self.graph.add_batch(rows)?;
        let mut totals = lock(&self.totals);
        totals.records += records;
        totals.edges += edges;
        Ok(buffer)
    }

    fn fail(&self, order: Order, error: Error) {
        self.has_failed.store(true, Relaxed);
        let mut first = lock(&self.first_error);
        if first.as_ref().is_none_or(|(earliest, _)| order < *earliest) {
            *first = Some((order, error));
        }
    }
}
