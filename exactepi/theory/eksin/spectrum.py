"""The largest eigenvalue λ of the adjacency matrix, for the mean-field threshold βλ/δ.

Floats only propose vectors. For any x, xᵀAx / xᵀx ≤ λ; for any x > 0, λ ≤ max (Ax)_i / x_i (Collatz and Wielandt).
Both are then evaluated in integers.
"""

import contextlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

DENSE_NODES = 300  # Up to here a dense solver is quicker than Lanczos's method.
INTEGER_NODES = 150  # Up to here the characteristic polynomial is quick to find.
MARGIN = 1e-11  # By which μ passes the eigenvalue found, and so about the width of the bounds.

Vector: TypeAlias = NDArray[np.float64]
People: TypeAlias = NDArray[np.int_]


def spectral_radius(n: int, pairs: Sequence[tuple[int, int]], poll: Callable[[], None]) -> tuple[Fraction, Fraction]:
    """Bounds on the largest eigenvalue of a network's adjacency matrix. They meet if it is found to be whole."""
    from scipy.sparse import coo_array, identity
    from scipy.sparse.linalg import ArpackError, LinearOperator, cg, eigsh

    ends = np.array(pairs, int).reshape(-1, 2)
    rows, columns = np.concatenate([ends, ends[:, ::-1]]).T
    matrix = coo_array((np.ones(len(rows)), (rows, columns)), (n, n)).tocsr()
    lower, upper = _quotients(np.ones(n), rows, columns)
    if lower == upper:
        return lower, upper

    def product(x: Vector) -> Vector:
        poll()
        return matrix @ x

    with contextlib.suppress(ArpackError):  # A long path has no gap to converge on, and keeps the bounds above.
        if n <= DENSE_NODES:
            values, vectors = np.linalg.eigh(matrix.toarray())
        else:
            values, vectors = eigsh(
                LinearOperator((n, n), product, dtype=float), 1, which="LA", v0=np.ones(n), maxiter=200
            )
        lower = max(lower, _quotients(np.abs(vectors[:, -1]), rows, columns)[0])
        # The eigenvector can all but vanish far from a hub, whereas (μ − A)⁻¹ 1 stays positive everywhere.
        shifted = identity(n) * values[-1] * (1 + MARGIN) - matrix
        x = cg(shifted, np.ones(n), rtol=0, atol=0.5, maxiter=5_000, callback=lambda _: poll())[0]
        if np.isfinite(x).all() and x.min() > 0:
            upper = min(upper, _quotients(x, rows, columns)[1])
    whole = int(upper)
    if n <= INTEGER_NODES and lower <= whole and _is_largest_eigenvalue(matrix, whole):
        return Fraction(whole), Fraction(whole)
    return lower, upper


def _quotients(guess: Vector, rows: People, columns: People) -> tuple[Fraction, Fraction]:
    """The lower and the upper bound from one guess, which is first rounded to positive whole numbers."""
    x = np.array([int(value) + 1 for value in (guess / guess.max() * 2.0**100).tolist()], object)
    image = np.zeros(len(x), object)
    np.add.at(image, rows, x[columns])
    rounded_up = -((-image << 64) // x)  # Each (Ax)_i / x_i, in units of 2^−64.
    return Fraction(x @ image, x @ x), Fraction(max(rounded_up), 2**64)


def _is_largest_eigenvalue(matrix: "csr_array", value: int) -> bool:
    """Whether `value` is the largest root. All are real, so by Descartes the shifted polynomial's signs tell."""
    from flint import fmpz_mat

    shifted = matrix.toarray().astype(int) - value * np.eye(matrix.shape[0], dtype=int)
    coefficients = fmpz_mat(shifted.tolist()).charpoly().coeffs()
    return coefficients[0] == 0 and all(c >= 0 for c in coefficients)
