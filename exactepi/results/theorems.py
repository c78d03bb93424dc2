"""Derived regimes set out as theorems."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from exactepi.derivation.to_sympy import symbol
from exactepi.results import reduction
from exactepi.results.notation import AT_MOST, EQUALS, Math, in_words, shown, written
from exactepi.results.prose import Block, ByCases, Paragraph, Parts
from exactepi.results.regimes import Case, ReasoningStep, Regime, Row
from exactepi.results.statement_titles import titles
from exactepi.values.formulas import Formula

_M, _N = Math("m", "m"), Math("n", "n")
_SUBJECTS = {"size": reduction.INFECTED, "set": Math("P(J)", "P(J)"), "actions": Math("P(x)", "P(x)")}
_MEANINGS: dict[str, Parts] = {
    "set": [" ", Math("J", "J"), " is any one set of ", _M, " agents that holds agent 1, and is the infected set."],
    "actions": [
        *(" ", Math("x", "x"), " is any one profile in which agent 1 and "),
        *(Math("m − 1", "m - 1"), " others play 1."),
    ],
}


@dataclass(frozen=True)
class Asked:
    """What a derivation is of. `given` has the parameters that were given values."""

    of: str
    own_start: bool
    given: Mapping[str, Fraction]
    limit_action: Formula | None


def blocks(regimes: Mapping[int, Regime], asked: Asked) -> Iterator[Block]:
    """The model in a paragraph, and then each regime under its number."""
    start: Parts = [", and starts at ", Math("a₁", "a_1")] if asked.own_start else []
    agents: Parts = [_N, " agents on the complete graph have the immunity ", Math("τ", r"\tau")]
    action: Parts = [" and start at the action ", Math("a", "a"), ". Agent 1 is infected", *start]
    yield Paragraph([*agents, *action, ". Each law is of the limit.", *_MEANINGS.get(asked.of, [])])
    if asked.limit_action:
        yield Paragraph(["The rest play"])
        yield Math("γ", r"\gamma") + EQUALS + shown(asked.limit_action)
    if any(regime.theorems for regime in regimes.values()):
        yield Paragraph(["Brackets name the paper's theorems that speak of a regime, or of part of it."])
    for number, regime in regimes.items():
        yield from _regime(number, regime, asked)


def outcomes(first: Formula | sympy.Basic, last: Formula | sympy.Basic) -> Math:
    """The condition that m is from `first` to `last`."""
    if first == last:
        return _M + EQUALS + shown(first)
    return shown(first) + AT_MOST + _M + AT_MOST + shown(last)


def _regime(number: int, regime: Regime, asked: Asked) -> Iterator[Block]:
    hypotheses = [each.expression for each in regime.hypotheses]
    supposing = ["Suppose that ", *in_words(hypotheses), "."] if hypotheses else ["There is no further hypothesis."]
    title = f"Regime {number}"
    if regime.theorems:
        title += f" ({titles(regime.theorems)})"
    elif regime.theorems is not None and not asked.own_start:
        title += " (not in the paper)"
    yield Paragraph([*supposing, *([" Let"] if regime.thresholds else [])], f"{title}.")
    yield from (_definition(regime, name) for name in regime.thresholds)
    cases = sorted(regime.law, key=lambda case: not case.rows)  # The reduction takes several lines, so it comes last.
    if cases[0].moment and all(case.moment == cases[0].moment for case in cases):
        cases = [replace(cases[0], when=written(sympy.true))]
    for case in cases:
        yield from _case(case, _with_size(asked, [*hypotheses, case.when.expression]))
    if regime.reasoning:
        yield Paragraph([], "Reasoning.")
        yield from map(_step, regime.reasoning)


def _definition(regime: Regime, name: str) -> Math:
    """A threshold's letter, and all that it equals: a series, a formula, and its value at the point."""
    result = shown(symbol(name))
    for formula in (regime.series or {}).get(name), regime.thresholds[name]:
        if formula:
            result += EQUALS + shown(formula)
    if regime.values:
        result += EQUALS + shown(sympy.Rational(regime.values[name]))
    return result


def _with_size(asked: Asked, conditions: list[sympy.Basic]) -> Asked:
    """What is asked, with the number of agents among the given values, if a condition fixes it."""
    for each in (part for condition in conditions for part in sympy.And.make_args(condition)):
        if isinstance(each, sympy.Eq) and each.lhs == symbol("n") and each.rhs.is_Integer:
            return replace(asked, given={**asked.given, "n": Fraction(int(each.rhs))})
    return asked


def _case(case: Case, asked: Asked) -> Iterator[Block]:
    when = case.when.expression
    opening: Parts = ["Then"] if when == sympy.true else ["If ", *in_words([when]), ", then"]
    if not case.rows:
        yield Paragraph([*opening, " the law is left open by the derivation."])
        yield from _reduction(asked)
    elif case.moment:
        subject = f" the {asked.of} of the number infected is"
        if case.moment.expression.is_Atom:
            yield Paragraph([*opening, subject, " ", shown(case.moment), "."])
        else:
            yield from (Paragraph([*opening, subject]), shown(case.moment))
    elif certain := _certainty(case.rows, asked.given.get("n"), asked.of):
        yield Paragraph([*opening, f" {certain}."])
    else:
        yield Paragraph(opening)
        lines = [(shown(row.probability), outcomes(row.first, row.last)) for row in case.rows]
        yield ByCases(_SUBJECTS[asked.of], lines)


def _reduction(asked: Asked) -> Iterator[Block]:
    """What the reduction gives in an open case. It is about agents who all start alike."""
    first, others = asked.given.get("a1"), asked.given.get("a")
    if not asked.own_start or (first is not None and first == others):
        yield from reduction.blocks(asked.of, asked.given)
    elif first is None or others is None:
        same_start = Math("a₁ = a", "a_1 = a")
        yield Paragraph(["Where ", same_start, " this is the gap, and derive without --a1 states its reduction."])


def _certainty(rows: tuple[Row, ...], size: Fraction | None, of: str) -> str | None:
    """The law in words, if it is certain that m is 1, or that it is n."""
    row, *others = rows
    if others or row.first != row.last or row.probability.expression != 1:
        return None
    predicate = "plays 1" if of == "actions" else "is infected"
    if row.first.expression == 1:
        return f"only agent 1 {predicate}"
    return f"everyone {predicate}" if row.first.text in ("n", str(size)) else None


def _step(step: ReasoningStep) -> Paragraph:
    first, *rest = step.text.split("{}")
    parts: Parts = [first]
    for formula, words in zip(step.formulas, rest, strict=False):
        parts += [shown(formula), words]
    return Paragraph(parts, depth=step.depth)
