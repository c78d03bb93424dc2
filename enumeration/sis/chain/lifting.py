"""Exact solutions on the whole chain, by p-adic lifting (Dixon's method) without ever forming the exact matrix.

For z A = r in whole numbers, each digit of z is d = r A⁻¹ mod p, and then r ← (r − d A)/p. The inverse is dense, but
d A is cheap, and r stays small. Of z only its sums against the rewards are kept. Each thread lifts with a prime of its
own, so none waits for another.
"""

import math
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np
from gmpy2 import invert as modular_inverse
from gmpy2 import mpq, mpz

from enumeration.budget import Budget, OutOfBudget
from enumeration.rationals import fraction
from enumeration.sis.chain.answers import ProvedBounds
from enumeration.sis.chain.integer_system import IntegerSystem
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.residues import LONGEST_SUM, Residues, Stored, invert, reduced, residue, times
from enumeration.sis.chain.threads import in_order, one_blas_thread, threads_within

MOST_LANES = 4  # More would only share the same bandwidth to memory.
PRIMES_TRIED = 4
LIMB_BYTES = 2  # A limb times a digit, summed over up to 2^14 states, is then below 2^53.


def lifted_values(problem: Problem, budget: Budget) -> list[ProvedBounds]:
    """The expected sum of each of the problem's rewards, exactly."""
    size = 1 << problem.free
    # A lane holds the inverse in 4 bytes an entry, and while inverting four strips of floats.
    threads = threads_within(budget, 0, size * (4 * size + 4 * 8 * LONGEST_SUM))
    count = min(threads, MOST_LANES) if size > LONGEST_SUM else 1
    budget.status = lambda: f"inverting a matrix of {size:,} states"
    with one_blas_thread:
        system = IntegerSystem(problem, budget)
        primes = [list(islice(system.primes, PRIMES_TRIED)) for _ in range(count)]
        lanes = list(in_order(partial(_Lane, system, _RewardSums(system, budget)), primes, count, budget))
        found, denominator = [], mpz(1)
        for k, divisor in enumerate(system.divisors):
            numerator, denominator = _proved_fraction(lanes, k, denominator, budget)
            found.append(ProvedBounds.exactly(fraction(mpq(numerator, denominator * divisor))))
    return found


def _proved_fraction(lanes: list["_Lane"], k: int, likely: mpz, budget: Budget) -> tuple[mpz, mpz]:
    """The terms of the kth reward's sum. Its denominator is sought as a multiple of `likely`, which is far quicker."""
    system, digits = lanes[0].system, 0
    budget.status = lambda: f"digit {sum(len(lane.sums) for lane in lanes):,} of {len(lanes) * digits:,} or more"
    # The answer usually has little over half the digits that its bounds allow, so look for it early.
    needed, numerator, denominator = system.most_numerators[k] * abs(likely), mpz(1), mpz(0)
    while True:
        digits = math.ceil((needed.bit_length() + 1) / sum(math.log2(lane.p) for lane in lanes))
        value, modulus = _joined(list(in_order(partial(_Lane.lift, k=k, digits=digits), lanes, len(lanes), budget)))
        if (numerator - denominator * value) % modulus:
            numerator, factor = _simplest(value * likely % modulus, modulus, budget)
            denominator = factor * likely
        needed = cross_bound(numerator, denominator, system.most_numerators[k], system.most_denominator)
        if needed < modulus:
            return numerator, denominator


def cross_bound(numerator: int, denominator: int, most_numerator: int, most_denominator: int) -> int:
    """A bound on |u b − v a|, for a candidate u/v and the answer a/b. If a larger modulus divides that, u/v = a/b."""
    return abs(numerator) * most_denominator + abs(denominator) * most_numerator


class _RewardSums:
    """The sums d D b of a vector of digits d, for each reward b. D b is cut into limbs, which floats sum exactly."""

    def __init__(self, system: IntegerSystem, budget: Budget) -> None:
        largest = max(system.scales) * max(1, *map(max, system.rewards))
        limbs = math.ceil(largest.bit_length() / (8 * LIMB_BYTES))
        budget.reserve(8 * limbs * system.size * len(system.rewards))
        rows = []
        for reward in system.rewards:
            budget.check()
            weights = (scale * b for scale, b in zip(system.scales, reward, strict=True))
            packed = b"".join(weight.to_bytes(limbs * LIMB_BYTES, "little") for weight in weights)
            rows.append(np.frombuffer(packed, f"<u{LIMB_BYTES}").reshape(-1, limbs).T)
        self._limbs = np.concatenate(rows, dtype=float)
        self._places = np.array([1 << 8 * LIMB_BYTES * j for j in range(limbs)], object)

    def __call__(self, digits: Residues) -> list[int]:
        by_limb = (self._limbs @ digits).astype(np.int64).astype(object)
        return (by_limb.reshape(-1, len(self._places)) @ self._places).tolist()


class _Lane:
    """The digits for one prime p. The residual r is held as y_j = r (M/q_j)⁻¹ mod q_j, with M = Π q_j > 8 |r|."""

    def __init__(self, system: IntegerSystem, reward_sums: _RewardSums, primes: list[int], budget: Budget) -> None:
        self.system, self._reward_sums = system, reward_sums
        self.sums: list[list[int]] = []  # For each digit, its sum against each reward.
        self.p, self._inverse = _inverted(system, primes, budget)
        p, product = self.p, math.prod(system.moduli)
        self._units = np.array([[residue(Fraction(1, product // q), q)] for q in system.moduli], float)
        self._y = np.zeros((len(system.moduli), system.size))
        self._y[:, [system.problem.start]] = self._units
        self._scales = reduced(system.residues(system.scales) * self._units, system.q)
        self._by_p = system.residues([Fraction(1, p)])
        self._cofactors = np.array([[residue(product // q, p)] for q in system.moduli], float)
        self._product = residue(product, p)
        by_scale = {scale: residue(Fraction(1, scale), p) for scale in set(system.scales)}
        self._by_scale = np.array([by_scale[scale] for scale in system.scales], float)

    def lift(self, budget: Budget, k: int, digits: int) -> tuple[mpz, mpz]:
        """The kth reward's sum modulo p^digits or a higher power, and that modulus."""
        p, q = self.p, self.system.q
        while len(self.sums) < digits:
            budget.check()
            # r/M = Σ y_j/q_j − wraps is within 1/8 of 0, so rounding finds the wraps for certain.
            wraps = np.rint((self._y / q).sum(axis=0))
            r = reduced(reduced(self._y * self._cofactors, p).sum(axis=0) - wraps * self._product, p)
            digit = reduced(times(self._inverse, r, p) * self._by_scale, p)
            self.sums.append(self._reward_sums(digit))
            visits = reduced(digit * self._scales, q)
            self._y = reduced((self._y - visits + self.system.moved(visits)) * self._by_p, q)
        modulus = mpz(p) ** len(self.sums)
        return _in_base([sums[k] for sums in self.sums], p) % modulus, modulus


def _in_base(digits: list[int], p: int) -> mpz:
    """Σ digits[k] p^k, by halves."""
    if len(digits) == 1:
        return mpz(digits[0])
    half = len(digits) // 2
    return _in_base(digits[:half], p) + mpz(p) ** half * _in_base(digits[half:], p)


def _inverted(system: IntegerSystem, primes: list[int], budget: Budget) -> tuple[int, Stored]:
    """The first prime that divides no leading minor of I − σ P, and the transposed inverse modulo it."""
    for p in primes:
        matrix = system.dense(p, budget)
        try:
            invert(matrix, p, budget)
        except ZeroDivisionError:
            del matrix
        else:
            return p, matrix
    raise OutOfBudget("the equations seem singular: from some state the epidemic may never end")


def _joined(congruences: list[tuple[mpz, mpz]]) -> tuple[mpz, mpz]:
    """The one value and modulus that say what these (remainder, modulus) do, by the Chinese remainder theorem."""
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
