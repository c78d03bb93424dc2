"""Figures 1 to 5, and a phase diagram that the paper does not have."""

import functools
from fractions import Fraction
from itertools import pairwise
from math import isqrt
from typing import Any

from matplotlib import colormaps, patheffects
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from enumeration.budget import Budget
from exactepi.output.cells import Plain
from exactepi.output.figures import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, canvas
from exactepi.output.tables import Table
from exactepi.papers.items import HOUR, Context, Item
from exactepi.process.model import Process
from exactepi.running import work
from exactepi.theory.karmakar.claims import Subject, values
from exactepi.theory.karmakar.ranges import cells
from exactepi.values.intervals import Interval
from exactepi.values.quantities import Quantity, span

ORDERINGS, EPOCHS = 50_000, (50, 200, 400)


def _sampled(a: str, tau: str, epochs: int, samples: int, seed: int) -> Any:
    return (
        Process(n=5, a=a, tau=tau)
        .simulate(epochs, "action-sum", samples=samples, seed=seed, decimals=2, timeout=HOUR)
        .law
    )


def _action_sums(a: str, taus: tuple[str, ...], context: Context) -> Item:
    samples = context.samples or ORDERINGS
    tasks = [(a, tau, epochs, samples, context.seed) for tau in taus for epochs in EPOCHS]
    laws = iter(context.workers.all(_sampled, tasks, Budget(report=work.reporter.get())))
    rows: list[list[Any]] = []
    worst = Fraction(0)
    with canvas(7.5, 7.5) as figure:
        for tau, line in zip(taus, figure.subplots(len(taus), len(EPOCHS), sharex=True, sharey=True), strict=True):
            limit = Process(n=5, a=a, tau=tau).limit("action-sum", method="enumeration").law
            rows += [[a, tau, "limit", Plain(total), p] for total, p in limit.items()]
            for epochs, axes in zip(EPOCHS, line, strict=True):
                law = next(laws)
                rows += [[a, tau, epochs, Plain(total), p] for total, p in law.items()]
                axes.vlines(list(map(float, law)), 0, list(map(float, law.values())), color=BLUE, linewidth=2.5)
                axes.plot(list(map(float, limit)), list(map(float, limit.values())), "o", mfc="none", color=VERMILION)
                axes.set(title=f"τ = {tau}, {epochs} epochs", xlim=(0.8, 5.2), ylim=(0, 1.08))
            for total, p in limit.items():
                near = sum(Fraction(float(q)) for x, q in law.items() if abs(x - total) <= Fraction(1, 100))
                worst = max(worst, abs(near - span(p)[0]))
        handles = [
            Line2D(
                [], [], color=BLUE, linewidth=2.5, label=f"estimate from {samples:,} orderings, sums rounded to 0.01"
            ),
            Line2D([], [], color=VERMILION, marker="o", mfc="none", linestyle="", label="exact limit"),
        ]
        figure.legend(handles=handles, loc="outside upper center", ncols=2, title=f"n = 5, a = {a}")
        figure.supxlabel("sum of actions", fontsize=9)
        figure.supylabel("probability", fontsize=9)
    allowed = Fraction(2, isqrt(samples))  # Four standard errors at most.
    evidence = (
        f"The largest gap from the exact limit is {float(worst):.4f}; sampling alone explains {float(allowed):.4f}."
    )
    claim = (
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
    sizes, horizons = (5, 20, 50), (20, 50, 100, 200)
    rows, distances = [], []
    with canvas(8.5, 6) as figure:
        for n, line in zip(sizes, figure.subplots(len(sizes), len(horizons)), strict=True):
            distances.append(row := list[Fraction]())
            for epochs, axes in zip(horizons, line, strict=True):
                law = Process(n=n, a=0, tau="0.01").after(epochs).law
                rows += [[n, epochs, m, p] for m, p in law.items()]
                row.append(sum((abs(span(law[m])[0] - Fraction(1, n)) for m in range(1, n + 1)), Fraction(0)) / 2)
                axes.bar(list(law), list(map(float, law.values())), color=BLUE)
                axes.axhline(1 / n, color=VERMILION, linestyle="--", linewidth=1)
                axes.set(title=f"n = {n}, {epochs} epochs", xlim=(0.2, n + 0.8))
                axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        figure.suptitle("a = 0, τ = 0.01. The dashed line is the uniform limit.")
        figure.supxlabel("number infected", fontsize=9)
        figure.supylabel("probability (exact)", fontsize=9)
    falls = all(x > y for row in distances for x, y in pairwise(row))
    slower = all(x < y for column in zip(*distances, strict=True) for x, y in pairwise(column))
    last = ", ".join(f"{float(row[-1]):.2g} at n = {n}" for n, row in zip(sizes, distances, strict=True))
    evidence = f"The total variation distance from uniform after {horizons[-1]} epochs is {last}."
    claim = ("The law becomes uniform, and sooner for small n", falls and slower, "exact", evidence)
    return Item([Table("", ("n", "epochs", "infected", "probability"), rows)], [claim], figure)


COLUMNS, GAP_ROWS, ENUMERATED_AGENTS = 120, 24, 6
_REGIONS = {
    "Theorem 5": SKY,
    "Theorem 7": BLUE,
    "Theorem 9": GREEN,
    "a theorem false as printed": ORANGE,
    "no theorem": PURPLE,
}


def _column(n: int, a: Fraction) -> list[tuple[Fraction, Fraction, str, Quantity | None]]:
    """The ranges of τ at one a, with their region and the mean number infected."""
    column: list[tuple[Fraction, Fraction, str, Quantity | None]] = []
    for cell in cells(n, a):
        if cell.lower == cell.upper:
            continue
        if claim := cell.claims.get(Subject.SET):
            region = (
                "a theorem false as printed"
                if claim.is_wrong_at(cell.point)
                else "Theorem " + claim.name.rpartition("-")[2]
            )
            law = values(claim.corrected, Subject.SET, cell.point)
            column.append((cell.lower, cell.upper, region, sum((m * p for m, p in law.items()), Fraction(0))))
            continue
        count = 1 + int((cell.upper - cell.lower) * (n - 1) * GAP_ROWS)
        for lower, upper in pairwise(cell.lower + (cell.upper - cell.lower) * k / count for k in range(count + 1)):
            process = Process(n=n, a=a, tau=(lower + upper) / 2)
            mean = process.limit(tolerance="0.02", timeout=HOUR).mean if n <= ENUMERATED_AGENTS else None
            column.append((lower, upper, "no theorem", mean))
    return column


def phase_diagram(context: Context) -> Item:
    n, actions = context.n, [Fraction(2 * k + 1, 2 * COLUMNS) for k in range(COLUMNS)]
    columns = context.workers.all(_column, [(n, a) for a in actions], Budget(report=work.reporter.get()))
    strips: list[Any] = [(a, *strip) for a, column in zip(actions, columns, strict=True) for strip in column]
    colors, top = ScalarMappable(Normalize(1, n), colormaps["viridis"]), min(1, 2.6 / (n - 1))
    with canvas(9, 4.6) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        shape = {
            "x": [float(strip[0]) for strip in strips],
            "bottom": [float(strip[1]) for strip in strips],
            "height": [float(strip[2] - strip[1]) for strip in strips],
            "width": 1 / COLUMNS,
            "antialiased": False,
            "rasterized": True,
        }
        left.bar(color=[_REGIONS[strip[3]] for strip in strips], **shape)
        right.bar(color=[GREY if strip[4] is None else colors.to_rgba(float(strip[4])) for strip in strips], **shape)  # type: ignore[arg-type]
        outline = [patheffects.withStroke(linewidth=2, foreground="black")]
        right.plot([0, 1, 0], [0, 1 / (n - 1), 1 / (n - 1)], color="white", linewidth=0.9, path_effects=outline)
        right.text(0.03, 0.9 / (n - 1), "the gap", color="white", va="top", path_effects=outline)
        left.set(title=f"What the paper covers, n = {n}", ylabel="immunity τ", ylim=(0, top))
        right.set(title="Mean number infected in the limit" + " (grey: not computed)" * (n > ENUMERATED_AGENTS))
        for axes in left, right:
            axes.set(xlabel="initial action a", xlim=(0, 1))
        figure.colorbar(colors, ax=right, label="exact; in the gap, enumerated at each cell's centre")
        handles = [
            Patch(color=color, label=name) for name, color in _REGIONS.items() if any(s[3] == name for s in strips)
        ]
        figure.legend(handles=handles, loc="outside lower left", ncols=5)
    rows = [
        [Plain(a), Interval(lower=x, upper=y, lower_closed=False, upper_closed=False), *rest]
        for a, x, y, *rest in strips
    ]
    wrong = sum(upper - lower for _, lower, upper, region, _ in strips if "false" in region) / COLUMNS
    evidence = f"At n = {n} a theorem needs its correction on about {float(wrong):.1%} of the square of (a, τ)."
    claim = ("The theorems hold wherever their hypotheses do", not wrong, "exact", evidence)
    return Item([Table("", ("a", "τ", "region", "mean infected"), rows)], [claim], figure)
