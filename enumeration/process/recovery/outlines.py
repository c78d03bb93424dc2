"""With recovery: a certificate that extinction is certain, found on a finite graph although the states are not finite.

An outline keeps of each agent only which of four kinds it is, and forgets actions and clocks. Whatever those would
decide is left to an adversary. If from every reachable outline some draws settle it whatever the adversary does, then
the process settles almost surely.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

from enumeration.budget import Budget
from enumeration.process.states.lumping import Classes

# SAFE agents are healthy and not over-exposed, and AT_RISK ones healthy. RISING ones have not been drawn since their
# infection, and FULL ones have. Either may since have recovered, and then plays 0, harmless and immune, until drawn.
SAFE, AT_RISK, RISING, FULL = KINDS = range(4)
STEP_COST = 3  # In microseconds, for one successor. Each class adds one more.

# For each class, the number of each kind, in the order above.
Outline: TypeAlias = tuple[tuple[int, ...], ...]


class Move(NamedTuple):
    """In this outline, an agent of this class and kind is drawn."""

    outline: Outline
    home: int
    kind: int


def first_outline(classes: Classes) -> Outline:
    """The outline of the first state. Nobody has moved yet, so no healthy agent is known to be safe."""
    return tuple((0, 0, entry.size, 0) if entry.clock else (0, entry.size, 0, 0) for entry in classes.start)


def is_settled(outline: Outline) -> bool:
    """Whether every state with this outline is settled."""
    return not any(counts[AT_RISK] or counts[RISING] for counts in outline)


def successors(classes: Classes, outline: Outline, mover: int, kind: int) -> Iterator[Outline]:
    """Every outline that may follow when an agent of this class and kind is drawn."""
    yield from _epochs(classes, outline, mover, kind, SAFE, harmful=kind == AT_RISK)
    if kind >= RISING:  # The line above was the case that it had recovered.
        yield from _epochs(classes, outline, mover, kind, FULL, harmful=kind == RISING)


def _epochs(classes: Classes, outline: Outline, mover: int, old: int, new: int, harmful: bool) -> Iterator[Outline]:
    moved = [list(counts) for counts in outline]
    moved[mover][old] -= 1
    sick = {c for c, counts in enumerate(outline) if counts[RISING] or counts[FULL]}
    tested = []  # In each class, how many may be infected now.
    for counts, links in zip(moved, classes.links, strict=True):
        endangered = counts[AT_RISK] + counts[SAFE] if harmful and mover in links else counts[AT_RISK]
        tested.append(0 if sick.isdisjoint(links) else endangered)
    moved[mover][new] += 1
    for caught in product(*(range(count + 1) for count in tested)):
        near = {d for c, count in enumerate(caught) if count for d in classes.links[c]}
        yield tuple(
            (0, safe + at_risk - k, rising + k, full) if c in near else (safe + at_risk - k, 0, rising + k, full)
            for c, ((safe, at_risk, rising, full), k) in enumerate(zip(moved, caught, strict=True))
        )


def _moves(outline: Outline) -> list[Move]:
    if is_settled(outline):
        return []
    return [Move(outline, home, kind) for home, counts in enumerate(outline) for kind in KINDS if counts[kind]]


def surely_settles(classes: Classes, effort: float, budget: Budget) -> bool:
    """Whether the certificate exists, and is found within about `effort` microseconds' worth of steps."""
    outlines = [first_outline(classes)]
    seen = set(outlines)
    sources = defaultdict(list)  # The moves that may lead to each outline.
    open_ends: dict[Move, int] = {}  # For each move, its successors not yet known to be winning.
    for outline in outlines:
        for move in _moves(outline):
            for target in successors(classes, *move):
                budget.check()
                effort -= STEP_COST + len(outline)
                if effort < 0:
                    return False
                sources[target].append(move)
                open_ends[move] = open_ends.get(move, 0) + 1
                if target not in seen:
                    seen.add(target)
                    outlines.append(target)
    winning = [outline for outline in outlines if is_settled(outline)]
    doubtful = seen.difference(winning)
    for outline in winning:
        budget.check()
        for move in sources[outline]:
            open_ends[move] -= 1
            if not open_ends[move] and move.outline in doubtful:
                doubtful.remove(move.outline)
                winning.append(move.outline)
    return not doubtful
