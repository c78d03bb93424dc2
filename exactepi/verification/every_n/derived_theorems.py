"""A derived regime as a theorem: in letters, with the given values put in, and with its reasoning."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from exactepi.derivation import cases, regimes
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.inequalities import Inequality, equal
from exactepi.derivation.piecewise_laws import Piece
from exactepi.derivation.points import fixing
from exactepi.derivation.ratios import ONE, ZERO, Ratio, n
from exactepi.derivation.runs import K_RANGE, Ending
from exactepi.derivation.solver import Solver
from exactepi.derivation.summation import Series, by_size
from exactepi.derivation.threshold_names import eta, letters
from exactepi.derivation.to_sympy import Writer, symbol
from exactepi.results.notation import written
from exactepi.results.regimes import Case, ReasoningStep, Regime, Row

_BEGINNINGS = {
    "waiting": (
        "Until agent 1 first moves, nobody is infected and each mover goes to 1.",
        "The number k of these early movers is equally likely to be any of 0, …, n − 1.",
    ),
    "over-exposed": ("The healthy are over-exposed from the start, so the first epoch infects all who do not move.",),
    "settled": ("Nobody is over-exposed, and agent 1 already plays 1.",),
    "still": ("Nobody is over-exposed, and no move changes anything until agent 1 goes to 1.",),
    "rising": ("Nobody is over-exposed, and a healthy mover rises to an action below 1.",),
}
_FIXED_POINT = "With m infected, the healthy rise to the fixed point of their response: γ if {}, and otherwise 1."


def theorem(
    solver: Solver,
    regime: regimes.DerivedRegime,
    of: str,
    given: Mapping[str, Fraction],
    substitute: bool,
    reasoning: bool,
) -> Regime:
    """Only the cases that may meet what is given."""
    facts, values = regime.facts(solver), given if substitute else {}
    domain = regime.model.facts(solver, fixing(values), unknowns=regime.unknowns)
    writer, series = Writer(domain, letters(regime, facts), values), eta(regime, facts)
    there, table = facts.given(*fixing(values)), _Table(writer, series, of)
    law = []
    for case in regime.cases:
        if when := tuple(path for path in case.when if not facts.given(*fixing(given), *path).is_empty()):
            rows = tuple(table.row(piece, case) for piece in case.law or ())
            law.append(Case(written(writer.condition(there, when)), rows))
    thresholds = {letter: writer.definition(letter) for letter in writer.letters}
    sums = {}
    if series and any(row.probability.expression.has(symbol("eta")) for case in law for row in case.rows):
        limits = symbol("k"), writer.expression(series.first), writer.expression(series.stop - 1)
        thresholds["eta"] = writer.expression(series.value)
        sums["eta"] = written(sympy.Sum(writer.expression(series.term), limits))
    hypotheses = tuple(map(written, writer.conjunction(domain, regime.hypotheses)))
    steps = tuple(_reasoning(regime, facts, replace(writer, values={}))) if reasoning else ()
    if reasoning and of == "actions":
        lowered = Writer(domain).relation(regimes.healthy_limit(solver, regime.model).lowered, {}, "m")
        steps += (ReasoningStep(0, _FIXED_POINT, (written(lowered),)),)
    formulas = {name: written(definition) for name, definition in thresholds.items()}
    return Regime(hypotheses, formulas, tuple(law), sums or None, reasoning=steps)


@dataclass(frozen=True)
class _Table:
    writer: Writer
    series: Series | None
    of: str

    def row(self, piece: Piece, case: cases.DerivedCase) -> Row:
        first, last = (self.writer.expression(end) for end in (piece.first, piece.stop - 1))
        probability = self._shortest(piece.value, case)
        if self.of != "size":
            others, size = self.writer.expression(n.at(case.fixed) - 1), first if piece.is_point else symbol("m")
            ways = sympy.binomial(others, size - 1)
            probability /= sympy.combsimp(ways) if piece.is_point else 1 if others == 1 else ways
        return Row(written(first), written(last), written(probability))

    def _shortest(self, value: Ratio, case: cases.DerivedCase) -> sympy.Expr:
        """As it is, or as what is left of 1, with η or without."""
        parts = [(ZERO, sympy.S.Zero)]
        if self.series:
            total = self.series.value.at(case.fixed)
            parts += [(total, symbol("eta")), (-total, -symbol("eta"))]
        forms = [
            whole + letter + self.writer.expression(value - part - whole) for part, letter in parts for whole in (0, 1)
        ]
        return min(forms, key=sympy.count_ops)


def _reasoning(regime: regimes.DerivedRegime, facts: Facts, writer: Writer) -> Iterator[ReasoningStep]:
    yield from (ReasoningStep(0, text) for text in _BEGINNINGS[regime.scheme])
    yield from _tree(regime, facts.given(*K_RANGE), writer, regime.leaves, 0)
    if regime.scheme == "waiting":
        yield ReasoningStep(0, "The law is the average over k.")


def _tree(
    regime: regimes.DerivedRegime, facts: Facts, writer: Writer, leaves: Sequence[Branch[list[Ending]]], depth: int
) -> Iterator[ReasoningStep]:
    if all(_agree(facts.given(*leaf.path), leaf.value, leaves[0].value) for leaf in leaves):
        yield from _leaf(writer, leaves[0].value, depth)
        return
    for fork in dict.fromkeys(leaf.path[0] for leaf in leaves):
        yield _fork(regime, facts.given(fork), writer, fork, depth)
        below = [Branch(leaf.path[1:], leaf.value) for leaf in leaves if leaf.path[0] == fork]
        yield from _tree(regime, facts.given(fork), writer, below, depth + 1)


def _agree(facts: Facts, endings: list[Ending], others: list[Ending]) -> bool:
    match endings, others:
        case [ending], [other]:
            return facts.implies(*equal(ending.size, other.size))
    return by_size(endings) == by_size(others)


def _fork(regime: regimes.DerivedRegime, facts: Facts, writer: Writer, fork: Inequality, depth: int) -> ReasoningStep:
    text, formulas = "If {}", [writer.relation(fork, facts.pins(), equation=cases.is_tight(facts, fork))]
    for threshold in regime.thresholds:
        if threshold.condition in (fork, fork.negation):
            solved = threshold.bound.inequality
            formulas.append(writer.relation(solved if fork == threshold.condition else solved.negation, {}, "k"))
            text += ", that is {}"
    return ReasoningStep(
        depth, f"{text}, {fork.meaning[0]}:" if fork.meaning[0] else f"{text}:", tuple(map(written, formulas))
    )


def _leaf(writer: Writer, endings: list[Ending], depth: int) -> Iterator[ReasoningStep]:
    if not endings:
        yield ReasoningStep(depth, "The healthy can rise through infinitely many states, and the method stops.")
    for size, chance in sorted(by_size(endings).items(), key=lambda pair: pair[1].size):
        text, formulas = "The number infected is {}", [writer.expression(size)]
        if chance != ONE:
            routes = [ending.draws for ending in endings if ending.size == size]
            text += " with probability {}" + (
                f", by drawing {' and then '.join(routes[0])}" if len(routes) == 1 else ""
            )
            formulas.append(min(writer.expression(chance), 1 - writer.expression(1 - chance), key=sympy.count_ops))
        yield ReasoningStep(depth, f"{text}.", tuple(map(written, formulas)))
