"""Check a certificate of the limiting law of the best-response process: `python checker.py FILE`.

The exit status is 0 if the proof is valid, and otherwise 1. This file stands alone, searches for nothing, and trusts
nothing that it reads. docs/certificates.md gives the format.

The rules. Agent i has an action a in [0, 1] and an immunity τ in (0, 1]. Let I and H be the weighted sums of the
actions of its infected and its healthy neighbours. A healthy agent is over-exposed if a·I > τ·(I + H). In each epoch
one agent, drawn uniformly, moves to its best response: 1 if it is infected or I = 0, and otherwise
min(1, τ·(I + H)/I). Then all who are over-exposed are infected at once. Nobody recovers.

The proof is a list of steps. Each is a box, which is a set of states, and says where each agent's move leads from it.

Part A defines the terms. Part B is the mathematics: seven inferences, each numbered and argued where it is used.
Part C reads the file and refuses whatever is malformed. `check_text`, near the end, joins them.
"""

import functools
import gc
import json
import math
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

# A. The terms

# What is known of an agent, from the strongest statement to the weakest: each of the first three implies the next.
IMMUNE = 0  # Safe, with no healthy neighbour, and with I > 0.
SAFE = 1  # Healthy, and not over-exposed.
HEALTHY = 2  # Perhaps over-exposed. A box with no cell of this status is calm.
INFECTED = 3

Ratio = tuple[int, int]  # A numerator and a positive denominator. p/q ≤ r/s is tested as p·s ≤ r·q.
Census = frozenset[tuple[int, int]]  # An outcome: each class in which some are infected, with their number.


class ProofCell(NamedTuple):
    """`size` agents of the class `home`, each with this status and an action from `low` to `high`."""

    home: int
    status: int
    low: int
    high: int
    size: int


class ProofBox(NamedTuple):
    """Every state whose agents can be dealt to these cells. For speed, an action x is held as the integer x·`one`."""

    one: int
    cells: list[ProofCell]


class ProofStep(NamedTuple):
    """A box, and for each cell where its agents' moves lead: a later step's number, "settled" or "idle"."""

    box: ProofBox
    targets: list[object]
    after_idle: object  # Where the infections lead that follow an idle move, if the box is not calm.


class ProofModel(NamedTuple):
    """The process, with its agents in numbered classes."""

    names: dict[str, int]  # Each class's number, by the label of its first agent.
    tau: list[Ratio]
    links: list[dict[int, int]]  # links[c][d] is the weight between agents of c and d, if they are neighbours.
    start: ProofBox


class Refused(ValueError):
    """The file proves nothing, for this reason."""


def require(condition: object, reason: str) -> None:
    """Refuse the certificate unless the condition holds."""
    if not condition:
        raise Refused(reason)


# B. The inferences

# 1. Symmetry. If the weight between two agents depends only on their classes, and a class has one τ and one start,
# then permuting a class maps runs to equally likely runs. So a box need not say which agent is in which cell.
# `read_model` and `read_links` make sure of both conditions.

# 2. Corners. Over a box, I and H lie between the sums of the cells' ends. Exposure rises with I and falls with H,
# and the best response does the opposite, so the two corners (most I, least H) and (least I, most H) bound both.

Sums = tuple[int, int, int, int, int]  # The least and most I, the least and most H, and the weight of the healthy.


def class_sums(model: ProofModel, box: ProofBox) -> list[Sums]:
    """What each class adds to the sums of an agent that is linked to it with weight 1."""
    sums = [(0, 0, 0, 0, 0)] * len(model.links)
    for home, status, low, high, size in box.cells:
        least_i, most_i, least_h, most_h, healthy = sums[home]
        if status == INFECTED:
            sums[home] = least_i + low * size, most_i + high * size, least_h, most_h, healthy
        else:
            sums[home] = least_i, most_i, least_h + low * size, most_h + high * size, healthy + size
    return sums


def neighbour_sums(model: ProofModel, by_class: list[Sums], cell: ProofCell) -> Sums:
    """The sums over the neighbours of one agent of a cell that is not infected."""
    links = model.links[cell.home]
    # The loop counts the agent with the rest of its class. It is not its own neighbour, so it is taken off first.
    own = links.get(cell.home, 0)
    least_i, most_i = 0, 0
    least_h, most_h, healthy = -own * cell.low, -own * cell.high, -own
    for other, weight in links.items():
        their_least_i, their_most_i, their_least_h, their_most_h, their_healthy = by_class[other]
        least_i += weight * their_least_i
        most_i += weight * their_most_i
        least_h += weight * their_least_h
        most_h += weight * their_most_h
        healthy += weight * their_healthy
    return least_i, most_i, least_h, most_h, healthy


def response(tau: Ratio, i: int, h: int, one: int) -> Ratio:
    """A healthy agent's best response, times `one`. The agent is over-exposed just if its action exceeds this."""
    top, bottom = tau[0] * (i + h), tau[1] * i
    if top < bottom:
        return top * one, bottom
    return one, 1


def judged(model: ProofModel, box: ProofBox, infecting: bool) -> ProofBox:
    """The box with the statuses that its corners prove. If `infecting`, the over-exposed are infected as well."""
    by_class = class_sums(model, box)
    cells = box.cells.copy()
    caught = set()  # The classes in which some are infected now.
    for k, cell in enumerate(box.cells):
        home, status, low, high, size = cell
        if status in (IMMUNE, INFECTED):
            continue
        least_i, most_i, least_h, most_h, healthy = neighbour_sums(model, by_class, cell)
        p, q = response(model.tau[home], most_i, least_h, box.one)  # The least that the response can be.
        if status == SAFE or high * q <= p:
            # 3. Immunity. With no healthy neighbour and I > 0, a safe agent has a ≤ τ, and its best response is τ.
            # The infected never lower their actions, so it stays safe for ever.
            status = IMMUNE if least_i > 0 and healthy == 0 else SAFE
        elif infecting:
            p, q = response(model.tau[home], least_i, most_h, box.one)  # The most that it can be.
            require(low * q > p, "an agent may or may not be infected")
            status = INFECTED
            caught.add(home)
        if status != cell.status:
            cells[k] = ProofCell(home, status, low, high, size)
    if caught and SAFE in [cell.status for cell in cells]:
        return judged(model, ProofBox(box.one, doubted(model, cells, caught)), infecting=False)
    return ProofBox(box.one, cells)


# 4. Safety. A mover is safe, as its own action is no part of its I or H. A safe agent stays safe until its I rises
# or its H falls: until a neighbour is infected, or one moves who was not safe, since a safe mover can only rise.


def doubted(model: ProofModel, cells: list[ProofCell], changed: set[int]) -> list[ProofCell]:
    """The cells, with the neighbours of the classes that have changed no longer known to be safe."""
    weaker = cells.copy()
    for k, (home, status, low, high, size) in enumerate(cells):
        if status == SAFE and changed & model.links[home].keys():
            weaker[k] = ProofCell(home, HEALTHY, low, high, size)
    return weaker


def new_action(model: ProofModel, by_class: list[Sums], cell: ProofCell, one: int) -> tuple[Ratio, Ratio]:
    """The least and the most that an agent of the cell plays once it has moved, times `one`."""
    if cell.status == INFECTED:
        return (one, 1), (one, 1)
    least_i, most_i, least_h, most_h, _ = neighbour_sums(model, by_class, cell)
    p, q = least = response(model.tau[cell.home], most_i, least_h, one)
    if cell.status <= SAFE and cell.low * q > p:  # A safe mover does not fall.
        least = cell.low, 1
    return least, response(model.tau[cell.home], least_i, most_h, one)


def moved(model: ProofModel, box: ProofBox, k: int, action: tuple[Ratio, Ratio]) -> ProofBox:
    """A box that holds every state just after an agent of cell k has moved to `action`, before anyone is infected."""
    (p, q), (r, s) = action
    scale = math.lcm(q, s)  # A finer unit, in which the new action is whole too.
    cells = box.cells.copy()
    if scale > 1:
        cells = [ProofCell(home, status, low * scale, high * scale, size) for home, status, low, high, size in cells]
    home, status, low, high, size = cells.pop(k)
    if size > 1:  # The rest of the mover's cell stay as they were.
        cells.append(ProofCell(home, status, low, high, size - 1))
    if status > SAFE:
        cells = doubted(model, cells, {home})
    if status == HEALTHY:
        status = SAFE
    cells.append(ProofCell(home, status, p * (scale // q), r * (scale // s), 1))
    return ProofBox(box.one * scale, cells)


# 5. Idle moves. By 3 and 4, a move leaves the state in its box if the mover stays in its cell, and is safe, or is
# infected and either plays 1 already or has only infected and immune neighbours.


def is_idle(model: ProofModel, cell: ProofCell, most: Ratio, one: int, at_risk: set[int]) -> bool:
    """Whether a move to at most `most` is idle. `at_risk` are the classes with agents who may yet be infected."""
    p, q = most
    if p > cell.high * q:
        return False
    if cell.status == INFECTED:
        return cell.low == one or at_risk.isdisjoint(model.links[cell.home])
    return cell.status <= SAFE


def exits(model: ProofModel, step: ProofStep) -> list[tuple[ProofBox, object, int]]:
    """Each way out of a step: a box that holds the next state, the target named for it, and its number of movers."""
    box = step.box
    by_class = class_sums(model, box)
    calm = HEALTHY not in [cell.status for cell in box.cells]
    at_risk = {cell.home for cell in box.cells if cell.status in (SAFE, HEALTHY)}
    ways, idle_movers = [], 0
    for k, (cell, target) in enumerate(zip(box.cells, step.targets, strict=True)):
        action = new_action(model, by_class, cell, box.one)
        if target == "idle":
            require(is_idle(model, cell, action[1], box.one, at_risk), "a move is not idle")
            idle_movers += cell.size
            continue
        following = moved(model, box, k, action)
        if not calm or cell.status == INFECTED:  # Otherwise all are still safe, by 4.
            following = judged(model, following, infecting=True)
        ways.append((following, target, cell.size))
    if idle_movers and not calm:  # In a calm box an idle move infects nobody. Here it may.
        ways.append((judged(model, box, infecting=True), step.after_idle, idle_movers))
    else:
        require(ways and step.after_idle is None, "a step has no way out, or names one that it does not use")
    return ways


# 6. Settled boxes. If all the healthy are safe, and each is immune or has no infected neighbour below 1, then no I
# that matters can rise and no H can fall. So this stays true, and nobody is ever infected again.


def settled_census(model: ProofModel, box: ProofBox) -> Census:
    """Who is infected in a box, which must be settled."""
    rising = {cell.home for cell in box.cells if cell.status == INFECTED and cell.low < box.one}
    counts: dict[int, int] = defaultdict(int)
    for home, status, _, _, size in box.cells:
        if status == INFECTED:
            counts[home] += size
        elif status != IMMUNE:
            require(status == SAFE and rising.isdisjoint(model.links[home]), "a box is not settled")
    return frozenset(counts.items())


# 7. First exits. While the state is in a step's box, each epoch keeps it there or takes one of the exits, which
# have the same numbers of movers in every state of the box. So it leaves almost surely, by each exit in proportion
# to its movers. Exits lead only to later steps, so no argument is circular, and all probability ends up settled.

Place = int | Census  # Where probability can be: at a step, or settled with this outcome.
START = -1  # The first state comes before step 0.


def require_inside(inner: ProofBox, outer: ProofBox) -> None:
    """Refuse unless the inner box's agents, in sorted order, fit the outer box's cells as those are listed.

    Both boxes hold all the agents, so the outer cells last just as long as the inner ones.
    """
    outer_cells = iter(outer.cells)
    room = 0  # How many more agents the present outer cell takes.
    for home, status, low, high, size in sorted(inner.cells):
        while size:
            if room == 0:
                outer_home, outer_status, outer_low, outer_high, room = next(outer_cells)
            implied = status == outer_status or status < outer_status < INFECTED
            within = outer_low * inner.one <= low * outer.one and high * outer.one <= outer_high * inner.one
            require(home == outer_home and implied and within, "a move leads outside the box that it names")
            dealt = min(size, room)
            size -= dealt
            room -= dealt


def destinations(model: ProofModel, start: object, steps: list[ProofStep], k: int) -> dict[Place, int]:
    """How many movers lead from step k to each place, once every target that it names has been verified."""
    # No epoch comes before the first state, so nobody is infected on the way to it.
    ways = [(judged(model, model.start, infecting=False), start, 1)] if k == START else exits(model, steps[k])
    movers: dict[Place, int] = defaultdict(int)
    for box, target, count in ways:
        if type(target) is int and k < target < len(steps):
            require_inside(box, steps[target].box)
            movers[target] += count
        else:
            require(target == "settled", "a move must lead to a later step, or to a settled box")
            movers[settled_census(model, box)] += count
    return movers


def proved_law(model: ProofModel, start: object, steps: list[ProofStep]) -> dict[Census, Fraction]:
    """The probability of each outcome, found by passing all probability through the steps in order."""
    reached: dict[Place, Fraction] = {START: Fraction(1)}
    for k in range(START, len(steps)):
        try:
            require(k in reached, "no move leads to it")
            movers = destinations(model, start, steps, k)
        except Refused as reason:
            where = "the start" if k == START else f"step {k}"
            raise Refused(f"{where}: {reason}") from None
        mass, total = reached.pop(k), sum(movers.values())
        for place, count in movers.items():
            share = Fraction(mass.numerator * count, mass.denominator * total)
            reached[place] = reached[place] + share if place in reached else share
    return {place: p for place, p in reached.items() if isinstance(place, frozenset)}


# C. Reading the file

# These limits keep a damaged file from taking all time and memory.
MAX_BYTES = 2**27
MAX_LENGTH = 40_000  # The characters of one number.
MAX_BITS = 8 * MAX_LENGTH  # Of a common denominator: a little more than two of the longest numbers have.
LONGEST_LAW = 300  # The characters of a law that is still worth printing.

NUMBER = re.compile(r"(0|[1-9][0-9]*)(?:/([1-9][0-9]*))?")
STATUSES = {"immune": IMMUNE, "safe": SAFE, "healthy": HEALTHY, "infected": INFECTED}
Kind = TypeVar("Kind")


def typed(value: object, kind: type[Kind], name: str) -> Kind:
    """The value, which must be of just this type. So a boolean or a float is no integer."""
    if type(value) is not kind:
        raise Refused(f"{name} must be of type {kind.__name__}, not {type(value).__name__}")
    return value


def fields(value: object, name: str, *keys: str) -> list[object]:
    """The values of a JSON object, which must have these keys and no other."""
    entries = typed(value, dict, name)
    if entries.keys() != set(keys):
        raise Refused(f"{name} must have just the keys {', '.join(keys)}")
    return [entries[key] for key in keys]


def find(table: dict[str, Kind], key: object, name: str) -> Kind:
    """The table's entry for a label from the file, which must be there."""
    label = typed(key, str, name)
    if label not in table:
        raise Refused(f"{label!a:.40} is not {name}")
    return table[label]


def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A JSON object, which may not repeat a key: a referee might read one value, and Python the other."""
    entries = dict(pairs)
    require(len(entries) == len(pairs), "a key is repeated")
    return entries


@functools.lru_cache(maxsize=2**16)  # Most numbers come again and again.
def ratio(text: str) -> Ratio:
    """The number that text such as "3/50" stands for. It is never negative."""
    match = NUMBER.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if not match:
        raise Refused(f"{text!a:.40} is not a number such as '3/50', of at most {MAX_LENGTH:,} characters")
    return int(Decimal(match[1])), int(Decimal(match[2] or 1))  # By itself, `int` stops at 4,300 digits.


def number(value: object) -> Ratio:
    """The number that a JSON value stands for, which must be a string."""
    return ratio(typed(value, str, "a number"))


def common_denominator(numbers: Iterable[Ratio]) -> int:
    """The least common multiple of the denominators."""
    common = 1
    for denominator in {q for _, q in numbers}:
        common = math.lcm(common, denominator)
        require(common.bit_length() <= MAX_BITS, "a common denominator is too long")
    return common


def read_agent(agent: object) -> tuple[Ratio, Ratio, int]:
    """An agent's first action, its immunity, and its first status."""
    a, tau, infected = fields(agent, "an agent", "a", "tau", "infected")
    (p, q), (r, s) = number(a), number(tau)
    require(p <= q and 0 < r <= s, "a must lie in [0, 1], and tau in (0, 1]")
    return (p, q), (r, s), INFECTED if typed(infected, bool, "infected") else HEALTHY


def read_model(model: object, classes: object) -> ProofModel:
    """The process by classes. These must divide the agents, and the agents of each must be alike."""
    listed, edges = fields(model, "the model", "agents", "edges")
    agents = {label: read_agent(agent) for label, agent in typed(listed, dict, "agents").items()}
    groups = [typed(group, list, "a class") for group in typed(classes, list, "classes")]
    for group in groups:
        kinds = {find(agents, label, "an agent") for label in group}
        require(len(kinds) == 1, "a class is empty, or its agents differ")
    home = {label: c for c, group in enumerate(groups) for label in group}
    sizes = [len(group) for group in groups]
    require(len(home) == len(agents) == sum(sizes) > 0, "each agent must be in just one class")

    names = {group[0]: c for c, group in enumerate(groups)}
    actions, immunities, statuses = zip(*(agents[name] for name in names), strict=True)
    one = common_denominator(actions)
    cells = [ProofCell(c, statuses[c], p * one // q, p * one // q, sizes[c]) for c, (p, q) in enumerate(actions)]
    return ProofModel(names, list(immunities), read_links(edges, home, sizes), ProofBox(one, cells))


def read_links(edges: object, home: dict[str, int], sizes: list[int]) -> list[dict[int, int]]:
    """The weights between classes. Two classes must have no edge, or every edge with one weight."""
    if edges == "complete":
        return [dict.fromkeys(range(len(sizes)), 1)] * len(sizes)
    weights: dict[tuple[int, int], list[Ratio]] = defaultdict(list)  # Of the edges between each two classes.
    seen = set()
    for edge in typed(edges, list, "edges"):
        require(type(edge) is list and len(edge) == 3, "an edge must be [agent, agent, weight]")
        u, v, weight = edge
        c, d = sorted([find(home, u, "an agent"), find(home, v, "an agent")])
        require(u != v and (u, v) not in seen and (v, u) not in seen, "an edge is a loop, or is listed twice")
        seen.add((u, v))
        weights[c, d].append(number(weight))

    # Only the ratios of weights matter, so all are multiplied by one factor that makes them whole.
    factor = common_denominator(found[0] for found in weights.values())
    links: list[dict[int, int]] = [{} for _ in sizes]
    for (c, d), found in weights.items():
        pairs = math.comb(sizes[c], 2) if c == d else sizes[c] * sizes[d]
        require(len(found) == pairs and len(set(found)) == 1, "the agents of a class are not linked alike")
        p, q = found[0]
        require(p > 0, "a weight must be positive")
        links[c][d] = links[d][c] = p * factor // q
    return links


def read_step(step: object, model: ProofModel) -> ProofStep:
    """One step. Each of its cells is a row [class, status, low, high, size, target]."""
    listed, after_idle = fields(step, "a step", "cells", "after idle")
    rows = typed(listed, list, "cells")
    for row in rows:
        shaped = type(row) is list and [*map(type, row[:-1])] == [str, str, str, str, int]
        require(shaped and row[0] in model.names and row[1] in STATUSES, "a cell is not well formed")
    one = common_denominator([ratio(end) for _, _, low, high, _, _ in rows for end in (low, high)])
    cells, targets = [], []
    for name, status, low, high, size, target in rows:
        (p, q), (r, s) = ratio(low), ratio(high)
        require(p * s <= r * q and r <= s and size > 0, "a cell must hold some agents, and actions within [0, 1]")
        cells.append(ProofCell(model.names[name], STATUSES[status], p * one // q, r * one // s, size))
        targets.append(target)  # `destinations` makes sure of these.
    return ProofStep(ProofBox(one, cells), targets, after_idle)


def read_law(law: object, sets: object, model: ProofModel) -> dict[Census, Fraction]:
    """The stated probability of each outcome, from which the stated law of the number infected must follow."""
    by_census: dict[Census, Fraction] = {}
    by_size: dict[str, Fraction] = defaultdict(Fraction)
    for entry in typed(sets, list, "sets"):
        infected, probability = fields(entry, "a set", "infected", "probability")
        counts = {}
        for name, count in typed(infected, dict, "a set's infected").items():
            c = find(model.names, name, "a class")
            require(0 < typed(count, int, "a count") <= model.start.cells[c].size, "a count does not fit its class")
            counts[c] = count
        census = frozenset(counts.items())
        require(census not in by_census, "a set is listed twice")
        by_census[census] = Fraction(*number(probability))
        by_size[str(sum(counts.values()))] += by_census[census]
    stated = {size: Fraction(*number(p)) for size, p in typed(law, dict, "the law").items()}
    require(stated == by_size, "the law of the number infected does not follow from that of the sets")
    return by_census


def check_text(text: str | bytes) -> str:
    """What a certificate proves, in one line. Raises `Refused` if it proves nothing."""
    try:
        document = json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError, MemoryError) as error:
        raise Refused(f"the file is damaged, or is not JSON: {error}") from None
    keys = "certificate", "model", "law", "sets", "classes", "start", "steps"
    version, described, law, sets, classes, start, listed = fields(document, "a certificate", *keys)
    require(typed(version, int, "the version") == 1, "this checker reads version 1 alone")

    model = read_model(described, classes)
    stated = read_law(law, sets, model)
    steps = [read_step(step, model) for step in typed(listed, list, "steps")]
    n = sum(cell.size for cell in model.start.cells)
    require(all(sum(cell.size for cell in step.box.cells) == n for step in steps), f"a box must hold all {n} agents")
    require(proved_law(model, start, steps) == stated, "the steps prove a different law from the one stated")

    shown = ", ".join(f"P({size}) = {p}" for size, p in typed(law, dict, "the law").items())
    if len(shown) >= LONGEST_LAW:
        shown = "as stated"
    return f"the limiting law of the number infected among {n:,} is {shown}"


def check_file(path: str | os.PathLike[str]) -> str:
    """What the certificate in a file proves, in one line. Raises `Refused` if it proves nothing."""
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
