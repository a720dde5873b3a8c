"""Algorithm 2 on DataFrames. Steps 4 to 6 are as on one machine, along two arrows for its three."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from ._graph import Graph, vertex

# Step 5 removes one arrow in so many.
ODDS_OF_REMOVAL = 3


def choose_merges(graph: Graph, round_number: int) -> DataFrame:
    """Moves that remove a constant share of the vertices."""
    job = graph.job

    # Step 1: an arrow to the smallest neighbor, by a random order so that no numbering is slow.
    smallest = F.min_by("v.id", job.hash(F.col("v.id"), "order", round_number))
    arrows = graph.arcs.groupBy(F.col("u.id").alias("tail")).agg(smallest.alias("head"))

    # Step 2: of two opposite arrows, the upward one goes.
    ends = [F.least("tail", "head").alias("low"), F.greatest("tail", "head").alias("high")]
    kept = arrows.groupBy(*ends).agg(F.max("tail").alias("tail"))
    head = F.when(F.col("tail") == F.col("low"), F.col("high")).otherwise(F.col("low"))
    drawn = job.store.save(kept.select("tail", head.alias("head")))

    # Step 3: a vertex with several incoming arrows loses its outgoing one.
    crowded = drawn.groupBy("head").count().where("count > 1").select("head")
    arrows = job.store.save(graph.join(drawn, "tail", crowded, "left_anti"))

    trails = graph.join(arrows, "head", arrows.toDF("from", "second"))
    has_second = F.col("second").isNotNull()
    # A missing key would make a hub of its own.
    trails = trails.withColumn("last", F.coalesce("second", "tail"))
    trails = graph.join(trails, "last", arrows.toDF("from", "third"))

    def has_lost_its_arrow(name: str) -> Column:
        return F.pmod(job.hash(F.col(name), "coin", round_number), ODDS_OF_REMOVAL) == 0

    into = (
        # Step 4: a vertex without an arrow absorbs those whose arrows soon lead to it.
        F.when(~has_second, F.col("head"))
        .when(F.col("third").isNull(), F.col("second"))
        # Steps 5 and 6: on a path, a vertex merges into the end of its piece, if that is near.
        .when(has_lost_its_arrow("tail"), None)
        .when(has_lost_its_arrow("head"), F.col("head"))
        .when(has_lost_its_arrow("second"), F.col("second"))
    )
    merges = trails.select("tail", into.alias("into")).dropna()
    return merges.select(F.col("tail").alias("vertex"), vertex(F.col("into")).alias("into"))
