//! Any bytes, with no format given, under names that steer detection in different ways.
#![no_main]

use pramcc::io::{Plan, Reader};
use pramcc_fuzz::check;

const NAMES: [&str; 6] =
    ["input", "input.mtx", "input.graph", "input.gr", "input.adj", "input.wsg"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in NAMES {
        check(Reader::default(), None, Plan::default(), name, bytes);
    }
});
