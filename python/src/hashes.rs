//! Hashing and sorting for the tasks of `pramcc.spark`, several times as fast as NumPy's.
//!
//! They use one thread, since Spark runs a task on each core. NumPy allocates the results, because
//! it asks for huge pages.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

/// Few enough that the write positions of all buckets stay in the cache.
const BUCKET_BITS: u32 = 9;

/// The most bits that one pass inside a bucket sorts by.
const DIGIT_BITS: u32 = 16;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A hash and its position in the input.
type Entry = (u64, i64);

/// A one-to-one hash of each id, by the constants of SplitMix64 (Steele, Lea and Flood, 2014).
#[pyfunction]
pub fn scramble<'py>(ids: PyReadonlyArray1<'py, u64>, salt: u64) -> PyResult<Array<'py, u64>> {
    let hashes = zeros(ids.py(), ids.len()?, "uint64")?;
    for (hash, id) in hashes.readwrite().as_slice_mut()?.iter_mut().zip(ids.as_array()) {
        let mut bits = id.wrapping_add(salt.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        *hash = bits ^ bits >> 31;
    }
    Ok(hashes)
}

/// The `hashes` in ascending order, and the position that each had. Equal ones keep their order.
#[pyfunction]
pub fn sort_hashes<'py>(
    hashes: PyReadonlyArray1<'py, u64>,
) -> PyResult<(Array<'py, u64>, Array<'py, i64>)> {
    let (py, hashes) = (hashes.py(), hashes.as_slice()?);
    let (ascending, order) =
        (zeros(py, hashes.len(), "uint64")?, zeros(py, hashes.len(), "int64")?);
    sort_into(hashes, ascending.readwrite().as_slice_mut()?, order.readwrite().as_slice_mut()?);
    Ok((ascending, order))
}

/// Unlike `PyArray1::zeros`, this raises `MemoryError` and does not panic.
fn zeros<'py, T: numpy::Element>(
    py: Python<'py>,
    len: usize,
    dtype: &str,
) -> PyResult<Array<'py, T>> {
    Ok(py.import("numpy")?.call_method1("zeros", (len, dtype))?.cast_into()?)
}

/// One counting sort cuts the hashes into buckets that fit the cache, and another sorts each.
fn sort_into(hashes: &[u64], ascending: &mut [u64], order: &mut [i64]) {
    let bucket_of = |hash: u64| (hash >> (u64::BITS - BUCKET_BITS)) as usize;
    let mut cursors = starts(1 << BUCKET_BITS, hashes.iter().map(|&hash| bucket_of(hash)));
    for (position, &hash) in (0..).zip(hashes) {
        let cursor = &mut cursors[bucket_of(hash)];
        (ascending[*cursor], order[*cursor]) = (hash, position);
        *cursor += 1;
    }
    let mut start = 0;
    for end in cursors {
        sort_bucket(&mut ascending[start..end], &mut order[start..end]);
        start = end;
    }
}

fn sort_bucket(hashes: &mut [u64], order: &mut [i64]) {
    let Some(log_len) = hashes.len().checked_ilog2() else { return };
    // With more digits than hashes, few are left to compare.
    let bits = (log_len + 2).min(DIGIT_BITS);
    let digit_of = |hash: u64| (hash << BUCKET_BITS >> (u64::BITS - bits)) as usize;
    let mut cursors = starts(1 << bits, hashes.iter().map(|&hash| digit_of(hash)));
    let mut entries: Vec<Entry> = vec![(0, 0); hashes.len()];
    for (&hash, &position) in hashes.iter().zip(&*order) {
        let cursor = &mut cursors[digit_of(hash)];
        entries[*cursor] = (hash, position);
        *cursor += 1;
    }
    for run in entries.chunk_by_mut(|a, b| digit_of(a.0) == digit_of(b.0)) {
        run.sort_unstable();
    }
    for (index, entry) in entries.into_iter().enumerate() {
        (hashes[index], order[index]) = entry;
    }
}

/// Where the items of each key in `0..count` would start, if they were grouped by key.
fn starts(count: usize, keys: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0; count];
    keys.for_each(|key| starts[key] += 1);
    let mut total = 0;
    for start in &mut starts {
        (*start, total) = (total, total + *start);
    }
    starts
}
