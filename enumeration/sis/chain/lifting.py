"""Exact solutions on the whole chain, by p-adic lifting (Dixon's method) without ever forming the exact matrix.

For A x = c in whole numbers, each digit of x is d = A⁻¹ r mod p, and then r ← (r − A d)/p. The inverse is dense, but
A d is cheap, and r stays small. Each thread lifts with a prime of its own, so none waits for another.
"""

import math
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np
from gmpy2 import invert as modular_inverse
from gmpy2 import mpz

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain.integer_system import System
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.residues import LONGEST_SUM, Stored, invert, reduced, residue, times
from enumeration.sis.chain.threads import in_order, one_blas_thread, threads_within

MOST_LANES = 4  # More would only share the same bandwidth to memory.
PRIMES_TRIED = 4


def lifted_value(problem: Problem, budget: Budget) -> Fraction:
    size = 1 << problem.free
    threads = threads_within(budget, 0, size * (4 * size + 4 * 8 * LONGEST_SUM))
    count = min(threads, MOST_LANES) if size > LONGEST_SUM else 1
    budget.status = lambda: f"inverting a matrix of {size:,} states"
    with one_blas_thread:
        system = System(problem, budget)
        primes = [list(islice(system.primes, PRIMES_TRIED)) for _ in range(count)]
        lanes = list(in_order(partial(_Lane, system), primes, count, budget))
        # The answer usually has little over half the digits that its bounds allow, so look for it early.
        needed, candidate = system.most_numerator, (mpz(1), mpz(0))
        budget.status = lambda: f"digit {sum(len(lane.digits) for lane in lanes):,} of {count * digits:,} or more"
        while True:
            digits = math.ceil((needed.bit_length() + 1) / sum(math.log2(lane.p) for lane in lanes))
            value, modulus = _joined(list(in_order(partial(_Lane.lift, digits=digits), lanes, count, budget)))
            if (candidate[0] - candidate[1] * value) % modulus:
                candidate = _simplest(value, modulus, budget)
            numerator, denominator = candidate
            needed = cross_bound(numerator, denominator, system.most_numerator, system.most_denominator)
            if needed < modulus:
                return Fraction(int(numerator), int(denominator))


def cross_bound(numerator: int, denominator: int, most_numerator: int, most_denominator: int) -> int:
    """On |u b − v a|, for a candidate u/v and the answer a/b. If a larger modulus divides that, they are equal."""
    return abs(numerator) * most_denominator + abs(denominator) * most_numerator


class _Lane:
    """The digits for one prime p. The residual r is held as y_j = r (M/q_j)⁻¹ mod q_j, with M = Π q_j > 8 |r|."""

    def __init__(self, system: System, primes: list[int], budget: Budget) -> None:
        self.system, self.digits = system, list[int]()
        self.p, self._inverse = p, _ = _inverted(system, primes, budget)
        product = math.prod(system.moduli)
        units = np.array([[residue(Fraction(1, product // q), q)] for q in system.moduli], float)
        self._y, self._scales = (reduced(system.residues(x) * units, system.q) for x in (system.right, system.scales))
        self._by_p = system.residues([Fraction(1, p)])
        self._cofactors = np.array([[residue(product // q, p)] for q in system.moduli], float)
        self._product = residue(product, p)
        by_scale = {scale: residue(Fraction(1, scale), p) for scale in set(system.scales)}
        self._by_scale = np.array([by_scale[scale] for scale in system.scales], float)

    def lift(self, budget: Budget, digits: int) -> tuple[mpz, mpz]:
        """The answer modulo p^digits, and that modulus."""
        p, q, start = self.p, self.system.q, self.system.problem.start
        while len(self.digits) < digits:
            budget.check()
            # r/M = Σ y_j/q_j − wraps is within 1/8 of 0, so rounding finds the wraps for certain.
            wraps = np.rint((self._y / q).sum(axis=0))
            r = reduced(reduced(self._y * self._cofactors, p).sum(axis=0) - wraps * self._product, p)
            digit = times(self._inverse, reduced(r * self._by_scale, p), p)
            self.digits.append(int(digit[start]))
            self._y = reduced(reduced(self._y - (digit - self.system.moved(digit)) * self._scales, q) * self._by_p, q)
        value = mpz(0)
        for known in reversed(self.digits):
            value = value * p + known
        return value, mpz(p) ** len(self.digits)


def _inverted(system: System, primes: list[int], budget: Budget) -> tuple[int, Stored]:
    """The first prime that divides no leading minor of I − σ P, and the inverse modulo it."""
    for p in primes:
        matrix = system.dense(p)
        try:
            invert(matrix, p, budget)
        except ZeroDivisionError:
            del matrix
        else:
            return p, matrix
    raise OutOfBudget("the equations seem singular: from some state the epidemic may never end")


def _joined(congruences: list[tuple[mpz, mpz]]) -> tuple[mpz, mpz]:
    """By the Chinese remainder theorem."""
    value, modulus = mpz(0), mpz(1)
    for remainder, factor in congruences:
        value += modulus * ((remainder - value) * modular_inverse(modulus, factor) % factor)
        modulus *= factor
    return value, modulus


def _simplest(value: mpz, modulus: mpz, budget: Budget) -> tuple[mpz, mpz]:
    """u and v ≠ 0 with u ≡ v · value, both at most the square root of the modulus, by Euclid's algorithm."""
    r0, r1, t0, t1 = modulus, value, mpz(0), mpz(1)
    half = modulus.bit_length() // 2
    while r1.bit_length() > half:
        budget.check()
        quotient, remainder = divmod(r0, r1)
        r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
    return r1, t1
