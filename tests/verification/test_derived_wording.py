"""How derived theorems read. Putting values in, merging and rewording never change a law."""

import json
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
import sympy
from derived_points import derive, points
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import InputError
from exactepi.results import reduction
from exactepi.results.regime_values import locate
from exactepi.theory import gap
from exactepi.theory.exactness import true_at
from exactepi.verification.every_n import saved_regimes

SAVED = Path(__file__).with_name("saved-by-0.2")
GRID = {"n": (2, 3, 4, 5, 7), "a": (0, "1/5", "1/3", "1/2", 1), "tau": ("1/20", "1/6", "1/4", "1/3", "1/2", "2/3", 1)}


def law_or_open(derivation, point):
    try:
        return derivation.at(**point)
    except InputError:
        return "open"


def assert_same_laws(values, **options):
    grid = GRID | ({"a1": (0, "1/2", 1)} if "a1" in options else {}) | {name: [x] for name, x in values.items()}
    special, general = derive(**(options | values)), derive(**options)
    for point in (dict(zip(grid, each, strict=True)) for each in product(*grid.values())):
        assert law_or_open(special, point) == law_or_open(general, point), point


@pytest.mark.parametrize(
    ("values", "of"),
    [
        ({"n": 2}, "size"),
        ({"a": "1/2", "tau": "1/3"}, "size"),
        pytest.param({"n": 4, "tau": "1/3"}, "mean", marks=pytest.mark.thorough),
    ],
)
def test_values_that_are_put_in_change_no_law(values, of):
    assert_same_laws(values, of=of)


@pytest.mark.thorough
@pytest.mark.parametrize("options", [{"of": "set"}, {"of": "actions"}, {"of": "variance"}, {"a1": "a1"}], ids=str)
@pytest.mark.parametrize("values", [{name: value} for name in GRID for value in GRID[name]], ids=str)
def test_no_value_that_is_put_in_changes_a_law(values, options):
    assert_same_laws(values, **options)


def statements(derivation):
    return [line.removesuffix(" Let") for line in derivation.render().splitlines() if line.startswith("Regime")]


def test_the_regimes_keep_their_order_and_name_the_papers_theorems():
    assert statements(derive(of="size")) == [
        "Regime 1 (Theorem 1). Suppose that a = 0.",
        "Regime 2 (Theorem 3). Suppose that a = 1 and τ ≥ 1/(n − 1).",
        "Regime 3 (Theorem 5). Suppose that 0 < a < 1, τ ≥ a and τ ≥ 1/(n − 1).",
        "Regime 4 (Theorem 7). Suppose that a < 1 and 1/(n − 1) ≤ τ < a.",
        "Regime 5 (Theorem 9). Suppose that a < 1 and τ = a/(n − 1).",
        "Regime 6 (not in the paper). Suppose that a > 0 and a/(n − 1) < τ < 1/(n − 1).",
        "Regime 7 (Theorems 3 and 9). Suppose that τ < a/(n − 1).",
    ]
    assert derive(of="actions").regimes[3].theorems == ("karmakar/theorem-8",)


def test_the_page_on_the_process_has_the_same_regimes():
    page = (Path(__file__).parents[2] / "docs" / "model-process.md").read_text(encoding="utf-8")
    rows = [line.split(" | ") for line in page.splitlines() if line[:4] in {f"| {k} " for k in range(1, 10)}]
    for row, *regimes in zip(rows, derive(of="size").regimes, derive(of="actions").regimes, strict=True):
        for cell, regime in zip(row[2:4], regimes, strict=True):
            numbers = [word.strip(",") for word in cell.split() if word.strip(",").isdigit()]
            assert numbers == [name.rpartition("-")[2] for name in regime.theorems]


def test_two_agents_have_two_laws_in_two_regimes():
    assert statements(derive(n=2, of="size")) == [
        "Regime 1 (Theorems 1, 3 and 9). Suppose that τ < a, or a = 0 and τ < 1.",
        "Regime 2 (Theorems 1, 3 and 5). Suppose that τ = 1, or 0 < a ≤ τ.",
    ]


def test_a_whole_number_is_compared_and_rounded_as_one():
    result = derive(a="1/2", tau="1/3", of="size")
    assert [[each.text for each in regime.hypotheses] for regime in result.regimes] == [
        ["n >= 4"],
        ["n = 3"],
        ["n = 2"],
    ]
    assert result.regimes[0].thresholds["alpha_tilde"].text == "max(1, 7 - n)"


def test_a_certain_outcome_is_said_in_words():
    assert (
        "If n ≥ 3, then everyone is infected.\nIf n = 2, then only agent 1 is infected." in derive(of="size").render()
    )
    assert "Then everyone plays 1." in derive(of="actions").render()


@settings(max_examples=settings().max_examples // 3)
@given(points(own_start=True), st.integers(0, 8))
@example({"n": 2, "a": Fraction(1), "tau": Fraction(1, 2), "a1": Fraction(0)}, 0)
def test_of_the_conditions_under_one_step_of_the_reasoning_just_one_holds(point, k):
    place = locate(derive(a1="a1", reasoning=True).regimes, point)
    if place is None:
        return
    values, depth, met = place.values | {sympy.Symbol("k"): sympy.Integer(k % point["n"])}, 0, []
    for step in (step for step in place.regime.reasoning if step.text.startswith("If")):
        inside = step.depth <= depth
        if inside:
            (truth,) = {true_at(formula.expression, values) for formula in step.formulas}  # "That is" means it.
            depth = step.depth + truth
            met += [step.depth] * truth
    assert met == list(range(len(met)))


def test_the_reasoning_names_the_condition_and_not_one_that_is_already_known():
    assert "If τ = 1, the others are safe" in derive(a1="a1", reasoning=True).render()


@pytest.mark.parametrize("n", [3, 4, 7])
def test_the_reduction_is_stated_with_the_weights_that_compute_it(n):
    total = sympy.Add(*reduction.SURVIVOR).subs(reduction.n, n).doit().expand()
    for goal, (weights, divisor) in zip((reduction.d, reduction.d_prime), gap.weights(n), strict=True):
        for stage in range(1, n - 1):
            assert total.coeff(reduction.Q(stage, goal)) == sympy.Rational(weights[stage], divisor)
    assert total.replace(reduction.Q, lambda *_: 1) == reduction.MOST_SURVIVING.subs(reduction.n, n)


def test_an_open_case_shows_the_reduction_with_the_values_put_in():
    text = derive(a="1/2", tau="1/3", of="size").render()
    assert "d = 0\n    d′ = 3\n" in text
    assert "1/3       if m = 1\n    q         if m = 2\n" in text


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_what_an_earlier_release_saved_in_other_words_still_holds(path, monkeypatch):
    monkeypatch.setattr(saved_regimes, "POINTS", 60)
    assert exactepi.check(path).verdicts == {str(path): "holds"}


def first_row(regimes):
    return regimes[0]["law"][0]["rows"][0]


@pytest.mark.parametrize(
    "edit",
    [
        lambda regimes: regimes.pop(2),
        lambda regimes: regimes[2]["hypotheses"].pop(),
        lambda regimes: regimes[0]["law"][0]["rows"].pop(),
        lambda regimes: regimes[0]["thresholds"].clear(),
        lambda regimes: first_row(regimes).update(probability=first_row(regimes)["first"]),
        lambda regimes: first_row(regimes)["probability"].update(latex="1"),
    ],
)
def test_an_edit_to_what_an_earlier_release_saved_is_noticed(edit, tmp_path):
    document = json.loads((SAVED / "derive-two-agents.json").read_text())
    edit(document["result"]["regimes"])
    (tmp_path / "edited.json").write_text(json.dumps(document))
    saved = exactepi.load(tmp_path / "edited.json")
    assert saved_regimes.is_in_earlier_form(saved)
    assert list(saved_regimes.disagreements(saved, derive(n=2, of="size")))
