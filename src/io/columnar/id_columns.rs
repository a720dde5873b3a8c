//! Ids as Arrow arrays, in the narrowest type that holds them all.

use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, LargeBinaryArray, LargeStringArray, UInt64Array};
use arrow_buffer::OffsetBuffer;
use arrow_schema::DataType;

use crate::cluster::{Id, IdKind, Ids};
use crate::pram::tabulate;

/// Makes Arrow columns of ids.
pub struct IdColumns<'a> {
    ids: &'a Ids,
    data_type: DataType,
}

impl<'a> IdColumns<'a> {
    /// Chooses `Int64`, `UInt64`, `LargeUtf8` or, for text that is not UTF-8, `LargeBinary`.
    /// Integers that need both signs and all 64 bits become text.
    pub fn new(ids: &'a Ids) -> Self {
        let bounds =
            [0, ids.len().saturating_sub(1) as u32].into_iter().filter(|_| !ids.is_empty());
        let all_fit = |fits: fn(i128) -> bool| {
            bounds.clone().all(|v| matches!(ids.get(v), Id::Integer(id) if fits(id)))
        };
        let data_type = match ids.kind() {
            IdKind::Integer if all_fit(|id| i64::try_from(id).is_ok()) => DataType::Int64,
            IdKind::Integer if all_fit(|id| id >= 0) => DataType::UInt64,
            _ if ids.texts_where(|text| str::from_utf8(text).is_err()).is_empty() => {
                DataType::LargeUtf8
            }
            _ => DataType::LargeBinary,
        };
        Self { ids, data_type }
    }

    /// The type of every column.
    pub fn data_type(&self) -> &DataType {
        &self.data_type
    }

    /// The ids of `vertex(0..len)`.
    pub fn take(&self, len: usize, vertex: impl Fn(usize) -> u32 + Sync) -> ArrayRef {
        let id = |row: usize| self.ids.get(vertex(row));
        let integer = |row: usize| if let Id::Integer(value) = id(row) { value } else { 0 };
        match self.data_type {
            DataType::Int64 => Arc::new(Int64Array::from(tabulate(len, |row| integer(row) as i64))),
            DataType::UInt64 => {
                Arc::new(UInt64Array::from(tabulate(len, |row| integer(row) as u64)))
            }
            _ => {
                let (offsets, bytes) = self.ids.take_texts(len, &vertex);
                let binary =
                    LargeBinaryArray::new(OffsetBuffer::new(offsets.into()), bytes.into(), None);
                let is_utf8 = self.data_type == DataType::LargeUtf8;
                if is_utf8 {
                    Arc::new(
                        LargeStringArray::try_from_binary(binary).expect("checked to be UTF-8"),
                    )
                } else {
                    Arc::new(binary)
                }
            }
        }
    }
}
