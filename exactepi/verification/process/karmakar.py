"""The claims about the best-response process, each against what enumeration finds."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from enumeration.budget import Budget
from enumeration.process.limit.first_moves import movers_before_first
from enumeration.process.states.fixed_point import healthy_actions
from enumeration.process.states.lumping import Census, census
from exactepi.process.inputs import Setup
from exactepi.process.limits import place
from exactepi.process.outcomes import Outcomes
from exactepi.results.report import NO_THEOREM, Check, Report
from exactepi.running.work import budgeted, read_timeout, read_tolerance
from exactepi.theory.exactness import Expr
from exactepi.theory.karmakar.claims import CLAIMS, Pieces, PrintedClaim, Subject, applicable, healthy_action, values
from exactepi.values.numbers import Numeric
from exactepi.values.quantities import Quantity, between
from exactepi.verification.process.user_claims import Limit
from exactepi.verification.verdicts import equality, judge

_LAWS = (Subject.SET, Subject.ACTIONS, Subject.EXTINCTION)


@dataclass(frozen=True)
class Observed:
    """What enumeration finds for each subject. Keys are (m, the row's name)."""

    setup: Setup
    outcomes: Outcomes[Census]
    budget: Budget

    def table(self, subject: Subject) -> Mapping[tuple[int, str], Quantity]:
        """The enumerated values that a claim on this subject is set against."""
        decided, n = self.outcomes.explored.decided, self.setup.n
        if subject is Subject.FIRST_MOVES:
            return {_row(subject, k): p for k, p in movers_before_first(n).items()}
        if subject is Subject.LIMIT_ACTION:
            return {_row(subject, sum(counts)): x for counts, x in self._actions.items() if sum(counts) < n}
        if subject is Subject.NASH:
            start = census(self.setup.classes, self.setup.classes.start)
            size, name = _row(subject, sum(start))
            # Twins play alike, but a claim of one action for all the healthy must meet every class of them. Primes
            # keep the rows of different actions apart.
            actions = sorted(set(self._healthy(start)))
            return {(size, name + "'" * primes): action for primes, action in enumerate(actions)}
        masses: dict[tuple[int, str], Fraction] = defaultdict(Fraction)
        for counts, p in decided.items():
            if subject is not Subject.ACTIONS:
                masses[_row(Subject.SET, sum(counts))] += p
            if subject is not Subject.SET:
                masses[_profile_row(n, sum(counts), self._actions[counts])] += p
        return {key: between(p, p + self.outcomes.explored.undecided) for key, p in masses.items()}

    def _healthy(self, counts: Census) -> list[Fraction]:
        classes = self.setup.classes
        actions = healthy_actions(classes, counts, self.budget)
        return [x for x, group, count in zip(actions, classes.members, counts, strict=True) if count < len(group)]

    @cached_property
    def _actions(self) -> dict[Census, Fraction]:
        """The least limit action in each outcome. In the paper's case the healthy are twins, so all play it."""
        actions = {}
        for counts in self.outcomes.explored.decided:
            self.budget.check()
            actions[counts] = min(self._healthy(counts), default=Fraction(1))
        return actions


def _row(subject: Subject, m: int) -> tuple[int, str]:
    return m, {
        Subject.SET: f"P({m} infected)",
        Subject.FIRST_MOVES: f"P({m} move first)",
        Subject.LIMIT_ACTION: f"limit action with {m} infected",
        Subject.NASH: f"Nash action with {m} infected",
    }[subject]


def _profile_row(n: int, m: int, action: Fraction) -> tuple[int, str]:
    return (n, "P(all play 1)") if m == n or action == 1 else (m, f"P({m} play 1, {n - m} play {action})")


def _claimed(
    pieces: Pieces,
    subject: Subject,
    point: Mapping[Expr, Expr],
    found: Mapping[tuple[int, str], Quantity],
    observed: Observed,
) -> dict[tuple[int, str], Fraction]:
    """A statement's values at the point, under the same keys as the enumerated ones."""
    n, poll = observed.setup.n, observed.budget.check
    if subject in (Subject.LIMIT_ACTION, Subject.NASH):
        actions = values(pieces, subject, point, poll, only={m for m, _ in found})
        return {key: actions.get(key[0], Fraction(0)) for key in found}
    table: dict[tuple[int, str], Fraction] = defaultdict(Fraction)
    for m, p in values(pieces, subject, point, poll).items():
        poll()
        if subject is not Subject.ACTIONS:
            table[_row(Subject.SET if subject is Subject.EXTINCTION else subject, m)] += p
        if subject in (Subject.ACTIONS, Subject.EXTINCTION):
            table[_profile_row(n, m, healthy_action(point, m) if m else Fraction(1))] += p
    return table


def check_claim(claim: PrintedClaim, point: Mapping[Expr, Expr], observed: Observed, tolerance: Fraction) -> Check:
    """The verdict on one claim, with its printed and corrected values beside the enumerated ones."""
    found = observed.table(claim.subject)
    printed = _claimed(claim.printed, claim.subject, point, found, observed)
    wrong = claim.is_wrong_at(point)
    corrected = _claimed(claim.corrected, claim.subject, point, found, observed) if wrong else {}
    absent = between(Fraction(0), observed.outcomes.explored.undecided) if claim.subject in _LAWS else Fraction(0)
    rows = [
        equality(
            key[1],
            printed.get(key, Fraction(0)),
            found.get(key, absent),
            tolerance,
            corrected.get(key, Fraction(0)) if wrong else None,
        )
        for key in sorted({*found, *printed, *corrected})
    ]
    erratum = claim.erratum.why if claim.erratum and wrong else None
    return judge(claim.name, claim.subject.value, rows, tolerance, erratum)


def verify_process(
    setup: Setup, tolerance: Numeric, timeout: Numeric, claims: tuple[PrintedClaim, ...] = CLAIMS, minor: bool = False
) -> Report:
    """The report on each of the claims that applies to this process. `minor` adds the lemmas and remarks."""
    tolerance = read_tolerance(tolerance)
    given = setup.arguments(all=minor or None, tolerance=tolerance, timeout=read_timeout(timeout))
    with budgeted(timeout, "a smaller population") as budget:
        limit = Limit(setup, tolerance, budget, brief=True)
        observed, (setting, point) = Observed(setup, limit.outcomes, budget), place(setup)
        claims = tuple(applicable(setting, point, claims))
        checks = [check_claim(claim, point, observed, tolerance) for claim in claims]
        checks = [check for check in checks if check.values]  # Lemma 11 is empty if nobody stays healthy.
        checks += limit.examined.checks
        notes = [] if any(claim.subject in _LAWS for claim in claims) else [NO_THEOREM]
        if minor:
            # Stating the lemmas in SymPy takes a while.
            from exactepi.verification.process.karmakar_lemmas import minor_checks

            more, remarks = minor_checks(setup, setting, point, limit.facts(tolerance))
            checks, notes = checks + more, notes + remarks
        return limit.report(given, checks, notes)
