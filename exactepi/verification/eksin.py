"""The claims about the SIS game, each against what enumeration finds."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis import rules
from enumeration.sis.stage.elimination import ISOLATED, SOCIAL, UNDECIDED, eliminate, limits
from exactepi.results.report import Check, Report
from exactepi.results.sis.chain import Eradication, Reproduction
from exactepi.results.sis.stage import Anarchy
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.sis import bounds, chain, stage
from exactepi.sis.inputs import CHAIN, Setup
from exactepi.theory.eksin import statements
from exactepi.theory.eksin.statements import CLAIMS, POWER_LAW_CLAIMS, Claim, Subject
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity
from exactepi.verification.verdicts import compare, judge

EVERY_STATE = 10  # With at most this many people the lemmas are checked in every state, and otherwise in the first.
LITERAL_EDGES = 20_000
ADVICE = "a smaller network, or `sis simulate`"
_ACTIONS = {UNDECIDED: {0, 1}, SOCIAL: {1}, ISOLATED: {0}}


@dataclass(frozen=True)
class Observed:
    """Each subject's true value, computed when a claim first asks for it."""

    setup: Setup
    given: dict[str, Any]
    budget: Budget

    def value(self, subject: Subject) -> Any:
        match subject:
            case Subject.R0 | Subject.R_STAR:
                return self._reproduction.r0 if subject is Subject.R0 else self._reproduction.r_star
            case Subject.ANARCHY | Subject.STABILITY:
                return (
                    self._anarchy.price_of_anarchy if subject is Subject.ANARCHY else self._anarchy.price_of_stability
                )
            case Subject.R0_BOUND | Subject.R_STAR_BOUND:
                theorem = statements.THEOREM_1 if subject is Subject.R0_BOUND else statements.THEOREM_2
                return bounds.evaluate(theorem, bounds.point(self.setup))
        return Fraction(self._faults[subject])

    def measure(self, name: str) -> Quantity | Formula:
        """By its name in a user's claim, which is also its name in a result."""
        if name == "expected_time":
            return self._eradication.expected_time
        return getattr(self._reproduction if name in ("r0", "r_star") else self._anarchy, name)

    def name(self, subject: Subject) -> str:
        if subject.value.startswith("states"):
            return f"{subject.value}, of {2**self.setup.n if self.setup.n <= EVERY_STATE else 1:,}"
        return subject.value

    @cached_property
    def _reproduction(self) -> Reproduction:
        return chain.reproduction(self.setup, self.given, self.budget)

    @cached_property
    def _eradication(self) -> Eradication:
        return chain.eradication(self.setup, self.given | {"symbolic": False}, self.budget)

    @cached_property
    def _anarchy(self) -> Anarchy:
        return stage.anarchy(self.setup, self.given, self.budget)

    @cached_property
    def _faults(self) -> Counter[Subject]:
        """The supplement's procedure, against the definitions of dominance and of equilibrium."""
        game, faults = self.setup.game(), Counter[Subject]()
        if len(game.pairs) > LITERAL_EDGES:
            raise OutOfBudget(f"the lemmas are checked on at most {LITERAL_EDGES:,} edges")
        for sick in rules.subsets(range(game.n)) if game.n <= EVERY_STATE else [self.setup.infected]:
            found = eliminate(game.pairs, [int(i in sick) for i in range(game.n)], limits(game))
            social = {i for i, out in enumerate(found.social(sick_give_way=True)) if out}
            faults[Subject.LATE_ROUNDS] += len(found.rounds) > game.n
            faults[Subject.MISSED_ACTIONS] += [_ACTIONS[s] for s in found.status] != rules.undominated(
                game, sick, self.budget.check
            )
            faults[Subject.NOT_EQUILIBRIA] += not rules.is_equilibrium(game, sick, social)
        return faults


def check_claim(claim: Claim, point: dict[Any, Any], observed: Observed, tolerance: Fraction) -> Check:
    printed, rows = bounds.evaluate(claim.printed, point), []
    # The correction holds for K ≥ 1, and at K = 0 the printed form is right.
    corrected: Quantity | None = (
        bounds.evaluate(claim.corrected, point) if claim.corrected and point[statements.K] else None
    )
    for subject in claim.subjects:
        name, found = observed.name(subject), observed.value(subject)
        rows.append(compare(name, found, claim.relation, printed, tolerance, corrected))
    return judge(claim.name, claim.about, rows, tolerance, claim.erratum)


def verify_game(setup: Setup, tolerance: Numeric, timeout: Numeric, claims: tuple[Claim, ...] | None = None) -> Report:
    tolerance, on_network = read_tolerance(tolerance), setup.graph is not None
    used = f"infected {CHAIN}" if on_network else "beta delta c0 c2"
    given = setup.arguments(used, tolerance=tolerance, timeout=read_timeout(timeout))
    checks, stopped = [], None
    with budgeted(timeout, "a smaller network") as budget:
        point, observed = bounds.point(setup), Observed(setup, given, budget)
        for claim in claims or (CLAIMS if on_network else POWER_LAW_CLAIMS):
            if bounds.substituted(claim.hypotheses, point):
                try:
                    checks.append(check_claim(claim, point, observed, tolerance))
                except OutOfBudget as reason:  # The other claims may still be within reach.
                    stopped = shortfall(reason, ADVICE)
                    checks.append(Check(claim.name, "undecided", claim.about, (), f"Not computed: {reason}."))
    notes = () if checks else ("No claim applies: the corollaries are for a power law with exponent 2.",)
    return Report(command="sis verify", input=given, checks=tuple(checks), notes=notes, shortfall=stopped)
