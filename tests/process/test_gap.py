"""The reduction of the gap, against the literal rules and against the searches that do not use it."""

import random
import threading
from fractions import Fraction as F

import pytest
from gap_cases import points, total
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import holds, overlap, population

import exactepi
from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.gap.race import Race
from enumeration.process.settled import settled
from enumeration.process.states.explored import Explored
from exactepi import InputError, Process
from exactepi.process import gap as reduction
from exactepi.process.outcomes import at_rest, infection, totals
from exactepi.running.work import halt, reporter
from exactepi.theory import gap
from exactepi.values.laws import OUTCOMES
from exactepi.values.quantities import span


def foretold(theorem, order):
    """The number infected that the proof gives for one ordering, or None where it is silent. Agent 0 is infected."""
    n, c, (d, d_first) = theorem.n, theorem.coupling, theorem.goals
    before, after = order[: order.index(0)], order[order.index(0) + 1 :]
    movers = list(dict.fromkeys(before))
    if len(movers) == n - 1:
        rest = before[before.index(movers[1]) :]
        reached = next((t for t in range(len(rest)) if total(c, rest[: t + 1]) >= d_first), None)
        escapes = movers[0] not in rest and reached is not None and len(set(rest[reached:])) == n - 2
        return n - 1 if escapes and after[0] == movers[0] else n
    if total(c, before) < d:
        return n
    if len(movers) <= theorem.early:
        return None if movers else 1
    lucky = after[0] != 0 and after[0] not in movers and (len(movers) == n - 2 or after[1] == after[0])
    return n - 1 if lucky else n


@given(points(st.integers(3, 9)), st.integers(0, 2**32))
def test_each_ordering_ends_as_the_proof_says(point, seed):
    n, a, tau = point
    people, theorem, draw = population(Process(n=n, a=a, tau=tau)), gap.reduction(*point), random.Random(seed)
    for k in 0, 1, draw.randrange(n), n - 2, n - 1, n - 1:
        # Agent 0 waits for k others, and the draws after it favour an escape.
        order = [
            i for j in range(1, k + 1) for i in (j, *draw.choices(range(min(j, 2), j + 1), k=draw.choice([0, 0, 2])))
        ]
        order += [*draw.sample(range(2, k + 1), draw.choice([0, max(0, k - 1)])), 0]
        order += [draw.choice([1, 1, n - 1, n - 1, draw.randrange(n)])] * draw.choice([1, 2]) + [0, 0]
        state = rules.initial_state(people)
        for mover in order:
            state = rules.epoch(people, state, mover)
        if (size := foretold(theorem, order)) is None:
            assert len(state.infected) > 1
        else:
            assert (len(state.infected), settled(people, state)) == (size, True), order


@settings(max_examples=settings.default.max_examples // 2)
@given(points(st.integers(3, 5)))
def test_the_law_is_that_of_the_box_search(point):
    process = Process(n=point[0], a=point[1], tau=point[2])
    stated, found = (
        process.limit(method=method, tolerance="1/20", samples=1) for method in ("reduction", "enumeration")
    )
    assert all(overlap(stated[m], found[m]) for m in range(process.n + 1))
    assert overlap(stated.mean, found.mean)
    assert overlap(stated.infection[2], found.infection[2])


@pytest.mark.parametrize("of", OUTCOMES)
@pytest.mark.parametrize("point", [(3, "1/2", "0.32"), (4, "1/2", "0.3"), (5, "0.2", "0.1"), (6, "0.6", "0.19")])
def test_every_kind_of_outcome(point, of):
    process = Process(n=point[0], a=point[1], tau=point[2], infected=[2])
    stated, found = process.limit(of), process.limit(of, method="enumeration")
    assert (stated.method, found.method) == ("reduction", "enumeration")
    assert (stated.law, stated.mean, stated.infection) == (found.law, found.mean, found.infection)


def test_enumeration_does_not_use_it(monkeypatch):
    monkeypatch.setattr(gap, "reduction", None)
    assert Process(n=4, a="1/2", tau="0.3").limit(method="enumeration")[3] == F(11, 96)


def test_an_exact_law_at_any_n():
    assert Process(n=12, a="3/5", tau="24/275").limit() == {1: F(1, 12), 11: F(41, 1056), 12: F(309, 352)}
    n = 2000  # The second mover plays 1, and those who have not moved always outlive agent 1's move.
    law = Process(n=n, a="1/2", tau=F(9999, 10000) / (n - 1)).limit()
    assert law[n - 1] == F(1, n**2 * (n - 1)) + F(1, n**2) + F(sum(range(2, n - 1)), n**3)


@pytest.mark.parametrize(
    ("n", "a", "tau", "lower", "upper"),
    [
        (20, "1/2", "3/76", "37/4000", "1863/152000"),
        (50, "1/2", "3/196", "427/125000", "28323/6125000"),
        (200, "3/10", "33/7960", "16309/8000000", "331753/159200000"),
        (1000, "4/5", "13/14985", "0", "14892293/199800000000"),
    ],
)
def test_bounds_narrow_inside_those_of_the_plain_reduction(n, a, tau, lower, upper):
    tolerance = (F(upper) - F(lower)) / 4
    result = Process(n=n, a=a, tau=tau).limit(tolerance=tolerance)
    assert set(result) == {n - 1, n}
    assert F(lower) <= result[n - 1].lower < result[n - 1].upper <= F(upper)
    assert max(result[n - 1].width, result.mean.width) <= tolerance
    assert result.shortfall is None


@pytest.mark.parametrize("of", OUTCOMES)
def test_bounds_leave_nothing_to_other_outcomes(of):
    law = Process(n=30, a="1/2", tau="3/116").limit(of, tolerance="1/100").law
    assert (len(law.entries), law.unlisted, law.exact) == (2, 0, False)


def test_when_no_method_is_left_it_says_so_at_once():
    result = Process(n=1000, a="1/2", tau="3/3996").limit(timeout=10**6)
    assert reduction.EXHAUSTED in result.shortfall
    assert result[999].width < F(1, 10**6)


def test_in_the_corner_the_first_few_stages_are_left_open():
    result = Process(n=400, a="13/10000", tau="1/1000").limit(method="reduction", samples=1)
    assert reduction.SILENT in result.shortfall
    assert result[1] == F(1, 400)
    assert F(1, 400) <= result[400].width < F(2, 400)


def test_in_the_corner_enumeration_takes_over():
    result = Process(n=5, a="0.2", tau="0.22").limit()
    assert (result.method, result[2]) == ("enumeration", F(1, 20))


@pytest.mark.parametrize("given", [{"tau": "1/3"}, {"tau": "1/6"}, {"recovery": 2}, {"infected": [1, 2]}, {"n": 2}])
def test_it_is_refused_outside_the_gap(given):
    with pytest.raises(InputError, match="the reduction needs"):
        Process(**{"n": 4, "a": "1/2", "tau": "0.3"} | given).limit(method="reduction")


@pytest.mark.parametrize("of", ["size", "actions"])
@pytest.mark.parametrize(("n", "a", "tau"), [(20, "1/2", "3/76"), (30, "1/100", "1/50")])
def test_progress_shows_the_width_and_an_interrupt_keeps_the_bounds(n, a, tau, of):
    lines, stop = [], threading.Event()
    tokens = halt.set(stop), reporter.set(lambda line: (lines.append(line), stop.set()))
    try:
        result = Process(n=n, a=a, tau=tau).limit(of)
    finally:
        halt.reset(tokens[0]), reporter.reset(tokens[1])
    assert "undecided" in lines[0]
    assert (result.shortfall, result.estimate) == ("interrupted", None)
    assert sum(span(entry.probability)[0] for entry in result.law.entries) < 1


@settings(max_examples=settings.default.max_examples // 12)
@given(st.integers(3, 9), st.fractions(0, 1, max_denominator=12).filter(lambda a: 0 < a < 1))
def test_the_table_has_the_law_at_each_tau(n, a):
    rows = exactepi.table(n=n, a=a).rows
    ends = [
        x for row in rows for x in ((row.upper,) if isinstance(row.upper, F) else (row.upper.lower, row.upper.upper))
    ]
    for tau in (end + nudge for end in ends for nudge in (0, F(1, 10**9), -F(1, 10**9))):
        if theorem := gap.reduction(n, a, tau):
            (row,) = (row for row in rows if tau in row)
            races = [Race(n, theorem.coupling, goal) for goal in theorem.goals]
            assert (row.law is None) == bool(theorem.early or races[0].open or races[1].open)
            assert row.law is None or row.law == Process(n=n, a=a, tau=tau).limit().law


def test_a_mean_is_not_built_from_rounded_masses():
    setup, slack = Process(n=3, a="1/2", tau="0.3")._setup, F(1, 7**50)
    outcomes = at_rest(setup.classes, Explored({(1, 0): F(2, 3) - slack, (1, 2): F(1, 3)}, slack), Budget())
    for rest, mean in (0, F(5, 3)), (slack, F(5, 3) + 2 * slack):
        assert holds(totals("size", setup, outcomes, Budget()).mean(3), mean)
        assert holds(infection(setup, outcomes, Budget())[2], F(1, 3) + rest)


@pytest.mark.parametrize("a", [F(7, 24), F(1, 2)], ids=["the edge of the corner", "a goal of zero"])
def test_survivors_who_sit_on_their_threshold(a):
    laws = []
    for process in Process(n=4, a=a, tau="1/4"), Process(n=4, a=a + F(1, 10**20), tau="1/4"):
        stated, found = (process.limit(method=method, samples=1) for method in ("reduction", "enumeration"))
        assert all(holds(stated[m], found[m]) for m in range(1, 5))
        laws.append(found.law)
    assert laws[0] != laws[1]
