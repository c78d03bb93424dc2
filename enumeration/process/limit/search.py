"""The limiting law of the infected set, without recovery: exact if it can be found, and otherwise enclosed.

Two searches take turns. One looks for a box proof from the first state, which is exact or nothing. The other makes
ever finer passes, and always has an enclosure. Turns are counted in steps, not seconds, so results repeat.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.limit.box_search import BoxSearch, suits_boxes
from enumeration.process.limit.plain import plain_limit
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.explored import NO_RUNS, Explored, RunsWanted, explored
from enumeration.process.states.lumping import Census, Classes

if TYPE_CHECKING:
    from enumeration.process.limit.enclosing import Encloser

FIRST_TURN, TURN_GROWTH = 4_000, 1.5
# The exact search gives up after this many steps times the square of the tolerance's bits: some seconds by default.
PATIENCE = 600
# Among so few agents it often succeeds late, so it gets this many times as long.
FEW_AGENTS, PATIENCE_WITH_FEW = 8, 1.6
FEWEST_BITS = 4  # Even the loosest tolerance leaves it a few turns.
PASSES_SHARE = 0.6  # Of the exact search's steps.
# What the exact search finds in so many steps, or about a second, does not wait for the passes to be compiled.
STEPS_BEFORE_COMPILING = 50_000


def limit_law(
    classes: Classes, tolerance: Fraction, budget: Budget, sampling: RunsWanted = NO_RUNS
) -> Explored[Census]:
    """The law of the final number infected in each class. `sampling` prepares for an estimate of what is undecided."""
    if not suits_boxes(classes):
        return plain_limit(classes, tolerance, budget)
    search = BoxSearch(BoxRules(classes, budget))
    start = search.rules.point(classes.start)
    passes: Encloser | None = None
    budget.status = lambda: f"{search.steps:,} steps, {float(passes.width if passes else 1):.1e} undecided"
    bits = math.log2(tolerance.denominator) - math.log2(tolerance.numerator)
    patience = PATIENCE * max(FEWEST_BITS, bits) ** 2
    if classes.n <= FEW_AGENTS:
        patience *= PATIENCE_WITH_FEW
    spent, turn = 0.0, float(FIRST_TURN)
    try:
        while spent < patience:
            if law := search.law(start, min(turn, patience - spent)):
                return explored(law)
            spent, turn = spent + turn, turn * TURN_GROWTH
            passes = passes or _encloser(classes, search.rules, tolerance, budget, sampling)
            passes.advance(PASSES_SHARE * spent, may_compile=spent >= STEPS_BEFORE_COMPILING)
            if passes.exact:
                return passes.explored()
        assert passes
        passes.finish()
    except OutOfBudget as reason:
        found = passes.explored() if passes else Explored({}, Fraction(1))
        return found if found.undecided <= tolerance else replace(found, stopped=reason.stop)
    return passes.explored()


def _encloser(
    classes: Classes, rules: BoxRules, tolerance: Fraction, budget: Budget, sampling: RunsWanted
) -> "Encloser":
    from enumeration.process.limit.enclosing import Encloser  # This loads NumPy, which most exact answers do not need.

    return Encloser(classes, rules, tolerance, budget, sampling)
