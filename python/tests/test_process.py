"""Forks, signals, the GIL and limits."""

import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pyarrow as pa
import pytest

import pramcc

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork and named pipes")


@pytest.fixture
def ctrl_c_raises():
    """A background job inherits an ignored SIGINT, and Python then installs no handler."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def count_components(seed):
    pairs = np.random.default_rng(seed).integers(300_000, size=(200_000, 2))
    return len(pramcc.cluster(pairs)["component"].unique())


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_process_forked_after_first_use():
    expected = [count_components(seed) for seed in range(2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(count_components, range(2)).get(timeout=120) == expected


@pytest.mark.usefixtures("ctrl_c_raises")
def test_ctrl_c_stops_a_stream_between_batches():
    batch, served = pa.record_batch({"s": [1], "t": [2]}), []

    def batches():
        for number in range(100):
            served.append(number)
            if number == 3:
                signal.raise_signal(signal.SIGINT)
            yield batch

    with pytest.raises(KeyboardInterrupt):
        pramcc.cluster(pa.RecordBatchReader.from_batches(batch.schema, batches()))
    assert len(served) < 10


@pytest.mark.usefixtures("ctrl_c_raises")
def test_ctrl_c_stops_a_file_that_python_is_still_writing(tmp_path):
    """The writer can only run because the reader has released the GIL."""
    pipe, stopped = tmp_path / "pipe", []
    os.mkfifo(pipe)

    def write():
        with contextlib.suppress(BrokenPipeError), open(pipe, "wb", buffering=0) as out:
            for number in range(5_000):
                stopped[:] = [number]
                out.write(b"1 2\n" * 100_000)
                if number == 3:
                    os.kill(os.getpid(), signal.SIGINT)

    writer = threading.Thread(target=write)
    writer.start()
    with pytest.raises(KeyboardInterrupt):
        pramcc.cluster(pipe)
    writer.join()
    assert 3 <= stopped[0] < 4_999


UNDER_A_LIMIT = """
import resource, sys
import numpy as np, pyarrow as pa, pramcc

pairs = np.random.default_rng(0).integers(1 << 60, size=(2, 1_000_000))
table = pa.table({"s": pairs[0], "t": pairs[1]})
text = table.cast(pa.schema({"s": pa.string(), "t": pa.string()}))
calls = {
    "integers": lambda: pramcc.cluster(table, threads=2),
    "text": lambda: pramcc.label_edges(text, bipartite=True, threads=2, algorithm="log-diameter"),
    "rows": lambda: pramcc.label_rows(text, ["s", "t"], max_group=9, threads=2),
}
for megabytes in (8, 48, 96, 160, 256, 400, 4000):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (megabytes << 20), resource.RLIM_INFINITY))
    try:
        calls[sys.argv[1]]()
        print("done")
    except MemoryError:
        print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="limits are known on Linux only")
@pytest.mark.parametrize("call", ["integers", "text", "rows"])
def test_too_little_address_space_is_a_memory_error(call):
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_LIMIT, call], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("refused")
    assert done.stdout.endswith("done\n")
