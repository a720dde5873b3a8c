"""Forks, signals and the GIL."""

import contextlib
import multiprocessing
import os
import signal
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
