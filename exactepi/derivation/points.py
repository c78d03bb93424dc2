"""Simple points that may meet some facts. Nothing here is trusted: a point refutes only once enumeration agrees."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import Inequality, at_most, below, equal
from exactepi.derivation.ratios import n, variable

MEDIANTS = 24  # Steps toward the simplest fraction, after which any will do.
PROBES = 100  # Ranges of n to ask about. A bisection up to 100,000 takes about 35.


def fixing(values: Mapping[str, Fraction | int]) -> tuple[Inequality, ...]:
    """Return the inequalities that give these variables these values."""
    return tuple(each for name, value in values.items() for each in equal(variable(name), value))


def populations(facts: Facts, most: int) -> Iterator[int]:
    """Yield the least n up to `most` that the facts may allow, and then further ones, ever more thinly."""
    pending, least = [(2, most)], 2
    for _ in range(PROBES):
        if not pending:
            return
        low, high = pending.pop()
        low = max(low, least)
        if low > high or facts.given(at_most(low, n), at_most(n, high)).is_empty():
            continue
        if low == high:
            yield low
            least = low + max(1, low // 3)  # A third more, so that few steps reach a large n.
        else:
            middle = min(2 * low, (low + high) // 2)
            pending += [(middle + 1, high), (low, middle)]


def simplest(facts: Facts, names: Sequence[str]) -> dict[str, Fraction] | None:
    """Return values for these parameters, each the simplest fraction that the ones before it allow."""
    for order in names, names[::-1]:  # On a curve such as a = τ², only one order gives fractions.
        point: dict[str, Fraction] = {}
        for name in order:
            if (value := _simplest(facts.given(*fixing(point)), name)) is None:
                break
            point[name] = value
        else:
            return {name: point[name] for name in names}
    return None


def around(facts: Facts, point: Mapping[str, Fraction]) -> Iterator[dict[str, Fraction]]:
    """Yield the simplest points on each side of one."""
    for name, value in point.items():
        for side in below(variable(name), value), below(value, variable(name)):
            if not facts.excludes(side) and (other := simplest(facts.given(side), list(point))):
                yield other


def _simplest(facts: Facts, name: str) -> Fraction | None:
    """Down the Stern–Brocot tree, and failing that whatever the solver finds."""
    low, high = Fraction(0), Fraction(1)
    for value in (high,) if name == "tau" else (low, high):
        if not facts.given(*fixing({name: value})).is_empty():
            return value
    for _ in range(MEDIANTS):
        value = Fraction(low.numerator + high.numerator, low.denominator + high.denominator)
        if not facts.given(*fixing({name: value})).is_empty():
            return value
        low, high = (value, high) if facts.given(below(variable(name), value)).is_empty() else (low, value)
    return (facts.solver.solve(facts.assertions()) or {}).get(name)
