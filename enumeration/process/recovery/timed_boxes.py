"""With recovery: probability pushed through merged boxes, epoch by epoch.

Here an infected agent's status is minus its clock, so that only equal clocks are merged.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import OutOfBudget
from enumeration.process.limit.hulls import Merger, fineness
from enumeration.process.states.boxes import AT_RISK, INFECTED, SAFE, Box, BoxRules
from enumeration.process.states.explored import Explored, explored
from enumeration.process.states.lumping import ONE, ZERO, Classes
from enumeration.rationals import Number, fraction

MAX_STRETCH = 100


def hull_times(rules: BoxRules, classes: Classes, lightest: float) -> tuple[Explored[int], Fraction]:
    """One pass: lower bounds on the law of the time of extinction, and the mean time until mass is given up."""
    frontier = [(_start(classes), ONE)]
    times: dict[int, Number] = defaultdict(mpq)
    spent, t = ZERO, 0
    try:
        while frontier:
            following = Merger()
            for box, mass in frontier:
                rules.budget.check()
                if (wait := _time_left(box)) is not None:
                    times[t + wait] += mass
                    spent += mass * wait
                    continue
                spent += mass
                for mover, draws in _movers(rules, box):
                    for target in _epoch(rules, box, mover, classes, guess=False):
                        following.add(target, share := mass * draws / len(box), fineness(share, lightest))
            frontier, t = following.boxes(lightest), t + 1
    except OutOfBudget as reason:
        return explored(times, reason), fraction(spent)
    return explored(times), fraction(spent)


def coarse_wait(rules: BoxRules, classes: Classes, effort: float) -> Fraction | None:
    """A bound on the expected time to extinction from every reachable state. None if it takes more than `effort`."""
    spent, worst = Fraction(0), Fraction(1)
    for t, unsettled in zip(range(1, MAX_STRETCH), coarse_survival(rules, classes, effort), strict=False):
        spent, worst = spent + worst, Fraction(max(unsettled), classes.n**t)
        if worst <= Fraction(1, 2):
            break
    # Each stretch of t epochs costs at most `spent`, and another follows with a chance of at most `worst`.
    return (classes.recovery or 0) + spent / (1 - worst) if worst < 1 else None


def coarse_survival(rules: BoxRules, classes: Classes, effort: float) -> Iterator[list[int]]:
    """For t = 1, 2, …, at most how many of the n^t orderings leave each box unsettled. The first box is the start.

    Each action is widened to 0, 1 or [0, 1], which leaves finitely many boxes, and an adversary answers every
    undecided test.
    """
    boxes, n = [_start(classes)], classes.n
    numbers, graph = {boxes[0]: 0}, []
    for box in boxes:
        moves = []
        for mover, draws in _movers(rules, box) if _time_left(box) is None else ():
            targets = set()
            for target in _epoch(rules, box, mover, classes, guess=True):
                if (effort := effort - n * (n + 4)) < 0:
                    return
                coarse = rules.sorted([(s, ONE * (s < 0 and low == ONE), ONE * bool(high)) for s, low, high in target])
                targets.add(number := numbers.setdefault(coarse, len(boxes)))
                boxes += [coarse] * (number == len(boxes))
            moves.append((draws, targets))
        graph.append(moves)
    unsettled = [int(bool(moves)) for moves in graph]
    while True:
        rules.budget.check()
        unsettled = [sum(k * max(map(unsettled.__getitem__, targets)) for k, targets in moves) for moves in graph]
        yield unsettled


def _start(classes: Classes) -> Box:
    return tuple((-clock or AT_RISK, x, x) for _, clock, x, count in classes.start for _ in range(count))


def _time_left(box: Box) -> int | None:
    """The longest clock, if no state of the box can infect anyone again."""
    longest = max(0, -min(cell[0] for cell in box))
    settled = all(status == SAFE or (status < 0 and low == ONE) for status, low, _ in box)
    return longest if settled or not longest else None


def _movers(rules: BoxRules, box: Box) -> Iterator[tuple[int, int]]:
    """One of each set of like agents, with their number."""
    alike = defaultdict(list)
    for mover, cell in enumerate(box):
        alike[rules.home[mover], cell].append(mover)
    return ((movers[0], len(movers)) for movers in alike.values())


def _epoch(rules: BoxRules, box: Box, mover: int, classes: Classes, guess: bool) -> Iterator[Box]:
    """The box one epoch on. An undecided test gives one for each answer if `guess`, and otherwise none."""
    pending: list[tuple[bool, ...]] = [()]
    while pending:
        rules.budget.check()
        cells, guesses = [(INFECTED, *cell[1:]) if cell[0] < 0 else cell for cell in box], pending.pop()
        if not rules.play(cells, mover, guesses):
            pending += [(*guesses, answer) for answer in (False, True) if guess]
            continue
        cells = [(SAFE, ZERO, ZERO) if old[0] == -1 else cell for old, cell in zip(box, cells, strict=True)]
        rules.acquit(cells)
        for i, (status, low, high) in enumerate(cells):
            if status == INFECTED:
                cells[i] = (box[i][0] + 1 if box[i][0] < 0 else -(classes.recovery or 0), low, high)
        yield rules.sorted(cells)
