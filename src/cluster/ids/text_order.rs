//! Sorting texts where they lie. The sort is the peak of a graph's memory, so an entry is small.

use super::keys::Texts;
use crate::pram::{blocks, memory, sample_sort_by};

/// Some texts, and the number of each.
type Pile<'a> = (&'a Texts, &'a [u32]);

/// The texts of several piles, in the order of their bytes.
pub(super) struct SortedTexts<'a> {
    piles: Vec<Pile<'a>>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Entry {
    /// The first bytes in which texts differ, so that most comparisons touch no text.
    head: u64,
    /// From the top: the text's position, its pile, and its length up to 255.
    place: u64,
    number: u32,
}

/// Twice the most shards of a map fit in these bits.
const PILE_BITS: u32 = 12;

impl Entry {
    #[inline]
    fn text<'a>(self, piles: &[Pile<'a>]) -> &'a [u8] {
        let pile = piles[(self.place >> 8) as usize % (1 << PILE_BITS)].0;
        let position = (self.place >> (8 + PILE_BITS)) as usize;
        match self.place as u8 {
            u8::MAX => pile.get((position - Texts::LONG_PREFIX) as u64),
            len => &pile.0[position..position + usize::from(len)],
        }
    }
}

impl<'a> SortedTexts<'a> {
    pub fn new(piles: Vec<Pile<'a>>) -> Self {
        let lengths: Vec<usize> = piles.iter().map(|(_, numbers)| numbers.len()).collect();
        let shared = shared_prefix_len(&piles, lengths.iter().sum());
        let unsorted = memory::build(&lengths, |pile, part| {
            let (texts, numbers) = piles[pile];
            for ((position, text), &number) in texts.with_positions().zip(numbers) {
                let bytes = text[shared..].iter().take(8).zip((0..8).rev());
                let head = bytes.map(|(&byte, place)| u64::from(byte) << (8 * place)).sum();
                let place = ((position as u64) << PILE_BITS | pile as u64) << 8
                    | text.len().min(255) as u64;
                part.push(Entry { head, place, number });
            }
        });
        let entries = sample_sort_by(unsorted, |a, b| {
            let heads = [a.head, b.head];
            if heads[0] == heads[1] {
                a.text(&piles).cmp(b.text(&piles))
            } else {
                heads[0].cmp(&heads[1])
            }
        });
        Self { piles, entries }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn text(&self, rank: usize) -> &'a [u8] {
        self.entries[rank].text(&self.piles)
    }

    #[inline]
    pub fn number(&self, rank: usize) -> u32 {
        self.entries[rank].number
    }
}

/// How many bytes all texts start with.
fn shared_prefix_len(piles: &[Pile], work: usize) -> usize {
    let any = piles.iter().find_map(|(texts, _)| texts.iter().next()).unwrap_or_default();
    let common =
        |len: usize, text: &[u8]| text.iter().zip(&any[..len]).take_while(|(a, b)| a == b).count();
    let lengths = blocks::run(work, piles, |(texts, _)| texts.iter().fold(any.len(), common));
    lengths.into_iter().min().unwrap_or(0)
}
