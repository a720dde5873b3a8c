"""the other ways to give a graph: borrowed, a caller's type, filtered, sorted edges, petgraph"""

import argparse

from . import binaries, report
from .components import add_graphs_argument, stored_graphs
from .measure import WORKER, Bench, Result

add_arguments = add_graphs_argument

# These must all give the same answer.
WHOLE_GRAPH = [
    "pramcc",
    "borrowed",
    "borrowed-no-promise",
    "own-type",
    "own-type-no-promise",
    "pramcc-on-petgraph",
    "petgraph-count",
    "pramcc-sorted",
    "union-find-sorted",
    "largest-as-csr",
    "build",
]
# These solve a random half of the edges.
FILTERED = ["filter", "filter-and-build"]

RATIOS = [
    ("borrowed / Csr", ["borrowed"], ["pramcc"]),
    ("own type / Csr", ["own-type"], ["pramcc"]),
    ("filter / filtering, building and solving", ["filter"], ["filter-and-build"]),
    ("petgraph's count / pramcc on its graph", ["petgraph-count"], ["pramcc-on-petgraph"]),
    ("sorted edges: union-find / pramcc", ["union-find-sorted"], ["pramcc-sorted"]),
    ("largest component as a Csr / building the graph", ["largest-as-csr"], ["build"]),
]
COPY_NOTHING = ["pramcc", "borrowed", "own-type", "filter", "pramcc-on-petgraph", "pramcc-sorted"]


def run(bench: Bench, arguments: argparse.Namespace) -> None:
    results: dict[str, dict[str, Result]] = {}
    vertices = {}
    for name, _, graph in stored_graphs(bench, arguments.graphs):
        vertices[name] = max(binaries.sg_counts(graph)[0], 1)
        results[name] = {}
        for engines in (WHOLE_GRAPH, FILTERED):
            programs = {engine: bench.worker(WORKER, "run", engine, graph) for engine in engines}
            results[name] |= bench.compare(name, programs)

    def bytes_per_vertex(engine: str) -> list[str]:
        heaps = [(by[engine].heap or 0) / vertices[name] for name, by in results.items()]
        return [engine, *map(report.number, heaps)]

    memory = report.table(
        ["bytes per vertex beyond the graph", *results], map(bytes_per_vertex, COPY_NOTHING)
    )
    sections = [report.times(results), report.ratios(results, RATIOS), memory]
    report.write(bench, "inputs", results, sections)
