//! A file with options. The input's first line chooses those, a letter each; the rest is the file.
#![no_main]

use pramcc::io::{IdKind, Plan, Reader};
use pramcc_fuzz::{check, our_formats};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(end) = bytes.iter().position(|&byte| byte == b'\n') else { return };
    let (letters, file) = (&bytes[..end], &bytes[end + 1..]);

    let (mut reader, mut plan, mut format) = (Reader::default(), Plan::default(), None);
    // Only the name says that a GAPBS file has weights.
    let mut name = "input";
    for &letter in letters {
        match letter {
            b'0'..=b'9' => format = our_formats().nth(usize::from(letter - b'0')),
            b'W' => name = "input.wsg",
            b't' => plan = plan.thresholds(&[0.5]).unwrap(),
            b'T' => plan = plan.thresholds(&[0.5, 2.0]).unwrap(),
            b'k' => plan = plan.keep_edges(true),
            _ => reader = with_option(reader, letter),
        }
    }
    check(reader, format, plan, name, file);
});

fn with_option(reader: Reader, letter: u8) -> Reader {
    match letter {
        b',' | b';' | b'|' | b'\t' | b' ' => reader.separator(letter),
        b'g' => reader.groups(),
        b'v' => reader.vertices(),
        b'h' => reader.header(true),
        b'H' => reader.header(false),
        b'c' => reader.comments(true),
        b'C' => reader.comments(false),
        b'Q' => reader.quotes(false),
        b'i' => reader.ids(IdKind::Integer),
        b's' => reader.ids(IdKind::Text),
        b'm' => reader.missing("NA"),
        b'n' => reader.columns("a", "b"),
        b'N' => reader.columns("3", "1"),
        b'w' => reader.weight("w"),
        _ => reader,
    }
}
