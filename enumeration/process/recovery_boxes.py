"""With recovery: probability pushed through merged boxes, epoch by epoch.

Here an infected agent's status is minus its clock, so that only equal clocks are merged.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import OutOfBudget
from enumeration.process.bounds import Explored, explored
from enumeration.process.boxes import AT_RISK, INFECTED, SAFE, Box, BoxRules
from enumeration.process.hulls import Merger, fineness
from enumeration.process.lumping import ONE, ZERO, Classes
from enumeration.rationals import Number, fraction

FIRST_GRID, RUNAWAY = 16, 4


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
                for target, draws in _epochs(rules, box, classes, guess=False):
                    following.add(target, share := mass * draws / len(box), fineness(share, lightest))
            frontier, t = following.boxes(lightest), t + 1
    except OutOfBudget as reason:
        return explored(times, reason), fraction(spent)
    return explored(times), fraction(spent)


def survival_bounds(rules: BoxRules, classes: Classes) -> Iterator[Fraction]:
    """Upper bounds, without end, on the probability that the epidemic never ends.

    No mass is given up. Where a test is undecided, each answer gets all of it, so the mass still unsettled can only
    overstate the truth. If that makes it grow instead of fall, the grid is too coarse, and a finer one starts afresh.
    """
    cells = FIRST_GRID
    while True:
        frontier, unsettled = [(_start(classes), ONE)], ONE
        while unsettled <= RUNAWAY:
            following = Merger()
            for box, mass in frontier:
                for target, draws in _epochs(rules, box, classes, guess=True):
                    if _time_left(target) is None:
                        following.add(target, mass * draws / len(box), cells)
            frontier = following.boxes()
            unsettled = sum((mass for _, mass in frontier), ZERO)
            yield fraction(unsettled)
        cells *= 2


def _start(classes: Classes) -> Box:
    return tuple((-clock or AT_RISK, x, x) for _, clock, x, count in classes.start for _ in range(count))


def _time_left(box: Box) -> int | None:
    """The longest clock, if no state of the box can infect anyone again."""
    longest = max(0, -min(cell[0] for cell in box))
    settled = all(status == SAFE or (status < 0 and low == ONE) for status, low, _ in box)
    return longest if settled or not longest else None


def _epochs(rules: BoxRules, box: Box, classes: Classes, guess: bool) -> Iterator[tuple[Box, int]]:
    """The boxes one epoch on, with their numbers of draws. An undecided test gives both answers if `guess`, or none."""
    alike = defaultdict(list)
    for mover, cell in enumerate(box):
        alike[rules.home[mover], cell].append(mover)
    pending: list[tuple[list[int], tuple[bool, ...]]] = [(movers, ()) for movers in alike.values()]
    for movers, guesses in pending:
        rules.budget.check()
        cells = [(INFECTED, *cell[1:]) if cell[0] < 0 else cell for cell in box]
        if not rules.play(cells, movers[0], guesses):
            pending += [(movers, (*guesses, answer)) for answer in (False, True) if guess]
            continue
        cells = [(SAFE, ZERO, ZERO) if old[0] == -1 else cell for old, cell in zip(box, cells, strict=True)]
        rules.acquit(cells)
        for i, (status, low, high) in enumerate(cells):
            if status == INFECTED:
                cells[i] = (box[i][0] + 1 if box[i][0] < 0 else -(classes.recovery or 0), low, high)
        yield rules.sorted(cells), len(movers)
