//! The saved state and its bytes, format version 1. `docs/state.md` is the specification.
//!
//! Every later release must read these bytes, so a change needs a new version beside this one.
//! Decoding trusts nothing: each length and each vertex is checked, even under a good checksum.

use super::ids::{Store, TupleColumns, Typing};
use super::{Error, Ids, Tuple};
use crate::pram::{blocks, memory, tabulate};

const MAGIC: &[u8; 8] = b"\x89PRAMCC\n";
const VERSION: u32 = 1;

/// The magic number, the version, the checksum, and the length of the body.
const HEADER_LEN: usize = 24;

const IS_DISTANCE: u64 = 1;
const HAS_MAX_GROUP: u64 = 2;
const IS_TEXT: u64 = 4;
const IS_WIDE: u64 = 8;
const HAS_UUIDS: u64 = 16;

const SMALL_IDS: u64 = 0;
const WIDE_IDS: u64 = 1;
const TEXT_IDS: u64 = 2;
const TUPLE_IDS: u64 = 3;

pub(crate) struct Saved {
    /// In the order given.
    pub thresholds: Vec<f64>,
    pub is_distance: bool,
    pub max_group: Option<u32>,
    pub edges_read: u64,
    pub typing: Typing,
    pub note: Vec<u8>,
    pub ids: Ids,
    /// For each threshold, or just once, each vertex's label.
    pub labels: Vec<Vec<u32>>,
    pub key_spaces: Vec<SavedKeys>,
}

pub(crate) struct SavedKeys {
    pub name: String,
    /// The keys' spellings, and a vertex for each.
    pub keys: Ids,
    pub vertices: Vec<u32>,
}

impl Saved {
    pub fn encode(&self) -> Vec<u8> {
        let flags = [
            (IS_DISTANCE, self.is_distance),
            (HAS_MAX_GROUP, self.max_group.is_some()),
            (IS_TEXT, self.typing.is_text),
            (IS_WIDE, self.typing.is_wide),
            (HAS_UUIDS, self.typing.has_uuids),
        ];
        let mut body = Encoder::default();
        body.number(flags.iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum());
        body.number(self.max_group.unwrap_or(0).into());
        body.number(self.edges_read);
        body.number(self.typing.text_parts);
        body.list(&self.thresholds, f64::to_le_bytes);
        body.bytes(&self.note);
        body.ids(&self.ids);
        for labels in &self.labels {
            body.list(labels, u32::to_le_bytes);
        }
        body.number(self.key_spaces.len() as u64);
        for space in &self.key_spaces {
            body.bytes(space.name.as_bytes());
            body.ids(&space.keys);
            body.list(&space.vertices, u32::to_le_bytes);
        }

        let mut pieces = body.pieces;
        let len = pieces.iter().map(Vec::len).sum::<usize>() as u64;
        let (version, checksum) = (VERSION.to_le_bytes(), checksum(&pieces).to_le_bytes());
        pieces.insert(0, [&MAGIC[..], &version, &checksum, &len.to_le_bytes()].concat());
        memory::concat(&pieces)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = || Error::input("the saved state is damaged: its parts do not fit together");
        Decoder { rest: checked_body(bytes)? }.saved().ok_or_else(damaged)
    }
}

fn checked_body(bytes: &[u8]) -> Result<&[u8], Error> {
    if !bytes.starts_with(&MAGIC[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::input("this is not a saved state of pramcc"));
    }
    let Some((header, body)) = bytes.split_first_chunk::<HEADER_LEN>() else {
        return Err(Error::input("the saved state is cut short"));
    };
    let word = |index: usize| u32::from_le_bytes(header.as_chunks().0[index]);
    let (version, expected_checksum) = (word(2), word(3));
    let len = u64::from_le_bytes(header.as_chunks().0[2]);
    if version != VERSION {
        let cause =
            format!("the saved state has version {version}, and this release reads {VERSION}");
        return Err(Error::input(cause).remedy("use a newer pramcc"));
    }
    if (body.len() as u64) < len {
        let cause = format!("the saved state is cut short: it has {} of {len} bytes", body.len());
        return Err(Error::input(cause));
    }
    if body.len() as u64 > len || checksum(&[body]) != expected_checksum {
        return Err(Error::input("the saved state is damaged: its checksum is wrong"));
    }
    Ok(body)
}

/// The CRC-32 of the pieces, one after the other.
fn checksum(pieces: &[impl AsRef<[u8]>]) -> u32 {
    let chunks: Vec<&[u8]> =
        pieces.iter().flat_map(|piece| piece.as_ref().chunks(64 * blocks::BLOCK)).collect();
    let sums = blocks::run(chunks.len() * blocks::BLOCK, chunks, |chunk| {
        let mut sum = flate2::Crc::new();
        sum.update(chunk);
        sum
    });
    let mut total = flate2::Crc::new();
    sums.iter().for_each(|sum| total.combine(sum));
    total.sum()
}

#[derive(Default)]
struct Encoder {
    pieces: Vec<Vec<u8>>,
}

impl Encoder {
    fn number(&mut self, value: u64) {
        self.pieces.push(value.to_le_bytes().to_vec());
    }

    fn list<T: Copy + Sync, const N: usize>(
        &mut self,
        items: &[T],
        encode: impl Fn(T) -> [u8; N] + Sync,
    ) {
        self.number(items.len() as u64);
        self.pieces.push(tabulate(items.len(), |index| encode(items[index])).into_flattened());
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.list(bytes, |byte| [byte]);
    }

    fn ids(&mut self, ids: &Ids) {
        match &ids.0 {
            Store::Small(ids) => {
                self.number(SMALL_IDS);
                self.list(ids, u32::to_le_bytes);
            }
            Store::Wide(ids) => {
                self.number(WIDE_IDS);
                self.list(ids, i128::to_le_bytes);
            }
            Store::Text { offsets, bytes, tuples } => {
                self.number(if tuples.is_some() { TUPLE_IDS } else { TEXT_IDS });
                self.list(offsets, i64::to_le_bytes);
                self.bytes(bytes);
                if let Some(TupleColumns { names, text_parts }) = tuples {
                    self.number(*text_parts);
                    self.number(names.len() as u64);
                    names.iter().for_each(|name| self.bytes(name.as_bytes()));
                }
            }
        }
    }
}

/// Each method mirrors the encoder's, and gives `None` for what that could not have written.
struct Decoder<'a> {
    rest: &'a [u8],
}

impl Decoder<'_> {
    fn saved(mut self) -> Option<Saved> {
        let flags = self.number().filter(|flags| *flags < 2 * HAS_UUIDS)?;
        let has = |flag: u64| flags & flag != 0;
        let max_group = u32::try_from(self.number()?).ok()?;
        let edges_read = self.number()?;
        let typing = Typing {
            is_text: has(IS_TEXT),
            text_parts: self.number()?,
            is_wide: has(IS_WIDE),
            has_uuids: has(HAS_UUIDS),
        };
        let thresholds = self.list(f64::from_le_bytes)?;
        let note = self.bytes()?;
        let ids = self.ids()?;
        let mut labels = Vec::new();
        for _ in 0..thresholds.len().max(1) {
            labels.push(self.vertices(ids.len(), &ids)?);
        }
        let mut key_spaces = Vec::new();
        for _ in 0..self.number()? {
            let (name, keys) = (self.name()?, self.ids()?);
            let vertices = self.vertices(keys.len(), &ids)?;
            key_spaces.push(SavedKeys { name, keys, vertices });
        }
        self.rest.is_empty().then_some(Saved {
            thresholds,
            is_distance: has(IS_DISTANCE),
            max_group: has(HAS_MAX_GROUP).then_some(max_group),
            edges_read,
            typing,
            note,
            ids,
            labels,
            key_spaces,
        })
    }

    fn number(&mut self) -> Option<u64> {
        let bytes;
        (bytes, self.rest) = self.rest.split_first_chunk()?;
        Some(u64::from_le_bytes(*bytes))
    }

    fn list<T: Send, const N: usize>(
        &mut self,
        decode: impl Fn([u8; N]) -> T + Sync,
    ) -> Option<Vec<T>> {
        let len = usize::try_from(self.number()?).ok()?;
        let items = self.rest.split_off(..len.checked_mul(N)?)?.as_chunks().0;
        Some(tabulate(len, |index| decode(items[index])))
    }

    fn bytes(&mut self) -> Option<Vec<u8>> {
        self.list(|[byte]| byte)
    }

    fn name(&mut self) -> Option<String> {
        String::from_utf8(self.bytes()?).ok()
    }

    /// A list of `len` vertices of `ids`.
    fn vertices(&mut self, len: usize, ids: &Ids) -> Option<Vec<u32>> {
        let vertices = self.list(u32::from_le_bytes).filter(|list| list.len() == len)?;
        let outside = blocks::count(len, |index| vertices[index] as usize >= ids.len());
        (outside == 0).then_some(vertices)
    }

    fn ids(&mut self) -> Option<Ids> {
        let kind = self.number()?;
        let store = match kind {
            SMALL_IDS => Store::Small(self.list(u32::from_le_bytes)?),
            WIDE_IDS => Store::Wide(self.list(i128::from_le_bytes)?),
            TEXT_IDS | TUPLE_IDS => {
                let (offsets, bytes) = (self.list(i64::from_le_bytes)?, self.bytes()?);
                let spans_all = *offsets.first()? == 0 && *offsets.last()? == bytes.len() as i64;
                let descents = blocks::count(offsets.len() - 1, |v| offsets[v] > offsets[v + 1]);
                let tuples = if kind == TUPLE_IDS { Some(self.tuple_columns()?) } else { None };
                (spans_all && descents == 0).then_some(Store::Text { offsets, bytes, tuples })?
            }
            _ => return None,
        };
        let ids = Ids(store);
        let parts = ids.part_names().len();
        let is_broken = |v: usize| Tuple::count_parts(ids.text(v as u32)) != Some(parts);
        (kind != TUPLE_IDS || blocks::count(ids.len(), is_broken) == 0).then_some(ids)
    }

    fn tuple_columns(&mut self) -> Option<TupleColumns> {
        let (text_parts, parts) = (self.number()?, self.number()?);
        let names: Vec<String> = (0..parts).map(|_| self.name()).collect::<Option<_>>()?;
        (!names.is_empty()).then_some(TupleColumns { names, text_parts })
    }
}
