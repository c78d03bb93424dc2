"""The test of a printed table: each value agrees if the true one rounds to it."""

import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from exactepi.results.comparison import Compared
from exactepi.testing.assertions import FLOAT_SLACK
from exactepi.testing.statistics.events import outcome_label
from exactepi.testing.statistics.samples import farthest, rounded_up
from exactepi.testing.statistics.truth import ZERO, Truth
from exactepi.values import interval_arithmetic as intervals
from exactepi.values.errors import InputError, quote
from exactepi.values.interval_arithmetic import Ends
from exactepi.values.laws import Outcome
from exactepi.values.numbers import exact
from exactepi.values.quantities import span

# A decimal of so many figures is a float written in full, as R, Julia and NumPy do. Its last ones are rounding errors.
FLOAT_FIGURES = range(15, 20)
_WHOLE = re.compile(r"\+?\d+")


class PrintedTest(NamedTuple):
    """Each outcome's row, and the most by which a value that agrees can be off."""

    rows: list[Compared]
    unseen_error: Fraction


def judge_printed(truth: Truth, table: Sequence[tuple[Outcome, str]]) -> PrintedTest:
    """Set printed values beside the law. An outcome that is left out counts as a printed 0, and "" as no statement."""
    law = truth.law
    # A bare 0 or 1 does not show its precision, so it gets that of the table's longest decimal.
    finest = min(filter(None, (_half_unit(value) for _, value in table if value)), default=ZERO)
    values: dict[Outcome, list[str]] = defaultdict(list)
    for outcome, value in table:
        values[truth.read(outcome)].append(value)
    stated = {outcome: parts for outcome, parts in values.items() if all(parts)}
    stated |= {outcome: [] for outcome in _left_out(truth, list(values))}
    rows, error = [], ZERO
    for outcome in sorted(stated) if law._is_of_numbers else stated:
        true, allowed = law[outcome], _allowed("0", finest)
        if parts := [_allowed(value, finest) for value in stated[outcome]]:
            allowed = functools.reduce(intervals.add, parts)
        agrees = intervals.decide(span(true), "=", allowed) is not False
        printed = " + ".join(stated[outcome])
        rows.append(Compared(outcome=outcome_label(law, outcome), true=true, agrees=agrees, printed=printed))
        error = max(error, farthest(span(true), allowed))
    return PrintedTest(rows, rounded_up(error))


def check_probability(value: str) -> None:
    """Refuse a printed value that is no probability."""
    lower, upper = _allowed(value, ZERO)
    if lower > 1 or upper < 0:
        advice = "for counts, head the column `count`, or pass a Counter"
        raise InputError(f"a probability must be in [0, 1], not {quote(value)}; {advice}")


def _left_out(truth: Truth, given: list[Outcome]) -> Iterator[Outcome]:
    """One outcome from each class that the table does not give in full. A table of times has to stop somewhere."""
    law, known = truth.law, set(given)
    given_of_class = Counter(map(law._key, known))
    last = max(given) if law.of == "time" else None
    for key, entry in law._index.items():
        if given_of_class[key] < entry.count and (last is None or key < last):
            yield next(x for x in map(truth.read, law._class_of(entry)) if x not in known)


def _allowed(value: str, finest: Fraction) -> Ends:
    """The true values that could have been printed so. A tie may have been rounded either way."""
    number = exact(value.removeprefix("<"), "a probability")
    if value.startswith("<"):
        return ZERO, number
    reach = finest if _WHOLE.fullmatch(value) else _half_unit(value)
    return max(number - reach, min(number, ZERO)), number + reach


def _half_unit(value: str) -> Fraction:
    """Half a unit in a decimal's last place. It is 0 for a fraction, a whole number or a bound."""
    if "/" in value or value.startswith("<") or _WHOLE.fullmatch(value):
        return ZERO
    _, digits, exponent = Decimal(value.removesuffix("%").strip().replace("−", "-")).as_tuple()
    half = Fraction(10) ** int(exponent) / (200 if value.endswith("%") else 2)
    return max(half, FLOAT_SLACK) if len(digits) in FLOAT_FIGURES else half
