"""From floats to proved bounds. docs/methods-sis.md gives the argument."""

from fractions import Fraction

from enumeration.sis.chain.answers import ProvedBounds

ROUNDOFF = 2.0**-53
UNDERFLOW = Fraction(1, 2**900)  # Far more than all that underflow can lose.
OWN_ROUNDING = Fraction(1, 2**40)  # Far more than the relative error in computing a bound on the residual.


def product_roundings(people: int) -> int:
    """The most roundings that a term meets in a product with P, from either side.

    For each person there is a rounded chance, a product and a sum.
    """
    return 3 * people


def residual_roundings(people: int) -> int:
    """The most roundings that a term meets in b + σ P x − x: also σ itself, the product with it, and two sums."""
    return product_roundings(people) + 4


def residual_bound(computed: float) -> Fraction:
    """A proved bound on a residual's norm, from one that was itself computed in floats."""
    return Fraction(computed) * (1 + OWN_ROUNDING) + UNDERFLOW


def time_bounds(guess: float, residual: Fraction) -> ProvedBounds | None:
    """Bounds on an expected time, from a guess whose residual is nowhere above this. None if it is too large."""
    if residual >= 1:
        return None
    return ProvedBounds(Fraction(guess) / (1 + residual), Fraction(guess) / (1 - residual))


def sum_bounds(computed: float, roundings: int, error: Fraction = Fraction(0)) -> ProvedBounds:
    """Bounds on a number that is not negative, and lies within `error` of a sum that came out as `computed`.

    The terms of the sum were not negative, and each met at most so many roundings.
    """
    total = Fraction(computed)
    error += total * Fraction(roundings, 2**53 - 2 * roundings) + UNDERFLOW
    return ProvedBounds(max(Fraction(0), total - error), total + error)


def probability(computed: float, roundings: int) -> ProvedBounds:
    """Bounds on a probability that came out as `computed`, from terms that each met at most so many roundings."""
    lower, upper = sum_bounds(computed, roundings)
    return ProvedBounds(lower, min(Fraction(1), upper))
