"""Rows packed into blocks of bytes, so that Spark moves a few large records instead of many small.

A block holds consecutive rows of one sender's outbox, and says where they start in it. That is the
address to which their answers go back.
"""

import io
import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ._steps import Hashes, Ids, Memo, Outbox

BLOCK_ROWS = 1 << 14
MEMO_BLOCK_BYTES = 1 << 18
BATCH_BYTES = 1 << 22

# Blocks are large and hardly compress, and nothing is looked up in them.
PARQUET_OPTIONS = {
    "compression": "none",
    "parquet.block.size": str(1 << 25),
    "parquet.column.statistics.enabled": "false",
}


class Block(NamedTuple):
    """A record with either `data`, which is rows or their answers, or a piece of a `memo`."""

    #: The machine that is to get it. A memo stays with its sender.
    machine: int
    sender: int
    offset: int
    rows: int = 0
    data: bytes | None = None
    memo: bytes | None = None

    def as_rows(self) -> Ids:
        return np.frombuffer(self.data or b"", "<i8").reshape(self.rows, -1)

    def part(self, start: int, stop: int, machine: int) -> "Block":
        rows = self.as_rows()[start:stop]
        return Block(machine, self.sender, self.offset + start, len(rows), rows.tobytes())


SCHEMA = "machine long, sender long, offset long, rows long, data binary, memo binary"
ARROW_TYPES = [pa.int64()] * 4 + [pa.binary()] * 2


def read(batches: Iterable[pa.RecordBatch]) -> Iterator[Block]:
    for batch in batches:
        yield from map(Block._make, zip(*batch.to_pydict().values(), strict=True))


def write(blocks: Iterable[Block]) -> Iterator[pa.RecordBatch]:
    waiting: list[Block] = []
    size = 0
    for block in blocks:
        waiting.append(block)
        size += len(block.data or block.memo or b"")
        if size >= BATCH_BYTES:
            yield _batch(waiting)
            waiting, size = [], 0
    if waiting:
        yield _batch(waiting)


def _batch(blocks: list[Block]) -> pa.RecordBatch:
    columns = zip(zip(*blocks, strict=True), ARROW_TYPES, strict=True)
    return pa.record_batch([pa.array(*column) for column in columns], names=Block._fields)


def by_machine(blocks: Iterable[Block]) -> Iterator[tuple[int, Iterator[Block]]]:
    """For blocks that are sorted by machine."""
    return itertools.groupby(blocks, lambda block: block.machine)


def runs(blocks: Iterable[Block], limit: int) -> Iterator[list[Block]]:
    """The blocks in lists of at most `limit` rows."""
    run: list[Block] = []
    room = limit
    for block in blocks:
        while block.rows > room:
            if room > 0:
                run.append(block.part(0, room, block.machine))
            yield run
            block, run, room = block.part(room, block.rows, block.machine), [], limit
        run.append(block)
        room -= block.rows
    if run:
        yield run


def unpack(blocks: list[Block]) -> tuple[Ids, Ids]:
    """The rows of the blocks; and each block's sender, offset and length, to answer it by."""
    addresses = np.array([(block.sender, block.offset, block.rows) for block in blocks])
    return np.concatenate([block.as_rows() for block in blocks]), addresses


def shares(places: Hashes, machines: int) -> Iterator[tuple[int, int, int]]:
    """(start, stop, machine) for ascending `places`. Each machine has an equal range of places."""
    if len(places) == 0:
        return
    width = 2**64 // machines + (machines > 1)
    first, last = int(places[0]) // width, int(places[-1]) // width
    bounds = np.array([machine * width for machine in range(first + 1, last + 1)], np.uint64)
    cuts = [0, *np.searchsorted(places, bounds).tolist(), len(places)]
    for machine, (start, stop) in enumerate(itertools.pairwise(cuts), first):
        for begin in range(start, stop, BLOCK_ROWS):
            yield begin, min(stop, begin + BLOCK_ROWS), machine


def send(outbox: Outbox, sender: int, machines: int, **notes: NDArray[Any]) -> Iterator[Block]:
    """The outbox's rows, and its memo with these `notes`."""
    for start, stop, machine in shares(outbox.places, machines):
        data = outbox.rows[start:stop].astype("<i8", copy=False).tobytes()
        yield Block(machine, sender, start, stop - start, data)
    memo = outbox.memo | notes | {"sent": np.array(len(outbox.rows))}
    packed = io.BytesIO()
    np.save(packed, np.array(list(memo)))
    for array in memo.values():
        np.save(packed, array)
    stored = packed.getbuffer()
    for offset in range(0, len(stored), MEMO_BLOCK_BYTES):
        yield Block(sender, sender, offset, memo=bytes(stored[offset : offset + MEMO_BLOCK_BYTES]))


def answer(addresses: Ids, answers: Ids, flags: NDArray[np.bool_] | None = None) -> Iterator[Block]:
    """A block of `answers` for each address, with a flag for each row if there are any."""
    start = 0
    for sender, offset, rows in addresses.tolist():
        data = answers[start : start + rows].astype("<i8", copy=False).tobytes()
        if flags is not None:
            data += flags[start : start + rows].tobytes()
        yield Block(sender, sender, offset, rows, data)
        start += rows


def recall(blocks: Iterable[Block]) -> tuple[Memo, Ids, NDArray[np.bool_]]:
    """One sender's memo, and the answers and flags for its outbox."""
    ordered = sorted(blocks, key=lambda block: block.offset)
    packed = io.BytesIO(b"".join(block.memo for block in ordered if block.memo))
    memo = {name: np.load(packed) for name in np.load(packed).tolist()}
    answered = [(block.data, 8 * block.rows) for block in ordered if block.data]
    answers = np.frombuffer(b"".join(data[:end] for data, end in answered), "<i8")
    flags = np.frombuffer(b"".join(data[end:] for data, end in answered), bool)
    if len(answers) != memo["sent"]:
        raise RuntimeError(f"{len(answers)} answers came for {memo['sent']} rows")
    return memo, answers, flags
