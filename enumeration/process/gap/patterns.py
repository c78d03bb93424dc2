"""Q_k exactly, by splitting the orderings into patterns that each lie on one side of the goal.

A pattern is a sequence of single moves and stars. The star of a group stands for any run of its members' moves, so
1 2 {1,2}* 3 {1,2,3}* holds every ordering up to the end of stage 3. G is least when every star is empty, and is at most
what it would be if every star took its group to their fixed point. A pattern with the goal in between is split, by
whether a member i moves in one of its stars:

    S*  =  (S − i)*   or   (S − i)* i S*,       the second with probability 1/(n − |S| + 1).

Each star follows a move of one of its members, who is never chosen as i. A star of that member alone changes nothing,
and is left out. So every star has two members or more, and its fixed point is never attained.

The same code runs two ways. On rationals it decides every comparison. Compiled, it has floats and a margin around the
goal that covers their rounding, and hands back each pattern that falls within the margin.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from enumeration.budget import Budget
from enumeration.process.gap.race import Race

# In a pattern, a star is the bit mask of its group, and a move of racer i is ~i.
LONGEST, DEEPEST = 128, 256  # A search that needs more is hardly ever finite.
# The tree is written in preorder: a split as the size of its star, and a leaf as one of these.
MISSES, REACHES = 0, -1
DOUBT = -2
# G is built from positive numbers by sums and products, with fewer than 2^15 roundings on the way.
MARGIN = mpq(1, 2**36)
# A group that amplifies more than this is treated as having no fixed point, which only delays a verdict.
MOST_AMPLIFIED = 10**6
FARTHEST_GOAL = 10**300  # A greater one is near or past the largest float, so only rationals are used.
BLOCK = 2**14  # Nodes between two polls of the budget.
RATIONAL_COST = 1000  # A long pattern in rationals takes about as long as so many in floats.

Reals = NDArray[np.float64]  # Or rationals, in an array of objects.


class RaceNumbers(NamedTuple):
    """A race in one arithmetic. G has reached the goal if it is at least `above`, and not if it is under `below`."""

    coupling: float
    below: float
    above: float
    one: float
    amplification: Reals  # By the size g of a group: 1/(1 − c(g − 1)), or 0 if it has no fixed point.
    residuals: Reals  # Room for one row of residuals, and one more for each place in a pattern.


class Stack(NamedTuple):
    """The patterns that are still to be judged, one in each row."""

    patterns: NDArray[np.int64]
    lengths: NDArray[np.int64]


class PatternSearch:
    """A depth-first search that can be resumed."""

    def __init__(self, race: Race, k: int) -> None:
        self.n = race.n
        first = [~0]
        for racer in range(1, k):
            everyone_so_far = (1 << (racer + 1)) - 1
            first += [~racer, everyone_so_far]
        self._stack = Stack(np.zeros((DEEPEST, LONGEST), np.int64), np.zeros(DEEPEST, np.int64))
        self._stack.patterns[0, : len(first)], self._stack.lengths[0], self._height = first, len(first), 1
        self._tree = bytearray()
        c, d = race.coupling, race.goal
        room = [1 - c * (size - 1) for size in range(k + 1)]
        amplification = np.array([1 / x if x * MOST_AMPLIFIED > 1 else 0 for x in room], object)
        self._exact = RaceNumbers(c, d, d, mpq(1), amplification, np.empty((LONGEST + 1, k), object))
        self._rounded: RaceNumbers | None = None
        if d <= FARTHEST_GOAL:
            below, above = float(d * (1 - MARGIN)), float(d * (1 + MARGIN))
            self._rounded = RaceNumbers(
                float(c), below, above, 1.0, amplification.astype(float), np.empty((LONGEST + 1, k))
            )

    def chance(self, patterns: int, compiled: bool, budget: Budget) -> mpq | None:
        """Q_k, if about so many more patterns finish the tree."""
        while self._height and patterns > 0:
            budget.check()
            # One pattern in rationals: that is the one in doubt, if floats have just stopped at one.
            if not self._grow(explore, self._exact, 1):
                return None  # The stack is full.
            patterns -= RATIONAL_COST if compiled else 1
            if compiled and self._rounded:
                patterns -= self._grow(_compiled(), self._rounded, BLOCK)
        return None if self._height else self._probability(budget)

    def _grow(self, walk: Callable[..., tuple[int, int]], numbers: RaceNumbers, patterns: int) -> int:
        nodes = np.empty(patterns, np.int8)
        self._height, written = walk(numbers, self._stack, self._height, nodes)
        self._tree += nodes[:written].tobytes()
        return written

    def _probability(self, budget: Budget) -> mpq:
        """The probability of the leaves that reach the goal, from the finished tree."""
        chances: list[mpq] = []
        leaves = {MISSES: mpq(0), REACHES: mpq(1)}
        for end in range(len(self._tree), 0, -BLOCK):
            budget.check()
            for node in reversed(memoryview(self._tree[max(0, end - BLOCK) : end]).cast("b")):
                if node in leaves:
                    chances.append(leaves[node])
                else:
                    without = chances.pop()
                    chances[-1] = without + (chances[-1] - without) / (self.n - node + 1)
        return chances[0]


def explore(numbers: RaceNumbers, stack: Stack, height: int, nodes: NDArray[np.int8]) -> tuple[int, int]:
    """Write nodes of the tree until they are full, or no more can be. Returns the stack's height, and their number."""
    for written in range(len(nodes)):
        if not 0 < height < DEEPEST or stack.lengths[height - 1] + 2 > LONGEST:
            return height, written
        node, place, racer = _judge(numbers, stack.patterns[height - 1, : stack.lengths[height - 1]])
        if node == DOUBT:
            return height, written
        nodes[written] = node
        if node > 0:
            _split(stack, height - 1, place, racer)
            height += 1
        else:
            height -= 1
    return height, len(nodes)


def _judge(numbers: RaceNumbers, pattern: NDArray[np.int64]) -> tuple[int, int, int]:
    """The pattern's node in the tree, and for a split the star's place and the member to split on."""
    least = _least(numbers, pattern)
    if least >= numbers.below:
        verdict = REACHES if least >= numbers.above else DOUBT
        return verdict, 0, 0
    most, place = _most(numbers, pattern)
    if most and most <= numbers.above:
        # The supremum is not attained, so in rationals, where there is no margin, even a tie misses.
        in_margin = numbers.below < numbers.above and numbers.below <= most
        return DOUBT if in_margin else MISSES, 0, 0
    residuals, size, racer = numbers.residuals[place], 0, -1
    for i in range(len(residuals)):
        if pattern[place] >> i & 1:
            size += 1
            if ~i != pattern[place - 1] and (racer < 0 or residuals[i] > residuals[racer]):
                racer = i
    return size, place, racer


def _least(numbers: RaceNumbers, pattern: NDArray[np.int64]) -> float:
    """G when every star is empty. The residuals at each star are kept, to choose a split by."""
    residuals, total = numbers.residuals[LONGEST], numbers.one * 0
    residuals[:] = numbers.one
    for place, item in enumerate(pattern):
        if item < 0:
            total += _move(residuals, ~item, numbers.coupling)
        else:
            for i in range(len(residuals)):
                numbers.residuals[place, i] = residuals[i]
    return total


def _most(numbers: RaceNumbers, pattern: NDArray[np.int64]) -> tuple[float, int]:
    """The supremum of G (0 if there is none), and the place of the star that adds the most.

    An ordering and its reverse give the same G. Played backward, the residuals say what a gain at each place is worth.
    """
    c, zero = numbers.coupling, numbers.one * 0
    residuals, total = numbers.residuals[LONGEST], zero
    residuals[:] = numbers.one
    widest, chosen = zero, 0
    for place in range(len(pattern) - 1, -1, -1):
        item = pattern[place]
        if item < 0:
            total += _move(residuals, ~item, c)
            continue
        size, ahead, behind, both = 0, zero, zero, zero
        for i in range(len(residuals)):
            if item >> i & 1:
                size += 1
                ahead += numbers.residuals[place, i]
                behind += residuals[i]
                both += numbers.residuals[place, i] * residuals[i]
        if not numbers.amplification[size]:
            return zero, place
        gain = behind * numbers.amplification[size]
        total += gain
        if not chosen or both + c * gain * ahead > widest:
            widest, chosen = both + c * gain * ahead, place
        for i in range(len(residuals)):
            residuals[i] = zero if item >> i & 1 else residuals[i] + c * gain
    return total, chosen


def _move(residuals: Reals, racer: int, coupling: float) -> float:
    """Move one racer in place, and return its gain."""
    gain = residuals[racer]
    for i in range(len(residuals)):
        residuals[i] += coupling * gain
    residuals[racer] = gain * 0
    return gain


def _split(stack: Stack, top: int, place: int, racer: int) -> None:
    """Leave (S − i)* i S* at `top`, and put (S − i)* above it."""
    moved, idle, length = stack.patterns[top], stack.patterns[top + 1], stack.lengths[top]
    others = moved[place] & ~(1 << racer)
    kept = 1 if others & (others - 1) else 0  # Places for the star of the others: none if there is only one of them.
    for t in range(place):
        idle[t] = moved[t]
    idle[place] = others
    for t in range(place + 1, length):
        idle[t - 1 + kept] = moved[t]
    for t in range(length - 1, place - 1, -1):
        moved[t + 1 + kept] = moved[t]
    moved[place] = others
    moved[place + kept] = ~racer
    stack.lengths[top], stack.lengths[top + 1] = length + 1 + kept, length - 1 + kept


@functools.cache
def _compiled() -> Callable[..., tuple[int, int]]:
    """The compiled form of `explore`. It is made only when needed, so that small trees do not wait for Numba."""
    from numba.extending import register_jitable

    from enumeration.compiled import kernel

    for function in _judge, _least, _most, _move, _split:
        register_jitable(function)
    return kernel(explore)
