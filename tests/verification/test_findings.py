"""The sentences with which `verify`, `sis verify` and `derive` open."""

import pytest
from derived_points import derive

from exactepi import Claim, Process, SISGame, verify
from exactepi.results.statement_titles import titles

ERRATUM = {"n": 5, "a": "0.35", "tau": "0.255"}


def finding(result):
    return " ".join(result.render().split("\n\n")[1].split())


def test_a_wrong_theorem_comes_first_with_the_right_value():
    assert finding(verify(Process(**ERRATUM))) == (
        "Theorem 7 is wrong here: P(4 infected) is 2/25, not 6/125. Theorem 8 is wrong too. "
        "Theorem 13 and Lemmas 3 and 11 hold."
    )


def test_a_broken_bound_of_the_game_is_named():
    report = verify(SISGame("path:2", beta="0.2", delta="0.2", c1="0.9", c2="0.9"))
    assert finding(report).startswith("Proposition 1 is wrong here: price of anarchy is 1/5, not at least 11/20.")


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (Claim("x", claim="P(n) >= 0.55"), "The claim “x” is wrong here: P(n) >= 0.55 would need 13/25 ≥ 11/20."),
        (Claim("x", law={"n": 1}), "The claim “x” is wrong here: P(1 infected) is 2/5, not 0."),
        (Claim("mine", claim="P(n) >= 0.5"), "The claim “mine” holds here."),
        (Claim("mine", when="a = 0", claim="P(n) >= 0.5"), "No claim applies here."),
    ],
)
def test_a_users_claim(claim, expected):
    assert finding(verify(Process(**ERRATUM), claims=claim)) == expected


def test_a_near_miss_gives_the_difference():
    report = verify(Process(**ERRATUM), claims=Claim(claim="P(4) = 2/25 + exp(-30)"))
    assert "(they differ by " in finding(report)


def test_the_gap_has_no_theorem():
    assert finding(verify(Process(n=3, a="1/2", tau="0.3"))).startswith("The paper has no theorem for the limiting law")


def test_a_derivation_gives_one_counterexample():
    assert finding(derive(of="size")) == (
        "Theorems 3, 4, 7, 8, 9 and 10 are wrong as printed, and proved once corrected: Theorem 7 fails at n = 3, "
        "a = 2/3, τ = 1/2, where P(2 infected) is 1/9, not 1/27. Theorems 1, 2, 5 and 6 are proved."
    )


@pytest.mark.parametrize(
    ("point", "expected"),
    [
        (ERRATUM, "Theorems 7 and 8 are wrong at this point: P(4 infected) is 2/25, not 6/125."),
        (ERRATUM | {"tau": "0.3"}, "Theorems 7 and 8 are right at this point, though not at all others."),
        (
            {"n": 10**18, "a": 0, "tau": 1, "of": "mean"},
            "Theorems 1 and 2 are right at this point. The mean of the number infected is 1.",
        ),
    ],
)
def test_a_derivation_at_a_point_speaks_of_that_point(point, expected):
    assert finding(derive(**point)) == expected


@pytest.mark.parametrize("make", [lambda: verify(Process(**ERRATUM)), lambda: derive(**ERRATUM)])
def test_every_format_for_reading_has_the_finding_and_no_other(make):
    result = make()
    for text in result.render("markdown"), result.render("latex"), repr(result), result._repr_html_():
        assert " wrong " in text.partition("Verdicts")[0]
    assert "is wrong here" not in result.render("csv") + result.render("json")


def test_titles():
    names = ["eksin/s27", "eksin/s43-s44", "karmakar/lemma-6-first", "karmakar/section-4.3"]
    assert titles(names) == "Equations S27 and S43–S44, Lemma 6 (first) and Section 4.3"
