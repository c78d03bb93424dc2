"""Rankings, against solving every set by itself."""

import json
import random
from itertools import combinations, permutations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import Estimate, Process, SISGame, rank
from exactepi.batch import answers
from exactepi.batch.ranking import sampled
from exactepi.batch.ranking.symmetry import representatives
from exactepi.values import estimates
from exactepi.values.formulas import INFINITY

GAME = {"beta": "0.4", "delta": "0.3", "c1": "0.3", "c2": "0.1"}
LINE = "--beta 0.4 --delta 0.3 --c1 0.3 --c2 0.1"


@pytest.fixture
def calls(monkeypatch):
    made, real = [], answers._answer
    monkeypatch.setattr(answers, "_answer", lambda *task: made.append(task[1]) or real(*task))
    return made


def least(values):
    return {people for people, value in values.items() if value == min(values.values())}


@st.composite
def coloured_networks(draw):
    """Symmetric shapes, in which a few weights and traits then break some of the symmetry."""
    shapes = [nx.cycle_graph(6), nx.path_graph(5), nx.complete_graph(5), nx.circular_ladder_graph(3), nx.star_graph(4)]
    graph = draw(st.sampled_from([*shapes, nx.complete_bipartite_graph(3, 3), nx.empty_graph(4)])).copy()
    for u, v in draw(st.lists(st.sampled_from(list(graph.edges)), max_size=3)) if graph.edges else ():
        graph[u][v]["weight"] = 2
    odd = draw(st.sets(st.sampled_from(list(graph)), max_size=2))
    return graph, [node in odd for node in graph]


@given(coloured_networks(), st.integers(1, 3), st.booleans())
def test_sets_are_joined_only_by_a_symmetry(case, size, weighted):
    graph, traits = case
    matrix = nx.to_numpy_array(graph, weight="weight" if weighted else None)
    symmetries = [
        image
        for image in map(list, permutations(graph))
        if [traits[i] for i in image] == traits and (matrix[image][:, image] == matrix).all()
    ]
    sets = list(combinations(graph, size))
    found = representatives(sets, exactepi.network(graph), traits, weighted)
    for people in sets:
        orbit = {tuple(sorted(image[i] for i in people)) for image in symmetries}
        assert found[people] in orbit
        assert weighted or found[people] == min(orbit)


def test_equal_hashes_are_not_taken_for_a_symmetry():
    # Colour refinement cannot tell a long cycle from two shorter ones.
    graph = nx.disjoint_union_all([nx.cycle_graph(24), nx.cycle_graph(12), nx.cycle_graph(12)])
    found = representatives([(i,) for i in graph], exactepi.network(graph), [0] * 48, False)
    assert set(found.values()) == {(0,), (24,)}


def test_a_symmetry_must_keep_the_weights_whatever_they_hash_to():
    graph = nx.path_graph(3)
    graph[0][1]["weight"], graph[1][2]["weight"] = 1, 2**61  # Python hashes these alike.
    assert representatives([(0,), (2,)], exactepi.network(graph), [0] * 3, True) == {(0,): (0,), (2,): (2,)}


@settings(max_examples=settings().max_examples // 6)
@given(
    st.integers(0, 10**6), st.sampled_from([{"beta": 0}, {"c2": "0.8"}, {"delta": 1, "c1": 2}, None]), st.integers(1, 2)
)
def test_the_game_s_ranking_is_that_of_solving_every_set(seed, change, size):
    graph = nx.gnm_random_graph(4, 3 + seed % 3, seed=seed)
    delta = {i: random.Random(seed + i).choice(["0.3", "0.3", "0.5"]) for i in graph}
    game = GAME | {"delta": delta, "infected": [seed % 4]}

    def time(people):
        agents = {name: dict.fromkeys(people, value) for name, value in (change or {}).items()}
        changed = {"agents": agents} if change else {"infected": people}
        return SISGame(graph, **game | changed).eradication().expected_time

    values = {people: time(people) for people in combinations(graph, size)}
    found = rank("sis eradication", network=graph, set=change, first_case=not change, people=size, **game)
    assert {row.people: row.value for row in found.rows} == values
    assert [row.value for row in found.rows] == sorted(values.values())
    assert set(found.best) == least(values)
    assert found.baseline == SISGame(graph, **game).eradication().expected_time
    assert all(row.change == row.value - found.baseline for row in found.rows)
    assert found.tied


def test_the_process_is_ranked_by_any_formula_and_heeds_weights():
    graph = nx.Graph([(0, 1), (0, 2), (1, 3, {"weight": 9}), (2, 4)])
    found = rank(network=graph, a=1, tau="0.3", set="tau=1", by="P(3..n)/n")
    laws = {(i,): Process(graph, a=1, tau="0.3", agents={"tau": {i: 1}}).limit() for i in graph}
    values = {people: (1 - law.cdf(2)) / 5 for people, law in laws.items()}
    assert values[(1,)] != values[(2,)]
    assert {row.people: row.value for row in found.rows} == values


def test_only_the_contenders_are_narrowed_and_symmetric_sets_are_solved_once(calls):
    found = rank("sis eradication", network="cycle:9", set={"beta": 0}, timeout=600, **GAME)
    assert (found.best, found.tied) == (((2,), (9,)), True)
    vaccinated = [next(iter(call["agents"]["beta"])) for call in calls if "agents" in call]
    assert set(vaccinated) == {"1", "2", "3", "4", "5"}
    assert vaccinated.count("4") == 1 < vaccinated.count("2")
    exact = SISGame("cycle:9", agents={"beta": {4: 0}}, **GAME).eradication(method="exact").expected_time
    assert exact in next(row.value for row in found.rows if row.people == (4,))


def test_sets_that_bounds_cannot_tell_apart_are_all_listed():
    # The first case stays home, so no vaccination changes anything, although no symmetry says so.
    game = GAME | {"c2": 2, "method": "enclosure"}
    found = rank("sis eradication", network="path:4", set={"beta": 0}, **game)
    assert len(found.best) == 4
    assert not found.tied
    assert "cannot tell apart" in found.render()


def test_an_endless_epidemic_comes_last():
    found = rank("sis eradication", network="path:3", beta=1, delta=1, c1=0, c2=0, set={"beta": 0})
    assert found.baseline == INFINITY
    assert found.best == ((2,),)
    assert (found.rows[-1].value, found.rows[-1].change) == (INFINITY, None)


def test_the_obvious_choice_is_set_beside_the_best():
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (2, 4), (2, 5)])
    found = rank("sis eradication", network=graph, set={"beta": 0}, **GAME)
    assert (found.best, found.most_contacts.people) == (((1,),), (2,))
    assert "The choice with the most contacts, {2}, is worse" in found.render()


def test_estimates_cover_the_true_values_and_common_random_numbers_sharpen_the_changes():
    arguments = {"network": "path:4", "set": {"delta": "0.35"}, "steps": 4, "infected": "all", **GAME}
    true = {row.people: row for row in rank("sis after", **arguments).rows}
    found = rank("sis after", method="sample", **arguments)
    for row in found.rows:
        assert true[row.people].value in row.value
        assert true[row.people].change in row.change
        assert row.change.upper - row.change.lower < (row.value.upper - row.value.lower) / 2
    assert min(true.values(), key=lambda row: row.value).people in found.best


def test_beyond_the_exact_methods_it_ranks_estimates_and_says_so(cli):
    run = cli(f"sis rank --network cycle:30 {LINE} --set beta=0 --steps 5 --samples 20 -o r.json")
    assert run.status == 0
    assert "so these are estimates" in run.err
    saved = exactepi.load("r.json")
    assert isinstance(saved.baseline, Estimate)
    assert saved.input["method"] == "sample"
    assert "within chance" in saved.render()
    assert "cut off after 5 steps" in saved.render()


def batches(chance, runs, generator, shift=0):
    draws = [[generator.random() for _ in range(runs)] for _ in range(sampled.BATCHES)]
    return [[estimates.frequency(sum(x < p for x in batch), runs) for batch in draws] for p in (chance, chance + shift)]


@pytest.mark.parametrize("chance", [0.002, 0.01, 0.3])
def test_pooled_intervals_cover_even_a_rare_event(chance):
    generator = random.Random(1)
    covered = sum(chance in sampled.pooled(batches(chance, 20, generator)[0]) for _ in range(200))
    assert covered >= 190


def test_equal_sets_are_seldom_called_beaten_and_a_worse_one_is():
    generator, dropped = random.Random(2), 0
    for _ in range(100):
        values = {(i,): batches(0.3, 10, generator)[0] for i in range(5)}
        dropped += (0,) in sampled._beaten(values)
    assert dropped <= 8
    assert sampled._beaten(dict(zip([(0,), (1,)], batches(0.3, 50, generator, 0.03), strict=True))) == {(1,)}


def test_it_resumes_from_its_journal_and_only_for_the_same_change(tmp_path, calls):
    arguments = {"network": "path:3", "journal": tmp_path / "journal", **GAME}
    first = rank("sis eradication", set="beta=0", **arguments)
    calls.clear()
    assert rank("sis eradication", set="beta=0", **arguments) == first
    assert not calls
    assert rank("sis eradication", set="beta=0.1", **arguments).rows[0].value != first.rows[0].value


def test_the_change_replaces_an_entry_of_the_table_of_agents(cli, tmp_path):
    (tmp_path / "people.csv").write_text("agent,beta,infected\n1,0.9,no\n2,0.9,no\n3,0.9,yes\n")
    line = f"sis rank --network path:3 {LINE} --agents people.csv --format json"
    assert cli(line, "--set", "beta=0").result["best"] == [["2"]]
    first_cases = json.loads(cli(line, "--first-case").out)["result"]
    assert first_cases["best"] == [["1"], ["3"]]
    assert first_cases["rows"][0]["value"] == first_cases["baseline"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"sis rank --network karate {LINE} --set beta=0 --people 5", "278,256 sets"),
        (f"sis rank -n 100000 {LINE} --set beta=0 --people 50000", "over 10^18 sets"),
        (f"sis rank -n 4 {LINE}", "either --set"),
        (f"sis rank -n 4 {LINE} --set beta=0 --first-case", "either --set"),
        (f"sis rank -n 4 {LINE} --set beta", "NAME=VALUE"),
        (f"sis rank -n 4 {LINE} --set tau=1", "'tau'"),
        (f"sis rank -n 4 {LINE} --set beta=2", "beta in --set must be in [0, 1]"),
        (f"sis rank -n 4 {LINE} --set beta=0,beta=1", "twice"),
        (f"sis rank -n 4 {LINE} --set beta=0 --people 5", "people must be"),
        (f"sis rank -n 4 {LINE} --set beta=0 --by r0", "no quantity 'r0'"),
        (f"sis rank -n 4 {LINE} --set beta=0 --by expected_time,n", "one quantity"),
        (f"sis rank -n 4 {LINE} --set beta=0 --by 1/(n-4)", "1/(n-4)"),
        (f"sis rank -n 4 {LINE} --set beta=0 --steps 3 --by P(2) --method sample", "no estimate of 'P(2)'"),
        (f"sis rank -n 4 {LINE} --set c1=1 --undecided by-cost", "by-cost"),
        (f"sis rank reproduction -n 4 {LINE} --first-case", "does not use 'infected'"),
        (f"sis rank bounds -n 4 {LINE} --set beta=0", "'bounds'"),
        ("rank -n 3 -a 0 --tau 0.3 --set tau=1 --of set", "labels"),
    ],
)
def test_bad_input_names_the_cause(cli, line, cause):
    run = cli(line)
    assert run.status == 2
    assert cause in run.err


def test_random_agents_are_ranked_by_estimates_and_a_given_value_breaks_their_symmetry():
    process = {"network": "star:4", "a": "1/2", "tau": "uniform", "agents": {"tau": {4: "0.01"}}}
    found = rank(set={"tau": 1}, samples=400, **process)
    values = {row.people: row.value for row in found.rows}
    assert isinstance(found.baseline, Estimate)
    assert values[(2,)] == values[(3,)] != values[(4,)]
    assert found.best == ((4,),)
