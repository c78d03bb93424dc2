"""Figures 4 and 5: simulated reproduction numbers on scale-free trees, against the bounds."""

import functools
from fractions import Fraction
from typing import Any

from exactepi.output.charts import errors
from exactepi.output.figures import BLUE, GREEN, GREY, SKY, VERMILION, canvas
from exactepi.output.tables import Table
from exactepi.papers import eksin_critical as critical
from exactepi.papers.eksin_critical import BETAS, DELTA, NAMES, NODES, SOURCES
from exactepi.papers.items import Context, Item

RUNS = 100
MORE = 20  # The paper's runs are too few to judge its claim by, so this many times more are drawn as well.
GRID = {"beta": BETAS, "c2": "0:1:0.02"}
_BOUNDS = {
    "r0": ("equation_2", "Equation 2", "r0_bound", "Theorem 1"),
    "r_star": ("corollary_2", "Equation 5", "r_star_bound", "Theorem 2"),
}


def _reproduction_numbers(number: str, context: Context) -> Item:
    runs, name = context.samples or RUNS, NAMES[number]
    common = {"network": f"scale-free:{NODES}", "fresh": True, "steps": 0, "seed": context.seed, "undecided": "by-cost"}
    few, many = (
        context.sweep("sis simulate", GRID, delta=DELTA, c1="0.24", samples=k, **common) for k in (runs, MORE * runs)
    )
    bounds = context.sweep("sis bounds", GRID, delta=DELTA, power_law=2, n=NODES)
    closed, closed_name, summed, theorem = _BOUNDS[number]
    rows: list[list[Any]] = [
        [*a.parameters.values(), a.values[number], b.values[number], c.values[closed], c.values[summed]]
        for a, b, c in zip(few.rows, many.rows, bounds.rows, strict=True)
    ]
    with canvas(7, 7.5) as figure:
        for beta, axes in zip(reversed(BETAS), figure.subplots(len(BETAS), sharex=True), strict=True):
            _, c2, *series = zip(*(row for row in rows if row[0] == beta), strict=True)
            x, (rough, fine, printed, true) = list(map(float, c2)), (list(map(float, column)) for column in series)
            axes.errorbar(
                x, rough, errors(series[0]), fmt=".", color=SKY, linewidth=0.7, label=f"{runs:,} runs, 95% interval"
            )
            axes.plot(x, fine, color=BLUE, label=f"{MORE * runs:,} runs")
            axes.plot(x, printed, "-.", color=VERMILION, label=f"{closed_name}, as printed")
            axes.plot(x, true, "--", color=GREEN, label=f"{theorem}'s sum, γ = 2")
            axes.axhline(1, color=GREY, linewidth=0.8)
            axes.axvline(
                float(critical.printed(1, number, beta)),
                color=VERMILION,
                linestyle=":",
                label="critical empathy, printed",
            )
            axes.axvline(
                float(critical.ours(1, SOURCES[number][1], beta)),
                color=GREEN,
                linestyle=":",
                label="critical empathy, from the sum",
            )
            axes.set(title=f"β = {beta}", ylabel=name, ylim=(0, 1.5 * max(1, *fine)))
        axes.set_xlabel("empathy c2")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    above = [row for row in rows if Fraction(row[1]) > critical.printed(1, number, row[0])]
    highest, broken = (
        max(above, key=lambda row: row[3].value),
        [row for row in rows if row[3].lower > float(row[4]) > 0],
    )
    claims = [
        critical.critical_claim(
            1, number, SOURCES[number][0], f"The printed critical empathies for {name} follow from the closed form"
        ),
        critical.critical_claim(
            1, number, SOURCES[number][1], f"Above them, {theorem}'s bound on {name} is below 1", suffices=True
        ),
        (
            f"Above them, the simulated {name} is below 1",
            all(row[3].lower < 1 for row in above),
            "sampled",
            f"The largest is {highest[3]}, at β = {highest[0]}, c2 = {highest[1]}.",
        ),
        (
            f"{closed_name} bounds the simulated {name}",
            not broken,
            "sampled",
            f"The whole 95% interval lies above it at {len(broken)} of {len(rows)} points. "
            "The closed form assumes P(k) ∝ k^−2, which the trees do not follow.",
        ),
    ]
    headers = ("beta", "c2", f"{name}, {runs} runs", f"{name}, {MORE * runs} runs", closed_name, theorem)
    return Item([Table("Curves", headers, rows), critical.critical_table(1, (number,))], claims, figure)


figure_4 = functools.partial(_reproduction_numbers, "r0")
figure_5 = functools.partial(_reproduction_numbers, "r_star")
