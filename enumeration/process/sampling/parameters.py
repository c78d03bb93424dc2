"""The initial actions and the immunities of each run, as rationals and as floats.

A drawn value is lower + (upper − lower) u, where u is the middle of one of 2^52 equal parts of (0, 1). So it is a
rational, on which the rules are run exactly, and it is never 0 unless `upper` is.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from enumeration.compiled import GOLDEN, kernel, mix, stream
from enumeration.process.sampling.uniform import Uniform
from enumeration.process.sampling.walk import Reals, Whole

# A run's streams of random numbers. Its movers come from stream 0.
ACTIONS, IMMUNITIES = 1, 2
_BITS = 52  # The middle of a part takes one more, and a float holds 53.


@kernel
def shares(seed: int, runs: Whole, purpose: int, n: int) -> Reals:
    """The u of each of n agents, with a row for each run."""
    drawn = np.empty((len(runs), n))
    for k in range(len(runs)):
        first = stream(seed, runs[k], purpose)
        for agent in range(n):
            part = mix(first + np.uint64(agent) * GOLDEN) >> np.uint64(64 - _BITS)
            drawn[k, agent] = (part + 0.5) / 2.0**_BITS
    return drawn


class AgentValues:
    """One parameter of all agents. Each value is its `least` plus its `width` times u, and a fixed one has no width."""

    def __init__(self, fixed: Sequence[Fraction], uniform: Uniform | None, seed: int, purpose: int) -> None:
        self.least = np.array([mpq(value) for value in fixed], object)
        self.width = np.full(len(fixed), mpq(0), object)
        if uniform:
            self.least[list(uniform.agents)] = mpq(uniform.lower)
            self.width[list(uniform.agents)] = mpq(uniform.upper - uniform.lower)
        self.is_random = bool(self.width.any())
        self._floats = self.least.astype(float), self.width.astype(float)
        self._seed, self._purpose = seed, purpose

    def exact(self, run: int) -> Reals:
        """The values of one run, as rationals."""
        if not self.is_random:
            return self.least.copy()
        (drawn,) = shares(self._seed, np.array([run]), self._purpose, len(self.least))
        return self.least + self.width * np.array([mpq(u) for u in drawn.tolist()], object)

    def floats(self, runs: Whole) -> Reals:
        """The values with a row for each run. Each is within three roundings of the rational."""
        least, width = self._floats
        if not self.is_random:
            return np.repeat(least[None], len(runs), axis=0)
        return least + width * shares(self._seed, runs, self._purpose, len(least))

    def smallest(self) -> mpq:
        """A lower bound on the values that are not 0."""
        return min((x for x in self.least + self.width / 2 ** (_BITS + 1) if x), default=mpq(1))
