"""Proved bounds from floating-point products with the whole chain.

Every product adds non-negative terms, so its relative error is at most the number of roundings times 2^−53. And I − P
has a non-negative inverse, so a bound ε on the residual of any guess x̃, that error included, bounds the solution:
times lie between x̃/(1 + ε) and x̃/(1 − ε), and a patient zero's transmissions within ε/δ of x̃.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import chain

import numpy as np

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain.answers import ProvedBounds, SickLaw, TimeLaw
from enumeration.sis.chain.factors import factors, suit_floats
from enumeration.sis.chain.operator import Operator
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.rounding import ROUNDOFF, backward_roundings, forward_roundings, probability, solution
from enumeration.sis.chain.threads import one_blas_thread
from enumeration.sis.stage.kernel import Floats

SOLVER_VECTORS, FEWEST_KRYLOV_VECTORS, MOST_KRYLOV_VECTORS = 13, 8, 80
PROGRESS = 0.9  # A round that does not shrink the residual to this share of itself is the last.


class _Equations:
    """x = b + σ P x, with σ = 0 at the empty state unless there is a patient zero."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.products = problem, budget, 0
        self.operator = Operator(problem, SOLVER_VECTORS + FEWEST_KRYLOV_VECTORS, 2, budget)
        self.b = self.operator.reach if problem.patient_zero else self.stopped(np.ones(self.operator.size))

    def stopped(self, vector: Floats) -> Floats:
        """In place, times σ."""
        if self.problem.patient_zero:
            vector *= float(self.problem.survival)
        else:
            vector[0] = 0
        return vector

    def residual(self, x: Floats) -> tuple[Floats, float]:
        """Of a guess x ≥ 0, as computed, and a bound on the error of that."""
        moved = self.stopped(self.operator.backward(x))
        return self.b + moved - x, backward_roundings(self.problem.free) * ROUNDOFF * float(np.max(x + moved + self.b))

    def correction(self, product: Callable[[Floats], Floats], residual: Floats, target: float) -> Floats:
        """By GMRES, restarted until the residual seems to be below the target, or stops falling."""
        from scipy.sparse.linalg import LinearOperator, gmres

        def apply(x: Floats) -> Floats:
            self.products += 1
            return x - self.stopped(product(x))

        size = self.operator.size
        matrix, total = LinearOperator((size, size), apply, dtype=float), np.zeros(size)
        vectors = int(min(MOST_KRYLOV_VECTORS, FEWEST_KRYLOV_VECTORS + self.operator.spare_vectors))
        margin = 40  # GMRES watches the residual's length, which at first falls faster than its largest entry.
        while (largest := np.abs(residual).max()) > target:
            wanted, margin = min(0.1, max(1e-11, target / largest / margin)), 4
            step = largest * gmres(matrix, residual / largest, rtol=wanted, restart=vectors, maxiter=1)[0]
            left = residual - apply(step)
            if not np.linalg.norm(left / largest) < PROGRESS * np.linalg.norm(residual / largest):
                break
            total, residual = total + step, left
            target = max(target, ROUNDOFF * np.abs(total).max())
        return total


def enclosed_value(problem: Problem, tolerance: Fraction, budget: Budget) -> ProvedBounds:
    """As narrow as the tolerance, unless double precision or the budget does not reach that far."""
    equations = _Equations(problem, budget)
    operator, delta = equations.operator, problem.delta[-1] if problem.patient_zero else None
    proposers: list[Callable[[Floats], Floats]] = [operator.backward]
    if suit_floats(problem):
        proposers.append(operator.quick(factors(problem)))
    target = float(tolerance * (delta or 1) / (2 + tolerance))
    x, residual, best, bounds = np.zeros(operator.size), equations.b, math.inf, None
    budget.status = lambda: f"solving {operator.size:,} states, product {equations.products}"
    try:
        # A guess may overflow, and then it proves nothing.
        with one_blas_thread, np.errstate(all="ignore"):
            while proposers:
                guess = np.maximum(0, x + equations.correction(proposers[-1], residual, 0.9 * target))
                if not problem.patient_zero:
                    guess[0] = 0
                left, rounding = equations.residual(guess)
                error = float(np.abs(left).max()) + rounding
                if not error < PROGRESS * best:
                    proposers.pop()
                    continue
                x, residual, best, bounds = guess, left, error, solution(guess[problem.start], error, delta)
                if error <= max(target, 1.25 * rounding):
                    break
    except OutOfBudget:
        if bounds is None:
            raise
    if bounds is None:
        raise OutOfBudget("the epidemic lasts too long for double precision to bound")
    return bounds


def _walk(problem: Problem, steps: int, budget: Budget, absorb: bool) -> tuple[Floats, list[ProvedBounds], int]:
    """The last masses, what reached the empty state in each step if `absorb` takes that out, and the roundings."""
    operator = Operator(problem, 5, 7, budget)
    each_step = forward_roundings(problem.n, 1 << operator.fixed)
    masses, ended, step = np.zeros(operator.size), [], 0
    masses[problem.start] = 1
    budget.status = lambda: f"step {step:,} of {steps:,}"
    for step in range(1, steps + 1):
        masses = operator.forward(masses)
        if absorb:
            ended.append(probability(masses[0], step * each_step))
            masses[0] = 0
    return masses, ended, steps * each_step


def _total(masses: Floats, roundings: int, budget: Budget) -> ProvedBounds:
    """`fsum` rounds once."""
    budget.check()
    parts = (masses[first : first + 2**16].tolist() for first in range(0, len(masses), 2**16))
    return probability(math.fsum(chain.from_iterable(parts)), roundings + 1)


def sick_law(problem: Problem, steps: int, budget: Budget) -> SickLaw:
    masses, _, roundings = _walk(problem, steps, budget, absorb=False)
    sizes = np.zeros(1, np.uint8)
    for _person in range(problem.n):
        sizes = np.concatenate([sizes, sizes + 1])
    return SickLaw(
        sizes=[_total(masses[sizes == k], roundings, budget) for k in range(problem.n + 1)],
        people=[_total(masses.reshape(-1, 2, 1 << i)[:, 1].ravel(), roundings, budget) for i in range(problem.n)],
    )


def time_law(problem: Problem, steps: int, budget: Budget) -> TimeLaw:
    masses, ended, roundings = _walk(problem, steps, budget, absorb=True)
    return TimeLaw(ended, _total(masses, roundings, budget))
