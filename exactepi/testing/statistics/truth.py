"""The law that data are set against: proved bounds on its probabilities, and a way to read its outcomes."""

import math
import numbers
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import compress

from exactepi.testing.assertions import quantity
from exactepi.values import outcomes
from exactepi.values.errors import InputError, quote
from exactepi.values.laws import Entry, Law, Outcome, arrangements
from exactepi.values.numbers import exact, is_float
from exactepi.values.quantities import Estimate, Quantity, between, span

ZERO, ONE = Fraction(0), Fraction(1)
FLOAT_FIGURES = 10  # Of an action that a simulator computed in floats, so many are taken to be right.
_NORMAL_95 = 1.96


def law_of(given: object) -> Law:
    """Return the law of a result, or that of a mapping from outcomes to probabilities."""
    law = getattr(given, "law", given)
    if isinstance(law, Law):
        return _in_usual_form(law)
    if isinstance(law, Mapping) and law:
        return _in_usual_form(Law(tuple(Entry(outcome, p) for outcome, p in law.items() if p != 0)))
    if command := getattr(given, "command", None):
        raise InputError(
            f"this result of `{command}` holds no one law: use one of `limit`, `after`, `extinction`, `sis after`, or "
            "`sis eradication` with --steps"
        )
    raise InputError(f"a law is a mapping from outcomes to probabilities, or a result that has one, not {quote(given)}")


def _in_usual_form(law: Law) -> Law:
    """A user's own law may hold floats, and outcomes such as "3" or 0.5."""
    entries = [replace(entry, probability=quantity(entry.probability)) for entry in law.entries]
    if law.of != "size" or not law._is_of_numbers:
        return replace(law, entries=tuple(entries))
    keys = [Fraction(outcomes.read_number(_without_floats(entry.outcome))) for entry in entries]
    are_whole = all(key.denominator == 1 for key in keys)
    entries = [replace(entry, outcome=int(key) if are_whole else key) for entry, key in zip(entries, keys, strict=True)]
    return replace(law, entries=tuple(entries), of="size" if are_whole else "action-sum")


def is_sampled(law: Law) -> bool:
    """Return whether a law was itself estimated from random runs."""
    return any(isinstance(p, Estimate) for p in (law.unlisted, *(entry.probability for entry in law.entries)))


class Truth:
    """A law whose probabilities are all exact or enclosed.

    A sampled law becomes one by bounds that are wrong with a chance of at most `doubt`. Actions and their sums come
    as decimals of so many `figures`, so those that lie closer than such decimals can tell are made one.
    """

    def __init__(self, law: Law, doubt: Fraction, figures: int = FLOAT_FIGURES) -> None:
        self.law = _bounded(law, doubt) if is_sampled(law) else law
        self._values: list[Fraction] = []
        if law.of in ("actions", "action-sum") and law.entries:
            self._values = sorted({x for entry in law.entries for x in self._numbers_in(entry.outcome)})
            leading_place = Fraction(10) ** (len(str(math.floor(self._values[-1]))) - 1)
            self._reach = leading_place / 10 ** (figures - 1) / 2
            self._merged = _clusters(self._values, 2 * self._reach)
            self.law = self._coarsened()

    @property
    def is_of_agents(self) -> bool:
        """Whether an outcome says something of each agent, as a set or a profile of actions does."""
        return self.law.of in ("set", "actions")

    def read(self, given: object) -> Outcome:
        """Return an outcome in the one form that stands for it, or raise InputError if it is not of the law's kind."""
        if self.law.of == "set":
            return tuple(compress(self.law.agents, outcomes.read_set(given, self.law._positions)))
        if self.law.of == "actions":
            return tuple(map(self._snapped, outcomes.read_actions(_without_floats(given), self.law._positions)))
        if not self.law._is_of_numbers:
            return hashable(given)
        number = self._snapped(Fraction(outcomes.read_number(_without_floats(given))))
        return int(number) if number.denominator == 1 else number

    def is_impossible(self, outcome: Outcome) -> bool:
        """Return whether an outcome that was read is proved to have probability 0."""
        return span(self.law[outcome])[1] == 0

    def _numbers_in(self, outcome: Outcome) -> Iterable[Fraction]:
        return outcome if self.law.of == "actions" else [Fraction(outcome)]

    def _snapped(self, number: Fraction) -> Fraction:
        """The value that stands for those of the law within reach of a number, or the number if there are none."""
        if self._values:
            place = bisect_left(self._values, number - self._reach)
            if place < len(self._values) and self._values[place] <= number + self._reach:
                return self._merged[self._values[place]]
        return number

    def _coarsened(self) -> Law:
        """The law of the outcome as it is read. One that is not listed may be read as one that is."""
        law = self.law
        parts: dict[Outcome, list[Entry]] = defaultdict(list)
        for entry in law.entries:
            parts[law._key(self.read(entry.outcome))].append(entry)
        entries = []
        for outcome, merged in parts.items():
            lowers, uppers = zip(*(span(entry.probability) for entry in merged), strict=True)
            probability = between(sum(lowers, ZERO), min(ONE, sum(uppers, ZERO) + span(law.unlisted)[1]))
            count = math.prod(arrangements(Counter(outcome[i] for i in group).values()) for group in law._groups)
            entries.append(Entry(outcome, probability, count))
        return replace(law, entries=tuple(entries), unlisted=law.unseen)


def hashable(outcome: object) -> Outcome:
    """Return a simulator's outcome in a form that can be counted."""
    if isinstance(outcome, set):
        return frozenset(outcome)
    if isinstance(outcome, Mapping):
        return frozenset(outcome.items())
    is_sequence = isinstance(outcome, Iterable) and not isinstance(outcome, str | frozenset | numbers.Number)
    return tuple(outcome) if is_sequence else outcome  # type: ignore[arg-type]


def _without_floats(given: object) -> object:
    """Floats as their decimals, since here a float near 1/3 is no mistake and needs no warning."""
    if str(given) in ("True", "False"):
        return int(str(given) == "True")
    if is_float(given):
        return exact(given, "an outcome", warn=False)
    if isinstance(given, Mapping):
        return {label: _without_floats(action) for label, action in given.items()}
    return [_without_floats(x) for x in given] if isinstance(given, Iterable) and not isinstance(given, str) else given


def _clusters(values: list[Fraction], gap: Fraction) -> dict[Fraction, Fraction]:
    """For each of some rising values, the first of the run in which no step is wider than `gap`."""
    first_of: dict[Fraction, Fraction] = {}
    for before, value in zip([None, *values], values, strict=False):
        first_of[value] = first_of[before] if before is not None and value - before <= gap else value
    return first_of


def _bounded(law: Law, doubt: Fraction) -> Law:
    """Bounds on a sampled law that all hold, but for a chance of `doubt`.

    By the Dvoretzky–Kiefer–Wolfowitz inequality, in any one order of the outcomes the sampled distribution function
    is everywhere within √(ln(2/doubt)/2N) of the true one. So each frequency is within twice that.
    """
    logarithm = math.ceil(math.log(2 * doubt.denominator) - math.log(doubt.numerator)) + 1  # Rounded well up.
    runs = law._background.runs or _least_runs(law)
    reach = Fraction(math.isqrt(2 * logarithm * runs) + 1, runs)

    def widened(probability: Quantity) -> Quantity:
        lower, upper = span(probability)
        return between(max(ZERO, lower - reach), min(ONE, upper + reach))

    entries = tuple(replace(entry, probability=widened(entry.probability)) for entry in law.entries)
    unlisted = between(ZERO, ONE - sum(span(entry.probability)[0] for entry in entries))
    return replace(law, entries=entries, unlisted=unlisted, _background=law._background._replace(runs=None, mean=None))


def _least_runs(law: Law) -> int:
    """How many runs at least lie behind some estimates: their intervals are wider than the normal law's."""
    estimates = [entry.probability for entry in law.entries if isinstance(entry.probability, Estimate)]
    runs = (
        p.value * (1 - p.value) * (2 * _NORMAL_95 / (p.upper - p.lower)) ** 2 for p in estimates if p.lower < p.upper
    )
    return max(1, math.floor(min(runs, default=1)))
