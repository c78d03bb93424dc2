"""What the names in a user's claim mean in the best-response process."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial

from enumeration.budget import Budget
from enumeration.process.states.lumping import Census
from exactepi.networks.agents import common
from exactepi.process import inputs as process_inputs
from exactepi.process.outcomes import Outcomes, law_of
from exactepi.results.report import Check, Report
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.theory.claims import Claim, saved_claims
from exactepi.theory.language.quantity_formulas import chance_of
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
        """The search for the limit. Once it is over, the budget allows time to report on it."""
        examined = examine(self.setup, self.tolerance, self.budget, self.brief)
        self.budget.overtime()
        return examined

    @property
    def outcomes(self) -> Outcomes[Census]:
        """What the search found."""
        return self.examined.outcomes

    @cached_property
    def law(self) -> Law:
        """The law of the number infected."""
        return law_of("size", self.setup, self.outcomes, False, self.budget)

    def report(self, given: Mapping[str, object], checks: Sequence[Check], notes: Sequence[str]) -> Report:
        """Return these checks with the law, and with the reason if its search was cut short."""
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
        """Return what the names in a claim stand for here."""
        parameter = partial(_parameter, self.setup)
        return Meanings(self.setup.n, parameter, measure_by(lambda: self.law), tolerance, self.budget)


def measure_by(law: Callable[[], Law]) -> Callable[..., Quantity]:
    """Return the `measure` of a claim's `Meanings`, given the limiting law. That is asked for only if it is needed."""

    @cache
    def measure(name: str, *outcomes: int) -> Quantity:
        if name == "P":
            return chance_of(law(), *outcomes)
        return {"mean": lambda: law().mean, "variance": lambda: law().variance}[name]()

    return measure


def _parameter(setup: process_inputs.Setup, name: str) -> Fraction | int | None:
    if name in DEGREES:
        return degree(name, setup.network)
    if name in ("a", "tau"):
        return common(getattr(setup, name))
    if name in ("a1", "a_others"):
        of_the_infected = name == "a1"
        actions = enumerate(setup.population.a)
        return common(tuple(action for agent, action in actions if (agent in setup.infected) == of_the_infected))
    return {"n": setup.n, "kappa": setup.recovery or 0}[name]


def _aim(claims: Sequence[Claim], n: int, tolerance: Fraction) -> Fraction:
    """The width to ask of the law. The mean's enclosure is up to n times as wide, and the variance's n² times."""
    names = {name for claim in claims for name in claim._trees.names}
    if "variance" in names:
        return tolerance / n**2
    return tolerance / n if "mean" in names else tolerance


def of_process(setup: process_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    """Return the verdicts on users' claims at one point of the process."""
    tolerance = read_tolerance(tolerance)
    given = setup.arguments(claims=saved_claims(claims), tolerance=tolerance, timeout=read_timeout(timeout))
    # In the gap, first bounds come quickly and usually decide. They are narrowed only if they do not.
    for brief in (True, False):
        with budgeted(timeout, "a smaller population") as budget:
            limit = Limit(setup, _aim(claims, setup.n, tolerance), budget, brief)
            checks, notes = check_conjectures(claims, limit.facts(tolerance))
            # A claim may be judged by the reduction of the gap, so a fault in that must not go unsaid.
            checks += [check for check in limit.examined.checks if check.verdict == "fails"]
            report = limit.report(given, checks, notes)
        if not report.method or report.shortfall or "undecided" not in report.verdicts.values():
            break
    return report
