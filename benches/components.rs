//! Both algorithms and their stages on the generated graphs, beside the `graph` crate's Afforest.

use criterion::{Criterion, SamplingMode};
use pramcc::Csr;
use pramcc_bench::{engines, graphs};

const ENGINES: [&str; 5] =
    ["pramcc", "graph-both-ways", "graph-one-way", "union-find", "log-diameter"];

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for name in graphs::FAMILIES {
        let csr = graphs::generate(name, 1.0).expect("a known graph");
        let edges = csr.edges();
        let expected = engines::union_find(csr.vertex_count(), &edges);
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        for engine in ENGINES {
            let run = engines::prepare(engine, &csr).expect("a known engine");
            assert!(run().1 == expected, "{engine} is wrong on {name}");
            group.bench_function(engine, |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(|_| run().0).sum())
            });
        }
        group.bench_function("stage/symmetrize", |bencher| {
            bencher.iter(|| Csr::from_edges(csr.vertex_count(), &edges))
        });
        group.bench_function("stage/shrink", |bencher| {
            bencher.iter(|| pramcc::connectivity::shrink(&csr, 0))
        });
    }
    let small = graphs::generate("path", 1.0 / 16.0).expect("a known graph");
    criterion.bench_function("small-path/stage/budget_level", |bencher| {
        bencher.iter(|| pramcc::connectivity::budget_level(&small, &pramcc::Options::default()));
    });
    criterion.final_summary();
}
