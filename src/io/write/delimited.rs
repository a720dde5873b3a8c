//! Columns of ids as delimited text.

use std::io::Write;

use super::{Writer, write_each};
use crate::cluster::ids::{parse_integer, write_integer};
use crate::cluster::{Error, Id, IdKind, Ids};
use crate::io::Format;

/// A named column, and the vertex in each of its rows.
pub(super) struct Column<'a> {
    pub name: String,
    pub vertex: Box<dyn Fn(usize) -> u32 + Sync + 'a>,
}

impl<'a> Column<'a> {
    pub fn new(name: impl Into<String>, vertex: impl Fn(usize) -> u32 + Sync + 'a) -> Self {
        Self { name: name.into(), vertex: Box::new(vertex) }
    }
}

/// Whether a spreadsheet would evaluate this cell. A negative integer is only itself.
pub(super) fn is_formula(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'\t' | b'\r'))
        || matches!(text.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@'))
            && parse_integer(text).is_none()
}

pub(super) fn write(
    writer: &Writer,
    ids: &Ids,
    columns: &[Column],
    rows: usize,
    out: &mut dyn Write,
) -> Result<(), Error> {
    // Peers want bare pairs of integers. Text needs a header and tabs to be read back for sure.
    let separator = match writer.format {
        Format::Csv => b',',
        Format::Edges if ids.kind() == IdKind::Integer => b' ',
        _ => b'\t',
    };
    if separator != b' ' {
        let names: Vec<&[u8]> = columns.iter().map(|column| column.name.as_bytes()).collect();
        out.write_all(&[names.join(&separator), b"\n".to_vec()].concat())?;
    }
    write_each(rows, out, |row, bytes| {
        for (position, column) in columns.iter().enumerate() {
            let is_last = position + 1 == columns.len();
            match ids.get((column.vertex)(row)) {
                Id::Integer(value) => write_integer(bytes, value),
                Id::Text(text) if writer.escape_formulas && is_formula(text) => {
                    write_quoted(bytes, &[b"'", text].concat())
                }
                // A row that equals the header would be taken for a second one.
                Id::Text(text)
                    if needs_quotes(text) || is_last && text == column.name.as_bytes() =>
                {
                    write_quoted(bytes, text)
                }
                Id::Text(text) => bytes.extend_from_slice(text),
            }
            bytes.push(if is_last { b'\n' } else { separator });
        }
    })
}

/// Any usual separator counts, since a spreadsheet may split at another than ours.
fn needs_quotes(text: &[u8]) -> bool {
    matches!(text, [] | [b' ' | b'#' | b'%' | 0xef, ..] | [.., b' '])
        || text.iter().any(|&byte| byte < b' ' || matches!(byte, b'"' | b',' | b';'))
}

fn write_quoted(bytes: &mut Vec<u8>, text: &[u8]) {
    bytes.push(b'"');
    for &byte in text {
        bytes.extend(std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
    }
    bytes.push(b'"');
}
