//! Any bytes, read as each format in turn.
#![no_main]

use pramcc::io::{Plan, Reader};
use pramcc_fuzz::{check, our_formats};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in our_formats() {
        check(Reader::default(), Some(format), Plan::default(), "input", bytes);
    }
});
