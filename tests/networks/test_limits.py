"""Time, memory and size are heeded while a network is built."""

import subprocess
import sys

import networkx as nx
import pytest
from network_files import read_in

import exactepi
from exactepi.networks import generators, sources

MANY = range(1, 3000)
FILES = {
    "edges": "".join(f"a{k},b{k}\n" for k in MANY),
    "pajek": "*Vertices 3000\n",
    "gml": "graph [" + "".join(f" node [ id {k} ]" for k in MANY) + " ]",
    "graphml": "<graphml>" + "".join(f'<node id="{k}"/>' for k in MANY) + "</graphml>",
    "json": '{"links": [' + ",".join(f'["a", {k}]' for k in MANY) + "]}",
    "dot": "graph {" + "".join(f" a -- {k}" for k in MANY) + "}",
}


@pytest.mark.parametrize(("n", "links"), [(2, 1), (40, 1), (40, 3), (60, 20)])
def test_scale_free_networks_are_those_of_networkx(n, links):
    for seed in 0, 1, 2**62:
        assert generators.scale_free_pairs(n, links, seed) == tuple(nx.barabasi_albert_graph(n, links, seed).edges)


@pytest.mark.parametrize("name", ["scale-free:2000000", "path:20000", "bipartite:2000,2000"])
def test_a_named_network_heeds_the_timeout(name):
    with pytest.raises(exactepi.BudgetError, match="out of time"):
        exactepi.network(name, timeout="1e-9")


@pytest.mark.parametrize("kind", FILES)
def test_a_file_heeds_the_timeout_and_the_model_s_limit(tmp_path, kind):
    with pytest.raises(exactepi.BudgetError, match="out of time"):
        read_in(tmp_path, FILES[kind], timeout="1e-9")
    with pytest.raises(
        exactepi.InputError, match=r"the toy takes at most 10 agents, and the network has (11|3,000) or"
    ):
        sources.bounded(tmp_path / "net.txt", 10, "the toy")


def test_a_small_network_is_never_cut_short(tmp_path):
    assert read_in(tmp_path, "a,b\n", timeout="1e-9").edges == 1
    assert exactepi.network("star:2", timeout="1e-9").edges == 1


def test_the_memory_budget_is_heeded(monkeypatch):
    monkeypatch.setenv("EXACTEPI_MEMORY_GIB", "0.001")
    with pytest.raises(exactepi.BudgetError, match="out of memory"):
        exactepi.network("scale-free:2000000")


def test_a_network_past_a_model_s_limit_is_not_built(monkeypatch):
    monkeypatch.delattr(generators, "scale_free_pairs")
    with pytest.raises(exactepi.InputError, match="100,000 agents"):
        exactepi.Process("scale-free:2000000", a=0, tau=1)


def test_a_named_network_loads_no_reader():
    code = "import sys, exactepi.networks.agents; exactepi.network('star:5'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"exactepi.networks.reading", "networkx", "pandas"} & set(loaded)
