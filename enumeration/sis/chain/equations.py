"""Guesses at the chain's linear equations in floating point, each with a proved bound on its residual.

Every product adds non-negative terms, so its relative error is at most the number of roundings times 2^−53.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from enumeration.sis.chain import krylov
from enumeration.sis.chain.factors import suit_floats
from enumeration.sis.chain.operator import Operator
from enumeration.sis.chain.rounding import ROUNDOFF, residual_bound, residual_roundings
from enumeration.sis.stage.kernel import Floats

FEWEST_KRYLOV_VECTORS, MOST_KRYLOV_VECTORS = 8, 80
SOLVER_VECTORS = 13 + FEWEST_KRYLOV_VECTORS  # The guesses, their residuals and the products take 13.
AIM = 0.8  # Of the target, since the proved residual is a little above the one that GMRES sees.
NOISE = 4 * ROUNDOFF  # A residual that is this share of the guess is only rounding.
NEAR_FLOOR = 1.25  # A bound within this factor of its own allowance for rounding is not worth another round.


class Guess(NamedTuple):
    """A vector with no negative entry, and a proved bound on the norm of its residual."""

    x: Floats
    residual: Fraction


def total(vector: Floats) -> float:
    """The sum of 2^n floats, by halves, so that each term meets n roundings."""
    while len(vector) > 1:
        vector = vector[: len(vector) // 2] + vector[len(vector) // 2 :]
    return float(vector[0])


@dataclass(frozen=True)
class Equations:
    """x = b + σ P x, with the norm of the largest entry. If `transposed`, x = b + σ x P, with the norm of the sum.

    σ is a patient zero's chance of staying sick. With none, σ is 0 at the empty state and 1 elsewhere.
    """

    operator: Operator
    b: Floats
    transposed: bool = False

    def norm(self, vector: Floats) -> float:
        return total(np.abs(vector)) if self.transposed else float(np.abs(vector).max())

    def guesses(self, target: Callable[[Floats], float]) -> Iterator[Guess]:
        """Ever better guesses, until one has a residual within its `target`, or double precision reaches no further."""
        operator = self.operator
        proposers = [operator.forward if self.transposed else operator.backward]
        if suit_floats(operator.problem):
            proposers.append(operator.quick_forward if self.transposed else operator.quick_backward)
        x, residual, best = np.zeros(operator.size), self.b, math.inf
        while proposers:
            with np.errstate(all="ignore"):  # A guess may overflow, and then it proves nothing.
                guess = self._proposed(proposers[-1], x, residual, target)
                left, rounding = self.residual(guess)
                error = self.norm(left) + rounding
            if not error < krylov.PROGRESS * best:
                proposers.pop()
                continue
            x, residual, best = guess, left, error
            yield Guess(x, residual_bound(error))
            if error <= max(target(x), NEAR_FLOOR * rounding):
                return

    def residual(self, x: Floats) -> tuple[Floats, float]:
        """The residual of a guess x ≥ 0 as it is computed, and a bound on the norm of the error in that."""
        moved = self._stopped(self.operator.forward(x) if self.transposed else self.operator.backward(x))
        share = residual_roundings(self.operator.problem.free) * ROUNDOFF
        return self.b + moved - x, share * self.norm(self.b + moved + x)

    def _proposed(
        self, product: krylov.Product, x: Floats, residual: Floats, target: Callable[[Floats], float]
    ) -> Floats:
        operator, products = self.operator, 0

        def move(vector: Floats) -> Floats:
            nonlocal products
            products += 1
            return self._stopped(product(vector))

        def excess(guess: Floats, left: Floats) -> float:
            return self.norm(left) / max(AIM * target(guess), NOISE * self.norm(guess), math.ulp(0))

        operator.budget.status = lambda: f"solving {operator.size:,} states, product {products}"
        vectors = int(min(MOST_KRYLOV_VECTORS, FEWEST_KRYLOV_VECTORS + operator.spare_vectors))
        guess = np.maximum(0, krylov.improved(move, x, residual, excess, vectors, operator.budget))
        if not operator.problem.patient_zero:
            guess[0] = 0
        return guess

    def _stopped(self, vector: Floats) -> Floats:
        """The vector, multiplied by σ in place."""
        if self.operator.problem.patient_zero:
            vector *= float(self.operator.problem.survival)
        else:
            vector[0] = 0
        return vector
