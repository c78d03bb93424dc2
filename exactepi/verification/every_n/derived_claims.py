"""A statement against the derivation, regime by regime."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from exactepi.derivation.cases import Path, is_tight, without_repeats
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.points import fixing
from exactepi.derivation.regimes import DerivedRegime, Start, parts, profiles, sizes
from exactepi.derivation.solver import Solver
from exactepi.derivation.threshold_names import letters
from exactepi.derivation.to_sympy import Writer
from exactepi.theory.language.fields import Trees
from exactepi.verification.every_n import judging
from exactepi.verification.every_n.counterexamples import Point, solved_points
from exactepi.verification.every_n.judging import Outcome


@dataclass(frozen=True)
class RegimeFinding:
    """What the solver made of a statement in one regime."""

    regime: DerivedRegime
    facts: Facts
    branches: list[Branch[Outcome]]

    @property
    def is_proved(self) -> bool:
        """Whether the statement is right wherever in this regime it applies."""
        return all(branch.value in judging.HARMLESS for branch in self.branches)

    def where(self, *outcomes: Outcome) -> list[Facts]:
        """Return the facts of each branch that has one of these outcomes."""
        return [self.facts.given(*branch.path) for branch in self.branches if branch.value in outcomes]


@dataclass(frozen=True)
class StatementTrial:
    """One statement, for all parameters but those `given`. With `actions`, its law is of the action profile."""

    solver: Solver
    model: Start
    statement: Trees
    actions: bool = False
    given: Mapping[str, Fraction] = field(default_factory=dict)

    @property
    def free(self) -> list[str]:
        """The parameters that are not given, other than n."""
        names = ("a", "tau", "a1") if self.model.own_start else ("a", "tau")
        return [name for name in names if name not in self.given]

    def findings(self) -> list[RegimeFinding]:
        """Return what the solver makes of the statement in each regime that it may speak of."""
        found = []
        for part in parts(self.solver, self.model, fixing(self.given)):
            if self.may_apply(part.path):
                regime = (profiles if self.actions else sizes)(self.solver, self.model, part)
                facts = regime.facts(self.solver).given(*fixing(self.given))
                found.append(RegimeFinding(regime, facts, judging.judge(facts, regime, self.statement)))
        return found

    def may_apply(self, path: Path = (), facts: Facts | None = None) -> bool:
        """Return False if the statement's hypotheses are proved false wherever the path holds, and otherwise True."""
        facts = facts or self.model.facts(self.solver, fixing(self.given))
        return any(branch.value for branch in self._hypotheses(facts.given(*path)))

    def points(self, findings: Sequence[RegimeFinding], *outcomes: Outcome) -> Iterator[Point]:
        """Yield simple points of the branches with these outcomes, from the least n up."""
        regions = [facts for finding in findings for facts in finding.where(*outcomes)]
        return solved_points(regions, self.given, self.free)

    def wrong_when(self, findings: Sequence[RegimeFinding]) -> sympy.Basic | None:
        """Return exactly where, given its hypotheses, the statement is wrong, or None if that is not known."""
        alternatives = []
        for finding in findings:
            when = judging.exactly_where_wrong(finding.facts, finding.branches)
            if when is None:
                return None
            if not when:
                continue
            domain = self.model.facts(self.solver, fixing(self.given), unknowns=finding.facts.unknowns)
            writer = Writer(domain, letters(finding.regime, finding.facts))
            pins = self._pins(domain)
            for path in when:
                whole = (*finding.regime.hypotheses, *path)
                short = self._beyond_hypotheses(domain, whole)
                alternatives.append(sympy.And(*writer.conjunction(domain, short, pins, whole)))
        shared = self._shared_condition(findings) if len(alternatives) > 1 else None
        return sympy.Or(*alternatives) if shared is None else shared

    def _hypotheses(self, facts: Facts) -> Iterator[Branch[bool]]:
        return facts.branches(functools.partial(judging.may_apply, self.statement))

    def _shared_condition(self, findings: Sequence[RegimeFinding]) -> sympy.Basic | None:
        """Inequalities in the parameters alone that mark off where it is wrong in all regimes at once, if some do."""
        wrong = [facts for finding in findings for facts in finding.where("wrong")]
        right = [facts for finding in findings for facts in finding.where("right", "reduced")]
        known = dict.fromkeys(
            each for facts in wrong for each in facts.known if not facts.unknowns.behind(each.gap.names)
        )
        shared = [each for each in known if all(facts.implies(each) for facts in wrong)]
        if not all(facts.excludes(*shared) for facts in right):
            return None
        for each in list(shared):
            if all(facts.excludes(*(other for other in shared if other != each)) for facts in right):
                shared.remove(each)
        writer = Writer(self.model.facts(self.solver))
        equations = [each for each in shared if all(is_tight(facts, each) for facts in wrong)]
        return sympy.And(*(writer.relation(each, {}, equation=each in equations) for each in shared))

    def _pins(self, domain: Facts) -> dict[str, int]:
        """The parameters that the statement's hypotheses fix at 0 or 1."""
        branches = self._hypotheses(domain)
        first, *rest = (domain.given(*branch.path).pins().items() for branch in branches if branch.value)
        return dict(pin for pin in first if all(pin in pins for pins in rest))

    def _beyond_hypotheses(self, domain: Facts, path: Path) -> Path:
        """Without the inequalities that follow from the others and the statement's own hypotheses."""
        kept = without_repeats(domain, path)
        for each in kept:
            rest = tuple(other for other in kept if other != each)
            if not self.may_apply((*rest, each.negation), domain):
                kept = rest
        return kept
