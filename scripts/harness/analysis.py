"""spanning forests and bridges in Python, beside SciPy, igraph and rustworkx"""

import argparse
import os
import statistics
import sys
from pathlib import Path

from . import report
from .measure import FAMILIES, PRAMCC, Bench, Result, fastest

PEERS = {"forest": ["scipy", "igraph"], "bridges": ["igraph", "rustworkx"]}
# The peers take seconds on a graph of this share of the usual size.
SHARE = 1 / 16


def compare(
    bench: Bench, job: str, graph: Path, subject: str, names: list[str]
) -> dict[str, Result]:
    worker = [sys.executable, "-m", "harness.analysis_worker", job]
    return bench.compare(subject, {name: bench.worker(*worker, name, graph) for name in names})


def run(bench: Bench, _: argparse.Namespace) -> None:
    folder = os.environ.get("PRAMCC_LARGE_GRAPHS")
    real = (
        sorted(path for path in Path(folder).iterdir() if path.suffix not in (".md", ".tsv"))
        if folder
        else []
    )
    results: dict[str, dict[str, dict[str, Result]]] = {job: {} for job in PEERS}
    sources: list[Path | str] = [*real, *FAMILIES]
    for source in sources:
        if isinstance(source, Path):
            subject, graph = source.name.split(".")[0], bench.scratch / "graph.sg"
            bench.execute(PRAMCC, "convert", source, "-o", graph)
        else:
            subject, graph = source, bench.generate(source, SHARE)
        for job, peers in PEERS.items():
            results[job][subject] = compare(bench, job, graph, subject, ["pramcc", *peers])

    sections = []
    for job, by_graph in results.items():
        best = [(fastest(by, PEERS[job]), by["pramcc"]) for by in by_graph.values()]
        lead = statistics.geometric_mean(peer.median / ours.median for peer, ours in best if peer)
        sections += [
            report.times(by_graph),
            f"{job}, faster peer / pramcc in geometric mean: {report.number(lead)}",
        ]

    growth = {}
    for family in ("urand", "road"):
        for factor in (1, 10):
            graph = bench.generate(family, SHARE * factor)
            by_job = {
                job: compare(bench, job, graph, family, ["pramcc"])["pramcc"] for job in PEERS
            }
            growth[f"{family}, {factor}×"] = by_job
    peaks = [
        [job, *(f"{(by[job].heap or 0) / 1e6:,.0f}" for by in growth.values())] for job in PEERS
    ]
    sections += [report.times(growth), report.table(["peak MB", *growth], peaks)]
    raw = {f"{job}, {subject}": by for job in results for subject, by in results[job].items()}
    report.write(bench, "analysis", raw | growth, sections)
