"""The live graph of the paper's algorithm, and the appendix's way of merging its vertices."""

from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from ._job import Job, Shape


def vertex(id: Column, level: Column | int = 0, is_active: Column | bool = True) -> Column:
    """A vertex with what Algorithm 1 knows of it. Vertices order by level first.

    Each arc carries both of its ends like this, which spares a join wherever levels are compared.
    """
    return F.struct(
        F.lit(level).cast("int").alias("level"),
        id.alias("id"),
        F.lit(is_active).alias("is_active"),
    )


@dataclass(frozen=True)
class Graph:
    job: Job
    #: Saved rows (u, v) of two `vertex` values.
    arcs: DataFrame
    #: It also bounds any frame that has a row for only some of each vertex's arcs.
    shape: Shape

    @classmethod
    def of_pairs(cls, pairs: DataFrame, job: Job) -> "Graph":
        ends = [vertex(F.col(end)) for end in pairs.columns]
        return cls.of_edges(pairs.select(*ends).toDF("u", "v"), job)

    @classmethod
    def of_edges(cls, edges: DataFrame, job: Job) -> "Graph":
        """From rows (u, v) in either direction, which may have loops and repeats."""
        ends = [F.least("u", "v").alias("u"), F.greatest("u", "v").alias("v")]
        distinct = edges.where("u.id != v.id").select(*ends).distinct()
        both_ways = F.array(F.struct("u", "v"), F.expr("struct(v AS u, u AS v)"))
        arcs = job.store.save(distinct.select(F.inline(both_ways)))
        return cls(job, arcs, job.shape(arcs, "u.id"))

    @property
    def edges(self) -> int:
        return self.shape.rows // 2

    def count_vertices(self) -> int:
        return self.arcs.select("u.id").distinct().count()

    def join(self, frame: DataFrame, key: str, table: DataFrame, how: str = "left") -> DataFrame:
        """`Job.join`, for a `frame` that has no more rows for a vertex than it has arcs."""
        return self.job.join(frame, key, table, self.shape, how)

    def relabelled(self, moves: DataFrame) -> "Graph":
        """With each end replaced as `moves` (vertex, into) say. They are applied once."""
        edges = self.arcs.where("u.id < v.id")
        for end in ("u", "v"):
            found = self.join(edges, f"{end}.id", moves)
            edges = found.withColumn(end, F.coalesce("into", end)).drop("into")
        return Graph.of_edges(edges, self.job)
