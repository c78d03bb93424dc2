"""Confidence intervals, from whole-number tallies so that the order of the runs cannot matter."""

import functools
import math
from collections.abc import Mapping
from fractions import Fraction

from exactepi.values.quantities import Estimate

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2


def _estimate(value: float, lower: float, upper: float) -> Estimate:
    # Ten figures are plenty, and keep the last bits of a maths library out of saved results.
    value, lower, upper = (float(f"{x:.10g}") for x in (value, lower, upper))
    return Estimate(value, lower, upper, CONFIDENCE)


@functools.lru_cache(maxsize=4096)
def frequency(successes: int, samples: int) -> Estimate:
    """With the Clopper–Pearson interval, which covers at least as often as it says."""
    from scipy.special import betaincinv

    lower = betaincinv(successes, samples - successes + 1, _TAIL) if successes else 0
    upper = betaincinv(successes + 1, samples - successes, 1 - _TAIL) if successes < samples else 1
    return _estimate(successes / samples, lower, upper)


def mean(tally: Mapping[int, int] | Mapping[Fraction, int], least: float, most: float, scale: int = 1) -> Estimate:
    """Of values `tally`'s keys / `scale`, whose true mean lies between `least` and `most`.

    Student's interval is too narrow when a rare outcome has not been seen, and empty when all runs agree. So it is
    widened, if need be, to what an unseen outcome at either extreme could do at the same confidence.
    """
    from scipy.special import stdtrit

    samples = sum(tally.values())
    values = sorted((float(value) / scale, count) for value, count in tally.items())
    average = math.fsum(value * count for value, count in values) / samples
    half = math.inf
    if samples > 1:
        variance = math.fsum(count * (value - average) ** 2 for value, count in values) / (samples - 1)
        half = stdtrit(samples - 1, 1 - _TAIL) * math.sqrt(variance / samples)
    unseen = 1 - _TAIL ** (1 / samples)
    lower = average - max(half, unseen * (average - least))
    upper = average + max(half, unseen * (most - average))
    return _estimate(average, min(average, max(least, lower)), max(average, min(most, upper)))
