"""A sweep's first quantity as points, curves or a heat map, or its verdicts as a map."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from exactepi.output import words
from exactepi.output.charts import errors, kind_of
from exactepi.output.figures import BLUE, GREY, ORANGE, PALETTE, SKY
from exactepi.output.maps import heat_map, positions
from exactepi.results.report import gravest
from exactepi.results.sweep_cells import Cell, columns
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_CURVES = 20  # A longer legend would not fit beside the plot.
_MOST_MARKED = 40  # More markers than this would hide the curve.
_LONGEST_LABEL = 45  # As long as the plot is high.
_MARKERS = "os^DvPX"  # So that curves can be told apart in black and white.
_VERDICT_COLORS = {"holds": SKY, "erratum": ORANGE, "undecided": GREY, "fails": "black"}


def draw(figure: "Figure", given: Mapping[str, Any], rows: Sequence[Cell], curves: str | None) -> None:
    """Draw a sweep. `curves` names the parameter, if any, for each value of which there is a curve."""
    grid = given["grid"]
    swept = [name for name, values in grid.items() if len(values) > 1]
    if len(swept) not in (1, 2):
        raise InputError(f"a plot needs one or two swept parameters, and this sweep has {len(swept)}")
    if curves is not None:
        curves = _read_curves(curves, swept, grid)
    elif len(swept) == 2 and "quantities" not in given and any(cell.verdicts is not None for cell in rows):
        _draw_verdicts(figure, grid, rows, swept)
        return
    name, values = _first_quantity(given, rows)
    known = [value for value in values if value is not None]
    axes = figure.subplots()
    if len(swept) == 2 and not curves:
        heights = [math.nan if value is None else float(value) for value in values]
        image = heat_map(axes, grid, swept[1], swept[0], heights, cmap="viridis")
        figure.colorbar(image, label=_label(name, kind_of(known, bars=False)))
        return
    along = next(parameter for parameter in swept if parameter != curves)
    places = positions(axes.xaxis, grid[along], to_scale=True)
    if curves:
        for k, level in enumerate(grid[curves]):
            curve = [value for cell, value in zip(rows, values, strict=True) if cell.parameters[curves] == level]
            _draw_curve(axes, places, curve, label=level, **_style(k, len(grid[curves]), len(places)))
        figure.legend(title=words.symbol(curves), loc="outside right center")
    else:
        _draw_curve(axes, places, values, color=BLUE, marker="o", linestyle="")
    axes.set(xlabel=words.axis(along), ylabel=_label(name, kind_of(known)))


def _label(name: str, kind: str) -> str:
    label = f"{words.axis(name)} ({kind})"
    return label if len(label) <= _LONGEST_LABEL else f"{words.axis(name)}\n({kind})"


def _read_curves(given: object, swept: Sequence[str], grid: Mapping[str, Sequence[str]]) -> str:
    name = str(given).strip().lstrip("-").replace("-", "_")
    if len(swept) < 2:
        raise InputError(f"curves need two swept parameters, and this sweep has only {swept[0]}")
    if name not in swept:
        raise InputError(f"curves must name a swept parameter, {' or '.join(swept)}, not {quote(given)}")
    if len(grid[name]) > MOST_CURVES:
        raise InputError(f"a plot has room for {MOST_CURVES} curves, and {name} has {len(grid[name]):,} values")
    return name


def _first_quantity(given: Mapping[str, Any], rows: Sequence[Cell]) -> tuple[str, list[Quantity | None]]:
    name = next((name for cell in rows for name in [*given.get("quantities", ()), *cell.values]), None)
    if name is None:
        raise InputError("this sweep has no number to plot")
    # A formula, such as an infinite time, has no place in a plot.
    return name, [None if isinstance(value, Formula) else value for value in columns(given, rows, [name])[name]]


def _style(k: int, curves: int, points: int) -> dict[str, object]:
    from matplotlib import colormaps

    # The end of viridis is too pale for a line on white.
    color = PALETTE[k] if curves <= len(PALETTE) else colormaps["viridis"](0.9 * k / (curves - 1))
    return {"color": color, "marker": _MARKERS[k % len(_MARKERS)] if points <= _MOST_MARKED else "", "linewidth": 1}


def _draw_curve(axes: "Axes", places: Sequence[float], values: Sequence[Quantity | None], **style: Any) -> None:
    """From left to right, with a gap at each point that has no value."""
    points = sorted(zip(places, values, strict=True), key=lambda point: point[0])
    heights = [math.nan if value is None else float(value) for _, value in points]
    axes.plot([place for place, _ in points], heights, markersize=3.5, **style)
    known = {place: value for place, value in points if value is not None}
    if reach := errors(list(known.values())):
        middles = [float(value) for value in known.values()]
        axes.errorbar(list(known), middles, reach, fmt="none", ecolor=style["color"], elinewidth=1)


def _draw_verdicts(figure: "Figure", grid: Mapping[str, Sequence[str]], rows: Sequence[Cell], swept: list[str]) -> None:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    order, colors = list(_VERDICT_COLORS), ListedColormap(list(_VERDICT_COLORS.values()))
    ranks = [order.index(gravest(cell.verdicts.values())) if cell.verdicts else math.nan for cell in rows]
    heat_map(figure.subplots(), grid, swept[1], swept[0], ranks, cmap=colors, vmin=-0.5, vmax=len(order) - 0.5)
    handles = [Patch(color=color, label=verdict) for verdict, color in _VERDICT_COLORS.items()]
    figure.legend(handles=handles, title="gravest verdict", loc="outside right center")
