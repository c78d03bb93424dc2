"""Where, within one regime, a statement is right and where it is wrong."""

import functools
from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

from exactepi.derivation.cases import Condition, DerivedCase, Path, case_at, describe
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.piecewise_laws import DerivedPiece, differ, probability
from exactepi.derivation.ratios import OutOfReach, m, n, total
from exactepi.derivation.regimes import DerivedRegime
from exactepi.theory.language.fields import Trees
from exactepi.theory.language.grammar import Node
from exactepi.verification.every_n.symbolic_laws import LawInOutline, LawInPieces, OpenLaw, is_in_the_gap, reduced_law
from exactepi.verification.every_n.symbolic_values import NoValue, Reader, SymbolicLaw

Outcome: TypeAlias = Literal[
    "silent",  # Outside the statement's hypotheses.
    "right",
    "reduced",  # Right, by the reduction of the gap.
    "wrong",  # Unless the branch is empty, or only a logarithm's loose bounds allow it.
    "undefined",
    "open",  # Too little is known of the law.
    "unread",  # A formula is beyond the method.
    "hard",  # The solver gave up, or the branches are too many.
]
HARMLESS: tuple[Outcome, ...] = ("silent", "right", "reduced")
MAX_DESCRIBED = 40  # branches, and terms in a formula


def may_apply(statement: Trees, facts: Facts) -> bool:
    """Return False if the statement's hypotheses are false on this branch, and True if they are true or unclear."""
    try:
        return Reader(facts).truth(statement.when)
    except (NoValue, OutOfReach, ZeroDivisionError):
        return True


def judge(facts: Facts, regime: DerivedRegime, statement: Trees) -> list[Branch[Outcome]]:
    """Return the outcome on each branch of a regime. The statement is proved there if all are `HARMLESS`."""

    def outcome(facts: Facts) -> Outcome | None:
        give_ups = facts.solver.give_ups
        found = _outcome(facts, regime, statement)
        if found in HARMLESS:
            return found
        if facts.is_empty():
            return None
        return "hard" if facts.solver.give_ups > give_ups else found

    branches: list[Branch[Outcome]] = []
    try:
        with facts.solver.impatient():
            for branch in facts.branches(outcome):
                if branch.value:
                    branches.append(Branch(branch.path, branch.value))
                if branch.value == "hard":  # No proof can follow, and each further question might take as long.
                    break
    except OutOfReach:
        branches.append(Branch((), "hard"))
    return branches


def _outcome(facts: Facts, regime: DerivedRegime, statement: Trees) -> Outcome:
    try:
        if not Reader(facts).truth(statement.when):
            return "silent"
        if statement.claim is None:
            return _outcome_of_law(facts, case_at(facts, regime.cases), statement)
        if "m" in statement.claim.names and (facts.less(m, 0) or facts.less(n, m)):
            return "silent"
        return _outcome_of_claim(facts, regime, statement.claim)
    except NoValue:
        return "undefined"
    except (OutOfReach, ZeroDivisionError):  # The second only on an empty branch that was not proved empty.
        return "unread"


def _follows(facts: Facts, claim: Node, outline: Callable[[Facts], SymbolicLaw]) -> bool:
    """Whether the claim is proved throughout this branch by what little `outline` knows of the law."""

    def is_true(facts: Facts) -> bool:
        return Reader(facts, functools.cache(lambda: outline(facts))).truth(claim)

    try:
        return all(branch.value for branch in facts.branches(is_true))
    except (NoValue, OutOfReach, ZeroDivisionError):
        return False


def _outcome_of_claim(facts: Facts, regime: DerivedRegime, claim: Node) -> Outcome:
    """The simple facts are tried first: the laws of probability, and then the outline of the derived law."""
    if _follows(facts, claim, OpenLaw):
        return "right"
    if not claim.names.isdisjoint(("mean", "variance")):
        pieces = case_at(facts, regime.cases).law
        if pieces and _follows(facts, claim, functools.partial(LawInOutline, pieces=pieces)):
            return "right"
    if_true: Outcome = "right"
    if_false: Outcome = "wrong"

    @functools.cache  # It is found only if it is needed, since its cases multiply the branches.
    def law() -> SymbolicLaw:
        nonlocal if_true, if_false
        pieces = case_at(facts, regime.cases).law
        if pieces is not None:
            return LawInPieces(facts, pieces)
        if_false = "open"
        if not is_in_the_gap(facts, regime.model.own_start):
            return OpenLaw(facts)
        if_true = "reduced"
        return reduced_law(facts)

    is_true = Reader(facts, law).truth(claim)
    return if_true if is_true else if_false


def _outcome_of_law(facts: Facts, case: DerivedCase, statement: Trees) -> Outcome:
    if case.law is None:
        return "open"
    reader = Reader(facts)
    pieces = [piece for piece in statement.law.values() if reader.truth(piece.when)]
    # If a value varies with m, the laws are compared at one m that stands for any. Otherwise, range by range.
    varies = any("m" in piece.value.names and piece.first != piece.last for piece in pieces)
    ranges = [(reader.whole(piece.first), reader.whole(piece.last)) for piece in pieces]
    stated = []
    for piece, (first, last) in zip(pieces, ranges, strict=True):
        if varies and (facts.less(m, first) or facts.less(last, m)):
            continue
        try:
            value = reader.binding("m", first if first == last else m).value(piece.value)
        except NoValue:
            if not facts.less(last, first):
                raise
        else:
            stated.append(DerivedPiece(first, last + 1, value).at(case.fixed))
    if varies:
        is_wrong = not facts.equal(total(piece.value for piece in stated), probability(facts, case.law, m))
    else:
        is_wrong = differ(facts, case.law, tuple(stated))
    if is_wrong:
        return "wrong"
    # `verify` refuses a law that names an outcome beyond 0, …, n, even with the probability 0.
    for first, last in ranges:
        if (facts.less(first, 0) or facts.less(n, last)) and not facts.less(last, first):
            return "undefined"
    return "right"


def exactly_where_wrong(facts: Facts, branches: Sequence[Branch[Outcome]]) -> Condition | None:
    """Return the condition under which a statement is wrong in a regime, given its hypotheses.

    Return None if that is not known or would be long, or would speak of m or of a function not fully defined.
    """
    if len(branches) > MAX_DESCRIBED or any(branch.value not in (*HARMLESS, "wrong") for branch in branches):
        return None
    wrong = [branch.path for branch in branches if branch.value == "wrong"]
    right = [branch.path for branch in branches if branch.value in ("right", "reduced")]
    if not all(_can_be_written(facts, path) for path in (*wrong, *right)):
        return None
    return describe(facts, wrong, right)


def _can_be_written(facts: Facts, path: Path) -> bool:
    gaps = [each.gap for each in path]
    unknowns = [facts.unknowns[name] for name in facts.unknowns.behind(x for gap in gaps for x in gap.names)]
    formulas = [*gaps, *(argument for unknown in unknowns for argument in unknown.arguments)]
    are_short = all("m" not in formula.names and formula.size <= MAX_DESCRIBED for formula in formulas)
    return are_short and all(unknown.is_exact for unknown in unknowns)
