"""`derive`: the law for every n from the rules alone, and the statements judged against it."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from enumeration.budget import INTERRUPTED, Budget, OutOfBudget
from exactepi.derivation.points import fixing
from exactepi.derivation.ratios import OutOfReach
from exactepi.derivation.regimes import Start, healthy_limit, parts, profiles, sizes
from exactepi.derivation.solver import Solver
from exactepi.derivation.to_sympy import Writer, symbol
from exactepi.results.derivation import OPEN, Derivation
from exactepi.results.notation import written
from exactepi.results.regimes import law_at, locate, read_point
from exactepi.results.report import Check
from exactepi.running.work import TIMEOUT, budgeted, read_timeout, shortfall
from exactepi.theory.claims import Claim, Claims, read_claims, saved_claims
from exactepi.values.errors import BudgetError
from exactepi.values.numbers import Numeric, choice
from exactepi.verification.every_n.derived_theorems import theorem
from exactepi.verification.every_n.derived_verdicts import (
    THEOREMS,
    Verdict,
    claim_trial,
    on_claim,
    on_theorem,
    theorem_trial,
)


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
) -> Derivation:
    """Derive the limiting law of the best-response process for every n, and judge statements against it.

    The rules are run on symbols, on the complete graph with agent 1 infected and no recovery. The verdict "holds" is a
    proof, "fails" and "erratum" come with a point that enumeration confirms, and all else is "undecided".

    Parameters
    ----------
    of : {"size", "set", "actions"}
        Whether the law is of the number infected, of the infected set or of the action profile.
    n, a, tau : number, optional
        The number of agents, their initial action and their immunity. Those that are given are substituted. With all
        three, the result has the `law` at that point.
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
    >>> mine = exactepi.Claim("mine", when="a = 0", claim="P(1) >= 1/n")
    >>> exactepi.derive(claims=mine).verdicts
    {'mine': 'holds'}

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810.
    """
    kind, given = choice(of, "of", ("size", "set", "actions")), read_point(n, a, tau, a1)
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
    complete = len(given) == (4 if model.own_start else 3)
    with budgeted(timeout, "one regime, with -a") as budget, _refusing():
        solver = Solver(lambda: _seconds_left(budget))
        law_in = profiles if kind == "actions" else sizes
        met = parts(solver, model, fixing(given))
        regimes = tuple(
            theorem(solver, law_in(solver, model, part), kind, given, not complete, bool(reasoning)) for part in met
        )
        action = None
        if kind == "actions":
            writer = Writer(model.facts(solver), values={} if complete else given)
            action = written(writer.expression(healthy_limit(solver, model).action))
        verdicts, stopped = _verdicts(solver, model, mine, given)
        shown = None
        if mine and not complete and not stopped:
            trials = [trial for claim in mine if (trial := claim_trial(solver, model, claim, given)).model == model]
            shown = tuple(number for number, part in enumerate(met, 1) if any(t.may_apply(part.path) for t in trials))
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
    return _at_the_point(result, given) if complete else result


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    """With the paper's rules, the derivation refuses only if the solver gives up on a question."""
    try:
        yield
    except OutOfReach as reason:
        raise BudgetError(f"the derivation stops: {reason}") from None


def _seconds_left(budget: Budget) -> float:
    budget.check()
    if budget.interrupted or budget.remaining <= 0:  # `check` looks only now and then.
        raise OutOfBudget(INTERRUPTED if budget.interrupted else f"out of time after {budget.seconds:g} s")
    return budget.remaining


def _verdicts(
    solver: Solver, model: Start, mine: tuple[Claim, ...], given: dict[str, Fraction]
) -> tuple[list[Verdict], str | None]:
    """What the budget leaves unjudged is undecided."""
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


def _at_the_point(result: Derivation, point: dict[str, Fraction]) -> Derivation:
    if (place := locate(result.regimes, point)) is None:
        return replace(result, notes=(f"{OPEN[0].upper()}{OPEN[1:]}.",))
    regimes = tuple(
        replace(regime, values={name: place.number(symbol(name)) for name in regime.thresholds} or None)
        for regime in result.regimes
    )
    try:
        return replace(result, regimes=regimes, law=law_at(place, result.input["of"], result.limit_action))
    except BudgetError as error:
        return replace(result, regimes=regimes, shortfall=str(error))
