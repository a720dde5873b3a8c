//! Seeded random graphs against a sequential union-find, with the block lengths that users get.
//! The unit tests run with tiny ones.

use pramcc::graph::{Family, Generator, IdOrder};
use pramcc::{
    Algorithm, Csr, CsrView, Options, connected_components_of, connected_components_of_edges_with,
    connected_components_with,
};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// A few generated graphs side by side, and some edges anywhere.
fn graphs() -> impl Strategy<Value = (usize, Vec<(u32, u32)>)> {
    use Family::*;
    let family = select(&[Kron, Urand, Urand, Road, Path, Dedup, Star, Tree][..]);
    let order = select(&[IdOrder::Natural, IdOrder::Reversed, IdOrder::Shuffled][..]);
    let part = (family, order, 1..150_000u32, 1..8u32, any::<u64>());
    let strays = prop::collection::vec(any::<(u32, u32)>(), 0..4);
    (prop::collection::vec(part, 1..7), strays).prop_map(|(parts, strays)| {
        let (mut n, mut edges) = (0, Vec::new());
        for (family, order, vertices, density, seed) in parts {
            let generator = Generator::new(family, vertices).order(order).seed(seed);
            let own = generator.edges_per_vertex(density).edges();
            edges.extend(own.into_iter().map(|(v, u)| (n + v, n + u)));
            n += vertices;
        }
        edges.extend(strays.into_iter().map(|(v, u)| (v % n, u % n)));
        (n as usize, edges)
    })
}

fn sequential_labels(vertices: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..vertices as u32).collect();
    let root = |parents: &mut [u32], mut v: u32| {
        while parents[v as usize] != v {
            parents[v as usize] = parents[parents[v as usize] as usize];
            v = parents[v as usize];
        }
        v
    };
    for &(v, u) in edges {
        let (v, u) = (root(&mut parents, v), root(&mut parents, u));
        parents[v.max(u) as usize] = v.min(u);
    }
    (0..vertices as u32).map(|v| root(&mut parents, v)).collect()
}

#[test]
fn every_entry_point_agrees_with_a_sequential_union_find() {
    let mut runner = TestRunner::deterministic();
    for case in 0..24 {
        let (n, mut edges) = graphs().new_tree(&mut runner).unwrap().current();
        let expected = sequential_labels(n, &edges);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + case % 5).build().unwrap();
        let csr = pool.install(|| Csr::from_edges(n, &edges)).unwrap();
        edges.sort_by_key(|&(v, _)| v);
        let offsets: Vec<usize> =
            (0..=n).map(|v| edges.partition_point(|edge| (edge.0 as usize) < v)).collect();
        let targets: Vec<u32> = edges.iter().map(|&(_, u)| u).collect();
        let one_way = CsrView::new(&offsets, &targets).unwrap();
        for algorithm in [Algorithm::Auto, Algorithm::LogDiameter] {
            let options = Options::default().algorithm(algorithm).seed(case as u64);
            let results = pool.install(|| {
                [
                    connected_components_with(&csr, &options),
                    connected_components_of(one_way, &options),
                    connected_components_of_edges_with(n, &edges, &options).unwrap(),
                ]
            });
            for (entry, components) in results.iter().enumerate() {
                assert!(components.labels() == expected, "case {case}, {algorithm}, entry {entry}");
                assert_eq!(components.count(), components.representatives().len());
            }
        }
    }
}
