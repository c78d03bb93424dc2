"""It is a derivation: with other rules it gives another law, or refuses."""

import ast
import contextlib
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
import z3

import exactepi
from exactepi.derivation.cases import merged
from exactepi.derivation.facts import Branch
from exactepi.derivation.inequalities import at_most, below
from exactepi.derivation.piecewise_laws import DerivedPiece
from exactepi.derivation.points import fixing
from exactepi.derivation.ratios import ONE, OutOfReach, a, k, n, tau
from exactepi.derivation.regimes import Start, healthy_limit, parts, sizes
from exactepi.derivation.rules import Rules
from exactepi.derivation.runs import Ending
from exactepi.derivation.solver import Solver
from exactepi.derivation.summation import thresholds
from exactepi.results.regime_values import law_at, locate
from exactepi.verification.every_n.derived_theorems import TheoremRequest, theorems
from exactepi.verification.every_n.derived_verdicts import THEOREMS, theorem_trial


@dataclass(frozen=True)
class InfectedOnATie(Rules):
    def over_exposed(self, facts, action, sick, everyone):
        return facts.less(0, sick) and not facts.less(action * sick, tau * everyone)


@dataclass(frozen=True)
class Cautious(Rules):
    def healthy_response(self, facts, sick, everyone):
        return super().healthy_response(facts, 2 * sick, everyone)


@dataclass(frozen=True)
class Considerate(Rules):
    def infected_response(self):
        return ONE / 2


@dataclass(frozen=True)
class TwiceAsCatching(Cautious):
    """These are the paper's rules with τ/2 in place of τ, so enumeration knows their law."""

    def over_exposed(self, facts, action, sick, everyone):
        return super().over_exposed(facts, action, 2 * sick, everyone)


@pytest.mark.parametrize(
    ("rules", "premise"),
    [
        (InfectedOnATie(), "a best response is safe"),
        (Cautious(), "a safe agent's move is a rise"),
        (Considerate(), "an infected agent plays 1"),
    ],
)
def test_rules_outside_the_argument_are_refused(rules, premise):
    with pytest.raises(OutOfReach, match=premise):
        parts(Solver(), Start(rules=rules))


@pytest.mark.parametrize(("action", "immunity"), [(0, Fraction(1, 2)), (1, Fraction(1, 4))])
def test_other_rules_give_their_own_law(action, immunity):
    solver, model = Solver(), Start(rules=TwiceAsCatching())
    point = {"n": Fraction(6), "a": Fraction(action), "tau": immunity}
    (part,) = parts(solver, model, fixing(point))
    ((regime, _),) = theorems(solver, [sizes(solver, model, part)], TheoremRequest("size", point, whole_point=True))
    law = law_at(locate((regime,), point), "size", None)
    assert law == exactepi.Process(n=6, a=action, tau=immunity / 2).limit(method="enumeration").law
    assert law != exactepi.Process(n=6, a=action, tau=immunity).limit(method="enumeration").law


def test_other_rules_break_the_papers_theorem_and_its_limit_action():
    solver, model = Solver(), Start(rules=TwiceAsCatching())
    (finding,) = theorem_trial(solver, model, THEOREMS[0], THEOREMS[0].printed).findings()
    assert finding.where("wrong")
    assert healthy_limit(solver, model).action == healthy_limit(solver, Start()).action.at({"tau": tau / 2})


def test_an_empty_branch_that_the_solver_let_through_divides_by_nothing():
    law = (DerivedPiece(ONE, n + 1, ONE / n),)
    cases = merged(Start().facts(Solver()), [Branch((at_most(2, n),), None), Branch((below(n, 2),), law)])
    assert [case.fixed for case in cases if case.law is not None] == [{"n": ONE + 1}]


def test_a_slope_whose_sign_is_not_proved_gives_no_threshold():
    leaves = [Branch((below(1, k * (a - tau)),), [Ending(n, ONE)])]
    with pytest.raises(OutOfReach, match="cannot be solved for k"):
        thresholds(Start().facts(Solver()), leaves)


class GivingUp(Solver):
    """Gives up on a share of its questions, at random."""

    def __init__(self, seed):
        super().__init__()
        self.draw = random.Random(seed)

    def _check(self, *arguments, **options):
        return z3.unknown if self.draw.random() < 0.3 else super()._check(*arguments, **options)


@pytest.mark.parametrize(
    "seeds", [range(1), pytest.param(range(1, 60), marks=pytest.mark.thorough)], ids=["few", "many"]
)
def test_a_solver_that_often_gives_up_still_gives_the_right_law_or_none(seeds):
    compared = 0
    for seed, values in product(seeds, [(2, 1, "1/2"), (4, 1, "1/5"), (5, 0, "1/3"), (3, "1/2", "1/4")]):
        place = dict(zip(("n", "a", "tau"), map(Fraction, values), strict=True))
        (part,) = parts(Solver(), Start(), fixing(place))
        solver = GivingUp(seed)
        with contextlib.suppress(OutOfReach):
            derived = sizes.__wrapped__(solver, Start(), part)  # What it derives must not be remembered.
            ((regime, _),) = theorems(solver, [derived], TheoremRequest("size", {}, whole_point=False))
            if found := locate((regime,), place):
                assert law_at(found, "size", None) == exactepi.Process(**place).limit(method="enumeration").law
                compared += 1
    assert compared >= len(seeds)


def test_the_package_imports_nothing_else_of_the_project():
    for path in Path(exactepi.__file__).with_name("derivation").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("exactepi", "enumeration")):
                assert node.module.startswith("exactepi.derivation."), path
