"""Enclose the limiting law by passes: small ones in rationals, and then large ones compiled.

Machine integers leave some ties among long numbers undecided. If those become the main loss, rationals take over again.
"""

from fractions import Fraction
from functools import cached_property

from enumeration.budget import Budget, Cause, OutOfBudget
from enumeration.process.limit.ladder import Ladder
from enumeration.process.limit.passes.pushing import exact_law
from enumeration.process.limit.passes.setting_up import in_machine_arrays, machine_model, rational_model
from enumeration.process.limit.passes.unproved import with_sampler
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.explored import Explored, RunsWanted, explored
from enumeration.process.states.lumping import Census, Classes

# A move of a pass takes about as long as so many steps of the exact search.
RATIONAL_STEPS, COMPILED_STEPS = 5, 1 / 60
# A pass in rationals of more moves than this takes longer than loading the compiled one.
MOST_INTERPRETED_MOVES = 2_500
# With the width within this factor of the tolerance, a pass or two more should do, and are not worth a compilation.
WITHIN_REACH, MOST_MOVES_WITHIN_REACH = 20, 20_000


class Encloser:
    """The passes for one process, which can be made a few at a time."""

    def __init__(
        self, classes: Classes, rules: BoxRules, tolerance: Fraction, budget: Budget, sampling: RunsWanted
    ) -> None:
        self._tolerance, self._budget, self._sampling = tolerance, budget, sampling
        self._rational = Ladder(rational_model(classes, rules), tolerance, budget)
        self._ladders = [self._rational]
        self._steps = 0.0
        self._law: Explored[Census] | None = None

    @property
    def width(self) -> Fraction:
        """The probability that is still undecided."""
        return min(ladder.width for ladder in self._ladders)

    @property
    def exact(self) -> bool:
        """Whether the exact law is known."""
        return self._law is not None

    def advance(self, steps: float, may_compile: bool) -> None:
        """Make passes until the tolerance is met, or all so far have taken about as long as so many steps."""
        while not self._done() and self._steps < steps:
            if self._outgrown and not may_compile:
                return
            if not (ladder := self._ladder()):
                return
            self._climb(ladder)

    def finish(self) -> None:
        """Make passes until the tolerance is met. Raises as soon as it is clear that they would be of little use."""
        while not self._done():
            if not (ladder := self._ladder()):
                raise OutOfBudget("no finer pass narrows these bounds", Cause.SIZE)
            ladder.check_worthwhile(self.width)
            self._climb(ladder)

    def explored(self) -> Explored[Census]:
        """The exact law, or else the narrowest bounds."""
        if self._law:
            return self._law
        if not (best := self._narrowest().best):
            return Explored({}, Fraction(1))
        return with_sampler(best, self._sampling)

    def _narrowest(self) -> Ladder:
        return min(self._ladders, key=lambda ladder: ladder.width)

    def _done(self) -> bool:
        return self.exact or self.width <= self._tolerance

    @property
    def _outgrown(self) -> bool:
        """Whether the passes have become too large for the interpreter."""
        within_reach = self._rational.width <= min(WITHIN_REACH * self._tolerance, Fraction(1, 2))
        most = MOST_MOVES_WITHIN_REACH if within_reach else MOST_INTERPRETED_MOVES
        return self._rational.next_moves > most and not self._budget.rationed

    def _ladder(self) -> Ladder | None:
        """The one to climb next, if either goes higher."""
        if self._outgrown and self._compiled and self._compiled.next:
            return self._compiled
        return self._rational if self._rational.next else None

    @cached_property
    def _compiled(self) -> Ladder | None:
        if not (model := machine_model(self._rational.model)):
            return None
        self._ladders.append(Ladder(in_machine_arrays(model), self._tolerance, self._budget, self._sampling))
        return self._ladders[-1]

    def _climb(self, ladder: Ladder) -> None:
        ladder.climb()
        assert ladder.last
        self._steps += ladder.last.moves * (COMPILED_STEPS if ladder.model.compiled else RATIONAL_STEPS)
        if self._done() or not ladder.next:
            ladder.try_to_complete()
        if ladder.last.complete:
            self._law = explored(exact_law(ladder.model, ladder.last, self._budget))
