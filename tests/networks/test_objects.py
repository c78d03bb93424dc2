"""Data frames, matrices and graphs as networks and as tables of agents."""

from fractions import Fraction as F

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from network_files import drawn, shape

import exactepi
from exactepi.networks.agents import place_agents, read_agents

DENSE = np.array([[0, 0.1, 0], [0.1, 0, 2], [0, 2, 0]])
EDGES = pd.DataFrame({"from": [1, 2], "to": [2, 3], "weight": [0.1, 2]})
RANGES = {"beta": "[0, 1]", "c1": "[0, inf)"}


@pytest.mark.parametrize(
    "source",
    [
        DENSE,
        DENSE.astype(np.float32),
        np.triu(DENSE),
        np.where(DENSE, DENSE, np.nan),
        np.ma.masked_equal(np.where(DENSE, DENSE, 9), 9),
        np.array([[0, F(1, 10), 0], [0, 0, 2], [0, 0, 0]], dtype=object),
        scipy.sparse.csr_array(DENSE),
        scipy.sparse.dok_matrix(DENSE),
        scipy.sparse.coo_matrix(([0.1, 1, 1, 0], ([0, 1, 1, 0], [1, 2, 2, 2])), shape=(3, 3)),
        EDGES,
        EDGES.astype(float),
        EDGES.astype({"weight": "float32"}),
        EDGES.convert_dtypes(),
        EDGES.set_index(["from", "to"]),
        EDGES.set_axis([0, 1, 2], axis=1),
        EDGES.set_axis(["monkey", "friend", "hours"], axis=1).set_axis([7, 4]),
        pd.DataFrame(DENSE, index=[1, 2, 3], columns=[1, 2, 3])[[3, 1, 2]],
    ],
)
def test_the_same_network_from_any_object(source):
    network = exactepi.network(source)
    assert network.labels == (1, 2, 3)
    assert shape(network) == drawn("1~2=0.1, 2~3=2")


def test_a_frame_keeps_its_labels():
    frame = pd.DataFrame({"source": ["007", "Bob", "7"], "target": ["BOB", "7", None]})
    assert exactepi.network(frame).labels == ("007", "BOB", "Bob", "7")
    assert exactepi.network(nx.to_pandas_adjacency(nx.path_graph(3))).labels == (0, 1, 2)
    assert shape(exactepi.network(pd.DataFrame([[1, 2, 5], [2, 3, 6], [3, 1, 7]]))) == drawn("1~2=5, 2~3=6, 1~3=7")


def test_a_float_that_looks_like_a_third_is_read_as_its_decimal_with_a_warning():
    with pytest.warns(UserWarning, match="a weight is a float") as caught:
        network = exactepi.network((1 - np.eye(3)) / 3)
    assert len(caught) == 1
    assert set(shape(network).values()) == {F("0.3333333333333333")}
    with pytest.warns(UserWarning, match="beta is a float"):
        read_agents(pd.DataFrame({"beta": [1 / 3]}), RANGES)


def test_what_a_graph_loses_is_in_its_note():
    assert not exactepi.network(nx.path_graph(3)).note
    note = exactepi.network(nx.MultiGraph([(1, 2), (1, 2), (2, 2)])).note
    assert "1 repeated pair" in note
    assert "1 self-loop" in note


@pytest.mark.parametrize("source", [5, [(1, 2)], np.zeros(3), np.array([[0, -1], [-1, 0]]), pd.DataFrame()])
def test_other_objects_are_refused(source):
    with pytest.raises(exactepi.InputError):
        exactepi.network(source)


@pytest.mark.parametrize(
    "table",
    [
        "agent;β;c1;infected\n1;0,125;1.200,5;no\n2;NA;2,5;yes\n",
        "# agent, beta, c1, infected\n1,0.125,1200.5,0\n# 3,1,1,1\n2,,2.5,1\n",
        {"beta": {1: 0.125}, "c1": {"1": "1200.5", 2: F(5, 2)}, "infected": {1: False, 2: True}},
        {"agent": [1, 2], "beta": ["1/8", None], "c1": [1200.5, 2.5], "infected": ["no", "yes"]},
        pd.DataFrame({"agent": [1, 2], "beta": [0.125, None], "c1": [1200.5, 2.5], "infected": [False, True]}),
        pd.DataFrame({"beta": [None, 0.125], "c1": [2.5, 1200.5], "infected": [1, 0]}, index=[2, 1]),
    ],
)
def test_the_same_agents_from_any_table(tmp_path, table):
    if isinstance(table, str):
        (tmp_path / "agents.csv").write_text(table, encoding="utf-8")
        table = tmp_path / "agents.csv"
    for given in table, read_agents(table, RANGES):
        agents = place_agents(given, RANGES, exactepi.network("path:3"))
        assert agents.values("beta", 1) == (F(1, 8), 1, 1)
        assert agents.values("c1", [7, 8, 9]) == (1200.5, 2.5, 9)
        assert agents.infected(None) == {1}
        assert agents.infected([1, 3]) == {1, 2}


def test_a_cost_that_may_be_thousands_is_refused_with_no_option_for_networks(tmp_path):
    (tmp_path / "agents.csv").write_text("agent\tc1\n1\t1,250\n")
    with pytest.raises(exactepi.InputError, match=r"decimal or thousands; write it"):
        read_agents(tmp_path / "agents.csv", RANGES)


def test_an_agent_whose_label_starts_with_a_hash_is_no_comment(tmp_path):
    (tmp_path / "agents.csv").write_text("agent,beta\n# 1,0.5\n")
    agents = place_agents(tmp_path / "agents.csv", RANGES, exactepi.network(nx.Graph([("# 1", "b")])))
    assert agents.values("beta", 0) == (F(1, 2), 0)
