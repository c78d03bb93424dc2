"""A user's claim at the points that `derive` tries: first by a law that is quick for any n, then by enumeration."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from enumeration.budget import Budget
from exactepi.derivation.laws_at_points import law_at_point
from exactepi.derivation.regimes import DerivedRegime
from exactepi.process.gap import by_reduction, reduction_at
from exactepi.process.inputs import MAX_AGENTS, Setup, read_setup
from exactepi.process.limits import by_enumeration
from exactepi.process.outcomes import law_of
from exactepi.results.report import Check
from exactepi.theory.claims import Claim
from exactepi.theory.language.evaluation import TooLarge
from exactepi.values.laws import Law
from exactepi.values.quantities import Enclosure, apart
from exactepi.verification.conjectures import Meanings, check_conjecture
from exactepi.verification.every_n.counterexamples import Point
from exactepi.verification.process.gap import rationed
from exactepi.verification.process.user_claims import measure_by

Source = Literal["derivation", "reduction", "enumeration"]

TOLERANCE = Fraction(1, 10**4)  # An enclosure of any width that excludes a value refutes it.
# Where no law is derived, a point may take a second. So many are tried at each n, and so many in all are enumerated
# with no sign that the claim is wrong there.
OPEN_POINTS, BLIND_ENUMERATIONS = 4, 4
QUICKLY_ENUMERATED = 4  # Up to so many agents, enumeration is not counted.


@dataclass(frozen=True)
class PointVerdict:
    """The verdict at one point, and what gave the law for it."""

    point: Point
    check: Check
    source: Source


class _Skipped(Exception):
    """The point is not worth its cost."""


def setup_at(point: Point) -> Setup:
    """Return the paper's case at a point, or with a1 the case in which agent 1 starts at its own action."""
    first = {"a": {1: point["a1"]}} if "a1" in point else None
    return read_setup(None, point["n"], point["a"], point["tau"], None, None, first)


@dataclass
class PointJudge:
    """Judges one claim at point after point. `regimes` are those in which it is still in doubt."""

    claim: Claim
    regimes: Sequence[DerivedRegime]
    _open_points: Counter[Fraction] = field(default_factory=Counter)
    _blind: int = 0

    def evidence(self, point: Point, budget: Budget) -> PointVerdict | None:
        """Return the verdict at a point, or None if the claim does not apply there or the point is passed over.

        A failure comes from enumeration or, where that is consistent with it but too rough, from the reduction.
        """
        regime = next((each for each in self.regimes if all(h.true_at(point) for h in each.hypotheses)), None)
        if regime is None or point["n"] > MAX_AGENTS:
            return None
        try:
            return self._evidence(regime, point, budget)
        except (_Skipped, TooLarge):
            return None

    def _evidence(self, regime: DerivedRegime, point: Point, budget: Budget) -> PointVerdict | None:
        """Each law is found only if the claim, read from the left, comes to need it."""
        source: Source = "derivation"

        @functools.cache
        def quick() -> Law:
            nonlocal source
            if (derived := law_at_point(regime, point)) is not None:
                return Law.from_mapping(derived)  # type: ignore[arg-type]
            source = "reduction"
            return self._reduced(point, budget)

        screened = self._check(point, quick, budget)
        if screened is None:
            return None
        is_derived = source == "derivation"
        if screened.verdict == "holds" or (screened.verdict == "undecided" and is_derived):
            return PointVerdict(point, screened, source)
        if screened.verdict == "undecided" and point["n"] > QUICKLY_ENUMERATED:
            self._blind += 1
            if self._blind > BLIND_ENUMERATIONS:
                return None

        @functools.cache
        def enumerated() -> Law:
            setup = setup_at(point)
            outcomes = by_enumeration(setup, TOLERANCE, budget if is_derived else rationed(budget, setup.n))
            return law_of("size", setup, outcomes, False, budget)

        confirmed = self._check(point, enumerated, budget)
        if confirmed is None:
            return None
        if confirmed.verdict == "undecided" and not is_derived and _are_consistent(quick(), enumerated()):
            return PointVerdict(point, screened, source)
        return PointVerdict(point, confirmed, "enumeration")

    def _reduced(self, point: Point, budget: Budget) -> Law:
        """The reduction's law, or where it does not apply one that says nothing."""
        self._open_points[point["n"]] += 1
        if self._open_points[point["n"]] > OPEN_POINTS and point["n"] > QUICKLY_ENUMERATED:
            raise _Skipped
        setup = setup_at(point)
        if theorem := reduction_at(setup):
            return law_of("size", setup, by_reduction(setup, theorem, TOLERANCE, budget, brief=True), False, budget)
        return Law.from_mapping(dict.fromkeys(range(1, setup.n + 1), Enclosure(Fraction(0), Fraction(1))))

    def _check(self, point: Point, law: Callable[[], Law], budget: Budget) -> Check | None:
        """With no tolerance, so that "holds" is a proof at this point."""
        degree = point["n"] - 1
        values = {**point, "a_others": point["a"], "kappa": Fraction(0), "max_degree": degree, "mean_degree": degree}
        meanings = Meanings(int(point["n"]), values.get, measure_by(law), Fraction(0), budget)
        outcome = check_conjecture(self.claim, meanings)
        return outcome if isinstance(outcome, Check) else None


def _are_consistent(one: Law, other: Law) -> bool:
    return not any(apart(one[size], other[size]) for size in {*one, *other})
