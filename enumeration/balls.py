"""Arb's balls, which carry every rounding error."""

import contextlib
import threading
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flint import arb
    from gmpy2 import mpq


@contextlib.contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute with so many bits. Arb has one precision for the whole process, so threads take turns at it.

    The lock is kept on FLINT's module, beside what it guards, since the theory needs it too and imports nothing here.
    """
    import flint

    with vars(flint).setdefault("_precision_lock", threading.RLock()), flint.ctx.workprec(bits):
        yield


def ball(number: "Fraction | mpq") -> "arb":
    """A ball that holds the rational number, at the present precision."""
    from flint import arb

    return arb(int(number.numerator)) / int(number.denominator)


def ball_ends(ball: "arb") -> tuple[Fraction, Fraction]:
    """The lower and the upper end of a ball, exactly."""
    middle, radius = (int(m) * Fraction(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return middle - radius, middle + radius
