//! The limits on the forest's steps.

use super::Forest;
use super::allowance::Linker;

/// Each vertex below the one before.
fn chain(len: u32) -> Forest {
    let forest = Forest::singletons(len as usize);
    for v in (1..len).rev() {
        forest.link(v, v - 1);
    }
    forest
}

#[test]
fn a_linker_takes_no_more_steps_than_its_allowance() {
    let forest = chain(10_000);
    let mut linker = Linker::new(&forest, 10);
    linker.link_all(&mut [(9_999, 0), (5_000, 1)]);
    assert_eq!(linker.into_unfinished(), [(9_999, 0), (5_000, 1)]);
    // Each step leaves one vertex below its grandparent.
    assert_eq!((1..10_000).filter(|&v| forest.parent(v) != v - 1).count(), 4 * 10);
}

#[test]
fn flattening_gives_up_on_a_deep_tree_and_comes_back() {
    let mut forest = chain(10_000);
    // As if other threads still had the blocks before.
    assert_eq!(forest.flatten_block(9_900..10_000, 0), None);
    assert!(forest.parents_of(9_900..10_000).all(|parent| 0 < parent && parent < 9_900));
    assert_eq!(forest.flatten(), 1);
    assert!(forest.parents_of(0..10_000).all(|parent| parent == 0));
}
