"""The tests of samples keep their stated chance of a false alarm. It is summed exactly over all possible samples."""

import itertools
import math
from collections import Counter
from fractions import Fraction as F

import pytest

from exactepi import Enclosure, Process
from exactepi.testing.statistics import binomial
from exactepi.testing.statistics.events import Events
from exactepi.testing.statistics.evidence import PooledEvidence
from exactepi.testing.statistics.samples import SampleTest
from exactepi.testing.statistics.truth import Truth, law_of
from exactepi.values.quantities import span

LEVEL = F(1, 20)


def events_of(law):
    return Events(Truth(law_of(law), LEVEL))


def chance(count, runs, p):
    return math.comb(runs, count) * p**count * (1 - p) ** (runs - count)


def all_samples(law, runs):
    """Each tally that so many runs can give, with its probability."""
    for drawn in itertools.combinations_with_replacement(law, runs):
        tally = Counter(drawn)
        yield tally, math.factorial(runs) * math.prod(law[x] ** k / math.factorial(k) for x, k in tally.items())


@pytest.mark.parametrize("runs", [1, 7, 60])
@pytest.mark.parametrize("p", [F(0), F(1, 1000), F(1, 3), F(9, 10), F(1)])
def test_a_tail_is_never_understated_and_hardly_overstated(runs, p):
    for count in range(runs + 1):
        tail = sum(chance(k, runs, p) for k in range(count, runs + 1))
        if tail:
            assert not binomial.is_too_many(count, runs, p, tail * F(999_999, 10**6))
        if tail < F(1, 1000):
            assert binomial.is_too_many(count, runs, p, tail * F(11, 10) + F(1, 10**999))


def test_the_range_of_counts_is_that_of_the_test():
    bounds = F(1, 4), F(1, 3)
    least, most = binomial.likely_counts(100, bounds, LEVEL)
    assert [k for k in range(101) if not binomial.is_unlikely(k, 100, bounds, LEVEL)] == list(range(least, most + 1))
    assert 0 < least < 25
    assert 33 < most < 100


def test_the_most_runs_are_tested_to_their_own_precision():
    runs = binomial.MOST_RUNS
    least, most = binomial.likely_counts(runs, (F(1, 2), F(1, 2)), F(1, 10**6))
    assert (most - least) / math.sqrt(runs) == pytest.approx(4.9, rel=0.01)  # The normal law's point is 4.89.


@pytest.mark.parametrize("known", [lambda p: p, lambda p: Enclosure(p, p + F(1, 50))], ids=["exact", "enclosed"])
def test_a_right_simulator_fails_no_more_often_than_stated(known):
    law = {1: F(1, 2), 2: F(1, 4), 3: F(1, 8), 4: F(1, 8)}
    events = events_of({x: known(p) for x, p in law.items()})
    assert 0 < sum(p for tally, p in all_samples(law, 12) if SampleTest(events, tally).fails(LEVEL)) <= LEVEL


def test_the_unseen_error_is_understated_no_more_often_than_stated():
    events, simulator = events_of({0: F(1, 2), 1: F(1, 2)}), {0: F(1, 5), 1: F(4, 5)}
    bounds = [(SampleTest(events, tally).unseen_error(LEVEL), p) for tally, p in all_samples(simulator, 40)]
    assert 0 < sum(p for bound, p in bounds if bound < F(3, 10)) <= LEVEL


@pytest.mark.parametrize("true", [F(1, 4), F(1, 3)])
def test_the_bets_are_never_in_the_gamblers_favour(true):
    """The mean wealth after some runs is at most 1, at either end of an enclosure. Ville's inequality needs no more."""
    cases = [events_of({0: Enclosure("1/4", "1/3"), 1: Enclosure("2/3", "3/4")}), events_of({0: F(1, 2), 1: F(1, 2)})]
    mean = 0
    for (first, p), (second, q) in itertools.product(
        all_samples({0: true, 1: 1 - true}, 4), all_samples({0: F(1, 2), 1: F(1, 2)}, 3)
    ):
        evidence = PooledEvidence(cases)
        evidence.add(0, cases[0].counts(first), 4)
        evidence.add(1, cases[1].counts(second), 3)
        gains = [float(gain) for gains in evidence._gains.values() for gain in gains]
        mean += p * q * sum(gains) / len(gains)
        assert evidence.reaches(F(2)) == (sum(gains) / len(gains) >= 2)
    assert 0.8 < mean <= 1


@pytest.mark.parametrize("of", ["size", "set", "actions", "action-sum"])
def test_each_events_probability_is_that_of_the_outcomes_counted_in_it(of):
    law = Process(n=4, a="1/2", tau="0.3").after(3, of=of).law
    events = events_of(law)
    weights = events.counts({events.truth.read(outcome): p for outcome, p in law.items()})
    assert {event: weights[event] for event in events.probabilities} == events.probabilities
    assert sum(map(events.share, events.probabilities)) == 1


def test_bounds_on_a_sampled_law_hold_the_true_one():
    process = Process(n=3, a=0, tau="1/4")
    bounded = Truth(process.simulate(2, samples=2000).law, LEVEL).law
    for size, p in process.after(2).items():
        lower, upper = span(bounded[size])
        assert p - F(1, 5) < lower <= p <= upper < p + F(1, 5)
