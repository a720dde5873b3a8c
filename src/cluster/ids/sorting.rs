//! From a map of ids to [`Ids`]: the one sort of a graph's life.

use std::sync::atomic::Ordering::Relaxed;

use super::id_map::{IdMap, Shard};
use super::keys::Texts;
use super::numbers::parse_wide_integer;
use super::sorted::{Store, TupleColumns};
use super::text_order::SortedTexts;
use super::{Ids, Tuple, Typing};
use crate::graph::NONE;
use crate::pram::atomics::{self, AtomicU32};
use crate::pram::memory::{self, LOOKAHEAD};
use crate::pram::{blocks, sample_sort, scan_in_place, tabulate};

impl Ids {
    /// Sorts the ids in `map`, and returns with them the rank of each number, or `NONE`. They are
    /// tuples if there are `part_names`. If this `is_last`, the map gives up its memory on the way.
    pub(crate) fn sort(
        map: &mut IdMap,
        typing: Typing,
        part_names: &[String],
        is_last: bool,
    ) -> (Self, Vec<u32>) {
        let numbers = map.drawn() as usize;
        let has_texts = map.shards().iter().any(|shard| shard.has_texts());
        let (store, ranks) = if !part_names.is_empty() {
            sort_tuples(map, typing, part_names, is_last)
        } else if !typing.is_text && !has_texts {
            sort_integers(map, is_last)
        } else if !typing.is_text && typing.is_wide && are_all_wide_integers(&map.shards()) {
            sort_wide_integers(&map.shards(), numbers)
        } else {
            sort_texts(map, is_last)
        };
        (Self(store), ranks)
    }
}

/// For each of `0..numbers`, where it stands among `number_at(0..len)`.
fn ranks(numbers: usize, len: usize, number_at: impl Fn(usize) -> u32 + Sync) -> Vec<u32> {
    let ranks = tabulate(numbers, |_| AtomicU32::new(NONE));
    blocks::for_each(len, |rank| {
        memory::prefetch_to_write(&ranks, number_at((rank + LOOKAHEAD).min(len - 1)) as usize);
        // Each cell has one writer, and is read after the loop.
        ranks[number_at(rank) as usize].store(rank as u32, Relaxed);
    });
    atomics::into_plain(ranks)
}

fn lengths(shards: &[&Shard]) -> Vec<usize> {
    shards.iter().map(|shard| shard.len()).collect()
}

/// The result of `body` on each shard.
fn on_each<R: Send>(shards: &[&Shard], body: impl Fn(&Shard) -> R + Sync) -> Vec<R> {
    blocks::run(lengths(shards).iter().sum(), shards.iter().copied(), body)
}

fn sort_integers(map: &mut IdMap, is_last: bool) -> (Store, Vec<u32>) {
    let shards = map.shards();
    // Each id above its 32-bit number.
    let packed = memory::build(&lengths(&shards), |shard, part| {
        shards[shard].for_each_integer(|id, number| part.push(id << 32 | i128::from(number)));
    });
    if is_last {
        map.keep_only_texts();
    }
    let mut sorted = sample_sort(packed);
    let ranks = ranks(map.drawn() as usize, sorted.len(), |rank| sorted[rank] as u32);
    blocks::update(&mut sorted, |_, packed| packed >> 32);
    if [sorted.first(), sorted.last()].into_iter().flatten().all(|&id| u32::try_from(id).is_ok()) {
        (Store::Small(tabulate(sorted.len(), |rank| sorted[rank] as u32)), ranks)
    } else {
        (Store::Wide(sorted), ranks)
    }
}

fn are_all_wide_integers(shards: &[&Shard]) -> bool {
    let are_all =
        |shard: &Shard| shard.texts().0.iter().all(|text| parse_wide_integer(text).is_some());
    !on_each(shards, are_all).contains(&false)
}

fn sort_wide_integers(shards: &[&Shard], numbers: usize) -> (Store, Vec<u32>) {
    let sorted = sample_sort(memory::build(&lengths(shards), |shard, part| {
        shards[shard].for_each_integer(|id, number| part.push((id, number)));
        let (texts, numbers) = shards[shard].texts();
        part.extend(texts.iter().filter_map(parse_wide_integer).zip(numbers.iter().copied()));
    }));
    let ids = tabulate(sorted.len(), |rank| sorted[rank].0);
    (Store::Wide(ids), ranks(numbers, sorted.len(), |rank| sorted[rank].1))
}

/// Integers among them order by their spelling.
fn sort_texts(map: &mut IdMap, is_last: bool) -> (Store, Vec<u32>) {
    let spelled = on_each(&map.shards(), |shard| {
        let (mut texts, mut numbers) = (Texts::default(), Vec::new());
        shard.for_each_integer(|id, number| {
            texts.push(itoa::Buffer::new().format(id).as_bytes());
            numbers.push(number);
        });
        (texts, numbers)
    });
    if is_last {
        map.keep_only_texts();
    }
    let numbers = map.drawn() as usize;
    let spelled = spelled.iter().map(|(texts, numbers)| (texts, &numbers[..]));
    let sorted =
        SortedTexts::new(map.shards().into_iter().map(Shard::texts).chain(spelled).collect());
    let (offsets, bytes) = concat_texts(sorted.len(), |rank| sorted.text(rank));
    (
        Store::Text { offsets, bytes, tuples: None },
        ranks(numbers, sorted.len(), |rank| sorted.number(rank)),
    )
}

fn sort_tuples(
    map: &mut IdMap,
    typing: Typing,
    names: &[String],
    is_last: bool,
) -> (Store, Vec<u32>) {
    if is_last {
        map.keep_only_texts();
    }
    let (numbers, shards) = (map.drawn() as usize, map.shards());
    let without_integer = on_each(&shards, |shard| {
        let tuples = shard.texts().0.iter().map(|bytes| Tuple { bytes, text_parts: 0 });
        tuples.fold(0, |bits, tuple| bits | tuple.parts_without_integer())
    });
    let text_parts = without_integer.into_iter().fold(typing.text_parts, |a, b| a | b);
    // Each sort key is followed by its tuple and that one's length, to find it again.
    let keys = on_each(&shards, |shard| {
        let (mut keys, mut key) = (Texts::default(), Vec::new());
        for bytes in shard.texts().0.iter() {
            key.clear();
            Tuple { bytes, text_parts }.write_sort_key(&mut key);
            key.extend_from_slice(bytes);
            key.extend_from_slice(&bytes.len().to_ne_bytes());
            keys.push(&key);
        }
        keys
    });
    let sorted =
        SortedTexts::new(keys.iter().zip(shards.iter().map(|shard| shard.texts().1)).collect());
    let (offsets, bytes) = concat_texts(sorted.len(), |rank| {
        let (rest, len) = sorted.text(rank).split_last_chunk().expect("a length ends each key");
        &rest[rest.len() - usize::from_ne_bytes(*len)..]
    });
    let tuples = Some(TupleColumns { names: names.to_vec(), text_parts });
    (
        Store::Text { offsets, bytes, tuples },
        ranks(numbers, sorted.len(), |rank| sorted.number(rank)),
    )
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
        let texts: Vec<&[u8]> = blocks[block].clone().map(&text).collect();
        for (index, text) in texts.iter().enumerate() {
            if let Some(ahead) = texts.get(index + LOOKAHEAD) {
                memory::prefetch(ahead, 0);
            }
            part.extend(text.iter().copied());
        }
    });
    (offsets, bytes)
}
