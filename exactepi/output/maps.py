"""Values over a grid of parameters."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

from exactepi.output import words

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.collections import QuadMesh


_MOST_TICKS = 12
_MOST_NAMED = 8  # So few values on a map are each marked by name, as they were typed.


def positions(axis: "Axis", values: Sequence[str], to_scale: bool = False) -> list[float]:
    """Return where values go on an axis: at their own places, or else side by side, in which case they are marked.

    Numbers go at their own places if `to_scale`, or if there are many at equal distances, as the cells of a map are.
    """
    numbers = [Fraction(value) for value in values if re.fullmatch(r"[-+0-9./e]+", value)]
    is_even = len({y - x for x, y in pairwise(numbers)}) == 1
    if len(numbers) == len(values) and (to_scale or (is_even and len(values) > _MOST_NAMED)):
        if all(number.denominator == 1 for number in numbers):
            axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        return [float(number) for number in numbers]
    every = 1 + len(values) // (_MOST_TICKS + 1)
    axis.set_ticks(range(0, len(values), every), values[::every])
    return list(map(float, range(len(values))))


def heat_map(
    axes: "Axes", grid: Mapping[str, Sequence[str]], x: str, y: str, values: Sequence[float], **style: Any
) -> "QuadMesh":
    """Draw a value for each point of the grid, in which the last axis runs fastest, and return the image."""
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
