"""Each way to find Q_k, against the race's definition and against the others."""

import math
from collections import defaultdict
from fractions import Fraction as F

import numpy as np
import pytest
from gap_cases import couplings, goals, total
from gmpy2 import mpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from enumeration.budget import Budget
from enumeration.process.gap import martingale, narrowing, passes
from enumeration.process.gap.martingale import weighted_bounds
from enumeration.process.gap.patterns import PatternSearch
from enumeration.process.gap.race import Race


def literal_bounds(race, k, lightest=F(1, 3000)):
    """Follow every ordering in rationals, giving up those that grow too light."""
    n, c, d = race.n, race.coupling, race.goal
    frontier, reached, missed = {(mpq(1),): mpq(1)}, 0, 0
    while frontier:
        following = defaultdict(mpq)
        for gains, mass in frontier.items():
            if sum(gains) >= d:
                reached += mass
            elif mass >= lightest:
                moved = [(*gains[:i], 1 + c * (sum(gains) - y), *gains[i + 1 :]) for i, y in enumerate(gains)]
                moved = [tuple(sorted(state)) for state in moved if state != gains]
                share = mass / (n - len(gains) + len(moved))
                for state in moved:
                    following[state] += share
                if len(gains) == k:
                    missed += share * (n - k)
                else:
                    following[*gains, 1 + c * sum(gains)] += share * (n - len(gains))
        frontier = following
    return reached, 1 - missed


@st.composite
def races(draw):
    n = draw(st.integers(4, 9))
    c = draw(couplings(n, F(3, 4)))
    return Race(n, mpq(c), mpq(draw(goals(c, min(n - 2, 4)))))


@settings(max_examples=settings.default.max_examples // 2)
@given(races())
def test_the_stages_that_are_not_open_are_certain(race):
    for k in range(1, min(race.n - 1, 5)):
        lower, upper = literal_bounds(race, k, F(1, 100))
        assert (lower > 0) <= (k >= race.open.start)
        assert (upper < 1) == (k < race.open.stop)


@settings(max_examples=settings.default.max_examples // 3)
@given(races(), st.sampled_from([2.0**-4, 2.0**-12, 2.0**-24]))
def test_patterns_and_passes_agree_with_the_definition(race, lightest):
    for k in race.open[:2]:
        lower, upper = literal_bounds(race, k)
        low, high = (bound(race, k, lightest, Budget()) for bound in (passes.lower_bound, passes.upper_bound))
        assert max(low, lower) <= min(high, upper)
        exact = PatternSearch(race, k).chance(100, False, Budget())
        if exact is not None:
            assert max(low, lower) <= exact <= min(high, upper)
            assert 0 < exact < 1
            assert PatternSearch(race, k).chance(10**6, True, Budget()) == exact


@pytest.mark.parametrize("compiled", [False, True])
def test_a_tie_reaches_the_goal_and_a_limit_does_not(compiled):
    c, tiny = mpq(1, 3), mpq(1, 10**30)

    def chance(goal):
        return PatternSearch(Race(7, c, mpq(goal)), 3).chance(10**6, compiled, Budget())

    tie = total(c, [0, 1, 2, 0, 1])
    assert chance(tie - tiny) == chance(tie) > chance(tie + tiny)
    limit = (1 + c) * 2 / (1 - c) + 1  # Two racers at their fixed point, and then a third.
    assert chance(limit - tiny) > chance(limit) == chance(limit + tiny)


def test_a_pass_leaves_a_tie_undecided():
    c = mpq(1, 3)
    tie = total(c, [0, 1, 0])
    for goal, exact in (tie, mpq(1, 6)), (tie + mpq(1, 10**30), mpq(1, 36)):
        race = Race(7, c, goal)
        assert (
            passes.lower_bound(race, 2, 2.0**-30, Budget()) <= exact <= passes.upper_bound(race, 2, 2.0**-30, Budget())
        )


def test_a_search_can_be_resumed():
    race = Race(6, mpq(7, 30), mpq(62, 7))
    search = PatternSearch(race, 4)
    assert search.chance(20, False, Budget()) is None
    exact = search.chance(10**5, True, Budget())
    assert passes.lower_bound(race, 4, 2.0**-30, Budget()) <= exact <= passes.upper_bound(race, 4, 2.0**-30, Budget())


@settings(max_examples=settings.default.max_examples // 6)
@given(st.integers(5, 14), st.data())
def test_the_martingale_holds_what_the_passes_find(n, data):
    c = data.draw(couplings(n, F(3, n)))
    race = Race(n, mpq(c), mpq(data.draw(st.fractions(2, 2 * n, max_denominator=7))))
    assume(race.open)
    weights = data.draw(st.lists(st.integers(0, 5), min_size=n - 1, max_size=n - 1))
    term = narrowing.WeightedSum(race, weights, 1)
    for chance in term.chances:
        chance.narrow(Budget())
    (lower, upper), (low, high) = term.bounds, weighted_bounds(race, weights, Budget())
    assert max(low, lower) <= min(high, upper)


@pytest.mark.parametrize(("n", "c", "goal"), [(300, F(1, 200), 130), (300, F(1, 290), 420), (60, F(1, 20), 30)])
def test_the_martingale_holds_the_mean_of_sampled_races(n, c, goal):
    runs, random = 1500, np.random.default_rng(1)
    gains, stage, row = np.zeros((runs, n)), np.zeros(runs, int), np.arange(runs)
    totals = np.zeros(runs)
    while len(row := row[(totals[row] < goal) & (stage[row] < n - 1)]):
        racer = np.minimum(random.integers(n, size=len(row)), stage[row])
        moved = 1 + float(c) * (totals[row] - gains[row, racer])
        totals[row] += moved - gains[row, racer]
        gains[row, racer] = moved
        stage[row] += racer == stage[row]
    stages_left, race = n - 1 - stage, Race(n, mpq(c), mpq(goal))
    lower, upper = weighted_bounds(race, [1] * (n - 1), Budget())
    error = 4 * stages_left.std() / math.sqrt(runs)
    assert lower - error <= stages_left.mean() <= upper + error
    assert upper - lower < 2 < len(race.open)


def test_a_goal_on_a_fixed_point_is_missed_and_one_on_the_first_moves_is_reached():
    c, tiny = mpq(1, 8), mpq(1, 10**30)
    fixed, least = 2 / (1 - c), mpq(total(c, [0, 1, 2]))
    stages = [Race(10, c, goal).open for goal in (fixed - tiny, fixed, least, least + tiny)]
    assert [(open.start, open.stop) for open in stages] == [(2, 3), (3, 3), (3, 3), (3, 4)]


def test_the_parabola_allows_for_the_variance():
    """With mean 0 and variance 1, Z can be 1 or more half of the time, and no more often (Cantelli)."""
    stairs = [martingale.Stair(mpq(-3), mpq(1), 0), martingale.Stair(mpq(1), mpq(5), 1)]
    assert mpq(1, 2) <= martingale._mean_at_most(stairs, mpq(1), Budget()) < mpq(6, 10)
