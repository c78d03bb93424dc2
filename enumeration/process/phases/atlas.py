"""Cover the square with parts that have proved laws.

Take a point that no part holds, find a box proof there, and add the part on which that proof holds. The probes supply
points while they can, and so the large parts come first. What is left is then found exactly, boundaries too.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from enumeration.budget import Budget
from enumeration.plane.conditions import Condition, Part
from enumeration.plane.points import Point, TooHard
from enumeration.plane.square import Square
from enumeration.process.phases.proved_parts import ProvedPart, piece_at
from enumeration.process.phases.sample_points import IN_GAP, Probes
from enumeration.process.phases.simplifying import Union, essential

# The law of the number infected, as sorted pairs.
FrozenLaw: TypeAlias = tuple[tuple[int, Fraction], ...]

FIRST_EFFORT = 500  # steps of the box search, for each agent
GROWTH = 4  # Each attempt after a failure gets so many times the effort.
ATTEMPTS = 4  # at a point that must be proved
OFFERS, TRIES = 12, 4  # So many pieces compete to be adopted next, and so many probes are tried in between.
# The gap gets this many steps whatever the tolerance, so that a small square is finished.
LEAST_STEPS = 15_000


class _Offer(NamedTuple):
    """A piece, its probes, and a measure of the work of simplifying it, which is far more than that of finding it."""

    piece: ProvedPart
    inside: int
    cost: int


class Atlas:
    """The search over the square. `parts` holds, for each law, the parts proved so far to have it."""

    def __init__(self, n: int, budget: Budget) -> None:
        self.n, self.budget = n, budget
        self.square, self.probes = Square(budget), Probes(n)
        self.parts: dict[FrozenLaw, list[Part]] = {}
        self.steps = 0
        self.outside_complete = self.gap_complete = False
        self._unknown = self.probes.all
        self._untried = 0
        self._effort = FIRST_EFFORT * n // GROWTH  # The first round of probes raises it.
        self._offers: list[_Offer] = []
        self._simplified: dict[FrozenLaw, list[Part]] = {}
        budget.status = lambda: f"{len(self.parts):,} laws, about {float(self.estimate):.1%} of the gap unknown"

    @property
    def every_part(self) -> list[Part]:
        """The proved parts of all the laws."""
        return [part for parts in self.parts.values() for part in parts]

    @property
    def estimate(self) -> Fraction:
        """The share of the gap's probes that have no law yet."""
        return Fraction((self._unknown & self.probes.in_gap).bit_count(), IN_GAP)

    def cover_outside(self) -> None:
        """Prove all but the gap. Knowing where the gap is orders the work, and supplies no boundary."""
        untried = self.probes.all & ~self.probes.in_gap & ~self.probes.inside(gap(self.n))
        while untried := untried & self._unknown:
            bit, point = self.probes.first(untried)
            untried ^= bit
            self._insist(point)
        self.outside_complete = self._fill((), [gap(self.n)])

    def cover_gap(self, share: Fraction) -> None:
        """Prove parts of the gap until at most this share of its probes is unknown. If none is, finish it exactly."""
        while self.estimate and (self.estimate > share or self.steps < LEAST_STEPS):
            self._gather()
            if self._offers:
                best = max(self._offers, key=lambda offer: (offer.inside & self._unknown).bit_count() / offer.cost)
                self._adopt(best.piece)
                self._offers = [offer for offer in self._offers if offer.inside & self._unknown]
        if not self.estimate:
            self.gap_complete = self._fill(gap(self.n), [])

    def close_seams(self) -> None:
        """Prove the boundaries that lie between two parts and belong to neither."""
        for seam in list(self._seams()):
            self._fill(seam, [])

    def simplify(self) -> None:
        """Rewrite each law's parts as fewer and plainer ones."""
        for law, parts in self.parts.items():
            if self._simplified.get(law) != parts:
                Union(parts, self.square, self.probes).simplify()
                self._simplified[law] = list(parts)

    def _gather(self) -> None:
        """Try some probes that no offer holds. Once all have failed, they are tried again with more effort."""
        if not self._offers and not self._untried & self._unknown:
            self._untried, self._effort = self.probes.in_gap, GROWTH * self._effort
        for _ in range(TRIES):
            if len(self._offers) >= OFFERS or not self._untried & self._unknown:
                break
            bit, point = self.probes.first(self._untried & self._unknown)
            self._untried ^= bit
            if piece := self._piece(point, self._effort):
                inside = self.probes.inside(piece.conditions)
                self._offers.append(_Offer(piece, inside, sum(condition.degree**2 for condition in piece.conditions)))
                self._untried &= ~inside

    def _seams(self) -> Iterator[Part]:
        for first, second in itertools.permutations(self.every_part, 2):
            for terms, relation in first:
                if relation == "<" and (terms, ">") in second:
                    yield Condition(terms, "="), *(c for c in (*first, *second) if c.terms != terms)

    def _fill(self, inside: Part, ignored: list[Part]) -> bool:
        """Prove all of `inside` but `ignored`. True if that succeeds."""
        try:
            for point in self.square.uncovered(inside, lambda: [*ignored, *self.every_part]):
                if not self._insist(point):
                    return False
        except TooHard:
            return False
        return True

    def _insist(self, point: Point) -> bool:
        for attempt in range(1, ATTEMPTS + 1):
            if piece := self._piece(point, FIRST_EFFORT * self.n * GROWTH**attempt):
                self._adopt(piece)
                return True
        return False

    def _piece(self, point: Point, effort: float) -> ProvedPart | None:
        piece, steps = piece_at(self.n, point, effort, self.budget)
        self.steps += steps
        return piece

    def _adopt(self, piece: ProvedPart) -> None:
        part = essential(piece.conditions, self.square, self.probes)
        self.parts.setdefault(tuple(sorted(piece.law.items())), []).append(part)
        self._unknown &= ~self.probes.inside(part)


def gap(n: int) -> Part:
    """The part a/(n−1) < τ < 1/(n−1), with a > 0, which the paper leaves open."""
    return (
        Condition(((0, 1, 1),), ">"),  # a > 0
        Condition(((1, 0, n - 1), (0, 1, -1)), ">"),  # (n − 1)τ − a > 0
        Condition(((1, 0, n - 1), (0, 0, -1)), "<"),  # (n − 1)τ − 1 < 0
    )
