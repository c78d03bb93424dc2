"""Proved bounds from floating-point products with the whole chain.

Every product adds non-negative terms, so its relative error is at most the number of roundings times 2^−53. And I − P
has a non-negative inverse, so a bound ε on the residual of any guess x̃, that error included, bounds the solution:
times lie between x̃/(1 + ε) and x̃/(1 − ε), and a patient zero's transmissions within ε/δ of x̃.
"""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain import products
from enumeration.sis.chain.lumped import Bounds
from enumeration.sis.chain.problem import Problem
from enumeration.sis.stage import kernel as stage_kernel

Array: TypeAlias = Any
ROUNDOFF = 2.0**-53
UNDERFLOW = Fraction(1, 2**900)  # Far more than all that underflow can lose.
KRYLOV_VECTORS = 80


class Operator:
    """P over bit masks of the free people. `reach` is a patient zero's contacts in each state."""

    def __init__(self, problem: Problem, beta: Fraction, delta: Fraction, budget: Budget) -> None:
        self.budget, self.free = budget, problem.n - problem.patient_zero
        self.size, self.fixed = 1 << self.free, max(0, min(8, self.free - 11))
        self.start = sum(problem.sick[i] << i for i in range(self.free))
        self.threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        budget.reserve(self.size * (self.free + 8 * (20 + 3 * self.threads)))
        # Each chance is rounded once, from its exact value.
        healthy_next = [*((1 - beta) ** k for k in range(problem.n)), delta]
        self.chances = np.array([[float(p), float(1 - p)] for p in healthy_next])
        self.table, self.reach = np.empty((self.size, self.free), np.uint8), np.empty(self.size, np.uint8)
        network = *stage_kernel.compressed(problem.n, problem.pairs), stage_kernel.packed(problem.limits)
        blocks = [slice(first, first + 2**16) for first in range(0, self.size, 2**16)]
        for _ in self._map(lambda b: stage_kernel.tabulate(*network, b.start, self.table[b], self.reach[b]), blocks):
            pass

    def backward(self, x: Array) -> Array:
        out, x = np.empty(self.size), np.ascontiguousarray(x, float)
        for _ in self._map(
            lambda k: products.backward(x, self.table, self.chances, self.fixed, k, out), range(1 << self.fixed)
        ):
            pass
        return out

    def forward(self, masses: Array) -> Array:
        return sum(
            self._map(
                lambda k: products.forward(masses, self.table, self.chances, self.fixed, k), range(1 << self.fixed)
            )
        )

    def _map(self, work: Callable[[Any], Any], tasks: Any) -> Iterator[Any]:
        """Results in order, so that sums do not depend on the number of threads."""
        self.budget.check()
        if len(tasks) == 1:
            yield work(tasks[0])
            return
        pool = ThreadPoolExecutor(self.threads)
        try:
            for result in pool.map(work, tasks):
                self.budget.check()
                yield result
        finally:
            pool.shutdown(cancel_futures=True)


def enclosed_value(problem: Problem, beta: Fraction, delta: Fraction, tolerance: Fraction, budget: Budget) -> Bounds:
    """As narrow as the tolerance, unless double precision or the budget does not reach that far."""
    from scipy.sparse.linalg import LinearOperator, gmres

    operator = Operator(problem, beta, delta, budget)
    size, zero = operator.size, problem.patient_zero
    survival, b = (
        np.full(size, float(1 - delta) if zero else 1.0),
        operator.reach * float(beta) if zero else np.ones(size),
    )
    if not zero:
        survival[0] = b[0] = 0
    matrix = LinearOperator((size, size), lambda x: x - survival * operator.backward(x), dtype=float)
    vectors = int(min(KRYLOV_VECTORS, max(8, budget.memory / 2 / (8 * size))))
    target = max(float(tolerance * (delta if zero else 1) / 3), ROUNDOFF)
    x, residual, best, bounds = np.zeros(size), b, math.inf, None
    budget.status = lambda: f"solving {size:,} states" + f", residual {best:.1e}" * (best < math.inf)
    try:
        while best > target and residual.any():
            wanted = min(0.1, max(1e-11, target / np.abs(residual).max() / 30))
            x = np.maximum(0, x + gmres(matrix, residual, rtol=wanted, restart=vectors, maxiter=1)[0])
            moved = survival * operator.backward(x)
            residual = b + moved - x
            # Three roundings for each person, and a few for these lines.
            error = float(np.max(np.abs(residual) + (3 * operator.free + 10) * ROUNDOFF * (x + moved + b)))
            if not error < 0.9 * best:
                break
            best, bounds = error, _bounds(x[operator.start], error, delta if zero else None)
    except OutOfBudget:
        if bounds is None:
            raise
    if bounds is None and b.any():
        raise OutOfBudget("the epidemic lasts too long for double precision to bound")
    return bounds or (Fraction(0), UNDERFLOW / delta)


def _bounds(guess: float, error: float, delta: Fraction | None) -> Bounds | None:
    x, epsilon = Fraction(guess), Fraction(error) * (1 + Fraction(1, 2**40)) + UNDERFLOW
    if delta is not None:
        return max(Fraction(0), x - epsilon / delta), x + epsilon / delta
    return (x / (1 + epsilon), x / (1 - epsilon)) if epsilon < 1 else None


def enclosed_law(
    problem: Problem, beta: Fraction, delta: Fraction, steps: int, budget: Budget
) -> tuple[list[Bounds], list[Bounds]]:
    """The probability of each number sick after so many steps, and of each person's being sick."""
    operator, n = Operator(problem, beta, delta, budget), problem.n
    masses, step = np.zeros(operator.size), 0
    masses[operator.start] = 1
    budget.status = lambda: f"step {step:,} of {steps:,}"
    for step in range(steps):  # noqa: B007 (the status reads it)
        masses = operator.forward(masses)
    # In a step a term meets 2n roundings in products, at most n + 1 sums on each level, and one sum for each task.
    roundings = steps * (2 * n + (n + 1) ** 2 + (1 << operator.fixed)) + 1
    error = Fraction(roundings, 2**53 - 2 * roundings)

    def bounds(chosen: Array) -> Bounds:
        total = Fraction(math.fsum(masses[chosen].tolist()))
        return max(Fraction(0), total * (1 - error) - UNDERFLOW), min(Fraction(1), total * (1 + error) + UNDERFLOW)

    states = np.arange(operator.size)
    sizes = sum((states >> i & 1).astype(np.uint8) for i in range(n))
    return [bounds(sizes == k) for k in range(n + 1)], [bounds(states >> i & 1 == 1) for i in range(n)]
