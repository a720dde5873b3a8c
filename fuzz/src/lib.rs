//! What the fuzz targets share: one read through the public API, and what must hold after it.

use pramcc::io::{Format, Incremental, Plan, Reader};

/// The most vertices that an input may declare. A few bytes can rightly ask for billions.
const MOST_DECLARED: f64 = 2000.0;

/// Reads `bytes` as the file `name`, in `format` or else in the one detected.
///
/// # Panics
/// If the library does, an error does not name the file, or a label is not its component's least.
pub fn check(reader: Reader, format: Option<Format>, plan: Plan, name: &str, bytes: &[u8]) {
    if is_gzip(bytes) || (may_declare_vertices(format) && has_large_count(bytes)) {
        return;
    }
    let reader = match format {
        Some(format) => reader.format(format),
        None => reader,
    };
    let graph = Incremental::with_plan(plan);
    if let Err(error) = reader.read_from(name, bytes, &graph) {
        assert_eq!(error.file(), Some(name), "{error}");
        assert!(error.to_string().starts_with(name), "{error}");
        return;
    }
    // Ambiguous ids are refused only now, and need not be the fault of one file.
    let Ok(clustering) = graph.finish() else { return };
    let labels = clustering.components().labels();
    assert_eq!(labels.len(), clustering.ids().len());
    for (vertex, &label) in labels.iter().enumerate() {
        assert!(label as usize <= vertex && labels[label as usize] == label);
    }
}

/// All formats but Parquet, whose decoder is not ours.
pub fn our_formats() -> impl Iterator<Item = Format> {
    Format::all().filter(|&format| format != Format::Parquet)
}

/// gzip's decoder is not ours either, and would hide a large count.
fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

/// A GAPBS file declares its vertices too, but must then hold an offset for each.
fn may_declare_vertices(format: Option<Format>) -> bool {
    use Format::*;
    !matches!(format, Some(Edges | Csv | Tsv | Adjacency | Gapbs))
}

/// Whether some number would be slow as a vertex count. One past the limit is refused at once.
fn has_large_count(bytes: &[u8]) -> bool {
    // Without its zero bytes, a number in UTF-16 reads as in ASCII.
    let narrowed: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    let is_large =
        |number: f64| MOST_DECLARED < number && number <= pramcc::graph::MAX_VERTICES as f64;
    numbers(bytes).chain(numbers(&narrowed)).any(is_large)
}

/// Counts may be written as `1.5e+9`.
fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    let words = bytes.split(|byte| !b"0123456789.eE+".contains(byte));
    words.filter_map(|word| str::from_utf8(word).ok()?.parse().ok())
}
