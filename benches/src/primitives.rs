//! The primitives on 2^25 items of 8 bytes, each with a check of its answer.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use pramcc::pram;
use rayon::prelude::*;

use crate::random::mix;

const ITEMS: u64 = 1 << 25;
const DUPLICATE_KEYS: u64 = 1 << 24;

/// The names that [`prepare`] knows.
pub const NAMES: [&str; 11] = [
    "scan",
    "scan_into",
    "scan_in_place",
    "filter",
    "remove_duplicates",
    "multiprefix",
    "multiprefix_loop",
    "multiprefix_many_keys",
    "multiprefix_many_keys_loop",
    "multiprefix_heavy_key",
    "multiprefix_heavy_key_loop",
];

/// One run, and the time it took.
pub type Run = Box<dyn FnMut() -> Duration + Send>;

fn random<T: Send>(item: impl Fn(u64) -> T + Sync) -> Vec<T> {
    (0..ITEMS).into_par_iter().map(|index| item(mix(index))).collect()
}

/// Builds the input of the benchmark with this name, checks its answer, and returns its run.
pub fn prepare(name: &str) -> Option<Run> {
    let is_even = |x: &u64| x.is_multiple_of(2);
    Some(match name {
        "scan" => {
            let items = random(|x| x);
            checked(sequential_scan(&items), move || pram::scan(&items, 0, u64::wrapping_add))
        }
        "scan_into" => {
            let (items, mut prefixes) = (random(|x| x), Vec::new());
            let (expected, total) = sequential_scan(&items);
            checked((expected.last().copied(), total), move || {
                let total = pram::scan_into(&items, &mut prefixes, 0, u64::wrapping_add);
                (prefixes.last().copied(), total)
            })
        }
        "scan_in_place" => {
            let mut items = random(|x| x);
            checked(sequential_scan(&items).1, move || {
                pram::scan_in_place(&mut items, 0, u64::wrapping_add)
            })
        }
        "filter" => {
            let items = random(|x| x);
            checked(items.iter().copied().filter(is_even).collect(), move || {
                pram::filter(&items, is_even)
            })
        }
        "remove_duplicates" => {
            let (items, mut seen) = (random(|x| x % DUPLICATE_KEYS), HashSet::new());
            let firsts = items.iter().copied().filter(|&x| seen.insert(x)).collect();
            checked(firsts, move || pram::remove_duplicates(&items))
        }
        _ => multiprefix(name.strip_prefix("multiprefix")?)?,
    })
}

fn multiprefix(variant: &str) -> Option<Run> {
    let (keys, heavy_share) = match variant.trim_end_matches("_loop") {
        "" => (1 << 20, 0),
        "_many_keys" => (1 << 24, 0),
        "_heavy_key" => (1 << 20, 9),
        _ => return None,
    };
    let items =
        random(|x| (if mix(x) % 10 < heavy_share { 0 } else { x as u32 % keys }, (x >> 32) as u32));
    let expected = sequential_multiprefix(&items, keys as usize);
    Some(if variant.ends_with("_loop") {
        checked(expected, move || sequential_multiprefix(&items, keys as usize))
    } else {
        checked(expected, move || pram::multiprefix(&items, keys as usize, 0, u32::wrapping_add))
    })
}

fn checked<R: PartialEq>(expected: R, mut run: impl FnMut() -> R + Send + 'static) -> Run {
    assert!(run() == expected, "wrong answer");
    Box::new(move || {
        let start = Instant::now();
        drop(std::hint::black_box(run()));
        start.elapsed()
    })
}

fn add(sum: &mut u64, value: u64) -> u64 {
    std::mem::replace(sum, sum.wrapping_add(value))
}

fn sequential_scan(items: &[u64]) -> (Vec<u64>, u64) {
    let mut total = 0;
    (items.iter().map(|&item| add(&mut total, item)).collect(), total)
}

fn sequential_multiprefix(items: &[(u32, u32)], keys: usize) -> (Vec<u32>, Vec<u32>) {
    let mut totals = vec![0u32; keys];
    let prefixes = items.iter().map(|&(key, value)| {
        let before = totals[key as usize];
        totals[key as usize] = before.wrapping_add(value);
        before
    });
    (prefixes.collect(), totals)
}
