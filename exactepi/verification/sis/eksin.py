"""The claims about the SIS game, each against what enumeration finds."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis import rules
from enumeration.sis.stage.elimination import ISOLATED, SOCIAL, UNDECIDED, eliminate, limits
from exactepi.results.base import Result
from exactepi.results.report import Check, Report
from exactepi.results.sis.burden import Burden
from exactepi.results.sis.chain import Eradication, Reproduction
from exactepi.results.sis.stage import Anarchy
from exactepi.running.work import budgeted, read_timeout, read_tolerance, shortfall
from exactepi.sis import bounds, chain, stage
from exactepi.sis.bounds import Point
from exactepi.sis.burden import burden
from exactepi.sis.inputs import CHAIN, Given, Setup
from exactepi.theory.eksin import statements
from exactepi.theory.eksin.statements import PrintedClaim, Subject
from exactepi.theory.exactness import Expr, fraction, rational
from exactepi.values.formulas import Formula
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity, between, span
from exactepi.verification.sis.eksin_steps import step_checks
from exactepi.verification.verdicts import compare, judge, not_computed, unfinished

EVERY_STATE = 10  # With at most this many people the lemmas are checked in every state, and otherwise in the first.
LITERAL_EDGES = 20_000  # The definition of dominance may pass over the edges once for each person.
ADVICE = "a smaller network, or `sis simulate`"
_ACTIONS = {UNDECIDED: {0, 1}, SOCIAL: {1}, ISOLATED: {0}}
_LEMMA_SUBJECTS = Subject.LATE_ROUNDS, Subject.MISSED_ACTIONS, Subject.NOT_EQUILIBRIA


@dataclass(frozen=True)
class Observed:
    """Each subject's true value, computed when a claim first asks for it."""

    setup: Setup
    given: Given
    budget: Budget

    def value(self, subject: Subject) -> Quantity:
        """The true value of what a printed claim is about."""
        match subject:
            case Subject.R0 | Subject.R_STAR:
                found = self.measure("r0" if subject is Subject.R0 else "r_star")
                assert isinstance(found, Quantity)
                return found
            case Subject.ANARCHY:
                return self._anarchy.price_of_anarchy
            case Subject.STABILITY:
                return self._anarchy.price_of_stability
            case Subject.R0_BOUND | Subject.R_STAR_BOUND:
                return self._at(statements.THEOREM_1 if subject is Subject.R0_BOUND else statements.THEOREM_2)
            case Subject.R0_EMPATHY:
                return bounds.critical_empathies(self.setup, self.budget)["critical_empathy_theorem_1"]
            case Subject.R_STAR_EMPATHY:
                return bounds.critical_empathies(self.setup, self.budget)["critical_empathy_theorem_2"]
            case Subject.REAL_ANARCHY:
                return self._real_anarchy()
            case Subject.FROM_LIMIT:
                limit = span(self._at(statements.EXAMPLE_2_LIMIT))[0]
                lower, upper = span(self._anarchy.price_of_anarchy)
                return between(max(lower - limit, limit - upper, Fraction(0)), max(upper - limit, limit - lower))
            case Subject.SERIES:
                t = sympy.Symbol("t", integer=True, positive=True)
                return fraction(sympy.summation(rational(1 - self.setup["delta"]) ** t, (t, 1, sympy.oo)))
        if subject not in _LEMMA_SUBJECTS:
            raise ValueError(f"nothing here measures {subject}")
        return Fraction(self._faults[subject])

    def measure(self, name: str) -> Quantity | Formula | None:
        """The quantity of this name in a user's claim, which is also its name in a result. None if it has no value."""
        match name:
            case "r0" | "r_star":
                result: Result = self._reproduction
            case "expected_time":
                result = self._eradication
            case "sick_steps" | "infections" | "isolated_steps" | "welfare_lost" | "mean_prevalence":
                result = self._burden
            case "optimum" | "worst" | "best" | "price_of_anarchy" | "price_of_stability":
                result = self._anarchy
            case _:
                raise ValueError(f"the SIS game has no quantity {name!r}")
        return getattr(result, name)

    def name(self, subject: Subject) -> str:
        """The subject's name in a report. A count of states says how many were tried."""
        if subject not in _LEMMA_SUBJECTS:
            return subject.value
        states = 2**self.setup.n if self.setup.n <= EVERY_STATE else 1
        return f"{subject.value}, of {states:,}"

    @cached_property
    def point(self) -> Point:
        """The values of the paper's symbols."""
        return bounds.point(self.setup, self.budget)

    def _at(self, expression: Expr) -> Quantity:
        return bounds.evaluate(expression, self.point)

    def _real_anarchy(self) -> Quantity:
        """The price of anarchy over actions in [0, 1], on a star with a sick hub.

        Isolating pays 0, so no equilibrium is worse than one in which all earn 0.
        """
        game, sick = self.setup.game(self.budget), self.setup.infected
        hub, leaf = (span(self._at(action))[0] for action in (statements.HUB_ACTION, statements.LEAF_ACTION))
        actions = [hub if i in sick else leaf for i in range(game.n)]
        # What socialising pays is linear in the sum of the rivals' actions.
        met = [sum(actions[j] for j in rules.rivals(game, sick, i)) for i in range(game.n)]
        gains = ((1 - x) * rules.gain(game, sick, i, 0) + x * rules.gain(game, sick, i, 1) for i, x in enumerate(met))
        indifferent = all(0 <= x <= 1 for x in actions) and not any(gains)
        return Fraction(0) if indifferent else between(Fraction(0), Fraction(1))

    @cached_property
    def _reproduction(self) -> Reproduction:
        return chain.reproduction(self.setup, self.given, self.budget)

    @cached_property
    def _eradication(self) -> Eradication:
        return chain.eradication(self.setup, self.given, self.budget)

    @cached_property
    def _burden(self) -> Burden:
        return burden(self.setup, self.given, self.budget)

    @cached_property
    def _anarchy(self) -> Anarchy:
        return stage.anarchy(self.setup, self.given, self.budget)

    @cached_property
    def _faults(self) -> Counter[Subject]:
        """The states in which the supplement's procedure breaks the definition of dominance or of equilibrium."""
        game, faults = self.setup.game(self.budget), Counter[Subject]()
        if len(game.pairs) > LITERAL_EDGES:
            raise OutOfBudget(f"the lemmas are checked on at most {LITERAL_EDGES:,} edges")
        for sick in rules.subsets(range(game.n)) if game.n <= EVERY_STATE else [self.setup.infected]:
            found = eliminate(game.pairs, [int(i in sick) for i in range(game.n)], limits(game))
            social = {i for i, out in enumerate(found.social(sick_give_way=True)) if out}
            if len(found.rounds) > game.n:
                faults[Subject.LATE_ROUNDS] += 1
            if [_ACTIONS[s] for s in found.status] != rules.undominated(game, sick, self.budget.check):
                faults[Subject.MISSED_ACTIONS] += 1
            if not rules.is_equilibrium(game, sick, social):
                faults[Subject.NOT_EQUILIBRIA] += 1
        return faults


def _minor_symbols(setup: Setup, budget: Budget) -> Point:
    sums = bounds.degree_sums(setup, budget)
    below = math.ceil(setup["c0"] / setup["c2"]) - 1 if setup["c2"] else setup.n
    return {
        statements.strict_first_sum: sums.first(below),
        statements.strict_second_sum: sums.second(below),
        statements.sick_give_way: int(setup.game().sick_give_way),
    }


def check_claim(claim: PrintedClaim, observed: Observed, tolerance: Fraction) -> Check:
    """The verdict on one printed claim, with the values that it rests on."""
    point, corrected = observed.point, None
    # A correction in terms of K holds for K ≥ 1, and at K = 0 the printed form is right.
    if claim.corrected is not None and (point[statements.K] or not claim.corrected.has(statements.K)):
        corrected = bounds.evaluate(claim.corrected, point)
    printed = bounds.evaluate(claim.printed, point)
    rows = [
        compare(observed.name(subject), observed.value(subject), claim.relation, printed, tolerance, corrected)
        for subject in claim.subjects
    ]
    return judge(claim.name, claim.about, rows, tolerance, claim.erratum)


def verify_game(
    setup: Setup,
    tolerance: Numeric,
    timeout: Numeric,
    claims: tuple[PrintedClaim, ...] | None = None,
    minor: bool = False,
) -> Report:
    """The report of `sis verify` on the paper's claims. With `minor`, the steps of their proofs are checked too."""
    tolerance, on_network = read_tolerance(tolerance), setup.graph is not None
    used = f"infected {CHAIN}" if on_network else "beta delta c0 c2"
    given = setup.arguments(used, all=minor or None, tolerance=tolerance, timeout=read_timeout(timeout))
    if setup.differing:
        return Report(command="sis verify", input=given, checks=(), notes=(*setup.notes, setup.unclaimed))
    claims = claims or (statements.CLAIMS if on_network else statements.POWER_LAW_CLAIMS)
    if minor:
        claims += statements.MINOR_CLAIMS if on_network else statements.MINOR_POWER_LAW_CLAIMS
    checks, notes, stopped = [], list[str](), None
    with budgeted(timeout, "a smaller network") as budget:
        observed = Observed(setup, given, budget)
        if minor and on_network:
            observed.point.update(_minor_symbols(setup, budget))

        def applies(hypotheses: Expr) -> bool:
            return bool(bounds.substituted(hypotheses, observed.point))

        for claim in claims:
            if applies(claim.hypotheses):
                try:
                    checks.append(check_claim(claim, observed, tolerance))
                except OutOfBudget as reason:  # The other claims may still be within reach.
                    stopped = shortfall(reason, ADVICE)
                    checks.append(not_computed(claim.name, claim.about, reason))
        if minor and on_network:
            more, notes = step_checks(setup, applies, budget)
            checks += more
    if not checks:
        notes.append("No claim applies: the corollaries are for a power law with exponent 2.")
    return Report(
        command="sis verify",
        input=given,
        checks=tuple(checks),
        notes=(*setup.notes, *notes),
        shortfall=stopped or unfinished(checks),
    )
