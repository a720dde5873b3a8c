"""Labels for pairs of any working type. The rounds themselves run on 64-bit integers."""

from collections.abc import Callable

from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._contraction import labels_by_contraction
from ._job import Job, log
from ._kernel import contract_partitions, finish
from ._log_diameter import labels_by_log_diameter

Method = Callable[[DataFrame, Job], DataFrame]


def method_named(algorithm: str) -> Method:
    if algorithm == "auto":
        return labels_by_contraction
    if algorithm in ("log-diameter", "log_diameter"):
        return labels_by_log_diameter
    raise ValueError(f"algorithm must be 'auto' or 'log-diameter', not {algorithm!r}")


def solve(pairs: DataFrame, method: Method, job: Job) -> DataFrame:
    """Rows (vertex, label) for rows (source, target), of which one or both may be null."""
    ends = [F.coalesce("source", "target"), F.coalesce("target", "source")]
    pairs = pairs.select(*ends).toDF("source", "target").where(F.col("source").isNotNull())
    if pairs.schema[0].dataType == T.LongType():
        return method(pairs, job)

    # As edges, these rows have the same components, and each vertex is in the first column.
    memberships = job.store.save(contract_partitions(pairs, job.limit))
    if (rows := memberships.count()) <= job.limit:
        log.info("one task finishes %d rows after 0 rounds", rows)
        return finish(memberships, job.limit)

    # Numbers that ascend with the ids, so that the smallest number is that of the smallest id.
    ascending = memberships.select("vertex").distinct().orderBy("vertex")
    numbers = job.store.save(ascending.withColumn("number", F.monotonically_increasing_id()))
    numbered = _translate(memberships, numbers, job)
    labels = job.store.save_built(lambda: method(numbered, job))
    return _translate(labels, numbers.select("number", "vertex"), job)


def _translate(rows: DataFrame, table: DataFrame, job: Job) -> DataFrame:
    """Saved rows (vertex, label), with both replaced as the pairs in `table` say."""
    shape, table = job.shape(rows, "label"), table.toDF("old", "new")
    for name in ("label", "vertex"):
        found = job.join(rows, name, table, shape, "inner")
        rows = found.withColumn(name, F.col("new")).drop("new")
    return rows
