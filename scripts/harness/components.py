"""the components of graphs in memory, beside every peer"""

import argparse
import os
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path

import matplotlib.pyplot as plt

from . import binaries, report
from .measure import ALL_FAMILIES, PRAMCC, WORKER, Bench, Program, Result, fastest

CLIFFS = [
    "path-in-order",
    "path-reversed",
    "star-centre-last",
    "two-giants",
    "two-giants-in-runs",
    "two-giants-at-random",
    "dense",
    "decoy-neighbors",
    "chain-of-cliques",
]
PARALLEL_PEERS = [
    "gapbs",
    "connectit",
    "graph-both-ways",
    "graph-one-way",
    "gbbs",
    "networkit-parallel",
]
AFFORESTS = ["gapbs", "graph-both-ways", "graph-one-way"]
RUST = [
    "pramcc",
    "log-diameter",
    "union-find",
    "petgraph",
    "graph-both-ways",
    "graph-one-way",
    "pramcc-edges",
    "union-find-edges",
]
PYTHON = ["scipy", "networkit", "networkit-parallel"]
ON_REQUEST = ["pramcc-unsorted", "graph-unsorted"]
BINARIES = ["gapbs", "connectit", "gbbs"]
RATIOS = [
    ("faster Afforest / pramcc", AFFORESTS, ["pramcc"]),
    ("log-diameter / faster Afforest", ["log-diameter"], AFFORESTS),
    ("fastest parallel peer / pramcc", PARALLEL_PEERS, ["pramcc"]),
    ("union-find / pramcc", ["union-find"], ["pramcc"]),
    ("union-find / pramcc on 1 thread", ["union-find"], ["pramcc-1-thread"]),
    ("pramcc on 1 thread / pramcc", ["pramcc-1-thread"], ["pramcc"]),
    ("shuffled edges: union-find / pramcc", ["union-find-edges"], ["pramcc-edges"]),
    ("GBBS / log-diameter", ["gbbs"], ["log-diameter"]),
    ("unsorted lists: graph / pramcc", ["graph-unsorted"], ["pramcc-unsorted"]),
]
NOT_A_GRAPH = re.compile(r"\..*|README.*|expected\.tsv")

# The picture's bars, each the best of its programs.
BARS = {
    "pramcc": ["pramcc"],
    "pramcc, LogDiameter": ["log-diameter"],
    "GAPBS Afforest": ["gapbs"],
    "graph crate Afforest": ["graph-both-ways", "graph-one-way"],
    "ConnectIt": ["connectit"],
    "sequential union-find": ["union-find"],
    "NetworKit": ["networkit", "networkit-parallel"],
    "SciPy": ["scipy"],
}


def default_graphs() -> list[str]:
    real = os.environ.get("PRAMCC_LARGE_GRAPHS")
    return [real, *ALL_FAMILIES] if real else ALL_FAMILIES


def add_graphs_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "graphs",
        nargs="*",
        default=default_graphs(),
        help=f"files, folders, 'cliffs', or of {', '.join(ALL_FAMILIES + CLIFFS)} "
        "(default: the folder that PRAMCC_LARGE_GRAPHS names, and the first seven)",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graphs_argument(parser)
    names = [*RUST, "pramcc-1-thread", *PYTHON, *ON_REQUEST, *BINARIES]
    parser.add_argument("--only", nargs="+", choices=names, metavar="NAME", help=", ".join(names))
    parser.add_argument("--gapbs", type=Path, help="GAPBS's cc")
    parser.add_argument("--connectit", type=Path, help="one of ConnectIt's mains")
    parser.add_argument("--gbbs", type=Path, help="GBBS's work-efficient connectivity")


def expand(graphs: list[str]) -> list[str | Path]:
    """Names of generated graphs, and paths of files."""
    expanded: list[str | Path] = []
    for graph in graphs:
        if Path(graph).is_dir():
            files = sorted(Path(graph).iterdir())
            expanded += [
                path for path in files if path.is_file() and not NOT_A_GRAPH.fullmatch(path.name)
            ]
        elif graph == "cliffs":
            expanded += CLIFFS
        else:
            expanded.append(graph if graph in ALL_FAMILIES + CLIFFS else Path(graph))
    return expanded


def stored_graphs(bench: Bench, graphs: list[str]) -> Iterator[tuple[str, bool, Path]]:
    """Each graph's name, whether it comes from a file, and its .sg, which the next one replaces."""
    for source in expand(graphs):
        if isinstance(source, Path):
            graph = bench.scratch / "graph.sg"
            bench.execute(PRAMCC, "convert", source, "-o", graph)
            yield source.name.removesuffix(".parquet"), True, graph
        else:
            yield source, False, bench.generate(source)


def programs(bench: Bench, graph: Path, arguments: argparse.Namespace) -> dict[str, Program]:
    gbbs_form = cache(partial(binaries.to_gbbs, graph))
    known = {name: bench.worker(WORKER, "run", name, graph) for name in RUST + ON_REQUEST}
    known |= {name: bench.python("matrix", name, graph) for name in PYTHON}
    known["pramcc-1-thread"] = bench.worker(WORKER, "run", "pramcc", graph, RAYON_NUM_THREADS="1")
    known["gapbs"] = partial(binaries.gapbs, bench, arguments.gapbs, graph)
    known["connectit"] = lambda: binaries.connectit(bench, arguments.connectit, gbbs_form())
    known["gbbs"] = lambda: binaries.gbbs(bench, arguments.gbbs, gbbs_form())
    usual = ["pramcc", "pramcc-1-thread", *BINARIES, *RUST, *PYTHON]
    names = ["pramcc", *(arguments.only or usual)]
    return {name: known[name] for name in names if name not in BINARIES or getattr(arguments, name)}


def run(bench: Bench, arguments: argparse.Namespace) -> None:
    results, sizes, real = {}, {}, set()
    for name, is_real, graph in stored_graphs(bench, arguments.graphs):
        if is_real:
            real.add(name)
        sizes[name] = binaries.sg_counts(graph)
        results[name] = bench.compare(name, programs(bench, graph, arguments))
    # Real and generated graphs get tables, and means, of their own.
    sections = []
    for title, are_real in [("Graphs from files", True), ("Generated graphs", False)]:
        if part := {name: by for name, by in results.items() if (name in real) == are_real}:
            part_sizes = {name: sizes[name] for name in part}
            sections += [f"## {title}", report.times(part), report.ratios(part, RATIOS)]
            sections += [memory(part, part_sizes), loading(part)]
    report.write(bench, "components", results, sections)
    plot(bench, results)


def memory(results: report.Results, sizes: Mapping[str, tuple[int, int]]) -> str:
    def row(title: str, program: str, figure: Callable[[int, int, int], float]) -> list[str]:
        heaps = [(by[program].heap or 0, sizes[name]) for name, by in results.items()]
        return [title, *(report.number(figure(heap, *size)) for heap, size in heaps)]

    rows = [
        ["vertices", *(f"{vertices:,}" for vertices, _ in sizes.values())],
        ["edges", *(f"{arcs // 2:,}" for _, arcs in sizes.values())],
        row(
            "pramcc: bytes per vertex beyond the graph",
            "pramcc",
            lambda heap, n, _: heap / max(n, 1),
        ),
    ]
    if all("log-diameter" in by for by in results.values()):
        title = "log-diameter: peak, the graph included / the graph"
        rows.append(
            row(title, "log-diameter", lambda heap, n, arcs: 1 + heap / (8 * n + 8 + 4 * arcs))
        )
    return report.table(["size and memory", *results], rows)


def loading(results: report.Results) -> str:
    def cell(result: Result) -> str:
        load = "-" if result.load is None else report.number(result.load * 1000)
        return f"{load}, {report.peak(result, unit=2**20)}"

    names = next(iter(results.values()), {})
    rows = [[name, *(cell(by[name]) for by in results.values())] for name in names]
    return report.table(["ms to load and prepare, peak MiB of the process", *results], rows)


def plot(bench: Bench, results: report.Results) -> None:
    bars = {title: [fastest(by, names) for by in results.values()] for title, names in BARS.items()}
    shown = {title: [bar for bar in found if bar] for title, found in bars.items() if all(found)}
    figure, axes = plt.subplots(figsize=(max(9, 1.3 * len(results)), 3.8))
    width = 0.85 / len(shown)
    for index, (title, found) in enumerate(shown.items()):
        factors = [bar.median / own.median for bar, own in zip(found, shown["pramcc"], strict=True)]
        places = [group + (index - (len(shown) - 1) / 2) * width for group in range(len(results))]
        drawn = axes.bar(places, factors, width, label=title, color=report.COLOURS[index])
        labels = [f"{x:.1f}" if x < 10 else f"{x:.0f}" for x in factors]
        axes.bar_label(drawn, labels, fontsize=7, rotation=90, padding=2)
    axes.set_xticks(range(len(results)), list(results), rotation=0 if len(results) < 8 else 30)
    axes.set(yscale="log", ylabel="time, as a multiple of pramcc's")
    axes.set_ylim(bottom=min(0.7, axes.get_ylim()[0]))
    axes.yaxis.set_major_formatter("{x:g}×")
    axes.yaxis.set_minor_formatter("")
    axes.legend(ncols=4, fontsize=9, loc="lower center", bbox_to_anchor=(0.5, 1))
    axes.set_xlabel(report.hardware(bench), fontsize=8)
    report.save(figure, bench.out / "components.png")
