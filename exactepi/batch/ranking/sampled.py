"""Rank by estimates. All sets meet the same random numbers, so their differences are sharper than their values.

The runs are made in batches, each with a seed of its own. Differences are taken batch by batch, and Student's t is
applied to those. That works for any quantity, and is approximate: it takes a batch's estimate to be nearly normal.
"""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from exactepi.batch.ranking.interventions import NOBODY, People
from exactepi.batch.ranking.trials import Experiment, Standings, Trial
from exactepi.values.estimates import CONFIDENCE
from exactepi.values.formulas import Formula
from exactepi.values.numbers import MAX_SEED
from exactepi.values.quantities import SAMPLED_FIGURES, Estimate, Quantity, span

Batches: TypeAlias = Sequence[Quantity]

# With twenty, Student's interval is only 7 % wider than with very many, and each batch still has many runs.
BATCHES = 20


def standings(experiment: Experiment, sets: Sequence[People], samples: int, seed: int) -> Standings:
    """An estimate for each set, and those that chance alone may have put behind the leader."""
    settings = [{"samples": samples // BATCHES, "seed": (seed * BATCHES + k) % (MAX_SEED + 1)} for k in range(BATCHES)]
    found = experiment.trials([NOBODY, *sets], settings, "batches of runs")
    trials: dict[People, Trial] = {}
    values: dict[People, Batches] = {}
    for people, batches in found.items():
        numbers = [each.value for each in batches if each.value is not None and not isinstance(each.value, Formula)]
        error = next((each.error for each in batches if each.error), None)
        if error or len(numbers) < BATCHES:  # Runs that were cut short would favour the quick.
            trials[people] = Trial(None, error)
        else:
            values[people] = numbers
            trials[people] = replace(batches[0], value=pooled(numbers))
    changes = {
        people: difference(values[people], values[NOBODY]) if {people, NOBODY} <= values.keys() else None
        for people in sets
    }
    beaten = _beaten({people: values[people] for people in sets if people in values})
    best = [people for people in sets if people not in beaten]
    return Standings(trials, changes, best, tied=len(best) == 1)


def pooled(batches: Batches) -> Estimate:
    """The mean of the batches' estimates.

    Student's interval knows nothing of outcomes too rare to have been seen. A batch's own interval allows for them, by
    a margin that falls in proportion to the runs, so that margin is added.
    """
    values = [float(each) for each in batches]
    mean, reach = statistics.fmean(values), _student(values, 1 - CONFIDENCE)
    lowers, uppers = zip(*(map(float, span(each)) for each in batches), strict=True)
    below = reach + (mean - statistics.fmean(lowers)) / len(batches)
    above = reach + (statistics.fmean(uppers) - mean) / len(batches)
    return _estimate(mean, max(mean - below, min(lowers)), min(mean + above, max(uppers)))


def difference(first: Batches, second: Batches, risk: float = 1 - CONFIDENCE) -> Estimate:
    """The mean of the differences, batch by batch, with an interval that misses with about the chance `risk`."""
    gaps = [float(one) - float(other) for one, other in zip(first, second, strict=True)]
    # No difference in any batch does not show that there is none. One batch in all might have had a usual one.
    usual = statistics.stdev(map(float, (*first, *second))) or max(float(high - low) for low, high in map(span, first))
    reach = max(_student(gaps, risk), usual / len(gaps))
    mean = statistics.fmean(gaps)
    return _estimate(mean, mean - reach, mean + reach)


def _beaten(values: Mapping[People, Batches]) -> set[People]:
    """The sets that are behind the leader by more than chance explains.

    Any of the others might have led, so the risk is shared among them all. The truly best set is then called beaten
    with a chance of at most 5 %.
    """
    if len(values) < 2:
        return set()
    leader = min(values.values(), key=lambda batches: statistics.fmean(map(float, batches)))
    two_sided_risk = 2 * (1 - CONFIDENCE) / (len(values) - 1)
    return {people for people, batches in values.items() if difference(batches, leader, two_sided_risk).lower > 0}


def _student(values: Sequence[float], risk: float) -> float:
    """Half the width of Student's interval for the mean."""
    from scipy.special import stdtrit

    return float(stdtrit(len(values) - 1, 1 - risk / 2)) * statistics.stdev(values) / math.sqrt(len(values))


def _estimate(value: float, lower: float, upper: float) -> Estimate:
    value, lower, upper = (float(f"{x:.{SAMPLED_FIGURES}g}") for x in (value, lower, upper))
    return Estimate(value, min(lower, value), max(upper, value), CONFIDENCE)
