"""The samplers, and the papers' figures. Kernels are compiled and cached before anything is timed."""

import tempfile
from collections.abc import Iterator

import networkx as nx

from benchmarks.measuring import Row, command, timed, within
from exactepi import SISGame

STEPS, RUNS = 200, 2000
GAME = "--beta 0.2 --delta 0.2 --c1 0.24 --c2 0.3 --infected all"


def ndlib() -> Iterator[Row]:
    from ndlib.models import ModelConfig, epidemics

    graph = nx.barabasi_albert_graph(100, 2, seed=1)
    model, config = epidemics.SISModel(graph, seed=1), ModelConfig.Configuration()
    config.add_model_parameter("beta", 0.2)
    config.add_model_parameter("lambda", 0.2)
    config.add_model_initial_configuration("Infected", list(graph))
    model.set_initial_status(config)
    theirs = timed(lambda: model.iteration_bunch(2000, node_status=False), 3)[0] / 2000
    for name, c1, c2, goal in ("with no game", 0, 0, 100), ("with the game played", "0.24", "0.3", 30):
        game = SISGame(graph, beta="0.2", delta="0.2", c1=c1, c2=c2, infected="all")
        game.simulate(1, samples=1)
        seconds, result = timed(lambda game=game: game.simulate(STEPS, samples=RUNS), 3)
        # Only the steps really taken count, and the runs for R0 and R* are charged to them.
        ours = seconds / (result.mean_time.value * RUNS)
        measured = f"{theirs / ours:.0f}×: {ours * 1e6:.2g} µs against {theirs * 1e6:.0f} µs"
        yield Row(f"One SIS step at n = 100, {name}", f"{goal}× NDlib", measured, theirs / ours >= goal)


def orderings() -> Iterator[Row]:
    command("simulate -n 3 -a 0 --tau 1 --epochs 30 --samples 1 --of action-sum")
    points = ("0", "0.1"), ("0", "0.25"), ("0.4", "0.3"), ("0.2", "0.1"), ("0.8", "0.2"), ("1", "0.25")
    runs = [
        command(f"simulate -n 5 -a {a} --tau {tau} --epochs 400 --samples 50000 --of action-sum") for a, tau in points
    ]
    work = f"50,000 orderings of 400 epochs, action sums, slowest of {len(points)} points with ties among them"
    yield within(work, max(run.seconds for run in runs), 10)


def large() -> Iterator[Row]:
    command(f"sis simulate --network star:3 {GAME} --steps 1 --samples 1")
    runs = [
        command(f"sis simulate --network scale-free:{n},2 {GAME} --steps 200 --samples 1", json=False)
        for n in (10**5, 2 * 10**5, 4 * 10**5)
    ]
    larger = [f"{k}× the nodes: {r.seconds:.2g} s, {r.gigabytes:.2g} GB" for k, r in zip((2, 4), runs[1:], strict=True)]
    more = f", {runs[0].gigabytes:.2g} GB ({'; '.join(larger)})"
    yield within("SIS on 100,000 nodes, 200 steps, making the network included", runs[0].seconds, 5, more)


def papers() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield within(
            "Figure 6, with `--jobs 2`", command(f"reproduce eksin/figure-6 --out {folder} --jobs 2").seconds, 120
        )
        yield within("All of `reproduce`, with `--jobs 2`", command(f"reproduce --out {folder} --jobs 2").seconds, 600)


BENCHMARKS = (ndlib, orderings, large, papers)
