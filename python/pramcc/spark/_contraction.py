"""The default method: rounds of local contraction, with the steps of `_steps` on Spark."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
from pyspark import TaskContext
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from . import _blocks, _steps
from ._blocks import Block
from ._job import PIECES_PER_LIMIT, Job, log
from ._kernel import OUTPUT_BATCH_ROWS, contract_partitions, cut_into_runs

Batches = Iterable[pa.RecordBatch]
Step = Callable[[Iterable[Block]], Iterator[Block]]

LABELS = "vertex long, label long"
# Cutting a star into shorter pieces than this would hardly contract it.
SHORTEST_HUB = 16
# The first memberships are cut into so many shares, before it is known how many machines they need.
FIRST_SHARES = 256


@dataclass(frozen=True)
class Sent:
    """The saved blocks of one step, and how to turn the answers to them into the step's own."""

    blocks: DataFrame
    rows: int
    answer: Step


def labels_by_contraction(pairs: DataFrame, job: Job) -> DataFrame:
    """Rows (vertex, label) for pairs of 64-bit integers."""
    started = pairs.mapInArrow(partial(_start, limit=job.limit, salt=job.seed), _blocks.SCHEMA)
    first, first_rows = _save(started, job)
    if first_rows <= job.limit:
        log.info("one task finishes %d rows after 0 rounds", first_rows)
        memberships = _rows_of(first).coalesce(1).mapInArrow(_as_pairs, LABELS)
        return contract_partitions(memberships, job.limit)

    rows = first_rows
    outgoing, machines = _share_out(_rows_of(first), job.machines(rows), job.seed)
    steps: list[Sent] = []
    while rows > job.limit:
        round_number, is_link = len(steps) // 2 + 1, len(steps) % 2 == 0
        salt = job.seed + round_number
        # A step's `machines` take the rows, and address what they make of them to `receivers`.
        if is_link:
            log.info("round %d starts with %d rows", round_number, rows)
            # All senders together may bring one machine a quarter of the limit for one centre.
            longest_star = max(SHORTEST_HUB, job.limit // (PIECES_PER_LIMIT * machines))
            receivers = job.machines(rows)
            step: Step = partial(_link, salt=salt, machines=receivers, longest_star=longest_star)
            answer: Step = partial(_answer_memberships, with_flags=not steps)
        else:
            receivers = job.machines(2 * rows)
            step = partial(_contract, salt=salt, machines=receivers, limit=job.limit)
            answer = _answer_edges
        saved, rows = _save(_apply(step, _deliver(outgoing, machines, job)), job)
        steps.append(Sent(saved, rows, answer))
        outgoing, machines = _rows_of(saved), receivers
    log.info("one task finishes %d rows after %d rounds", rows, (len(steps) + 1) // 2)

    answers = _apply(_finish, outgoing.coalesce(1))
    for sent in reversed(steps):
        answers = _apply(sent.answer, _with_memos(answers, sent.blocks, sent.rows, job))
    return _with_memos(answers, first, first_rows, job).mapInArrow(_answer_vertices, LABELS)


def _share_out(first: DataFrame, needed: int, salt: int) -> tuple[DataFrame, int]:
    """The first blocks, addressed to at least `needed` machines; and their number."""
    if needed > FIRST_SHARES:
        return _apply(partial(_recut, salt=salt, machines=needed), first), needed
    shares_each = FIRST_SHARES // needed
    machine = F.floor(F.col("machine") / shares_each)
    return first.withColumn("machine", machine), math.ceil(FIRST_SHARES / shares_each)


def _apply(step: Step, blocks: DataFrame) -> DataFrame:
    def run(batches: Batches) -> Iterator[pa.RecordBatch]:
        return _blocks.write(step(_blocks.read(batches)))

    return blocks.mapInArrow(run, _blocks.SCHEMA)


def _save(blocks: DataFrame, job: Job) -> tuple[DataFrame, int]:
    saved = job.store.save(blocks, _blocks.PARQUET_OPTIONS)
    return saved, saved.agg(F.sum("rows")).collect()[0][0] or 0


def _rows_of(saved: DataFrame) -> DataFrame:
    return saved.where("rows > 0").withColumn("memo", F.lit(None).cast("binary"))


def _with_memos(answers: DataFrame, saved: DataFrame, rows: int, job: Job) -> DataFrame:
    memos = saved.where("rows = 0").withColumn("data", F.lit(None).cast("binary"))
    return _deliver(answers.union(memos), job.machines(rows), job)


def _deliver(blocks: DataFrame, machines: int, job: Job) -> DataFrame:
    """The blocks of each machine in a row, in one partition."""
    partitions = job.partitions(machines)
    # Hashing would give some tasks several machines and others none, but Spark 4.0 has only that.
    if hasattr(DataFrame, "repartitionById") and not job.store.spark.version.startswith("4.0."):
        dealt = blocks.repartitionById(partitions, F.pmod("machine", F.lit(partitions)).cast("int"))
    else:
        dealt = blocks.repartition(partitions, "machine")
    return dealt.sortWithinPartitions("machine")


# What follows runs in the tasks.


def _sender(machine: int, run: int) -> int:
    return run << 32 | machine


def _start(batches: Batches, limit: int, salt: int) -> Iterator[pa.RecordBatch]:
    context = TaskContext.get()
    partition = context.partitionId() if context else 0
    for run, pieces in enumerate(cut_into_runs(batches, limit)):
        edges = np.concatenate([np.column_stack(piece.columns) for piece in pieces])
        outbox = _steps.start(edges, salt)
        yield from _blocks.write(_blocks.send(outbox, _sender(partition, run), FIRST_SHARES))


def _as_pairs(batches: Batches) -> Iterator[pa.RecordBatch]:
    for block in _blocks.read(batches):
        yield pa.record_batch(list(block.as_rows().T), names=["vertex", "label"])


def _recut(blocks: Iterable[Block], salt: int, machines: int) -> Iterator[Block]:
    for block in blocks:
        places = _steps.scramble(block.as_rows()[:, 0], salt)
        for share in _blocks.shares(places, machines):
            yield block.part(*share)


def _link(blocks: Iterable[Block], salt: int, machines: int, longest_star: int) -> Iterator[Block]:
    for machine, own in _blocks.by_machine(blocks):
        memberships, addresses = _blocks.unpack(list(own))
        outbox = _steps.link(memberships, salt, machine, longest_star)
        yield from _blocks.send(outbox, _sender(machine, 0), machines, addresses=addresses)


def _contract(blocks: Iterable[Block], salt: int, machines: int, limit: int) -> Iterator[Block]:
    for machine, own in _blocks.by_machine(blocks):
        for run, held in enumerate(_blocks.runs(own, limit)):
            edges, addresses = _blocks.unpack(held)
            outbox = _steps.contract(edges, salt)
            yield from _blocks.send(outbox, _sender(machine, run), machines, addresses=addresses)


def _finish(blocks: Iterable[Block]) -> Iterator[Block]:
    if held := list(blocks):
        rows, addresses = _blocks.unpack(held)
        yield from _blocks.answer(addresses, _steps.finish(rows))


def _answer_edges(blocks: Iterable[Block]) -> Iterator[Block]:
    for _, own in _blocks.by_machine(blocks):
        memo, answers, _ = _blocks.recall(own)
        yield from _blocks.answer(memo["addresses"], _steps.answer_edges(memo, answers))


def _answer_memberships(blocks: Iterable[Block], with_flags: bool) -> Iterator[Block]:
    """The flags pick, of all machines that have seen a vertex, the one that is to report it."""
    for _, own in _blocks.by_machine(blocks):
        memo, answers, _ = _blocks.recall(own)
        flags = memo["is_first"] if with_flags else None
        yield from _blocks.answer(
            memo["addresses"], _steps.answer_memberships(memo, answers), flags
        )


def _answer_vertices(batches: Batches) -> Iterator[pa.RecordBatch]:
    for _, own in _blocks.by_machine(_blocks.read(batches)):
        memo, answers, is_reporter = _blocks.recall(own)
        vertices, labels = _steps.answer_vertices(memo, answers)
        table = pa.table({"vertex": vertices, "label": labels}).filter(is_reporter)
        yield from table.to_batches(OUTPUT_BATCH_ROWS)
