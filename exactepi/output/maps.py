"""Values over a grid of parameters."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

from exactepi.output import words

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.collections import QuadMesh


def positions(axis: "Axis", values: Sequence[str]) -> list[float]:
    """Where an axis's values go: at their own places if they are evenly spaced numbers, and otherwise side by side."""
    numbers = [Fraction(value) for value in values if value[-1:].isdigit()]
    if len(numbers) == len(values) > 8 and len({y - x for x, y in pairwise(numbers)}) == 1:
        return [float(number) for number in numbers]
    every = 1 + len(values) // 13
    axis.set_ticks(range(0, len(values), every), values[::every])
    return list(map(float, range(len(values))))


def heat_map(
    axes: "Axes", grid: Mapping[str, Sequence[str]], x: str, y: str, values: Sequence[float], **style: Any
) -> "QuadMesh":
    """`values` has one entry for each point of the grid, with its last axis running fastest."""
    import numpy as np

    columns, rows = ({value: k for k, value in enumerate(grid[name])} for name in (x, y))
    image = np.full((len(rows), len(columns)), np.nan)
    for point, value in zip(product(*grid.values()), values, strict=True):
        place = dict(zip(grid, point, strict=True))
        image[rows[place[y]], columns[place[x]]] = value
    axes.set(xlabel=words.axis(x), ylabel=words.axis(y))
    return axes.pcolormesh(
        positions(axes.xaxis, grid[x]),
        positions(axes.yaxis, grid[y]),
        image,
        shading="nearest",
        rasterized=True,
        **style,
    )
