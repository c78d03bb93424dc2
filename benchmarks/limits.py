"""Proved limits on networks, with the first node infected."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

from benchmarks.measuring import Row, Run, command, law_width, width
from exactepi import Process
from exactepi.running.work import reporter

TREE = nx.from_prufer_sequence([0, 1, 0, 4, 2, 0, 8, 4, 0, 4, 7, 10, 0, 0, 4, 7, 4, 9])  # Scale-free, with 20 nodes.
GRAPHS = {
    "kite": nx.krackhardt_kite_graph(),
    "frucht": nx.frucht_graph(),
    "tree": TREE,
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4)),
}
# The network, a, τ, and the width to be reached within the default timeout. 0 stands for an exact law.
TARGETS = (
    ("florentine", "0.2", "0.1", 5e-3),
    ("florentine", "0.5", "0.2", 5e-4),
    ("florentine", "0", "0.3", 2e-4),
    ("kite", "0.2", "0.1", 1e-4),
    ("frucht", "0.3", "0.15", 1e-2),
    ("tree", "0.2", "0.1", 0),
)
WHOLE_MINUTE = (("grid", "0.2", "0.1"), ("karate", "0.2", "0.1"), ("karate", "0.8", "0.2"))


def _limit(name: str, a: str, tau: str, options: str = "") -> Run:
    """The whole command, on one of `GRAPHS` or on a network that is built in."""
    if name not in GRAPHS:
        return command(f"limit --network {name} -a {a} --tau {tau} {options}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        path.write_text("source,target\n" + "".join(f"{i},{j}\n" for i, j in GRAPHS[name].edges))
        return command(f"limit --network {path} --infected 0 -a {a} --tau {tau} {options}")


def _reached(run: Run) -> str:
    found = law_width(run)
    bounds = f"width {found:.2g}, and {width(run.result['mean']):.2g} for the mean," if found else "exact"
    return f"{bounds} in {run.seconds:.2g} s and {run.gigabytes:.2g} GB"


def targets() -> Iterator[Row]:
    for name, a, tau, target in TARGETS:
        run = _limit(name, a, tau, f"--tolerance {target}" if target else "")
        goal = f"width {target:g} in 60 s" if target else "exact in 60 s"
        yield Row(f"The limit on {name}, a = {a}, τ = {tau}", goal, _reached(run), law_width(run) <= target)


def whole_minute() -> Iterator[Row]:
    for name, a, tau in WHOLE_MINUTE:
        yield Row(f"The limit on {name}, a = {a}, τ = {tau}, by default", "", _reached(_limit(name, a, tau)))


def narrowing() -> Iterator[Row]:
    """When the line of progress first shows each width."""
    started, seconds = time.perf_counter(), dict[str, float]()

    def note(line: str) -> None:
        seconds.setdefault(line.split()[-2], time.perf_counter() - started)

    token = reporter.set(note)
    try:
        result = Process("florentine", a="0.2", tau="0.1").limit()
    finally:
        reporter.reset(token)
    course = "; ".join(f"{shown} at {when:.2g} s" for shown, when in seconds.items())
    last = max(float(p.width) for p in result.values())
    ending = f"{last:.1e} at {time.perf_counter() - started:.2g} s"
    yield Row("The width on florentine, a = 0.2, τ = 0.1, as time passes", "", f"{course}; {ending}")


def giving_up() -> Iterator[Row]:
    run = command("limit -n 20 -a 1/2 --tau 0.03")
    yield Row("`limit -n 20 -a 1/2 --tau 0.03`, which narrows very slowly", "", _reached(run))


BENCHMARKS = (targets, whole_minute, narrowing, giving_up)
