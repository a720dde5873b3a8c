"""Forests, bridges, linkage and the rest, against NetworkX and SciPy."""

import os
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from helpers import labels, random_pairs, reference
from scipy import sparse
from scipy.cluster import hierarchy

import pramcc

SEEDS = pytest.mark.parametrize("seed", range(4))


def weighted(seed):
    """Rows with gaps, repeats, loops and tied weights; and the graph of each pair's best row."""
    pairs = random_pairs(seed, lambda v: f"n{v % (300 + 200 * seed)}", rows=500)
    pairs += [pair[::-1] for pair in pairs[:40]] + [(None, None), ("n1", "n1")]
    weights = np.random.default_rng(seed).integers(1, 9, len(pairs)) / 8
    graph = nx.Graph()
    graph.add_nodes_from(reference(pairs))
    for row in np.argsort(-weights, kind="stable")[::-1]:
        if None not in pairs[row] and len(set(pairs[row])) == 2:
            graph.add_edge(*pairs[row], weight=weights[row], rank=row / 1e5 - weights[row], row=row)
    table = pa.table({"s": [v for v, _ in pairs], "t": [u for _, u in pairs], "weight": weights})
    return pairs, table, graph


def check_bridges(pairs, found, graph):
    expected = set(map(frozenset, nx.bridges(graph)))
    assert found.to_pylist() == [frozenset(pair) in expected for pair in pairs]


@SEEDS
def test_the_forest_is_kruskals_with_ties_to_the_earlier_row(seed):
    _, table, graph = weighted(seed)
    expected = sorted(data["row"] for *_, data in nx.minimum_spanning_edges(graph, weight="rank"))
    assert np.flatnonzero(pramcc.spanning_forest(table, weight="weight")).tolist() == expected
    table = table.append_column("d", pa.array(1 - table["weight"].to_numpy()))
    assert (
        np.flatnonzero(pramcc.spanning_forest(table, distance="d", threads=1)).tolist() == expected
    )


@SEEDS
def test_bridges_and_the_clusters_without_them(seed):
    pairs, table, graph = weighted(seed)
    check_bridges(pairs, pramcc.bridges(table), graph)
    cut = pramcc.cluster(table, thresholds=[0.25, 0], cut_bridges=True)
    for threshold in (0.25, 0):
        kept = nx.Graph(edge for edge in graph.edges(data=True) if edge[2]["weight"] >= threshold)
        kept.remove_edges_from(list(nx.bridges(kept)))
        assert labels(cut, f"component_{threshold}") == reference(list(kept.edges), graph)


@SEEDS
def test_describe(seed):
    _, table, graph = weighted(seed)
    found = pramcc.describe(table).to_pylist()
    for row, vertices in zip(found, sorted(nx.connected_components(graph), key=min), strict=True):
        part = graph.subgraph(vertices)
        needed = [data["weight"] for *_, data in nx.maximum_spanning_edges(part)]
        assert (row["component"], row["size"], row["edges"]) == (min(part), len(part), part.size())
        assert row["density"] == pytest.approx(nx.density(part))
        assert row["bridges"] == len(list(nx.bridges(part)))
        assert row["weakest_weight"] == min(needed, default=None)
    assert pramcc.describe(table.select([0, 1])).column_names[-1] == "bridges"


def test_explain_follows_the_strongest_path():
    pairs, table, graph = weighted(0)
    first, *_, second = sorted(max(nx.connected_components(graph), key=len))
    path = nx.shortest_path(nx.minimum_spanning_tree(graph, weight="rank"), first, second)
    chain = pramcc.explain(table, first, second).to_pandas()
    assert [first, *chain["to"]] == [*chain["from"], second] == path
    assert [set(pairs[row]) for row in chain["row"]] == list(map(set, nx.utils.pairwise(path)))
    assert chain["weight"][chain["weakest"]].tolist() == [chain["weight"].min()]
    with pytest.raises(ValueError, match="1 and 3 are not connected"):
        pramcc.explain([(1, 2), (3, 4)], 1, 3)
    with pytest.raises(ValueError, match='"9" does not occur'):
        pramcc.explain([(1, 2)], 1, 9)


def test_the_sweep_equals_separate_runs(tmp_path):
    _, table, _ = weighted(1)
    levels = pramcc.sweep(table, plot=tmp_path / "sweep.svg").to_pylist()
    assert len(levels) == 8
    for level in levels:
        sizes = (
            pramcc.cluster(table, thresholds=level["threshold"])["component"]
            .to_pandas()
            .value_counts()
        )
        assert (level["components"], level["largest"]) == (len(sizes), sizes.max())
    assert ElementTree.parse(tmp_path / "sweep.svg").getroot().tag.endswith("svg")


def test_linkage_equals_scipys():
    rows, columns = np.triu_indices(60, 1)
    distances = np.random.default_rng(0).random(len(rows), np.float32)
    ids, matrix = pramcc.linkage((rows * 7, columns * 7), distance=distances)
    assert ids.to_pylist() == list(range(0, 420, 7))
    assert np.array_equal(matrix, hierarchy.linkage(distances, "single"))

    _, apart = pramcc.linkage([("a", "b")], distance=[2], vertices=["c"])
    assert apart.tolist() == [[0, 1, 2, 2], [2, 3, np.inf, 3]]
    assert hierarchy.fcluster(apart, 5, "distance").tolist() == [1, 1, 2]


def test_errors_and_tables_without_ids():
    with pytest.raises(ValueError, match="row 2: the weight is missing or NaN"):
        pramcc.spanning_forest([(1, 2), (2, 3)], weight=np.array([1, np.nan]))
    with pytest.raises(ValueError, match="name them with distance="):
        pramcc.linkage([(1, 2)])
    with pytest.raises(TypeError, match="'distanse'"):
        pramcc.bridges([(1, 2)], distanse=[1])
    assert pramcc.bridges([(None, None)]).to_pylist() == [False]
    assert pramcc.describe([(None, None)]).num_rows == 0


@pytest.mark.skipif(not os.environ.get("PRAMCC_GRAPHS"), reason="PRAMCC_GRAPHS is not set")
@pytest.mark.parametrize("name", ["ca-GrQc", "email-Eu-core", "p2p-Gnutella08", "as-caida20071105"])
def test_snap_graphs(name):
    path = Path(os.environ["PRAMCC_GRAPHS"], "snap", f"{name}.txt.gz")
    edges = pd.read_csv(path, sep=r"\s+", comment="#", header=None, usecols=[0, 1]).to_numpy()
    check_bridges(edges.tolist(), pramcc.bridges(path), nx.Graph(edges.tolist()))

    pairs = np.unique(np.sort(edges), axis=0)
    distances = 1 + np.random.default_rng(0).random(len(pairs))
    matrix = sparse.coo_array((distances, pairs.T.astype(np.int32)), shape=(pairs.max() + 1,) * 2)
    forest = np.asarray(pramcc.spanning_forest(pairs, distance=distances))
    assert sorted(distances[forest]) == sorted(sparse.csgraph.minimum_spanning_tree(matrix).data)


def test_plain_weights_count_without_being_named(tmp_path):
    graph = nx.Graph()
    graph.add_weighted_edges_from([(1, 2, 0.1), (1, 3, 0.9), (2, 3, 0.8)])
    nx.write_edgelist(graph, tmp_path / "graph.txt")
    for edges in (graph, tmp_path / "graph.txt", nx.to_pandas_edgelist(graph)):
        assert pramcc.spanning_forest(edges).to_pylist() == [False, True, True]
        assert pramcc.explain(edges, 1.0, 2)["weight"].to_pylist() == [0.9, 0.8]
    with pytest.raises(TypeError, match="an id must be an integer"):
        pramcc.explain(graph, 1.5, 2)


def test_a_threshold_leaves_the_narrow_weights_that_pass_it_alone():
    weights = np.array([0.7, 0.9], np.float32)
    chain = pramcc.explain([(1, 2), (2, 3)], 1, 3, weight=weights, thresholds=0.5)
    assert chain["weight"].to_pylist() == weights.tolist()
