"""How often an interval covers the truth, summed exactly over all the samples that can occur."""

import itertools
import math
from collections import Counter
from fractions import Fraction as F

import pytest

from exactepi import Process, SISGame
from exactepi.values import estimates


def multinomial(counts, chances):
    terms = (count * math.log(p) - math.lgamma(count + 1) for count, p in zip(counts, chances, strict=True))
    return math.exp(math.lgamma(sum(counts) + 1) + sum(terms))


def coverage(law, samples, estimate, true=None):
    """The chance that an interval holds the truth. Samples with a chance below 1e-6 count as misses.

    The first outcome must be the commonest, or the samples few.
    """
    true = sum(outcome * p for outcome, p in law.items()) if true is None else true
    chances = [float(p) for p in law.values()]
    spans = (range(min(samples, math.ceil(samples * p + 5 * math.sqrt(samples * p) + 3)) + 1) for p in chances[1:])
    counts = [(samples - sum(rest), *rest) for rest in itertools.product(*spans) if sum(rest) <= samples]
    weighted = ((seen, multinomial(seen, chances)) for seen in counts)
    return sum(p for seen, p in weighted if p > 1e-6 and true in estimate(+Counter(dict(zip(law, seen, strict=True)))))


@pytest.mark.parametrize("samples", [1, 7, 300])
@pytest.mark.parametrize("p", [F(1, 10**9), F(1, 100), F(1, 80), F(1, 2)])
def test_a_frequency_is_covered(p, samples):
    assert coverage({0: 1 - p, 1: p}, samples, lambda seen: estimates.frequency(seen[1], samples)) >= 0.95


@pytest.mark.parametrize("expected", [F(1, 1000), 1, 3, F(39, 10), 5, 8])
def test_a_mean_is_covered_when_a_rare_outcome_carries_it(expected):
    p = F(expected, 500)
    for law in {0: 1 - p, 9: p}, {9: 1 - p, 0: p}, {4: 1 - p - F(1, 200), 0: F(1, 200), 9: p}:
        assert coverage(law, 500, lambda seen: estimates.mean(seen, 0, 9)) >= 0.95


@pytest.mark.parametrize("samples", [1, 2, 5, 12])
@pytest.mark.parametrize("of", ["size", "action-sum"])
def test_the_means_of_the_process_are_covered(of, samples):
    law = dict(Process(n=3, a="1/2", tau="0.3").after(2 if of == "size" else 1, of=of))
    assert len(law) > 1
    assert coverage(law, samples, lambda seen: estimates.mean(seen, 0, 3)) >= 0.95


def test_with_two_outcomes_a_mean_has_the_interval_of_a_frequency():
    found, wanted = estimates.mean({0: 70, 1: 3}, 0, 1), estimates.frequency(3, 73)
    assert (found.lower, found.upper) == pytest.approx((wanted.lower, wanted.upper))


def test_with_many_samples_an_interval_is_no_wider_than_it_must_be():
    for found in estimates.mean({0: 50_000, 2: 50_000}, 0, 10), estimates.count_mean({0: 50_000, 2: 50_000}, F(5)):
        assert found.upper - found.lower == pytest.approx(2 * 1.96 / math.sqrt(100_000), rel=0.02)


@pytest.mark.parametrize("most", [F(3, 10), F(1, 3), F(1, 7), F(1, 10**400)])
def test_ends_round_outward(most):
    assert most <= estimates.count_mean({0: 2}, most).upper <= max(most * (1 + F(2, 10**9)), 5e-324)
    # With no failure in n tries, the lower end is the nth root of 1/40.
    assert all(F(estimates.frequency(n, n).lower) ** n <= F(1, 40) * (1 + F(1, 10**13)) for n in range(1, 30))


def test_r0_is_covered_when_no_run_sees_a_transmission():
    found = SISGame("path:2", beta="1e-5", delta="0.2", c1=0, c2=0).simulate(1)
    assert F(9, 180004) in found.r0
    assert F(9, 180004) in found.r_star


@pytest.mark.parametrize(
    ("beta", "delta", "samples"),
    [
        pytest.param("0.001", "0.2", 100, marks=pytest.mark.thorough),
        pytest.param("0.001", "0.2", 700, marks=pytest.mark.thorough),
        ("0.5", "0.2", 15),
    ],
)
def test_every_estimate_of_the_game_is_covered(beta, delta, samples):
    game = SISGame("star:4", beta=beta, delta=delta, c1=0, c2=0)
    exact, laws, hits = game.reproduction(), [game.after(t) for t in range(3)], Counter()
    for seed in range(120):
        found = game.simulate(2, samples=samples, seed=seed)
        cases = {
            "r0": (found.r0, exact.r0),
            "r_star": (found.r_star, exact.r_star),
            "eradicated": (found.eradicated, laws[2][0]),
            "time": (found.mean_time, 2 - laws[1][0]),
            "prevalence": (found.prevalence, laws[2].mean / 4),
            "course": (found.prevalence_over_time[1].prevalence, laws[1].mean / 4),
            "law": (found.law[2], laws[2][2]),
            "risk": (found.infection[2], laws[2].infection[2]),
        }
        hits.update({name: int(true in estimate) for name, (estimate, true) in cases.items()})
    assert min(hits.values()) >= 108, hits  # Two and a half standard errors below 95 %.
