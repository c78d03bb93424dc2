"""Put a claim to many cases."""

import contextlib
from collections.abc import Container
from fractions import Fraction
from typing import TypeAlias

from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable

from exactepi.catalogue.models import PROCESS, SIS
from exactepi.process.model import Process
from exactepi.results.report import Report
from exactepi.sis.model import SISGame
from exactepi.testing import strategies
from exactepi.testing.shrinking import Counterexample, simplest
from exactepi.theory.claims import Claim, OneClaim, read_claims
from exactepi.theory.language.fields import place
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric
from exactepi.verification.verify import verify

Model: TypeAlias = Process | SISGame


def refute(
    claim: OneClaim,
    cases: st.SearchStrategy[Model] | None = None,
    *,
    examples: Numeric = 200,
    seed: int = 0,
    timeout: Numeric = 10,
) -> Counterexample[Model] | None:
    """Search for the simplest model on which a claim fails.

    Parameters
    ----------
    claim : Claim or path
        The claim, or its TOML file.
    cases : strategy, optional
        The models to try. By default they are small ones of the kind that the claim speaks of: the paper's case,
        and also others if it names a degree, ``kappa`` or ``a1``. For the game they are `games`.
    examples : int
        How many to try.
    seed : int
        The same seed gives the same search.
    timeout : number
        Seconds for each case.

    Returns
    -------
    Counterexample or None
        None if the claim failed nowhere, which proves nothing; `exactepi.derive` can prove it.

    Raises
    ------
    InputError
        If no case put the claim to the test, or if a formula has no value in one.

    Examples
    --------
    >>> import exactepi
    >>> from exactepi.testing import refute
    >>> refute(exactepi.Claim(when="a = 0", claim="P(1) >= 1/2")).case
    Process(n=3, a='0', tau='1/3')
    """
    return _search(claim, cases, ("fails",), examples, seed, timeout)


def assert_claim(
    claim: OneClaim,
    cases: Model | st.SearchStrategy[Model] | None = None,
    *,
    examples: Numeric = 200,
    seed: int = 0,
    timeout: Numeric = 10,
) -> None:
    """Assert that a claim holds at one model, or at all that a search tries.

    Parameters
    ----------
    claim : Claim or path
        The claim, or its TOML file.
    cases : Process or SISGame or strategy, optional
        One model, at which a claim with false hypotheses passes, or the models to try, as for `refute`.
    examples : int
        How many to try.
    seed : int
        The same seed gives the same search.
    timeout : number
        Seconds for each case.

    Raises
    ------
    AssertionError
        With the simplest case at which the claim fails or is undecided, and the values there.
    InputError
        As `refute` does.

    Examples
    --------
    >>> import exactepi
    >>> from exactepi.testing import assert_claim, processes
    >>> assert_claim(exactepi.Claim(claim="P(1) >= 1/n"), processes(regime="a = 0"), examples=10)
    """
    __tracebackhide__ = True  # For pytest.
    unwanted = ("fails", "undecided")
    if isinstance(cases, Process | SISGame):
        found = _counterexample(cases, verify(cases, claims=[claim], timeout=timeout), unwanted)
    else:
        found = _search(claim, cases, unwanted, examples, seed, timeout)
    if found:
        raise AssertionError(str(found))


def _search(
    given: OneClaim,
    cases: st.SearchStrategy[Model] | None,
    unwanted: Container[str],
    examples: Numeric,
    seed: int,
    timeout: Numeric,
) -> Counterexample[Model] | None:
    (claim,) = read_claims([given])
    verdicts: set[str] = set()

    def attempt(case: Model) -> Counterexample[Model] | None:
        with place(repr(case)):
            report = verify(case, claims=claim, timeout=timeout)
        if not report.checks:
            reject()  # Only the cases that meet the hypotheses count.
        verdicts.update(report.verdicts.values())
        return _counterexample(case, report, unwanted)

    found = None
    with contextlib.suppress(Unsatisfiable):
        found = simplest(attempt, _usual_cases(claim) if cases is None else cases, examples, seed)
    if found is None and "holds" not in verdicts:
        reason = "was decided in" if verdicts else "applies to"
        raise InputError(f"the claim {quote(claim.name)} {reason} none of the cases tried; give others as `cases`")
    return found


def _counterexample(case: Model, report: Report, unwanted: Container[str]) -> Counterexample[Model] | None:
    for check in report.checks:
        if check.verdict in unwanted:
            yours, truth = ({v.name: getattr(v, side) for v in check.values} for side in ("printed", "enumerated"))
            return Counterexample(case, yours, truth, report.render().partition("\n\n")[2].rstrip())
    return None


def _usual_cases(claim: Claim) -> st.SearchStrategy[Model]:
    by_model = {PROCESS.name: _usual_processes, SIS.name: lambda _: strategies.games()}
    if claim.model not in by_model:
        raise InputError(f"there are no usual cases of the model {quote(claim.model)}; give some as `cases`")
    return by_model[claim.model](claim)


def _usual_processes(claim: Claim) -> st.SearchStrategy[Model]:
    papers = strategies.processes() | strategies.processes(regime="gap", max_n=3)
    if "kappa" in claim._trees.names:
        papers |= st.builds(_with_recovery, strategies.processes(max_n=3), st.integers(1, 4))
    if "a1" in claim._trees.names:
        papers |= st.builds(_with_own_start, strategies.processes(max_n=3), st.fractions(0, 1, max_denominator=6))
    if claim._trees.names.isdisjoint({"max_degree", "mean_degree"}):
        return papers
    return papers | strategies.network_processes(max_n=4)


def _with_recovery(process: Process, kappa: int) -> Process:
    return Process(n=process.n, a=process.a, tau=process.tau, recovery=kappa)


def _with_own_start(process: Process, a1: Fraction) -> Process:
    return Process(n=process.n, a=process.a, tau=process.tau, agents={"a": {1: a1}})
