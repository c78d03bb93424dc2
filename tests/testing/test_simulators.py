"""The search for a case on which a simulator is wrong."""

import itertools
import random
from fractions import Fraction as F

import pytest
from hypothesis import assume
from hypothesis import strategies as st

from benchmarks.faulty_simulators import EPOCHS, STEPS, game_simulator, process_simulator
from exactepi import InputError, Process
from exactepi.testing import find_counterexample, games, processes


def after(process):
    return process.after(EPOCHS)


def as_in_the_docs(mistake, **options):
    cases = processes(max_n=3)
    return find_counterexample(process_simulator(mistake), after, cases, samples=200, examples=10, **options)


def coin(_case):
    return {0: F(1, 2), 1: F(1, 2)}


def test_a_right_simulator_passes_and_is_told_what_could_be_unseen(capsys):
    assert as_in_the_docs(None) is None
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "10 cases of 200 runs, with a chance of a false alarm of at most 1e-6" in printed.err
    assert "An error of up to 0.2" in printed.err


def test_the_wrong_answer_in_a_fifth_of_the_runs_is_caught():
    found = as_in_the_docs("returns 1 in a fifth of its runs")
    assert found.case.n == 2
    assert found.yours[1] > found.truth[1]
    assert "differs" in str(found)


@pytest.mark.parametrize("outcome", [99, None, [1]])
def test_an_impossible_outcome_fails_at_once(outcome):
    calls = itertools.count(1)
    found = find_counterexample(lambda *_: outcome if next(calls) % 10 == 0 else 0, coin, st.just(0), samples=10**9)
    assert "impossible" in found.difference
    assert next(calls) < 50


def test_evidence_adds_up_across_cases_that_show_nothing_alone():
    """With two runs a case, and sixteen after the last round, even a coin that is always 1 cannot fail in one case."""
    found = find_counterexample(lambda _, rng: int(rng.random() < 0.8), coin, st.integers(), samples=2, examples=60)
    assert found.case == 0
    assert found.yours[1] > F(1, 2)


def test_evidence_adds_up_for_the_greatest_outcome_whatever_it_is():
    def simulator(n, rng):
        return n + (rng.random() < 0.8)

    def truth(n):
        return {n: F(1, 2), n + 1: F(1, 2)}

    assert find_counterexample(simulator, truth, st.integers(0, 10**6), samples=2, examples=60).case == 0


def test_a_simulator_may_use_the_global_generator():
    """Hypothesis resets that for each case, which would make every case repeat the first one's luck."""
    seen = []

    def simulator(*_):
        seen.append(random.random())
        return int(seen[-1] < 0.5)

    find_counterexample(simulator, coin, st.integers(), samples=3, examples=20, false_alarm="1e-30", report=len)
    counted = seen[20:]  # Each case is first run once, to see whether the simulator admits it.
    assert len(set(counted)) == len(counted) >= 60


def test_a_simulator_of_sets_or_of_actions_in_floats_passes():
    process = Process(n=3, a="1/2", tau="0.3")
    for of, written in ("set", set), ("actions", lambda actions: list(map(float, actions))), ("action-sum", float):
        law = process.after(2, of=of)
        outcomes, weights = list(law), list(map(float, law.values()))

        def simulator(_, rng, written=written, outcomes=outcomes, weights=weights):
            return written(rng.choices(outcomes, weights)[0])

        assert find_counterexample(simulator, lambda _, law=law: law, st.just(0), samples=300, report=len) is None


def test_the_truth_for_a_simulator_must_be_a_law():
    with pytest.raises(InputError, match="a law is a mapping"):
        find_counterexample(lambda *_: 1, lambda _: 1, st.just(0), samples=5)


@pytest.mark.thorough
def test_false_alarms_are_as_rare_as_stated():
    def fails(seed):
        fair = lambda _, rng: rng.randrange(2)  # noqa: E731
        options = {"samples": 10, "examples": 5, "seed": seed, "false_alarm": "0.2", "report": len}
        return find_counterexample(fair, coin, st.integers(), **options) is not None

    assert sum(map(fails, range(500))) <= 100


@pytest.mark.thorough
@pytest.mark.parametrize("mistake", [None, "updating in place", "healing before transmission"])
def test_mistakes_in_the_game_are_caught(mistake):
    found = find_counterexample(
        game_simulator(mistake), lambda g: g.after(STEPS), games(max_n=4), samples=300, examples=50
    )
    assert (found is None) == (mistake is None)


@pytest.mark.filterwarnings("error")
def test_a_simulator_may_assume_a_case_away():
    def simulator(case, rng):
        assume(case % 2)
        return rng.randrange(2)

    assert find_counterexample(simulator, coin, st.integers(0, 50), samples=20, examples=5) is None


def test_a_counterexample_keeps_the_simulator_s_own_outcomes():
    found = find_counterexample(lambda *_: {1}, lambda p: p.limit("set"), processes(regime="a = 1"), samples=100)
    assert found.yours == {frozenset([1]): 1}
