"""One measurement of a Python program, printed as JSON."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

import pramcc

from .tables import named, small_clusters
from .timing import THREADS, measure

Labels = NDArray[Any]


def describe(labels: Labels) -> list[int]:
    """As the Rust worker does."""
    vertices = np.arange(len(labels), dtype=np.uint64)
    smallest = np.zeros(labels.max() + 1, dtype=np.uint64)
    smallest[labels[::-1]] = vertices[::-1]
    sizes = np.bincount(labels)
    return [int(np.count_nonzero(sizes)), int(sizes.max()), int((vertices + 1) @ smallest[labels])]


def load_matrix(path: str) -> Any:
    """With SciPy's own index and value types, so that it converts nothing."""
    arcs, n = map(int, np.fromfile(path, np.int64, 2, offset=1))
    offsets = np.fromfile(path, np.int64, n + 1, offset=17)
    targets = np.fromfile(path, np.int32, arcs, offset=17 + 8 * (n + 1))
    offsets_type = np.int32 if arcs < 2**31 else np.int64
    return sparse.csr_array((np.ones(arcs), targets, offsets.astype(offsets_type)), shape=(n, n))


def scipy_largest(graph: Any) -> tuple[Any, Labels]:
    labels = csgraph.connected_components(graph, directed=False)[1]
    kept = np.flatnonzero(labels == np.bincount(labels).argmax())
    return graph[kept][:, kept], kept


def describe_part(result: tuple[Any, Labels]) -> list[int]:
    part, kept = result
    return [
        len(kept),
        int(kept.sum(dtype=np.int64)),
        part.nnz,
        int(part.indices.sum(dtype=np.int64)),
    ]


def matrix(name: str, path: str) -> None:
    start = time.perf_counter()
    graph = load_matrix(path)
    if name.startswith("networkit"):
        import networkit

        lower, components = sparse.tril(graph).tocoo(), networkit.components
        graph = networkit.Graph(graph.shape[0])
        graph.addEdges((lower.row.astype(np.uint64), lower.col.astype(np.uint64)))
        algorithm = (
            components.ConnectedComponents
            if name == "networkit"
            else components.ParallelConnectedComponents
        )
        return measure(
            lambda: algorithm(graph).run(),
            lambda done: describe(np.array(done.getPartition().getVector())),
            time.perf_counter() - start,
        )
    if name == "largest":
        return measure(lambda: pramcc.largest_component(graph, threads=THREADS), describe_part)
    if name == "scipy-largest":
        return measure(lambda: scipy_largest(graph), describe_part)
    runs: dict[str, Callable[[], Any]] = {
        "pramcc": lambda: pramcc.connected_components(graph, directed=False, threads=THREADS),
        "assume-symmetric": lambda: pramcc.connected_components(
            graph, directed=False, assume_symmetric=True, threads=THREADS
        ),
        "scipy": lambda: csgraph.connected_components(graph, directed=False),
    }
    measure(runs[name], lambda result: describe(result[1]), time.perf_counter() - start)


def scipy_labels(sources: Labels, targets: Labels, vertices: int) -> Labels:
    edges = sparse.coo_array((np.ones(len(sources)), (sources, targets)), (vertices, vertices))
    labels: Labels = csgraph.connected_components(edges, directed=False)[1]
    return labels


def polars_and_scipy(edges: pl.DataFrame) -> Labels:
    """Categories are Polars' fastest way to dense numbers. The labels stay unsorted numbers."""
    kind = pl.Categorical(pl.Categories.random())
    codes = edges.select(pl.col("source", "target").cast(kind).to_physical())
    sources, targets = codes["source"].to_numpy(), codes["target"].to_numpy()
    return scipy_labels(sources, targets, int(max(sources.max(), targets.max())) + 1)


def pandas_and_scipy(edges: Any) -> Labels:
    codes, ids = pd.factorize(pd.concat([edges["source"], edges["target"]]))
    return scipy_labels(codes[: len(edges)], codes[len(edges) :], len(ids))


def counts(labels: Labels) -> list[int]:
    return [len(labels), *describe(labels)[:2]]


def table(name: str, id_kind: str, pairs: str) -> None:
    edges = small_clusters(int(pairs))
    edges = named(edges) if id_kind == "string" else edges

    def sweep(thresholds: list[float]) -> int:
        graph = pramcc.Incremental(thresholds=thresholds, threads=THREADS)
        graph.add_edges(edges, "source", "target", "weight")
        return graph.counts()["component_0.5"]

    def cluster_counts(result: Any) -> list[int]:
        sizes = pl.Series(result["component"]).unique_counts().to_numpy()
        return [len(result), len(sizes), int(sizes.max())]

    if name == "cluster":
        measure(lambda: pramcc.cluster(edges, "source", "target", threads=THREADS), cluster_counts)
    elif name == "polars+scipy":
        measure(lambda: polars_and_scipy(edges), counts)
    elif name == "pandas+scipy":
        frame = edges.to_pandas()
        measure(lambda: pandas_and_scipy(frame), counts)
    else:
        thresholds = [0.5] if name == "1 threshold" else [step / 20 for step in range(20)]
        measure(lambda: sweep(thresholds), lambda count: [count])


def read_pairs(path: str) -> pl.DataFrame:
    schema = {"source": pl.UInt32, "target": pl.UInt32}
    return pl.read_csv(path, separator=" ", has_header=False, schema=schema, quote_char=None)


def name_ids(path: str, out: str) -> None:
    named(read_pairs(path)).write_csv(out)
    print(json.dumps({"seconds": []}))


TASKS: dict[str, Callable[..., None]] = {
    "matrix": matrix,
    "table": table,
    "name-ids": name_ids,
    "read": lambda path: measure(lambda: read_pairs(path), lambda _: []),
    "text-file": lambda path: measure(lambda: polars_and_scipy(pl.read_csv(path)), counts),
}

if __name__ == "__main__":
    TASKS[sys.argv[1]](*sys.argv[2:])
