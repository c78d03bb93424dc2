"""Formulas in the numbers of a result."""

import re
from fractions import Fraction as F

import pytest

from exactepi import Enclosure, Estimate, InputError, Law, Process
from exactepi.theory.language.quantity_formulas import check_formula, formula_value, split_formulas
from exactepi.values.formulas import INFINITY

LAW = Law.from_mapping({1: F(2, 5), 4: F(2, 25), 5: F(13, 25)})
POINT = {"n": 5, "a": F(7, 20), "tau": F(51, 200)}


def test_a_list_is_cut_only_at_its_own_commas():
    assert split_formulas(" P(n), min(mean, 2),P({1, 3}),, P(n)") == ["P(n)", "min(mean, 2)", "P({1, 3})"]
    assert split_formulas(["mean, r0", "r0"]) == ["mean", "r0"]


def test_a_formula_is_checked_before_there_are_numbers():
    assert check_formula("P(2..n) / mean", ["P", "n", "a", "mean"]) == {"P", "n", "mean"}
    assert check_formula("P({1, 3})", ["P"]) == {"P"}
    with pytest.raises(InputError, match="did you mean mean"):
        check_formula("maen/n", ["mean", "n"])


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("P(n)", F(13, 25)),
        ("P(2..n)", F(3, 5)),
        ("P(2) + P(99) + P(-1) + P(5..4)", 0),
        ("mean/n", F(83, 125)),
        ("variance", F(2286, 625)),
        ("P(alpha_tilde)", F(2, 25)),
    ],
)
def test_exact_values(text, wanted):
    assert formula_value(text, POINT, LAW) == wanted


def test_other_laws_take_their_outcomes_as_printed():
    law = Process(n=3, a=0, tau="1/2").limit("set").law
    assert formula_value("P({1, 3})", {}, law) == F(1, 6)
    assert formula_value("P({2})", {}, law) == 0


def test_a_range_is_tighter_than_the_sum_of_its_enclosures():
    law = Law.from_mapping({1: F(1, 2), 2: Enclosure(F(0), F(1, 2)), 3: Enclosure(F(0), F(1, 2))})
    assert formula_value("P(2..3)", {}, law) == F(1, 2)
    assert formula_value("P(2) + P(3)", {}, law) == Enclosure(F(0), F(1))
    assert formula_value("variance", {}, law) == law.variance


def test_estimates_give_an_estimate_whose_confidence_falls_with_their_number():
    numbers = {"n": 4, "x": Estimate(2.0, 1.0, 3.0), "y": Estimate(1.0, 0.5, 2.0)}
    assert formula_value("1 - x/n", numbers) == Estimate(0.5, 0.25, 0.75, 0.95)
    assert formula_value("x/y", numbers) == Estimate(2.0, 0.5, 6.0, 0.9)


def test_an_infinite_value_can_only_stand_alone():
    assert formula_value("expected_time", {"expected_time": INFINITY}) == INFINITY
    with pytest.raises(InputError, match="expected_time is 'oo' here"):
        formula_value("1/expected_time", {"expected_time": INFINITY})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/x0", "too wide to evaluate '1/x0'"),
        (" + ".join(f"x{i}" for i in range(11)), "11 estimates"),
        ("P(1)", "'P' is unknown"),
        ("1/(x0 - x0)", "divides by zero"),
    ],
)
def test_what_is_refused(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        formula_value(text, {f"x{i}": Estimate(0.5, 0.0, 1.0) for i in range(11)})
