"""The exact law of S_T, by merging equal lumped states epoch by epoch.

Masses are whole numbers of orderings, over the common denominator n^t.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import TypeVar

from gmpy2 import mpq, mpz

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.states.explored import Explored, Outcome, explored
from enumeration.process.states.lumping import Census, Classes, Lumped, View, census
from enumeration.rationals import fraction

Key = TypeVar("Key", bound=Hashable)
# Counts of orderings are slow to reduce, so the bounds of a search that was stopped are rounded down to so many bits.
STOPPED_BITS = 64


class StateGraph:
    """Lumped states numbered as they are met, each expanded once. With `stop`, settled states have no successors."""

    def __init__(self, classes: Classes, budget: Budget, stop: bool = True) -> None:
        self.classes, self.budget, self.stop = classes, budget, stop
        self.states = [classes.start]
        self._numbers = {classes.start: 0}
        self._successors: dict[int, list[tuple[int, int]]] = {}

    def successors(self, number: int) -> list[tuple[int, int]]:
        """The states that a state leads to, each with how many of the n draws lead there."""
        if number not in self._successors:
            view = View(self.classes, self.states[number])
            draws: dict[int, int] = defaultdict(int)
            if not (self.stop and view.settled()):
                for count, state in view.moves():
                    self.budget.check()
                    target = self._numbers.setdefault(state, len(self.states))
                    if target == len(self.states):
                        self.states.append(state)
                    draws[target] += count
            self._successors[number] = list(draws.items())
        return self._successors[number]


def infected_after(classes: Classes, epochs: int, budget: Budget) -> Explored[Census]:
    """The law of who is infected after so many epochs. Settled states are set aside: their actions do not matter."""
    return _advance(StateGraph(classes, budget), epochs, lambda state, left: census(classes, state, left))


def state_after(classes: Classes, epochs: int, budget: Budget) -> Explored[Lumped]:
    """The law of the whole state after so many epochs, actions included."""
    return _advance(StateGraph(classes, budget, stop=False), epochs, lambda state, _: state)


def _advance(graph: StateGraph, epochs: int, outcome: Callable[[Lumped, int], Outcome]) -> Explored[Outcome]:
    n, budget = graph.classes.n, graph.budget
    live = {0: mpz(1)}
    done: dict[Outcome, mpz] = {}
    outcomes: dict[int, Outcome] = {}
    t = 0
    budget.status = lambda: f"epoch {t:,} of {epochs:,}, {len(live):,} states"
    try:
        while t < epochs and live:
            following: dict[int, mpz] = {}
            finished = dict(done)
            for number, mass in live.items():
                budget.check()
                successors = graph.successors(number)
                for target, draws in successors:
                    _add(following, target, mass * draws if draws > 1 else mass)
                if not successors:
                    # With recovery, a settled state's outcome depends on the epochs that are left.
                    if graph.classes.recovery or number not in outcomes:
                        outcomes[number] = outcome(graph.states[number], epochs - t)
                    _add(finished, outcomes[number], mass)
            live = following
            done = {key: mass * n for key, mass in finished.items()}  # Every draw leaves a settled state as it is.
            t += 1
        finished = dict(done)
        for number, mass in live.items():
            budget.check()
            _add(finished, outcome(graph.states[number], 0), mass)
    except OutOfBudget as reason:
        total, unit = mpz(n) ** t, 2**STOPPED_BITS
        return explored({key: mpq(mass * unit // total, unit) for key, mass in done.items()}, reason)
    total = mpz(n) ** t
    return Explored({key: fraction(mpq(mass, total)) for key, mass in finished.items()})


def _add(masses: dict[Key, mpz], key: Key, mass: mpz) -> None:
    """Add to a key's mass. The masses run to thousands of digits, so even adding one to 0 is worth avoiding."""
    masses[key] = masses[key] + mass if key in masses else mass
