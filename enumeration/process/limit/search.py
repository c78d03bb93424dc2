"""The limiting law of the infected set, without recovery: exact if it can be found, and otherwise enclosed.

Two searches take turns. One looks for a box proof from the first state, which is exact or nothing. The other makes
ever finer passes with hulls, and always has an enclosure. Turns are counted in steps, not seconds, so results repeat.
"""

import math
from fractions import Fraction

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.limit.box_search import BoxSearch, Law, suits_boxes
from enumeration.process.limit.hulls import hull_pass
from enumeration.process.limit.plain import plain_limit
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.explored import Explored, explored
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes

FIRST_TURN = 4_000
# The exact search gives up after this many steps times the square of the tolerance's bits: some seconds by default.
PATIENCE = 600
PASSES_SHARE = 0.4  # Of the exact search's next turn.


def limit_law(classes: Classes, tolerance: Fraction, budget: Budget) -> Explored[Census]:
    if not suits_boxes(classes):
        return plain_limit(classes, tolerance, budget)
    search = BoxSearch(BoxRules(classes, budget))
    start = search.rules.point(classes.start)
    best: Law = {}
    latest: Law = {}
    width = ONE
    patience = PATIENCE * max(4, math.log2(tolerance.denominator) - math.log2(tolerance.numerator)) ** 2
    lightest, turn = 2.0**-8, float(FIRST_TURN)
    budget.status = lambda: f"{search.steps:,} steps, {float(width):.1e} undecided"
    try:
        while width and (patience > 0 or width > tolerance):
            if patience > 0:
                if law := search.law(start, min(turn, patience)):
                    return explored(law)
                patience -= turn
                turn *= 1.5
            until = search.steps + turn * PASSES_SHARE
            while width > tolerance and search.steps < until:
                hull_pass(search, start, lightest, latest := {})
                best = _larger(best, latest)
                width = 1 - sum(best.values())
                lightest /= 4
    except OutOfBudget as reason:
        return explored(best) if width <= tolerance else explored(_larger(best, latest), reason)
    return explored(best)


def _larger(first: Law, second: Law) -> Law:
    """Each pass gives lower bounds, so the best of them holds for each outcome."""
    return {outcome: max(first.get(outcome, ZERO), second.get(outcome, ZERO)) for outcome in first | second}
