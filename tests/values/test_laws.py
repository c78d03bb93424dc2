"""A law's keys, and its moments."""

import random
from collections import Counter
from fractions import Fraction as F

import networkx
import numpy as np
import pytest

import exactepi
from exactepi import Enclosure, Estimate, InputError, Law, Process, SISGame
from exactepi.values import moments
from exactepi.values.errors import UndecidedError
from exactepi.values.laws import Background, Entry, chance_within
from exactepi.values.quantities import between, span

PROCESS = Process(n=5, a="0.35", tau="0.255")
SMALL = Process(n=3, a=0, tau="1/4")


@pytest.mark.parametrize(
    ("law", "chance", "keys", "nonsense"),
    [
        (lambda: PROCESS.limit(), F(2, 25), [4, "4", " 4 ", 4.0, F(4), np.int64(4)], [(4,), [4], True]),
        (lambda: SMALL.limit("set"), F(1, 6), [(1, 3), {3, 1}, ["1", "3"], "{1, 3}", "1,3"], [2, "13", (1, 9)]),
        (lambda: SMALL.limit("action-sum"), F(1, 3), [3, "3", "6/2", 3.0], [(1, 2)]),
        (
            lambda: SMALL.limit("actions"),
            F(1, 3),
            [(1, 1, 1), ["1", 1.0, F(1)], "(1, 1, 1)", {3: 1, "2": 1, 1: 1}],
            [3, (1, 1), (1, 1, "x"), "111"],
        ),
        (lambda: Process(n=3, a=1, tau="0.6", recovery=2).extinction().law, 1, [2, "2"], [(2,)]),
    ],
)
def test_a_key_means_what_it_says_or_is_an_error(law, chance, keys, nonsense):
    law = law()
    for key in keys:
        assert key in law
        assert law[key] == law.get(key) == chance
    for key in "median", None, "", *nonsense:
        assert key not in law
        assert law.get(key, "default") == "default"
        with pytest.raises(KeyError, match=r"outcome|action") as caught:
            law[key]
        assert isinstance(caught.value, InputError)
    assert law != {"median": 1}


def test_an_outcome_that_is_not_listed_has_what_is_left():
    law = PROCESS.limit()
    assert law[3] == law["3"] == law.get(3) == law[2.5] == 0
    assert 3 not in law
    assert Law.from_mapping({(1,): F(1, 4), (1, 2): F(3, 4)}, "set")[2, 1] == F(3, 4)


def test_a_label_in_text_is_the_set_of_that_one_agent():
    law = Process(networkx.path_graph("abc"), a=0, tau="1/4").limit("set")
    assert law["a"] == law.get("a", 0) == law[("a",)] > 0
    assert law["ab"] == law[{"a", "b"}] > 0
    assert law["b"] == 0
    assert SMALL.limit("set")["1"] == F(1, 3)


@pytest.mark.parametrize(("seen", "other", "unseen"), [("x", "y", "z"), (True, False, None), ((1, 2), (3,), ())])
def test_a_users_own_law_may_have_any_outcomes(seen, other, unseen):
    law = Law.from_mapping({seen: F(1, 4), other: "3/4"})
    assert (law[seen], law[other], law[unseen]) == (F(1, 4), F(3, 4), 0)
    assert unseen not in law
    with pytest.raises(InputError, match="not all numbers"):
        _ = law.mean


def test_a_users_own_law_may_be_in_floats():
    assert Law.from_mapping({1: 0.1, 2: 0.9}).mean == F(19, 10)


def test_exact_moments():
    law = PROCESS.limit().law
    assert (law.mean, law.variance) == (F(83, 25), F(367, 25) - F(83, 25) ** 2)
    assert [law.cdf(x) for x in (0, 1, "3.5", 4, 9, float("inf"))] == [0, F(2, 5), F(2, 5), F(12, 25), 1, 1]
    with pytest.raises(InputError, match="'set' has no variance"):
        _ = SMALL.limit("set").law.variance


def test_enclosed_moments_hold_those_of_any_law_within_the_bounds():
    draw = random.Random(4)
    for _ in range(25):
        weights = {x: draw.randint(1, 20) for x in draw.sample(range(7), 4)}
        true = Law.from_mapping({x: F(w, sum(weights.values())) for x, w in weights.items()})

        def blurred(p):
            return between(max(F(0), p - F(draw.randint(0, 2), 50)), p + F(draw.randint(0, 2), 50))

        listed = draw.sample(sorted(true), draw.randint(2, 4))
        entries = tuple(Entry(x, blurred(true[x])) for x in listed)
        unlisted = blurred(1 - sum(true[x] for x in listed))
        law = Law(entries, unlisted=unlisted, _background=Background(largest=6))
        first, last = draw.randint(-1, 4), draw.randint(2, 7)
        pairs = [(law.mean, true.mean), (law.variance, true.variance), *((law.cdf(x), true.cdf(x)) for x in range(7))]
        pairs.append((chance_within(law, first, last), sum(p for x, p in true.items() if first <= x <= last)))
        assert all(span(bounds)[0] <= value <= span(bounds)[1] for bounds, value in pairs)
        assert law.cdf(6) == 1
        assert law.cdf(-1) == 0


def test_bounds_use_that_the_total_is_one():
    half = Enclosure(F(2, 5), F(3, 5))
    law = Law.from_mapping({100: half, 101: half})
    assert law.mean == 100 + half
    assert law.variance == Enclosure(F(6, 25), F(1, 4))


def test_the_engines_cumulative_bounds_narrow_those_of_the_entries():
    entries = tuple(Entry(size, Enclosure(0, "1/2")) for size in (1, 2, 3))
    cumulative = (F(0), Enclosure("0.1", "0.2"), Enclosure("0.4", "0.7"), F(1))
    law = Law(entries, _background=Background(largest=3, cumulative=cumulative))
    assert [law.cdf(x) for x in (-1, "1.5", 2, 9)] == [0, Enclosure("0.1", "0.2"), Enclosure("0.5", "0.7"), 1]
    assert chance_within(law, F(3, 2), 3) == Enclosure("0.8", "0.9")


def test_a_law_of_times_keeps_its_tail(tmp_path):
    SISGame("path:2", beta=0, delta="1/2", c1=0, c2=0).eradication(steps=3).save(tmp_path / "time.json")
    law = exactepi.load(tmp_path / "time.json").law
    assert (law.mean, law.cdf(2), law.cdf(3), law.cdf(4), law[0]) == (2, F(3, 4), F(7, 8), between(F(7, 8), F(1)), 0)
    with pytest.raises(UndecidedError, match="no upper bound"):
        _ = law.variance


def test_sampled_moments(request):
    result = exactepi.load(request.config.rootpath / "tests/saved/format-1/simulate.json")
    law = result.law
    assert law.mean == result.mean
    assert law.cdf(min(law)).value == law[min(law)].value
    assert law[6] == law[-1] == 0
    assert law["1.01"] == law.unlisted != 0
    centre = sum(x * p.value for x, p in law.items())
    assert law.variance.value == pytest.approx(sum((x - centre) ** 2 * p.value for x, p in law.items()))
    unfinished = Law((Entry(1, Estimate(1.0, 0.5, 1.0)),), _background=Background(largest=5, runs=100))
    with pytest.raises(UndecidedError, match="finished"):
        unfinished.cdf(1)


def test_a_partly_proved_law_has_moments_although_it_holds_no_frequencies():
    entries = Entry(1, F(1, 2)), Entry(2, Estimate(0.125, 0.0625, 0.25)), Entry(3, Estimate(0.375, 0.25, 0.4375))
    law = Law(entries, _background=Background(largest=3, runs=100, is_partly_proved=True))
    assert law.cdf(2) == Estimate(0.625, 0.5625, 0.75)
    assert chance_within(law, 2, 3) == Estimate(0.5, 0.5, 0.5)
    assert law.variance.lower < law.variance.value == 0.859375 < law.variance.upper


@pytest.mark.parametrize(("runs", "chances"), [(5, (50, 0, 50)), (40, (97, 2, 1)), (300, (30, 50, 20))])
def test_the_interval_for_a_variance_covers(runs, chances):
    draw, outcomes = random.Random(5), (F(0), F(1), F(5))
    true = Law.from_mapping({x: F(p, 100) for x, p in zip(outcomes, chances, strict=True)}).variance
    found = [moments.SampledLaw(Counter(draw.choices(outcomes, chances, k=runs)), 5).variance() for _ in range(150)]
    assert sum(true in estimate for estimate in found) >= 140
    assert runs < 300 or all(estimate.upper - estimate.lower < true / 2 for estimate in found)
