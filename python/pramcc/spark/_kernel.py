"""The Rust library inside a task."""

from collections.abc import Iterable, Iterator

import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import types as T
from pyspark.sql.pandas.types import to_arrow_type

from .._incremental import Incremental

OUTPUT_BATCH_ROWS = 1 << 16


def label_runs(batches: Iterable[pa.RecordBatch], limit: int) -> Iterator[pa.Table]:
    """The table `vertex`, `component` for each run of `limit` pairs."""
    # Spark runs one task per core already.
    graph, room = Incremental(threads=1, progress=False), limit
    for batch in batches:
        while batch.num_rows > 0:
            piece, batch = batch.slice(0, room), batch.slice(min(room, batch.num_rows))
            graph.add_edges(piece, *piece.schema.names)
            room -= piece.num_rows
            if room == 0:
                yield graph.table()
                graph, room = Incremental(threads=1, progress=False), limit
    if room < limit:
        yield graph.table()


def contract_partitions(pairs: DataFrame, limit: int) -> DataFrame:
    """Rows (vertex, label) for the components of each run of `limit` pairs in a partition."""
    id_type = pairs.schema[0].dataType
    arrow_type = to_arrow_type(id_type)

    def contract(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for table in label_runs(batches, limit):
            for batch in table.to_batches(OUTPUT_BATCH_ROWS):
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
