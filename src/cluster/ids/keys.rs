//! Ids in a compact form that needs no allocation of its own.

use super::{Id, Tuple, parse_integer};

/// An id inside a [`Keys`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub(super) kind: Kind,
    /// An integer's low 64 bits, or where a text is stored.
    pub(super) word: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Absent = 0,
    Unsigned = 1,
    Negative = 2,
    Text = 3,
}

impl Key {
    pub const ABSENT: Key = Key { kind: Kind::Absent, word: 0 };

    /// `value` must fit an `i64` or a `u64`.
    #[inline]
    pub fn integer(value: i128) -> Self {
        Self { kind: if value < 0 { Kind::Negative } else { Kind::Unsigned }, word: value as u64 }
    }

    #[inline]
    pub fn as_u32(self) -> Option<u32> {
        u32::try_from(self.word).ok().filter(|_| self.kind == Kind::Unsigned)
    }

    #[inline]
    pub fn is_text(self) -> bool {
        self.kind == Kind::Text
    }

    #[inline]
    pub(super) fn as_integer(self) -> Option<i128> {
        match self.kind {
            Kind::Unsigned => Some(self.word.into()),
            Kind::Negative => Some((self.word as i64).into()),
            Kind::Text | Kind::Absent => None,
        }
    }
}

impl From<u32> for Key {
    #[inline]
    fn from(value: u32) -> Self {
        Self { kind: Kind::Unsigned, word: value.into() }
    }
}

/// Texts back to back, each after its length: one byte, or `LONG` and eight more.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Texts(pub Vec<u8>);

impl Texts {
    const LONG: u8 = u8::MAX;
    /// The bytes before a text of `LONG` bytes or more.
    pub const LONG_PREFIX: usize = 9;

    /// Returns where the text is stored.
    #[inline]
    pub fn push(&mut self, text: &[u8]) -> u64 {
        let start = self.0.len() as u64;
        self.0.push(text.len().min(Self::LONG.into()) as u8);
        if text.len() >= Self::LONG.into() {
            self.0.extend_from_slice(&(text.len() as u64).to_le_bytes());
        }
        self.0.extend_from_slice(text);
        start
    }

    /// Each text after the position of its first byte, in the order they came.
    pub fn with_positions(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.iter().map(|text| (text.as_ptr().addr() - self.0.as_ptr().addr(), text))
    }

    /// All texts, in the order they came.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let text;
            (text, rest) = split_text(rest)?;
            Some(text)
        })
    }

    #[inline]
    pub fn get(&self, start: u64) -> &[u8] {
        let (len, rest) = (self.0[start as usize], &self.0[start as usize + 1..]);
        match rest.split_first_chunk() {
            Some((long, rest)) if len == Self::LONG => &rest[..u64::from_le_bytes(*long) as usize],
            _ => &rest[..len.into()],
        }
    }
}

/// The first text of bytes in the form of [`Texts`], and what follows it.
#[inline]
pub(super) fn split_text(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&len, rest) = bytes.split_first()?;
    if len != Texts::LONG {
        return rest.split_at_checked(len.into());
    }
    let (len, rest) = rest.split_first_chunk()?;
    rest.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)
}

/// A list of ids.
#[derive(Default)]
pub(crate) struct Keys {
    pub(super) keys: Vec<Key>,
    pub(super) texts: Texts,
}

impl Keys {
    pub fn clear(&mut self) {
        self.keys.clear();
        self.texts.0.clear();
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    #[inline]
    pub fn push(&mut self, key: Key) {
        self.keys.push(key);
    }

    pub fn extend(&mut self, keys: impl Iterator<Item = Key>) {
        self.keys.extend(keys);
    }

    /// A key for `text`, valid in this list.
    #[inline]
    pub fn key(&mut self, text: &[u8]) -> Key {
        parse_integer(text)
            .map_or_else(|| Key { kind: Kind::Text, word: self.texts.push(text) }, Key::integer)
    }

    #[inline]
    pub fn key_of(&mut self, id: Id) -> Key {
        match id {
            Id::Integer(value) if u64::try_from(value).is_ok() || i64::try_from(value).is_ok() => {
                Key::integer(value)
            }
            Id::Integer(value) => self.key(value.to_string().as_bytes()),
            Id::Text(text) => self.key(text),
            Id::Tuple(tuple) => self.key(tuple.bytes),
        }
    }

    /// The number of parts that every id has, or `None` unless all are tuples of one length.
    pub fn common_parts(&self) -> Option<usize> {
        let parts = |key: &Key| {
            if key.is_text() { Tuple::count_parts(self.texts.get(key.word)) } else { None }
        };
        let first = parts(self.keys.first()?)?;
        self.keys.iter().all(|key| parts(key) == Some(first)).then_some(first)
    }
}
