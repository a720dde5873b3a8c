"""Running programs in turn, and what comes of it."""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RELEASE = ROOT / "target/release"
PRAMCC = RELEASE / "pramcc"
WORKER = RELEASE / "worker"
FAMILIES = ["kron", "urand", "road", "path", "dedup"]
# The command line makes the families above; only the worker makes these too.
ALL_FAMILIES = [*FAMILIES, "communities", "web"]
THREAD_VARIABLES = [
    "RAYON_NUM_THREADS",
    "OMP_NUM_THREADS",
    "PARLAY_NUM_THREADS",
    "POLARS_MAX_THREADS",
]


class BenchmarkError(Exception):
    pass


@dataclass(frozen=True)
class Result:
    seconds: list[float]
    # Figures that all programs must agree on. A program may know only the first few.
    answer: list[int] = field(default_factory=list)
    load: float | None = None
    # The heap's peak during the timed part, beyond the input.
    heap: int | None = None
    resident: int = 0

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def spread(self) -> float:
        """Half the distance between the quartiles, as a share of the median."""
        if len(self.seconds) < 2:
            return 0
        low, _, high = statistics.quantiles(self.seconds, method="inclusive")
        return (high - low) / 2 / self.median if self.median else 0


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    resident: int


Program = Callable[[], Result]


def resident_bytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


@dataclass(frozen=True)
class Bench:
    threads: int
    scale: float
    passes: int
    out: Path
    scratch: Path

    def execute(self, *command: object, **variables: str) -> Finished:
        environment = os.environ | dict.fromkeys(THREAD_VARIABLES, str(self.threads)) | variables
        words, start = list(map(str, command)), time.perf_counter()
        with tempfile.TemporaryFile("w+") as output:
            try:
                process = subprocess.Popen(
                    words, env=environment, stdout=output, stderr=subprocess.STDOUT
                )
            except OSError as error:
                raise BenchmarkError(error) from error
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode, seconds = (
                os.waitstatus_to_exitcode(status),
                time.perf_counter() - start,
            )
            output.seek(0)
            text = output.read()
        if process.returncode != 0:
            raise BenchmarkError(
                f"{' '.join(words)} ended with {process.returncode}:\n{text[-2000:]}"
            )
        return Finished(text, seconds, resident_bytes(usage))

    def worker(self, *command: object, **variables: str) -> Program:
        """A program whose last line of output is a Result in JSON."""

        def run() -> Result:
            finished = self.execute(*command, **variables)
            return Result(
                **json.loads(finished.output.splitlines()[-1]), resident=finished.resident
            )

        return run

    def python(self, *arguments: object) -> Program:
        return self.worker(sys.executable, "-m", "harness.python_worker", *arguments)

    def generate(self, name: str, scale: float = 1) -> Path:
        """The named graph as .sg, in place of the previous one."""
        path = self.scratch / "graph.sg"
        self.execute(WORKER, "generate", name, self.scale * scale, path)
        return path

    def compare(self, subject: str, programs: Mapping[str, Program]) -> dict[str, Result]:
        """Runs the programs in turn, `passes` times over, and checks that their answers agree."""
        results: dict[str, Result] = {}
        known: list[int] = []
        for _ in range(self.passes):
            for name, program in programs.items():
                result = program()
                print(f"{subject}, {name}: {result.median * 1000:.3f} ms", file=sys.stderr)
                if any(a != b for a, b in zip(result.answer, known, strict=False)):
                    raise BenchmarkError(f"{subject}: {name} answers {result.answer}, not {known}")
                known = max(known, result.answer, key=len)
                earlier = results[name].seconds if name in results else []
                results[name] = replace(result, seconds=earlier + result.seconds)
        return results


def fastest(results: Mapping[str, Result], names: list[str]) -> Result | None:
    present = [results[name] for name in names if name in results]
    return min(present, key=lambda result: result.median, default=None)
