"""The law of the number infected, as a claim sees it: derived, left open, or narrowed by the reduction of the gap.

docs/claims.md argues each step.
"""

from dataclasses import dataclass

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import at_most, below, equal
from exactepi.derivation.piecewise_laws import DerivedPiece, Pieces, moment, point, probability
from exactepi.derivation.ratios import ONE, ZERO, Operand, Ratio, a, a1, n, tau, total
from exactepi.theory import gap

# P(n − 1) in the reduction is s + Σ wₖ Qₖ(d). These are that sum and s, if every Qₖ is 1.
ALL_WEIGHTS = (n - 1) / (2 * n**2)
MOST_ESCAPE = ONE / (n**2 * (n - 1))


@dataclass(frozen=True)
class LawInPieces:
    """A law whose pieces are known."""

    facts: Facts
    pieces: Pieces

    def chance(self, first: Ratio, stop: Ratio) -> Ratio:
        """Return the probability of the outcomes from `first` up to but not including `stop`."""
        if stop - first == ONE:
            return probability(self.facts, self.pieces, first)
        if not self.facts.less(first, stop):
            return ZERO
        return total(self._before(piece, stop) - self._before(piece, first) for piece in self.pieces)

    def moment(self, power: int) -> Ratio:
        """Return the expected power of the outcome."""
        return moment(self.pieces, power)

    def _before(self, piece: DerivedPiece, cut: Ratio) -> Ratio:
        if self.facts.precedes(piece.stop, cut):
            return piece.mass
        if self.facts.precedes(cut, piece.first):
            return ZERO
        return DerivedPiece(piece.first, cut, piece.value).mass


class OpenLaw:
    """Any law on 1, …, n. What a claim asks of it becomes an unknown, tied to the others by the laws of probability.

    The outcomes that have been asked about cut 1, …, n into blocks. Each cut x has the unknown P(X < x).
    """

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._cuts = [(ONE, ZERO), (n + 1, ONE)]
        self._moments: dict[int, Ratio] = {}

    def chance(self, first: Ratio, stop: Ratio) -> Ratio:
        """Return the probability of the outcomes from `first` up to but not including `stop`."""
        return self._before(stop) - self._before(first) if self.facts.less(first, stop) else ZERO

    def moment(self, power: int) -> Ratio:
        """Return the expected first or second power of the outcome."""
        for each in range(1, power + 1):
            self._moments[each] = self.facts.unknowns.define("between", ONE, n**each)
        self._tie()
        return self._moments[power]

    def _before(self, x: Ratio) -> Ratio:
        """P(X < x)."""
        for place, (cut, chance) in enumerate(self._cuts):
            if place == 0 and not self.facts.less(cut, x):
                return ZERO
            if self.facts.less(x, cut):
                unknown = self.facts.unknowns.define("between", ZERO, ONE, x)
                self._cuts.insert(place, (x, unknown))
                self._tie()
                return unknown
            if not self.facts.less(cut, x):
                return chance
        return ONE

    def _tie(self) -> None:
        """Add to the facts what is true of the blocks and the moments so far."""
        blocks = [
            (first, stop - 1, upto - before)
            for (first, before), (stop, upto) in zip(self._cuts, self._cuts[1:], strict=False)
        ]
        for _, _, mass in blocks:
            self._know(0, mass)
        for power, unknown in self._moments.items():
            self._know(total(first**power * mass for first, _, mass in blocks), unknown)
            self._know(unknown, total(last**power * mass for _, last, mass in blocks))
        if 2 in self._moments:
            mean, square = self._moments[1], self._moments[2]
            self._know(square, (n + 1) * mean - n)  # (X − 1)(n − X) is never negative.
            spread = total((first - mean) ** 2 * mass for first, last, mass in blocks if first == last)
            self._know(spread, square - mean**2)

    def _know(self, low: Operand, high: Operand) -> None:
        """Add low ≤ high to the facts."""
        room = ZERO + high - low
        if self.facts.implies(below(0, room.denominator)):
            self.facts.learn(at_most(0, room.numerator))


class LawInOutline(OpenLaw):
    """A derived law of which only P(1) and the greatest outcome are kept. They bound the moments in few symbols."""

    def __init__(self, facts: Facts, pieces: Pieces) -> None:
        super().__init__(facts)
        two = ONE + 1
        self._cuts = [(ONE, ZERO), (two, probability(facts, pieces, ONE))]
        if facts.less(two, pieces[-1].stop):
            self._cuts.append((pieces[-1].stop, ONE))


class LawInTheCorner(OpenLaw):
    """What the reduction says in the corner.

    Agent 1 stays alone just if it moves first. After k others, uniform on 0, …, n − 1, its move infects them all,
    but for the escape of one when k = n − 1.
    """

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._cuts.insert(1, (ONE + 1, ONE / n))

    def _tie(self) -> None:
        super()._tie()
        for cut, before in self._cuts[2:-1]:
            escape = ZERO if self.facts.less(cut, n) else MOST_ESCAPE
            self._know(before, (cut - 1) / n + escape)
        if 1 in self._moments:
            self._know((n + 1) / 2 - MOST_ESCAPE, self._moments[1])


def is_in_the_gap(facts: Facts, own_start: bool) -> bool:
    """Return whether the facts are proved to meet the reduction's hypotheses."""
    hypotheses = at_most(3, n), below(0, a), below(a, tau * (n - 1)), below(tau * (n - 1), 1)
    return facts.implies(*hypotheses, *(equal(a1, a) if own_start else ()))


def reduced_law(facts: Facts) -> LawInPieces | LawInTheCorner:
    """Return the law in the gap, with each Qₖ an unknown in [0, 1]. It forks on the corner, and on the goal's sign."""
    if not facts.less(0, gap.clearance(n, a, tau)):  # type: ignore[arg-type,type-var]
        return LawInTheCorner(facts)
    goal, _ = gap.goals(n, a, tau)  # type: ignore[arg-type,type-var]
    # The weighted sum of the Qₖ, as a share of its greatest value, can be anything from 0 to 1.
    share = facts.unknowns.define("between", ZERO, ONE)
    if facts.less(0, goal):
        alone, one_spared = ZERO, share * (ALL_WEIGHTS + MOST_ESCAPE)
    else:  # Such a goal is met from the start, so only s is in doubt.
        alone, one_spared = ONE / n, ALL_WEIGHTS + share * MOST_ESCAPE
    return LawInPieces(facts, (point(ONE, alone), point(n - 1, one_spared), point(n, 1 - alone - one_spared)))
