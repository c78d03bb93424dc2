"""Statements against the derivation. The solver proves, and only enumeration refutes."""

import heapq
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from exactepi.derivation.cases import Path, is_tight, without_repeats
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.judging import Outcome, Statement, exactly_where_wrong, judge
from exactepi.derivation.points import around, fixing, populations, simplest
from exactepi.derivation.regimes import DerivedRegime, Start, parts, profiles, sizes
from exactepi.derivation.solver import Solver
from exactepi.derivation.threshold_names import letters
from exactepi.derivation.to_sympy import Writer
from exactepi.process.inputs import MAX_AGENTS
from exactepi.results.report import Check

Point = dict[str, Fraction]
MAX_TRIES = 60
FEW_AGENTS = 5  # Where no law is derived, enumeration is quick only for so many.


@dataclass(frozen=True)
class RegimeFinding:
    """What the solver made of a statement in one regime."""

    regime: DerivedRegime
    facts: Facts
    branches: list[Branch[Outcome]]

    def where(self, *outcomes: Outcome) -> list[Facts]:
        return [self.facts.given(*branch.path) for branch in self.branches if branch.value in outcomes]


@dataclass(frozen=True)
class Trial:
    """One statement, for all parameters but those `given`. With `actions`, its law is of the action profile."""

    solver: Solver
    model: Start
    statement: Statement
    actions: bool = False
    given: Mapping[str, Fraction] = field(default_factory=dict)

    def findings(self) -> list[RegimeFinding]:
        found = []
        for part in parts(self.solver, self.model, fixing(self.given)):
            if self.may_apply(part.path):
                regime = (profiles if self.actions else sizes)(self.solver, self.model, part)
                facts = regime.facts(self.solver).given(*fixing(self.given))
                found.append(RegimeFinding(regime, facts, judge(facts, regime.cases, self.statement)))
        return found

    def may_apply(self, path: Path = (), facts: Facts | None = None) -> bool:
        facts = facts or self.model.facts(self.solver, fixing(self.given))
        return any(branch.value for branch in facts.given(*path).branches(self.statement.may_apply))

    def counterexample(
        self, findings: Sequence[RegimeFinding], enumerate_at: Callable[[Point], Check | None]
    ) -> tuple[Point, Check] | None:
        """The first of some simple points, from the least n up, at which enumeration finds the statement wrong."""
        searches = [self._points(facts, MAX_AGENTS) for f in findings for facts in f.where("wrong", "undefined")]
        unsolved = [self._points(facts, FEW_AGENTS) for f in findings for facts in f.where("open", "unread")]
        for point in itertools.chain(_by_population(searches), _by_population(unsolved)):
            check = enumerate_at(point)
            if check and check.verdict in ("fails", "erratum"):
                return point, check
        return None

    def wrong_when(self, findings: Sequence[RegimeFinding]) -> sympy.Basic | None:
        """Exactly where, given its hypotheses, the statement is wrong. None if that is not known."""
        alternatives = []
        for finding in findings:
            when = exactly_where_wrong(finding.facts, finding.branches)
            if when is None or finding.where("open", "undefined", "unread"):
                return None
            if not when:
                continue
            domain = self.model.facts(self.solver, fixing(self.given), unknowns=finding.facts.unknowns)
            # In a claim a letter is the paper's threshold, which those for agent 1's own start are not.
            writer = Writer(domain, {} if self.model.own_start else letters(finding.regime, finding.facts))
            pins = self._pins(domain)
            for path in when:
                whole = (*finding.regime.hypotheses, *path)
                short = self._beyond_hypotheses(domain, whole)
                alternatives.append(sympy.And(*writer.conjunction(domain, short, pins, whole)))
        shared = self._shared_condition(findings) if len(alternatives) > 1 else None
        return sympy.Or(*alternatives) if shared is None else shared

    def _shared_condition(self, findings: Sequence[RegimeFinding]) -> sympy.Basic | None:
        """Inequalities in the parameters alone that mark off where it is wrong in all regimes at once, if some do."""
        wrong = [facts for finding in findings for facts in finding.where("wrong")]
        right = [facts for finding in findings for facts in finding.where("right")]
        known = dict.fromkeys(e for facts in wrong for e in facts.known if not facts.unknowns.behind(e.gap.names))
        shared = [each for each in known if all(facts.implies(each) for facts in wrong)]
        if not all(facts.excludes(*shared) for facts in right):
            return None
        for each in list(shared):
            if all(facts.excludes(*(other for other in shared if other != each)) for facts in right):
                shared.remove(each)
        writer = Writer(self.model.facts(self.solver))
        return sympy.And(*(writer.relation(e, {}, equation=all(is_tight(f, e) for f in wrong)) for e in shared))

    def _pins(self, domain: Facts) -> dict[str, int]:
        """The parameters that the statement's hypotheses fix at 0 or 1."""
        branches = domain.branches(self.statement.may_apply)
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

    def _points(self, facts: Facts, most: int) -> Iterator[tuple[int, Iterator[Point]]]:
        names = [
            name for name in ("a", "tau", "a1") if name not in self.given and (name != "a1" or self.model.own_start)
        ]

        def at(size: int) -> Iterator[Point]:
            there = facts.given(*fixing({"n": size}))
            if (first := simplest(there, names)) is not None:
                for point in itertools.chain([first], around(there, first) if size <= FEW_AGENTS else ()):
                    yield {"n": Fraction(size), **self.given, **point}

        return ((size, at(size)) for size in populations(facts, most))


def _by_population(searches: Sequence[Iterator[tuple[int, Iterator[Point]]]]) -> Iterator[Point]:
    merged = heapq.merge(*searches, key=lambda pair: pair[0])
    return itertools.islice((point for _, points in merged for point in points), MAX_TRIES)
