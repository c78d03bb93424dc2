"""The whole chain as z A = start in whole numbers, with A = D (I − σ P), known only through its residues.

D is diagonal, and clears the denominators of each row. The expected visits to each state are y = z D.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from gmpy2 import lcm, mpq, mpz
from numpy.typing import NDArray
from scipy.sparse import csr_array

from enumeration.budget import Budget
from enumeration.sis.chain.factors import Factors, factors
from enumeration.sis.chain.problem import SICK, Problem
from enumeration.sis.chain.residues import Residues, Stored, primes, reduced, residue

ENTRY_BYTES = 64  # For each entry of Q and each modulus, while Q is being built.
HEADROOM = 8  # The moduli's product is at least so many times any residual.


class IntegerSystem:
    """The equations over bit masks of the free people. `scales` is D, and `kinds[s, i]` indexes i's `healthy_next`.

    The kth reward is `rewards[k]`, which are whole numbers, over `divisors[k]`. The residual of the lifting is held
    modulo a few primes, the `moduli`. Other `primes` are free to lift with.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.size, self.factors = problem, 1 << problem.free, factors(problem)
        kinds, by_state = [], []
        for state in range(self.size):
            budget.check()
            turn = problem.turn([state >> i & 1 for i in range(problem.free)])
            kinds.append([SICK if turn.sick[i] else turn.contacts[i] for i in range(problem.free)])
            by_state.append(problem.rewards(turn))
        self.kinds, self.scales = np.array(kinds), _scales(problem, problem.healthy_next, kinds)
        self.divisors, self.rewards = list[int](), list[list[int]]()
        for reward in zip(*by_state, strict=True):
            budget.check()
            self.divisors.append(int(lcm(1, *{b.denominator for b in reward})))
            self.rewards.append([int(b * self.divisors[-1]) for b in reward])

        # The minors of I − σ P are at most 1, which bounds both terms of Cramer's quotient.
        by_factors = _factored_bound(problem, self.factors, _scales(problem, self.factors.weights, kinds), budget)
        self.most_denominator = min(_product(self.scales, budget), by_factors)
        self.most_numerators = [self.most_denominator * sum(reward) for reward in self.rewards]

        divisors = {rate.denominator for rate in (*problem.beta, *problem.delta)}
        self.primes = primes(math.prod(divisors | {(1 - h).numerator for h in self.factors.healing}))
        # A digit is at most p/2 + 1 in size, so a residual never passes the largest sum of a column of |A|.
        self.moduli = _enough(self.primes, HEADROOM * (sum(self.scales) + max(self.scales)))
        self.q = np.array(self.moduli, float)[:, None]
        self._infection = self._infection_matrix(budget)
        self._high, self._low = map(self._healing_matrix, _halves(range(problem.free)))

    def residues(self, numbers: Sequence[Fraction | int]) -> Residues:
        """The residues of these numbers, with a row for each modulus."""
        known = cache(residue)
        return np.array([[known(number, q) for number in numbers] for q in self.moduli], float)

    def moved(self, y: Residues) -> Residues:
        """y σ Q H, with a row for each modulus. H is a product over the two halves of the people."""
        sums = (self._infection @ y.astype(np.int64).ravel()).reshape(-1, self.size)
        infected = (sums % self.q.astype(np.int64)).astype(float)
        q, by_halves = self.q[:, :, None], infected.reshape(len(self.moduli), self._high.shape[1], -1)
        return reduced(reduced(self._high.swapaxes(1, 2) @ by_halves, q) @ self._low, q).reshape(-1, self.size)

    def dense(self, p: int, budget: Budget) -> Stored:
        """The transpose of I − σ P, modulo p. A row of P is an outer product over two halves of the people."""
        chances = np.array([[residue(chance, p) for chance in row] for row in self.problem.healthy_next], float)

        def columns(people: range, factor: Fraction | int) -> Residues:
            half = np.full((1, self.size), float(residue(factor, p)))
            for i in people:
                healthy = chances[i, self.kinds[:, i]]
                half = reduced(np.vstack([half * healthy, half * (1 - healthy)]), p)
            return half

        upper, lower = _halves(range(self.problem.free))
        high, low = columns(upper, -self.problem.survival), columns(lower, 1)
        if not self.problem.patient_zero:
            high[:, 0] = 0
        matrix = np.empty((self.size, self.size), np.int32)
        for strip, factor in zip(np.split(matrix, len(high)), high, strict=True):
            budget.check()
            strip[:] = reduced(factor * low, p)
        matrix[np.diag_indices(self.size)] += 1
        return matrix

    def _healing_matrix(self, people: range) -> Residues:
        """H for these people alone, with a matrix for each modulus."""
        matrices = [np.ones((1, 1)) for _ in self.moduli]
        for i in people:
            chances = self.residues([1, 0, self.factors.healing[i], 1 - self.factors.healing[i]])
            matrices = [
                reduced(np.kron(own.reshape(2, 2), rest), q)
                for own, rest, q in zip(chances, matrices, self.moduli, strict=True)
            ]
        return np.array(matrices)

    def _infection_matrix(self, budget: Budget) -> csr_array:
        """The transpose of σ Q, with a diagonal block for each modulus. Each person splits the entries in two."""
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
        places = tuple((indices + offsets).ravel().astype(np.int32) for indices in (columns, rows))
        return csr_array((values.ravel().astype(np.int64), places), shape=(total, total))


def _scales(problem: Problem, chances: list[list[Fraction]], kinds: list[list[int]]) -> list[int]:
    """For each state, a common denominator of σ times the products of its `chances`."""
    denominators = [[chance.denominator for chance in row] for row in chances]
    return [math.prod(map(list.__getitem__, denominators, row)) * problem.survival.denominator for row in kinds]


def _factored_bound(problem: Problem, factors: Factors, scales: list[int], budget: Budget) -> mpz:
    """The bound on the denominator from (H⁻¹ − σ Q) H x = b, whose rows often need less. `scales` clear σ Q's."""
    inverse_scales, kept = [1], mpq(1)
    for h in factors.healing:
        inverse_scales += [scale * (1 - h).numerator for scale in inverse_scales]
        kept *= mpq(1 - h)
    cleared = _product(list(map(math.lcm, scales, inverse_scales)), budget)
    determinant = kept ** (len(scales) // 2)  # Of H: each person is sick in half the states.
    return cleared * inverse_scales[problem.start] * determinant.denominator // determinant.numerator + 1


def _product(numbers: Sequence[int], budget: Budget) -> mpz:
    """The product, by halves, which keeps the two factors of each multiplication alike in length."""
    if len(numbers) == 1:
        return mpz(numbers[0])
    budget.check()
    return _product(numbers[: len(numbers) // 2], budget) * _product(numbers[len(numbers) // 2 :], budget)


def _halves(people: range) -> tuple[range, range]:
    """The people of a state's high bits, and those of its low bits."""
    return people[len(people) // 2 :], people[: len(people) // 2]


def _enough(candidates: Iterator[int], bound: int) -> list[int]:
    """The first few candidates, whose product passes the bound."""
    chosen, product = [], 1
    while product <= bound:
        chosen.append(next(candidates))
        product *= chosen[-1]
    return chosen
