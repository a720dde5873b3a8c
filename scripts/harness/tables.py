"""The tables of pairs that the Python workers cluster."""

import numpy as np
import polars as pl


def small_clusters(pairs: int) -> pl.DataFrame:
    """Pairs inside runs of four records, scattered over the rows and the ids."""
    random = np.random.default_rng(0)
    ids, first = random.permutation(pairs + 4), random.integers(pairs, size=pairs)
    second = first // 4 * 4 + (first + random.integers(1, 4, pairs)) % 4
    return pl.DataFrame(
        {"source": ids[first], "target": ids[second], "weight": random.random(pairs)}
    )


def named(edges: pl.DataFrame) -> pl.DataFrame:
    return edges.with_columns(pl.format("user{}", end).alias(end) for end in ("source", "target"))


def hashed(edges: pl.DataFrame) -> pl.DataFrame:
    """Each id times an odd number: scattered over 64 bits, and still distinct."""
    factor = np.uint64(0x9E3779B97F4A7C15)
    return edges.with_columns(
        pl.Series(end, edges[end].to_numpy().astype(np.uint64) * factor)
        for end in ("source", "target")
    )
