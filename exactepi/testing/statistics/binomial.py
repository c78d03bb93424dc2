"""Whether an event happened too often, or too seldom, for its probability.

The tails of the binomial law are bounded from above in Arb's balls, so rounding can never raise an alarm.
"""

import functools
import math
from bisect import bisect_left
from fractions import Fraction

from enumeration.balls import ball, precision
from exactepi.values.interval_arithmetic import Ends

BITS = 128  # The logarithm of the factorial of the most runs has 66 bits before its point.
MOST_RUNS = 10**18
_STEPS = 2**32  # Bounds on a probability are multiples of the reciprocal of this.


def is_too_many(count: int, runs: int, probability: Fraction, level: Fraction) -> bool:
    """Return whether so many successes, or more, are proved to have a chance of at most `level`."""
    from flint import arb

    if count <= runs * probability:
        return False
    if probability == 0:
        return True
    with precision(BITS):
        success, failure = ball(probability), ball(1 - probability)
        ways = arb(runs + 1).lgamma() - arb(count + 1).lgamma() - arb(runs - count + 1).lgamma()
        first_term = ways + count * success.log() + (runs - count) * failure.log()
        # Each later term is at most this multiple of the one before, so the tail is at most a geometric series.
        ratio = (runs - count) * success / ((count + 1) * failure)
        return bool(first_term - (1 - ratio).log() < ball(level).log())


def is_too_few(count: int, runs: int, probability: Fraction, level: Fraction) -> bool:
    """Return whether so few successes, or fewer, are proved to have a chance of at most `level`."""
    return is_too_many(runs - count, runs, 1 - probability, level)


def is_unlikely(count: int, runs: int, probability: Ends, level: Fraction) -> bool:
    """Return whether a count is in either tail for every probability within the bounds. Each has half the level."""
    lower, upper = probability
    return is_too_many(count, runs, upper, level / 2) or is_too_few(count, runs, lower, level / 2)


@functools.lru_cache(maxsize=1024)  # In a long law, many outcomes have one probability.
def likely_counts(runs: int, probability: Ends, level: Fraction) -> tuple[int, int]:
    """Return the least and the greatest count that `is_unlikely` lets pass."""
    lower, upper = probability
    counts = range(runs + 1)
    least = bisect_left(counts, True, key=lambda count: not is_too_few(count, runs, lower, level / 2))
    too_many = bisect_left(counts, True, key=lambda count: is_too_many(count, runs, upper, level / 2))
    return least, too_many - 1


def likely_probabilities(count: int, runs: int, level: Fraction) -> Ends:
    """Return bounds on the probability behind a count. Each of the two is wrong with a chance of at most `level`."""
    return _least_likely(count, runs, level), 1 - _least_likely(runs - count, runs, level)


def _least_likely(count: int, runs: int, level: Fraction) -> Fraction:
    steps = range(math.ceil(_STEPS * Fraction(count, runs)) + 1)
    first = bisect_left(steps, True, key=lambda step: not is_too_many(count, runs, Fraction(step, _STEPS), level))
    return Fraction(max(0, first - 1), _STEPS)
