"""Tables in Markdown, and the plots' style."""

import json
import os
import platform
import re
import resource
import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from .measure import Bench, Result, fastest, resident_bytes

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#999999"]
plt.switch_backend("agg")
plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False})

Results = Mapping[str, Mapping[str, Result]]


def hardware(bench: Bench) -> str:
    processors = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", processors.read_text() if processors.exists() else "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{named[1] if named else platform.processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        f"{platform.system()}; {bench.threads} threads, scale {bench.scale:g}"
    )


def number(value: float) -> str:
    """Three significant digits, or all before the point."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def milliseconds(result: Result | None) -> str:
    return f"{number(result.median * 1000)} ±{result.spread:.0%}" if result else "-"


def peak(result: Result, unit: int) -> str:
    """A child's peak starts from its parent's, so up to the harness's own it is only a bound."""
    own = resident_bytes(resource.getrusage(resource.RUSAGE_SELF))
    return f"{'≤ ' if result.resident <= own else ''}{result.resident / unit:,.0f}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def times(results: Results) -> str:
    """A row per program and a column per subject."""
    programs = dict.fromkeys(name for by_program in results.values() for name in by_program)
    rows = [[name, *(milliseconds(by.get(name)) for by in results.values())] for name in programs]
    return table(["ms, median ± half the quartile range", *results], rows)


def ratios(results: Results, wanted: Iterable[tuple[str, list[str], list[str]]]) -> str:
    """A row for each title: the fastest of the first programs over the fastest of the second."""
    rows = []
    for title, above, below in wanted:
        pairs = [(fastest(by, above), fastest(by, below)) for by in results.values()]
        if values := [top.median / bottom.median for top, bottom in pairs if top and bottom]:
            rows.append([title, *map(number, [*values, statistics.geometric_mean(values)])])
    return table(["ratio of medians", *results, "geometric mean"], rows)


def write(bench: Bench, suite: str, results: Results, sections: Iterable[str]) -> None:
    text = "\n\n".join([f"# {suite}", hardware(bench), *sections]) + "\n"
    raw = {subject: {name: asdict(r) for name, r in by.items()} for subject, by in results.items()}
    (bench.out / f"{suite}.md").write_text(text)
    (bench.out / f"{suite}.json").write_text(
        json.dumps({"hardware": hardware(bench), "results": raw})
    )
    print(f"{text}\nWritten to {bench.out}")


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=110, bbox_inches="tight", metadata={"Software": None})
    plt.close(figure)
