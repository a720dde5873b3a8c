//! Concurrent-write cells: the CRCW PRAM's rules for many writers to one address.
//!
//! Every access is `Relaxed`. A cell's value is its whole message, so it orders no other memory;
//! a compare-and-swap sees the latest value under any ordering, so no write is lost; and the end
//! of the parallel loop orders all writes before the reads that follow. A priority write may give
//! up on a stale value, since the cell only ever moves further from the loser.

use std::sync::atomic::Ordering::Relaxed;

use bytemuck::NoUninit;

use super::atomics::Atomic;

fn lock_free<T: NoUninit>(value: T) -> Atomic<T> {
    const {
        // 32-bit x86 aligns a `u64` to 4 bytes, and `Atomic` then guards it with a lock.
        let is_like_u64 =
            size_of::<T>() == size_of::<u64>() && align_of::<T>() == align_of::<u64>();
        assert!(
            Atomic::<T>::is_lock_free() || is_like_u64,
            "a cell's value must fit a lock-free atomic"
        )
    };
    Atomic::new(value)
}

macro_rules! cell {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        ///
        /// `T` must fit a lock-free atomic, or the program does not compile. Read the cell after
        /// the parallel loop that writes it.
        #[repr(transparent)]
        pub struct $name<T>(Atomic<T>);

        impl<T: NoUninit> $name<T> {
            /// A cell that holds `value`.
            #[inline]
            pub fn new(value: T) -> Self {
                Self(lock_free(value))
            }

            /// The value the cell holds.
            #[inline]
            pub fn get(&self) -> T {
                self.0.load(Relaxed)
            }
        }

        impl<T: NoUninit + std::fmt::Debug> std::fmt::Debug for $name<T> {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.debug_tuple(stringify!($name)).field(&self.get()).finish()
            }
        }
    };
}

cell! {
    /// A cell in which any one of the concurrent writes wins.
    ///
    /// ```
    /// use rayon::prelude::*;
    ///
    /// let witness = pramcc::pram::ArbitraryCell::new(0u32);
    /// (1..100u32).into_par_iter().filter(|x| x % 7 == 0).for_each(|x| witness.write(x));
    /// assert!(witness.get() > 0 && witness.get() % 7 == 0);
    /// ```
    ArbitraryCell
}

cell! {
    /// A priority cell in which the smallest write wins.
    ///
    /// ```
    /// use rayon::prelude::*;
    ///
    /// let least = pramcc::pram::MinCell::new(u32::MAX);
    /// (5..100u32).into_par_iter().for_each(|x| least.write(x));
    /// assert_eq!(least.get(), 5);
    /// ```
    MinCell
}

cell! {
    /// A priority cell in which the largest write wins.
    ///
    /// ```
    /// use rayon::prelude::*;
    ///
    /// let most = pramcc::pram::MaxCell::new(0u32);
    /// (5..100u32).into_par_iter().for_each(|x| most.write(x));
    /// assert_eq!(most.get(), 99);
    /// ```
    MaxCell
}

cell! {
    /// A cell that combines concurrent writes with an associative and commutative operator.
    ///
    /// ```
    /// use rayon::prelude::*;
    ///
    /// let sum = pramcc::pram::CombiningCell::new(0u64);
    /// (1..=100u64).into_par_iter().for_each(|x| sum.write(x, |a, b| a + b));
    /// assert_eq!(sum.get(), 5050);
    /// ```
    CombiningCell
}

impl<T: NoUninit> ArbitraryCell<T> {
    /// Offers `value`. A plain store.
    #[inline]
    pub fn write(&self, value: T) {
        self.0.store(value, Relaxed);
    }
}

impl ArbitraryCell<bool> {
    /// Writes `true` unless it is there, so that many writers do not fight over the cache line.
    #[inline]
    pub(crate) fn raise(&self) {
        if !self.get() {
            self.write(true);
        }
    }
}

impl<T: NoUninit + Ord> MinCell<T> {
    /// Offers `value`. A write that loses only reads, so a busy cell stays cheap.
    #[inline]
    pub fn write(&self, value: T) {
        let _ = self.0.fetch_update(Relaxed, Relaxed, |held| (value < held).then_some(value));
    }
}

impl<T: NoUninit + Ord> MaxCell<T> {
    /// Offers `value`. A write that loses only reads, so a busy cell stays cheap.
    #[inline]
    pub fn write(&self, value: T) {
        let _ = self.0.fetch_update(Relaxed, Relaxed, |held| (value > held).then_some(value));
    }
}

impl<T: NoUninit> CombiningCell<T> {
    /// Replaces the held value by `op(held, value)`. `op` runs again if another write came between.
    #[inline]
    pub fn write(&self, value: T, op: impl Fn(T, T) -> T) {
        let _ = self.0.fetch_update(Relaxed, Relaxed, |held| Some(op(held, value)));
    }
}
