"""Figures 4 and 5: simulated reproduction numbers on scale-free trees, against the bounds."""

import functools
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from matplotlib.axes import Axes

from exactepi.output import words
from exactepi.output.charts import errors
from exactepi.output.figures import BLUE, GREEN, GREY, SKY, VERMILION, canvas
from exactepi.output.tables import Table
from exactepi.papers import eksin_critical as critical
from exactepi.papers.eksin_critical import BETAS, DELTA, NAMES, NODES, SOURCES
from exactepi.papers.items import Assertion, Context, Item, estimate
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Estimate, Quantity

RUNS, AVERSION = 100, "0.24"
MORE = 20  # The paper's runs are too few to judge its claim by, so this many times more are drawn as well.
GRID = {"beta": BETAS, "c2": "0:1:0.02"}
# The bounds depend on c2 only through K = min(⌊1/c2⌋, n), so they step at each 1/K. They are drawn up to this K.
LAST_STEP = 50


class _Bounds(NamedTuple):
    """The names of a closed form and of the theorem's sum: in `sis bounds`, and in the paper."""

    closed: str
    equation: str
    summed: str
    theorem: str


class _Point(NamedTuple):
    """At one β and c2: the estimates from few runs and from many, and the two bounds."""

    beta: str
    c2: str
    rough: Estimate
    fine: Estimate
    closed: Quantity | Formula
    summed: Quantity | Formula


_BOUNDS = {
    "r0": _Bounds("equation_2", "Equation 2", "r0_bound", "Theorem 1"),
    "r_star": _Bounds("corollary_2", "Equation 5", "r_star_bound", "Theorem 2"),
}


def _reproduction_numbers(number: str, context: Context) -> Item:
    """Figure 4 or 5: simulated R0 or R* against empathy, with its bounds."""
    runs, name, names = context.samples or RUNS, NAMES[number], _BOUNDS[number]
    common = {"network": f"scale-free:{NODES}", "fresh": True, "steps": 0, "seed": context.seed, "undecided": "by-cost"}
    few, many = (
        context.sweep("sis simulate", GRID, delta=DELTA, c1=AVERSION, samples=k, **common) for k in (runs, MORE * runs)
    )
    bounds = context.sweep("sis bounds", GRID, delta=DELTA, power_law=2, n=NODES)
    points = [
        _Point(
            a.parameters["beta"],
            a.parameters["c2"],
            estimate(a, number),
            estimate(b, number),
            c.values[names.closed],
            c.values[names.summed],
        )
        for a, b, c in zip(few.rows, many.rows, bounds.rows, strict=True)
    ]
    with canvas(7, 7.8) as figure:
        for beta, axes in zip(reversed(BETAS), figure.subplots(len(BETAS), sharex=True), strict=True):
            _draw_runs(axes, [point for point in points if point.beta == beta], runs)
            _draw_bounds(axes, number, beta, context)
            axes.set(title=f"{words.axis('beta')} = {beta}", ylabel=words.axis(number))
        axes.set_xlabel(words.axis("c2"))
        figure.suptitle(
            f"{words.symbol(number)} against empathy, for {NODES} people on scale-free trees\n"
            f"{words.axis('delta')} = {DELTA}, {words.axis('c1')} = {AVERSION}"
        )
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    headers = ("beta", "c2", f"{name}, {runs} runs", f"{name}, {MORE * runs} runs", names.equation, names.theorem)
    return Item(
        [Table("Curves", headers, points), critical.critical_table(1, (number,))], _claims(number, points), figure
    )


def _draw_runs(axes: Axes, points: list[_Point], runs: int) -> None:
    x, rough, fine = [float(p.c2) for p in points], [p.rough for p in points], [p.fine.value for p in points]
    label = f"{runs:,} runs, 95% interval"
    axes.errorbar(x, list(map(float, rough)), errors(rough), fmt=".", color=SKY, linewidth=0.7, label=label)
    # The true number is a step function too. Its jumps are placed midway between points of the grid.
    axes.step(x, fine, where="mid", color=BLUE, label=f"{MORE * runs:,} runs", zorder=3)
    axes.axhline(1, color=GREY, linewidth=0.8)
    axes.set_ylim(0, 1.5 * max(1, *fine))


def _draw_bounds(axes: Axes, number: str, beta: str, context: Context) -> None:
    edges, names = [Fraction(1, k) for k in range(LAST_STEP, 0, -1)], _BOUNDS[number]
    grid = {"beta": BETAS, "c2": [str((left + right) / 2) for left, right in pairwise(edges)]}
    found = context.sweep("sis bounds", grid, delta=DELTA, power_law=2, n=NODES)
    steps = [cell.values for cell in found.rows if cell.parameters["beta"] == beta]
    for key, color, style, label in (
        (names.closed, VERMILION, "-.", f"{names.equation}, as printed"),
        (names.summed, GREEN, "--", f"{names.theorem}’s sum, γ = 2"),
    ):
        heights = [float(step[key]) for step in steps]
        axes.stairs(heights, list(map(float, edges)), baseline=None, color=color, ls=style, lw=1.4, label=label)
    for c2, color, source in (
        (critical.printed(1, number, beta), VERMILION, "printed"),
        (critical.ours(1, SOURCES[number][1], beta), GREEN, "from the sum"),
    ):
        axes.axvline(float(c2), color=color, linestyle=":", label=f"critical empathy, {source}")


def _claims(number: str, points: list[_Point]) -> list[Assertion]:
    name, names, (closed_form, theorem) = NAMES[number], _BOUNDS[number], SOURCES[number]
    above = [point for point in points if Fraction(point.c2) > critical.printed(1, number, point.beta)]
    highest = max(above, key=lambda point: point.fine.value)
    broken = [point for point in points if point.fine.lower > float(point.closed) > 0]
    follow = f"The printed critical empathies for {name} follow from the closed form"
    return [
        critical.critical_claim(1, number, closed_form, follow),
        critical.critical_claim(
            1, number, theorem, f"Above them, {names.theorem}'s bound on {name} is below 1", suffices=True
        ),
        Assertion(
            f"Above them, the simulated {name} is below 1",
            all(point.fine.lower < 1 for point in above),
            "sampled",
            f"The largest is {highest.fine}, at β = {highest.beta}, c2 = {highest.c2}.",
        ),
        Assertion(
            f"{names.equation} bounds the simulated {name}",
            not broken,
            "sampled",
            f"The whole 95% interval lies above it at {len(broken)} of {len(points)} points. "
            "The closed form assumes P(k) ∝ k^−2, which the trees do not follow.",
        ),
    ]


figure_4 = functools.partial(_reproduction_numbers, "r0")
figure_5 = functools.partial(_reproduction_numbers, "r_star")
