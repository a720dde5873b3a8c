"""The three subroutines of Algorithm 1 on DataFrames, with the constants used on one machine."""

import math
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from ._graph import Graph, vertex

SMALLEST_BUDGET = 4
# Each level's budget is the one before to this power.
BUDGET_EXPONENT = 1.25
# Up to 1000 rows, Spark cuts a vertex's list short before the shuffle, so a hub burdens no task.
LARGEST_BUDGET = 999

SAME_LEVEL = "u.level = v.level"


@dataclass(frozen=True)
class Budgets:
    """The paper's b(v) by level. The last holds for all higher levels."""

    by_level: list[int]

    @classmethod
    def starting_at(cls, space_per_vertex: float, limit: int) -> "Budgets":
        # One vertex's b² candidates fit one task.
        largest = min(LARGEST_BUDGET, math.isqrt(limit))
        budgets = [max(SMALLEST_BUDGET, math.sqrt(space_per_vertex))]
        while budgets[-1] < largest:
            budgets.append(budgets[-1] ** BUDGET_EXPONENT)
        return cls([int(min(budget, largest)) for budget in budgets])

    def of(self, end: str) -> Column:
        level = F.least(F.col(f"{end}.level"), F.lit(len(self.by_level) - 1))
        return F.get(F.array(*map(F.lit, self.by_level)), level)


def connect_2_hops(graph: Graph, budgets: Budgets) -> Graph:
    """Each active vertex spends its budget on vertices of its level that are two hops away."""
    peers = graph.arcs.where(SAME_LEVEL)

    # A vertex with a higher neighbor is about to be relabeled, so it may skip its turn.
    degrees = graph.arcs.groupBy("u").agg(
        F.count_if(F.expr(SAME_LEVEL)).alias("peers"), F.max("v.level").alias("highest")
    )
    has_room = F.col("peers") < budgets.of("u")
    searching = degrees.where(has_room & F.expr("u.is_active AND highest = u.level"))
    present = graph.join(peers, "u.id", searching.select("u.id"), "left_semi")

    # The appendix's two cases in one: each of fewer than b lists is copied as far as b + 1 entries.
    lists = _first(peers, [F.col("v.id")], budgets.of("u") + 1, budgets)
    reached = graph.join(present, "v.id", lists.select("u.id", F.col("v").alias("far")), "inner")
    # Tagged, so that the present neighbors sort first and stay.
    tagged = F.expr("inline(array(struct(v, false AS is_new), struct(far AS v, true AS is_new)))")
    candidates = reached.select("u", tagged).where("u.id != v.id")
    distinct = candidates.groupBy("u", "v").agg(F.min("is_new").alias("is_new"))
    chosen = _first(distinct, [F.col("is_new"), F.col("v.id")], budgets.of("u"), budgets)

    added = chosen.where("is_new").select("u", "v")
    grown = Graph.of_edges(graph.arcs.where("u.id < v.id").union(added), graph.job)
    graph.job.store.release(graph.arcs)
    return grown


def _first(arcs: DataFrame, order: list[Column], count: Column, budgets: Budgets) -> DataFrame:
    """The first `count` arcs of each `u`."""
    rank = F.row_number().over(Window.partitionBy("u.id").orderBy(*order))
    # Only a constant bound is applied before the shuffle.
    bounded = arcs.withColumn("rank", rank).where(F.col("rank") <= budgets.by_level[-1] + 1)
    return bounded.where(F.col("rank") <= count).drop("rank")


def relabel_inter_level(graph: Graph) -> DataFrame:
    """Moves: each vertex to its highest neighbor, if that one is higher.

    They also end the finished components, which saves a contraction. One is finished when all its
    vertices agree on the minimum of their closed neighborhoods, which is no later than the paper's
    "is a clique".
    """
    store = graph.job.store
    around = store.save(
        graph.arcs.groupBy("u").agg(
            F.max("v").alias("highest"), F.least(F.col("u.id"), F.min("v.id")).alias("minimum")
        )
    )
    is_outranked = F.expr("highest.level > u.level")

    # The vertices that name an undisputed minimum have no edge to any other.
    named = graph.join(graph.arcs, "v.id", around.select("u.id", "minimum"))
    heard = named.groupBy("u.id").agg(
        F.least(F.col("u.id"), F.min("v.id")).alias("own"),
        F.min("minimum").alias("least"),
        F.max("minimum").alias("greatest"),
    )
    disputed = heard.where("least != own OR greatest != own").select("own").distinct()
    states = graph.join(around, "minimum", disputed.withColumn("is_disputed", F.lit(True)))

    # A chain is not followed: the vertex in its middle stays, inactive, for the one before it.
    outranked = around.where(is_outranked).select("u.id", F.lit(True).alias("moves_too"))
    states = graph.join(states, "highest.id", outranked)
    stays_active = F.col("highest.is_active") & F.col("moves_too").isNull()
    into = F.when(F.col("is_disputed").isNull(), vertex(F.col("minimum"))).when(
        is_outranked, vertex(F.col("highest.id"), F.col("highest.level"), stays_active)
    )
    return states.select(F.col("u.id").alias("vertex"), into.alias("into")).dropna()


def relabel_intra_level(graph: Graph, budgets: Budgets, round_number: int) -> DataFrame:
    """Moves: saturated vertices elect leaders, who rise a level and absorb the others."""
    peers = graph.arcs.where(SAME_LEVEL)

    # Step 1. "At least b(v)", not "more than": Connect2Hops stops at b(v).
    active_peers = peers.where("u.is_active AND v.is_active")
    full = active_peers.groupBy("u").count().where(F.col("count") >= budgets.of("u"))

    # Step 2. A full vertex has an active peer, so it is an end of one of these arcs.
    from_full = graph.join(active_peers, "u.id", full.select("u.id"), "left_semi")
    saturated = from_full.select(F.explode(F.array("u", "v")).alias("u")).distinct()

    # Step 3.
    budget = budgets.of("u")
    chance = F.least(F.lit(0.5), F.log(budget) / budget)
    draw = F.pmod(graph.job.hash(F.col("u.id"), "leader", round_number), 1 << 32) / (1 << 32)
    saturated = graph.job.store.save(saturated.withColumn("is_leader", draw < chance))

    # Step 5: a leader's name travels one hop, then another.
    names = saturated.where("is_leader").select("u.id", F.col("u.id").alias("leader"))
    for _ in range(2):
        offers = graph.join(peers, "v.id", names, "inner")
        heard = F.expr("explode(array(u.id, v.id))").alias("id")
        names = offers.select(heard, "leader").groupBy("id").agg(F.min("leader").alias("leader"))
    leader = F.when(F.col("is_leader"), F.col("u.id")).otherwise(F.col("leader"))
    chosen = graph.join(saturated, "u.id", names, "inner")

    # Steps 4 and 6. One that sees no leader stays as it is.
    into = vertex(leader, F.col("u.level") + 1)
    return chosen.select(F.col("u.id").alias("vertex"), into.alias("into"))
