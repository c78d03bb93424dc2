"""Compare two laws, or two numbers, and say readably where they differ."""

import numbers
from fractions import Fraction
from typing import Any

from exactepi.output.cells import text
from exactepi.output.plain_text import aligned
from exactepi.output.tables import Table
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, exact, within
from exactepi.values.quantities import Enclosure, Estimate, Quantity, span

FLOAT_SLACK = Fraction(1, 10**12)


def quantity(value: Any) -> Quantity:
    """A float stands for the numbers that it could be a rounding of."""
    if isinstance(value, Fraction | Enclosure | Estimate):
        return value
    number = exact(value, "a value")
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        slack = FLOAT_SLACK * max(Fraction(1), abs(number))
        return Enclosure(number - slack, number + slack)
    return number


def can_be(first: Any, relation: str, second: Any, tolerance: Fraction = Fraction(0)) -> bool:
    """Whether some values that the two allow stand in the relation "=", "<=" or ">="."""
    (a, b), (c, d) = span(quantity(first)), span(quantity(second))
    return (relation == ">=" or a <= d + tolerance) and (relation == "<=" or b >= c - tolerance)


def law_difference(first: Any, second: Any, names: tuple[str, str], tolerance: Fraction = Fraction(0)) -> str | None:
    """A table of the two laws if they differ. An enclosure or a confidence interval agrees with what it holds."""
    laws = [getattr(law, "law", law) for law in (first, second)]
    guide = next((law for law in laws if isinstance(law, Law)), None)

    def key(outcome: Any) -> Any:
        if guide and guide.of == "set":
            return tuple(sorted(map(str, outcome)))
        if guide and guide.of == "actions":
            return tuple(x if isinstance(x, Fraction) else exact(x, "an action") for x in outcome)
        return (
            exact(outcome, "a sum")
            if guide and guide.of == "action-sum" and not isinstance(outcome, Fraction)
            else outcome
        )

    tables: list[dict[Any, Any]] = [{key(outcome): p for outcome, p in law.items()} for law in laws]
    rows = []
    for outcome in sorted(
        tables[0] | tables[1], key=lambda o: (0, o, "") if isinstance(o, numbers.Real) else (1, 0, str(o))
    ):
        one, other = (
            table.get(outcome, getattr(law, "unseen", Fraction(0))) for table, law in zip(tables, laws, strict=True)
        )
        rows.append((text(outcome), one, other, "" if can_be(one, "=", other, tolerance) else "<- differs"))
    wrong = [row for row in rows if row[3]]
    if not wrong:
        return None
    shown = rows if len(rows) <= 30 else wrong[:30]
    return aligned(Table(f"The laws differ at {len(wrong)} of {len(rows)} outcomes:", ("outcome", *names, ""), shown))


def assert_same_law(actual: Any, expected: Any, *, tolerance: Numeric = 0) -> None:
    """Each is a mapping from outcomes to probabilities, or a result with a `law`. Floats get 1e-12 of slack."""
    __tracebackhide__ = True  # For pytest.
    if difference := law_difference(actual, expected, ("actual", "expected"), within(tolerance, "tolerance", "[0, 1]")):
        raise AssertionError(difference)
