//! Ids of several parts, such as (dataset, id).
//!
//! Inside the graph a tuple is one text: a zero byte, then each part's spelling after its length.
//! That form is equal for equal tuples, but does not order them; [`Tuple::write_sort_key`] does.

use std::fmt;

use super::keys::{Texts, split_text};
use super::numbers::parse_wide_integer;
use super::{AsId, Id};

/// Keeps a tuple from ever spelling an integer.
const MARK: u8 = 0;

/// An id of several parts. [`TupleBuf`] makes one.
///
/// Tuples order part by part. A part is an integer if it is one in every tuple of the graph.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tuple<'a> {
    pub(crate) bytes: &'a [u8],
    /// A [`part_bit`] for each part that is text, even if it spells an integer.
    pub(crate) text_parts: u64,
}

/// An owned [`Tuple`], collected from its parts. All ids of a graph have as many parts.
///
/// ```
/// use pramcc::cluster::{AsId, Id, Incremental, TupleBuf};
///
/// let record = |dataset: &str, id: u32| TupleBuf::from_iter([Id::from(dataset), Id::from(id)]);
/// let graph = Incremental::new();
/// graph.extend_edges([(record("shop", 7), record("crm", 10)), (record("crm", 7), record("crm", 8))])?;
///
/// let clustering = graph.finish()?;
/// assert_eq!(clustering.components().count(), 2);
/// assert_eq!(clustering.label(record("shop", 7).as_id()).unwrap().to_string(), "(crm, 10)");
/// # Ok::<(), pramcc::cluster::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TupleBuf {
    texts: Texts,
    text_parts: u64,
    len: usize,
}

/// Parts past the 64th share a bit.
pub(crate) fn part_bit(part: usize) -> u64 {
    1 << part.min(63)
}

impl Default for TupleBuf {
    fn default() -> Self {
        Self { texts: Texts(vec![MARK]), text_parts: 0, len: 0 }
    }
}

impl TupleBuf {
    pub(crate) fn clear(&mut self) {
        self.texts.0.truncate(1);
        (self.text_parts, self.len) = (0, 0);
    }

    /// Appends a part. Unless it `is_typed`, text that spells an integer counts as one.
    pub(crate) fn push(&mut self, part: Id, is_typed: bool) {
        match part {
            Id::Integer(value) => _ = self.texts.push(itoa::Buffer::new().format(value).as_bytes()),
            Id::Text(text) => {
                self.texts.push(text);
                if is_typed {
                    self.text_parts |= part_bit(self.len);
                }
            }
            Id::Tuple(inner) => return inner.parts().for_each(|part| self.push(part, is_typed)),
        }
        self.len += 1;
    }
}

/// A tuple among the parts adds its own parts.
impl<I: AsId> FromIterator<I> for TupleBuf {
    fn from_iter<T: IntoIterator<Item = I>>(parts: T) -> Self {
        let mut tuple = Self::default();
        for part in parts {
            tuple.push(part.as_id(), true);
        }
        tuple
    }
}

impl AsId for TupleBuf {
    fn as_id(&self) -> Id<'_> {
        Id::Tuple(Tuple { bytes: &self.texts.0, text_parts: self.text_parts })
    }
}

impl<'a> Tuple<'a> {
    /// The parts, in order. Each is an integer or text.
    pub fn parts(self) -> impl Iterator<Item = Id<'a>> {
        self.spellings().enumerate().map(move |(part, text)| match parse_wide_integer(text) {
            Some(value) if self.text_parts & part_bit(part) == 0 => Id::Integer(value),
            _ => Id::Text(text),
        })
    }

    pub(crate) fn spellings(self) -> impl Iterator<Item = &'a [u8]> {
        let mut rest = self.bytes.get(1..).unwrap_or_default();
        std::iter::from_fn(move || {
            let text;
            (text, rest) = split_text(rest)?;
            Some(text)
        })
    }

    /// The number of parts, if `bytes` are a tuple's.
    pub(crate) fn count_parts(bytes: &[u8]) -> Option<usize> {
        let (mut rest, mut parts) = (bytes.strip_prefix(&[MARK])?, 0);
        while !rest.is_empty() {
            rest = split_text(rest)?.1;
            parts += 1;
        }
        Some(parts)
    }

    /// The bits of the parts that spell no integer.
    pub(super) fn parts_without_integer(self) -> u64 {
        let texts = self.parts().enumerate().filter(|(_, part)| matches!(part, Id::Text(_)));
        texts.fold(0, |bits, (part, _)| bits | part_bit(part))
    }

    /// Appends bytes that order as the tuples do, among tuples with the same `text_parts`.
    pub(super) fn write_sort_key(self, key: &mut Vec<u8>) {
        for part in self.parts() {
            if let Id::Integer(value) = part {
                // The sign and the length first, then only the bytes that are needed.
                let magnitude = if value < 0 { !value } else { value };
                let len = 16 - magnitude.leading_zeros() as u8 / 8;
                key.push(if value < 0 { 0x7f - len } else { 0x80 + len });
                key.extend_from_slice(&value.to_be_bytes()[16 - usize::from(len)..]);
            } else {
                // Two zeros end the text, so a zero inside it is followed by something larger.
                for &byte in part.as_bytes().unwrap_or_default() {
                    key.push(byte);
                    if byte == 0 {
                        key.push(1);
                    }
                }
                key.extend_from_slice(&[0, 0]);
            }
        }
    }
}

/// As `(crm, 7)`.
impl fmt::Display for Tuple<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = self.parts().map(|part| part.to_string()).collect();
        formatter.pad(&format!("({})", parts.join(", ")))
    }
}

impl fmt::Debug for Tuple<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.parts()).finish()
    }
}
