"""The paper's two stages as rounds of DataFrames (its appendix A), and the way back.

A graph is a frame of arcs (u, v): each edge both ways, without loops or repeats. A step that merges
vertices gives a frame of *moves* (vertex, into), each inside one component. A vertex that has lost
its last edge is a finished component, and is in no later graph.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from . import _budget_level, _shrink
from ._graph import Graph
from ._job import Job, log
from ._kernel import finish

# Algorithm 1 starts once its smallest first budget, the root of (total space / vertices), is paid.
SPACE_PER_VERTEX = _budget_level.SMALLEST_BUDGET**2
# It also starts once the edges fit so many tasks, since a few more shrink rounds would leave it
# nothing to do. What it adds to so small a graph does not matter.
FEWEST_TASKS_TO_SHRINK = 8


@dataclass
class History:
    """The moves of each contraction so far."""

    job: Job
    moves: list[DataFrame] = field(default_factory=list)

    def contract(self, graph: Graph, choose: Callable[..., DataFrame], *arguments: object) -> Graph:
        """`graph` after the moves of `choose(graph, *arguments)`."""
        saved = self.job.store.save_built(lambda: choose(graph, *arguments))
        self.moves.append(saved)
        contracted = graph.relabelled(saved)
        self.job.store.release(graph.arcs)
        return contracted

    def unwind(self, labels: DataFrame) -> DataFrame:
        """Labels for the first graph from those for the last. A vertex without a row is its own."""
        job = self.job
        for saved in reversed(self.moves):
            moves = saved.select(F.col("vertex"), F.col("into.id").alias("into"))
            shape = job.shape(moves, "into")
            found = job.join(moves, "into", labels, shape)
            moved = found.select("vertex", F.coalesce("label", "into").alias("label"))
            stayed = labels.join(moves.hint("merge"), "vertex", "left_anti")
            earlier = job.store.save(moved.union(stayed))
            job.store.release(saved, labels)
            labels = earlier
        return labels


def labels_by_log_diameter(pairs: DataFrame, job: Job) -> DataFrame:
    """Rows (vertex, label) for pairs of 64-bit integers."""
    pairs = job.store.save(pairs.toDF("source", "target"))
    if (rows := pairs.count()) <= job.limit:
        log.info("one task finishes %d edges after 0 rounds", rows)
        return finish(pairs, job.limit)

    graph, history, rounds = Graph.of_pairs(pairs, job), History(job), 0
    vertices = graph.count_vertices()
    space = graph.edges + vertices
    while vertices * SPACE_PER_VERTEX > space and graph.edges > FEWEST_TASKS_TO_SHRINK * job.limit:
        rounds += 1
        log.info("round %d (shrink) starts with %d edges", rounds, graph.edges)
        graph = history.contract(graph, _shrink.choose_merges, rounds)
        vertices = graph.count_vertices()

    budgets = _budget_level.Budgets.starting_at(space / max(1, vertices), job.limit)
    while graph.edges > job.limit:
        rounds += 1
        log.info("round %d (budget-level) starts with %d edges", rounds, graph.edges)
        graph = _budget_level.connect_2_hops(graph, budgets)
        graph = history.contract(graph, _budget_level.relabel_inter_level)
        if graph.edges > job.limit:
            graph = history.contract(graph, _budget_level.relabel_intra_level, budgets, rounds)

    log.info("one task finishes %d edges after %d rounds", graph.edges, rounds)
    edges = graph.arcs.where("u.id < v.id").select(F.col("u.id"), F.col("v.id").alias("other"))
    labels = history.unwind(job.store.save(finish(edges, job.limit)))
    return _by_smallest(pairs, labels, job)


def _by_smallest(pairs: DataFrame, labels: DataFrame, job: Job) -> DataFrame:
    """A row for every vertex of `pairs`, with the smallest vertex that shares its label."""
    vertices = pairs.select(F.explode(F.array("source", "target")).alias("vertex")).distinct()
    found = vertices.join(labels.hint("merge"), "vertex", "left")
    named = job.store.save(found.select("vertex", F.coalesce("label", "vertex").alias("name")))
    smallest = named.groupBy("name").agg(F.min("vertex").alias("label"))
    return job.join(named, "name", smallest, job.shape(named, "name")).select("vertex", "label")
