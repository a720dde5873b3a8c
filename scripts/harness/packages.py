"""the Python package, beside SciPy, Polars and pandas"""

import argparse

from . import report
from .components import stored_graphs
from .measure import FAMILIES, WORKER, Bench, Result

RATIOS = [
    ("SciPy / pramcc", ["scipy"], ["pramcc"]),
    ("pramcc / a Csr in Rust", ["pramcc"], ["csr-in-rust"]),
    ("with assume_symmetric / a Csr in Rust", ["assume-symmetric"], ["csr-in-rust"]),
    ("largest component: SciPy / pramcc", ["scipy-largest"], ["largest"]),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "graphs",
        nargs="*",
        default=FAMILIES,
        help=f"the matrices, as for 'components' (default: {', '.join(FAMILIES)})",
    )


def time_matrices(bench: Bench, graphs: list[str]) -> dict[str, dict[str, Result]]:
    results = {}
    for name, _, graph in stored_graphs(bench, graphs):
        labels = {"csr-in-rust": bench.worker(WORKER, "run", "pramcc", graph)}
        for program in ("pramcc", "assume-symmetric", "scipy"):
            labels[program] = bench.python("matrix", program, graph)
        largest = {
            program: bench.python("matrix", program, graph)
            for program in ("largest", "scipy-largest")
        }
        results[name] = bench.compare(name, labels) | bench.compare(name, largest)
    return results


def run(bench: Bench, arguments: argparse.Namespace) -> None:
    matrices = time_matrices(bench, arguments.graphs)
    pairs = round(10_000_000 * bench.scale)
    tables = {}
    for subject, names in {
        "string ids": ["cluster", "polars+scipy", "pandas+scipy"],
        "string ids, thresholds": ["1 threshold", "20 thresholds"],
        "integer ids, thresholds": ["1 threshold", "20 thresholds"],
    }.items():
        programs = {name: bench.python("table", name, subject.split()[0], pairs) for name in names}
        tables[subject] = bench.compare(subject, programs)
    sections = [report.times(matrices), report.ratios(matrices, RATIOS), report.times(tables)]
    report.write(bench, "python", matrices | tables, sections)
