"""Results to be shown: the saved ones, and some whose labels each format might mistake for its own syntax."""

import functools
from pathlib import Path

import networkx as nx

import exactepi
from exactepi import Process, SISGame

SAVED = Path(__file__).parent / "saved"
HOSTILE = ["=cmd()", "a_b&c%d", r"\input{x}$y^{$", "<b>|*x*", "[1]~é中", "\x1b[31m\n", "-2+3", "#1"]


@functools.cache
def saved(name):
    return exactepi.load(SAVED / "format-1" / f"{name}.json")


@functools.cache
def hostile_results():
    graph = nx.path_graph(HOSTILE)
    return [
        Process(graph, a=0, tau="0.3").after(2, "set"),
        Process(graph, tau="0.3", infected=HOSTILE[1:3]).nash(),
        SISGame(graph, c1=1, c2=1).equilibrium(all=True),
    ]
