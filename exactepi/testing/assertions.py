"""Compare two laws, or two numbers, and say readably where they differ."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

from exactepi.output.cells import text
from exactepi.output.plain_text import aligned
from exactepi.output.tables import Table
from exactepi.results.base import Result
from exactepi.values import interval_arithmetic as intervals
from exactepi.values.errors import InputError, quote
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, exact, is_float, within
from exactepi.values.quantities import Enclosure, Estimate, Quantity, span

FLOAT_SLACK = Fraction(1, 10**12)
SHOWN = 30  # Of a longer table, only the rows that differ are shown, and only so many.
Outcome = TypeVar("Outcome")
Other = TypeVar("Other")


def quantity(value: object) -> Quantity:
    """Return a user's value as a quantity. A float stands for the numbers that it could be a rounding of."""
    if isinstance(value, Fraction | Enclosure | Estimate):
        return value
    number = exact(value, "a value", warn=False)
    if is_float(value):
        slack = FLOAT_SLACK * max(Fraction(1), abs(number))
        return Enclosure(number - slack, number + slack)
    return number


def can_be(first: object, relation: str, second: object, tolerance: Fraction = Fraction(0)) -> bool:
    """Return whether some values that the two allow stand in the relation "=", "<=" or ">="."""
    lower, upper = span(quantity(second))
    return intervals.decide(span(quantity(first)), relation, (lower - tolerance, upper + tolerance)) is not False


def law_difference(
    first: object, second: object, names: tuple[str, str], tolerance: Fraction = Fraction(0)
) -> str | None:
    """Return a table of two laws if they differ. An enclosure or a confidence interval agrees with what it holds."""
    laws = [_law(first), _law(second)]
    of = next((law.of for law in laws if isinstance(law, Law)), None)
    tables = [{_key(outcome, of): p for outcome, p in law.items()} for law in laws]
    rows = []
    for outcome in sorted(tables[0] | tables[1], key=_numbers_first):
        one, other = (
            table.get(outcome, getattr(law, "unseen", Fraction(0))) for table, law in zip(tables, laws, strict=True)
        )
        mark = "" if can_be(one, "=", other, tolerance) else "<- differs"
        rows.append((text(outcome), text(one), text(other), mark))
    wrong = [row for row in rows if row[3]]
    if not wrong:
        return None
    shown = rows if len(rows) <= SHOWN else wrong[:SHOWN]
    return aligned(Table(f"The laws differ at {len(wrong)} of {len(rows)} outcomes:", ("outcome", *names, ""), shown))


def _numbers_first(outcome: Hashable) -> tuple[bool, object, str]:
    return (False, outcome, "") if isinstance(outcome, numbers.Real) else (True, 0, str(outcome))


def _law(given: object) -> Mapping[Hashable, object]:
    law = getattr(given, "law", given)
    if not isinstance(law, Mapping):
        raise InputError(f"a law is a mapping from outcomes to probabilities, not {quote(given)}")
    return law


def _key(outcome: Hashable, of: str | None) -> Hashable:
    """The key of an outcome, which is the same for all ways of writing one outcome."""
    if of == "action-sum":
        return _number(outcome)
    if of in ("set", "actions") and isinstance(outcome, Iterable):
        return tuple(sorted(map(str, outcome)) if of == "set" else map(_number, outcome))
    return outcome


def _number(given: object) -> Fraction:
    return given if isinstance(given, Fraction) else exact(given, "an action")


def assert_same_law(
    actual: Mapping[Outcome, object] | Result, expected: Mapping[Other, object] | Result, *, tolerance: Numeric = 0
) -> None:
    """Assert that two laws agree.

    Fractions must be equal, and floats get a slack of 1e-12. An enclosure or an estimate agrees with what it holds.

    Parameters
    ----------
    actual : mapping or Result
        Probabilities by outcome, or a result with a ``law``.
    expected : mapping or Result
        The other law.
    tolerance : number
        How far apart two probabilities may be.

    Raises
    ------
    AssertionError
        With a table of both laws.

    Examples
    --------
    >>> import exactepi
    >>> from exactepi.testing import assert_same_law
    >>> assert_same_law({1: 0.4, 4: 0.08, 5: 0.52}, exactepi.Process(n=5, a="0.35", tau="0.255").limit())
    """
    __tracebackhide__ = True  # For pytest.
    if difference := law_difference(actual, expected, ("actual", "expected"), within(tolerance, "tolerance", "[0, 1]")):
        raise AssertionError(difference)
