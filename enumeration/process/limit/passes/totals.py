"""What a pass has proved, from the books of its shards."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from enumeration.process.limit.passes.layout import HEALTHY, INFECTED, MASS, Array, first_member, size
from enumeration.process.limit.passes.setting_up import Encoded
from enumeration.process.limit.passes.working import (
    LIGHT_BUCKETS,
    LIGHT_MASS,
    MOVES,
    UNDECIDED_MASS,
    UNDECIDED_MOVES,
    Books,
)
from enumeration.process.states.explored import Explored, Remainder
from enumeration.process.states.lumping import Census

# More infected sets than this are slow to report. The lightest then count only toward the sizes and the risks.
LISTED_SETS = 100_000


@dataclass(frozen=True)
class Fineness:
    """A pass has 2^grid_bits cells from any x to 2x, and gives up the buckets that are lighter than `lightest`.

    Boxes with at least the probability `finer_from` get finer grids.
    """

    grid_bits: int
    lightest: float
    finer_from: float = 1


@dataclass(frozen=True)
class Pass:
    """What a pass proved, what it lost, and what it cost. The arrays hold masses, as in `Books`."""

    model: Encoded
    fineness: Fineness
    counts: Array
    rows: int  # The most buckets that waited at once, roughly.
    sets: Array  # Pairs of a final infected set and its mass, the heaviest first.
    by_sizes: Array
    infected: Array
    healthy: Array
    drawn: Array  # The light buckets that were drawn, at `rate`.
    rate: int

    @property
    def moves(self) -> int:
        """The work that it took."""
        return int(self.counts[MOVES])

    @property
    def width(self) -> Fraction:
        """The probability that is credited to no infected set."""
        return 1 - self._probability(self.sets[:LISTED_SETS, 1].sum())

    @property
    def light(self) -> Fraction:
        """The probability given up in light buckets."""
        return self._probability(self.counts[LIGHT_MASS])

    @property
    def undecided(self) -> Fraction:
        """The probability given up at undecided tests."""
        return self._probability(self.counts[UNDECIDED_MASS])

    @property
    def decided_every_test(self) -> bool:
        """Whether no test was undecided, even in a box whose mass had been rounded to 0."""
        return not self.counts[UNDECIDED_MOVES]

    @property
    def complete(self) -> bool:
        """Whether nothing was given up, so that only the rounding of the masses is lost."""
        return self.decided_every_test and not self.counts[LIGHT_BUCKETS]

    def explored(self) -> Explored[Census]:
        """The lower bounds on the law, and what is known of the rest."""
        masses: Counter[Census] = Counter()
        for infected, mass in self.sets[:LISTED_SETS].tolist():
            masses[census_of(self.model, infected)] += mass
        decided = {census: self._probability(mass) for census, mass in masses.items() if mass}
        return Explored(decided, self.width, remainder=self._remainder())

    def _remainder(self) -> Remainder:
        by_sizes, infected, healthy = self.by_sizes.copy(), self.infected.copy(), self.healthy.copy()
        sets, masses = self.sets[LISTED_SETS:].T
        sizes = np.zeros(len(sets), np.int64)
        for i in range(len(infected)):
            members = (sets >> i & 1).astype(bool)
            sizes += members
            infected[i] += masses[members].sum()
        np.add.at(by_sizes, (sizes, sizes), masses)
        # What was lost to rounding is known to lie in the first box, and no more.
        start = self.model.start
        lost = start[MASS] - by_sizes.sum() - self.sets[:LISTED_SETS, 1].sum()
        by_sizes[size(start[INFECTED]), size(start[INFECTED] | start[HEALTHY])] += lost
        classes = self.model.home[-1] + 1
        fewest, most = [Fraction(0)] * classes, [Fraction(0)] * classes
        for i, c in enumerate(self.model.home):
            surely = infected[i] + lost * (start[INFECTED] >> i & 1)
            fewest[c] += self._probability(surely)
            most[c] += self._probability(surely + healthy[i] + lost * (start[HEALTHY] >> i & 1))
        spans = {(low, high): self._probability(by_sizes[low, high]) for low, high in np.argwhere(by_sizes).tolist()}
        return Remainder(spans, fewest, most)

    def _probability(self, mass: int) -> Fraction:
        return Fraction(int(mass), int(self.model.start[MASS]))


def sum_books(
    model: Encoded, fineness: Fineness, books: Sequence[Books], finished: Array, rows: int, drawn: Array, rate: int
) -> Pass:
    """The pass that these shards made. `finished` holds the fields of its finished boxes."""
    sets, masses = finished[(..., *INFECTED)], finished[(..., *MASS)]
    order = np.lexsort((sets, -masses))
    return Pass(
        model=model,
        fineness=fineness,
        counts=np.sum([part.counts for part in books], axis=0),
        rows=rows,
        sets=np.column_stack([sets, masses])[order],
        by_sizes=np.sum([part.by_sizes for part in books], axis=0),
        infected=np.sum([part.infected for part in books], axis=0),
        healthy=np.sum([part.healthy for part in books], axis=0),
        drawn=drawn,
        rate=rate,
    )


def census_of(model: Encoded, infected: int) -> Census:
    """The number of each class in a set of agents."""
    counts = [0] * (model.home[-1] + 1)
    while infected:
        counts[model.home[first_member(infected)]] += 1
        infected &= infected - 1
    return tuple(counts)
