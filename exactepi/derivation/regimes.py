"""The derivation itself: cut the parameters into regimes, and find the law in each."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from exactepi.derivation.cases import DerivedCase, Path, case_at, merged
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.inequalities import at_most, below
from exactepi.derivation.piecewise_laws import DerivedPiece, Pieces, apart, point
from exactepi.derivation.ratios import ONE, Ratio, a, a1, n, tau, total
from exactepi.derivation.regime_cache import remembered
from exactepi.derivation.rules import Rules
from exactepi.derivation.runs import K_RANGE, Ending, EndlessTree, Run, start
from exactepi.derivation.settled_states import LimitAction, check_premises, limit_action
from exactepi.derivation.solver import Solver
from exactepi.derivation.summation import Series, Threshold, by_size, prepare, sum_over_k, thresholds
from exactepi.derivation.unknowns import Unknowns

Scheme: TypeAlias = Literal["over-exposed", "settled", "still", "waiting", "rising"]


@dataclass(frozen=True)
class Start:
    """Agent 1 starts infected, at the action a like the others or, with `own_start`, at a₁."""

    own_start: bool = False
    rules: Rules = Rules()  # noqa: RUF009

    @property
    def first(self) -> Ratio:
        """Agent 1's action at the start."""
        return a1 if self.own_start else a

    def facts(self, solver: Solver, *more: Path, unknowns: Unknowns | None = None) -> Facts:
        """The ranges of the parameters, together with any further inequalities."""
        domain = [at_most(2, n), below(0, tau), at_most(tau, 1)]
        for action in dict.fromkeys((a, self.first)):
            domain += [at_most(0, action), at_most(action, 1)]
        return Facts(solver, [*domain, *(each for path in more for each in path)], Unknowns(unknowns or {}))


@dataclass(frozen=True)
class DerivedRegime:
    """A law by cases. `leaves` is the tree behind it, which under the scheme "waiting" is for one k."""

    model: Start
    hypotheses: Path
    scheme: Scheme
    leaves: tuple[Branch[list[Ending]], ...]
    cases: tuple[DerivedCase, ...]
    unknowns: Unknowns
    thresholds: tuple[Threshold, ...] = ()
    series: tuple[Series, ...] = ()

    def facts(self, solver: Solver) -> Facts:
        """The ranges of the parameters, together with the regime's hypotheses."""
        return self.model.facts(solver, self.hypotheses, unknowns=self.unknowns)


@remembered
def partition(solver: Solver, model: Start) -> tuple[Branch[Scheme], ...]:
    """The hypotheses of each regime, and how its runs begin."""
    check_premises(model.rules, model.facts(solver))
    return tuple(model.facts(solver).branches(lambda facts: _scheme(model, facts)))[::-1]


def parts(solver: Solver, model: Start, given: Path = ()) -> list[Branch[Scheme]]:
    """The parts of the partition that may meet what is given."""
    every = partition(solver, model)
    return [part for part in every if not given or not model.facts(solver, part.path, given).is_empty()]


def _scheme(model: Start, facts: Facts) -> Scheme:
    """How runs begin, forking on whatever decides that."""
    run, state = Run(model.rules, facts), start(model.first)
    leader, others = state
    if facts.equal(run.response(state, others), 1):
        if run.stays(state, others):
            return "settled" if run.stays(state, leader) else "still"
        if run.waits(model.first):
            while prepare(facts, _for_each_k(model, facts)):
                pass  # Each fork may spare the tree a test, so it is grown again.
            return "waiting"
    if not run.calm(state):
        return "over-exposed"
    if run.stays(state, leader):
        return "settled"
    return "still" if run.stays(state, others) else "rising"


def _for_each_k(model: Start, facts: Facts) -> tuple[Branch[list[Ending]], ...]:
    return tuple(facts.given(*K_RANGE).branches(lambda f: Run(model.rules, f).after_waiting(model.first)))


@remembered
def sizes(solver: Solver, model: Start, part: Branch[Scheme]) -> DerivedRegime:
    """The law of the number infected in one part of the partition."""
    facts = model.facts(solver, part.path)
    if part.value != "waiting":
        leaves = tuple(facts.branches(lambda f: _tree(model, f)))
        laws = list(facts.branches(lambda f: _law(f, _tree(model, f))))
        return DerivedRegime(model, part.path, part.value, leaves, merged(facts, laws), facts.unknowns)
    leaves = _for_each_k(model, facts)
    solved = thresholds(facts, leaves)
    sums = list(facts.branches(lambda f: sum_over_k(f, leaves, solved)))
    cases = merged(facts, [Branch(branch.path, branch.value[0]) for branch in sums])
    series = dict.fromkeys(each for branch in sums for each in branch.value[1])
    return DerivedRegime(model, part.path, part.value, leaves, cases, facts.unknowns, tuple(solved), tuple(series))


def _tree(model: Start, facts: Facts) -> list[Ending]:
    """The endings of the tree from the start, or none if the tree is endless."""
    try:
        return Run(model.rules, facts).endings(start(model.first))
    except EndlessTree:
        return []


def _law(facts: Facts, endings: list[Ending]) -> Pieces | None:
    return apart(facts, [point(size, chance) for size, chance in by_size(endings).items()]) or None


@remembered
def healthy_limit(solver: Solver, model: Start) -> LimitAction:
    """Where the healthy agents' actions go, by the number infected."""
    return limit_action(model.rules, model.facts(solver))


@remembered
def profiles(solver: Solver, model: Start, part: Branch[Scheme]) -> DerivedRegime:
    """The law of the number who end at the action 1: the infected, or everyone if the healthy reach 1 too."""
    regime, limit = sizes(solver, model, part), healthy_limit(solver, model)
    facts = regime.facts(solver)
    least = facts.rounded("floor", limit.most) + 1

    def law(facts: Facts) -> Pieces | None:
        pieces = case_at(facts, regime.cases).law
        if pieces is None:
            return None
        kept = []
        for piece in pieces:
            # Keep the sizes below n at which the healthy stay below 1. At all others, everyone ends at 1.
            first = piece.first
            stop = piece.stop if facts.precedes(piece.stop, n) else n
            if piece.is_point:
                is_kept = facts.less(first, n) and facts.less(limit.most, first)
                first = first if is_kept else stop
            elif not facts.implies(at_most(least, first)):
                bound = facts.unknowns.define("Min", least, stop)
                first = bound if facts.precedes(first, bound) else first
            kept.append(DerivedPiece(first, stop, piece.value))
        lowered = apart(facts, kept)
        return apart(facts, [*lowered, point(n, ONE - total(piece.mass for piece in lowered))])

    return replace(regime, cases=merged(facts, list(facts.branches(law))), unknowns=facts.unknowns)
