//! The blocked loop under every kernel.
//!
//! A step cuts its items into blocks, runs a task for each, and returns when all are done: the PRAM's
//! barrier. All writes of a step are then visible, which is why the cells can be relaxed. Small steps
//! stay on the calling thread, and every step is counted by `meter`.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::{Crew, meter};

/// Items in one task. It is fixed, so that a run does not depend on the thread count, and tiny in
/// unit tests, so that small inputs reach the parallel code.
pub(crate) const BLOCK: usize = if cfg!(test) { 16 } else { 1 << 14 };

/// Waking the pool from outside takes about as long as this much work.
const WORTH_WAKING_THE_POOL: usize = 8 * BLOCK;

/// On a thread of the pool, handing work to another one is far cheaper.
const WORTH_SHARING: usize = 2 * BLOCK;

/// Enough pieces for idle threads to steal, on the largest machines.
const MOST_SPLITS: usize = 4096;

/// The `index`th of the ranges of `block` items that cover `0..len`.
pub(crate) fn range(index: usize, block: usize, len: usize) -> Range<usize> {
    index * block..len.min((index + 1) * block)
}

/// The ranges of `block` items that cover `0..len`.
pub(crate) fn ranges(len: usize, block: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len.div_ceil(block)).map(move |index| range(index, block, len))
}

/// The threads worth using for this much work.
pub(crate) fn threads_for(work: usize) -> usize {
    let is_in_pool = rayon::current_thread_index().is_some();
    let least = if is_in_pool { WORTH_SHARING } else { WORTH_WAKING_THE_POOL };
    if work < least { 1 } else { rayon::current_num_threads() }
}

/// Runs `steps`, many loops over about `work` items, on a thread of the pool. From outside, each
/// loop would put the caller to sleep and wake it again.
pub(crate) fn in_pool<R: Send>(work: usize, steps: impl FnOnce() -> R + Send) -> R {
    let stays_here = threads_for(work) == 1 || Crew::current().is_some();
    if stays_here { steps() } else { rayon::scope(|_| steps()) }
}

/// The one parallel loop of the primitives. It is not generic, so rayon is compiled once.
fn step(work: usize, tasks: usize, body: &(dyn Fn(usize) + Sync)) {
    meter::step(work, || {
        let threads = threads_for(work).min(tasks);
        if threads <= 1 {
            (0..tasks).for_each(body);
        } else if let Some(crew) = Crew::current() {
            crew.run_loop(tasks, threads - 1, body);
        } else {
            (0..tasks).into_par_iter().with_max_len(tasks.div_ceil(MOST_SPLITS)).for_each(body);
        }
    });
}

/// Locks `mutex`. A panic under the lock is already on its way to the caller.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One synchronous step: runs `body` on every task. The tasks hold `work` items in all.
pub(crate) fn run<T: Send, R: Send>(
    work: usize,
    tasks: impl IntoIterator<Item = T>,
    body: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    // Each lock is taken by one thread only.
    let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
    step(work, slots.len(), &|index| {
        let (task, result) = &mut *lock(&slots[index]);
        *result = task.take().map(&body);
    });
    slots.iter().filter_map(|slot| lock(slot).1.take()).collect()
}

/// Runs `body(block, done)` on blocks that cover `0..len`, about 16 per thread, starting them in
/// ascending order. All blocks below the index `done` have finished, and their writes are visible.
/// The results come in any order.
pub(crate) fn sweep<R: Send>(len: usize, body: impl Fn(Range<usize>, usize) -> R + Sync) -> Vec<R> {
    // Long, so that threads seldom share cache lines, yet a small share of the whole.
    let block_len = BLOCK.max(len / (16 * threads_for(len)));
    // The next block to start, and the blocks that are running, ascending.
    let progress = Mutex::new((0, Vec::new()));
    run(len, 0..len.div_ceil(block_len), |_| {
        let (block, oldest) = {
            let (next, running) = &mut *lock(&progress);
            running.push(*next);
            *next += 1;
            (*next - 1, running[0])
        };
        let result = body(range(block, block_len, len), oldest * block_len);
        lock(&progress).1.retain(|&other| other != block);
        result
    })
}

/// The result of `body` on each block of `0..len`.
pub(crate) fn map<R: Send>(len: usize, body: impl Fn(Range<usize>) -> R + Sync) -> Vec<R> {
    run(len, ranges(len, BLOCK), body)
}

/// Calls `body` on every index of `0..len`.
pub(crate) fn for_each(len: usize, body: impl Fn(usize) + Sync) {
    map(len, |block| block.for_each(&body));
}

/// Calls `body` on the indices of `0..len` that pass `test`.
///
/// The tests of a block run first and without branches, so their cache misses overlap.
pub(crate) fn for_each_where(
    len: usize,
    test: impl Fn(usize) -> bool + Sync,
    body: impl Fn(usize) + Sync,
) {
    map(len, |block| select(block, &test, |passed| passed.iter().for_each(|&index| body(index))));
}

/// Hands `body` the indices of `range` that pass `test`, some hundred at a time.
#[inline(always)]
pub(crate) fn select(
    range: Range<usize>,
    test: impl Fn(usize) -> bool,
    mut body: impl FnMut(&[usize]),
) {
    const CHUNK: usize = 512;
    let mut passed = [0; CHUNK];
    for start in range.clone().step_by(CHUNK) {
        let mut len = 0;
        for index in start..range.end.min(start + CHUNK) {
            passed[len % CHUNK] = index;
            len += usize::from(test(index));
        }
        body(&passed[..len]);
    }
}

/// The numbers from `first` up whose `answers` are true, at the front of `room`, which must have
/// a place for every answer. No branch depends on an answer.
#[inline(always)]
pub(crate) fn numbers_where(
    first: usize,
    answers: impl Iterator<Item = bool>,
    room: &mut [u32],
) -> &mut [u32] {
    let mut len = 0;
    for (index, answer) in answers.enumerate() {
        room[len] = (first + index) as u32;
        len += usize::from(answer);
    }
    &mut room[..len]
}

/// Moves the items that pass `keep` to the front, and returns them. No branch depends on `keep`.
#[inline(always)]
pub(crate) fn retain<T: Copy>(items: &mut [T], keep: impl Fn(T) -> bool) -> &mut [T] {
    let mut len = 0;
    for index in 0..items.len() {
        let item = items[index];
        items[len] = item;
        len += usize::from(keep(item));
    }
    &mut items[..len]
}

/// Replaces every item by `body(index, item)`.
pub(crate) fn update<T: Clone + Send>(items: &mut [T], body: impl Fn(usize, T) -> T + Sync) {
    // As an argument, `chunk` is known to overlap nothing that `body` reads.
    #[inline(never)]
    fn update_chunk<T: Clone>(chunk: &mut [T], first: usize, body: impl Fn(usize, T) -> T) {
        chunk.iter_mut().zip(first..).for_each(|(item, index)| *item = body(index, item.clone()));
    }
    run(items.len(), items.chunks_mut(BLOCK).enumerate(), |(block, chunk)| {
        update_chunk(chunk, block * BLOCK, &body)
    });
}

/// How many indices of `0..len` pass `test`.
pub(crate) fn count(len: usize, test: impl Fn(usize) -> bool + Sync) -> usize {
    map(len, |block| block.filter(|&index| test(index)).count()).into_iter().sum()
}

/// The lowest index of `0..len` whose item passes `test`. Fastest when none does.
pub(crate) fn position<I: Iterator>(
    len: usize,
    items_of: impl Fn(Range<usize>) -> I + Sync,
    test: impl Fn(I::Item) -> bool + Sync,
) -> Option<usize> {
    let search = |block: Range<usize>| {
        // Without an early exit the compiler can vectorize the test.
        let found = super::cpu::with_avx2(
            #[inline(always)]
            || items_of(block.clone()).fold(false, |found, item| found | test(item)),
        );
        found.then(|| Some(block.start + items_of(block).position(&test)?))?
    };
    map(len, search).into_iter().flatten().next()
}

/// Cuts `items` into consecutive parts of the given lengths.
pub(crate) fn split<T>(
    mut items: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = &mut [T]> {
    lengths.into_iter().map(move |len| items.split_off_mut(..len).expect("the parts fit"))
}
