//! From a map of ids to [`Ids`]: the one sort of a graph's life.

use super::id_map::{IdMap, Shard};
use super::keys::Texts;
use super::numbers::parse_wide_integer;
use super::sorted::{Store, TupleColumns};
use super::{Ids, Tuple, Typing, write_integer};
use crate::graph::NONE;
use crate::pram::memory::{self, LOOKAHEAD};
use crate::pram::{ArbitraryCell, blocks, sample_sort, scan_in_place, tabulate};

impl Ids {
    /// Sorts the ids in `map`, and returns with them the rank of each of `0..numbers`, or `NONE`.
    /// They are tuples if there are `part_names`.
    pub(crate) fn sort(
        map: &mut IdMap,
        numbers: usize,
        typing: Typing,
        part_names: &[String],
    ) -> (Self, Vec<u32>) {
        let shards = map.shards();
        let ranks = tabulate(numbers, |_| ArbitraryCell::new(NONE));
        let store = if !part_names.is_empty() {
            sort_tuples(&shards, typing, part_names, &ranks)
        } else if !typing.is_text && !shards.iter().any(|shard| shard.has_texts()) {
            sort_integers(&shards, &ranks)
        } else if !typing.is_text && typing.is_wide && are_all_wide_integers(&shards) {
            sort_wide_integers(&shards, &ranks)
        } else {
            sort_texts(&shards, &ranks)
        };
        (Self(store), tabulate(numbers, |number| ranks[number].get()))
    }
}

/// For each number, where its id stands in the order.
type Ranks = [ArbitraryCell<u32>];

fn write_ranks(ranks: &Ranks, len: usize, number_at: impl Fn(usize) -> u32 + Sync) {
    blocks::for_each(len, |rank| {
        memory::prefetch_to_write(ranks, number_at((rank + LOOKAHEAD).min(len - 1)) as usize);
        ranks[number_at(rank) as usize].write(rank as u32);
    });
}

fn lengths(shards: &[&Shard]) -> Vec<usize> {
    shards.iter().map(|shard| shard.len()).collect()
}

/// The result of `body` on each shard.
fn on_each<'a, R: Send>(shards: &[&'a Shard], body: impl Fn(&'a Shard) -> R + Sync) -> Vec<R> {
    blocks::run(lengths(shards).iter().sum(), shards.iter().copied(), body)
}

fn sort_integers(shards: &[&Shard], ranks: &Ranks) -> Store {
    // Each id above its 32-bit number.
    let packed = memory::build(&lengths(shards), |shard, part| {
        part.extend(shards[shard].integers().map(|(id, number)| id << 32 | i128::from(number)));
    });
    let mut sorted = sample_sort(packed);
    write_ranks(ranks, sorted.len(), |rank| sorted[rank] as u32);
    blocks::update(&mut sorted, |_, packed| packed >> 32);
    if [sorted.first(), sorted.last()].into_iter().flatten().all(|&id| u32::try_from(id).is_ok()) {
        Store::Small(tabulate(sorted.len(), |rank| sorted[rank] as u32))
    } else {
        Store::Wide(sorted)
    }
}

fn are_all_wide_integers(shards: &[&Shard]) -> bool {
    let are_all = |shard: &Shard| shard.texts().all(|(text, _)| parse_wide_integer(text).is_some());
    !on_each(shards, are_all).contains(&false)
}

fn sort_wide_integers(shards: &[&Shard], ranks: &Ranks) -> Store {
    let sorted = sample_sort(memory::build(&lengths(shards), |shard, part| {
        let texts = shards[shard].texts();
        let wide = texts.filter_map(|(text, number)| Some((parse_wide_integer(text)?, number)));
        part.extend(shards[shard].integers().chain(wide));
    }));
    write_ranks(ranks, sorted.len(), |rank| sorted[rank].1);
    Store::Wide(tabulate(sorted.len(), |rank| sorted[rank].0))
}

/// Integers among them order by their spelling.
fn sort_texts(shards: &[&Shard], ranks: &Ranks) -> Store {
    let spelled = on_each(shards, |shard| {
        let (mut texts, mut digits) = (Texts::default(), Vec::new());
        for (id, _) in shard.integers() {
            digits.clear();
            write_integer(&mut digits, id);
            texts.push(&digits);
        }
        texts
    });
    let sorted = sort_by_text(shards, |shard| {
        let numbers = shards[shard].integers().map(|(_, number)| number);
        shards[shard].texts().chain(spelled[shard].iter().zip(numbers))
    });
    write_ranks(ranks, sorted.len(), |rank| sorted[rank].number);
    let (offsets, bytes) = concat_texts(sorted.len(), |rank| sorted[rank].text);
    Store::Text { offsets, bytes, tuples: None }
}

fn sort_tuples(shards: &[&Shard], typing: Typing, names: &[String], ranks: &Ranks) -> Store {
    let without_integer = on_each(shards, |shard| {
        let tuples = shard.texts().map(|(bytes, _)| Tuple { bytes, text_parts: 0 });
        tuples.fold(0, |bits, tuple| bits | tuple.parts_without_integer())
    });
    let text_parts = without_integer.into_iter().fold(typing.text_parts, |a, b| a | b);
    // Each sort key is followed by its tuple and that one's length, to find it again.
    let keys = on_each(shards, |shard| {
        let (mut keys, mut key) = (Texts::default(), Vec::new());
        for (bytes, _) in shard.texts() {
            key.clear();
            Tuple { bytes, text_parts }.write_sort_key(&mut key);
            key.extend_from_slice(bytes);
            key.extend_from_slice(&bytes.len().to_ne_bytes());
            keys.push(&key);
        }
        keys
    });
    let sorted = sort_by_text(shards, |shard| {
        keys[shard].iter().zip(shards[shard].texts().map(|(_, number)| number))
    });
    write_ranks(ranks, sorted.len(), |rank| sorted[rank].number);
    let (offsets, bytes) = concat_texts(sorted.len(), |rank| {
        let (rest, len) = sorted[rank].text.split_last_chunk().expect("a length ends each key");
        &rest[rest.len() - usize::from_ne_bytes(*len)..]
    });
    Store::Text { offsets, bytes, tuples: Some(TupleColumns { names: names.to_vec(), text_parts }) }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TextEntry<'a> {
    /// The first bytes in which ids differ, so that most comparisons touch no text.
    head: u64,
    text: &'a [u8],
    number: u32,
}

/// `entries(shard)` gives a text and the number for each id of that shard.
fn sort_by_text<'a, I: Iterator<Item = (&'a [u8], u32)>>(
    shards: &[&Shard],
    entries: impl Fn(usize) -> I + Sync,
) -> Vec<TextEntry<'a>> {
    let lengths = lengths(shards);
    let any = (0..shards.len()).flat_map(&entries).next().map_or(&[][..], |(text, _)| text);
    let common = |len: usize, (text, _): (&[u8], u32)| {
        text.iter().zip(&any[..len]).take_while(|(a, b)| a == b).count()
    };
    let shared = blocks::run(lengths.iter().sum(), 0..shards.len(), |shard| {
        entries(shard).fold(any.len(), common)
    });
    let shared = shared.into_iter().min().unwrap_or(0);
    let unsorted = memory::build(&lengths, |shard, part| {
        for (text, number) in entries(shard) {
            let (mut head, len) = ([0; 8], (text.len() - shared).min(8));
            head[..len].copy_from_slice(&text[shared..shared + len]);
            part.push(TextEntry { head: u64::from_be_bytes(head), text, number });
        }
    });
    sample_sort(unsorted)
}

/// Many short texts back to back, and where each starts and the last ends. Offsets are signed,
/// as Arrow's are.
pub(crate) fn concat_texts<'a>(
    len: usize,
    text: impl Fn(usize) -> &'a [u8] + Sync,
) -> (Vec<i64>, Vec<u8>) {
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
