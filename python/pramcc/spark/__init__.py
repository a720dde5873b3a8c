"""Connected components of a Spark DataFrame. Needs the extra `pramcc[spark]`.

`_components` reads the arguments, and turns the user's `_columns` into pairs of `_ids`. `_solve`
labels those, by `_contraction` or by `_log_diameter`. Every step is saved in a `_store`, and random
choices are hashes, so a retried task gives the same rows.
"""

try:
    import pyspark  # noqa: F401
except ImportError as error:
    raise ImportError("pramcc.spark needs PySpark: install pramcc[spark]") from error

from ._components import cluster_groups, connected_components

__all__ = ["cluster_groups", "connected_components"]
