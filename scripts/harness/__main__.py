"""Measures pramcc and its peers in turn, checks every answer, and writes tables and plots."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from . import analysis, components, files, inputs, linkage, packages, primitives, spark, theorem
from .measure import ROOT, Bench, BenchmarkError


def parse_arguments() -> argparse.Namespace:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("--threads", type=int, default=os.cpu_count())
    shared.add_argument("--scale", type=float, default=1, help="of the generated graphs")
    shared.add_argument("--passes", type=int, default=2, help="turns that each program gets")
    shared.add_argument("--out", type=Path, default=ROOT / "target/benchmark")
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    suites = parser.add_subparsers(required=True, metavar="SUITE")
    for name, suite in [
        ("components", components),
        ("inputs", inputs),
        ("primitives", primitives),
        ("files", files),
        ("python", packages),
        ("linkage", linkage),
        ("analysis", analysis),
        ("spark", spark),
        ("theorem", theorem),
    ]:
        command = suites.add_parser(name, parents=[shared], help=suite.__doc__)
        command.set_defaults(run=suite.run)
        getattr(suite, "add_arguments", lambda _: None)(command)
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    arguments.out.mkdir(parents=True, exist_ok=True)
    # Beside the build, since the system's temporary folder may be memory.
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as scratch:
        bench = Bench(
            arguments.threads, arguments.scale, arguments.passes, arguments.out, Path(scratch)
        )
        try:
            arguments.run(bench, arguments)
        except BenchmarkError as error:
            print(f"error: {error}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
