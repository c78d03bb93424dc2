"""The whole chain as A x = c in whole numbers, with A = D (I − σ P), known only through its residues."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray
from scipy.sparse import csr_array

from enumeration.budget import Budget
from enumeration.sis.chain.factors import Factors, factors
from enumeration.sis.chain.problem import SICK, Problem
from enumeration.sis.chain.residues import STRIP, Residues, Stored, primes, reduced, residue

ENTRY_BYTES = 64  # For each entry of Q and each modulus, while Q is being built.


class System:
    """Over bit masks of the free people. `scales` is D, and `kinds[s, i]` indexes person i's `healthy_next`.

    The residual of the lifting is held modulo a few primes, the `moduli`. Other `primes` are free to lift with.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.size, self.factors = problem, 1 << problem.free, factors(problem)
        kinds, constants = [], []
        for state in range(self.size):
            budget.check()
            sick = [(state | self.size) >> i & 1 for i in range(problem.n)]
            turn = problem.turn(sick)
            kinds.append([SICK if sick[i] else turn.contacts[i] for i in range(problem.free)])
            constants.append(sum(problem.beta[j] for j in turn.exposed) if problem.patient_zero else min(state, 1))
        self.kinds, self.scales = np.array(kinds), _scales(problem, problem.healthy_next, kinds, constants)
        self.right = [int(scale * b) for scale, b in zip(self.scales, constants, strict=True)]
        # The minors of I − σ P are at most 1, which bounds both terms of Cramer's quotient.
        by_factors = _factored_bound(problem, self.factors, _scales(problem, self.factors.weights, kinds, constants))
        self.most_denominator = min(math.prod(map(mpz, self.scales)), by_factors)
        self.most_numerator = self.most_denominator * math.ceil(sum(constants) + 1)

        divisors = {rate.denominator for rate in (*problem.beta, *problem.delta)}
        self.primes = primes(math.prod(divisors | {(1 - h).numerator for h in self.factors.healing}))
        self.moduli = _enough(self.primes, 8 * max(self.scales) * math.ceil(max(constants) + 2))
        self.q = np.array(self.moduli, float)[:, None]
        self._infection, people = self._infection_matrix(budget), range(problem.free)
        self._high, self._low = (self._healing_matrix(half) for half in _halves(people))

    def residues(self, numbers: Sequence[Fraction | int]) -> Residues:
        """A row for each modulus."""
        known = cache(residue)
        return np.array([[known(number, q) for number in numbers] for q in self.moduli], float)

    def moved(self, x: Residues) -> Residues:
        """σ Q H x, a row for each modulus. H is a product over the two halves of the people."""
        q = self.q[:, :, None]
        healed = reduced(reduced(self._high @ x.reshape(self._high.shape[1], -1), q) @ self._low.swapaxes(1, 2), q)
        sums = (self._infection @ healed.astype(np.int64).ravel()).reshape(-1, self.size)
        return (sums % self.q.astype(np.int64)).astype(float)

    def dense(self, p: int) -> Stored:
        """I − σ P modulo p. People move independently, so a row of P is an outer product over two halves of them."""
        chances = np.array([[residue(chance, p) for chance in row] for row in self.problem.healthy_next], float)

        def rows(people: range, factor: Fraction | int) -> Residues:
            half = np.full((self.size, 1), float(residue(factor, p)))
            for i in people:
                healthy = chances[i, self.kinds[:, i], None]
                half = reduced(np.hstack([half * healthy, half * (1 - healthy)]), p)
            return half

        upper, lower = _halves(range(self.problem.free))
        high, low = rows(upper, -self.problem.survival), rows(lower, 1)
        if not self.problem.patient_zero:
            high[0] = 0
        matrix = np.empty((self.size, self.size), np.int32)
        for first in range(0, self.size, STRIP):
            strip = slice(first, first + STRIP)
            matrix[strip] = reduced((high[strip, :, None] * low[strip, None, :]).reshape(-1, self.size), p)
        matrix[np.diag_indices(self.size)] += 1
        return matrix

    def _healing_matrix(self, people: range) -> Residues:
        matrices = [np.ones((1, 1)) for _ in self.moduli]
        for i in people:
            chances = self.residues([1, 0, self.factors.healing[i], 1 - self.factors.healing[i]])
            matrices = [
                reduced(np.kron(own.reshape(2, 2), rest), q)
                for own, rest, q in zip(chances, matrices, self.moduli, strict=True)
            ]
        return np.array(matrices)

    def _infection_matrix(self, budget: Budget) -> csr_array:
        """σ Q, with a block on the diagonal for each modulus. Each person in turn splits the entries in two."""
        rows: NDArray[np.intp] = np.arange(0 if self.problem.patient_zero else 1, self.size)
        columns, values = np.zeros_like(rows), np.repeat(self.residues([self.problem.survival]), len(rows), axis=1)
        for i, weights in enumerate(self.factors.weights):
            budget.check()
            kinds, sick = self.kinds[rows, i], self.residues(weights)
            spared, struck = (np.array([weight != never for weight in weights])[kinds] for never in (1, 0))
            budget.reserve(ENTRY_BYTES * len(self.moduli) * int(spared.sum() + struck.sum()))
            rows = np.concatenate([rows[spared], rows[struck]])
            columns = np.concatenate([columns[spared], columns[struck] | 1 << i])
            parts = values[:, spared] * (1 - sick)[:, kinds[spared]], values[:, struck] * sick[:, kinds[struck]]
            values = reduced(np.hstack(parts), self.q)
        offsets, total = self.size * np.arange(len(self.moduli))[:, None], self.size * len(self.moduli)
        places = tuple((indices + offsets).ravel().astype(np.int32) for indices in (rows, columns))
        return csr_array((values.ravel().astype(np.int64), places), shape=(total, total))


def _scales(
    problem: Problem, chances: list[list[Fraction]], kinds: list[list[int]], constants: Sequence[Fraction | int]
) -> list[int]:
    """For each state, a common denominator of its constant and of σ times the products of its `chances`."""
    denominators = [[chance.denominator for chance in row] for row in chances]
    return [
        math.lcm(math.prod(map(list.__getitem__, denominators, row)) * problem.survival.denominator, b.denominator)
        for row, b in zip(kinds, constants, strict=True)
    ]


def _factored_bound(problem: Problem, factors: Factors, scales: list[int]) -> mpz:
    """The same bound from (H⁻¹ − σ Q) H x = b, whose rows often need less. `scales` clear those of σ Q and b."""
    inverse_scales, kept = [1], mpq(1)
    for h in factors.healing:
        inverse_scales += [scale * (1 - h).numerator for scale in inverse_scales]
        kept *= mpq(1 - h)
    cleared = math.prod(mpz(math.lcm(*pair)) for pair in zip(scales, inverse_scales, strict=True))
    determinant = kept ** (len(scales) // 2)  # Of H: each person is sick in half the states.
    return cleared * inverse_scales[problem.start] * determinant.denominator // determinant.numerator + 1


def _halves(people: range) -> tuple[range, range]:
    """Those of a state's high bits, and of its low bits."""
    return people[len(people) // 2 :], people[: len(people) // 2]


def _enough(candidates: Iterator[int], bound: int) -> list[int]:
    """The first few, whose product passes the bound."""
    chosen, product = [], 1
    while product <= bound:
        chosen.append(next(candidates))
        product *= chosen[-1]
    return chosen
