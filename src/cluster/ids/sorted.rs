//! The ids of a finished graph, in order.

use super::id_map::{IdMap, Shard};
use super::{Id, IdKind, parse_integer, write_integer};
use crate::graph::NONE;
use crate::pram::memory::{self, LOOKAHEAD};
use crate::pram::{ArbitraryCell, blocks, sample_sort, scan_in_place, tabulate};

/// The ids of a graph's vertices, ascending: integers by value, text by bytes.
///
/// Vertex `v` of the [`Components`](crate::Components) beside it has the id `get(v)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ids(Store);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Store {
    Small(Vec<u32>),
    Wide(Vec<i128>),
    Text { offsets: Vec<i64>, bytes: Vec<u8> },
}

impl Ids {
    /// The ids `0..len`.
    pub fn range(len: u32) -> Self {
        Self::small(tabulate(len as usize, |id| id as u32))
    }

    pub(crate) fn small(ascending: Vec<u32>) -> Self {
        Self(Store::Small(ascending))
    }

    /// Sorts the ids in `id_map`, and returns with them the rank of each of `0..numbers`, or `NONE`.
    pub(crate) fn sort(id_map: &mut IdMap, numbers: usize, as_text: bool) -> (Self, Vec<u32>) {
        let shards = id_map.shards();
        let ranks = tabulate(numbers, |_| ArbitraryCell::new(NONE));
        let rank = |len: usize, number: &(dyn Fn(usize) -> u32 + Sync)| {
            blocks::for_each(len, |rank| ranks[number(rank) as usize].write(rank as u32));
        };
        let ids = if as_text || shards.iter().any(|shard| shard.has_texts()) {
            let digits = blocks::run(numbers, &shards, |shard| spell_integers(shard));
            let sorted = sort_texts(&shards, &digits);
            rank(sorted.len(), &|rank| sorted[rank].number);
            pack_texts(&sorted)
        } else {
            let sorted = sort_integers(&shards);
            rank(sorted.len(), &|rank| sorted[rank] as u32);
            pack_integers(sorted)
        };
        (Self(ids), tabulate(numbers, |number| ranks[number].get()))
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        match &self.0 {
            Store::Small(ids) => ids.len(),
            Store::Wide(ids) => ids.len(),
            Store::Text { offsets, .. } => offsets.len() - 1,
        }
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the ids are integers or text. If any is text, all are given back as text.
    pub fn kind(&self) -> IdKind {
        if matches!(self.0, Store::Text { .. }) { IdKind::Text } else { IdKind::Integer }
    }

    /// The id of `vertex`.
    ///
    /// # Panics
    /// If `vertex` is not below [`Self::len`].
    #[inline]
    pub fn get(&self, vertex: u32) -> Id<'_> {
        let v = vertex as usize;
        match &self.0 {
            Store::Small(ids) => Id::Integer(ids[v].into()),
            Store::Wide(ids) => Id::Integer(ids[v]),
            Store::Text { offsets, bytes } => {
                Id::Text(&bytes[offsets[v] as usize..offsets[v + 1] as usize])
            }
        }
    }

    /// The vertex with this id, by binary search.
    pub fn vertex<'a>(&self, id: impl Into<Id<'a>>) -> Option<u32> {
        let id = id.into();
        let (value, digits) = match id {
            Id::Integer(value) => (Some(value), value.to_string().into_bytes()),
            Id::Text(text) => (parse_integer(text), text.to_vec()),
        };
        let (mut low, mut high) = (0, self.len() as u32);
        while low < high {
            let middle = low + (high - low) / 2;
            let order = match self.get(middle) {
                Id::Integer(held) => held.cmp(&value?),
                Id::Text(held) => held.cmp(&digits[..]),
            };
            match order {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// All ids, ascending.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Id<'_>> {
        (0..self.len() as u32).map(|vertex| self.get(vertex))
    }

    /// The vertices whose ids are text that passes `test`.
    pub(crate) fn texts_where(&self, test: impl Fn(&[u8]) -> bool + Sync) -> Vec<u32> {
        let len = if self.kind() == IdKind::Text { self.len() } else { 0 };
        crate::pram::filter_map_indices(len, |v| test(self.text(v as u32)), |v| v as u32)
    }

    /// The texts of `vertex(0..len)` back to back, and where each starts and the last ends.
    #[cfg(feature = "arrow")]
    pub(crate) fn take_texts(
        &self,
        len: usize,
        vertex: impl Fn(usize) -> u32 + Sync,
    ) -> (Vec<i64>, Vec<u8>) {
        let Store::Text { offsets, bytes } = &self.0 else {
            let digits: Vec<String> = tabulate(len, |row| self.get(vertex(row)).to_string());
            return concat_texts(len, |row| digits[row].as_bytes());
        };
        if len == self.len() && blocks::count(len, |row| vertex(row) as usize != row) == 0 {
            return (memory::concat(&[offsets]), memory::concat(&[bytes]));
        }
        let texts = tabulate(len, |row| {
            memory::prefetch(offsets, vertex((row + LOOKAHEAD).min(len - 1)) as usize);
            let v = vertex(row) as usize;
            &bytes[offsets[v] as usize..offsets[v + 1] as usize]
        });
        concat_texts(len, |row| texts[row])
    }

    /// The id of `vertex` if ids are text; otherwise empty.
    #[inline]
    pub(crate) fn text(&self, vertex: u32) -> &[u8] {
        if let Id::Text(text) = self.get(vertex) { text } else { &[] }
    }
}

/// Each id above its 32-bit number.
fn sort_integers(shards: &[&Shard]) -> Vec<i128> {
    let lengths: Vec<usize> = shards.iter().map(|shard| shard.len()).collect();
    let packed = memory::build(&lengths, |shard, part| {
        part.extend(shards[shard].integers().map(|(id, number)| id << 32 | i128::from(number)));
    });
    sample_sort(packed)
}

fn pack_integers(mut sorted: Vec<i128>) -> Store {
    blocks::update(&mut sorted, |_, packed| packed >> 32);
    if [sorted.first(), sorted.last()].into_iter().flatten().all(|&id| u32::try_from(id).is_ok()) {
        Store::Small(tabulate(sorted.len(), |rank| sorted[rank] as u32))
    } else {
        Store::Wide(sorted)
    }
}

/// The spelling of each integer in the shard, each followed by a space.
fn spell_integers(shard: &Shard) -> Vec<u8> {
    let mut digits = Vec::new();
    for (id, _) in shard.integers() {
        write_integer(&mut digits, id);
        digits.push(b' ');
    }
    digits
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TextEntry<'a> {
    /// The first bytes in which ids differ, so that most comparisons touch no text.
    head: u64,
    text: &'a [u8],
    number: u32,
}

fn sort_texts<'a>(shards: &[&'a Shard], digits: &'a [Vec<u8>]) -> Vec<TextEntry<'a>> {
    let entries = |shard: usize| {
        let numbers = shards[shard].integers().map(|(_, number)| number);
        shards[shard].texts().chain(digits[shard].split(|&byte| byte == b' ').zip(numbers))
    };
    let lengths: Vec<usize> = shards.iter().map(|shard| shard.len()).collect();
    let any = (0..shards.len()).flat_map(entries).next().map_or(&[][..], |(text, _)| text);
    let common = |len: usize, (text, _): (&[u8], u32)| {
        text.iter().zip(&any[..len]).take_while(|(a, b)| a == b).count()
    };
    let shared = blocks::run(lengths.iter().sum(), 0..shards.len(), |shard| {
        entries(shard).fold(any.len(), common)
    });
    let shared = shared.into_iter().min().unwrap_or(0);
    let unsorted = memory::build(&lengths, |shard, part| {
        entries(shard).for_each(|(text, number)| {
            let head = text[shared..]
                .iter()
                .take(8)
                .zip((0..8).rev())
                .map(|(&byte, place)| u64::from(byte) << (8 * place));
            part.push(TextEntry { head: head.sum(), text, number });
        });
    });
    sample_sort(unsorted)
}

fn pack_texts(sorted: &[TextEntry]) -> Store {
    let (offsets, bytes) = concat_texts(sorted.len(), |rank| sorted[rank].text);
    Store::Text { offsets, bytes }
}

/// Many short texts back to back, and where each starts and the last ends. Offsets are signed,
/// as Arrow's are.
fn concat_texts<'a>(len: usize, text: impl Fn(usize) -> &'a [u8] + Sync) -> (Vec<i64>, Vec<u8>) {
    let mut offsets =
        tabulate(len + 1, |index| if index < len { text(index).len() as i64 } else { 0 });
    scan_in_place(&mut offsets, 0, |a, b| a + b);
    let blocks: Vec<_> = blocks::ranges(len, blocks::BLOCK).collect();
    let lengths: Vec<usize> =
        blocks.iter().map(|block| (offsets[block.end] - offsets[block.start]) as usize).collect();
    let bytes = memory::build(&lengths, |block, part| {
        for index in blocks[block].clone() {
            memory::prefetch(text((index + LOOKAHEAD).min(len - 1)), 0);
            part.extend(text(index).iter().copied());
        }
    });
    (offsets, bytes)
}
