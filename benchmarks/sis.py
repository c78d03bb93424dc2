"""The SIS game's exact methods, beside their peers."""

import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx

import exactepi
from benchmarks.measuring import Row, command, timed, width, within
from benchmarks.networks import RACCOONS
from enumeration.sis import rules
from exactepi import SISGame
from exactepi.values.numbers import read_fraction

RATE = Fraction(1, 5)
COSTS: dict[str, Any] = {"beta": RATE, "delta": RATE, "c1": "0.24", "c2": "0.3"}
OPTIONS = "--beta 0.2 --delta 0.2 --c1 0.24 --c2 0.3 --infected all"


def _ours(n: int) -> tuple[float, Fraction]:
    graph = nx.barabasi_albert_graph(n, 2, seed=1)
    return timed(lambda: SISGame(graph, infected="all", **COSTS).eradication(method="exact").expected_time, 3)


def _rows(n: int, number: Any) -> Iterator[dict[int, Any]]:
    """The transition matrix as a plain script would fill it, by bit masks."""
    game, rate = SISGame(nx.barabasi_albert_graph(n, 2, seed=1), **COSTS)._setup.game(), number(1, 5)
    for state in range(2**n):
        sick = {i for i in range(n) if state >> i & 1}
        social, row = rules.played(game, sick), {0: number(1)}
        for i in range(n):
            contacts = sum(j in social for j in rules.rivals(game, sick, i)) * (i in social)
            p = 1 - rate if i in sick else 1 - (1 - rate) ** contacts
            row = {t | bit << i: q * chance for t, q in row.items() for bit, chance in ((0, 1 - p), (1, p)) if chance}
        yield row


def storm() -> Iterator[Row]:
    import stormpy

    n = 8
    lines = [
        "@type: DTMC",
        "@parameters",
        "",
        "@reward_models",
        "steps",
        "@nr_states",
        str(2**n),
        "@nr_choices",
        str(2**n),
        "@model",
    ]
    for state, row in enumerate(_rows(n, Fraction)):
        lines += [
            f"state {state} [{int(state > 0)}]{' done' * (state == 0)}{' init' * (state == 2**n - 1)}",
            "\taction 0 [0]",
        ]
        lines += [f"\t\t{target} : {p}" for target, p in sorted(row.items())]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "chain.drn").write_text("\n".join(lines) + "\n")
        model = stormpy.build_model_from_drn[stormpy.Rational](str(Path(folder, "chain.drn")))
    (formula,) = stormpy.parse_properties('R=? [F "done"]')
    theirs, answer = timed(lambda: stormpy.model_checking(model, formula)[2**n - 1])
    ours, value = _ours(n)
    assert value == read_fraction(str(answer).split()[0]), str(answer)
    measured = f"{theirs / ours:,.0f}×: {ours:.2g} s against {theirs:.3g} s, same answer"
    yield Row("Exact eradication time, n = 8", "200× Storm", measured, theirs / ours >= 200)


def flint_script() -> Iterator[Row]:
    from flint import fmpq, fmpq_mat

    def script(n: int = 10) -> Any:
        size = 2**n - 1
        matrix = fmpq_mat(size, size)
        for state, row in list(enumerate(_rows(n, fmpq)))[1:]:
            matrix[state - 1, state - 1] = 1
            for target, p in row.items():
                if target:
                    matrix[state - 1, target - 1] -= p
        return matrix.solve(fmpq_mat([[1]] * size))[size - 1, 0]

    (theirs, answer), (ours, value) = timed(script), _ours(10)
    assert value == read_fraction(str(answer))
    measured = f"{theirs / ours:.2g}×: {ours:.2g} s against {theirs:.3g} s, same answer"
    yield Row("Exact eradication time, n = 10", "3× a dense FLINT script", measured, theirs / ours >= 3)


def twelve() -> Iterator[Row]:
    line = f"sis eradication --network scale-free:12,2 --seed 1 {OPTIONS} --timeout 600 --method"
    run, check = command(f"{line} exact"), command(f"{line} enclosure").result["expected_time"]
    assert Fraction(check["lower"]) <= read_fraction(run.result["expected_time"]["value"]) <= Fraction(check["upper"])
    measured = f"{run.seconds:.3g} s, {run.gigabytes:.2g} GB"
    yield Row("Exact eradication time, n = 12", "600 s, 8 GB", measured, run.seconds <= 600 and run.gigabytes <= 8)


def symmetric() -> Iterator[Row]:
    runs = [
        command(f"sis {what} --network {name}:60 {OPTIONS} --method exact")
        for what in ("eradication", "reproduction")
        for name in ("complete", "star")
    ]
    assert all(run.result["method"].startswith("exact") for run in runs)
    yield within("Exact on complete and star graphs, n = 60, slowest", max(run.seconds for run in runs), 20)


def symbolic() -> Iterator[Row]:
    graphs = [graph for graph in nx.graph_atlas_g()[:19] if len(graph) == 4]
    games = [SISGame(graph, c1=c, c2=c, infected="all") for graph in graphs for c in (0, "0.4")]
    seconds = max(
        timed(lambda call=call: call(symbolic=True))[0] for g in games for call in (g.eradication, g.reproduction)
    )
    yield within(f"`--symbolic`, slowest of all {len(graphs)} networks of 4 nodes", seconds, 10)


def raccoons(folder: Path) -> Iterator[Row]:
    for what, key in ("eradication", "expected_time"), ("reproduction", "r0"):
        run = command(f"sis {what} --network {folder / RACCOONS} {OPTIONS} --tolerance 1e-6 --method enclosure")
        relative = width(run.result[key]) / max(1, float(Fraction(run.result[key]["lower"])))
        measured = f"{relative:.1g} in {run.seconds:.2g} s, {run.gigabytes:.2g} GB"
        met = relative <= 1e-6 and run.seconds <= 60 and run.gigabytes <= 2
        yield Row(f"Enclosure on 16 raccoons, {what}", "1e-6 in 60 s, 2 GB", measured, met)


def largest() -> Iterator[Row]:
    best = "none"
    for n in range(21, 25):
        run = command(f"sis eradication --network scale-free:{n},2 --seed 1 {OPTIONS} --tolerance 1e-6 --timeout 600")
        if not run.output or "shortfall" in run.result:
            break
        best = f"n = {n}, in {run.seconds:.3g} s and {run.gigabytes:.2g} GB"
        if run.seconds > 300:  # One more person triples the work.
            break
    yield Row("The largest enclosure to 1e-6 in 10 minutes", "", best)


def equilibrium() -> Iterator[Row]:
    seconds = []
    for n in 125_000, 250_000, 500_000:
        graph = exactepi.network(f"scale-free:{n},2", seed=1)
        starts = "all", list(range(1, n + 1, 2))
        seconds.append(
            max(timed(lambda g=graph, s=s: SISGame(g, infected=s, **COSTS).equilibrium())[0] for s in starts)
        )
    more = f" ({seconds[1]:.2g} s for half, {seconds[0]:.2g} s for a quarter)"
    yield within("One equilibrium on a million edges, worse of all sick and half sick", seconds[2], 2, more)


BENCHMARKS = (storm, flint_script, twelve, symmetric, symbolic, raccoons, largest, equilibrium)
