"""Where, within one regime, a statement is right and where it is wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import sympy

from exactepi.derivation.cases import Condition, DerivedCase, Path, case_at, describe
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.from_sympy import NoValue, Reader
from exactepi.derivation.inequalities import at_most
from exactepi.derivation.piecewise_laws import Piece, Pieces, differ, probability
from exactepi.derivation.ratios import ONE, ZERO, OutOfReach, Ratio, m, n, summed, total

# "silent" is outside the statement's hypotheses, "open" is where no law was derived, and "unread" is where a formula is
# beyond the method.
Outcome: TypeAlias = Literal["silent", "right", "wrong", "undefined", "open", "unread"]
M = sympy.Symbol("m")
MAX_DESCRIBED = 40  # branches, and terms in a formula


@dataclass(frozen=True)
class Line:
    """`value` for each m from `first` to `last`, if `when` holds."""

    first: sympy.Basic
    last: sympy.Basic
    value: sympy.Basic
    when: sympy.Basic = sympy.true


@dataclass(frozen=True)
class Statement:
    """Under the hypotheses `when`, either the law is `law`, or the condition `claim` holds for each m from 0 to n."""

    when: sympy.Basic
    law: tuple[Line, ...] = ()
    claim: sympy.Basic | None = None
    definitions: Mapping[str, sympy.Basic] = field(default_factory=dict)

    @property
    def values(self) -> list[sympy.Basic]:
        return [line.value.xreplace({M: line.first}) if line.first == line.last else line.value for line in self.law]

    def has(self, symbol: sympy.Symbol) -> bool:
        lines = (part for line in self.law for part in (line.first, line.last, line.value, line.when))
        return any(part is not None and part.has(symbol) for part in (self.when, self.claim, *lines))

    def may_apply(self, facts: Facts) -> bool:
        try:
            return Reader(facts, self.definitions).truth(self.when)
        except (NoValue, OutOfReach):
            return True


def judge(facts: Facts, cases: Sequence[DerivedCase], statement: Statement) -> list[Branch[Outcome]]:
    """The statement is proved in this regime if every branch is "right" or "silent"."""
    values = statement.values

    def outcome(facts: Facts) -> Outcome:
        try:
            if not Reader(facts, statement.definitions).truth(statement.when):
                return "silent"
            law = (case := case_at(facts, cases)).law
            if statement.claim is None:
                return "open" if law is None else "wrong" if _differs(facts, case, statement, values) else "right"
            if statement.claim.has(M) and (facts.less(m, 0) or facts.less(n, m)):
                return "silent"
            measures = {"mean": lambda: _mean(facts, law), "P": lambda size: _probability(facts, law, size)}
            if Reader(facts, statement.definitions, measures).truth(statement.claim):  # type: ignore[arg-type]
                return "right"
            return "open" if law is None else "wrong"
        except NoValue:
            return "undefined"
        except OutOfReach:
            return "unread"

    branches = facts.branches(outcome)
    return [b for b in branches if b.value in ("silent", "right") or not facts.given(*b.path).is_empty()]


def exactly_where_wrong(facts: Facts, branches: Sequence[Branch[Outcome]]) -> Condition | None:
    """Within the hypotheses. None if it would be long, or would speak of m or of a function not fully defined."""
    if len(branches) > MAX_DESCRIBED:
        return None
    paths: dict[Outcome, list[Path]] = {"right": [], "wrong": []}
    for branch in branches:
        if branch.value in paths:
            gaps = [each.gap for each in branch.path]
            unknowns = [facts.unknowns[name] for name in facts.unknowns.behind(x for gap in gaps for x in gap.names)]
            formulas = [*gaps, *(argument for unknown in unknowns for argument in unknown.arguments)]
            if any("m" in f.names or f.size > MAX_DESCRIBED for f in formulas) or not all(u.is_exact for u in unknowns):
                return None
            paths[branch.value].append(branch.path)
    return describe(facts, paths["wrong"], paths["right"])


def _differs(facts: Facts, case: DerivedCase, statement: Statement, values: Sequence[sympy.Basic]) -> bool:
    reader, varies = Reader(facts, statement.definitions), any(value.has(M) for value in values)
    law, stated = case.law or (), []
    for line, value in zip(statement.law, values, strict=True):
        if reader.truth(line.when):
            first, stop = reader.whole(line.first), reader.whole(line.last) + 1
            if varies and (facts.less(m, first) or not facts.less(m, stop)):
                continue
            try:
                stated.append(Piece(first, stop, reader.value(value)).at(case.fixed))
            except NoValue:
                if facts.less(first, stop):
                    raise
    if varies:
        return not facts.equal(total(piece.value for piece in stated), probability(facts, law, m))
    return differ(facts, law, tuple(stated))


def _mean(facts: Facts, law: Pieces | None) -> Ratio:
    if law is None:
        return facts.unknowns.define("between", ONE, n)
    return total(summed(m * piece.value, "m", piece.first, piece.stop) for piece in law)


def _probability(facts: Facts, law: Pieces | None, size: Ratio) -> Ratio:
    if law is not None:
        return probability(facts, law, size)
    possible = facts.holds(at_most(1, size)) and facts.holds(at_most(size, n))
    return facts.unknowns.define("between", ZERO, ONE, size) if possible else ZERO
