"""Work the buckets of one shard: share each one's probability among its moves, or give it up.

Masses are whole numbers, and shares are rounded down. So a box carries at most the probability of some set of
orderings that all end inside it, and the sets of different boxes are disjoint.
"""

from typing import NamedTuple

from enumeration.process.limit.passes.ends import rough_responses
from enumeration.process.limit.passes.keys import Grids, bits_of, cell, grade_of, label, scramble, shard_of
from enumeration.process.limit.passes.layout import (
    AT_RISK,
    FIELD_ROWS,
    GRADE,
    HEALTHY,
    INFECTED,
    KEY,
    LOW,
    MASS,
    RISING,
    AgentArrays,
    Array,
    copy_box,
    first_member,
    size,
)
from enumeration.process.limit.passes.moves import compare_agents, step
from enumeration.process.limit.passes.table import QUEUED, STAGE, Buckets, add, open_stage, take
from enumeration.process.limit.passes.widening import widen

# The entries of `Books.counts`. The last three count what this turn has written.
MOVES, LIGHT_BUCKETS, LIGHT_MASS, UNDECIDED_MOVES, UNDECIDED_MASS, SENT, DRAWN, LOGGED = range(8)
COUNTS = 8


class Plan(NamedTuple):
    """What one pass is to do."""

    grids: Grids
    lightest: int  # A bucket of less mass is given up.
    moves_per_turn: int
    shards: int = 1
    logging: bool = False  # Whether to list the moves between buckets.
    rate: int = 0  # A light bucket is drawn, for sampling, with a chance of `rate` times its probability.
    sampling: bool = False  # Whether each unit of mass is a run, which takes one move at random.
    seed: int = 0


class Books(NamedTuple):
    """What one shard records, and its room to work in."""

    counts: Array
    by_sizes: Array  # The mass given up, by the least and the greatest number infected that it may end with.
    infected: Array  # The mass given up in which each agent is infected.
    healthy: Array  # The same, in which it is healthy and not retired.
    outbox: Array  # Boxes for the other shards.
    drawn: Array
    log: Array  # For each bucket (~row, number of draws), and then for each move (row that it led to, its draws).
    box: Array
    following: Array
    matrix: Array


class Mail(NamedTuple):
    """What the shards sent in the last turn: the first `lengths[k]` boxes of `outboxes[k]`."""

    outboxes: Array
    lengths: Array


def take_turn(
    agents: AgentArrays, plan: Plan, table: Buckets, books: Books, shard: int, mail: Mail, stage: int
) -> None:
    """Add this shard's boxes from the mail, and then work some buckets of the stage."""
    for sender in range(plan.shards):
        for k in range(mail.lengths[sender]):
            if shard_of(mail.outboxes[sender, k], plan.shards) == shard:
                add(table, mail.outboxes[sender, k])
    if stage != table.counts[STAGE]:
        open_stage(table, stage)
    last = books.counts[MOVES] + plan.moves_per_turn
    while table.counts[QUEUED] and books.counts[MOVES] < last:
        row = take(table, books.box)
        if books.box[MASS] < plan.lightest:
            _give_up_light(plan, books)
        else:
            _work(agents, plan, table, books, shard, row)


def _work(agents: AgentArrays, plan: Plan, table: Buckets, books: Books, shard: int, row: int) -> None:
    box, following = books.box, books.following
    movers = box[RISING] | box[AT_RISK] | _below_one(agents, box)
    idle = 0
    if box[AT_RISK]:  # Every draw ends the epoch, and those who change nothing all do it alike.
        idle = ((1 << (len(box) - FIELD_ROWS)) - 1) & ~movers
    else:
        group = _staying(agents, box, movers & box[HEALTHY], bits_of(plan.grids, box))
        widen(agents, box, group, books.matrix)
        movers &= ~group
    total = size(movers | idle)
    share, done = box[MASS] // total, 0
    _log(plan, books, ~row, total)
    while movers | idle:
        if movers:
            alike = _alike(agents, box, movers)
            movers &= ~alike
        else:
            alike, idle = idle, 0
        draws = size(alike)
        done += draws
        mass = _runs_drawing(plan, box, done - draws, done, total) if plan.sampling else share * draws
        if plan.sampling and not mass:
            continue
        books.counts[MOVES] += 1
        copy_box(box, following)
        following[MASS] = mass
        if not step(agents, following, first_member(alike)):
            books.counts[UNDECIDED_MOVES] += 1
            books.counts[UNDECIDED_MASS] += mass
            _give_up(books, mass)
            continue
        following[GRADE] = _grade_after(plan.grids, box, following)
        label(agents, following, plan.grids)
        if shard_of(following, plan.shards) == shard:
            _log(plan, books, add(table, following), draws)
        else:
            copy_box(following, books.outbox[books.counts[SENT]])
            books.counts[SENT] += 1


def _grade_after(grids: Grids, box: Array, following: Array) -> int:
    """The grade of a box that follows another. Within a stage it may not rise, as higher grades are worked first."""
    if not following[HEALTHY]:
        return 0
    grade = grade_of(grids, following[MASS])
    if following[HEALTHY] == box[HEALTHY] and following[RISING] == box[RISING]:
        return int(min(grade, box[GRADE]))
    return grade


def _below_one(agents: AgentArrays, box: Array) -> int:
    """The healthy who may play less than 1."""
    found, healthy = 0, box[HEALTHY]
    while healthy:
        i = first_member(healthy)
        healthy &= healthy - 1
        if box[i, LOW] < agents.one:
            found |= 1 << i
    return found


def _staying(agents: AgentArrays, box: Array, safe: int, grid_bits: int) -> int:
    """Those of these safe agents whose move may leave them in their cell."""
    found = 0
    while safe:
        i = first_member(safe)
        safe &= safe - 1
        least = rough_responses(agents, box, i)[LOW]
        if cell(agents, i, least, grid_bits) <= cell(agents, i, box[i, LOW], grid_bits):
            found |= 1 << i
    return found


def _alike(agents: AgentArrays, box: Array, movers: int) -> int:
    """The first of the movers, with the twins among them whose move leads to the same box."""
    i = first_member(movers)
    found = 1 << i
    while (agents.later_twins & movers) >> (i + 1) & 1 and compare_agents(box, i, i + 1) == 0:
        i += 1
        found |= 1 << i
    return found


def _runs_drawing(plan: Plan, box: Array, first: int, end: int, total: int) -> int:
    """How many of the bucket's runs draw one of the movers from `first` to before `end`, of so many in all."""
    runs = 0
    for run in range(box[MASS]):
        runs += first <= lot(scramble(box[KEY], run), plan.seed) % total < end
    return runs


def _log(plan: Plan, books: Books, row: int, draws: int) -> None:
    if plan.logging:
        books.log[books.counts[LOGGED], 0] = row
        books.log[books.counts[LOGGED], 1] = draws
        books.counts[LOGGED] += 1


def _give_up_light(plan: Plan, books: Books) -> None:
    box = books.box
    books.counts[MOVES] += 1
    books.counts[LIGHT_BUCKETS] += 1
    books.counts[LIGHT_MASS] += box[MASS]
    _give_up(books, box[MASS])
    if plan.rate and lot(box[KEY], plan.seed) // plan.rate < box[MASS]:
        copy_box(box, books.drawn[books.counts[DRAWN]])
        books.counts[DRAWN] += 1


def lot(key: int, seed: int) -> int:
    """A random number below 2^62 for the bucket with this key."""
    return scramble(scramble(scramble(0, seed), key), seed)


def _give_up(books: Books, mass: int) -> None:
    """Record some mass of the bucket in hand. Its infected stay infected, and its retired stay healthy."""
    infected, healthy = books.box[INFECTED], books.box[HEALTHY]
    books.by_sizes[size(infected), size(infected | healthy)] += mass
    for i in range(len(books.infected)):
        books.infected[i] += mass * (infected >> i & 1)
        books.healthy[i] += mass * (healthy >> i & 1)
