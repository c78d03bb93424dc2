"""A sweep as a curve over one parameter, or as a heat map over two."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from exactepi.errors import InputError
from exactepi.files.drawings.common import draw, errors, kind_of
from exactepi.files.plots import BLUE, GREY, ORANGE, SKY
from exactepi.quantities import Quantity
from exactepi.results.common import gravest
from exactepi.results.sweep import Cell, Sweep

_VERDICT_COLORS = {"holds": SKY, "erratum": ORANGE, "undecided": GREY, "fails": "black"}


def positions(axis: Any, values: Sequence[str]) -> list[float]:
    """Where an axis's values go: at their own places if they are evenly spaced numbers, and otherwise side by side."""
    numbers = [Fraction(value) for value in values if value[-1:].isdigit()]
    if len(numbers) == len(values) > 8 and len({y - x for x, y in pairwise(numbers)}) == 1:
        return [float(number) for number in numbers]
    every = 1 + len(values) // 13
    axis.set_ticks(range(0, len(values), every), values[::every])
    return list(map(float, range(len(values))))


def heat_map(axes: Any, sweep: Sweep, x: str, y: str, values: Sequence[float], **style: Any) -> Any:
    """`values` has one entry for each row of the sweep."""
    grid = sweep.input["grid"]
    columns, rows = ({value: k for k, value in enumerate(grid[name])} for name in (x, y))
    image = np.full((len(rows), len(columns)), np.nan)
    for cell, value in zip(sweep.rows, values, strict=True):
        image[rows[cell.parameters[y]], columns[cell.parameters[x]]] = value
    axes.set(xlabel=x, ylabel=y)
    return axes.pcolormesh(
        positions(axes.xaxis, grid[x]),
        positions(axes.yaxis, grid[y]),
        image,
        shading="nearest",
        rasterized=True,
        **style,
    )


def _value(cell: Cell, name: str) -> Quantity | None:
    # An outcome that a law leaves out is impossible.
    return cell.values.get(name, Fraction(0) if name.startswith("P(") and not cell.error else None)


@draw.register
def _sweep(result: Sweep, figure: Figure) -> None:
    swept = [name for name, values in result.input["grid"].items() if len(values) > 1]
    if len(swept) not in (1, 2):
        raise InputError(f"a plot needs one or two swept parameters, and this sweep has {len(swept)}")
    axes = figure.subplots()
    if result.verdicts is not None and len(swept) == 2 and "quantities" not in result.input:
        ranks = [
            list(_VERDICT_COLORS).index(gravest(c.verdicts.values())) if c.verdicts else np.nan for c in result.rows
        ]
        heat_map(
            axes,
            result,
            swept[1],
            swept[0],
            ranks,
            cmap=ListedColormap(list(_VERDICT_COLORS.values())),
            vmin=-0.5,
            vmax=3.5,
        )
        handles = [Patch(color=color, label=verdict) for verdict, color in _VERDICT_COLORS.items()]
        figure.legend(handles=handles, title="gravest verdict", loc="outside right center")
        return
    name = next((name for cell in result.rows for name in [*result.input.get("quantities", ()), *cell.values]), None)
    if name is None:
        raise InputError("this sweep has no number to plot")
    values = [_value(cell, name) for cell in result.rows]
    known = [value for value in values if value is not None]
    if len(swept) == 2:
        image = heat_map(
            axes, result, swept[1], swept[0], [np.nan if v is None else float(v) for v in values], cmap="viridis"
        )
        figure.colorbar(image, label=f"{name} ({kind_of(known).replace(', 95% interval', '')})")
        return
    places = [
        x
        for x, value in zip(positions(axes.xaxis, result.input["grid"][swept[0]]), values, strict=True)
        if value is not None
    ]
    axes.errorbar(places, [float(value) for value in known], errors(known), fmt="o", markersize=3.5, color=BLUE)
    axes.set(xlabel=swept[0], ylabel=f"{name} ({kind_of(known)})")
