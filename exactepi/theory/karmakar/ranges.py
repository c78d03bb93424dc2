"""For given n and a, the ranges of τ on which the theorems give one law of the number infected."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import sympy

from exactepi.theory.exactness import Expr, rational, value_at
from exactepi.theory.karmakar.claims import CLAIMS, PrintedClaim, Setting, Subject, applicable
from exactepi.theory.karmakar.thresholds import DEFINITIONS, a, evaluate, kappa, m, n, tau


@dataclass(frozen=True)
class TauRange:
    """One value of τ, or the open interval between two, on which every threshold is constant."""

    lower: Fraction
    upper: Fraction
    point: dict[Expr, Expr]  # The parameters and thresholds at its middle.
    claims: dict[Subject, PrintedClaim]


def cells(
    size: int, action: Fraction, poll: Callable[[], None] = lambda: None, claims: tuple[PrintedClaim, ...] = CLAIMS
) -> Iterator[TauRange]:
    """The ranges of τ that partition (0, 1], in order, each with the claims that apply on it."""
    for lower, upper in pairwise([Fraction(0), *breakpoints(size, action)]):
        for low, high in (lower, upper), (upper, upper):
            poll()
            point = {**evaluate(size, action, (low + high) / 2)[1], kappa: sympy.S.Zero}
            yield TauRange(
                low, high, point, {claim.subject: claim for claim in applicable(Setting.PAPER, point, claims)}
            )


def breakpoints(size: int, action: Fraction) -> list[Fraction]:
    """The values of τ at which a regime ends, or the argument of a floor or a ceiling is a whole number."""
    points = {Fraction(1), action, action / (size - 1), Fraction(1, size - 1)}
    for crossing in _crossings():
        for k in range(size + 1):
            with contextlib.suppress(ZeroDivisionError):  # The argument never equals k.
                points.add(value_at(crossing, {n: rational(size), a: rational(action), m: rational(k)}))
    return sorted(point for point in points if 0 < point <= 1)


@functools.cache
def _crossings() -> list[Expr]:
    """For each floor and ceiling, the τ at which its argument is the whole number m."""
    arguments = {f.args[0] for definition in DEFINITIONS.values() for f in definition.atoms(sympy.floor, sympy.ceiling)}
    crossings = []
    for argument in arguments:
        slope, constant = sympy.Poly(sympy.numer(sympy.together(argument - m)), tau).all_coeffs()
        crossings.append(-constant / slope)
    return crossings
