"""GMRES for x = b + M x. It only ever proposes, so no proof rests on it.

SciPy's stops by the residual's length, and our proofs need its largest entry or its sum, which may be hundreds of times
smaller or larger. It also copies a vector for each one that it subtracts, which was a sixth of the whole time.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from enumeration.budget import Budget
from enumeration.compiled import kernel
from enumeration.sis.stage.kernel import Floats

PROGRESS = 0.9  # A round that does not shrink the residual to this share of itself is the last.
ROUNDING_LEVEL = 1e-14  # A round cannot bring the residual far below this share of its own correction.
NEAR = 1_000  # A residual within this factor of its target has much the shape that it will end with.

Product: TypeAlias = Callable[[Floats], Floats]
# How many times too large a guess's residual is. At 1 or less the guess is good enough.
Excess: TypeAlias = Callable[[Floats, Floats], float]


def improved(product: Product, x: Floats, residual: Floats, excess: Excess, vectors: int, budget: Budget) -> Floats:
    """A better guess than x, by rounds of at most so many `vectors`, until it seems good enough or stops improving."""
    while excess(x, residual) > 1:
        scale = np.abs(residual).max()
        guess, left = _round(product, x, residual, excess, vectors, budget)
        if not np.linalg.norm(left / scale) < PROGRESS * np.linalg.norm(residual / scale):
            break
        x, residual = guess, left
    return x


def _round(
    product: Product, x: Floats, residual: Floats, excess: Excess, vectors: int, budget: Budget
) -> tuple[Floats, Floats]:
    """The guess with the shortest residual in one Krylov space, and that residual."""
    basis = np.empty((vectors + 1, len(x)))  # A row takes memory only once it is written.
    largest = np.abs(residual).max()  # The squares of a tiny residual would underflow.
    scale = largest * np.linalg.norm(residual / largest)
    basis[0] = residual / scale
    # Column k holds the coordinates of (I − M) basis[k].
    images, first = np.eye(vectors + 1, vectors), np.eye(vectors + 1, 1).ravel()
    found, next_look = (x, residual), _next_look(1, excess(x, residual))
    for k in range(1, vectors + 1):
        new = product(basis[k - 1])
        for j in range(k):
            budget.check()
            overlap = basis[j] @ new
            _subtract(new, overlap, basis[j])
            images[j, k - 1] -= overlap
        length = np.linalg.norm(new)
        if not np.isfinite(length):
            break
        images[k, k - 1] = -length
        np.divide(new, length or 1, out=basis[k])

        weights = np.linalg.lstsq(images[: k + 1, :k], first[: k + 1], rcond=-1)[0]
        left = first[: k + 1] - images[: k + 1, :k] @ weights
        remaining = float(np.linalg.norm(left))
        is_last = k == vectors or length == 0 or remaining < ROUNDING_LEVEL * np.linalg.norm(weights)
        if is_last or remaining <= next_look:
            found = x + (scale * weights) @ basis[:k], (scale * left) @ basis[: k + 1]
            too_large = excess(*found)
            if is_last or not too_large > 1:
                break
            next_look = _next_look(remaining, too_large)
    return found


def _next_look(length: float, too_large: float) -> float:
    """The residual's length at which to ask again whether the guess is good enough, which reads the whole basis.

    Far from the target, the length says little of the norm that matters, so only half the way is gone at once.
    """
    return length / (too_large if too_large < NEAR else math.sqrt(too_large))


@kernel
def _subtract(vector: Floats, factor: float, other: Floats) -> None:
    for k in range(len(vector)):
        vector[k] -= factor * other[k]
