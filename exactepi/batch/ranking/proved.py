"""Rank by exact values and enclosures, narrowing only those that may still be the best.

A set is dropped when its lower end is above another's upper end. Nothing else drops one: neither model is monotone.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from exactepi.batch import commands
from exactepi.batch.commands import Arguments
from exactepi.batch.ranking.interventions import NOBODY, People
from exactepi.batch.ranking.trials import Experiment, Standings, Trial
from exactepi.running import work
from exactepi.values.enclosures import between
from exactepi.values.formulas import INFINITY, Formula
from exactepi.values.quantities import Quantity, span

# Each round's tolerance is this much smaller. A round costs little more than the last, and few sets survive one.
NARROWING = 30
# Shares of the timeout, for work that the ranking does not depend on, or that only decides between methods.
PROBING, POLISHING = Fraction(1, 4), Fraction(1, 6)
# Up to this size an exact answer is as quick as a rough one.
SMALL_NETWORK = 8


def within_reach(experiment: Experiment, people: People) -> bool:
    """Whether rough bounds come quickly, both for doing nothing and for this set, which may break a symmetry."""
    probing = {**_rounds(experiment)[0], "timeout": _timeout(experiment) * PROBING}
    for each in NOBODY, people:
        (trial,) = experiment.trials([each], [probing], "first trials")[each]
        if trial.error and not trial.too_rough:
            return False
    return True


def standings(experiment: Experiment, sets: Sequence[People]) -> Standings:
    """Bounds for each set, narrow enough to prove one of them best if the tolerance allows that."""
    known: dict[People, Trial] = {}
    contenders = list(sets)
    rounds = _rounds(experiment)
    for number, settings in enumerate(rounds, 1):
        wanted = [people for people in (NOBODY, *contenders) if _can_narrow(known.get(people))]
        _learn(known, experiment.trials(wanted, [settings], f"sets in round {number}"))
        contenders = unbeaten({people: known[people].value for people in contenders})
        if len(contenders) == 1:
            break
    if settings is not rounds[-1]:
        _polish(experiment, known, [NOBODY, *contenders])
    changes = {people: _difference(known[people].value, known[NOBODY].value) for people in sets}
    all_ends = {end for people in contenders for end in ends(known[people].value)}
    return Standings(known, changes, contenders, tied=len(contenders) == 1 or len(all_ends) == 1)


def unbeaten(values: Mapping[People, Quantity | Formula | None]) -> list[People]:
    """The sets that are not proved worse than another."""
    bounds = {people: ends(value) for people, value in values.items()}
    least_upper = min(upper for _, upper in bounds.values())
    return [people for people, (lower, _) in bounds.items() if lower <= least_upper]


def ends(value: Quantity | Formula | None) -> tuple[Fraction | float, Fraction | float]:
    """The least and the greatest that a value may be. The only floats are the infinities."""
    if value == INFINITY:
        return math.inf, math.inf
    if value is None or isinstance(value, Formula):
        return -math.inf, math.inf
    return span(value)


def _rounds(experiment: Experiment) -> list[Arguments]:
    """The arguments of each round: ever smaller tolerances, and last the user's own arguments."""
    plan = experiment.plan
    if "tolerance" not in commands.parameters(experiment.command):
        return [{}]
    quickest = {}
    if experiment.intervention.network.nodes > SMALL_NETWORK and experiment.fixed.get("method", "auto") == "auto":
        quickest = dict(plan.quickest)
    rounds: list[Arguments] = []
    tolerance = Fraction(plan.first_tolerance)
    while tolerance > work.read_tolerance(experiment.fixed.get("tolerance", work.TOLERANCE)) * NARROWING:
        rounds.append({**quickest, "tolerance": tolerance})
        tolerance /= NARROWING
    return [*rounds, quickest, {}] if quickest else [*rounds, {}]


def _timeout(experiment: Experiment) -> Fraction:
    return work.read_timeout(experiment.fixed.get("timeout", work.TIMEOUT))


def _can_narrow(trial: Trial | None) -> bool:
    if trial is None or trial.too_rough:
        return True
    lower, upper = ends(trial.value)
    return lower < upper and not trial.error


def _learn(known: dict[People, Trial], found: Mapping[People, list[Trial]]) -> None:
    """Add new trials. One that ran out of time may know less than the last, so the two are intersected."""
    for people, (trial,) in found.items():
        before = known[people].value if people in known else None
        known[people] = replace(trial, value=_intersection(before, trial.value))


def _intersection(first: Quantity | Formula | None, second: Quantity | Formula | None) -> Quantity | Formula | None:
    if first is None or second is None:
        return second if first is None else first
    if isinstance(first, Formula) or isinstance(second, Formula):
        return second
    (low, high), (other_low, other_high) = span(first), span(second)
    return between(max(low, other_low), min(high, other_high))


def _polish(experiment: Experiment, known: dict[People, Trial], sets: list[People]) -> None:
    """Spend a little time on the numbers that will be quoted. Falling short of the tolerance is no failure here."""
    wanted = [people for people in sets if _can_narrow(known[people])]
    found = experiment.trials(wanted, [{"timeout": _timeout(experiment) * POLISHING}], "final values")
    for people, (trial,) in found.items():
        if trial.value is not None:
            _learn(known, {people: [replace(trial, error=None)]})


def _difference(value: Quantity | Formula | None, baseline: Quantity | Formula | None) -> Quantity | None:
    if value is None or baseline is None or isinstance(value, Formula) or isinstance(baseline, Formula):
        return None
    (low, high), (base_low, base_high) = span(value), span(baseline)
    return between(low - base_high, high - base_low)
