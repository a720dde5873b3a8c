//! A concurrent map from ids to numbers, asked a batch at a time.
//!
//! A look-up is two cache misses, the slot and the text. A batch is sorted by shard, so that each
//! lock is taken once and the misses of many look-ups overlap.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, PoisonError};

use crossbeam::utils::CachePadded;
use foldhash::quality::RandomState;

use super::Id;
use super::keys::{Key, Keys, Kind, Texts};
use crate::graph::NONE;
use crate::pram::blocks::{self, lock};
use crate::pram::memory::{self, LOOKAHEAD};

/// Enough that threads seldom meet, and no more: a large shard gets huge pages and long runs.
static SHARDS: LazyLock<usize> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    (8 * cores).next_power_of_two().clamp(16, MOST_SHARDS)
});
const MOST_SHARDS: usize = 512;

/// New numbers are drawn this many at a time, so that the shared counter is seldom touched.
const NUMBERS_PER_DRAW: u64 = 32;

pub(crate) struct IdMap {
    shards: Vec<CachePadded<Mutex<Shard>>>,
    hasher: RandomState,
    /// Numbers below this have been drawn; a few may be unused.
    drawn: AtomicU64,
    /// Spreads concurrent batches over the shards.
    first_shard: AtomicUsize,
}

#[derive(Default)]
pub(crate) struct Shard {
    /// Open addressing, at most two thirds full.
    slots: Vec<Slot>,
    len: usize,
    texts: Texts,
    /// The value that each text came with, so that they can be listed in the order of memory.
    text_values: Vec<u32>,
    spare_numbers: std::ops::Range<u64>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    word: u64,
    /// 30 bits of the hash, then the kind. 0 in an empty slot.
    tag: u32,
    value: u32,
}

impl Slot {
    fn key(self) -> Key {
        let kind =
            [Kind::Absent, Kind::Unsigned, Kind::Negative, Kind::Text][self.tag as usize % 4];
        Key { kind, word: self.word }
    }
}

/// A look-up: a slot whose value is the key's position in its batch.
type Probe = Slot;

impl Default for IdMap {
    fn default() -> Self {
        let shards = (0..*SHARDS).map(|_| CachePadded::default()).collect();
        Self { shards, hasher: RandomState::default(), drawn: 0.into(), first_shard: 0.into() }
    }
}

impl IdMap {
    /// The most numbers that are drawn and not yet used.
    pub const MOST_SPARE: u64 = MOST_SHARDS as u64 * NUMBERS_PER_DRAW;

    /// Each key's number; a new key gets an unused one. Valid while [`Self::drawn`] fits a `u32`.
    pub fn number(&self, keys: &Keys) -> Vec<u32> {
        self.resolve(keys, |shard, _| {
            if shard.spare_numbers.is_empty() {
                let first = self.drawn.fetch_add(NUMBERS_PER_DRAW, Relaxed);
                shard.spare_numbers = first..first + NUMBERS_PER_DRAW;
            }
            shard.spare_numbers.next().map(|number| number as u32)
        })
    }

    /// Each key's value; a new key at `position` gets `value(position)`, an absent one `NONE`.
    pub fn get_or_insert(&self, keys: &Keys, value: impl Fn(usize) -> u32) -> Vec<u32> {
        self.resolve(keys, |_, position| Some(value(position)))
    }

    /// Each key's value, or `NONE`.
    pub fn get(&self, keys: &Keys) -> Vec<u32> {
        self.resolve(keys, |_, _| None)
    }

    /// All numbers given out are below this.
    pub fn drawn(&self) -> u64 {
        self.drawn.load(Relaxed)
    }

    fn resolve(
        &self,
        keys: &Keys,
        new_value: impl Fn(&mut Shard, usize) -> Option<u32>,
    ) -> Vec<u32> {
        let (probes, bounds) = self.sort_by_shard(keys);
        let mut values = vec![NONE; keys.len()];
        let shards = self.shards.len();
        let first = self.first_shard.fetch_add(shards / 2 - 1, Relaxed);
        let probes_of = |index: usize| &probes[bounds[index]..bounds[index + 1]];
        let mut visit = |shard: &mut Shard, index: usize| {
            shard.resolve(probes_of(index), &keys.texts, &mut values, &new_value)
        };
        let wanted = (0..shards)
            .map(|step| first.wrapping_add(step) % shards)
            .filter(|&index| !probes_of(index).is_empty());
        // A busy shard may be growing, which takes long: it waits until the others are done.
        let busy: Vec<usize> = wanted
            .filter(|&index| {
                self.shards[index].try_lock().map(|mut shard| visit(&mut shard, index)).is_err()
            })
            .collect();
        busy.into_iter().for_each(|index| visit(&mut lock(&self.shards[index]), index));
        values
    }

    fn sort_by_shard(&self, keys: &Keys) -> (Vec<Probe>, Vec<usize>) {
        let shard = |hash: u64| hash as usize & (self.shards.len() - 1);
        let hash = |key: &Key| match key.kind {
            Kind::Text => self.hasher.hash_one(keys.texts.get(key.word)),
            _ => self.hasher.hash_one(key.word),
        };
        let hashes: Vec<u64> = keys.keys.iter().map(hash).collect();
        let present = || {
            keys.keys.iter().zip(&hashes).zip(0..).filter(|((key, _), _)| key.kind != Kind::Absent)
        };
        // Counted two places up, so that filling a shard leaves its start behind.
        let mut bounds = vec![0; self.shards.len() + 2];
        present().for_each(|((_, &hash), _)| bounds[shard(hash) + 2] += 1);
        (2..bounds.len()).for_each(|shard| bounds[shard] += bounds[shard - 1]);
        let mut probes = vec![Probe::default(); keys.len()];
        for ((key, &hash), position) in present() {
            let cursor = &mut bounds[shard(hash) + 1];
            probes[*cursor] = Probe {
                word: key.word,
                tag: (hash >> 32) as u32 & !3 | key.kind as u32,
                value: position,
            };
            *cursor += 1;
        }
        (probes, bounds)
    }

    /// The ids and their numbers, in pieces.
    pub fn shards(&mut self) -> Vec<&Shard> {
        self.shards_mut().map(|shard| &*shard).collect()
    }

    /// Replaces every value `v` by `map[v]`, for later look-ups.
    pub fn map_values(&mut self, map: &[u32]) {
        let shards: Vec<&mut Shard> = self.shards_mut().collect();
        blocks::run(shards.iter().map(|shard| shard.slots.len()).sum(), shards, |shard| {
            shard
                .slots
                .iter_mut()
                .filter(|slot| slot.tag != 0)
                .for_each(|slot| slot.value = map[slot.value as usize]);
        });
    }

    /// Frees all but the texts, which can then only be listed.
    pub fn keep_only_texts(&mut self) {
        let shards: Vec<&mut Shard> = self.shards_mut().collect();
        blocks::run(shards.iter().map(|shard| shard.slots.len()).sum(), shards, |shard| {
            memory::release(std::mem::take(&mut shard.slots));
        });
    }

    fn shards_mut(&mut self) -> impl Iterator<Item = &mut Shard> {
        self.shards.iter_mut().map(|shard| shard.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Shard {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn has_texts(&self) -> bool {
        !self.text_values.is_empty()
    }

    /// The texts, and the number of each.
    pub(super) fn texts(&self) -> (&Texts, &[u32]) {
        (&self.texts, &self.text_values)
    }

    /// Calls `take` on each integer and its number. No branch depends on whether a slot is in use.
    pub fn for_each_integer(&self, mut take: impl FnMut(i128, u32)) {
        let slots = if self.len > self.text_values.len() { &self.slots[..] } else { &[] };
        let is_integer =
            |position: usize| matches!(slots[position].key().kind, Kind::Unsigned | Kind::Negative);
        blocks::select(0..slots.len(), is_integer, |positions| {
            for slot in positions.iter().map(|&position| slots[position]) {
                let is_negative = slot.key().kind == Kind::Negative;
                take(i128::from(slot.word) - (i128::from(is_negative) << 64), slot.value);
            }
        });
    }

    /// Every id with its present value.
    pub fn entries(&self) -> impl Iterator<Item = (Id<'_>, u32)> {
        self.slots.iter().filter(|slot| slot.tag != 0).map(|slot| match slot.key().as_integer() {
            Some(value) => (Id::Integer(value), slot.value),
            None => (Id::Text(self.texts.get(slot.word)), slot.value),
        })
    }

    fn resolve(
        &mut self,
        probes: &[Probe],
        texts: &Texts,
        values: &mut [u32],
        new_value: impl Fn(&mut Shard, usize) -> Option<u32>,
    ) {
        self.make_room();
        probes.iter().take(LOOKAHEAD).for_each(|probe| self.prefetch_slots(probe));
        for (index, probe) in probes.iter().enumerate() {
            if let Some(ahead) = probes.get(index + LOOKAHEAD) {
                self.prefetch_slots(ahead);
            }
            if let Some(nearer) = probes.get(index + LOOKAHEAD / 2) {
                self.prefetch_text(nearer);
            }
            let position = self.find(probe, texts);
            if self.slots[position].tag != 0 {
                values[probe.value as usize] = self.slots[position].value;
            } else if let Some(value) = new_value(self, probe.value as usize) {
                let mut word = probe.word;
                if probe.key().is_text() {
                    word = self.texts.push(texts.get(word));
                    self.text_values.push(value);
                }
                self.slots[position] = Slot { word, tag: probe.tag, value };
                self.len += 1;
                self.make_room();
                values[probe.value as usize] = value;
            }
        }
    }

    #[inline]
    fn home(&self, tag: u32) -> usize {
        (tag >> 2) as usize & (self.slots.len() - 1)
    }

    /// A search often runs on into the next cache line.
    #[inline]
    fn prefetch_slots(&self, probe: &Probe) {
        memory::prefetch(&self.slots, self.home(probe.tag));
        memory::prefetch(&self.slots, self.home(probe.tag) + 3);
    }

    /// For a probe whose slots have arrived.
    #[inline]
    fn prefetch_text(&self, probe: &Probe) {
        if probe.key().is_text() {
            let slot = self.slots[self.search(probe.tag, |_| true)];
            // A text of usual length ends in this cache line or the next.
            memory::prefetch(&self.texts.0, slot.word as usize);
            memory::prefetch(&self.texts.0, slot.word as usize + 31);
        }
    }

    /// The slot that holds the probe's key, or the empty one where it belongs.
    #[inline]
    fn find(&self, probe: &Probe, texts: &Texts) -> usize {
        self.search(probe.tag, |word| match probe.key().kind {
            Kind::Text => self.texts.get(word) == texts.get(probe.word),
            _ => word == probe.word,
        })
    }

    #[inline(always)]
    fn search(&self, tag: u32, is_equal: impl Fn(u64) -> bool) -> usize {
        let mut position = self.home(tag);
        loop {
            let slot = self.slots[position];
            if slot.tag == 0 || slot.tag == tag && is_equal(slot.word) {
                return position;
            }
            position = (position + 1) & (self.slots.len() - 1);
        }
    }

    #[inline]
    fn make_room(&mut self) {
        if 3 * self.len >= 2 * self.slots.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let len = (2 * self.slots.len()).max(8);
        let old = std::mem::replace(&mut self.slots, memory::allocate(len));
        self.slots.resize(len, Slot::default());
        // Room for the texts until the next growth, also on huge pages.
        let mut texts = memory::allocate(self.texts.0.len() * 9 / 4);
        texts.extend_from_slice(&self.texts.0);
        memory::release(std::mem::replace(&mut self.texts.0, texts));
        blocks::select(
            0..old.len(),
            |position| old[position].tag != 0,
            |used| {
                for slot in used.iter().map(|&position| old[position]) {
                    let position = self.search(slot.tag, |_| false);
                    self.slots[position] = slot;
                }
            },
        );
        memory::release(old);
    }
}
