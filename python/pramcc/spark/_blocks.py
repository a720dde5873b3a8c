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

from ._steps import NO_ANSWER, Hashes, Ids, Memo, Outbox

BLOCK_ROWS = 1 << 14
MEMO_BLOCK_BYTES = 1 << 18
BATCH_BYTES = 1 << 22
# Among narrowed ids, this stands for NO_ANSWER.
NARROW_NO_ANSWER = 2**32 - 1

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
    #: If the data is narrowed, what to add to it.
    base: int | None = None
    #: With answers, a boolean for each.
    flags: bytes | None = None
    memo: bytes | None = None

    @classmethod
    def of(cls, machine: int, sender: int, offset: int, rows: Ids) -> "Block":
        values, base = narrow(rows)
        return cls(machine, sender, offset, len(rows), values.tobytes(), base)

    def as_rows(self) -> Ids:
        values = np.frombuffer(self.data or b"", "<i8" if self.base is None else "<u4")
        return widen(values, self.base).reshape(self.rows, -1)

    def part(self, start: int, stop: int, machine: int) -> "Block":
        data = self.data or b""
        row_bytes = len(data) // self.rows
        data = data[start * row_bytes : stop * row_bytes]
        return Block(machine, self.sender, self.offset + start, stop - start, data, self.base)


SCHEMA = (
    "machine long, sender long, offset long, rows long, "
    "data binary, base long, flags binary, memo binary"
)
ARROW_TYPES = [pa.int64()] * 4 + [pa.binary(), pa.int64(), pa.binary(), pa.binary()]


def narrow(ids: Ids) -> tuple[NDArray[Any], int | None]:
    """Ids that lie close together as 32-bit offsets, and their base; others as they are.

    Moving bytes is most of what Spark does here, and most users number their vertices densely.
    """
    base = int(ids.min(initial=NO_ANSWER))
    # Adding 1 takes NO_ANSWER round to the smallest integer, out of the maximum's way.
    largest = int((ids + 1).max(initial=-NO_ANSWER - 1)) - 1
    if largest - base >= NARROW_NO_ANSWER:
        return ids.astype("<i8", copy=False), None
    return np.minimum((ids - base).view(np.uint64), NARROW_NO_ANSWER).astype("<u4"), base


def widen(values: NDArray[Any], base: int | None) -> Ids:
    if base is None:
        return values
    return np.where(values == NARROW_NO_ANSWER, NO_ANSWER, values + np.int64(base))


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
        yield Block.of(machine, sender, start, outbox.rows[start:stop])
    stored = _pack_memo(outbox.memo | notes | {"sent": np.array([len(outbox.rows)])})
    for offset in range(0, len(stored), MEMO_BLOCK_BYTES):
        yield Block(sender, sender, offset, memo=bytes(stored[offset : offset + MEMO_BLOCK_BYTES]))


def answer(addresses: Ids, answers: Ids, flags: NDArray[np.bool_] | None = None) -> Iterator[Block]:
    """A block of `answers` for each address, with a flag for each row if there are any."""
    start = 0
    for sender, offset, rows in addresses.tolist():
        block = Block.of(sender, sender, offset, answers[start : start + rows])
        if flags is not None:
            block = block._replace(flags=flags[start : start + rows].tobytes())
        yield block
        start += rows


def recall(blocks: Iterable[Block]) -> tuple[Memo, Ids, NDArray[np.bool_]]:
    """One sender's memo, and the answers and flags for its outbox."""
    ordered = sorted(blocks, key=lambda block: block.offset)
    memo = _unpack_memo(b"".join(block.memo for block in ordered if block.memo))
    answered = [block.as_rows()[:, 0] for block in ordered if block.data]
    answers = np.concatenate([np.empty(0, np.int64), *answered])
    flags = np.frombuffer(b"".join(block.flags for block in ordered if block.flags), bool)
    if len(answers) != (sent := memo["sent"][0]):
        raise RuntimeError(f"{len(answers)} answers came for {sent} rows")
    return memo, answers, flags


def _pack_memo(memo: Memo) -> memoryview:
    """NumPy's own format: the names, and then for each its values and their base, if any."""
    packed = io.BytesIO()
    np.save(packed, np.array(list(memo)))
    for array in memo.values():
        values, base = narrow(array) if array.dtype == np.int64 else (array, None)
        np.save(packed, values)
        np.save(packed, np.array([] if base is None else [base], np.int64))
    return packed.getbuffer()


def _unpack_memo(stored: bytes) -> Memo:
    packed, memo = io.BytesIO(stored), {}
    for name in np.load(packed).tolist():
        values, bases = np.load(packed), np.load(packed).tolist()
        memo[name] = widen(values, bases[0] if bases else None)
    return memo
