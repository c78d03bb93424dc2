"""What the names in a user's claim mean in the best-response process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from enumeration.budget import Budget
from enumeration.process.states.lumping import Census
from exactepi.networks.agents import common
from exactepi.process import inputs as process_inputs
from exactepi.process.outcomes import Outcomes, law_of, totals
from exactepi.results.report import Check, Report
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.theory.claims import Claim, saved_claims
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity
from exactepi.verification.conjectures import DEGREES, Meanings, check_conjectures, degree
from exactepi.verification.process.gap import Examined, examine
from exactepi.verification.verdicts import unfinished


@dataclass(frozen=True)
class Limit:
    """The limit of a process, computed when it is first asked for. `brief` is as for `gap.examine`."""

    setup: process_inputs.Setup
    tolerance: Fraction
    budget: Budget
    brief: bool = False

    @cached_property
    def examined(self) -> Examined:
        examined = examine(self.setup, self.tolerance, self.budget, self.brief)
        self.budget.overtime()
        return examined

    @property
    def outcomes(self) -> Outcomes[Census]:
        return self.examined.outcomes

    @cached_property
    def law(self) -> Law:
        return law_of("size", self.setup, self.outcomes, False, self.budget)

    def report(self, given: Mapping[str, object], checks: Sequence[Check], notes: Sequence[str]) -> Report:
        stopped = self.outcomes.explored.stopped
        return Report(
            command="verify",
            input=given,
            checks=tuple(checks),
            law=self.law,
            method="reduction" if self.examined.notes else None,
            notes=(*notes, *self.examined.notes),
            shortfall=shortfall(stopped, "a looser --tolerance") if stopped else unfinished(checks),
        )

    def facts(self, tolerance: Fraction) -> Meanings:
        return Meanings("process", self.setup.n, self._parameter, self._measure, tolerance, self.budget)

    def _parameter(self, name: str) -> Fraction | int | None:
        setup = self.setup
        if name in DEGREES:
            return degree(name, setup.network)
        if name in ("a", "tau"):
            return common(getattr(setup, name))
        if name in ("a1", "a_others"):
            actions = enumerate(setup.population.a)
            return common(tuple(x for i, x in actions if (i in setup.infected) == (name == "a1")))
        return setup.n if name == "n" else setup.recovery or 0

    def _measure(self, name: str, m: int = 0) -> Quantity:
        if name == "P":
            return self.law[m] if 0 <= m <= self.setup.n else Fraction(0)
        return self._mean

    @cached_property
    def _mean(self) -> Quantity:
        mean = totals("size", self.setup, self.outcomes, self.budget).mean(self.setup.n)
        assert mean is not None
        return mean


def of_process(setup: process_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    tolerance = read_tolerance(tolerance)
    given = setup.arguments(claims=saved_claims(claims), tolerance=tolerance, timeout=read_timeout(timeout))
    # The enclosure of the mean is up to n times as wide as that of a probability.
    aim = tolerance / setup.n if any("mean" in claim._trees.names for claim in claims) else tolerance
    # In the gap, first bounds come quickly and usually decide. They are narrowed only if they do not.
    for brief in (True, False):
        with budgeted(timeout, "a smaller population") as budget:
            limit = Limit(setup, aim, budget, brief)
            checks, notes = check_conjectures(claims, limit.facts(tolerance))
            # A claim may be judged by the reduction of the gap, so a fault in that must not go unsaid.
            checks += [check for check in limit.examined.checks if check.verdict == "fails"]
            report = limit.report(given, checks, notes)
        if not report.method or report.shortfall or "undecided" not in report.verdicts.values():
            break
    return report
