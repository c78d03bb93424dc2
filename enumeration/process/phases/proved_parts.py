"""The part of the (a, τ) square on which one box proof holds, in the paper's setting.

The proof is replayed with both parameters pinned. Each irreducible factor of each noted polynomial must keep the sign
that it has at the point. At a point on a boundary some factor vanishes, and the part then lies in that factor's curve.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mpoly

from enumeration.budget import Budget
from enumeration.plane.conditions import Condition, Terms
from enumeration.plane.points import RING, Point, terms_of
from enumeration.process.ranges.pinned import Pinned, Recorder
from enumeration.process.ranges.replay import REPLAY_COST, Sizes, by_size, replay, replayable
from enumeration.process.rules import Population
from enumeration.process.states.lumping import Classes, lump
from enumeration.rationals import Number
from enumeration.roots import Root, sign_of

_STRICT, _WEAK = {-1: "<", 0: "=", 1: ">"}, {-1: "<=", 0: "=", 1: ">="}


class ProvedPart(NamedTuple):
    """The law of the number infected at every (a, τ) of the square that meets the conditions."""

    conditions: list[Condition]
    law: Sizes


def piece_at(n: int, point: Point, effort: float, budget: Budget) -> tuple[ProvedPart | None, int]:
    """A proved part that holds the point, or None if about `effort` steps find no proof; and the steps taken."""
    if point.is_rational:
        found, cost = _classes(n, point.a.lower, point.tau.lower), 1
    else:  # This pin also notes the search's blind alleys, so the replay gets another.
        found, cost = _classes(n, *_PlanePin(point).parameters), REPLAY_COST
    search = replayable(found, budget)
    if search.law(search.rules.point(found.start), effort / cost) is None:
        return None, search.steps * cost
    pin = _PlanePin(point)
    law, steps = replay(search, _classes(n, *pin.parameters))
    return ProvedPart(list(pin.conditions.values()), by_size(law)), search.steps * cost + steps


def _classes(n: int, a: Number, tau: Number) -> Classes:
    classes = lump(Population([Fraction(1)] * n, [Fraction(1)] * n, frozenset([0])))
    start = tuple(entry._replace(action=a) for entry in classes.start)
    return replace(classes, tau=(tau,) * len(classes.tau), start=start)


class _Factor(NamedTuple):
    terms: Terms
    power: int
    sign: int


class _PlanePin(Recorder):
    """A pin for both parameters. `conditions` gathers what must hold for every comparison to come out as it did."""

    def __init__(self, point: Point) -> None:
        super().__init__(RING.constant(1))
        self.point = point
        self.conditions: dict[Terms, Condition] = {}
        self._noted: set[tuple[int, bool]] = set()
        self._factored: dict[str, list[_Factor]] = {}
        tau, a = RING.gens()
        self.parameters = self._parameter(a, point.a), self._parameter(tau, point.tau)

    def _parameter(self, variable: fmpq_mpoly, value: Root) -> Number:
        """The parameter, pinned. On an edge of the square it is a constant, so that one variable is left there."""
        pinned = Pinned(self, variable, self.one, value.lower)
        # The subtraction's truth is asked so that the pin notes the edge as a condition.
        on_edge = value.lower in (0, 1) and not pinned - value.lower
        return value.lower if on_edge else pinned

    def sign(self, function: Pinned) -> int:
        if self.point.is_rational:
            return sign_of(function.value)
        sign = sign_of(function.top.leading_coefficient())  # That of `bottom` is 1, and each factor's is positive.
        for factor in (*self._factors(function.top), *self._factors(function.bottom)):
            sign *= factor.sign**factor.power
        return sign

    def note(self, function: Pinned, strict: bool) -> None:
        """Record the signs of the numerator's factors. Those of `bottom` were noted, as strict, with each divisor."""
        if (id(function), strict) in self._noted:
            return
        self._noted.add((id(function), strict))
        factors = self._factors(function.top)
        vanishing = [factor for factor in factors if not factor.sign]
        # One factor that vanishes keeps the product at 0, whatever the others do.
        for terms, _, sign in vanishing[:1] or factors:
            if strict or terms not in self.conditions:
                self.conditions[terms] = Condition(terms, (_STRICT if strict else _WEAK)[sign])

    def _factors(self, polynomial: fmpq_mpoly) -> list[_Factor]:
        """The irreducible factors, with their signs here. Each has coprime coefficients, and the first positive."""
        key = polynomial.str()
        if key not in self._factored:
            factors = [(terms_of(factor), power) for factor, power in polynomial.factor()[1]]
            self._factored[key] = [_Factor(terms, power, self.point.sign(terms)) for terms, power in factors]
        return self._factored[key]
