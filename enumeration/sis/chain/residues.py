"""Linear algebra modulo primes below 2^23, on floats.

A residue is at most 2^22 in size, so a sum of 512 products is a whole number below 2^53. Floating-point arithmetic is
exact on those, and so BLAS can do the work.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from gmpy2 import is_prime
from numpy.typing import NDArray

from enumeration.budget import Budget

Residues: TypeAlias = NDArray[np.float64]
Stored: TypeAlias = NDArray[np.int32]  # Half the size, for the one large matrix.

PRIME_BITS, LONGEST_SUM = 23, 512
SMALLEST_BLOCK = 16  # FLINT inverts these.
STRIP = 128  # The rows updated at once, which stay in the cache.


def primes(forbidden: int) -> Iterator[int]:
    """The primes below 2^23 from the largest down, but for those that divide `forbidden`."""
    return (q for q in range(2**PRIME_BITS - 1, 2, -2) if is_prime(q) and forbidden % q)


def residue(number: Fraction | int, q: int) -> int:
    """The number modulo q, as the residue nearest to 0."""
    return (number.numerator * pow(number.denominator, -1, q) + q // 2) % q - q // 2


def reduced(values: Residues, q: int | Residues) -> Residues:
    """The values, reduced in place to residues of size at most q/2 + 1."""
    multiples = values * (1 / q)
    np.rint(multiples, out=multiples)
    multiples *= q
    values -= multiples
    return values


def invert(matrix: Stored, p: int, budget: Budget) -> None:
    """Invert modulo p in place, by Gauss–Jordan on blocks. Raises ZeroDivisionError if p divides a leading minor."""
    size = len(matrix)
    if size <= SMALLEST_BLOCK:
        from flint import nmod_mat

        inverse = nmod_mat(matrix.tolist(), p).inv()
        matrix[:] = reduced(np.array(list(map(int, inverse.entries())), float).reshape(size, size), p)
        return
    width = min(LONGEST_SUM, max(SMALLEST_BLOCK, size // 4))
    strips = [slice(first, first + min(STRIP, width)) for first in range(0, size, min(STRIP, width))]
    for first in range(0, size, width):
        block = slice(first, first + width)
        pivot = matrix[block, block].copy()
        invert(pivot, p, budget)
        matrix[block, block] = np.eye(width)
        rows = reduced(pivot.astype(float) @ matrix[block].astype(float), p)
        matrix[block] = rows
        for strip in strips:
            if not first <= strip.start < first + width:
                budget.check()
                multiples = -matrix[strip, block].astype(float) @ rows
                matrix[strip, block] = 0
                multiples += matrix[strip]
                matrix[strip] = reduced(multiples, p)


def times(matrix: Stored, vector: Residues, p: int) -> Residues:
    """The product of a matrix and a vector, modulo p."""
    if len(matrix) <= LONGEST_SUM:
        return reduced(matrix.astype(float) @ vector, p)
    from enumeration.sis.chain.long_sums import long_sums  # Small problems do not wait for Numba.

    return reduced(long_sums(matrix, vector.astype(np.int32), p), p)
