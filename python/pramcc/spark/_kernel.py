"""The Rust library inside a task."""

import itertools
import operator
from collections.abc import Iterable, Iterator

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import types as T
from pyspark.sql.pandas.types import to_arrow_type

from .._incremental import Incremental

OUTPUT_BATCH_ROWS = 1 << 16


def cut_into_runs(
    batches: Iterable[pa.RecordBatch], limit: int
) -> Iterator[Iterator[pa.RecordBatch]]:
    """The batches in runs of `limit` rows. Each run is to be read before the next."""

    def numbered() -> Iterator[tuple[int, pa.RecordBatch]]:
        seen = 0
        for batch in batches:
            while batch.num_rows > 0:
                piece = batch.slice(0, limit - seen % limit)
                yield seen // limit, piece
                seen, batch = seen + piece.num_rows, batch.slice(piece.num_rows)

    for _, run in itertools.groupby(numbered(), operator.itemgetter(0)):
        yield (piece for _, piece in run)


def contract_partitions(pairs: DataFrame, limit: int) -> DataFrame:
    """Rows (vertex, label) for the components of each run of `limit` pairs in a partition."""
    id_type = pairs.schema[0].dataType
    arrow_type = to_arrow_type(id_type)

    def contract(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for run in cut_into_runs(batches, limit):
            # Spark runs one task per core already.
            graph = Incremental(threads=1, progress=False)
            for piece in run:
                graph.add_edges(piece, *piece.schema.names)
            for batch in graph.table().to_batches(OUTPUT_BATCH_ROWS):
                columns = [_as_type(column, arrow_type) for column in batch.columns]
                yield pa.record_batch(columns, names=["vertex", "label"])

    schema = T.StructType([T.StructField("vertex", id_type), T.StructField("label", id_type)])
    return pairs.mapInArrow(contract, schema)


def finish(pairs: DataFrame, limit: int) -> DataFrame:
    """The labels of at most `limit` saved pairs, by one task."""
    return contract_partitions(pairs.coalesce(1), limit)


def _as_type(ids: pa.Array, id_type: pa.DataType) -> pa.Array:
    if pa.types.is_struct(id_type):
        parts = [
            _as_type(part, field.type) for part, field in zip(ids.flatten(), id_type, strict=True)
        ]
        return pa.StructArray.from_arrays(parts, fields=list(id_type))
    # Strings that outgrew 32-bit offsets together fit them again in a copied batch.
    return ids if ids.type == id_type else pa.concat_arrays([ids]).cast(id_type)
