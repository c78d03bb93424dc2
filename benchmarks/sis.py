"""The SIS game's exact methods, beside their peers."""

import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import networkx as nx
from flint import fmpq, fmpq_mat

import exactepi
from benchmarks.measuring import Row, Run, command, timed, width, within
from benchmarks.networks import RACCOONS
from enumeration.sis import rules
from exactepi import SISGame
from exactepi.values.numbers import read_fraction

COSTS = {"beta": "0.2", "delta": "0.2", "c1": "0.24", "c2": "0.3"}
OPTIONS = "--beta 0.2 --delta 0.2 --c1 0.24 --c2 0.3 --infected all"


def _game(n: int) -> SISGame:
    return SISGame(exactepi.network(f"scale-free:{n},2", seed=1), infected="all", **COSTS)


def _ours(n: int) -> tuple[float, Fraction]:
    game = _game(n)
    return timed(lambda: game.eradication(method="exact").expected_time, 3)


def _eradication(n: int, options: str) -> Run:
    return _solved("eradication", n, options)


def _solved(what: str, n: int, options: str) -> Run:
    return command(f"sis {what} --network scale-free:{n},2 --seed 1 {OPTIONS} --timeout 20000 {options}")


def _rows(n: int) -> Iterator[dict[int, fmpq]]:
    """The transition matrix as a plain script would fill it, by bit masks."""
    game, rate = _game(n)._setup.game(), fmpq(1, 5)
    for state in range(2**n):
        sick = {i for i in range(n) if state >> i & 1}
        social, row = rules.played(game, sick), {0: fmpq(1)}
        for i in range(n):
            contacts = len(social.intersection(rules.rivals(game, sick, i))) if i in social else 0
            p = 1 - rate if i in sick else 1 - (1 - rate) ** contacts
            row = {t | bit << i: q * chance for t, q in row.items() for bit, chance in ((0, 1 - p), (1, p)) if chance}
        yield row


def storm(n: int = 8) -> Iterator[Row]:
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        _game(n).export().save(path := Path(folder, "chain.drn"))
        model = stormpy.build_model_from_drn[stormpy.Rational](str(path))
    (formula,), (start,) = stormpy.parse_properties('R=? [F "eradicated"]'), model.initial_states
    theirs, answer = timed(lambda: stormpy.model_checking(model, formula)[start])
    ours, value = _ours(n)
    assert value == read_fraction(str(answer).split()[0]), str(answer)
    measured = f"{theirs / ours:,.0f}×: {ours:.2g} s against {theirs:.3g} s, same answer"
    yield Row(f"Exact eradication time, n = {n}", "1,000× Storm", measured, theirs / ours >= 1000)


def flint_script() -> Iterator[Row]:
    def script(n: int = 10) -> fmpq:
        size = 2**n - 1
        matrix = fmpq_mat(size, size)
        for state, row in list(enumerate(_rows(n)))[1:]:
            matrix[state - 1, state - 1] = 1
            for target, p in row.items():
                if target:
                    matrix[state - 1, target - 1] -= p
        return matrix.solve(fmpq_mat([[1]] * size))[size - 1, 0]

    (theirs, answer), (ours, value) = timed(script), _ours(10)
    assert value == read_fraction(str(answer))
    measured = f"{theirs / ours:.2g}×: {ours:.2g} s against {theirs:.3g} s, same answer"
    yield Row("Exact eradication time, n = 10", "3× a dense FLINT script", measured, theirs / ours >= 3)


def exact() -> Iterator[Row]:
    _eradication(10, "--method exact")  # To compile.
    for n, seconds in (11, 5.4), (12, 36):
        run, check = _eradication(n, "--method exact"), _eradication(n, "--method enclosure").result["expected_time"]
        value = read_fraction(run.result["expected_time"]["value"])
        assert Fraction(check["lower"]) <= value <= Fraction(check["upper"])
        yield within(f"Exact eradication time, n = {n}", run.seconds, seconds, f", {run.gigabytes:.2g} GB")


def enclosure() -> Iterator[Row]:
    _eradication(12, "--method enclosure")  # To compile.
    run = _eradication(20, "--tolerance 1e-6")
    assert "shortfall" not in run.result
    yield within("Eradication time enclosed to 1e-6, n = 20", run.seconds, 10, f", {run.gigabytes:.2g} GB")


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


def burden() -> Iterator[Row]:
    def seconds(what: str, n: int) -> float:
        run = _solved(what, n, "--method enclosure --tolerance 1e-6")
        assert "shortfall" not in run.result
        return run.seconds

    seconds("burden", 12)  # To compile.
    for n in 12, 20:
        ours, base = seconds("burden", n), seconds("eradication", n)
        measured = f"{ours / base:.2f}×: {ours:.3g} s against {base:.3g} s"
        yield Row(f"Burden enclosed to 1e-6, n = {n}", "2× the eradication time's", measured, ours <= 2 * base)


def largest() -> Iterator[Row]:
    """The largest networks that the docs say were run, with the default memory budget. This takes a long time."""
    for n, options in (13, "--method exact"), (25, "--method enclosure --tolerance 1e-6"):
        run = _eradication(n, options)
        reached = bool(run.output) and "shortfall" not in run.result
        measured = f"{run.seconds:.3g} s, {run.gigabytes:.2g} GB" if reached else f"stopped after {run.seconds:.3g} s"
        yield Row(f"Eradication time, n = {n}, `{options}`", "an answer", measured, reached)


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


BENCHMARKS = (storm, flint_script, exact, symmetric, symbolic, enclosure, burden, raccoons, largest, equilibrium)
