"""The lumped chain solved in polynomials, for one β and one δ that stay symbols."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from enumeration.budget import Budget, OutOfBudget
from enumeration.isolation import isolated
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.transitions import RingElement, build_with
from enumeration.sis.people import Rates

# Irreducible factors with their powers, negative in the denominator. A factor is {(power of β, of δ): coefficient}.
Factored: TypeAlias = list[tuple[dict[tuple[int, int], int], int]]

ANY_RATES = Rates(Fraction(1, 2), Fraction(1, 2))  # For making the problems, whose own rates are not read here.
SYMBOLIC_STATES, SYMBOLIC_TERMS = 40, 20_000
QUICK_PEOPLE = 4  # FLINT cannot be interrupted, so with more it runs in a child process.


def symbolic_values(
    problems: Sequence[Problem], weights: Sequence[Sequence[Fraction]], budget: Budget
) -> list[Factored]:
    """For each row of `weights`, that combination of the problems' values as a rational function of β and δ."""
    if any(problem.states > SYMBOLIC_STATES for problem in problems):
        raise OutOfBudget(f"a formula takes at most {SYMBOLIC_STATES} states up to symmetry")
    budget.status = lambda: "solving over polynomials"
    values = isolated(
        budget, _symbolic, problems, weights, needed=any(problem.n > QUICK_PEOPLE for problem in problems)
    )
    if sum(map(term_count, values)) > SYMBOLIC_TERMS:
        raise OutOfBudget(f"the formula has more than {SYMBOLIC_TERMS:,} terms")
    return values


def term_count(value: Factored) -> int:
    """The number of terms in all the factors."""
    return sum(len(terms) for terms, _ in value)


def _symbolic(problems: Sequence[Problem], weights: Sequence[Sequence[Fraction]]) -> list[Factored]:
    from flint import fmpz_mpoly_ctx

    ring = fmpz_mpoly_ctx.get(("beta", "delta"), "lex")
    values = [_bareiss(problem, ring) for problem in problems]
    results = []
    for row in weights:
        scale = math.lcm(*(weight.denominator for weight in row))
        top, bottom = ring.constant(0), ring.constant(1)
        for weight, (numerator, denominator) in zip(row, values, strict=True):
            top, bottom = top * denominator + int(weight * scale) * numerator * bottom, bottom * denominator
            shared = top.gcd(bottom)
            top, bottom = top / shared, bottom / shared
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


def _bareiss(problem: Problem, ring: RingElement) -> tuple[RingElement, RingElement]:
    """The terms of the first unknown, by fraction-free elimination. No pivot vanishes, as I − P is an M-matrix."""
    beta, delta = ring.gens()
    chain = build_with(problem, [beta] * problem.n, [delta] * problem.n, Budget())
    rewards = [beta * len(problem.exposed(turn)) if problem.patient_zero else 1 for turn in chain.turns]
    size, zero = len(chain.rows), ring.constant(0)
    rows = [
        [zero + reward, *(int(i == j) - row.get(j, zero) for j in range(size))]
        for i, (row, reward) in enumerate(zip(chain.rows, rewards, strict=True))
    ]
    previous = ring.constant(1)
    while len(rows) > 1:
        *others, pivot = rows.pop()
        rows = [[(x * pivot - row[-1] * y) / previous for x, y in zip(row, others, strict=False)] for row in rows]
        previous = pivot
    numerator, denominator = rows[0]
    return numerator, denominator
