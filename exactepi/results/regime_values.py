"""The values of derived regimes at a point."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import sympy

from enumeration.budget import polled
from exactepi.derivation.to_sympy import symbol
from exactepi.results.regimes import Case, Regime
from exactepi.theory.exactness import rational, true_at, value_at
from exactepi.values.errors import BudgetError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Entry, Law
from exactepi.values.numbers import whole, within

MAX_AGENTS = 10**18
MAX_OUTCOMES = 1_000_000
MAX_LISTED = 5_000_000  # outcomes times agents, in a law of sets or profiles
MOMENTS = ("mean", "variance")
_M, _N = symbol("m"), symbol("n")


@functools.lru_cache(maxsize=4096)
def _expression(formula: Formula) -> sympy.Basic:
    """A formula's expression. It is kept, since SymPy takes far longer to build one than we take to evaluate it."""
    return formula.expression


@dataclass(frozen=True)
class Place:
    """A point with the values of its regime's thresholds, and the regime and the case that it is in."""

    values: dict[sympy.Symbol, sympy.Expr]
    regime: Regime
    case: Case

    def number(self, formula: Formula | sympy.Basic, size: int = 0) -> Fraction:
        """The value of a formula here, with m = `size`."""
        expression = _expression(formula) if isinstance(formula, Formula) else formula
        return value_at(expression, {**self.values, _M: rational(size)})


def read_point(n: object, a: object, tau: object, a1: object) -> dict[str, Fraction]:
    """The parameters that are given as numbers, validated."""
    point = {} if n is None else {"n": Fraction(whole(n, "n", 2, MAX_AGENTS))}
    for name, value, interval in ("a", a, "[0, 1]"), ("tau", tau, "(0, 1]"), ("a1", a1, "[0, 1]"):
        is_symbol = name == "a1" and str(value).strip() == "a1"
        if value is not None and not is_symbol:
            point[name] = within(value, name, interval)
    return point


def locate(regimes: tuple[Regime, ...], point: Mapping[str, Fraction]) -> Place | None:
    """The place of a point among the regimes, or None where the law is left open."""
    values = {symbol(name): rational(value) for name, value in point.items()}
    for regime in regimes:
        if all(true_at(_expression(each), values) for each in regime.hypotheses):
            for name, definition in regime.thresholds.items():
                values[symbol(name)] = rational(value_at(_expression(definition), values))
            case = next((case for case in regime.law if true_at(_expression(case.when), values)), None)
            return Place(values, regime, case) if case and case.rows else None
    return None


def masses(place: Place, of: str) -> list[tuple[range, Fraction]]:
    """Ranges of m, each with the total probability of the outcomes at any one m in it."""
    found = []
    for row in place.case.rows:
        sizes = range(int(place.number(row.first)), int(place.number(row.last)) + 1)
        mass = _expression(row.probability)
        if of in ("set", "actions"):
            # Written as the row writes it, so that the two cancel and neither is computed.
            mass *= next(iter(mass.atoms(sympy.binomial)), sympy.binomial(_N - 1, _M - 1))
        if sizes and (value := place.number(mass, sizes[0])):  # It is the same throughout a row.
            found.append((sizes, value))
    return found


def mean_at(place: Place, of: str) -> Fraction:
    """The mean of m, which is the number infected, or in a law of actions the number who play 1."""
    return sum((mass * len(sizes) * (sizes[0] + sizes[-1]) / 2 for sizes, mass in masses(place, of)), Fraction(0))


def moment_at(place: Place) -> Fraction:
    """The mean or the variance, whichever was derived."""
    assert place.case.moment is not None
    return place.number(place.case.moment)


def law_at(place: Place, of: str, limit_action: Formula | None, poll: Callable[[], None] = lambda: None) -> Law:
    """The law at a place, with every outcome listed. `poll` is called now and then while a long one is."""
    n, ranges = int(place.number(_N)), masses(place, of)
    outcomes = sum(len(sizes) for sizes, _ in ranges)
    if outcomes > MAX_OUTCOMES:
        raise BudgetError(f"this law has {outcomes:,} outcomes, and at most {MAX_OUTCOMES:,} are listed; try --of mean")
    by_size = polled(((size, mass) for sizes, mass in ranges for size in sizes), poll)
    if of == "size":
        return Law(tuple(Entry(size, mass) for size, mass in by_size))
    if outcomes * n > MAX_LISTED:
        raise BudgetError(f"listing these outcomes would take more than {MAX_LISTED:,} entries; try --of size")
    agents = tuple(range(1, n + 1))

    def outcome(size: int) -> tuple[int | Fraction, ...]:
        if limit_action is None:
            return agents[:size]
        rest = (place.number(limit_action, size),) * (n - size) if size < n else ()
        return (Fraction(1),) * size + rest

    entries = tuple(Entry(outcome(size), mass, math.comb(n - 1, size - 1)) for size, mass in by_size)
    return Law(entries, of, agents=agents, interchangeable=(agents[1:],) if n > 2 else ())
