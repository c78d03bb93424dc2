"""Run one pass: give the shards their turns and their memory."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.process.limit.passes import working
from enumeration.process.limit.passes.keys import FINEST_BITS, MANTISSA_BITS, Grids, grade_of, label
from enumeration.process.limit.passes.layout import FIELD_ROWS, GRADE, INFECTED, MASS, Array
from enumeration.process.limit.passes.setting_up import Encoded
from enumeration.process.limit.passes.table import FINISHED, NO_ROW, NO_STAGE, QUEUED, USED, Buckets, stage_of
from enumeration.process.limit.passes.totals import Fineness, Pass, census_of, sum_books
from enumeration.process.limit.passes.working import COUNTS, DRAWN, LOGGED, MOVES, SENT, Books, Mail, Plan
from enumeration.process.states.lumping import ONE, Census

# So many moves take a few milliseconds, so that the budget is heeded, and threads seldom wait for each other.
COMPILED_TURN, INTERPRETED_TURN = 2**14, 8
GROWTH = 1.25  # Of a table that is full. Its new rows are cleared at once, and so take memory even if unused.
WORDS_BESIDE_A_BOX = 3  # A row also has a stage, a share of the heads, and room in the heap.


@dataclass(frozen=True)
class Effort:
    """How to go about a pass. None of this changes what it proves."""

    rows: int = 1  # About as many as will wait at once.
    threads: int = 1
    most_moves: float = math.inf
    rate: int = 0  # This and the seed are as in `Plan`.
    seed: int = 0


def run_pass(model: Encoded, fineness: Fineness, budget: Budget, effort: Effort) -> Pass | None:
    """What one pass proves, or None if it would take more than the effort's moves."""
    plan = _plan(model, fineness)._replace(shards=effort.threads, rate=effort.rate, seed=effort.seed)
    rows = int(min(effort.rows, budget.memory / row_bytes(model))) // effort.threads
    shards = [_Shard(model, plan, rows) for _ in range(effort.threads)]
    drawn = [shards[0].books.drawn[:0]]
    for _ in _turns(model, plan, shards, _first_boxes(model, plan), budget):
        books = [shard.books for shard in shards]
        if sum(part.counts[MOVES] for part in books) > effort.most_moves:
            return None
        drawn += [part.drawn[: part.counts[DRAWN]].copy() for part in books if part.counts[DRAWN]]
    finished = np.concatenate([shard.table.rows[shard.finished_rows(), -FIELD_ROWS:] for shard in shards])
    used = sum(int(shard.table.counts[USED]) for shard in shards)
    return sum_books(model, fineness, books, finished, used, np.concatenate(drawn), effort.rate)


def finest_bits(model: Encoded) -> int:
    """The finest grid that the model's arithmetic allows has 2 to this power of cells from any x to 2x."""
    return MANTISSA_BITS if model.agents.rational else FINEST_BITS


def row_bytes(model: Encoded) -> int:
    """The memory that a waiting bucket takes, but for any rationals that it points to."""
    return int((model.start.size + WORDS_BESIDE_A_BOX) * model.start.itemsize)


def exact_law(model: Encoded, complete: Pass, budget: Budget) -> dict[Census, mpq]:
    """The law, from a pass that gave up nothing. The pass is made again, and rationals follow its masses."""
    plan = _plan(model, complete.fineness)._replace(logging=True)
    shard = _Shard(model, plan, complete.rows)
    masses: dict[int, mpq] = defaultdict(mpq, {0: ONE})  # By row. The first box is in the first.
    share = mpq(0)
    for _ in _turns(model, plan, [shard], _first_boxes(model, plan), budget):
        for row, draws in zip(*shard.books.log[: shard.books.counts[LOGGED]].T.tolist(), strict=True):
            if row < 0:
                share = masses.pop(~row) / draws
            else:
                masses[row] += share * draws
    law: dict[Census, mpq] = defaultdict(mpq)
    for row in shard.finished_rows().tolist():
        budget.check()
        law[census_of(model, int(shard.table.rows[row][INFECTED]))] += masses[row]
    return law


def play_out(model: Encoded, grid_bits: int, boxes: Array, seed: int, budget: Budget) -> dict[Census, int]:
    """How many random runs end with each census, of as many as each box's mass. Those left undecided are missing."""
    plan = _plan(model, Fineness(grid_bits, lightest=0))._replace(sampling=True, seed=seed)
    shard = _Shard(model, plan, len(boxes))
    for _ in _turns(model, plan, [shard], boxes, budget):
        pass
    runs: dict[Census, int] = defaultdict(int)
    for box in shard.table.rows[shard.finished_rows()]:
        runs[census_of(model, int(box[INFECTED]))] += int(box[MASS])
    return runs


def _first_boxes(model: Encoded, plan: Plan) -> Array:
    first = model.start.astype(object)  # Python's integers, which do not overflow.
    first[GRADE] = grade_of(plan.grids, first[MASS])
    label(model.agents, first, plan.grids)
    return first[None]


def _plan(model: Encoded, fineness: Fineness) -> Plan:
    whole = int(model.start[MASS])
    # Nothing is heavier than the whole, so that `finer_from` of 1 leaves a single grade.
    grids = Grids(fineness.grid_bits, int(fineness.finer_from * whole) + 1, finest_bits(model))
    turn = COMPILED_TURN if model.compiled else INTERPRETED_TURN
    return Plan(grids, int(fineness.lightest * whole), turn)


class _Shard:
    """One thread's table and books. Memory is taken only as rows are first used."""

    def __init__(self, model: Encoded, plan: Plan, rows: int) -> None:
        n, shape, kind = len(model.home), model.start.shape, model.start.dtype
        self.most_written = plan.moves_per_turn + n  # A turn goes on to the end of a bucket.
        self.table = Buckets(
            rows=np.zeros((rows, *shape), kind),
            stages=np.zeros(rows, np.int32),
            heads=np.full(1 << (rows + self.most_written).bit_length(), NO_ROW, np.int32),
            heap=np.zeros((rows, 2), kind),
            waiting=np.zeros((n + 1) ** 2, np.int64),
            counts=np.array([0, NO_ROW, 0, NO_STAGE], np.int64),
        )
        self.books = Books(
            counts=np.zeros(COUNTS, kind),
            by_sizes=np.zeros((n + 1, n + 1), kind),
            infected=np.zeros(n, kind),
            healthy=np.zeros(n, kind),
            outbox=np.zeros((0, *shape), kind),
            drawn=np.zeros((self.most_written, *shape), kind),
            log=np.zeros((2 * self.most_written, 2), np.int64),
            box=np.zeros(shape, kind),
            following=np.zeros(shape, kind),
            matrix=np.zeros((n, n + 1), model.agents.tau.dtype),
        )

    def rows_needed(self, arriving: int) -> int:
        """The rows that suffice for so many boxes in the mail, and for all that a turn can add."""
        return int(self.table.counts[USED]) + arriving + self.most_written

    def prepare(self, arriving: int, outbox: Array) -> None:
        """Make room for the next turn."""
        needed = self.rows_needed(arriving)
        for array in self.table.rows, self.table.stages, self.table.heap:
            if needed > len(array):  # In place, as a copy would double the memory.
                array.resize((int(GROWTH * needed), *array.shape[1:]), refcheck=False)
        self.books = self.books._replace(outbox=outbox)
        self.books.counts[[SENT, DRAWN, LOGGED]] = 0

    def finished_rows(self) -> Array:
        return np.flatnonzero(self.table.stages[: self.table.counts[USED]] == FINISHED)


def _turns(model: Encoded, plan: Plan, shards: list[_Shard], boxes: Array, budget: Budget) -> Iterator[None]:
    """From these boxes, work the stages from the highest down. Pauses after each turn of the shards."""
    take_turn = _take_turn(model)
    # The shards read one set of outboxes while they write the other.
    shape = (plan.shards, max(shards[0].most_written, len(boxes)), *model.start.shape)
    outboxes = np.zeros(shape, model.start.dtype)
    mail = Mail(np.zeros(shape, model.start.dtype), np.zeros(plan.shards, np.int64))
    mail.outboxes[0, : len(boxes)], mail.lengths[0] = boxes, len(boxes)
    stage = stage_of(model.start) + 1  # Nothing is in it, so the first turn only delivers the mail.
    with ThreadPoolExecutor(max(1, plan.shards - 1)) as pool:
        while stage != FINISHED:
            budget.check()
            arriving = int(mail.lengths.sum())
            budget.reserve(row_bytes(model) * sum(shard.rows_needed(arriving) for shard in shards))
            calls = []
            for k, shard in enumerate(shards):
                shard.prepare(arriving, outboxes[k])
                calls.append((model.agents, plan, shard.table, shard.books, k, mail, stage))
            others = [pool.submit(take_turn, *arguments) for arguments in calls[1:]]
            take_turn(*calls[0])
            for other in others:
                other.result()
            yield
            lengths = np.array([shard.books.counts[SENT] for shard in shards], np.int64)
            mail, outboxes = Mail(outboxes, lengths), mail.outboxes
            if not lengths.any() and not any(shard.table.counts[QUEUED] for shard in shards):
                stage = max(int(np.flatnonzero(shard.table.waiting).max(initial=FINISHED)) for shard in shards)


def _take_turn(model: Encoded) -> Callable[..., None]:
    if not model.compiled:
        return working.take_turn
    from enumeration.process.limit.passes import compiling  # This loads Numba.

    return compiling.take_turn
