"""It is a derivation: with other rules it gives another law, or refuses."""

import ast
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import pytest

import exactepi
from exactepi.derivation.points import fixing
from exactepi.derivation.ratios import ONE, OutOfReach, tau
from exactepi.derivation.regimes import Start, healthy_limit, parts, sizes
from exactepi.derivation.rules import Rules
from exactepi.derivation.solver import Solver
from exactepi.results.regimes import law_at, locate
from exactepi.verification.every_n.derived_theorems import theorem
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


@pytest.mark.parametrize(("a", "immunity"), [(0, Fraction(1, 2)), (1, Fraction(1, 4))])
def test_other_rules_give_their_own_law(a, immunity):
    solver, model = Solver(), Start(rules=TwiceAsCatching())
    point = {"n": Fraction(6), "a": Fraction(a), "tau": immunity}
    (part,) = parts(solver, model, fixing(point))
    regime = theorem(solver, sizes(solver, model, part), "size", {}, substitute=False, reasoning=False)
    law = law_at(locate((regime,), point), "size", None)
    assert law == exactepi.Process(n=6, a=a, tau=immunity / 2).limit(method="enumeration").law
    assert law != exactepi.Process(n=6, a=a, tau=immunity).limit(method="enumeration").law


def test_other_rules_break_the_papers_theorem_and_its_limit_action():
    solver, model = Solver(), Start(rules=TwiceAsCatching())
    (finding,) = theorem_trial(solver, model, THEOREMS[0], THEOREMS[0].printed).findings()
    assert finding.where("wrong")
    assert healthy_limit(solver, model).action == healthy_limit(solver, Start()).action.at({"tau": tau / 2})


def test_the_package_imports_nothing_else_of_the_project():
    for path in Path(exactepi.__file__).with_name("derivation").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("exactepi", "enumeration")):
                assert node.module.startswith("exactepi.derivation."), path
