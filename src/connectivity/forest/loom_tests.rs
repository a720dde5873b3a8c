//! Small forests under every interleaving of their threads. `scripts/test-loom` runs these.

use super::Forest;
use crate::graph::Edge;
use crate::testing::race;

/// Links `edges` in order, before any other thread starts.
fn forest_of(vertices: usize, edges: &[Edge]) -> Forest {
    let forest = Forest::singletons(vertices);
    for &(v, u) in edges {
        forest.link(v, u);
    }
    forest
}

fn roots(forest: &Forest) -> Vec<u32> {
    (0..forest.len() as u32).map(|v| forest.root(v)).collect()
}

/// One thread's part in a model.
type Task<R> = fn(&Forest) -> R;

#[test]
fn of_two_links_of_the_same_trees_one_joins_them() {
    loom::model(|| {
        let forest = forest_of(4, &[(2, 0), (3, 1)]);
        let (forest, joined) = race(forest, [(2, 3), (1, 0)], |forest, (v, u)| forest.link(v, u));
        assert_ne!(joined[0], joined[1]);
        assert_eq!(roots(&forest), [0; 4]);
    });
}

#[test]
fn links_that_hook_the_same_root_both_hold() {
    loom::model(|| {
        let forest = Forest::singletons(3);
        let (forest, joined) = race(forest, [(2, 0), (2, 1)], |forest, (v, u)| forest.link(v, u));
        assert_eq!(joined, [true; 2]);
        assert_eq!(roots(&forest), [0; 3]);
    });
}

#[test]
fn root_finds_a_present_or_former_root_and_its_shortcuts_lose_no_link() {
    loom::model(|| {
        let chain = forest_of(5, &[(4, 3), (3, 2), (2, 1)]);
        let tasks: [Task<()>; 2] =
            [|forest| assert!(forest.root(4) <= 1), |forest| assert!(forest.link(4, 0))];
        let (forest, _) = race(chain, tasks, |forest, task| task(forest));
        assert_eq!(roots(&forest), [0; 5]);
    });
}

/// Fails if shortcuts are stored, or climbs load, with `Relaxed`.
#[test]
fn same_tree_holds_while_the_root_changes() {
    for pair in [(2, 3), (3, 2), (1, 3), (3, 1)] {
        loom::model(move || {
            let star = forest_of(4, &[(2, 1), (3, 1)]);
            let tasks: [fn(&Forest, Edge); 3] = [
                |forest, _| assert!(forest.link(1, 0)),
                // May leave a shortcut from 3 to 0, past the former root.
                |forest, _| assert!(forest.root(3) <= 1),
                |forest, (v, u)| assert!(forest.same_tree(v, u), "{v} and {u} seem apart"),
            ];
            race(star, tasks, move |forest, task| task(forest, pair));
        });
    }
}

#[test]
fn same_tree_keeps_two_growing_trees_apart() {
    loom::model(|| {
        let tasks: [Task<()>; 2] = [
            |forest| assert!(forest.link(2, 0) && forest.link(3, 1)),
            |forest| assert!(!forest.same_tree(2, 3)),
        ];
        race(Forest::singletons(4), tasks, |forest, task| task(forest));
    });
}

#[test]
fn batches_that_hook_the_same_roots_lose_no_link() {
    // Four pairs are the fewest that climb in step. Every interleaving would be too many.
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    model.check(|| {
        let batches = [[(4, 0), (5, 1), (6, 5), (7, 7)], [(4, 2), (5, 3), (6, 5), (3, 2)]];
        let link_all = |forest: &Forest, mut pairs: [Edge; 4]| forest.link_all(&mut pairs);
        let (forest, _) = race(Forest::singletons(8), batches, link_all);
        assert_eq!(roots(&forest), [0, 0, 0, 0, 0, 0, 0, 7]);
    });
}
