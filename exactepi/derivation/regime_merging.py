"""Regimes that have one law, once values are put in, made one regime."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from exactepi.derivation.cases import DerivedCase, Path, case_at, describe, plainest
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.piecewise_laws import Pieces
from exactepi.derivation.ratios import OutOfReach, Ratio, ratio, variable
from exactepi.derivation.regimes_at_values import StatedRegime, enriched, names_in, substituted_law, substituted_path
from exactepi.derivation.threshold_names import unknown_in

# A threshold that can pass this value reads better as a letter than as a list of cases.
MOST_SPELT_OUT = 3


class _Share(NamedTuple):
    """The part of a regime in which `path` holds."""

    path: Path
    regime: StatedRegime


def merged_regimes(domain: Facts, regimes: Sequence[StatedRegime]) -> list[StatedRegime]:
    """The regimes, with those that have the same law merged.

    A regime with several laws is shared out among the others, if each of its laws is the only law of one of them.
    """
    takers: dict[Pieces | None, int] = {}  # By a law, the place of the first regime that has no other.
    for place, regime in enumerate(regimes):
        if len(regime.cases) == 1:
            takers.setdefault(regime.cases[0].law, place)
    shares: dict[int, list[_Share]] = {}
    for place, regime in enumerate(regimes):
        (hypotheses,) = regime.hypotheses
        whole = takers[regime.cases[0].law] if len(regime.cases) == 1 else place
        others = {law: taker for law, taker in takers.items() if taker != whole}
        for part in _shared_out(domain.given(*hypotheses), regime, others) or [Branch((), whole)]:
            shares.setdefault(part.value, []).append(_Share(plainest(domain, (*hypotheses, *part.path)), regime))
    everywhere = [share.path for group in shares.values() for share in group]
    return [
        group[0].regime if len(group) == 1 else _union(domain, regimes[taker], group, everywhere)
        for taker, group in shares.items()
    ]


def _union(domain: Facts, taker: StatedRegime, shares: Sequence[_Share], everywhere: Sequence[Path]) -> StatedRegime:
    """The taker's law, under hypotheses that cover all the shares."""
    inside = [share.path for share in shares]
    outside = [path for path in everywhere if path not in inside]
    hypotheses = describe(domain, [enriched(domain, path, everywhere) for path in inside], outside)
    (case,) = taker.cases
    cases = [each for share in shares for each in share.regime.cases]
    fixed = {name: value for name, value in case.fixed.items() if all(each.fixed.get(name) == value for each in cases)}
    sources = tuple(source for share in shares for source in share.regime.sources)
    return replace(taker, hypotheses=hypotheses, cases=(replace(case, fixed=fixed),), sources=sources)


def _shared_out(facts: Facts, regime: StatedRegime, takers: Mapping[Pieces | None, int]) -> list[Branch[int]]:
    """The parts of a regime, each with the place of its taker. There are none unless every part has one."""
    parts = []
    try:
        for branch in facts.branches(lambda f: _spelt_out(f, regime)):
            if branch.value not in takers:
                return []
            parts.append(Branch(branch.path, takers[branch.value]))
    except OutOfReach:
        return []
    return parts


def _spelt_out(facts: Facts, regime: StatedRegime) -> Pieces | None:
    """The regime's law with a number for each threshold, forking on the parameters to find these."""
    values = {}
    for name in sorted(names_in(regime.cases) & facts.unknowns.keys()):
        threshold = variable(name)
        number = next((j for j in range(MOST_SPELT_OUT + 1) if _is_below(facts, threshold, j + 1)), None)
        if number is None or _is_below(facts, threshold, 0):
            raise OutOfReach("a threshold has too many values")
        values[name] = ratio(number)
    cases = [DerivedCase(tuple(substituted_path(p, values) for p in case.when), case.law, {}) for case in regime.cases]
    return substituted_law(facts, case_at(facts, cases).law, values)


def _is_below(facts: Facts, value: Ratio, bound: int | Ratio) -> bool:
    """Whether a value is below a whole number, with every fork on the parameters and none on a floor or a minimum."""
    if not facts.unknowns.behind(value.names):
        return facts.less(value, bound)
    if (name := unknown_in(value, facts)) is None:
        raise OutOfReach("a threshold is a sum of several")
    unknown, bound = facts.unknowns[name], ratio(bound) - (value - variable(name))
    match unknown.function:
        case "Min":
            return any(_is_below(facts, argument, bound) for argument in unknown.arguments)
        case "Max":
            return all(_is_below(facts, argument, bound) for argument in unknown.arguments)
        case "floor":
            return facts.less(unknown.arguments[0], bound)
    return not facts.less(bound - 1, unknown.arguments[0])  # A ceiling.
