"""What the names in a user's claim mean in each model."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from enumeration.budget import Budget, OutOfBudget
from exactepi.networks import graphs
from exactepi.networks.graphs import Network
from exactepi.process import inputs as process_inputs
from exactepi.process.limits import by_enumeration
from exactepi.process.outcomes import Outcomes, law_of, mean_of
from exactepi.results.report import Report
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.sis import inputs as game_inputs
from exactepi.theory.claims import Claim, saved_claims
from exactepi.theory.language.reals import Undecided
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity
from exactepi.verification.conjectures import Facts, check_conjectures

_DEGREES = ("max_degree", "mean_degree")


@dataclass(frozen=True)
class Limit:
    """The limit of a process by enumeration, computed when it is first asked for."""

    setup: process_inputs.Setup
    tolerance: Fraction
    budget: Budget

    @cached_property
    def outcomes(self) -> Outcomes:
        outcomes = by_enumeration(self.setup, self.tolerance, self.budget)
        self.budget.overtime()
        return outcomes

    @cached_property
    def law(self) -> Law:
        return law_of("size", self.setup, self.outcomes, False, self.budget)

    @property
    def shortfall(self) -> str | None:
        stopped = self.outcomes.explored.stopped
        return stopped and shortfall(stopped, "a looser --tolerance")

    def facts(self, tolerance: Fraction) -> Facts:
        return Facts("process", self.setup.n, self._parameter, self._measure, tolerance, self.budget)

    def _parameter(self, name: str) -> Fraction | int | None:
        setup = self.setup
        if name in _DEGREES:
            return _degree(name, setup.network)
        if name in ("a", "tau"):
            return process_inputs.common(getattr(setup, name))
        if name in ("a1", "a_others"):
            actions = enumerate(setup.population.a)
            return process_inputs.common(tuple(x for i, x in actions if (i in setup.infected) == (name == "a1")))
        return setup.n if name == "n" else setup.recovery or 0

    def _measure(self, name: str, m: int = 0) -> Quantity:
        if name == "P":
            return self.law[m] if 0 <= m <= self.setup.n else Fraction(0)
        mean = mean_of(self.law, self.setup, self.outcomes.explored.undecided)
        assert mean is not None
        return mean


def of_process(setup: process_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    tolerance = read_tolerance(tolerance)
    given = setup.arguments(claims=saved_claims(claims), tolerance=tolerance, timeout=read_timeout(timeout))
    # The enclosure of the mean is up to n times as wide as that of a probability.
    aim = tolerance / setup.n if any("mean" in claim._trees.names for claim in claims) else tolerance
    with budgeted(timeout, "a smaller population") as budget:
        limit = Limit(setup, aim, budget)
        checks, notes = check_conjectures(claims, limit.facts(tolerance))
        law = limit.law
    return Report(
        command="verify", input=given, checks=tuple(checks), law=law, notes=tuple(notes), shortfall=limit.shortfall
    )


def of_game(setup: game_inputs.Setup, claims: Sequence[Claim], tolerance: Numeric, timeout: Numeric) -> Report:
    from exactepi.verification.eksin import ADVICE, Observed  # This loads the game's compiled kernels.

    tolerance, shortfalls = read_tolerance(tolerance), []
    given = setup.arguments(
        "infected undecided" if setup.graph else "",
        "beta delta c0 c1 c2",
        claims=saved_claims(claims),
        tolerance=tolerance,
        timeout=read_timeout(timeout),
    )

    def parameter(name: str) -> Fraction | int | None:
        if name in _DEGREES:
            return _degree(name, setup.network)
        return setup.n if name == "n" else None if name in setup.differing else setup[name]

    with budgeted(timeout, ADVICE) as budget:
        observed = Observed(setup, given, budget)

        def measure(name: str) -> Quantity | Formula:
            try:
                return observed.measure(name)
            except OutOfBudget as reason:  # The other claims may still be within reach.
                shortfalls.append(shortfall(reason, ADVICE))
                raise Undecided(reason) from None

        # No formula of the game runs over outcomes, so they need no budget, and what was found in time is compared.
        checks, notes = check_conjectures(claims, Facts("sis", setup.n, parameter, measure, tolerance, Budget()))
    return Report(
        command="sis verify",
        input=given,
        checks=tuple(checks),
        notes=(*setup.notes, *notes),
        shortfall=next(iter(shortfalls), None),
    )


def _degree(name: str, network: Network) -> Fraction | int:
    return max(graphs.degrees(network)) if name == "max_degree" else Fraction(2 * network.edges, network.nodes)
