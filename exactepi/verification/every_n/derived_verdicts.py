"""The verdict, for every n, on one of the paper's theorems or on a user's claim."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from exactepi.derivation.from_sympy import Reader
from exactepi.derivation.judging import Line, Statement
from exactepi.derivation.ratios import OutOfReach
from exactepi.derivation.regime_cache import remembered
from exactepi.derivation.regimes import Start, healthy_limit
from exactepi.derivation.solver import Solver
from exactepi.process.inputs import Setup, read_setup
from exactepi.results.notation import greek, written
from exactepi.results.report import Check, Report
from exactepi.theory.claims import Claim
from exactepi.theory.karmakar import claims as paper
from exactepi.theory.karmakar.thresholds import DEFINITIONS, GAMMA, m, n
from exactepi.values.errors import BudgetError, InputError
from exactepi.values.formulas import Formula
from exactepi.verification.every_n.derived_claims import Point, RegimeFinding, Trial
from exactepi.verification.process import user_claims
from exactepi.verification.process.karmakar import verify_process

THEOREMS = tuple(claim for claim in paper.CLAIMS if claim.subject in (paper.Subject.SET, paper.Subject.ACTIONS))
TOLERANCE = Fraction(1, 10**4)  # An enclosure of any width that excludes a value refutes it.
_MEANINGS = {
    **{letter.name: definition for letter, definition in DEFINITIONS.items()},
    "kappa": sympy.S.Zero,
    "max_degree": n - 1,
    "mean_degree": n - 1,
}


@dataclass(frozen=True)
class Verdict:
    check: Check
    wrong_when: Formula | None = None
    counterexample: Point | None = None


def theorem_trial(solver: Solver, model: Start, claim: paper.PrintedClaim, pieces: Sequence[paper.Piece]) -> Trial:
    """The paper gives the probability of each set or profile, of which C(n − 1, m − 1) have one size."""
    ways = sympy.binomial(n - 1, m - 1)
    law = tuple(Line(*map(sympy.S, (piece.first, piece.last, piece.value * ways, piece.when))) for piece in pieces)
    statement = Statement(claim.hypotheses, law, definitions=_MEANINGS)
    return Trial(solver, model, statement, actions=claim.subject is paper.Subject.ACTIONS)


@remembered
def on_theorem(solver: Solver, model: Start, claim: paper.PrintedClaim) -> Verdict:
    """An erratum is a theorem that is wrong as printed, and proved as corrected."""
    trial = theorem_trial(solver, model, claim, claim.printed)
    verdict = _verdict(trial, claim.name, claim.subject.value, functools.partial(verify_process, claims=(claim,)))
    check = verdict.check
    corrected = theorem_trial(solver, model, claim, claim.corrected)
    if check.verdict == "fails" and _proved(corrected.findings()):
        check = replace(check, verdict="erratum", note=f"{check.note} The corrected statement is proved.")
    if trial.actions and check.verdict in ("holds", "erratum"):
        limit = healthy_limit(solver, model)
        if Reader(model.facts(solver, (limit.lowered,)), {}).value(GAMMA) != limit.action:
            check = replace(check, verdict="undecided", note="The healthy agents' derived action is not the paper's.")
    return replace(verdict, check=check)


def claim_trial(solver: Solver, model: Start, claim: Claim, given: Mapping[str, Fraction]) -> Trial:
    """A claim that names a1 is about agent 1's own start, whatever the model."""
    when, law, condition = claim.to_sympy()
    lines = tuple(Line(piece.first, piece.last, piece.value) for piece in law)
    statement = Statement(when, lines, condition, _MEANINGS)
    own_start = model.own_start or statement.has(sympy.Symbol("a1"))
    return Trial(solver, replace(model, own_start=own_start), statement, given=given)


def on_claim(solver: Solver, model: Start, claim: Claim, given: Mapping[str, Fraction]) -> Verdict:
    trial = claim_trial(solver, model, claim, given)
    if trial.model.own_start:  # To `verify`, a is the others' action only in a claim that names a1.
        hypotheses = "a1 >= 0" + (f" and ({claim.when})" if claim.when else "")
        claim = Claim(claim.name, law=claim.law, claim=claim.claim, when=hypotheses, about=claim.about)
    about = claim.about or claim.claim or "limiting law of the number infected"
    return _verdict(trial, claim.name, about, lambda setup, *limits: user_claims.of_process(setup, (claim,), *limits))


def _verdict(trial: Trial, name: str, about: str, verify: Callable[[Setup, Fraction, Fraction], Report]) -> Verdict:
    def enumerate_at(point: Point) -> Check | None:
        first = {"a": {1: point["a1"]}} if "a1" in point else None
        setup = read_setup(None, point["n"], point["a"], point["tau"], None, None, first)
        try:
            checks = verify(setup, TOLERANCE, Fraction(min(trial.solver.poll(), 10**9))).checks
        except InputError as error:
            raise InputError(f"at {_place(point)}: {error}") from None
        except BudgetError:
            checks = ()
        trial.solver.poll()
        return next(iter(checks), None)

    try:
        findings = trial.findings()
        if _proved(findings):
            return Verdict(Check(name, "holds", about, (), f"Proved for {_scope(trial.given)}."))
        refuted = trial.counterexample(findings, enumerate_at)
        condition = trial.wrong_when(findings) if refuted else None
    except OutOfReach as reason:
        return Verdict(Check(name, "undecided", about, (), f"The method stops: {reason}."))
    if refuted is None:
        return Verdict(Check(name, "undecided", about, (), _doubt(findings)))
    point, check = refuted
    wrong_when = None if condition is None else written(condition)
    note = f"Enumeration refutes it at {_place(point)}."
    if condition == sympy.true:
        note = f"Wrong wherever it applies. {note}"
    elif wrong_when:
        note = f"Wrong exactly when {greek(wrong_when.text)}. {note}"
    return Verdict(Check(name, "fails", about, check.values, note), wrong_when, point)


def _proved(findings: Sequence[RegimeFinding]) -> bool:
    outcomes = {branch.value for finding in findings for branch in finding.branches}
    return outcomes - {"silent"} == {"right"}


def _doubt(findings: Sequence[RegimeFinding]) -> str:
    outcomes = {branch.value for finding in findings for branch in finding.branches} - {"silent"}
    if not outcomes:
        return "Its hypotheses never hold here, on the complete graph without recovery."
    if "unread" in outcomes:
        return "A formula is too large, or of a kind that cannot be treated in symbols. No counterexample was found."
    if outcomes <= {"right", "open"}:
        proved = "Proved wherever a law is derived, but it" if "right" in outcomes else "It"
        return f"{proved} speaks of parameters at which the law is left open. No counterexample was found there."
    return "The solver could not prove it, and no counterexample was found."


def _scope(given: Mapping[str, Fraction]) -> str:
    if "n" in given:
        return _place(given)
    return f"every n, with {_place(given)}" if given else "every n"


def _place(point: Mapping[str, Fraction]) -> str:
    return ", ".join(f"{name.replace('tau', 'τ')} = {point[name]}" for name in ("n", "a", "tau", "a1") if name in point)
