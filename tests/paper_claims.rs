//! The paper's claims, as tests on the counts in traces.

use pramcc::connectivity::{Constants, Round, Stage, Trace, budget_level};
use pramcc::graph::{Family, Generator, IdOrder};
use pramcc::{Algorithm, Csr, Options, connected_components, connected_components_with};

const N: u32 = 1 << 16;
const FAMILIES: [Family; 8] = {
    use Family::*;
    [Kron, Urand, Road, Path, Dedup, Cycle, Star, Tree]
};

fn trace_of(csr: &Csr, run: fn(&Csr, &Options) -> pramcc::Components, options: Options) -> Trace {
    let components = run(csr, &options.algorithm(Algorithm::LogDiameter).trace(true));
    assert_eq!(components, connected_components(csr));
    components.trace().unwrap().clone()
}

fn log_diameter(csr: &Csr, seed: u64) -> Trace {
    trace_of(csr, connected_components_with, Options::default().seed(seed))
}

fn algorithm_1(csr: &Csr) -> Trace {
    trace_of(csr, budget_level, Options::default())
}

fn space(csr: &Csr) -> usize {
    csr.edge_count() + csr.vertex_count()
}

#[test]
fn every_shrink_round_removes_a_constant_share_and_adds_no_edge() {
    for family in FAMILIES {
        for order in [IdOrder::Natural, IdOrder::Shuffled] {
            let trace = log_diameter(
                &Generator::new(family, 4 * N).order(order).edges_per_vertex(4).csr(),
                0,
            );
            assert!(trace.shrink_rounds() > 0);
            // The last of the sample's rounds is the contraction of the whole graph.
            let (sampled, rest): (Vec<Round>, Vec<Round>) =
                trace.rounds().iter().partition(|round| round.stage == Stage::ShrinkSample);
            let of_sample = sampled[..sampled.len().saturating_sub(1)].windows(2);
            for pair in
                of_sample.chain(rest.windows(2).filter(|pair| pair[0].stage == Stage::Shrink))
            {
                assert!(
                    pair[1].vertices * 10 <= pair[0].vertices * 9,
                    "{family:?} {order:?} {pair:?}"
                );
                assert!(pair[1].edges <= pair[0].edges, "{family:?} {order:?} {pair:?}");
            }
        }
    }
}

#[test]
fn the_shrinker_wastes_no_rounds() {
    for seed in 0..3 {
        let rounds = |generator: Generator| log_diameter(&generator.csr(), seed).shrink_rounds();
        for order in [IdOrder::Natural, IdOrder::Reversed, IdOrder::Shuffled] {
            assert!(rounds(Generator::new(Family::Paths, 4 * N).diameter(4).order(order)) <= 2);
            assert!(rounds(Generator::new(Family::Path, 4 * N).order(order)) <= 10);
        }
    }
}

#[test]
fn a_sample_gets_few_rounds_and_leaves_a_long_graph_to_algorithm_1() {
    // A chain of cliques, whose single edges a sample mostly misses.
    let cliques = (0..4 * N).flat_map(|v| (v / 8 * 8..v).map(move |u| (v, u)));
    let links = (8..4 * N).step_by(8).map(|first| (first - 3, first + 4));
    let csr = Csr::from_edges(4 * N as usize, &cliques.chain(links).collect::<Vec<_>>()).unwrap();
    let trace = log_diameter(&csr, 0);
    let sampled = trace.rounds().iter().filter(|round| round.stage == Stage::ShrinkSample).count();
    assert!((2..=17).contains(&sampled) && trace.iterations() >= 3, "{trace:?}");
}

#[test]
fn iterations_grow_with_the_logarithm_of_the_diameter() {
    let iterations = [4, 16, 256, 4096, N - 1].map(|diameter| {
        let iterations =
            algorithm_1(&Generator::new(Family::Paths, N).diameter(diameter).csr()).iterations();
        let bound = 2.0 * (f64::from(diameter).log2() + f64::from(N).log2().log2());
        assert!(iterations as f64 <= bound, "diameter {diameter}: {iterations}");
        iterations
    });
    assert!(iterations.is_sorted() && iterations[0] < iterations[4], "{iterations:?}");
}

#[test]
fn edges_budgets_and_the_cost_of_a_round_stay_linear() {
    for family in FAMILIES {
        let csr = Generator::new(family, N).csr();
        for trace in [algorithm_1(&csr), log_diameter(&csr, 0)] {
            assert!(trace.peak_edges() <= 2 * space(&csr), "{family:?}");
            for round in trace.rounds() {
                assert!(round.squared_budgets <= 16 * space(&csr) as u64, "{family:?} {round:?}");
                assert!(
                    round.steps <= 200 && round.work <= 200 * space(&csr) as u64,
                    "{family:?} {round:?}"
                );
            }
        }
    }
}

#[test]
fn under_log_diameter_algorithm_1_runs_and_raises_levels() {
    let trace = log_diameter(&Generator::new(Family::Cycle, 16 * N).csr(), 0);
    let iterations: Vec<&Round> =
        trace.rounds().iter().filter(|round| round.stage == Stage::BudgetLevel).collect();
    assert!(iterations.len() >= 5);
    assert!(
        iterations.iter().any(|round| round.peak_edges > round.edges),
        "Connect2Hops adds edges"
    );
    assert!(iterations.is_sorted_by_key(|round| round.highest_level));
    assert!(iterations.last().unwrap().highest_level > 0);
    assert!(trace.rounds().iter().all(|round| round.stage != Stage::Sample));
}

#[test]
fn the_papers_constants_end_on_a_cycle() {
    let options = Options::default().constants(Constants::Paper);
    let trace = trace_of(&Generator::new(Family::Cycle, 4096).csr(), budget_level, options);
    assert!(trace.iterations() <= 31, "2 (log D + log log n)");
}

#[test]
fn one_seed_gives_one_trace_at_any_thread_count() {
    for family in [Family::Road, Family::Kron] {
        let csr = Generator::new(family, 8 * N).edges_per_vertex(4).order(IdOrder::Shuffled).csr();
        let expected = log_diameter(&csr, 7);
        for threads in [1, 2, 7, 64] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert_eq!(pool.install(|| log_diameter(&csr, 7)), expected);
        }
        assert_ne!(log_diameter(&csr, 8), expected);
        assert!(connected_components(&csr).trace().is_none());
    }
}
