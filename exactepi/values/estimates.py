"""Confidence intervals, from whole-number tallies so that the order of the runs cannot matter.

A mean gets Gaffke's interval. For the upper end, add to the sample one outcome as large as any can be, weight all the
outcomes uniformly at random, and take the 97.5 % point of the weighted mean; the lower end mirrors this. With only two
outcomes that is the Clopper–Pearson interval, and with many runs it tends to Student's. The point is read from the beta
law with the same range, mean and variance.
"""

import decimal
import functools
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from exactepi.values.quantities import SAMPLED_FIGURES, Estimate

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2
_LARGEST = Fraction(10**100)  # Its square is still a float.
_DOWN, _UP = (decimal.Context(SAMPLED_FIGURES, way) for way in (decimal.ROUND_FLOOR, decimal.ROUND_CEILING))


class Summary(NamedTuple):
    """What an interval for a mean needs to know of a sample. `variance` divides by the number of samples."""

    samples: int
    average: float
    variance: float
    lowest: float
    highest: float


@functools.lru_cache(maxsize=4096)
def frequency(successes: int, samples: int) -> Estimate:
    """Estimate a probability, with the Clopper–Pearson interval, which covers at least as often as it says."""
    from scipy.special import betaincinv

    lower = betaincinv(successes, samples - successes + 1, _TAIL) if successes else 0
    upper = betaincinv(successes + 1, samples - successes, 1 - _TAIL) if successes < samples else 1
    return estimate(successes / samples, lower, upper)


def mean(tally: Mapping[int, int] | Mapping[Fraction, int], least: int, most: int, scale: int = 1) -> Estimate:
    """Estimate the mean of `tally`'s keys over `scale`. No such outcome, seen or not, may pass `least` or `most`."""
    return summary_mean(_summary(tally, scale), least, most)


@functools.lru_cache(maxsize=16)  # Once every run has ended, step after step has the same summary.
def summary_mean(sample: Summary, least: int, most: int) -> Estimate:
    """Estimate a mean from a sample's summary. No outcome, seen or not, may pass `least` or `most`."""
    return estimate(sample.average, max(least, _lower_end(sample, least)), min(most, _upper_end(sample, most)))


def count_mean(tally: Mapping[int, int], most: Fraction) -> Estimate:
    """Estimate the mean of a count with no largest value, which from any moment on gains at most `most` on average.

    An outcome beyond those seen is then expected to pass them by at most 1 + `most`, so that stands for the largest.
    """
    sample, most = _summary(tally, 1), min(most, _LARGEST)
    upper = _upper_end(sample, sample.highest + 1 + float(most))
    return estimate(sample.average, max(0, _lower_end(sample, 0)), min(most, Fraction(upper)))


def _summary(tally: Mapping[int, int] | Mapping[Fraction, int], scale: int) -> Summary:
    samples = sum(tally.values())
    values = [(float(value) / scale, count) for value, count in tally.items() if count]
    average = math.fsum(value * count for value, count in values) / samples
    variance = math.fsum(count * (value - average) ** 2 for value, count in values) / samples
    outcomes = [value for value, _ in values]
    return Summary(samples, average, variance, min(outcomes), max(outcomes))


def _lower_end(sample: Summary, least: float) -> float:
    mirrored = Summary(sample.samples, -sample.average, sample.variance, -sample.highest, -sample.lowest)
    return -_upper_end(mirrored, -least)


def _upper_end(sample: Summary, most: float) -> float:
    from scipy.special import betaincinv

    n, reach, gap = sample.samples, most - sample.lowest, most - sample.average
    if n == 1 or min(gap, reach) <= 0:
        return most
    # The weighted mean, on a scale where the lowest outcome is 0 and `most` is 1.
    centre = (max(0, sample.average - sample.lowest) + gap / (n + 1)) / reach
    variance = n / (n + 1) / (n + 2) * (sample.variance + gap**2 / (n + 1)) / reach**2
    weight = centre * (1 - centre) / variance - 1
    fitted = sample.lowest + reach * betaincinv(centre * weight, (1 - centre) * weight, 1 - _TAIL)
    # Where the rest of the sample hardly varies, the added outcome alone skews the mean by more than the fit knows.
    return max(sample.average + gap * (1 - _TAIL ** (1 / n)), float(fitted))


def estimate(value: float, lower: Fraction | float, upper: Fraction | float) -> Estimate:
    """Return an estimate to ten figures, with its ends rounded outward."""
    value = float(f"{value:.{SAMPLED_FIGURES}g}")
    return Estimate(value, min(value, _outward(lower, _DOWN)), max(value, _outward(upper, _UP)), CONFIDENCE)


def _outward(end: Fraction | float, context: decimal.Context) -> float:
    """Round an end outward to ten figures, and then to a float that is not inside the end either."""
    rounded = float(context.divide(*end.as_integer_ratio()))
    if context is _UP:
        return rounded if rounded >= end else math.nextafter(rounded, math.inf)
    return rounded if rounded <= end else math.nextafter(rounded, -math.inf)
