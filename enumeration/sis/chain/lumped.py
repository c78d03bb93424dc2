"""The lumped chain solved in rationals, in balls, or in polynomials."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import lcm, mpq

from enumeration.balls import ball_ends, precision
from enumeration.budget import Budget, OutOfBudget
from enumeration.isolation import isolated
from enumeration.linear import solve
from enumeration.rationals import fraction
from enumeration.sis.chain.problem import Problem, build

Bounds: TypeAlias = tuple[Fraction, Fraction]
# Irreducible factors with their powers, negative in the denominator. A factor is {(power of β, of δ): coefficient}.
Factored: TypeAlias = list[tuple[dict[tuple[int, int], int], int]]


def exact_value(problem: Problem, beta: Fraction, delta: Fraction, budget: Budget) -> Fraction:
    chain = build(problem, mpq(beta), mpq(delta), budget)
    return fraction(solve(chain.rows, chain.constants, budget)[0])


def enclosed_value(problem: Problem, beta: Fraction, delta: Fraction, tolerance: Fraction, budget: Budget) -> Bounds:
    budget.check()
    return isolated(budget, _ball_value, problem, beta, delta, tolerance, needed=problem.symmetry.states > 40)


def _ball_value(problem: Problem, beta: Fraction, delta: Fraction, tolerance: Fraction) -> Bounds:
    """Arb carries every rounding error. A long-lived epidemic makes I − P nearly singular, so precision is doubled."""
    from flint import arb_mat

    bits = 128
    while True:
        with precision(bits):
            chain = build(problem, _ball(beta), _ball(delta), Budget())
            matrix = -_matrix(arb_mat, chain.rows)
            for k in range(len(chain.rows)):
                matrix[k, k] += 1
            value = matrix.solve(arb_mat([[constant] for constant in chain.constants]), nonstop=True)[0, 0]
        if value.is_finite():
            lower, upper = ball_ends(value)
            if upper - lower <= tolerance * max(Fraction(1), lower):
                return max(Fraction(0), lower), upper
        bits *= 2


def _ball(number: Fraction) -> Any:
    from flint import arb

    return arb(number.numerator) / number.denominator


def _matrix(kind: Any, rows: Sequence[dict[int, Any]]) -> Any:
    matrix = kind(len(rows), len(rows))
    for i, row in enumerate(rows):
        for j, entry in row.items():
            matrix[i, j] = entry
    return matrix


def law_after(
    problem: Problem, beta: Fraction, delta: Fraction, steps: int, budget: Budget, bits: int | None = None
) -> tuple[list[Bounds], list[Bounds]]:
    """The probability of each number sick, and of each person's being sick. Exact, unless balls of `bits` are asked."""
    from flint import arb_mat, fmpz_mat

    with precision(bits or 64):
        if bits:
            chain = build(problem, _ball(beta), _ball(delta), budget, keep_empty=True)
            kind, rows, scale = arb_mat, chain.rows, 1
        else:
            chain = build(problem, mpq(beta), mpq(delta), budget, keep_empty=True)
            scale = int(lcm(*{p.denominator for row in chain.rows for p in row.values()}))
            kind, rows = fmpz_mat, [{j: int(p * scale) for j, p in row.items()} for row in chain.rows]
        matrix, masses = _matrix(kind, rows), kind([[1] + [0] * (len(rows) - 1)])
        budget.status = lambda: f"step {step:,} of {steps:,}"
        for step in range(steps):  # noqa: B007 (the status reads it)
            budget.check()
            masses *= matrix
        symmetry = problem.symmetry
        sizes, sick = [masses[0, 0] * 0] * (problem.n + 1), [masses[0, 0] * 0] * len(symmetry.class_orbits)
        for state, mass in zip(chain.states, masses.entries(), strict=True):
            counts = symmetry.counts(state)
            sizes[sum(counts)] += mass
            for k, orbit in enumerate(symmetry.class_orbits):
                sick[k] += mass * sum(counts[c] for c in orbit)
    denominator = mpq(scale) ** steps

    def bounds(total: Any, shares: int = 1) -> Bounds:
        budget.check()
        lower, upper = ball_ends(total) if bits else (fraction(int(total) / denominator),) * 2
        return max(Fraction(0), lower / shares), min(Fraction(1), upper / shares)

    people: dict[int, Bounds] = {}
    for total, orbit in zip(sick, symmetry.class_orbits, strict=True):
        members = [i for c in orbit for i in symmetry.members[c]]
        people |= dict.fromkeys(members, bounds(total, len(members)))
    return [bounds(total) for total in sizes], [people[i] for i in range(problem.n)]


SYMBOLIC_STATES, SYMBOLIC_TERMS = 40, 20_000


def symbolic_values(
    problems: Sequence[Problem], weights: Sequence[Sequence[Fraction]], budget: Budget
) -> list[Factored]:
    """For each row of `weights`, that combination of the problems' values as a rational function of β and δ."""
    most = max((problem.symmetry.states for problem in problems), default=0)
    if most > SYMBOLIC_STATES * (1 + any(problem.patient_zero for problem in problems)):
        raise OutOfBudget(f"a formula takes at most {SYMBOLIC_STATES} states up to symmetry")
    budget.status = lambda: "solving over polynomials"
    values = isolated(budget, _symbolic, problems, weights, needed=any(problem.n > 4 for problem in problems))
    if sum(len(terms) for value in values for terms, _ in value) > SYMBOLIC_TERMS:
        raise OutOfBudget(f"the formula has more than {SYMBOLIC_TERMS:,} terms")
    return values


def _symbolic(problems: Sequence[Problem], weights: Sequence[Sequence[Fraction]]) -> list[Factored]:
    from flint import fmpz_mpoly_ctx

    ring = fmpz_mpoly_ctx.get(("beta", "delta"), "lex")
    beta, delta = ring.gens()
    values = [_bareiss(build(problem, beta, delta, Budget()), ring) for problem in problems]
    results = []
    for row in weights:
        scale = math.lcm(*(weight.denominator for weight in row))
        top, bottom = ring.constant(0), ring.constant(1)
        for weight, (numerator, denominator) in zip(row, values, strict=True):
            top, bottom = top * denominator + int(weight * scale) * numerator * bottom, bottom * denominator
            top, bottom = top / (shared := top.gcd(bottom)), bottom / shared
        factored: Factored = []
        for polynomial, sign in (top, 1), (bottom * scale, -1):
            constant, factors = polynomial.factor()
            factored.append(({(0, 0): int(constant)}, sign))
            for factor, power in factors:
                factored.append(
                    ({(int(i), int(j)): int(c) for (i, j), c in factor.to_dict().items()}, sign * int(power))
                )
        results.append(factored)
    return results


def _bareiss(chain: Any, ring: Any) -> tuple[Any, Any]:
    """The first unknown, by fraction-free elimination of the others. No pivot vanishes, as I − P is an M-matrix."""
    size, zero = len(chain.rows), ring.constant(0)
    rows = [
        [zero + constant, *(int(i == j) - row.get(j, zero) for j in range(size))]
        for i, (row, constant) in enumerate(zip(chain.rows, chain.constants, strict=True))
    ]
    previous = ring.constant(1)
    while len(rows) > 1:
        *others, pivot = rows.pop()
        rows = [[(x * pivot - row[-1] * y) / previous for x, y in zip(row, others, strict=False)] for row in rows]
        previous = pivot
    return rows[0][0], rows[0][1]
