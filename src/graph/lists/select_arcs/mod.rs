//! The inner loop of edge batches: find each slot's owner, and keep the chosen pairs.
//!
//! There is no loop per list, whose end would be mispredicted once per vertex: each vertex marks
//! its first slot, and a running maximum of the marks gives every slot's owner.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;

use crate::graph::{CsrIndex, Edge};

/// The lanes of the widest vectors that any kernel uses.
const MOST_LANES: usize = 16;

/// Which entries of the adjacency lists a loop visits.
#[derive(Clone, Copy)]
pub struct Arcs {
    /// Only those that lead to a smaller vertex: each edge of a symmetric graph once.
    pub downward_only: bool,
    /// May leave out the first entry of each list.
    pub skip_first: bool,
}

impl Arcs {
    pub const ALL: Self = Self { downward_only: false, skip_first: false };
    pub const DOWNWARD: Self = Self { downward_only: true, skip_first: false };

    /// Writes the chosen `(owner, target)` pairs to the front of `pairs`, which must be as long as
    /// `targets`, and returns their number. `owner` carries over from one call to the next.
    #[inline]
    pub(super) fn select<T: CsrIndex>(
        self,
        marks: &[u32],
        targets: &[T],
        owner: &mut u32,
        pairs: &mut [Edge],
    ) -> usize {
        let (mut done, mut len) = (0, 0);
        if let (Some(targets), Some(kernel)) = (T::as_u32s(targets), vector_kernels().next()) {
            done = targets.len() - targets.len() % MOST_LANES;
            len = kernel(self, marks, &targets[..done], owner, pairs);
        }
        len + self.select_portably(&marks[done..], &targets[done..], owner, &mut pairs[len..])
    }

    fn select_portably<T: CsrIndex>(
        self,
        marks: &[u32],
        targets: &[T],
        owner: &mut u32,
        pairs: &mut [Edge],
    ) -> usize {
        let (mut len, mut current) = (0, *owner);
        for (&mark, target) in marks.iter().zip(targets) {
            current = current.max(mark);
            let target = target.index() as u32;
            pairs[len] = (current, target);
            len += usize::from(
                (!self.downward_only | (target < current)) & (!self.skip_first | (mark == 0)),
            );
        }
        *owner = current;
        len
    }
}

/// [`Arcs::select`] for a multiple of [`MOST_LANES`] targets.
type Kernel = fn(Arcs, &[u32], &[u32], &mut u32, &mut [Edge]) -> usize;

/// The kernels that this processor can run, the widest first.
fn vector_kernels() -> impl Iterator<Item = Kernel> {
    #[cfg(target_arch = "x86_64")]
    let kernels = [avx512::kernel(), avx2::kernel()];
    #[cfg(not(target_arch = "x86_64"))]
    let kernels = [None];
    kernels.into_iter().flatten()
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn every_kernel_selects_what_the_portable_loop_does(
            slots in vec((any::<bool>(), 0u32..200), 0..200),
            // The second range crosses the sign bit.
            base in prop_oneof![Just(0), Just((1u32 << 31) - 50)],
            downward_only: bool,
            skip_first: bool,
        ) {
            let owners = slots.iter().zip(base + 5..);
            let marks: Vec<u32> = owners.map(|(slot, v)| if slot.0 { v } else { 0 }).collect();
            let targets: Vec<u32> = slots.iter().map(|slot| base + slot.1).collect();
            let run = |select: Kernel, slots: usize| {
                let (mut owner, mut pairs) = (base + 4, vec![(0, 0); slots]);
                let arcs = Arcs { downward_only, skip_first };
                let len = select(arcs, &marks[..slots], &targets[..slots], &mut owner, &mut pairs);
                (owner, pairs[..len].to_vec())
            };
            let (all, whole) = (slots.len(), slots.len() / MOST_LANES * MOST_LANES);
            prop_assert_eq!(run(Arcs::select, all), run(Arcs::select_portably, all));
            for kernel in vector_kernels() {
                prop_assert_eq!(run(kernel, whole), run(Arcs::select_portably, whole));
            }
        }
    }
}
