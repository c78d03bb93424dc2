from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import holds, laws_of_states, overlap, played, population

from enumeration.budget import Budget
from enumeration.process import rules
from enumeration.process.boxes import BoxRules
from enumeration.process.extinction import longest_wait
from enumeration.process.lumping import lump
from enumeration.process.recovery_boxes import hull_times, survival_bounds
from exactepi import Enclosure, InputError, Process, verify
from exactepi.testing import network_processes, orderings

recovering = network_processes(recovery=True, max_n=3)


def literal_times(process, epochs):
    over = [
        sum(p for state, p in law.items() if not state.infected) for law in laws_of_states(population(process), epochs)
    ]
    return [p - q for p, q in zip(over, [0, *over], strict=False)]


def test_a_known_law():
    law = Process(n=4, a="0.5", tau="0.3", recovery=3).after(6)
    assert law == {0: F(3397, 4096), 1: F(447, 4096), 2: F(57, 1024), 3: F(3, 512)}


@given(recovering)
def test_the_time_of_extinction_matches_the_literal_rules(process):
    result, times = process.extinction(tolerance="1e-3"), literal_times(process, 7)
    assert all(holds(result.law[t], p) for t, p in enumerate(times))
    at_least = sum(t * p for t, p in enumerate(times)) + 8 * (1 - sum(times))
    assert overlap(result.expected_time, Enclosure(at_least, at_least + 10**6 * (1 - sum(times))))
    if result.law.exact and result.law.unlisted == 0:
        assert result.expected_time == sum(t * p for t, p in result.law.items())


@given(st.one_of(recovering, st.just(Process(n=4, a="0.5", tau="0.3", recovery=3))), st.sampled_from([0.05, 1e-3]))
def test_hulls_with_clocks_enclose_the_literal_law(process, lightest):
    classes = lump(population(process))
    found, spent = hull_times(BoxRules(classes, Budget()), classes, lightest)
    for t, p in enumerate(literal_times(process, 6)):
        assert 0 <= p - found.decided.get(t, 0) <= found.undecided
    mean = Enclosure(spent, spent + found.undecided * longest_wait(classes))
    assert overlap(mean, process.extinction(tolerance="0.01").expected_time)


@given(st.one_of(network_processes(recovery=True, max_n=4), st.just(Process(n=4, a="0.5", tau="0.3", recovery=2))))
def test_the_bound_on_survival_is_above_the_exact_chance_of_a_later_infection(process):
    classes = lump(population(process))
    for t, bound in zip(range(1, 8), survival_bounds(BoxRules(classes, Budget()), classes), strict=False):
        assert 1 - process.after(t + process.recovery)[0] <= bound


def test_certain_extinction_where_the_states_are_infinitely_many():
    check = verify(Process(n=4, a="0.5", tau="0.3", recovery=3), tolerance="1e-4")["exactepi/certain-extinction"]
    assert check.verdict == "holds" and "tolerance" in check.note and isinstance(check.values[0].enumerated, Enclosure)


@given(orderings(network_processes(recovery=True)), st.integers(0, 4))
def test_the_two_runs_of_draws_behind_the_bound_end_the_epidemic(case, mover):
    process, order = case
    people, n, kappa = population(process), process.n, process.recovery
    state = played(people, [label - 1 for label in order])
    assert not played(people, [mover % n] * (n - 1 + kappa), state).infected
    for _ in range(2 * n):
        state = (
            rules.epoch(people, state, min(state.infected, key=lambda i: state.actions[i])) if state.infected else state
        )
    assert not played(people, [(mover + t * t) % n for t in range(kappa)], state).infected


@given(recovering)
def test_no_mean_passes_the_uniform_bound(process):
    assert overlap(
        process.extinction(tolerance="0.01").expected_time, Enclosure(F(0), F(longest_wait(process._setup.classes)))
    )


def test_a_chain_that_can_cycle_has_an_exact_mean_and_an_exact_tail():
    process = Process("star:3", a=1, tau=["0.5", 1, 1], recovery=1, infected=2)
    result = process.extinction()
    assert result.law.exact and sum(result.law.values()) + result.law.unlisted == 1
    assert all(holds(result.law[t], p) for t, p in enumerate(literal_times(process, 8)))


@pytest.mark.parametrize("a", [0, 1])
@pytest.mark.parametrize(("n", "tau", "kappa"), [(2, "0.5", 1), (4, "0.3", 3), (5, "0.1", 2), (6, "0.2", 7)])
def test_theorems_11_and_12(a, n, tau, kappa):
    report = verify(Process(n=n, a=a, tau=tau, recovery=kappa))
    assert report.verdicts == {f"karmakar/theorem-{11 + a}": "holds", "exactepi/certain-extinction": "holds"}


def test_certain_extinction_on_a_network_by_both_sides():
    process = Process("cycle:4", a="0.7", tau="0.3", recovery=2)
    assert process.limit("actions") == {(1, 1, 1, 1): 1}
    assert holds(process.limit(method="enumeration")[0], 1)
    assert verify(process).verdicts == {"exactepi/certain-extinction": "holds"}


def test_extinction_needs_recovery():
    with pytest.raises(InputError, match="recovery"):
        Process(n=3, a=0, tau=1).extinction()
