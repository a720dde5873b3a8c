"""The Rust kernel on each partition."""

from collections.abc import Iterable, Iterator

import pyarrow as pa
from pyspark.sql import DataFrame

from .._incremental import Incremental

OUTPUT_BATCH_ROWS = 1 << 16


def contract_partitions(pairs: DataFrame, limit: int) -> DataFrame:
    """Rows (vertex, label) for the components of each run of `limit` pairs in a partition."""
    id_type = pairs.schema[0].dataType.simpleString()

    def contract(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        # Spark runs one task per core already.
        graph, room = Incremental(threads=1, progress=False), limit
        for batch in batches:
            while batch.num_rows > 0:
                piece, batch = batch.slice(0, room), batch.slice(min(room, batch.num_rows))
                graph.add_edges(piece, *piece.schema.names)
                room -= piece.num_rows
                if room == 0:
                    yield from _labels(graph, piece.schema.field(0).type)
                    graph, room = Incremental(threads=1, progress=False), limit
        if room < limit:
            yield from _labels(graph, piece.schema.field(0).type)

    return pairs.mapInArrow(contract, f"vertex {id_type}, label {id_type}")


def _labels(graph: Incremental, id_type: pa.DataType) -> Iterator[pa.RecordBatch]:
    for batch in graph.table().to_batches(OUTPUT_BATCH_ROWS):
        # Strings that outgrew 32-bit offsets together fit them again in a copied batch.
        columns = [
            column if column.type == id_type else pa.concat_arrays([column]).cast(id_type)
            for column in batch.columns
        ]
        yield pa.record_batch(columns, names=["vertex", "label"])
