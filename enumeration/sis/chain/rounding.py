"""From floats to proved bounds. docs/methods-sis.md gives the argument."""

from fractions import Fraction

from enumeration.sis.chain.answers import ProvedBounds

ROUNDOFF = 2.0**-53
UNDERFLOW = Fraction(1, 2**900)  # Far more than all that underflow can lose.
OWN_ROUNDING = Fraction(1, 2**40)  # Far more than the relative error in computing a bound on the residual.


def backward_roundings(people: int) -> int:
    """That a term of a residual meets: a chance, a product and a sum for each person, and a few besides."""
    return 3 * people + 10


def forward_roundings(people: int, tasks: int) -> int:
    """That a mass meets in one step: a chance and a product a person, n + 1 sums on each level, and a sum a task."""
    return 2 * people + (people + 1) ** 2 + tasks


def solution(guess: float, residual: float, delta: Fraction | None) -> ProvedBounds | None:
    """A time, or with a patient zero's `delta` their transmissions. None if the residual is too large to prove any."""
    x, epsilon = Fraction(guess), Fraction(residual) * (1 + OWN_ROUNDING) + UNDERFLOW
    if delta is not None:
        return ProvedBounds(max(Fraction(0), x - epsilon / delta), x + epsilon / delta)
    return ProvedBounds(x / (1 + epsilon), x / (1 - epsilon)) if epsilon < 1 else None


def probability(computed: float, roundings: int) -> ProvedBounds:
    """That came out as `computed`, from non-negative terms that each met at most so many roundings."""
    mass, error = Fraction(computed), Fraction(roundings, 2**53 - 2 * roundings)
    return ProvedBounds(
        max(Fraction(0), mass * (1 - error) - UNDERFLOW), min(Fraction(1), mass * (1 + error) + UNDERFLOW)
    )
