"""Keeping the edges that pass a threshold, for one threshold or many."""

import functools

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._columns import Field, refusal
from ._job import Job
from ._solve import Method, solve


def verdicts(weights: Field, thresholds: list[float], is_distance: bool) -> Column:
    """For each threshold, whether the row passes it; nulls if it has no weight."""
    if not isinstance(weights.type, T.NumericType):
        found = weights.type.simpleString()
        raise TypeError(f"the column {weights.name!r} must hold numbers, not {found}")
    # 0.9 in 32 bits is less than 0.9 in 64.
    precision = "float" if weights.type == T.FloatType() else "double"
    values = weights.values.cast(precision)
    values = F.when(~F.isnan(values), values)
    bounds = [F.lit(threshold).cast(precision) for threshold in thresholds]
    return F.array(*[values <= bound if is_distance else values >= bound for bound in bounds])


def solve_each(rows: DataFrame, name: str, count: int, method: Method, job: Job) -> DataFrame:
    """A column of labels for each threshold, from rows (source, target, verdicts)."""
    is_edge = F.col("source").isNotNull() & F.col("target").isNotNull()
    has_no_weight = is_edge & F.get("verdicts", 0).isNull()
    problem = refusal(f"an edge's value in {name!r} is missing or NaN")
    rows = rows.withColumn("verdicts", F.when(has_no_weight, problem).otherwise(F.col("verdicts")))
    if count == 1:
        return _labels_at(rows, 0, method, job)

    saved = job.store.save(rows)
    joined, *others = [
        job.store.save_built(functools.partial(_labels_at, saved, position, method, job))
        for position in range(count)
    ]
    for labels in others:
        joined = joined.join(labels.hint("merge"), "vertex")
    return joined


def _labels_at(rows: DataFrame, position: int, method: Method, job: Job) -> DataFrame:
    def pair(first: str, second: str) -> Column:
        return F.struct(F.col(first).alias("source"), F.col(second).alias("target"))

    edge = F.array(pair("source", "target"))
    both_alone = F.array(pair("source", "source"), pair("target", "target"))
    pairs = F.when(F.get("verdicts", position), edge).otherwise(both_alone)
    return solve(rows.select(F.inline(pairs)), method, job).toDF("vertex", f"label{position}")
