"""`derive`: the law for every n from the rules alone, and the statements judged against it."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, overload

from enumeration.budget import Budget, OutOfBudget
from exactepi.derivation.points import fixing
from exactepi.derivation.ratios import OutOfReach
from exactepi.derivation.regimes import DerivedRegime, Start, healthy_limit, parts, profiles, sizes
from exactepi.derivation.solver import Solver
from exactepi.derivation.to_sympy import Writer
from exactepi.results.derivation import Derivation, MomentDerivation
from exactepi.results.notation import written
from exactepi.results.regime_values import MOMENTS, read_point
from exactepi.results.report import Check
from exactepi.running.work import TIMEOUT, budgeted, read_timeout, shortfall
from exactepi.theory.claims import Claim, Claims, read_claims, saved_claims
from exactepi.theory.karmakar.claims import Subject
from exactepi.values.errors import BudgetError
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric, choice
from exactepi.verification.every_n.derived_point import with_values
from exactepi.verification.every_n.derived_theorems import TheoremRequest, theorems
from exactepi.verification.every_n.derived_verdicts import (
    THEOREMS,
    Verdict,
    claim_trial,
    on_claim,
    on_theorem,
    theorem_trial,
)


@overload
def derive(
    *,
    of: Literal["mean", "variance"],
    n: Numeric | None = None,
    a: Numeric | None = None,
    tau: Numeric | None = None,
    a1: Numeric | None = None,
    claims: Claims | None = None,
    reasoning: bool = False,
    timeout: Numeric = TIMEOUT,
) -> MomentDerivation: ...
@overload
def derive(
    *,
    of: Literal["size", "set", "actions"] = "size",
    n: Numeric | None = None,
    a: Numeric | None = None,
    tau: Numeric | None = None,
    a1: Numeric | None = None,
    claims: Claims | None = None,
    reasoning: bool = False,
    timeout: Numeric = TIMEOUT,
) -> Derivation: ...
def derive(
    *,
    of: Literal["size", "set", "actions", "mean", "variance"] = "size",
    n: Numeric | None = None,
    a: Numeric | None = None,
    tau: Numeric | None = None,
    a1: Numeric | None = None,
    claims: Claims | None = None,
    reasoning: bool = False,
    timeout: Numeric = TIMEOUT,
) -> Derivation:
    """Derive the limiting law of the best-response process for every n, and judge statements against it.

    The rules are run on symbols, on the complete graph with agent 1 infected and no recovery. The verdict "holds" is a
    proof, "fails" and "erratum" come with a point at which the statement is false, and all else is "undecided".

    Parameters
    ----------
    of : {"size", "set", "actions", "mean", "variance"}
        Whether the law is of the number infected, of the infected set or of the action profile. The last two give
        that moment of the number infected, by cases.
    n, a, tau : number, optional
        The number of agents, their initial action and their immunity. Those that are given are substituted. With all
        three, the result has the `law`, or the moment, at that point.
    a1 : number or "a1", optional
        Agent 1's own initial action. The paper's theorems are not about this model, and are then not judged.
    claims : Claim or path, or a list of them, optional
        To be judged in place of Theorems 1–10, for all values of the parameters that are not given.
    reasoning : bool
        Add the tree of cases behind each law.
    timeout : number
        In seconds.

    Returns
    -------
    Derivation

    Examples
    --------
    >>> import exactepi
    >>> exactepi.derive(a=0).at(n=7, tau="0.3")
    Law({1: 4/7 ≈ 0.571429, 2: 1/7 ≈ 0.142857, 3: 1/7 ≈ 0.142857, 4: 1/7 ≈ 0.142857})
    >>> print(exactepi.derive(a=0, of="mean").regimes[0].law[0].moment)
    alpha*(alpha - 1)/(2*n) + 1
    >>> mine = exactepi.Claim("mine", when="a = 0", claim="P(1) >= 1/n")
    >>> exactepi.derive(claims=mine).verdicts
    {'mine': 'holds'}

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810.
    """
    kind, given = choice(of, "of", ("size", "set", "actions", *MOMENTS)), read_point(n, a, tau, a1)
    mine, model = read_claims(claims, "process"), Start(own_start=a1 is not None)
    arguments = {
        **({} if n is None else {"n": int(given["n"])}),
        **{name: value for name, value in given.items() if name != "n"},
        **({"a1": given.get("a1", "a1")} if model.own_start else {}),
        "of": kind,
        **({"claims": saved_claims(mine)} if mine else {}),
        "reasoning": bool(reasoning),
        "timeout": read_timeout(timeout),
    }
    parameters = ("n", "a", "tau", "a1") if model.own_start else ("n", "a", "tau")
    request = TheoremRequest(kind, given, all(name in given for name in parameters), bool(reasoning))
    with budgeted(timeout, "one regime, with -a") as budget, _refusing():
        solver = Solver(lambda: _seconds_left(budget))
        law_in = profiles if kind == "actions" else sizes
        stated = theorems(
            solver, [law_in(solver, model, part) for part in parts(solver, model, fixing(given))], request
        )
        regimes = tuple(replace(regime, theorems=_papers(solver, sources, request)) for regime, sources in stated)
        action = _limit_action(solver, model, request) if kind == "actions" else None
        verdicts, stopped = _verdicts(solver, model, mine, given)
        shown = None
        if mine and not request.whole_point and not stopped:
            trials = [trial for claim in mine if (trial := claim_trial(solver, model, claim, given)).model == model]
            shown = tuple(
                number
                for number, (_, sources) in enumerate(stated, 1)
                if any(trial.may_apply(source.hypotheses) for trial in trials for source in sources)
            )
        result = Derivation(
            command="derive",
            input=arguments,
            regimes=regimes,
            checks=tuple(verdict.check for verdict in verdicts),
            limit_action=action,
            wrong_when={v.check.claim: v.wrong_when for v in verdicts if v.wrong_when} or None,
            counterexamples={v.check.claim: v.counterexample for v in verdicts if v.counterexample} or None,
            shown=shown or None,
            shortfall=stopped,
        )
        return with_values(result, given, budget) if request.whole_point else result


def _papers(solver: Solver, sources: Sequence[DerivedRegime], request: TheoremRequest) -> tuple[str, ...]:
    """The names of the paper's theorems whose hypotheses meet these regimes, at the given values."""
    model = sources[0].model
    subject = Subject.ACTIONS if request.of == "actions" else Subject.SET
    trials = {
        theorem.name: replace(theorem_trial(solver, model, theorem, ()), given=request.given)
        for theorem in THEOREMS
        if theorem.subject is subject and not model.own_start
    }
    return tuple(name for name, trial in trials.items() if any(trial.may_apply(each.hypotheses) for each in sources))


def _limit_action(solver: Solver, model: Start, request: TheoremRequest) -> Formula:
    action = healthy_limit(solver, model).action
    return written(Writer(model.facts(solver)).expression(action if request.whole_point else action.at(request.given)))


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    """Turn a refusal into a `BudgetError`. With the paper's rules, one comes only if the solver gives up."""
    try:
        yield
    except OutOfReach as reason:
        raise BudgetError(f"the derivation stops: {reason}") from None


def _seconds_left(budget: Budget) -> float:
    budget.check()
    budget.check_time()  # `check` looks only now and then.
    return budget.remaining


def _verdicts(
    solver: Solver, model: Start, mine: tuple[Claim, ...], given: dict[str, Fraction]
) -> tuple[list[Verdict], str | None]:
    """The verdict on each claim, and why the work stopped if it did. What is left unjudged is undecided."""
    verdicts, stopped = [], None
    for claim in mine or (() if model.own_start else THEOREMS):
        try:
            if isinstance(claim, Claim):
                verdicts.append(on_claim(solver, model, claim, given))
            elif replace(theorem_trial(solver, model, claim, ()), given=given).may_apply():
                verdicts.append(on_theorem(solver, model, claim))
        except OutOfBudget as reason:
            stopped = shortfall(reason, "a simpler claim" if mine else "one regime, with -a")
            verdicts.append(Verdict(Check(claim.name, "undecided", "not judged to the end", ())))
    return verdicts, stopped
