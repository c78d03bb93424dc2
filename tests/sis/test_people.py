"""People who differ, as a user gives them, and what the game says of input that it does not use."""

from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest

import exactepi
from exactepi import InputError, SISGame

EDGES = "source,target\n1,2\n1,3\n2,3\n2,4\n3,5\n"
PEOPLE = (
    "agent,beta,delta,c0,c1,c2\n1,0.1,0.2,2,0,0.5\n2,0.3,0.5,2,0,0.25\n3,0.3,0.2,2,0.4,2\n4,0.1,0.5,2,1,0.25\n"
    "5,0.5,0.2,2,0,0.25\n"
)
COMMON = {"beta": "0.4", "delta": "0.2", "c1": "0.4", "c2": "0.25"}


@pytest.fixture
def files(cli):
    Path("g.csv").write_text(EDGES)
    Path("p.csv").write_text(PEOPLE)
    return "--network g.csv --agents p.csv --infected 1,4"


def test_values_that_were_computed_independently(files):
    game = SISGame("g.csv", agents="p.csv", infected="1,4")
    assert game.equilibrium().welfare == F(167, 20)
    assert game.eradication().expected_time == F(3020847948346526156263, 313554315327325192512)
    assert game.eradication(2).law == {1: F(343, 10000), 2: F(3276469, 50000000)}
    assert game.r0() == F(3559039370453690318781567, 4275994632085472892050000)


@pytest.mark.parametrize(
    "command",
    [
        "equilibrium --all",
        "anarchy",
        "reproduction",
        "eradication --steps 3",
        "after --steps 2",
        "empathy",
        "bounds --symbolic",
        "simulate --steps 3 --samples 20 --trajectory",
        "export",
        "export --of game",
    ],
)
def test_a_result_is_saved_with_each_persons_values_and_checked_without_the_files(cli, files, command):
    assert cli(f"sis {command} {files} -o saved.json").status == 0
    Path("p.csv").unlink()
    loaded = exactepi.load("saved.json")
    assert loaded.input["c1"]["3"] == F(2, 5)
    assert loaded.input["c0"] == 2
    assert cli("check saved.json").status == 0
    assert all(loaded.render(form) for form in ("text", "csv", "latex", "markdown"))


def test_a_table_a_mapping_and_a_list_say_the_same():
    by_table = SISGame("path:3", **COMMON, agents={"delta": {2: "1/2"}})
    by_label = SISGame("path:3", **COMMON | {"delta": {3: 0.2, "2": 0.5, 1: 0.2}})
    by_place = SISGame("path:3", **COMMON | {"delta": [0.2, 0.5, 0.2]})
    assert by_table.eradication() == by_label.eradication() == by_place.eradication()
    assert by_table.delta == {1: F(1, 5), 2: F(1, 2), 3: F(1, 5)}
    assert by_table.beta == F(2, 5)
    assert eval(repr(by_table)).eradication() == by_table.eradication()


def test_equal_values_are_common_values():
    listed = SISGame("star:4", **{name: [value] * 4 for name, value in COMMON.items()})
    for call in SISGame.bounds, lambda game: game.simulate(5, samples=50):
        assert call(listed) == call(SISGame("star:4", **COMMON))


def test_the_papers_claims_are_left_out_with_a_note():
    game = SISGame("star:4", **COMMON | {"c1": [0, 0, 0, 1]})
    bounds, empathy, report = game.bounds(), game.empathy(), exactepi.verify(game)
    assert bounds.r0_bound is bounds.anarchy_bound is bounds.critical_empathy_theorem_1 is None
    assert bounds.homogeneous_threshold == 8
    assert empathy.critical_empathy_equation_3 is None
    assert not report.checks
    assert all("people differ in c1" in result.notes[-1] for result in (bounds, empathy, report))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"c2": [0, 1, 1], "undecided": "by-cost"}, "by-cost needs one c1 and one c2"),
        ({"beta": {1: "0.1"}}, "agent '2' has no beta"),
        ({"delta": [1, 0, 1]}, "delta must be in"),
        ({"agents": {"c0": {9: 1}}}, "unknown agent '9'"),
        ({"network": None, "n": 5, "power_law": 2, "agents": {"c0": {1: 1}}}, "--agents needs a network"),
    ],
)
def test_bad_values_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        SISGame(**{"network": "path:3"} | COMMON | arguments)


def test_dropped_weights_are_noted_by_every_command():
    game = SISGame(nx.Graph([(1, 2, {"weight": 3}), (2, 3)]), **COMMON)
    results = game.equilibrium(), game.anarchy(), game.reproduction(), game.eradication(), game.after(1)
    results += game.empathy(), game.bounds(), game.simulate(1, samples=1), game.export(), exactepi.verify(game)
    assert all("ignores the network's weights" in " ".join(result.notes) for result in results)
    assert SISGame("path:3", **COMMON).equilibrium().notes == ()


def test_a_random_start_says_what_it_overrides_and_what_1_means():
    def notes(initial, **start):
        return " ".join(SISGame("path:3", **COMMON, **start).simulate(1, samples=1, initial=initial).notes)

    assert notes("one") == notes("0.5") == notes(None, infected=2) == ""
    assert "not used" in notes("one", infected=2)
    assert "not used" in notes("0.5", agents={"infected": {2: True}})
    assert "everyone starts sick" in notes(1)
