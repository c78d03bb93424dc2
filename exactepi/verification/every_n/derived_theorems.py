"""Derived regimes as theorems: in letters, with the given values put in, and with their reasoning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from exactepi.derivation.cases import plainest
from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import below
from exactepi.derivation.points import fixing
from exactepi.derivation.regime_merging import merged_regimes
from exactepi.derivation.regimes import DerivedRegime
from exactepi.derivation.regimes_at_values import StatedRegime, at_values, in_general
from exactepi.derivation.solver import Solver
from exactepi.derivation.summation import Series
from exactepi.derivation.threshold_names import OWN_START
from exactepi.derivation.to_sympy import Writer, symbol
from exactepi.results.notation import written
from exactepi.results.regime_values import MOMENTS
from exactepi.results.regimes import Case, Regime
from exactepi.verification.every_n.derived_formulas import CaseWriter
from exactepi.verification.every_n.derived_reasoning import reasoning


@dataclass(frozen=True)
class TheoremRequest:
    """What the theorems are to be of. At a whole point they stay in letters, and only the point's case is kept."""

    of: str
    given: Mapping[str, Fraction]
    whole_point: bool
    reasoning: bool = False


def theorems(
    solver: Solver, derived: Sequence[DerivedRegime], request: TheoremRequest
) -> list[tuple[Regime, tuple[DerivedRegime, ...]]]:
    """The regimes as they are shown, each with the derived ones that it is made of."""
    if request.whole_point or not request.given:
        stated = [(regime.model.facts(solver, unknowns=regime.unknowns), regime) for regime in derived]
        pairs = [(domain, _in_letters(domain, regime, request.given)) for domain, regime in stated]
    else:
        domain = derived[0].model.facts(solver)
        possible = [found for regime in derived if (found := at_values(regime, domain, request.given))]
        # Each regime has its own reasoning, so with that they stay apart.
        pairs = [(domain, regime) for regime in (possible if request.reasoning else merged_regimes(domain, possible))]
    return [(_theorem(domain, regime, request), regime.sources) for domain, regime in pairs]


def _in_letters(domain: Facts, regime: DerivedRegime, point: Mapping[str, Fraction]) -> StatedRegime:
    """The regime as derived, with only the cases that may meet the point, or that may occur at all."""
    facts = domain.given(*regime.hypotheses)
    cases = (
        replace(case, when=tuple(path for path in case.when if not facts.given(*fixing(point), *path).is_empty()))
        for case in regime.cases
    )
    return replace(in_general(regime, facts), cases=tuple(case for case in cases if case.when))


def _theorem(domain: Facts, regime: StatedRegime, request: TheoremRequest) -> Regime:
    writer, source = Writer(domain, regime.letters), regime.sources[0]
    alternatives = [writer.conjunction(domain, plainest(domain, path)) for path in regime.hypotheses]
    hypotheses = alternatives[0] if len(alternatives) == 1 else [sympy.Or(*(sympy.And(*x) for x in alternatives))]
    there = domain.given(*regime.hypotheses[0]) if len(alternatives) == 1 else domain
    eta = "eta" + (OWN_START if source.model.own_start else "")
    law = []
    for case in regime.cases:
        formulas = CaseWriter(writer, case, regime.series, symbol(eta))
        moment = formulas.moment(request.of) if request.of in MOMENTS else None
        law.append(Case(written(writer.condition(there, case.when)), formulas.rows(request.of), moment))
    thresholds = {letter: written(writer.definition(letter)) for letter in regime.letters}
    sums = None
    if regime.series and any(row.probability.expression.has(symbol(eta)) for case in law for row in case.rows):
        series, closed = _series(there, writer, regime.series)
        sums, thresholds[eta] = {eta: written(series)}, written(closed)
    steps = tuple(reasoning(source, *_general_writer(domain.solver, regime), request.of)) if request.reasoning else ()
    return Regime(tuple(map(written, hypotheses)), thresholds, tuple(law), sums, reasoning=steps)


def _series(facts: Facts, writer: Writer, series: Series) -> tuple[sympy.Expr, sympy.Expr]:
    """A series, and its sum in a closed form that is 0 wherever it has no terms."""
    limits = symbol("k"), writer.expression(series.first), writer.expression(series.stop - 1)
    terms, closed = series.stop - series.first, writer.expression(series.value)
    if not facts.implies(below(-1, terms)):
        closed = sympy.Max(0, writer.expression(terms), evaluate=False) * writer.expression(series.value / terms)
    return sympy.Sum(writer.expression(series.term), limits), closed


def _general_writer(solver: Solver, regime: StatedRegime) -> tuple[Facts, Writer]:
    """The facts of a regime as it was derived, and a writer that uses only the letters that its theorem defines."""
    (source,) = regime.sources
    facts = source.facts(solver)
    letters = {letter: value for letter, value in in_general(source, facts).letters.items() if letter in regime.letters}
    return facts, Writer(source.model.facts(solver, unknowns=source.unknowns), letters)
