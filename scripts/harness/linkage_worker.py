"""One measurement of a whole job, from a table of pairs to a label for each id.

Each program imports its own package, since polars-grouper lives in another environment.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from .tables import hashed, named, small_clusters
from .timing import THREADS, measure


def counts(labels: Any) -> list[int]:
    sizes = pl.Series(labels).unique_counts().to_numpy()
    return [len(labels), len(sizes), int(sizes.max())]


def all_ids(edges: pl.DataFrame) -> pl.Series:
    return pl.concat([edges["source"], edges["target"]])


def cluster(edges: pl.DataFrame) -> None:
    import pramcc

    measure(
        lambda: pramcc.cluster(edges, "source", "target", threads=THREADS),
        lambda table: counts(table["component"]),
    )


def count(edges: pl.DataFrame) -> None:
    measure(lambda: all_ids(edges).n_unique(), lambda distinct: [distinct])


def label_rows(edges: pl.DataFrame) -> None:
    import pramcc

    measure(lambda: pramcc.label_rows(edges, ["source", "target"], threads=THREADS), counts)


def splink(edges: pl.DataFrame) -> None:
    import duckdb
    from splink import DuckDBAPI
    from splink.clustering import cluster_pairwise_predictions_at_threshold

    nodes = all_ids(edges).unique().alias("id").to_frame().to_arrow()
    pairs = edges.select(id_l="source", id_r="target").to_arrow()

    def run() -> Any:
        database = DuckDBAPI(duckdb.connect(config={"threads": THREADS}))
        tables = database.register(nodes), database.register(pairs)
        return cluster_pairwise_predictions_at_threshold(*tables, database, "id").as_pyarrow_table()

    measure(run, lambda table: counts(table["cluster_id"]))


def rustworkx(edges: pl.DataFrame) -> None:
    import rustworkx

    def run() -> Any:
        numbers = all_ids(edges).rank("dense").to_numpy() - 1
        graph = rustworkx.PyGraph()
        graph.extend_from_edge_list(list(zip(*numbers.reshape(2, -1).tolist(), strict=True)))
        labels = np.empty(graph.num_nodes(), np.int64)
        for label, component in enumerate(rustworkx.connected_components(graph)):
            labels[list(component)] = label
        return labels

    measure(run, counts)


def grouper(edges: pl.DataFrame) -> None:
    from polars_grouper import graph_solver

    def ids_and_labels(labelled: pl.DataFrame) -> list[int]:
        ends = [labelled.select("group", id=end) for end in ("source", "target")]
        return counts(pl.concat(ends).unique()["group"])

    measure(
        lambda: edges.with_columns(group=graph_solver(pl.col("source"), pl.col("target"))),
        ids_and_labels,
    )


PROGRAMS: list[Callable[[pl.DataFrame], None]] = [
    cluster,
    count,
    label_rows,
    splink,
    rustworkx,
    grouper,
]

if __name__ == "__main__":
    name, kind, pairs = sys.argv[1:]
    table = small_clusters(int(pairs)).drop("weight")
    if kind != "dense":
        table = hashed(table) if kind == "hashes" else named(table)
    # Polars hands freed memory back after a while, which would hide what the program takes.
    time.sleep(1.5)
    next(program for program in PROGRAMS if program.__name__ == name)(table)
