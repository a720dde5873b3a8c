"""pramcc.spark against the single-machine labels, on real executor processes."""

import logging
import os
import shutil
import signal
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import pramcc

if shutil.which("java") is None and "JAVA_HOME" not in os.environ:
    if os.environ.get("CI"):
        raise RuntimeError("CI must run the Spark tests, and Java is missing")
    pytest.skip("the Spark tests need Java 17", allow_module_level=True)

from pyspark import TaskContext
from pyspark.sql import SparkSession

from pramcc.spark import _components, _rounds

GRAPHS = os.environ.get("PRAMCC_GRAPHS")


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spark")
    # The cluster's workers write under SPARK_HOME, so it gets one of its own.
    installed = Path(sys.modules["pyspark"].__file__).parent
    for part in ("bin", "jars", "python"):
        (folder / part).symlink_to(installed / part)
    (folder / "RELEASE").touch()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_HOME", str(folder))
        patch.setenv("SPARK_SCALA_VERSION", "2.13")
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        session = (
            SparkSession.builder.master("local-cluster[2,1,1024]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .config("spark.ui.showConsoleProgress", "false")
            .config("spark.sql.shuffle.partitions", "2")
            .config("spark.shuffle.io.maxRetries", "0")
            # Short jobs do not repay the optimizing compiler.
            .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
            .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
            .getOrCreate()
        )
        yield session
        session.stop()


@pytest.fixture
def rounds(caplog):
    caplog.set_level(logging.INFO, "pramcc.spark")
    return lambda: sum(record.getMessage().startswith("round ") for record in caplog.records)


def table(sources, targets):
    return pa.table({"src": sources, "dst": targets})


def mixed_graph():
    """An ordered path, a shuffled one, a star and small clusters; and rows with nulls."""
    random, ids = np.random.default_rng(0), np.arange(3000)
    shuffled = random.permutation(ids) + 10_000
    parts = [
        table(ids[:-1] << 32, ids[1:] << 32),
        table(shuffled[:-1], shuffled[1:]),
        table(-ids - 1, np.full(3000, 2**63 - 1)),
        table(ids + 20_000, ids // 3 * 3 + 20_000),
        table([None, 7, None], [5, None, None]),
    ]
    edges = pa.concat_tables(parts)
    return edges.take(random.permutation(len(edges)))


def assert_same_labels(frame, edges, **options):
    result = pramcc.spark.connected_components(frame, source="src", target="dst", **options)
    assert result.toArrow().sort_by("vertex").to_pydict() == pramcc.cluster(edges).to_pydict()


@pytest.mark.parametrize(
    ("adaptive", "id_type"),
    [(True, pa.int64()), pytest.param(False, pa.string(), marks=pytest.mark.slow)],
)
def test_paths_a_star_and_small_clusters(spark, rounds, tmp_path, adaptive, id_type):
    spark.conf.set("spark.sql.adaptive.enabled", adaptive)
    edges = mixed_graph().cast(pa.schema({"src": id_type, "dst": id_type}))
    assert_same_labels(spark.createDataFrame(edges), edges, task_limit=1500, work_dir=tmp_path)
    assert 3 <= rounds() <= 6
    assert len(list(tmp_path.glob("*/*"))) == 1, "only the result is left"


@pytest.mark.slow
@pytest.mark.skipif(not GRAPHS, reason="PRAMCC_GRAPHS is not set")
def test_snap_graphs(spark, rounds):
    spark.conf.set("spark.sql.adaptive.enabled", True)
    names = ["email-Enron", "ca-GrQc", "p2p-Gnutella31"]
    graphs = [np.loadtxt(f"{GRAPHS}/snap/{name}.txt.gz", dtype=np.int64) for name in names]
    edges = table(*np.concatenate([pairs + (i << 20) for i, pairs in enumerate(graphs)]).T)
    assert_same_labels(spark.createDataFrame(edges), edges, task_limit=5000)
    assert rounds() >= 2


def test_any_column_names_extra_vertices_and_empty_frames(spark):
    frame = spark.createDataFrame([(3, 2, 0)], "a int, b short, c int").toDF("a.b", "c `d`", "src")
    vertices = spark.createDataFrame([(9,), (None,)], "a int").toDF("x.y")
    result = pramcc.spark.connected_components(frame, "a.b", "c `d`", vertices)
    assert result.dtypes == [("vertex", "int"), ("component", "int")]
    assert sorted(map(tuple, result.collect())) == [(2, 2), (3, 2), (9, 9)]
    empty = pramcc.spark.connected_components(spark.createDataFrame([], "src string, dst string"))
    assert (empty.collect(), empty.dtypes[1]) == ([], ("component", "string"))
    with pytest.raises(ValueError, match="expected one column 'dst'"):
        pramcc.spark.connected_components(frame)
    with pytest.raises(TypeError, match="bigint and string"):
        pramcc.spark.connected_components(spark.createDataFrame([], "src long, dst string"))


def test_a_hub_is_spread_over_the_tasks(spark):
    rows = spark.range(40_000).selectExpr("id AS vertex", "IF(id < 30000, 0, id) AS key")
    piece = _rounds._piece(_rounds.Rounds(None, 4000, 0)._pieces(rows, 40_000))
    sizes = rows.groupBy("key", piece).count().toArrow()
    assert pc.max(sizes["count"]).as_py() <= 2000
    assert len(sizes) <= 10_000 + 60


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["task", "executor"])
def test_the_same_labels_after_a_fault(spark, rounds, tmp_path, monkeypatch, fault):
    """The fault strikes once, in a round's kernel stage, after a shuffle has been written."""
    marker, contract = tmp_path / "struck", _components.contract_partitions

    def strike(batches):
        if TaskContext.get().partitionId() == 1 and not marker.exists():
            marker.touch()
            if fault == "executor":
                # This Python worker's parent is the daemon, whose parent is the executor.
                executor = int(Path(f"/proc/{os.getppid()}/stat").read_text().split()[3])
                if (
                    b"CoarseGrainedExecutorBackend"
                    in Path(f"/proc/{executor}/cmdline").read_bytes()
                ):
                    marker.write_text("killed")
                    os.kill(executor, signal.SIGKILL)
            raise RuntimeError("the test's fault")
        yield from batches

    def faulty(pairs, limit):
        return contract(pairs.mapInArrow(strike, pairs.schema), limit)

    if fault == "executor" and sys.platform != "linux":
        pytest.skip("finding the executor needs /proc")
    monkeypatch.setattr(_rounds, "contract_partitions", faulty)
    edges = mixed_graph()
    assert_same_labels(spark.createDataFrame(edges), edges, task_limit=8000)
    assert rounds() >= 1
    assert marker.read_text() == ("killed" if fault == "executor" else "")
