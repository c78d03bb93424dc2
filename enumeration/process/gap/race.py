"""The race: a linear process with one threshold.

Each racer has a gain y_i, at first 0, and G is the sum of the gains. A racer who is drawn moves to

    y_i = 1 + c (G − y_i).

Its residual is what that move would add. So a move adds the mover's residual to G, adds c times as much to every other
residual, and leaves the mover's at 0. Residuals start at 1, and no gain ever falls.

Stage k begins with the k-th racer's first move. In it each of those k is drawn with probability 1/n, and any other
draw ends it. Q_k is the probability that G has reached the goal d by the end of stage k.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

from gmpy2 import mpq

from enumeration.balls import ball, precision

SPARE_BITS = 128  # With so many bits beyond those of the goal, balls decide all but ties.


@dataclass(frozen=True)
class Race:
    """A race among n agents, with the `coupling` c > 0 and the `goal` d. Its stages are 0, …, n − 2."""

    n: int
    coupling: mpq
    goal: mpq

    @cached_property
    def open(self) -> range:
        """The stages with 0 < Q_k < 1. Before them Q_k is 0, and after them it is 1."""
        stages = range(self.n - 1)
        return range(bisect_left(stages, True, key=self._may_reach), bisect_left(stages, True, key=self._must_reach))

    def goals(self, k: int) -> list[mpq]:
        """For each stage up to k, the least G from which first moves alone reach the goal by stage k."""
        goals = [self.goal]
        for _ in range(k):
            goals.append((goals[-1] - 1) / (1 + self.coupling))
        return goals[::-1]

    def _may_reach(self, k: int) -> bool:
        """Whether Q_k > 0. Two or more racers approach their fixed point, if they have one, and never attain it."""
        if k < 2:
            return bool(self.goal <= k)
        return bool(self.goal <= 0 or self.goal * (1 - self.coupling * (k - 1)) < k)

    def _must_reach(self, k: int) -> bool:
        """Whether Q_k = 1. With no racer drawn twice G = ((1 + c)^k − 1)/c, which can be huge, so balls go first."""
        base, needed = 1 + self.coupling, 1 + self.coupling * self.goal
        with precision(SPARE_BITS + 2 * needed.denominator.bit_length()):
            margin = ball(base) ** k - ball(needed)
        return bool(base**k >= needed if margin.contains(0) else margin > 0)
