//! A plus-scan of flags, kept as bits so that random look-ups stay in cache.

use std::ops::Range;

use super::{blocks, cpu, memory};

const WORD: usize = u32::BITS as usize;

/// Fewer than 2^32 members of `0..len`. It tells how many of them precede an index.
pub(crate) struct Ranks {
    /// For each 32 indices, the members before them and their own flags.
    words: Vec<(u32, u32)>,
    count: usize,
}

impl Ranks {
    pub fn new(len: usize, is_member: impl Fn(usize) -> bool + Sync) -> Self {
        Self::of_words(
            len,
            #[inline(always)]
            |indices| pack(indices.map(&is_member)),
        )
    }

    /// The indices whose items pass `test(index, item)`. Simple tests run on vectors. There must
    /// be fewer than 2^32 items.
    pub fn of_items(items: &[u32], test: impl Fn(u32, u32) -> bool + Sync) -> Self {
        Self::of_words(
            items.len(),
            #[inline(always)]
            |indices| {
                let first = indices.start as u32;
                let answer = |(bit, &item): (usize, &u32)| test(first + bit as u32, item);
                // A whole word has a length that the compiler knows.
                match items[indices.start..].first_chunk::<WORD>() {
                    Some(word) => pack(word.iter().enumerate().map(answer)),
                    None => pack(items[indices].iter().enumerate().map(answer)),
                }
            },
        )
    }

    /// Each block flags and counts its members; a scan of the counts tells where it starts.
    fn of_words(len: usize, flags_of: impl Fn(Range<usize>) -> u32 + Sync) -> Self {
        let (word_count, words_per_block) = (len.div_ceil(WORD), blocks::BLOCK.div_ceil(WORD));
        let mut words = memory::tabulate(word_count, |_| (0, 0));
        let tasks = words.chunks_mut(words_per_block).zip((0..).step_by(words_per_block));
        let mut starts = blocks::run(len, tasks, |(words, first)| {
            cpu::with_avx2(
                #[inline(always)]
                || {
                    let mut members = 0;
                    for (word, index) in words.iter_mut().zip(first..) {
                        *word = (members, flags_of(blocks::range(index, WORD, len)));
                        members += word.1.count_ones();
                    }
                    members
                },
            )
        });
        let count = super::scan_in_place(&mut starts, 0, |a, b| a + b) as usize;
        blocks::run(word_count, words.chunks_mut(words_per_block).zip(starts), |(words, start)| {
            words.iter_mut().for_each(|word| word.0 += start);
        });
        Self { words, count }
    }

    /// The number of members.
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        self.words[index / WORD].1 >> (index % WORD) & 1 == 1
    }

    /// The members, ascending.
    pub fn to_list(&self) -> Vec<u32> {
        let words_per_block = blocks::BLOCK.div_ceil(WORD);
        let members_before =
            |word: usize| self.words.get(word).map_or(self.count, |&(before, _)| before as usize);
        let lengths: Vec<usize> = blocks::ranges(self.words.len(), words_per_block)
            .map(|words| members_before(words.end) - members_before(words.start))
            .collect();
        memory::build(&lengths, |block, part| {
            for word in blocks::range(block, words_per_block, self.words.len()) {
                let mut flags = self.words[word].1;
                while flags != 0 {
                    part.push((word * WORD) as u32 + flags.trailing_zeros());
                    flags &= flags - 1;
                }
            }
        })
    }

    /// A test of whether both numbers of a pair are members. They may be of any size.
    pub fn contains_both(&self) -> impl Fn((u32, u32)) -> bool {
        let words = self.words.as_slice();
        move |(v, u)| match (words.get(v as usize / WORD), words.get(u as usize / WORD)) {
            (Some(of_v), Some(of_u)) => of_v.1.wrapping_shr(v) & of_u.1.wrapping_shr(u) & 1 == 1,
            _ => false,
        }
    }

    /// The number of members below `index`.
    #[inline(always)]
    pub fn rank(&self, index: usize) -> usize {
        let (before, flags) = self.words[index / WORD];
        (before + (flags & ((1 << (index % WORD)) - 1)).count_ones()) as usize
    }
}

#[inline(always)]
fn pack(answers: impl Iterator<Item = bool>) -> u32 {
    answers.enumerate().fold(0, |flags, (bit, answer)| flags | u32::from(answer) << bit)
}
