"""A derived regime with some of the parameters put in, and made as short as they allow.

As in `cases`, every step is proved, so this changes how a law reads and never what it says.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactepi.derivation.cases import Condition, DerivedCase, Path, common_part, describe, fixed_numbers, plainest
from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import Inequality, at_most, below, equal
from exactepi.derivation.piecewise_laws import DerivedPiece, Pieces, joined
from exactepi.derivation.ratios import ONE, Ratio, n, ratio, total, variable
from exactepi.derivation.regimes import DerivedRegime
from exactepi.derivation.summation import Series
from exactepi.derivation.threshold_names import eta, letters, unknown_in


@dataclass(frozen=True)
class StatedRegime:
    """A regime as it is to be stated: its hypotheses, its cases, and the letters that these use.

    `sources` are the derived regimes that it is made of, and `series` is the sum η.
    """

    hypotheses: Condition
    cases: tuple[DerivedCase, ...]
    letters: dict[str, Ratio]
    series: Series | None
    sources: tuple[DerivedRegime, ...]


def in_general(regime: DerivedRegime, facts: Facts) -> StatedRegime:
    """The regime as it was derived, with letters for its thresholds."""
    return StatedRegime((regime.hypotheses,), regime.cases, letters(regime, facts), eta(regime, facts), (regime,))


def at_values(regime: DerivedRegime, domain: Facts, given: Mapping[str, Fraction]) -> StatedRegime | None:
    """The regime with the given values put in, or None if they leave nothing of it.

    Its floors and minima are defined afresh in `domain`, so that regimes that share one share its variable.
    """
    general = in_general(regime, regime.facts(domain.solver))
    values = {name: ratio(value) for name, value in given.items()}
    hypotheses = substituted_path(regime.hypotheses, values)
    facts = domain.given(*hypotheses)
    if facts.is_empty():
        return None
    hypotheses = plainest(domain, hypotheses)
    values = _only_values(facts, ["n"]) | values
    for name in regime.unknowns.behind(names_in(regime.cases)):
        unknown = regime.unknowns[name]
        values[name] = _defined(facts, unknown.function, [substituted(x, values) for x in unknown.arguments])
    cases = _cases_at(facts, regime.cases, values)
    if not cases:
        return None
    used = facts.unknowns.behind(names_in(cases))
    named: dict[str, Ratio] = {}
    for letter, value in general.letters.items():
        if value.names[0] in values:
            value = substituted(value, values)
            is_new = all(value.names != other.names for other in named.values())
            if is_new and unknown_in(value, facts) in used:
                named[letter] = value
    # One letter may now be defined by another that came later.
    named = dict(sorted(named.items(), key=lambda letter: used.index(letter[1].names[0])))
    return StatedRegime((hypotheses,), cases, named, _series_at(general.series, values, used), (regime,))


def substituted(value: Ratio, values: Mapping[str, Ratio]) -> Ratio:
    """The value with these variables replaced all at once, so that a new name may be an old one too."""

    def term(coefficient: int, powers: Mapping[str, int]) -> Ratio:
        factors = (values.get(name, variable(name)) ** power for name, power in powers.items())
        return coefficient * math.prod(factors, start=ONE)

    top, bottom = (total(term(*each) for each in part.terms()) for part in (value.numerator, value.denominator))
    return top / bottom


def substituted_path(path: Path, values: Mapping[str, Ratio]) -> Path:
    """The path with these variables replaced, less the inequalities that become plainly true."""

    def replaced(each: Inequality) -> Inequality:
        relation = below if each.strict else at_most
        return relation(0, substituted(each.gap, values))

    return tuple(dict.fromkeys(each for each in map(replaced, path) if not each.truth))


def substituted_law(facts: Facts, law: Pieces | None, values: Mapping[str, Ratio]) -> Pieces | None:
    """The law with these variables replaced, in as few pieces as the facts allow."""
    if law is None:
        return None
    return joined(facts, (DerivedPiece(*(substituted(x, values) for x in (p.first, p.stop, p.value))) for p in law))


def enriched(facts: Facts, path: Path, others: Iterable[Path]) -> Path:
    """The path, and what it implies of the other paths' inequalities and their negations.

    That gives `describe` more to choose from.
    """
    there = facts.given(*path)
    candidates = dict.fromkeys(side for other in others for each in other for side in (each, each.negation))
    return (*path, *(each for each in candidates if each not in path and there.implies(each)))


def names_in(cases: Iterable[DerivedCase]) -> set[str]:
    """The variables in the conditions and the laws of these cases."""
    formulas = []
    for case in cases:
        formulas += [each.gap for path in case.when for each in path]
        formulas += [part for piece in case.law or () for part in (piece.first, piece.stop, piece.value)]
    return {name for formula in formulas for name in formula.names}


def _defined(facts: Facts, function: str, arguments: Sequence[Ratio]) -> Ratio:
    """A floor, a ceiling, a minimum or a maximum, in the simplest form that the facts allow."""
    value = facts.extreme(function, *arguments) if function in ("Min", "Max") else facts.rounded(function, *arguments)
    return value.at(_only_values(facts, facts.unknowns.behind(value.names)))


def _only_values(facts: Facts, names: Sequence[str]) -> dict[str, Ratio]:
    """Those of these whole numbers that the facts leave just one value, each with that value."""
    if not names:
        return {}
    # The solver is told of an unknown only if a fact names it, so each is named in a fact that says nothing.
    named = facts.given(*(at_most(0, variable(name) ** 2) for name in names))
    example = facts.solver.solve(named.assertions()) or {}
    found = {name: ratio(example[name]) for name in names if name in example}
    return {name: value for name, value in found.items() if facts.implies(*equal(variable(name), value))}


def _cases_at(facts: Facts, cases: Sequence[DerivedCase], values: Mapping[str, Ratio]) -> tuple[DerivedCase, ...]:
    """The cases that the values leave possible, with those that now have one law made one."""
    groups: dict[Pieces | None, list[Path]] = {}
    for case in cases:
        paths = [substituted_path(path, values) for path in case.when]
        if possible := [_by_population(facts, path) for path in paths if not facts.given(*path).is_empty()]:
            groups.setdefault(substituted_law(facts, case.law, values), []).extend(possible)
    found = []
    for law, paths in groups.items():
        outside = [path for other in groups if other != law for path in groups[other]]
        when = describe(facts, [enriched(facts, path, outside) for path in paths], outside)
        there = facts.given(*common_part(when))
        fixed = fixed_numbers(facts, when) if all(when) else {}
        fixed |= _only_values(there, ["n", *facts.unknowns.behind(names_in([DerivedCase((), law, {})]))])
        if "n" in values:
            fixed["n"] = values["n"]
        found.append(DerivedCase(when, law and joined(there, (piece.at(fixed) for piece in law)), fixed))
    return tuple(found)


def _by_population(facts: Facts, path: Path) -> Path:
    """The path as one value of n, if that is what it comes to."""
    size = _only_values(facts.given(*path), ["n"]).get("n")
    if size is not None and facts.given(*equal(n, size)).implies(*path):
        return equal(n, size)
    return path


def _series_at(series: Series | None, values: Mapping[str, Ratio], used: Sequence[str]) -> Series | None:
    """The series with the values put in, unless no threshold that is still used is left in it."""
    if series is None or not all(name in (*values, "n") for name in series.value.names):
        return None
    series = Series(*(substituted(part, values) for part in (series.term, series.first, series.stop)))
    return series if any(name in used for name in series.value.names) else None
