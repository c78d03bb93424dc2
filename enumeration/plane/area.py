"""Proved bounds on the area of parts of the square.

The area of a slab is the difference of the integrals of two branches. To bound one, interpolate the branch by a
polynomial g, and show that its curve meets neither g − δ nor g + δ. The branch is continuous, and lies between them at
one point, so it does throughout. Where that cannot be shown, the interval is halved.
"""

import math
from collections.abc import Iterable

from flint import fmpq, fmpq_mat, fmpq_poly
from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.plane.columns import CurveBranch, Slab
from enumeration.roots import from_flint, has_no_root, to_flint

ERROR = mpq(1, 2**27)  # δ times the length of an interval
GRID = 2**40  # Ends and heights are rounded to so many parts of 1, which keeps the fractions short.

# Where a branch is interpolated: short fractions near Chebyshev's nodes, which keep the error even.
_NODES = [fmpq(k, 16) for k in (1, 4, 8, 12, 15)]
_INTERPOLATION = fmpq_mat([[node**k for k in range(len(_NODES))] for node in _NODES]).inv()


def area(slabs: Iterable[Slab], budget: Budget) -> tuple[mpq, mpq]:
    """A lower and an upper bound on the total area of some slabs."""
    value = error = mpq(0)
    for slab in slabs:
        if slab.is_solid:
            left, right = _ceiling(slab.left.upper), _floor(slab.right.lower)
            error += mpq(4, GRID)  # for the two strips that this rounding leaves out
            if left < right:
                top, top_error = _integral(slab.upper, left, right, budget)
                bottom, bottom_error = _integral(slab.lower, left, right, budget)
                value += top - bottom
                error += top_error + bottom_error
    return value - error, value + error


def _integral(branch: CurveBranch, left: mpq, right: mpq, budget: Budget) -> tuple[mpq, mpq]:
    """The integral of a branch from `left` to `right`, and a bound on that value's error."""
    budget.check()
    length = right - left
    if length <= 2 * ERROR:
        return length / 2, length / 2  # A branch lies between 0 and 1.
    a = fmpq_poly([to_flint(left), to_flint(length)])  # as the variable runs from 0 to 1
    heights = [[to_flint(_floor(branch.at(from_flint(a(node))).lower))] for node in _NODES]
    guess = fmpq_poly((_INTERPOLATION * fmpq_mat(heights)).entries())
    margin = to_flint(_floor(ERROR / length))  # This far exceeds the rounding of the heights.
    if _misses(branch, a, guess - margin) and _misses(branch, a, guess + margin):
        return length * from_flint(guess.integral()(1)), length * from_flint(margin)
    middle = (left + right) / 2
    first, second = _integral(branch, left, middle, budget), _integral(branch, middle, right, budget)
    return first[0] + second[0], first[1] + second[1]


def _floor(number: mpq) -> mpq:
    return mpq(math.floor(number * GRID), GRID)


def _ceiling(number: mpq) -> mpq:
    return mpq(math.ceil(number * GRID), GRID)


def _misses(branch: CurveBranch, a: fmpq_poly, tau: fmpq_poly) -> bool:
    """True only if the branch's curve does not meet the path (a, τ)."""
    rows = [[0] * (max(j for _, j, _ in branch.curve) + 1) for _ in range(branch.curve[0][0] + 1)]
    for i, j, coefficient in branch.curve:
        rows[i][j] = coefficient
    along = fmpq_poly([])
    for row in reversed(rows):
        along = along * tau + fmpq_poly(row)(a)
    return not along.is_zero() and has_no_root(along.numer(), mpq(0), mpq(1))
