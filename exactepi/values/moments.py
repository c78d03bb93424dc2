"""The mean, variance and distribution function of a law whose probabilities are exact, enclosed or sampled."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from exactepi.values import estimates
from exactepi.values.errors import UndecidedError
from exactepi.values.quantities import Estimate, Quantity, between, span

_ZERO = Fraction(0)


class _Mass(NamedTuple):
    """Between `least` and `most` of the probability goes to outcomes at which a function is from `low` to `high`."""

    low: Fraction
    high: Fraction
    least: Fraction
    most: Fraction


@dataclass(frozen=True)
class EnclosedLaw:
    """All laws that the bounds allow. Outcomes that are not listed lie from `first` to `last`, if there is a last."""

    listed: Mapping[Fraction, Quantity]
    unlisted: Quantity
    first: Fraction
    last: Fraction | None

    def mean(self) -> Quantity:
        return between(*self._expected(lambda x: x, self.first, self._last("mean")))

    def variance(self) -> Quantity:
        """Return bounds on the variance.

        For any c it is E(X − c)² − (EX − c)². With c amid the bounds on EX, the last term is tiny.
        """
        last = self._last("variance")
        low, high = self._expected(lambda x: x, self.first, last)
        centre = (low + high) / 2
        farthest = max(abs(self.first - centre), abs(last - centre))
        least, most = self._expected(lambda x: (x - centre) ** 2, _ZERO, farthest**2)
        return between(max(_ZERO, least - (high - centre) ** 2), most)

    def cdf(self, x: Fraction) -> Quantity:
        return self.within(min([x, self.first, *self.listed]), x)

    def within(self, low: Fraction, high: Fraction) -> Quantity:
        """Return bounds on the probability of the outcomes from `low` to `high`."""
        holds_all_unlisted = self.last is not None and low <= self.first and self.last <= high
        holds_some_unlisted = self.first <= high and (self.last is None or low <= self.last)
        least, most = Fraction(holds_all_unlisted), Fraction(holds_all_unlisted or holds_some_unlisted)
        return between(*self._expected(lambda outcome: Fraction(low <= outcome <= high), least, most))

    def _last(self, what: str) -> Fraction:
        if self.last is None and self.unlisted != 0:
            raise UndecidedError(f"the {what} has no upper bound, since the outcomes not listed may be of any size")
        return self.first if self.last is None else self.last

    def _expected(self, f: Callable[[Fraction], Fraction], low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
        """Bounds on the mean of `f`, which is from `low` to `high` at the outcomes not listed."""
        masses = [_Mass(value := f(x), value, *span(p)) for x, p in self.listed.items()]
        masses.append(_Mass(low, high, *span(self.unlisted)))
        return -_greatest([mass._replace(high=-mass.low) for mass in masses]), _greatest(masses)


def _greatest(masses: list[_Mass]) -> Fraction:
    """The greatest mean. Each mass has its least, and the rest of 1 goes to the highest values that can take it."""
    total = sum((mass.high * mass.least for mass in masses), _ZERO)
    left = max(_ZERO, 1 - sum(mass.least for mass in masses))
    for mass in sorted(masses, key=lambda mass: mass.high, reverse=True):
        share = min(left, mass.most - mass.least)
        total, left = total + share * mass.high, left - share
    return total


def tally_of(frequencies: Mapping[Fraction, Estimate], runs: int) -> dict[Fraction, int] | None:
    """Return the counts behind some frequencies, or None if their intervals are not those of so many finished runs."""
    tally = {outcome: round(p.value * runs) for outcome, p in frequencies.items()}
    commonest = max(tally, key=tally.__getitem__)
    given, expected = frequencies[commonest], estimates.frequency(min(runs, tally[commonest]), runs)
    same = all(math.isclose(*ends, rel_tol=1e-8) for ends in zip(span(given), span(expected), strict=True))
    return tally if same and sum(tally.values()) == runs else None


@dataclass(frozen=True)
class SampledLaw:
    """How many runs gave each outcome. None can be negative, or pass `last`."""

    tally: Mapping[Fraction, int]
    last: int

    def mean(self) -> Estimate:
        return estimates.mean(self.tally, 0, self.last)

    def variance(self) -> Estimate:
        """Estimate the variance as `EnclosedLaw` bounds it, with confidence intervals in place of bounds."""
        mean = self.mean()
        centre, squares = Fraction(mean.value), Counter[Fraction]()
        for outcome, count in self.tally.items():
            squares[(outcome - centre) ** 2] += count
        found = estimates.mean(squares, 0, math.ceil(max(centre, self.last - centre) ** 2))
        shift = max(mean.value - mean.lower, mean.upper - mean.value) ** 2
        upper = max(found.value, min(found.upper, self.last**2 / 4))
        return Estimate(found.value, max(0.0, found.lower - shift), upper, found.confidence)

    def cdf(self, x: Fraction) -> Estimate:
        return self.within(_ZERO, x)

    def within(self, low: Fraction, high: Fraction) -> Estimate:
        """Estimate the probability of the outcomes from `low` to `high`."""
        runs_within = sum(count for outcome, count in self.tally.items() if low <= outcome <= high)
        return estimates.frequency(runs_within, sum(self.tally.values()))


@dataclass(frozen=True)
class PartlySampledLaw:
    """A law of which a part is proved and the rest sampled, so that its estimates are not frequencies.

    An interval here holds every law that the entries' intervals allow. That is cautious, as standard errors add up to
    at least the standard error of the sum.
    """

    bounds: EnclosedLaw

    def mean(self) -> Estimate:
        return self._estimate(EnclosedLaw.mean)

    def variance(self) -> Estimate:
        return self._estimate(EnclosedLaw.variance)

    def cdf(self, x: Fraction) -> Estimate:
        return self._estimate(lambda law: law.cdf(x))

    def within(self, low: Fraction, high: Fraction) -> Estimate:
        """Estimate the probability of the outcomes from `low` to `high`."""
        return self._estimate(lambda law: law.within(low, high))

    def _estimate(self, measure: Callable[[EnclosedLaw], Quantity]) -> Estimate:
        values = {x: Fraction(float(p)) for x, p in self.bounds.listed.items()}
        total = sum(values.values())
        likeliest = replace(self.bounds, listed={x: p / total for x, p in values.items()}, unlisted=_ZERO)
        return estimates.estimate(float(measure(likeliest)), *span(measure(self.bounds)))
