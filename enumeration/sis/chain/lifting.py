"""Exact solutions on the whole chain, by p-adic lifting (Dixon's method) without ever forming the exact matrix.

With A = D (I − P) in integers, each digit is d = A⁻¹ r mod p, and then r ← (r − A d)/p. The inverse is dense, but A
is not stored: people move independently, so a row of P is an outer product over two halves of the population, and A d
is one small matrix product. r stays small, and is held modulo a few primes.

All arrays hold whole numbers below 2^53, on which floating-point arithmetic is exact; so BLAS can do the work.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import is_prime, mpz

from enumeration.budget import Budget
from enumeration.sis.chain.problem import Problem

Array: TypeAlias = Any
MAX_PEOPLE = 13
RESIDUE_BITS = 23


def lifted_value(problem: Problem, beta: Fraction, delta: Fraction, budget: Budget) -> Fraction:
    system = _System(problem, beta, delta)
    budget.reserve(3.5 * 8 * system.size**2)
    forbidden = beta.denominator * delta.denominator
    p, inverse = _invert(system, forbidden, budget)
    # The minors of I − P are at most 1, which bounds both terms of Cramer's quotient.
    denominators = math.prod(map(mpz, system.scales))
    numerators = denominators * math.ceil(sum(system.constants) + 1)
    count = math.ceil((2 * numerators * denominators).bit_length() / math.log2(p)) + 1
    digits: list[int] = []
    budget.status = lambda: f"digit {len(digits):,} of {count:,}"
    residual = _Residual(system, p, forbidden)
    while len(digits) < count:
        budget.check()
        digit = _reduce(inverse @ residual.unscaled(), p)
        digits.append(int(digit[system.start]))
        residual.advance(digit)
    value = mpz(0)
    for digit in reversed(digits):
        value = value * p + digit
    return _reconstruct(value, mpz(p) ** count, numerators)


class _System:
    """x = b + σ P x over bit masks of the free people. `kinds[s, i]` indexes i's chance of being healthy next."""

    def __init__(self, problem: Problem, beta: Fraction, delta: Fraction) -> None:
        self.free = free = problem.n - problem.patient_zero
        self.size = 1 << free
        self.start = sum(problem.sick[i] << i for i in range(free))
        self.survival = 1 - delta if problem.patient_zero else Fraction(1)
        self.healthy_next = [*((1 - beta) ** k for k in range(problem.n)), delta]
        kinds, self.constants, self.scales = [], [], []
        for state in range(self.size):
            sick = [state >> i & 1 for i in range(free)] + [1] * problem.patient_zero
            contacts = problem.contacts(sick)
            kinds.append(row := [problem.n if sick[i] else contacts[i] for i in range(free)])
            self.constants.append(b := beta * contacts[-1] if problem.patient_zero else Fraction(state > 0))
            scale = math.prod(self.healthy_next[kind].denominator for kind in row) * self.survival.denominator
            self.scales.append(math.lcm(scale, b.denominator))
        self.kinds = np.array(kinds)
        self.stops = not problem.patient_zero  # At the empty state, whose row of P is then zero.

    def halves(self, q: int) -> tuple[Array, Array]:
        """Modulo q, σ P[s, t] = high[s, t's high bits] · low[s, t's low bits]."""
        chances = np.array([_residue(chance, q) for chance in self.healthy_next], float)[self.kinds]
        halves = []
        for people, factor in (range(self.free // 2, self.free), self.survival), (range(self.free // 2), Fraction(1)):
            half = np.full((self.size, 1), float(_residue(factor, q)))
            for i in people:
                half = _reduce(np.hstack([half * chances[:, i, None], half * (1 - chances[:, i, None])]), q)
            halves.append(half)
        halves[0][0] *= not self.stops
        return halves[0], halves[1]


class _Residual:
    """r, as y_j = r (M/q_j)⁻¹ mod q_j for primes q_j whose product M exceeds 8 |r|."""

    def __init__(self, system: _System, p: int, forbidden: int) -> None:
        largest = max(system.scales) * math.ceil(max(system.constants) + 2)
        moduli: list[int] = []
        for q in _primes(2**RESIDUE_BITS, forbidden * p):
            moduli.append(q)
            if (product := math.prod(moduli)) > 8 * largest:
                break
        self.p, self.q = p, np.array(moduli, float)[:, None]
        units = [pow(product // q, -1, q) for q in moduli]
        starts = [int(scale * b) for scale, b in zip(system.scales, system.constants, strict=True)]
        self.y, self.scales = (
            _reduce(
                np.array([[x * unit % q for x in numbers] for q, unit in zip(moduli, units, strict=True)], float),
                self.q,
            )
            for numbers in (starts, system.scales)
        )
        self.high, self.low = (np.array(parts) for parts in zip(*map(system.halves, moduli), strict=True))
        self.by_p = np.array([pow(p, -1, q) for q in moduli], float)[:, None]
        self.cofactors = _reduce(np.array([product // q % p for q in moduli], float), p)
        self.product = product % p
        self.by_scale = np.array([pow(scale, -1, p) for scale in system.scales], float)

    def unscaled(self) -> Array:
        """D⁻¹ r mod p. Here r/M = Σ y_j/q_j − wraps is within 1/8 of 0, so rounding finds the wraps for certain."""
        wraps = np.rint((self.y / self.q).sum(axis=0))
        r = _reduce(self.y * self.cofactors[:, None], self.p).sum(axis=0) - wraps * self.product
        return _reduce(_reduce(r, self.p) * self.by_scale, self.p)

    def advance(self, digit: Array) -> None:
        grid = digit.reshape(self.high.shape[2], self.low.shape[2])
        partial = _reduce(self.low @ grid.T, self.q[:, :, None])
        moved = _reduce(digit - np.einsum("qst,qst->qs", partial, self.high), self.q)
        self.y = _reduce(_reduce(self.y - moved * self.scales, self.q) * self.by_p, self.q)


def _invert(system: _System, forbidden: int, budget: Budget) -> tuple[int, Array]:
    """A prime p small enough for exact dot products, and (I − σP)⁻¹ modulo it."""
    for p in _primes(int(2 ** min(RESIDUE_BITS - 0.5, (54.9 - system.free) / 2)), forbidden):
        high, low = system.halves(p)
        matrix = _reduce((high[:, :, None] * -low[:, None, :]).reshape(system.size, system.size), p)
        matrix[np.diag_indices(system.size)] += 1
        try:
            _invert_in_place(matrix, p, budget)
        except ZeroDivisionError:  # p divides a leading minor.
            continue
        return p, matrix
    raise AssertionError("the minors are not zero, so some prime divides none")


def _invert_in_place(matrix: Array, p: int, budget: Budget) -> None:
    from flint import nmod_mat

    budget.check()
    if len(matrix) <= 32:
        inverse = nmod_mat(matrix.astype(np.int64).tolist(), p).inv()
        matrix[:] = _reduce(np.array([int(x) for x in inverse.entries()], float).reshape(matrix.shape), p)
        return
    half = len(matrix) // 2
    a, b, c, d = matrix[:half, :half], matrix[:half, half:], matrix[half:, :half], matrix[half:, half:]
    _invert_in_place(a, p, budget)
    right, left = _reduce(a @ b, p), _reduce(c @ a, p)
    d[:] = _reduce(d - c @ right, p)
    _invert_in_place(d, p, budget)
    b[:], c[:] = _reduce(-right @ d, p), _reduce(-d @ left, p)
    a[:] = _reduce(a - b @ left, p)


def _reduce(values: Array, q: Any) -> Array:
    """In place, to residues of size at most q/2 + 1."""
    multiples = values * (1 / q)
    np.rint(multiples, out=multiples)
    multiples *= q
    values -= multiples
    return values


def _primes(below: int, forbidden: int) -> Iterator[int]:
    return (q for q in range(below - 1, 2, -1) if is_prime(q) and forbidden % q)


def _residue(number: Fraction, q: int) -> int:
    return number.numerator * pow(number.denominator, -1, q) % q


def _reconstruct(value: Any, modulus: Any, bound: Any) -> Fraction:
    """The fraction congruent to `value` whose numerator is at most `bound`, by Euclid's algorithm."""
    r0, r1, t0, t1 = modulus, value % modulus, mpz(0), mpz(1)
    while r1 > bound:
        quotient, remainder = divmod(r0, r1)
        r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
    return Fraction(int(r1), int(t1))
