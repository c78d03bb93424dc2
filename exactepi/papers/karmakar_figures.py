"""Figures 1 to 5."""

import functools
from fractions import Fraction
from itertools import pairwise
from math import isqrt

from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from exactepi.output.cells import Plain
from exactepi.output.figures import BLUE, VERMILION, canvas
from exactepi.output.tables import Row, Table
from exactepi.papers.items import HOUR, Assertion, Context, Item
from exactepi.process.model import Process
from exactepi.values.laws import Law
from exactepi.values.quantities import span

N, ORDERINGS, EPOCHS = 5, 50_000, (50, 200, 400)
DECIMALS = 2


def _sampled(a: str, tau: str, epochs: int, samples: int, seed: int) -> Law:
    process = Process(n=N, a=a, tau=tau)
    return process.simulate(epochs, "action-sum", samples=samples, seed=seed, decimals=DECIMALS, timeout=HOUR).law


def _action_sums(a: str, taus: tuple[str, ...], context: Context) -> Item:
    """One of Figures 1 to 4: sampled sums of actions at one a, against their exact limit."""
    samples = context.samples or ORDERINGS
    tasks = [(a, tau, epochs, samples, context.seed) for tau in taus for epochs in EPOCHS]
    laws = iter(context.each(_sampled, tasks))
    rows: list[Row] = []
    worst = Fraction(0)
    with canvas(7.5, 7.5) as figure:
        for tau, line in zip(taus, figure.subplots(len(taus), len(EPOCHS), sharex=True, sharey=True), strict=True):
            limit = Process(n=N, a=a, tau=tau).limit("action-sum", method="enumeration").law
            rows += [[a, tau, "limit", Plain(total), p] for total, p in limit.items()]
            for epochs, axes in zip(EPOCHS, line, strict=True):
                law = next(laws)
                rows += [[a, tau, epochs, Plain(total), p] for total, p in law.items()]
                axes.vlines(list(map(float, law)), 0, list(map(float, law.values())), color=BLUE, linewidth=2.5)
                axes.plot(list(map(float, limit)), list(map(float, limit.values())), "o", mfc="none", color=VERMILION)
                axes.set(title=f"τ = {tau}, {epochs} epochs", xlim=(0.8, 5.2), ylim=(0, 1.08))
            for total, p in limit.items():  # Against the law at the last of the epochs.
                near = sum(Fraction(float(q)) for x, q in law.items() if abs(x - total) <= Fraction(1, 10**DECIMALS))
                worst = max(worst, abs(near - span(p)[0]))
        handles = [
            Line2D(
                [], [], color=BLUE, linewidth=2.5, label=f"estimate from {samples:,} orderings, sums rounded to 0.01"
            ),
            Line2D([], [], color=VERMILION, marker="o", mfc="none", linestyle="", label="exact limit"),
        ]
        figure.legend(
            handles=handles,
            loc="outside upper center",
            ncols=2,
            title=f"The sum of the actions of n = {N} agents, with initial action a = {a}",
        )
        figure.supxlabel("sum of the actions", fontsize=9)
        figure.supylabel("probability", fontsize=9)
    allowed = Fraction(2, isqrt(samples))  # Four standard errors at most.
    evidence = (
        f"The largest gap from the exact limit is {float(worst):.4f}; sampling alone explains {float(allowed):.4f}."
    )
    claim = Assertion(
        f"At a = {a} the sum of actions has reached its limit by {EPOCHS[-1]} epochs",
        worst <= allowed,
        "sampled",
        evidence,
    )
    return Item([Table("", ("a", "τ", "epochs", "sum of actions", "probability"), rows)], [claim], figure)


figure_1 = functools.partial(_action_sums, "0", ("0.1", "0.3", "0.6", "0.9"))
figure_2 = functools.partial(_action_sums, "0.4", ("0.05", "0.3", "0.4", "0.9"))
figure_3 = functools.partial(_action_sums, "0.7", ("0.1", "0.3", "0.6", "0.9"))
figure_4 = functools.partial(_action_sums, "1", ("0.1", "0.5", "0.6", "0.9"))


def figure_5(_: Context) -> Item:
    """The exact law of the number infected, as it approaches the uniform one."""
    sizes, horizons = (5, 20, 50), (20, 50, 100, 200)
    rows: list[Row] = []
    distances = []
    with canvas(8.5, 6) as figure:
        for n, line in zip(sizes, figure.subplots(len(sizes), len(horizons)), strict=True):
            row: list[Fraction] = []
            distances.append(row)
            for epochs, axes in zip(horizons, line, strict=True):
                law = Process(n=n, a=0, tau="0.01").after(epochs).law
                rows += [[n, epochs, m, p] for m, p in law.items()]
                row.append(sum((abs(span(law[m])[0] - Fraction(1, n)) for m in range(1, n + 1)), Fraction(0)) / 2)
                axes.bar(list(law), list(map(float, law.values())), color=BLUE)
                axes.axhline(1 / n, color=VERMILION, linestyle="--", linewidth=1)
                axes.set(title=f"n = {n}, {epochs} epochs", xlim=(0.2, n + 0.8))
                axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        figure.suptitle(
            "The number infected approaches its uniform limit (dashed), at initial action a = 0 and immunity τ = 0.01"
        )
        figure.supxlabel("number infected", fontsize=9)
        figure.supylabel("probability (exact)", fontsize=9)
    falls = all(x > y for row in distances for x, y in pairwise(row))
    slower = all(x < y for column in zip(*distances, strict=True) for x, y in pairwise(column))
    last = ", ".join(f"{float(row[-1]):.2g} at n = {n}" for n, row in zip(sizes, distances, strict=True))
    evidence = f"The total variation distance from uniform after {horizons[-1]} epochs is {last}."
    claim = Assertion("The law becomes uniform, and sooner for small n", falls and slower, "exact", evidence)
    return Item([Table("", ("n", "epochs", "infected", "probability"), rows)], [claim], figure)
