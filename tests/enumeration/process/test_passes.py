"""Whole passes, against the exact search. `CASES=0:5000 pytest …` runs more cases."""

import os
import random
import threading
from collections import Counter
from fractions import Fraction as F
from itertools import combinations_with_replacement

import networkx as nx
import numpy as np
import pytest
from pass_cases import both_models, draw_population
from reference import population

from enumeration.budget import Budget, Cause, OutOfBudget
from enumeration.process.limit.box_search import BoxSearch
from enumeration.process.limit.passes import keys, pushing, totals
from enumeration.process.limit.passes.pushing import Effort, exact_law, run_pass
from enumeration.process.limit.passes.setting_up import in_machine_arrays
from enumeration.process.limit.passes.totals import Fineness
from enumeration.process.limit.passes.unproved import with_sampler
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.explored import RunsWanted
from enumeration.process.states.lumping import lump
from enumeration.rationals import fraction
from exactepi import Process

SEEDS = range(*map(int, os.environ.get("CASES", "0:30").split(":")))
SEARCH_STEPS = 1_500


def searched(classes, steps):
    search = BoxSearch(BoxRules(classes, Budget()))
    law = search.law(search.rules.point(classes.start), steps)
    return law and {census: fraction(p) for census, p in law.items()}


@pytest.fixture(scope="module")
def solved():
    """The two models of each process whose law the exact search finds, with that law."""
    found = []
    for seed in SEEDS:
        classes = lump(draw_population(rng := random.Random(seed), rng.choice([4, 5, 5, 6, 6, 7])))
        if (law := searched(classes, SEARCH_STEPS)) and len(law) > 1:
            found.append((*both_models(classes), law))
    return found


def made(model, grid_bits, lightest, finer_from=1, **effort):
    return run_pass(model, Fineness(grid_bits, lightest, finer_from), Budget(), Effort(**effort))


def compiled(network, a, tau):
    return in_machine_arrays(both_models(lump(population(Process(network, a=a, tau=tau))))[1])


def assert_encloses(found, law):
    missing = {census: law.get(census, 0) - found.decided.get(census, 0) for census in {*law, *found.decided}}
    assert min(missing.values()) >= 0
    assert sum(missing.values()) == found.undecided == sum(found.remainder.sizes.values())
    for c, (fewest, most) in enumerate(zip(found.remainder.fewest, found.remainder.most, strict=True)):
        assert fewest <= sum(p * census[c] for census, p in missing.items()) <= most
    sizes = range(max(high for _, high in found.remainder.sizes) + 1) if found.undecided else ()
    for first, last in combinations_with_replacement(sizes, 2):
        surely = sum(p for (low, high), p in found.remainder.sizes.items() if first <= low and high <= last)
        assert surely <= sum(p for census, p in missing.items() if first <= sum(census) <= last)


@pytest.mark.parametrize("arithmetic", [0, 1], ids=["rational", "machine"])
def test_an_interpreted_pass_encloses_the_law_and_is_exact_if_it_gives_up_nothing(solved, arithmetic):
    rng, kinds = random.Random(0), Counter()
    for *models, law in solved:
        for fineness in (rng.choice([0, 1]), 0.002), (rng.choice([2, 5]), rng.choice([0.01, 0.002]), 0.02):
            found = made(models[arithmetic], *fineness)
            assert_encloses(found.explored(), law)
            if found.complete:
                assert exact_law(found.model, found, Budget()) == law
            kinds.update(complete=found.complete, light=found.light > 0, undecided=found.undecided > 0)
    assert min(kinds.values()) > 0


def test_a_compiled_pass_finds_nearly_every_law_that_the_search_does(solved):
    exact = 0
    for _, model, law in solved:
        for grid_bits in 0, 3, 9:
            if found := made(in_machine_arrays(model), grid_bits, 0, 0.01, most_moves=10_000):
                assert_encloses(found.explored(), law)
            if found and found.complete:
                assert exact_law(found.model, found, Budget()) == law
                exact += 1
                break
    assert exact > 0.8 * len(solved)


def test_compiling_changes_nothing(solved):
    """Python's integers cannot overflow, so this also shows that the machine's did not."""
    for _, model, _ in solved:
        assert made(model, 2, 0.005, 0.05).explored() == made(in_machine_arrays(model), 2, 0.005, 0.05).explored()


def test_shards_change_nothing(solved):
    for _, model, _ in solved[::3]:
        assert made(model, 2, 0.01, 0.05, threads=3).explored() == made(model, 2, 0.01, 0.05).explored()


def test_keys_that_collide_cost_only_width(solved, monkeypatch):
    monkeypatch.setattr(keys, "HASH_MASK", 0b11)
    for _, model, law in solved:
        if found := made(model, 3, 0.02, most_moves=200):
            assert_encloses(found.explored(), law)


def test_sets_too_many_to_list_still_count_toward_the_sizes_and_risks(solved, monkeypatch):
    monkeypatch.setattr(totals, "LISTED_SETS", 1)
    for _, model, law in solved:
        found = made(model, 6, 0.01).explored()
        assert len(found.decided) <= 1
        assert_encloses(found, law)


def test_threads_and_the_length_of_turns_change_nothing_in_a_compiled_pass(monkeypatch):
    model = compiled("florentine", "0.2", "0.1")
    alone = made(model, 6, 1e-4, 1e-3, rate=1000)
    monkeypatch.setattr(pushing, "COMPILED_TURN", 300)
    shared = made(model, 6, 1e-4, 1e-3, rate=1000, threads=3, rows=10**5)
    assert shared.explored() == alone.explored()
    assert list(shared.counts[:5]) == list(alone.counts[:5])
    samples = [with_sampler(p, RunsWanted(100, 0, F(0))).remainder.sampler.run(Budget()) for p in (alone, shared)]
    assert samples[0] == samples[1]


def test_each_bucket_is_met_once():
    model, seen = both_models(lump(population(Process("complete:5", a="0.2", tau="0.1"))))[1], Counter()
    take = pushing.working.take

    def counted(table, box):
        row = take(table, box)
        seen[box[keys.KEY]] += 1
        return row

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pushing.working, "take", counted)
        made(model, 2, 1e-3, 1e-2)
    assert len(seen) > 100
    assert set(seen.values()) == {1}


@pytest.mark.parametrize(
    ("a", "tau"), [("0.2", "0.1"), ("0", "0.3"), ("0.2", "0.1234567890123"), ("0.2123456789012345", "0.1")]
)
def test_a_compiled_pass_decides_ties_whether_the_numbers_are_short_or_long(a, tau):
    """An agent between two who play a sits on its threshold again when both play 1."""
    found = made(compiled(nx.krackhardt_kite_graph(), a, tau), 20, 1e-4)
    assert found.undecided < 1e-5 < found.light < 0.5


def test_a_compiled_pass_keeps_heavy_boxes_apart_from_light_ones():
    """Here a thousandth of the probability sits exactly on a threshold, which a trickle of other runs comes near."""
    network = nx.empty_graph(7)
    network.add_edges_from([(0, 1), (0, 2), (1, 3), (1, 4), (1, 5), (2, 5), (3, 4), (3, 5), (4, 6), (5, 6)])
    a, tau = ["0.3", "0", "0.3", "0.3", "0.5", "0", "0.8"], ["0.2", "0.15", "0.1234567", "0.1", "0.3", "0.05", "0.15"]
    model = compiled(network, a, tau)
    assert made(model, 8, 3e-9, finer_from=1e-6).undecided < made(model, 8, 3e-9).undecided / 10


def test_runs_from_light_buckets_follow_what_a_compiled_pass_misses():
    model, runs = compiled(nx.ladder_graph(4), "0.2", "0.1"), 4000
    rough, fine = made(model, 20, 1e-3, rate=4 * runs, seed=5), made(model, 20, 1e-6).explored()
    found = with_sampler(rough, RunsWanted(runs, 5, F(0)))
    endings = found.remainder.sampler.run(Budget())
    assert endings.total() == runs
    assert endings[None] == 0
    assert fine.undecided < found.undecided / 50
    for census, p in fine.decided.items():
        missing = float((p - found.decided.get(census, 0)) / found.undecided)
        assert abs(endings[census] / runs - missing) < 4 * np.sqrt((abs(missing) + 1 / runs) / runs)


def test_a_compiled_pass_keeps_within_the_memory_and_heeds_an_interrupt():
    model, halt = compiled("florentine", "0.2", "0.1"), threading.Event()
    with pytest.raises(OutOfBudget) as short:
        run_pass(model, Fineness(6, 1e-9), Budget(memory=2**23), Effort(rows=10**9))
    with pytest.raises(OutOfBudget) as interrupted:
        run_pass(model, Fineness(6, 1e-12), Budget(report=lambda _: halt.set(), halt=halt), Effort(threads=2))
    assert (short.value.cause, interrupted.value.cause) == (Cause.MEMORY, Cause.INTERRUPT)


@pytest.mark.parametrize("given", [{"network": "path:63", "tau": "0.6"}, {"network": "path:4", "tau": "1e-70"}])
def test_too_many_agents_or_too_small_a_number_is_left_to_rationals(given):
    rational, machine = both_models(lump(population(Process(a=1, **given))))
    assert machine is None
    assert made(rational, 3, 0.01).width < 1
