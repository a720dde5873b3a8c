//! The saved state: what it keeps, what it refuses, and the stored files that must always open.
#![cfg(feature = "io")]

use pramcc::Options;
use pramcc::cluster::{Id, Incremental, Plan, TupleBuf};
use pramcc::io::Reader;
use proptest::prelude::*;

fn table(graph: &Incremental) -> Vec<String> {
    let clustering = graph.snapshot().unwrap();
    let row = |vertex: u32| {
        let labels = clustering.all_labels().map(|labels| labels[vertex as usize]);
        let ids: Vec<String> = [vertex]
            .into_iter()
            .chain(labels)
            .map(|v| clustering.ids().get(v).to_string())
            .collect();
        ids.join(" ")
    };
    (0..clustering.ids().len() as u32).map(row).collect()
}

fn load(bytes: &[u8]) -> Result<Incremental, String> {
    Incremental::from_bytes(bytes, Options::default()).map_err(|error| error.to_string())
}

/// Never write these files again: they are what users have stored.
#[test]
fn version_1_opens_whole() {
    let bytes = include_bytes!("states/v1-distances.state");
    let graph = load(bytes).unwrap();
    assert_eq!((graph.thresholds(), graph.has_distances()), (vec![5.0, 1.0], true));
    assert_eq!(
        table(&graph),
        ["-7 -7 -7", "2 -7 -7", "18446744073709551615 -7 18446744073709551615"]
    );
    assert_eq!(graph.to_bytes().unwrap(), bytes);

    let bytes = include_bytes!("states/v1-groups.state");
    let graph = load(bytes).unwrap();
    assert_eq!(graph.to_bytes().unwrap(), bytes);
    assert_eq!(table(&graph), ["(crm, 9) (crm, 9)", "(crm, 10) (crm, 9)", "(web, 9) (crm, 9)"]);
    // A third row takes the phone number past the limit of two, and the new email joins.
    let tonight = "set,id,phone,email\nweb,1,555,\nweb,2,,bo@example.org\n";
    let reader = Reader::default().groups().id_columns(["set", "id"], ["phone", "email"]);
    reader.read_from("-", tonight.as_bytes(), &graph).unwrap();
    assert_eq!(
        table(&graph),
        [
            "(crm, 9) (crm, 9)",
            "(crm, 10) (crm, 9)",
            "(web, 1) (web, 1)",
            "(web, 2) (web, 2)",
            "(web, 9) (web, 2)"
        ]
    );

    let graph = load(include_bytes!("states/v1-text.state")).unwrap();
    graph.add_groups(&[("di", 7)]).unwrap();
    assert_eq!(table(&graph), ["ann ann", "bo ann", "cy cy", "di cy"]);
    assert_eq!(
        table(&load(include_bytes!("states/v1-integers.state")).unwrap()),
        ["1 1", "2 1", "5 5"]
    );
}

#[test]
fn any_cut_or_changed_byte_is_refused() {
    let bytes = include_bytes!("states/v1-groups.state");
    for place in 0..bytes.len() {
        assert!(load(&bytes[..place]).unwrap_err().contains("cut short"));
        let mut damaged = bytes.to_vec();
        damaged[place] ^= 0x10;
        assert!(load(&damaged).is_err(), "byte {place}");
        // With a checksum to match, it may load, but must not panic.
        if place >= 24 {
            let mut sum = flate2::Crc::new();
            sum.update(&damaged[24..]);
            damaged[12..16].copy_from_slice(&sum.sum().to_le_bytes());
            if let Ok(graph) = load(&damaged) {
                assert!(table(&graph).len() <= 3);
            }
        }
    }
    let newer = [&bytes[..8], &[2], &bytes[9..]].concat();
    assert!(load(&newer).unwrap_err().contains("version 2"));
}

#[test]
fn graphs_that_differ_are_not_merged() {
    let (plain, tuples) = (Incremental::new(), Incremental::new());
    plain.add_edges(&[(1, 2)]).unwrap();
    tuples.extend_vertices([TupleBuf::from_iter([1, 2])]).unwrap();
    let weights = Incremental::with_plan(Plan::default().thresholds(&[1.0]).unwrap());
    let distances = Incremental::with_plan(Plan::default().distance_thresholds(&[1.0]).unwrap());
    for (graph, other) in [(&plain, &tuples), (&weights, &plain), (&weights, &distances)] {
        let before = table(graph);
        assert!(graph.merge(other).unwrap_err().to_string().contains("cannot join"));
        assert_eq!(table(graph), before);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn merged_shards_equal_one_graph_byte_for_byte(
        rows in prop::collection::vec((0..60i64, 0..60i64, 0..4u8), 0..80),
        cut in 0..80usize,
        kind in 0..3,
    ) {
        let fill = |rows: &[(i64, i64, u8)]| {
            let plans = [Plan::default(), Plan::default().max_group(2), Plan::default().distance_thresholds(&[2.0, 0.0]).unwrap()];
            let graph = Incremental::with_plan(plans[kind as usize].clone());
            if kind == 2 {
                graph.add_weighted_edges(&rows.iter().map(|&(v, u, d)| (v << 40, u << 40, d.into())).collect::<Vec<_>>())
            } else {
                graph.add_groups(&rows.iter().map(|&(v, key, _)| (v, key)).collect::<Vec<_>>())
            }.unwrap();
            graph
        };
        let (first, second) = rows.split_at(cut.min(rows.len()));
        let (whole, merged) = (fill(&rows), load(&fill(second).to_bytes().unwrap()).unwrap());
        merged.connected(0, 1).unwrap();
        merged.merge(&fill(first)).unwrap();
        prop_assert_eq!(table(&merged), table(&whole));
        prop_assert_eq!(merged.to_bytes().unwrap(), whole.to_bytes().unwrap());
        let clustering = whole.snapshot().unwrap();
        for (id, label) in clustering.iter() {
            let first = clustering.ids().get(0);
            prop_assert_eq!(merged.connected(id, first).unwrap(), label == first);
        }
    }

    #[test]
    fn tuples_order_part_by_part(parts in prop::collection::btree_set((any::<i64>(), 0..100u32, prop::collection::vec(0..3u8, 0..3)), 0..40)) {
        let parts: std::collections::BTreeSet<_> = parts.into_iter().map(|(value, shift, text)| (text, i128::from(value) << 60 >> shift)).collect();
        let tuple = |(text, value): &(Vec<u8>, i128)| TupleBuf::from_iter([Id::Text(text), Id::Integer(*value)]);
        let graph = Incremental::new();
        graph.extend_vertices(parts.iter().rev().map(tuple)).unwrap();
        let clustering = graph.finish().unwrap();
        for (vertex, part) in (0..).zip(&parts) {
            prop_assert_eq!(clustering.ids().vertex(pramcc::cluster::AsId::as_id(&tuple(part))), Some(vertex));
        }
    }
}
