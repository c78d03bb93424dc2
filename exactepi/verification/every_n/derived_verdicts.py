"""The verdict, for every n, on one of the paper's theorems or on a user's claim.

The solver proves. Only a point that is judged by itself refutes.
"""

import contextlib
import functools
import heapq
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from exactepi.derivation.ratios import OutOfReach
from exactepi.derivation.regime_cache import remembered
from exactepi.derivation.regimes import Start, healthy_limit
from exactepi.derivation.solver import Solver
from exactepi.process.inputs import MAX_AGENTS
from exactepi.results.notation import greek, written
from exactepi.results.report import Check
from exactepi.running.work import budgeted
from exactepi.theory.claims import Claim
from exactepi.theory.karmakar import claims as paper
from exactepi.theory.karmakar.thresholds import GAMMA, m, n
from exactepi.theory.language.fields import Trees, place
from exactepi.theory.language.grammar import Node, parse
from exactepi.theory.language.names import THRESHOLDS
from exactepi.theory.language.symbolic import from_sympy
from exactepi.theory.pieces import Piece
from exactepi.values.errors import BudgetError
from exactepi.values.formulas import Formula
from exactepi.verification.every_n.claims_at_points import TOLERANCE, PointJudge, PointVerdict, setup_at
from exactepi.verification.every_n.counterexamples import POPULATIONS, Point, grid_points
from exactepi.verification.every_n.derived_claims import RegimeFinding, StatementTrial
from exactepi.verification.every_n.judging import Outcome
from exactepi.verification.every_n.symbolic_values import Reader
from exactepi.verification.process.karmakar import verify_process

THEOREMS = tuple(claim for claim in paper.CLAIMS if claim.subject in (paper.Subject.SET, paper.Subject.ACTIONS))
# How many points the solver is asked for: where it found a statement wrong, and where it could not tell.
MAX_TRIES, MAX_GUESSES = 40, 12
MOST_AGENTS_FOR_EACH_OUTCOME = 30  # On the grid, for a claim that is evaluated n + 1 times at a point.
_LONGEST_TIMEOUT = 10**9

_PROOFS_AT_A_POINT = {
    "derivation": "",
    "reduction": " It rests on the reduction of the gap.",
    "enumeration": " It rests on enumeration.",
}


@dataclass(frozen=True)
class Verdict:
    """A check, and for a statement that is wrong, a point at which it is and perhaps the exact condition."""

    check: Check
    wrong_when: Formula | None = None
    counterexample: Point | None = None


def theorem_trial(
    solver: Solver, model: Start, claim: paper.PrintedClaim, pieces: Sequence[Piece[sympy.Basic]]
) -> StatementTrial:
    """Return the trial of a theorem that states these pieces.

    The paper gives the probability of each set or profile, of which C(n − 1, m − 1) have one size.
    """
    ways, law = sympy.binomial(n - 1, m - 1), []
    for piece in pieces:
        for value, when in _by_cases(piece.value * ways):
            first, last = _tree(piece.first), _tree(piece.last)
            law.append(Piece(first, last, _tree(value), _tree(piece.when & when, condition=True)))
    statement = Trees(_tree(claim.hypotheses, condition=True), {str(i): piece for i, piece in enumerate(law)}, None)
    return StatementTrial(solver, model, statement, actions=claim.subject is paper.Subject.ACTIONS)


def _by_cases(value: sympy.Basic) -> list[tuple[sympy.Basic, sympy.Basic]]:
    """The formulas in a value that may be piecewise, under conditions that do not overlap."""
    folded = sympy.piecewise_exclusive(sympy.piecewise_fold(value)) if value.has(sympy.Piecewise) else value
    return list(folded.args) if folded.is_Piecewise else [(folded, sympy.true)]


def _tree(formula: sympy.Basic | int, condition: bool = False) -> Node:
    return parse(from_sympy(sympy.S(formula)), ("n", "a", "tau", "kappa", "m", *THRESHOLDS), condition=condition)


@remembered
def on_theorem(solver: Solver, model: Start, claim: paper.PrintedClaim) -> Verdict:
    """Return the verdict on a theorem. An erratum is one that is wrong as printed, and proved as corrected."""
    trial = theorem_trial(solver, model, claim, claim.printed)
    verdict = _verdict(trial, claim.name, claim.subject.value, functools.partial(_theorem_at_points, trial, claim))
    check = verdict.check
    corrected = theorem_trial(solver, model, claim, claim.corrected)
    if check.verdict == "fails" and _is_proved(corrected.findings()):
        check = replace(check, verdict="erratum", note=f"{check.note} The corrected statement is proved.")
    if trial.actions and check.verdict in ("holds", "erratum"):
        limit = healthy_limit(solver, model)
        if Reader(model.facts(solver, (limit.lowered,))).value(_tree(GAMMA)) != limit.action:
            check = replace(check, verdict="undecided", note="The healthy agents' derived action is not the paper's.")
    return replace(verdict, check=check)


def claim_trial(solver: Solver, model: Start, claim: Claim, given: Mapping[str, Fraction]) -> StatementTrial:
    """Return the trial of a user's claim. One that names a1 is about agent 1's own start, whatever the model."""
    own_start = model.own_start or "a1" in claim._trees.names
    return StatementTrial(solver, replace(model, own_start=own_start), claim._trees, given=given)


def on_claim(solver: Solver, model: Start, claim: Claim, given: Mapping[str, Fraction]) -> Verdict:
    """Return the verdict on a user's claim, for all values of the parameters that are not given."""
    trial = claim_trial(solver, model, claim, given)
    about = claim.about or " ".join((claim.claim or "limiting law of the number infected").split())
    return _verdict(trial, claim.name, about, functools.partial(_claim_at_points, trial, claim))


def _verdict(
    trial: StatementTrial, name: str, about: str, at_points: Callable[[Sequence[RegimeFinding]], Iterator[PointVerdict]]
) -> Verdict:
    is_one_point = "n" in trial.given and not trial.free
    try:
        findings = trial.findings()
        if _is_proved(findings):
            rests = " In the gap it rests on the reduction." if "reduced" in _outcomes(findings) else ""
            return Verdict(Check(name, "holds", about, (), f"Proved for {_scope(trial.given)}.{rests}"))
        for evidence in at_points(findings):
            if evidence.check.verdict in ("fails", "erratum"):
                condition = None
                with contextlib.suppress(OutOfReach), trial.solver.impatient():
                    condition = trial.wrong_when(findings)
                return _refuted(name, about, evidence, condition)
            if evidence.check.verdict == "holds" and is_one_point:
                note = f"Proved for {_scope(trial.given)}.{_PROOFS_AT_A_POINT[evidence.source]}"
                return Verdict(Check(name, "holds", about, (), note))
    except OutOfReach as reason:
        return Verdict(Check(name, "undecided", about, (), f"The method stops: {reason}."))
    return Verdict(Check(name, "undecided", about, (), _doubt(findings, trial.given)))


def _theorem_at_points(
    trial: StatementTrial, claim: paper.PrintedClaim, findings: Sequence[RegimeFinding]
) -> Iterator[PointVerdict]:
    for point in itertools.islice(trial.points(findings, "wrong", "undefined"), MAX_TRIES):
        checks: Sequence[Check] = ()
        with contextlib.suppress(BudgetError):
            checks = verify_process(setup_at(point), TOLERANCE, _seconds_left(trial.solver), claims=(claim,)).checks
        trial.solver.poll()
        yield from (PointVerdict(point, check, "enumeration") for check in checks[:1])


def _claim_at_points(trial: StatementTrial, claim: Claim, findings: Sequence[RegimeFinding]) -> Iterator[PointVerdict]:
    """Where the solver found the claim wrong, and then from the least n up where it could not tell, and on a grid."""
    doubtful = [finding.regime for finding in findings if not finding.is_proved]
    for_each_outcome = claim.law or "m" in claim._trees.names
    most = MOST_AGENTS_FOR_EACH_OUTCOME if for_each_outcome else max(POPULATIONS)
    guesses = itertools.islice(trial.points(findings, "open", "unread"), MAX_GUESSES)
    grid = grid_points(trial.given, trial.model.own_start, most) if doubtful else ()
    points = itertools.chain(
        itertools.islice(trial.points(findings, "wrong", "undefined"), MAX_TRIES),
        heapq.merge(guesses, grid, key=lambda point: point["n"]),
    )
    judge, tried = PointJudge(claim, doubtful), set()
    for point in points:
        if (where := _place(point)) in tried:
            continue
        tried.add(where)
        evidence = None
        with (
            place(f"at {where}"),
            contextlib.suppress(BudgetError),
            budgeted(_seconds_left(trial.solver), "") as budget,
        ):
            evidence = judge.evidence(point, budget)
        trial.solver.poll()
        if evidence:
            yield evidence


def _seconds_left(solver: Solver) -> Fraction:
    return Fraction(min(solver.poll(), _LONGEST_TIMEOUT))


def _refuted(name: str, about: str, evidence: PointVerdict, condition: sympy.Basic | None) -> Verdict:
    note = f"Enumeration refutes it at {_place(evidence.point)}."
    if evidence.source == "reduction":
        note = (
            f"The reduction of the gap refutes it at {_place(evidence.point)}, and gives the values shown. "
            "Enumeration is consistent with them, but too rough to confirm them."
        )
    wrong_when = None if condition is None else written(condition)
    if condition == sympy.true:
        note = f"Wrong wherever it applies. {note}"
    elif wrong_when:
        note = f"Wrong exactly when {greek(wrong_when.text)}. {note}"
    return Verdict(Check(name, "fails", about, evidence.check.values, note), wrong_when, evidence.point)


def _outcomes(findings: Sequence[RegimeFinding]) -> set[Outcome]:
    """Those of the branches on which the statement applies."""
    return {branch.value for finding in findings for branch in finding.branches} - {"silent"}


def _is_proved(findings: Sequence[RegimeFinding]) -> bool:
    return bool(_outcomes(findings)) and all(finding.is_proved for finding in findings)


def _doubt(findings: Sequence[RegimeFinding], given: Mapping[str, Fraction]) -> str:
    outcomes = _outcomes(findings)
    if not outcomes:
        return "Its hypotheses never hold here, on the complete graph without recovery."
    searched = "No counterexample was found."
    if given.get("n", 0) > MAX_AGENTS:
        searched = f"No counterexample was sought, since enumeration takes at most {MAX_AGENTS:,} agents."
    if "unread" in outcomes:
        return f"A formula is too large, or of a kind that cannot be treated in symbols. {searched}"
    if outcomes <= {"right", "reduced", "open"}:
        proved = "Proved wherever a law is derived, but it" if "right" in outcomes else "It"
        return f"{proved} does not follow from what is known where the law is left open. {searched}"
    return f"The solver could not prove it. {searched}"


def _scope(given: Mapping[str, Fraction]) -> str:
    if "n" in given:
        return _place(given)
    return f"every n, with {_place(given)}" if given else "every n"


def _place(point: Mapping[str, Fraction]) -> str:
    return ", ".join(f"{name.replace('tau', 'τ')} = {point[name]}" for name in ("n", "a", "tau", "a1") if name in point)
