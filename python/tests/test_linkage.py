"""Deduplication and record linkage, against NetworkX and against Splink."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest
import splink
import splink.comparison_library
from helpers import labels, random_pairs, reference, to_table, values

import pramcc

ALGORITHMS = pytest.mark.parametrize("algorithm", ["auto", "log-diameter"])


def linked_table(seed):
    pairs = random_pairs(seed, lambda v: (["crm", "web", "10"][v % 3], v // 3 - 50))
    pairs = [pair for pair in pairs if None not in pair]
    rows = [(*left, *right) for left, right in pairs]
    return pairs, pd.DataFrame(rows, columns=["set_l", "id_l", "set_r", "id_r"])


@ALGORITHMS
def test_ids_of_several_columns(algorithm):
    pairs, table = linked_table(1)
    table = table.astype({"id_l": "int16", "id_r": "int16"})
    result = pramcc.cluster(
        table, ["set_l", "id_l"], ["set_r", "id_r"], vertices=[("z", 0)], algorithm=algorithm
    )
    assert labels(result) == reference(pairs, [("z", 0)])
    assert result["vertex"].type.names == ["set", "id"]
    assert pramcc.cluster(result) == result
    with pytest.raises(ValueError, match=r'source=\["set_l", "id_l"\]'):
        pramcc.cluster(table)
    with pytest.warns(UserWarning, match="half an id"):
        pramcc.cluster(table, "id_l", "id_r")


def test_bipartite_ends_have_ids_of_their_own():
    pairs = random_pairs(2, int)
    sided = [
        tuple(
            None if v is None else (side, v)
            for side, v in zip(("left", "right"), pair, strict=True)
        )
        for pair in pairs
    ]
    assert labels(pramcc.cluster(pairs, bipartite=True)) == reference(sided)
    mixed = pramcc.cluster({"left": [7], "right": ["N/A"]}, bipartite=True, missing=["N/A"])
    assert labels(mixed) == {("left", 7): ("left", 7)}


@ALGORITHMS
def test_distances_equal_separate_runs(algorithm):
    pairs = random_pairs(3, int)
    distances = np.float32(np.random.default_rng(3).integers(0, 5, len(pairs)) / 10)
    result = pramcc.cluster(pairs, distance=distances, thresholds=[0.3, 0], algorithm=algorithm)
    for threshold in (0.3, 0):
        kept = [
            pair for pair, it in zip(pairs, distances, strict=True) if it <= np.float32(threshold)
        ]
        assert labels(result, f"component_{threshold}") == reference(kept, reference(pairs))


def people(seed, rows=400):
    random = np.random.default_rng(seed)
    return {
        "email": [
            [None, "", "N/A", str(v)][min(v, 3)] for v in random.integers(900, size=rows) % 600
        ],
        "phone": [int(v) if v < 700 else 0 for v in random.integers(800, size=rows)],
        "buckets": [
            random.integers(3000, size=v).tolist() * 2 for v in random.integers(3, size=rows)
        ],
        "quality": [None if v == 0 else -int(v) for v in random.integers(4, size=rows)],
    }


def rows_reference(table, max_group=None):
    rows_of = {}
    for column in ("email", "phone", "buckets"):
        for row, cell in enumerate(table[column]):
            for key in set(cell if isinstance(cell, list) else [cell]) - {None, "", "N/A"}:
                rows_of.setdefault((column, key), []).append(row)
    groups = [rows for rows in rows_of.values() if len(rows) <= (max_group or len(rows))]
    found = reference(
        [(rows[0], row) for rows in groups for row in rows], range(len(table["email"]))
    )
    return [found[row] for row in range(len(found))]


@ALGORITHMS
@pytest.mark.parametrize("kind", [dict, pa.table, pl.DataFrame, pd.DataFrame])
def test_label_rows(kind, algorithm):
    table = people(4)
    options = {"keys": ["email", "phone", "buckets"], "missing": ["N/A"], "algorithm": algorithm}
    assert pramcc.label_rows(kind(table), **options).to_pylist() == rows_reference(table)

    zeros = table["phone"].count(0)
    with pytest.warns(UserWarning, match=rf'"phone" on more than 9 rows .* "0" \({zeros} rows\)'):
        preferred = pramcc.label_rows(kind(table), **options, max_group=9, prefer="quality")
    expected = rows_reference(table, 9)

    def best(label):
        rows = [row for row, other in enumerate(expected) if other == label]
        return max(rows, key=lambda row: table["quality"][row] or -9)

    assert preferred.to_pylist() == [best(label) for label in expected]


def test_label_rows_of_files_counts_every_row(tmp_path):
    (tmp_path / "1.csv").write_text("a,b\nx,\n,\n")
    (tmp_path / "2.csv").write_text("b,a\nx,y\n,x\n")
    assert pramcc.label_rows(tmp_path, keys=["a", "b"]).to_pylist() == [0, 1, 2, 0]


@ALGORITHMS
def test_label_edges(algorithm, tmp_path):
    pairs = [*random_pairs(5, lambda v: f"n{v}", rows=40_000), (None, None)]
    expected, table = reference(pairs), to_table(pairs)
    pyarrow.csv.write_csv(table, tmp_path / "a.csv")
    for edges in (table, table.to_reader(999), pramcc.File(tmp_path / "a.csv", header=True)):
        found = pramcc.label_edges(edges, algorithm=algorithm)
        assert found.to_pylist() == [expected.get(v or u) for v, u in pairs]
    found = pramcc.label_edges([(1, 2), (2, 3)], weight=[1, 0], thresholds=[1, 0])
    assert values(found) == [(1, 1), (None, 1)]


def test_a_state_keeps_its_types_thresholds_and_keys(tmp_path):
    pairs, table = linked_table(6)
    table = table.astype({"id_l": "int16", "id_r": "int16"}).assign(d=np.arange(len(pairs)) % 3)
    arguments = {"source": ["set_l", "id_l"], "target": ["set_r", "id_r"], "distance": "d"}
    shards = [pramcc.Incremental(thresholds=[1]) for _ in range(3)]
    shards[1].add_edges(table[:200], **arguments)
    shards[2].add_edges(table[200:400], **arguments)
    shards[1].save(tmp_path / "s")
    shards[0].merge(pramcc.Incremental.load(tmp_path / "s"))
    shards[0].merge(pickle.loads(pickle.dumps(shards[2])))
    graph = pickle.loads(pickle.dumps(shards[0]))
    graph.add_edges(table[400:], **arguments)
    assert graph.table() == pramcc.cluster(table, **arguments, thresholds=[1])
    assert graph.connected(*pairs[0])

    with pytest.raises(ValueError, match="thresholds are for distance="):
        graph.add_edges([(1, 2)], weight=[1])
    with pytest.raises(ValueError, match="cannot join a graph with no thresholds"):
        pramcc.Incremental().merge(graph)
    (tmp_path / "s").write_bytes((tmp_path / "s").read_bytes()[:-1])
    with pytest.raises(ValueError, match="s: the saved state is cut short"):
        pramcc.Incremental.load(tmp_path / "s")


@pytest.mark.parametrize("datasets", [1, 2, 3])
def test_clusters_equal_splinks(datasets):
    random = np.random.default_rng(datasets)
    tables = {
        f"set{number}": pa.table(
            {
                "unique_id": range(300),
                **{
                    name: random.integers(size, size=300).astype(str)
                    for name, size in [("name", 500), ("town", 3), ("phone", 900)]
                },
            }
        )
        for number in range(datasets)
    }
    levels = {"m_probabilities": [0.9, 0.1], "u_probabilities": [0.1, 0.9]}
    settings = splink.SettingsCreator(
        link_type="link_and_dedupe" if datasets > 1 else "dedupe_only",
        probability_two_random_records_match=0.5,
        blocking_rules_to_generate_predictions=[splink.block_on("name"), splink.block_on("phone")],
        comparisons=[
            splink.comparison_library.ExactMatch(name).configure(**levels)
            for name in ("name", "town", "phone")
        ],
    )
    database = splink.DuckDBAPI()
    inputs = [database.register(table, dataset_display_name=name) for name, table in tables.items()]
    linker = splink.Linker(inputs, settings)
    predictions = linker.inference.predict()
    theirs = linker.clustering.cluster_pairwise_predictions_at_threshold(predictions, 0.5)

    parts = ["source_dataset", "unique_id"] if datasets > 1 else ["unique_id"]
    theirs = theirs.as_pyarrow_table().to_pandas()
    ours = pramcc.cluster(
        predictions.as_pyarrow_table(),
        [f"{part}_l" for part in parts],
        [f"{part}_r" for part in parts],
        "match_probability",
        0.5,
        vertices=theirs[parts],
    )
    theirs["id"] = (
        list(theirs[parts].itertuples(index=False, name=None))
        if datasets > 1
        else theirs["unique_id"]
    )
    expected = {vertex: min(ids) for _, ids in theirs.groupby("cluster_id")["id"] for vertex in ids}
    assert labels(ours) == expected
    assert 1 < len(set(expected.values())) < len(expected)


@pytest.mark.parametrize("null", ['""', ""])
def test_a_file_of_one_column_keeps_its_null_rows(tmp_path, null):
    path = tmp_path / "keys.csv"
    path.write_text(f"email\n{null}\na@x\n{null}\nb@x\na@x\n{null}\n")
    assert pramcc.label_rows(path, "email").to_pylist() == [0, 1, 2, 3, 1, 5]


def test_ends_in_a_pandas_index():
    pairs = pd.DataFrame({"src": [1, 3], "dst": [2, 4], "sum": [7, 8], "max": [8, 9]})
    indexed = pairs.set_index(["src", "dst"])
    for names in ((), ("src", "dst")):
        assert labels(pramcc.cluster(indexed, *names)) == {1: 1, 2: 1, 3: 3, 4: 3}
    assert list(indexed.columns) == ["sum", "max"]
