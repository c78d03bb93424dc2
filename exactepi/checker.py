"""Check a certificate of the limiting law of the best-response process: `python checker.py FILE`.

The exit status is 0 if the proof is valid, and otherwise 1. This file stands alone, searches for nothing, and trusts
nothing that it reads. docs/certificates.md gives the format.

The rules. Agent i has an action a in [0, 1] and an immunity τ in (0, 1]. Let I and H be the weighted sums of the
actions of its infected and its healthy neighbours. A healthy agent is over-exposed if a·I > τ·(I + H). In each epoch
one agent, drawn uniformly, moves to its best response: 1 if it is infected or I = 0, and otherwise
min(1, τ·(I + H)/I). Then all who are over-exposed are infected at once. Nobody recovers.

The proof is a list of steps. Each is a box, which is a set of states, and says where each agent's move leads from it.
The seven inferences that this needs are numbered below, and each is argued where it is used.
"""

import functools
import gc
import json
import math
import os
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

MAX_BYTES, MAX_LENGTH = 2**27, 40_000  # of a file, and of a number's text
NUMBER = re.compile(r"(0|[1-9][0-9]*)(?:/([1-9][0-9]*))?")

# What is known of an agent. Each of the first three implies the next. A safe agent is not over-exposed.
# An immune one is safe, all its neighbours are infected, and I > 0. A box is calm if all its healthy agents are safe.
IMMUNE, SAFE, HEALTHY, INFECTED = range(4)
STATUSES = {"immune": IMMUNE, "safe": SAFE, "healthy": HEALTHY, "infected": INFECTED}

Kind = TypeVar("Kind")
Ratio = tuple[int, int]  # numerator, denominator
Census = frozenset[tuple[int, int]]  # each class in which some are infected, with their number


class Refused(ValueError):
    """The file proves nothing, for this reason."""


class AgentGroup(NamedTuple):
    """`size` agents of the class `home`, each with this status and an action from `low` to `high`."""

    home: int
    status: int
    low: int
    high: int
    size: int


class Box(NamedTuple):
    """Every state whose agents can be dealt to these cells. Actions are whole multiples of 1/`one`, for speed."""

    one: int
    cells: list[AgentGroup]


class Classes(NamedTuple):
    """By class. `links[c][d]` is the weight between two agents of c and d, times a factor that is common to all."""

    names: dict[str, int]
    tau: list[Ratio]
    links: list[dict[int, int]]
    start: Box


class ProofStep(NamedTuple):
    """For each cell, where the move of one of its agents leads: to a later step, to "settled", or it is "idle"."""

    box: Box
    targets: list[object]
    after_idle: object


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refused(reason)


def typed(value: object, kind: type[Kind], name: str) -> Kind:
    if type(value) is not kind:  # So a boolean or a float is no integer.
        raise Refused(f"{name} must be of type {kind.__name__}, not {type(value).__name__}")
    return value


def fields(value: object, name: str, *keys: str) -> list[object]:
    if (entries := typed(value, dict, name)).keys() != set(keys):
        raise Refused(f"{name} must have just the keys {', '.join(keys)}")
    return [entries[key] for key in keys]


def find(table: dict[str, Kind], key: object, name: str) -> Kind:
    if (text := typed(key, str, name)) not in table:
        raise Refused(f"{text!a:.40} is not {name}")
    return table[text]


@functools.lru_cache(maxsize=2**16)
def ratio(text: str) -> Ratio:
    if not (match := len(text) <= MAX_LENGTH and NUMBER.fullmatch(text)):
        raise Refused(f"{text!a:.40} is not a number such as '3/50', of at most {MAX_LENGTH:,} characters")
    return int(Decimal(match[1])), int(Decimal(match[2] or 1))  # By itself, `int` stops at 4,300 digits.


def number(value: object) -> Ratio:
    return ratio(typed(value, str, "a number"))


def common_denominator(numbers: Iterable[Ratio]) -> int:
    common = 1
    for denominator in {q for _, q in numbers}:
        common = math.lcm(common, denominator)
        require(common.bit_length() <= 8 * MAX_LENGTH, "a common denominator is too long")
    return common


def read_model(model: object, classes: object) -> Classes:
    listed, edges = fields(model, "the model", "agents", "edges")
    agents = {}
    for label, agent in typed(listed, dict, "agents").items():
        a, tau, infected = fields(agent, "an agent", "a", "tau", "infected")
        (p, q), (r, s) = number(a), number(tau)
        require(p <= q and 0 < r <= s, "a must lie in [0, 1], and tau in (0, 1]")
        agents[label] = (p, q), (r, s), INFECTED if typed(infected, bool, "infected") else HEALTHY
    groups = [typed(group, list, "a class") for group in typed(classes, list, "classes")]
    for group in groups:
        starts = {find(agents, label, "an agent") for label in group}
        require(len(starts) == 1, "a class is empty, or its agents differ")
    home = {label: c for c, group in enumerate(groups) for label in group}
    require(len(home) == len(agents) == sum(map(len, groups)) > 0, "each agent must be in just one class")
    actions, immunities, statuses = zip(*(agents[group[0]] for group in groups), strict=True)
    one, sizes = common_denominator(actions), list(map(len, groups))
    start = [AgentGroup(c, statuses[c], p * one // q, p * one // q, sizes[c]) for c, (p, q) in enumerate(actions)]
    names = {group[0]: c for c, group in enumerate(groups)}
    return Classes(names, list(immunities), read_links(edges, home, sizes), Box(one, start))


def read_links(edges: object, home: dict[str, int], sizes: list[int]) -> list[dict[int, int]]:
    # 1. Symmetry. If the weight between two agents depends only on their classes, and a class has one τ and one start,
    # then permuting a class maps runs to equally likely runs. So a box need not say which agent is in which cell.
    if edges == "complete":
        return [dict.fromkeys(range(len(sizes)), 1)] * len(sizes)
    weights: dict[tuple[int, int], list[Ratio]] = defaultdict(list)
    seen = set()
    for edge in typed(edges, list, "edges"):
        require(type(edge) is list and len(edge) == 3, "an edge must be [agent, agent, weight]")
        u, v, weight = edge
        c, d = sorted([find(home, u, "an agent"), find(home, v, "an agent")])
        require(u != v and (u, v) not in seen and (v, u) not in seen, "an edge is a loop, or is listed twice")
        seen.add((u, v))
        weights[c, d].append(number(weight))
    unit = common_denominator(found[0] for found in weights.values())  # Only the ratios of weights matter.
    links: list[dict[int, int]] = [{} for _ in sizes]
    for (c, d), found in weights.items():
        pairs = sizes[c] * sizes[d] if c != d else math.comb(sizes[c], 2)
        require(found.count(found[0]) == len(found) == pairs, "the agents of a class are not linked alike")
        require(found[0][0], "a weight must be positive")
        links[c][d] = links[d][c] = found[0][0] * unit // found[0][1]
    return links


def read_step(step: object, model: Classes) -> ProofStep:
    listed, after_idle = fields(step, "a step", "cells", "after idle")
    rows, cells = typed(listed, list, "cells"), []
    for row in rows:
        shaped = type(row) is list and [*map(type, row[:-1])] == [str, str, str, str, int]
        require(shaped and row[0] in model.names and row[1] in STATUSES, "a cell is not well formed")
    one = common_denominator([ratio(end) for row in rows for end in row[2:4]])
    for name, status, low, high, size, _ in rows:
        (p, q), (r, s) = ratio(low), ratio(high)
        require(p * s <= r * q and r <= s and size > 0, "a cell must hold some agents, and actions within [0, 1]")
        cells.append(AgentGroup(model.names[name], STATUSES[status], p * one // q, r * one // s, size))
    return ProofStep(Box(one, cells), [target for *_, target in rows], after_idle)


def read_law(law: object, sets: object, model: Classes) -> dict[Census, Fraction]:
    claimed: dict[Census, Fraction] = {}
    by_size: dict[str, Fraction] = defaultdict(Fraction)
    for entry in typed(sets, list, "sets"):
        infected, probability = fields(entry, "a set", "infected", "probability")
        counts = {find(model.names, c, "a class"): k for c, k in typed(infected, dict, "a set's infected").items()}
        for c, count in counts.items():
            require(0 < typed(count, int, "a count") <= model.start.cells[c].size, "a count does not fit its class")
        require((census := frozenset(counts.items())) not in claimed, "a set is listed twice")
        claimed[census] = Fraction(*number(probability))
        by_size[str(sum(counts.values()))] += claimed[census]
    stated = {size: Fraction(*number(p)) for size, p in typed(law, dict, "the law").items()}
    require(stated == by_size, "the law of the number infected does not follow from that of the sets")
    return claimed


def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    require(len(entries := dict(pairs)) == len(pairs), "a key is repeated")
    return entries


def pressures(model: Classes, box: Box) -> Callable[[AgentGroup], tuple[int, int, int, int, int]]:
    """For an agent of a healthy cell: its least and most I, the same of H, and the weight of its healthy neighbours."""
    # 2. Corners. Over a box, I and H lie between the sums of the cells' ends. Exposure rises with I and falls with H,
    # and the best response does the opposite, so the two corners (most I, least H) and (least I, most H) bound both.
    sums = [(0, 0, 0, 0, 0)] * len(model.links)
    for home, status, low, high, size in box.cells:
        i_low, i_high, h_low, h_high, healthy = sums[home]
        if status == INFECTED:
            sums[home] = i_low + low * size, i_high + high * size, h_low, h_high, healthy
        else:
            sums[home] = i_low, i_high, h_low + low * size, h_high + high * size, healthy + size

    def on(cell: AgentGroup) -> tuple[int, int, int, int, int]:
        own = model.links[cell.home].get(cell.home, 0)  # No agent is its own neighbour.
        i_low, i_high, h_low, h_high, healthy = 0, 0, -own * cell.low, -own * cell.high, -own
        for d, g in model.links[cell.home].items():
            sick_low, sick_high, low, high, count = sums[d]
            i_low, i_high = i_low + g * sick_low, i_high + g * sick_high
            h_low, h_high, healthy = h_low + g * low, h_high + g * high, healthy + g * count
        return i_low, i_high, h_low, h_high, healthy

    return on


def response(tau: Ratio, i: int, h: int, one: int) -> Ratio:
    """A healthy agent's best response, in multiples of 1/one. It is over-exposed just if its action exceeds this."""
    top, bottom = tau[0] * (i + h), tau[1] * i
    return (top * one, bottom) if top < bottom else (one, 1)


def judged(model: Classes, box: Box, infecting: bool) -> Box:
    """The box with the statuses that its corners prove. If `infecting`, the over-exposed are infected as well."""
    on, cells, caught = pressures(model, box), [], set()
    for cell in box.cells:
        home, status, low, high, size = cell
        if status in (SAFE, HEALTHY):
            i_low, i_high, h_low, h_high, neighbours = on(cell)
            p, q = response(model.tau[home], i_high, h_low, box.one)
            if status == SAFE or high * q <= p:
                # 3. Immunity. With no healthy neighbour and I > 0, a safe agent has a ≤ τ, and its best response is τ.
                # The infected never lower their actions, so it stays safe for ever.
                status = IMMUNE if i_low and not neighbours else SAFE
            elif infecting:
                p, q = response(model.tau[home], i_low, h_high, box.one)
                require(low * q > p, "an agent may or may not be infected")
                status = INFECTED
                caught.add(home)
        cells.append(cell if status == cell.status else AgentGroup(home, status, low, high, size))
    if caught and SAFE in [cell.status for cell in cells]:
        return judged(model, Box(box.one, doubted(model, cells, caught)), False)
    return Box(box.one, cells)


def doubted(model: Classes, cells: list[AgentGroup], homes: set[int]) -> list[AgentGroup]:
    """The cells, with the neighbours of these classes no longer known to be safe."""
    # 4. Safety. A mover is safe, as its own action is no part of its I or H. A safe agent stays safe until its I rises
    # or its H falls: until a neighbour is infected, or one moves who was not safe, since a safe mover can only rise.
    return [
        AgentGroup(c.home, HEALTHY, c.low, c.high, c.size)
        if c.status == SAFE and homes & model.links[c.home].keys()
        else c
        for c in cells
    ]


def new_action(tau: Ratio, cell: AgentGroup, one: int, pressure: tuple[int, ...]) -> tuple[Ratio, Ratio]:
    """The least and most that an agent of a healthy cell plays once it has moved. A safe one does not fall."""
    i_low, i_high, h_low, h_high, _ = pressure
    p, q = response(tau, i_high, h_low, one)
    return (cell.low, 1) if cell.status <= SAFE and cell.low * q > p else (p, q), response(tau, i_low, h_high, one)


def moved(model: Classes, box: Box, k: int, action: tuple[Ratio, Ratio], calm: bool) -> Box:
    """A box that holds every state one epoch after an agent of cell k is drawn."""
    mover, ((p, q), (r, s)) = box.cells[k], action
    scale, cells = math.lcm(q, s), box.cells.copy()
    if scale > 1:
        cells = [AgentGroup(home, status, low * scale, high * scale, size) for home, status, low, high, size in cells]
    if mover.size > 1:
        cells.append(AgentGroup(mover.home, mover.status, mover.low * scale, mover.high * scale, mover.size - 1))
    del cells[k]
    if mover.status > SAFE:
        cells = doubted(model, cells, {mover.home})
    status = SAFE if mover.status == HEALTHY else mover.status
    midway = Box(box.one * scale, [*cells, AgentGroup(mover.home, status, p * (scale // q), r * (scale // s), 1)])
    return midway if calm and mover.status <= SAFE else judged(model, midway, True)


def settled_census(model: Classes, box: Box) -> Census:
    # 6. Settled boxes. If all the healthy are safe, and each is immune or has no infected neighbour below 1, then no I
    # that matters can rise and no H can fall. So this stays true, and nobody is ever infected again.
    rising = {cell.home for cell in box.cells if cell.status == INFECTED and cell.low < box.one}
    counts: dict[int, int] = defaultdict(int)
    for home, status, _, _, size in box.cells:
        if status == INFECTED:
            counts[home] += size
        elif status != IMMUNE:
            require(status == SAFE and rising.isdisjoint(model.links[home]), "a box is not settled")
    return frozenset(counts.items())


def require_inside(inner: Box, outer: Box) -> None:
    """The inner cells are sorted, and their agents dealt in that order to the outer cells as those are listed."""
    cells, wide, room = iter(outer.cells), outer.cells[0], 0
    for home, status, low, high, size in sorted(inner.cells):
        while size:
            if not room:
                wide = next(cells)
                room = wide.size
            known = home == wide.home and (status == wide.status or status < wide.status < INFECTED)
            within = wide.low * inner.one <= low * outer.one and high * outer.one <= wide.high * inner.one
            require(known and within, "a move leads outside the box that it names")
            dealt = min(size, room)
            size, room = size - dealt, room - dealt


def exits(model: Classes, step: ProofStep) -> list[tuple[Box, object, int]]:
    """Each way out of a step: a box that holds the outcome, the target named for it, and its number of movers."""
    box, found, idle = step.box, [], 0
    on, calm = pressures(model, box), all(cell.status != HEALTHY for cell in box.cells)
    in_danger = {cell.home for cell in box.cells if cell.status in (SAFE, HEALTHY)}
    for k, (cell, target) in enumerate(zip(box.cells, step.targets, strict=True)):
        # 5. Idle moves. By 3 and 4, a move leaves the state in its box if the mover stays in its cell, and is safe, or
        # is infected and either plays 1 already or has only infected and immune neighbours.
        if cell.status == INFECTED:
            action = (box.one, 1), (box.one, 1)
            harmless = cell.low == box.one or in_danger.isdisjoint(model.links[cell.home])
        else:
            action, harmless = new_action(model.tau[cell.home], cell, box.one, on(cell)), cell.status <= SAFE
        if target == "idle":
            most, denominator = action[1]
            require(harmless and most <= cell.high * denominator, "a move is not idle")
            idle += cell.size
        else:
            found.append((moved(model, box, k, action, calm), target, cell.size))
    if idle and not calm:  # In a calm box an idle move infects nobody. Here it may.
        return [*found, (judged(model, box, True), step.after_idle, idle)]
    require(found and step.after_idle is None, "a step has no way out, or names one that it does not use")
    return found


def proved_law(model: Classes, start: object, steps: list[ProofStep]) -> dict[Census, Fraction]:
    # 7. First exits. While the state is in a step's box, each epoch keeps it there or takes one of the exits, which
    # have the same numbers of movers in every state of the box. So it leaves almost surely, by each exit in proportion
    # to its movers. Exits lead only to later steps, so no argument is circular, and all probability ends up settled.
    reached: dict[int | Census, Fraction] = {-1: Fraction(1)}  # The first state comes before step 0.
    for k in range(-1, len(steps)):
        try:
            require(k in reached, "no move leads to it")
            ways = exits(model, steps[k]) if k >= 0 else [(judged(model, model.start, False), start, 1)]
            movers: dict[int | Census, int] = defaultdict(int)
            for box, target, count in ways:
                if type(target) is int and k < target < len(steps):
                    require_inside(box, steps[target].box)
                    movers[target] += count
                else:
                    require(target == "settled", "a move must lead to a later step, or to a settled box")
                    movers[settled_census(model, box)] += count
        except Refused as reason:
            raise Refused(f"step {k}: {reason}" if k >= 0 else f"the start: {reason}") from None
        mass, total = reached.pop(k), sum(movers.values())
        for place, count in movers.items():
            share = Fraction(mass.numerator * count, mass.denominator * total)
            reached[place] = reached[place] + share if place in reached else share
    return {place: p for place, p in reached.items() if isinstance(place, frozenset)}


def check_text(text: str | bytes) -> str:
    """What the certificate proves, in one line. Raises `Refused` if it proves nothing."""
    try:
        document = json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError, MemoryError) as error:
        raise Refused(f"the file is damaged, or is not JSON: {error}") from None
    keys = "certificate", "model", "law", "sets", "classes", "start", "steps"
    version, described, law, sets, classes, start, listed = fields(document, "a certificate", *keys)
    require(typed(version, int, "the version") == 1, "this checker reads version 1 alone")
    model = read_model(described, classes)
    claimed, steps = read_law(law, sets, model), [read_step(step, model) for step in typed(listed, list, "steps")]
    n = sum(cell.size for cell in model.start.cells)
    require(all(sum(cell.size for cell in step.box.cells) == n for step in steps), f"a box must hold all {n} agents")
    require(proved_law(model, start, steps) == claimed, "the steps prove a different law from the one stated")
    shown = ", ".join(f"P({size}) = {p}" for size, p in typed(law, dict, "the law").items())
    return f"the limiting law of the number infected among {n:,} is {shown if len(shown) < 300 else 'as stated'}"


def check_file(path: str | os.PathLike[str]) -> str:
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Refused(f"the file cannot be read: {error.strerror}") from None
    require(len(content) <= MAX_BYTES, f"the file is larger than the limit of {MAX_BYTES // 2**20} MiB")
    return check_text(content)


if __name__ == "__main__":
    gc.disable()  # Nothing here makes a cycle, and looking for them would take a third of the time.
    try:
        require(len(sys.argv) == 2, "usage: python checker.py FILE")
        print(f"valid: {check_file(sys.argv[1])}")
    except Refused as reason:
        sys.exit(f"refused: {reason}")
