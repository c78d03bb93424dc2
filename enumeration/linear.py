"""Exact solutions of x = c + C x, where C ≥ 0 has spectral radius below 1.

I − C is then an M-matrix, so elimination needs no pivoting. Rows of C are sparse: {column: entry}.
"""

from collections.abc import Mapping, Sequence
from itertools import chain

from gmpy2 import lcm, mpq

from enumeration.budget import Budget
from enumeration.isolation import isolated
from enumeration.rationals import Number

ELIMINATION_LIMIT = 40  # With more rows than this, FLINT is faster.
# The solution has about as many bits as all the rows' denominators, and each bit costs a pass over the matrix.
# Beyond this much work, or this many bits, FLINT is called in a process that can be stopped.
QUICK_WORK, QUICK_BITS = 1e9, 1e5


def solve(rows: Sequence[Mapping[int, Number]], constants: Sequence[Number], budget: Budget) -> list[Number]:
    """The solution x of x = `constants` + `rows` x, in any field.

    It is found by elimination. Large systems of plain rationals go to FLINT's p-adic solver, which is faster.
    """
    if len(rows) <= ELIMINATION_LIMIT:
        return _eliminate(rows, constants, budget)
    if not all(isinstance(x, mpq) for x in chain(constants, *(row.values() for row in rows))):
        return _eliminate(rows, constants, budget)
    return isolated(budget, _lift, rows, constants, needed=_is_slow(rows))


def _is_slow(rows: Sequence[Mapping[int, mpq]]) -> bool:
    """Whether FLINT, which cannot be interrupted, may take long enough to overrun a budget."""
    bits = sum(max((x.denominator.bit_length() for x in row.values()), default=1) for row in rows)
    return bits * len(rows) ** 2 > QUICK_WORK or bits > QUICK_BITS


def _eliminate(rows: Sequence[Mapping[int, Number]], constants: Sequence[Number], budget: Budget) -> list[Number]:
    reduced: list[dict[int, Number]] = []
    x: list[Number] = []
    for i, (given, constant) in enumerate(zip(rows, constants, strict=True)):
        row = dict(given)
        for j in range(i):
            if j in row:
                budget.check()
                factor = row.pop(j)
                constant = constant + factor * x[j]
                for k, entry in reduced[j].items():
                    row[k] = row[k] + factor * entry if k in row else factor * entry
        if i in row:
            pivot = 1 - row.pop(i)
            row, constant = {k: entry / pivot for k, entry in row.items()}, constant / pivot
        reduced.append(row)
        x.append(constant)
    for i in reversed(range(len(x))):
        for k, entry in reduced[i].items():
            x[i] = x[i] + entry * x[k]
    return x


def _lift(rows: Sequence[Mapping[int, mpq]], constants: Sequence[mpq]) -> list[Number]:
    from flint import fmpz_mat  # Slow to load, and most calls never get here.

    size = len(rows)
    matrix, right = fmpz_mat(size, size), fmpz_mat(size, 1)
    for i, (row, constant) in enumerate(zip(rows, constants, strict=True)):
        scale = lcm(constant.denominator, *{x.denominator for x in row.values()})
        for j, entry in row.items():
            matrix[i, j] = -int(entry.numerator * (scale // entry.denominator))
        matrix[i, i] += int(scale)
        right[i, 0] = int(constant * scale)
    return [mpq(int(x.p), int(x.q)) for x in matrix.solve(right).entries()]
