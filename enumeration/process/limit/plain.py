"""The limiting law by plain exploration of lumped states, heaviest first, as far as settled states.

Self-loops are divided out, which leaves an acyclic graph: each move infects somebody, or leaves nobody over-exposed,
or raises the sum of the actions. Taking states in that order lets the mass bound for one state meet there first.
Mass that has not reached a settled state is undecided, so at every moment the sweep holds a proved enclosure.
"""

import heapq
from collections import defaultdict
from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.states.explored import Explored, explored
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes, Lumped, View, census

# Where the exploration closes at all, it tends to within a few states per agent. That many are always tried.
STATES_PER_AGENT = 16
# Each sweep follows the states that are at least so heavy, and the next goes so many times lower.
FIRST_THRESHOLD, REFINEMENT = mpq(1, 1024), 8


def plain_limit(classes: Classes, tolerance: Fraction, budget: Budget) -> Explored[Census]:
    """The law of the final number infected in each class, to within the tolerance if the budget allows."""
    frontier: dict[Lumped, mpq] = {classes.start: ONE}
    decided: dict[Census, mpq] = defaultdict(mpq)
    width, expanded, threshold = ONE, 0, FIRST_THRESHOLD
    budget.status = lambda: f"{expanded:,} states, {float(width):.1e} undecided"
    try:
        while frontier and (width > tolerance or expanded < STATES_PER_AGENT * classes.n):
            heap = [(_rank(state), state) for state, mass in frontier.items() if mass >= threshold]
            heapq.heapify(heap)
            while heap:
                state = heapq.heappop(heap)[1]
                mass, view = frontier.pop(state), View(classes, state)
                expanded += 1
                if view.settled():
                    decided[census(classes, state)] += mass
                    width -= mass
                    continue
                exits = []
                for draws, target in view.moves():
                    budget.check()
                    if target != state:
                        exits.append((draws, target))
                share = mass / sum(draws for draws, _ in exits)
                for draws, target in exits:
                    before = frontier.get(target, ZERO)
                    after = frontier[target] = before + share * draws
                    if before < threshold <= after:
                        heapq.heappush(heap, (_rank(target), target))
            threshold /= REFINEMENT
    except OutOfBudget as reason:
        return explored(decided, None if width <= tolerance else reason)
    return explored(decided)


def _rank(state: Lumped) -> tuple[int, float]:
    """A key that rises along nearly every move. Only speed depends on it."""
    infected, actions = 0, 0.0
    for entry in state:
        actions += float(entry.action) * entry.size
        if entry.clock:
            infected += entry.size
    return infected, actions
