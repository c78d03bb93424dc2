"""Exports against the literal rules, and read back by the tools that they are for."""

from fractions import Fraction as F
from pathlib import Path
from urllib.parse import unquote

import networkx as nx
import pytest
import sis_reference as reference
from hypothesis import given, settings
from sis_reference import unequal_games

import exactepi
from enumeration.sis import rules
from exactepi import BudgetError, InputError, SISGame

LABELS = ['say "hi"', "back\\", "Zoë 50%", "two  spaces", "end\nstate 0 init"]
ODD = SISGame(
    nx.cycle_graph(LABELS), beta=["0.3", 1, "0.5", 0, "0.3"], delta="0.4", c1="0.6", c2=["0.3", "0.6", 0, 2, 0]
)
STAR = "--network star:3 --beta 0.4 --delta 0.2 --c1 0.4 --c2 0.25"


def indices(labels):
    return frozenset(label - 1 for label in labels)


@settings(max_examples=settings().max_examples // 2)
@given(unequal_games())
def test_an_export_holds_the_literal_chain_and_payoffs(game):
    states, (plain, sick) = game.export().states, (game._setup.game(), game._setup.infected)
    sets = [indices(state.sick) for state in states]
    found = [{sets[t]: p for t, p in zip(state.targets, state.probabilities, strict=True)} for state in states]
    assert sets[0] == sick
    assert dict(zip(sets, found, strict=True)) == reference.reachable(game, sick, lambda _: True)
    profiles = game.export("game").profiles
    assert [sum(1 << i for i in indices(profile.social)) for profile in profiles] == list(range(2**plain.n))
    for profile in profiles:
        assert profile.payoffs == tuple(rules.payoff(plain, sick, indices(profile.social), i) for i in range(plain.n))


def test_storm_reads_the_chain_and_agrees(tmp_path):
    stormpy = pytest.importorskip("stormpy")
    ODD.export().save(tmp_path / "chain.drn")
    model = stormpy.build_model_from_drn[stormpy.Rational](str(tmp_path / "chain.drn"))

    def answer(question):
        (formula,), (start,) = stormpy.parse_properties(question), model.initial_states
        return F(str(stormpy.model_checking(model, formula)[start]).split()[0])

    ours, later = ODD.eradication(3), ODD.after(2)
    assert answer('R=? [F "eradicated"]') == ours.expected_time
    assert answer('P=? [F<=3 "eradicated"]') == ours.eradicated
    assert answer('P=? [F[2,2] "count_2"]') == later[2]
    assert answer('P=? [F[2,2] "sick_3"]') == later.infection[LABELS[2]]


def test_gambit_reads_the_game_and_finds_the_same_equilibria(tmp_path):
    gambit = pytest.importorskip("pygambit")
    game = SISGame(ODD.network, c1="0.5", c2=["0.5", "0.4", 0, "0.6", 1], infected=LABELS[::3])
    game.export("game").save(tmp_path / "game.nfg")
    read = gambit.read_nfg(str(tmp_path / "game.nfg"))
    assert [unquote(player.label) for player in read.players] == LABELS
    theirs = {
        tuple(unquote(p.label) for p in read.players if found[p.strategies["socialise"]]): sum(
            map(found.payoff, read.players)
        )
        for found in gambit.nash.enumpure_solve(read).equilibria
    }
    assert len(theirs) > 1
    assert theirs == {p.social: p.welfare for p in game.equilibrium(all=True).equilibria}


def test_the_extension_chooses_what_is_exported_and_a_loaded_export_writes_the_same(cli):
    for name, what in ("chain.drn", "chain"), ("game.nfg", "game"):
        assert cli(f"sis export {STAR} -o {name}").status == cli(f"sis export {STAR} --of {what} -o x.json").status == 0
        assert exactepi.load("x.json").render(name[-3:]) == Path(name).read_text()
    assert "state 0 [1] init count_1 sick_1\n" in Path("chain.drn").read_text()
    assert cli(f"sis export {STAR} --of game -o other.drn").status == 2
    assert not Path("other.drn").exists()
    with pytest.raises(InputError, match="of must be one of chain, game"):
        ODD.export("states")


def test_an_export_too_large_is_refused_with_its_limit():
    game = SISGame("karate", beta="0.2", delta="0.2", c1="0.2", c2="0.2", infected="all")
    with pytest.raises(BudgetError, match="2,000,000 transitions"):
        game.export()
    with pytest.raises(BudgetError, match="at most 16 people"):
        game.export("game")
